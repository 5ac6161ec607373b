"""TPIC 2019 on the drawing as a whole: 4.1, 6.5.4.3, 6.7, 7.5.1, 7.5.7, 7.5.9 and Appendices B to F and H."""

import json
from math import hypot

import pytest
from pytest import approx

from design_core.model import parse_design
from design_core.tpic2019 import tables
from design_core.verdicts import drawing_lacks, web_bracing
from tests.sample_lines import DESIGN_FILE
from tests.validation.drawings import (
    as_drawn,
    box,
    drawing,
    findings,
    found,
    heel,
    inspect,
    member,
    moved,
    of,
    one,
    plate,
    splice,
    step,
    sweep,
    tee,
)


def fink(**changes):
    return json.loads(DESIGN_FILE.read_text()) | changes


def details(design):
    return [f.code for f in as_drawn(design).findings if f.check == "detailing"]


def spliced_at(x, **more):
    """The sample with its bottom chord's splice moved. The left heel's scarf ends at 199 mm."""
    design = fink()
    for chord in (m for m in design["members"] if m["role"] == "bottom_chord"):
        chord["outline"] = [[x if u == 3660 else u, v] for u, v in chord["outline"]]
    for joint in design["joints"]:
        if joint["id"] == "J7":
            joint["plates"][0]["centre"][0] = x
            joint |= more
        elif joint["id"] == "J8":
            joint["members"][0]["id"] = "BC2"
    return design


def test_6_7_2_1_only_a_moment_splice_stands_in_a_heel_panel_and_610_mm_from_the_scarf():
    bent = {"moments": {"gravity": 1000}}
    assert details(fink()) == details(spliced_at(820, **bent)) == []
    assert details(spliced_at(820)) == ["splice_pinned_by_bearing"]
    assert one(as_drawn(spliced_at(800, **bent)), "splice_too_near").value == approx(601, abs=1)
    assert as_drawn(spliced_at(820)).verdict == "pass"
    assert ("splice_pinned_by_bearing", "fail") in found(sweep(spliced_at(820)))


@pytest.mark.parametrize(("bearing", "faults"), [(-100, ["splice_too_near"]), (144.5, [])])
def test_6_7_2_1_a_bottom_chord_that_runs_on_to_its_bearing_keeps_splices_610_mm_off(bearing, faults):
    """The web stands from 100 to 189 mm, so the splice at 600 is 455.5 mm from that panel point."""
    chords = [member(name, "bottom_chord", box(x, 0, x + 800, 89)) for name, x in (("A", -200), ("B", 600))]
    design = splice(teeth=10, bearings=[{"x": bearing}])
    design["members"] = [*chords, member("W", "web", box(100, 89, 189, 600), 90)]
    design["joints"][0] |= {"moments": {"U": 1000}, "plates": [plate(76.2, 101.6, (600, 44.5))]}
    foot = {"id": "K", "kind": "web", "plates": [plate(76.2, 152.4, (144.5, 89))]}
    design["joints"].append(foot | {"members": [{"id": name, "required_teeth": 5} for name in "AW"]})
    assert details(design) == faults


def test_6_7_2_1_a_top_chord_panel_has_one_splice():
    pieces = [member(name, "top_chord", box(x, 0, x + 900, 89)) for name, x in zip("ABC", (-900, 0, 900), strict=True)]
    design = splice(teeth=10) | {"members": pieces}
    second = {
        "id": "K",
        "plates": [plate(76.2, 101.6, (900, 44.5))],
        "members": [{"id": n, "required_teeth": 10} for n in "BC"],
    }
    design["joints"].append(design["joints"][0] | second)
    assert details(design) == ["splices_in_panel"]
    assert details(design | {"members": [piece | {"role": "bottom_chord"} for piece in pieces]}) == []


def test_6_7_2_2_and_6_7_2_3_a_splice_at_a_panel_point_is_pinned_and_clear_of_other_plates():
    design = splice()
    design["members"].append(member("W", "web", box(-44.5, 89, 44.5, 600), 90))
    design["joints"][0]["members"].append({"id": "W", "required_teeth": 0})
    assert details(design) == []
    design["joints"][0]["moments"] = {"U": 1000}
    assert details(design) == ["splice_not_pinned"]
    beside = fink()["joints"][7]["plates"][0]["centre"][0] - 100
    assert "splice_interferes" in details(spliced_at(beside, moments={"gravity": 1000}))


def test_6_7_4_1_1_a_girders_scarf_leaves_100_mm():
    # 6 + 89 / 3 mm are left over the inside face.
    scarf = one(inspect(heel(girder=True, bearings=[{"x": 44.5}])), "heel_depth")
    assert (scarf.value, scarf.limit, scarf.severity) == (approx(35.67, abs=0.01), 100, "note")
    assert details(heel(bearings=[{"x": 44.5}])) == []


@pytest.mark.parametrize(
    ("plies", "rows", "spacing", "load"),
    [
        (2, 1, 305, 4.64),
        (2, 6, 102, 83.53),
        (3, 3, 127, 25.06),
        (4, 5, 152, 30.94),
        (5, 2, 305, 5.80),
        (5, 6, 127, 41.77),
    ],
)
def test_appendix_c_tables(plies, rows, spacing, load):
    assert tables.ply_load(plies, rows, spacing) == approx(load, abs=0.006)


def test_6_7_4_2_the_nails_carry_the_outer_plys_load_and_the_inspector_ticks_them():
    def girder(**nailing):
        return splice(plies=3, girder=True, ply_nailing=[{"chord": "bottom_chord"} | nailing])

    least = one(inspect(girder(side_load=13)), "nailing_least").params
    assert (least["rows"], least["spacing"]) == (2, 152)
    drawn = {"rows": 2, "spacing": 152, "side_load": 13}
    # Power-driven nails leave 0.71 of 13.92 kN/m.
    assert [inspect(girder(**drawn, power_driven=so)).verdict for so in (False, True)] == ["pass", "hold"]
    assert {("nail_rows", "note"), ("nail_spacing", "note")} <= found(inspect(girder(rows=3, spacing=400)))
    assert ("ply_bolts", "note") in found(inspect(girder() | {"plies": 4}))
    assert {"ply_nailing", "ply_load"} <= set(inspect(girder()).not_checked)
    ticks = [inspect(girder(), whole={"observations": [{"kind": "ply_nailing", "ok": ok}]}) for ok in (True, False)]
    assert [(tick.verdict, "ply_nailing" in tick.not_checked) for tick in ticks] == [("pass", False), ("fail", False)]


def test_6_7_7_2_a_very_long_span_is_nailed_at_228_mm():
    assert one(inspect(splice(plies=2, clear_span=31_000)), "nailing_least").params["spacing"] == 228


def long_web(length, force, **strength):
    design = tee(web=(0, force))
    design["members"][1] |= {"outline": box(-44.5, 89, 44.5, 89 + length)} | (
        {"strength": strength} if strength else {}
    )
    return [
        (f.code, f.params["braces"], f.params.get("force"), "t_brace" in f.params)
        for f in web_bracing(parse_design(design))
    ]


def test_6_7_5_which_webs_need_bracing_and_for_what_force():
    # 0.8 L / 38 reaches 50 at 2,375 mm, and 80 at 3,800 mm.
    assert long_web(2370, -4000) == long_web(3790, 4000) == []
    assert long_web(2400, -4000) == [("web_brace", 1, 50, True)]
    assert long_web(3810, 4000) == [("web_brace_slender", 1, None, False)]
    # Table D.1 gives 10.41 kN at 2,440 mm, with a load sharing of 1.1 that this truss does not claim.
    assert long_web(2400, -9600) == [("web_brace", 1, 120, False)]
    assert long_web(6000, -4000)[0][0] == "web_unbraceable"


def test_6_7_5_a_web_that_would_buckle_needs_a_brace_however_short():
    # C_c = 42.1, F_c K_Zc = 11.5 * 1.3, K_c = 1 / (1 + 14.95 * 42.1³ / (35 * 6500)) = 0.1693, so P_r = 6,849 N.
    assert long_web(2000, -6800, f_c=11.5, E_05=6500) == []
    assert long_web(2000, -6900, f_c=11.5, E_05=6500)[0][:2] == ("web_brace", 1)


def hung(reaction, **detail):
    members = [
        member("T", "top_chord", box(-140, 500, 1000, 589)),
        member("W", "web", [[0, 500], [500, 0], [626, 0], [126, 500]], 135),
    ]
    teeth = {name: {"required_teeth": 5} for name in "TW"}
    design = drawing("web", members, [plate(101.6, 152.4, (80, 500))], teeth)
    design["bearings"] = [{"x": -60, "y": 500, "reactions": {"U": [0, reaction]}}]
    design["joints"][0] |= {"top_chord_bearing": detail} if detail else {}
    return design


def test_6_7_6_and_table_e_1():
    gaps = {"gap_a": 13, "gap_b": 13, "gap_c": 3}
    assert details(hung(11_980, detail=3, **gaps)) == details(hung(16_900)) == []
    assert one(inspect(hung(12_000, detail=3, **gaps)), "hung_reaction").limit == 11_980
    assert details(hung(1000, detail=3, **gaps | {"gap_b": 14})) == ["hung_gap"]
    assert (details(hung(17_000)), "top_chord_bearing" in inspect(hung(1000)).not_checked) == (["hung_reaction"], True)


def test_table_e_2_a_skewed_detail_5_has_a_tie_plate_that_is_not_checked():
    for angle, listed in ((60, True), (90, False)):
        design = hung(1000, detail=5, wall_angle_deg=angle) | {"lumber": "on_flat"}
        design["members"] = [piece | {"thickness": 89} for piece in design["members"]]
        assert ("tie_plate" in sweep(design).not_checked) == listed


def test_table_e_2_interpolates_on_gap_a():
    assert tables.bearing_on_flat(9, 89, 51, skewed=True).reaction == approx((16_600 + 11_780) / 2)
    assert tables.bearing_on_flat(5, 89, 64, skewed=False) == (7120, (64, 3.2, 3.2), (102, 203))
    assert tables.bearing_on_flat(3, 89, 0, skewed=True) is None


def test_6_7_6_1_2_a_long_bearing_block_is_plated_near_its_foot():
    design = hung(1000)
    design["members"].append(member("K", "block", box(-89, -200, 0, 500), 90))
    design["joints"][0]["members"].append({"id": "K"})
    design["joints"][0]["plates"].append(plate(101.6, 101.6, (0, 500)))
    design["bearings"][0] |= {"x": -44.5, "y": -200}
    assert details(design) == ["block_bite", "block_end_unplated"]
    design["joints"][0]["plates"].append(plate(76.2, 127, (0, -50)))
    assert details(design) == []


def attic(width, **changes):
    walls = [member(name, "web", box(x, 184, x + 89, 1400), 90) for name, x in (("L", -89), ("R", width))]
    design = tee(**changes) | {"members": [member("C", "bottom_chord", box(-2000, 0, 7000, 184), depth=184), *walls]}
    design["joints"] = [
        {"id": name, "kind": "web", "plates": [plate(76.2, 152.4, (x, 184), 90)]}
        | {"members": [{"id": one, "required_teeth": 5} for one in ("C", name)]}
        for name, x in (("L", -44.5), ("R", width + 44.5))
    ]
    return details(design)


def test_6_7_8_an_attic_room_is_22_times_its_floors_depth():
    assert attic(4048) == attic(4100, vibration_checked=True) == []
    assert attic(4100) == ["attic_room"]
    assert attic(4000, loading={"building": "part9"}) == ["attic_part_9"]


def test_4_1_sizes_and_grades():
    design = tee()
    design["members"][0]["grade"], design["members"][1]["grade"] = "No.3", "Stud"
    assert details(design) == ["lumber_grade"]
    design["members"][1]["depth"] = 38
    assert details(design) == ["lumber_grade", "lumber_size"]


def test_b_2_2_a_short_cantilever_stays_under_its_scarf():
    # S is 249 mm, so C = 249 - 89 + 12.7 = 172.7 mm.
    assert details(heel(bearings=[{"x": 172 + 44.5}])) == []
    assert one(inspect(heel(bearings=[{"x": 174 + 44.5}])), "cantilever_too_long").limit == approx(172.7)
    assert details(heel(bearings=[{"x": 172 + 44.5}, {"x": 850}])) == ["cantilevers_too_long"]


def reinforced(outline, role="block", plates=()):
    """The top chord's underside passes 40 mm over the bottom chord's square end."""
    design = heel(cut=129)
    design["members"][0]["outline"] = box(0, 0, 2000, 89)
    design["members"].append(member("R", role, outline))
    design["joints"][0]["members"].append({"id": "R"})
    design["joints"][0]["plates"] = [plate(203.2, 152.4, (80, 118)), *plates]
    return design


def test_b_3_3_a_deep_cut_with_its_wedge_takes_full_forces_and_needs_tie_plates():
    wedged = reinforced([[0, 89], [240, 89], [240, 209], [0, 129]])
    assert step(inspect(wedged), "G.4.1.4.3", "B").working.startswith("9000 N")
    assert step(inspect(heel(cut=88.9)), "G.4.1.4.3", "B").working.startswith("17980 N")
    assert details(wedged) == ["tie_plates"] * 2
    wedged["joints"][0]["plates"].append(plate(228.6, 76.2, (205, 150)))
    assert details(wedged) == []


def test_b_2_4_the_plates_of_a_reinforcing_member_pass_on_the_chords_force():
    slider = [[0, 89], [1500, 89], [1500, 178], [147, 178], [0, 129]]
    # One plate needs 1.2 * 9,000 N. Its seam of 101.6 mm holds 2 * 0.6 * 130 * 101.6 = 15,850 N, and its teeth
    # 2 * 0.9 * 0.8 * 2.0 * 101.6 * 25.4 = 7,432 N.
    short = one(inspect(reinforced(slider, plates=[plate(50.8, 101.6, (900, 89))])), "reinforcement_transfer")
    assert (short.value, short.limit) == (approx(10_800), approx(7432, abs=1))
    enough = reinforced(slider, plates=[plate(76.2, 101.6, (900, 89))])
    assert details(enough) == [] and "reinforcement_overlap" in sweep(enough).not_checked


def test_7_5_1_steel_through_the_whole_plate():
    chords = [member("A", "bottom_chord", box(-900, 0, 0, 89)), member("B", "bottom_chord", box(0, 0, 900, 89))]
    webs = [member("L", "web", box(-900, 89, 0, 178)), member("R", "web", box(0, 89, 900, 178))]
    forces = {"A": (-20_000, 0), "B": (20_000, 0), "L": (-20_000, 0), "R": (20_000, 0)}
    result = inspect(drawing("pitch_break", [*chords, *webs], [plate(127, 508, (0, 89))], forces))
    assert step(result, "7.5.1").value == approx(40_000 / (2 * 0.6 * 240 * 127))
    assert found(result) == {("steel_section", "fail")}
    for web in "LR":  # the other side's forces still say what crosses
        lacking = drawing(
            "pitch_break", [*chords, *webs], [plate(127, 508, (0, 89))], forces | {web: {"required_teeth": 9}}
        )
        assert step(inspect(lacking), "7.5.1").value == step(result, "7.5.1").value


def borne(reaction, **changes):
    design = heel(bearings=[{"x": 44.5, "reactions": {"U": [0, reaction]}}], **changes)
    for chord in design["members"]:
        chord["strength"] = {"f_v": 1.5, "f_b": 11.8}
    return design


def test_7_5_7_3_the_plate_takes_the_shear_that_the_lumber_cannot():
    lumber = 0.9 * 1.5 * 2 / 3 * 38 * (6 + 89 / 3 + 89 * hypot(1, 1 / 3))
    assert step(inspect(borne(12_000)), "7.5.7").value == approx((12_000 - lumber) / (2 * 0.6 * 125 * 101.6))
    assert ("heel_shear", "fail") in found(inspect(borne(20_000)))
    assert ("heel_shear", "fail") in found(inspect(borne(12_000), moved(70)))


def test_7_5_7_4_an_extended_rafters_joint_is_a_heel():
    design = heel()
    design["area_method"] = "gross"
    as_a_heel = of(inspect(design), "B").jsi
    design["joints"][0]["kind"] = "web"
    assert of(inspect(design), "B").jsi == approx(as_a_heel)
    design["bearings"] = [{"x": -250, "y": 6 - 250 / 3}]
    assert of(inspect(design), "B").jsi == approx(as_a_heel)


def girder_heel(reaction, length):
    """A 184 mm chord on a bearing that ends at x = 89. The top chord's centreline meets its own at x = 400."""
    drop = 44.5 * hypot(1, 1 / 2)
    start, end = 400 + 2 * (92 - drop), 400 + 2 * (92 + drop)
    top = [[start, 184], [end, 184], [end + 900, 634], [start + 900, 634]]
    strength = {"strength": {"f_v": 1.5, "f_b": 30}}
    members = [
        member("B", "bottom_chord", box(0, 0, 2000, 184), depth=184, **strength),
        member("T", "top_chord", top, 26.56505, **strength),
    ]
    plates = [plate(152.4, 203.2, (600, 184)), plate(101.6, length, (290, 92))]
    design = drawing("heel", members, plates, {"B": (3000, 0), "T": (-3000, -1500)}, girder=True)
    return design | {"bearings": [{"x": 44.5, "reactions": {"U": [0, reaction]}}]}


def test_appendix_f_shear_plates():
    # The projection point is at 89 + 92 mm, so L' = 219 mm; V_rW = 0.9 * 1.5 * 2/3 * 38 * 184 = 6,293 N.
    net = 1.5 * 219 * (12_000 - 6292.8) / 184
    steps = {
        s.check + s.working[:6]: s
        for s in inspect(girder_heel(12_000, 228.6)).joints[0].calculation
        if s.clause == "F.4"
    }
    steel = next(s for s in steps.values() if "steel in shear" in s.working)
    assert steel.value == approx(net / (2 * 0.6 * 130 * 228.6), rel=1e-3)
    # F.4(5): the scarf begins 484.5 mm from the end.
    assert steps["lumber12000 "].value == approx(12_000 * 395.5 / (0.9 * 30 * 38 * 184**2 / 6), rel=1e-3)
    assert {("shear_plate_length", "note"), ("heel_shear", "fail")} <= found(inspect(girder_heel(12_000, 50.8)))
    assert ("shear_plate_grip", "fail") in found(inspect(girder_heel(14_000, 101.6)))
    assert not [f for f in findings(inspect(girder_heel(6000, 50.8))) if f.clause == "F.4"]


def post_over_bearing(load, y=76.2):
    design = tee(web=(0, -load), size=(101.6, 152.4), y=y, bearings=[{"x": 0}])
    design["members"][0]["strength"] = {"f_cp": 5.3}
    return design


def test_6_5_4_3_and_7_5_9_a_load_over_the_bearing():
    # Q_r = 0.8 * 5.3 * 38 * 89 = 14,340 N, and Q'_r is two thirds of it: 9,560 N.
    assert found(inspect(post_over_bearing(9500, y=89))) == found(inspect(post_over_bearing(14_000))) == set()
    assert found(inspect(post_over_bearing(9600, y=89))) == {("bearing_not_flush", "fail")}
    assert ("bearing_not_flush", "fail") in found(inspect(post_over_bearing(14_000), front=moved(dy=9)))
    assert one(inspect(post_over_bearing(15_000)), "crushing").value == approx(15_000 / 14_339.7, rel=1e-4)


def test_appendix_h_lists_what_the_file_lacks():
    def lacks(**changes):
        return {item.check: item.where for item in drawing_lacks(parse_design(fink(**changes)))}

    assert lacks()["spacing"] == ["H.1(2)"]
    assert lacks().keys() - lacks(spacing=610, bearings=[{"x": 44.5}]).keys() == {"spacing", "supports"}
    assert "member_forces" not in lacks()
    assert lacks(standard="AS 1720.5") == {}
