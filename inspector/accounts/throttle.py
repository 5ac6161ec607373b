"""Guessing gets slower with each miss, for one name and for one network address."""

import math
from dataclasses import dataclass
from datetime import timedelta
from typing import Self

from sqlmodel import Session, col, delete

from design_core.messages import msg
from design_core.model import InputError
from inspector.accounts.hashing import hash_token
from inspector.accounts.models import name_key
from inspector.accounts.tables import FailureRow
from inspector.storage import Database, utc_now

FIRST_WAIT_S = 30
LONGEST_WAIT_S = 15 * 60
LONGEST_MEMORY = timedelta(days=1)


class ThrottledError(InputError):
    def __init__(self, seconds: int) -> None:
        super().__init__(msg("Too many wrong tries. Wait {seconds} s.", seconds=seconds))
        self.seconds = seconds


@dataclass(frozen=True)
class Subject:
    key: str
    free_tries: int
    forgotten_after: timedelta

    @classmethod
    def name(cls, name: str) -> Self:
        # Hashed, because people do type their password into the name field.
        return cls(f"name:{hash_token(name_key(name))}", 5, LONGEST_MEMORY)

    @classmethod
    def address(cls, address: str) -> Self:
        """A whole shift shares one tablet, so an address is allowed more slips and is forgiven sooner."""
        return cls(f"address:{address}", 20, timedelta(minutes=30))


def count_try(database: Database, *subjects: Subject) -> None:
    """A try counts as a miss before it is checked, so that guesses sent together gain nothing."""
    now = utc_now()
    with database.write() as session:
        session.exec(delete(FailureRow).where(col(FailureRow.last_at) < now - LONGEST_MEMORY))
        for subject in subjects:
            row = session.get(FailureRow, subject.key) or FailureRow(subject=subject.key, count=0, last_at=now)
            if now - row.last_at > subject.forgotten_after:
                row.count = 0
            if row.count >= subject.free_tries:
                wait = min(FIRST_WAIT_S * 2 ** min(row.count - subject.free_tries, 10), LONGEST_WAIT_S)
                if (left := wait - (now - row.last_at).total_seconds()) > 0:
                    raise ThrottledError(math.ceil(left))
            row.count += 1
            row.last_at = now
            session.add(row)


def take_back_try(session: Session, subject: Subject) -> None:
    """One right answer does not clear an address's other misses."""
    if row := session.get(FailureRow, subject.key):
        row.count = min(row.count, subject.free_tries) - 1
        session.add(row)


def forget_misses(session: Session, subject: Subject) -> None:
    session.exec(delete(FailureRow).where(col(FailureRow.subject) == subject.key))
