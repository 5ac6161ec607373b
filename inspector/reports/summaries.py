"""What the logging transaction writes beside an inspection, for the office's pages."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection, bindparam, insert, select
from sqlmodel import Session, col

from inspector.reports import tables
from inspector.reports.calendar import day_number
from inspector.reports.placements import placements_of
from inspector.reports.plant_settings import load_calendar
from inspector.reports.rollups import COUNTER_OF_VERDICT, add_to
from inspector.reports.standing import causes_of, restate, supersede
from inspector.storage.tables import DesignRow

if TYPE_CHECKING:
    from inspector.records.models import InspectionRecord

# Built once: every station waits while they run.
_ADD_SUMMARY, _ADD_CAUSE, _ADD_PLACEMENT = insert(tables.summary), insert(tables.cause), insert(tables.placement)
_DESIGN = select(col(DesignRow.body)).where(col(DesignRow.hash) == bindparam("hash"))


def add_inspection(session: Session, record: "InspectionRecord") -> None:
    connection = session.connection()
    result, at, is_first = record.result, int(record.finished_at.timestamp()), record.attempt == 1
    causes = causes_of([*result.findings, *(f for joint in result.joints for f in joint.findings)], result.verdict)
    if not is_first:
        supersede(connection, record.serial)
    connection.execute(
        _ADD_SUMMARY,
        {
            **{name: getattr(record, name) for name in ("serial", "job", "mark", "station", "operator", "simulated")},
            "record_id": record.id,
            "at": at,
            "verdict": result.verdict,
            "state": "passed" if result.verdict == "pass" else "open",
            "causes": ",".join(causes),
            "joints": ", ".join(joint.id for joint in result.joints if joint.verdict != "pass"),
            "is_first": is_first,
        },
    )
    if causes:
        connection.execute(_ADD_CAUSE, [{"cause": c, "at": at, "record_id": record.id} for c in causes])
    design_json = connection.scalar(_DESIGN, {"hash": record.design_hash})
    placements = placements_of(record, design_json or "")
    connection.execute(_ADD_PLACEMENT, {"record_id": record.id, "plates": placements.model_dump_json()})
    _count(connection, record, causes)
    if result.verdict != "pass":
        restate(connection, record)


def _count(connection: Connection, record: "InspectionRecord", causes: list[str]) -> None:
    calendar = load_calendar(connection)
    key: dict[str, int | str] = {
        "day": day_number(calendar.day_of(record.finished_at)),
        "station": record.station,
        "shift": calendar.shift_of(record.finished_at),
    }
    counter = COUNTER_OF_VERDICT[record.result.verdict] if record.attempt == 1 else "repeats"
    add_to(connection, tables.daily_count, key, {counter: 1, "simulated": int(record.simulated)})
    for cause in causes if record.attempt == 1 else ():
        add_to(connection, tables.daily_cause, {**key, "cause": cause}, {counter: 1})
