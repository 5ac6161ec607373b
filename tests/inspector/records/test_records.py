import hashlib
import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone

import pytest
from sqlalchemy import event, text
from sqlalchemy.exc import IntegrityError

from design_core.model import InputError, Measurement, TrussReading
from inspector.faults import UnknownRecordError
from inspector.records.chain import append_record
from inspector.records.models import Correction, HandReading, InspectionRecord, StoredPhoto
from inspector.records.replay import replay
from inspector.records.serials import clean_serial
from inspector.storage import StorageError, utc_now
from tests.inspector.trusses import heel, log_heels
from tests.sample_lines import new_inspection


def test_a_record_reads_back_as_it_was_logged_and_replays(any_plant):
    logged = any_plant.log_inspection(new_inspection(" Été-1 ", "fink-faulty", note="=1+1"))
    read = any_plant.latest_inspection("Été-1")
    assert read == logged == InspectionRecord.model_validate_json(logged.model_dump_json())
    assert (read.verdict, read.job, read.mark, read.finished_at.utcoffset()) == ("fail", "2041", "T01", timedelta(0))
    assert replay(read, any_plant.revision(read.design_hash).design).differences == []
    assert any_plant.verify().ok


def test_a_correction_stands_beside_the_camera_and_overrides_only_its_own_field(any_plant):
    new = heel(any_plant, "A", "fink-faulty")
    feeler = Measurement(joint="J1", face="front", gaps=[{"members": ["BC1", "TC1"], "width": 0.1}])
    front = new.faces[0].model_copy(update={"corrections": [Correction(line=feeler, by="Inspector 2", at=utc_now())]})
    tape = HandReading(line=TrussReading(dimensions={"length": 7321}), by="Inspector 2", at=utc_now())
    read = any_plant.inspection(any_plant.log_inspection(replace(new, faces=[front, new.faces[1]], readings=[tape])).id)
    kept = read.face("J1", "front")
    assert (kept.camera, kept.corrections[0].by) == (new.faces[0].camera, "Inspector 2")
    assert kept.corrections[0].line.model_fields_set == {"joint", "face", "gaps"}
    assert read.verdict == "fail" and replay(read, new.revision.design).same


def test_inspecting_again_adds_a_linked_record(any_plant):
    first = any_plant.log_inspection(heel(any_plant, "A", "fink-faulty"))
    any_plant.log_inspection(heel(any_plant, "B"))
    again = any_plant.log_inspection(heel(any_plant, "A"))
    assert [(row.id, row.verdict, row.attempt, row.follows) for row in any_plant.inspections("A")] == [
        (again.id, "pass", 2, first.id),
        (first.id, "fail", 1, None),
    ]
    assert {face.carried_from for face in first.carried_faces(["J1"])} == {first.id}


def test_a_retry_logs_once_and_a_reused_key_never_lends_its_verdict(any_plant):
    ran = []
    with ThreadPoolExecutor(4) as pool:
        new = heel(any_plant, "A", key="k")
        tries = list(
            pool.map(lambda _: any_plant.log_inspection(new, lambda _, record: ran.append(record.id)), range(4))
        )
    assert [record.id for record in tries] == [1] * 4 and ran == [1]
    for other in (heel(any_plant, "B", key="k"), replace(new, faces=new.faces[:1])):
        with pytest.raises(InputError, match="already used"):
            any_plant.log_inspection(other)
    assert any_plant.head().id == 1


def test_a_failure_inside_the_transaction_leaves_nothing(any_plant):
    with pytest.raises(ZeroDivisionError):
        any_plant.log_inspection(heel(any_plant, "A"), lambda session, record: 1 / 0)
    assert (any_plant.head().id, any_plant.inspections()) == (0, [])
    assert any_plant.log_inspection(heel(any_plant, "A")).attempt == 1
    assert any_plant.verify().ok


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot sync a folder")
def test_a_photo_and_its_name_are_synced_before_it_counts_as_stored(plant, monkeypatch):
    synced, sync = [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda descriptor: (sync(descriptor), synced.append(os.fstat(descriptor).st_ino)))
    path = plant.evidence.path(plant.evidence.put(b"photo"))
    assert synced == [place.stat().st_ino for place in (plant.home, plant.evidence.folder, path, path.parent)]


def test_a_record_is_refused_until_its_photos_are_stored(plant):
    new = heel(plant, "A")
    face = new.faces[0].model_copy(update={"replaced": [StoredPhoto(sha256="a" * 64)]})
    with pytest.raises(StorageError, match="J1 front"):
        plant.log_inspection(replace(new, faces=[face]))


@pytest.mark.parametrize("serial", ["", "  ", "\u00a0", "\u200b", "a\nb", "a\x00", "\x1b[2J", "x" * 101, "\udc80"])
def test_serials_that_are_refused(serial):
    with pytest.raises(InputError, match="serial"):
        clean_serial(serial)


def test_allocated_serials_pass_over_those_typed_by_hand(any_plant):
    any_plant.log_inspection(heel(any_plant, "T000002"))
    assert [any_plant.allocate_serial() for _ in range(2)] == ["T000001", "T000003"]


def test_other_kinds_share_the_chain(any_plant):
    (inspection,) = log_heels(any_plant, 1)
    signed = any_plant.append("note", {"reason": "Vérifié \0"}, author="Engineer 1", serial="S1", key="d")
    assert any_plant.append("note", {}, author="Engineer 1", serial="S1", key="d") == signed
    assert (signed.previous_hash, any_plant.head()) == (inspection.hash, (2, signed.hash))
    assert any_plant.records("note", "S1") == [signed] and any_plant.verify().ok
    for missing in (signed.id, 0, 3, 10**30):
        with pytest.raises(UnknownRecordError):
            any_plant.inspection(missing)


def test_the_hash_follows_the_published_recipe(any_plant):
    at = datetime(2026, 11, 1, 1, 30, tzinfo=timezone(timedelta(hours=-4)))
    with any_plant.database.write() as session:
        append_record(session, "note", {"a": 1}, author="Zoë", station="Press 1", at=at)
    body = hashlib.sha256(b'{"a":1}').hexdigest()
    line = f'[1,"note",null,"2026-11-01T05:30:00.000000Z","Zo\\u00eb","Press 1",null,"{"0" * 64}","{body}"]'
    record = any_plant.record(1)
    assert (record.hash, record.at.tzinfo) == (hashlib.sha256(line.encode()).hexdigest(), UTC)
    assert json.loads(line)[4] == record.author


def test_the_database_itself_refuses_changes(any_plant):
    log_heels(any_plant, 1)
    statements = [
        "UPDATE records SET author = 'x'",
        "UPDATE inspections SET verdict = 'fail'",
        "UPDATE designs SET job = 'x'",
    ]
    for table in ("records", "inspections", "designs"):
        displace = f"TRUNCATE {table} CASCADE", f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}"
        statements += [f"DELETE FROM {table}", displace[any_plant.database.dialect == "sqlite"]]
    for statement in statements:
        with pytest.raises(IntegrityError, match="append-only"), any_plant.database.writing() as connection:
            connection.execute(text(statement))
    assert any_plant.verify().ok


def test_a_write_inside_a_write_is_an_error_not_a_hang(plant):
    with plant.database.write(), pytest.raises(RuntimeError, match="inside another"):
        plant.allocate_serial()


def test_a_reader_sees_one_moment(any_plant):
    count = text("SELECT count(*) FROM records")
    with any_plant.database.reading() as connection:
        before = connection.scalar(count)
        log_heels(any_plant, 1)
        assert connection.scalar(count) == before == 0


def test_a_writers_turn_takes_few_trips_to_a_database_server(any_plant):
    if any_plant.database.dialect == "sqlite":
        pytest.skip("SQLite has no server")
    log_heels(any_plant, 1)
    statements = []
    new = heel(any_plant, "A", key="k")
    checked = any_plant.check(new)  # this reads the policy's last record, before the turn
    event.listen(any_plant.database.engine, "before_cursor_execute", lambda *sent: statements.append(sent[2]))
    any_plant.save(checked, new.revision, new.key)
    assert len(statements) == 4, "the lock, the format, one read and one write"


def test_text_that_looks_like_sql_is_logged_and_counted_as_text(any_plant):
    station = "Press :p1 %s'); --"
    for serial in ("A", "B"):
        any_plant.log_inspection(heel(any_plant, serial, "fink-faulty", station=station))
    with any_plant.database.reading() as connection:
        counted = connection.execute(text("SELECT station, sum(failed), sum(passed) FROM daily_count GROUP BY station"))
        assert counted.all() == [(station, 2, 0)]
    assert any_plant.verify().ok
