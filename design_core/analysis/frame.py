"""A plane frame, solved by PyNiteFEA. Any consistent units; x to the right, y up, moments counter-clockwise."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import cos, dist, sin
from typing import Any

import numpy as np

from design_core.geometry.plates import Floats
from design_core.model.base import Force, InputError, Point

SAMPLES = 25
"""Points along a bar at which moment and deflection are worked out, besides those under point loads."""
FREE_MOTION = 1e-7


class MechanismError(InputError):
    def __init__(self, nodes: list[int]) -> None:
        super().__init__("the frame is a mechanism")
        self.nodes = nodes
        """Those that move most."""


@dataclass(frozen=True)
class Bar:
    start: int
    end: int
    modulus: float
    area: float
    inertia: float
    pinned: tuple[bool, bool] = (False, False)
    shear_rigidity: float | None = None
    """G times the shear area, for a bar so stubby that its shear strain matters to the frame."""


@dataclass
class Frame:
    nodes: list[Point]
    bars: list[Bar]
    supports: dict[int, tuple[bool, bool]]
    """Node to whether it is held in x and in y."""

    def length(self, bar: int) -> float:
        return dist(self.nodes[self.bars[bar].start], self.nodes[self.bars[bar].end])

    def local_axes(self, bar: int) -> Floats:
        x, y = np.subtract(self.nodes[self.bars[bar].end], self.nodes[self.bars[bar].start]) / self.length(bar)
        return np.array([[x, y], [-y, x]])

    def turning_nodes(self) -> set[int]:
        """Where every bar is pinned, a node has no rotation of its own."""
        return {n for bar in self.bars for n, pin in zip((bar.start, bar.end), bar.pinned, strict=True) if not pin}


@dataclass(frozen=True)
class BarLoad:
    """A total force, spread evenly between two fractions of a bar's length; a point load where they are equal."""

    bar: int
    start: float
    end: float
    force: Force


@dataclass(frozen=True)
class Diagram:
    """Along one bar: a row for each load case, a column for each of `at`."""

    at: Floats
    axial: Floats
    """Tension is positive."""
    shear: Floats
    moment: Floats
    """Positive compresses the edge on the left of the bar's direction: the upper one, for a bar that runs right."""
    rise: Floats
    """Vertical displacement."""

    def combined(self, factors: Floats) -> "Diagram":
        return Diagram(self.at, *(factors @ part for part in (self.axial, self.shear, self.moment, self.rise)))


@dataclass(frozen=True)
class Solution:
    displacements: Floats
    """[case, node, xy]"""
    reactions: Floats
    """[case, node, xy]"""
    end_forces: Floats
    """[case, bar, end, xy]: what the bar puts on its node."""
    diagrams: list[Diagram] = field(default_factory=list)

    def combined(self, factors: Floats) -> "Solution":
        """The frame is linear, so a combination is a weighted sum of cases: one row of `factors` for each."""
        arrays = [np.tensordot(factors, part, 1) for part in (self.displacements, self.reactions, self.end_forces)]
        return Solution(arrays[0], arrays[1], arrays[2], [diagram.combined(factors) for diagram in self.diagrams])


def solve(frame: Frame, cases: Sequence[Sequence[BarLoad]]) -> Solution:
    refuse_mechanism(frame)
    model = _model(frame, cases)
    model.analyze_linear(check_stability=False)
    names = [str(case) for case in range(len(cases))]
    nodes = [model.nodes[f"n{k}"] for k in range(len(frame.nodes))]
    moved = np.array([[(node.DX[name], node.DY[name]) for node in nodes] for name in names], dtype=float)
    held = np.array([[(node.RxnFX[name], node.RxnFY[name]) for node in nodes] for name in names], dtype=float)
    bars = frame.bars
    on_bars = np.zeros((len(cases), len(bars), 2, 6))
    for member_name, member in model.members.items():
        (whole,) = member.sub_members.values()
        on_bars[:, int(member_name[1:])] += np.array([whole.F(name) for name in names]).reshape(-1, 2, 6)
    loads: list[list[tuple[int, BarLoad]]] = [[] for _ in bars]
    for case, case_loads in enumerate(cases):
        for load in case_loads:
            loads[load.bar].append((case, load))
    diagrams = [_diagram(frame, k, on_bars[:, k, 0], loads[k], moved) for k in range(len(bars))]
    return Solution(moved, held, -on_bars[..., :2], diagrams)


def refuse_mechanism(frame: Frame) -> None:
    """Looks for a motion that strains no bar. Geometry alone decides, so a soft member is not taken for a hinge."""
    reach = float(np.mean([frame.length(k) for k in range(len(frame.bars))]))
    strains = []
    for k, bar in enumerate(frame.bars):
        along, across = frame.local_axes(k)
        stretch, turn = np.zeros((2, len(frame.nodes), 3))
        stretch[bar.end, :2], stretch[bar.start, :2] = along, -along
        turn[bar.end, :2], turn[bar.start, :2] = across, -across
        strains.append(stretch)
        for node, pinned in zip((bar.start, bar.end), bar.pinned, strict=True):
            if not pinned:
                strains.append(turn.copy())
                strains[-1][node, 2] = -frame.length(k) / reach
    turning = frame.turning_nodes()
    free = np.array(
        [[*np.logical_not(frame.supports.get(n, (False, False))), n in turning] for n in range(len(frame.nodes))]
    )
    if not free.any():
        return
    _, sizes, motions = np.linalg.svd(np.array(strains)[:, free])
    if len(sizes) < free.sum() or sizes[-1] < FREE_MOTION:
        motion = np.zeros(free.shape)
        motion[free] = motions[-1]
        travel = np.hypot(motion[:, 0], motion[:, 1])
        raise MechanismError(
            [int(n) for n in np.argsort(-travel.round(6), kind="stable") if travel[n] > travel.max() / 2]
        )


def _model(frame: Frame, cases: Sequence[Sequence[BarLoad]]) -> Any:
    from Pynite import FEModel3D

    model = FEModel3D()
    turning = frame.turning_nodes()
    # Pynite joins a bar to any node that lies exactly on it. Nodes moved by a hair stay apart from bars that pass by.
    hair = 1e-8 * max(frame.length(k) for k in range(len(frame.bars)))
    for k, (x, y) in enumerate(frame.nodes):
        model.add_node(f"n{k}", x + hair * sin(k * k + 1), y + hair * cos(k * k + 1), 0)
        held_x, held_y = frame.supports.get(k, (False, False))
        model.def_support(f"n{k}", held_x, held_y, True, True, True, k not in turning)
    for k, bar in enumerate(frame.bars):
        _add_bar(model, k, bar, frame.length(k))
    for case, loads in enumerate(cases):
        model.add_load_combo(str(case), {str(case): 1.0})
        for load in loads:
            name = f"b{load.bar}"
            start, end = (fraction * model.members[name].L() for fraction in (load.start, load.end))
            for direction, force in zip(("FX", "FY"), load.force, strict=True):
                if force and end > start:
                    spread = force / (end - start)
                    model.add_member_dist_load(name, direction, spread, spread, start, end, str(case))
                elif force:
                    model.add_member_pt_load(name, direction, force, start, str(case))
    return model


def _add_bar(model: Any, k: int, bar: Bar, length: float) -> None:
    """Pynite has no shear strain. It softens a bar against all but uniform bending, so the bar is softened as a whole,
    and a twin that is free to slide gives the uniform bending back."""
    shear = 12 * bar.modulus * bar.inertia / (bar.shear_rigidity * length**2) if bar.shear_rigidity else 0.0
    softened = bar.inertia / (1 + (shear / 4 if any(bar.pinned) else shear))
    model.add_material(f"b{k}", bar.modulus, bar.modulus, 0.3, 0)

    def add(name: str, inertia: float, **releases: bool) -> None:
        model.add_section(name, bar.area, inertia, inertia, inertia)
        model.add_member(name, f"n{bar.start}", f"n{bar.end}", f"b{k}", name)
        model.def_releases(name, **releases)

    add(f"b{k}", softened, Rzi=bar.pinned[0], Rzj=bar.pinned[1])
    if shear and not any(bar.pinned):
        add(f"t{k}", bar.inertia - softened, Dxi=True, Dyi=True)


def _diagram(frame: Frame, k: int, at_start: Floats, loads: list[tuple[int, BarLoad]], moved: Floats) -> Diagram:
    """By statics from the first end, and the curvature integrated twice."""
    bar, length, axes = frame.bars[k], frame.length(k), frame.local_axes(k)
    under_points = [load.start for _, load in loads if load.start == load.end]
    at = np.unique(np.round([*np.linspace(0, 1, SAMPLES), *under_points], 9))
    push, lift = (at_start[:, :2] @ axes.T).T[:, :, None]
    axial, shear = -push * np.ones_like(at), lift * np.ones_like(at)
    moment = lift * at * length - at_start[:, 5:]
    for case, load in loads:
        along, across = axes @ load.force
        if load.end > load.start:
            reached = np.clip(at, load.start, load.end)
            passed, centre = (reached - load.start) / (load.end - load.start), (load.start + reached) / 2
        else:
            # A load on a bar's very end goes straight into the node.
            passed = 1.0 * ((at > load.start + 1e-9) | (load.start < 1e-9))
            centre = np.full_like(at, load.start)
        axial[case] -= along * passed
        shear[case] += across * passed
        moment[case] += across * passed * (at - centre) * length
    bow = _integral(_integral(moment / (bar.modulus * bar.inertia), at * length), at * length)
    bow -= bow[:, -1:] * at
    rise = moved[:, bar.start, 1:] * (1 - at) + moved[:, bar.end, 1:] * at + bow * axes[1, 1]
    return Diagram(at, axial, shear, moment, rise)


def _integral(values: Floats, at: Floats) -> Floats:
    steps = (values[:, 1:] + values[:, :-1]) / 2 * np.diff(at)
    return np.concatenate([np.zeros_like(values[:, :1]), np.cumsum(steps, axis=1)], axis=1)
