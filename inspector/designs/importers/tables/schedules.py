"""The short tables of a drawing: required teeth, lumber, bearings and concentrated loads."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from design_core.analysis.lumber import graded_strength
from design_core.geometry.outlines import extent
from design_core.messages import N_, msg
from design_core.model import Bearing, Design, LineLoad, Loading, LumberStrength, PointLoad
from inspector.designs.importers.tables.plate_values import YES_OR_NO
from inspector.designs.importers.tables.quantities import UNITS
from inspector.designs.importers.tables.table import Header, Row, Table, words

TEETH = Header(
    {
        "joint": "joint id, joint no, jt, noeud",
        "member": "member id, mbr, membrure",
        "required teeth": "teeth, teeth required, req teeth, req'd teeth, dents, dents requises",
        "required area": "area",
    },
    (("joint",), ("member",), ("required teeth", "required area")),
)
STRESSES = ("f_b", "f_v", "f_c", "f_cp", "f_t", "E", "E_05")
LUMBER = Header(
    dict.fromkeys((*STRESSES, "member", "grading", "illustrative"), "") | {"species": "essence", "grade": "qualite"},
    (("member", "grade"), STRESSES),
)
GRADINGS = {"visual": "visually graded", "light framing": "", "MSR": "", "MEL": "", "SCL": "lvl, lsl"}
BEARINGS = Header(
    {"x": "centre, center, location, bearing at", "y": "level", "width": "bearing width", "uplift": "", "bearing": ""},
    (("x",), ("width",)),
)
LOADS = Header(
    {"action": "load type", "chord": "", "x": "at, from, location", "to": "", "load": "point load", "line load": ""}
    | {"quantity": "qty, count, number of loads, quantite, qte"},
    (("action",), ("x",), ("load", "line load")),
)
ACTIONS = {"dead": "d, g", "soil": "ds", "live": "l, q", "snow": "s", "wind": "w", "earthquake": "e"}
OFF_THE_END = 100.0
"""mm past the last of the lumber that a load may be typed, as the rounding of a drawing."""
CHORDS = {"top": "tc, top chord", "bottom": "bc, bottom chord"}


def _rows(tables: Sequence[Table], values: Sequence[str], repeating: Sequence[str] = ()) -> Iterator[Row]:
    for table in tables:
        yield from table.rows(values, repeating)


def apply_teeth(design: Design, tables: Sequence[Table]) -> dict[str, Any]:
    given: dict[tuple[str, str], dict[str, float]] = {}
    for row in _rows(tables, ("required teeth", "required area"), repeating=("joint",)):
        joint, member = _end(design, row)
        if member not in (joined := [entry.id for entry in design.joint(joint).members]):
            problem = msg("is not in {joint}, which joins {members}", joint=joint, members=", ".join(joined))
            raise row["member"].error(problem)
        for key in (key for key in ("required teeth", "required area") if row[key]):
            cell = row[key]
            value = cell.number() if key == "required teeth" else round(cell.quantity("area"), 1)
            if not 0 <= value <= (5000 if key == "required teeth" else 1e6):
                raise cell.error(msg("is out of range"))
            if given.setdefault((joint, member), {}).setdefault(key.replace(" ", "_"), value) != value:
                raise cell.error(
                    msg("differs from the figure given above for {member} at {joint}", member=member, joint=joint)
                )
    if not given:
        return {}
    _refuse_blanked_teeth(design, tables, given)
    joints = [
        dict(joint) | {"members": [dict(entry) | given.get((joint.id, entry.id), {}) for entry in joint.members]}
        for joint in design.joints
    ]
    return {"joints": joints}


def _end(design: Design, row: Row) -> tuple[str, str]:
    joint = row["joint"].one_of((joint.id for joint in design.joints), "joint")
    return joint, row["member"].one_of((member.id for member in design.members), "member")


def _refuse_blanked_teeth(design: Design, tables: Sequence[Table], given: dict[tuple[str, str], Any]) -> None:
    """A blank over a figure that the design has may mean the same as before, or none, or one that was forgotten."""
    known = {
        (joint.id, entry.id): entry.required_teeth
        for joint in design.joints
        for entry in joint.members
        if entry.required_teeth is not None and (joint.id, entry.id) not in given
    }
    for row in (row for table in tables for row in table.blank_rows if known and row["joint"] and row["member"]):
        if (end := _end(design, row)) in known:
            problem = N_(
                "has no figure here, but {known:g} teeth at {joint} in the design; type the figure, or delete the row"
            )
            raise row["member"].error(msg(problem, known=known[end], joint=end[0]))


def apply_lumber(design: Design, tables: Sequence[Table]) -> dict[str, Any]:
    """A row is for every member of its species and grade. One that names a member gives it that lumber instead."""
    members = {member.id: member for member in design.members}
    rows = sorted(_rows(tables, STRESSES), key=lambda row: bool(row["member"]))
    seen: dict[tuple[str, bool], LumberStrength] = {}
    for row in rows:
        named = {key: row[key].text for key in ("species", "grade") if row[key]}
        if row["member"]:
            own = [members[row["member"].one_of(members, "member")]]
        else:
            own = [m for m in design.members if all(words(getattr(m, k) or "") == words(v) for k, v in named.items())]
        if not own:
            raise row["grade"].error(
                msg("with that species is the lumber of no member; name the member to substitute it")
            )
        fields: dict[str, Any] = {key: round(row[key].quantity("stress"), 3) for key in STRESSES if row[key]}
        fields["illustrative"] = bool(row["illustrative"]) and row["illustrative"].choice(YES_OR_NO) == "yes"
        values = row.parse(LumberStrength, fields)
        grading = row["grading"].choice(GRADINGS) if row["grading"] and design.standard == "TPIC 2019" else None
        if not row["grading"] and design.standard == "TPIC 2019":
            tables[0].notes.append(
                msg("The row at {address} has no grading, so no size factor was applied", address=row.address)
            )
        for member in own:
            if seen.setdefault((member.id, bool(row["member"])), values) != values:
                raise row["member" if row["member"] else "grade"].error(msg("is given twice, with different values"))
            strength = graded_strength(values, grading, member) if grading else values
            members[member.id] = member.model_copy(update={"strength": strength} | (named if row["member"] else {}))
    changes: dict[str, Any] = {"members": [dict(member) for member in members.values()]} if rows else {}
    if design.sealed and any(words(m.species or "") != words(members[m.id].species or "") for m in design.members):
        tables[0].notes.append(msg("Teeth grip otherwise in another species, so the seal is taken off"))
        changes["sealed"] = None
    return changes


def apply_bearings(design: Design, tables: Sequence[Table]) -> dict[str, Any]:
    found: dict[tuple[float, float], Bearing] = {}
    for row in _rows(tables, ("x", "width", "uplift")):
        fields = {key: round(row[key].quantity("length"), 2) for key in ("x", "y", "width") if row[key] or key != "y"}
        if row["uplift"]:
            fields["uplift"] = round(abs(row["uplift"].quantity("force")), 1)
        bearing = row.parse(Bearing, fields)
        if found.setdefault((bearing.x, bearing.y), bearing) != bearing:
            raise row["x"].error(msg("is given twice, with different values"))
    bearings, before = [found[place] for place in sorted(found)], sorted(design.bearings, key=lambda b: (b.x, b.y))
    if [(b.x, b.y, b.width) for b in bearings] == [(b.x, b.y, b.width) for b in before]:
        same = {(b.x, b.y): {"reactions": b.reactions, "holds": b.holds} for b in design.bearings}
        bearings = [found[place].model_copy(update=kept) for place, kept in same.items()]
    elif bearings and design.forces_from == "analysis":
        tables[0].notes.append(msg("The bearings have changed: analyse the design again"))
    return {"bearings": bearings} if bearings else {}


def apply_loads(design: Design, tables: Sequence[Table]) -> dict[str, Any]:
    """They take the place of the loads that were typed before. Those of an imported file stay."""
    loads: list[PointLoad | LineLoad] = []
    reach = extent([point for member in design.members for point in member.outline], 0)
    for table in tables:
        for column in table.others:
            if column.unit in UNITS["force"] or column.unit in UNITS["force per length"]:
                raise table.title_error(column, msg("holds loads too; give each its own row, under Load or Line load"))
        elsewhere = set(loads)
        own: list[PointLoad | LineLoad] = []
        for row in table.rows(("x", "load", "line load"), repeating=("action", "chord")):
            own += _loads(row, reach)
            if own[-1] in elsewhere:
                raise row["x"].error(
                    msg("has the same load on another sheet; put two like loads on one sheet, or delete the copy")
                )
        loads += own
    if not loads:
        return {}
    known, notes = design.loading or Loading(), tables[0].notes
    if dropped := [load for load in known.listed if not load.origin and load not in loads]:
        notes.append(
            msg("The table takes the place of the loads typed before; {count} of those are gone", count=len(dropped))
        )
    if any(load.origin for load in known.listed):
        notes.append(msg("These loads are added to those of the imported file"))
    listed = [load for load in known.listed if load.origin] + loads
    points, lines = ([load for load in listed if isinstance(load, kind)] for kind in (PointLoad, LineLoad))
    changes: dict[str, Any] = {}
    changes["loading"] = known.model_dump(exclude_unset=True) | {"point_loads": points, "line_loads": lines}
    has_forces = any(entry.forces for joint in design.joints for entry in joint.members)
    if Counter(listed) != Counter(known.listed) and (has_forces or known.is_as_imported):
        notes.append(msg("The loads have changed: analyse the design again"))
        if has_forces:  # whether analysed or typed from the drawing, they are for the loads as they were
            changes["analysed_for"] = design.analysed_for or design.loading_digest()
    return changes


def _loads(row: Row, reach: tuple[float, float]) -> Iterator[PointLoad | LineLoad]:
    if row["quantity"] and row["quantity"].number() != 1:
        raise row["quantity"].error(msg("is a count of loads; give each its own row, or type their sum"))
    if not (row["load"] or row["line load"]):
        raise row["x"].error(msg("has no load; type it, or delete the row"))
    fields = {"action": row["action"].choice(ACTIONS), "chord": row["chord"].choice(CHORDS)}
    x = round(row["x"].quantity("length"), 2)
    if x > reach[1] + OFF_THE_END or (row["load"] and x < reach[0] - OFF_THE_END):
        raise row["x"].error(msg("is beyond the end of the truss; is the unit right?"))
    if row["load"]:
        yield row.parse(PointLoad, fields | {"x": x, "down": row["load"].quantity("force")})
    if row["line load"]:
        line = {"start": x, "end": row["to"].quantity("length"), "down": row["line load"].quantity("force per length")}
        yield row.parse(LineLoad, fields | line)
