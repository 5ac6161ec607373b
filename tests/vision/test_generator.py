"""The training pictures are repeatable, and their labels are true of their pixels."""

import cv2
import numpy as np
import pytest
import shapely

from training.pictures import Lumberyard, layout, shoot, solids
from vision.arrays import transform


@pytest.fixture(scope="module")
def yard():
    return Lumberyard()


def test_one_seed_gives_one_picture(yard):
    first, again, other = (shoot(np.random.default_rng(seed), yard, "joint", 1.0, 128) for seed in (1, 1, 2))
    assert np.array_equal(first.pixels, again.pixels)
    assert not np.array_equal(first.pixels, other.pixels)


@pytest.mark.parametrize("seed", range(4))
def test_the_steel_is_open_at_each_sound_slot_and_solid_between_them(yard, seed):
    shot = shoot(np.random.default_rng(seed), yard, "plate", 3.5, 260)
    plate, image_from_plate = shot.plates[-1]

    def steel_at(points):
        pixels = transform(image_from_plate, points[(np.abs(points) < plate.half_size - 2).all(axis=1)])
        pixels = pixels[((pixels > 2) & (pixels < 257)).all(axis=1)]
        return cv2.remap(shot.steel, pixels[None].astype("f4"), None, cv2.INTER_LINEAR)[0]

    sound = plate.slots[~plate.flattened]
    assert steel_at(sound).max() < 100
    assert steel_at(sound + np.array([plate.pitch / 2, 0])).min() > 240


@pytest.mark.parametrize("seed", range(4))
def test_the_lumber_that_is_traced_fills_its_labelled_outline_and_no_more(seed):
    pieces, _ = layout.joint(np.random.default_rng(seed), flat=seed % 2)
    points = np.random.default_rng(seed).uniform(-50, 50, (2, 2000))
    for piece in pieces:
        planed, _ = solids.timber(piece, np.zeros(2), 0.0, 38.0, 2.0)
        covered = shapely.contains_xy(
            shapely.union_all(shapely.buffer(shapely.polygons(planed.corners[..., :2]), 0.01)), *points
        )
        assert (covered == (piece.depth(*points) > 0))[np.abs(piece.depth(*points)) > 0.05].all()
