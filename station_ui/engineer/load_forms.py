"""The specified loads of a design's form: pressures, and rows of wind, point and line loads."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from design_core.messages import msg
from design_core.model import Design, InputError, parse_model
from design_core.model import plausible as ranges
from design_core.model.loading import LineLoad, Loading, PointLoad, Wind
from inspector.engineering.design_work import Loads
from station_ui.engineer.fields import (
    FORCE,
    LENGTH,
    LINE_LOAD,
    PRESSURE,
    SPAN,
    Figure,
    Row,
    read_choice,
    read_name,
)
from station_ui.shell import N_, Visit

USUAL_SPACING = 609.6
SPARE_ROWS = 4
GRAVITY = ("dead", "soil", "live", "snow")
FARTHEST = 100_000.0

SPACING = Figure("spacing", N_("Truss spacing"), LENGTH, *ranges.SPACING[:2])
PRESSURES = [
    Figure(name, label, PRESSURE, *ranges.LOADING[name][:2], or_zero=True)
    for name, label in (
        ("top_dead_kpa", N_("Dead, top chord")),
        ("bottom_dead_kpa", N_("Dead, bottom chord")),
        ("snow_kpa", N_("Snow on the roof")),
        ("top_live_kpa", N_("Live, top chord")),
        ("bottom_live_kpa", N_("Live, bottom chord")),
    )
]


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: Mapping[str, str]


SETTINGS = [
    Choice("use", N_("Use"), {"roof": N_("Roof"), "floor": N_("Floor")}),
    Choice("building", N_("Building"), {"part4": N_("Part 4"), "part9": N_("Part 9"), "farm": N_("Farm")}),
    Choice(
        "importance",
        N_("Importance"),
        {"normal": N_("Normal"), "low": N_("Low"), "high": N_("High"), "post_disaster": N_("Post-disaster")},
    ),
]
ACTION = Choice(
    "action",
    N_("Kind of load"),
    {
        "dead": N_("Dead"),
        "live": N_("Live"),
        "snow": N_("Snow"),
        "wind": N_("Wind"),
        "soil": N_("Soil"),
        "earthquake": N_("Earthquake"),
    },
)
CHORD = Choice("chord", N_("On"), {"top": N_("Top chord"), "bottom": N_("Bottom chord")})


@dataclass(frozen=True)
class LoadList:
    name: str
    title: str
    choices: Sequence[Choice]
    figures: Sequence[Figure]

    def row(self, index: int, visit: Visit) -> Row:
        return Row(f"{self.name}.{index}", visit.t(self.title, n=index + 1))


def _signed(name: str, label: str, quantity: Any, allowed: ranges.Range, **more: bool) -> Figure:
    return Figure(name, label, quantity, allowed.least, allowed.most, or_zero=True, signed=True, **more)


WINDS = LoadList(
    "winds",
    N_("Wind {n}"),
    [],
    [
        _signed(name, label, PRESSURE, ranges.WIND[name])
        for name, label in (
            ("left_kpa", N_("Left slope")),
            ("right_kpa", N_("Right slope")),
            ("bottom_kpa", N_("Bottom chord")),
        )
    ],
)
POINTS = LoadList(
    "point_loads",
    N_("Point load {n}"),
    [ACTION, CHORD],
    [
        _signed("x", N_("At x"), SPAN, ranges.POINT["x"]),
        _signed("down", N_("Down"), FORCE, ranges.POINT["down"]),
        _signed("right", N_("To the right, if any"), FORCE, ranges.POINT["right"], optional=True),
    ],
)
LINES = LoadList(
    "line_loads",
    N_("Line load {n}"),
    [ACTION, CHORD],
    [
        _signed("start", N_("From x"), SPAN, ranges.Range(0, FARTHEST)),
        _signed("end", N_("To x"), SPAN, ranges.Range(0, FARTHEST)),
        _signed("down", N_("Down"), LINE_LOAD, ranges.LINE["down"]),
    ],
)
LISTS = (WINDS, POINTS, LINES)
Load = Wind | PointLoad | LineLoad


class LoadsForm:
    """Loads that came with a design's file are listed beside the form, and stay as they are."""

    spacing, pressures, settings, lists = SPACING, PRESSURES, SETTINGS, LISTS

    def __init__(self, design: Design | None, visit: Visit) -> None:
        self.design, self.visit = design, visit
        self.loading = (design.loading if design else None) or Loading()
        self.from_file = [load for load in self.loading.listed if load.origin]

    def shown(self) -> dict[str, str]:
        """With no loads yet, the dead and snow loads are blank: they have no usual value."""
        visit, loading, has_loads = self.visit, self.loading, bool(self.design and self.design.loading)
        texts = {SPACING.name: SPACING.show((self.design.spacing if self.design else USUAL_SPACING), visit)}
        for figure in PRESSURES:
            value = getattr(loading, figure.name)
            is_blank = not value and (self.from_file or not (has_loads or "live" in figure.name))
            texts[figure.name] = "" if is_blank else figure.show(value, visit)
        texts |= {choice.name: getattr(loading, choice.name) for choice in SETTINGS}
        for kind in LISTS:
            for row, load in self.rows(kind):
                if load is not None:
                    texts |= {row.key(f.name): f.show(getattr(load, f.name), visit) for f in kind.figures}
                    texts |= {row.key(name): getattr(load, name, "") for name in ("name", "action", "chord")}
        return texts

    def rows(self, kind: LoadList) -> list[tuple[Row, Load | None]]:
        """The loads that may be changed, then spare rows."""
        own: list[Load | None] = [load for load in getattr(self.loading, kind.name) if not self._is_files(load)]
        return [(kind.row(index, self.visit), load) for index, load in enumerate(own + [None] * SPARE_ROWS)]

    def read(self, typed: Mapping[str, str]) -> Loads:
        visit, loading = self.visit, self.loading.model_dump()
        spacing = SPACING.read(typed, visit, self.design.spacing if self.design else None)
        for figure in PRESSURES:
            read = figure.read_if_given if self.from_file else figure.read
            loading[figure.name] = read(typed, visit, loading[figure.name]) or 0.0
        for choice in SETTINGS:
            chosen = typed.get(choice.name, loading[choice.name])
            loading[choice.name] = read_choice(chosen, visit.t(choice.label), choice.options)
        for kind in LISTS:
            kept = [load.model_dump() for load in getattr(self.loading, kind.name) if self._is_files(load)]
            loading[kind.name] = [*kept, *self._typed_rows(kind, typed)]
        self._refuse_contradictions(loading)
        return parse_model(Loads, {"spacing": spacing, "loading": loading})

    def count_from_file(self, kind: LoadList) -> int:
        return sum(map(self._is_files, getattr(self.loading, kind.name)))

    def _is_files(self, load: Load) -> bool:
        if isinstance(load, Wind):
            return any(each.wind == load.name for each in self.from_file)
        return load.origin is not None

    def _typed_rows(self, kind: LoadList, typed: Mapping[str, str]) -> Iterator[dict[str, Any]]:
        visit = self.visit
        for row, load in self.rows(kind):
            fields = load.model_dump() if load else {}
            texts = [typed.get(row.key(name)) for name in ("name", *(figure.name for figure in kind.figures))]
            if row.key("remove") in typed or (load is None and not any(texts)):
                continue
            if all(text is None for text in texts):  # a form that has no such row takes no load away
                yield fields
                continue
            if kind is WINDS:
                name = read_name(texts[0] or "", f"{row.title}, {visit.t('Name')}")
                fields["name"] = name
            for choice in kind.choices:
                label = f"{row.title}, {visit.t(choice.label)}"
                fields[choice.name] = read_choice(typed.get(row.key(choice.name), ""), label, choice.options)
            for figure in kind.figures:
                read = figure.read_if_given if figure.optional else figure.read
                fields[figure.name] = read(typed, visit, fields.get(figure.name), row) or 0.0
            if kind is LINES and fields["end"] <= fields["start"]:
                raise InputError(msg("{row} must end to the right of where it starts.", row=row.title))
            lifts = fields.get("action") in GRAVITY and fields["down"] < 0
            if lifts and fields["down"] != getattr(load, "down", None):
                raise InputError(msg("{row} would lift the truss. Down is positive.", row=row.title))
            yield fields

    def _refuse_contradictions(self, loading: dict[str, Any]) -> None:
        names = [wind["name"] for wind in loading["winds"]]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(msg("Two winds are named {name}.", name=twice))
        for load in (*loading["point_loads"], *loading["line_loads"]):
            if load.get("wind") not in (None, *names):
                raise InputError(
                    msg("A point or line load belongs to the wind {name}. Remove it too.", name=load["wind"])
                )
