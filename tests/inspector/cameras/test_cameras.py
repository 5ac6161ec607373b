import threading
import time
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from pydantic import ValidationError

from design_core.model.base import InputError
from inspector.cameras.faults import CameraFault
from inspector.cameras.rack import CameraRack
from inspector.home.settings import CameraSettings
from tests.inspector.cameras.loopback_cameras import FPS, HEIGHT, WIDTH, LoopbackCamera, brightness_of, noisy_frame

RNG = np.random.default_rng(0)


def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def rack_of(tmp_path):
    racks = []

    def make(**settings):
        racks.append(CameraRack({"over": CameraSettings(**settings)}, tmp_path / "home"))
        racks[-1].start()
        return racks[-1]

    yield make
    for rack in racks:
        rack.close()


@pytest.fixture(params=["rtsp", pytest.param("http", marks=pytest.mark.long)])
def camera(request):
    served = LoopbackCamera(request.param)
    yield served
    served.close()


def ready(rack):
    until(lambda: rack.status()[0].state == "ready")
    return rack


def fault_of(rack):
    with pytest.raises(CameraFault, match="Station fault: camera over") as caught:
        rack.capture("over")
    return caught.value.code


def test_a_capture_shows_the_truss_that_is_there_now(camera, rack_of):
    rack = ready(rack_of(url=camera.url, latency_s=0.1, timeout_s=10))
    for camera.brightness in (200, 90, 150):
        assert brightness_of(rack.capture("over").data) == pytest.approx(camera.brightness, abs=12)
    with ThreadPoolExecutor(3) as pool:
        assert [capture.camera for capture in pool.map(rack.capture, ["over"] * 3)] == ["over"] * 3


def test_frames_held_up_in_the_network_are_not_taken_for_new(camera, rack_of):
    rack = ready(rack_of(url=camera.url, timeout_s=10))
    camera.mode = "holding"
    time.sleep(1)
    camera.brightness = 200
    threading.Timer(0.7, setattr, (camera, "mode", "live")).start()
    assert brightness_of(rack.capture("over").data) == pytest.approx(200, abs=12)


@pytest.mark.parametrize(("mode", "code"), [("frozen", "frozen"), ("clock", "frozen"), ("silent", "stalled")])
def test_a_broken_camera_is_a_station_fault_until_it_recovers(camera, rack_of, mode, code):
    rack = ready(rack_of(url=camera.url, latency_s=0.1, timeout_s=1.2))
    camera.mode = mode
    time.sleep(0.2)
    assert fault_of(rack) == code
    until(lambda: rack.status()[0].state == code)
    camera.mode, camera.brightness = "live", 180
    assert brightness_of(ready(rack).capture("over").data) == pytest.approx(180, abs=12)


def test_an_unplugged_camera_is_offline_and_its_password_stays_secret(rack_of, capfd):
    camera = LoopbackCamera("http")
    settings = {"url": camera.url.replace("//", "//admin:hunter2@"), "latency_s": 0.1, "timeout_s": 1.5}
    rack = ready(rack_of(**settings))
    camera.close()
    until(lambda: rack.status()[0].state == "offline")
    assert fault_of(rack) == "offline"
    assert "hunter2" not in f"{rack.status()}{CameraSettings(**settings)!r}{capfd.readouterr()}"
    camera = LoopbackCamera("http", camera.port)
    assert brightness_of(ready(rack).capture("over").data) == pytest.approx(60, abs=12)
    camera.close()


def recording(path, frames):
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"MJPG"), FPS, (WIDTH, HEIGHT))
    for frame in frames:
        writer.write(frame)
    writer.release()
    return path


def test_a_recording_plays_at_its_own_speed_and_then_ends(tmp_path, rack_of):
    frames = [noisy_frame(60 if number < FPS else 200, RNG) for number in range(4 * FPS)]
    rack = ready(rack_of(video=recording(tmp_path / "line.avi", frames), timeout_s=1.5))
    time.sleep(1.1)
    assert brightness_of(rack.capture("over").data) == pytest.approx(200, abs=12)
    until(lambda: rack.status()[0].state == "offline")
    assert fault_of(rack) == "offline"


def test_a_frame_of_another_size_is_a_station_fault(tmp_path, rack_of):
    video = recording(tmp_path / "line.avi", [noisy_frame(60, RNG) for _ in range(5 * FPS)])
    rack = rack_of(video=video, width=640, height=480)
    assert fault_of(rack) == "frame_size"
    with pytest.raises(InputError, match="its cameras: over"):
        rack.capture("under")


def shot(brightness):
    return cv2.imencode(".jpg", noisy_frame(brightness, RNG))[1].tobytes()


def later(seconds, path, data):
    threading.Timer(seconds, path.write_bytes, (data,)).start()


@pytest.mark.parametrize("name", ["0002.jpg", "0001.jpg"], ids=["numbered", "written over"])
def test_a_camera_that_drops_files_gives_the_next_whole_one(tmp_path, rack_of, name):
    (tmp_path / "0001.jpg").write_bytes(shot(60))
    new = shot(200)
    later(0.4, tmp_path / name, new[:2000])
    later(1.0, tmp_path / name, new)
    assert rack_of(folder=tmp_path).capture("over").data == new


def test_a_file_begun_before_the_trigger_or_sent_twice_is_no_capture(tmp_path, rack_of):
    rack, old = rack_of(folder=tmp_path, timeout_s=1.3), shot(60)
    (tmp_path / "0001.jpg").write_bytes(old[:2000])
    (tmp_path / "0002.jpg.part").touch()
    later(0.3, tmp_path / "0001.jpg", old)
    later(0.3, tmp_path / "0002.jpg", old)
    assert fault_of(rack) == "stalled"
    later(0.3, tmp_path / "0003.jpg", old)
    assert fault_of(rack) == "frozen"
    assert fault_of(rack_of(folder=tmp_path / "unmounted")) == "offline"


@pytest.mark.parametrize("settings", [{}, {"device": 0, "video": "a.avi"}, {"url": "a.avi"}, {"device": 0, "width": 9}])
def test_settings_that_name_no_one_source_are_refused(settings):
    with pytest.raises(ValidationError):
        CameraSettings(**settings)
