"""Whole measurements of the rendered sample photos, against their truth."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from shapely import Polygon

from design_core import effective_teeth
from design_core.model.base import InputError
from tests.vision.joint_cases import fink, gap_between, measured_sample, sample_photo, truth
from vision import Photo, draw_overlay, measure_face
from vision.arrays import transform


def pose_error(measurement, true):
    plate = measurement.plates[0]
    return np.hypot(plate.dx - true["dx"], plate.dy - true["dy"]), abs(plate.rotation_deg - true["rotation_deg"])


@pytest.mark.parametrize("face", ["front", "back"])
@pytest.mark.parametrize("joint", ["J1", "J2", "J3", "J7"])
def test_pose_gaps_and_teeth_of_the_faulty_truss(joint, face):
    found, true = measured_sample("fink-faulty", joint, face), truth("fink-faulty", joint, face)
    shift, turn = pose_error(found, true["plate"])
    assert shift < 0.6 and turn < 0.25
    assert len(found.gaps) == len(true["gaps"])
    for gap in true["gaps"]:
        assert gap_between(found, *gap["members"]).width == pytest.approx(gap["width"], abs=0.5)
    assert effective_teeth(fink(), found) == pytest.approx(true["effective_teeth"], abs=2, rel=0.05)
    assert [defect.kind for defect in found.defects] == [defect["kind"] for defect in true["defects"]]


def test_a_knot_hole_is_outlined_on_its_member():
    (found,), (true,) = (
        measured_sample("fink-faulty", "J7", "front").defects,
        truth("fink-faulty", "J7", "front")["defects"],
    )
    ours, theirs = Polygon(found.outline), Polygon(true["outline"])
    assert found.member == true["member"]
    assert (ours & theirs).area / (ours | theirs).area > 0.75


def grey(photo):
    return replace(photo, pixels=cv2.cvtColor(cv2.cvtColor(photo.pixels, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR))


CHANGES = {
    "grey": grey,
    "blue wood": lambda photo: replace(photo, pixels=photo.pixels[..., ::-1].copy()),
    "no focal length": lambda photo: Photo(photo.pixels),
    "cropped, its EXIF kept": lambda photo: Photo(photo.pixels[:1250, 300:].copy(), photo.focal_px * 0.84),
    "sideways": lambda photo: replace(photo, pixels=np.rot90(photo.pixels).copy()),
    "12 megapixels": lambda photo: Photo(cv2.resize(photo.pixels, None, fx=2, fy=2), photo.focal_px * 2),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_same_joint_from_another_kind_of_photo(change):
    found = measure_face(fink(), "J3", "front", [CHANGES[change](sample_photo("fink-faulty", "J3", "front"))])
    shift, turn = pose_error(found, truth("fink-faulty", "J3", "front")["plate"])
    assert shift < 0.6 and turn < 0.25
    assert gap_between(found, "TC1", "TC2").width == pytest.approx(3.0, abs=0.5)


@pytest.mark.parametrize(
    ("shown", "named", "code"),
    [
        (("J2", "front"), ("J2", "back"), "wrong_face"),
        (("J1", "front"), ("J1", "back"), "wrong_face"),
        (("J1", "front"), ("J5", "front"), "wrong_face"),
        (("J8", "front"), ("J2", "front"), "wrong_joint"),
        (("J3", "front"), ("J7", "front"), "wrong_joint"),
    ],
)
def test_a_photo_of_something_else_is_refused_with_no_figures(shown, named, code):
    found = measure_face(fink(), *named, [sample_photo("fink-good", *shown)])
    assert (found.status, found.reason_code, found.plates, found.gaps) == ("retake", code, [], [])


def test_a_spoilt_view_beside_a_good_one_is_passed_over():
    good = sample_photo("fink-faulty", "J2", "back")
    found = measure_face(fink(), "J2", "back", [replace(good, pixels=cv2.GaussianBlur(good.pixels, (0, 0), 9)), good])
    assert found.plates == measured_sample("fink-faulty", "J2", "back").plates
    assert found.views[0] is None and found.views[1] is not None
    assert "Photo 1 was not used" in found.notes[0]


def test_views_of_two_different_pressings_are_not_averaged():
    photos = [sample_photo(folder, "J2", "back") for folder in ("fink-good", "fink-faulty")]
    assert measure_face(fink(), "J2", "back", photos).status == "retake"


def test_the_stored_view_puts_each_slot_on_its_pixel():
    found, true = measured_sample("fink-faulty", "J2", "back"), truth("fink-faulty", "J2", "back")
    pixels = transform(np.array(found.views[0].image_from_truss), [slot.at for slot in found.plates[0].slots])
    apart = np.linalg.norm(pixels[:, None] - [slot["px"] for slot in true["slots"]], axis=-1)
    assert apart.min(axis=0).max() < 2


def test_the_overlay_crosses_out_flattened_slots_and_leaves_the_photo_alone():
    photo = sample_photo("fink-faulty", "J1", "front")
    before = photo.pixels.copy()
    overlay = draw_overlay(fink(), measured_sample("fink-faulty", "J1", "front"), photo).astype(int)
    for slot in truth("fink-faulty", "J1", "front")["slots"]:
        x, y = np.rint(slot["px"]).astype(int)
        blue, green, red = overlay[y - 2 : y + 3, x - 2 : x + 3].reshape(-1, 3).T
        assert ((red > 200) & (green < 60) & (blue < 60)).any() == slot["flattened"]
    assert np.array_equal(photo.pixels, before)


def test_an_unknown_joint_or_no_photo_is_bad_input():
    with pytest.raises(InputError, match="no joint J99"):
        measure_face(fink(), "J99", "front", [Photo(np.zeros((9, 9, 3), "u1"))])
    with pytest.raises(InputError, match="no photo"):
        measure_face(fink(), "J1", "front", [])
