"""All that logging an inspection must know of the log, read in one trip while the other stations wait."""

from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Select, bindparam, select
from sqlmodel import Session, col

from inspector.records.chain import EMPTY_CHAIN
from inspector.records.models import Head, Inspection
from inspector.records.serials import clean_name, folded
from inspector.records.settings import STORED_CALENDAR
from inspector.records.tables import serial_spelling
from inspector.storage.tables import DesignRow, InspectionRow, RecordRow
from inspector.webhook.settings import ADDRESS_IN_FORCE


class LogState(NamedTuple):
    """True until the transaction that read it adds a record."""

    head: Head
    record_with_key: int | None
    design_is_stored: bool
    latest_id: int | None
    """Of this serial's inspections."""
    attempts: int
    spelling: str | None
    """The serial as the log already has it."""
    calendar_json: str | None
    line_has_address: bool


def read_state(session: Session, inspection: Inspection, key: str | None) -> LogState:
    given = {
        "key": None if key is None else clean_name(key, "key"),
        "design": inspection.design_hash,
        "serial": folded(inspection.serial),
    }
    last, last_hash, keyed, design, latest, attempts, spelling, calendar, url = (
        session.connection().execute(_query(), given).one()
    )
    head = Head(last, last_hash) if last else EMPTY_CHAIN
    return LogState(head, keyed, bool(design), latest, attempts or 0, spelling, calendar, bool(url))


@cache
def _query() -> "Select[*tuple[Any, ...]]":

    last = select(RecordRow).order_by(col(RecordRow.id).desc()).limit(1)
    spelled = select(serial_spelling.c.serial).where(serial_spelling.c.folded == bindparam("serial"))
    of_serial = select(InspectionRow).where(col(InspectionRow.serial).in_(spelled))
    latest = of_serial.order_by(col(InspectionRow.id).desc()).limit(1)
    queries: list[Select[Any]] = [
        last.with_only_columns(col(RecordRow.id)),
        last.with_only_columns(col(RecordRow.hash)),
        select(col(RecordRow.id)).where(col(RecordRow.key) == bindparam("key")),
        select(col(DesignRow.hash)).where(col(DesignRow.hash) == bindparam("design")),
        latest.with_only_columns(col(InspectionRow.id)),
        latest.with_only_columns(col(InspectionRow.attempt)),
        latest.with_only_columns(col(InspectionRow.serial)),
        STORED_CALENDAR,
        ADDRESS_IN_FORCE,
    ]
    return select(*(query.scalar_subquery() for query in queries))
