"""The plates of a photo as far as they can be read with no pattern and no scale."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.plates.face import Face, Marks, looked_at_again, marks_of, read_face, runs_on
from vision.plates.finder import Patch, find_patches
from vision.plates.lattice import Lattice, find_rows, fit_lattice
from vision.plates.pyramid import Pyramid
from vision.plates.slots import flattened_chances

SIDES_PX = (448, 896, 224)
"""The frame is searched at each of these sizes in turn: for a joint that fills it, a far one, and a very near one."""
LEAST_SUPPORT = 0.45
PLAIN_SUPPORT = 0.8  # with four such sides, the rest of the steel that the frame showed is another plate
MOST_CELLS_A_SLOT = 2500  # five times the steel that the sparsest plates have for each
CONVERGING = 0.15
FULL = 0.7
LEAST_COLUMNS = 0.9
PLAIN_HEAT, LEAST_PLAIN = 0.6, 8
FRAME_MARGIN = 2.0  # cells seen beyond the steel, to be sure that it ends there
MOST_SHRUNK = 1.6


@dataclass(frozen=True)
class Reading:
    face: Face
    marks: Marks
    lattice: Lattice | None
    """None where the slots cannot be told apart."""
    in_frame: bool
    as_expected: bool
    """False where the whole frame showed much more steel here than the close look did."""

    @property
    def corners_px(self) -> Array:
        return self.face.corners_px

    @property
    def from_top_left(self) -> Array:
        """The corners, clockwise."""
        return np.roll(self.corners_px, -np.argmin(self.corners_px.sum(axis=1)), axis=0)

    @property
    def whole(self) -> bool:
        """Whether all four of its sides were seen."""
        ended = self.as_expected or self.face.outline.support.min() >= PLAIN_SUPPORT
        return bool(self.in_frame and ended and self.straight and self._square() and not runs_on(self.face))

    @property
    def straight(self) -> bool:
        return bool(self.face.outline.support.min() >= LEAST_SUPPORT)

    @property
    def is_plain(self) -> bool:
        """Whether enough of its slots are plain to tell it from a stamp or a roller's marks."""
        return bool(np.sum(self.marks.heat > PLAIN_HEAT) >= LEAST_PLAIN)

    def _square(self) -> bool:
        """Sides that converge are perspective if the slots converge too. Otherwise one of them is a shadow's."""
        sides = np.linalg.norm(np.roll(self.corners_px, -1, axis=0) - self.corners_px, axis=1)
        if np.abs(np.log(sides[:2] / sides[2:])).max() < CONVERGING:
            return True
        return bool(self.lattice and self.lattice.fitted.sum() > FULL * np.prod(self.count))

    def edges(self, lattice: Lattice) -> tuple[Array, Array]:
        """The outline's low and high corner in the lattice, and how much each of those four figures wavers."""
        lattice_from_cell = np.linalg.inv(lattice.image_from_lattice) @ self.face.image_from_cell
        outline, places, wavering = self.face.outline, [], []
        for side, axis in ((3, 0), (2, 1), (1, 0), (0, 1)):
            points = outline.sides[side] if len(outline.sides[side]) else outline.corners[[side, (side + 1) % 4]]
            at = transform(lattice_from_cell, points)[:, axis]
            places.append(np.median(at))
            wavering.append(np.std(at))
        return np.reshape(places, (2, 2)), np.reshape(wavering, (2, 2))

    @property
    def count(self) -> tuple[int, int]:
        """Slots in a row, and punched rows."""
        if self.lattice is None:
            y = self.marks.centres[:, 1]
            return round(self.face.columns), len(find_rows(y, self.marks.heat)[0]) if len(y) else 0
        low, high = self.edges(self.lattice)[0]
        rows = self.lattice.slots_within(low + np.array([0, 0.15]), high - [0, 0.15])[:, 1]
        return round(high[0] - low[0]), len(np.unique(rows.round(3)))


def read_plate(pyramid: Pyramid, patch: Patch, *, closely: bool = True) -> Reading | None:
    """None for what turns out to be no plate."""
    face = read_face(pyramid, patch)
    if face is None:
        return None
    if closely:
        face = looked_at_again(pyramid, face)
    marks = marks_of(face)
    cells, found, expected = (
        cv2.contourArea(c.astype("f4")) for c in (face.outline.corners, face.corners_px, patch.corners)
    )
    if marks.heat.sum() < cells / MOST_CELLS_A_SLOT or face.columns < LEAST_COLUMNS:
        return None
    in_frame = bool(pyramid.clearance(face.corners_px).min() > 1 + FRAME_MARGIN * np.sqrt(found / cells))
    lattice = fit_lattice(face, marks)
    if closely and lattice:
        marks = replace(marks, flattened=flattened_chances(pyramid, face, marks, lattice))
    return Reading(face, marks, lattice, in_frame, expected < MOST_SHRUNK * found)


def searches(pyramid: Pyramid) -> Iterator[list[Patch]]:
    """What each size of the search finds, nearest the middle of the frame first."""
    longer = max(pyramid.width, pyramid.height)
    for side in dict.fromkeys(min(side, most * longer) for side, most in zip(SIDES_PX, (1, 2, 1), strict=True)):
        yield sorted(find_patches(pyramid, side), key=lambda patch: patch.distance_to(pyramid.middle))


def read_plates(pyramid: Pyramid) -> list[Reading]:
    """All of them, nearest the middle of the frame first. Of two readings of one plate, the fuller is kept."""
    found: list[Reading] = []
    for patches in searches(pyramid):
        for patch in patches:
            known = [plate for plate in found if _overlap(plate, patch)]
            if any(plate.whole and plate.lattice for plate in known):
                continue
            plate = read_plate(pyramid, patch)
            if plate and all(_merit(plate) > _merit(other) for other in known):
                found = [other for other in found if all(other is not old for old in known)] + [plate]
    return sorted(found, key=lambda plate: Patch(plate.corners_px, 0).distance_to(pyramid.middle))


def _overlap(plate: Reading, patch: Patch) -> bool:
    own = Patch(plate.corners_px, 0)
    return own.distance_to(patch.corners.mean(axis=0)) < 0 or patch.distance_to(own.corners.mean(axis=0)) < 0


def _merit(plate: Reading) -> tuple[bool, bool, float]:
    return plate.whole, plate.lattice is not None, float(plate.marks.heat.sum())
