"""What an inspection found stands though it was discarded, whatever it had carried over."""

import pytest

from design_core.model import FACES, Measurement, PressedPlate
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.inspecting.standing import truss_standing
from inspector.inspecting.starting import start_reinspection
from inspector.inspecting.steps import Steps
from inspector.reports.standings import Standings
from tests.inspector.inspecting.test_one_life import BY, FAULTS, Inspector, known_camera  # noqa: F401
from tests.station_ui.samples import approve

pytestmark = pytest.mark.usefixtures("known_camera")


def standing(plant):
    [agreed] = {truss_standing(plant, "S-1").standing, Standings(plant).of("S-1")}
    return agreed


def shot(plant, **changes):
    inspector = Inspector(plant)
    inspector.design_hash = approve(plant, "J1", **changes)
    for face in FACES:
        inspector.shoot(face)
    return inspector


def by_hand(inspector, **fields):
    """With no new photo."""
    line = Measurement(**{"joint": "J1", "face": "front"} | fields)
    Steps(inspector.plant, inspector.going, BY).add_correction(line)


def reopened(inspector):
    inspector.draft = start_reinspection(inspector.plant, "S-1", BY, keep_passed=True).id


@pytest.mark.parametrize(("accepted", "joint"), [("count", "J1"), ("length", "")])
def test_an_acceptance_does_not_cover_a_worse_reading_taken_after_it(plant, accepted, joint):
    inspector = shot(plant)
    inspector.enter(FAULTS[accepted])
    accept = NewDisposition(joint=joint, decision="accept", reason="Checked")
    sign_disposition(plant, inspector.finish().id, accept, "Engineer 1")
    assert inspector.going and standing(plant) == "released_by_engineer"
    if joint:
        by_hand(inspector, **FAULTS["gap"])
    else:
        inspector.enter({"dimensions": {"length": 7900}})
    assert standing(plant) == "on_hold"
    inspector.discard()
    assert standing(plant) == "on_hold"


@pytest.mark.parametrize("fault", ["length", "embedment"])
def test_a_reading_that_only_the_engineer_could_judge_outlasts_a_discard(plant, fault):
    inspector = shot(plant, standard="AS 1720.5")
    assert inspector.finish().verdict == "pass"
    reopened(inspector)
    inspector.enter(FAULTS[fault]) if fault == "length" else by_hand(inspector, **FAULTS[fault])
    inspector.discard()
    assert standing(plant) == "on_hold"
    for face in FACES:
        inspector.enter({"replated": []}, face)
    assert inspector.finish().verdict == "hold"


def test_an_edge_plate_found_missing_is_not_carried_over_as_present(plant):
    edge = {"id": "E1", "type": "G20", "centre": [900, 44], "width": 38, "length": 100, "angle_deg": 0}
    inspector = shot(plant, edge_plates=[edge])
    for face in FACES:
        by_hand(inspector, joint="E1", face=face, status="measured", plates=[PressedPlate(present=True)])
    assert inspector.finish().verdict == "pass"
    by_hand(inspector, joint="E1", status="measured", plates=[PressedPlate(present=False)])
    inspector.discard()
    for face in FACES:
        inspector.shoot(face)
    assert inspector.finish().verdict == "fail"


def test_a_mark_in_another_case_has_the_same_past(plant):
    inspector = shot(plant)
    inspector.enter(FAULTS["length"])
    inspector.discard()
    assert shot(plant, mark="t01").finish().verdict == "fail"


def test_a_feeler_reading_that_comes_after_the_end_still_counts(plant):
    inspector = shot(plant)
    finished, late = inspector.going, Measurement(joint="J1", face="front", **FAULTS["gap"])
    inspector.finish()
    inspector.draft = Steps(plant, finished, BY).add_late_reading(late).id
    assert (standing(plant), inspector.finish().verdict) == ("on_hold", "fail")
