"""Argon2 for what people choose, SHA-256 for tokens, which are random."""

import hashlib
import re
import secrets
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from argon2.low_level import Type, hash_secret_raw
from sqlmodel import select

from design_core.messages import msg
from design_core.model import InputError
from inspector.accounts.tables import BadgeSaltRow
from inspector.storage import Database

SHORTEST_PASSWORD = 10
SHORTEST_BADGE = 4

_hasher = PasswordHasher()
_two_at_a_time = threading.BoundedSemaphore(2)  # each hash takes 64 MB


def hash_secret(secret: str, role: str) -> str:
    if role == "inspector" and not re.fullmatch(r"[0-9]{4,12}", secret):
        raise InputError(msg("A PIN has 4 to 12 digits."))
    if role != "inspector" and len(secret.strip()) < SHORTEST_PASSWORD:
        raise InputError(msg("A password needs at least {least} characters.", least=SHORTEST_PASSWORD))
    with _two_at_a_time:
        return _hasher.hash(unicodedata.normalize("NFKC", secret))


def secret_matches(secret: str, stored: str | None) -> bool:
    """Takes as long for a name that does not exist as for one that does."""
    try:
        with _two_at_a_time:
            return _hasher.verify(stored or _hash_of_nothing(), unicodedata.normalize("NFKC", secret))
    except (VerificationError, InvalidHashError):
        return False


def hash_badge(database: Database, badge: str) -> str:
    with database.write() as session:
        row = session.exec(select(BadgeSaltRow)).first() or BadgeSaltRow(salt=secrets.token_hex(16))
        session.add(row)
    # The costs are spelt out: were they to follow the library's defaults, an upgrade would void every badge.
    with _two_at_a_time:
        code = badge.strip().upper().encode()
        return hash_secret_raw(code, row.salt.encode(), 3, 65536, 4, 32, Type.ID).hex()


def new_token() -> str:
    return secrets.token_urlsafe(32)


def hash_token(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


@cache
def _hash_of_nothing() -> str:
    return _hasher.hash(new_token())
