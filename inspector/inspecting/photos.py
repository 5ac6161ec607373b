"""Measuring a photo into a draft. This is the slow step, and the only one that needs OpenCV."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import msg
from design_core.model import Face, InputError, Measurement
from inspector.cameras.measuring import MeasuredFace, measure_photos
from inspector.cameras.photo_names import parse_photo_name
from inspector.cameras.watched_folder import Drop, NotYet
from inspector.inspecting.drafts import Draft, find_draft, open_draft_with, step_key
from inspector.inspecting.life import Life
from inspector.inspecting.shots import inspected, stored_photo, with_shots
from inspector.inspecting.steps import change_draft
from inspector.inspecting.work import is_measured
from inspector.plant import Plant
from inspector.records.models import InspectedFace, StoredPhoto
from vision.photos import Lens

MOST_VIEWS = 4


@dataclass(frozen=True)
class Shot:
    data: bytes
    name: str = ""
    camera: str | None = None
    lens: Lens | None = None


class UnusedPhotoError(InputError):
    """The photo cannot be measured, and the face keeps the measurement that it had."""

    def __init__(self, retake: Measurement) -> None:
        super().__init__(msg("This photo was not used, and the earlier one stands. {reason}", reason=retake.reason))
        self.retake = retake


def add_photo(
    plant: Plant, draft_id: int, joint: str, face: Face, shot: Shot, *, further: bool = False, key: str | None = None
) -> Draft:
    """The photo replaces the face's earlier ones, or with `further` is measured together with them."""
    name = "".join(letter for letter in shot.name if letter.isprintable())[-100:]
    photo = stored_photo(shot.data, name, shot.camera, shot.lens)
    draft = find_draft(plant, draft_id)
    design = plant.revision(draft.design_hash).design
    if joint not in edge_plate_names(design):
        design.joint(joint)
    others = [one.camera for one in draft.work.faces if one.camera and (one.joint, one.face) != (joint, face)]
    stored = {photo.sha256: photo}

    @cache
    def measure(hashes: tuple[str, ...]) -> Measurement:
        data = [shot.data if sha256 == photo.sha256 else plant.evidence.get(sha256) for sha256 in hashes]
        lenses = [stored[sha256].calibration() for sha256 in hashes]
        measurement = measure_photos(design, joint, face, data, lenses, others)
        plant.evidence.put(shot.data)
        return measurement

    def add(life: Life) -> Life:
        entry = life.work.face_or_blank(joint, face)
        hashes = [one.sha256 for one in entry.photos]
        if entry.seen and photo.sha256 in hashes and (further or len(hashes) == 1):
            return life.with_work(life.work.with_face(entry))
        _require_unused([one for one in life.work.faces if one is not entry], photo)
        # The frames of a pass are too wide to be measured again with a near photo.
        kept = entry.photos if further and entry.seen and not entry.from_pass else []
        if len(kept) >= MOST_VIEWS:
            raise InputError(msg("A face takes at most {most} views.", most=MOST_VIEWS))
        stored.update({known.sha256: known for known in kept})
        measurement = measure(tuple(known.sha256 for known in [*kept, photo]))
        if entry.seen and measurement.reason_code == "views_disagree":
            entry = entry.model_copy(update={"replaced": [*entry.replaced, photo]})
            return life.with_work(life.work.with_face(entry)).with_doubt(entry, "views_disagree")
        if entry.seen and measurement.status == "retake":
            raise UnusedPhotoError(measurement)
        return with_shots(life, [InspectedFace(joint=joint, face=face, photos=[*kept, photo], camera=measurement)])

    step = trigger_key(key) if shot.camera else step_key(key, joint, face, further, photo.sha256)
    return change_draft(plant, draft_id, step, add)


def add_measured(
    plant: Plant,
    draft_id: int,
    faces: Sequence[MeasuredFace],
    key: str | None = None,
    camera: str | None = None,
    lens: Lens | None = None,
) -> Draft:
    """Several faces that are measured already, in one step. One that could not be measured displaces none that was."""
    for data in (data for face in faces for data in face.photos):
        plant.evidence.put(data)
    shots = [inspected(face, camera, lens, from_pass=True) for face in faces]

    def add(life: Life) -> Life:
        return with_shots(
            life, [one for one in shots if one.seen or not is_measured(life.work.face(one.joint, one.face))]
        )

    return change_draft(plant, draft_id, step_key(key, *(shot.photos for shot in shots)), add)


def trigger_key(key: str | None) -> str | None:
    """A fixed camera never sends the same bytes twice, so a trigger is known by its key alone."""
    return step_key(key, "capture")


def add_dropped_photo(plant: Plant, drop: Drop) -> None:
    """A file from the watched folder waits there until its truss has an open inspection."""
    draft = open_draft_with(plant, drop.serial)
    if draft is None:
        raise NotYet
    name = parse_photo_name(drop.name, plant.revision(draft.design_hash).design)
    add_photo(plant, draft.id, name.joint, name.face, Shot(drop.data, drop.name), further=name.view > 1)


def _require_unused(others: list[InspectedFace], photo: StoredPhoto) -> None:
    for entry in others:
        if entry.seen and any(known.sha256 == photo.sha256 for known in entry.photos):
            raise InputError(msg("This very photo already stands for a face of {joint}.", joint=entry.joint))
