"""How much a file of readings may hold. Lines that the log already has are parsed without these limits."""

from collections import Counter

from design_core.messages import fault_in, msg
from design_core.model import InputError, Measurement, TrussReading

MAX_LINES = 20_000
"""The largest design has 8,000 faces."""
MAX_LINES_OF_A_FACE = 500
MAX_OBJECTS = 1_000_000
MAX_ITEMS = 2000


def refuse_too_many_objects(text: str, what: str) -> None:
    """Before parsing: each takes a few bytes to write and some hundreds to hold."""
    if text.count("{") > MAX_OBJECTS or text.count(",") + text.count("[") > 6 * MAX_OBJECTS:
        raise InputError(
            fault_in(
                what,
                msg(
                    "is over the limit of {limit:,} JSON objects or {limit2:,} values",
                    limit=MAX_OBJECTS,
                    limit2=6 * MAX_OBJECTS,
                ),
            )
        )


def refuse_long_lists(entry: object, what: str) -> None:
    for name, value in entry.items() if isinstance(entry, dict) else ():
        if isinstance(value, list | dict) and len(value) > MAX_ITEMS:
            raise InputError(
                fault_in(what, msg("{name!r:.60} is over the limit of {limit:,} items", name=name, limit=MAX_ITEMS))
            )


class LineCount:
    def __init__(self) -> None:
        self._all = 0
        self._by_face: Counter[tuple[str, str] | None] = Counter()

    def add(self, line: Measurement | TrussReading, what: str) -> None:
        face = (line.joint, line.face) if isinstance(line, Measurement) else None
        self._all += 1
        self._by_face[face] += 1
        if self._all > MAX_LINES:
            raise InputError(fault_in(what, msg("the file is over the limit of {limit:,} readings", limit=MAX_LINES)))
        if self._by_face[face] > MAX_LINES_OF_A_FACE:
            raise InputError(
                fault_in(
                    what, msg("one face, or the truss as a whole, may have {limit} readings", limit=MAX_LINES_OF_A_FACE)
                )
            )
