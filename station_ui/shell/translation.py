"""The station's texts in a reader's language. Its catalogue also holds those of vision and inspector."""

from design_core.messages import N_ as N_
from design_core.messages import Speaker


class Translator(Speaker):
    PACKAGES = ("design_core", "station_ui")
