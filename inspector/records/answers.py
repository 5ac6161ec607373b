"""An engineer's answers to a design: each leads from one revision to the one that trusses are judged by instead."""

from collections.abc import Collection

from sqlmodel import Session, col, select

from inspector.records.chain import record_from
from inspector.records.models import Record
from inspector.records.tables import revision
from inspector.storage.tables import RecordRow

ANSWER = "design_answer"
APPROVAL = "design_approval"
WITHDRAWAL = "design_withdrawal"
JOB_TERMS = ("placement_tolerance", "quality_factor")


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
        if session.connection().scalar(select(revision.c.state).where(revision.c.hash == successor)) == "withdrawn":
            break
        design_hash, after = successor, latest[0].id
    return design_hash


def _naming(session: Session, word: str, kinds: Collection[str]) -> list[Record]:
    naming = select(RecordRow).where(col(RecordRow.kind).in_(kinds), col(RecordRow.body).contains(word))
    return [record_from(row) for row in session.exec(naming.order_by(col(RecordRow.id).desc()))]
