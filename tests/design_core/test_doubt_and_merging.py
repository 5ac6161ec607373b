"""An interval that holds a limit holds the truss, and the reading that it names lets it go."""

import pytest
from pytest import approx

from design_core import check_joint, check_truss, effective_teeth, merge_measurements, teeth_of
from design_core.geometry import as_pressed, nominal_slots
from design_core.model import Measurement, Policy, PressedPlate, parse_design, parse_readings
from tests.validation.drawings import PLATE, box, counted, findings, found, member, moved, of, one, plate, splice, tee

SPLICE = parse_design(splice(teeth=32))


def camera(face="front", dx=0.0, u=0.3, flag=None, design=SPLICE, **more):
    """`flag` is set on the three slots lowest on the left."""
    drawn = design.joints[0].plates[0]
    centres = nominal_slots(as_pressed(drawn, PressedPlate(dx=dx)), design.plate_types["P"].slots).tolist()
    slots = [{"at": at} | ({flag: True} if flag and index in (0, 4, 8) else {}) for index, at in enumerate(centres)]
    line = moved(dx, width=drawn.width, length=drawn.length, u_position=u, u_rotation_deg=0.1, slots=slots)
    return {"joint": "J", "face": face} | line | more


def hand(line, face="front"):
    return {"joint": "J", "face": face} | line


def gap(width, members="AB", **more):
    return {"gaps": [{"members": list(members), "width": width} | more]}


def check(*lines, design=SPLICE, **policy):
    return check_truss(design, *parse_readings(lines), Policy(**policy))


def asks(result):
    return [(f.settle.kind, f.settle.face, f.settle.members) for f in findings(result) if f.severity == "hold"]


@pytest.mark.parametrize(("dx", "verdict"), [(5.5, "pass"), (6.1, "hold"), (6.39, "hold")])
def test_a_column_of_teeth_inside_the_interval(dx, verdict):
    result = check(camera(dx=dx), camera("back"))
    assert result.verdict == verdict
    if verdict == "hold":
        assert ("count", "front", ["A"]) in asks(result)
        assert (("position", "front", []) in asks(result)) == (dx + 0.3 > 6.41)
        assert of(result, "A").teeth_interval["front"] == (24, 36)
        settled = [check(camera(dx=dx), camera("back"), hand(counted(A=n) | moved(dx))).verdict for n in (36, 24)]
        assert settled == ["pass", "fail"]


def test_a_limit_missed_by_the_whole_interval_fails():
    assert check(camera(dx=7.0), camera("back")).verdict == "fail"


def test_hidden_slots_are_doubt_and_never_sound():
    lines = camera(flag="hidden"), camera("back", flag="hidden")
    assert (check(*lines).verdict, of(check(*lines), "A").effective_teeth["front"]) == ("hold", 30)
    assert check(camera(flag="flattened"), camera("back", flag="flattened")).verdict == "fail"
    assert check(camera(flag="hidden"), camera("back")).verdict == "pass"


def test_doubt_of_embedment_asks_for_the_feeler():
    lines = camera(embedment={"A": 0.7}, u_embedment={"A": 0.2}), camera("back")
    assert asks(check(*lines))[0] == ("embedment", "front", ["A"])
    assert check(*lines, hand({"embedment": {"A": 0.7}})).verdict == "pass"


@pytest.mark.parametrize(("width", "verdict"), [(2.7, "pass"), (2.8, "hold"), (3.7, "hold"), (3.8, "fail")])
def test_doubt_of_a_gap(width, verdict):
    assert check(camera(**gap(width, u=0.5)), camera("back")).verdict == verdict


def test_a_hidden_gap_takes_the_other_faces_reading():
    wide = gap(6, u=6, hidden=True)
    assert check(camera(**wide), camera("back", **gap(0.4, u=0.3))).verdict == "pass"
    assert check(camera(**wide), camera("back", **gap(1.5, u=1.5, hidden=True))).verdict == "pass"
    both = camera(**gap(2, u=2, hidden=True)), camera("back", **wide)
    assert asks(check(*both)) == [("gap", "front", ["A", "B"])]
    assert [check(*both, hand(gap(width))).verdict for width in (3, 4)] == ["pass", "fail"]


@pytest.mark.parametrize("other", [gap(0.4, u=0.3), gap(1, u=1, hidden=True), gap(6, u=6, hidden=True)])
def test_a_gap_that_is_surely_too_wide_fails_whatever_the_other_face_shows(other):
    lines = camera(**other), camera("back", **gap(5, u=4, at_least=4, hidden=True))
    assert ("gap", "fail") in found(check(*lines))
    assert ("gap", "fail") not in found(check(*lines, hand(gap(1), "back")))


def test_a_feeler_reading_moves_the_end_that_the_camera_drew():
    design = parse_design(tee())

    def web_teeth(drawn_gap, *by_hand):
        built = [{"id": "W", "outline": box(-44.5, 89 + drawn_gap, 44.5, 300)}]
        line = camera(design=design, members=built, **gap(drawn_gap, "CW", u=1))
        return of(check(line, *by_hand, design=design), "W").effective_teeth["front"]

    assert (web_teeth(7), web_teeth(7, hand(gap(1, "CW")))) == (24, 36)
    assert (web_teeth(1), web_teeth(1, hand(gap(7, "CW")))) == (36, 24)


def test_teeth_are_counted_on_the_members_as_built():
    notched = [[-300, 0], [0, 0], [0, 89], [-25, 89], [-25, 60], [-300, 60]]
    line = Measurement(**hand({"members": [{"id": "A", "outline": notched}]}))
    # Seven rows clear the notch's floor. The eighth keeps the one tooth that is clear of its wall too.
    assert effective_teeth(SPLICE, line) == {"A": 7 * 3 + 1, "B": 36}


def test_doubt_of_placement_matters_only_where_the_plant_fails_it():
    design = parse_design(splice(100))
    lines = camera(dx=6.2, design=design), camera("back")
    assert found(check(*lines, design=design)) == set()
    assert asks(check(*lines, design=design, translation="fail")) == [("position", "front", [])]
    assert check(*lines, hand(moved(6.2)), design=design, translation="fail").verdict == "pass"


def test_a_hand_line_leaves_the_rest_as_the_camera_found_it_in_either_order():
    seen = camera(flag="flattened", **gap(3, u=0.5))
    for lines in ([seen, hand(gap(1, "BA"))], [hand(gap(1, "BA")), seen]):
        (merged,) = merge_measurements(SPLICE, parse_readings(lines)[0])
        assert [(read.width, read.u) for read in merged.gaps] == [(1, None)]
        assert effective_teeth(SPLICE, merged)["A"] == 30


def test_a_pose_by_hand_carries_the_slots_with_it():
    (merged,) = merge_measurements(SPLICE, parse_readings([camera(flag="flattened"), hand(moved(-7))])[0])
    assert (effective_teeth(SPLICE, merged)["A"], merged.plates[0].u_position) == (48 - 6, None)


def test_one_slot_is_corrected_alone():
    tapped = hand({"plates": [{"slots": [{"at": [-38, 10], "flattened": False}]}]})
    assert of(check(camera(flag="flattened"), tapped), "A").effective_teeth["front"] == 32


def test_defects_add_up_until_dismissed():
    hole, wane = ({"defects": [{"member": "A", "kind": "wane", "outline": box(-50, y, 0, y + 6)}]} for y in (7, 76))
    steps = [camera(**hole)], [hand(wane)], [hand({"sound_wood": ["A"]})]
    lines = [[line for step in steps[:n] for line in step] for n in (1, 2, 3)]
    assert [of(check(*some), "A").effective_teeth["front"] for some in lines] == [33, 30, 36]


def test_an_absent_plate_stays_absent_under_other_readings():
    absent = hand({"plates": [{"present": False}]})
    assert found(check(absent, hand(gap(1) | {"plates": [{}]}), camera("back"))) == {("plate_missing", "fail")}
    assert check(absent, hand({"plates": [{"type": "P"}]}), camera("back")).verdict == "fail"
    assert check(absent, hand({"plates": [{"present": True}]}), camera("back")).verdict == "pass"


@pytest.mark.parametrize(
    ("by_hand", "verdict"),
    [
        (gap(1), "hold"),
        (counted(A=36), "hold"),
        ({"sound_wood": ["A"]}, "hold"),
        ({"plates": [{"type": "P"}]}, "hold"),
        (gap(5), "fail"),
        (counted(A=36, B=36), "pass"),
        (moved(), "pass"),
        ({"status": "measured"}, "pass"),
        ({}, "hold"),
        ({"replated": []}, "hold"),
    ],
)
def test_a_retake_is_lifted_only_by_reading_the_face(by_hand, verdict):
    retake = hand({"status": "retake", "reason": "Blurred."})
    assert check(retake, hand(by_hand), camera("back")).verdict == verdict


def test_a_plate_that_the_camera_left_out_is_not_taken_as_drawn():
    design = splice(teeth=10)
    design["joints"][0]["plates"].append(plate(25.4, 76.2, (300, 44.5)))
    assert found(check(camera(), hand({}, "back"), design=parse_design(design))) == {("plate_not_located", "hold")}


def test_one_face_is_held_unless_it_already_fails():
    sound, short = (check_joint(SPLICE, "J", parse_readings([hand(counted(A=n))])[0]) for n in (28, 27))
    assert (sound.verdict, sound.findings[0].settle.face, short.verdict) == ("hold", "back", "fail")
    assert (sound.members[0].effective_teeth, sound.members[0].required_teeth) == ({"front": 28}, 32)


def test_nothing_measured_is_never_a_pass():
    assert check().verdict == check(joints="critical").verdict == "hold"


def test_what_was_assumed_stands_in_not_checked():
    assumed = {"plate_size", "translation", "rotation", "flattening", "gap"}
    assert assumed <= set(check(hand({}), hand({}, "back")).not_checked)
    assert not assumed & set(check(camera(**gap(0)), camera("back")).not_checked)


def test_each_tooth_has_a_fate():
    line = Measurement(**camera(dx=0, flag="flattened"))
    fates = [tooth.fate for tooth in teeth_of(SPLICE, line)]
    assert [fates.count(fate) for fate in ("effective", "flattened", "end_or_edge")] == [66, 6, 24]
    assert teeth_of(SPLICE, line)[0].at == approx((-44.45, 9.575))


@pytest.mark.parametrize(
    ("length", "u", "verdict"), [(103, 2, "pass"), (104, 4, "hold"), (96, 4, "hold"), (76, 6, "fail"), (127, 6, "fail")]
)
def test_a_size_is_compared_with_its_interval(length, u, verdict):
    rough = hand(moved(length=length, width=76.2, u_size=u))
    assert check(rough, hand({}, "back")).verdict == verdict
    assert check(rough, hand(moved(width=76.2, length=101.6)), hand({}, "back")).verdict == "pass"


@pytest.mark.parametrize("slots_given", [True, False])
def test_a_far_photo_asks_for_a_nearer_one_or_a_count(slots_given):
    far = camera(views=[None])
    far["plates"][0]["slots"] = [s | {"hidden": True} for s in far["plates"][0]["slots"]] if slots_given else None
    result = check(far, camera("back"))
    assert (of(result, "A").teeth_interval["front"], {kind for kind, *_ in asks(result)}) == ((0, 36), {"count"})
    assert "nearer photo" in findings(result)[0].message
    assert check(far, hand(counted(A=36, B=36)), camera("back")).verdict == "pass"
    assert effective_teeth(SPLICE, Measurement(**far)) == {"A": 36, "B": 36}
    far["plates"][0]["dx"] = 30
    assert check(far, camera("back"), design=parse_design(splice(teeth=60))).verdict == "fail"


def test_doubt_of_a_members_edges_and_of_a_defect_reach_the_count():
    built = [{"id": "A", "outline": box(-300, 0, 0, 89), "u": 3.5}]
    # The outer rows stand 3.175 mm clear of the edge distance.
    assert of(check(camera(u=0, members=built)), "A").teeth_interval["front"] == (30, 36)
    knot = {"member": "A", "kind": "knot", "outline": box(-60, 0, 0, 45)}
    verdicts = [check(camera(defects=[knot | {"doubtful": so}]), camera("back")).verdict for so in (False, True)]
    assert verdicts == ["fail", "hold"]
    assert (
        check(camera(defects=[knot | {"doubtful": True}]), hand({"sound_wood": ["A"]}), camera("back")).verdict
        == "pass"
    )


def test_a_place_along_members_that_nothing_marks_is_not_checked():
    design = splice(teeth=20)
    design["members"] = [
        member("A", "top_chord", box(-900, 0, 900, 44.5)),
        member("B", "top_chord", box(-900, 44.5, 900, 89)),
    ]
    design["joints"][0]["kind"] = "web"
    lines = [hand(moved(u_position=45, u_across=0.5, unmarked_along_deg=0)), hand(moved(), "back")]
    result = check(*lines, design=parse_design(design))
    assert (result.verdict, "translation" in result.not_checked) == ("pass", True)
    assert check(hand(moved(u_position=45)), lines[1], design=parse_design(design)).verdict == "hold"


def test_the_result_says_which_pattern_was_counted():
    unknown, seen = parse_design(splice(teeth=20, plate_types={"P": {}})), camera()
    sparse = PLATE["slots"] | {"row_offsets": [0, 0, 0, None]}
    assert one(check(hand({}), design=unknown), "pattern_nominal").params["density"] == approx(8)
    stated = parse_design(splice(teeth=20, plate_types={"P": {"teeth_per_square_inch": 4}}))
    assert of(check(hand({}), design=stated), "A").effective_teeth["front"] == 18
    seen["plates"][0]["pattern"] = sparse
    result = check(seen, hand({}, "back"), design=unknown)
    assert (one(result, "pattern_photo").params["density"], of(result, "A").effective_teeth["back"]) == (approx(6), 27)
    other = camera("back")
    other["plates"][0]["pattern"] = PLATE["slots"]
    assert ("patterns_differ", "hold") in found(check(seen, other, design=unknown))
    assert found(check(seen, camera("back"))) == set()


def test_a_gap_is_one_fact_for_both_faces():
    design = parse_design(tee(limits={"gap": 9}, standard="AS 1720.5"))
    assert of(check(hand(gap(8, "CW")), hand({}, "back"), design=design), "W").effective_teeth == {
        "front": 24,
        "back": 24,
    }
    both = camera(**gap(2.9, u=0.5)), camera("back", **gap(2.8, u=0.5))
    assert asks(check(*both)) == [("gap", "front", ["A", "B"])]
    assert [check(*both, hand(gap(width))).verdict for width in (3, 3.3)] == ["pass", "fail"]


@pytest.mark.parametrize(("seen", "verdict"), [(4.0, "fail"), (3.0, "hold")])
def test_a_feeler_does_not_cancel_a_wider_gap_seen_on_the_other_face(seen, verdict):
    assert check(camera(), hand(gap(0.4)), camera("back", **gap(seen, u=0.5))).verdict == verdict


def test_a_count_that_cannot_be_there_is_doubt_where_the_verdict_hangs_on_it():
    needy = parse_design(splice(teeth=42))
    lines = [hand(moved() | counted(A=46, B=46), face) for face in ("front", "back")]
    assert [check(*lines, design=design).verdict for design in (SPLICE, needy)] == ["pass", "hold"]
    assert "46 were counted" in findings(check(*lines, design=needy))[0].message


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        (gap(0.4), camera(**gap(4, u=0.3))),
        ({"embedment": {"A": 0.1}}, camera(embedment={"A": 2}, u_embedment={"A": 0.3})),
        (moved(), camera(dx=9)),
        (counted(A=36), camera(flag="flattened")),
        (counted(A=36), hand({"defects": [{"member": "A", "kind": "wane", "outline": box(-60, 0, 0, 45)}]})),
    ],
)
def test_an_older_hand_reading_does_not_beat_worse_evidence_until_it_is_taken_again(older, newer):
    assert ("reading_gainsaid", "hold") in found(check(camera(), hand(older), newer, camera("back")))
    assert check(camera(), hand(older), newer, hand(older), camera("back")).verdict == "pass"
    assert check(hand(older), camera(), camera("back")).verdict == "pass"


def test_a_larger_plate_must_stay_inside_the_truss():
    def larger(width):
        return check(*(hand(moved(width=width), face) for face in ("front", "back")), accept_larger_plates=True)

    assert (larger(101.6).verdict, ("plate_outside", "hold") in found(larger(152.4))) == ("pass", True)
    assert ("plates_unlike", "note") in found(
        check(hand(moved(length=152.4)), hand({}, "back"), accept_larger_plates=True)
    )


def test_the_interval_reaches_a_blocks_cover_and_a_share_of_defects():
    design = splice(teeth=10)
    design["members"].append(member("K", "block", box(49, 89, 200, 140)))
    design["joints"][0]["members"].append({"id": "K"})
    design["joints"][0]["plates"][0]["centre"] = [0, 55]
    wane = {"defects": [{"member": "A", "kind": "wane", "outline": box(-200, 0, -41.5, 89)}]}
    australian = splice(teeth=10, standard="AS 1720.5", limits={"defect_share": 0.2})
    for drawn, more, code in (design, {}, "block_uncovered"), (australian, wane, "defect_share"):
        results = [
            check(hand(moved(u_position=u) | more), hand({}, "back"), design=parse_design(drawn)) for u in (0.2, 3)
        ]
        assert [found(result) for result in results] == [set(), {(code, "hold")}]


@pytest.mark.parametrize(("code", "verdict"), [("blurred", "pass"), ("same_plate", "hold"), ("views_disagree", "hold")])
def test_a_later_retake_displaces_a_photo_only_where_it_speaks_against_it(code, verdict):
    retake = hand({"status": "retake", "reason": "Again.", "reason_code": code})
    assert check(camera(), retake, camera("back")).verdict == verdict


def test_a_later_photo_does_not_undo_a_fault_until_the_repair_is_told_of():
    lines = camera(dx=7.0), camera(), camera("back")
    assert found(check(*lines)) == {("earlier_photo", "hold")}
    assert check(*lines, hand({"replated": []})).verdict == "pass"
    assert check(camera(dx=6.1), camera(), camera("back")).verdict == "pass"  # that one was only in doubt


@pytest.mark.parametrize("doubt", [{"u_position": 7}, {"u_rotation_deg": 6}])
def test_an_interval_counts_though_its_middle_is_left_as_drawn(doubt):
    design = parse_design(splice(teeth=10))
    assert check(hand({"plates": [doubt]}), hand({}, "back"), design=design).verdict == "hold"


def test_a_count_is_held_against_a_defect_on_its_own_line():
    wane = {"defects": [{"member": "A", "kind": "wane", "outline": box(-60, 0, 0, 45)}]}
    design = parse_design(splice(teeth=18))
    results = [check(hand(counted(A=n) | wane), hand({}, "back"), design=design) for n in (36, 20)]
    assert [found(result) for result in results] == [{("reading_gainsaid", "hold")}, set()]


def test_a_defect_that_is_not_on_its_member_is_not_dropped():
    def with_defect(member, kind):
        defect = {"member": member, "kind": kind, "outline": box(-60, 0, -1, 89)}
        return check(hand({"defects": [defect]}), hand({}, "back"))

    assert found(with_defect("B", "knot_hole")) == {("defect_elsewhere", "hold")}
    assert [with_defect("A", kind).verdict for kind in ("knot_hole", "Sound-knot", "live knot")] == [
        "fail",
        "pass",
        "pass",
    ]


@pytest.mark.parametrize("design", [splice(teeth=0), splice(tension=0)])
def test_a_member_of_which_no_teeth_are_asked_must_still_have_one(design):
    verdicts = [check(hand(counted(A=n)), hand({}, "back"), design=parse_design(design)).verdict for n in (0, 1)]
    assert verdicts == ["hold", "pass"]


@pytest.mark.parametrize(
    ("taped", "verdict"), [({"length": 2005}, "pass"), ({"length": 2050}, "hold"), ({"height": 120}, "hold")]
)
def test_a_dimension_that_the_drawing_does_not_state_is_taken_from_its_outlines(taped, verdict):
    assert check(hand({}), hand({}, "back"), {"dimensions": taped}).verdict == verdict


def test_a_compression_splice_has_its_gap_limit_whatever_it_is_called():
    design = splice(-6000)
    design["joints"][0]["kind"] = "web"
    assert ("gap", "fail") in found(check(hand(gap(2)), hand({}, "back"), design=parse_design(design)))
