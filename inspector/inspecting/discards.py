"""An inspection that was given up. It has no verdict, but it goes into the chain with all that it had found."""

from design_core.messages import msg
from design_core.model import InputError
from inspector.inspecting.life import Life
from inspector.inspecting.models import ConflictError, Draft, UnknownDraftError, Work
from inspector.inspecting.progress import progress_of
from inspector.inspecting.store import body_of, close_draft, find_draft, require_open
from inspector.inspecting.tables import DraftRow
from inspector.plant import Plant
from inspector.records.discards import KIND, Discard, DiscardRecord, append_discard, discard_from

LONGEST_REASON = 500


def discard_draft(plant: Plant, draft_id: int, by: str, reason: str = "") -> None:
    """One that has failed at any step needs a reason. Discarding again changes nothing."""
    draft = find_draft(plant, draft_id)
    if draft.state == "discarded":
        return
    require_open(draft)
    discard = discard_of(plant, draft, " ".join(reason.split()))
    if len(discard.reason) > LONGEST_REASON:
        raise InputError(msg("A reason has at most {most} characters.", most=LONGEST_REASON))
    if discard.failures and not any(letter.isalnum() for letter in reason):
        raise InputError(msg("This inspection has found a fault. Log it as it stands, or say why it is discarded."))
    with plant.database.write() as session:
        row = session.get_one(DraftRow, draft_id)
        if row.state == "discarded":
            return
        if row.version != draft.version:
            raise ConflictError(msg("The inspection changed meanwhile. Look at it, then try again."))
        append_discard(session, discard, serial=draft.serial, station=draft.station, by=by)
        row.body = body_of(Work())
        close_draft(session, row, "discarded")


def discard_of(plant: Plant, draft: Draft, reason: str = "") -> Discard:
    progress, work = progress_of(plant, draft), Life.of(plant, draft).work
    return Discard(
        **draft.model_dump(include={"job", "mark", "design_hash", "started_at", "follows"}),
        started_by=draft.operator,
        reason=reason,
        stood_at=progress.standing,
        failures=progress.failures,
        causes=progress.causes,
        result=progress.result,
        faces=work.usable_faces,
        readings=work.readings,
        rechecks=work.rechecks,
    )


def find_discard(plant: Plant, entry_id: int) -> DiscardRecord:
    entry = plant.record(entry_id)
    if entry.kind != KIND:
        raise UnknownDraftError
    return discard_from(entry)
