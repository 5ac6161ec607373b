"""One photo to a located joint: its plates, their scale, and the drawing laid over them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from design_core.messages import msg
from design_core.model.base import Face
from design_core.model.design import Design, Joint
from design_core.model.materials import SlotPattern
from vision.joints.bare import shows_bare_joint
from vision.joints.drawing import draw_joint
from vision.joints.locate import Located, locate_joint
from vision.joints.mismatch import CONVINCING
from vision.joints.scaling import lumber_sd, scaled_by_lumber
from vision.joints.staging import USUAL_THICKNESS_MM, Scale, SeenPlate, stage
from vision.photos.loader import Photo
from vision.plates import quality
from vision.plates.aiming import aimed_plates, aside_fault
from vision.plates.pattern import guessed_view, misshapen
from vision.plates.pyramid import Pyramid
from vision.plates.reading import Reading, searches
from vision.plates.view import PlateView, pitch_of
from vision.retake import Retake

POOLED_SD = 0.003
OTHER_PATTERN = 0.05  # lumber is never so far under size that it would explain this
SAME_SCALE_MM = 2.5
SUSPECT_WIDTH = 0.03
SUSPECT_SHAPE = 0.06
WRONG_PATTERN = Retake(
    "wrong_pattern",
    msg(
        "The plate's slots are not spaced as those of the design's plate type. Check the plate's maker and type; if "
        "they are right, correct the type's slot pattern and retake."
    ),
)


def look_at(
    design: Design,
    joint: Joint,
    face: Face,
    photo: Photo,
    learned: Mapping[str, SlotPattern],
    guide: Located | None = None,
) -> Located | Retake | None:
    """None for a joint with no plate on it."""
    pyramid = Pyramid(photo.pixels)
    readings = aimed_plates(pyramid, len(joint.plates))
    if isinstance(readings, Retake):
        return readings
    if not readings:
        return _no_plate(design, joint, pyramid)
    guesses = [_guess(design, joint, photo, reading) for reading in readings]
    (name, first), *_ = guesses

    def locate(view: PlateView, scale: Scale | None) -> Located | Retake:
        views = [view, *(_like(plate, view if other == name else None) for other, plate in guesses[1:])]
        views = [quality.as_judged(view) for view in views]
        plates = tuple(replace(plate, view=view) for (_, plate), view in zip(guesses, views, strict=True))
        return quality.view_fault(view) or locate_joint(
            design, joint, face, stage(photo, pyramid, plates, scale), guide
        )

    def by_lumber() -> Located | Retake:
        scaled = scaled_by_lumber(photo, pyramid, first, draw_joint(design, joint.id, face), joint)
        return scaled if isinstance(scaled, Retake) else locate(*scaled)

    pattern = first.stated or learned.get(name)
    if pattern is None:
        return by_lumber()
    stretch = pitch_of(pattern) / first.view.pitch
    scale = None if first.stated else Scale((POOLED_SD, POOLED_SD), lumber_sd(draw_joint(design, joint.id, face)))
    found = locate(first.view.stretched(stretch), scale)
    if not _suspect(found, misshapen(stretch) if photo.focal_px else 0):
        return found
    free = by_lumber()
    if isinstance(free, Retake) or not _differs(free, pattern) or not quality.shows_teeth(free.plates[0].view):
        return found
    return WRONG_PATTERN if first.stated else free


def _no_plate(design: Design, joint: Joint, pyramid: Pyramid) -> Retake | None:
    patches = next(searches(pyramid))
    aside = [(patch.corners, fault) for patch in patches if (fault := aside_fault(pyramid, patch))]
    if shows_bare_joint(design, joint, pyramid, [corners for corners, _ in aside]):
        return None
    if aside:
        return aside[0][1]
    return Retake(
        "no_joint",
        msg("Neither a plate nor joint {joint} is in the middle of the photo. Aim at it and retake.", joint=joint.id),
    )


def _guess(design: Design, joint: Joint, photo: Photo, reading: Reading) -> tuple[str, SeenPlate]:
    """Of the joint's plate types, the one whose slots stand most like these."""
    assert reading.lattice is not None
    view = guessed_view(photo, reading, reading.lattice)

    def unlikeness(name: str) -> float:
        slots = design.plate_type(name).slots
        return misshapen(pitch_of(slots) / view.pitch) if slots else SUSPECT_SHAPE

    name = min(dict.fromkeys(plate.type for plate in joint.plates), key=unlikeness)
    kind = design.plate_type(name)
    return name, SeenPlate(view, kind.thickness or USUAL_THICKNESS_MM, kind.slots)


def _like(plate: SeenPlate, same_type: PlateView | None) -> PlateView:
    """A further plate at its pattern's scale, or else at the scale of the first of its type."""
    pitch = pitch_of(plate.stated) if plate.stated else same_type.pitch if same_type else plate.view.pitch
    return plate.view.stretched(pitch / plate.view.pitch)


def _suspect(found: Located | Retake, odd_shape: float) -> bool:
    """Whether the plate may have another pattern than the one that it was scaled by."""
    if isinstance(found, Retake):
        return found.code not in ("wrong_face", "too_far")
    members = zip(found.drawn.members, found.frame.members, strict=True)
    wider = [fit[2] / np.ptp(member.outline @ member.across) for member, fit in members if member.in_joint]
    return bool(abs(np.mean(wider)) > SUSPECT_WIDTH or odd_shape > SUSPECT_SHAPE)


def _differs(free: Located, pattern: SlotPattern) -> bool:
    apart = np.abs(np.log(free.plates[0].view.pitch / pitch_of(pattern)))
    plain = free.traces.found.sum() > CONVINCING * free.traces.in_view.sum()
    beyond = apart - OTHER_PATTERN - 2 * np.hypot(free.frame.stretch_sd, free.staging.scale.doubt)
    agreed = np.abs(free.frame.members[:, 2]).max() < SAME_SCALE_MM  # a truss beneath widens each member differently
    return bool(agreed and beyond.max() > (0 if plain else OTHER_PATTERN))
