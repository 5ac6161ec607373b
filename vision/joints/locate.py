"""The drawn joint laid over one photo, or the reason why it does not fit."""

from dataclasses import dataclass, replace

import numpy as np

from design_core.geometry.contacts import interfaces
from design_core.messages import msg
from design_core.model.base import Face
from design_core.model.design import Design, Joint
from vision.arrays import Array, transform
from vision.camera import rigid
from vision.joints.built import Contact, contacts_of, edge_shift, placed_outline
from vision.joints.drawing import DrawnJoint, draw_joint
from vision.joints.frame import UNSEEN_SHIFT_MM, Frame, fit_frame
from vision.joints.mismatch import Sighting, find_mismatch
from vision.joints.scene import Scene
from vision.joints.seam import find_seam
from vision.joints.search import Placing, look_closer, placings_of
from vision.joints.staging import SeenPlate, Staging
from vision.joints.surface import Surface
from vision.joints.tracing import Traces, trace_edges, trace_end, with_butts
from vision.retake import Retake

CONVINCING_SHARE, MOST_SIGHTS = 0.7, 2
LOOSE_MM = 1.5  # edges that hold the frame no better than this in some direction leave it to the seam
LOST_MM = 5.0  # a seam hidden between two columns of slots is still known better than this
END_SD_MM, END_SD_PX = 0.4, 0.6
SEAM_SD_MM = 0.12
TIE = 0.85  # a second placing with this share of the best one's evidence cannot be ruled out
SAME_MM = 2.0  # stretches this close, after a turn, make a joint look the same


@dataclass(frozen=True)
class Located:
    """A joint found in a photo. `scene` and all that is derived from it are in joint axes."""

    staging: Staging
    drawn: DrawnJoint
    plates: tuple[SeenPlate, ...]
    """At the scale that the fit ended with."""
    traces: Traces
    frame: Frame
    scene: Scene
    contacts: tuple[Contact, ...]
    outlines: tuple[Array, ...]
    """Each member with its long edges as found, before any gap."""

    def at_depth(self, embedment: float) -> "Located":
        """Fitted again with the lumber this far below the steel."""
        scene = replace(self.staging.scene, wood_z=-self.plates[0].thickness - embedment)
        nominal = tuple(contact.drawn or contact for contact in self.contacts)
        return _settle(
            replace(self.staging, scene=scene), self.drawn, self.traces, nominal, self.frame.plate_from_joint
        )


def locate_joint(
    design: Design, joint: Joint, face: Face, staging: Staging, guide: Located | None = None
) -> Located | Retake:
    """A `guide` is another photo of the face, and settles any doubt."""
    drawn = draw_joint(design, joint.id, face)
    contacts = tuple(contacts_of(drawn, interfaces(design, joint)))
    butts = [contact for contact in contacts if contact.sawn == (False, True)]
    sighting, rival = _sight(staging, drawn, joint, butts, guide)
    for _ in range(MOST_SIGHTS):
        if _convincing(sighting.placing):
            break
        # A small or far plate says little of the perspective. The edges found so far say more.
        pose = sighting.placing.scene_from_joint
        better = staging.after(
            fit_frame(staging.scene, staging.controls, pose, drawn, sighting.traces, staging.scale.slack)
        )
        again = _sight(better, drawn, joint, butts, guide)
        if again[0].placing.evidence <= sighting.placing.evidence:
            break
        staging, (sighting, rival) = better, again
    best, traces = sighting.placing, sighting.traces
    if mismatch := find_mismatch(design, joint, face, sighting):
        return mismatch
    if rival or best.doubtful is not None:
        what = (
            msg("which way up the joint lies")
            if best.doubtful is None
            else msg("where {members} lies", members=drawn.members[best.doubtful].id)
        )
        return Retake(
            "unclear",
            msg(
                "The photo leaves open {what}: its edges merge with what is under it. Retake from another side, with "
                "more of the lumber in view.",
                what=what,
            ),
        )
    traces = with_butts(traces, staging.scene.over(best.scene_from_joint), butts)
    located = _settle(staging, drawn, traces, contacts, best.scene_from_joint)
    if not drawn.featureless and np.linalg.eigvalsh(located.frame.covariance[:2, :2]).max() > LOST_MM**2:
        return Retake(
            "unclear",
            msg(
                "Nothing in the photo fixes where {joint} lies along its chord. Check the joint, and retake with its "
                "seam or its webs in plain view.",
                joint=joint.id,
            ),
        )
    return located


def _sight(
    staging: Staging, drawn: DrawnJoint, joint: Joint, butts: list[Contact], guide: Located | None
) -> tuple[Sighting, bool]:
    scene = staging.scene
    edges, placings = placings_of(scene, drawn, joint)
    best, rival = _choose(scene, drawn, placings)
    if butts and not _convincing(best):
        best = look_closer(scene, drawn, best, butts)
    if guide:
        best, rival = _guided(scene, drawn, best, guide), False
    return Sighting(scene, edges, drawn, best, trace_edges(scene.over(best.scene_from_joint), drawn)), rival


def _convincing(placing: Placing) -> bool:
    return placing.share > CONVINCING_SHARE and placing.doubtful is None


def _choose(scene: Scene, drawn: DrawnJoint, placings: list[Placing]) -> tuple[Placing, bool]:
    """The placing to use, and whether a different one is as likely."""
    best = placings[0]
    if _same_turned(drawn):
        # Only the photo's own top tells the two apart.
        turned = replace(best, scene_from_joint=best.scene_from_joint @ _half_turn(drawn))
        return max(best, turned, key=lambda placing: _uprightness(scene, placing)), False
    apart = [p for p in placings[1:] if np.abs(p.scene_from_joint - best.scene_from_joint)[:2, :2].max() > 0.1]
    return best, bool(apart) and apart[0].evidence > TIE * best.evidence


def _guided(scene: Scene, drawn: DrawnJoint, own: Placing, guide: Located) -> Placing:
    """The joint lies about its plate as in the guide, but either end of the plate may be the one called +x."""
    poses = [rigid(turn, [0, 0]) @ guide.frame.plate_from_joint for turn in (0.0, np.pi)]
    pose = max(poses, key=lambda pose: trace_edges(scene.over(pose), drawn).found.sum())
    return replace(own, scene_from_joint=pose, doubtful=None)


def _half_turn(drawn: DrawnJoint) -> Array:
    return rigid(np.pi, 2 * drawn.middle)


def _same_turned(drawn: DrawnJoint) -> bool:
    near = drawn.stretches[np.linalg.norm(drawn.stretches.centres, axis=1) < drawn.reach - 50]
    turned = transform(_half_turn(drawn), near.centres)
    apart = turned[:, None] - drawn.stretches.centres
    across = np.abs(np.sum(apart * drawn.stretches.normals, axis=-1))
    facing = near.normals @ drawn.stretches.normals.T < -0.999
    return bool(np.any(facing & (across < SAME_MM) & (np.linalg.norm(apart, axis=-1) < 20), axis=1).all())


def _uprightness(scene: Scene, placing: Placing) -> float:
    low, high = scene.camera.project(transform(placing.scene_from_joint, [[0, 0], [0, 50]]))
    return float(low[1] - high[1])


def _settle(
    staging: Staging, drawn: DrawnJoint, traces: Traces, contacts: tuple[Contact, ...], start: Array
) -> Located:
    frame = fit_frame(staging.scene, staging.controls, start, drawn, traces, staging.scale.slack)
    settled = staging.after(frame)
    plates, scene = settled.plates, settled.scene.over(frame.plate_from_joint)
    outlines = tuple(placed_outline(m, fit, drawn.reach) for m, fit in zip(drawn.members, frame.members, strict=True))
    for contact in contacts:
        if all(contact.sawn) and contact.normal @ frame.covariance[:2, :2] @ contact.normal > LOOSE_MM**2:
            shift, sd = find_seam(Surface.of(scene, plates), contact, outlines)
            scene, frame = _slid(
                scene, frame, contact.normal, shift, sd, SEAM_SD_MM, END_SD_PX / 2 / scene.camera.px_per_mm
            )
    grain = next(member.grain for member in drawn.members if member.in_joint)
    if drawn.featureless:
        # Nothing marks a place along members that lie side by side, and no tooth depends on it.
        along = float(scene.plates[0].corners.mean(axis=0) @ grain)
        scene, frame = _slid(scene, frame, grain, along, UNSEEN_SHIFT_MM)
    elif grain @ frame.covariance[:2, :2] @ grain > LOST_MM**2 and not any(all(c.sawn) for c in contacts):
        end = trace_end(scene, drawn, grain)
        if end is not None:
            scene, frame = _slid(scene, frame, grain, end, END_SD_MM, END_SD_PX / scene.camera.px_per_mm)
    return Located(
        staging, drawn, plates, traces, frame, scene, tuple(_moved(c, drawn, frame) for c in contacts), outlines
    )


def _slid(scene: Scene, frame: Frame, direction: Array, shift: float, *sds: float) -> tuple[Scene, Frame]:
    """The frame moved in a direction that its edges left free, and now known there with these errors."""
    slide = rigid(0.0, shift * direction)
    along = np.append(direction, 0.0)
    gain = frame.covariance @ along
    covariance = frame.covariance - np.outer(gain, gain) / (along @ gain)
    covariance += np.outer(along, along) * np.square(sds).sum()
    return scene.over(slide), replace(frame, plate_from_joint=frame.plate_from_joint @ slide, covariance=covariance)


def _moved(contact: Contact, drawn: DrawnJoint, frame: Frame) -> Contact:
    """The contact on its first member's long edge as found."""
    if contact.sawn[0]:
        return contact
    ends, k = np.array([contact.start, contact.end]), contact.members[0]
    start, end = ends + edge_shift(drawn.members[k], frame.members[k], ends, contact.normal)[:, None] * contact.normal
    return replace(contact, start=start, end=end, drawn=contact)
