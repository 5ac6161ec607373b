"""Rows to CSV or XLSX, in constant memory. Text stays text and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from tempfile import TemporaryFile
from typing import IO, Any

Cell = str | int | float | date | datetime | None
CHUNK_BYTES = 1 << 16
SHEET_ROWS = 1_048_575
"""What Excel holds under a header. Further rows go on further sheets."""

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
    page = _new_page(workbook, sheet)
    for number, row in enumerate(sheet.rows):
        if number and not number % SHEET_ROWS:
            page = _new_page(workbook, sheet)
        page.append([_xlsx_cell(page, cell) for cell in row])
    with TemporaryFile() as file:
        workbook.save(file)
        yield from chunks_of(file)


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


def _new_page(workbook: Any, sheet: Sheet) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    page = workbook.create_sheet(
        f"{sheet.title} {len(workbook.worksheets) + 1}" if workbook.worksheets else sheet.title
    )
    page.freeze_panes = "A2"
    headers = [WriteOnlyCell(page, header) for header in sheet.headers]
    for column, header in enumerate(headers, 1):
        header.font = Font(bold=True)
        page.column_dimensions[get_column_letter(column)].width = max(19, len(header.value) + 3)
    page.append(headers)
    return page


def _xlsx_cell(page: Any, cell: Cell) -> Any:
    if not isinstance(cell, str):
        return cell
    text = _NOT_IN_XML.sub("\ufffd", cell)
    if not text.startswith(("=", "#")):
        return text or None
    from openpyxl.cell import WriteOnlyCell

    # openpyxl would take these for a formula or an error value.
    kept = WriteOnlyCell(page, text)
    kept.data_type = "s"
    return kept
