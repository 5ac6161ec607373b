"""A sealed drawing from its file to a logged verdict, and what its file states."""

import json
from hashlib import sha256

import pytest

from design_core.model import InputError, Measurement, PressedPlate, SlotPattern
from inspector.designs.importers import apply_table, import_designs
from inspector.designs.sealing import Seal, seal_notes, with_quality_factor
from inspector.home.data_folder import DataFolder
from tests.inspector.designs.design_files import (
    component,
    floor_spliced_tre,
    inches,
    kxr,
    loaded_tre,
    quality,
    tre,
    tre_plate,
    uds,
)

PDF = b"%PDF-1.4\n%%EOF\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def as_drawn(folder, mark):
    joints = json.loads((folder / f"designs/{mark}.json").read_text())["joints"]
    lines = [{"joint": joint["id"], "face": face} for joint in joints for face in ("front", "back")]
    (folder / "lines.jsonl").write_text("\n".join(map(json.dumps, lines)))
    (folder / "photos").mkdir(exist_ok=True)
    return f"designs/{mark}.json"


@pytest.mark.parametrize(
    ("name", "data", "mark"), [("T1.tre", loaded_tre(quality=0.8), "T1"), ("a.KXR", kxr(), "E1")], ids=["tre", "kxr"]
)
def test_pressed_as_drawn_it_logs_a_pass_with_nothing_typed_and_is_held_unsealed(run, folder, name, data, mark):
    (folder / name).write_bytes(data)
    assert "--sealed" in run("design", "import", name, "--out", "designs").out
    assert run("check", as_drawn(folder, mark), "lines.jsonl", "--json").json[0]["verdict"] == "hold"
    assert "Nothing is missing" in run("design", "import", name, "--sealed", "--out", "designs", "--replace").out
    run("inspect", as_drawn(folder, mark), "photos", "--serial", "S-1", "--readings", "lines.jsonl")
    assert [line["verdict"] for line in run("log", "--json").json] == ["pass"]


def test_the_seal_keeps_who_said_so_for_which_file_and_drawing(run, folder):
    (folder / "T1.tre").write_bytes(data := tre(quality=0.8))
    (folder / "sealed.pdf").write_bytes(PDF)
    flags = ("--by", "Plant engineer", "--drawing-number", "E-17", "--drawing-pdf", "sealed.pdf")
    assert "go with --sealed" in run("design", "import", "T1.tre", "--out", "designs", *flags).err
    assert (
        "0.80. That is our inference" in run("design", "import", "T1.tre", "--sealed", "--out", "designs", *flags).err
    )
    assert json.loads((folder / "designs/T1.json").read_text())["sealed"] == {
        "rules": "IRC2015/TPI2014",
        "quality_factor": 0.8,
        "quality_factor_from": "file",
        "stated_by": "Plant engineer",
        "file": "T1.tre",
        "file_sha256": sha256(data).hexdigest(),
        "drawing_number": "E-17",
        "drawing_pdf_sha256": sha256(PDF).hexdigest(),
    }
    assert DataFolder.locate().drawing_path(sha256(PDF).hexdigest()).read_bytes() == PDF


@pytest.mark.parametrize(
    ("in_file", "plant", "job", "expected", "note"),
    [
        (0.88, 0.8, None, (0.88, "file"), "our inference"),
        (1.0, 0.8, None, (1.0, "file"), "most pressed trusses will be held"),
        ("", 0.8, None, (0.8, "plant"), "the plant's default of 0.80"),
        (0.2, None, None, (None, None), "most pressed trusses will be held"),
        (0.8, 0.8, 0.9, (0.9, "engineer"), ""),
    ],
)
def test_the_engineers_factor_goes_before_the_files_and_that_before_the_plants(in_file, plant, job, expected, note):
    (design,) = import_designs(tre(quality=in_file), "T1.tre", Seal("me", quality_factor=job), plant).designs
    assert (design.sealed.quality_factor, design.sealed.quality_factor_from) == expected
    assert note in "".join(seal_notes(design)) and bool(note) == bool(seal_notes(design))
    with pytest.raises(InputError, match="tolerance of 20%"):
        with_quality_factor(design, 20)


def test_plates_that_differ_give_the_factor_that_keeps_least():
    plates = [tre_plate(1, (100, 64), quality=0.8), tre_plate(2, (3900, 64), quality=0.88)]
    assert import_designs(tre(plates), "T1.tre").designs[0].source.quality_factor == 0.88


def test_the_plants_default_and_several_files_at_once(run, folder):
    for name in ("A", "B"):
        (folder / f"{name}.tre").write_bytes(loaded_tre())
    assert "0.85" in run("design", "quality-factor", 0.85).out
    lines = run("design", "import", "A.tre", "B.tre", "--sealed", "--analyse", "--out", "designs", "--json").json
    found = [(line["mark"], line["sealed"]["quality_factor"], line["reactions"][0]["agrees"]) for line in lines]
    assert found == [("A", 0.85, True), ("B", 0.85, True)]
    assert "the plant's default of 0.85" in lines[0]["warnings"][-1]
    assert "no default" in run("design", "quality-factor", "--clear").out


def test_a_load_added_to_a_sealed_import_holds_it(run, folder):
    (folder / "T1.tre").write_bytes(loaded_tre(quality=0.8))
    (folder / "loads.csv").write_text("Action,Chord,X (mm),Load (kN)\ndead,bottom,2400,20")
    run("design", "import", "T1.tre", "--sealed", "--table", "loads.csv", "--out", "designs")
    assert run("check", as_drawn(folder, "T1"), "lines.jsonl", "--json").json[0]["verdict"] == "hold"
    run("design", "analyse", "designs/T1.json")
    assert run("check", as_drawn(folder, "T1"), "lines.jsonl", "--json").json[0]["verdict"] in ("hold", "fail")


@pytest.mark.parametrize(
    ("flags", "verdict"),
    [((), "pass"), (("--snow", 0.5), "pass"), (("--snow", 2), "hold"), (("--spacing", 1220), "hold")],
)
def test_the_seal_does_not_vouch_for_heavier_loads(run, folder, flags, verdict):
    (folder / "T1.tre").write_bytes(loaded_tre(quality=0.8))
    run("design", "import", "T1.tre", "--sealed", "--out", "designs")
    run("design", "analyse", "designs/T1.json", *flags)
    assert run("check", as_drawn(folder, "T1"), "lines.jsonl", "--json").json[0]["verdict"] == verdict


def test_the_seal_does_not_vouch_for_another_species():
    (design,) = import_designs(tre(), "T1.tre", Seal("me")).designs
    for species, kept in (("s-p-f", True), ("Northern", False)):
        table = f"Member,Species,f_b (MPa)\nTC1,{species},12".encode()
        assert bool(apply_table(design, table, "t.csv").design.sealed) == kept


def test_a_floor_splice_goes_to_the_edges_only_on_a_persons_word(run, folder):
    (folder / "T1.tre").write_bytes(floor_spliced_tre())
    assert "--splices-on-edges" in run("design", "import", "T1.tre", "--out", "a").out
    assert "probably" not in run("design", "import", "T1.tre", "--out", "b", "--splices-on-edges").err
    as_stated, on_edges = (json.loads((folder / name / "T1.json").read_text()) for name in "ab")
    assert [[joint["id"] for joint in each["joints"]] for each in (as_stated, on_edges)] == [["J1", "J7"], ["J1"]]
    assert [(plate["id"], plate["members"]) for plate in on_edges["edge_plates"]] == [("J7", ["F0", "F1"])]


def test_a_uds_states_its_stress_index_tolerance_polygon_and_tooth_density():
    truss = component()
    truss["connectorPlateTypes"][0]["teethPerSquareInch"] = 6
    centre = truss["connectorPlatePairs"][0]["connectorPlates"][0]["center"]
    x, y = centre["x"] * 25.4, centre["y"] * 25.4
    polygon = {"vertices": [inches(p) for p in ((x - 10, y), (x, y - 10), (x + 10, y), (x, y + 10))]}
    checks = quality(truss, {"1": {"BC1": 12}, "3": {"BC1": 12}}, jointStressIndex=0.5, zeroTolerancePolygon=polygon)
    checks["plateQualityControlDatas"][0]["contactAreas"][0]["jointStressIndex"] = 0.99
    (design,) = import_designs(uds(truss, checks), "job.uds").designs
    assert [design.joint(name).printed_jsi for name in ("J1", "J2", "J3")] == [0.99, None, 0.5]
    assert design.joint("J1").plates[0].tolerance_polygon[0] == pytest.approx((x - 10, y), abs=0.01)
    assert design.joint("J3").plates[0].tolerance_polygon is None and "J3: the file's tolerance" in str(design.source)
    assert design.plate_types["G20"].teeth_per_square_inch == 6


def test_a_learned_pattern_is_offered_until_a_person_confirms_it_once(run):
    (design,) = import_designs(tre(), "T1.tre").designs
    home = DataFolder.locate()

    def seen(pitch):
        pattern = SlotPattern(length=12, width=3, pitch_along=pitch, pitch_across=6.35)
        return Measurement(joint="J1", face="front", plates=[PressedPlate(pattern=pattern)])

    home.offer_patterns(design, [seen(19), seen(25.4), seen(25.6)])
    assert "on offer, seen on 2 plates" in run("design", "library").out and not home.plate_library()
    run("design", "library", "--confirm", "g20", "--by", "Plant engineer")
    known = home.plate_library()["G20"]
    assert known.slots.pitch_along == 25.4 and "confirmed by Plant engineer" in known.note
    assert home.complete(design).plate_type("G20").slots == known.slots
    home.offer_patterns(design, [seen(19)])
    assert home.offered_patterns() == []
    assert "no slot pattern is on offer" in run("design", "library", "--confirm", "G20").err
