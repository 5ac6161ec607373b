"""Numbers and their units, as people type them. Faults are ValueErrors, to which the table adds the cell."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from design_core.messages import msg, reported
from inspector.designs.importers.drawing import FOOT, INCH, POUND

FEET_INCHES_SIXTEENTHS = "ft-in-16"
Kind = Literal["length", "area", "force", "stress", "force per length"]
UNITS: dict[Kind, dict[str, float]] = {
    "length": {"mm": 1, "cm": 10, "m": 1000, "in": INCH, "ft": FOOT, FEET_INCHES_SIXTEENTHS: INCH},
    "area": {"mm2": 1, "cm2": 100, "in2": INCH**2},
    "force": {"kN": 1000, "N": 1, "lb": POUND, "kip": 1000 * POUND},
    "stress": {"MPa": 1, "GPa": 1000, "kPa": 1e-3, "psi": POUND / INCH**2, "ksi": 1000 * POUND / INCH**2},
    "force per length": {"N/mm": 1, "kN/m": 1, "lb/in": POUND / INCH, "lb/ft": POUND / FOOT},
}
"""To millimetres, newtons and megapascals."""
_SPELLINGS = {
    "mm": "millimetres millimeters",
    "m": "metres meters",
    "in": 'inch inches po "',
    "ft": "feet foot pi '",
    FEET_INCHES_SIXTEENTHS: "ft-in ft-in-sx ft-in-16ths f-i-s fis ff-ii-ss feet-inches-sixteenths",
    "in2": "sqin",
    "N": "newtons",
    "lb": "lbs lbf pounds #",
    "kip": "kips",
    "MPa": "n/mm2",
    "lb/in": "pli lbs/in lbf/in",
    "lb/ft": "plf lbs/ft lbf/ft",
}
_UNIT_BY_SPELLING = {
    spelling: unit
    for units in UNITS.values()
    for unit in units
    for spelling in (unit.lower(), *_SPELLINGS.get(unit, "").split())
}
_SIGNS = str.maketrans(dict.fromkeys("−–—‑‐", "-") | dict.fromkeys("’′‘", "'") | dict.fromkeys("”“", '"') | {"⁄": "/"})
_DIGITS = r"\d[\d.,' ]*\d|\d|[.,]\d+"
_MIXED = r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)"


def plain(text: str) -> str:
    """Typographic signs, full-width digits and one-character fractions as their keyboard forms."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text).replace("″", '"')
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()


def unit_named(text: str) -> str | None:
    return _UNIT_BY_SPELLING.get(re.sub(r"[ .^]", "", plain(text).lower()))


def decimal_mark_in(texts: Iterable[str]) -> str | None:
    """The mark that the unmistakable numbers use; "" where they use both, None where there are none."""
    marks = set()
    for text in texts:
        if found := re.fullmatch(rf"[-+(TC $]*({_DIGITS})[^\d]*", plain(text)):
            marks.add(_own_mark(found[1].replace(" ", "").replace("'", "")))
    marks -= {None}
    return None if not marks else marks.pop() if len(marks) == 1 else ""


def _own_mark(digits: str) -> str | None:
    marks = re.sub(r"\d", "", digits)
    if not marks or re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else ",."[marks[-1] == ","]


def number(text: str, decimal_mark: str | None) -> float:
    """`decimal_mark` settles a number such as 1,250, which says two things."""
    text = plain(text)
    signed = re.fullmatch(r"\((.*)\)|- ?(.*)|(.*)-|\+? ?(.*)", text, re.DOTALL)
    assert signed is not None
    sign, text = 1 if signed[4] is not None else -1, signed[signed.lastindex or 0].strip()
    if mixed := re.fullmatch(_MIXED, text):
        return sign * _bounded(float(mixed[1] or 0) + float(mixed[2]) / float(mixed[3]))
    if re.fullmatch(r"\d+([.,]\d+)?[eE][-+]?\d{1,3}", text):
        return sign * _bounded(float(text.replace(",", ".")))
    if not re.fullmatch(rf"({_DIGITS})\.?", text):
        raise ValueError(msg("is no number"))
    mark = _own_mark(re.sub("[ ']", "", text))
    if mark is None and re.search("[.,]", text):
        if not decimal_mark:
            either = {"thousands": re.sub(r"\D", "", text), "fraction": text.replace(",", ".")}
            raise ValueError(
                msg("may be {thousands} or {fraction}; write {thousands}, or add a 0 after the decimals", **either)
            )
        mark = decimal_mark
    whole, _, fraction = text.partition(mark or ".")
    if not re.fullmatch(r"\d*|\d{1,3}([., '])\d{3}(\1\d{3})*", whole) or not re.fullmatch(r"\d*", fraction):
        raise ValueError(msg("is no number"))
    return sign * _bounded(float(f"0{re.sub(r'[^0-9]', '', whole)}.{fraction}"))


def _bounded(value: float) -> float:
    if not value < 1e15:
        raise ValueError(msg("is out of range"))
    return value


def quantity(value: str | float, kind: Kind, header_unit: str | None, decimal_mark: str | None) -> float:
    """In the product's units. A unit typed in the cell goes before the header's."""
    unit = header_unit
    if isinstance(value, str):
        text = plain(value)
        if kind == "length" and (inches := _feet_and_inches(text, decimal_mark)) is not None:
            return inches * INCH
        typed = re.fullmatch(r"(.*?[\d)]) ?([^\d\s.,/()+-][^()]*)", text)
        if typed and unit_named(typed[2]):
            text, unit = typed[1], unit_named(typed[2])
        value = number(text, decimal_mark)
    if unit == FEET_INCHES_SIXTEENTHS and value:
        raise ValueError(msg("is not in feet, inches and sixteenths, such as 12-03-08"))
    if value and unit not in UNITS[kind]:
        usual = ", ".join(list(UNITS[kind])[:4])
        raise ValueError(
            msg("is in {unit}, no unit of {kind}", unit=unit, kind=reported(kind))
            if unit
            else msg("has no unit; put one in the header ({usual})", usual=usual)
        )
    return value * UNITS[kind].get(unit or "", 0)


def _feet_and_inches(text: str, decimal_mark: str | None) -> float | None:
    if found := re.fullmatch(r"(-?)(\d{1,3})-(\d{1,2})-(\d{1,2})", text):
        feet, inches, sixteenths = map(int, found.groups()[1:])
        if inches > 11 or sixteenths > 15:
            raise ValueError(msg("has more than 11 inches or 15 sixteenths"))
        return (-1 if found[1] else 1) * (12 * feet + inches + sixteenths / 16)
    if found := re.fullmatch(r"(-?)(\d{1,3}) ?(?:'|ft)[ -]*(\d{1,2}(?:[ .,/-][\d/]+)?) ?(?:\"|in|'')?", text):
        return (-1 if found[1] else 1) * (12 * int(found[2]) + number(found[3], decimal_mark))
    return None
