"""Someone's word that an engineer sealed a drawing, and the quality factor that goes with it."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Annotated, Any

from pydantic import Field

from design_core.messages import N_, fault_in, msg
from design_core.model import Design, InputError, Sealed, parse_model
from design_core.model.base import Model
from inspector.files.text_files import MAX_TEXT_BYTES

LEAST_FACTOR = 0.5
_NO_FACTOR = msg(
    "No quality factor below 1 is known, so each member must keep every tooth that is drawn, and most pressed trusses "
    "will be held. To mend that, set the drawing's quality factor for this job or as the plant's default, or enter the "
    "drawing's required teeth."
)
_FACTOR_FROM = {
    "file": N_(
        "The file seems to state a quality factor of {factor:.2f}. That is our inference: compare it with the "
        "drawing, which may print it as a fabrication tolerance (FT) of {reserve}%."
    ),
    "plant": N_(
        "The file states no quality factor, so the plant's default of {factor:.2f} was taken. Compare it with "
        "the drawing, which may print it as a fabrication tolerance (FT) of {reserve}%."
    ),
}


@dataclass(frozen=True)
class Seal:
    by: str
    """Who says that the drawing is sealed."""
    drawing_number: str | None = None
    pdf: bytes | None = None
    quality_factor: float | None = None
    """As the engineer reads it on the drawing. It goes before the file's, which goes before the plant's default."""


class SealingDefaults(Model):
    quality_factor: Annotated[float, Field(ge=LEAST_FACTOR, le=1)] | None = None


def seal_design(
    design: Design, seal: Seal, plant_factor: float | None = None, file: tuple[str, str] | None = None
) -> Design:
    """`file` is the name and SHA-256 of what was imported. What an earlier seal says stays, unless this one differs."""
    fields: dict[str, Any] = {"rules": getattr(design.source, "designed_to", None) or design.standard}
    fields["file"] = getattr(design.source, "file", None)
    fields |= design.sealed.model_dump(exclude_none=True) if design.sealed else {}
    fields["stated_by"] = seal.by.strip()
    if file:
        fields |= {"file": file[0], "file_sha256": file[1]}
    if seal.drawing_number and seal.drawing_number.strip():
        fields["drawing_number"] = seal.drawing_number.strip()
    if seal.pdf is not None:
        fields["drawing_pdf_sha256"] = pdf_digest(seal.pdf)
    if seal.quality_factor is not None:
        fields |= {"quality_factor": checked_factor(seal.quality_factor), "quality_factor_from": "engineer"}
    for origin, factor in (("file", getattr(design.source, "quality_factor", None)), ("plant", plant_factor)):
        if factor is not None and "quality_factor" not in fields and not is_sealed_to_tpic(fields["rules"]):
            fields |= {"quality_factor": checked_factor(factor), "quality_factor_from": origin}
    changes: dict[str, Any] = {"sealed": parse_model(Sealed, fields, "sealed")}
    if design.analysed_for is None and design.loading and design.loading.is_as_imported:
        # The seal is for these loads, so a change to them holds the truss as it would after an analysis.
        changes["analysed_for"] = design.loading_digest()
    return design.model_copy(update=changes)


def with_quality_factor(design: Design, factor: float) -> Design:
    if design.sealed is None:
        raise InputError(fault_in(design.mark, msg("only a sealed design has a quality factor")))
    set_by_hand = {"quality_factor": checked_factor(factor), "quality_factor_from": "engineer"}
    return design.model_copy(update={"sealed": design.sealed.model_copy(update=set_by_hand)})


def checked_factor(factor: float) -> float:
    if not LEAST_FACTOR <= factor <= 1:
        raise InputError(
            msg(
                "a quality factor lies between {least} and 1; a fabrication tolerance of 20% is 0.8", least=LEAST_FACTOR
            )
        )
    return float(factor)


def pdf_digest(pdf: bytes) -> str:
    if len(pdf) > MAX_TEXT_BYTES:
        raise InputError(msg("the drawing is over the limit of {limit} MB", limit=MAX_TEXT_BYTES // 1000000))
    if b"%PDF-" not in pdf[:1024] or b"%%EOF" not in pdf[-4096:]:
        raise InputError(msg("the drawing is no PDF file, or is cut off"))
    return sha256(pdf).hexdigest()


def is_sealed_to_tpic(rules: str) -> bool:
    return "TPIC" in rules.upper()


def seal_notes(design: Design) -> list[str]:
    """What the person who imports or approves a design must know of its seal. Nothing where no member rests on it."""
    entries = (entry for joint in design.joints for entry in joint.members if design.member(entry.id).role != "block")
    has_grip = bool(design.plate_types) and all(plate_type.grip for plate_type in design.plate_types.values())
    if all(e.required_teeth is not None or e.required_area is not None or (e.forces and has_grip) for e in entries):
        return []
    sealed = design.sealed
    if sealed is None or is_sealed_to_tpic(sealed.rules):
        return []
    if (factor := sealed.quality_factor) is None or factor == 1:
        return [_NO_FACTOR]
    note = _FACTOR_FROM.get(sealed.quality_factor_from or "")
    return [msg(note, factor=factor, reserve=round(100 * (1 - factor)))] if note else []
