"""The wood around a pressed plate, squared up in the plate's own axes, so that it is the same from any viewpoint."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from design_core.model.design import Design, Joint
from design_core.model.measurement import Measurement
from vision.arrays import Array, transform
from vision.camera import rigid
from vision.photos.loader import Photo

CELLS = 256
AROUND_MM = 90.0  # past the plate's longer half side; further out, the plate's plane no longer places the wood
EDGE_MM = 5.0  # edges and their shadows are geometry, which like joints share
FINE_MM, COARSE_MM = 0.8, 3.5  # the band of growth rings, saw marks and print: above noise, below lighting
FLAT = 0.004  # contrast, in log tone, under which a patch is burnt out or bare of marks
UNIT = 32  # stored steps to a standard deviation


@dataclass(frozen=True)
class Grain:
    """x runs along the plate's slots, either way. The picture may be a mirror image."""

    marks: Array
    """Band-passed tone at an even contrast, as small integers; 0 where no wood is seen."""
    size: tuple[float, float]
    """The plate's length and width."""
    mm_per_cell: float


def grains_of(design: Design, line: Measurement, photos: Sequence[Photo]) -> list[Grain]:
    """One for each measured plate in each photo that was of use."""
    joint = design.joint(line.joint)
    outlines = [np.array(member.outline) for member in line.members or (design.member(m.id) for m in joint.members)]
    plates = _pressed(joint, line)
    return [
        grain_around(photo.pixels, np.array(view.image_from_truss), outlines, plates, k)
        for view, photo in zip(line.views, photos, strict=False)
        if view
        for k in range(len(plates))
    ]


def _pressed(joint: Joint, line: Measurement) -> list[tuple[Array, tuple[float, float]]]:
    return [
        (
            rigid(np.radians(drawn.angle_deg + (plate.rotation_deg or 0)), np.add(drawn.centre, (plate.dx, plate.dy))),
            (plate.length or drawn.length, plate.width or drawn.width),
        )
        for drawn, plate in zip(joint.plates, line.plates, strict=False)
        if plate.dx is not None and plate.dy is not None
    ]


def grain_around(
    pixels: Array,
    image_from_truss: Array,
    outlines: Sequence[Array],
    plates: Sequence[tuple[Array, tuple[float, float]]],
    index: int = 0,
) -> Grain:
    """Around one of `plates`, each given as `truss_from_plate` with its length and width."""
    truss_from_plate, size = plates[index]
    # In steps, so that two readings of one plate's size seldom give two scales.
    step = (25.4 * round(max(size) / 25.4 + 0.25) + 2 * AROUND_MM) / CELLS
    corner = -step * (CELLS - 1) / 2
    truss_from_cell = truss_from_plate @ np.array([[step, 0, corner], [0, step, corner], [0, 0, 1]])
    tone, seen = _squared_up(pixels, image_from_truss @ truss_from_cell)

    def filled(outline: Array) -> Array:
        points = np.rint(transform(np.linalg.inv(truss_from_cell), outline) * 8).astype("i4")
        return cv2.fillPoly(np.zeros((CELLS, CELLS), "u1"), [points], 1, shift=3)

    margin = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * round(EDGE_MM / step) + 1,) * 2)
    for pose, (length, width) in plates:
        seen &= 1 - filled(transform(pose, np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [length / 2, width / 2]))
    wood = np.max([cv2.erode(filled(outline) * seen, margin) for outline in outlines], axis=0).astype("f4")

    def smooth(values: Array, mm: float) -> Array:
        weight = cv2.GaussianBlur(wood, (0, 0), mm / step) + 1e-4
        return np.asarray(cv2.GaussianBlur(values * wood, (0, 0), mm / step) / weight)

    band = smooth(tone, FINE_MM) - smooth(tone, COARSE_MM)
    even = band / np.sqrt(smooth(band * band, 2 * COARSE_MM) + FLAT**2) * wood
    return Grain(np.clip(np.rint(even * UNIT), -127, 127).astype("i1"), size, step)


def _squared_up(pixels: Array, image_from_cell: Array) -> tuple[Array, Array]:
    """Log tone in each cell, averaged so that fine grain does not alias, and which cells the photo shows."""
    middle, beside = transform(image_from_cell, [[CELLS / 2, CELLS / 2], [CELLS / 2 + 1, CELLS / 2]])
    fine = int(np.clip(np.hypot(*(beside - middle)) / 1.5 + 0.5, 1, 6))
    shift = (1 / fine - 1) / 2
    matrix = image_from_cell @ np.array([[1 / fine, 0, shift], [0, 1 / fine, shift], [0, 0, 1]])
    patch = cv2.warpPerspective(pixels, matrix, (CELLS * fine,) * 2, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    grey = cv2.resize(cv2.cvtColor(patch, cv2.COLOR_BGR2GRAY), (CELLS, CELLS), interpolation=cv2.INTER_AREA)
    whole = np.ones(pixels.shape[:2], "u1")
    seen = cv2.warpPerspective(whole, image_from_cell, (CELLS, CELLS), flags=cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP)
    return np.log(grey.astype("f4") + 16), seen
