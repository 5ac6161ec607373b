"""Technical Report 44 of the Cyclone Testing Station: Tables 7 and 8, worked out again from its appendix."""

import pytest

from design_core.holddowns import capacity_from_tests, check_hold_downs
from design_core.holddowns.capacity import characteristic_capacity, characteristic_value
from design_core.model import InputError, parse_design

# Timber, detail, ULS and PSD in kN, and the appendix's failure loads. Hardwood T2-N-12 is printed as 19 and 9.
COLUMNS = [
    ("J1", "T1-Y-16 MS", 33, 15, "39.6 37.8 42.6 39.6 36.3 40.0 35.5 29.8 43.0 34.1"),
    ("J1", "T1-N-16 MS", 36, 16, "32.3 39.2 36.7 38.8 43.0 38.6 47.8 37.4 37.3 40.3"),
    ("J1", "T2-Y-12 MS", 31, 14, "37.2 30.2 32.3 37.8 33.3 30.1 29.0 32.6 34.0 32.6 36.5 45.0"),
    ("J1", "T2-N-12 MS", 18, 8, "42.2 41.8 39.0 43.4 35.2 39.5 23.7 23.1 37.3 24.0 30.3 22.0"),
    ("J1", "T3-Y-16 MS", 47, 21, "51.0 43.1 41.0 47.0 50.8 45.0 41.7 47.5 48.7 52.9"),
    ("J1", "T4-Y-16 HS", 82, 37, "65.8 70.7 74.0 73.6 73.6 72.0 74.0 77.0 80.0 74.0"),
    ("J1", "T5-Y-16 HS", 101, 46, "110.2 114.5 116.6 128.6 92.0 122.8 100.0 131.6 119.2 109.0"),
    ("JD4", "T1-Y-12 MS", 18, 8, "26.5 25.4 20.0 20.0 21.2 18.8 21.8 18.7 17.8 20.7"),
    ("JD4", "T1-N-12 MS", 27, 12, "30.0 27.2 24.3 23.6 25.3 24.8 27.8 25.8 27.3 23.0"),
    ("JD4", "T2-Y-12 MS", 23, 10, "21.9 22.0 23.6 28.3 21.8 23.2 22.5 26.4 27.9 20.9"),
    ("JD4", "T2-N-12 MS", 26, 12, "25.0 25.2 31.0 28.2 23.4 30.1 32.7 29.0 29.4 31.3"),
    ("JD4", "T3-Y-12 HS", 31, 14, "34.2 40.0 31.7 34.4 31.8 47.7 34.2 31.3 37.2"),
    ("JD4", "T4-Y-16 HS", 60, 27, "52.5 52.3 49.2 55.8 51.6 54.0 56.2 59.0 60.0 56.0"),
    ("JD4", "T5-Y-16 HS", 73, 33, "85.0 82.2 83.6 102.0 66.4 81.4 93.0 85.4 82.4 83.0"),
]


def held_down(design, plies=1, bearing=None, **detail):
    data = design.model_dump() | {"plies": plies, "bearings": [{"x": 44} | bearing] if bearing else []}
    data["joints"][0]["hold_down"] = {"type": 2, "timber_group": "JD4", "bolt": "M12", "through_plate": True} | detail
    (check,) = check_hold_downs(parse_design(data))
    return check


@pytest.mark.parametrize(("group", "label", "uls", "psd", "loads"), COLUMNS)
def test_the_fourteen_columns(design, group, label, uls, psd, loads):
    found = capacity_from_tests([float(load) * 1000 for load in loads.split()])
    assert (round(found.uls / 1000), round(found.psd / 1000)) == (uls, psd)
    kind = int(label[1])
    plies = 3 if (group, kind) == ("JD4", 5) else 2 if kind >= 4 else 1
    check = held_down(design, plies, type=kind, timber_group=group, bolt=f"M{label[5:]}", through_plate="Y" in label)
    assert (check.label, check.capacity, check.permissible) == (label, pytest.approx(700 * uls), 1000 * psd)


def test_table_5s_least_result_gives_the_printed_figures_for_the_rogue_column():
    r_k = characteristic_value(12, 0.249, 23.1)
    assert r_k == pytest.approx((12 / 27) ** 0.249 * 23.1)
    assert round(1.14 * characteristic_capacity(0.249, r_k)) == 19


def test_equations_1_to_5():
    found = capacity_from_tests([18_000, 20_000, 22_000])  # a standard deviation of 2000, so V = 0.1
    r_k = (3 / 27) ** 0.1 * 18_000
    assert (found.R_k, found.uls, found.psd) == pytest.approx((r_k, 1.14 * 0.755 * r_k / 0.7, 0.755 * r_k / 1.35))


@pytest.mark.parametrize("loads", [[], [20_000, 21_000], [1, 1, 0], [1, 1, float("nan")], [1, 1, 900]])
def test_tests_that_give_no_capacity(loads):
    with pytest.raises(InputError):
        capacity_from_tests(loads)


@pytest.mark.parametrize(("uplift", "status"), [(16_100, "within"), (16_101, "over")])
def test_equation_3_sets_the_uplift_against_phi_q(design, uplift, status):
    check = held_down(design, bearing={"uplift": uplift})  # 0.7 x 23 kN
    assert (check.status, "indicative" in check.message) == (status, True)


def test_where_the_uplift_comes_from(design):
    assert held_down(design).uplift == 870  # the sample heel's member forces in its uplift case
    assert held_down(design, bearing={"reactions": {"uplift": (0, -5000), "service": (0, -9000)}}).uplift == 5000
    assert held_down(design, bearing={"reactions": {"gravity": (0, 5000)}}).status == "no_uplift"


@pytest.mark.parametrize(
    "detail",
    [
        {"timber_group": "JD5"},
        {"bolt": "M16"},
        {"high_strength": True},
        {"overstrap": True},
        {"plies": 2},
        {"type": 3, "bolt": "M12 HS", "through_plate": False},
        {"type": 5, "bolt": "M16 HS"},
    ],
)
def test_an_untested_combination_has_no_capacity(design, detail):
    check = held_down(design, **detail)
    assert (check.status, check.capacity) == ("untested", None)


def test_a_plants_own_tests_cover_any_detail(design):
    check = held_down(design, timber_group="S-P-F", test_loads=[18_000, 20_000, 22_000])
    assert (check.status, check.capacity) == ("within", pytest.approx(1.14 * 0.755 * (3 / 27) ** 0.1 * 18_000))
