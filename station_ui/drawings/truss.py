"""A whole truss, with a marker on each joint."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from design_core.geometry import plate_corners
from design_core.model import FACES, Design, Face
from station_ui.drawings.projection import Box, Floats, Projection

WORST_FIRST = ("fail", "retake", "hold", "waiting", "ok", "pass", "skipped")


@dataclass(frozen=True)
class Marker:
    joint: str
    x: float
    y: float
    state: str | None
    label_above: bool


@dataclass(frozen=True)
class TrussDrawing:
    box: Box
    members: list[str]
    plates: list[str]
    markers: list[Marker]
    radius: float


def truss_drawing(
    design: Design, states: Mapping[tuple[str, str], str] | None = None, face: Face | None = None
) -> TrussDrawing:
    """With no `face`, the front view, each marker showing the worse state of its joint's two faces."""
    project = Projection.facing(face)
    outline = project([point for member in design.members for point in member.outline])
    centres = project([np.mean([plate.centre for plate in joint.plates], axis=0) for joint in design.joints])
    radius = _marker_radius(centres, float(np.ptp(outline, axis=0).max()))
    lowest = outline[:, 1].max()
    low_band = 0.25 * float(np.ptp(outline[:, 1]))
    markers = []
    for joint, (x, y) in zip(design.joints, centres, strict=True):
        known = [(states or {}).get((joint.id, side)) for side in ([face] if face else FACES)]
        state = next((state for state in WORST_FIRST if state in known), None)
        markers.append(Marker(joint.id, float(x), float(y), state, label_above=lowest - y > low_band))
    room = np.vstack([outline, centres + radius * np.array([1.2, 2.5]), centres - radius * np.array([1.2, 2.5])])
    return TrussDrawing(
        box=Box.around(room, 0.3 * radius),
        members=[project.polygon(member.outline) for member in design.members],
        plates=[project.polygon(plate_corners(plate)) for joint in design.joints for plate in joint.plates],
        markers=markers,
        radius=radius,
    )


def _marker_radius(centres: Floats, extent: float) -> float:
    """Large enough for a finger where the joints leave room, and never too small to see."""
    radius = extent / 34
    if 1 < len(centres) <= 500:
        apart = np.linalg.norm(centres[:, None] - centres, axis=2) + np.diag([np.inf] * len(centres))
        radius = min(radius, 0.42 * float(np.quantile(apart.min(axis=1), 0.25)))
    return max(radius, extent / 110)
