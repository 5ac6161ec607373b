"""English is written in the source; French is looked up in each folder's `french.toml`."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PACKAGE_FOLDER = Path(__file__).parent.parent


def N_(text: str) -> str:
    """Mark a text that is translated later, where it is shown."""
    return text


@cache
def french_catalogue() -> dict[str, str]:
    catalogue: dict[str, str] = {}
    # The shell's own file comes last, so that a word shared by several pages reads the same on all.
    for path in [*sorted(PACKAGE_FOLDER.glob("*/french.toml")), *PACKAGE_FOLDER.glob("french.toml")]:
        catalogue |= tomllib.loads(path.read_text(encoding="utf-8"))
    return catalogue


@dataclass(frozen=True)
class Translator:
    language: str

    def __call__(self, text: str, /, **values: object) -> str:
        """The text in this language, its `{placeholders}` filled. The result is plain text, never markup."""
        if self.language == "fr":
            text = french_catalogue().get(text, text)
        return text.format(**values) if values else text
