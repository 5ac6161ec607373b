"""The queue of messages. A verdict enters it in the transaction that logs it, so neither exists without the other."""

import json
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal, cast

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select, update

from design_core.messages import msg
from design_core.model.base import InputError
from inspector.storage import Database, utc_now
from inspector.webhook.posting import Failure
from inspector.webhook.settings import has_address
from inspector.webhook.tables import IS_WAITING, OutboxRow, with_wording

State = Literal["waiting", "delivered", "dropped"]
"""A dropped message is no longer tried. It is kept, and can be sent again."""

CLAIM = timedelta(seconds=30)
"""Longer than any one attempt. A station that dies while sending holds its message up this long."""
MAX_RETRY_S = 60
MAX_RETRY_AFTER_S = 5 * MAX_RETRY_S
GONE = 410
ATTEMPTS_BEFORE_DOUBT, AGE_BEFORE_DOUBT = 8, timedelta(minutes=2)
"""Then the messages behind a refused one are tried, to tell a bad message from a receiver that refuses them all."""
TRIED_BEHIND = 5
LISTED = 50
ATTEMPTS_WHEN_REFUSED = 3 * 24 * 60
"""Three days of them."""
_IS_UNDELIVERED = (col(OutboxRow.state) == "dropped") & col(OutboxRow.serial).is_not(None)


@dataclass(frozen=True)
class Delivery:
    id: int
    serial: str | None
    verdict: str | None
    state: State
    attempts: int
    created_at: datetime
    last_error: str | None

    @classmethod
    def of(cls, row: OutboxRow) -> "Delivery":
        state = cast(State, row.state)
        return cls(row.id or 0, row.serial, row.verdict, state, row.attempts, row.created_at, row.failure)


def new_message(kind: str, event: Mapping[str, Any]) -> OutboxRow:
    now = utc_now()
    return OutboxRow(
        message_id=f"msg_{uuid.uuid4().hex}",
        station=event.get("station") or "",
        serial=event.get("serial"),
        verdict=event.get("verdict"),
        body=json.dumps({"type": kind, "timestamp": now.isoformat(), "data": dict(event)}, separators=(",", ":")),
        created_at=now,
        due_at=now,
    )


def enqueue_verdict(session: Session, event: Mapping[str, Any]) -> None:
    """Call inside the logging transaction. Does nothing while no address is set."""
    if has_address(session):
        session.add(new_message("inspection.logged", event))


def next_due(session: Session) -> OutboxRow | None:
    """Only the oldest message of a station may go: a stack light must never end on an earlier truss's verdict."""
    heads = select(func.min(OutboxRow.id)).where(IS_WAITING).group_by(OutboxRow.station)
    now = utc_now()

    def passed(moment: datetime | None) -> bool:  # or was set by a clock that has since been put back
        return moment is None or not now < moment <= now + timedelta(seconds=MAX_RETRY_AFTER_S)

    rows = session.exec(select(OutboxRow).where(col(OutboxRow.id).in_(heads)).order_by(col(OutboxRow.due_at)))
    return next((row for row in rows.all() if passed(row.due_at) and passed(row.claimed_until)), None)


def claim(session: Session) -> OutboxRow | None:
    if row := next_due(session):
        row.claimed_until, row.attempts = utc_now() + CLAIM, row.attempts + 1
    return row


def settle(session: Session, claimed: OutboxRow, failure: Failure | None, *, passed_by: bool = False) -> None:
    """With `passed_by`, the receiver has just taken a later message."""
    row = session.get_one(OutboxRow, claimed.id)
    if failure is None:
        row.state, row.last_error = "delivered", None
    elif row.state == "waiting" and row.attempts == claimed.attempts:  # else another station has taken it over
        row.claimed_until, row.last_error = None, with_wording(failure.reason)
        pause_s = min(2 ** min(row.attempts - 1, 10), MAX_RETRY_S)
        row.due_at = utc_now() + timedelta(seconds=max(pause_s, min(failure.retry_after_s, MAX_RETRY_AFTER_S)))
        if passed_by or failure.status == GONE or (is_refusal(failure) and row.attempts >= ATTEMPTS_WHEN_REFUSED):
            row.state = "dropped"


def is_refusal(failure: Failure | None) -> bool:
    """Whether the answer may be about this message, and not about the receiver's own state."""
    return failure is not None and failure.status in (400, 409, 413, 422, 500)


def held_up_by(session: Session, refused: OutboxRow) -> list[OutboxRow]:
    """The next few of its station, once it has been refused for long enough to be in doubt."""
    if refused.attempts < ATTEMPTS_BEFORE_DOUBT or utc_now() - refused.created_at < AGE_BEFORE_DOUBT:
        return []
    behind = select(OutboxRow).where(
        IS_WAITING, OutboxRow.station == refused.station, col(OutboxRow.id) > (refused.id or 0)
    )
    return list(session.exec(behind.order_by(col(OutboxRow.id)).limit(TRIED_BEHIND)))


def undelivered(database: Database) -> tuple[int, list[Delivery]]:
    """How many verdicts are no longer tried, and the latest of them."""
    return _count(database, _IS_UNDELIVERED), recent_deliveries(database, _IS_UNDELIVERED)


def send_again(database: Database, delivery_id: int | None = None) -> int:
    """Puts one undelivered verdict, or all, back in the queue under the same `webhook-id`. Returns how many."""
    chosen = _IS_UNDELIVERED if delivery_id is None else _IS_UNDELIVERED & (col(OutboxRow.id) == delivery_id)
    with database.write() as session:
        if not has_address(session):
            raise InputError(msg("the webhook has no address"))
        anew = update(OutboxRow).where(chosen).values(state="waiting", attempts=0, due_at=utc_now(), claimed_until=None)
        return session.exec(anew).rowcount


def recent_deliveries(database: Database, *which: ColumnElement[bool]) -> list[Delivery]:
    with database.read() as session:
        rows = session.exec(select(OutboxRow).where(*which).order_by(col(OutboxRow.id).desc()).limit(LISTED))
        return [Delivery.of(row) for row in rows]


def waiting_count(database: Database) -> int:
    return _count(database, IS_WAITING)


def _count(database: Database, which: ColumnElement[bool]) -> int:
    with database.read() as session:
        return session.exec(select(func.count()).select_from(OutboxRow).where(which)).one()


def retry_now(database: Database) -> None:
    with database.write() as session:
        session.exec(update(OutboxRow).where(IS_WAITING).values(due_at=utc_now()))
