"""The log as tables for a spreadsheet: a row for each inspection, or for each plate."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from inspector.home.calendar import Calendar
from inspector.plant import Plant
from inspector.records.rollups.placements import TrussPlacements
from inspector.records.tables import placement
from inspector.reports.labels import Labels
from inspector.reports.log import LogFilter, LogRow, log_batches
from inspector.reports.reader import Reader
from inspector.reports.signers import Signers
from inspector.reports.spreadsheets import Cell, Sheet
from inspector.storage.tables import RecordRow


class Naming:
    """The columns that say which inspection a row is of."""

    def __init__(self, plant: Plant, reader: Reader) -> None:
        t, self._calendar, self._signer = reader.t, plant.calendar(), Signers(plant, reader.t)
        when = [t("Record"), f"{t('Time')} ({self._calendar.time_zone})", t("Production day"), t("Shift")]
        self.headers = [*when, t("Serial"), t("Job"), t("Mark"), t("Station"), t("Operator")]

    def cells(self, row: LogRow) -> list[Cell]:
        when: list[Cell] = [row.id, wall_time(row.finished_at, self._calendar), row.day, row.shift]
        return [*when, row.serial, row.job, row.mark, row.station, self._signer(row.operator, row.finished_at)]


def inspection_sheet(plant: Plant, wanted: LogFilter, reader: Reader) -> Sheet:
    t, labels, naming = reader.t, Labels(reader), Naming(plant, reader)
    state, standing = cache(labels.state), cache(labels.standing)

    def rows() -> Iterator[Sequence[Cell]]:
        for batch in log_batches(plant, wanted):
            hashes = _by_id(plant, col(RecordRow.id), col(RecordRow.hash), batch)
            for row in batch:
                yield [
                    *naming.cells(row),
                    reader.words.verdict(row.verdict),
                    state(row.state, row.verdict),
                    labels.causes(row.causes),
                    row.joints,
                    labels.yes_no(row.is_first),
                    labels.yes_no(row.simulated),
                    f"{row.finished_at:%Y-%m-%dT%H:%M:%SZ}",
                    hashes.get(row.id),
                    row.deviations,
                    standing(row.standing),
                ]

    headers = [t("Verdict"), t("Status"), t("Causes"), t("Joints"), t("First inspection"), t("Simulated"), "UTC"]
    return Sheet(
        t("Inspections"), [*naming.headers, *headers, t("Record hash"), t("Deviations"), t("Standing")], rows()
    )


def plate_sheet(plant: Plant, wanted: LogFilter, reader: Reader) -> Sheet:
    t, labels, naming = reader.t, Labels(reader), Naming(plant, reader)

    def rows() -> Iterator[Sequence[Cell]]:
        for batch in log_batches(plant, wanted):
            stored = _by_id(plant, placement.c.record_id, placement.c.plates, batch)
            for row in batch:
                placed, named = TrussPlacements.model_validate_json(stored[row.id]), naming.cells(row)
                standing = labels.standing(row.standing)
                for plate in placed.placements:
                    yield [
                        *named,
                        placed.standard,
                        plate.joint,
                        reader.words.face(plate.face),
                        *map(labels.in_unit, (plate.dx, plate.dy, plate.along, plate.across)),
                        plate.rotation_deg,
                        labels.yes_no(plate.is_outside(placed.tolerance)),
                        labels.yes_no(row.simulated),
                        labels.yes_no(row.is_first),
                        standing,
                    ]

    shifts = [f"{name} ({labels.unit})" for name in ("dx", "dy", t("Along the plate"), t("Across the plate"))]
    headers = [t("Standard"), t("Joint"), t("Face"), *shifts, f"{t('Rotation')} (°)", t("Shifted out of tolerance")]
    return Sheet(t("Plates"), [*naming.headers, *headers, t("Simulated"), t("First inspection"), t("Standing")], rows())


def wall_time(moment: datetime, calendar: Calendar) -> datetime:
    return moment.astimezone(calendar.zone).replace(tzinfo=None, microsecond=0)


def _by_id(plant: Plant, key: Any, value: Any, batch: list[LogRow]) -> dict[int, str]:
    return dict(map(tuple, plant.rows(select(key, value).where(key.in_([row.id for row in batch])))))
