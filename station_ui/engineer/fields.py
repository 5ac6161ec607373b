"""A typed figure: shown with its unit, read in the reader's, and refused by the name that the page gives it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import radians, tan
from typing import Annotated

from fastapi import Depends, Request
from pydantic import BaseModel

from design_core.messages import msg
from design_core.messages.units import MM_PER_INCH, NEWTONS_PER_POUND, UNITS
from design_core.model import InputError
from station_ui.manager.typed_numbers import typed_number
from station_ui.shell import N_, Visit

LONGEST_NAME = 200


async def _texts(request: Request) -> dict[str, str]:
    return {
        name: value if name == "password" else value.strip()
        for name, value in (await request.form()).multi_items()
        if isinstance(value, str)
    }


Typed = Annotated[dict[str, str], Depends(_texts)]
"""A form's texts by their names, for a form whose fields vary with the design."""


@dataclass(frozen=True)
class Unit:
    name: str = ""
    size: float = 1.0
    """In the files' unit."""


@dataclass(frozen=True)
class Quantity:
    metric: Unit = Unit()
    imperial: Unit | None = None


NUMBER = Quantity()
PITCH = Quantity(Unit(N_("rise in 12")))
ANGLE = Quantity(Unit("°"))
LENGTH = Quantity(Unit("mm"), Unit(N_("in"), MM_PER_INCH))
SPAN = Quantity(Unit("mm"), Unit(N_("feet and inches: 24' 6"), MM_PER_INCH))
PRESSURE = Quantity(Unit("kPa"), Unit(N_("psf"), UNITS["kpa"].size))
FORCE = Quantity(Unit("kN", 1000), Unit("lb", NEWTONS_PER_POUND))
LINE_LOAD = Quantity(Unit("kN/m"), Unit(N_("lb/ft"), NEWTONS_PER_POUND / (12 * MM_PER_INCH)))
STRESS = Quantity(Unit("MPa"), Unit(N_("psi"), UNITS["mpa"].size))
STRENGTH = Quantity(Unit("N/mm"), Unit(N_("lb/in"), UNITS["n_per_mm"].size))


@dataclass(frozen=True)
class Figure:
    name: str
    label: str
    quantity: Quantity
    least: float
    most: float
    or_zero: bool = False
    signed: bool = False
    """The range is that of its size."""
    optional: bool = False

    def caption(self, visit: Visit) -> str:
        unit = visit.t(self._unit(visit).name)
        return f"{visit.t(self.label)} ({unit})" if unit else visit.t(self.label)

    def show(self, value: float | None, visit: Visit) -> str:
        if value is None:
            return ""
        if self.quantity is SPAN and visit.fmt.unit == "in":
            return visit.fmt.span(value).replace("\N{NO-BREAK SPACE}", " ")
        return visit.fmt.short(value / self._unit(visit).size, 2 if self._unit(visit).name == "mm" else 4)

    def with_unit(self, value: float, visit: Visit) -> str:
        unit = self._unit(visit)
        return f"{visit.fmt.short(value / unit.size, 2)}\N{NO-BREAK SPACE}{visit.t(unit.name)}"

    def read(self, typed: Mapping[str, str], visit: Visit, was: float | None = None, row: "Row | None" = None) -> float:
        value = self.read_if_given(typed, visit, was, row)
        if value is None:
            named = {"field": self._named(visit, row)}
            if self.or_zero:
                raise InputError(msg("{field} is blank. Type 0 if there is none.", **named))
            raise InputError(msg("{field} is blank.", **named))
        return value

    def read_if_given(
        self, typed: Mapping[str, str], visit: Visit, was: float | None = None, row: "Row | None" = None
    ) -> float | None:
        """A field that still reads as it was shown keeps the value that it `was`, which may have more digits."""
        text = typed.get(row.key(self.name) if row else self.name, "")
        if not text or text == self.show(was, visit):
            return was if text else None
        field = self._named(visit, row)
        try:
            value = self._parse(" ".join(text.split()), visit)
        except InputError:
            raise InputError(msg("{field}: “{text}” cannot be read as that.", field=field, text=text[:30])) from None
        size = abs(value) if self.signed else value
        if not (self.least - 1e-6 <= size <= self.most + 1e-6 or (self.or_zero and not value)):
            least, most = (self._limit(limit, visit) for limit in (self.least, self.most))
            raise InputError(
                msg(
                    "{field}: {text} is not from {least} to {most}.",
                    field=field,
                    text=text[:30],
                    least=least,
                    most=most,
                )
            )
        return min(value, self.most) if self.signed or not value else min(max(value, self.least), self.most)

    def _unit(self, visit: Visit) -> Unit:
        return (self.quantity.imperial if visit.fmt.unit == "in" else None) or self.quantity.metric

    def _named(self, visit: Visit, row: "Row | None") -> str:
        return f"{row.title}, {self.caption(visit)}" if row else self.caption(visit)

    def _limit(self, value: float, visit: Visit) -> str:
        if self.quantity is SPAN:
            return visit.fmt.span(value)
        return visit.fmt.short(float(f"{value / self._unit(visit).size:.3g}"), 4)

    def _parse(self, text: str, visit: Visit) -> float:
        if self.quantity in (LENGTH, SPAN):
            return visit.fmt.to_mm(text)
        if self.quantity is PITCH:
            return _pitch(text)
        unit = self._unit(visit)
        for named in filter(None, (self.quantity.metric, self.quantity.imperial)):
            for spelling in {named.name.lower(), visit.t(named.name).lower()} - {""}:
                if text.lower().endswith(spelling):
                    unit, text = named, text[: -len(spelling)].strip()
        # In English a comma before three digits groups them: 1,200 lb read as 1.2 would lighten a load.
        grouped = re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([ {'' if visit.fmt.decimal_comma else ','}]\d{{3}})+", text)
        return _number(re.sub("[ ,]", "", text) if grouped else text) * unit.size


@dataclass(frozen=True)
class Row:
    """One of several like groups of fields in a form."""

    prefix: str
    title: str

    def key(self, name: str) -> str:
        return f"{self.prefix}.{name}"


def range_of(model: type[BaseModel], name: str) -> tuple[float, float]:
    """The limits that the model itself sets, so that a form never states others."""
    schema = model.model_json_schema()["properties"][name]
    number = schema.get("anyOf", [schema])[0]
    return number["minimum"], number["maximum"]


def read_name(text: str, field: str, *, optional: bool = False) -> str:
    if not text and not optional:
        raise InputError(msg("{field} is blank.", field=field))
    if len(text) > LONGEST_NAME or not text.replace("\N{NO-BREAK SPACE}", " ").isprintable():
        raise InputError(msg("{field} takes one line of up to {n} characters.", field=field, n=LONGEST_NAME))
    return text


def read_choice(text: str, field: str, options: Mapping[str, str]) -> str:
    if text not in options:
        raise InputError(msg("{field}: choose one from the list.", field=field))
    return text


def _number(text: str) -> float:
    value = typed_number(text)
    if value is None:
        raise InputError(text)
    return value


def _pitch(text: str) -> float:
    """5, 5/12, 5:12, 5 in 12, 5 1/2 in 12, or an angle with its degree sign."""
    text = text.lower()
    if degrees := re.fullmatch(r"(.{1,12}?) ?(°|deg)", text):
        return 12 * tan(radians(min(_number(degrees[1]), 89)))
    rise, run = text, "12"
    if ratio := re.fullmatch(r"(.{1,12}?) ?(?:/|:|in|on|sur) ?(12)", text) or re.fullmatch(
        r"([\d.,]{1,6}) ?(?:/|:|in) ?([1-9][\d.,]{0,5})", text
    ):
        rise, run = ratio.groups()
    if mixed := re.fullmatch(r"(\d{1,2})[ -](\d)/([1-9])", rise):
        rise = str(int(mixed[1]) + int(mixed[2]) / int(mixed[3]))
    return 12 * _number(rise) / _number(run)
