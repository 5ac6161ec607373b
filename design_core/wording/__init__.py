"""Findings, remedies and checks not made, and the trade's terms, as messages."""

from design_core.wording.sentences import face_of, phrase, said_by, sentence, word

__all__ = ["face_of", "phrase", "said_by", "sentence", "word"]
