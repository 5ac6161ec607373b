"""Serial numbers, and the other short names that a record carries."""

import unicodedata

from sqlmodel import Session, select

from design_core.model import InputError
from inspector.storage.tables import CounterRow, RecordRow

MAX_SERIAL_LENGTH = 100


def clean_name(text: str, what: str, longest: int = 200) -> str:
    """Trimmed and in one Unicode form, so that what looks the same is the same."""
    name = unicodedata.normalize("NFC", text.strip().replace("\u00a0", " ").replace("\u202f", " "))
    if not name:
        raise InputError(f"the {what} must not be blank")
    if len(name) > longest:
        raise InputError(f"the {what} is longer than {longest} characters")
    if not name.isprintable():
        raise InputError(f"the {what} holds a character that cannot be printed")
    return name


def clean_serial(text: str) -> str:
    return clean_name(text, "serial", MAX_SERIAL_LENGTH)


def allocate_serial(session: Session, prefix: str) -> str:
    """Never the same one twice, nor one already logged by hand. `session` must be a write transaction."""
    counter = session.get(CounterRow, "serial") or CounterRow(name="serial", value=0)
    while True:
        counter.value += 1
        serial = f"{prefix}{counter.value:06d}"
        if session.exec(select(RecordRow.id).where(RecordRow.serial == serial).limit(1)).first() is None:
            break
    session.add(counter)
    session.flush()
    return serial
