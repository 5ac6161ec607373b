"""Design revisions, stored by the hash of their JSON."""

import re

from sqlalchemy import bindparam
from sqlmodel import Session, select

from design_core.messages import msg
from design_core.model import Design
from inspector.designs.design_files import design_to_json, without_wording
from inspector.faults import StorageError, UnknownRecordError
from inspector.records.chain import sha256_of
from inspector.records.models import Revision
from inspector.storage import utc_now
from inspector.storage.tables import DesignRow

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
