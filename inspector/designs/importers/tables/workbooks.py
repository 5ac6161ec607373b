"""An XLSX workbook as a person sees it: merged, hidden and struck-out cells, and formulas with no true result."""

import io
import re
import warnings
from itertools import islice, product
from typing import Any

from design_core.messages import msg
from design_core.model.base import InputError
from inspector.designs.importers.archives import MAX_FILE_BYTES, Archive
from inspector.designs.importers.tables import grids
from inspector.designs.importers.tables.grids import Grid, Place, Sheet, Shown, Unreadable, Value, cell_value
from inspector.designs.importers.tables.quantities import unit_named

UNSAVED = Unreadable(msg("its formula has no saved result; open the workbook in a spreadsheet program and save it"))
_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
"""Text in a number format, quoted or escaped."""
_TRUE = ("1", "true")


def read_workbook(data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    archive = Archive(data, MAX_FILE_BYTES)
    if not (books := archive.names("workbook.xml")):
        raise InputError(msg("the archive is no .xlsx workbook; save the table as .xlsx or .csv"))
    cells = (cell for name in archive.names(".xml") for cell in _CELL.finditer(archive.read(name)))
    if next(islice(cells, grids.MAX_CELLS, None), None):
        raise grids.too_many_cells()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=saved, rich_text=saved)
                for saved in (True, False)
            )
            if len(values.worksheets) > grids.MAX_SHEETS:
                raise InputError(msg("the workbook has more than {limit} sheets", limit=grids.MAX_SHEETS))
            calculation = next((found for tag, found in _elements(archive.read(books[0])) if tag == "calcPr"), {})
            return [
                _sheet(sheet, formulas[sheet.title], archive, calculation)
                if sheet.sheet_state == "visible"
                else Sheet(sheet.title, {})
                for sheet in values.worksheets
            ]
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its XML parser and its own converters raise
        raise InputError(msg("the workbook is cut off or damaged; save it again")) from None


def _elements(xml: bytes) -> list[tuple[str, dict[str, str]]]:
    """Those that say how a sheet looks, which openpyxl passes over when it streams one."""
    from defusedxml.ElementTree import iterparse

    found = []
    for _, element in iterparse(io.BytesIO(xml)):
        if (tag := element.tag.rpartition("}")[2]) in ("row", "col", "mergeCell", "calcPr"):
            found.append((tag, dict(element.attrib)))
            element.clear()
        elif tag == "c" and any(mark.get("val", "1") in _TRUE for mark in element.iterfind(".//{*}strike")):
            found.append(("struck", dict(element.attrib)))
    return found


def _sheet(values: Any, formulas: Any, archive: Archive, calculation: dict[str, str]) -> Sheet:
    grid = _grid(values, formulas, calculation)
    merged: dict[Place, Place] = {}
    rows: set[int] = set()
    columns: set[int] = set()
    number = covered = 0
    for tag, attributes in _elements(archive.read(values._worksheet_path)):
        hidden = attributes.get("hidden") in _TRUE or float(attributes.get("ht") or attributes.get("width") or 1) == 0
        if tag == "row":
            number = int(attributes.get("r", number + 1))
            rows.update([number - 1] * hidden)
        elif tag == "col" and hidden:
            columns.update(range(max(int(attributes["min"]) - 1, 0), min(int(attributes["max"]), grids.MAX_COLUMNS)))
        elif tag == "struck":
            row, column = _places(attributes["r"], len(grid))[0]
            grid[row][column] = grids.STRUCK_OUT
        elif tag == "mergeCell":
            places = _places(attributes["ref"], len(grid))
            if (covered := covered + len(places)) > grids.MAX_CELLS:
                raise grids.too_many_cells()
            merged |= dict.fromkeys(places[1:], places[0])
    for row, column in merged:  # some programs keep the values that a merge hid
        if column < len(grid[row]):
            grid[row][column] = None
    return Sheet(values.title, {"": grid}, merged, frozenset(rows), frozenset(columns))


def _places(reference: str, rows: int) -> list[Place]:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    down = range((top or 1) - 1, min(bottom or rows, rows))
    along = range((left or 1) - 1, min(right or grids.MAX_COLUMNS, grids.MAX_COLUMNS))
    return list(islice(product(down, along), grids.MAX_CELLS + 1))


def _grid(values: Any, formulas: Any, calculation: dict[str, str]) -> Grid:
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    rows = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
    grid: Grid = [
        [
            _shown(cell, typed.data_type == "f", calculation)
            for cell, typed in zip(grids.within_limits(row), typed_row, strict=False)
        ]
        for row, typed_row in islice(rows, grids.MAX_ROWS)
    ]
    if any(any(cell.value for cell in row) for row, _ in islice(rows, 60 * grids.MAX_ROWS)):
        raise InputError(msg("the table has more than {limit:,} rows", limit=grids.MAX_ROWS))
    return grid


def _shown(cell: Any, is_formula: bool, calculation: dict[str, str]) -> Value | Unreadable:
    value = cell.value
    if is_formula:
        # A program that writes formulas leaves no result or a 0, and asks whoever opens the file to work them out.
        unsaved = value is None and cell.data_type != "str"
        placeholder = value in (None, 0, "", "0") and calculation.get("fullCalcOnLoad") in _TRUE
        if unsaved or placeholder or calculation.get("calcCompleted") in ("0", "false"):
            return UNSAVED
    if value is None:
        return None
    runs = value if isinstance(value, list) else []  # of text, each with its own font
    struck = any(font and font.strike for font in (cell.font, *(getattr(run, "font", None) for run in runs)))
    read = grids.STRUCK_OUT if struck and str(value).strip() else cell_value(value)
    if isinstance(read, float) and (literals := _LITERAL.findall((cell.number_format or "").partition(";")[0])):
        read = Shown(read)
        read.unit = unit_named("".join(map("".join, literals)))
    return read
