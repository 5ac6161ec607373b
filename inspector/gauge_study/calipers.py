"""Reference readings taken with calipers, a protractor and feeler gauges, and the blank sheet for them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean

from design_core.geometry import interfaces
from design_core.model import FACES, Design, Face, InputError, Joint
from inspector.cameras.photo_names import FaceKey
from inspector.designs.design_files import read_lines
from inspector.designs.importers.tables.finding import tables_in
from inspector.designs.importers.tables.grids import Value
from inspector.designs.importers.tables.table import Cell, Header, Row
from inspector.files.spreadsheets import csv_form, xlsx_form
from inspector.files.text_files import read_bytes
from inspector.gauge_study.readings import QUANTITIES, Part, Quantity, turned_near, values_of

MAX_READING = 200.0
"""Millimetres or degrees. More than this is a wrong unit or a lost decimal mark."""

_TITLES = ("Joint", "Face", "Plate", "Members", "dx (mm)", "dy (mm)", "Rotation (deg)", "Gap (mm)", "Embedment (mm)")
_HEADER = Header(
    {
        "joint": "jt, joint id, joint no, noeud, nœud, assemblage",
        "face": "side, côté",
        "plate": "plate no, plaque",
        "members": "member, between, interface, membrures, membrure",
        "dx": "x, offset x, x offset, delta x, δx",
        "dy": "y, offset y, y offset, delta y, δy",
        "rotation": "rotation deg, rotation degrees, rotation degrés, rotation in degrees, angle, angle deg",
        "gap": "gap width, jeu, écart",
        "embedment": "embedment gap, lift, enfoncement",
    },
    needs=(("joint",), ("face",), QUANTITIES),
)


@dataclass(frozen=True)
class References:
    values: dict[Part, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def blank_sheet(design: Design, faces: Collection[FaceKey], *, xlsx: bool) -> bytes:
    """A row for each plate (dx, dy, rotation), each interface (gap) and each member (embedment)."""
    rows: list[tuple[Value, ...]] = []
    for joint, face in ((joint, face) for joint in design.joints for face in FACES if (joint.id, face) in faces):
        rows += [(joint.id, face, str(number + 1), None) for number in range(len(joint.plates))]
        rows += [(joint.id, face, None, " / ".join(interface.members)) for interface in interfaces(design, joint)]
        rows += [(joint.id, face, None, member.id) for member in joint.members]
    sheet = [_TITLES, *(row + (None,) * len(QUANTITIES) for row in rows)]
    return xlsx_form({"Calipers": sheet}) if xlsx else csv_form(sheet)


def read_calipers(path: Path, design: Design) -> References:
    """Several readings of one thing are averaged."""
    readings: list[tuple[Part, float]] = []
    notes = []
    if path.suffix.lower() in (".json", ".jsonl"):
        readings += [reading for line in read_lines(path, design)[0] for reading in values_of(line).items()]
    else:
        with tables_in([(read_bytes(path), path.name)], {"readings": _HEADER}) as found:
            if not found.tables:
                raise InputError(f"has no header with Joint, Face and one of {', '.join(QUANTITIES)}; see --template")
            for table in found.tables["readings"]:
                rows = table.rows(QUANTITIES, repeating=("joint", "face"))
                readings += [reading for row in rows for reading in _row_readings(row, design)]
        notes += found.notes()
    if not readings:
        raise InputError(f"{path}: holds no readings")
    taken: dict[Part, list[float]] = defaultdict(list)
    for part, value in readings:
        taken[part].append(turned_near(value, taken[part][0]) if taken[part] and part.quantity == "rotation" else value)
    return References({part: fmean(values) for part, values in taken.items()}, notes)


def _row_readings(row: Row, design: Design) -> Iterator[tuple[Part, float]]:
    joint = design.joint(row["joint"].one_of([joint.id for joint in design.joints], "joint"))
    side = row["face"].choice({"front": "f, avant, recto", "back": "b, rear, arrière, verso"})
    face: Face = "front" if side == "front" else "back"
    for quantity in QUANTITIES:
        if not row[quantity]:
            continue
        if quantity in ("gap", "embedment"):
            part = Part(quantity, joint.id, face, members=_members(row["members"], quantity, joint, design))
        else:
            part = Part(quantity, joint.id, face, _plate(row["plate"], joint))
        yield part, _value(row[quantity], quantity)


def _value(cell: Cell, quantity: Quantity) -> float:
    if quantity != "rotation":
        value = cell.quantity("length")
    elif isinstance(cell.raw, str):
        value = replace(cell, raw=re.sub(r"(?i)\s*(°|º|deg\w*)\s*$", "", cell.raw)).number()
    else:
        value = cell.number()
    if abs(value) > MAX_READING:
        raise cell.error(f"is too large for {quantity}; check its unit and its decimal mark")
    if value < 0 and quantity in ("gap", "embedment"):
        raise cell.error("is below zero")
    return value


def _plate(cell: Cell, joint: Joint) -> int:
    if not cell and len(joint.plates) == 1:
        return 1
    if cell.number() not in range(1, len(joint.plates) + 1):
        raise cell.error(f"is no plate of {joint.id}, which has {len(joint.plates)}")
    return int(cell.number())


def _members(cell: Cell, quantity: Quantity, joint: Joint, design: Design) -> frozenset[str]:
    if quantity == "embedment":
        member = cell.one_of((member.id for member in design.members), "member")
        if member not in (known := [entry.id for entry in joint.members]):
            raise cell.error(f"is not in {joint.id}, which joins {', '.join(known)}")
        return frozenset([member])
    pairs = [interface.members for interface in interfaces(design, joint)]
    if not cell and len(pairs) == 1:
        return frozenset(pairs[0])
    for pair in pairs:  # matched whole, since a member's own name may hold a separator
        for first, second in (pair, pair[::-1]):
            if re.fullmatch(rf"{re.escape(first)}[\s/+&,;–-]+{re.escape(second)}", cell.text.strip(), re.IGNORECASE):
                return frozenset(pair)
    raise cell.error(f"is none of the interfaces at {joint.id}: {', '.join('/'.join(pair) for pair in pairs)}")
