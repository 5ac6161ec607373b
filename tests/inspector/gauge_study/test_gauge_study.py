import io
import shutil
from pathlib import Path

import cv2
import numpy as np
import openpyxl
import pytest
from pytest import approx

import inspector
from design_core.model import InputError, Measurement, Policy
from inspector.gauge_study.calipers import blank_sheet, read_calipers
from inspector.gauge_study.readings import Part
from inspector.gauge_study.study import analyse
from inspector.gauge_study.trials import Trial, rounds_in

SAMPLE = Path(inspector.__file__).parent / "samples" / "fink-good"


def trial(operator, joint, dx=0.0, rotation=0.0, **fields):
    plates = [{"dx": dx, "dy": 0, "rotation_deg": rotation}]
    return Trial(operator, f"{operator}/{joint}.jpg", Measurement(joint=joint, face="front", plates=plates, **fields))


def of(study, quantity):
    return [one for one in study.characteristics if one.quantity == quantity]


def crossed():
    """The first case of tests/validation/test_gauge_anova.py, in tenths of a millimetre."""
    cells = {("A", "J1"): (1, 3), ("B", "J1"): (3, 5), ("A", "J2"): (9, 11), ("B", "J2"): (19, 21)}
    return [trial(*cell, dx=value / 10) for cell, values in cells.items() for value in values]


def test_six_deviations_are_set_against_the_whole_tolerance(design):
    [dx] = of(analyse(design, crossed(), {}, Policy()), "dx")
    assert (dx.tolerance, dx.rating, dx.bias) == (12.8, "marginal", None)
    assert dx.percent_of_tolerance["grr"] == approx(100 * 6 * 0.27**0.5 / 12.8)
    [on_flat] = of(analyse(design.model_copy(update={"lumber": "on_flat"}), crossed(), {}, Policy()), "dx")
    assert (on_flat.tolerance, on_flat.rating) == (6.4, "unacceptable")


def test_a_steady_gauge_that_reads_wrong_is_not_acceptable(design):
    trials = [trial(who, joint, 5 + error) for who in "AB" for joint in ("J1", "J2", "J3") for error in (0, 0.02)]
    references = {Part("dx", joint, "front"): value for joint, value in (("J1", 0), ("J2", 0.1), ("J3", -0.1))}
    study = analyse(design, trials, references | {Part("dx", "J8", "back"): 1}, Policy())
    [dx] = of(study, "dx")
    assert (dx.bias.mean, dx.rating) == (approx(5.01), "unacceptable")
    assert "J8 back dx" in study.warnings[0]
    assert "dx at J1 front is +5.01 mm off" in study.warnings[1]
    assert of(study, "dy")[0].rating is None


def test_a_face_short_of_readings_is_left_out_and_named(design):
    retake = Trial("B", "B/J3.jpg", Measurement(joint="J3", face="front", status="retake", reason="Blurred."))
    study = analyse(design, [*crossed(), *(trial(who, "J3") for who in "AAB"), retake], {}, Policy())
    assert of(study, "dx")[0].parts == ["J1 front", "J2 front"]
    assert study.retakes == {"B/J3.jpg": "Blurred."}
    assert "J3 front" in study.warnings[0]
    with pytest.raises(InputError, match="at least twice"):
        analyse(design, crossed()[::2], {}, Policy())


def test_gaps_are_grouped_by_their_limit_and_a_quarter_turn_does_not_wrap(design):
    def at_peak(rotation):
        gaps = [{"members": pair, "width": 1} for pair in (("TC1", "TC2"), ("W2", "TC1"))]
        return trial("A", "J3", rotation=rotation, gaps=gaps)

    study = analyse(design, [at_peak(89.9), at_peak(-89.9)], {Part("rotation", "J3", "front"): -90}, Policy())
    assert {one.tolerance: one.parts for one in of(study, "gap")} == {
        1.6: ["J3 front TC1/TC2"],
        3.2: ["J3 front TC1/W2"],
    }
    [rotation] = of(study, "rotation")
    assert (rotation.variation.grr, rotation.bias.mean) == approx((0.02**0.5, 0))


READINGS = {
    Part("dx", "J1", "front"): 1.27,
    Part("rotation", "J1", "front"): -0.5,
    Part("gap", "J1", "front", members=frozenset({"BC1", "TC1"})): 0.79375,
}


@pytest.mark.parametrize(
    "data",
    [
        b"Joint,Face,Members,dx (mm),Rotation (deg),Gap (mm)\nJ1,front,,1.27,-0.5,\nJ1,front,TC1/BC1,,,0.79375\n",
        "Étude\r\n\r\nNœud;Côté;DX [mm];Rotation (°);Jeu (mm)\r\nj1;Avant;1,20;-0,5°;0,79375\r\n;;1,34;;\r\n".encode(
            "cp1252"
        ),
        "joint\tside\tdx (in)\tangle\tgap (in)\n1\tF\t.05\t−0.5\t1/32\n".encode("utf-16"),
    ],
    ids=["plain", "French Excel", "inches"],
)
def test_caliper_sheets_as_people_save_them(design, tmp_path, data):
    (tmp_path / "calipers.csv").write_bytes(data)
    assert read_calipers(tmp_path / "calipers.csv", design).values == approx(READINGS)


def test_the_blank_workbook_filled_in_and_hand_lines_read_the_same(design, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(blank_sheet(design, {("J1", "front")}, xlsx=True)))
    book.active["E2"], book.active["G2"], book.active["H3"] = 1.27, "-0.5", 0.79375
    book.save(tmp_path / "calipers.xlsx")
    (tmp_path / "calipers.jsonl").write_text(
        '{"joint": "J1", "face": "front", "plates": [{"dx": 1.27, "rotation_deg": -0.5}],'
        ' "gaps": [{"members": ["BC1", "TC1"], "width": 0.79375}]}'
    )
    for name in ("calipers.xlsx", "calipers.jsonl"):
        assert read_calipers(tmp_path / name, design).values == approx(READINGS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Joint,Face,dx\nJ1,front,1.5", "C2.*no unit"),
        ("Joint,Face,dx (mm)\nJ99,front,1.5", "A2.*no joint"),
        ("Joint,Face,dx (mm)\nJ1,front,1270", "C2.*too large"),
        ("Joint,Face,Gap (mm)\nJ1,front,-1", "C2.*below zero"),
        ("Joint,Face,Members,Gap (mm)\nJ3,front,,1", "C2.*none of the interfaces"),
        ("Joint,Face,Plate,dx (mm)\nJ1,front,2,1", "C2.*no plate"),
        ("Joint,Face,dx (mm)\nJ1,front,", "no readings"),
        ("a,b\n1,2", "no header"),
    ],
)
def test_a_doubtful_reading_is_refused_by_its_cell(design, tmp_path, text, cause):
    (tmp_path / "calipers.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_calipers(tmp_path / "calipers.csv", design)


def test_a_member_of_another_joint_is_not_called_unknown(design, tmp_path):
    (tmp_path / "calipers.csv").write_text("Joint,Face,Members,Embedment (mm)\nJ1,front,W1,0.5")
    with pytest.raises(InputError, match="cell C2: 'W1' is not in J1, which joins"):
        read_calipers(tmp_path / "calipers.csv", design)


def test_numbered_photos_are_trials_but_views_in_a_round_are_one(design, tmp_path):
    for name in ("A/J1_front.jpg", "A/J1_front_2.jpg", "B/Monday/J1_front.jpg", "B/Monday/J1_front_2.jpg"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    found = [(one.operator, len(one.photos["J1", "front"])) for one in rounds_in(tmp_path, design)]
    assert found == [("A", 1), ("A", 1), ("B", 2)]


def test_a_study_from_photos(run, tmp_path):
    sample, rng = cv2.imread(str(SAMPLE / "J2_front.jpg")), np.random.default_rng(0)
    for operator, number in ((operator, number) for operator in "AB" for number in (1, 2)):
        (tmp_path / operator).mkdir(exist_ok=True)
        turn = cv2.getRotationMatrix2D((900, 900), rng.uniform(-8, 8), rng.uniform(1, 1.1))
        again = cv2.warpAffine(sample, turn, sample.shape[1::-1], borderMode=cv2.BORDER_REPLICATE)
        cv2.imwrite(str(tmp_path / operator / f"J2_front_{number}.jpg"), again)
    measured = run("measure", SAMPLE / "design.json", SAMPLE / "J2_front.jpg", "--json").json[0]["plates"][0]
    command, sheet = ("gauge-study", SAMPLE / "design.json", tmp_path), tmp_path / "calipers.csv"
    assert [run(*command, "--template", sheet).code for _ in range(2)] == [0, 2]
    sheet.write_text(sheet.read_text("utf-8").replace("J2,front,1,,", f"J2,front,1,,{measured['dx'] - 2:.2f}"), "utf-8")

    done = run(*command, "--calipers", sheet, "--json")
    dx = done.json[0]["characteristics"][0]
    assert (done.code, dx["quantity"], dx["operators"], dx["trials"]) == (0, "dx", 2, 2)
    assert 0 < dx["variation"]["grr"] < 0.3
    assert dx["bias"]["mean"] == approx(2, abs=0.3)
    shutil.copy(tmp_path / "A/J2_front_1.jpg", tmp_path / "A/J2_front_2.jpg")
    assert "is a copy of" in run(*command).err
