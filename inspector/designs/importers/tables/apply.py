"""Puts the tables of one or more files into a design."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from design_core.messages import joined, msg
from design_core.model import Design, InputError
from design_core.model.plausible import refuse_implausible
from inspector.designs.design_files import revised
from inspector.designs.importers.tables import forces, plate_values, schedules
from inspector.designs.importers.tables.finding import File, keep_to_truss, tables_in
from inspector.designs.importers.tables.table import Header, Table


class Reader(NamedTuple):
    header: Header
    changes: Callable[[Design, Sequence[Table]], dict[str, Any]]
    of_one_truss: bool = True


READERS = {
    msg("required teeth"): Reader(schedules.TEETH, schedules.apply_teeth),
    msg("lumber strengths"): Reader(schedules.LUMBER, schedules.apply_lumber, of_one_truss=False),
    msg("loads"): Reader(schedules.LOADS, schedules.apply_loads),
    msg("bearings"): Reader(schedules.BEARINGS, schedules.apply_bearings),
    msg("member forces"): Reader(forces.HEADER, forces.apply_forces),
    msg("plate values"): Reader(plate_values.HEADER, plate_values.apply_plate_values, of_one_truss=False),
}
"""A header that fits two kinds is of the first. They are applied in this order, whatever the sheets' own."""
TEST_LOADS = Header({"load": "failure load, maximum load, max load, test load, reaction"}, (("load",),))


@dataclass(frozen=True)
class Applied:
    design: Design
    notes: list[str]
    """The first says what was read."""


def apply_table(design: Design, data: bytes, filename: str) -> Applied:
    return apply_tables(design, [(data, filename)])


def apply_tables(design: Design, files: Sequence[File]) -> Applied:
    """Reads every sheet that has a known header. Sheets of one kind add up. A fault in any of them changes nothing."""
    read = []
    with tables_in(files, {kind: reader.header for kind, reader in READERS.items()}) as found:
        if not found.tables:
            raise InputError(
                msg(
                    "no known header was found, such as Member and Force (kN), or Joint, Member and Required teeth; "
                    "start from the design's template"
                )
            )
        for kind, reader in READERS.items():
            tables = found.tables.get(kind, [])
            for table in tables if reader.of_one_truss else []:
                keep_to_truss(table, design)
            if tables and (changes := reader.changes(design, tables)):
                design = revised(design, _known_loading(design) | changes)
                read.append(kind)
        if not read:
            raise InputError(msg("no values were found under the header"))
        refuse_implausible(design)
    return Applied(design, [msg("Read {read}", read=joined(read)), *found.notes()])


def _known_loading(design: Design) -> dict[str, str]:
    """Forces analysed by an earlier release do not say for which loading, so they are taken to be for this one."""
    unmarked = design.analysed_for is None and design.forces_from == "analysis"
    return {"analysed_for": design.loading_digest()} if unmarked else {}


def read_plate_values(data: bytes, filename: str) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """The fields given for each plate type, for the plate library, and notes."""
    with tables_in([(data, filename)], {"plates": plate_values.HEADER}) as found:
        types = plate_values.read_plate_types(found.tables.get("plates", []))
        if not types:
            raise InputError(msg("no plate values were found under a header with Plate type"))
    return types, found.notes()


def read_test_loads(data: bytes, filename: str, notes: list[str] | None = None) -> list[float]:
    """The failure loads of a plant's hold-down tests, in N. What was not read is added to `notes`."""
    with tables_in([(data, filename)], {"tests": TEST_LOADS}) as found:
        tables = found.tables.get("tests", [])
        if not tables:
            raise InputError(msg("no column is headed Failure load (kN)"))
        if len(tables) > 1:
            raise InputError(msg("several sheets hold failure loads; keep only the tests of this hold-down"))
        loads = [(row["load"], row["load"].quantity("force")) for row in tables[0].rows(("load",))]
        for cell, load in loads:
            if not 0 < load <= 1e6:
                raise cell.error(msg("is not between 0 and 1000 kN"))
    if notes is not None:
        notes += found.notes()
    return [load for _, load in loads]
