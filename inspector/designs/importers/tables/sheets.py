"""CSV and XLSX files as grids of cells, and blank ones written out."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from design_core.messages import msg
from design_core.model.base import InputError
from inspector.designs.importers.archives import is_archive, refuse_by_size
from inspector.designs.importers.tables.grids import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Grid,
    Sheet,
    Value,
    cell_value,
    too_many_cells,
    within_limits,
)
from inspector.designs.importers.tables.workbooks import read_workbook
from inspector.files.text_files import decode_text

SEPARATORS = ";\t,|"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
FORMULA_STARTS = ("=", "+", "-", "@")


def read_sheets(data: bytes, what: str) -> list[Sheet]:
    refuse_by_size(data)
    if data.startswith(OLD_EXCEL):
        raise InputError(msg("this is an old .xls workbook, or one with a password; save it as .xlsx or .csv"))
    return read_workbook(data) if is_archive(data) else [_text_sheet(decode_text(data, what))]


def _text_sheet(text: str) -> Sheet:
    if text.rstrip().count("\n") > MAX_ROWS:
        raise InputError(msg("the table has more than {limit:,} rows", limit=MAX_ROWS))
    if max(map(text.count, SEPARATORS)) > MAX_CELLS:
        raise too_many_cells()
    readings: dict[str, Grid] = {}
    for separator in SEPARATORS:
        try:
            lines = csv.reader(io.StringIO(text.rstrip()), delimiter=separator, skipinitialspace=True)
            readings[separator] = [[cell_value(cell) for cell in within_limits(row)] for row in lines]
        except (csv.Error, InputError):
            continue
    if not readings:
        raise InputError(msg("the text is no table of up to {limit} columns", limit=MAX_COLUMNS))
    return Sheet("", readings)


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """With a byte-order mark, which Excel needs, and with no text that it would run as a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.startswith((*FORMULA_STARTS, "'")) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Sequence[Sequence[Value]]], header_row: int = 1) -> bytes:
    """Cells are formatted as text, so that 12-03-08 or 1-2 typed into one does not become a date."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        width = len(rows[header_row - 1])
        for number in range(1, len(rows) + 20):
            row = rows[number - 1] if number <= len(rows) else ()
            for column in range(1, width + 1):
                cell = sheet.cell(number, column, row[column - 1] if column <= len(row) else None)
                if isinstance(cell.value, str):
                    cell.data_type = "s"
                cell.number_format = "@"
                if number == header_row:
                    cell.font = Font(bold=True)
                    sheet.column_dimensions[cell.column_letter].width = max(12, len(str(cell.value)) + 3)
        sheet.freeze_panes = sheet.cell(header_row + 1, 1)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
