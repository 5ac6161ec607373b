"""Passes at the station: uploaded, dropped, or recorded by a fixed camera."""

import re
import shutil
import time
from contextlib import closing

import cv2
import numpy as np
import pytest

from inspector.inspecting.drafts import find_draft
from inspector.inspecting.passes import PassDesk
from inspector.inspecting.starting import start_draft
from inspector.plant import Plant
from tests.inspector.cameras.loopback_cameras import LoopbackCamera
from tests.inspector.cameras.test_cameras import until
from tests.station_ui.harness import client_for, serve
from tests.station_ui.samples import approve, photo_file
from tests.vision.passes.films import resting_on, save

BATCH = "batch0001"
PATIENCE_S = 240


def film(path, face, joints=("J1",)):
    return save(path, resting_on(joints, face, frames=3), rate=5)


def faces_of(plant, draft):
    return {(entry.joint, entry.face): entry for entry in find_draft(plant, draft.id).work.faces}


def stage_after(client, draft):
    def last():
        return client.get(f"/api/v1/inspections/{draft.id}/passes").json()[-1]

    until(lambda: last()["stage"] in ("done", "refused"), PATIENCE_S)
    return last()


def send(client, draft, data, offset=0, name="VID.mp4"):
    fields, files = {"batch": BATCH, "offset": offset}, {"piece": (name, data)}
    return client.post(f"/api/v1/inspections/{draft.id}/passes/front/pieces", data=fields, files=files).status_code


@pytest.mark.long
def test_a_video_of_each_face_reaches_a_logged_verdict_in_few_taps(site, open_page, tmp_path):
    approve(site.plant, "J1", "J3")
    page = open_page("inspector", width=390, height=844)
    page.set_default_timeout(PATIENCE_S * 1000)
    page.goto("/")
    page.locator("button.mark").click()
    for face, done in (("front", 2), ("back", 4)):
        with page.expect_file_chooser() as camera:
            page.get_by_role("group", name=face, exact=True).get_by_text("Film this face").click()
        camera.value.set_files(film(tmp_path / f"{face}.mp4", face, ["J3", "J1"]))
        page.get_by_text(f"Measuring the {face} face").wait_for()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        page.get_by_text(f"{done} of 4 faces").wait_for()
    page.get_by_role("button", name="Finish and log").click()
    page.locator(".verdict .word").wait_for()
    [logged] = site.plant.inspections()
    record = site.plant.inspection(logged.id)
    assert record.verdict == "pass"
    assert all(re.fullmatch(rf"{f.face}\.mp4 @ \d\.\d\d s", photo.name) for f in record.faces for photo in f.photos)
    page.goto(f"/records/{record.id}")
    assert page.get_by_alt_text("Whole back face").evaluate("image => image.naturalWidth") > 1000
    sheet = client_for(site.app, "engineer").get(f"/api/v1/records/{record.id}/faces/front").content
    blue, green, red = np.moveaxis(cv2.imdecode(np.frombuffer(sheet, "u1"), 1).astype(int), -1, 0)
    assert np.sum((green > red + 80) & (green > blue + 40)) > 5000  # the frames of two joints that pass


def test_pieces_may_come_twice_but_not_out_of_turn_and_what_is_missing_is_listed(plant, inspector, tmp_path):
    draft = start_draft(plant, approve(plant, "J1", "J3"), "Inspector 1")
    data = film(tmp_path / "a.mp4", "front").read_bytes()
    name = "../../VID:1.mp4"
    sent = [(data[:900], 0), (data[2000:], 2000), (data[900:], 900), (data[:900], 0)]
    assert [send(inspector, draft, piece, offset, name) for piece, offset in sent] == [204, 409, 204, 204]
    for _ in range(2):
        assert inspector.post(f"/api/v1/inspections/{draft.id}/passes/front", json={"batch": BATCH}).status_code == 202
    assert stage_after(inspector, draft) == {
        "face": "front",
        "stage": "done",
        "share": 1,
        "found": ["J1"],
        "reason": None,
    }
    assert find_draft(plant, draft.id).version == 1
    assert "J3 front: a near photo" in inspector.get(f"/inspections/{draft.id}").text
    assert not list((plant.home / "passes").iterdir())


def test_what_is_no_pass_is_refused_at_once(plant, inspector):
    draft = start_draft(plant, approve(plant, "J1"), "Inspector 1")
    send(inspector, draft, b"some notes", name="notes.txt")
    refusal = inspector.post(f"/api/v1/inspections/{draft.id}/passes/front", json={"batch": BATCH})
    assert (refusal.status_code, "not a video" in refusal.json()["detail"]) == (422, True)


def test_a_pass_that_a_station_was_stopped_in_is_measured_at_its_next_start(plant, app):
    draft = start_draft(plant, approve(plant, "J1"), "Inspector 1")
    first = app.state.equipment.passes
    first.receive(draft.id, "back", BATCH, 0, "IMG_1.jpg", 0, photo_file("J1", "back").read_bytes())
    first.measure(draft.id, "back", BATCH)
    first.close()
    assert not faces_of(plant, draft)
    with closing(PassDesk(plant, app.state.equipment.cameras)) as second:
        second.start()
        until(lambda: faces_of(plant, draft), PATIENCE_S)
    assert faces_of(plant, draft)["J1", "back"].camera.status == "measured"


@pytest.fixture
def line(tmp_path):
    (tmp_path / "drop").mkdir()
    with closing(LoopbackCamera("http")) as camera:
        folders = f"watched_folder = '{tmp_path / 'drop'}'\nkeep_videos = '{tmp_path / 'kept'}'"
        (tmp_path / "station.toml").write_text(f"{folders}\n[cameras.over]\nurl = '{camera.url}'\ntimeout_s = 20\n")
        with Plant.open(tmp_path) as plant, serve(plant) as running:
            running.draft = start_draft(plant, approve(plant, "J1"), "Inspector 1")
            yield running


@pytest.mark.long
def test_a_dropped_video_is_measured_and_kept_where_the_plant_says(line, tmp_path):
    video = film(tmp_path / "a.mp4", "front")
    shutil.copyfile(video, tmp_path / "drop" / f"{line.draft.serial}_front.MP4")
    until(lambda: faces_of(line.plant, line.draft), PATIENCE_S)
    assert faces_of(line.plant, line.draft)["J1", "front"].camera.status == "measured"
    assert [kept.read_bytes() for kept in (tmp_path / "kept").iterdir()] == [video.read_bytes()]


def test_a_fixed_camera_records_a_pass_between_two_triggers(line):
    client, path = client_for(line.app, "inspector"), f"/api/v1/inspections/{line.draft.id}/passes/back/recording"
    until(lambda: line.app.state.equipment.cameras.status()[0].state == "ready")
    assert client.post(path, json={"action": "stop"}).status_code == 409
    assert client.post(path, json={"action": "start"}).json()[0]["stage"] == "recording"
    assert "Stop and measure" in client.get(f"/inspections/{line.draft.id}").text
    time.sleep(2)
    assert [client.post(path, json={"action": "stop"}).status_code for _ in range(2)] == [202, 202]
    assert stage_after(client, line.draft)["stage"] == "done"
    assert faces_of(line.plant, line.draft)["J1", "back"].camera.reason_code == "not_seen"
