"""Plate values from an evaluation report: a row for each plate type and species. Every strength is for one plate."""

import re
from collections.abc import Sequence
from typing import Any

from design_core.messages import msg
from design_core.model import Design, PlateType, parse_model
from inspector.designs.importers.tables.quantities import plain
from inspector.designs.importers.tables.table import Cell, Header, Row, Table, words
from inspector.designs.plate_library import library_name, plain_name

GRIP = ("p_u", "q_u", "p_u_prime", "q_u_prime", "p_s", "q_s", "p_s_prime", "q_s_prime")
TOOTH = {"tooth p": "p", "tooth q": "q", "tooth p'": "p_prime", "tooth q'": "q_prime"}
SLOTS = {
    "slot length": "length",
    "slot width": "width",
    "pitch along": "pitch_along",
    "pitch across": "pitch_across",
}
UNPUNCHED = ("-", "none", "null", "unpunched")
YES_OR_NO = {"yes": "y, true, x, 1, oui", "no": "n, false, 0, non"}
HEADER = Header(
    {"plate type": "plate, type, name, plaque", "species": "species group, tooth group, essence"}
    | {name: f"{name[0]} prime {name[2]}" if "prime" in name else "" for name in GRIP}
    | dict.fromkeys((*TOOTH, *SLOTS, "row offsets", "thickness", "tooth length", "illustrative", "note"), "")
    | {"steel": "steel grade", "maker": "manufacturer", "sizes": "stock sizes"},
    (("plate type",),),
)
STRENGTHS = ("grip", "tooth_capacity", "tension", "shear")


def read_plate_types(tables: Sequence[Table]) -> dict[str, dict[str, Any]]:
    types: dict[str, dict[str, Any]] = {}
    for table in tables:
        _add_plate_types(table, types)
    return types


def _add_plate_types(table: Table, types: dict[str, dict[str, Any]]) -> None:
    for column in list(table.others):
        if found := re.fullmatch(r"(tension|shear) ?(?:at )?(\d{1,3})(?: deg\w*)?", words(column.title)):
            table.adopt(f"{found[1]} {int(found[2])}", column)
    for row in table.rows(table.columns.keys() - {"plate type", "species"}, repeating=("plate type",)):
        typed = str(row["plate type"].value and row["plate type"].text)
        fields = types.setdefault(next((name for name in types if plain_name(name) == plain_name(typed)), typed), {})
        for path, cell, value in _values(row):
            place = fields
            for step in path[:-1]:
                place = place.setdefault(step, {})
            if place.setdefault(path[-1], value) != value:
                raise cell.error(msg("differs from the value given above for this plate type"))
        row.parse(PlateType, fields)


def _values(row: Row) -> list[tuple[tuple[Any, ...], Cell, Any]]:
    values: list[tuple[tuple[Any, ...], Cell, Any]] = []
    for key, cell in row.cells.items():
        if not cell or key in ("plate type", "species"):
            continue
        if (key in GRIP or key in TOOTH) and not row["species"]:
            raise row["species"].error(msg("must name the species that the grip values are for"))
        if key in GRIP:
            values.append((("grip", row["species"].text, key), cell, round(cell.quantity("stress"), 5)))
        elif key in TOOTH:
            values.append((("tooth_capacity", row["species"].text, TOOTH[key]), cell, cell.quantity("force")))
        elif key in SLOTS:
            values.append((("slots", SLOTS[key]), cell, round(cell.quantity("length"), 4)))
        elif key == "row offsets":
            offsets = [
                None if part.lower() in UNPUNCHED else round(cell.quantity("length", part), 4) for part in _listed(cell)
            ]
            values.append((("slots", "row_offsets"), cell, offsets))
        elif key in ("thickness", "tooth length"):
            values.append(((key.replace(" ", "_"),), cell, round(cell.quantity("length"), 4)))
        elif key.startswith(("tension", "shear")):
            name, angle = key.split()
            values.append(((name, float(angle)), cell, round(cell.quantity("force per length"), 3)))
        elif key == "sizes":
            values.append(((key,), cell, [_size(cell, part) for part in _listed(cell)]))
        else:
            values.append(((key,), cell, cell.choice(YES_OR_NO) == "yes" if key == "illustrative" else cell.text))
    return values


def _listed(cell: Cell) -> list[str]:
    return [part for part in re.split(r", |[; ]+", re.sub(r" ?[xX×] ?", "x", plain(cell.text))) if part]


def _size(cell: Cell, text: str) -> list[float]:
    sides = text.split("x")
    if len(sides) != 2:
        raise cell.error(msg("is no list of sizes such as 76x102 76x127, width first"))
    return [round(cell.quantity("length", side), 2) for side in sides]


def with_values(known: PlateType, fields: dict[str, Any], name: str) -> PlateType:
    """New strengths never mix with illustrative ones: those go, and their label with them."""
    kept = known.model_dump()
    if known.is_illustrative and fields.keys() & set(STRENGTHS):
        kept |= {strength: {} for strength in STRENGTHS} | {"illustrative": False, "note": None}
    tables = {key: kept[key] | fields.get(key, {}) for key in STRENGTHS}
    return parse_model(PlateType, kept | fields | tables, msg("plate type {name}", name=name))


def kept_values(known: PlateType, fields: dict[str, Any], name: str) -> list[str]:
    """A note on the strengths that the table left blank, and that therefore stay as they were."""
    kept = [f"{key} {at}" for key in STRENGTHS for at in getattr(known, key) if at not in fields.get(key, {})]
    gone = known.is_illustrative and fields.keys() & set(STRENGTHS)
    note = msg("{name} keeps its earlier values for {kept:.300}", name=name, kept=", ".join(kept))
    return [note] if kept and not gone else []


def apply_plate_values(design: Design, tables: Sequence[Table]) -> dict[str, Any]:
    types, found = dict(design.plate_types), read_plate_types(tables)
    used = {plate.type: PlateType() for joint in design.joints for plate in joint.plates}
    for typed, fields in found.items():
        if name := library_name(used, typed):
            types[name] = with_values(design.plate_type(name), fields, name)
            tables[0].notes += kept_values(design.plate_type(name), fields, name)
        else:
            tables[0].notes.append(
                msg("{mark} has no {typed!r:.60} plates, so their values were not used", mark=design.mark, typed=typed)
            )
    return {"plate_types": types} if found else {}
