"""The log as a file to download."""

from collections.abc import Iterator
from typing import Literal

from inspector.plant import Plant
from inspector.reports.as_built import member_sheet
from inspector.reports.exports import inspection_sheet, plate_sheet
from inspector.reports.log import LogFilter
from inspector.reports.reader import Reader
from inspector.reports.spreadsheets import csv_chunks, xlsx_chunks

Rows = Literal["inspections", "plates", "members"]
FileKind = Literal["csv", "xlsx"]
_SHEETS = {"inspections": inspection_sheet, "plates": plate_sheet, "members": member_sheet}


def export_log(plant: Plant, wanted: LogFilter, reader: Reader, rows: Rows, kind: FileKind) -> Iterator[bytes]:
    sheet = _SHEETS[rows](plant, wanted, reader)
    return xlsx_chunks(sheet) if kind == "xlsx" else csv_chunks(sheet, decimal_comma=reader.fmt.decimal_comma)
