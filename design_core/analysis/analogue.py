"""The pin-rigid model of TPIC 2019, 6.1.2 and 6.1.3, built on the analogue points."""

from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from math import dist

from design_core.analysis import analogue_points as points
from design_core.analysis.analogue_points import SAME_POINT, Centreline
from design_core.analysis.frame import Bar, Frame
from design_core.analysis.stations import CONTINUOUS_BEARING, Station, place_stations
from design_core.geometry.outlines import extent
from design_core.messages import msg
from design_core.model.base import InputError, Point
from design_core.model.design import Design, Joint, Member

ASSUMED_MODULUS = 10_000.0
"""MPa, where the design gives none. Forces depend only on how the members' moduli compare."""
WET_STIFFNESS = 0.94
STRUT = (38.0, 89.0)
"""6.1.2(4)(c) and (5): the section of a fictitious strut."""
MAX_ANALYSED_MEMBERS = 200
ROOM = 300.0
"""Chords further apart than this have room between them; nearer ones are stacked, or make a heel."""
FLAT_ROOF = 1 / 6


class OutsideTheAnalogueError(InputError):
    """The truss may be sound, but the pin-rigid model cannot stand for it."""


@dataclass(frozen=True)
class Panel:
    """The bars between two panel points: more than one where a splice or a stitch plate lies between."""

    bars: list[int]
    free_end: int | None
    """The tip of an overhang."""


@dataclass
class Analogue:
    frame: Frame
    stations: list[Station]
    """One for each node."""
    owners: list[Member | None] = field(default_factory=list)
    """The member that each bar stands for; None for a fictitious strut."""
    fictitious: set[int] = field(default_factory=set)
    panels: list[Panel] = field(default_factory=list)
    moment_splices: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def bars_at(self, node: int) -> list[int]:
        return [k for k, bar in enumerate(self.frame.bars) if node in (bar.start, bar.end)]

    def nodes_of(self, joint: Joint) -> list[int]:
        return [n for n, station in enumerate(self.stations) if any(j.id == joint.id for j in station.joints)]

    def panel_ends(self, panel: Panel) -> tuple[int, int]:
        return self.frame.bars[panel.bars[0]].start, self.frame.bars[panel.bars[-1]].end

    def panel_length(self, panel: Panel) -> float:
        return sum(self.frame.length(bar) for bar in panel.bars)

    def owner(self, bar: int) -> Member:
        member = self.owners[bar]
        assert member is not None, "a strut is in no panel and takes no load"
        return member


def build_analogue(design: Design, rigid: bool = False) -> Analogue:
    """With `rigid`, no member is pinned. That is no analogue of Appendix A, and serves only to find reactions."""
    _refuse_what_is_outside(design)
    if not rigid:
        _refuse_two_levels(design)
        _refuse_stub_heels(design)
    stations = place_stations(design)
    model = Analogue(Frame([], [], {}), stations)
    runs = {m.id: _run_of(m, stations) for m in design.members if m.role != "block"}
    # A station that only idle members reach would be a node with no bar.
    used = {id(station) for run in runs.values() if len(run) > 1 for station in run}
    model.stations = stations = [station for station in stations if id(station) in used]
    model.frame.nodes = [station.point for station in stations]
    nodes = {id(station): n for n, station in enumerate(stations)}
    stiffness = (WET_STIFFNESS if design.loading and design.loading.wet_service else 1) * design.factors.K_T
    moduli = _moduli(design)
    for member in (m for m in design.members if m.id in runs):
        run = runs[member.id]
        if len(run) < 2:
            model.warnings.append(
                msg("{member} reaches no second joint, so the analysis gives it no force", member=member.id)
            )
        for first, second in pairwise(run):
            if first.heel and first.heel is second.heel:
                model.fictitious.add(len(model.owners))
            pins = (first is run[0] and _is_pin(member, first), second is run[-1] and _is_pin(member, second))
            pins = (False, False) if rigid else pins
            section = _section(member.thickness, member.depth)
            model.frame.bars.append(
                Bar(nodes[id(first)], nodes[id(second)], moduli[member.id] * stiffness, *section, pins)
            )
            model.owners.append(member)
    for station in stations:
        if station.strut_to:
            modulus = min(moduli[member_id] for member_id in station.members) * stiffness
            ends = nodes[id(station)], nodes[id(station.strut_to)]
            model.fictitious.add(len(model.owners))
            model.frame.bars.append(Bar(*ends, modulus, *_section(*STRUT), (True, True)))
            model.owners.append(None)
    if not model.frame.bars:
        raise InputError(msg("no member runs between two joints"))
    _add_supports(model, design)
    _add_panels(model)
    _fix_moment_splices(model, design)
    return model


def _refuse_what_is_outside(design: Design) -> None:
    if len(design.members) > MAX_ANALYSED_MEMBERS:
        raise InputError(msg("the analysis takes at most {limit} members", limit=MAX_ANALYSED_MEMBERS))
    if not design.bearings:
        raise InputError(msg("the design has no bearings; give them in a bearings table"))
    chords = [m for m in design.members if m.is_chord and not points.is_steep(m)]
    if {m.role for m in chords} != {"top_chord", "bottom_chord"}:
        raise InputError(msg("the truss lacks a top or a bottom chord, so it is outside the analogues of Appendix A"))


def _refuse_two_levels(design: Design) -> None:
    chords = [m for m in design.members if m.is_chord and not points.is_steep(m)]
    for first, second in combinations(chords, 2):
        (a, b), (c, d) = extent(first.outline, 0), extent(second.outline, 0)
        x = (max(a, c) + min(b, d)) / 2
        apart = dist(Centreline.of(first).at_x(x), Centreline.of(second).at_x(x))
        if first.role == second.role and min(b, d) - max(a, c) > 2 * ROOM and apart > ROOM:
            raise OutsideTheAnalogueError(
                msg(
                    "{first} and {second} are chords at two levels, as in an attic frame (6.7.8), which is outside "
                    "the analogues of Appendix A",
                    first=first.id,
                    second=second.id,
                )
            )


def _refuse_stub_heels(design: Design) -> None:
    """Such a heel stands by the stiffness of its plates, which the pin-rigid model does not have."""
    if any(bearing.width > CONTINUOUS_BEARING for bearing in design.bearings):
        return
    for stub in (member for member in design.members if member.role == "web" and points.is_plumb(member)):
        joints = [joint for joint in design.joints if any(entry.id == stub.id for entry in joint.members)]
        others = [design.member(entry.id) for joint in joints for entry in joint.members if entry.id != stub.id]
        low, high = extent(stub.outline, 90)
        if len(joints) != 2 or sorted(m.role for m in others) != ["bottom_chord", "top_chord"] or high - low > ROOM:
            continue
        top, bottom = sorted(others, key=lambda member: member.role != "top_chord")
        rise = Centreline.of(top).direction[1] - Centreline.of(bottom).direction[1]
        outward = 0 if rise > 0 else 1
        at_the_end = abs(extent(stub.outline, 0)[outward] - extent(bottom.outline, 0)[outward]) <= points.FLUSH
        if at_the_end and abs(rise) > FLAT_ROOF:
            raise OutsideTheAnalogueError(
                msg(
                    "{joints} and {joints2} make a raised heel on the stub {stub}, with no wedge or reinforcing "
                    "member (B.3.3), which is outside the analogues of Appendix A",
                    joints=joints[0].id,
                    joints2=joints[1].id,
                    stub=stub.id,
                )
            )


def _moduli(design: Design) -> dict[str, float]:
    given = {m.id: m.strength.E for m in design.members if m.strength and m.strength.E}
    usual = sum(given.values()) / len(given) if given else ASSUMED_MODULUS
    return {member.id: given.get(member.id, usual) for member in design.members}


def _section(thickness: float, depth: float) -> tuple[float, float]:
    return thickness * depth, thickness * depth**3 / 12


def _run_of(member: Member, stations: list[Station]) -> list[Station]:
    """The member's stations in order, with a new one at the tip of each overhang (6.1.2(6))."""
    line = Centreline.of(member)

    def place(point: Point) -> float:
        return point[0] if member.is_chord and not points.is_steep(member) else line.reach(point)

    run = sorted((s for s in stations if member.id in s.members), key=lambda station: place(station.point))
    if member.is_chord and not run:
        raise InputError(msg("the chord {member} is in no joint, so nothing holds it", member=member.id))
    if member.is_chord:
        left, right = points.ends_of(member)
        for tip, last, outward in ((left, run[0], -1), (right, run[-1], 1)):
            if (place(tip) - place(last.point)) * outward > SAME_POINT + last.ending * member.depth:
                stations.append(Station(tip, msg("the end of {member}", member=member.id), {member.id}))
                run.insert(0 if outward < 0 else len(run), stations[-1])
    return run


def _is_pin(member: Member, station: Station) -> bool:
    """At a member's end. A free tip counts as rigid, and so does a chord's end in a lapped joint (6.1.2(1))."""
    if not station.joints:
        return False
    lapped = member.is_chord and not station.ending and not station.heel
    return not lapped


def _add_supports(model: Analogue, design: Design) -> None:
    supports = model.frame.supports
    for node, station in enumerate(model.stations):
        holds = {design.bearings[index].holds for index, _ in station.bearings}
        if holds:
            supports[node] = ("horizontal" in holds, "vertical" in holds)
    seated = {index for station in model.stations for index, _ in station.bearings}
    for index, bearing in enumerate(design.bearings):
        if index not in seated:
            raise InputError(
                msg(
                    "the bearing at ({x_mm:.0f}, {y_mm:.0f}) is under a member that no joint holds",
                    x_mm=bearing.x,
                    y_mm=bearing.y,
                )
            )
    upright = [node for node, (_, vertical) in supports.items() if vertical]
    if upright:
        supports[min(upright, key=lambda node: model.frame.nodes[node])] = (True, True)


def _add_panels(model: Analogue) -> None:
    bars = model.frame.bars
    following: dict[int, int] = {}
    for node, station in enumerate(model.stations):
        here = model.bars_at(node)
        into, onward = [k for k in here if bars[k].end == node], [k for k in here if bars[k].start == node]
        if station.bearings or station.heel or not station.joints or len(into) != 1 or len(onward) != 1:
            continue
        if points.are_parallel(model.owner(into[0]), model.owner(onward[0])):
            following[into[0]] = onward[0]
    for first in sorted(set(range(len(bars))) - model.fictitious - set(following.values())):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        ends = bars[chain[0]].start, bars[chain[-1]].end
        tips = [n for n in ends if len(model.bars_at(n)) == 1 and not model.stations[n].bearings]
        model.panels.append(Panel(chain, tips[0] if tips else None))


def _fix_moment_splices(model: Analogue, design: Design) -> None:
    """Inner splices are pinned unless designed for moment (6.1.2(1)), which 6.7.2.1(2) demands beside a heel."""
    named = set(design.loading.moment_splices if design.loading else [])
    for panel in model.panels:
        ends = [model.stations[node] for node in model.panel_ends(panel)]
        on_top = model.owner(panel.bars[0]).role == "top_chord"
        no_pins = any(end.heel or (end.bearings and (on_top or not end.joints)) for end in ends)
        for before, after in pairwise(panel.bars):
            station = model.stations[model.frame.bars[before].end]
            splice = next((joint for joint in station.joints if joint.kind == "splice"), None)
            if splice is None or not (splice.id in named or splice.moments or no_pins):
                continue
            if splice.id not in named and not splice.moments:
                model.warnings.append(
                    msg("{splice} may not be pinned in its panel (6.7.2.1(2)) and was given a moment", splice=splice.id)
                )
            model.moment_splices.add(splice.id)
            first, second = model.frame.bars[before], model.frame.bars[after]
            model.frame.bars[before] = replace(first, pinned=(first.pinned[0], False))
            model.frame.bars[after] = replace(second, pinned=(False, second.pinned[1]))
    for name in sorted(named - model.moment_splices):
        raise InputError(
            msg(
                "{name} is no splice inside a panel, so it takes no moment; one at a panel point is pinned (6.7.2.2)",
                name=name,
            )
        )
