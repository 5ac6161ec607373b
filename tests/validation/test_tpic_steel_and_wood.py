"""TPIC 2019: steel (7.3.3.4-5, 7.5.3-4), splices (7.5.8), bite (7.1.7, 7.5.6) and net section (7.5.5), on paper."""

from math import cos, exp, hypot, radians, sin

import pytest
from pytest import approx

from tests.validation.drawings import (
    TOOTH,
    box,
    drawing,
    found,
    heel,
    inspect,
    member,
    moved,
    of,
    plate,
    splice,
    step,
    sweep,
    tee,
)


def with_strength(design, **strength):
    for one in design["members"]:
        one["strength"] = strength
    return design


def test_7_3_3_4_tension():
    result = inspect(splice(6000, factors={"K_F": 0.75}))
    assert of(result, "A").metal_jsi == approx(6000 / (2 * 0.6 * 0.75 * 240 * 76.2))


def test_7_3_3_5_shear():
    assert of(inspect(splice(0, shear=2000)), "A").metal_jsi == approx(2000 / (2 * 0.6 * 125 * 76.2))


def test_7_5_2_steel_takes_no_compression_but_all_of_the_shear():
    assert of(inspect(tee((1500, -9000))), "W").metal_jsi == approx(1500 / (2 * 0.6 * 125 * 76.2))


def test_shear_takes_the_lesser_of_an_angle_and_its_supplement():
    # The scarf rises at 18.43 degrees across the whole length of the plate. 161.57 gives less than 18.43 does.
    value = 120 + (130 - 120) * (161.565 - 150) / 30
    length = 152.4 * hypot(1, 1 / 3)
    assert of(inspect(heel(9000)), "T").metal_jsi == approx(hypot(9000, 3000) / (2 * 0.6 * value * length), rel=1e-5)


def test_7_5_4_shear_and_tension_on_two_lines():
    # Web W pulls at 60 degrees from a corner: 38.1 mm of steel along the chord, 50.8 mm along post P.
    members = [
        member("C", "bottom_chord", box(-1000, 0, 1000, 89)),
        member("P", "web", box(-89, 89, 0, 1000), 90),
        member("W", "web", [[0, 89], [51.4, 89], [551.4, 955], [448.6, 955], [0, 178]], 60),
    ]
    forces = {"C": (0, 0), "P": (0, 0), "W": (3000 * cos(radians(60)), 3000 * sin(radians(60)))}
    result = inspect(drawing("web", members, [plate(101.6, 76.2, (0, 89))], forces))
    horizontal, vertical = 130 + 60 / 90 * (200 - 130), 240 + 60 / 90 * (125 - 240)
    assert of(result, "W").metal_jsi == approx(3000 / (2 * 0.6 * (horizontal * 38.1 + vertical * 50.8)))


def test_g_4_2_3_only_the_metal_that_crosses_counts():
    # Slid 20 mm sideways, the front plate crosses the 89 mm web from -18.1 to 44.5.
    result = inspect(tee((0, 2400)), front=moved(dx=20))
    assert of(result, "W").metal_jsi == approx(2400 / (0.6 * 240 * (62.6 + 76.2)))


@pytest.mark.parametrize(
    ("y", "width", "effective"), [(50.8, 101.6, 101.6), (63.5, 127, 89 + 13), (44.5, 127, 89 + 13)]
)
def test_7_5_8_2_unblocked_extension(y, width, effective):
    result = inspect(splice(6000, size=(width, 101.6), y=y))
    assert of(result, "A").metal_jsi == approx(6000 / (2 * 0.6 * 240 * effective))


def test_7_5_8_2_blocked_width():
    design = splice(6000, size=(152.4, 101.6), y=76.2)
    design["members"].append(member("K", "block", box(-200, 89, 200, 178)))
    design["joints"][0]["members"].append({"id": "K"})
    k = 0.97 * exp(-0.001 * (3.937 + 0.0186 * (88.9 - 89)) * (152.4 - 89))
    result = inspect(design)
    assert of(result, "A").metal_jsi == approx(6000 / (2 * 0.6 * 240 * 152.4 * k))
    assert result.verdict == "pass"


def test_7_5_8_1_a_splice_plate_is_65_percent_of_the_chord():
    narrow = splice(1000, size=(57.8, 101.6))
    assert ("splice_width", "fail") in found(sweep(narrow))
    assert found(inspect(narrow)) == {("splice_width", "note")}
    assert inspect(splice(1000, size=(0.65 * 89, 101.6))).verdict == "pass"


@pytest.mark.parametrize(("y", "moment", "z"), [(44.5, 2e5, 6.4), (40.5, 2e5, 10.4), (40.5, -2e5, 2.4)])
def test_7_5_8_4_1_1_moment_on_edge(y, moment, z):
    design = with_strength(splice(5000, size=(76.2, 203.2), y=y), f_c=11.5)
    design["joints"][0]["moments"] = {"U": moment}
    t_p, r, w, b, d, c = 240, 275 / 380, 76.2, 38, 89, 1.4 * 11.5
    axis = (t_p * (r * (1.8 * z + w) + (w + z)) - 1.67 * 5000) / (b * c + t_p * (1.8 * r + 1))
    t_1, t_2 = 2 * t_p * r * (w - axis + z), t_p * (1 - r) * (w - axis + z)
    c_s, c_w = 0.8 * t_p * r * (axis - z), axis * b * c
    steel = t_1 * (w + axis + z - d) + t_2 * (4 * w + 2 * axis + 4 * z - 3 * d) / 3 + c_s * (d - z - axis)
    assert step(inspect(design), "7.5.8.4.1.1", "A").value == approx(2e5 / (0.24 * (steel + c_w * (d - axis))))


def test_7_5_8_4_2_grip_under_moment():
    design = splice(5000, size=(76.2, 203.2))
    design["joints"][0]["moments"] = {"U": 2e5}
    area = 12 * 7 * TOOTH
    bending = 4 * 2e5 / (area * hypot(area / 76.2, 76.2))
    alone, combined = bending / (2 * 0.9 * 1.2), (bending + 5000 / area) / (2 * 0.9 * 2.0)
    result = inspect(design)
    assert step(result, "7.5.8.4.2", "A").value == approx(max(alone, combined))
    assert "moment" in result.not_checked  # the steel's part needs f_c


def test_7_5_8_4_1_3_moment_on_flat():
    members = [
        member(name, "bottom_chord", box(x, 0, x + 1000, 38), depth=38, thickness=89, strength={"f_c": 11.5})
        for name, x in (("A", -1000), ("B", 0))
    ]
    design = drawing(
        "splice", members, [plate(38, 203.2, (0, 19))], {"A": (-2000, 0), "B": (2000, 0)}, lumber="on_flat"
    )
    design["joints"][0]["moments"] = {"U": 5e4}
    t_rp = min(2 * 0.9 * 2.0 * (4 * 7 * TOOTH), 2 * 0.6 * 240 * 38)
    arm = 38 - (t_rp - 2000) / (4 * 89 * 11.5)
    assert step(inspect(design), "7.5.8.4.1.3", "A").value == approx(5e4 / ((t_rp - 2000) * arm / 2))


@pytest.mark.parametrize(
    ("species", "pull", "bite"),
    [("S-P-F", 4500, 2.0 / 0.041), ("D.Fir-L", 4500, 2.0 / 0.055), ("S-P-F", 6000, 0.75 * 89)],
)
def test_7_5_6_bite_against_splitting(species, pull, bite):
    design = tee((0, pull))
    design["members"][0]["species"] = species
    one = step(inspect(design), "7.5.6")
    assert (one.value, one.limit) == approx((50.8, bite))


def test_7_5_6_fails_as_built_and_asks_nothing_of_a_push():
    assert ("splitting_bite", "fail") in found(inspect(tee((0, 4500)), front=moved(dy=3)))
    assert inspect(tee((0, -6000))).verdict == "pass"


def test_7_5_5_net_section_in_tension():
    result = inspect(with_strength(splice(6000, factors={"K_H": 1.1}), f_t=5.5, K_Zt=1.5))
    assert step(result, "7.5.5", "A").value == approx(6000 / (0.9 * 5.5 * 1.1 * 1.5 * 38 * 76.2))
    assert "net_section" in inspect(splice(6000)).not_checked


def test_7_5_5_net_section_in_compression_only_where_nothing_bears():
    lapped = with_strength(heel(9000), f_t=5.5, f_c=11.5)
    # The top chord slides along the scarf. The plate covers it from there to its upper left corner.
    depth = (50.8 + 50 - (100 - 76.2) / 3) / hypot(1, 1 / 3)
    assert step(inspect(lapped), "7.5.5", "T").value == approx(hypot(9000, 3000) / (0.8 * 11.5 * 38 * min(depth, 89)))
    assert step(inspect(with_strength(splice(-9000), f_t=5.5, f_c=11.5)), "7.5.5", "A").value == 0


@pytest.mark.parametrize(("length", "bite"), [(12_500, 38), (12_501, 45), (18_301, 51), (24_401, 57)])
def test_7_1_7_minimum_bite_by_truss_length(length, bite):
    one = step(inspect(splice(100, dimensions={"length": length})), "7.1.7")
    assert (one.value, one.limit) == approx((50.8, bite))


def test_7_1_7_fails_a_drawing_and_is_a_note_as_built():
    design = splice(100, size=(76.2, 76.2), dimensions={"length": 13_000})  # bites 38.1 mm of 45
    assert found(sweep(design)) == {("minimum_bite", "fail")}
    assert found(inspect(design)) == {("minimum_bite", "note")}


def test_7_1_7_1_a_single_web_may_take_a_25_mm_plate():
    assert step(sweep(tee((0, 100), size=(25.4, 76.2))), "7.1.7", "W").met
    assert not step(sweep(tee((0, 100), size=(25.4, 76.2), dimensions={"length": 13_000})), "7.1.7", "W").met


def test_7_1_3_a_member_is_twice_the_tooth():
    design = splice(100)
    design["members"][0]["thickness"] = 18.9
    assert found(sweep(design)) == {("thin_member", "fail"), ("lumber_size", "fail")}


@pytest.mark.parametrize(("each", "fails"), [(11_000, False), (13_000, True)])
def test_7_5_1_webs_on_a_splice_share_the_steel_along_the_chord(each, fails):
    design = splice(size=(203.2, 152.4), y=100)
    design["members"] += [member("V", "web", box(-89, 89, 0, 900), 90), member("W", "web", box(0, 89, 89, 900), 90)]
    forces = {"V": [each, 0], "W": [each, 0], "A": [-each, 0], "B": [-each, 0]}
    design["joints"][0]["members"] = [{"id": name, "forces": {"U": force}} for name, force in forces.items()]
    result = inspect(design)
    assert step(result, "7.5.1", "V").value == approx(2 * each / (2 * 0.6 * 130 * 152.4))
    assert (step(result, "7.5.4", "V").met, ("steel_section", "fail") in found(result)) == (True, fails)


def test_a_moment_that_is_not_at_a_splice_is_not_taken_as_checked():
    design = tee()
    design["joints"][0]["moments"] = {"U": 500_000}
    assert (inspect(design).verdict, "moment" in inspect(design).not_checked) == ("pass", True)
    assert [inspect(one, moved(8)).verdict for one in (tee(), design)] == ["pass", "hold"]
