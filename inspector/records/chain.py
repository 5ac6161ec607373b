"""Appending to the hash chain, and reading its links."""

import hashlib
import json
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import bindparam, insert, or_
from sqlmodel import Session, col, select

from design_core.messages import msg
from design_core.model import InputError
from inspector.faults import StorageError, UnknownRecordError
from inspector.records.models import Head, Record
from inspector.records.serials import clean_name, clean_serial, folded, same_serial
from inspector.storage import utc_now
from inspector.storage.tables import RecordRow

INSPECTION = "inspection"
NEW_HEAD = "head"
"""Where a transaction notes, in `session.info`, the last record that it added."""
EMPTY_CHAIN = Head(0, "0" * 64)
MAX_ID = 2**31 - 1

# Every station waits while these run, so they are built once and pass by the ORM's bookkeeping.
_LAST = select(RecordRow.id, RecordRow.hash).order_by(col(RecordRow.id).desc()).limit(1)
_WITH_KEY = select(RecordRow.id).where(RecordRow.key == bindparam("key"))
_INSERT = insert(RecordRow)


def sha256_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def link_hash(row: RecordRow) -> str:
    """Covers every column. docs/administrators/log.md gives auditors this recipe; old logs rest on it for good."""
    at = row.at.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="microseconds") + "Z"
    fields = [row.id, row.kind, row.serial, at, row.author, row.station, row.key, row.previous_hash]
    return sha256_of(json.dumps([*fields, sha256_of(row.body)], separators=(",", ":")))


def head_of(session: Session) -> Head:
    last = session.connection().execute(_LAST).first()
    return Head(*last) if last else EMPTY_CHAIN


def next_row(
    session: Session,
    head: Head,
    kind: str,
    body: str,
    *,
    author: str,
    station: str,
    serial: str | None,
    key: str | None,
    at: datetime,
) -> RecordRow:
    """For the caller to insert. `head` was read in this write transaction, so no other writer can take the place."""
    row = RecordRow(
        id=head.id + 1,
        kind=clean_name(kind, "kind"),
        serial=None if serial is None else clean_serial(serial),
        at=at,
        author=clean_name(author, "operator"),
        station=clean_name(station, "station"),
        key=None if key is None else clean_name(key, "key"),
        previous_hash=head.hash,
        hash="",
        body=body,
    )
    row.hash = link_hash(row)
    session.info[NEW_HEAD] = Head(row.id, row.hash)
    return row


def append_record(
    session: Session,
    kind: str,
    body: Mapping[str, Any],
    *,
    author: str,
    station: str,
    serial: str | None = None,
    key: str | None = None,
    at: datetime | None = None,
) -> Record:
    """Anything but an inspection. A `key` that was used before returns that record and adds none."""
    if kind == INSPECTION:
        raise ValueError("an inspection is logged by append_inspection")
    if key is not None and (earlier := record_with_key(session, key)):
        return record_from(earlier_try(session, earlier, kind, serial))
    text = json.dumps(body, separators=(",", ":"), allow_nan=False)
    at = at or utc_now()
    row = next_row(session, head_of(session), kind, text, author=author, station=station, serial=serial, key=key, at=at)
    session.connection().execute(_INSERT, row.model_dump())
    return record_from(row)


def record_with_key(session: Session, key: str) -> int | None:
    found: int | None = session.connection().scalar(_WITH_KEY, {"key": clean_name(key, "key")})
    return found


def earlier_try(session: Session, record_id: int, kind: str, serial: str | None) -> RecordRow:
    """The record that holds a writer's key."""
    row = read_row(session, record_id)
    if (row.kind, row.serial and folded(row.serial)) != (kind, serial and folded(serial)):
        raise key_reused(row)
    return row


def key_reused(row: RecordRow) -> InputError:
    return InputError(
        msg("the key {key!r} was already used for something else, in record {row}", key=row.key, row=row.id)
    )


def read_row(session: Session, record_id: int) -> RecordRow:
    row = session.get(RecordRow, record_id) if 0 < record_id <= MAX_ID else None
    if row is None:
        raise UnknownRecordError(msg("there is no record {record_id}", record_id=record_id))
    return row


def intact(row: RecordRow) -> RecordRow:
    """An altered record is never shown as if it were sound."""
    if link_hash(row) != row.hash:
        raise StorageError(msg("record {row} has been altered; the administrator must verify the log", row=row.id))
    return row


def record_from(row: RecordRow) -> Record:
    columns = {name: getattr(row, name) for name in Record.model_fields}
    return Record.model_validate(columns | {"body": json.loads(intact(row).body)})


def read_record(session: Session, record_id: int) -> Record:
    return record_from(read_row(session, record_id))


def list_records(
    session: Session, kind: str | None, serial: str | None, before_id: int | None, limit: int
) -> list[Record]:
    query = select(RecordRow).order_by(col(RecordRow.id).desc()).limit(limit)
    if kind is not None:
        query = query.where(RecordRow.kind == kind)
    if serial is not None:
        query = query.where(or_(col(RecordRow.serial) == clean_serial(serial), same_serial(RecordRow.serial, serial)))
    if before_id is not None:
        query = query.where(RecordRow.id < min(before_id, MAX_ID))
    return [record_from(row) for row in session.exec(query)]
