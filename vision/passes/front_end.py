"""What a pass asks of a single picture: where its plates are, and how well each drawn joint fits one of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from design_core.model.base import Face
from design_core.model.design import Design, DrawnPlate, Joint
from design_core.model.materials import SlotPattern
from vision.arrays import Array, shift_and_scale, transform
from vision.camera import rigid
from vision.joints.drawing import DrawnJoint, draw_joint
from vision.joints.locate import CONVINCING_SHARE
from vision.joints.search import NEAR_MM, EdgeMap, Placing, look_closer
from vision.joints.staging import USUAL_THICKNESS_MM, SeenPlate, stage
from vision.photos.loader import Photo
from vision.plates.face import PITCH_PX
from vision.plates.finder import Patch, find_patches
from vision.plates.pattern import guessed_view, misshapen
from vision.plates.pyramid import Pyramid
from vision.plates.quality import MOST_BLUR, SHARP_PX, edge_spread, plate_fault, view_fault
from vision.plates.reading import SIDES_PX, read_plate
from vision.plates.view import PlateView, pitch_of

LEAST_SHARE = -0.1  # of the edges' evidence: a like truss close behind hides most of it, and a wrong joint has far less
ODD_SHARE = 0.6  # and what it takes to believe in a plate of the wrong size that is out of place too
FAR_PX_PER_MM = 0.5  # in the shrunken frame: near the least that the finder knows
OUTCLASSED = 0.8  # of a convincing fit's rough match
NEAR_DEG = 12.0
SAME_SIZE_MM = 6.0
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

    def off(self, drawn: DrawnPlate) -> tuple[float, float]:
        """Millimetres and degrees from the drawn place. A quarter turn is an ordinary slip, and is not counted."""
        pose = self.truss_from_plate
        turn = (np.degrees(np.arctan2(pose[1, 0], pose[0, 0])) - drawn.angle_deg + 45) % 90 - 45
        return float(np.hypot(*(pose[:2, 2] - drawn.centre))), float(turn)


def plates_in(design: Design, photo: Photo, *, aimed: bool) -> list[PlateView]:
    """An `aimed` picture that seems to have none, or only far ones, is searched at other sizes too."""
    pyramid, longest = Pyramid(photo.pixels), max(photo.pixels.shape[:2])
    side = int(np.clip(longest / SHRINK, *SIDES_PX[:2]))
    views = _plates_at(design, photo, pyramid, side, aimed=aimed)
    scales = [np.hypot(*np.diff(transform(view.image_from_plate, [[0, 0], [1, 0]]), axis=0)[0]) for view in views]
    if aimed and max(scales, default=0) * side / longest < FAR_PX_PER_MM:
        views = max(views, _plates_at(design, photo, pyramid, min(2 * side, longest)), key=len)
    others = (_plates_at(design, photo, pyramid, other) for other in SIDES_PX[::2] if aimed and other != side)
    return views or next(filter(None, others), [])


def _plates_at(design: Design, photo: Photo, pyramid: Pyramid, side: int, *, aimed: bool = True) -> list[PlateView]:
    """The whole ones."""
    views = []
    for patch in find_patches(pyramid, side):
        if pyramid.clearance(patch.corners).min() <= 0 or (not aimed and _smeared(pyramid, patch)):
            continue
        plate = read_plate(pyramid, patch, closely=False)
        if plate and plate.lattice and not plate_fault(pyramid, plate):
            views.append(at_scale(guessed_view(photo, plate, plate.lattice), stated_patterns(design)))
    return [view for view in views if not view_fault(view)]


def stated_patterns(design: Design) -> list[SlotPattern]:
    return [kind.slots for kind in design.plate_types.values() if kind.slots]


def at_scale(view: PlateView, patterns: Iterable[SlotPattern]) -> PlateView:
    """By the pattern that is most like its own. With none, it stays at the usual pitch."""
    stretches = (pitch_of(pattern) / view.pitch for pattern in patterns)
    return view.stretched(min(stretches, key=misshapen, default=np.ones(2)))


def _smeared(pyramid: Pyramid, patch: Patch) -> bool:
    """By a glance at its middle, which spares most frames taken on the move a closer look."""
    pitch_px = float(np.linalg.norm(patch.corners[1] - patch.corners[0])) / patch.columns
    step = pitch_px / PITCH_PX
    left, top = patch.corners.mean(axis=0) - pitch_px
    spread = edge_spread(pyramid.rectify(shift_and_scale(left, top, step, step), 2 * PITCH_PX, 2 * PITCH_PX))
    return spread * step > max(MOST_BLUR * pitch_px, SHARP_PX)


@dataclass(frozen=True, eq=False)
class _Shape:
    """The lumber about a drawn plate, and all the plates about which it is the same."""

    drawn: DrawnJoint
    anchor: Array
    places: list[tuple[Joint, int, Array]] = field(default_factory=list)
    """Each with the way from this shape's axes to the truss's."""

    def fits(self, placing: Placing) -> list[Fit]:
        joint_from_scene = np.linalg.inv(placing.scene_from_joint)
        return [Fit(joint.id, k, to_truss @ joint_from_scene, placing.evidence) for joint, k, to_truss in self.places]


class Drawing:
    """One face of a design, ready to be laid under plates."""

    def __init__(self, design: Design, face: Face) -> None:
        self.design = design
        self._shapes: list[_Shape] = []
        for joint in design.joints:
            drawn = draw_joint(design, joint.id, face)
            for k, own in enumerate(joint.plates):
                shape, shift = self._shape_of(drawn, transform(drawn.joint_from_truss, own.centre))
                shape.places.append((joint, k, drawn.truss_from_joint @ rigid(0.0, shift)))

    def _shape_of(self, drawn: DrawnJoint, anchor: Array) -> tuple[_Shape, Array]:
        """Twins share one, lest the chance of where their edges were sampled seem to tell them apart."""
        for shape in self._shapes:
            if np.hypot(*(anchor - shape.anchor)) < NEAR_MM and (shift := shape.drawn.onto(drawn)) is not None:
                return shape, shift
        self._shapes.append(_Shape(drawn, anchor))
        return self._shapes[-1], np.zeros(2)

    def fits(self, photo: Photo, plate: PlateView) -> list[Fit]:
        """Once the plate sits well on a convincing fit, much poorer matches that need two faults are passed over."""
        scene = stage(photo, Pyramid(photo.pixels), (SeenPlate(plate, USUAL_THICKNESS_MM, None),)).scene
        edges = EdgeMap.of(scene, max(shape.drawn.reach for shape in self._shapes))
        rough = [(shape, one) for shape in self._shapes for one in edges.matches(shape.drawn.stretches, shape.anchor)]
        fits, least = [], -np.inf
        for shape, match in sorted(rough, key=lambda pair: -pair[1].evidence):
            if match.evidence > least or any(self._faults(fit, plate) < 2 for fit in shape.fits(match)):
                placing = look_closer(scene, shape.drawn, match)
                for fit in shape.fits(placing):
                    faults = self._faults(fit, plate)
                    odd = faults > 1 and other_size(plate.size, self.design.joint(fit.joint).plates[fit.plate])
                    fits += [fit] * (placing.share > (ODD_SHARE if odd else LEAST_SHARE))
                    if placing.share > CONVINCING_SHARE and not faults:
                        least = max(least, OUTCLASSED * match.evidence)
        return fits

    def _faults(self, fit: Fit, plate: PlateView) -> int:
        """Of its size, its place and its turn, how many a press would have got wrong."""
        drawn = self.design.joint(fit.joint).plates[fit.plate]
        shift, turn = fit.off(drawn)
        return other_size(plate.size, drawn) + (shift > NEAR_MM) + (abs(turn) > NEAR_DEG)


def other_size(size: Array, drawn: DrawnPlate) -> bool:
    return bool(np.abs(np.sort(size) - sorted((drawn.width, drawn.length))).max() > SAME_SIZE_MM)
