"""Videos and unnamed frames in the watched folder, with nobody at a screen."""

import shutil

import pytest

from inspector.cameras.dropped_passes import pass_of
from inspector.inspecting.unattended import UnattendedLine
from tests.station_ui.samples import photo_file, sample_design
from tests.vision.passes.films import resting_on, save


@pytest.mark.parametrize(
    ("path", "key"),
    [
        ("T_1/front.mp4", ("T_1", "front")),
        ("T_1/Back_2.MOV", ("T_1", "back")),
        ("T_1_front.mp4", ("T_1", "front")),
        ("T_1/back/IMG_1.jpg", ("T_1", "back")),
        ("T_1/J1_front.jpg", None),
        ("T_1/VID_7.mp4", None),
        ("front.mp4", None),
    ],
)
def test_a_pass_is_known_by_its_place(path, key):
    assert pass_of(tuple(path.split("/"))) == key


@pytest.mark.long
def test_a_video_and_a_folder_of_frames_are_logged_and_a_named_photo_completes_them(plant, tmp_path):
    drop = tmp_path / "drop" / "T-1"
    (drop / "back").mkdir(parents=True)
    line = UnattendedLine(plant, sample_design("J1", "J3"), drop.parent, settle_s=0)
    video = save(tmp_path / "a.mp4", resting_on(["J1", "J3"], "front", frames=3), rate=5).read_bytes()
    (drop / "front.mp4").write_bytes(video[:9999])
    assert (list(line.poll()), line.watcher.waiting) == ([], {"T-1"})
    (drop / "front.mp4").write_bytes(video)
    assert (list(line.poll()), line.held_up) == ([], {"T-1": "waits for J1_back, J3_back"})
    shutil.copyfile(photo_file("J1", "back"), drop / "back" / "0001.jpg")
    [(held, _)] = line.poll()
    assert [joint.verdict for joint in held.result.joints] == ["pass", "hold"]
    shutil.copyfile(photo_file("J3", "back"), drop / "J3_back.jpg")
    assert [record.verdict for record, _ in line.poll()] == ["pass"]
