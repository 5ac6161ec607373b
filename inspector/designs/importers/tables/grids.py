"""A sheet as a grid of cells, with what a person sees of it besides the values."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import TypeVar

from design_core.messages import msg
from design_core.model.base import InputError

MAX_ROWS, MAX_COLUMNS, MAX_SHEETS, MAX_CELL, MAX_CELLS = 20_000, 250, 30, 2000, 500_000
Value = str | float | None
T = TypeVar("T")


@dataclass(frozen=True)
class Unreadable:
    """A cell whose typed value the spreadsheet lost. It is an error only in a column that is read."""

    why: str


class Shown(float):
    """A number whose format shows a unit beside it."""

    unit: str | None = None


STRUCK_OUT = Unreadable(msg("is struck out; type only the figure that stands, or strike out the whole row"))
Grid = list[list[Value | Unreadable]]
Place = tuple[int, int]
"""Row and column, counted from 0."""


@dataclass(frozen=True)
class Sheet:
    name: str
    """Empty for a CSV file."""
    readings: Mapping[str, Grid]
    """The grid under each separator that the file may use; the header decides among them. None, if it is hidden."""
    merged: Mapping[Place, Place] = field(default_factory=dict)
    """Each cell that a merged one covers, to the cell that holds its value."""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()

    def address(self, row: int, column: int) -> str:
        letters = (chr(64 + column // 26) if column >= 26 else "") + chr(65 + column % 26)
        return f"{self.name}{'!' if self.name else ''}{letters}{row + 1}"

    def error(self, row: int, column: int, problem: str) -> InputError:
        return InputError(msg("cell {address}: {problem}", address=self.address(row, column), problem=problem))


def within_limits(row: Sequence[T]) -> Sequence[T]:
    if any(getattr(cell, "value", cell) for cell in row[MAX_COLUMNS:]):
        raise InputError(msg("the table has more than {limit} columns", limit=MAX_COLUMNS))
    return row[:MAX_COLUMNS]


def too_many_cells() -> InputError:
    return InputError(msg("the file has more than {limit:,} cells", limit=MAX_CELLS))


def cell_value(raw: object) -> Value | Unreadable:
    if isinstance(raw, date | time | timedelta):
        return Unreadable(msg("the spreadsheet made a date of it; format the column as text and type it again"))
    if isinstance(raw, int | float) and not isinstance(raw, bool):
        return float(raw) if abs(raw) < 1e15 else Unreadable(msg("the number is out of range"))
    text = "" if raw is None else str(raw)
    if len(text) > MAX_CELL:
        return Unreadable(msg("it is too long; is a quotation mark left open?"))
    text = " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "").split())
    if text.startswith('="') and text.endswith('"'):  # how exports keep a spreadsheet from converting a value
        text = text[2:-1]
    return text.removeprefix("'") or None
