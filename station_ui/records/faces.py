"""A face as a page shows it: what counted in the end, and each hand entry beside the camera's value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import design_core
from design_core.messages import fault_in
from design_core.model import Design, Measurement, Observation, PressedPlate
from inspector.inspecting.work import is_by_hand
from inspector.records.models import HandReading, InspectedFace
from station_ui.records.photos import photo_path
from station_ui.shell.formats import NOTHING
from station_ui.shell.words import Words

Row = tuple[str, str, str]
"""What was read, the value that it stands beside, and the value entered."""


@dataclass(frozen=True)
class HandEntry:
    what: str
    beside: str
    entered: str
    by: str
    at: datetime


@dataclass(frozen=True)
class ShownFace:
    entry: InspectedFace
    merged: Measurement
    photo_urls: list[str]
    replaced_urls: list[str]
    hand_entries: list[HandEntry]

    @property
    def has_hidden_slots(self) -> bool:
        return any(slot.hidden for plate in self.merged.plates for slot in plate.slots or [])

    @property
    def placed_view(self) -> int | None:
        """The first photo on which the overlay can be drawn."""
        return next((index for index, view in enumerate(self.merged.views) if view is not None), None)


def shown_face(words: Words, design: Design, entry: InspectedFace, base_url: str) -> ShownFace:
    camera = entry.camera or Measurement(joint=entry.joint, face=entry.face)
    merged = design_core.merge_measurements(design, entry.lines)[0] if entry.lines else camera
    entries = [
        HandEntry(*row, correction.by, correction.at)
        for correction in entry.corrections
        for row in _correction_rows(words, camera, correction.line)
    ]
    entries += [
        HandEntry(what, beside, words.t("{value} (withdrawn)", value=entered), old.by, old.at)
        for old in entry.withdrawn
        for what, beside, entered in _correction_rows(words, camera, old.line)
    ]
    urls = [f"{base_url}/{photo_path(entry, view)}" for view in range(len(entry.evidence))]
    measured, replaced = urls[: len(entry.photos)], urls[len(entry.photos) :]
    return ShownFace(entry, merged.model_copy(update={"views": camera.views}), measured, replaced, entries)


def truss_entries(words: Words, design: Design, readings: Sequence[HandReading]) -> list[HandEntry]:
    """Each beside the drawing's value."""
    t, fmt = words.t, words.fmt
    entries = []
    for reading in readings:
        line = reading.line
        rows: list[Row] = [
            (words.dimension(name), fmt.span(getattr(design.dimensions, name)), fmt.span(value))
            for name, value in line.dimensions
            if value is not None
        ]
        if line.moisture_percent is not None:
            rows.append((words.check("moisture"), NOTHING, fmt.percent(line.moisture_percent / 100)))
        rows += [_observation_row(words, seen) for seen in line.observations]
        rows += [(t("Note"), NOTHING, words.note(note)) for note in line.notes]
        entries += [HandEntry(*row, reading.by, reading.at) for row in rows]
    return entries


def _correction_rows(words: Words, camera: Measurement, line: Measurement) -> Iterator[Row]:
    t, fmt = words.t, words.fmt
    if is_by_hand(line):
        yield t("Whole face"), NOTHING, t("By hand")
    for index, plate in enumerate(line.plates):
        seen = camera.plates[index] if index < len(camera.plates) else PressedPlate()
        for what, beside, entered in _plate_rows(words, seen, plate):
            yield (f"{what} ({index + 1})" if len(line.plates) > 1 else what), beside, entered
    gaps = {gap.pair: gap for gap in camera.gaps}
    for gap in line.gaps:
        pair, before = " / ".join(gap.members), gaps.get(gap.pair)
        yield f"{words.check('gap')} {pair}", fmt.length(before.width if before else None), fmt.length(gap.width)
        if gap.mean is not None:
            yield f"{t('Average gap')} {pair}", fmt.length(before.mean if before else None), fmt.length(gap.mean)
    for member, count in line.counted_teeth.items():
        yield f"{t('Sound teeth')} {member}", fmt.short(camera.effective_teeth.get(member)), fmt.short(count)
    for member, lift in line.embedment.items():
        yield f"{words.check('embedment')} {member}", fmt.length(camera.embedment.get(member)), fmt.length(lift)
    for member in line.sound_wood:
        kinds = ", ".join(words.defect(defect.kind) for defect in camera.defects if defect.member == member)
        yield f"{t('Defect')} {member}", kinds or NOTHING, t("Sound wood")
    for defect in line.defects:
        yield f"{t('Defect')} {defect.member}", NOTHING, words.defect(defect.kind)
    if "replated" in line.model_fields_set:
        yield t("Old tooth holes"), NOTHING, ", ".join(line.replated) or t("None")
    yield from (_observation_row(words, seen) for seen in line.observations)
    yield from ((t("Note"), NOTHING, words.note(note)) for note in line.notes)


def _plate_rows(words: Words, seen: PressedPlate, plate: PressedPlate) -> Iterator[Row]:
    t, fmt = words.t, words.fmt
    if not plate.present or (not seen.present and "present" in plate.model_fields_set):
        yield t("Plate"), NOTHING if seen.present else t("Missing"), t("Present") if plate.present else t("Missing")
    if plate.type:
        yield t("Plate type"), NOTHING, plate.type
    if plate.width or plate.length:
        size = fmt.plate(plate.width or seen.width, plate.length or seen.length)
        yield t("Plate size"), fmt.plate(seen.width, seen.length), size
    for what, before, after in ((t("Offset x"), seen.dx, plate.dx), (t("Offset y"), seen.dy, plate.dy)):
        if after is not None:
            yield what, fmt.length(before, signed=True), fmt.length(after, signed=True)
    if plate.rotation_deg is not None:
        yield t("Rotation"), fmt.angle(seen.rotation_deg, signed=True), fmt.angle(plate.rotation_deg, signed=True)
    if plate.slots:
        lost = sum(slot.flattened or slot.raised for slot in plate.slots)
        found = t("{count} flattened in all", count=sum(slot.flattened for slot in seen.slots or []))
        marked = t("{lost} marked flattened, {sound} marked sound", lost=lost, sound=len(plate.slots) - lost)
        yield t("Slots"), found if seen.slots else NOTHING, marked


def _observation_row(words: Words, seen: Observation) -> Row:
    said = words.t("As specified") if seen.ok else words.t("Not as specified")
    return (
        f"{words.check(seen.kind)} {seen.member or ''}".strip(),
        NOTHING,
        fault_in(said, seen.note) if seen.note else said,
    )
