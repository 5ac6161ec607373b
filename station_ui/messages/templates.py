"""The catalogue: groups of English templates, each with its French. docs/languages.md explains the placeholders."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from station_ui.messages.quantities import SPACE

PLACEHOLDER = re.compile(r"\{([a-z_]+\d?)\}")


@dataclass(frozen=True)
class Wording:
    """A template in one language. There is a literal, perhaps empty, on either side of each placeholder."""

    literals: tuple[str, ...]
    names: tuple[str, ...]

    @classmethod
    def of(cls, template: str) -> "Wording":
        parts = PLACEHOLDER.split(template)
        return cls(tuple(parts[::2]), tuple(parts[1::2]))


@dataclass(frozen=True)
class Template:
    english: Wording
    french: Wording


def kind_of(placeholder: str) -> str:
    return placeholder.rstrip("0123456789")


@cache
def written_catalogue() -> dict[str, dict[str, str]]:
    groups: dict[str, dict[str, str]] = {}
    for path in sorted((Path(__file__).parent / "catalogue").glob("*.toml")):
        for group, entries in tomllib.loads(path.read_text(encoding="utf-8")).items():
            groups.setdefault(group, {}).update(entries)
    return groups


@cache
def catalogue() -> dict[str, list[Template]]:
    """In each group, the templates that spell out the most come first."""
    return {
        group: sorted(
            (Template(Wording.of(english), Wording.of(_unbroken(french))) for english, french in entries.items()),
            key=lambda template: -sum(map(len, template.english.literals)),
        )
        for group, entries in written_catalogue().items()
    }


def _unbroken(french: str) -> str:
    """The spaces of French punctuation never end a line."""
    return re.sub(r" (?=[:»%])|(?<=«) ", SPACE, french)
