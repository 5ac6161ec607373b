"""Bad input whose message a screen can say in another language."""

from design_core.model.base import InputError


class RefusalError(InputError):
    """Keeps the English sentence apart from the values in its `{placeholders}`."""

    def __init__(self, sentence: str, /, **values: object) -> None:
        super().__init__(sentence.format(**values))
        self.sentence = sentence
        self.values = values
