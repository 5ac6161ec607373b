"""Whether the lumber in a photo is the joint that was drawn."""

from dataclasses import dataclass, replace

import numpy as np

from design_core.messages import msg
from design_core.model.base import Face
from design_core.model.design import Design, DrawnPlate, Joint
from design_core.wording import word
from vision.arrays import Array
from vision.camera import rigid
from vision.joints.drawing import DrawnJoint, draw_joint
from vision.joints.scene import Scene
from vision.joints.search import EdgeMap, Placing, place_joint
from vision.joints.tracing import Traces
from vision.retake import Retake

LEAST_IN_VIEW = 3  # stretches of a member's edges, to say anything of it
PRESENT = 0.3  # a member shows at least one of its two edges for most of its length
CONVINCING = 0.85  # with this share of all edges found, and the plate near its place, the drawing is the right one
PLAIN, PLAIN_PX_PER_MM = 0.7, 2.0  # a member is called missing only in a photo that shows the others this well
USUAL_SHIFT_MM = 10.0  # of plates that are badly placed, rather than on another joint
USUAL_TURN_DEG = 8.0
CLEARLY_BETTER = 4.0  # in log odds
RIVAL_SHARE = 0.6
FULLER = 0.15  # a symmetric joint fits its mirror image as well, give or take the stretches that were sampled
MOST_OTHER_JOINTS = 4
SAME_ANGLE_DEG = 3.0
SAME_SIZE_MM = 3.0


@dataclass(frozen=True)
class Sighting:
    """The best that the drawing can be made to fit."""

    scene: Scene
    edges: EdgeMap
    drawn: DrawnJoint
    placing: Placing
    traces: Traces


def find_mismatch(design: Design, joint: Joint, face: Face, sighting: Sighting) -> Retake | None:
    drawn, traces = sighting.drawn, sighting.traces
    judged = np.flatnonzero(traces.in_view >= LEAST_IN_VIEW)
    if not len(judged):
        return Retake("cut_off", msg("Too little lumber shows around the plate. Step back and retake."))
    absent = [drawn.members[k].id for k in judged if traces.found[k] < PRESENT * traces.in_view[k]]
    oddness = min(_oddness(sighting.placing, drawn, plate) for plate in joint.plates)
    suspect = bool(absent) or traces.found.sum() < CONVINCING * traces.in_view.sum() or oddness > 1
    to_beat = sighting.placing.evidence - oddness + CLEARLY_BETTER

    def fits_better(other: Joint, seen_from: Face) -> bool:
        rival = draw_joint(design, other.id, seen_from)
        if (shift := rival.onto(drawn)) is None:
            placing = place_joint(sighting.scene, sighting.edges, rival, np.zeros(2))[0]
        else:  # the same lumber: only the plate's place can speak for it
            placing = replace(sighting.placing, scene_from_joint=sighting.placing.scene_from_joint @ rigid(0.0, shift))
        fuller = placing.share > max(RIVAL_SHARE, sighting.placing.share + (FULLER if other is joint else -1))
        return fuller and placing.evidence - _oddness(placing, rival, other.plates[0]) > to_beat

    other_face: Face = "back" if face == "front" else "front"
    if suspect and fits_better(joint, other_face):
        return Retake(
            "wrong_face",
            msg(
                "This is the mirror image of {joint} {face}: its {other_face} face, or its twin at the other end. "
                "Photograph {joint} from the {face}.",
                joint=joint.id,
                face=word(face),
                other_face=word(other_face),
            ),
        )
    for other in _other_joints(design, joint, sighting.scene, suspect)[:MOST_OTHER_JOINTS]:
        if fits_better(other, face):
            if absent:
                return Retake(
                    "wrong_joint",
                    msg(
                        "This looks like {other}, not {joint}. Check the joint, and that {absent} is in place, then "
                        "retake.",
                        other=other.id,
                        joint=joint.id,
                        absent=", ".join(absent),
                    ),
                )
            return Retake(
                "wrong_joint",
                msg(
                    "This looks like {other}, not {joint}. Check the joint, then retake.",
                    other=other.id,
                    joint=joint.id,
                ),
            )
    others = [k for k in judged if drawn.members[k].id not in absent]
    plain = sighting.scene.camera.px_per_mm > PLAIN_PX_PER_MM
    if len(absent) == 1 and others and plain and traces.found[others].sum() > PLAIN * traces.in_view[others].sum():
        return Retake(
            "missing_member",
            msg(
                "{absent} is not where the drawing has it. Check that this is {joint} {face} and that {absent} is in "
                "place, then retake.",
                absent=absent[0],
                joint=joint.id,
                face=word(face),
            ),
        )
    if absent:
        return Retake(
            "unclear",
            msg(
                "The edges of {absent} were not found where the drawing has them. Check that this is {joint} {face}, "
                "and retake from nearer or in better light.",
                absent=", ".join(absent),
                joint=joint.id,
                face=word(face),
            ),
        )
    return None


def _oddness(placing: Placing, drawn: DrawnJoint, plate: DrawnPlate) -> float:
    """Log odds against a press leaving the plate where this placing puts it. A quarter turn is an ordinary slip."""
    pose = drawn.truss_from_joint @ np.linalg.inv(placing.scene_from_joint)
    turn = (np.degrees(np.arctan2(pose[1, 0], pose[0, 0])) - plate.angle_deg + 45) % 90 - 45
    far = np.sum((pose[:2, 2] - plate.centre) ** 2) / USUAL_SHIFT_MM**2 + (turn / USUAL_TURN_DEG) ** 2
    return float(3 * np.log1p(far / 2))


def _other_joints(design: Design, joint: Joint, scene: Scene, suspect: bool) -> list[Joint]:
    """Those with a plate of the size seen. If all is in order, only those that are this joint and more."""
    size = np.sort(2 * scene.plates[0].half_size)
    own = _directions(design, joint)
    others = []
    for other in sorted(design.joints, key=lambda other: -len(other.members)):
        alike = np.abs(np.sort([other.plates[0].width, other.plates[0].length]) - size).max() < SAME_SIZE_MM
        theirs = _directions(design, other)
        if other is not joint and alike and (suspect or (len(theirs) > len(own) and _contains(theirs, own))):
            others.append(other)
    return others


def _directions(design: Design, joint: Joint) -> Array:
    return np.array([design.member(member.id).grain_deg for member in joint.members])


def _contains(theirs: Array, own: Array) -> bool:
    """Whether some turn lays each of `own` directions on one of `theirs`."""
    apart = (theirs[:, None, None] + (own - own[0])[:, None] - theirs + 90) % 180 - 90
    return bool((np.abs(apart) < SAME_ANGLE_DEG).any(axis=2).all(axis=1).any())
