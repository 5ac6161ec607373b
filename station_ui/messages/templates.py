"""The catalogue: groups of English templates, each with its French. docs/languages.md explains the placeholders."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from design_core.wording import en, fr
from station_ui.messages.quantities import SPACE

PLACEHOLDER = re.compile(r"\{([a-z_]+\d?)\}")
_FINDING_FIELD = re.compile(r"\{(\w+)(?::(\w+))?\}")
_FINDING_KINDS = {
    "mm": ("length", " mm"),
    "N": ("kilonewtons", " kN"),
    "deg": ("n", "°"),
    "index": ("n", ""),
    "n": ("n", ""),
    "word": ("word", ""),
    None: ("name", ""),
}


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
    groups: dict[str, dict[str, str]] = {"word": {en.WORDS[key]: word for key, word in fr.WORDS.items()}}
    groups["sentence"] = dict(_finding_sentences())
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


def _finding_sentences() -> Iterator[tuple[str, str]]:
    """A refusal may quote a finding without its code. The rules already have those sentences in both languages."""
    pairs = [(sentence, fr.SENTENCES[code]) for code, sentence in en.SENTENCES.items()]
    for english, french in [*pairs, (en.MOVED, fr.MOVED), (en.TURNED, fr.TURNED)]:
        fields = [field[1] for field in _FINDING_FIELD.finditer(english)]
        yield _as_template(english, fields), _as_template(french, fields)


def _as_template(sentence: str, fields: list[str]) -> str:
    def placeholder(field: re.Match[str]) -> str:
        kind, unit = _FINDING_KINDS[field[2]]
        return f"{{{kind}{fields.index(field[1])}}}{unit}"

    return _FINDING_FIELD.sub(placeholder, sentence)
