"""Checking the chain link by link, with every photo, and then the tables around it."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import Literal, Self

from pydantic import BaseModel
from sqlmodel import Session, col, select

from design_core.model.base import Model
from inspector.records.chain import EMPTY_CHAIN, INSPECTION, MAX_ID, head_of, link_hash
from inspector.records.disagreements import Problem, disagreements
from inspector.records.inspections import inspection_from, summary_of
from inspector.records.models import Head, InspectedFace, InspectionRecord
from inspector.records.photo_uses import photos_used
from inspector.records.receipts import Receipts
from inspector.records.tables import photo_use
from inspector.storage import Database, EvidenceStore, utc_now
from inspector.storage.tables import InspectionRow, RecordRow

MAX_PROBLEMS_LISTED = 1000
_BATCH = 100


class Verification(Model):
    ok: bool
    records: int
    photos: int
    head: str
    problem_count: int
    problems: list[Problem]
    """The first thousand."""

    @classmethod
    def of_unreadable_log(cls, cause: str) -> Self:
        problems = [Problem(kind="altered", message=cause)]
        return cls(ok=False, records=0, photos=0, head=str(EMPTY_CHAIN), problem_count=1, problems=problems)


class _WithFaces(BaseModel):
    faces: list[InspectedFace]


def verify_log(
    database: Database,
    evidence: EvidenceStore | None,
    receipts: Receipts | None,
    heads: Iterable[Head] = (),
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Verification:
    """`heads` were noted earlier, as on an audit pack. Stations may go on writing meanwhile."""
    # Before the head is read, so that every receipt counted is for a record up to it.
    acknowledged = receipts.read(receipts.size()) if receipts else ()
    with database.read() as session:
        head = head_of(session)
    walk = _Walk(database, evidence, head, on_progress)
    problems = chain(
        walk.problems(),
        _unmatched_heads(database, head, acknowledged, "this station's receipt"),
        _unmatched_heads(database, head, heads, "the head given"),
        disagreements(database),
    )
    listed = list(islice(problems, MAX_PROBLEMS_LISTED))
    count = len(listed) + sum(1 for _ in problems)
    return Verification(
        ok=not count, records=walk.records, photos=walk.photos, head=str(head), problem_count=count, problems=listed
    )


class _Walk:
    """Goes down the chain in short transactions, so that it holds neither much memory nor an old snapshot."""

    def __init__(
        self, database: Database, evidence: EvidenceStore | None, head: Head, on_progress: Callable[[int, int], None]
    ) -> None:
        self.database, self.head, self.on_progress = database, head, on_progress
        self.photo_problem = lru_cache(maxsize=4096)(evidence.problem if evidence else lambda _: None)
        self.records = self.photos = 0

    def problems(self) -> Iterator[Problem]:
        previous = EMPTY_CHAIN
        for row, listing in self._rows():
            self.records += 1
            if row.id != previous.id + 1:
                yield _missing(previous.id + 1, row.id - 1)
            elif row.previous_hash != previous.hash:
                yield _problem("altered", row, f"does not follow from record {previous.id}: one of them was rewritten")
            previous = Head(row.id, row.hash)
            if not _is_intact(row):
                yield _problem("altered", row, "has been altered")
            elif row.kind == INSPECTION:
                yield from self._inspection_problems(row, listing)
            else:
                yield from self._other_problems(row)
            self.on_progress(row.id, self.head.id)

    def _rows(self) -> Iterator[tuple[RecordRow, InspectionRow | None]]:
        after = 0
        while after < self.head.id:
            with self.database.read() as session:
                query = select(RecordRow.id).where(RecordRow.id > after, RecordRow.id <= self.head.id)
                ids = session.exec(query.order_by(col(RecordRow.id)).limit(_BATCH)).all()
                rows = [(_read_record(session, i), _read_listing(session, i)) for i in ids]
            yield from rows
            after = ids[-1] if ids else self.head.id

    def _inspection_problems(self, row: RecordRow, listing: InspectionRow | None) -> Iterator[Problem]:
        try:
            record = inspection_from(row)
        except ValueError:
            yield _problem("altered", row, "cannot be read as an inspection")
            return
        if listing is None:
            yield _problem("missing", row, "is missing from the list of inspections")
        elif differing := [name for name, value in summary_of(record) if getattr(listing, name) != value]:
            yield _problem("altered", row, f"is listed with another {' and '.join(differing)} than it holds")
        if not self._photos_are_noted(record):
            yield _problem("missing", row, "is missing from the list of photos used, so another truss could use them")
        yield from self._photo_problems(row, record.faces)

    def _photos_are_noted(self, record: InspectionRecord) -> bool:
        if not (used := photos_used(record)):
            return True
        uses = photo_use.c
        noted = select(uses.sha256).where(
            uses.sha256.in_(used), uses.record_id == record.id, uses.serial == record.serial
        )
        with self.database.reading() as connection:
            return used == set(connection.scalars(noted))

    def _other_problems(self, row: RecordRow) -> Iterator[Problem]:
        """A discarded inspection keeps its photos as a finished one does."""
        try:
            faces = _WithFaces.model_validate_json(row.body).faces if row.kind == "discard" else []
        except ValueError:
            yield _problem("altered", row, "cannot be read as a discarded inspection")
        else:
            yield from self._photo_problems(row, faces)

    def _photo_problems(self, row: RecordRow, faces: list[InspectedFace]) -> Iterator[Problem]:
        for face in faces:
            for photo in face.evidence:
                self.photos += 1
                if wrong := self.photo_problem(photo.sha256):
                    name = f"{photo.name or 'a photo'} of {face.joint} {face.face} ({photo.sha256})"
                    yield _problem("missing" if wrong == "is missing" else "altered", row, f"has {name}, which {wrong}")


def _read_record(session: Session, record_id: int) -> RecordRow:
    """SQLite lets anything be put in a column. A row that cannot even be decoded stands as an altered one."""
    try:
        return session.get_one(RecordRow, record_id)
    except (ValueError, TypeError):
        query = select(RecordRow.previous_hash, RecordRow.hash).where(RecordRow.id == record_id)
        previous_hash, own_hash = session.exec(query).one()
        return RecordRow(
            id=record_id,
            at=utc_now(),
            previous_hash=previous_hash,
            hash=own_hash,
            kind="",
            author="",
            station="",
            body="",
        )


def _read_listing(session: Session, record_id: int) -> InspectionRow | None:
    try:
        return session.get(InspectionRow, record_id)
    except (ValueError, TypeError):
        return None


def _is_intact(row: RecordRow) -> bool:
    try:
        return link_hash(row) == row.hash
    except (AttributeError, TypeError):
        return False


def _problem(kind: Literal["altered", "missing"], row: RecordRow, what: str) -> Problem:
    serial = None if row.serial is None else str(row.serial)
    name = f"record {row.id} ({serial})" if serial else f"record {row.id}"
    return Problem(kind=kind, record=row.id, serial=serial, message=f"{name} {what}")


def _missing(first: int, last: int, why: str = "") -> Problem:
    which = f"record {first} is" if first == last else f"records {first} to {last} are"
    return Problem(kind="missing", record=first, message=f"{which} missing{why}")


def _unmatched_heads(database: Database, end: Head, heads: Iterable[Head], source: str) -> Iterator[Problem]:
    heads, furthest = iter(heads), end.id
    while batch := list(islice(heads, 5 * _BATCH)):
        furthest = max(furthest, *(head.id for head in batch))
        wanted = col(RecordRow.id).in_([min(head.id, MAX_ID) for head in batch])
        with database.read() as session:
            stored = dict(session.exec(select(RecordRow.id, RecordRow.hash).where(wanted)).all())
        for head in batch:
            if stored.get(head.id, head.hash) != head.hash:
                yield Problem(kind="altered", record=head.id, message=f"record {head.id} does not match {source}")
    if furthest > end.id:
        yield _missing(end.id + 1, furthest, f": the log ends before {source}")
