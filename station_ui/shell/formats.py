"""Numbers, lengths and times as one reader wants them, and lengths as people type them."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from fractions import Fraction

from design_core.messages.units import MM_PER_INCH as MM_PER_INCH
from design_core.messages.units import NEWTONS_PER_POUND
from design_core.model.base import InputError
from station_ui.shell.translation import Translator

NOTHING = "–"

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_METRIC = re.compile(rf"({_NUMBER}) ?(mm|cm|m)")
_FEET_INCHES_SIXTEENTHS = re.compile(r"(\d+)-(\d|0\d|1[01])-(\d|0\d|1[0-5])")
_IMPERIAL = re.compile(
    rf"""(?:(?P<feet>{_NUMBER})\ ?'[ -]*)?
    (?:(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+)/(?P<under>[1-9]\d*)|(?P<inches>{_NUMBER}))?
    \ ?["]?""",
    re.VERBOSE,
)
_TYPED_MARKS = str.maketrans(
    {
        "′": "'",
        "’": "'",
        "″": '"',
        "”": '"',
        "“": '"',
        "‘": "'",
        "´": "'",
        "`": "'",
        "−": "-",
        "–": "-",
        "‑": "-",
        "⁄": "/",
    }
)
_ONE_GLYPH_FRACTION = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+(?=/)")
_UNIT_WORDS = {
    re.compile(r"(?<![a-z])(?:feet|foot|pieds?|ft|pi)(?![a-z])\.?"): "'",
    re.compile(r"(?<![a-z])(?:inch(?:es)?|pouces?|in|po)(?![a-z])\.?|''"): '"',
}


@dataclass(frozen=True)
class Formats:
    language: str = "en"
    unit: str = "mm"
    find_zone: Callable[[], tzinfo] = lambda: UTC
    """Asked only when a time is shown, so that an error page needs no database."""

    @property
    def decimal_comma(self) -> bool:
        return "," in self.number(0.5)

    def number(self, value: float | None, digits: int = 1, *, signed: bool = False) -> str:
        if value is None:
            return NOTHING
        return Translator(self.language).number(format(value, f"{'+' if signed else ''}z.{digits}f"))

    def short(self, value: float | None, digits: int = 1) -> str:
        """A number without trailing zeros: 52, 51.5."""
        text = self.number(value, digits)
        return text.rstrip("0").rstrip(".,") if digits else text

    def length(self, mm: float | None, *, signed: bool = False) -> str:
        if mm is None:
            return NOTHING
        if self.unit == "mm":
            return f"{self.number(mm, signed=signed)}\N{NO-BREAK SPACE}mm"
        steps = _thirty_seconds(mm)
        return f'{_sign(steps, signed)}{_inches(abs(steps))}"'

    def span(self, mm: float | None) -> str:
        """A tape reading: whole millimetres, or feet and inches."""
        if mm is None:
            return NOTHING
        if self.unit == "mm":
            return f"{self.number(mm, 0)}\N{NO-BREAK SPACE}mm"
        steps = _thirty_seconds(mm)
        feet, rest = divmod(abs(steps), 12 * 32)
        if not feet:
            return self.length(mm)
        whole = "0\N{NO-BREAK SPACE}" if 0 < rest < 32 else ""
        return f"{_sign(steps, False)}{feet}'\N{NO-BREAK SPACE}{whole}{_inches(rest)}\""

    def plate(self, width: float | None, length: float | None) -> str:
        if width is None or length is None:
            return NOTHING
        if self.unit == "mm":
            return f"{self.number(width, 0)} × {self.number(length, 0)}\N{NO-BREAK SPACE}mm"
        return f'{self.short(width / MM_PER_INCH)} × {self.short(length / MM_PER_INCH)}"'

    def force(self, newtons: float | None) -> str:
        if newtons is None:
            return NOTHING
        if self.unit == "mm":
            return f"{self.number(newtons / 1000, 2)}\N{NO-BREAK SPACE}kN"
        return f"{self.number(newtons / NEWTONS_PER_POUND, 0)}\N{NO-BREAK SPACE}lb"

    def angle(self, degrees: float | None, *, signed: bool = False) -> str:
        return NOTHING if degrees is None else f"{self.number(degrees, signed=signed)}°"

    def percent(self, ratio: float | None, digits: int = 1) -> str:
        if ratio is None:
            return NOTHING
        return self.short(100 * ratio, digits) + Translator(self.language).number("%")

    def quantity(self, value: float | None, unit: str | None) -> str:
        """A finding's value or limit, given in the files' unit."""
        if value is None:
            return NOTHING
        match unit:
            case "mm":
                return self.span(value) if abs(value) >= 1000 else self.length(value)
            case "N":
                return self.force(value)
            case "kN":
                return self.force(1000 * value)
            case "deg" | "degrees" | "°":
                return self.angle(value)
            case "%":
                return self.percent(value / 100)
            case "mm2" | "mm²" if self.unit == "in":
                return f"{self.number(value / MM_PER_INCH**2, 2)}\N{NO-BREAK SPACE}{Translator(self.language)('in²')}"
            case "teeth":
                return self.short(value)
            case None | "" | "JSI" | "ratio":
                return self.number(value, 2)
        return f"{self.short(value, 2)}\N{NO-BREAK SPACE}{unit}"

    def time(self, moment: datetime | None) -> str:
        return NOTHING if moment is None else f"{self._local(moment):%Y-%m-%d %H:%M}"

    def date(self, moment: datetime | None) -> str:
        return NOTHING if moment is None else f"{self._local(moment):%Y-%m-%d}"

    def to_mm(self, typed: str) -> float:
        """A length as typed. A bare number is in the reader's unit; a fraction or a foot mark is always imperial."""
        text = _plain(typed.strip()[:60])
        sign = -1 if text.startswith("-") else 1
        mm = (
            self._magnitude(text[1:].strip() if text.startswith(("+", "-")) else text)
            if len(text) <= 30 and len(typed.strip()) <= 60
            else None
        )
        if mm is None:
            t = Translator(self.language)
            raise InputError(t("“{text}” is not a length. Type it like 3.2 or 1/8.", text=typed[:30]))
        return sign * mm

    def _magnitude(self, text: str) -> float | None:
        if re.fullmatch(r"[1-9]\d?,\d{3}( ?mm)?", text) and not self.decimal_comma:
            text = text.replace(",", "")
        text = re.sub(r"^(\d{1,2}) (\d{3})(?![\d/])", r"\1\2", text).replace(",", ".")
        if re.fullmatch(_NUMBER, text):
            return float(text) * (1 if self.unit == "mm" else MM_PER_INCH)
        if metric := _METRIC.fullmatch(text):
            return float(metric[1]) * {"mm": 1, "cm": 10, "m": 1000}[metric[2]]
        if shop := _FEET_INCHES_SIXTEENTHS.fullmatch(text):
            return (12 * int(shop[1]) + int(shop[2]) + int(shop[3]) / 16) * MM_PER_INCH
        imperial = _IMPERIAL.fullmatch(text)
        if not imperial or not any(imperial.groups()):
            return None
        inches = 12 * float(imperial["feet"] or 0) + float(imperial["whole"] or imperial["inches"] or 0)
        return (inches + int(imperial["over"] or 0) / int(imperial["under"] or 1)) * MM_PER_INCH

    def _local(self, moment: datetime) -> datetime:
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(self.find_zone())


def _plain(typed: str) -> str:
    """Without what a phone's keyboard or a word processor makes of marks and fractions. 1½ is 1 1/2, never 11/2."""
    text = _ONE_GLYPH_FRACTION.sub(r" \g<0>", typed.translate(_TYPED_MARKS))
    text = unicodedata.normalize("NFKC", text).translate(_TYPED_MARKS).lower()
    for word, mark in _UNIT_WORDS.items():
        text = word.sub(mark, text)
    return re.sub(" ?/ ?", "/", " ".join(text.split()))


def _thirty_seconds(mm: float) -> int:
    return round(mm / MM_PER_INCH * 32)


def _sign(steps: int, always: bool) -> str:
    return "-" if steps < 0 else "+" if always else ""


def _inches(thirty_seconds: int) -> str:
    whole, rest = divmod(thirty_seconds, 32)
    if not rest:
        return str(whole)
    return f"{whole}\N{NO-BREAK SPACE}{Fraction(rest, 32)}" if whole else str(Fraction(rest, 32))
