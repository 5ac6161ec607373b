"""Says a recognised message again, in the reader's language and units."""

import re
from functools import lru_cache

from station_ui.messages.quantities import UNITS, imperial, local_number
from station_ui.messages.recognising import Recognised, recognise
from station_ui.messages.templates import kind_of

LONGEST = 4000
"""Characters: no stored text is longer."""


def restate(text: str, language: str, unit: str = "mm", group: str = "prose") -> str | None:
    """None where no template of the group accounts for the whole text."""
    return _restate(text, language, unit, group) if len(text) <= LONGEST else None


@lru_cache(maxsize=2048)
def _restate(text: str, language: str, unit: str, group: str) -> str | None:
    found = recognise(text, group)
    return None if found is None else _say(found, language, unit)


def _say(found: Recognised, language: str, unit: str) -> str:
    wording = found.template.french if language == "fr" else found.template.english
    parts = [wording.literals[0]]
    for name, after in zip(wording.names, wording.literals[1:], strict=True):
        kind, value = kind_of(name), found.values[name]
        if isinstance(value, Recognised):
            value = _say(value, language, unit)
        elif kind in UNITS and unit == "in":
            alike = [str(figure) for other, figure in found.values.items() if kind_of(other) == kind]
            value = imperial(value, UNITS[kind], alike, language)
            after = re.sub(rf"^(\)?) {UNITS[kind].metric}", r"\1", after)
        elif kind in UNITS or kind == "n":
            value = local_number(value, language)
        parts += [value, after]
    return "".join(parts)
