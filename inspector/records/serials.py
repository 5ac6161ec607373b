"""Serial numbers, and the other short names that a record carries."""

import re
import unicodedata
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlmodel import Session

from design_core.messages import msg
from design_core.model import InputError
from inspector.records.tables import serial_spelling
from inspector.storage.new_rows import NewRows
from inspector.storage.tables import CounterRow

MAX_SERIAL_LENGTH = 100
_DASHES = "-\u2010\u2011\u2013\u2014\u2212"
_NAMED = {
    "serial": msg("the serial"),
    "operator": msg("the operator"),
    "station": msg("the station"),
    "key": msg("the key"),
}


def clean_name(text: str, what: str, longest: int = 200) -> str:
    """Trimmed and in one Unicode form, so that what looks the same is the same."""
    what = _NAMED.get(what, f"the {what}")
    name = unicodedata.normalize("NFC", text.strip().replace("\u00a0", " ").replace("\u202f", " "))
    if not name:
        raise InputError(msg("{what} must not be blank", what=what))
    if len(name) > longest:
        raise InputError(msg("{what} is longer than {longest} characters", what=what, longest=longest))
    if not name.isprintable():
        raise InputError(msg("{what} holds a character that cannot be printed", what=what))
    return name


def clean_serial(text: str) -> str:
    return clean_name(text, "serial", MAX_SERIAL_LENGTH)


def folded(serial: str) -> str:
    """Serials that differ only in case are one truss: a scanner may have Caps Lock on."""
    return clean_serial(serial).casefold()


def truss_named(job: str, mark: str) -> tuple[str, str]:
    """Names that differ only in case are one design."""
    return job.casefold(), mark.casefold()


def same_serial(column: Any, serial: str) -> ColumnElement[bool]:
    """Older logs hold one truss under several spellings."""
    known = select(serial_spelling.c.serial).where(serial_spelling.c.folded == folded(serial))
    condition: ColumnElement[bool] = column.in_(known)
    return condition


def spellings(session: Session, serial: str) -> list[str]:
    known = select(serial_spelling.c.serial).where(serial_spelling.c.folded == folded(serial))
    return list(session.connection().scalars(known.order_by(serial_spelling.c.serial)))


def serial_meant(session: Session, typed: str) -> str:
    """A logged truss is not a new one for a scanner's prefix, full-width letters or a word processor's dash."""
    serial = clean_serial(typed)
    plain = re.sub(f"[{_DASHES}]", "-", unicodedata.normalize("NFKC", without_symbology(serial)))[:MAX_SERIAL_LENGTH]
    alike = dict.fromkeys([serial, *(plain.replace("-", dash) for dash in _DASHES)])
    return next((one for one in alike if spellings(session, one)), serial)


def add_spelling(rows: NewRows, serial: str) -> None:
    rows.count(serial_spelling, {"folded": folded(serial), "serial": clean_serial(serial)}, {"records": 1})


def allocate_serial(session: Session, prefix: str) -> str:
    """Never the same one twice, nor one already logged by hand. `session` must be a write transaction."""
    counter = session.get(CounterRow, "serial") or CounterRow(name="serial", value=0)
    while True:
        counter.value += 1
        serial = f"{prefix}{counter.value:06d}"
        if not spellings(session, serial):
            break
    session.add(counter)
    session.flush()
    return serial


def without_symbology(scanned: str) -> str:
    """A scanner may be set to name the kind of code first (ISO/IEC 15424): `]C1` for GS1-128, `]Q1` for a QR code."""
    return re.sub(r"^\s*\][A-Za-z][0-9A-Za-z](?=\s*\S)", "", scanned)
