"""Whether a tooth lies flat in a slot: each is looked at closely, beside this plate's other slots."""

import cv2
import numpy as np

from vision import networks
from vision.arrays import Array, jacobian, transform
from vision.plates.face import Face, Marks
from vision.plates.lattice import Lattice
from vision.plates.pyramid import Pyramid

COLUMNS, ROWS = 56, 24
SPAN = np.array([1.4, 1.9])
"""Of a slot's picture, in the slot's length and width."""
NEAR = np.array([1.6, 3.0])  # in the same units: the slots that show the same wood in the same light
CLOSE_SAY = 0.6
GAIN = np.array([2.5, 6, 12], "f4")


def slot_pictures(pyramid: Pyramid, image_from_plane: Array, centres: Array, size: Array) -> Array:
    """(slots, ROWS, COLUMNS, 3) BGR. `size` is a slot's, on the plane."""
    step = size * SPAN / [COLUMNS, ROWS]
    grid = np.dstack(np.meshgrid(np.arange(COLUMNS) - (COLUMNS - 1) / 2, np.arange(ROWS) - (ROWS - 1) / 2)) * step
    px_per_sample = np.linalg.norm(jacobian(image_from_plane, centres.mean(axis=0)), axis=0) * step
    pixels, level_from_image = pyramid.level(float(px_per_sample.min()) / 1.3)
    places = (centres.astype("f4")[:, None, None] + grid.astype("f4")).reshape(-1, COLUMNS, 2)
    at = cv2.perspectiveTransform(places, level_from_image @ image_from_plane)
    found = cv2.remap(pixels, at, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(found.reshape(-1, ROWS, COLUMNS, 3))


def shown(pictures: Array, places: Array, suspect: Array, asked: Array) -> Array:
    """For the slots `asked`: each, the plate's usual sound slot, and the sound slots near it, as nine channels.

    `places` are in slot sizes, and `suspect` is a first guess at which are flattened.
    """
    tones = networks.tones(pictures)
    steel = tones[:, [0, 1, -2, -1], COLUMNS // 4 : -COLUMNS // 4].mean(axis=(1, 2), keepdims=True)
    own = np.ascontiguousarray(np.moveaxis(tones - steel, -1, 1)) * GAIN[:, None, None]
    own = (own / np.sqrt(1 + np.abs(own))).reshape(len(own), -1)
    sound = ((1 - suspect) ** 3 + 1e-3) * (asked[:, None] != np.arange(len(own))) + 1e-6
    near = sound / (1 + np.sum(((places[asked, None] - places) / NEAR) ** 2, axis=-1)) ** 3
    others = [(weights / weights.sum(axis=1, keepdims=True)).astype("f4") @ own for weights in (sound, near)]
    return np.stack([own[asked], *others], axis=1).reshape(-1, 9, ROWS, COLUMNS)


def flattened_chances(pyramid: Pyramid, face: Face, marks: Marks, lattice: Lattice) -> Array:
    """For each mark. The face network's own guess picks the slots to compare with, and has a say too."""
    placed = transform(np.linalg.inv(face.image_from_cell) @ lattice.image_from_lattice, lattice.places)
    centres, size = np.where(lattice.fitted[:, None], placed, marks.centres), np.median(marks.sizes, axis=0)
    pictures = slot_pictures(pyramid, face.image_from_cell, centres, size)
    suspect = np.where(lattice.fitted & (marks.heat > np.median(marks.heat) / 2), marks.flattened, 1)
    close = networks.run("slots", shown(pictures, centres / size, suspect, np.arange(len(centres)))).ravel()
    guess = np.clip(marks.flattened, 1e-3, 1 - 1e-3)
    return networks.chance(CLOSE_SAY * close + (1 - CLOSE_SAY) * np.log(guess / (1 - guess)))
