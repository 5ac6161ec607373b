"""Where the chords of a drawing are held, on plan."""

from dataclasses import dataclass

from design_core.checking.drawn import DrawnJoint, Truss


@dataclass(frozen=True)
class PanelPoint:
    drawn: DrawnJoint
    left: float
    right: float
    """The ends of the chord's contact with the other members."""

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2


def is_inner_splice(drawn: DrawnJoint) -> bool:
    return drawn.kind == "splice" and not any(part.member.role == "web" for part in drawn.parts.values())


def panel_points(truss: Truss, role: str) -> list[PanelPoint]:
    """From left to right. A splice between panel points holds nothing."""
    points = []
    for drawn in truss.joints.values():
        lines = [drawn.lines[c.line] for part in drawn.chords if part.member.role == role for c in part.contacts]
        ends = [end[0] for line in lines for end in (line.start, line.end)]
        if ends and not is_inner_splice(drawn):
            points.append(PanelPoint(drawn, min(ends), max(ends)))
    return sorted(points, key=lambda point: point.x)
