"""Member forces as a drawing prints them, panel by panel, to the force of each member on each joint."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from design_core.layouts.panels import Span, joint_forces, spans_of
from design_core.messages import N_, joined, msg, one_of, reported
from design_core.model import Design, InputError
from inspector.designs.importers.tables.quantities import UNITS, plain
from inspector.designs.importers.tables.table import Cell, Header, Row, Table, words

FORCE_COLUMNS = ("force", "per ply", "total")


def _is_forces(table: Table) -> bool:
    """Besides a force column, a table may have one for each load case, known by its unit."""
    named = any(key in table.columns for key in FORCE_COLUMNS)
    return named or any(column.unit in UNITS["force"] for column in table.others)


HEADER = Header(
    {
        "member": "member id, mbr, panel, membrure, element",
        "from": "from joint, start, start joint, de",
        "to": "to joint, end, end joint, a",
        "case": "load case, lc, combination, load combination, cas, cas de charge",
        "force": "axial, axial force, member force, factored force, effort",
        "per ply": "force per ply, axial force per ply",
        "total": "total force, force total, force all plies",
        "sense": "t/c, c/t, tension/compression, type",
        "K_D": "load duration factor, duration factor",
        "k1": "",
        "limit state": "state, etat limite",
    },
    (("member",),),
    _is_forces,
)
SENSES = {"T": "tension, ten, tens, traction", "C": "compression, comp"}
STATES = {"ultimate": "uls, strength, factored, ultime", "serviceability": "sls, service, tenue en service"}
_SENSE = r"\(?(t|c|ten|tens|tension|comp|compression)\.?\)?"
ONLY_CASE = "drawing"


@dataclass(frozen=True)
class _Entry:
    cell: Cell
    spans: list[Span]
    case: str
    tension: float
    marked: bool


def apply_forces(design: Design, tables: Sequence[Table]) -> dict[str, Any]:
    kept = design.forces_from == "drawing"
    cases = {name: case.model_dump(exclude_none=True) for name, case in design.load_cases.items() if kept}
    stated: dict[tuple[str, str], Any] = {}
    entries = [entry for table in tables for entry in _entries(design, table, cases, stated)]
    table = tables[0]
    if not entries:
        return {}
    axial: dict[str, dict[Span, float]] = {}
    for entry in entries:
        for span in entry.spans:
            if axial.setdefault(entry.case, {}).setdefault(span, entry.tension) != entry.tension:
                panel = {"member": span.member, "start": span.start, "end": span.end, "case": entry.case}
                raise entry.cell.error(msg("is a second force for {member} from {start} to {end} in {case}", **panel))
    for name in axial:
        if cases[name]["limit_state"] == "ultimate" and design.standard == "TPIC 2019" and "K_D" not in cases[name]:
            cases[name]["K_D"] = 1.0
            table.notes.append(msg("{name} has no K_D, and was taken as a standard-term load (1.0)", name=name))
        elif "K_D" in cases[name] and (name, "K_D") not in stated:
            table.notes.append(msg("{name} keeps its earlier K_D of {k_d:g}", name=name, k_d=cases[name]["K_D"]))
    if others := [name for name in cases if name not in axial]:
        table.notes.append(msg("These load cases keep their earlier forces: {others:.300}", others=", ".join(others)))
    if design.source and getattr(design.source, "designed_to", None):
        table.notes.append(
            msg("The forces were taken as factored. US drawings print unfactored ones, which will not do")
        )
    joints = _joints(design, table, axial, list(cases), kept)
    bearings = design.bearings if kept else [b.model_copy(update={"reactions": {}}) for b in design.bearings]
    return {"joints": joints, "load_cases": cases, "forces_from": "drawing", "analysed_for": None, "bearings": bearings}


def _joints(
    design: Design, table: Table, axial: dict[str, dict[Span, float]], cases: list[str], kept: bool
) -> list[dict[str, Any]]:
    found = {case: joint_forces(design, forces) for case, forces in axial.items()}
    joints, without = [], []
    for joint in design.joints:
        members = []
        for entry in joint.members:
            old = {case: force for case, force in (entry.forces or {}).items() if kept and case not in found}
            forces = old | {case: at[joint.id, entry.id] for case, at in found.items() if (joint.id, entry.id) in at}
            # A member with some cases and not others would pass without the one that governs.
            if forces and (lacking := [case for case in cases if case not in forces and (case in found or not old)]):
                end = {"entry": entry.id, "joint": joint.id, "lacking": lacking[0]}
                raise InputError(
                    msg("{entry} at {joint} gets no force in {lacking}; give every panel in every case", **end)
                )
            if not forces and design.member(entry.id).role != "block":
                without.append(msg("{entry} at {joint}", entry=entry.id, joint=joint.id))
            members.append(dict(entry) | {"forces": forces or None})
        joints.append(dict(joint) | {"members": members, "moments": joint.moments if kept else None})
    if without:
        said = N_("Still without forces: {ends} and more") if without[12:] else N_("Still without forces: {ends}")
        table.notes.append(msg(said, ends=joined(without[:12])))
    return joints


def _entries(
    design: Design, table: Table, cases: dict[str, dict[str, Any]], stated: dict[tuple[str, str], Any]
) -> list[_Entry]:
    keys = [key for key in FORCE_COLUMNS if key in table.columns][:1]
    for column in [] if keys else [column for column in table.others if column.unit in UNITS["force"]]:
        if re.search(r"\b(max|maximum|min|minimum|tension|compression|comp|ten)\b", words(column.title)):
            problem = msg("greatest forces do not act together; give the forces of each load case")
            raise table.title_error(column, problem)
        table.adopt(f"case {column.title}", column)
        keys.append(f"case {column.title}")
    if design.plies > 1 and keys[0] not in ("per ply", "total"):
        problem = msg("the truss has {plies} plies; head it 'Force per ply' or 'Total force'", plies=design.plies)
        raise table.title_error(table.columns[keys[0]], problem)
    spans, entries = spans_of(design), []
    for row in table.rows(keys, repeating=("member", "case")):
        own = _spans(design, row, spans)
        note = msg("One force was taken for every panel of {member}", member=own[0].member)
        if len(own) > 1 and note not in table.notes:
            table.notes.append(note)
        for key in (key for key in keys if row[key]):
            name = key.removeprefix("case ") if key.startswith("case ") else row["case"].text or ONLY_CASE
            case = next((known for known in cases if known.casefold() == name.casefold()), name)
            _describe_case(cases, case, row, stated)
            tension, marked = _tension(row[key], row["sense"])
            entries.append(_Entry(row[key], own, case, tension / (design.plies if key == "total" else 1), marked))
    _refuse_doubtful_signs(design, entries)
    _refuse_blank_cases(table, keys, entries)
    return entries


def _refuse_blank_cases(table: Table, keys: list[str], entries: list[_Entry]) -> None:
    """A load case that is named and left blank may be the one that governs."""
    filled = {entry.case.casefold() for entry in entries}
    blank = msg("this load case has no forces; fill it in, or delete it")
    for key in keys if entries else []:
        if key.startswith("case ") and key.removeprefix("case ").casefold() not in filled:
            raise table.title_error(table.columns[key], blank)
    for row in table.blank_rows if entries else []:
        if row["case"] and row["case"].text.casefold() not in filled:
            raise row["case"].error(blank)


def _describe_case(cases: dict[str, dict[str, Any]], name: str, row: Row, stated: dict[tuple[str, str], Any]) -> None:
    service = re.match(r"(?i)serv|sls", name)
    case = cases.setdefault(name, {"limit_state": "serviceability" if service else "ultimate"})
    for key, field in (("limit state", "limit_state"), ("K_D", "K_D"), ("k1", "k1")):
        if cell := row[key]:
            case[field] = cell.choice(STATES) if key == "limit state" else cell.number()
            if stated.setdefault((name, field), case[field]) != case[field]:
                raise cell.error(msg("differs from the {key} given above for {name}", key=reported(key), name=name))
            if key != "limit state" and not 0.1 <= case[field] <= (1.15 if key == "K_D" else 1.14):
                raise cell.error(msg("is out of range for {key}", key=key))


def _spans(design: Design, row: Row, spans: list[Span]) -> list[Span]:
    """A panel is named by its member, by its two joints ("1-2"), or by both."""
    cell, joints = row["member"], [joint.id for joint in design.joints]
    members = [member.id for member in design.members]
    pair = re.fullmatch(r"(\w+) ?- ?(\w+)", plain(cell.text))
    if pair and cell.text.casefold() not in map(str.casefold, members):
        ends, member = {cell.one_of(joints, "joint", end) for end in pair.groups()}, None
    else:
        member = cell.one_of(members, "member")
        ends = {row[key].one_of(joints, "joint") for key in ("from", "to")} if row["from"] or row["to"] else set()
    found = [s for s in spans if member in (None, s.member) and (not ends or ends == {s.start, s.end})]
    if not found and ends:
        raise cell.error(msg("is no panel from {start} to {end}", start=min(ends), end=max(ends)))
    if not found:
        raise cell.error(msg("does not run between two joints"))
    if member is None and len(found) > 1:
        raise cell.error(msg("may be {one_of}; name the member", one_of=one_of(span.member for span in found)))
    return found


def _tension(cell: Cell, sense_cell: Cell) -> tuple[float, bool]:
    sense = sense_cell.choice(SENSES) if sense_cell else None
    figure = None
    if isinstance(cell.value, str):
        text = plain(cell.value)
        found = re.fullmatch(rf"(?i)(?P<figure>.*?[\d )]|.*?\d ?(?:k?n|lbs?)) ?{_SENSE}", text)
        lead = re.fullmatch(rf"(?i){_SENSE} ?(?P<figure>[-+\d].*)", text)
        if match := found or lead:
            figure, own = match["figure"].strip(), match[2 if found else 1][0].upper()
            if sense not in (None, own):
                raise cell.error(msg("contradicts cell {address}", address=sense_cell.address))
            sense = own
    value = cell.quantity("force", figure)
    if abs(value) > 1e7:
        raise cell.error(msg("is more than 10,000 kN; is the unit right?"))
    if sense == "T" and value < 0:
        raise cell.error(msg("is negative and marked as tension"))
    return -abs(value) if sense == "C" else value, sense is not None


def _refuse_doubtful_signs(design: Design, entries: list[_Entry]) -> None:
    bare = [entry for entry in entries if not entry.marked and entry.tension > 0]
    signed = any(not entry.marked and entry.tension < 0 for entry in entries)
    for entry in [] if signed else bare:
        if len(bare) < sum(map(bool, (e.tension for e in entries))) or _role(design, entry) == "top_chord":
            raise entry.cell.error(msg("may be tension or compression; add T or C, or make compression negative"))
    # Under gravity the top chord pushes and the bottom one pulls. A table where that never happens has other signs.
    chords = [(_role(design, e), e) for e in entries if e.tension and _role(design, e) != "web"]
    reversed_signs = all(not entry.marked and (entry.tension > 0) == (role == "top_chord") for role, entry in chords)
    if reversed_signs and len({role for role, _ in chords}) == 2:
        first = next(entry for role, entry in chords if role == "top_chord")
        raise first.cell.error(msg("would be tension in the top chord in every case; if that is meant, write T and C"))


def _role(design: Design, entry: _Entry) -> str:
    return design.member(entry.spans[0].member).role
