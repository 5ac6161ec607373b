"""A plane frame, solved by direct stiffness. Any consistent units; x to the right, y up, moments counter-clockwise."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import dist

import numpy as np

from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model.base import Force, InputError, Point

SAMPLES = 25
"""Points along a bar at which moment and deflection are worked out, besides those under point loads."""
FREE_MOTION = 1e-7
ALONG, ACROSS = [0, 3], [1, 2, 4, 5]
GAUSS_POINTS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)


class MechanismError(InputError):
    def __init__(self, nodes: list[int]) -> None:
        super().__init__(msg("the frame is a mechanism"))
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
    """All cases share one factorisation, which is what lets a truss with dozens of them solve in milliseconds."""
    refuse_mechanism(frame)
    loads: list[list[tuple[int, BarLoad]]] = [[] for _ in frame.bars]
    for case, case_loads in enumerate(cases):
        for load in case_loads:
            loads[load.bar].append((case, load))
    freedoms, count = _freedoms(frame)
    stiffness, applied, elements = np.zeros((count, count)), np.zeros((len(cases), count)), []
    for k, bar in enumerate(frame.bars):
        turn = np.eye(6)
        turn[:2, :2] = turn[3:5, 3:5] = frame.local_axes(k)
        matrix = turn.T @ _stiffness(bar, frame.length(k)) @ turn
        nodal = _nodal_loads(frame, k, loads[k], len(cases)) @ turn
        stiffness[np.ix_(freedoms[k], freedoms[k])] += matrix
        applied[:, freedoms[k]] += nodal
        elements.append((matrix, nodal))
    free = stiffness.diagonal() > 0
    for node, holds in frame.supports.items():
        free[3 * node : 3 * node + 2] &= np.logical_not(holds)
    motion = np.zeros_like(applied)
    motion[:, free] = np.linalg.solve(stiffness[np.ix_(free, free)], applied[:, free].T).T
    moved, held = (
        part[:, : 3 * len(frame.nodes)].reshape(len(cases), -1, 3)[..., :2]
        for part in (motion, (motion @ stiffness - applied) * ~free)
    )
    ends = [motion[:, own] @ matrix - nodal for own, (matrix, nodal) in zip(freedoms, elements, strict=True)]
    on_bars = np.stack(ends, axis=1).reshape(len(cases), -1, 2, 3)
    diagrams = [_diagram(frame, k, on_bars[:, k, 0], loads[k], moved) for k in range(len(frame.bars))]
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


def _freedoms(frame: Frame) -> tuple[list[list[int]], int]:
    """Each bar's six unknowns, and how many there are in all. A pinned end turns by itself, so it has its own."""
    count, freedoms = 3 * len(frame.nodes), []
    for bar in frame.bars:
        own = []
        for node, pinned in zip((bar.start, bar.end), bar.pinned, strict=True):
            own += [3 * node, 3 * node + 1, count if pinned else 3 * node + 2]
            count += pinned
        freedoms.append(own)
    return freedoms, count


def _shear_ratio(bar: Bar, length: float) -> float:
    return 12 * bar.modulus * bar.inertia / (bar.shear_rigidity * length**2) if bar.shear_rigidity else 0.0


def _stiffness(bar: Bar, length: float) -> Floats:
    """Of a Timoshenko beam, in its own axes: along, across and turning, at each end."""
    phi = _shear_ratio(bar, length)
    side, near, far = 6 * length, (4 + phi) * length**2, (2 - phi) * length**2
    bending = [[12, side, -12, side], [side, near, -side, far], [-12, -side, 12, -side], [side, far, -side, near]]
    matrix = np.zeros((6, 6))
    matrix[np.ix_(ALONG, ALONG)] = np.array([[1, -1], [-1, 1]]) * bar.modulus * bar.area / length
    matrix[np.ix_(ACROSS, ACROSS)] = np.array(bending) * bar.modulus * bar.inertia / (length**3 * (1 + phi))
    return matrix


def _nodal_loads(frame: Frame, k: int, loads: list[tuple[int, BarLoad]], cases: int) -> Floats:
    """[case, 6] in the bar's axes. Its shapes are cubic, so two Gauss points carry an even load exactly."""
    nodal = np.zeros((cases, 6))
    if not loads:
        return nodal
    length = frame.length(k)
    phi = _shear_ratio(frame.bars[k], length)
    along, across = frame.local_axes(k) @ np.array([load.force for _, load in loads]).T
    start, end = np.array([(load.start, load.end) for _, load in loads]).T
    for place in GAUSS_POINTS:
        x = start + (end - start) * place
        far, sheared = (3 * x**2 - 2 * x**3 + phi * x) / (1 + phi), phi * (x - x**2) / 2
        first, second = (length * turn / (1 + phi) for turn in (x * (1 - x) ** 2 + sheared, x**2 * (x - 1) - sheared))
        shares = [along * (1 - x), across * (1 - far), across * first, along * x, across * far, across * second]
        np.add.at(nodal, [case for case, _ in loads], np.array(shares).T / len(GAUSS_POINTS))
    return nodal


def _diagram(frame: Frame, k: int, at_start: Floats, loads: list[tuple[int, BarLoad]], moved: Floats) -> Diagram:
    """By statics from the first end, and the curvature integrated twice."""
    bar, length, axes = frame.bars[k], frame.length(k), frame.local_axes(k)
    under_points = [load.start for _, load in loads if load.start == load.end]
    at = np.unique(np.round([*np.linspace(0, 1, SAMPLES), *under_points], 9))
    push, lift = (at_start[:, :2] @ axes.T).T[:, :, None]
    axial, shear = -push * np.ones_like(at), lift * np.ones_like(at)
    moment = lift * at * length - at_start[:, 2:]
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
