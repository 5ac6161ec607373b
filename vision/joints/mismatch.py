"""Whether the lumber in a photo is the joint that was drawn."""

import numpy as np

from design_core.model.base import Face
from design_core.model.design import Design, Joint
from vision.joints.drawing import DrawnJoint, draw_joint
from vision.joints.scene import Scene
from vision.joints.search import EdgeMap, Placing, place_joint
from vision.joints.tracing import Traces
from vision.retake import Retake

LEAST_IN_VIEW = 3  # stretches of a member's edges, to say anything of it
PRESENT = 0.3  # a member shows at least one of its two edges for most of its length
CONVINCING = 0.85  # with this share of all edges found, no other drawing need be tried
CLEARLY_BETTER = 1.15


def find_mismatch(
    design: Design,
    joint: Joint,
    face: Face,
    scene: Scene,
    edges: EdgeMap,
    drawn: DrawnJoint,
    best: Placing,
    traces: Traces,
) -> Retake | None:
    own = [k for k, member in enumerate(drawn.members) if member.in_joint]
    judged = [k for k in own if traces.in_view[k] >= LEAST_IN_VIEW]
    absent = [drawn.members[k].id for k in judged if traces.found[k] < PRESENT * traces.in_view[k]]
    share = traces.found.sum() / max(traces.in_view.sum(), 1)
    if not judged:
        return Retake("cut_off", "Too little lumber shows around the plate. Step back and retake.")
    if absent or share < CONVINCING:
        other: Face = "back" if face == "front" else "front"
        mirrored = place_joint(scene, edges, draw_joint(design, joint.id, other), np.zeros(2))[0]
        if mirrored.evidence > max(CLEARLY_BETTER * best.evidence, best.evidence + 6) and mirrored.share > 0.6:
            return Retake(
                "wrong_face",
                f"This is the mirror image of {joint.id} {face}: its {other} face, or its twin at the other end. "
                f"Photograph {joint.id} from the {face}.",
            )
    if len(absent) == 1 and len(judged) > 1:
        return Retake(
            "missing_member",
            f"{absent[0]} is not where the drawing has it. Check that this is {joint.id} {face} "
            f"and that {absent[0]} is in place, then retake.",
        )
    if absent:
        return Retake("wrong_joint", f"The lumber does not match the drawing of {joint.id}. Check the joint and retake.")
    return None
