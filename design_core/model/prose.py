"""Fields that hold the product's own prose, and models that store its id and values beside the English."""

from collections.abc import Mapping
from operator import not_
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, SerializeAsAny, ValidatorFunctionWrapHandler, WithJsonSchema, WrapValidator

from design_core.messages import Message, Wording
from design_core.model.base import Model, Name, Text


def _still_a_message(text: Any, check: ValidatorFunctionWrapHandler) -> Any:
    plain = check(text)
    return text if isinstance(text, Message) else plain


_KEPT = WrapValidator(_still_a_message)
Prose = Annotated[str, _KEPT]
"""Pydantic would keep only the English of a message in a `str` field."""
ProseName = Annotated[Name, _KEPT]
ProseText = Annotated[Text, _KEPT]


class Worded(Model):
    _PROSE: ClassVar[tuple[str, ...]]
    """The fields that hold prose: one text, or a list or dictionary of them."""

    wording: Annotated[SerializeAsAny[dict[str, Wording]], WithJsonSchema({"type": "object"})] = Field(
        default_factory=dict, exclude_if=not_
    )
    """The id and values of each text that the product wrote, by its field: `working`, `notes.0`."""

    def model_post_init(self, _: Any) -> None:
        self._match_wording(self.wording)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        copy._match_wording({})
        return copy

    def _match_wording(self, stored: dict[str, Wording]) -> None:
        """Texts that were read with their wording become messages again, and every message gives its wording."""
        fields, wording = self.__dict__, {}
        for name in self._PROSE:
            held = fields[name]
            if isinstance(held, str):
                if name in stored and not isinstance(held, Message):
                    held = fields[name] = Message.of(held, stored[name])
                if isinstance(held, Message):
                    wording[name] = held.wording
            elif held:
                for key, text in held.items() if isinstance(held, dict) else enumerate(held):
                    if stored and type(text) is str and f"{name}.{key}" in stored:
                        text = held[key] = Message.of(text, stored[f"{name}.{key}"])
                    if isinstance(text, Message):
                        wording[f"{name}.{key}"] = text.wording
        del fields["wording"]  # so that it is written last
        fields["wording"] = wording
        if wording:
            self.__pydantic_fields_set__.add("wording")
