"""A plate in millimetres, as one photo shows it."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from design_core.model.materials import SlotPattern
from vision.arrays import Array, jacobian, shift_and_scale, transform
from vision.plates.lattice import Lattice
from vision.plates.reading import Reading

WHOLE_SLOT = np.array([0.42, 0.65])
"""Of its length and width: a slot whose centre is nearer the edge is cut, or has too thin a web to hold a tooth."""
STOCK = np.array([0.5, 1])  # plates are cut to half pitches and whole rows
OVER_STOCK = (0.06, 0.35)  # of a pitch and of a row: more than cutting scatters, and less than the next size
PATCHY = 0.75
SAME_SLOT = 0.3  # of a pitch and of a row
FULL_ROW = 0.5
PLAIN_HEAT = 0.35
FLATTENED, MAYBE_FLATTENED = 0.45, 0.16
EDGE_SD_MM, EDGE_SD_PX = 0.07, 0.3  # what light on the steel's cut edge does to a whole side


@dataclass(frozen=True)
class PlateView:
    """Plate axes: millimetres on the steel's outer face, from the centre of its outline; x along the slots, and y a
    quarter turn counter-clockwise from x as the camera sees it. Which of the two ends is +x is arbitrary."""

    reading: Reading
    image_from_plate: Array
    pitch: Array
    """Along a row, and the mean from one punched row to the next. All the other millimetres follow from it."""
    size: Array
    """Length and width."""
    edge_sd: Array
    """Of the place of one end, and of one side, among the slots."""
    slots: Array
    """(n, 2) centres of the whole slots."""
    flattened: Array
    hidden: Array
    """Slots whose state could not be read."""
    control_mm: Array
    """(m, 2) points of the plate that the homography was fitted to, outliers left out."""
    control_px: Array
    """(m, 2) where each of those was measured in the photo."""

    @property
    def length(self) -> float:
        return float(self.size[0])

    @property
    def width(self) -> float:
        return float(self.size[1])

    @property
    def px_per_mm(self) -> Array:
        """In the direction that has most, and in the one that has least."""
        return np.asarray(np.linalg.svd(jacobian(self.image_from_plate, np.zeros(2)))[1])

    @property
    def plate_from_cell(self) -> Array:
        return np.asarray(np.linalg.inv(self.image_from_plate) @ self.reading.face.image_from_cell)

    def stretched(self, by: Array) -> "PlateView":
        lengths = {name: getattr(self, name) * by for name in ("pitch", "size", "edge_sd", "slots", "control_mm")}
        return replace(self, image_from_plate=self.image_from_plate @ np.diag([*1 / by, 1]), **lengths)


def pitch_of(pattern: SlotPattern) -> Array:
    return np.array([pattern.pitch_along, pattern.pitch_across / pattern.punched_share])


def _reached(places: Array) -> tuple[Array, Array]:
    """The low and high corner of the slots, leaving out a row that has only a few."""
    rows, counts = np.unique(places[:, 1].round(3), return_counts=True)
    kept = places[np.isin(places[:, 1].round(3), rows[counts >= FULL_ROW * counts.max()])]
    return kept.min(axis=0), kept.max(axis=0)


def _trimmed(ends: Array, support: Array) -> Array:
    """The outline's low and high corner, less what stands over a stock size on a side that showed only in part: the
    far face's plate, or the wood between the notches of a slit row."""
    over = (ends[1] - ends[0]) % STOCK
    patchy = (support < PATCHY * support[::-1]) & (over > OVER_STOCK[0]) & (over < OVER_STOCK[1])
    return np.asarray(ends + patchy * over * [[1], [-1]])


def view_of(reading: Reading, lattice: Lattice, pitch: Array) -> PlateView:
    face, marks = reading.face, reading.marks
    ends, wavering = reading.edges(lattice)
    support = np.maximum(face.outline.support[[[3, 2], [1, 0]]], 0.1)
    low, high = trimmed = _trimmed(ends, support)
    lattice_from_cell = np.linalg.inv(lattice.image_from_lattice) @ face.image_from_cell
    slot = np.median(marks.sizes, axis=0) * np.abs(jacobian(lattice_from_cell, face.outline.corners.mean(axis=0))).max(
        axis=0
    )
    slots = lattice.slots_within(low + WHOLE_SLOT * slot, high - WHOLE_SLOT * slot)
    # A side that lies well past the last slots in order is in doubt: the far face's plate may show there, or wood.
    ordered = lattice.places[lattice.fitted & (marks.heat > PLAIN_HEAT)]
    first, last = _reached(ordered if len(ordered) else lattice.places[lattice.fitted])
    past = np.where(
        np.array([first - slots.min(axis=0), slots.max(axis=0) - last]) > 0.4, [first - low, high - last], 0.5
    )
    # It is one of those if it makes no stock size, and in grey most likely wood.
    odd = np.abs((high - low + STOCK / 2) % STOCK - STOCK / 2) > 2 * OVER_STOCK[0]
    low, high = np.where((past > 0.5) & (odd | face.is_grey), [first - 0.5, last + 0.5], [low, high])
    slots = slots[((slots > low) & (slots < high)).all(axis=1)]
    centre = (low + high) / 2
    apart = np.abs(slots[:, None] - transform(lattice_from_cell, marks.centres)).max(axis=-1)
    mark = apart.argmin(axis=1)
    cells = transform(np.linalg.inv(lattice_from_cell), slots).astype("f4")[None]
    covered = cv2.remap(face.covered, cells, None, cv2.INTER_LINEAR)[0] > 0.5
    seen = (apart.min(axis=1) < SAME_SLOT) & ~covered
    flattened = seen & (marks.flattened[mark] > FLATTENED)
    sound = seen & (marks.flattened[mark] < MAYBE_FLATTENED) & (marks.heat[mark] > PLAIN_HEAT)
    image_from_plate = lattice.image_from_lattice @ shift_and_scale(*centre, *1 / pitch)
    px_per_mm = np.linalg.norm(jacobian(image_from_plate, np.zeros(2)), axis=0)
    # A side that wavers, or that shows only in part, is likelier to be misplaced as a whole.
    unsteady = np.hypot(wavering / 3 / support**2, (ends - trimmed) / 5).max(axis=0) * pitch
    unsteady = np.hypot(unsteady, (past.max(axis=0) - 0.5) * pitch / np.where(odd, 8, 2))
    sound &= ((slots > first - 0.4) & (slots < last + 0.4)).all(axis=1)
    controls = lattice.fitted & (marks.heat > 0.6 * np.median(marks.heat))
    return PlateView(
        reading,
        image_from_plate,
        pitch,
        (high - low) * pitch,
        np.sqrt(EDGE_SD_MM**2 + (EDGE_SD_PX / px_per_mm) ** 2 + unsteady**2),
        (slots - centre) * pitch,
        flattened,
        ~(flattened | sound),
        (lattice.places[controls] - centre) * pitch,
        transform(face.image_from_cell, marks.centres[controls]),
    )
