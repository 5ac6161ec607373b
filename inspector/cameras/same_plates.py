"""Finding one physical plate that stands for two faces, whichever way the photos came in."""

from __future__ import annotations

from collections.abc import Sequence
from threading import Lock
from typing import TYPE_CHECKING

from design_core.model import Design
from inspector.cameras.measuring import MeasuredFace
from vision.likeness import Grain, grains_of, same_plate, without_repeats
from vision.photos import load_photo

if TYPE_CHECKING:  # `measure` must not load the database
    from inspector.records.models import InspectedFace
    from inspector.storage.evidence import EvidenceStore

REMEMBERED_FACES = 256
"""Of about 64 kB a view: several open inspections' worth, so that a stored photo is seldom decoded again."""

_remembered: dict[tuple[str, ...], list[Grain]] = {}
_lock = Lock()


def each_its_own(faces: Sequence[MeasuredFace]) -> list[MeasuredFace]:
    """The faces, with a `same_plate` retake in place of each whose plate another shows too."""
    lines = without_repeats([face.measurement for face in faces], [face.grains for face in faces])
    return [face._replace(measurement=line) for face, line in zip(faces, lines, strict=True)]


def same_plate_as(
    design: Design, evidence: EvidenceStore, face: InspectedFace, others: Sequence[InspectedFace]
) -> InspectedFace | None:
    """The first of `others` that shows this face's plate. All their photos must be in the store."""
    own = _stored_grains(design, evidence, face)
    return next((other for other in others if own and same_plate(own, _stored_grains(design, evidence, other))), None)


def _stored_grains(design: Design, evidence: EvidenceStore, face: InspectedFace) -> list[Grain]:
    line = face.camera
    if line is None or not any(line.views):
        return []
    key = (line.model_dump_json(include={"joint", "face", "views"}), *(photo.sha256 for photo in face.photos))
    if (grains := _remembered.get(key)) is None:
        photos = [load_photo(evidence.get(photo.sha256), photo.calibration()) for photo in face.photos]
        grains = grains_of(design, line, photos)
        with _lock:
            _remembered[key] = grains
            if len(_remembered) > REMEMBERED_FACES:
                del _remembered[next(iter(_remembered))]
    return grains
