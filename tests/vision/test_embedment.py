"""Two members at known depths below a plate, rendered from known places.

The slots' pixels are given, with noise, and 0.3 mm below the face as their walls make them seem.
"""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from vision.arrays import transform
from vision.embedment import EmbedmentView, measure_embedment
from vision.photos import Photo

STEEL, FOCAL, SIZE = 1.0, 1100.0, (900, 800)
PLATE = [(-50, -38), (50, -38), (50, 38), (-50, 38)]
MEMBERS = {"BC": [(-300, -80), (300, -80), (300, 0), (-300, 0)], "W": [(-40, 0), (40, 0), (40, 300), (-40, 300)]}
SLOTS = np.array([(25.4 * x - 38.1 + (-1) ** y * 1.3, 6.35 * y - 34.9) for x in range(4) for y in range(12)])
FROM_TEXTURE = np.array([[0.25, 0, -150], [0, 0.25, -150], [0, 0, 1]])
LEFT, RIGHT = (-95, 30), (80, -60)


@cache
def wood(seed):
    """4 px/mm, from -150 mm."""
    noise = np.random.default_rng(seed).normal(size=(2, 1200, 1200)).astype(np.float32)
    grain, flecks = cv2.GaussianBlur(noise[0], (0, 0), 20, sigmaY=2), cv2.GaussianBlur(noise[1], (0, 0), 1.5)
    return 150 + 12 * grain / grain.std() + 4 * flecks / flecks.std()


def view(side, gaps, seed=0, lumber=0, focal_error=0.015, half_turn=False, marked=True, slope=0.0):
    rng = np.random.default_rng(seed)
    place = np.array([*side, 300.0])
    ahead = -place / np.linalg.norm(place)
    roll = rng.uniform(0, 2 * np.pi)
    right = np.cross(ahead, [np.cos(roll), np.sin(roll), 0])
    right /= np.linalg.norm(right)
    camera = np.array([[FOCAL, 0, 449.5], [0, FOCAL, 399.5], [0, 0, 1]]) @ [right, np.cross(ahead, right), ahead]

    def image_from(depth, falling=0.0):
        return camera @ np.c_[[1, 0, 0], [0, 1, -falling], [0, 0, -depth] - place]

    grey = np.full(SIZE[::-1], 60, np.float32)
    for index, (member, gap) in enumerate(gaps.items()):
        mask = np.zeros(grey.shape, np.uint8)
        cv2.fillPoly(mask, [transform(image_from(STEEL + gap), MEMBERS[member]).astype(np.int32)], 1)
        from_texture = image_from(STEEL + gap, slope) @ FROM_TEXTURE
        grey = np.where(mask, cv2.warpPerspective(wood(lumber + index), from_texture, SIZE), grey)
    steel = cv2.fillPoly(np.zeros(grey.shape, np.uint8), [transform(image_from(0), PLATE).astype(np.int32)], 1)
    grey = np.where(steel, 130 + 0.4 * marked * cv2.warpPerspective(wood(9), image_from(0) @ FROM_TEXTURE, SIZE), grey)
    grey = grey * rng.uniform(0.8, 1.2) + 2 * rng.standard_normal(grey.shape, np.float32)
    pixels = cv2.cvtColor(grey.clip(0, 255).astype(np.uint8), cv2.COLOR_GRAY2BGR)

    # Each view has plate axes of its own, and knows the truss's only roughly.
    own = np.diag([-1.0, -1, 1]) if half_turn else np.eye(3)
    own[:2, 2] = rng.normal(0, 0.2, 2)
    slots, seen = transform(own, SLOTS), transform(image_from(0.3), SLOTS) + rng.normal(0, 0.15, SLOTS.shape)
    plate = SimpleNamespace(
        image_from_plate=cv2.findHomography(slots, seen)[0], slots=slots, control_mm=slots, control_px=seen
    )
    own[:2, 2] += rng.normal(0, 0.4, 2)
    return EmbedmentView(Photo(pixels, None if focal_error is None else FOCAL * (1 + focal_error)), plate, own)


def measured(*views, members=MEMBERS):
    return measure_embedment(views, members, PLATE, STEEL)


@pytest.mark.parametrize("seed", range(4))
def test_each_members_gap_is_found_within_its_interval(seed):
    rng = np.random.default_rng(seed)
    gaps = dict(zip(MEMBERS, rng.uniform(0, 4, 2), strict=True))
    side = 100 * np.array([np.cos(0.8 * seed), np.sin(0.8 * seed)])
    found = measured(view(side, gaps, seed), view(-side, gaps, seed + 9, half_turn=seed % 2))
    assert found.gaps == pytest.approx(gaps, abs=0.15)
    assert all(abs(found.gaps[member] - gap) < found.u[member] < 0.5 for member, gap in gaps.items())
    assert not found.notes


GAPS = {"BC": 0.2, "W": 1.9}


def test_without_a_focal_length_the_slots_supply_it():
    found = measured(view(LEFT, GAPS, 1, focal_error=None), view(RIGHT, GAPS, 2, focal_error=None))
    assert found.gaps == pytest.approx(GAPS, abs=0.2)


def test_steel_without_marks_widens_the_interval_enough():
    found = measured(view(LEFT, GAPS, marked=False), view(RIGHT, GAPS, 1, marked=False))
    assert all(abs(found.gaps[member] - gap) < found.u[member] > 0.25 for member, gap in GAPS.items())


def test_a_plate_pressed_aslant_gives_the_gap_at_the_middle_of_each_bite():
    gaps = dict.fromkeys(MEMBERS, 1.0)
    found = measured(view(LEFT, gaps, slope=0.02), view(RIGHT, gaps, 1, slope=0.02))
    assert found.gaps == pytest.approx({"BC": 1 - 0.02 * 19, "W": 1 + 0.02 * 19}, abs=0.1)


def test_a_back_face_is_a_mirror_image():
    mirror = np.diag([1.0, -1, 1])
    views = [replace(v, plate_from_truss=v.plate_from_truss @ mirror) for v in (view(LEFT, GAPS), view(RIGHT, GAPS, 1))]
    found = measured(*views, members={name: transform(mirror, shape).tolist() for name, shape in MEMBERS.items()})
    assert found.gaps == pytest.approx(GAPS, abs=0.15)


def test_closer_views_report_more_doubt_and_the_widest_pair_is_used():
    first, near, far = view(LEFT, GAPS), view((-20, -10), GAPS, 1), view(RIGHT, GAPS, 2)
    assert measured(first, near).u["W"] > measured(first, far).u["W"] == measured(first, near, far).u["W"]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (lambda: [], "only one photo"),
        (lambda: [view(LEFT, GAPS)], "nearly the same place"),
        (lambda: [view((-80, 40), GAPS, 1)], "nearly the same place"),
        (lambda: [view(RIGHT, GAPS, 1, lumber=5)], "does not look the same"),
        (lambda: [replace(view(RIGHT, GAPS, 1), plate_from_truss=np.diag([1.0, -1, 1]))], "same slots"),
    ],
)
def test_views_that_cannot_tell_say_so(second, cause):
    found = measured(view(LEFT, GAPS), *second())
    assert (found.gaps, found.u) == ({}, {})
    assert cause in found.notes[0]


def test_a_member_hidden_by_the_plate_is_left_unchecked():
    wedge = {"K": [(42, 2), (52, 2), (52, 30)]}
    found = measured(view(LEFT, GAPS), view(RIGHT, GAPS, 1), members=MEMBERS | wedge)
    assert found.gaps.keys() == GAPS.keys()
    assert "not checked on K" in found.notes[0]
