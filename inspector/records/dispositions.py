"""The record of an engineer's decision on a joint."""

from datetime import datetime
from typing import Literal

from sqlalchemy import select
from sqlmodel import Session

from design_core.messages import msg
from design_core.model import DrawnPlate, Face, InputError, Verdict
from design_core.model.base import Model
from inspector.records.models import Record
from inspector.records.serials import same_serial
from inspector.records.tables import disposition

KIND = "disposition"
Decision = Literal["accept", "repair", "scrap"]


class Disposition(Model):
    id: int
    hash: str
    serial: str
    record_id: int
    record_hash: str
    joint: str
    measured_verdict: Verdict
    decision: Decision
    reason: str
    repair: str
    """The whole order in words, as its signer read it."""
    plates: dict[Face, list[DrawnPlate]] = {}
    """On each face that is to be plated anew: what to press in place of each drawn plate, in truss axes."""
    members: list[str] = []
    """Those to be cut anew."""
    instructions: str | None = None
    """What the engineer wrote beside `plates` and `members`. None in an order that is words alone."""
    signed_by: str
    signed_at: datetime
    simulated: bool = False


def refuse_if_scrapped(session: Session, serial: str) -> None:
    scrapping = select(disposition.c.entry_id).where(
        same_serial(disposition.c.serial, serial), disposition.c.decision == "scrap"
    )
    if session.connection().scalar(scrapping.limit(1)) is not None:
        raise InputError(msg("The engineer has scrapped {serial}.", serial=serial))


def read_disposition(entry: Record) -> Disposition:
    signature = {"signed_by": entry.author, "signed_at": entry.at}
    return Disposition.model_validate(
        {**entry.body, **signature, "id": entry.id, "hash": entry.hash, "serial": entry.serial}
    )
