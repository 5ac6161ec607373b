"""Inspections that never reached a verdict: those discarded, and those left open."""

from datetime import datetime
from typing import Any

from sqlalchemy import Row, Select, func, select
from sqlmodel import col

from design_core.model.base import Model
from inspector.files.spreadsheets import Cell, Sheet
from inspector.home.calendar import moment_of
from inspector.inspecting.drafts import DraftRow, DraftSummary, find_draft
from inspector.inspecting.progress import progress_of
from inspector.plant import Plant
from inspector.records.discards import StoodAt
from inspector.records.paging import Paging
from inspector.records.serials import same_serial
from inspector.records.tables import discard_summary
from inspector.reports.labels import Labels
from inspector.reports.reader import Reader
from inspector.reports.signers import Signers
from inspector.reports.yields import Period, discarded_within, left_open_at

_NEWEST_FIRST = select(discard_summary).order_by(discard_summary.c.entry_id.desc())
PAGE_SIZE = 50
UNFINISHED_PAGE_SIZE = 10
"""Each of these trusses has to be checked before it can be listed."""


class DiscardRow(Model):
    id: int
    at: datetime
    by: str
    serial: str
    job: str
    mark: str
    station: str
    reason: str
    stood_at: StoodAt
    failed: bool
    """At any step, even if a later photo or entry took the fault away."""
    causes: list[str]
    joints: str
    is_first: bool
    simulated: bool


class DiscardPage(Model):
    rows: list[DiscardRow]
    total: int
    page: int
    pages: int


class UnfinishedRow(DraftSummary):
    stands_at: StoodAt
    failed: bool
    causes: list[str]


class UnfinishedPage(Model):
    rows: list[UnfinishedRow]
    total: int
    page: int
    pages: int


def discard_page(
    plant: Plant, period: Period, station: str | None = None, *, failed: bool = False, page: int = 1
) -> DiscardPage:
    """Newest first."""
    with plant.database.read() as session:
        wanted = discarded_within(session, period, station) + ([discard_summary.c.failed] if failed else [])
        total = session.connection().scalar(select(func.count()).where(*wanted)) or 0
    paging = Paging.at(page, total, PAGE_SIZE)
    rows = _rows(plant, paging.cut(_NEWEST_FIRST.where(*wanted)))
    return DiscardPage(rows=rows, total=total, page=paging.page, pages=paging.pages)


def discards_of(plant: Plant, serial: str) -> list[DiscardRow]:
    return _rows(plant, _NEWEST_FIRST.where(same_serial(discard_summary.c.serial, serial)))


def discards_in(plant: Plant, period: Period) -> list[DiscardRow]:
    """Oldest first."""
    with plant.database.read() as session:
        within = discarded_within(session, period)
    return _rows(plant, _NEWEST_FIRST.where(*within))[::-1]


def unfinished_page(plant: Plant, station: str | None = None, page: int = 1) -> UnfinishedPage:
    """Oldest first, whatever the period."""
    with plant.database.read() as session:
        left = select(col(DraftRow.id)).where(*left_open_at(session, station))
    found = sorted(plant.values(left))
    paging = Paging.at(page, len(found), UNFINISHED_PAGE_SIZE)
    rows = []
    for draft in (find_draft(plant, draft_id) for draft_id in found[(paging.page - 1) * paging.size :][: paging.size]):
        progress, summary = progress_of(plant, draft), draft.model_dump(include=set(DraftSummary.model_fields))
        failed = bool(progress.failures)
        rows.append(UnfinishedRow(**summary, stands_at=progress.standing, failed=failed, causes=progress.causes))
    return UnfinishedPage(rows=rows, total=len(found), page=paging.page, pages=paging.pages)


def standing_text(standing: StoodAt, failed: bool, reader: Reader) -> str:
    t = reader.t
    if failed and standing != "fail":
        return t("Failed earlier")
    return {"ok": t("No fault so far"), "empty": t("Nothing measured")}.get(standing) or reader.words.verdict(standing)


def discard_sheet(plant: Plant, period: Period, reader: Reader) -> Sheet:
    t, calendar, labels, signer = reader.t, plant.calendar(), Labels(reader), Signers(plant, reader.t)
    headers = [t("Record"), f"{t('Time')} ({calendar.time_zone})", t("Serial"), t("Job"), t("Mark"), t("Station")]
    headers += [t("Discarded by"), t("Stood at"), t("Causes"), t("Joints"), t("Reason"), t("Simulated")]

    def cells(row: DiscardRow) -> list[Cell]:
        truss: list[Cell] = [row.id, calendar.wall_time(row.at), row.serial, row.job, row.mark, row.station]
        found = [standing_text(row.stood_at, row.failed, reader), labels.causes(row.causes), row.joints]
        return [*truss, signer(row.by, row.at), *found, row.reason, labels.yes_no(row.simulated)]

    return Sheet(t("Discarded inspections"), headers, map(cells, discards_in(plant, period)))


def _rows(plant: Plant, query: Select[Any]) -> list[DiscardRow]:
    return [_row(row) for row in plant.rows(query)]


def _row(row: Row[Any]) -> DiscardRow:
    stored = row._asdict()
    renamed = {"id": stored.pop("entry_id"), "by": stored.pop("operator"), "at": moment_of(stored["at"])}
    return DiscardRow(**stored | renamed | {"causes": stored["causes"].split(",") if stored["causes"] else []})
