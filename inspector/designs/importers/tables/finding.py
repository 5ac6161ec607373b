"""The one way from a saved file to its tables. Whatever it leaves unread, it names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from design_core.messages import N_, msg
from design_core.model import Design
from inspector.designs.importers.design_import import base_name
from inspector.designs.importers.tables.grids import Sheet
from inspector.designs.importers.tables.sheets import read_sheets
from inspector.designs.importers.tables.table import Header, Table, find_table, words
from inspector.files.text_files import faults_in

File = tuple[bytes, str]
"""Its contents and its name."""
MARK_COLUMNS = ("mark", "truss", "truss mark", "truss id", "ferme", "repere")
_TEMPLATE_TITLE = re.compile(r"(?i)job (.*?) ?/ mark (.+)")
_TYPED_TITLE = re.compile(
    r"(?i)\b(?:mark|truss|ferme|rep[eè]re)\b[\s:#=]*(?:no\b\.?|id\b)?[\s:#=]*([A-Za-z]{1,4}-?\d[\w.-]*)"
)
_ANOTHER_TRUSS = N_(
    "the table is for {named!r:.80}, and this truss is {mark} of job {job!r:.60}; use its own table, or correct that "
    "line"
)


@dataclass
class Found:
    tables: dict[str, list[Table]] = field(default_factory=dict)
    """By kind, in the order of the sheets' names, so that the order of the sheets changes nothing."""
    passed_over: list[str] = field(default_factory=list)

    def notes(self) -> list[str]:
        """Call it once the tables' rows have been read."""
        return self.passed_over + [
            note for tables in self.tables.values() for t in tables for note in t.notes + t.unread()
        ]


@contextmanager
def tables_in(files: Sequence[File], headers: Mapping[str, Header]) -> Iterator[Found]:
    """A fault, here or in the block, is raised with the file's name. Several files are read as one workbook."""
    sheets: list[Sheet] = []
    names = [base_name(name) for _, name in files]
    for (data, _), name in zip(files, names, strict=True):
        with faults_in(name):
            own = read_sheets(data, name)
        sheets += [replace(s, name=f"{name} {s.name}".strip()) for s in own] if len(files) > 1 else own
    with faults_in(", ".join(names)):
        found = Found()
        for sheet in sorted(sheets, key=lambda sheet: sheet.name):
            _add(found, sheet, headers)
        _refuse_stray_rows([table for tables in found.tables.values() for table in tables], sheets)
        yield found


def _refuse_stray_rows(tables: Sequence[Table], sheets: Sequence[Sheet]) -> None:
    """Values above a header, or on a sheet whose header is lost or misspelt, were meant to be read."""
    headless = [sheet for sheet in sheets if all(table.sheet is not sheet for table in tables)]
    for table in tables:
        unread = [(sheet, grid) for sheet in headless for grid in sheet.readings.values()]
        for sheet, grid in [(table.sheet, table.grid[: table.header_row]), *unread]:
            for at in table.like_its_rows(grid):
                raise sheet.error(at, 0, msg("starts a row of values under no known header; head it, or delete it"))


def _add(found: Found, sheet: Sheet, headers: Mapping[str, Header]) -> None:
    tables = {kind: table for kind, header in headers.items() if (table := find_table(sheet, header))}
    if len({table.header_row for table in tables.values()}) > 1:
        lower = max(table.header_row for table in tables.values())
        raise sheet.error(lower, 0, msg("a second table starts here; give each its own sheet"))
    if tables:
        kind = next(iter(tables))
        found.tables.setdefault(kind, []).append(tables[kind])
    elif not sheet.readings:
        found.passed_over.append(msg("The sheet {name!r:.40} is hidden and was not read", name=sheet.name))
    elif any(value is not None for grid in sheet.readings.values() for row in grid for value in row):
        found.passed_over.append(msg("The sheet {name!r:.40} has no known header and was not read", name=sheet.name))


def keep_to_truss(table: Table, design: Design) -> None:
    """Refuses a table whose title names another truss. A column of marks picks this truss's rows."""
    for at, row in enumerate(table.grid[: table.header_row]):
        title = " ".join(
            value if isinstance(value, str) else f"{value:g}" for value in row if isinstance(value, str | float)
        )
        if own := _TEMPLATE_TITLE.fullmatch(title):
            named, differs = title, words(own[1]) != words(design.job) or words(own[2]) != words(design.mark)
        elif typed := _TYPED_TITLE.search(title):
            named, differs = typed[1], f" {words(design.mark)} " not in f" {words(title)} "
        else:
            continue
        if differs:
            raise table.sheet.error(at, 0, msg(_ANOTHER_TRUSS, named=named, mark=design.mark, job=design.job))
    if column := next((column for column in table.others if words(column.title) in MARK_COLUMNS), None):
        table.adopt("mark", column)
        table.mark = design.mark
