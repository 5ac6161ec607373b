"""A drawing that voids the standard holds its trusses; one that breaks a detailing rule is a note."""

import json

import pytest

from design_core import check_design, check_truss, effective_teeth
from design_core.analysis import analyse
from design_core.model import FACES, Measurement, TrussReading, parse_design
from design_core.verdicts import drawing_faults
from tests.design_core.analysis.trusses import truss
from tests.sample_lines import DESIGN_FILE
from tests.validation.drawings import PLATE, as_drawn, box, found, inspect, member, moved, splice

BEARINGS = [{"x": 44.5}, {"x": 7275.5}]


def fink(**changes):
    return json.loads(DESIGN_FILE.read_text()) | changes


def faults(design):
    return [fault.code for fault in drawing_faults(parse_design(design))]


def entry(design, joint, name):
    return next(m for j in design["joints"] if j["id"] == joint for m in j["members"] if m["id"] == name)


def test_the_sample_has_none():
    assert faults(fink(bearings=BEARINGS, spacing=610, factors={"K_H": 1.1})) == []


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({"loading": {"wet_service": True}}, ["factor_wet_service"]),
        ({"factors": {"K_T": 1.2}}, ["factor_too_high"]),
        ({"factors": {"K_H": 1.1}, "spacing": 1200}, ["factor_spacing"]),
        ({"plies": 11}, ["too_many_plies"]),
        ({"plies": 6, "girder": True}, ["too_many_plies"]),
        ({"clear_span": 31_000}, ["long_span_plies"]),
        ({"clear_span": 25_000, "factors": {"K_SF": 0.67}}, ["long_span_wet_service"]),
        ({"clear_span": 25_000, "bearings": BEARINGS}, ["heel_depth"] * 2),
        ({"clear_span": 7000, "bearings": [{"x": -24_000}, {"x": 9000}]}, ["long_span_plies"]),
        ({"analysed_for": "another loading"}, ["forces_stale"]),
        ({"standard": "PD 6693-1", "loading": {"wet_service": True}}, ["wet_service_unsealed"]),
        ({"standard": "PD 6693-1", "plies": 9}, ["plies_no_thickness"]),
        ({"standard": "AS 1720.5", "factors": {"phi_teeth": 1.5}}, ["factor_too_high"]),
        ({"standard": "AS 1720.5", "loading": {"wet_service": True}}, ["scope_wet_service"]),
    ],
)
def test_each_holds_a_perfect_truss_and_fails_the_drawing(changes, codes):
    design = fink(**changes)
    assert faults(design) == codes
    assert (codes[0], "hold") in found(as_drawn(design))
    assert (codes[0], "fail") in found(check_design(parse_design(design), regions=False))


def test_forces_know_their_loading():
    design = fink(loading={"snow_kpa": 1.5}, spacing=610)
    design["analysed_for"] = parse_design(design).loading_digest()
    assert faults(design) == []
    for change in ({"spacing": 1220}, {"plies": 2}, {"loading": {"snow_kpa": 2}}, {"bearings": BEARINGS}):
        assert faults(design | change) == ["forces_stale"]


def test_a_flat_roof_of_part_9_needs_its_factor():
    design = splice(role="top_chord", loading={"building": "part9"})
    assert [faults(design | {"factors": {"K_F": k}}) for k in (1, 0.75)] == [["factor_flat_roof"], []]


@pytest.mark.parametrize("standard", ["TPIC 2019", "AS 1720.5", "PD 6693-1"])
def test_lumber_too_thin_for_the_teeth(standard):
    design = fink(standard=standard)
    design["members"][-1]["thickness"] = 18
    assert faults(design) == ["thin_member"]


@pytest.mark.parametrize("standard", ["TPIC 2019", "AS 1720.5", "PD 6693-1"])
def test_any_one_wrong_sign_is_found(standard):
    for joint in fink()["joints"]:
        for name in [one["id"] for one in joint["members"]]:
            design = fink(standard=standard)
            forces = entry(design, joint["id"], name)["forces"]
            forces["gravity"] = [-part for part in forces["gravity"]]
            assert faults(design) == ["forces_unbalanced"], (joint["id"], name)


def test_so_are_a_missing_case_and_forces_in_kilonewtons():
    design = fink()
    del entry(design, "J1", "BC1")["forces"]["gravity"]
    assert faults(design) == ["forces_unbalanced"]
    design = fink()
    for one in (m for joint in design["joints"] for m in joint["members"]):
        one["forces"] = {case: [x / 1000, y / 1000] for case, (x, y) in one["forces"].items()}
    assert faults(design) == ["forces_too_small"]


def test_a_bearings_thrust_balances_its_heel():
    design = fink()
    entry(design, "J1", "BC1")["forces"]["uplift"][0] -= 5000
    assert faults(design) == ["forces_unbalanced"]
    assert faults(design | {"bearings": [{"x": 44.5, "reactions": {"uplift": [5000, -870]}}]}) == []
    dragged = {"point_loads": [{"action": "wind", "chord": "bottom", "x": 100, "right": 3500}]}
    assert faults(design | {"loading": dragged}) == []


@pytest.mark.parametrize("number", range(8))
def test_any_joint_left_off_the_drawing_is_found(number):
    design = fink()
    del design["joints"][number]
    assert set(faults(design)) == {"butt_unplated"}


def test_so_is_a_web_left_off_its_joints_but_not_a_gables_stud():
    design = fink()
    for joint in design["joints"]:
        joint["members"] = [{"id": m["id"], "required_teeth": 8} for m in joint["members"] if m["id"] != "W1"]
    assert set(faults(design)) == {"butt_unplated"}
    design = fink()
    design["members"].append(member("S", "web", box(3000, 89, 3089, 400), 90))
    assert (as_drawn(design).verdict, "stud" in as_drawn(design).not_checked) == ("pass", True)


def test_a_check_that_leaves_no_account_of_itself_holds_the_joint(monkeypatch):
    monkeypatch.setattr("design_core.checking.steel.Steel.check", lambda *_: None)
    assert found(inspect(splice())) == {("not_run", "hold")}


def test_a_strength_check_that_could_not_run_is_covered_only_within_a_designers_tolerance():
    design = splice(size=(76.2, 254))
    design["joints"][0]["moments"] = {"U": 50_000}
    assert [inspect(design, moved(dx)).verdict for dx in (6, 8)] == ["pass", "hold"]
    assert ("nobody_checked", "hold") in found(inspect(design | {"forces_from": "analysis"}))


@pytest.mark.parametrize("standard", ["AS 1720.5", "PD 6693-1"])
@pytest.mark.parametrize(
    ("sound", "unsound", "code"),
    [
        ({"embedment": {"BC1": 0.7}}, {"embedment": {"BC1": 0.8}}, "embedment_unstated"),
        (
            {"gaps": [{"members": ["BC1", "BC2"], "width": 3}]},
            {"gaps": [{"members": ["BC1", "BC2"], "width": 7}]},
            "gap_unstated",
        ),
        ({"dimensions": {"length": 7330}}, {"dimensions": {"length": 7340}}, "dimension_unstated"),
        ({"moisture_percent": 19}, {"moisture_percent": 30}, "moisture_unstated"),
    ],
)
def test_no_stated_limit_is_no_licence(standard, sound, unsound, code):
    where = {} if "dimensions" in sound or "moisture_percent" in sound else {"joint": "J7", "face": "front"}
    assert as_drawn(fink(standard=standard), where | sound).verdict == "pass"
    assert (code, "hold") in found(as_drawn(fink(standard=standard), where | unsound))


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ({}, "pass"),
        ({"plates": [{"present": False}]}, "fail"),
        ({"plates": [{"length": 101.6}]}, "fail"),
        ({"plates": [{"dx": 9}]}, "hold"),
        ({"embedment": {"BC1": 1}}, "hold"),
        ({"status": "retake"}, "hold"),
    ],
)
def test_a_plate_on_the_lumbers_edge_is_a_face_to_inspect(line, verdict):
    design = fink(edge_plates=[{"id": "E1", "type": "G20", "width": 38, "length": 152.4, "centre": [3660, 44]}])
    top, bottom = ({"joint": "E1", "face": face} for face in ("front", "back"))
    assert as_drawn(design, top | line, bottom).verdict == verdict
    assert ["edge_plate" in as_drawn(design, *seen).not_checked for seen in ([top], [top, bottom])] == [True, False]


def test_a_drawing_that_only_eats_its_reserve_is_a_note_as_built():
    tight, lines = fink(), [Measurement(joint="J1", face=face) for face in FACES]
    entry(tight, "J1", "BC1")["required_teeth"] = effective_teeth(parse_design(tight), lines[0])["BC1"]
    assert check_design(parse_design(tight), regions=False).verdict == "fail"
    results = [check_truss(parse_design(design), lines) for design in (fink(), tight)]
    notes = [[one.params["joints"] for one in result.findings if one.code == "sweep_short"] for result in results]
    assert (notes, results[1].joints[0].verdict) == ([[], ["J1"]], "pass")


def test_a_wrong_sign_in_service_is_found_but_service_forces_may_be_left_out():
    design = fink()
    entry(design, "J7", "BC1")["forces"]["service"][0] *= -1
    assert faults(design) == ["forces_unbalanced"]
    del entry(design, "J7", "BC1")["forces"]["service"]
    assert faults(design) == []


@pytest.mark.parametrize(("scale", "code"), [(None, "case_missing"), (0.001, "heel_unloaded")])
def test_forces_that_a_whole_joint_lacks_are_found_unless_teeth_are_stated(scale, code):
    design = fink()
    heel = design["joints"][0]["members"]
    for one in heel:
        scaled = {case: [part * (scale or 1) for part in force] for case, force in one["forces"].items()}
        one["forces"] = {case: force for case, force in scaled.items() if scale or case != "gravity"}
    assert faults(design) == []
    for one in heel:
        del one["required_teeth"]
    assert set(faults(design)) == {code}


@pytest.mark.parametrize(("left_off", "joint_gone"), [("BC1", None), ("W1", "J2")])
def test_a_member_under_a_plate_must_be_in_its_joint(left_off, joint_gone):
    design = fink()
    design["joints"] = [joint for joint in design["joints"] if joint["id"] != joint_gone]
    design["joints"][-1]["members"] = [{"id": name} for name in ("BC1", "W1", "W2") if name != left_off]
    assert set(faults(design)) == {"butt_unplated"}


def test_plies_that_a_standard_provides_for_are_no_fault():
    assert faults(fink(standard="AS 1720.5", plies=12)) == faults(fink(standard="PD 6693-1", plies=8)) == []


@pytest.mark.parametrize("number", range(8))
def test_a_joint_with_every_sign_wrong_is_found(number):
    design = fink()
    joint = design["joints"][number]
    for one in joint["members"]:
        one["forces"] = {case: [-x, -y] for case, (x, y) in one["forces"].items()}
    assert set(faults(design)) <= {"forces_reversed", "forces_unbalanced"} and as_drawn(design).verdict != "pass"
    named = [fault.params["joint"] for fault in drawing_faults(parse_design(design))]
    assert named == [joint["id"]] if joint["kind"] == "splice" else named


@pytest.mark.parametrize("standard", ["TPIC 2019", "AS 1720.5"])
@pytest.mark.parametrize("called", ["heel", "pitch_break", "splice", "web"])
def test_no_joint_gains_by_another_name(standard, called):
    def indices(design):
        return [one.jsi or 0 for joint in as_drawn(design).joints for one in joint.members]

    right, wrong = fink(standard=standard), fink(standard=standard)
    for design in (right, wrong):
        design["factors"] = {"phi_teeth": 0.8}
        design["plate_types"]["G20"]["tooth_capacity"] = PLATE["tooth_capacity"]
        for case in design["load_cases"].values():
            case["action"] = "roof"
        for one in (m for joint in design["joints"] for m in joint["members"]):
            one.pop("required_teeth", None)
    for joint in wrong["joints"]:
        joint["kind"] = called
    assert max(indices(right)) > 0.5
    assert all(renamed >= own - 1e-9 for own, renamed in zip(indices(right), indices(wrong), strict=True))
    assert [("joint_kind", "note") in found(as_drawn(design)) for design in (right, wrong)] == [False, True]


def test_forces_with_no_note_of_their_loading_are_held_against_a_new_analysis():
    loads = {"top_dead_kpa": 0.3, "snow_kpa": 1.5}
    design = json.loads(analyse(truss(**loads)).design.model_dump_json(exclude={"analysed_for"}))
    wind = {"winds": [{"name": "up", "left_kpa": -2, "right_kpa": -2}]}
    assert faults(design) == faults(design | {"loading": loads | {"snow_kpa": 1.4}}) == []
    for change in ({"loading": loads | {"snow_kpa": 1.7}}, {"loading": loads | wind}, {"spacing": 1200}):
        assert faults(design | change) == ["forces_outgrown"]


@pytest.mark.parametrize(("read", "verdict"), [((12, 18), "pass"), ((25, 12), "fail"), ((12, 25), "fail")])
def test_the_wettest_reading_stands(read, verdict):
    faces = [Measurement(joint="J", face=face) for face in FACES]
    result = check_truss(parse_design(splice(teeth=32)), faces, [TrussReading(moisture_percent=one) for one in read])
    assert (result.verdict, ("moisture_dried", "note") in found(result)) == (verdict, read == (25, 12))
