"""Findings, remedies and checks not made, in words: English or French, in any unit of length and force."""

from design_core.wording.sentences import english, phrase

__all__ = ["english", "phrase"]
