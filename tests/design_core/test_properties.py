"""Seeded properties of the verdict, on the sample Fink with random faults."""

import copy
import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from design_core import apply_remedy, check_drawn_joint, check_joint, check_truss, effective_teeth
from design_core.checking.sheet import Sheet
from design_core.geometry import as_pressed, interfaces, nominal_slots
from design_core.model import Gap, PressedPlate, parse_design, parse_readings
from design_core.verdicts import overhang
from tests.sample_lines import DESIGN_FILE, sample_lines

FINK = json.loads(DESIGN_FILE.read_text())
DESIGN = parse_design(FINK)
TRUTH = Path(__file__).parents[1] / "truth"
RANK = {"pass": 0, "hold": 1, "fail": 2}


def faulty(seed, u=0.0, scatter=5):
    """A joint's two faces: plates astray, slots flattened, and at times a gap, a lift or a knot hole."""
    chance = np.random.default_rng(seed)
    joint, lines = DESIGN.joints[seed % len(DESIGN.joints)], []
    drawn, names = joint.plates[0], [member.id for member in joint.members]
    for face in ("front", "back"):
        pose = dict(zip(("dx", "dy", "rotation_deg"), chance.normal(0, scatter, 3).tolist(), strict=True))
        centres = nominal_slots(as_pressed(drawn, PressedPlate(**pose)), DESIGN.plate_types["G20"].slots).tolist()
        share = chance.choice([0, 0.2, 0.6])
        slots = [{"at": at, "flattened": bool(chance.random() < share)} for at in centres]
        gaps = [{"members": one.members, "width": chance.exponential(0.8), "u": u} for one in interfaces(DESIGN, joint)]
        x, y = drawn.centre + chance.normal(0, 30, 2)
        hole = {"member": names[0], "kind": "knot_hole", "outline": [[x, y], [x + 30, y], [x + 15, y + 30]]}
        plates = [pose | {"slots": slots, "u_position": u, "u_rotation_deg": u / 2}]
        lines.append({"joint": joint.id, "face": face, "plates": plates, "gaps": gaps, "defects": [hole]})
        lines[-1]["embedment"] = {names[-1]: chance.exponential(0.4)}
    return joint.id, lines


def judge(joint, lines, design=DESIGN, remedy=False):
    return check_joint(design, joint, parse_readings(lines)[0], remedy=remedy)


@pytest.mark.parametrize("seed", range(12))
def test_losing_a_tooth_never_lowers_a_jsi_or_improves_a_verdict(seed):
    (joint, lines), chance = faulty(seed, u=0.4 * (seed % 2)), np.random.default_rng(seed)
    before = judge(joint, lines)
    for _ in range(5):
        for slot in chance.choice(lines[chance.integers(2)]["plates"][0]["slots"], 6):
            slot["flattened"] = True
        after = judge(joint, lines)
        assert RANK[after.verdict] >= RANK[before.verdict]
        assert all(new.jsi >= old.jsi for new, old in zip(after.members, before.members, strict=True))
        before = after


def verdicts_with_doubt(widths=(0.0, 0.6, 2.0)):
    return [[judge(*faulty(seed, u=u)).verdict for u in widths] for seed in range(24)]


def assert_doubt_only_ever_holds():
    runs = verdicts_with_doubt()
    assert all(wider in (narrower, "hold") for run in runs for narrower, wider in pairwise(run))
    assert {("pass", "hold"), ("fail", "hold")} <= {(run[0], run[-1]) for run in runs}


def test_a_wider_interval_only_ever_turns_a_verdict_into_a_hold():
    assert_doubt_only_ever_holds()


def test_that_property_fails_when_doubt_is_ignored(monkeypatch):
    monkeypatch.setattr("design_core.checking.teeth.has_doubt", lambda line: False)
    monkeypatch.setattr(Gap, "widest", property(lambda gap: gap.width))
    monkeypatch.setattr(Gap, "narrowest", property(lambda gap: gap.width))
    with pytest.raises(AssertionError):
        assert_doubt_only_ever_holds()


def worsened(lines, chance):
    """One reading made worse, on one face."""
    lines = copy.deepcopy(lines)
    line, kind = lines[chance.integers(2)], chance.integers(4)
    if kind == 0:
        chance.choice(line["gaps"])["width"] += chance.exponential(1.5)
    elif kind == 1:
        line["embedment"] = {name: gap + chance.exponential(0.7) for name, gap in line["embedment"].items()}
    elif kind == 2:
        line["replated"] = list(line["embedment"])
    else:
        for slot in chance.choice(line["plates"][0]["slots"], 30):
            slot["flattened"] = True
    return lines


def assert_worse_is_never_better(design):
    moves = set()
    for seed in range(16):
        (joint, lines), chance = faulty(seed, u=0.4 * (seed % 2), scatter=2), np.random.default_rng(seed)
        verdicts = [judge(joint, lines, design).verdict]
        verdicts += [judge(joint, lines := worsened(lines, chance), design).verdict for _ in range(3)]
        moves |= {RANK[after] - RANK[before] for before, after in pairwise(verdicts)}
    assert min(moves) == 0 < max(moves)


@pytest.mark.parametrize("kind", ["forces", "sealed", "AS 1720.5", "PD 6693-1"])
def test_a_worse_reading_never_gives_a_better_verdict(kind):
    design = without(FINK, "forces", "required_teeth") | {"sealed": {"rules": "TPIC 2019"}}
    design = {"forces": FINK, "sealed": design}.get(kind, FINK | {"standard": kind})
    assert_worse_is_never_better(parse_design(design))


def test_that_property_fails_when_a_lifted_plate_earns_teeth(monkeypatch):
    monkeypatch.setattr("design_core.tpic2019.clauses.embedment_effectiveness", lambda gap: float(gap > 0.3))
    with pytest.raises(AssertionError):
        assert_worse_is_never_better(DESIGN)


def without(design, *fields):
    design = copy.deepcopy(design)
    for holder in [*design["plate_types"].values(), *(m for joint in design["joints"] for m in joint["members"])]:
        for field in fields:
            holder.pop(field, None)
    return design


def assert_less_data_never_passes_a_misplaced_plate():
    """Within the tolerance the designer's own check stands in, so the plates here lie beyond it."""
    lacks = [("tension",), ("shear",), ("grip",), ("forces",), ("forces", "required_teeth")]
    designs, tried = [parse_design(without(FINK, *fields)) for fields in lacks], 0
    for seed in range(16):
        angle, joint = np.random.default_rng(seed).uniform(0, 2 * np.pi), DESIGN.joints[seed % 8]
        pose = {"dx": 22 * np.cos(angle), "dy": 22 * np.sin(angle)}
        lines = [{"joint": joint.id, "face": face, "plates": [pose]} for face in ("front", "back")]
        if judge(joint.id, lines).verdict != "pass":
            tried += 1
            assert all(judge(joint.id, lines, design).verdict != "pass" for design in designs)
        assert judge(joint.id, lines, designs[3]).verdict != "pass"
    assert tried >= 4


def test_taking_away_a_designs_data_never_passes_a_misplaced_plate():
    assert_less_data_never_passes_a_misplaced_plate()


def test_that_property_fails_when_a_check_is_given_up_for_nothing(monkeypatch):
    monkeypatch.setattr(Sheet, "unrun", lambda sheet, check, code, part: sheet.not_made.add((check, part.id)))
    with pytest.raises(AssertionError):
        assert_less_data_never_passes_a_misplaced_plate()


def assert_less_evidence_never_passes():
    for seed in range(12):
        joint, lines = faulty(seed, u=0.4, scatter=1)
        far = [line | {"plates": [line["plates"][0] | {"slots": None}], "views": [None]} for line in lines]
        retake = {"joint": joint, "face": "back", "status": "retake", "reason": "Blurred."}
        remark = {"joint": joint, "face": "back", "sound_wood": [lines[0]["defects"][0]["member"]]}
        for fewer in (lines[:1], lines[1:], far, [lines[0], far[1]], [lines[0], retake, remark]):
            assert judge(joint, fewer).verdict != "pass"


def test_taking_away_evidence_never_passes():
    assert_less_evidence_never_passes()


def test_that_property_fails_when_a_remark_vouches_for_a_face(monkeypatch):
    monkeypatch.setattr("design_core.checking.lines._vouches_for_face", lambda hand: True)
    with pytest.raises(AssertionError):
        assert_less_evidence_never_passes()


@pytest.mark.parametrize("seed", range(8))
def test_neither_the_order_of_the_faces_nor_which_is_the_front_changes_a_verdict(seed):
    joint, (front, back) = faulty(seed, u=0.5)
    turned = [front | {"face": "back"}, back | {"face": "front"}]
    assert judge(joint, [back, front]) == judge(joint, [front, back])
    assert [m.jsi for m in judge(joint, turned).members] == approx([m.jsi for m in judge(joint, [front, back]).members])


def carried(lines, mirror, shift):
    """The whole truss and its measurements, mirrored left to right (-1) or not (1), then moved."""

    def point(at):
        return [mirror * at[0] + shift[0], at[1] + shift[1]]

    design, lines = copy.deepcopy(FINK), copy.deepcopy(lines)
    for member in design["members"]:
        member |= {"outline": [point(at) for at in member["outline"]], "grain_deg": mirror * member["grain_deg"]}
    for joint in design["joints"]:
        joint["plates"] = [
            p | {"centre": point(p["centre"]), "angle_deg": mirror * p["angle_deg"]} for p in joint["plates"]
        ]
        for member in joint["members"]:
            member["forces"] = {case: [mirror * x, y] for case, (x, y) in member["forces"].items()}
    for line in lines:
        plate = line["plates"][0]
        plate |= {"dx": mirror * plate["dx"], "rotation_deg": mirror * plate["rotation_deg"]}
        plate["slots"] = [slot | {"at": point(slot["at"])} for slot in plate["slots"]]
        line["defects"] = [one | {"outline": [point(at) for at in one["outline"]]} for one in line["defects"]]
    return parse_design(design), lines


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("mirror", "shift"), [(-1, (0, 0)), (1, (-12_345.6, 789.1))])
def test_mirroring_or_moving_the_truss_changes_nothing(seed, mirror, shift):
    joint, lines = faulty(seed, u=0.5)
    design, moved_lines = carried(lines, mirror, shift)
    here, there = judge(joint, lines), judge(joint, moved_lines, design)
    assert [(f.code, f.severity, f.face) for f in there.findings] == [
        (f.code, f.severity, f.face) for f in here.findings
    ]
    assert [m.teeth_interval for m in there.members] == [m.teeth_interval for m in here.members]
    assert [step.value for step in there.calculation] == approx([step.value for step in here.calculation], abs=1e-6)


def assert_remedies_pass():
    repairs = 0
    for seed in range(16):
        joint, lines = faulty(seed)
        for slot in lines[seed % 2]["plates"][0]["slots"]:
            slot["flattened"] = True
        remedy = judge(joint, lines, remedy=True).remedy
        if remedy.actions != ["refer"]:
            repairs += 1
            repaired = check_joint(DESIGN, joint, apply_remedy(DESIGN, joint, parse_readings(lines)[0], remedy))
            assert (repaired.verdict, repaired.jsi) == ("pass", remedy.jsi)
            assert "plates_unlike" not in [found.code for found in repaired.findings]
            assert all(overhang(DESIGN, joint, plate) < 0.02 for plate in remedy.plates)
    assert repairs >= 10


def test_a_remedy_passes_stays_inside_the_truss_and_leaves_the_faces_alike():
    assert_remedies_pass()


def test_that_property_fails_when_every_joint_is_referred(monkeypatch):
    monkeypatch.setattr("design_core.checking.remedy._Search.candidates", lambda *_: iter(()))
    with pytest.raises(AssertionError):
        assert_remedies_pass()


def assert_the_landing_region_is_true(joint):
    def verdict(shift):
        plates = [dict(zip(("dx", "dy"), shift.tolist(), strict=True))]
        return judge(joint.id, [{"joint": joint.id, "face": f, "plates": plates} for f in ("front", "back")]).verdict

    corners = np.reshape(check_drawn_joint(DESIGN, joint, regions=True).landing_regions[0], (-1, 2))
    shifts = (corners - joint.plates[0].centre)[::3]
    bounded = [shift for shift in shifts if np.hypot(*shift) < 39]
    assert bounded
    assert {verdict(shift) for shift in shifts} == {"pass"}
    assert "pass" not in {verdict(shift * (1 + 0.26 / np.hypot(*shift))) for shift in bounded}


@pytest.mark.parametrize("joint", DESIGN.joints[:4], ids=lambda joint: joint.id)
def test_the_landing_regions_corners_pass_and_a_step_further_does_not(joint):
    assert_the_landing_region_is_true(joint)


def test_that_property_fails_when_a_region_is_empty(monkeypatch):
    monkeypatch.setattr("design_core.checking.sweep._landing_region", lambda *_: [])
    with pytest.raises(AssertionError):
        assert_the_landing_region_is_true(DESIGN.joints[0])


def test_the_samples_verdicts_and_remedies():
    assert check_truss(DESIGN, sample_lines()).verdict == "pass"
    joints = {joint.id: joint for joint in check_truss(DESIGN, sample_lines("fink-faulty")).joints}
    found = {name: {(f.code, f.severity) for f in joint.findings} for name, joint in joints.items() if joint.findings}
    out_of_place = {("translation", "note"), ("rotation", "note")}
    assert found == {"J1": {("teeth_face", "fail")}, "J2": out_of_place, "J3": {("gap", "fail")}}
    assert (joints["J1"].remedy.actions, joints["J1"].remedy.faces) == (["replate"], ["front", "back"])
    assert joints["J3"].remedy.actions == ["recut", "replate"]


def test_teeth_agree_with_the_samples_truth():
    for truss in ("fink-good", "fink-faulty"):
        lines = {(line.joint, line.face): line for line in sample_lines(truss)}
        for truth in map(json.loads, (TRUTH / f"{truss}.jsonl").read_text().splitlines()):
            assert effective_teeth(DESIGN, lines[truth["joint"], truth["face"]]) == approx(
                truth["effective_teeth"], abs=1
            )
