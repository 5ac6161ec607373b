"""Rows to CSV or XLSX: exports, in constant memory, and forms to fill in. Text stays text, and numbers numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import zip_longest
from tempfile import TemporaryFile
from typing import IO, Any

Cell = str | int | float | date | datetime | None
CHUNK_BYTES = 1 << 16
SHEET_ROWS = 1_048_575
"""What Excel holds under a header. Further rows go on further sheets."""
SPARE_ROWS = 19

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Sheet:
    title: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def csv_chunks(sheet: Sheet, *, decimal_comma: bool = False) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, which Excel needs for accents. With decimal commas, semicolons part the cells."""
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",", quoting=csv.QUOTE_ALL)
    writer.writerow(sheet.headers)
    for row in sheet.rows:
        writer.writerow([_csv_cell(cell, decimal_comma) for cell in row])
        if text.tell() > CHUNK_BYTES:
            yield text.getvalue().encode(errors="replace")
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode(errors="replace")


def xlsx_chunks(sheet: Sheet) -> Iterator[bytes]:
    """Built in a temporary file, so the first chunk comes only after the last row."""
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    page = _new_page(workbook, sheet.title, sheet.headers)
    for number, row in enumerate(sheet.rows):
        if number and not number % SHEET_ROWS:
            page = _new_page(workbook, f"{sheet.title} {number // SHEET_ROWS + 1}", sheet.headers)
        page.append([_xlsx_cell(page, cell) for cell in row])
    with TemporaryFile() as file:
        workbook.save(file)
        yield from chunks_of(file)


def csv_form(rows: Iterable[Sequence[Cell]]) -> bytes:
    """The tables' reader takes one leading apostrophe off again, so a text that has its own gets another."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and (_FORMULA.match(cell) or cell[:1] == "'") else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def xlsx_form(sheets: Mapping[str, Sequence[Sequence[Cell]]], header_row: int = 1) -> bytes:
    """Cells are formatted as text, so that 12-03-08 or 1-2 typed into one does not become a date."""
    from openpyxl import Workbook

    workbook, saved = Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        headers = [str(header) for header in rows[header_row - 1]]
        page = _new_page(workbook, name, headers, rows[: header_row - 1], least_width=12)
        for row in (*rows[header_row:], *[()] * SPARE_ROWS):
            page.append([_xlsx_cell(page, cell, "@") for cell, _ in zip_longest(row, headers)])
    workbook.save(saved)
    return saved.getvalue()


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(CHUNK_BYTES), b"")


def _csv_cell(cell: Cell, decimal_comma: bool) -> Cell:
    if isinstance(cell, str):
        return "'" + cell if _FORMULA.match(cell) else cell
    if isinstance(cell, float):
        number = format(cell, "z.6f").rstrip("0").rstrip(".")
        return number.replace(".", ",") if decimal_comma else number
    return cell


def _new_page(
    workbook: Any, title: str, headers: Sequence[str], above: Sequence[Sequence[Cell]] = (), least_width: int = 19
) -> Any:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    page = workbook.create_sheet(title)
    page.freeze_panes = f"A{len(above) + 2}"
    bold = [_xlsx_cell(page, header, "@") for header in headers]
    for column, header in enumerate(bold, 1):
        header.font = Font(bold=True)
        page.column_dimensions[get_column_letter(column)].width = max(least_width, len(header.value) + 3)
    for row in above:
        page.append([_xlsx_cell(page, cell) for cell in row])
    page.append(bold)
    return page


def _xlsx_cell(page: Any, cell: Cell, number_format: str | None = None) -> Any:
    if isinstance(cell, str):
        cell = _NOT_IN_XML.sub("\ufffd", cell) or None
    if not number_format and not (isinstance(cell, str) and cell.startswith(("=", "#"))):
        return cell
    from openpyxl.cell import WriteOnlyCell

    kept = WriteOnlyCell(page, cell)
    kept.number_format = number_format or "General"
    if isinstance(cell, str):
        kept.data_type = "s"  # openpyxl would take = for a formula, and # for an error value
    return kept
