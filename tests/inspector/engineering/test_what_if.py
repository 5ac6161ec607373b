import pytest
from shapely import Point, Polygon

from design_core.model import InputError, Measurement
from inspector.engineering.what_if import WhatIf, what_if
from inspector.records.models import Correction
from tests.office_log import NOON, checked, log_truss
from tests.sample_lines import sample_revision


@pytest.fixture
def record(plant):
    return log_truss(plant, "A", "fail")


def trial(plant, record, replated=(), **front):
    return what_if(plant, record.id, WhatIf(joint="J1", plates=[{"face": "front", **front}], replated=replated))


def teeth(outcome, face="front"):
    return {member.id: member.effective_teeth[face] for member in outcome.result.members}


def flattened(outcome):
    return [n for n, slot in enumerate(outcome.faces["front"].plates[0].slots) if slot.flattened]


def test_with_no_change_it_is_the_logged_result(plant, record):
    for joint in record.result.joints[:3]:
        assert what_if(plant, record.id, WhatIf(joint=joint.id)).result == joint.model_copy(update={"remedy": None})


def test_moving_a_plate_moves_its_teeth_and_leaves_the_other_face(plant, record):
    built, raised = trial(plant, record), trial(plant, record, dy=14)
    assert teeth(raised)["TC1"] > teeth(built)["TC1"]
    assert teeth(raised)["BC1"] < teeth(built)["BC1"]
    assert (teeth(raised, "back"), flattened(raised)) == (teeth(built, "back"), flattened(built))
    assert plant.head().id == record.id


def test_striking_costs_two_teeth_a_slot_and_restoring_passes(plant, record):
    built = trial(plant, record)
    struck = trial(plant, record, struck=[43, 44])
    assert not {43, 44} & set(flattened(built))
    assert sum(teeth(built).values()) - sum(teeth(struck).values()) == 4
    assert trial(plant, record, struck=flattened(built)).result.verdict == "pass"


def test_a_larger_plate_keeps_the_damage_and_has_a_larger_landing_region(plant, record):
    built, larger = trial(plant, record), trial(plant, record, width=127, length=203.2)
    assert len(flattened(larger)) == len(flattened(built))
    assert larger.result.jsi < built.result.jsi
    regions = {face: Polygon(found[0]) for face, found in larger.landing_regions.items()}
    assert regions["front"].area > regions["back"].area
    assert regions["back"].contains(Point(sample_revision().design.joint("J1").plates[0].centre))


def test_replating_as_the_remedy_says_gives_the_remedys_jsi(plant, record):
    remedy, drawn = record.result.joints[0].remedy, sample_revision().design.joint("J1").plates[0]
    [plate] = remedy.plates
    pose = {"dx": plate.centre[0] - drawn.centre[0], "dy": plate.centre[1] - drawn.centre[1], "rotation_deg": 0}
    plates = [{"face": face, "width": plate.width, "length": plate.length, **pose} for face in remedy.faces]
    outcome = what_if(plant, record.id, WhatIf(joint="J1", plates=plates, replated=remedy.faces))
    assert (outcome.result.verdict, outcome.result.jsi) == ("pass", pytest.approx(remedy.jsi))
    assert trial(plant, record, replated=["front"]).result.verdict == "fail"


def test_a_chosen_plate_stays_inside_the_truss(plant, record):
    result = trial(plant, record, replated=["front"], width=203.2, length=254, dx=0, dy=0).result
    assert (result.verdict, result.findings[0].clause) == ("fail", "G.4.2.1.3")


def test_a_count_by_eye_is_not_forgotten(plant):
    count = Correction(line=Measurement(joint="J1", face="front", counted_teeth={"BC1": 30}), by="I", at=NOON)
    faces = [
        face.model_copy(update={"corrections": [count]}) if (face.joint, face.face) == ("J1", "front") else face
        for face in checked("pass")[0]
    ]
    assert teeth(trial(plant, log_truss(plant, "A", faces=faces), dx=0.5))["BC1"] == pytest.approx(30, abs=4)


@pytest.mark.parametrize("change", [{"plate": 1}, {"struck": [999]}, {"width": 1500, "length": 1500}])
def test_what_is_not_there_is_refused(plant, record, change):
    with pytest.raises(InputError):
        trial(plant, record, **change)
