"""A number as a message wrote it, rewritten with a decimal comma or in inches and pounds."""

import re
from dataclasses import dataclass
from math import isfinite

MM_PER_INCH = 25.4
NEWTONS_PER_POUND = 4.4482216152605
SPACE = "\N{NO-BREAK SPACE}"
NUMBER = re.compile(r"[-+]?(?:(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?(?:e[-+][0-9]+)?|inf|nan)")


@dataclass(frozen=True)
class Unit:
    metric: str
    english: str
    french: str
    size: float
    """Of the imperial unit, in the metric one."""
    more_places: int
    """Than the metric figure has, so that figures which differ still differ."""
    least_places: int = 0


UNITS = {
    "length": Unit("mm", '"', '"', MM_PER_INCH, 2, 3),
    "area": Unit("mm²", f"{SPACE}in²", f"{SPACE}po²", MM_PER_INCH**2, 3),
    "force": Unit("N", f"{SPACE}lb", f"{SPACE}lb", NEWTONS_PER_POUND, 1),
    "kilonewtons": Unit("kN", f"{SPACE}lb", f"{SPACE}lb", NEWTONS_PER_POUND / 1000, -2),
    "stress": Unit("MPa", f"{SPACE}psi", f"{SPACE}lb/po²", NEWTONS_PER_POUND / MM_PER_INCH**2, -2),
    "pressure": Unit("kPa", f"{SPACE}psf", f"{SPACE}lb/pi²", 1000 * NEWTONS_PER_POUND / (12 * MM_PER_INCH) ** 2, -1, 1),
    "moment": Unit("N·mm", f"{SPACE}lb·in", f"{SPACE}lb·po", NEWTONS_PER_POUND * MM_PER_INCH, 1),
    "strength": Unit("N/mm", f"{SPACE}lb/in", f"{SPACE}lb/po", NEWTONS_PER_POUND / MM_PER_INCH, 0),
}
"""One coherent set: pounds over square inches are psi, so a working's arithmetic holds after the change."""


def local_number(written: str, language: str) -> str:
    return written.replace(",", SPACE).replace(".", ",") if language == "fr" else written


def imperial(written: str, unit: Unit, alike: list[str], language: str) -> str:
    """`alike` are the sentence's figures in this unit. They are rounded alike, so that none overtakes another."""
    value = float(written.replace(",", "")) / unit.size
    if isfinite(value):
        given = max(len(figure.partition("e")[0].partition(".")[2]) for figure in alike)
        places = max(given + unit.more_places, unit.least_places)
        written = format(value, f"{'+' if written.startswith('+') else ''}z.{places}f")
        written = written.rstrip("0").rstrip(".") if places else written
    return local_number(written, language) + (unit.french if language == "fr" else unit.english)
