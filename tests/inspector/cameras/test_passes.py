"""The sample truss from pictures that nobody named."""

import shutil

import cv2
import numpy as np
import pytest

from design_core.model import InputError
from inspector.cameras.measuring import measure_files, measure_photos
from inspector.cameras.passes import completed_by, measure_passes
from tests.sample_lines import SAMPLES, sample_lines, sample_revision
from tests.vision.passes.films import resting_on, save
from vision.joints.looking import look_at

DESIGN = sample_revision().design


def roll(folder, names):
    folder.mkdir()
    for k, name in enumerate(names):
        shutil.copyfile(SAMPLES / "fink-good" / f"{name}.jpg", folder / f"IMG_{8 + k}.JPG")
    return folder


def codes(faces):
    return {face.measurement.joint: face.measurement.reason_code for face in faces}


def assert_as_named(faces, within_mm):
    named = {(line.joint, line.face): line.plates[0] for line in sample_lines()}
    for line in (face.measurement for face in faces if face.measurement.status == "measured"):
        plate, expected = line.plates[0], named[line.joint, line.face]
        assert (plate.dx, plate.dy) == pytest.approx((expected.dx, expected.dy), abs=within_mm)


def test_a_roll_with_a_repeat_and_a_stray_names_the_joints_it_lacks_and_a_named_photo_completes_one(tmp_path):
    folder = roll(tmp_path / "roll", ["J5_front", "J3_front", "J1_front", "J3_front", "J2_front"])
    cv2.imwrite(str(folder / "IMG_1.jpg"), np.random.default_rng(0).integers(255, size=(600, 800, 3), dtype="u1"))
    faces = measure_passes(DESIGN, {"front": folder})
    assert codes(faces) == dict.fromkeys(["J1", "J2", "J3", "J5"]) | dict.fromkeys(["J4", "J6", "J7", "J8"], "not_seen")
    assert_as_named(faces, 1.0)
    assert [path.name for path in faces[0].paths] == ["IMG_10.JPG"]
    assert faces[0].photos == [(folder / "IMG_10.JPG").read_bytes()]
    assert len(faces[2].photos) == 1
    assert "J4 front" in faces[3].measurement.reason
    named = list(measure_files(DESIGN, {("J4", "front"): [SAMPLES / "fink-good" / "J4_front.jpg"]}))
    assert codes(completed_by(faces, named)) == codes(faces) | {"J4": None}


def test_the_same_face_twice_is_held(tmp_path):
    folder = roll(tmp_path / "roll", ["J1_front", "J3_front"])
    faces = measure_passes(DESIGN, {"front": folder, "back": folder})
    assert sorted(face.measurement.reason_code for face in faces) == ["not_seen"] * 12 + ["same_plate"] * 4


def test_a_sound_plate_among_the_photos_does_not_hide_a_bad_one_of_the_same_joint(tmp_path):
    folder = roll(tmp_path / "roll", ["J1_front"])
    shutil.copyfile(SAMPLES / "fink-faulty" / "J1_front.jpg", folder / "IMG_1.jpg")
    [face] = measure_passes(DESIGN.model_copy(update={"joints": DESIGN.joints[:1]}), {"front": folder})
    assert face.measurement.reason_code == "twins" or [path.name for path in face.paths] == ["IMG_1.jpg"]


def test_a_pass_of_another_design_is_held_with_that_reason(tmp_path):
    other = DESIGN.model_copy(update={"joints": [DESIGN.joint("J3"), DESIGN.joint("J4")]})
    faces = measure_passes(other, {"front": roll(tmp_path / "roll", ["J1_front", "J3_front", "J5_front", "J7_front"])})
    assert codes(faces) == {"J3": "wrong_design", "J4": "wrong_design"}


def test_a_pass_of_the_other_face_of_a_truss_with_no_mirror_twins_is_held_with_that_reason(tmp_path):
    half = DESIGN.model_copy(update={"joints": [DESIGN.joint(name) for name in ("J1", "J2", "J8")]})
    faces = measure_passes(half, {"back": roll(tmp_path / "roll", ["J1_front", "J2_front", "J8_front"])})
    assert set(codes(faces).values()) == {"wrong_face"}
    assert "show the front face, not the back" in faces[0].measurement.reason


def test_a_cut_off_video_gives_its_joints_with_the_time_of_each_frame_and_names_the_rest(tmp_path):
    path = save(tmp_path / "VID.mp4", resting_on(["J1", "J3", "J5"], "back", frames=5), index_first=True, rate=4)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    shares = []
    faces = measure_passes(DESIGN, {"back": path}, watch=lambda face, share, joint: shares.append(share))
    assert [joint for joint, code in codes(faces).items() if code is None] == ["J1", "J3"]
    assert_as_named(faces, 1.5)
    assert all(1.25 <= float(name.name.split()[2]) < 2.5 for name in faces[2].paths)
    assert "VID.mp4 is cut off" in faces[4].measurement.notes[0]
    assert (sorted(shares), shares[-1]) == (shares, 1)


def test_what_is_no_pass_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="holds no photo"):
        measure_passes(DESIGN, {"front": tmp_path})
    (tmp_path / "notes.txt").write_text("front")
    with pytest.raises(InputError, match=r"notes\.txt: not a video"):
        measure_passes(DESIGN, {"front": tmp_path / "notes.txt"})


@pytest.mark.long
def test_a_pattern_that_the_design_lacks_is_pooled_over_the_faces(tmp_path, monkeypatch):
    given = []

    def looking(design, joint, face, photo, learned, *more):
        given.extend(pattern.pitch_along for pattern in learned.values())
        return look_at(design, joint, face, photo, learned, *more)

    monkeypatch.setattr("vision.measure.look_at", looking)
    monkeypatch.setattr("vision.passes.readings.look_at", looking)
    kinds = {name: kind.model_copy(update={"slots": None}) for name, kind in DESIGN.plate_types.items()}
    design = DESIGN.model_copy(update={"plate_types": kinds, "joints": DESIGN.joints[:3]})
    names = ["J1_front", "J2_front", "J3_front"]
    named = {(name[:2], "front"): [SAMPLES / "fink-good" / f"{name}.jpg"] for name in names}
    for faces in (list(measure_files(design, named)), measure_passes(design, {"front": roll(tmp_path / "r", names)})):
        assert set(codes(faces).values()) == {None}
        assert_as_named(faces, 1.0)
    assert given == pytest.approx([25.4] * 6, abs=0.2)
    # At a station the photos come one by one.
    lines, photos = [face.measurement for face in faces], [(SAMPLES / "fink-good" / "J1_back.jpg").read_bytes()]
    assert measure_photos(design, "J1", "back", photos, others=lines).status == "measured"
    assert given[6:] == pytest.approx([25.4], abs=0.2)
