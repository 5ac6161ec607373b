"""New photos into an inspection, each held against the other faces and against the trusses before it."""

import hashlib
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from math import dist

from sqlalchemy import select

from design_core.model import Design, Face
from inspector.cameras.measuring import MeasuredFace
from inspector.cameras.same_plates import same_plate_as
from inspector.inspecting.life import Life
from inspector.inspecting.rechecks import evidence_of
from inspector.records.models import InspectedFace, Recheck, StoredPhoto
from inspector.records.placements import TrussPlacements, framings_of
from inspector.records.serials import same_serial
from inspector.records.tables import placement, summary
from vision.photos import Lens

SEARCHED_TRUSSES = 1000
"""Of the same mark, among whose photos a copy is looked for. The very same file is known wherever it stood."""
SAME_FRAMING = 0.003
MOST_FRAMED_ALIKE = 2
"""Each costs the decoding of a photo, and a fixed camera frames every truss much alike."""
RECENT_TRUSSES = 3
"""Whose photos are known even when they were cropped or turned."""
SAME_PLACE_MM = 0.5
SAME_TURN_DEG = 0.5
Earlier = list[tuple[int, TrussPlacements]]
"""Records, newest first."""


def stored_photo(data: bytes, name: str, camera: str | None, lens: Lens | None) -> StoredPhoto:
    calibration = lens.model_dump(mode="json") if lens else None
    return StoredPhoto(sha256=hashlib.sha256(data).hexdigest(), name=name, camera=camera, lens=calibration)


def inspected(face: MeasuredFace, camera: str | None, lens: Lens | None, *, from_pass: bool) -> InspectedFace:
    photos = [stored_photo(data, path.name, camera, lens) for path, data in zip(face.paths, face.photos, strict=True)]
    line = face.measurement
    return InspectedFace(joint=line.joint, face=line.face, photos=photos, camera=line, from_pass=from_pass)


def with_shots(life: Life, shots: Sequence[InspectedFace]) -> Life:
    """Their photos are in the evidence store. Faces that come together have been held against each other already."""
    places = {(shot.joint, shot.face) for shot in shots}
    others = [entry for entry in life.work.faces if (entry.joint, entry.face) not in places]
    earlier = _other_trusses(life)
    for shot in shots:
        life = life.with_photos(shot)
        if twin := same_plate_as(life.design, life.plant.evidence, shot, others):
            for one, other in ((shot, twin), (twin, shot)):
                life = life.with_doubt(one, "same_plate", [other.joint])
        if serial := _copied_from(life, shot, earlier):
            asked = Recheck(kind="reused", joint=shot.joint, face=shot.face, name=serial, evidence=evidence_of(shot))
            life = life.with_work(life.work.asking([asked]))
    return life


def _other_trusses(life: Life) -> Earlier:
    if life.policy.reused_photo == "note":
        return []
    row = summary.c
    of_mark = (
        select(row.record_id, placement.c.plates)
        .join(placement, placement.c.record_id == row.record_id)
        .where(row.job == life.design.job, row.mark == life.design.mark, ~same_serial(row.serial, life.serial))
        .order_by(row.at.desc(), row.record_id.desc())
    )
    rows = life.plant.rows(of_mark.limit(SEARCHED_TRUSSES))
    return [(found, TrussPlacements.model_validate_json(text)) for found, text in rows]


def _copied_from(life: Life, shot: InspectedFace, earlier: Earlier) -> str | None:
    """A photo saved again has another hash, and is known by the wood that it shows."""
    for found, joint, face in dict.fromkeys(_worth_a_look(life.design, shot, earlier)):
        record = life.plant.inspection(found)
        theirs = record.face(joint, face)
        borrowed = {(one.joint, one.face) for one in record.rechecks or [] if one.kind == "reused"}
        if not theirs or (joint, face) in borrowed or set(evidence_of(theirs)) & set(evidence_of(shot)):
            continue
        if same_plate_as(life.design, life.plant.evidence, shot, [theirs]):
            return record.serial
    return None


def _worth_a_look(design: Design, shot: InspectedFace, earlier: Earlier) -> Iterator[tuple[int, str, Face]]:
    """The faces that were framed as this one is, and the recent ones whose plate lies as this one does."""
    drawn = {joint.id: joint.plates[0] for joint in design.joints}
    if not (shot.joint in drawn and shot.photos and shot.camera and shot.camera.plates):
        return
    for own in framings_of(shot.camera, drawn[shot.joint]):
        framed = ((dist(own, one), n, joint, face) for n, placed in earlier for joint, face, one in placed.framings)
        for apart, found, joint, face in nsmallest(MOST_FRAMED_ALIKE, framed):
            if apart <= SAME_FRAMING and joint in drawn:
                yield found, joint, face
    mine = shot.camera.plates[0]
    for found, placed in earlier[:RECENT_TRUSSES]:
        for theirs in (one for one in placed.placements if (one.joint, one.face) == (shot.joint, shot.face)):
            apart = dist((mine.dx or 0, mine.dy or 0), (theirs.dx, theirs.dy)) - (mine.u_position or 0)
            if apart <= SAME_PLACE_MM and abs((mine.rotation_deg or 0) - (theirs.rotation_deg or 0)) <= SAME_TURN_DEG:
                yield found, shot.joint, shot.face
