"""The record of an inspection that was given up. It has no verdict, but it keeps all that had been found."""

import json
from datetime import datetime
from typing import Literal

from sqlmodel import Session

from design_core.model import Result
from design_core.model.base import Model
from inspector.records.chain import append_record
from inspector.records.models import HandReading, InspectedFace, Recheck, Record
from inspector.records.serials import add_spelling
from inspector.records.tables import discard_summary
from inspector.storage.new_rows import NewRows

KIND = "discard"
StoodAt = Literal["fail", "hold", "ok", "empty"]
"""Where an inspection stands on what has been measured so far. Faces still to shoot do not count against it."""

FOUND_SOMETHING = discard_summary.c.failed | (discard_summary.c.stood_at == "hold")


class Failure(Model):
    joint: str
    """Empty for the whole truss."""
    check: str


class Discard(Model):
    """The body of a discard's record. As in an inspection's, fields are only ever added."""

    job: str
    mark: str
    design_hash: str
    started_by: str
    started_at: datetime
    follows: int | None = None
    reason: str
    stood_at: StoodAt
    failures: list[Failure]
    """Whatever failed at any step, even if a later photo or entry took it away."""
    causes: list[str]
    result: Result
    faces: list[InspectedFace]
    readings: list[HandReading] = []
    simulated: bool = False
    rechecks: list[Recheck] = []
    """All that it was asked, answered or not: a discard answers nothing."""


class DiscardRecord(Discard):
    id: int
    hash: str
    serial: str
    station: str
    by: str
    at: datetime


def append_discard(
    session: Session, discard: Discard, *, serial: str, station: str, by: str, at: datetime | None = None
) -> None:
    body = json.loads(discard.model_dump_json())
    entry = append_record(session, KIND, body, author=by, station=station, serial=serial, at=at)
    rows = NewRows()
    rows.add(discard_summary, summary_row(discard_from(entry)))
    add_spelling(rows, serial)
    rows.write(session.connection())


def summary_row(discard: DiscardRecord) -> dict[str, object]:
    return discard.model_dump(include={"serial", "job", "mark", "station", "reason", "stood_at", "simulated"}) | {
        "entry_id": discard.id,
        "at": int(discard.at.timestamp()),
        "operator": discard.by,
        "causes": ",".join(discard.causes),
        "joints": ", ".join(dict.fromkeys(failure.joint for failure in discard.failures if failure.joint)),
        "failed": bool(discard.failures),
        "is_first": discard.follows is None,
    }


def discard_from(entry: Record) -> DiscardRecord:
    link = entry.model_dump(include={"id", "hash", "serial", "station", "at"})
    return DiscardRecord.model_validate({**entry.body, **link, "by": entry.author})
