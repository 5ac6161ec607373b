"""TPIC 2019, Clauses 7.3 to 7.5.2 and 7.5.7, and B.3.2, each worked on paper."""

from math import atan2, cos, degrees, hypot, radians, sin

import pytest
from pytest import approx

from tests.validation.drawings import (
    TOOTH,
    counted,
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
    tee,
)


def test_7_3_3_2_along_grain_and_slots():
    result = inspect(splice(6000))
    assert of(result, "A").effective_teeth == {"front": 36, "back": 36}
    assert of(result, "A").jsi == approx(6000 / (72 * TOOTH * 0.9 * 2.0))
    assert of(result, "A").required_teeth == approx(6000 / (2 * TOOTH * 0.9 * 2.0))


def test_7_3_2_modification_factors_multiply():
    design = splice(3000, factors={"K_SF": 0.67, "K_T": 0.9, "K_F": 0.75})
    design["load_cases"]["U"]["K_D"] = 1.15
    assert of(inspect(design), "A").jsi == approx(3000 / (72 * TOOTH * 0.9 * 2.0 * 1.15 * 0.67 * 0.9 * 0.75))


def test_the_worst_case_is_the_largest_over_its_own_duration():
    design = splice(6000)
    design["load_cases"]["dead"] = {"limit_state": "ultimate", "K_D": 0.65}
    design["joints"][0]["members"][0]["forces"]["dead"] = [-4500, 0]
    result = inspect(design)
    assert of(result, "A").jsi == approx(4500 / (72 * TOOTH * 0.9 * 2.0 * 0.65))
    assert step(result, "G.4.1.4.3", "A").case == "dead"


def test_7_3_3_3_hankinson_to_the_grain_and_linear_to_the_slots():
    # At 30 degrees sin² is 1/4 and cos² 3/4, and the load is a third of the way from one plate axis to the other.
    along = 2.0 * 1.2 / (2.0 / 4 + 1.2 * 3 / 4)
    across = 1.6 * 1.4 / (1.6 / 4 + 1.4 * 3 / 4)
    n_u = along + (across - along) / 3
    result = inspect(splice(4000 * cos(radians(30)), shear=2000))
    assert of(result, "A").jsi == approx(4000 / (72 * TOOTH * 0.9 * n_u))


def test_each_face_resists_at_its_own_angle_and_the_worse_sets_the_required_teeth():
    turned = 2.0 + (1.6 - 2.0) * 9 / 90
    result = inspect(splice(6000), front=counted(A=30) | moved(turn=9), back=counted(A=34))
    assert of(result, "A").jsi == approx(6000 / (TOOTH * 0.9 * (30 * turned + 34 * 2.0)))
    assert of(result, "A").required_teeth == approx(6000 / (2 * TOOTH * 0.9 * turned))


def test_7_1_6_gross_area_keeps_every_tooth_at_80_percent():
    result = inspect(splice(6000, area_method="gross"))
    assert of(result, "A").effective_teeth["front"] == 12 * 4
    assert of(result, "A").jsi == approx(6000 / (96 * TOOTH * 0.9 * 2.0 * 0.8))


def test_7_4_slip_takes_only_k_sf():
    design = splice(1000, factors={"K_SF": 0.8, "K_F": 0.75})
    design["joints"][0]["members"][0]["forces"]["S"] = [-8500, 0]
    result = inspect(design)
    assert of(result, "A").slip_index == approx(8500 / (72 * TOOTH * 1.8 * 0.8))
    assert found(result) == {("slip", "fail")}


def test_7_5_2_half_of_the_push_and_all_of_the_slide():
    force, to_grain = hypot(1000, 4000 / 2), atan2(1000, 4000 / 2)
    along = 2.0 * 1.2 / (2.0 * sin(to_grain) ** 2 + 1.2 * cos(to_grain) ** 2)
    across = 1.6 * 1.4 / (1.6 * sin(to_grain) ** 2 + 1.4 * cos(to_grain) ** 2)
    n_u = along + (across - along) * degrees(to_grain) / 90
    assert of(inspect(tee((1000, -4000))), "W").jsi == approx(force / (72 * TOOTH * 0.9 * n_u))


def test_7_5_1_a_pull_is_not_reduced():
    result = inspect(tee((0, 2400)))
    assert of(result, "W").jsi == approx(2400 / (72 * TOOTH * 0.9 * 2.0))
    assert of(result, "C").jsi == approx(2400 / (72 * TOOTH * 0.9 * 1.2))


def test_7_5_8_3_a_compression_splice_takes_65_percent():
    assert of(inspect(splice(-10_000)), "A").jsi == approx(6500 / (72 * TOOTH * 0.9 * 2.0))


def test_a_web_that_bears_on_two_chords_takes_the_worse():
    # The post's point meets one chord at 45 degrees and the other square on. Bearing on the sloping one leaves more.
    members = [
        member("L", "top_chord", [[-200, -200], [0, 0], [0, 126], [-200, -74]], 45),
        member("R", "top_chord", [[0, 0], [500, 0], [500, 89], [0, 89]]),
        member("W", "web", [[-44.5, -900], [44.5, -900], [44.5, 0], [0, 0], [-44.5, -44.5]], 90),
    ]
    forces = {"L": (0, 0), "R": (0, 0), "W": (0, 4000)}
    result = inspect(drawing("pitch_break", members, [plate(101.6, 203.2, (0, 0), 90)], forces))
    square = 4000 * cos(radians(45))
    assert step(result, "G.4.1.4.3", "W").working.startswith(f"{hypot(square / 2, square):.0f} N")


@pytest.mark.parametrize(("rise", "j_h"), [(1 / 8, 0.85), (1 / 3, 0.85 - 0.05 * (4 - 2)), (2 / 3, 0.65)])
def test_7_5_7_heel_moment_factor(rise, j_h):
    result = inspect(heel(5000, rise=rise), counted(B=40))
    assert of(result, "B").jsi == approx(5000 / (80 * TOOTH * 0.9 * 2.0 * j_h))


@pytest.mark.parametrize(("cut", "times"), [(6, 1), (44.5, 1), (66.75, 1.5), (80.1, 1.8)])
def test_b_3_2_heel_cut(cut, times):
    result = inspect(heel(2000, cut=cut), counted(B=20))
    assert of(result, "B").jsi == approx(times * 2000 / (40 * TOOTH * 0.9 * 2.0 * 0.75))


def test_several_plates_add_up_each_at_its_own_angle():
    # The second plate stands upright: 4 rows a side, of which 2 clear the end distance, of 6 teeth each.
    design = splice(6000)
    for one in design["members"]:
        one["depth"], one["outline"] = 184, [[x, y and 184] for x, y in one["outline"]]
    design["joints"][0]["plates"].append(plate(50.8, 76.2, (0, 135), 90))
    result = inspect(design)
    assert of(result, "A").effective_teeth["front"] == 36 + 12
    assert of(result, "A").jsi == approx(6000 / (2 * TOOTH * 0.9 * (36 * 2.0 + 12 * 1.6)))
    assert of(result, "A").metal_jsi == approx(6000 / (2 * 0.6 * (76.2 * 240 + 76.2 * 200)))


def test_7_3_2_2_lumber_wet_when_pressed():
    dry = of(inspect(splice(6000), whole={"moisture_percent": 19}), "A").jsi
    wet = inspect(splice(6000), whole={"moisture_percent": 19.5})
    assert (dry, of(wet, "A").jsi) == approx((6000 / (72 * TOOTH * 1.8), 6000 / (72 * TOOTH * 1.8 * 0.80)))
    assert of(inspect(splice(teeth=24), whole={"moisture_percent": 25}), "A").required_teeth == approx(24 / 0.8)


@pytest.mark.parametrize(("jsi", "verdict"), [(0.888, "pass"), (0.89, "hold"), (1.01, "fail")])
def test_6_7_7_1_a_long_span_keeps_more_in_reserve(jsi, verdict):
    assert inspect(splice(jsi * 72 * TOOTH * 1.8, clear_span=24_401)).verdict == verdict
    assert inspect(splice(0.95 * 72 * TOOTH * 1.8, clear_span=24_400)).verdict == "pass"


def test_6_7_7_1_a_long_span_must_be_dry():
    assert ("wet_long_span", "fail") in found(inspect(splice(1000, clear_span=25_000), whole={"moisture_percent": 20}))
