"""An inspection that is given up, or left open, stays in the manager's sight."""

import io
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import delete, update

from design_core.model import InputError, Policy, TrussReading
from inspector.inspecting.drafts import DraftRow, find_draft
from inspector.inspecting.starting import start_draft
from inspector.inspecting.steps import Steps, discard_draft, finish_draft
from inspector.plant import Plant
from inspector.records.tables import discard_summary
from inspector.reports import discards
from inspector.reports.yields import Period, overview
from inspector.storage import Database, utc_now
from inspector.storage.copying import copy_database
from inspector.upkeep.backups import back_up
from tests.inspector.inspecting.test_drafts import BY, correct, progress, same_plates, shoot, start
from tests.station_ui.samples import photo_file

pytestmark = pytest.mark.usefixtures("known_camera")


def failing(plant):
    draft = start(plant, "J1")
    shoot(plant, draft, faces=["front"], truss="fink-faulty")
    return draft


def period(plant):
    return Period.ending(plant.calendar())


def listed(plant, **options):
    return discards.discard_page(plant, period(plant), **options).rows


def test_a_failing_inspection_needs_a_reason_and_is_kept_once(any_plant, tmp_path):
    draft = failing(any_plant)
    for blank in ("", " \t", "...", "\u200b"):
        with pytest.raises(InputError, match="say why"):
            discard_draft(any_plant, draft, BY, blank)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda _: discard_draft(any_plant, draft, "Inspector 2", "Wrong\ntruss"), range(4)))
    [row] = listed(any_plant)
    assert (row.by, row.reason, row.stood_at, row.joints) == ("Inspector 2", "Wrong truss", "fail", "J1")
    assert (row.serial, row.job, row.mark, row.station) == ("T000001", "2041", "T01", any_plant.station)
    assert "teeth" in row.causes
    assert (any_plant.inspections(), any_plant.verify().ok) == ([], True)

    draft = start(any_plant, "J1")
    shoot(any_plant, draft)
    finish_draft(any_plant, draft, BY)
    counted = overview(any_plant, period(any_plant))
    assert (counted.total.first_pass_yield, counted.yield_with_discards) == (1, 0.5)
    assert (counted.discarded, counted.discarded_at_fail) == (1, 1)
    assert overview(any_plant, period(any_plant), "Another press").discarded == 0
    assert overview(any_plant, Period.ending(any_plant.calendar(), until=period(any_plant).since)).discarded == 0

    back_up(any_plant, tmp_path / "backup")
    with closing(Database.at(tmp_path / "copy.sqlite3")) as copy:
        assert copy_database(any_plant.database, copy)["discard_summary"] == 1
    with Plant.open(tmp_path / "backup") as restored:
        assert (listed(restored), restored.verify().ok) == ([row], True)


def shoot_again(plant):
    draft = failing(plant)
    shoot(plant, draft)
    same_plates(plant, draft)
    return draft


def undo(plant):
    draft = start(plant, "J1")
    shoot(plant, draft)
    correct(plant, draft, counted_teeth={"BC1": 3})
    Steps(plant, draft, BY).undo_correction("J1", "front")
    return draft


def tape_again(plant):
    draft = start(plant, "J1")
    for length in (7000, 7322):
        Steps(plant, draft, BY).add_reading(TrussReading(dimensions={"length": length}))
    return draft


@pytest.mark.parametrize(("hide", "cause"), [(shoot_again, "teeth"), (undo, "teeth"), (tape_again, "dimension")])
def test_a_fail_that_a_later_step_took_away_still_counts(plant, hide, cause):
    draft = hide(plant)
    with pytest.raises(InputError, match="say why"):
        discard_draft(plant, draft, BY)
    discard_draft(plant, draft, BY, "Training")
    [row] = listed(plant, failed=True)
    assert (row.stood_at, cause in row.causes) == ("ok", True)


def test_a_record_says_which_joints_failed_before_it_was_finished(plant, manager):
    record = finish_draft(plant, shoot_again(plant), BY)
    assert (record.verdict, record.note) == ("pass", "Failed earlier in this inspection: J1.")
    assert "J1/front/1" in manager.get(f"/records/{record.id}").text
    earlier = manager.get(f"/records/{record.id}/photos/J1/front/1?original=true")
    assert earlier.content == photo_file("J1", "front", "fink-faulty").read_bytes()
    assert finish_draft(plant, failing(plant), BY).note is None


def test_a_mark_tapped_by_mistake_needs_no_reason_and_the_list_is_paged(plant, monkeypatch):
    monkeypatch.setattr(discards, "PAGE_SIZE", 2)
    for _ in range(3):
        discard_draft(plant, start(plant, "J1"), BY)
    assert [[row.serial[-1] for row in listed(plant, page=page)] for page in (1, 2)] == [["3", "2"], ["1"]]
    assert [row.stood_at for row in discards.discards_in(plant, period(plant))] == ["empty"] * 3
    assert listed(plant, failed=True) == []


def test_the_manager_sees_it_down_to_the_photo(plant, inspector, manager):
    draft = failing(plant)
    assert inspector.post(f"/inspections/{draft}/discard").status_code == 422
    assert inspector.delete(f"/api/v1/inspections/{draft}").status_code == 422
    assert inspector.delete(f"/api/v1/inspections/{draft}", params={"reason": "=1+1 <b>"}).status_code == 204
    [row] = manager.get("/api/v1/discards").json()["rows"]
    assert "1 after a fail" in manager.get("/manager").text
    assert "=1+1 &lt;b&gt;" in manager.get("/manager/log/discards?failed=true").text
    page = manager.get(f"/manager/log/discards/{row['id']}").text
    assert manager.get(re.search(r'href="([^"]+/photos/[^"]+)"', page)[1]).headers["content-type"] == "image/jpeg"
    original = manager.get(f"/api/v1/discards/{row['id']}/photos/J1/front/0?original=true")
    assert original.content == photo_file("J1", "front", "fink-faulty").read_bytes()
    assert manager.get(f"/api/v1/discards/{row['id']}").json()["result"]["joints"][0]["verdict"] == "fail"
    assert manager.get("/api/v1/discards/1").status_code == 404, "the design's approval is no discard"
    pack = zipfile.ZipFile(io.BytesIO(manager.get("/api/v1/reports/audit.zip").content))
    assert b"'=1+1 <b>" in pack.read("discards.csv")

    again = start_draft(plant, find_draft(plant, draft).design_hash, BY, serial=row["serial"]).id
    shoot(plant, again)
    same_plates(plant, again)
    assert f"/discards/{row['id']}" in manager.get(f"/records/{finish_draft(plant, again, BY).id}").text


def test_an_inspection_left_open_is_listed_with_where_it_stands(any_plant):
    left, _fresh = failing(any_plant), start(any_plant, "J1")
    with any_plant.database.write() as session:
        session.get_one(DraftRow, left).started_at = utc_now() - timedelta(hours=2, minutes=1)
    [row] = discards.unfinished_page(any_plant).rows
    assert (row.id, row.stands_at, overview(any_plant, period(any_plant)).unfinished) == (left, "fail", 1)
    assert discards.unfinished_page(any_plant, "Another press").rows == []
    finish_draft(any_plant, left, BY)
    assert discards.unfinished_page(any_plant).total == 0


@pytest.mark.parametrize("change", [delete(discard_summary), update(discard_summary).values(failed=False)])
def test_verify_finds_a_discard_taken_off_the_list(plant, change):
    discard_draft(plant, failing(plant), BY, "Training")
    with plant.database.writing() as connection:
        connection.execute(change)
    [problem] = plant.verify().problems
    assert "missing from the manager's list" in problem.message


def test_a_draft_is_checked_again_only_when_it_changes_and_keeps_its_policy(plant):
    draft = start(plant, "J1")
    shoot(plant, draft)
    first = progress(plant, draft)
    assert (progress(plant, draft) is first, first.standing) == (True, "ok")
    plant.folder.save_policy(Policy(required_readings=["embedment"]))
    assert progress(plant, draft).standing == "ok"
    correct(plant, draft, counted_teeth={"BC1": 3})
    assert progress(plant, draft).standing == "fail"
