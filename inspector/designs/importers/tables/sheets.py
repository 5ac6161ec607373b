"""CSV and XLSX files as grids of cells."""

import csv
import io

from design_core.messages import msg
from design_core.model.base import InputError
from inspector.designs.importers.archives import is_archive, refuse_by_size
from inspector.designs.importers.tables import grids
from inspector.designs.importers.tables.grids import Grid, Sheet, cell_value
from inspector.designs.importers.tables.workbooks import read_workbook
from inspector.files.text_files import decode_text

SEPARATORS = ";\t,|"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_sheets(data: bytes, what: str) -> list[Sheet]:
    refuse_by_size(data)
    if data.startswith(OLD_EXCEL):
        raise InputError(msg("this is an old .xls workbook, or one with a password; save it as .xlsx or .csv"))
    return read_workbook(data) if is_archive(data) else [_text_sheet(decode_text(data, what))]


def _text_sheet(text: str) -> Sheet:
    if text.rstrip().count("\n") > grids.MAX_ROWS:
        raise InputError(msg("the table has more than {limit:,} rows", limit=grids.MAX_ROWS))
    if max(map(text.count, SEPARATORS)) > grids.MAX_CELLS:
        raise grids.too_many_cells()
    readings: dict[str, Grid] = {}
    for separator in SEPARATORS:
        try:
            lines = csv.reader(io.StringIO(text.rstrip()), delimiter=separator, skipinitialspace=True)
            readings[separator] = [[cell_value(cell) for cell in grids.within_limits(row)] for row in lines]
        except (csv.Error, InputError):
            continue
    if not readings:
        raise InputError(msg("the text is no table of up to {limit} columns", limit=grids.MAX_COLUMNS))
    return Sheet("", readings)
