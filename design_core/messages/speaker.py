"""Says a message in one reader's language and units."""

from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

from design_core.messages.catalogues import translations
from design_core.messages.message import Message, Wording, counted, msg
from design_core.messages.templates import Filler


@dataclass(frozen=True)
class Speaker(Filler):
    PACKAGES: ClassVar[tuple[str, ...]] = ("design_core",)
    """Those whose catalogues it reads."""

    def __call__(self, text: str, /, **values: object) -> str:
        """An id with its values, or a message. The result is plain text, never markup."""
        if isinstance(text, Message) and not values:
            return self.message(text)
        return self.say(msg(text, **values).wording)

    def counted(self, one: str, several: str, /, count: float, **values: object) -> str:
        return self.say(counted(one, several, count, **values).wording)

    def message(self, text: str) -> str:
        """Plain text stays as it is, and so does a message whose id and values do not give its English."""
        if isinstance(text, Message) and (self.language, self.unit) != ("en", "mm"):
            with suppress(KeyError, TypeError, ValueError, OverflowError):
                if Speaker().say(text.wording) == text:
                    return self.say(text.wording)
        return text

    def say(self, wording: Wording) -> str:
        catalogue, template = translations(self.language, self.PACKAGES), wording["id"]
        values = {name: self.say(v) if isinstance(v, dict) else v for name, v in wording.get("values", {}).items()}
        if "plural" in wording:
            template = catalogue.ngettext(template, wording["plural"], round(float(values["count"])))
        elif template:
            template = catalogue.gettext(template)
        return self.fill(template, values) if values else template
