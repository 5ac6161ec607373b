"""The photos of one joint face to its measurement."""

from collections.abc import Sequence

import numpy as np

from design_core.model.base import Face, InputError
from design_core.model.design import Design, Joint
from design_core.model.measurement import Measurement, PressedPlate
from vision.arrays import transform
from vision.embedment import EmbedmentView, measure_embedment
from vision.joints.bare import shows_bare_joint
from vision.joints.locate import Located, SeenPlate, locate_joint
from vision.joints.report import report, truss_from_plate
from vision.merge import merge_views
from vision.photos.loader import Photo
from vision.plates import locate_plates
from vision.retake import Retake

USUAL_THICKNESS_MM = 0.95  # 20 gauge, where the design does not say; good enough for parallax, not for embedment


def measure_face(design: Design, joint_id: str, face: Face, photos: Sequence[Photo]) -> Measurement:
    """All views of one face together. Photos that are of no use are passed over as long as one is."""
    joint = next((joint for joint in design.joints if joint.id == joint_id), None)
    if joint is None:
        raise InputError(f"{design.mark} has no joint {joint_id}")
    if not photos:
        raise InputError(f"no photo of {joint_id} {face}")
    looks = [_look(design, joint, face, photo) for photo in photos]
    guide = next((look for look in looks if isinstance(look, Located)), None)
    for k, look in enumerate(looks):
        if guide and len(joint.plates) == 1 and isinstance(look, Retake) and look.code == "unclear":
            looks[k] = _look(design, joint, face, photos[k], guide)
    notes = [f"Photo {k + 1} was not used: {look.reason}" for k, look in enumerate(looks) if isinstance(look, Retake)]
    extra: dict[str, object] = {}
    located = [look for look in looks if isinstance(look, Located)]
    if len(located) > 1:
        gaps, intervals, remarks = _embedment(design, joint, located)
        extra, notes = {"embedment": gaps, "u_embedment": intervals}, notes + remarks
        if gaps:
            depth = float(np.mean(list(gaps.values())))
            looks = [look.at_depth(depth) if isinstance(look, Located) else look for look in looks]
    bare = Measurement(joint=joint.id, face=face, plates=[PressedPlate(present=False)] * len(joint.plates))
    readings = [report(design, joint, face, look) if isinstance(look, Located) else look or bare for look in looks]
    usable = [reading for reading in readings if isinstance(reading, Measurement)]
    merged = merge_views(usable) if usable else readings[0]
    if isinstance(merged, Retake):
        return Measurement(joint=joint.id, face=face, status="retake", reason=merged.reason, reason_code=merged.code)
    views = [r.views[0] if isinstance(r, Measurement) and r.views else None for r in readings]
    return merged.model_copy(update={**extra, "views": views, "notes": merged.notes + notes})


def _look(
    design: Design, joint: Joint, face: Face, photo: Photo, guide: Located | None = None
) -> Located | Retake | None:
    """None for a joint with no plate on it."""
    plates: list[SeenPlate] = []
    refusals = []
    for name in dict.fromkeys(plate.type for plate in joint.plates):
        kind = design.plate_types.get(name)
        if kind is None or kind.slots is None:
            return Retake(
                "unknown_pattern",
                f"The slot pattern of plate type {name} is not known. Teach it with `plate learn`, then retake.",
            )
        found = locate_plates(photo, kind.slots, alone=len(joint.plates) == 1)
        if isinstance(found, Retake):
            refusals.append(found)
            continue
        for view in found:
            centre = transform(view.image_from_plate, [0, 0])
            if all(np.abs(transform(np.linalg.inv(p.view.image_from_plate), centre)).max() > 10 for p in plates):
                plates.append(SeenPlate(view, kind.slots, kind.thickness or USUAL_THICKNESS_MM))
    if plates:
        return locate_joint(design, joint, face, photo, tuple(plates), guide)
    if refusals:
        return refusals[0]
    if shows_bare_joint(design, joint, photo):
        return None
    return Retake(
        "no_joint", f"Neither a plate nor joint {joint.id} is in the middle of the photo. Aim at it and retake."
    )


def _embedment(
    design: Design, joint: Joint, located: list[Located]
) -> tuple[dict[str, float], dict[str, float], list[str]]:
    if len(joint.plates) > 1:
        return {}, {}, ["Embedment was not measured: on a joint with several plates it needs a feeler."]
    if design.plate_types[joint.plates[0].type].thickness is None:
        return {}, {}, ["Embedment was not measured: the design does not give the steel's thickness."]
    first = located[0]
    to_truss = first.drawn.truss_from_joint
    members = {
        member.id: transform(to_truss, outline).tolist()
        for member, outline in zip(first.drawn.members, first.outlines, strict=True)
        if member.in_joint
    }
    main, *others = (transform(to_truss, steel.corners).tolist() for steel in first.surface.scene.plates)
    views = [EmbedmentView(v.photo, v.plates[0].view, np.linalg.inv(truss_from_plate(v, 0))) for v in located]
    found = measure_embedment(views, members, main, first.plates[0].thickness, other_plates=others)
    return found.gaps, found.u, found.notes
