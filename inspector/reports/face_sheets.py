"""A record's picture of one face."""

from functools import partial

from design_core.model import Face, View
from inspector.plant import Plant
from inspector.records.models import InspectionRecord
from vision.passes.sheet import draw_sheet
from vision.photos import Photo, encode_jpeg, load_photo


def face_sheet(plant: Plant, record: InspectionRecord, face: Face) -> bytes:
    """As a JPEG, drawn from the stored frames, with each joint's verdict."""

    def shown(joint: str) -> tuple[Photo, View | None] | None:
        entry = record.face(joint, face)
        if not (entry and entry.photos and entry.camera and entry.camera.status == "measured"):
            return None
        located = ((photo, view) for photo, view in zip(entry.photos, entry.camera.views, strict=False) if view)
        photo, view = next(located, (entry.photos[0], None))
        return load_photo(plant.evidence.get(photo.sha256), photo.calibration()), view

    joints = {joint.id: (joint.verdict, partial(shown, joint.id)) for joint in record.result.joints}
    return encode_jpeg(draw_sheet(plant.revision(record.design_hash).design, face, joints))
