"""The design revisions that engineers have brought in, and which of them the stations may use."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, get_args

from sqlalchemy import Connection, Row, Select, func, insert, or_, select, update

from design_core.messages import N_, msg
from design_core.model import Design
from design_core.model.base import Model
from inspector.faults import ConflictError, UnknownRecordError
from inspector.home.calendar import moment_of
from inspector.plant import Plant
from inspector.records.paging import Paging
from inspector.records.serials import truss_named
from inspector.records.tables import revision
from inspector.storage import utc_now

ShelfState = Literal["draft", "approved", "superseded", "withdrawn"]
_LIVE = revision.c.state.in_(("draft", "approved"))
_SHORT = 12


class ShelvedDesign(Model):
    hash: str
    job: str
    mark: str
    standard: str
    source: str
    """The file or the step that made this revision."""
    state: ShelfState
    added_by: str
    added_at: datetime
    approved_by: str | None
    approved_at: datetime | None
    made_from: str | None = None
    """The revision that a step turned into this one."""

    @property
    def truss(self) -> tuple[str, str]:
        return truss_named(self.job, self.mark)


class Shelf(Model):
    designs: list[ShelvedDesign]
    counts: dict[ShelfState, int]
    page: int
    pages: int


def shelve(
    plant: Plant,
    designs: Iterable[Design],
    source: str,
    by: str,
    *,
    replaces: str | None = None,
    seen: str | None = None,
) -> list[ShelvedDesign]:
    """Adds drafts, all or none. Each retires the draft that its mark had, and the draft that it `replaces`."""
    stored = {each.hash: each.design for each in map(plant.store_design, designs)}
    with plant.database.write() as session:
        connection = session.connection()
        if replaces is not None:
            find_shelved(connection, replaces, seen)
        drafts = {each.truss: each.hash for each in live(connection) if each.state == "draft"}
        for digest, design in stored.items():
            truss = truss_named(design.job, design.mark)
            if put(connection, digest, design, source, by, made_from=replaces).state == "draft":
                retired = {drafts.get(truss), replaces} - {digest, None}
                was_draft = (revision.c.hash.in_(retired), revision.c.state == "draft")
                connection.execute(update(revision).where(*was_draft).values(state="superseded"))
                drafts[truss] = digest
        return [find_shelved(connection, digest) for digest in stored]


def put(
    connection: Connection, digest: str, design: Design, source: str, by: str, *, made_from: str | None
) -> ShelvedDesign:
    """As a draft, unless it is approved already."""
    was = on_shelf(connection, digest)
    added = {"source": source[:200], "added_by": by, "added_at": int(utc_now().timestamp()), "made_from": made_from}
    if was is None:
        named = {"hash": digest, "job": design.job, "mark": design.mark, "standard": design.standard}
        connection.execute(insert(revision), named | added | {"state": "draft"})
    elif was.state not in ("approved", "draft"):
        set_state(connection, digest, "draft", **added)
    return find_shelved(connection, digest)


def set_state(connection: Connection, digest: str, state: ShelfState, **columns: object) -> None:
    connection.execute(update(revision).where(revision.c.hash == digest).values(state=state, **columns))


def shelved(plant: Plant, digest: str, seen: str | None = None) -> ShelvedDesign:
    with plant.database.reading() as connection:
        return find_shelved(connection, digest, seen)


def find_shelved(connection: Connection, digest: str, seen: str | None = None) -> ShelvedDesign:
    """With `seen`, it is refused unless its mark is still in the state that a form showed."""
    found = on_shelf(connection, digest)
    if found is None:
        raise UnknownRecordError(msg("There is no such design revision."))
    if seen is not None:
        _refuse_if_stale(live(connection, found.truss), found, seen)
    return found


def on_shelf(connection: Connection, digest: str) -> ShelvedDesign | None:
    """None for a design that was only ever inspected from a file."""
    row = connection.execute(select(revision).where(revision.c.hash == digest)).first()
    return None if row is None else _shelved(row)


def live(connection: Connection, truss: tuple[str, str] | None = None) -> list[ShelvedDesign]:
    """The drafts and the approved revisions. The databases fold only ASCII letters, so names are compared here."""
    rows = connection.execute(select(revision).where(_LIVE).order_by("job", "mark", "state", "hash"))
    return [_shelved(row) for row in rows if truss in (None, truss_named(row.job, row.mark))]


def live_revisions(plant: Plant, truss: tuple[str, str] | None = None) -> list[ShelvedDesign]:
    with plant.database.reading() as connection:
        return live(connection, truss)


def ancestors(connection: Connection, shelved_design: ShelvedDesign) -> list[ShelvedDesign]:
    """The revisions that it was made from, nearest first."""
    line = {shelved_design.hash: shelved_design}
    while (parent := shelved_design.made_from) and parent not in line and (found := on_shelf(connection, parent)):
        line[parent] = shelved_design = found
    return list(line.values())[1:]


def state_seen(of_mark: Iterable[ShelvedDesign]) -> str:
    """What a form names, to be refused once the mark's draft or approved revision is another."""
    return ".".join(sorted(_token(each) for each in of_mark if each.state in ("draft", "approved"))) or "none"


def _refuse_if_stale(now: list[ShelvedDesign], subject: ShelvedDesign, seen: str) -> None:
    if seen == state_seen(now):
        return
    new = next((each for each in now if _token(each) not in seen), None)
    if new is None:
        raise ConflictError(
            msg(
                "Nothing was changed: since this page was opened, a revision of {mark} was withdrawn, discarded or "
                "moved.",
                mark=subject.mark,
            )
        )
    said = N_("Nothing was changed: since this page was opened, {name} made the draft {revision} of {mark}.")
    name: str | None = new.added_by
    if new.state == "approved":
        said = N_("Nothing was changed: since this page was opened, {name} approved revision {revision} of {mark}.")
        name = new.approved_by
    raise ConflictError(msg(said, name=name, mark=subject.mark, revision=new.hash[:_SHORT]))


def approved_revisions(plant: Plant) -> list[ShelvedDesign]:
    """At most one for each job and mark."""
    return _listed(plant, select(revision).where(revision.c.state == "approved").order_by("job", "mark"))


def revisions_of(plant: Plant, subject: ShelvedDesign) -> list[ShelvedDesign]:
    """Of its job and mark, newest first."""
    names = plant.rows(select(revision.c.hash, revision.c.job, revision.c.mark))
    same = [digest for digest, job, mark in names if truss_named(job, mark) == subject.truss]
    rows = select(revision).where(revision.c.hash.in_(same))
    return _listed(plant, rows.order_by(revision.c.added_at.desc(), revision.c.hash).limit(100))


def browse(plant: Plant, state: ShelfState, search: str = "", page: int = 1) -> Shelf:
    found = or_(*(revision.c[name].icontains(search, autoescape=True) for name in ("job", "mark")))
    counted = plant.rows(select(revision.c.state, func.count()).where(found).group_by("state"))
    counts: dict[ShelfState, int] = dict.fromkeys(get_args(ShelfState), 0) | dict(map(tuple, counted))
    rows = select(revision).where(found, revision.c.state == state).order_by("job", "mark", "added_at", "hash")
    paging = Paging.at(page, counts[state])
    return Shelf(designs=_listed(plant, paging.cut(rows)), counts=counts, page=paging.page, pages=paging.pages)


def _token(each: ShelvedDesign) -> str:
    return f"{each.state}-{each.hash[:_SHORT]}"


def _listed(plant: Plant, rows: Select[Any]) -> list[ShelvedDesign]:
    return [_shelved(row) for row in plant.rows(rows)]


def _shelved(row: Row[Any]) -> ShelvedDesign:
    approved_at = None if row.approved_at is None else moment_of(row.approved_at)
    return ShelvedDesign(**row._asdict() | {"added_at": moment_of(row.added_at), "approved_at": approved_at})
