"""The lines of a `.tre` file, with errors that give the line's number."""

import re

from design_core.messages import fault_in, msg
from design_core.model.base import InputError
from inspector.designs.importers.drawing import figure


class Lines:
    def __init__(self, text: str) -> None:
        self._numbered = [(n, line) for n, raw in enumerate(re.split(r"\r\n?|\n", text), 1) if (line := raw.strip())]
        self.text = [line for _, line in self._numbered]

    def find(self, heading: str) -> int | None:
        return next((at for at, line in enumerate(self.text) if line.startswith(heading)), None)

    def require(self, heading: str) -> int:
        at = self.find(heading)
        if at is None:
            name = heading.strip("[]")
            raise InputError(msg("the file has no {heading} section; it is cut off, or was never plated", heading=name))
        return at

    def fields(self, at: int, separator: str | None = None, least: int = 1) -> list[str]:
        if at >= len(self.text):
            raise InputError(msg("the file is cut off"))
        fields = [field.strip() for field in self.text[at].split(separator)]
        if len(fields) < least:
            raise self.error(
                at, msg("{least} fields were expected, and there are {count}", least=least, count=len(fields))
            )
        return fields

    def number(self, at: int, field: str) -> float:
        try:
            return figure(field, 1e9)
        except InputError as error:
            raise self.error(at, str(error)) from None

    def setting(self, key: str) -> float | None:
        at = self.find(f"{key}=")
        return None if at is None else self.number(at, self.text[at].partition("=")[2])

    def error(self, at: int, problem: str) -> InputError:
        return InputError(fault_in(msg("line {number}", number=self._numbered[at][0]), problem))
