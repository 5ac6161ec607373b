"""A plate type's values, as they are typed from its maker's evaluation report."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from design_core.messages import msg
from design_core.model import InputError, PlateType, SlotPattern
from design_core.model import plausible as ranges
from station_ui.engineer.fields import LENGTH, STRENGTH, STRESS, Figure, Row, read_name
from station_ui.shell import N_, Visit

PHOTO_SIDES = (
    Figure("width", N_("Width, across the slots"), LENGTH, 20, 1500),
    Figure("length", N_("Length, along the slots"), LENGTH, 20, 1500),
)
SIZES = Figure("sizes", N_("Stock sizes, width × length"), LENGTH, 20, 1500)
SHEET = [
    Figure(name, label, LENGTH, *ranges.PLATE[name][:2], optional=True)
    for name, label in (("thickness", N_("Thickness")), ("tooth_length", N_("Tooth length")))
]
GRIP = [
    Figure(name, name.replace("_prime", "′"), STRESS, *allowed[:2], optional="_s" in name)
    for name, allowed in ranges.GRIP.items()
]
STEEL_ANGLES = {"tension": (0, 90), "shear": (0, 30, 60, 90, 120, 150)}
MOST_STRENGTH = ranges.PLATE["thickness"].most * ranges.STRONGEST_STEEL


@dataclass(frozen=True)
class ValuesForm:
    known: PlateType
    visit: Visit
    sizes, sheet, grip = SIZES, SHEET, GRIP

    def grip_rows(self) -> list[tuple[Row, str]]:
        """One for each species that has values, and a spare one."""
        species = [*self.known.grip, ""]
        return [(Row(f"grip.{n}", name or self.visit.t("Grip")), name) for n, name in enumerate(species)]

    def steel_rows(self) -> Iterator[tuple[Row, dict[float, Figure]]]:
        for table, title in (("tension", self.visit.t("Tension")), ("shear", self.visit.t("Shear"))):
            angles = sorted({*STEEL_ANGLES[table], *getattr(self.known, table)})
            figures = {a: Figure(f"{a:g}", f"{a:g}°", STRENGTH, 5, MOST_STRENGTH, optional=True) for a in angles}
            yield Row(table, title), figures

    def shown(self) -> dict[str, str]:
        known, visit = self.known, self.visit
        texts = {figure.name: figure.show(getattr(known, figure.name), visit) for figure in SHEET}
        texts["steel"] = known.steel or ""
        texts["sizes"] = "; ".join(" × ".join(SIZES.show(side, visit) for side in size) for size in known.sizes)
        for row, species in self.grip_rows()[:-1]:
            texts |= {row.key(f.name): f.show(getattr(known.grip[species], f.name), visit) for f in GRIP}
        for row, figures in self.steel_rows():
            values = getattr(known, row.prefix)
            texts |= {row.key(f.name): f.show(values.get(angle), visit) for angle, f in figures.items()}
        return texts

    def facts(self) -> dict[str, str]:
        t, shown = self.visit.t, self.shown()
        labels = {figure.name: t(figure.label) for figure in (*SHEET, SIZES)} | {"steel": t("Steel grade")}
        rows = [(row, GRIP) for row, _ in self.grip_rows()] + [(row, list(f.values())) for row, f in self.steel_rows()]
        labels |= {row.key(figure.name): f"{row.title} {figure.label}" for row, figures in rows for figure in figures}
        return {labels[name]: text for name, text in shown.items()}

    def read(self, typed: Mapping[str, str]) -> dict[str, Any]:
        known, visit = self.known, self.visit
        fields: dict[str, Any] = {f.name: f.read_if_given(typed, visit, getattr(known, f.name)) for f in SHEET}
        fields["steel"] = read_name(typed.get("steel", ""), visit.t("Steel grade"), optional=True) or None
        fields["sizes"] = self._sizes(typed.get("sizes", ""))
        fields["grip"] = dict(self._grips(typed))
        for row, figures in self.steel_rows():
            was = getattr(known, row.prefix)
            values = {angle: f.read_if_given(typed, visit, was.get(angle), row) for angle, f in figures.items()}
            fields[row.prefix] = {angle: value for angle, value in values.items() if value is not None}
        return fields

    def _grips(self, typed: Mapping[str, str]) -> Iterator[tuple[str, dict[str, float | None]]]:
        for row, species in self.grip_rows():
            was = self.known.grip.get(species)
            if was or any(typed.get(row.key(name)) for name in ("species", *(figure.name for figure in GRIP))):
                name = species or read_name(typed.get(row.key("species"), ""), self.visit.t("Species"))
                readers = {f.name: f.read_if_given if f.optional else f.read for f in GRIP}
                yield (
                    name,
                    {key: read(typed, self.visit, getattr(was, key, None), row) for key, read in readers.items()},
                )

    def _sizes(self, text: str) -> list[tuple[float, float]]:
        if text == self.shown()["sizes"]:
            return self.known.sizes
        sizes = []
        for size in filter(None, map(str.strip, re.split(r";|, |\n", text[:10_000]))):
            sides = re.split(r"\s*[x×X]\s*", size)
            if len(sides) != 2:
                raise InputError(msg("Write each stock size as width × length, with a semicolon between two sizes."))
            width, length = (replace(SIZES, name="side").read({"side": side}, self.visit) for side in sides)
            sizes.append((round(width, 2), round(length, 2)))
        return sizes


def pattern_in_words(pattern: SlotPattern, visit: Visit) -> str:
    fmt = visit.fmt
    return visit.t(
        "Slots {length} × {width}, {along} apart along and {across} across: {teeth} teeth to the square inch",
        length=fmt.length(pattern.length),
        width=fmt.length(pattern.width),
        along=fmt.length(pattern.pitch_along),
        across=fmt.length(pattern.pitch_across),
        teeth=fmt.number(25.4**2 / pattern.area_per_tooth),
    )
