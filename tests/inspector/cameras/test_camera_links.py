"""Why a camera cannot be reached, one camera's trouble beside another, and recording a pass."""

import hashlib
import shutil
import socket
import ssl
import subprocess
import time
from contextlib import closing

import cv2
import pytest

from inspector.cameras import sources
from inspector.cameras.rack import CameraFault, CameraRack
from inspector.cameras.watched_folder import FolderWatcher
from inspector.home.settings import CameraSettings
from tests.inspector.cameras.loopback_cameras import LoopbackCamera, brightness_of
from tests.inspector.cameras.test_cameras import fault_of, rack_of, ready, shot, until  # noqa: F401
from vision.passes import Video


@pytest.fixture
def racks(rack_of):  # noqa: F811
    return rack_of


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("no openssl to make a certificate")
    key, own = (tmp_path_factory.mktemp("tls") / name for name in ("key.pem", "camera.pem"))
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=camera -days 2"
    subprocess.run([*make.split(), "-keyout", key, "-out", own], check=True, capture_output=True)
    fingerprint = hashlib.sha256(ssl.PEM_cert_to_DER_cert(own.read_text())).hexdigest()
    own.write_text(own.read_text() + key.read_text())
    return own, fingerprint


@pytest.mark.parametrize("scheme", ["http", "rtsp"])
def test_a_wrong_password_is_named_and_none_is_shown(racks, scheme, capfd):
    with closing(LoopbackCamera(scheme, password="p@ss")) as camera:
        wrong = racks(url=camera.url.replace("//", "//admin:hun@ter2@"), timeout_s=0.3, latency_s=0)
        until(lambda: wrong.status()[0].state == "refused")
        assert fault_of(wrong) == "refused"
        assert "ter2" not in f"{wrong.status()}{capfd.readouterr()}"
        ready(racks(url=camera.url.replace("//", "//admin:p@ss@")))


@pytest.mark.parametrize("scheme", ["https", "rtsps"])
def test_a_self_signed_certificate_is_named_and_can_be_pinned(racks, certificate, scheme):
    file, fingerprint = certificate
    with closing(LoopbackCamera(scheme, password="secret", certificate=file)) as camera:
        url = camera.url.replace("//", "//admin:secret@")
        for rack in (racks(url=url), racks(url=url, certificate_sha256="AB:" * 31 + "AB")):
            until(lambda rack=rack: rack.status()[0].state == "certificate")
            assert fingerprint in rack.status()[0].detail
        pinned = ready(racks(url=url, certificate_sha256=fingerprint.upper(), latency_s=0.1, timeout_s=10))
        assert brightness_of(pinned.capture("over").data) == pytest.approx(60, abs=12)


def test_hung_cameras_do_not_hold_up_a_healthy_one(tmp_path):
    with closing(LoopbackCamera("rtsp")) as camera, socket.create_server(("127.0.0.1", 0)) as mute:
        hung = CameraSettings(url=f"rtsp://127.0.0.1:{mute.getsockname()[1]}/stream", timeout_s=120)
        healthy = CameraSettings(url=camera.url, latency_s=0.1, timeout_s=20)
        rack = CameraRack({"a": hung, "b": hung, "over": healthy}, tmp_path)
        for name in "ab":
            rack.filming[name].start()
        held = [mute.accept()[0] for _ in "ab"]
        assert brightness_of(rack.capture("over").data) == pytest.approx(60, abs=12)
        assert [status.state for status in rack.status()] == ["connecting", "connecting", "ready"]
        for link in (mute, *held):
            link.close()
        rack.close()


def test_a_usb_camera_is_asked_for_compressed_frames_before_their_size(monkeypatch):
    asked = {}

    class Driver:
        open = release = lambda *_: True
        set, get = staticmethod(asked.__setitem__), staticmethod(asked.get)

    monkeypatch.setattr(cv2, "VideoCapture", Driver)
    with sources.open_source(CameraSettings(device=0, width=3840, height=2160)):
        assert list(asked.values()) == [cv2.VideoWriter.fourcc(*"MJPG"), 3840, 2160]


def test_a_recording_holds_what_passed_between_its_triggers(racks, tmp_path):
    with closing(LoopbackCamera("rtsp")) as served:
        camera = ready(racks(url=served.url, timeout_s=10)).filming["over"]
        served.brightness = 200
        camera.start_recording(tmp_path / "pass.mkv")
        time.sleep(1.5)
        camera.stop_recording()
    frames = list(Video(tmp_path / "pass.mkv").keyframes())
    assert frames
    assert [frame.pixels.mean() for frame in frames] == pytest.approx([200] * len(frames), abs=12)
    until(lambda: camera.state == "offline")
    with pytest.raises(CameraFault, match="offline"):
        camera.start_recording(tmp_path / "pass.mkv")


@pytest.mark.parametrize("name", ["#recycle", "#snapshot", "@Recycle", "$RECYCLE.BIN", "System Volume Information"])
def test_a_file_servers_own_folders_are_no_trusses(tmp_path, name):
    for folder, brightness in ((name, 60), ("#1041", 90)):
        (tmp_path / "drop" / folder).mkdir(parents=True)
        (tmp_path / "drop" / folder / "J1_front.jpg").write_bytes(shot(brightness))
    drops = []
    FolderWatcher(tmp_path / "drop", tmp_path, drops.append, settle_s=0).poll()
    assert [drop.serial for drop in drops] == ["#1041"]
    assert (tmp_path / "drop" / name / "J1_front.jpg").exists()
