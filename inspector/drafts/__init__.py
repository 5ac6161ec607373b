"""Inspections in progress. Each step is saved as it is taken; finishing or discarding one writes to the log."""

from inspector.drafts.discards import DiscardRecord, discard_draft, find_discard
from inspector.drafts.models import ConflictError, Draft, DraftSummary, UnknownDraftError
from inspector.drafts.progress import Ask, FaceState, Progress, progress_of
from inspector.drafts.starting import start_draft, start_reinspection
from inspector.drafts.steps import (
    add_correction,
    add_reading,
    finish_draft,
    replace_members,
    undo_correction,
)
from inspector.drafts.store import find_draft, last_draft_of, open_draft_with, open_drafts

__all__ = [
    "Ask",
    "ConflictError",
    "DiscardRecord",
    "Draft",
    "DraftSummary",
    "FaceState",
    "Progress",
    "UnknownDraftError",
    "add_correction",
    "add_reading",
    "discard_draft",
    "find_discard",
    "find_draft",
    "finish_draft",
    "last_draft_of",
    "open_draft_with",
    "open_drafts",
    "progress_of",
    "replace_members",
    "start_draft",
    "start_reinspection",
    "undo_correction",
]
