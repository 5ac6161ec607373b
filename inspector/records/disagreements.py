"""Where the database's other tables no longer say what the chain says, or are no longer guarded, for `verify`."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Select, Table, case, func, or_, select, text

from design_core.model.base import Model
from inspector.faults import StorageError
from inspector.home.calendar import moment_of
from inspector.records import discards, tables
from inspector.records.chain import INSPECTION, record_from, sha256_of
from inspector.records.serials import folded
from inspector.records.tables import COUNTER_OF_VERDICT
from inspector.storage import Database
from inspector.storage.tables import DesignRow, InspectionRow, RecordRow

_RECORDS, _INSPECTIONS = RecordRow.metadata.tables["records"], InspectionRow.metadata.tables["inspections"]
_GUARDED_TABLES = ("designs", "records", "inspections")
_STREAMED = {"yield_per": 1000}


class Problem(Model):
    kind: Literal["altered", "missing", "unguarded"]
    record: int | None = None
    serial: str | None = None
    message: str


def disagreements(database: Database) -> Iterator[Problem]:
    """The manager's pages read tables that are derived from the records, and that no trigger can guard."""
    of_the_office = (_summaries, _states, _dispositions, _approvals, _counts, _discards)
    for check in (_designs, _stray_listings, _unfindable_serials, *of_the_office, _missing_guards, _corrupt_pages):
        with database.reading() as connection:
            try:
                yield from check(connection)
            except (ValueError, TypeError):
                yield _altered(None, "a table that the manager's pages read holds an unreadable value")


def _altered(record: int | None, message: str) -> Problem:
    return Problem(kind="altered", record=record, message=message)


def _designs(connection: Connection) -> Iterator[Problem]:
    stored, used = DesignRow.metadata.tables["designs"].c, _INSPECTIONS.c.design_hash
    for digest, body in connection.execute(select(stored.hash, stored.body), execution_options={"yield_per": 100}):
        if sha256_of(str(body)) != digest:
            yield _altered(None, f"design revision {digest} has been altered")
    for lost in connection.scalars(select(used).distinct().where(used.not_in(select(stored.hash)))):
        yield Problem(kind="missing", message=f"design revision {lost} is missing")


def _stray_listings(connection: Connection) -> Iterator[Problem]:
    listed = _INSPECTIONS.c
    backed = select(_RECORDS.c.id).where(_RECORDS.c.id == listed.id, _RECORDS.c.kind == INSPECTION).exists()
    for record, serial in connection.execute(select(listed.id, listed.serial).where(~backed)):
        message = f"an inspection of {serial} is listed as record {record}, which holds none"
        yield Problem(kind="altered", record=record, serial=serial, message=message)


def _unfindable_serials(connection: Connection) -> Iterator[Problem]:
    """A truss is found through its spellings, so without one a reject would look never inspected."""
    spelling = tables.serial_spelling
    logged = select(_RECORDS.c.serial).where(_RECORDS.c.kind.in_((INSPECTION, discards.KIND))).distinct().subquery()
    spelled = select(logged.c.serial, spelling.c.folded).outerjoin(spelling, spelling.c.serial == logged.c.serial)
    for serial, key in connection.execute(spelled, execution_options=_STREAMED):
        if serial and (key is None or key != folded(str(serial))):
            yield Problem(kind="missing", serial=str(serial), message=f"{serial} is missing from the list of serials")


def _corrupt_pages(connection: Connection) -> Iterator[Problem]:
    """A damaged index would hide a truss from a search while its record is sound."""
    if connection.dialect.name == "sqlite":
        for complaint in connection.scalars(text("PRAGMA integrity_check(10)")):
            if complaint != "ok":
                yield _altered(None, f"the log's file is damaged: {complaint}")


def _missing_guards(connection: Connection) -> Iterator[Problem]:
    if connection.dialect.name == "sqlite":
        query, suffixes = "SELECT name FROM sqlite_master WHERE type = 'trigger'", ["no_update", "no_delete"]
    else:
        query, suffixes = "SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')", ["append_only"]
    triggers = set(connection.scalars(text(query)))
    for table in _GUARDED_TABLES:
        if any(f"{table}_{suffix}" not in triggers for suffix in suffixes):
            yield Problem(kind="unguarded", message=f"the database's guard on the table {table} has been taken off")


def _discards(connection: Connection) -> Iterator[Problem]:
    listed = tables.discard_summary
    in_chain = select(_RECORDS.c.id).where(_RECORDS.c.kind == discards.KIND)
    for record in connection.scalars(in_chain).all():
        try:
            stored = connection.execute(select(_RECORDS).where(_RECORDS.c.id == record)).one()
            due = discards.summary_row(discards.discard_from(record_from(RecordRow(**stored._asdict()))))
        except StorageError:
            continue  # the check of the chain itself reports it
        row = connection.execute(select(listed).where(listed.c.entry_id == record)).first()
        if row is None or row._asdict() != due:
            yield _altered(record, f"discard {record} is missing from the manager's list, or reads otherwise there")
    for record in connection.scalars(select(listed.c.entry_id).where(listed.c.entry_id.not_in(in_chain))):
        yield _altered(record, f"the manager's list has a discard {record}, which the log does not")


def _summaries(connection: Connection) -> Iterator[Problem]:
    listed, summary = _INSPECTIONS.c, tables.summary.c
    differs = or_(
        summary.record_id.is_(None),
        summary.is_first != (listed.attempt == 1),
        *(
            summary[name] != listed[name]
            for name in ("serial", "job", "mark", "station", "operator", "verdict", "simulated")
        ),
    )
    both = select(listed.id, listed.finished_at, summary.at, case((differs, True), else_=False))
    both = both.outerjoin(tables.summary, summary.record_id == listed.id)
    for record, finished_at, at, different in connection.execute(both, execution_options=_STREAMED):
        if at is None:
            yield _altered(record, f"record {record} is missing from the manager's log")
        elif different or not _same_second(at, finished_at):
            yield _altered(record, f"record {record} reads otherwise in the manager's log")
    stray = select(summary.record_id).where(~select(listed.id).where(listed.id == summary.record_id).exists())
    for record in connection.scalars(stray):
        yield _altered(record, f"the manager's log lists a record {record}, which is no inspection")


def _states(connection: Connection) -> Iterator[Problem]:
    """A reject may leave the open list only by a later inspection or a signed decision."""
    summary, signed = tables.summary.c, tables.disposition.c
    own, other = tables.serial_spelling.alias(), tables.serial_spelling.alias()
    spelled = select(other.c.serial).join(own, own.c.folded == other.c.folded).where(own.c.serial == summary.serial)
    spelled = spelled.correlate(tables.summary)
    later = select(_INSPECTIONS.c.id).where(_INSPECTIONS.c.serial.in_(spelled), _INSPECTIONS.c.id > summary.record_id)
    decided = select(signed.entry_id).where(signed.serial.in_(spelled))
    decisions = {"accepted": "accept", "repair": "repair", "scrapped": "scrap"}
    founded = or_(
        summary.state == "open",
        (summary.state == "superseded") & later.exists(),
        *((summary.state == state) & decided.where(signed.decision == d).exists() for state, d in decisions.items()),
    )
    for record in connection.scalars(select(summary.record_id).where(summary.verdict != "pass", ~founded)):
        yield _altered(record, f"record {record} is shown as closed, but no inspection or disposition closed it")


def _dispositions(connection: Connection) -> Iterator[Problem]:
    signed, chain = tables.disposition.c, _RECORDS.c
    both = select(chain.id, chain.serial, chain.body, signed.serial, signed.record_id, signed.joint, signed.decision)
    both = both.outerjoin(tables.disposition, signed.entry_id == chain.id).where(chain.kind == "disposition")
    for record, serial, stored, *listed in connection.execute(both, execution_options=_STREAMED):
        body = _body(stored)
        if listed != [serial, body.get("record_id"), body.get("joint"), body.get("decision")]:
            yield _altered(
                record, f"disposition {record} is missing from the engineer's list, or reads otherwise there"
            )
    backed = select(chain.id).where(chain.id == signed.entry_id, chain.kind == "disposition")
    for record in connection.scalars(select(signed.entry_id).where(~backed.exists())):
        yield _altered(record, f"the engineer's list has a disposition {record}, which nobody signed")


def _approvals(connection: Connection) -> Iterator[Problem]:
    chain, in_use = _RECORDS.c, {}
    signed = select(chain.kind, chain.body).where(chain.kind.in_(("design_approval", "design_withdrawal")))
    for kind, stored in connection.execute(signed.order_by(chain.id), execution_options=_STREAMED):
        body = _body(stored)
        in_use[str(body.get("job")), str(body.get("mark"))] = (
            body.get("design_hash") if kind == "design_approval" else None
        )
    for row in connection.execute(select(tables.revision).where(tables.revision.c.state == "approved")):
        if in_use.get((row.job, row.mark)) != row.hash:
            yield _altered(None, f"design revision {row.hash} is on the stations' list without an approval")


def _counts(connection: Connection) -> Iterator[Problem]:
    for table, afresh in counted_afresh():
        if Counter(map(tuple, connection.execute(afresh))) != Counter(map(tuple, connection.execute(select(table)))):
            yield _altered(None, f"the dashboard's table {table.name} does not add up to the log")


def counted_afresh() -> "list[tuple[Table, Select[*tuple[Any, ...]]]]":
    """Each inspection keeps the day and shift that it was logged in, so no setting or time zone rule comes into it."""
    row, cause = tables.summary.c, tables.cause
    key = (row.day, row.station, row.shift)
    firsts = (_how_many(row.is_first & (row.verdict == verdict)) for verdict in COUNTER_OF_VERDICT)
    counts = select(*key, *firsts, _how_many(~row.is_first), _how_many(row.simulated))
    causes = select(*key, cause.c.cause, _how_many(row.verdict == "fail"), _how_many(row.verdict == "hold"))
    causes = causes.join(cause, cause.c.record_id == row.record_id).where(cause.c.counted)
    return [(tables.daily_count, counts.group_by(*key)), (tables.daily_cause, causes.group_by(*key, cause.c.cause))]


def _how_many(condition: ColumnElement[bool]) -> ColumnElement[int]:
    return func.sum(case((condition, 1), else_=0))


def _same_second(at: object, moment: datetime) -> bool:
    return isinstance(at, int) and 0 <= at < 2**34 and moment_of(at) == moment.replace(microsecond=0)


def _body(stored: str) -> dict[str, object]:
    """One that cannot be read is reported by the check of the chain itself."""
    try:
        body = json.loads(stored)
    except (ValueError, TypeError):
        return {}
    return body if isinstance(body, dict) else {}
