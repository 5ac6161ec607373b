"""Releasing a design revision to the stations, and taking it back. Each is a record in the chain."""

from collections.abc import Mapping

from sqlalchemy import Connection
from sqlmodel import Session

from design_core.messages import msg
from design_core.model import Design, InputError
from inspector.engineering.review import Review, review
from inspector.engineering.shelf import ShelvedDesign, ancestors, find_shelved, live, set_state, shelve, shelved
from inspector.plant import Plant
from inspector.records.chain import append_record
from inspector.records.models import Record
from inspector.records.revisions import ANSWER, APPROVAL, WITHDRAWAL, records_on


def approve_revision(plant: Plant, digest: str, by: str, reason: str = "", seen: str | None = None) -> ShelvedDesign:
    """It takes the place of the revision approved before it for that job and mark."""
    reviewed = review(plant, digest)
    with plant.database.write() as session:
        subject = find_shelved(session.connection(), digest, seen)
        if reviewed.check is None:
            raise InputError(reviewed.problems[0])
        if reviewed.concerns and not reason.strip():
            raise InputError(msg("This design does not pass every check. To approve it all the same, give the reason."))
        append_approval(session, subject, reviewed, reason, by=by, station=plant.station)
    return shelved(plant, digest)


def approve_ready(plant: Plant, seen: Mapping[str, str], by: str) -> list[ShelvedDesign]:
    """Revisions that need no reason, each with the state that its row showed: all of them, or none."""
    reviews = {digest: review(plant, digest) for digest in seen}
    with plant.database.write() as session:
        subjects = [find_shelved(session.connection(), digest, state) for digest, state in seen.items()]
        for subject in subjects:
            if reviews[subject.hash].concerns:
                raise InputError(msg("{mark} is not ready. Open it to see what it lacks.", mark=subject.mark))
            append_approval(session, subject, reviews[subject.hash], "", by=by, station=plant.station)
    return subjects


def approve_design(plant: Plant, design: Design, by: str, reason: str = "") -> ShelvedDesign:
    [draft] = shelve(plant, [design], f"{design.mark}.json", by)
    return approve_revision(plant, draft.hash, by, reason)


def append_approval(
    session: Session, subject: ShelvedDesign, reviewed: Review, reason: str, *, by: str, station: str
) -> None:
    if subject.state == "approved":
        return
    connection = session.connection()
    body = _naming(subject, reason) | {"design_check": reviewed.verdict, "concerns": reviewed.concerns}
    entry = append_record(session, APPROVAL, body, author=by, station=station)
    for other in live(connection, subject.truss):
        if other.state == "approved":
            set_state(connection, other.hash, "superseded")
    for twin in _twins(connection, subject):
        moved = _naming(twin, "") | {"moved_to": subject.hash}
        append_record(session, WITHDRAWAL, moved, author=by, station=station)
        set_state(connection, twin.hash, "withdrawn")
    set_state(connection, subject.hash, "approved", approved_by=by, approved_at=int(entry.at.timestamp()))


def twins(plant: Plant, subject: ShelvedDesign) -> list[ShelvedDesign]:
    """What the stations still list of this design under the job or mark that it was moved from."""
    with plant.database.reading() as connection:
        return _twins(connection, subject)


def _twins(connection: Connection, subject: ShelvedDesign) -> list[ShelvedDesign]:
    earlier = ancestors(connection, subject)
    return [each for each in earlier if each.state == "approved" and each.truss != subject.truss]


def withdraw_revision(plant: Plant, digest: str, by: str, reason: str = "", seen: str | None = None) -> ShelvedDesign:
    """Takes an approved revision off the stations' list, or discards a draft. Any other stays as it is."""
    with plant.database.write() as session:
        subject = find_shelved(session.connection(), digest, seen)
        if subject.state == "approved":
            append_record(session, WITHDRAWAL, _naming(subject, reason), author=by, station=plant.station)
        if subject.state in ("approved", "draft"):
            set_state(session.connection(), digest, "withdrawn")
    return shelved(plant, digest)


def signed_on(plant: Plant, subject: ShelvedDesign) -> list[Record]:
    """The approvals, withdrawals and answers of this revision and of those that it was made from, newest first."""
    with plant.database.read() as session:
        line = [subject, *ancestors(session.connection(), subject)]
        found = [record for each in line for record in records_on(session, each.hash, (APPROVAL, WITHDRAWAL, ANSWER))]
    return sorted(found, key=lambda record: -record.id)


def _naming(subject: ShelvedDesign, reason: str) -> dict[str, object]:
    return {"design_hash": subject.hash, "job": subject.job, "mark": subject.mark, "reason": reason.strip()}
