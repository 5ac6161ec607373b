"""The joints that wait: for the engineer, for a reading, or for a repair."""

from dataclasses import dataclass
from datetime import datetime
from typing import get_args

from sqlalchemy import func, select

from design_core.model import Verdict
from design_core.model.base import Model
from inspector.home.calendar import moment_of
from inspector.inspecting.standing import TrussStanding, truss_standing
from inspector.plant import Plant
from inspector.records.dispositions import Disposition, read_disposition
from inspector.records.models import InspectionRecord
from inspector.records.open_joints import Fault, State, WaitsFor, faults_of
from inspector.records.paging import Paging
from inspector.records.tables import disposition, open_joint, summary

CLOSED_SHOWN = 20


class OpenJoint(Model):
    record_id: int
    joint: str
    verdict: Verdict
    waits_for: WaitsFor
    causes: list[str]
    jsi: float | None
    """The greater of grip and metal."""
    serial: str
    job: str
    mark: str
    station: str
    simulated: bool
    since: datetime


class Queue(Model):
    joints: list[OpenJoint]
    counts: dict[WaitsFor, int]
    page: int
    pages: int


@dataclass(frozen=True)
class RecordState:
    state: State
    faults: list[Fault]
    decisions: dict[str, str]
    """In force, by joint."""
    dispositions: list[Disposition]

    @property
    def takes_dispositions(self) -> bool:
        return self.state in ("open", "repair", "accepted")


def queue(plant: Plant, waits_for: WaitsFor = "engineer", page: int = 1) -> Queue:
    """Newest first: the truss that has just come off the press is the one in the way."""
    counted = plant.rows(select(open_joint.c.waits_for, func.count()).group_by("waits_for"))
    counts: dict[WaitsFor, int] = dict.fromkeys(get_args(WaitsFor), 0) | dict(map(tuple, counted))
    truss = (summary.c[name] for name in ("serial", "job", "mark", "station", "simulated", "at"))
    paging = Paging.at(page, counts[waits_for])
    some = paging.cut(
        select(open_joint)
        .where(open_joint.c.waits_for == waits_for)
        .order_by(open_joint.c.record_id.desc(), open_joint.c.joint)
    ).subquery()
    rows = select(some, *truss).join(summary, summary.c.record_id == some.c.record_id)
    found = [row._asdict() for row in plant.rows(rows.order_by(some.c.record_id.desc(), some.c.joint))]
    for row in found:
        row |= {"since": moment_of(row.pop("at")), "causes": row["causes"].split(",")}
    return Queue(joints=[OpenJoint(**row) for row in found], counts=counts, page=paging.page, pages=paging.pages)


def closed_repairs(plant: Plant) -> list[tuple[Disposition, TrussStanding]]:
    """The newest orders to repair whose truss has been inspected since, each with where that truss now stands."""
    later = disposition.alias()
    replaced = select(later).where(
        later.c.record_id == disposition.c.record_id,
        later.c.joint == disposition.c.joint,
        later.c.entry_id > disposition.c.entry_id,
    )
    orders = (
        select(disposition.c.entry_id)
        .join(summary, summary.c.record_id == disposition.c.record_id)
        .where(disposition.c.decision == "repair", summary.c.state == "superseded", ~replaced.exists())
        .order_by(disposition.c.entry_id.desc())
    )
    signed = [read_disposition(plant.record(entry)) for entry in plant.values(orders.limit(CLOSED_SHOWN))]
    return [(order, truss_standing(plant, order.serial)) for order in signed]


def record_state(plant: Plant, record: InspectionRecord) -> RecordState:
    state, decisions = state_of(plant, record.id), plant.decisions(record)
    return RecordState(state, faults_of(record), decisions, plant.dispositions(record.serial))


def state_of(plant: Plant, record_id: int) -> State:
    state: State = plant.values(select(summary.c.state).where(summary.c.record_id == record_id))[0]
    return state
