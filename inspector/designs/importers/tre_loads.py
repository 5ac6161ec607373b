"""The loads and reactions of a `.tre`. Like the rest of the format, they were inferred from real jobs.

The file lists combinations, each with all of its loads in pounds and feet. The specified loads are read back out of
those in which they act in full.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from design_core.geometry.outlines import extent
from design_core.messages import msg
from design_core.model import Member, parse_model
from design_core.model.loading import MAX_LISTED_LOADS, MAX_WINDS, Loading
from inspector.designs.importers.drawing import FOOT, POUND, clean_name, to_mm
from inspector.designs.importers.tre_lines import Lines

MAX_CASES, MAX_LOAD_LINES = 1000, 100_000

# A load's fields, split on tildes.
ACTION, SHAPE, CHORD, SIDE, START, END, UPRIGHT, DIRECTION, FIRST, LAST, SOURCE = 0, 1, 2, 3, 6, 7, 8, 9, 10, 11, 15
KINDS = {0: "dead", 1: "live", 2: "live", 4: "snow", 10: "snow", 5: "wind", 6: "wind"}
"""1 is on a ceiling and 2 on a floor; 10 is roof live load; 6 is the wind's pressure from inside."""
SPREAD, CONCENTRATED = 1, 2
BOTTOM = 2
DOWNWARDS = {0: 1, 1: -1, 4: 1, 5: -1}
"""By direction: plumb down and up, then square to the chord, towards it and away."""
SQUARE = (4, 5)
BY_THE_PROGRAM = (4, 12)
"""Sources of the loads that come from the job's area loads, as against a carried truss or the designer's own entry."""
STEPS = 8
"""A load that varies along its length is laid as this many even ones."""
IN_PART = re.compile(r"0?\.75|\bDrag\b|^Reversal", re.IGNORECASE)
PLAIN = re.compile(r"Dead \+ (Roof Live|Snow) \(bal")

# A reaction's fields, split on spaces.
FORCE, NODE, X, Y, PART = 1, 2, 3, 4, 6
ALL_PARTS, BLOCK_HEAD, REACTION_ROW = "-1", 12, 9
NUMBERED_BLOCKS = 6
"""Reactions follow the load cases' numbers only this far."""


@dataclass(frozen=True)
class _Load:
    chord: str
    start: float
    end: float
    """The same as `start` for a point load, whose `down` and `right` are then in N and not N/mm."""
    down: float
    right: float = 0.0
    square: bool = False
    area: bool = False

    @property
    def total(self) -> float:
        return self.down * ((self.end - self.start) or 1)


@dataclass
class _Case:
    name: str
    loads: dict[str, list[_Load]] = field(default_factory=lambda: {kind: [] for kind in KINDS.values()})

    def weight(self, *kinds: str) -> float:
        return sum(load.total for kind in kinds for load in self.loads[kind])


def read_loading(lines: Lines, members: Sequence[Member], floor: bool) -> Loading | None:
    """S is the heavier of the balanced snow and the roof live load, with whatever acts beside it in that case."""
    unread: set[str] = set()
    cases = _cases(lines, members, unread)
    if not cases or not any(case.loads["dead"] for case in cases.values()):
        return None
    first = [number for number in sorted(cases) if number < NUMBERED_BLOCKS and PLAIN.match(cases[number].name)]
    number = max(first or [min(cases)], key=lambda k: cases[k].weight("snow", "live"))
    plain, others = cases[number], [case for case in cases.values() if not IN_PART.search(case.name)]
    floor = floor or not any(case.loads["snow"] for case in cases.values())
    gravity = [case for case in others if not case.loads["wind"] and case is not plain]

    laid = list(_fields(plain.loads["dead"], "dead"))
    main = plain.loads["snow"] + plain.loads["live"]
    beside = [(case.name, case.loads["snow"] + case.loads["live"]) for case in gravity if floor or case.loads["snow"]]
    laid += _lies(main, beside, "live" if floor else "snow")
    if lives := [] if floor else [case for case in gravity if case.loads["live"] and not case.loads["snow"]]:
        heaviest = max(lives, key=lambda case: case.weight("live"))
        laid += _lies(heaviest.loads["live"], [(case.name, case.loads["live"]) for case in lives], "live")
    winds = _distinct((_short(case.name), case.loads["wind"]) for case in others)
    if len(winds) > MAX_WINDS:
        unread.add(msg("the wind cases after the first {limit}", limit=MAX_WINDS))
    winds = dict(list(winds.items())[:MAX_WINDS])
    for name, loads in winds.items():
        laid += _fields(loads, "wind", wind=name)
    if len(laid) > MAX_LISTED_LOADS:
        unread.add(msg("the loads after the first {limit:,}", limit=MAX_LISTED_LOADS))
    del laid[MAX_LISTED_LOADS:]
    fields = {
        "use": "floor" if floor else "roof",
        "point_loads": [load for load in laid if "x" in load],
        "line_loads": [load for load in laid if "x" not in load],
        # Wind that only lifts would relieve the snow, so it need not be tried beside it.
        "winds": [{"name": name, "alone": not _presses(loads)} for name, loads in winds.items()],
        "stated_reactions": _reactions(lines, number),
        "unread": sorted(unread)[:20],
    }
    return parse_model(Loading, fields, "loading")


def _presses(loads: Sequence[_Load]) -> bool:
    return any(load.down > 0 and not load.area for load in loads)


def _short(name: str) -> str:
    return re.sub(r"Dead \+ (0\.6 )?|[()]", "", name).replace("Internal", "Int.").strip()[:50] or "case"


def _distinct(named: Iterable[tuple[str, list[_Load]]]) -> dict[str, list[_Load]]:
    found: dict[str, list[_Load]] = {}
    seen = set()
    for name, loads in named:
        if loads and tuple(loads) not in seen:
            seen.add(tuple(loads))
            found[f"{name} {len(found)}" if name in found else name] = loads
    return found


def _lies(main: list[_Load], others: Iterable[tuple[str, list[_Load]]], action: str) -> Iterator[dict[str, Any]]:
    yield from _fields(main, action)
    for name, loads in _distinct((_short(name), loads) for name, loads in others if loads != main).items():
        yield from _fields(loads, action, case=name)


def _fields(loads: Iterable[_Load], action: str, **more: str) -> Iterator[dict[str, Any]]:
    for load in loads:
        fields = {"action": action, "chord": load.chord, "down": round(load.down, 5), "origin": "file"} | more
        if load.start == load.end:
            yield fields | {"x": load.start} | ({"right": round(load.right, 3)} if load.right else {})
        else:
            origin = "file_area" if load.area and action != "wind" else "file"
            yield fields | {"start": load.start, "end": load.end, "square": load.square, "origin": origin}


def _cases(lines: Lines, members: Sequence[Member], unread: set[str]) -> dict[int, _Case]:
    heading = lines.find("[Loading]")
    cases: dict[int, _Case] = {}
    count = 0
    for at in range(len(lines.text) if heading is None else heading + 1, len(lines.text)):
        if lines.text[at].startswith("["):
            break
        if found := re.match(r"LoadCase(\d{1,6})(@\d+)?=(.*)", lines.text[at]):
            number, row, count = int(found[1]), found[3].split("~"), count + 1
            if count > MAX_LOAD_LINES or len(cases) > MAX_CASES:
                limits = {"limit": MAX_CASES, "limit2": MAX_LOAD_LINES}
                raise lines.error(at, msg("the limits are {limit:,} load cases and {limit2:,} loads", **limits))
            if not found[2]:
                cases[number] = _Case(clean_name(row[0]))
            elif number not in cases or len(row) <= SOURCE:
                raise lines.error(at, msg("this load is cut off, or belongs to no load case"))
            else:
                _add_load(cases[number], [lines.number(at, text) for text in row[: SOURCE + 1]], members, unread)
    return cases


def _add_load(case: _Case, row: list[float], members: Sequence[Member], unread: set[str]) -> None:
    kind, sign = KINDS.get(int(row[ACTION])), DOWNWARDS.get(int(row[DIRECTION]))
    if not (row[FIRST] or row[LAST]):
        return
    if kind is None or sign is None or row[SHAPE] not in (SPREAD, CONCENTRATED) or (row[UPRIGHT] and kind != "wind"):
        codes = {"row": row[ACTION], "row2": row[DIRECTION]}
        unread.add(msg("loads of type {row:g} in direction {row2:g}, such as drag along the chords", **codes))
        return
    chord = "bottom" if row[CHORD] == BOTTOM else "top"
    start, end = (round(row[k] * FOOT, 1) + 0.0 for k in (START, END))
    first, last = (sign * row[k] * POUND / FOOT for k in (FIRST, LAST))
    if row[SHAPE] == CONCENTRATED:
        case.loads[kind].append(_Load(chord, start, start, first * FOOT))
    elif row[UPRIGHT]:
        case.loads[kind] += _on_an_end(members, row[SIDE], (first + last) / 2 * abs(end - start))
    elif start != end:
        steps = 1 if first == last else STEPS
        cuts = [start + (end - start) * k / steps for k in range(steps + 1)]
        # The wind's pressure from inside is the same all over, like an area load.
        area = row[ACTION] == 6 or (kind != "wind" and row[SOURCE] in BY_THE_PROGRAM)
        for k, ends in enumerate(pairwise(cuts)):
            down = first + (last - first) * (k + 0.5) / steps
            case.loads[kind].append(_Load(chord, min(ends), max(ends), down, 0, row[DIRECTION] in SQUARE, area))


def _on_an_end(members: Sequence[Member], side: float, inwards: float) -> list[_Load]:
    """Wind on an end vertical, shared between the two chords. The sides of the outline are numbered from the left."""
    loads = []
    for chord in ("top", "bottom"):
        if corners := [point for member in members if member.role == f"{chord}_chord" for point in member.outline]:
            left, right = extent(corners, 0)
            x, push = (left, inwards) if side == 1 else (right, -inwards)
            loads.append(_Load(chord, x, x, 0, push / 2))
    return loads


def _reactions(lines: Lines, number: int) -> list[dict[str, float]]:
    heading = lines.find("REACTION INFO")
    if heading is None or number >= NUMBERED_BLOCKS:
        return []
    block, found = -1, {}
    for at in range(heading + 2, len(lines.text)):
        row = lines.text[at].split()
        block += len(row) >= BLOCK_HEAD
        if block > number or lines.text[at].startswith("["):
            break
        if block == number and REACTION_ROW <= len(row) < BLOCK_HEAD and row[PART] == ALL_PARTS:
            x, y = to_mm((lines.number(at, row[X]), lines.number(at, row[Y])))
            # A node that stands on a long wall is listed twice.
            found[row[NODE], x] = {"x": x, "y": y, "up": round(lines.number(at, row[FORCE]) * POUND, 1)}
    return list(found.values())
