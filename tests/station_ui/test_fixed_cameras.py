"""Photos that nobody uploads: from a fixed camera's trigger, and from the watched folder."""

import shutil
import time

import pytest

from inspector.inspecting.drafts import find_draft
from inspector.inspecting.starting import start_draft
from inspector.plant import Plant
from tests.inspector.cameras.loopback_cameras import LoopbackCamera, brightness_of
from tests.station_ui.harness import client_for, serve
from tests.station_ui.samples import approve, photo_file

pytestmark = pytest.mark.usefixtures("known_camera")


@pytest.fixture
def camera():
    camera = LoopbackCamera("http")
    yield camera
    camera.close()


@pytest.fixture
def site(tmp_path, camera):
    (tmp_path / "drop").mkdir()
    settings = f"watched_folder = '{tmp_path / 'drop'}'\n[cameras.overhead]\nurl = '{camera.url}'\ntimeout_s = 5\n"
    (tmp_path / "station.toml").write_text(settings)
    with Plant.open(tmp_path) as plant, serve(plant) as running:
        running.draft = start_draft(plant, approve(plant, "J1"), "Inspector 1")
        deadline = time.monotonic() + 60
        while running.app.state.equipment.cameras.status()[0].state != "ready" and time.monotonic() < deadline:
            time.sleep(0.05)
        yield running


def faces(site):
    return find_draft(site.plant, site.draft.id).work.faces


def test_a_trigger_takes_one_new_frame_and_a_dead_camera_is_a_station_fault(site, camera):
    client, path = client_for(site.app, "inspector"), f"/api/v1/inspections/{site.draft.id}/capture"
    assert client.get("/health").json()["cameras"] == {"overhead": "ready"}
    camera.brightness = 180
    first, again = (client.post(path, headers={"Idempotency-Key": "pedal-1"}).json() for _ in range(2))
    assert first["version"] == again["version"] == 1
    [face] = faces(site)
    assert (face.joint, face.face, face.photos[0].camera) == ("J1", "front", "overhead")
    assert brightness_of(site.plant.evidence.get(face.photos[0].sha256)) > 150

    camera.mode = "silent"
    fault = client.post(path, json={"joint": "J1", "face": "back"})
    assert (fault.status_code, fault.json()["detail"].startswith("Station fault")) == (503, True)
    assert (faces(site), site.plant.inspections()) == ([face], [])
    assert client.post(path, json={"camera": "other"}).status_code == 422


def test_the_pedal_shoots_and_the_page_follows_the_watched_folder(site, open_page, tmp_path):
    page = open_page("inspector")
    page.goto(f"/inspections/{site.draft.id}")
    page.keyboard.press("F9")
    page.locator(".answer[data-state=retake]").wait_for()  # the camera looks at a bare wall
    assert faces(site)[0].photos[0].camera == "overhead"
    shutil.copy(photo_file("J1", "front"), tmp_path / "drop" / f"{site.draft.serial}_J1_front.jpg")
    page.locator(".answer[data-state=ok]").wait_for()
    assert "Shoot J1 back" in page.locator("[data-pedal]").inner_text()
