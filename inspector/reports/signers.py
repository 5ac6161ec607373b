"""Who did something, as every page and report says it. A machine never reads as a person."""

from datetime import datetime
from functools import cached_property

from inspector.accounts import COMMAND_LINE, Issuers
from inspector.plant import Plant
from inspector.records.settings import EDITED_BY_HAND
from inspector.reports.reader import Translate


class Signers:
    def __init__(self, plant: Plant, t: Translate) -> None:
        self._plant, self._t = plant, t

    def __call__(self, name: str, at: datetime | None = None) -> str:
        t = self._t
        if name in self._issuers.machines:
            if issuer := self._issuers.of(name, at):
                return t("Machine “{name}” (token issued by {issuer})", name=name, issuer=issuer)
            return t("Machine “{name}”", name=name)
        if name in EDITED_BY_HAND:
            return t("Unsigned edit of {file}", file=name)
        return t("The command line") if name == COMMAND_LINE.name else name

    @cached_property
    def _issuers(self) -> Issuers:
        return Issuers(self._plant.database)
