"""The workings of the sealed bound and of the rules on a drawing are all said in French."""

from tests.design_core.test_sealed import sealed
from tests.station_ui.messages.test_real_messages import assert_all_in_french, workings
from tests.validation.drawings import counted, heel, inspect, splice
from tests.validation.test_tpic_drawing import borne, girder_heel, hung, post_over_bearing


def test_a_seals_bound():
    seals = {"quality_factor": 0.8}, {"rules": "TPIC 2019"}, {"placement_tolerance": 9.5}
    wet = {"moisture_percent": 25}
    results = [inspect(sealed(splice(), **seal), counted(A=9), whole=whole) for seal in seals for whole in (None, wet)]
    assert_all_in_french(workings(*results), "area as drawn", "in the sweep", "signed tolerance", "× 1.25")


def test_heels_and_bearings():
    designs = (
        borne(12_000),
        girder_heel(12_000, 50.8),
        post_over_bearing(14_000),
        hung(17_000),
        heel(bearings=[{"x": 300}]),
    )
    assert_all_in_french(workings(*map(inspect, designs)), "steel in shear", "V_fNet", "Q'_r", "K_D", "L_b")
