"""Deflections under the service combinations, against TPIC 2019, Table 6.6.2."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from design_core.analysis.analogue import Analogue, Panel
from design_core.analysis.analogue_points import SAME_POINT, is_steep
from design_core.analysis.frame import Solution
from design_core.analysis.results import Deflection
from design_core.geometry.plates import Floats
from design_core.messages import N_, msg
from design_core.model.design import Design
from design_core.model.loading import Loading
from design_core.wording import word

AT_A_ROLLER = 25.0
TOP_PANEL, PROJECTION, TOTAL, LONG_TERM = 180, 120, 180, 360
PART_9_BY_CEILING = {"plaster": 360, "other": 240, "none": 180}
VARIABLE_BY_CEILING = {"plaster": 360, "other": 240, "none": 240}


@dataclass(frozen=True)
class ServiceStates:
    names: list[str]
    total: Solution
    variable: Solution
    """The same combinations without their dead loads."""
    long_term: list[bool]


class DeflectionCheck:
    def __init__(self, design: Design, loading: Loading, model: Analogue, states: ServiceStates, judged: bool) -> None:
        self.loading, self.model, self.states, self.judged = loading, model, states, judged
        hung = {
            index
            for station in model.stations
            for index, member in station.bearings
            if design.member(member).role == "top_chord"
        }
        self.increase = 1 + 0.125 * min(len(hung), 2) if design.lumber == "on_flat" else 1.0  # 6.6.5

    def results(self) -> Iterator[Deflection]:
        yield from self._spans()
        panels: dict[str, list[Deflection]] = {}
        for panel in self.model.panels:
            member = self.model.owner(panel.bars[0])
            if member.is_chord and not is_steep(member):
                found = self._panel(panel)
                panels.setdefault(found.where if panel.free_end is not None else member.role, []).append(found)
        for alike in panels.values():
            yield max(alike, key=lambda each: each.value / (each.limit or 1))
        rollers = [node for node, (held, _) in self.model.frame.supports.items() if not held]
        if rollers:
            yield self._worst(msg("roller, sideways"), self.states.total.displacements[:, rollers, 0], AT_A_ROLLER)

    def _worst(self, where: str, movements: Floats, limit: float, clause: str = "6.6.2") -> Deflection:
        sizes = abs(movements).max(axis=1) * self.increase
        return Deflection(
            where=where,
            case=self.states.names[int(sizes.argmax())],
            value=float(sizes.max()),
            limit=limit if self.judged else None,
            clause=clause if self.judged else None,
        )

    def _panel(self, panel: Panel) -> Deflection:
        model, solution = self.model, self.states.total
        start, end = model.panel_ends(panel)
        member = model.owner(panel.bars[0])
        rises = solution.displacements[:, :, 1]
        left, right = model.frame.nodes[start][0], model.frame.nodes[end][0]
        if panel.free_end is not None:
            where = N_("left overhang of {member}") if panel.free_end == start else N_("right overhang of {member}")
            moved = rises[:, [end]] - rises[:, [start]]
            return self._worst(msg(where, member=member.id), moved, (right - left) / PROJECTION)
        xs, along = self._along(panel.bars, solution)
        share = (xs - left) / (right - left)
        local = along - rises[:, [start]] * (1 - share) - rises[:, [end]] * share
        lenient = self.loading.building == "part9" and self.loading.use == "roof"
        ratio = TOP_PANEL if member.role == "top_chord" else 240 if lenient else 360
        where = msg(
            "{chord} panel {start} to {end}",
            chord=word(member.role),
            start=model.stations[start].name,
            end=model.stations[end].name,
        )
        return self._worst(where, local, model.panel_length(panel) / ratio)

    def _along(self, bars: list[int], solution: Solution) -> tuple[Floats, Floats]:
        frame = self.model.frame
        xs = [
            np.interp(
                solution.diagrams[k].at, (0, 1), [frame.nodes[n][0] for n in (frame.bars[k].start, frame.bars[k].end)]
            )
            for k in bars
        ]
        return np.concatenate(xs), np.concatenate([solution.diagrams[k].rise for k in bars], axis=1)

    def _sag(self, solution: Solution) -> tuple[Floats, Floats]:
        """6.6.2(3): at every panel point, and all along the bottom chord."""
        model = self.model
        xs, rises = self._along([k for k, m in enumerate(model.owners) if m and m.role == "bottom_chord"], solution)
        joints = [n for n, station in enumerate(model.stations) if any(j.kind != "splice" for j in station.joints)]
        at_joints = [model.frame.nodes[n][0] for n in joints]
        return np.concatenate([xs, at_joints]), np.concatenate([rises, solution.displacements[:, joints, 1]], axis=1)

    def _spans(self) -> Iterator[Deflection]:
        loading, frame = self.loading, self.model.frame
        supports = sorted(frame.nodes[node][0] for node, (_, upright) in frame.supports.items() if upright)
        (xs, total), (_, variable) = self._sag(self.states.total), self._sag(self.states.variable)
        whole = N_("span {start_mm:.0f} to {end_mm:.0f}")
        checks = [(whole, total, TOTAL, "6.6.2")]
        if loading.use == "floor" or loading.building == "part9":
            checks = [(whole, total, 360 if loading.use == "floor" else PART_9_BY_CEILING[loading.ceiling], "6.6.2")]
        elif self.judged:
            where = N_("span {start_mm:.0f} to {end_mm:.0f}, without dead load")
            checks.append((where, variable, VARIABLE_BY_CEILING[loading.ceiling], "6.6.2"))
        if any(self.states.long_term):
            where = N_("span {start_mm:.0f} to {end_mm:.0f}, long term")
            checks.append((where, total * np.array(self.states.long_term)[:, None], LONG_TERM, "6.6.3"))
        spans = [(a, b) for a, b in pairwise(supports) if b - a > SAME_POINT and ((a <= xs) & (xs <= b)).any()]
        for where, rises, ratio, clause in checks if spans else []:
            found = [
                self._worst(msg(where, start_mm=a, end_mm=b), rises[:, (a <= xs) & (xs <= b)], (b - a) / ratio, clause)
                for a, b in spans
            ]
            yield max(found, key=lambda each: each.value / (each.limit or 1))
        for where, past in ((msg("left cantilever"), supports[0] - xs), (msg("right cantilever"), xs - supports[-1])):
            if past.max() > 2 * SAME_POINT:
                yield self._worst(where, total[:, past > 0], float(past.max()) / PROJECTION)
