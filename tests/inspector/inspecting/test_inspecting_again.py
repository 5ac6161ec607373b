"""`inspect` on a serial that is in the log already."""

import shutil

import pytest

from design_core.model import InputError, Measurement
from inspector.cameras.measuring import MeasuredFace
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.inspecting.from_files import Repair, inspect_folder
from tests.inspector.trusses import write_lines
from tests.sample_lines import SAMPLES, cut_down, sample_lines

SCRAP = NewDisposition(joint="J1", decision="scrap", reason="The chord split")


@pytest.fixture
def heel(design):
    return cut_down(design, "J1")


@pytest.fixture
def inspect(run, heel, tmp_path):
    """Both faces by hand, with these fields on the front."""
    (tmp_path / "none").mkdir()

    def inspect(back=(), design=heel, **front):
        (tmp_path / "design.json").write_text(design.model_dump_json(exclude_none=True))
        lines = [{"joint": "J1", "face": "front", **front}, {"joint": "J1", "face": "back", **dict(back)}]
        readings = write_lines(tmp_path / "r", lines)
        return run("inspect", tmp_path / "design.json", tmp_path / "none", "--serial", "A", "--readings", readings)

    return inspect


def test_a_scrapped_truss_is_not_logged_again(inspect, plant):
    assert inspect(counted_teeth={"BC1": 5}).code == 1
    sign_disposition(plant, 1, SCRAP, "Engineer 1")
    again = inspect()
    assert (again.code, "has scrapped A" in again.err, plant.head().id) == (2, True, 2)


def test_nor_is_one_that_is_scrapped_while_its_photos_are_measured(inspect, plant, heel, tmp_path):
    inspect(counted_teeth={"BC1": 5})
    shutil.copy(SAMPLES / "fink-good/J1_front.jpg", tmp_path / "none")

    def scrap_meanwhile(faces, total):
        sign_disposition(plant, 1, SCRAP, "Engineer 1")
        return faces

    with pytest.raises(InputError, match="scrapped"):
        inspect_folder(plant, heel, tmp_path / "none", "A", watch=scrap_meanwhile)
    assert (plant.head().id, plant.verify().ok) == (2, True)


def test_a_repair_that_says_nothing_of_old_tooth_holes_is_held(inspect):
    assert inspect(counted_teeth={"BC1": 5}).code == 1
    for _ in range(2):  # the hold in between does not answer the question
        again = inspect(counted_teeth={"BC1": 60})
        assert (again.code, "old tooth holes" in " ".join(again.out.split()), "replated" in again.err) == (
            3,
            True,
            True,
        )
    assert inspect(replated=[], back={"replated": []}).code == 0


def test_a_bare_line_does_not_answer_a_count(inspect):
    inspect(counted_teeth={"BC1": 5})
    assert inspect(replated=[], back={"replated": []}).code == 3
    assert inspect(counted_teeth={"BC1": 60}).code == 0


def test_hand_readings_outlive_a_pass(inspect, plant):
    assert [inspect(embedment={"TC1": 0.2}).code, inspect().code] == [0, 0]
    assert plant.inspection(2).face("J1", "front").lines[0].embedment == {"TC1": 0.2}


def test_a_serial_of_another_mark_is_refused(inspect, heel):
    inspect(counted_teeth={"BC1": 5})
    refused = inspect(design=heel.model_copy(update={"mark": "T99"}))
    assert (refused.code, f"mark {heel.mark}" in refused.err) == (2, True)


@pytest.mark.parametrize("saved", ["", " \n\n", "[]", '{"dimensions": {"length": null}}'])
def test_a_readings_file_that_was_saved_empty_is_refused(plant, heel, tmp_path, saved):
    shutil.copy(SAMPLES / "fink-good/J1_front.jpg", tmp_path)
    (tmp_path / "tape.jsonl").write_text(saved)
    with pytest.raises(InputError, match="holds no readings"):
        inspect_folder(plant, heel, tmp_path, "A", readings=tmp_path / "tape.jsonl")


@pytest.fixture
def shoot(plant, heel, tmp_path, monkeypatch):
    """Both faces of the sound heel, in photos known by `take`, with these lines by hand. Nothing is measured."""
    front, back = (line for line in sample_lines() if line.joint == "J1")
    (tmp_path / "photos").mkdir()

    def shoot(*lines, take=1, design=heel, serial="A-1", camera=front, **more):
        joint, faces = design.joints[0].id, []
        for line in (camera, back):
            (path := tmp_path / "photos" / f"{joint}_{line.face}.jpg").write_bytes(b"\xff\xd8\xff")
            faces.append(MeasuredFace(line.model_copy(update={"joint": joint}), [path], [f"{path} {take}".encode()]))
        monkeypatch.setattr("inspector.inspecting.from_files.measure_files", lambda *_: faces)
        lines = [line if "dimensions" in line else {"joint": joint, "face": "front"} | line for line in lines]
        readings = write_lines(tmp_path / "r", lines) if lines else None
        record = inspect_folder(plant, design, tmp_path / "photos", serial, readings=readings, **more)
        for face in faces:
            face.paths[0].unlink()
        return record

    return shoot


NO_HOLES = {"replated": []}, {"face": "back", "replated": []}


@pytest.mark.parametrize(
    ("plate", "verdict"), [({"dx": 9, "dy": 0}, "hold"), ({"rotation_deg": 8}, "hold"), ({"present": False}, "fail")]
)
def test_the_photo_that_a_hand_reading_overruled_does_not_answer_it(shoot, heel, plate, verdict):
    unloaded = [one.model_copy(update={"forces": None}) for one in heel.joints[0].members]
    design = heel.model_copy(update={"joints": [heel.joints[0].model_copy(update={"members": unloaded})]})
    assert shoot({"plates": [plate]}, design=design).verdict == verdict
    assert shoot(*NO_HOLES, design=design).verdict == "hold"
    answer = shoot(take=2, design=design) if verdict == "fail" else shoot({"plates": [{"dx": 1}]}, design=design)
    assert answer.verdict == "pass"


def test_a_defect_marked_by_hand_lasts_as_long_as_its_member(shoot):
    knot = {"member": "BC1", "kind": "knot_hole", "outline": [[150, 0], [180, 0], [180, 20], [150, 20]]}

    def defects(record):
        return [defect for one in record.face("J1", "front").corrections for defect in one.line.defects]

    assert shoot({"defects": [knot], "embedment": {"TC1": 2}}).verdict == "fail"
    assert len(defects(shoot(*NO_HOLES, take=2))) == 1
    assert defects(shoot(take=3, repair=Repair(new_members=["BC1"]))) == []


def test_a_fault_is_not_lost_with_the_name_of_its_joint(shoot, heel):
    renamed = heel.model_copy(update={"joints": [heel.joints[0].model_copy(update={"id": "H1"})]})
    assert shoot({"embedment": {"TC1": 2}}).verdict == "fail"
    assert [one.kind for one in shoot(design=renamed).rechecks] == ["new_plates"]
    assert shoot(design=renamed, repair=Repair(new_plates=[])).verdict == "pass"


def test_one_of_two_views_that_disagreed_settles_nothing(shoot):
    retake = Measurement(joint="J1", face="front", status="retake", reason="No.", reason_code="views_disagree")
    assert [shoot(camera=retake).verdict, shoot().verdict, shoot(take=2).verdict] == ["hold", "hold", "pass"]


def test_a_retake_that_the_inspector_asks_for_is_not_dropped(shoot):
    assert [shoot({"status": "retake", "reason": "Wet."}).verdict, shoot(take=2).verdict] == ["hold", "pass"]


@pytest.mark.parametrize(
    ("first", "then"), [("A-1", "a\N{EN DASH}1"), ("A\N{EN DASH}1", "A-1"), ("A-1", "\uff21-1"), ("A-1", "]C1A-1")]
)
def test_a_serial_that_only_looks_otherwise_is_the_same_truss(shoot, first, then):
    shoot({"dimensions": {"length": 7400}}, serial=first)
    again = shoot(serial=then)
    assert (again.serial, again.verdict) == (first, "fail")


def test_a_pass_that_a_key_repeats_gives_way_to_the_standing(inspect, run, tmp_path):
    inspect()
    good = write_lines(tmp_path / "good", [{"joint": "J1", "face": face} for face in ("front", "back")])
    keyed = ("inspect", tmp_path / "design.json", tmp_path / "none", "--serial", "A", "--readings", good, "--key", "k")
    assert [run(*keyed).code, run(*keyed).code, inspect(counted_teeth={"BC1": 5}).code] == [0, 0, 1]
    again, said = run(*keyed, "--json"), run(*keyed)
    assert (again.code, again.json[0]["id"], again.json[0]["standing"]) == (1, 2, "to_repair")
    assert (said.code, "Standing: TO BE REPAIRED" in said.out) == (1, True)
