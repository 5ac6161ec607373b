"""Fills a template's placeholders, for one reader's numbers and units."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from design_core.messages.catalogues import number_symbols, translations
from design_core.messages.units import unit_of

_OWN_FORMATS = "mm|N|deg|index|n|word|capital|unstopped"
PLACEHOLDER = re.compile(rf"\{{(\w+)(!r)?(?::({_OWN_FORMATS}|[+,]?(?:\.\d\d?)?[fg%]?))?\}}")
"""No attribute and no padding: an id may come from a file."""
_OWN_FORMAT = re.compile(rf":({_OWN_FORMATS})\}}")
_LONGEST = 100_000
"""Characters. Nested ids that each repeat their value would grow without end."""
_NBSP = "\N{NO-BREAK SPACE}"

Value = str | float
Write = Callable[[float], str]


@lru_cache(maxsize=4096)
def is_plain_format(template: str) -> bool:
    """`str.format` writes its English, several times as quickly."""
    return not _OWN_FORMAT.search(template)


@dataclass(frozen=True)
class Filler:
    language: str = "en"
    unit: str = "mm"
    length: Write | None = None
    force: Write | None = None
    """These two write `{name:mm}` and `{name:N}` in place of millimetres and kilonewtons."""

    def number(self, english: str) -> str:
        return english.translate(number_symbols(self.language))

    def fill(self, template: str, values: Mapping[str, Value]) -> str:
        said, *rest = PLACEHOLDER.split(template)
        fields = list(zip(*[iter(rest)] * 4, strict=True))
        for name, quoted, spec, after in fields:
            value, spec = values[name], spec or ""
            if isinstance(value, str):
                said += _text(repr(value) if quoted else value, spec)
            elif self.unit == "in" and (unit := unit_of(name)):
                # A sentence's figures in one unit are rounded alike, so that none overtakes another.
                places = max(_places(values[other], how or "") for other, _, how, _ in fields if unit_of(other) == unit)
                symbol = translations(self.language, ("design_core",)).gettext(unit.imperial)
                said += self.number(unit.converted(format(value, spec), places)) + _NBSP * (symbol != '"') + symbol
                after = re.sub(rf"^(\)?) {unit.metric}", r"\1", after)
            else:
                said += self._quantity(value, spec)
            said += after
            if len(said) > _LONGEST and len(fields) > len(values):
                raise ValueError("a repeated value makes the text too long")
        return said

    def _quantity(self, value: float, spec: str) -> str:
        match spec:
            case "mm":
                return self.length(value) if self.length else f"{self._short(value, 2 if abs(value) < 10 else 1)} mm"
            case "N":
                return self.force(value) if self.force else f"{self._short(value / 1000, 2)} kN"
            case "deg":
                return f"{self._short(value, 2)}°"
            case "n":
                return self._short(value, 1)
            case _ if spec[1:].isdigit():
                spec = ""  # a limit on a text's length
            case "index":
                # An index that only just misses a limit must not be shown equal to it.
                spec = ".3f" if value > 0.8 and 5e-4 < abs(value - round(value * 20) / 20) < 5e-3 else ".2f"
        return self.number(format(value, spec))

    def _short(self, value: float, places: int) -> str:
        return self.number(f"{value:z.{places}f}".rstrip("0").rstrip("."))


def _text(text: str, spec: str) -> str:
    if spec == "capital":
        return text[:1].upper() + text[1:]
    if spec == "unstopped":
        return text.removesuffix(".")
    return format(text, spec if spec[1:].isdigit() else "")


def _places(value: Value, spec: str) -> int:
    return 0 if isinstance(value, str) else len(format(value, spec).partition("e")[0].partition(".")[2])
