from pathlib import Path

import cv2
import numpy as np
import pytest

import inspector
from inspector.cameras.calibrations import find_lens
from inspector.cameras.rack import CameraFault, CameraRack
from inspector.home.settings import CameraSettings
from tests.inspector.cameras.loopback_cameras import LoopbackCamera, brightness_of
from tests.vision.board_pictures import WIDE_LENS, board_photo
from vision.calibration.boards import Board

SAMPLE = Path(inspector.__file__).parent / "samples" / "fink-good"


@pytest.fixture(scope="module")
def boards(tmp_path_factory):
    folder = tmp_path_factory.mktemp("boards")
    for seed in range(0, 9, 2):
        cv2.imwrite(str(folder / f"{seed}.jpg"), board_photo(Board(), seed))
    (folder / "notes.txt").write_text("taken on Monday")
    return folder


@pytest.fixture
def camera():
    served = LoopbackCamera("http")
    yield served
    served.close()


def test_a_calibration_is_stored_by_name_and_guards_the_frame_size(run, boards, home, camera):
    done = run("camera", "calibrate", boards, "--name", "../Presse n° 1", "--json")
    assert (done.code, len(done.json[0]["views"])) == (0, 5)
    assert find_lens(home, "../presse N° 1").focal_px == pytest.approx(WIDE_LENS.focal_px, rel=0.01)
    assert [path.parent for path in home.rglob("camera-*.json")] == [home / "cameras"]
    assert "800 x 600" in run("camera", "list").out

    measuring = ("measure", SAMPLE / "design.json", SAMPLE / "J1_front.jpg", "--camera")
    wrong_size, unknown = run(*measuring, "../Presse n° 1"), run(*measuring, "other")
    assert (wrong_size.code, unknown.code) == (2, 2)
    assert "station error" in wrong_size.err
    assert "not calibrated" in unknown.err
    rack = CameraRack({"../Presse n° 1": CameraSettings(url=camera.url, latency_s=0.1, timeout_s=20)}, home)
    with pytest.raises(CameraFault, match="160 x 120, calibrated at 800 x 600"):
        rack.capture("../Presse n° 1")
    rack.close()


def test_bad_calibration_photos_store_nothing(run, boards, home, tmp_path):
    cv2.imwrite(str(tmp_path / "blank.jpg"), np.full((600, 800), 90, np.uint8))
    cv2.imwrite(str(tmp_path / "large.jpg"), cv2.resize(board_photo(Board(), 4), (1000, 750)))
    refusals = {
        "no board": [tmp_path / "blank.jpg"],
        "large.jpg is 1000 x 750": [boards, tmp_path / "large.jpg"],
        "4 are needed": [boards / "0.jpg"],
        "no such file": [tmp_path / "absent.jpg"],
        "like 10x7": [boards, "--squares", "ten"],
        "no ArUco dictionary": [boards, "--dictionary", "big"],
    }
    for cause, arguments in refusals.items():
        done = run("camera", "calibrate", *arguments, "--name", "over")
        assert (done.code, cause in done.err) == (2, True), done.err
    assert find_lens(home, "over") is None


@pytest.mark.parametrize("kind", ["charuco", "chess"])
def test_the_board_is_one_page(run, tmp_path, kind):
    assert run("camera", "board", "--board", kind, "--paper", "A4", "--out", tmp_path / "board.pdf").code == 0
    pdf = (tmp_path / "board.pdf").read_bytes()
    assert (pdf[:5], pdf.count(b"/Type /Page\n")) == (b"%PDF-", 1)


def test_capture_saves_a_frame_or_names_the_fault(run, home, camera, tmp_path):
    home.mkdir()
    (home / "station.toml").write_text(
        f"[cameras.over]\nurl = '{camera.url}'\ntimeout_s = 20\n"
        f"[cameras.gone]\nvideo = '{tmp_path / 'absent.avi'}'\ntimeout_s = 0.2\n"
    )
    assert run("camera", "capture", "over", "--out", tmp_path / "over.jpg").code == 0
    assert brightness_of((tmp_path / "over.jpg").read_bytes()) == pytest.approx(60, abs=12)
    gone = run("camera", "capture", "gone", "--out", tmp_path / "gone.jpg")
    assert (gone.code, "offline" in gone.err, (tmp_path / "gone.jpg").exists()) == (4, True, False)
