"""TPIC 2019, Clause 5: load combinations and importance factors, with the load duration factor of 6.4.4.2."""

from collections.abc import Iterator
from itertools import product
from math import log10

from design_core.analysis.frame import BarLoad
from design_core.analysis.loads import Loader, LoadPlan, Pattern, load_name
from design_core.messages import msg
from design_core.model.design import LoadCase
from design_core.model.loading import PRESSURES, Action, Loading

# Table 5.1.3.3
ULTIMATE_SNOW_AND_WIND = {"low": 0.8, "normal": 1.0, "high": 1.15, "post_disaster": 1.25}
ULTIMATE_EARTHQUAKE = {"low": 0.8, "normal": 1.0, "high": 1.3, "post_disaster": 1.5}
SERVICE_SNOW, SERVICE_WIND = 0.9, 0.75
SHORT_TERM, LONG_TERM = 1.15, 0.65
UNBALANCED_ABOVE_DEG = 15.0
LOAD_NAMES = {
    "top_dead_kpa": msg("The top chord's dead load"),
    "bottom_dead_kpa": msg("The bottom chord's dead load"),
    "top_live_kpa": msg("The top chord's live load"),
    "snow_kpa": msg("The snow load"),
}
Terms = dict[str, float]


def load_duration_factor(long_term: float, standard_term: float) -> float:
    """K_D of 6.4.4.2.2, from the specified loads P_L and P_S."""
    if standard_term <= 0:
        return LONG_TERM
    return 1.0 if long_term <= standard_term else max(1 - 0.5 * log10(long_term / standard_term), LONG_TERM)


def tpic_plan(loader: Loader) -> LoadPlan:
    return _Planner(loader).plan


class _Planner:
    def __init__(self, loader: Loader) -> None:
        self.loading = loading = loader.loading
        self.plan = plan = LoadPlan(warnings=list(_below_minimums(loader)))
        self.dead, self.soil = plan.add("D", loader.dead()), plan.add("Ds", loader.listed("soil"))
        plan.permanent = {*self.dead, *self.soil}
        self.live, self.snow = plan.add("L", loader.live()), plan.add("S", loader.snow())
        for name, pattern in (loader.halves(0) | loader.spans(0)).items():
            self.live += plan.add(load_name("L", name), loader.live(pattern))
        for name, pattern in self._snow_patterns(loader).items():
            self.snow += plan.add(load_name("S", name), loader.snow(pattern))
        plan.name_plain(self.dead + self.soil, self.snow, self.live, loading.use == "floor")
        self.listed: list[str] = []
        """The ways of lying that the loading lists itself, which like an `alone` wind take no wind as a companion."""
        kinds: tuple[tuple[Action, str, list[str]], ...] = (("live", "L", self.live), ("snow", "S", self.snow))
        for action, symbol, names in kinds:
            found = [
                n for name, loads in loader.cases(action).items() for n in plan.add(f"{symbol}({name[:60]})", loads)
            ]
            names += found
            self.listed += found
        alone = {wind.name for wind in loading.winds if wind.alone}
        self.wind: list[str] = []
        self.lone_wind: list[str] = []
        for name, loads in loader.winds().items():
            (self.lone_wind if name in alone else self.wind).extend(plan.add(f"W({name[:60]})", loads))
        quake = loader.listed("earthquake")
        reverse = [BarLoad(q.bar, q.start, q.end, (-q.force[0], -q.force[1])) for q in quake]
        self.quake = plan.add("E", quake) + plan.add(msg("E(reversed)"), reverse)
        self._ultimate()
        self._service()

    def _snow_patterns(self, loader: Loader) -> dict[str, Pattern]:
        """5.2.1.1(4); 5.2.1.2(2) to (4)."""
        patterns = loader.spans(self.loading.partial_snow)
        # An imported file lists its own ways for the snow to lie.
        imported = not self.loading.snow_kpa and any(load.origin for load in self.loading.listed)
        if self.loading.building == "part9" or imported or not self.snow:
            return patterns
        if loader.has_ridge_over(UNBALANCED_ABOVE_DEG):
            patterns |= loader.unbalanced()
            if self.loading.unbalanced_snow == Loading().unbalanced_snow:
                self.plan.warnings.append(
                    msg(
                        "Unbalanced snow was taken as none on one slope and the full load on the other; the building "
                        "code may ask for more on the leeward slope"
                    )
                )
        return patterns | loader.halves(self.loading.partial_snow)

    def _ultimate(self) -> None:
        """Table 5.1.4.1. Each principal load also acts with no companion, since one may relieve or shorten it."""
        category = "low" if self.loading.building == "farm" else self.loading.importance
        i_w, i_e = ULTIMATE_SNOW_AND_WIND[category], ULTIMATE_EARTHQUAKE[category]
        i_s = 1.0 if self.loading.building == "part9" else i_w
        stored = 0.5 if self.loading.storage else 0.0
        live, snow = self.live[:1], self.snow[:1]
        cases: tuple[tuple[list[Terms], list[Terms]], ...] = (
            (_each(self.live, 1.5), _each(snow, i_s) + _each(self.wind, 0.4 * i_w)),
            (_each(self.snow, 1.5 * i_s), _each(live, 1.0 + stored) + _each(self.wind, 0.4 * i_w)),
            (_each(self.wind, 1.4 * i_w), _each(live, 0.5 + stored) + _each(snow, 0.5 * i_s)),
            (_each(self.lone_wind, 1.4 * i_w), []),
        )
        self._add_ultimate(self._permanent(1.4, 1.5), {})
        for principals, companions in cases:
            for (principal, companion), factors in product(
                self._pairs(principals, companions), ((1.25, 1.5), (0.9, 0.9))
            ):
                self._add_ultimate(self._permanent(*factors) | principal | companion, principal)
        together = dict.fromkeys(live, 0.5 + stored) | dict.fromkeys(snow, 0.25 * i_s)
        for principal, companion in product(_each(self.quake, i_e), [{}, together]):
            self._add_ultimate(self._permanent(1, 1) | principal | companion, principal)

    def _pairs(self, principals: list[Terms], companions: list[Terms]) -> Iterator[tuple[Terms, Terms]]:
        for principal, companion in product(principals, [{}, *companions]):
            if not (principal.keys() & self.listed and companion.keys() & self.wind):
                yield principal, companion

    def _permanent(self, dead: float, soil: float) -> Terms:
        return dict.fromkeys(self.dead, dead) | dict.fromkeys(self.soil, soil)

    def _add_ultimate(self, terms: Terms, principal: Terms) -> None:
        if terms.keys() & {*self.wind, *self.lone_wind, *self.quake}:
            k_d = SHORT_TERM
        else:
            # P_S counts a principal load in full and its companion by half, without importance factors.
            live, snow = (
                self.plan.weight(names[:1]) * (1 if principal.keys() & names else 0.5 if terms.keys() & names else 0)
                for names in (self.live, self.snow)
            )
            sustained = live * self.loading.sustained_live
            k_d = load_duration_factor(self.plan.weight(self.dead + self.soil) + sustained, live - sustained + snow)
        self.plan.combine(terms, LoadCase(limit_state="ultimate", K_D=round(k_d, 4)))

    def _service(self) -> None:
        """Table 5.1.4.2, and the long-term loads of 6.6.3."""
        i_s = 1.0 if self.loading.building == "part9" else SERVICE_SNOW
        case, permanent = LoadCase(limit_state="serviceability"), self._permanent(1, 1)
        some_wind, some_snow = _each(self.wind, 0.3 * SERVICE_WIND), _each(self.snow[:1], 0.35 * i_s)
        some_live = _each(self.live[:1], 0.5 if self.loading.storage else 0.35)
        self.plan.combine(permanent | dict.fromkeys(self.live[:1], self.loading.sustained_live), case, long_term=True)
        for principals, companions in (
            (_each(self.live, 1), some_wind + some_snow),
            (_each(self.wind, SERVICE_WIND), some_live + some_snow),
            (_each(self.lone_wind, SERVICE_WIND), []),
            (_each(self.snow, i_s), some_wind + some_live),
        ):
            for principal, companion in self._pairs(principals, companions):
                self.plan.combine(permanent | principal | companion, case)


def _each(names: list[str], factor: float) -> list[Terms]:
    return [{name: factor} for name in names]


def _below_minimums(loader: Loader) -> Iterator[str]:
    """The least loads of 5.2 and 5.3 for any use. An authority may set others, so a shortfall is only a warning."""
    loading = loader.loading
    given = {name: loader.pressure(*kind) for kind, name in PRESSURES.items()}
    if loading.use == "floor":
        least = {"top_dead_kpa": (0.5, "5.3.2"), "bottom_dead_kpa": (0.25, "5.3.2"), "top_live_kpa": (1.9, "5.2.2")}
    else:
        farm = loading.building == "farm"
        bottom = 0.35 if loading.ceiling != "none" else 0.2 if farm else 0.25
        least = {"top_dead_kpa": (0.2 if farm else 0.25, "5.3.1"), "bottom_dead_kpa": (bottom, "5.3.1")}
        least["snow_kpa"] = (1.0, "5.2.1")
    for name, (minimum, clause) in least.items():
        if given[name] < minimum:
            yield msg(
                "{load} is {given_kpa:g} kPa, below the minimum of {minimum_kpa:g} kPa in {clause}",
                load=LOAD_NAMES[name],
                given_kpa=given[name],
                minimum_kpa=minimum,
                clause=clause,
            )
