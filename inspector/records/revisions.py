"""Design revisions, stored by the hash of their JSON, and the engineer's answers that lead from one to the next."""

import re
from collections.abc import Collection

from sqlalchemy import bindparam
from sqlmodel import Session, col, select

from design_core.messages import msg
from design_core.model import Design
from inspector.designs.design_files import design_to_json, without_wording
from inspector.faults import StorageError, UnknownRecordError
from inspector.records.chain import record_from, sha256_of
from inspector.records.models import Record, Revision
from inspector.records.tables import revision as shelf
from inspector.storage import utc_now
from inspector.storage.tables import DesignRow, RecordRow

ANSWER = "design_answer"
APPROVAL = "design_approval"
WITHDRAWAL = "design_withdrawal"
JOB_TERMS = ("placement_tolerance", "quality_factor")
_STORED = select(DesignRow.hash).where(DesignRow.hash == bindparam("hash"))


def revision_of(design: Design) -> Revision:
    return Revision(sha256_of(design_to_json(design)), design)


def known_revision(session: Session, design: Design) -> Revision:
    """A file that was imported before its warnings had their wording is still that revision."""
    revision, plain = revision_of(design), revision_of(without_wording(design))
    return plain if _is_stored(session, plain) and not _is_stored(session, revision) else revision


def _is_stored(session: Session, revision: Revision) -> bool:
    return bool(session.connection().scalar(_STORED, {"hash": revision.hash}))


def store_revision(session: Session, revision: Revision) -> None:
    if _is_stored(session, revision):
        return
    design, body = revision.design, design_to_json(revision.design)
    if sha256_of(body) != revision.hash:
        raise ValueError(msg("the revision's hash is not that of its design"))
    session.add(DesignRow(hash=revision.hash, job=design.job, mark=design.mark, stored_at=utc_now(), body=body))
    session.flush()


def read_revision(session: Session, design_hash: str) -> Revision:
    row = session.get(DesignRow, design_hash) if re.fullmatch("[0-9a-f]{64}", design_hash) else None
    if row is None:
        raise UnknownRecordError(msg("there is no design revision {design_hash!r:.70}", design_hash=design_hash))
    if sha256_of(row.body) != row.hash:
        raise StorageError(
            msg("design revision {hash} has been altered; the administrator must verify the log", hash=row.hash)
        )
    return Revision(row.hash, Design.model_validate_json(row.body))


def records_on(session: Session, design_hash: str, kinds: Collection[str]) -> list[Record]:
    """The records of these kinds whose subject is this revision, newest first."""
    return [record for record in _naming(session, design_hash, kinds) if record.body["design_hash"] == design_hash]


def job_terms(session: Session, job: str) -> dict[str, float]:
    """The tolerance and the quality factor last signed for a whole job, as far as they are still in force."""
    terms: dict[str, float] = {}
    for name in JOB_TERMS:
        signed = (record.body for record in _naming(session, name, [ANSWER]) if name in record.body)
        for body in (body for body in signed if body["job"].casefold() == job.casefold()):
            if answered(session, body["design_hash"]) != body["design_hash"]:
                terms[name] = body[name]
                break
    return terms


def answered(session: Session, design_hash: str) -> str:
    """The same drawing with every answer in force. One lapses with its revision, or if the old one is approved."""
    after = 0
    while latest := records_on(session, design_hash, (ANSWER, APPROVAL)):
        if latest[0].kind != ANSWER or latest[0].id <= after:
            break
        successor: str = latest[0].body["answered_hash"]
        if session.connection().scalar(select(shelf.c.state).where(shelf.c.hash == successor)) == "withdrawn":
            break
        design_hash, after = successor, latest[0].id
    return design_hash


def _naming(session: Session, word: str, kinds: Collection[str]) -> list[Record]:
    naming = select(RecordRow).where(col(RecordRow.kind).in_(kinds), col(RecordRow.body).contains(word))
    return [record_from(row) for row in session.exec(naming.order_by(col(RecordRow.id).desc()))]
