"""The camera from several plates, each placed by a known camera."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from vision.arrays import transform
from vision.camera import rigid
from vision.passes.pooling import in_one_plane, shared_focal
from vision.passes.readings import best_views
from vision.passes.tracks import Sighting
from vision.plates.view import PlateView

FRAME = (1920, 1080)
CENTRE = np.divide(FRAME, 2)
CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [50.0, 38.0]
AROUND = 3 * CORNERS


def camera(tilt, focal=1400.0, away=450.0):
    """`image_from_truss`, with the truss turned by `tilt` radians about its x and y."""
    turn = np.diag([1, -1, -1]) @ cv2.Rodrigues(np.array([*tilt, 0.0]))[0]
    lens = np.array([[focal, 0, CENTRE[0]], [0, focal, CENTRE[1]], [0, 0, 1]])
    return lens @ np.column_stack([turn[:, :2], [0, 0, away]])


def view(matrix, noise=0.0, seed=0):
    seen = transform(matrix, CORNERS) + np.random.default_rng(seed).normal(0, noise, (4, 2))
    fitted = cv2.getPerspectiveTransform(CORNERS.astype("f4"), seen.astype("f4"))
    return PlateView(None, fitted, None, np.array([100.0, 76.0]), None, None, None, None, CORNERS, seen)


def wide_frame(seed):
    whole = camera((0.1, 0.2), focal=3400, away=1200)
    true = [whole @ rigid(0.1, at) for at in ((-580, 160), (0, -160), (580, 160))]
    return true, [view(matrix, 0.4, 3 * seed + k) for k, matrix in enumerate(true)]


def test_the_plates_of_one_frame_place_the_wood_around_them_better_together():
    def error(true, views):
        pairs = zip(true, views, strict=True)
        return np.std([transform(v.image_from_plate, AROUND) - transform(matrix, AROUND) for matrix, v in pairs])

    frames = [wide_frame(seed) for seed in range(10)]
    alone = np.mean([error(true, views) for true, views in frames])
    assert np.mean([error(true, in_one_plane(views)) for true, views in frames]) < 0.6 * alone


def test_a_plate_on_another_truss_bends_none_of_the_others():
    views = [*wide_frame(0)[1], view(camera((0.1, 0.2), focal=3400, away=1600) @ rigid(0, (100, 100)))]
    assert all(after is before for after, before in zip(in_one_plane(views), views, strict=True))


TILTS = [(0.4, 0.1), (-0.2, 0.4), (0.3, -0.3), (0.0, 0.5), (0.02, 0.0)]


@pytest.mark.parametrize("focal", [1100, 1400, 1800])
def test_plates_seen_aslant_give_the_focal_length(focal):
    views = [view(camera(tilt, focal, focal / 3.5), 0.1, k) for k, tilt in enumerate(TILTS)]
    assert shared_focal(views, CENTRE) == pytest.approx(focal, rel=0.05)


def test_plates_seen_square_on_or_through_a_changing_zoom_give_none():
    assert shared_focal([view(camera((0.02, 0.01)), 0.1, k) for k in range(6)], CENTRE) is None
    zoomed = [
        view(camera(tilt, focal, focal / 4)) for tilt, focal in zip(TILTS, (1000, 1300, 1700, 2200), strict=False)
    ]
    assert shared_focal(zoomed, CENTRE) is None


def chosen(*tilts_and_qualities):
    sightings = [
        Sighting(SimpleNamespace(), None, camera((0, tilt)), FRAME, 1400, None, quality)
        for tilt, quality in tilts_and_qualities
    ]
    return [sightings.index(one) for one in best_views(sightings)]


def test_a_view_far_enough_aside_for_the_embedment_is_chosen_over_a_sharper_one_unless_it_is_poor():
    assert chosen((0, 1), (0.01, 0.99), (0.02, 0.98), (0.05, 0.9)) == [0, 1, 2]
    assert chosen((0, 1), (0.01, 0.99), (0.02, 0.98), (0.3, 0.9)) == [0, 3, 1]
    assert chosen((0, 1), (0.01, 0.99), (0.02, 0.98), (0.3, 0.5)) == [0, 1, 2]
