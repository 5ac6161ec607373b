"""TPIC 2019, Appendix G, with the teeth counted on paper."""

import pytest
from pytest import approx
from shapely import Point, Polygon

from design_core import check_design, joints_to_inspect
from design_core.model import Policy, parse_design
from tests.sample_lines import sample_revision
from tests.validation.drawings import (
    TOOTH,
    box,
    counted,
    findings,
    found,
    heel,
    inspect,
    member,
    moved,
    of,
    splice,
    sweep,
    tee,
)


def front_teeth(result, name="A"):
    return of(result, name).effective_teeth["front"]


def slots(**flags):
    """The splice plate's 48 slots; a flag is set on the 12 that lie wholly in A, clear of its end."""
    centres = [(x, 44.5 + 6.35 * (row - 5.5)) for x in (-38.1, -12.7, 12.7, 38.1) for row in range(12)]
    return {"plates": [{"slots": [{"at": at} | (flags if at[0] < -30 else {}) for at in centres]}]}


@pytest.mark.parametrize(
    ("dx", "dy", "teeth"),
    [
        (6.35, 0, 12 * 3),  # the third tooth stands exactly 12.7 mm from the end
        (6.4, 0, 12 * 2),
        (-6.35, 0, 12 * 4),
        (0, 3.175, 12 * 3),  # the top row stands exactly 6.4 mm from the edge
        (0, 3.2, 11 * 3),
    ],
)
def test_g_4_1_2_1_end_and_edge_distances(dx, dy, teeth):
    assert front_teeth(inspect(splice(100), front=moved(dx, dy))) == teeth


def test_g_4_1_2_1_heels_keep_those_teeth():
    net, gross = (front_teeth(inspect(heel(100, area_method=method)), "B") for method in ("net", "gross"))
    assert net == gross


def test_g_4_1_2_1_a_gap_moves_the_end():
    # A web's end goes back by the whole gap, so its teeth at 19.05 mm stay effective up to a gap of 6.35.
    teeth = [front_teeth(inspect(tee(), {"gaps": [{"members": ["C", "W"], "width": w}]}), "W") for w in (6.3, 6.4)]
    assert teeth == [36, 24]


@pytest.mark.parametrize(
    ("kind", "lost"), [("knot_hole", 8), ("wane", 8), ("finger_joint", 8), ("sound_knot", 0), ("sound_finger_joint", 0)]
)
def test_g_4_1_2_defects_and_finger_joints(kind, lost):
    # The box holds the teeth at x = -31.75 and -19.05 of four rows, and runs on over B, whose wood is sound.
    defect = {"member": "A", "kind": kind, "outline": box(-35, 32, 35, 57)}
    result = inspect(splice(100), front={"defects": [defect]})
    assert (front_teeth(result), front_teeth(result, "B")) == (36 - lost, 36)


@pytest.mark.parametrize("flag", ["flattened", "raised"])
def test_g_4_1_5_a_slot_loses_both_teeth(flag):
    assert front_teeth(inspect(splice(100), front=slots(**{flag: True}))) == 36 - 2 * 12


@pytest.mark.parametrize(("gap", "share"), [(0.79, 1), (0.8, 0.6), (1.59, 0.6), (1.6, 0)])
def test_g_4_1_6_embedment_and_g_4_1_3_old_holes_multiply(gap, share):
    assert front_teeth(inspect(splice(100), front={"embedment": {"A": gap}})) == approx(36 * share)
    assert front_teeth(inspect(splice(100), front={"embedment": {"A": gap}, "replated": ["A"]})) == approx(18 * share)


@pytest.mark.parametrize(
    ("front", "back", "codes"),
    [(20, 20, set()), (19, 20, {"teeth_mean"}), (17, 23, set()), (16, 36, {"teeth_face"})],
)
def test_g_4_1_4_the_mean_and_85_percent_of_20(front, back, codes):
    result = inspect(splice(teeth=20), front=counted(A=front), back=counted(A=back))
    assert found(result) == {(code, "fail") for code in codes}
    assert of(result, "A").jsi == approx(20 / ((front + back) / 2))


@pytest.mark.parametrize(
    ("lumber", "pose", "codes"),
    [
        ("on_edge", (6.4, -6.4, 5), set()),
        ("on_edge", (6.5, 0, -5.1), {"translation", "rotation"}),
        ("on_flat", (3.2, 3.2, 1), set()),
        ("on_flat", (0, 3.3, 1.1), {"translation", "rotation"}),
    ],
)
def test_g_4_2_1_placement_is_a_note_or_what_the_plant_makes_it(lumber, pose, codes):
    design = splice(100, size=(76.2, 152.4), lumber=lumber)
    assert found(inspect(design, moved(*pose))) == {(code, "note") for code in codes}
    strict = inspect(design, moved(*pose), policy={"translation": "fail", "rotation": "fail"})
    assert found(strict) == {(f"{code}_policy", "fail") for code in codes}


def test_g_4_2_1_out_of_place_with_nothing_to_recompute_from():
    design = splice(teeth=10, size=(76.2, 152.4), lumber="on_flat")
    assert [inspect(design, moved(*pose)).verdict for pose in ((3.3, 0, 0), (0, 0, 4), (0, 0, 5.1))] == [
        "hold",
        "pass",
        "hold",
    ]
    no_steel = splice(100, size=(76.2, 152.4))
    del no_steel["plate_types"]["P"]["tension"]
    assert found(inspect(no_steel, moved(7))) == {("translation_unchecked", "hold")}


@pytest.mark.parametrize(
    ("design", "limit"),
    [(splice(100), 3.2), (splice(-100), 1.6), (splice(teeth=5), 3.2), (splice(teeth=5, role="top_chord"), 1.6)],
)
def test_g_5_1_gaps(design, limit):
    verdicts = [
        inspect(design, {"gaps": [{"members": ["B", "A"], "width": limit + over}]}).verdict for over in (0, 0.01)
    ]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(
    ("name", "drawn", "limit"),
    [
        ("length", 9144, 6.4),
        ("length", 9145, 12.7),
        ("height", 1200, 3.2),
        ("height", 1201, 6.4),
        ("left_heel", 99, 3.2),
    ],
)
def test_g_5_2_dimensions(name, drawn, limit):
    design = splice(100, dimensions={name: drawn})
    verdicts = [inspect(design, whole={"dimensions": {name: drawn - off}}).verdict for off in (limit, limit + 0.01)]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(
    ("pressed", "lenient"),
    [({"present": False}, "fail"), ({"length": 76.2}, "fail"), ({"type": "Q"}, "fail"), ({"length": 127}, "pass")],
)
def test_g_3_2_1_the_plate_is_the_drawn_one(pressed, lenient):
    assert inspect(splice(100), front={"plates": [pressed]}).verdict == "fail"
    assert inspect(splice(100), front={"plates": [pressed]}, policy={"accept_larger_plates": True}).verdict == lenient


@pytest.mark.parametrize(
    ("kind", "clause"),
    [(k, "G.3.1.1") for k in ("grade", "species", "size")]
    + [("splits", "G.3.1.2"), ("plate_gauge", "G.3.2.1"), ("plate_maker", "G.3.2.1")],
)
def test_g_3_hand_findings(kind, clause):
    bad, good = ({"observations": [{"kind": kind, "ok": ok, "member": "A"}]} for ok in (False, True))
    for result in (inspect(splice(100), front=bad), inspect(splice(100), whole=bad)):
        assert [(one.severity, one.clause) for one in findings(result)] == [("fail", clause)]
    assert kind in inspect(splice(100)).not_checked
    assert kind not in inspect(splice(100), whole=good).not_checked
    assert inspect(splice(100), policy={"required_readings": [kind]}).verdict == "hold"
    assert inspect(splice(100), whole=good, policy={"required_readings": [kind]}).verdict == "pass"


def test_g_4_2_3_a_block_is_there_and_covered():
    design = splice(100, size=(101.6, 101.6), y=50.8)
    design["members"].append(member("K", "block", box(-200, 89, 200, 178)))
    design["joints"][0]["members"].append({"id": "K"})
    assert inspect(design).verdict == "pass"
    assert ("block_uncovered", "fail") in found(inspect(design, front=moved(dy=-13)))
    assert inspect(design, front={"observations": [{"kind": "block", "ok": False, "member": "K"}]}).verdict == "fail"


@pytest.mark.parametrize(
    ("changes", "teeth", "limit"),
    [
        ({}, 11 * 2, 0.90),
        ({"lumber": "on_flat"}, 11 * 3, 0.95),
        ({"clear_span": 25_000, "dimensions": {"length": 9000}}, 11 * 2, 0.80),
    ],
)
def test_g_4_2_2_the_sweep_against_the_designers_limit(changes, teeth, limit):
    # A diagonal shift of 6.4 mm costs a row and a column; one of 3.2 mm costs only the row.
    resistance = 2 * teeth * TOOTH * 0.9 * 2.0
    result = sweep(splice(limit * resistance, **changes))
    assert (result.verdict, of(result, "A").jsi, result.joints[0].critical) == ("pass", approx(limit), True)
    assert sweep(splice(1.001 * limit * resistance, **changes)).verdict == "fail"


def test_g_4_2_1_3_the_sweep_stays_inside_the_truss():
    # Flush with both edges, the plate can neither rise, sink nor turn: 12 of its 14 rows count wherever it goes.
    result = sweep(splice(1000, size=(88.9, 101.6)))
    assert of(result, "A").jsi == approx(1000 / (2 * 12 * 2 * TOOTH * 1.8))
    assert of(result, "A").metal_jsi == approx(1000 / (2 * 0.6 * 240 * 88.9), rel=1e-3)


def test_g_4_2_3_the_sweep_turns_the_plate():
    # Every row keeps all its teeth through a shift along the butt, but a turn costs grip: 5/90 of the way to p'.
    design = splice(1000, size=(76.2, 101.6), area_method="gross", y=200)
    for one in design["members"]:
        one["outline"] = [[x, y and 400] for x, y in one["outline"]]
    shear = min(125 + (190 - 125) * 5 / 30, 125 + (115 - 125) * 5 / 30)
    design["joints"][0]["members"][0]["forces"]["U"] = [0, 1000]
    assert of(sweep(design), "A").metal_jsi == approx(
        1000 / (2 * 0.6 * min(shear * 76.2 / 0.9961947, 125 * 76.2)), rel=1e-5
    )


def test_the_landing_region_ends_where_a_column_is_lost():
    # 30 teeth are needed: past 6.35 mm along the chord only 24 are left, and across it 10 rows last to 15.875 mm.
    region = Polygon(sweep(splice(30 * 2 * TOOTH * 1.8)).joints[0].landing_regions[0])
    assert region.bounds == approx((-6.35, 44.5 - 15.875, 6.35, 44.5 + 15.875), abs=0.26)
    assert region.contains(Point(0, 44.5))
    assert sweep(splice(37 * 2 * TOOTH * 1.8)).joints[0].landing_regions == [[]]


def test_critical_joints_only():
    design, policy = sample_revision().design, Policy(joints="critical")
    critical = [joint.id for joint in check_design(design, regions=False).joints if joint.jsi >= 0.80]
    assert joints_to_inspect(design, policy) == critical == ["J1", "J5"]
    assert joints_to_inspect(parse_design(splice(100)), policy) == ["J"]
