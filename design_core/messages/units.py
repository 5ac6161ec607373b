"""The unit that a value's name ends in, and the same figure in inches and pounds."""

import re
from typing import NamedTuple

MM_PER_INCH = 25.4
NEWTONS_PER_POUND = 4.4482216152605


class Unit(NamedTuple):
    metric: str
    imperial: str
    """A message id."""
    size: float
    """Of the imperial unit, in the metric one."""
    more_places: int
    """Than the metric figure has, so that figures which differ still differ."""
    least_places: int = 0

    def converted(self, figure: str, places: int) -> str:
        """From a figure as written, which like the others of its sentence has at most so many decimal places."""
        places = max(places + self.more_places, self.least_places)
        text = format(float(figure.replace(",", "")) / self.size, f"{'+' * figure.startswith('+')}z.{places}f")
        return text.rstrip("0").rstrip(".") if places else text


def N_(text: str) -> str:
    """Marks an id for the catalogues, where its values come later."""
    return text


UNITS = {
    "mm": Unit("mm", '"', MM_PER_INCH, 2, 3),
    "mm2": Unit("mm²", N_("in²"), MM_PER_INCH**2, 3),
    "n": Unit("N", N_("lb"), NEWTONS_PER_POUND, 1),
    "kn": Unit("kN", N_("lb"), NEWTONS_PER_POUND / 1000, -2),
    "mpa": Unit("MPa", N_("psi"), NEWTONS_PER_POUND / MM_PER_INCH**2, -2),
    "kpa": Unit("kPa", N_("psf"), 1000 * NEWTONS_PER_POUND / (12 * MM_PER_INCH) ** 2, -1, 1),
    "nmm": Unit("N·mm", N_("lb·in"), NEWTONS_PER_POUND * MM_PER_INCH, 1),
    "n_per_mm": Unit("N/mm", N_("lb/in"), NEWTONS_PER_POUND / MM_PER_INCH, 0),
}
"""One coherent set: pounds over square inches are psi, so a working's arithmetic holds after the change."""
_ENDING = re.compile(rf"_({'|'.join(UNITS)})$")


def unit_of(name: str) -> Unit | None:
    ending = _ENDING.search(name)
    return UNITS[ending[1]] if ending else None
