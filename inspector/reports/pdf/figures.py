"""Drawings for the PDFs."""

from collections.abc import Sequence

import numpy as np
from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, Rect, String
from reportlab.lib.colors import HexColor, white

from design_core.geometry import plate_corners
from design_core.model import Design, Result, Tolerance
from inspector.records.placements import Placement
from inspector.reports.pdf.document import ACCENT, BOLD, INK, LINE, MUTED, REGULAR, STRONG, Flowable, printable
from inspector.reports.reader import Reader

WOOD, WOOD_EDGE, STEEL, BACK = map(HexColor, ("#efe2c8", "#8c7650", "#aeb8c2", "#c2570c"))
_SIGNS = {"pass": "✓", "fail": "✗", "hold": "!"}


def truss_figure(design: Design, result: Result, width: float, height: float) -> Flowable:
    points = np.array([point for member in design.members for point in member.outline])
    low, size, margin = points.min(axis=0), np.ptp(points, axis=0), 20
    scale = float(min((width - 2 * margin) / size[0], (height - 2 * margin) / size[1]))
    origin = (np.array([width, height]) - scale * size) / 2
    drawing = Drawing(width, height)

    def placed(outline: object) -> list[float]:
        return [float(value) for value in ((np.array(outline) - low) * scale + origin).ravel()]

    for member in design.members:
        drawing.add(Polygon(placed(member.outline), fillColor=WOOD, strokeColor=WOOD_EDGE, strokeWidth=0.4))
    verdicts = {joint.id: joint.verdict for joint in result.joints}
    for joint in design.joints:
        for plate in joint.plates:
            drawing.add(Polygon(placed(plate_corners(plate)), fillColor=STEEL, strokeColor=MUTED, strokeWidth=0.3))
        x, y = placed(joint.plates[0].centre)
        if verdict := verdicts.get(joint.id):
            drawing.add(Circle(x, y, 5, fillColor=STRONG[verdict], strokeColor=white, strokeWidth=0.6))
            drawing.add(
                String(x, y - 2.5, _SIGNS[verdict], fontName=BOLD, fontSize=7, fillColor=white, textAnchor="middle")
            )
        above = y - origin[1] > 0.25 * scale * size[1]
        drawing.add(_label(x, y + (8 if above else -14), joint.id[:8]))
    return drawing


def tolerance_figure(tolerance: Tolerance, plates: Sequence[Placement], reader: Reader, side: float) -> Flowable:
    """Each plate's centre in its own axes: a dot for a front, a square for a back."""
    reach = max([1.35 * tolerance.translation, *(1.1 * max(abs(p.along), abs(p.across)) for p in plates)])
    half = (side - 24) / 2
    x0, y0, scale = side / 2, half + 22, half / reach
    limit, edge = scale * tolerance.translation, {"fillColor": None, "strokeColor": INK, "strokeWidth": 0.9}
    drawing = Drawing(side, side)
    drawing.add(Rect(x0 - half, y0 - half, 2 * half, 2 * half, fillColor=None, strokeColor=LINE))
    drawing.add(Line(x0 - half, y0, x0 + half, y0, strokeColor=LINE, strokeWidth=0.5))
    drawing.add(Line(x0, y0 - half, x0, y0 + half, strokeColor=LINE, strokeWidth=0.5))
    is_circle = tolerance.shape == "circle"
    drawing.add(
        Circle(x0, y0, limit, **edge) if is_circle else Rect(x0 - limit, y0 - limit, 2 * limit, 2 * limit, **edge)
    )
    for plate in plates:
        x, y = x0 + scale * plate.along, y0 + scale * plate.across
        if plate.face == "front":
            drawing.add(Circle(x, y, 1.8, fillColor=ACCENT, strokeColor=None))
        else:
            drawing.add(Rect(x - 1.6, y - 1.6, 3.2, 3.2, fillColor=None, strokeColor=BACK, strokeWidth=0.8))
        if plate.is_outside(tolerance):
            drawing.add(_label(x, y + 3.5, plate.joint[:8]))
    drawing.add(_label(x0, 12, f"{reader.t('Tolerance')} ±{reader.fmt.length(tolerance.translation)}"))
    drawing.add(_label(x0, 3, f"● {reader.words.face('front')}   □ {reader.words.face('back')}"))
    return drawing


def _label(x: float, y: float, words: str) -> Flowable:
    return String(x, y, printable(words), fontName=REGULAR, fontSize=7, fillColor=INK, textAnchor="middle")
