"""Blank tables for one design, with its joints, members and plate types already in them."""

from typing import Literal, get_args

from design_core.layouts.panels import spans_of
from design_core.model import Design, InputError
from inspector.designs.importers.tables.forces import ONLY_CASE
from inspector.designs.importers.tables.grids import Value
from inspector.designs.importers.tables.plate_values import GRIP, SLOTS, TOOTH
from inspector.designs.importers.tables.schedules import STRESSES
from inspector.files.spreadsheets import csv_form, xlsx_form

TableKind = Literal["forces", "teeth", "plates", "lumber", "bearings", "loads"]
TABLE_KINDS: tuple[TableKind, ...] = get_args(TableKind)
ADVICE = {
    "forces": "Factored axial forces from the design drawing, marked T or C. Copy the rows for each further load case.",
    "teeth": "Required teeth on one face, from the shop drawing.",
    "plates": "From the evaluation report, for one plate and not a pair. List sizes as width x length, between spaces.",
    "lumber": "Specified strengths. Grading is visual, light framing, MSR, MEL or SCL. Name a member to substitute it.",
    "bearings": "The middle of each bearing, in the drawing's axes. Uplift is the factored one, if the drawing has it.",
    "loads": "Specified loads on all plies, down positive. Action: dead, live, snow or wind. Chord: top or bottom.",
}
HEADER_ROW = 4


def table_template(
    design: Design, kind: TableKind | None = None, *, xlsx: bool = True, imperial: bool = False
) -> bytes:
    """One kind of table, or a workbook with a sheet for each."""
    if kind is None and not xlsx:
        raise InputError(f"a CSV file holds one table; choose among {', '.join(TABLE_KINDS)}")
    sheets: dict[str, list[list[Value]]] = {
        each: [[f"Job {design.job} / mark {design.mark}"], [ADVICE[each]], [], *_rows(design, each, imperial)]
        for each in ([kind] if kind else TABLE_KINDS)
    }
    return xlsx_form(sheets, HEADER_ROW) if xlsx else csv_form(*sheets.values())


def _rows(design: Design, kind: TableKind, imperial: bool) -> list[list[Value]]:
    length, force, stress, per_length = ("in", "lb", "psi", "lb/in") if imperial else ("mm", "kN", "MPa", "N/mm")
    australian = design.standard == "AS 1720.5"
    rows: list[list[Value]] = []
    if kind == "forces":
        header = ["Member", "From joint", "To joint", "Load case", f"Force per ply ({force})"]
        header += ["k1" if australian else "K_D", "Limit state"]
        cases = design.load_cases if design.forces_from == "drawing" else {}
        rows = [[s.member, s.start, s.end, case] for case in cases or [ONLY_CASE] for s in spans_of(design)]
    elif kind == "teeth":
        header = ["Joint", "Member", "Required teeth"]
        rows = [[joint.id, member.id, member.required_teeth] for joint in design.joints for member in joint.members]
    elif kind == "plates":
        grips = [f"{name} (N)" for name in TOOTH] if australian else [f"{name} ({stress})" for name in GRIP]
        steel = ["Tension 0", "Tension 90", *(f"Shear {angle}" for angle in range(0, 180, 30))]
        sizes = ["thickness", "tooth length", *SLOTS, "row offsets", "sizes"]
        header = ["Plate type", "Species", *grips, *(f"{name} ({per_length})" for name in steel), "Steel"]
        header += [f"{name.capitalize()} ({length})" for name in sizes]
        types = dict.fromkeys(plate.type for joint in design.joints for plate in joint.plates)
        groups = dict.fromkeys((australian and m.tooth_group) or m.species for m in design.members)
        rows = [[name, group] for name in types for group in groups]
    elif kind == "lumber":
        header = ["Species", "Grade", "Member", "Grading", *(f"{name} ({stress})" for name in STRESSES)]
        rows = [list(lumber) for lumber in dict.fromkeys((m.species, m.grade) for m in design.members)]
    elif kind == "bearings":
        header = [f"X ({length})", f"Y ({length})", f"Width ({length})", f"Uplift ({force})"]
    else:
        header = ["Action", "Chord", f"X ({length})", f"Load ({force})", f"To ({length})"]
        header.append(f"Line load ({'lb/ft' if imperial else 'kN/m'})")
    return [list(header), *rows]
