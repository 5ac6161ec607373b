"""A table found in a sheet by its header, with cells that know their address and their column's unit."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from design_core.messages import fault_in, msg
from design_core.model import parse_model
from design_core.model.base import InputError, nearest_name
from inspector.designs.importers.tables import quantities
from inspector.designs.importers.tables.grids import STRUCK_OUT, Grid, Sheet, Unreadable, Value
from inspector.designs.importers.tables.quantities import Kind, plain, unit_named
from inspector.files.text_files import M

HEADER_WITHIN = 50
"""Rows of title that may stand above a header."""
BLANKS = {"-", "--", "n/a", "na", "s/o"}
SUMS = {"total", "totals", "grand total", "subtotal", "sum", "average", "mean", "moyenne", "somme"}
STATISTICS = re.compile(
    r"(std|st|standard) ?dev\w*|s ?d|c ?o ?v|coeff\w* of variation|variance|min|minimum|max|maximum|median|range|count"
    r"|avg|mean|average|total|characteristic|\d+th percentile|ecart type|mediane"
)
NO_UNIT = {*BLANKS, "deg", "degrees", "°"}


@dataclass(frozen=True)
class Header:
    """What a kind of table calls its columns."""

    names: Mapping[str, str]
    """Each column's key, with its other titles between commas."""
    needs: Sequence[Sequence[str]]
    """The table has at least one key out of each of these groups."""
    fits: Callable[["Table"], bool] | None = None
    """A further test, for a kind whose titles do not settle it."""

    def key_of(self, title: str) -> str | None:
        for key, others in self.names.items():
            if title.replace(" ", "") in (words(name).replace(" ", "") for name in (key, *others.split(",")) if name):
                return key
        return None


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    """As typed, without its unit."""
    unit: str | None


@dataclass(frozen=True)
class Cell:
    address: str
    raw: Value | Unreadable
    unit: str | None = None
    decimal_mark: str | None = None

    def __bool__(self) -> bool:
        return self.raw is not None and not (isinstance(self.raw, str) and plain(self.raw).lower() in BLANKS)

    def error(self, problem: str) -> InputError:
        if isinstance(self.raw, str | float):
            problem = msg("{text!r:.40} {problem}", text=self.text, problem=problem)
        return InputError(msg("cell {address}: {problem}", address=self.address, problem=problem))

    @property
    def value(self) -> str | float:
        if isinstance(self.raw, Unreadable):
            raise self.error(self.raw.why)
        if self.raw is None:
            raise self.error(msg("is empty"))
        return self.raw

    @property
    def text(self) -> str:
        value = "" if self.raw is None else self.value
        return value if isinstance(value, str) else f"{value:.12g}"

    def number(self) -> float:
        value = self.value
        try:
            return quantities.number(value, self.decimal_mark) if isinstance(value, str) else value
        except ValueError as error:
            raise self.error(str(error)) from None

    def quantity(self, kind: Kind, part: str | None = None) -> float:
        """In mm, N and MPa; of the whole cell, or of a `part` of its text."""
        value = self.value if part is None else part
        try:
            return quantities.quantity(value, kind, self.unit, self.decimal_mark)
        except ValueError as error:
            raise self.error(str(error)) from None

    def choice(self, choices: Mapping[str, str]) -> str:
        """The key that the cell spells, or one of whose other spellings it is."""
        key = Header(choices, ()).key_of(words(self.text))
        if key is None:
            raise self.error(msg("is none of: {choices}", choices=", ".join(choices)))
        return key

    def one_of(self, known: Iterable[str], what: str, text: str | None = None) -> str:
        """A name from the design, in any letter case. A bare 7 may stand for J7."""
        known, text = list(known), self.text if text is None else text
        if not text:
            raise self.error(msg("names no joint") if what == "joint" else msg("names no member"))
        for alike in (
            [name for name in known if name == text],
            [name for name in known if name.replace(" ", "").casefold() == text.replace(" ", "").casefold()],
            [name for name in known if what == "joint" and name.casefold() == f"j{text.lstrip('0') or 0}".casefold()],
        ):
            if len(alike) == 1:
                return alike[0]
        problem = msg("is no joint of this design") if what == "joint" else msg("is no member of this design")
        if meant := nearest_name(text, known):
            problem = msg("{problem}; did you mean {meant}?", problem=problem, meant=meant)
        raise self.error(problem)


@dataclass
class Table:
    sheet: Sheet
    grid: Grid
    header_row: int
    start: int
    """The first row of values. Both are counted from 0."""
    columns: dict[str, Column]
    others: list[Column]
    """Those that the header does not know, until a reader adopts them."""
    decimal_mark: str | None = None
    mark: str | None = None
    """Where a column gives each row's truss: the one whose rows are read."""
    notes: list[str] = field(default_factory=list)
    blank_rows: list["Row"] = field(default_factory=list)
    """Those that `rows` passed over for want of a value, though they name something."""
    _skipped: dict[str, list[int]] = field(default_factory=dict)
    _any_read: bool = False

    def adopt(self, key: str, column: Column) -> None:
        if key in self.columns:
            raise self.title_error(column, msg("{name!r} is given twice", name=column.title[:40]))
        self.columns[key] = column
        self.others = [other for other in self.others if other is not column]

    def title_error(self, column: Column, problem: str) -> InputError:
        return self.sheet.error(self.header_row, column.index, problem)

    def rows(self, values: Iterable[str], repeating: Iterable[str] = ()) -> Iterator["Row"]:
        """Those with something under one of `values`. A blank under `repeating` means the same as above."""
        values, repeating, above = list(values), [*repeating, "mark"], dict[str, Cell]()
        width = max(column.index for column in (*self.columns.values(), *self.others)) + 1
        for at in range(self.start, len(self.grid)):
            raw = self.grid[at]
            if all(value is None for value in raw) or raw in self.grid[self.header_row : self.start]:
                continue
            if self._is_remark(raw):
                self._skip(at, msg("Remarks and sums were not read"))
                continue
            if any(value is not None for value in raw[width:]):
                raise self.sheet.error(at, width, msg("is past the last column; is a number split at a comma?"))
            cells = {key: self._cell(at, column) for key, column in self.columns.items()}
            above |= {key: cells[key] for key in repeating if cells.get(key)}
            row = Row(cells | above, self.sheet.address(at, 0))
            if self._is_struck_out(at):
                self._skip(at, msg("Struck-out rows were not read"))
            elif self.mark and row["mark"] and words(row["mark"].text) != words(self.mark):
                self._skip(at, msg("Rows of other trusses were not read"))
            elif any(row[key] for key in values):
                self._refuse_hidden(at, cells)
                self._any_read = True
                yield row
            else:
                self.blank_rows.append(row)
                self._skip(at, msg("Rows with no value change nothing"))

    def _raw(self, at: int, index: int) -> Value | Unreadable:
        return self.grid[at][index] if index < len(self.grid[at]) else None

    def _cell(self, at: int, column: Column) -> Cell:
        """A merged cell stands in all the rows that it covers, and a merged figure in all the columns."""
        top, left = self.sheet.merged.get((at, column.index), (at, column.index))
        raw = self._raw(top, left)
        heading = left != column.index and isinstance(raw, str) and (left == 0 or not re.search(r"\d", raw))
        raw = None if top < self.start or heading else raw
        unit = getattr(raw, "unit", None) or column.unit
        return Cell(self.sheet.address(at, column.index), raw, unit, self.decimal_mark)

    def _is_remark(self, raw: Sequence[Value | Unreadable]) -> bool:
        """A comment, or a line of sums or statistics under the table."""
        index, first = next((index, value) for index, value in enumerate(raw) if value is not None)
        if not isinstance(first, str):
            return False
        read = [value for column in self.columns.values() for value in raw[column.index : column.index + 1] if value]
        is_a_label = all(column.index != index for column in self.columns.values())
        if is_a_label and len(set(map(_is_figure, read))) == 2:  # names beside figures: a row, whatever its label
            return False
        label = words(re.sub(r"(?i)\(.*\)|\b(load|value)\b", "", first))
        is_a_sum = first.lower().rstrip(": ") in SUMS or (is_a_label and STATISTICS.fullmatch(label))
        return first.startswith("# ") or bool(is_a_sum)

    def like_its_rows(self, grid: Grid) -> Iterator[int]:
        """The rows elsewhere that are laid out as one of its own, and share a name with it if they hold any."""
        own = {likeness for row in self.grid[self.start :] for likeness in _likenesses(row)}
        return (at for at, row in enumerate(grid) if own & _likenesses(row))

    def _is_struck_out(self, at: int) -> bool:
        typed = (self._raw(at, column.index) for column in self.columns.values())
        return {value for value in typed if value is not None} == {STRUCK_OUT}

    def _refuse_hidden(self, at: int, cells: Mapping[str, Cell]) -> None:
        """A filter may have hidden it, or someone who meant it gone. Only a person knows which."""
        for key, column in self.columns.items():
            if cells[key] and (at in self.sheet.hidden_rows or column.index in self.sheet.hidden_columns):
                raise cells[key].error(msg("is in a hidden row or column; show it if it counts, or else delete it"))

    def _skip(self, at: int, why: str) -> None:
        self._skipped.setdefault(why, []).append(at)

    def unread(self) -> list[str]:
        """A note for each filled column and each kind of row that was passed over."""
        titles = {column.index: column.title for column in self.others}
        read = {column.index for column in self.columns.values()}
        filled = {index for row in self.grid[self.start :] for index, value in enumerate(row) if value is not None}
        unread = (titles.get(index) or self.sheet.address(self.header_row, index) for index in sorted(filled - read))
        notes: list[str] = [msg("The column {title!r:.60} was not read", title=title) for title in unread]
        for why, rows in self._skipped.items() if self._any_read else ():
            places = ", ".join(self.sheet.address(at, 0) for at in rows[:8])
            notes.append(fault_in(why, places + " …" * bool(rows[8:])))
        return notes


@dataclass(frozen=True)
class Row:
    cells: Mapping[str, Cell]
    address: str

    def __getitem__(self, key: str) -> Cell:
        """An empty cell for a column that the table lacks."""
        if key in self.cells:
            return self.cells[key]
        return Cell(msg("{address} (no {key} column)", address=self.address, key=key), None)

    def parse(self, model: type[M], fields: Mapping[str, object]) -> M:
        return parse_model(model, fields, msg("the row at {address}", address=self.address))


def _is_figure(value: Value | Unreadable) -> bool:
    return isinstance(value, float) or (isinstance(value, str) and bool(re.match(r"[-+(]?[.,]?\d", plain(value))))


def _likenesses(row: Sequence[Value | Unreadable]) -> set[object]:
    """Fewer than three cells, or no figure among them, may as well be a title."""
    shape = tuple((index, _is_figure(value)) for index, value in enumerate(row) if value is not None)
    names = [(index, row[index]) for index, is_figure in shape if not is_figure]
    if len(shape) <= max(2, len(names)):
        return set()
    return {(shape, name) for name in names} or {shape}


@lru_cache(maxsize=1024)
def words(title: str) -> str:
    """Lower case, with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", plain(title).replace("'", " prime ").replace("#", " no ").casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def _column(index: int, text: str) -> Column:
    for pattern in (r"(.*?) ?[(\[]([^()\[\]]*)[)\]](.*)", r"(.+?)(?:,|\sin)?[ _](\S+)()"):
        found = re.fullmatch(pattern, plain(text[:200]))
        if found and (unit := unit_named(found[2])):
            return Column(index, (found[1] + found[3]).strip(" ,"), unit)
    return Column(index, text[:200], None)


def find_table(sheet: Sheet, header: Header) -> Table | None:
    """The first row that has the needed columns, under the separator that gives the most of them."""
    best: tuple[int, str, int, list[tuple[str | None, Column]]] | None = None
    for separator, grid in sheet.readings.items():
        for at, row in enumerate(grid[:HEADER_WITHIN]):
            titled = [_column(index, title) for index, title in enumerate(row) if isinstance(title, str)]
            keyed = [(header.key_of(words(column.title)), column) for column in titled]
            keys = {key for key, _ in keyed if key}
            if all(keys.intersection(group) for group in header.needs):
                if best is None or len(keys) > best[0]:
                    best = len(keys), separator, at, keyed
                break
    if best is None:
        return None
    _, separator, at, keyed = best
    table = Table(sheet, sheet.readings[separator], at, at + 1, {}, [])
    under = dict(enumerate(table.grid[at + 1])) if at + 1 < len(table.grid) else {}
    typed = {index: plain(str(text)).strip("()[]") for index, text in under.items() if text is not None}
    units = {index: unit_named(text) for index, text in typed.items() if text.lower() not in NO_UNIT}
    units = units if all(units.values()) else {}
    for key, column in keyed:
        column = Column(column.index, column.title, column.unit or units.get(column.index))
        table.adopt(key, column) if key else table.others.append(column)
    table.start += bool(units)
    read = {column.index for column in table.columns.values()} | {c.index for c in table.others if c.unit}
    texts = (text for row in table.grid[table.start :] for k, text in enumerate(row) if k in read)
    shown = quantities.decimal_mark_in(text for text in texts if isinstance(text, str))
    # Where commas part the columns, the file comes from a place that writes decimals with a point.
    table.decimal_mark = "." if shown is None and separator == "," else shown
    return table if header.fits is None or header.fits(table) else None
