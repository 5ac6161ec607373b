"""Specified loads laid on the bars of one ply, and the patterns in which they may lie."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import atan, degrees, inf
from typing import Literal

from design_core.analysis.analogue import Analogue
from design_core.analysis.analogue_points import SAME_POINT, Centreline, is_steep
from design_core.analysis.frame import BarLoad
from design_core.messages import all_of, joined, msg
from design_core.model.base import Force, InputError
from design_core.model.design import Design, LoadCase
from design_core.model.loading import PRESSURES, Action, Chord, LineLoad, Loading, Wind
from design_core.wording import word

KPA = 1e-3
"""In N/mm²."""
OFF_THE_END = 200.0
OTHER_CHORD: dict[Chord, Chord] = {"top": "bottom", "bottom": "top"}
Pattern = Sequence[tuple[float, float, float]]
"""Stretches of plan, each with the multiple of a load that lies on it."""
EVERYWHERE: Pattern = ((-inf, inf, 1.0),)


@dataclass(frozen=True)
class Combination:
    factors: dict[str, float]
    """By the name of the load."""
    case: LoadCase
    long_term: bool = False

    @property
    def name(self) -> str:
        terms = (
            name if factor == 1 else msg("{factor:.4g} {load}", factor=factor, load=name)
            for name, factor in self.factors.items()
        )
        name = joined(terms, " + ")
        return msg("service {loads}", loads=name) if self.case.limit_state == "serviceability" else name


def load_name(symbol: str, lie: str) -> str:
    return msg("{symbol}({lie})", symbol=symbol, lie=lie)


@dataclass
class LoadPlan:
    loads: dict[str, list[BarLoad]] = field(default_factory=dict)
    combinations: list[Combination] = field(default_factory=list)
    permanent: set[str] = field(default_factory=set)
    plain: list[str] = field(default_factory=list)
    """The loads of D + S, or of D + L on a floor or with no snow: what design files state reactions for."""
    plain_name: str = ""
    warnings: list[str] = field(default_factory=list)

    def add(self, name: str, loads: list[BarLoad]) -> list[str]:
        """Returns the name in a list, or no name for a load that is nothing or repeats another of its kind."""
        if not loads or any(loads == other and known[0] == name[0] for known, other in self.loads.items()):
            return []
        self.loads[name] = loads
        return [name]

    def combine(self, factors: dict[str, float], case: LoadCase, long_term: bool = False) -> None:
        combination = Combination({name: factor for name, factor in factors.items() if factor}, case, long_term)
        if combination.factors:
            self.combinations.append(combination)

    def name_plain(self, dead: list[str], snow: list[str], live: list[str], floor: bool) -> None:
        by_live = floor or (bool(live) and not snow)
        self.plain = dead + (live if by_live else snow)[:1]
        self.plain_name = msg("service {loads}", loads="D + L" if by_live else "D + S")

    def weight(self, names: Sequence[str]) -> float:
        return sum(abs(load.force[1]) for name in names for load in self.loads[name])


@dataclass(frozen=True)
class _Stretch:
    bar: int
    left: float
    right: float
    slope: float


def spacing_ratio(design: Design, loading: Loading) -> float:
    """The design's spacing over the one that its imported loads were for."""
    return design.spacing / loading.imported_spacing if design.spacing and loading.imported_spacing else 1.0


class Loader:
    def __init__(self, design: Design, loading: Loading, model: Analogue) -> None:
        self.design, self.loading, self.model = design, loading, model
        self.surfaces: dict[Chord, list[_Stretch]] = {"top": self._surface("top"), "bottom": self._surface("bottom")}
        tops = [node for s in self.surfaces["top"] for node in self._ends(s.bar)]
        highest = [x for x, y in tops if y > max(y for _, y in tops) - 1]
        self.ridge = (min(highest) + max(highest)) / 2

    def _ends(self, bar: int) -> list[tuple[float, float]]:
        frame = self.model.frame
        return [frame.nodes[frame.bars[bar].start], frame.nodes[frame.bars[bar].end]]

    def _surface(self, chord: Chord) -> list[_Stretch]:
        """Of stacked chords, the outer one takes the load."""
        bars = {
            k: (Centreline.of(member), self._ends(k)[0][0], self._ends(k)[1][0])
            for k, member in enumerate(self.model.owners)
            if member and member.role == f"{chord}_chord" and not is_steep(member)
        }
        stretches = []
        for left, right in pairwise(sorted({x for _, start, end in bars.values() for x in (start, end)})):
            x = (left + right) / 2
            levels = {k: line.at_x(x)[1] for k, (line, start, end) in bars.items() if start < x < end}
            if levels and right - left > 1e-3:
                bar = (max if chord == "top" else min)(levels, key=levels.__getitem__)
                run, rise = bars[bar][0].direction
                stretches.append(_Stretch(bar, left, right, rise / run))
        if not stretches:
            raise InputError(msg("no {chord} runs between two joints", chord=word(f"{chord}_chord")))
        return stretches

    def _fraction(self, bar: int, x: float) -> float:
        (start, _), (end, _) = self._ends(bar)
        return min(max((x - start) / (end - start), 0.0), 1.0)

    def _spread(self, chord: Chord, pattern: Pattern) -> Iterator[tuple[_Stretch, float, float, float]]:
        """Each loaded part of a bar: its fractions, and its length on plan times the pattern, for one ply."""
        for stretch in self.surfaces[chord]:
            for start, end, share in pattern:
                left, right = max(start, stretch.left), min(end, stretch.right)
                if right - left > 1e-3 and share:
                    fractions = self._fraction(stretch.bar, left), self._fraction(stretch.bar, right)
                    yield stretch, *fractions, share * (right - left) / self.design.plies

    def area(
        self, chord: Chord, kpa: float, acts: Literal["on_plan", "on_slope", "square"], pattern: Pattern = EVERYWHERE
    ) -> list[BarLoad]:
        if not kpa:
            return []
        if self.design.spacing is None:
            raise InputError(msg("the design has no spacing, which area loads need"))
        loads = []
        for stretch, start, end, length in self._spread(chord, pattern):
            down = kpa * KPA * self.design.spacing * length
            down *= (1 + stretch.slope**2) ** 0.5 if acts == "on_slope" else 1
            loads.append(BarLoad(stretch.bar, start, end, (down * stretch.slope if acts == "square" else 0, -down)))
        return loads

    def _nearest(self, chord: Chord, x: float) -> tuple[float, _Stretch]:
        return min(((max(s.left - x, x - s.right), s) for s in self.surfaces[chord]), key=lambda found: found[0])

    def point(self, chord: Chord, x: float, force: Force) -> BarLoad:
        beyond, stretch = self._nearest(chord, x)
        if beyond > OFF_THE_END:
            raise InputError(
                msg("the load at x = {x_mm:.0f} is not on the {chord}", x_mm=x, chord=word(f"{chord}_chord"))
            )
        at, plies = self._fraction(stretch.bar, x), self.design.plies
        return BarLoad(stretch.bar, at, at, (force[0] / plies, force[1] / plies))

    def listed(
        self, action: Action, pattern: Pattern = EVERYWHERE, wind: str | None = None, case: str | None = None
    ) -> list[BarLoad]:
        """The point and line loads of one action."""
        loads = []
        for point in self.loading.point_loads:
            if (point.action, point.case) == (action, case) and point.wind in (None, wind):
                share = next((share for start, end, share in pattern if start <= point.x < end), 0.0)
                if share and (point.down or point.right):
                    loads.append(self.point(point.chord, point.x, (point.right * share, -point.down * share)))
        for line in self.loading.line_loads:
            if (line.action, line.case) == (action, case) and line.wind in (None, wind) and not self._replaced(line):
                loads += self._line(line, pattern)
        return loads

    def _replaced(self, line: LineLoad) -> bool:
        pressure = PRESSURES.get((line.action, line.chord))
        return line.origin == "file_area" and pressure is not None and getattr(self.loading, pressure) > 0

    def _line(self, line: LineLoad, pattern: Pattern) -> list[BarLoad]:
        if not line.origin:
            for x in (line.start, line.end):
                self.point(line.chord, x, (0, 0))
        by_area = line.origin == "file_area" or (line.origin and line.square)
        down = line.down * (spacing_ratio(self.design, self.loading) if by_area else 1)
        part = [(max(a, line.start), min(b, line.end), share * down) for a, b, share in pattern]
        loads = [
            BarLoad(s.bar, a, b, (total * s.slope if line.square else 0, -total))
            for s, a, b, total in self._spread(line.chord, part)
        ]
        # The analogue stops short of the lumber's ends. What lies beyond it goes to the nearest chord, and is not lost.
        edges = [-inf, *(x for s in self.surfaces[line.chord] for x in (s.left, s.right)), inf]
        for bare_from, bare_to in zip(edges[::2], edges[1::2], strict=True):
            for start, end, intensity in part:
                left, right = max(start, bare_from), min(end, bare_to)
                if right - left > 1e-3 and intensity:
                    x, other = (left + right) / 2, OTHER_CHORD[line.chord]
                    chord = line.chord if self._nearest(line.chord, x)[0] <= OFF_THE_END else other
                    loads.append(self.point(chord, x, (0, -intensity * (right - left))))
        return loads

    def cases(self, action: Action) -> dict[str, list[BarLoad]]:
        """The other ways for snow or live load to lie that the loading itself lists."""
        names = dict.fromkeys(load.case for load in self.loading.listed if load.action == action and load.case)
        return {name: self.listed(action, case=name) for name in names}

    def pressure(self, action: Action, chord: Chord) -> float:
        """In kPa: as given, or else the heaviest of the imported area loads that stand for it."""
        lines = (line for line in self.loading.line_loads if line.origin == "file_area" and not line.case)
        down = max((line.down for line in lines if (line.action, line.chord) == (action, chord)), default=0.0)
        return getattr(self.loading, PRESSURES[action, chord]) or round(
            down / KPA / (self.loading.imported_spacing or inf), 3
        )

    def dead(self) -> list[BarLoad]:
        top, bottom = self.loading.top_dead_kpa, self.loading.bottom_dead_kpa
        return self.area("top", top, "on_slope") + self.area("bottom", bottom, "on_slope") + self.listed("dead")

    def live(self, pattern: Pattern = EVERYWHERE) -> list[BarLoad]:
        top = self.area("top", self.loading.top_live_kpa, "on_plan", pattern)
        return (
            top + self.area("bottom", self.loading.bottom_live_kpa, "on_plan", pattern) + self.listed("live", pattern)
        )

    def snow(self, pattern: Pattern = EVERYWHERE) -> list[BarLoad]:
        return self.area("top", self.loading.snow_kpa, "on_plan", pattern) + self.listed("snow", pattern)

    def winds(self) -> dict[str, list[BarLoad]]:
        cases = {}
        for wind in self.loading.winds or [Wind(name="wind")]:
            sides = ((-inf, self.ridge, wind.left_kpa), (self.ridge, inf, wind.right_kpa))
            top = self.area("top", 1.0 if wind.left_kpa or wind.right_kpa else 0.0, "square", sides)
            cases[wind.name] = (
                top + self.area("bottom", wind.bottom_kpa, "square") + self.listed("wind", wind=wind.name)
            )
        return cases

    def has_ridge_over(self, slope_deg: float) -> bool:
        slopes = [degrees(atan(stretch.slope)) for stretch in self.surfaces["top"]]
        return max(slopes) > 0 > min(slopes) and max(map(abs, slopes)) > slope_deg + 1e-6

    def unbalanced(self) -> dict[str, Pattern]:
        windward, leeward = self.loading.unbalanced_snow
        return {
            msg("drifted left"): ((-inf, self.ridge, leeward), (self.ridge, inf, windward)),
            msg("drifted right"): ((-inf, self.ridge, windward), (self.ridge, inf, leeward)),
        }

    def halves(self, rest: float) -> dict[str, Pattern]:
        supports = [self.model.frame.nodes[node][0] for node in self.model.frame.supports]
        centre = (min(supports) + max(supports)) / 2
        centre = self.ridge if abs(centre - self.ridge) < SAME_POINT else centre
        return {
            word("left"): ((-inf, centre, 1), (centre, inf, rest)),
            word("right"): ((-inf, centre, rest), (centre, inf, 1)),
        }

    def spans(self, rest: float) -> dict[str, Pattern]:
        """Pattern loading of a truss on several bearings or with a cantilever: alternate spans, and pairs."""
        bearings = sorted({b.x for b in self.design.bearings if b.holds == "vertical"})
        left, right = self.surfaces["bottom"][0].left, self.surfaces["bottom"][-1].right
        cuts = [x for x in bearings if left + 2 * OFF_THE_END < x < right - 2 * OFF_THE_END][:12]
        spans = list(pairwise([-inf, *cuts, inf]))
        choices = [range(0, len(spans), 2), range(1, len(spans), 2), *(range(k, k + 2) for k in range(len(cuts)))]
        return {
            msg("span {spans}", spans=all_of(str(k + 1) for k in loaded)): [
                (start, end, 1.0 if k in loaded else rest) for k, (start, end) in enumerate(spans)
            ]
            for loaded in choices
            if 0 < len(loaded) < len(spans)
        }
