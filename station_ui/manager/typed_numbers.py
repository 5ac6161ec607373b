"""Plain numbers as people type them into the office's forms."""

import re

from design_core.messages import msg
from design_core.model import InputError
from station_ui.shell import N_

_NUMBER = re.compile(r"[+-]?([0-9]{1,9}(\.[0-9]*)?|\.[0-9]+)")


def typed_number(typed: str) -> float | None:
    """With a decimal point or comma. None for a blank field."""
    text = typed.strip().replace(",", ".").replace("−", "-")
    if text and not _NUMBER.fullmatch(text):
        raise InputError(msg(N_("“{text}” is not a number."), text=typed[:30]))
    return float(text) if text else None
