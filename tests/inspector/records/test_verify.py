import pytest
from sqlalchemy import text

from design_core.model import Policy
from inspector.inspecting.steps import discard_draft
from inspector.records.chain import link_hash
from inspector.records.inspections import append_inspection
from inspector.records.models import Inspection
from inspector.storage import StorageError
from inspector.storage.tables import RecordRow
from tests.inspector.inspecting.test_drafts import shoot, start
from tests.inspector.trusses import heel, log_heels, tamper


def messages(plant, **options):
    verification = plant.verify(**options)
    assert verification.ok == (not verification.problems)
    return "\n".join(problem.message for problem in verification.problems)


def remove(record_id):
    return [f"DELETE FROM {table} WHERE id = {record_id}" for table in ("inspections", "records")]


TAMPERING = {
    "record 2 (S2) has been altered": ["UPDATE records SET body = replace(body, 'pass', 'fail') WHERE id = 2"],
    "record 1 (S1) has been altered": ["UPDATE records SET author = 'Inspector 2' WHERE id = 1"],
    "record 3 (S3) has been altered": ["UPDATE records SET at = '2020-01-01 00:00:00.000000' WHERE id = 3"],
    "record 2 (S2) is listed with another verdict": ["UPDATE inspections SET verdict = 'hold' WHERE id = 2"],
    "record 2 (S2) is missing from the list": ["DELETE FROM inspections WHERE id = 2"],
    "is listed as record 3, which holds none": ["DELETE FROM records WHERE id = 3"],
    "record 1 is missing": remove(1),
    "record 2 is missing": remove(2),
    "record 3 is missing: the log ends before this station's receipt": remove(3),
    "records 1 to 3 are missing": remove(1) + remove(2) + remove(3),
    "record 2 reads otherwise in the manager's log": ["UPDATE inspection_summary SET job = '' WHERE record_id = 2"],
    "S2 is missing from the list of serials": ["DELETE FROM serial_spelling WHERE serial = 'S2'"],
    "S3 is missing from the list of serials": ["UPDATE serial_spelling SET folded = 'x' WHERE serial = 'S3'"],
    "record 2 (S2) is missing from the list of photos used": ["DELETE FROM photo_use WHERE record_id = 2"],
    "design revision": ["UPDATE designs SET body = replace(body, '7320', '7000')"],
    " is missing": ["DELETE FROM designs"],
}


@pytest.mark.parametrize("says", TAMPERING)
def test_what_was_changed_is_named(any_plant, says):
    log_heels(any_plant, 3)
    assert messages(any_plant) == ""
    tamper(any_plant, *TAMPERING[says])
    assert says in messages(any_plant)


def test_a_value_of_the_wrong_type_is_an_alteration_not_a_crash(plant):
    log_heels(plant, 3)
    tamper(
        plant,
        "UPDATE records SET at = 'yesterday' WHERE id = 1",
        "UPDATE records SET body = x'00ff' WHERE id = 2",
        "UPDATE inspections SET finished_at = 7 WHERE id = 3",
    )
    assert [problem.record for problem in plant.verify().problems] == [1, 2, 3, None]


def rewrite(plant, record_id):
    """Changes a record and gives it the hash that fits."""
    with plant.database.read() as session:
        row = RecordRow(**session.get(RecordRow, record_id).model_dump() | {"key": "forged"})
    tamper(plant, "UPDATE records SET key = 'forged', hash = :hash WHERE id = :id", hash=link_hash(row), id=record_id)


def test_a_rehashed_record_breaks_the_next_link(plant):
    log_heels(plant, 3)
    plant.receipts.path.unlink()
    rewrite(plant, 2)
    assert "record 3 (S3) does not follow from record 2" in messages(plant)


def test_a_rewritten_or_cut_tail_shows_against_a_head_kept_elsewhere(plant):
    log_heels(plant, 2)
    head = plant.head()
    plant.receipts.path.unlink()
    rewrite(plant, 2)
    assert messages(plant) == "" and messages(plant, heads=[head]) == "record 2 does not match the head given"
    tamper(plant, *remove(2))
    assert "record 2 is missing: the log ends before the head given" in messages(plant, heads=[head])


def test_logging_on_does_not_hide_a_cut_tail(plant):
    plant.append("note", {"n": 1}, author="Manager 1")
    tamper(plant, *remove(1))
    log_heels(plant, 2)
    assert messages(plant) == "record 1 does not match this station's receipt"


def test_a_torn_receipt_is_no_alarm(plant):
    log_heels(plant, 1)
    with plant.receipts.path.open("ab") as receipts:
        receipts.write(b"\n2:9f86\0\0")
    log_heels(plant, 1)
    assert messages(plant) == "" and [head.id for head in plant.receipts.read(plant.receipts.size())] == [1, 2]


def test_photos_that_are_altered_or_gone(plant, run):
    first, second = log_heels(plant, 2)
    assert run("verify").code == 0
    altered = first.faces[0].photos[0].sha256
    plant.evidence.path(altered).write_bytes(b"another")
    plant.evidence.path(second.faces[1].photos[0].sha256).unlink()
    outcome = run("verify")
    lines = outcome.out.splitlines()[1:]
    assert outcome.code == 1 and "2 problems" in lines[2]
    assert all(word in lines[0] for word in ("S1", "J1_front.jpg", altered, "altered"))
    assert all(word in lines[1] for word in ("S2", "J1_back.jpg", "missing"))
    with pytest.raises(StorageError, match="altered"):
        plant.evidence.get(altered)
    assert plant.evidence.get(plant.evidence.put(b"S1 front")) == b"S1 front"


def test_a_guard_that_was_taken_off_is_reported(any_plant):
    off = {"sqlite": "DROP TRIGGER records_no_update", "postgresql": "ALTER TABLE records DISABLE TRIGGER USER"}
    with any_plant.database.writing() as connection:
        connection.execute(text(off[any_plant.database.dialect]))
    assert "guard on the table records" in messages(any_plant)


def test_an_altered_record_is_never_shown_as_sound(plant, run):
    plant.log_inspection(heel(plant, "A", "fink-faulty"))
    tamper(plant, """UPDATE records SET body = replace(body, '"fail"', '"pass"')""")
    outcome = run("show", "A")
    assert (outcome.code, outcome.out) == (4, "") and "altered" in outcome.err


def test_replay_uses_the_stored_policy_and_names_a_difference(plant, run):
    (record,) = log_heels(plant, 1)
    plant.folder.save_policy(Policy(required_readings=["moisture"]))
    assert run("replay", "S1").code == 0
    body = {name: getattr(record, name) for name in Inspection.model_fields}
    with plant.database.write() as session:
        append_inspection(session, Inspection(**body | {"faces": heel(plant, "S1", "fink-faulty").faces}))
    outcome = run("replay", "S1", "--json")
    assert (outcome.code, outcome.json[0]["verdict_now"]) == (1, "fail")
    assert "joints[J1].members[BC1].effective_teeth.front" in [d["path"] for d in outcome.json[0]["differences"]]
    assert "joints[J1].verdict" in run("replay", "S1").out
    assert run("replay", "S1", "--record", 1).code == 0


def test_a_discarded_inspections_photos_are_checked_too(plant):
    draft = start(plant, "J1")
    shoot(plant, draft, faces=["front"])
    discard_draft(plant, draft, "Inspector 1")
    assert (messages(plant), plant.verify().photos) == ("", 1)
    [photo] = plant.evidence
    plant.evidence.path(photo).unlink()
    assert f"of J1 front ({photo}), which is missing" in messages(plant)
