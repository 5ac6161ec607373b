"""New photos into an inspection, each held against the other faces and against the trusses before it."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from math import dist

from sqlalchemy import select

from inspector.cameras.measuring import MeasuredFace
from inspector.cameras.same_plates import same_plate_as
from inspector.inspecting.life import Life
from inspector.inspecting.rechecks import evidence_of
from inspector.records import InspectedFace, Recheck, StoredPhoto
from inspector.records.rollups.placements import Placement, TrussPlacements
from inspector.records.serials import same_serial
from inspector.records.tables import placement, summary
from inspector.storage import utc_now
from vision.photos import Lens

SEARCHED_TRUSSES = 1000
"""Of the same mark, among whose photos a copy is looked for. The very same file is known wherever it stood."""
SAME_PLACE_MM = 0.25
SAME_TURN_DEG = 0.2
"""Within which a photo that was saved again measures as it did."""
MOST_COMPARED = 3
"""Of the plates that lie so, the nearest. Each costs the decoding of a photo."""


def inspected(face: MeasuredFace, camera: str | None, lens: Lens | None, *, from_pass: bool) -> InspectedFace:
    calibration = lens.model_dump(mode="json") if lens else None
    photos = [
        StoredPhoto(sha256=hashlib.sha256(data).hexdigest(), name=path.name, camera=camera, lens=calibration)
        for path, data in zip(face.paths, face.photos, strict=True)
    ]
    line = face.measurement
    return InspectedFace(joint=line.joint, face=line.face, photos=photos, camera=line, from_pass=from_pass)


def with_shots(life: Life, shots: Sequence[InspectedFace], at: datetime | None = None) -> Life:
    """Their photos are in the evidence store. Faces that come together have been held against each other already."""
    at, places = at or utc_now(), {(shot.joint, shot.face) for shot in shots}
    others = [entry for entry in life.work.faces if (entry.joint, entry.face) not in places]
    pressed = _pressed_before(life)
    for shot in shots:
        life = life.with_photos(shot, at)
        if twin := same_plate_as(life.design, life.plant.evidence, shot, others):
            for one, other in ((shot, twin), (twin, shot)):
                life = life.with_doubt(one, "same_plate", at, [other.joint])
        if serial := _copied_from(life, shot, pressed):
            asked = Recheck(kind="reused", joint=shot.joint, face=shot.face, name=serial, evidence=evidence_of(shot))
            life = replace(life, work=life.work.asking([asked]))
    return life


def _pressed_before(life: Life) -> list[tuple[int, Placement]]:
    """The plates of the mark's other trusses, each with its record."""
    if life.policy.reused_photo == "note":
        return []
    row = summary.c
    alike = (
        select(row.record_id, placement.c.plates)
        .join(placement, placement.c.record_id == row.record_id)
        .where(row.job == life.design.job, row.mark == life.design.mark, ~same_serial(row.serial, life.serial))
        .order_by(row.at.desc())
    )
    rows = life.plant.rows(alike.limit(SEARCHED_TRUSSES))
    return [(found, plate) for found, text in rows for plate in TrussPlacements.model_validate_json(text).placements]


def _copied_from(life: Life, shot: InspectedFace, pressed: list[tuple[int, Placement]]) -> str | None:
    """A photo saved again has another hash. Only a plate that lies as the other does is worth a look at its wood."""
    if not (shot.photos and shot.camera and shot.camera.plates):
        return None
    plate = shot.camera.plates[0]
    sizes = {joint.id: (joint.plates[0].width, joint.plates[0].length) for joint in life.design.joints}

    def apart(other: Placement) -> float:
        """In units of what a copy may differ by. One face's photo may be given for its mirror image on the other."""
        mirror = 1 if other.face == shot.face else -1
        shift = dist((plate.dx or 0, plate.dy or 0), (mirror * other.dx, other.dy))
        turn = abs((plate.rotation_deg or 0) - mirror * (other.rotation_deg or 0))
        return max(shift / SAME_PLACE_MM, turn / SAME_TURN_DEG)

    alike = [(found, one) for found, one in pressed if sizes.get(one.joint) == sizes[shot.joint] and apart(one) <= 1]
    for found, other in sorted(alike, key=lambda pair: apart(pair[1]))[:MOST_COMPARED]:
        record = life.plant.inspection(found)
        theirs = record.face(other.joint, other.face)
        borrowed = {(one.joint, one.face) for one in record.rechecks or [] if one.kind == "reused"}
        if not theirs or (other.joint, other.face) in borrowed or set(evidence_of(theirs)) & set(evidence_of(shot)):
            continue
        if same_plate_as(life.design, life.plant.evidence, shot, [theirs]):
            return record.serial
    return None
