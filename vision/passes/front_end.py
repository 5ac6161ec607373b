"""What a pass asks of a single picture: where its plates are, and how well each drawn joint fits one of them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from design_core.model.base import Face
from design_core.model.design import Design
from design_core.model.materials import SlotPattern
from vision.arrays import Array, transform
from vision.joints.drawing import DrawnJoint, draw_joint
from vision.joints.search import EdgeMap, place_joint
from vision.joints.staging import USUAL_THICKNESS_MM, SeenPlate, stage
from vision.photos.loader import Photo
from vision.plates.finder import find_patches
from vision.plates.pattern import guessed_view, misshapen
from vision.plates.pyramid import Pyramid
from vision.plates.quality import plate_fault, view_fault
from vision.plates.reading import SIDES_PX, read_plate
from vision.plates.view import PlateView, pitch_of

LEAST_SHARE = -0.1  # of the edges' evidence: a like truss close behind hides most of it, and a wrong joint has far less
FAR_PX_PER_MM = 0.5  # in the shrunken frame: near the least that the finder knows
SHRINK = 4  # a pass is taken at 1 to 7 px/mm, and the finder knows plates down to 0.4


@dataclass(frozen=True)
class Fit:
    """One way to lay a drawn joint under a plate."""

    joint: str
    plate: int
    """Which of the joint's drawn plates it would be."""
    truss_from_plate: Array
    odds: float
    """Log odds that the lumber is this joint's, against its being none."""


def plates_in(design: Design, photo: Photo, *, aimed: bool) -> list[PlateView]:
    """An `aimed` picture that seems to have none, or only far ones, is searched at other sizes too."""
    pyramid, longest = Pyramid(photo.pixels), max(photo.pixels.shape[:2])
    side = int(np.clip(longest / SHRINK, *SIDES_PX[:2]))
    views = _plates_at(design, photo, pyramid, side)
    scales = [np.hypot(*np.diff(transform(view.image_from_plate, [[0, 0], [1, 0]]), axis=0)[0]) for view in views]
    if aimed and max(scales, default=0) * side / longest < FAR_PX_PER_MM:
        views = max(views, _plates_at(design, photo, pyramid, min(2 * side, longest)), key=len)
    others = (_plates_at(design, photo, pyramid, other) for other in SIDES_PX[::2] if aimed and other != side)
    return views or next(filter(None, others), [])


def _plates_at(design: Design, photo: Photo, pyramid: Pyramid, side: int) -> list[PlateView]:
    """The whole ones."""
    views = []
    for patch in find_patches(pyramid, side):
        plate = read_plate(pyramid, patch, closely=False) if pyramid.clearance(patch.corners).min() > 0 else None
        if plate and plate.lattice and not plate_fault(pyramid, plate):
            views.append(at_scale(guessed_view(photo, plate, plate.lattice), stated_patterns(design)))
    return [view for view in views if not view_fault(view)]


def stated_patterns(design: Design) -> list[SlotPattern]:
    return [kind.slots for kind in design.plate_types.values() if kind.slots]


def at_scale(view: PlateView, patterns: Iterable[SlotPattern]) -> PlateView:
    """By the pattern that is most like its own. With none, it stays at the usual pitch."""
    stretches = (pitch_of(pattern) / view.pitch for pattern in patterns)
    return view.stretched(min(stretches, key=misshapen, default=np.ones(2)))


class Drawing:
    """One face of a design, ready to be laid under plates."""

    def __init__(self, design: Design, face: Face) -> None:
        self.design = design
        self._joints: dict[str, DrawnJoint] = {joint.id: draw_joint(design, joint.id, face) for joint in design.joints}

    def fits(self, photo: Photo, plate: PlateView) -> list[Fit]:
        scene = stage(photo, Pyramid(photo.pixels), (SeenPlate(plate, USUAL_THICKNESS_MM, None),)).scene
        edges = EdgeMap.of(scene, max(drawn.reach for drawn in self._joints.values()))
        fits = []
        for joint in self.design.joints:
            drawn = self._joints[joint.id]
            for k, own in enumerate(joint.plates):
                for placing in place_joint(scene, edges, drawn, transform(drawn.joint_from_truss, own.centre)):
                    if placing.share > LEAST_SHARE:
                        pose = drawn.truss_from_joint @ np.linalg.inv(placing.scene_from_joint)
                        fits.append(Fit(joint.id, k, pose, placing.evidence))
        return fits
