"""The log as a file to download: a row for each inspection, each plate, or each member on each face."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Literal

from sqlalchemy import select
from sqlmodel import col

from design_core import merge_measurements
from design_core.model import FACES, Design, Measurement
from inspector.files.spreadsheets import Cell, Sheet, csv_chunks, xlsx_chunks
from inspector.plant import Plant
from inspector.records.models import InspectionRecord
from inspector.records.placements import TrussPlacements
from inspector.records.tables import placement
from inspector.reports.labels import Labels
from inspector.reports.log import LogFilter, LogRow, log_batches
from inspector.reports.reader import Reader
from inspector.reports.signers import Signers
from inspector.storage.tables import RecordRow

Rows = Literal["inspections", "plates", "members"]
FileKind = Literal["csv", "xlsx"]
Lines = Iterator[tuple[LogRow, list[Cell]]]
Columns = tuple[str, list[str], Callable[[list[LogRow]], Lines]]
"""A sheet's title, the headers of its own columns, and their cells for a batch of inspections."""


def export_log(plant: Plant, wanted: LogFilter, reader: Reader, rows: Rows, kind: FileKind) -> Iterator[bytes]:
    t, calendar, signer, labels = reader.t, plant.calendar(), Signers(plant, reader.t), Labels(reader)
    title, headers, cells_of = {"inspections": _inspections, "plates": _plates, "members": _members}[rows](
        plant, labels
    )

    def lines() -> Iterator[list[Cell]]:
        for batch in log_batches(plant, wanted):
            for row, cells in cells_of(batch):
                when: list[Cell] = [row.id, calendar.wall_time(row.finished_at), row.day, row.shift]
                truss = [row.serial, row.job, row.mark, row.station, signer(row.operator, row.finished_at)]
                yield [*when, *truss, *cells, standing(row.standing)]

    standing = cache(labels.standing)
    named = [t("Record"), f"{t('Time')} ({calendar.time_zone})", t("Production day"), t("Shift"), t("Serial")]
    named += [t("Job"), t("Mark"), t("Station"), t("Operator")]
    sheet = Sheet(title, [*named, *headers, t("Standing")], lines())
    return xlsx_chunks(sheet) if kind == "xlsx" else csv_chunks(sheet, decimal_comma=reader.fmt.decimal_comma)


def _inspections(plant: Plant, labels: Labels) -> Columns:
    t, words, state = labels.reader.t, labels.reader.words, cache(labels.state)

    def lines(batch: list[LogRow]) -> Lines:
        hashes = _by_id(plant, col(RecordRow.id), col(RecordRow.hash), batch)
        for row in batch:
            found = [words.verdict(row.verdict), state(row.state, row.verdict), labels.causes(row.causes), row.joints]
            flags, utc = map(labels.yes_no, (row.is_first, row.simulated)), f"{row.finished_at:%Y-%m-%dT%H:%M:%SZ}"
            yield row, [*found, *flags, utc, hashes.get(row.id), row.deviations]

    headers = [t("Verdict"), t("Status"), t("Causes"), t("Joints"), t("First inspection"), t("Simulated"), "UTC"]
    return t("Inspections"), [*headers, t("Record hash"), t("Deviations")], lines


def _plates(plant: Plant, labels: Labels) -> Columns:
    t, words = labels.reader.t, labels.reader.words

    def lines(batch: list[LogRow]) -> Lines:
        stored = _by_id(plant, placement.c.record_id, placement.c.plates, batch)
        for row in batch:
            placed = TrussPlacements.model_validate_json(stored[row.id])
            for plate in placed.placements:
                shifts = map(labels.in_unit, (plate.dx, plate.dy, plate.along, plate.across))
                flags = map(labels.yes_no, (plate.is_outside(placed.tolerance), row.simulated, row.is_first))
                yield row, [placed.standard, plate.joint, words.face(plate.face), *shifts, plate.rotation_deg, *flags]

    shifts = [f"{name} ({labels.unit})" for name in ("dx", "dy", t("Along the plate"), t("Across the plate"))]
    headers = [t("Standard"), t("Joint"), t("Face"), *shifts, f"{t('Rotation')} (°)", t("Shifted out of tolerance")]
    return t("Plates"), [*headers, t("Simulated"), t("First inspection")], lines


def _by_id(plant: Plant, key: Any, value: Any, batch: list[LogRow]) -> dict[int, str]:
    return dict(map(tuple, plant.rows(select(key, value).where(key.in_([row.id for row in batch])))))


def _members(plant: Plant, labels: Labels) -> Columns:
    """The joints as built. It opens every record, so it is far slower than the other sheets."""
    t = labels.reader.t

    def lines(batch: list[LogRow]) -> Lines:
        for row in batch:
            record = plant.inspection(row.id)
            for cells in _as_built(record, plant.revision(record.design_hash).design, labels):
                yield row, [*cells, labels.yes_no(row.is_first), labels.yes_no(row.simulated)]

    place = [t("Standard"), t("Joint"), t("Verdict"), t("Face"), t("Member"), t("Source")]
    plate = [f"dx ({labels.unit})", f"dy ({labels.unit})", f"{t('Rotation')} (°)"]
    gaps = [t("Gap between members ({unit})", unit=labels.unit), t("Gap under the plate ({unit})", unit=labels.unit)]
    teeth = [t("Effective teeth"), t("Teeth needed"), t("Grip JSI"), t("Metal JSI"), t("Upper bound")]
    return t("Members"), [*place, *plate, *gaps, *teeth, t("First inspection"), t("Simulated")], lines


def _as_built(record: InspectionRecord, design: Design, labels: Labels) -> Iterator[list[Cell]]:
    t, words = labels.reader.t, labels.reader.words
    merged = {(line.joint, line.face): line for line in merge_measurements(design, record.lines)}
    for joint in record.result.joints:
        results = {member.id: member for member in joint.members}
        for face in FACES:
            line = merged.get((joint.id, face)) or Measurement(joint=joint.id, face=face)
            entry = record.face(joint.id, face)
            sources = {t("Camera"): entry and entry.seen, t("By hand"): entry and entry.corrections}
            source = ", ".join(name for name, used in sources.items() if used) or t("Not measured")
            for member in (each.id for each in design.joint(joint.id).members):
                gaps = [gap.width for gap in line.gaps if member in gap.members and not gap.hidden]
                teeth: list[Cell] = [None] * 5
                if found := results.get(member):
                    figures = (found.effective_teeth.get(face), found.required_teeth, found.jsi, found.metal_jsi)
                    teeth = [*(None if n is None else round(n, 3) for n in figures), labels.yes_no(found.bound)]
                yield [
                    *(record.result.standard, joint.id, words.verdict(joint.verdict), words.face(face), member, source),
                    *_pose(line, labels),
                    *map(labels.in_unit, (max(gaps, default=None), line.embedment.get(member))),
                    *teeth,
                ]


def _pose(line: Measurement, labels: Labels) -> list[Cell]:
    """Of a joint's plates, that which is furthest from its place."""
    plates = [plate for plate in line.plates if plate.present]
    if not plates:
        return [None] * 3
    plate = max(plates, key=lambda plate: (plate.dx or 0) ** 2 + (plate.dy or 0) ** 2)
    turn = None if plate.rotation_deg is None else round(plate.rotation_deg, 2)
    return [labels.in_unit(plate.dx), labels.in_unit(plate.dy), turn]
