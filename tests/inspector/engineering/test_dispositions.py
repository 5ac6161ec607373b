import pytest

from design_core.model import Finding, InputError, Reading
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.engineering.queue import closed_repairs, queue, state_of
from tests.office_log import checked, log_truss
from tests.sample_lines import sample_revision


def sign(plant, record, joint, decision, reason="Checked", repair="Recut"):
    new = NewDisposition(joint=joint, decision=decision, reason=reason, repair=repair)
    return sign_disposition(plant, record.id, new, "Engineer 1")


def waiting(plant, waits_for="engineer"):
    return [(row.serial, row.joint) for row in queue(plant, waits_for).joints]


def test_a_disposition_is_a_new_record_and_the_verdict_stays(any_plant):
    record = log_truss(any_plant, "A", "fail")
    before = any_plant.record(record.id)
    assert waiting(any_plant) == [("A", "J1"), ("A", "J3")]

    first = sign(any_plant, record, "J1", "accept")
    assert (first.id, first.record_hash, first.measured_verdict) == (record.id + 1, record.hash, "fail")
    assert (state_of(any_plant, record.id), waiting(any_plant)) == ("open", [("A", "J3")])
    sign(any_plant, record, "J3", "accept")
    assert (state_of(any_plant, record.id), waiting(any_plant)) == ("accepted", [])

    sign(any_plant, record, "J3", "repair")
    assert (state_of(any_plant, record.id), waiting(any_plant, "repair")) == ("repair", [("A", "J3")])
    assert [each.decision for each in any_plant.dispositions("A")] == ["accept", "accept", "repair"]
    assert any_plant.record(record.id) == before
    assert any_plant.verify().ok


def test_a_double_tap_signs_once(plant):
    record = log_truss(plant, "A", "fail")
    assert sign(plant, record, "J1", "scrap") == sign(plant, record, "J1", "scrap")
    assert plant.head().id == 2


def test_scrapping_closes_the_whole_truss_for_good(plant):
    record = log_truss(plant, "A", "fail")
    sign(plant, record, "J1", "scrap")
    assert (state_of(plant, record.id), waiting(plant)) == ("scrapped", [])
    with pytest.raises(InputError, match="scrapped"):
        sign(plant, record, "J1", "accept")


def test_an_acceptance_follows_a_joint_only_while_it_is_unchanged(plant):
    record = log_truss(plant, "A", "fail")
    sign(plant, record, "J1", "accept")
    sign(plant, record, "J3", "repair")
    stored = plant.inspection(record.id)
    mended = [*stored.carried_faces(["J1"]), *(face for face in checked("peak_mended")[0] if face.joint != "J1")]
    again = log_truss(plant, "A", "peak_mended", faces=mended)
    assert (again.verdict, state_of(plant, again.id), state_of(plant, record.id)) == ("fail", "accepted", "superseded")
    with pytest.raises(InputError, match="inspected again"):
        sign(plant, record, "J3", "accept")

    moved = mended[0].camera.model_copy(update={"embedment": {"TC1": 0.3}})
    log_truss(plant, "A", "peak_mended", faces=[mended[0].model_copy(update={"camera": moved}), *mended[1:]])
    log_truss(plant, "B", "peak_mended", faces=mended)
    assert waiting(plant) == [("B", "J1"), ("A", "J1")]


def test_a_repair_that_fails_again_comes_back_to_the_engineer(plant):
    sign(plant, log_truss(plant, "A", "peak_mended"), "J1", "repair")
    log_truss(plant, "A", "peak_mended")
    assert (waiting(plant), waiting(plant, "repair")) == ([("A", "J1")], [])


def test_the_engineer_sees_an_order_closed(plant):
    record = log_truss(plant, "A", "peak_mended")
    sign(plant, record, "J1", "repair", repair="First thought")
    order = sign(plant, record, "J1", "repair")
    assert closed_repairs(plant) == []
    log_truss(plant, "A", "pass")
    assert [(signed, truss.standing) for signed, truss in closed_repairs(plant)] == [(order, "released")]


@pytest.mark.parametrize(
    ("changes", "members", "cause"),
    [
        ({"width": 203.2, "length": 254}, [], "outside the truss"),
        ({"type": "G16"}, [], "of the drawn type"),
        ({}, ["BC1"], "on both faces"),
        ({}, ["W9"], "has no member W9"),
    ],
)
def test_an_order_that_no_crew_could_follow_is_refused(plant, changes, members, cause):
    plate = sample_revision().design.joint("J1").plates[0].model_copy(update=changes)
    order = NewDisposition(joint="J1", decision="repair", reason="Short", plates={"front": [plate]}, members=members)
    with pytest.raises(InputError, match=cause):
        sign_disposition(plant, log_truss(plant, "A", "fail").id, order, "Engineer 1")


def test_a_referral_on_the_whole_truss_is_queued_and_a_missing_photo_is_not(plant):
    referral = Finding(check="scope", severity="hold", clause="1", message="m", settle=Reading(kind="engineer"))
    record = log_truss(plant, "A", "hold", result=checked("hold")[1].model_copy(update={"findings": [referral]}))
    assert (waiting(plant), waiting(plant, "reading")) == ([("A", "")], [("A", "J4")])
    sign(plant, record, "", "accept")
    assert state_of(plant, record.id) == "open"


@pytest.mark.parametrize(
    ("kind", "given", "cause"),
    [
        ("fail", ("J2", "accept"), "Only a joint that failed"),
        ("fail", ("J1", "accept", "  "), "Give the reason"),
        ("fail", ("J1", "repair", "Why", ""), "what the repair is"),
        ("hold", ("J4", "accept"), "has not been measured"),
    ],
)
def test_refusals_log_nothing(plant, kind, given, cause):
    with pytest.raises(InputError, match=cause):
        sign(plant, log_truss(plant, "A", kind), *given)
    assert plant.head().id == 1
