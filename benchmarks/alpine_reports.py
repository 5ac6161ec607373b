"""Solves the frames printed in Alpine's `.OF` engineering reports and compares reactions and axial forces.

    python benchmarks/alpine_reports.py FOLDER

Exits 1 unless, in every report, at least three load cases match: each reaction within 1%, and axial forces within
3% of the case's largest. Reports are in feet, inches and pounds; the frame is solved in inches and pounds.
"""

import argparse
import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from design_core.analysis.frame import Bar, BarLoad, Frame, solve

REACTION_LIMIT, AXIAL_LIMIT, CASES_NEEDED = 0.01, 0.03, 3
FOOT = 12.0
LINK_LENGTH = 0.05
SHEAR_SOFTNESS = 16 * 1.2
"""The reports' members strain in shear, with G = E / 16 and a rectangle's shape factor. They do not say so."""
NUMBER = r"-?\d+\.?\d*(?:e[+-]\d+)?"


@dataclass
class Model:
    """Nodes and bars keep the report's numbers."""

    frame: Frame
    is_chord: list[bool]


def rows(text: str, start: str, end: str) -> list[list[str]]:
    """The lines between two headings that open with a number."""
    found = re.search(f"{start}(.*?)(?:{end}|\\Z)", text, re.DOTALL)
    return [line.split() for line in (found[1] if found else "").splitlines() if re.match(rf"\s*{NUMBER}\s", line)]


def read_model(text: str, shear_strain: bool) -> Model:
    places = [(float(row[1]) * FOOT, float(row[2]) * FOOT) for row in rows(text, "Joint Data", "Plate Information")]
    lumber_text = text[text.index("Lumber Data") : text.index("Bearing Data")]
    pattern = r"(?ms)^\s*(\d+)\s+\d+\s+(\d+\.\d+)\s+(\d+\.\d+)\s.*?(\d\.\d+e\+\d+)"
    lumber = {number: tuple(map(float, rest)) for number, *rest in re.findall(pattern, lumber_text)}
    model = Model(Frame(list(places), [], {}), [])
    for _, first, first_pin, second, second_pin, kind, piece, grade, _ in rows(text, "Member Data", "Lumber Data"):
        start, end, pins = int(first), int(second), (first_pin == "1", second_pin == "1")
        depth, thickness, modulus = lumber[grade]
        if kind == "P":  # a plate link's printed "thickness" lies in the plane of the truss
            depth, thickness = thickness, depth
        area, inertia = depth * thickness, thickness * depth**3 / 12
        shear = modulus * area / SHEAR_SOFTNESS if shear_strain and kind != "P" else None
        model.is_chord.append(int(piece) >= 0 and not all(pins))
        model.frame.bars.append(Bar(start, end, modulus, area, inertia, pins, shear))
    _open_pitch_breaks(model.frame, places)
    for row in rows(text, "Bearing Data", "Max. Protrusion"):
        model.frame.supports[int(row[1])] = (row[2] == "Pin", True)
    return model


def _open_pitch_breaks(frame: Frame, places: list[tuple[float, float]]) -> None:
    """A pitch break is three nodes in one place, linked by members that print next to no moment: a hinge."""
    links = [k for k, bar in enumerate(frame.bars) if places[bar.start] == places[bar.end]]
    for bar in (bar for k, bar in enumerate(frame.bars) if k not in links and not any(bar.pinned)):
        for near, far in ((bar.start, bar.end), (bar.end, bar.start)):
            if places.count(places[near]) > 1:
                away = np.subtract(places[far], places[near])
                frame.nodes[near] = tuple(places[near] + LINK_LENGTH * away / np.hypot(*away))
    for k in links:
        bar = frame.bars[k]
        pins = tuple(frame.nodes[node] == places[node] for node in (bar.start, bar.end))
        frame.bars[k] = replace(bar, pinned=pins, shear_rigidity=None)


def bar_loads(model: Model, line: list[float]) -> list[BarLoad]:
    """A gravity load is drawn clear above or below the truss, and acts on plan; wind lies on its surface."""
    x0, y0, per_foot, x1, y1 = line[0] * FOOT, line[1] * FOOT, line[2], line[3] * FOOT, line[4] * FOOT
    nodes = np.array(model.frame.nodes)
    low, high = nodes[:, 1].min(), nodes[:, 1].max()
    gravity = not low - 2 * FOOT < y0 < high + 2 * FOOT
    ends = [nodes[[bar.start, bar.end]] for bar in model.frame.bars]
    chords = [k for k in range(len(ends)) if model.is_chord[k]]
    if x0 == x1:  # wind on an end vertical, inward when positive
        k = min((k for k, (a, b) in enumerate(ends) if a[0] == b[0]), key=lambda k: abs(ends[k][0, 0] - x0))
        inward = 1 if x0 < nodes[:, 0].mean() else -1
        return [BarLoad(k, 0, 1, (inward * per_foot * abs(y1 - y0) / FOOT, 0))]
    (x0, y0), (x1, y1) = sorted([(x0, y0), (x1, y1)])
    slope = 0.0 if gravity else (y1 - y0) / (x1 - x0)
    # The printed reactions add up only without the load that lies past the outermost nodes.
    y0 += slope * max(nodes[:, 0].min() - x0, 0)
    x0, x1 = max(x0, nodes[:, 0].min()), min(x1, nodes[:, 0].max())

    def level(k: int, x: float) -> float:
        (ax, ay), (bx, by) = ends[k]
        return float(ay + (by - ay) * (x - ax) / (bx - ax))

    # The chord nearest to the load's own line is the one that it belongs to.
    sloping = [k for k in chords if ends[k][0, 0] != ends[k][1, 0]]
    cuts = sorted({x0, x1, *(x for k in sloping for x in ends[k][:, 0] if x0 < x < x1)} if x0 < x1 else ())
    loads = []
    for left, right in pairwise(cuts):
        x = (left + right) / 2
        k = min(
            sloping,
            key=lambda k: (max(ends[k][0, 0] - x, x - ends[k][1, 0], 0), abs(level(k, x) - y0 - slope * (x - x0))),
        )
        start, end = (float(np.interp(edge, ends[k][:, 0], (0, 1))) for edge in (left, right))
        down = per_foot * (right - left) / FOOT
        loads.append(BarLoad(k, start, end, (down * slope, -down)))
    return loads


def compare(path: Path, shear_strain: bool) -> int:
    text = path.read_text("latin-1")
    model = read_model(text, shear_strain)
    cases = [case for case in text.split("LOADING DATA")[1:] if "FORCE DATA" in case and "REACTION DATA" in case]
    lines = [[list(map(float, row)) for row in rows(case, "Uniform Loads", "REACTION DATA")] for case in cases]
    solution = solve(model.frame, [[load for line in case for load in bar_loads(model, line)] for case in lines])
    supports = sorted(model.frame.supports, key=lambda node: model.frame.nodes[node])
    matched = 0
    for index, case in enumerate(cases):
        printed = np.array([float(row[1]) for row in rows(case, "REACTION DATA", "CSI DATA")])
        apart = abs(solution.reactions[index, supports, 1] - printed)
        reaction = (apart / abs(printed)).max()
        forces = rows(case, "FORCE DATA", r"\*{20}|={20}")
        theirs = np.array([(-float(row[1]), float(row[4])) for row in forces])
        ours = np.array([solution.diagrams[int(row[0])].axial[index, [0, -1]] for row in forces])
        # A link with no printed length has no direction to compare along.
        real = [model.frame.length(int(row[0])) > 2 * LINK_LENGTH for row in forces]
        axial = abs(ours - theirs)[real].max() / abs(theirs).max()
        agrees = bool(reaction <= REACTION_LIMIT and axial <= AXIAL_LIMIT)
        matched += agrees
        number, name = re.findall(r"Load Case\s+(\d+)[\s-]*Loading\s+(.*\S)", case)[0]
        figures = f"reactions {reaction:7.2%} ({apart.max():4.1f} lb)  axial {axial:6.2%}"
        verdict = "" if agrees else "  differs"
        print(f"{path.name} case {number:>2} {name:<26} {figures}{verdict}")
    print(f"{path.name}: {matched} of {len(cases)} load cases match")
    return matched


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--no-shear-strain", action="store_true", help="bending and axial strain alone")
    args = parser.parse_args()
    matched = [compare(path, not args.no_shear_strain) for path in sorted(args.folder.glob("*.OF"))]
    raise SystemExit(not matched or min(matched) < CASES_NEEDED)


if __name__ == "__main__":
    main()
