"""Prose that stays an id with named values until it is shown. docs/languages.md tells how to write it."""

from design_core.messages.message import N_, Message, Wording, all_of, counted, fault_in, joined, msg, one_of, reported
from design_core.messages.speaker import Speaker

__all__ = [
    "N_",
    "Message",
    "Speaker",
    "Wording",
    "all_of",
    "counted",
    "fault_in",
    "joined",
    "msg",
    "one_of",
    "reported",
]
