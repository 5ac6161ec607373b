"""A message: English text that remembers the id and the values it was written from."""

from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce
from math import isfinite
from numbers import Integral, Real
from typing import Any, NotRequired

from typing_extensions import TypedDict

from design_core.messages.templates import Filler, Value, is_plain_format
from design_core.messages.units import N_ as N_

_ENGLISH = Filler()


class Wording(TypedDict):
    id: str
    """The English template, as in gettext."""
    plural: NotRequired[str]
    """The template for a value `count` that is not one."""
    values: NotRequired[dict[str, "float | int | str | Wording"]]


class Message(str):
    """It serves wherever text does. Formatting, slicing or adding to it gives plain English, so use `msg` for that."""

    __slots__ = ("wording",)
    wording: Wording

    def __str__(self) -> str:
        """So that `str(error)` is still the message that was raised."""
        return self

    @classmethod
    def of(cls, english: str, wording: Wording) -> "Message":
        message = cls(english)
        message.wording = wording
        return message


def msg(template: str, /, **values: object) -> Message:
    """A value may be a number, anyone's text, another message, or an error that was raised with one."""
    if not values:
        return Message.of(template, {"id": template})
    message = Message(template.format_map(values) if is_plain_format(template) else _english(template, values))
    kept: dict[str, Any] = values
    for name, value in kept.items():
        # A check writes thousands, and nearly every value is of these two kinds.
        if type(value) is Message:
            kept[name] = value.wording
        elif type(value) is not float or not isfinite(value):
            kept[name] = _kept(value)
    message.wording = {"id": template, "values": kept}
    return message


def counted(one: str, several: str, /, count: float, **values: object) -> Message:
    message = msg(one if count == 1 else several, count=count, **values)
    message.wording |= {"id": one, "plural": several}
    return message


def reported(words: object) -> str:
    """What the system or a library says. It is translated where the catalogue happens to have those very words."""
    text = str(words)
    return text if isinstance(text, Message) else msg(text)


def joined(parts: Iterable[str], separator: str = ", ") -> str:
    listed = list(parts)
    if len(listed) == 1:
        return listed[0]
    template, names = _list_template(separator, len(listed))
    return msg(template, **dict(zip(names, listed, strict=True)))


def all_of(parts: Iterable[str]) -> str:
    return reduce(lambda first, second: msg("{first} and {second}", first=first, second=second), parts)


def one_of(parts: Iterable[str]) -> str:
    return reduce(lambda first, second: msg("{first} or {second}", first=first, second=second), parts)


def fault_in(*parts: object) -> str:
    """What is wrong, after the places that it is in, from the outermost. An empty place is left out."""
    said = [str(part) for part in reversed(parts) if part]
    return reduce(lambda message, place: msg("{place}: {message}", place=place, message=message), said)


def _english(template: str, values: Mapping[str, object]) -> str:
    written: dict[str, Value] = {name: v if isinstance(v, float | int) else str(v) for name, v in values.items()}
    return _ENGLISH.fill(template, written)


@lru_cache(maxsize=64)
def _list_template(separator: str, length: int) -> tuple[str, list[str]]:
    names = [f"p{place}" for place in range(1, length + 1)]
    return separator.join(f"{{{name}}}" for name in names), names


def _kept(value: object) -> "float | str | Wording":
    """As JSON can hold it."""
    if isinstance(value, float):
        return float(value) if isfinite(value) else str(value)
    if not isinstance(value, str):
        if isinstance(value, Real) and not isinstance(value, bool):
            return int(value) if isinstance(value, Integral) else _kept(float(value))
        value = str(value)
    return value.wording if isinstance(value, Message) else value
