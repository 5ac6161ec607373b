"""The common trusses, drawn member by member. The origin is the lower left corner of the bottom chord."""

from dataclasses import dataclass, field
from itertools import pairwise
from math import atan, atan2, ceil, degrees, hypot
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator
from shapely import LineString, Polygon, box, union_all
from shapely import Point as Place

from design_core.geometry.contacts import shared_segments
from design_core.geometry.joint_kinds import JointKind, kind_of
from design_core.messages import msg
from design_core.model.base import InputError, Model, Name, Point
from design_core.model.design import Member
from design_core.model.materials import LumberStrength

Shape = Literal["king_post", "queen", "fink", "howe", "mono", "parallel"]
SHAPES: tuple[Shape, ...] = get_args(Shape)
Lumber = Annotated[float, Field(ge=30, le=300)]
BUTT_CUT = 6.4
MONO_PANEL = 2200.0
FAR = 1e5


class Layout(Model):
    shape: Shape
    span: Annotated[float, Field(ge=1000, le=30_000)]
    """Over the bottom chord."""
    pitch: Annotated[float, Field(ge=1.5, le=18)] | None = None
    """The rise in a run of 12."""
    depth: Annotated[float, Field(ge=200, le=3000)] | None = None
    """Of a parallel chord truss, overall."""
    overhang: Annotated[float, Field(ge=0, le=1500)] = 0.0
    job: Annotated[str, Field(max_length=200)] = "new"
    mark: Name = "T01"
    spacing: Annotated[float, Field(ge=100, le=6000)] = 610.0
    plies: Annotated[int, Field(ge=1, le=5)] = 1
    thickness: Lumber = 38.0
    top_chord: Lumber = 89.0
    bottom_chord: Lumber = 89.0
    web: Lumber = 89.0
    """The depth of each plated face. Lumber on flat has a `thickness` of 89 and depths of 38."""
    species: Name = "S-P-F"
    grade: Name = "No.2"
    strength: LumberStrength | None = None
    longest_piece: Annotated[float, Field(ge=2000, le=12_000)] = 6100.0
    bearing_width: Annotated[float, Field(ge=38, le=300)] = 89.0

    @model_validator(mode="after")
    def _has_a_height(self) -> Self:
        if self.shape == "parallel" and (self.depth is None or self.pitch is not None):
            raise ValueError(msg("a parallel truss takes a depth, and no pitch"))
        if self.shape != "parallel" and (self.pitch is None or self.depth is not None):
            raise ValueError(msg("a {shape} truss takes a pitch, and no depth", shape=self.shape.replace("_", " ")))
        return self


@dataclass(frozen=True)
class Site:
    """Where a joint is, before it has a plate."""

    point: Point
    kind: JointKind
    members: list[Member]


@dataclass
class _Webs:
    """By x: the posts, and the diagonals from the top chord to the bottom one."""

    posts: list[float] = field(default_factory=list)
    diagonals: list[tuple[float, float]] = field(default_factory=list)


def draw(layout: Layout) -> tuple[list[Member], list[Site]]:
    return _Drawing(layout).draw()


def _web_pattern(layout: Layout) -> _Webs:
    span, last = layout.span, layout.span - layout.web / 2
    left, middle, right = span / 4, span / 2, 3 * span / 4
    if layout.shape == "king_post":
        return _Webs([middle])
    if layout.shape in ("queen", "howe"):
        return _Webs([left, middle, right] if layout.shape == "howe" else [middle], [(left, middle), (right, middle)])
    if layout.shape == "fink":
        return _Webs([], [(left, span / 3), (middle, span / 3), (middle, 2 * span / 3), (right, 2 * span / 3)])
    if layout.shape == "mono":
        panels = ceil(span / MONO_PANEL)
        xs = [span * k / panels for k in range(1, panels)] + [last]
        return _Webs(xs, list(pairwise(xs)))
    # Warren webs, rising from each bearing at about 40 degrees.
    count = 2 * max(1, round(span / (2.4 * (layout.depth or 0))))
    xs = [layout.web / 2, *(layout.web + (span - 2 * layout.web) * k / count for k in range(1, count)), last]
    return _Webs([xs[0], last], [(a, b) if k % 2 else (b, a) for k, (a, b) in enumerate(pairwise(xs))])


class _Drawing:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.webs = layout, _web_pattern(layout)
        self.slope = (layout.pitch or 0) / 12
        self.gabled = layout.shape not in ("mono", "parallel")
        self.members: list[Member] = []

    def underside(self, x: float) -> float:
        if self.layout.depth:
            return self.layout.depth - self.layout.top_chord
        return BUTT_CUT + self.slope * (min(x, self.layout.span - x) if self.gabled else x)

    def add(self, prefix: str, role: Any, depth: float, grain_deg: float, shape: Polygon) -> None:
        if not isinstance(shape, Polygon) or shape.area < depth**2 / 2:
            raise InputError(msg("the truss is too low for these webs; choose a steeper pitch or a simpler shape"))
        layout, number = self.layout, sum(member.role == role for member in self.members) + 1
        corners = [(round(x, 2) + 0.0, round(y, 2) + 0.0) for x, y in shape.simplify(0.01).exterior.coords]
        self.members.append(
            Member(
                id=f"{prefix}{number}",
                role=role,
                species=layout.species,
                grade=layout.grade,
                thickness=layout.thickness,
                depth=depth,
                grain_deg=round(grain_deg % 180, 4),
                outline=list(dict.fromkeys(corners)),
                strength=layout.strength,
            )
        )

    def draw(self) -> tuple[list[Member], list[Site]]:
        layout, span = self.layout, self.layout.span
        tops = sorted({*self.webs.posts, *(top for top, _ in self.webs.diagonals)})
        bottoms = sorted({*self.webs.posts, *(bottom for _, bottom in self.webs.diagonals)})
        if self.gabled:
            self._top_chord(-layout.overhang, span / 2, self.slope, tops)
            self._top_chord(span / 2, span + layout.overhang, -self.slope, tops)
        else:
            self._top_chord(-layout.overhang, span + (0 if self.slope else layout.overhang), self.slope, tops)
        under = Polygon([(0, -1), (span, -1), *((x, self.underside(x)) for x in (span, span / 2, 0))])
        for left, right in pairwise(self._cuts(0, span, 1, bottoms)):
            self.add("BC", "bottom_chord", layout.bottom_chord, 0, box(left, 0, right, layout.bottom_chord) & under)
        self._webs(under & box(0, layout.bottom_chord, span, FAR))
        scarf = (layout.bottom_chord - BUTT_CUT) / self.slope / 2 if self.slope else 0
        heels = [scarf, span - scarf] if self.gabled else [scarf] if self.slope else []
        points = [(x, self.underside(x)) for x in sorted([*heels, *tops])]
        return self.members, [self._site(p) for p in (*points, *((x, layout.bottom_chord) for x in bottoms[::-1]))]

    def _cuts(self, start: float, end: float, stretch: float, panel_points: list[float]) -> list[float]:
        """Splices fall at panel points, as far along as the longest piece reaches."""
        cuts, reach = [start], self.layout.longest_piece / stretch
        while end - cuts[-1] > reach:
            within = [x for x in panel_points if cuts[-1] + 300 < x <= min(cuts[-1] + reach, end - 300)]
            if not within:
                raise InputError(
                    msg(
                        "a panel is longer than the longest piece of {longest_piece_mm:.0f} mm",
                        longest_piece_mm=self.layout.longest_piece,
                    )
                )
            cuts.append(max(within))
        return [*cuts, end]

    def _top_chord(self, start: float, end: float, slope: float, panel_points: list[float]) -> None:
        stretch = hypot(1, slope)
        plumb = self.layout.top_chord * stretch

        def upper(x: float) -> Point:
            """Ends are cut plumb, and splices square."""
            back = 0 if x in (start, end) else self.layout.top_chord * slope / stretch
            return x - back, self.underside(x) + plumb - back * slope

        for a, b in pairwise(self._cuts(start, end, stretch, panel_points)):
            corners = [(a, self.underside(a)), (b, self.underside(b)), upper(b), upper(a)]
            self.add("TC", "top_chord", self.layout.top_chord, degrees(atan(slope)), Polygon(corners))

    def _webs(self, inside: Polygon) -> None:
        half = self.layout.web / 2
        posts = [box(x - half, 0, x + half, FAR) for x in self.webs.posts]
        pieces = [(x, 90.0, post & inside) for x, post in zip(self.webs.posts, posts, strict=True)]
        for top, bottom in self.webs.diagonals:
            # A diagonal aims at the corner between its chord and a post, and is cut plumb where it meets another web.
            toward = half if bottom > top else -half
            high, low = top + toward * (top in self.webs.posts), bottom - toward * (bottom in self.webs.posts)
            alone = top not in self.webs.posts and sum(x == top for x, _ in self.webs.diagonals) == 1
            line = LineString([(high, self.underside(high)), (low, self.layout.bottom_chord)])
            limits = sorted((high - toward * 10 * alone, low))
            strip = _extended(line).buffer(half, cap_style="flat") & box(limits[0], 0, limits[1], FAR) & inside
            grain = degrees(atan2(self.underside(high) - self.layout.bottom_chord, high - low))
            pieces.append(((top + bottom) / 2, grain, strip))
        for _, grain, shape in sorted(pieces, key=lambda piece: piece[0]):
            self.add("W", "web", self.layout.web, grain, shape)
        if union_all([shape for *_, shape in pieces]).area < sum(shape.area for *_, shape in pieces) - 1:
            raise InputError(msg("the webs would overlap; choose a steeper pitch, a simpler shape or narrower webs"))

    def _site(self, point: Point) -> Site:
        spot = Place(point)
        chords = [m for m in self.members if m.is_chord and Polygon(m.outline).distance(spot) < 1]
        webs = [
            web
            for web in self.members
            if not web.is_chord
            and any(
                LineString([edge.start, edge.end]).distance(spot) <= self.layout.web * hypot(1, self.slope) / 2 + 1
                for chord in chords
                for edge in shared_segments(chord.outline, web.outline)
            )
        ]
        return Site(point, kind_of(chords + webs, spot.buffer(self.layout.web)), chords + webs)


def _extended(line: LineString) -> LineString:
    (ax, ay), (bx, by) = line.coords
    return LineString([(2 * ax - bx, 2 * ay - by), (2 * bx - ax, 2 * by - ay)])
