"""The photos of one joint face to its measurement."""

import zlib
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from shapely import Polygon

from design_core.geometry.plates import plate_corners
from design_core.messages import msg
from design_core.model.base import Face, InputError
from design_core.model.design import Design, Joint
from design_core.model.materials import SlotPattern
from design_core.model.measurement import Measurement, PressedPlate
from design_core.wording import word
from vision.arrays import transform
from vision.embedment import EmbedmentView, measure_embedment
from vision.joints.locate import Located
from vision.joints.looking import look_at
from vision.joints.report import pairs_of, report, truss_from_plate
from vision.likeness import differ, grains_of
from vision.merge import DISAGREE, merge_views
from vision.photos.loader import Photo
from vision.retake import Retake


def measure_face(
    design: Design,
    joint_id: str,
    face: Face,
    photos: Sequence[Photo],
    *,
    learned: Mapping[str, SlotPattern] | None = None,
) -> Measurement:
    """All views of one face together, whatever their order. Photos that are of no use are passed over as long as one
    is. `learned` has the patterns that other photos of the truss gave for plate types that state none."""
    joint = next((joint for joint in design.joints if joint.id == joint_id), None)
    if joint is None:
        raise InputError(msg("{mark} has no joint {joint_id}", mark=design.mark, joint_id=joint_id))
    if not photos:
        raise InputError(msg("no photo of {joint_id} {face}", joint_id=joint_id, face=word(face)))
    looks = [look_at(design, joint, face, photo, learned or {}) for photo in photos]
    return measure_looks(design, joint, face, photos, looks, learned or {})


def measure_looks(
    design: Design,
    joint: Joint,
    face: Face,
    photos: Sequence[Photo],
    looks: Sequence[Located | Retake | None],
    learned: Mapping[str, SlotPattern],
) -> Measurement:
    """From what `look_at` made of each photo, so that a pass can try other sets of them at little cost."""
    looks = list(looks)
    guide = next(iter(_in_order(looks)), None)
    for k, look in enumerate(looks):
        if guide and len(joint.plates) == 1 and isinstance(look, Retake) and look.code == "unclear":
            looks[k] = look_at(design, joint, face, photos[k], learned, guide)
    notes: list[str] = [
        msg("Photo {k} was not used: {reason}", k=k + 1, reason=look.reason)
        for k, look in enumerate(looks)
        if isinstance(look, Retake)
    ]
    extra: dict[str, object] = {}
    located = _in_order(looks)
    if len(located) > 1:
        gaps, intervals, remarks = _embedment(design, joint, located)
        extra, notes = {"embedment": gaps, "u_embedment": intervals}, notes + remarks
        if gaps:
            depth = float(np.mean(list(gaps.values())))
            looks = [look.at_depth(depth) if isinstance(look, Located) else look for look in looks]
    bare = Measurement(joint=joint.id, face=face, plates=[PressedPlate(present=False)] * len(joint.plates))
    readings = [report(design, joint, face, look) if isinstance(look, Located) else look or bare for look in looks]
    usable = [reading for reading in readings if isinstance(reading, Measurement)]
    merged = merge_views(usable) if usable else min((r for r in readings if isinstance(r, Retake)), key=_vagueness)
    if len(usable) > 1:
        grains = [
            grains_of(design, r, [p]) for r, p in zip(readings, photos, strict=True) if isinstance(r, Measurement)
        ]
        merged = DISAGREE if any(differ(*pair) for pair in combinations(grains, 2)) else merged
    if isinstance(merged, Retake):
        return Measurement(joint=joint.id, face=face, status="retake", reason=merged.reason, reason_code=merged.code)
    views = [r.views[0] if isinstance(r, Measurement) and r.views else None for r in readings]
    return merged.model_copy(update={**extra, "views": views, "notes": merged.notes + notes})


def _in_order(looks: Sequence[Located | Retake | None]) -> list[Located]:
    """In an order of the photos' own, so that the order they came in changes nothing."""
    located = [look for look in looks if isinstance(look, Located)]
    return sorted(located, key=lambda look: zlib.crc32(look.staging.photo.pixels[::16, ::16].tobytes()))


def _vagueness(retake: Retake) -> tuple[bool, str]:
    return retake.code == "unclear", retake.reason


def _embedment(
    design: Design, joint: Joint, located: list[Located]
) -> tuple[dict[str, float], dict[str, float], list[str]]:
    """Each member's widest gap under any of the joint's plates. One that any plate leaves unread is left out."""
    if any(design.plate_type(plate.type).thickness is None for plate in joint.plates):
        return {}, {}, [msg("Embedment was not measured: the design does not give the steel's thickness.")]
    first = located[0]
    to_truss = first.drawn.truss_from_joint
    members = {
        member.id: transform(to_truss, outline).tolist()
        for member, outline in zip(first.drawn.members, first.outlines, strict=True)
        if member.in_joint
    }
    steels = [transform(to_truss, steel.corners).tolist() for steel in first.scene.plates]
    found = []
    for k, drawn in enumerate(joint.plates):
        showing = [(view, seen) for view in located if (seen := pairs_of(joint, view).get(k)) is not None]
        views = [
            EmbedmentView(v.staging.photo, v.plates[n].view, np.linalg.inv(truss_from_plate(v, n))) for v, n in showing
        ]
        own = pairs_of(joint, first).get(k)
        outline = plate_corners(drawn).tolist() if own is None else steels[own]
        others = [steel for steel in steels if steel is not outline]
        under = {name for name, member in members.items() if Polygon(member).intersects(Polygon(outline))}
        thickness = design.plate_type(drawn.type).thickness or 0
        found.append((under, measure_embedment(views, members, outline, thickness, other_plates=others)))
    gaps, intervals = {}, {}
    for member in members:
        over = [read for under, read in found if member in under]
        if over and all(member in read.gaps for read in over):
            widest = max(over, key=lambda read: read.gaps[member] + read.u[member])
            gaps[member], intervals[member] = widest.gaps[member], widest.u[member]
    return gaps, intervals, list(dict.fromkeys(note for _, read in found for note in read.notes))
