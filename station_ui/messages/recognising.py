"""Finds the template that a message was written from, and what stands in each of its placeholders."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from station_ui.messages.quantities import NUMBER, UNITS
from station_ui.messages.templates import Template, Wording, catalogue, kind_of

MOST_TRIES = 3000
"""Real messages take under a tenth of this. Text that repeats a template's words could take any number."""
DEEPEST = 40
_SHORTEST_CUT_QUOTE = 30
_FILE_ENDING = re.compile(r"\.[A-Za-z]{2,9}$")

NUMERIC = {"n", *UNITS}
OPAQUE: dict[str, Callable[[str], bool]] = {
    "text": lambda text: True,
    "name": lambda text: ": " not in text,
    "id": lambda text: ": " not in text and not _FILE_ENDING.search(text),
    "quoted": lambda text: text.startswith(("'", '"')) and (text.endswith(text[0]) or len(text) >= _SHORTEST_CUT_QUOTE),
}
"""People's own text, which is copied as it stands, and what each kind of it may look like."""


@dataclass(frozen=True)
class Recognised:
    template: Template
    values: dict[str, "str | Recognised"]


class _TooTangledError(Exception):
    pass


def recognise(text: str, group: str) -> Recognised | None:
    try:
        return _Search().read(text, group, 0)
    except _TooTangledError:
        return None


class _Search:
    """Backtracks as a regular expression would, but through nested templates, and gives up after so many tries."""

    def __init__(self) -> None:
        self.tries = 0
        self.seen: dict[tuple[str, str], Recognised | None] = {}

    def read(self, text: str, group: str, depth: int) -> Recognised | None:
        if (text, group) not in self.seen:
            self.seen[text, group] = next(self._readings(text, group, depth), None)
        return self.seen[text, group]

    def _readings(self, text: str, group: str, depth: int) -> Iterator[Recognised]:
        for template in catalogue()[group]:
            literals = template.english.literals
            if text.startswith(literals[0]) and text.endswith(literals[-1]) and all(part in text for part in literals):
                values = self._fill(template.english, 0, text, len(literals[0]), depth)
                if values is not None:
                    yield Recognised(template, values)

    def _fill(
        self, wording: Wording, index: int, text: str, start: int, depth: int
    ) -> dict[str, str | Recognised] | None:
        """The values of the placeholders from `index` on, the first of which begins at `start`."""
        if index == len(wording.names):
            return {} if start == len(text) else None
        name, after = wording.names[index], wording.literals[index + 1]
        kind = kind_of(name)
        for end in _ends(text, start, after, kind in NUMERIC, last=index + 1 == len(wording.names)):
            self.tries += 1
            if self.tries > MOST_TRIES or depth > DEEPEST:
                raise _TooTangledError
            value = self._value(text[start:end], kind, depth)
            if value is None:
                continue
            rest = self._fill(wording, index + 1, text, end + len(after), depth)
            if rest is not None and rest.setdefault(name, value) == value:
                return rest
        return None

    def _value(self, text: str, kind: str, depth: int) -> str | Recognised | None:
        if kind in OPAQUE:
            return text if OPAQUE[kind](text) else None
        return text if kind in NUMERIC else self.read(text, kind, depth + 1)


def _ends(text: str, start: int, after: str, numeric: bool, *, last: bool) -> Iterator[int]:
    """Where a placeholder that begins at `start` and is followed by `after` may end, nearest first."""
    if numeric:
        if (number := NUMBER.match(text, start)) and text.startswith(after, number.end()):
            yield number.end()
    elif last:
        if start <= len(text) - len(after):
            yield len(text) - len(after)
    else:
        end = text.find(after, start)
        while end >= 0:
            yield end
            end = text.find(after, end + 1)
