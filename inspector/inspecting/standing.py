"""A truss's standing: what a shipper needs to know. A verdict is only one record's."""

from typing import Literal

from sqlalchemy import select

from design_core.messages import msg
from design_core.model.base import Model
from design_core.model.result import Verdict, needs_engineer
from inspector.faults import UnknownRecordError
from inspector.inspecting.drafts import find_discard, open_draft_with
from inspector.inspecting.past import seen_anew
from inspector.inspecting.progress import discard_of
from inspector.plant import Plant
from inspector.records.discards import FOUND_SOMETHING, Discard
from inspector.records.dispositions import Disposition
from inspector.records.open_joints import OPEN_STATES, WHOLE_TRUSS
from inspector.records.serials import clean_serial, same_serial
from inspector.records.tables import discard_summary, open_joint, summary

StandingName = Literal["released", "released_by_engineer", "on_hold", "to_repair", "scrapped"]


class TrussStanding(Model):
    serial: str
    standing: StandingName
    record_id: int
    """Its latest inspection."""
    joints: list[str] = []
    """Those that keep it from shipping. An empty name stands for the whole truss."""
    decisions: dict[str, Disposition] = {}
    """In force, by joint. Each takes the place of that joint's automatic remedy."""
    unanswered_fault: bool = False
    """An unfinished or discarded inspection, or a record under another spelling, found what no record has answered."""

    @property
    def may_ship(self) -> bool:
        return self.standing in ("released", "released_by_engineer")

    def overrules(self, verdict: Verdict) -> bool:
        """A pass that is told again, as on a retry, after something else has stopped the truss."""
        return verdict == "pass" and not self.may_ship


def truss_standing(plant: Plant, serial: str, *, brief: bool = False) -> TrussStanding:
    """With `brief`, `decisions` may be left empty: reading the whole record is too slow for each row of a list."""
    with plant.database.reading() as connection:
        own = select(summary.c.record_id, summary.c.serial, summary.c.state).where(
            same_serial(summary.c.serial, serial)
        )
        rows = connection.execute(own.order_by(summary.c.record_id)).all()
        if not rows:
            raise UnknownRecordError(msg("no inspection of {serial!r} is logged", serial=clean_serial(serial)))
        latest = rows[-1]
        waiting = connection.execute(select(open_joint).where(open_joint.c.record_id == latest.record_id)).all()
        discards = select(discard_summary.c.entry_id).where(
            same_serial(discard_summary.c.serial, serial),
            FOUND_SOMETHING,
            discard_summary.c.entry_id > latest.record_id,
        )
        discarded = list(connection.scalars(discards))
    wanted = latest.state != "passed" and (not brief or discarded or open_draft_with(plant, serial))
    decisions = _decisions(plant, latest.record_id) if wanted else {}
    forgotten = any(row.state in OPEN_STATES for row in rows[:-1]) or _found_since(plant, serial, discarded, decisions)
    standing: StandingName
    if any(row.state == "scrapped" for row in rows):
        standing = "scrapped"
    elif any(row.verdict == "fail" or row.waits_for == "repair" for row in waiting):
        standing = "to_repair"
    elif forgotten or latest.state not in ("passed", "accepted"):
        standing = "on_hold"
    else:
        standing = "released" if latest.state == "passed" else "released_by_engineer"
    return TrussStanding(
        serial=latest.serial,
        standing=standing,
        record_id=latest.record_id,
        joints=sorted(row.joint for row in waiting),
        decisions=decisions,
        unanswered_fault=forgotten and standing == "on_hold",
    )


def _decisions(plant: Plant, record_id: int) -> dict[str, Disposition]:
    record = plant.inspection(record_id)
    in_force = plant.decisions(record)
    return {signed.joint: signed for signed in plant.dispositions(record.serial) if signed.joint in in_force}


def _found_since(plant: Plant, serial: str, discarded: list[int], decisions: dict[str, Disposition]) -> bool:
    """A fault that the engineer has accepted is not found anew by being carried into another inspection."""
    found: list[Discard] = [find_discard(plant, entry) for entry in discarded]
    if draft := open_draft_with(plant, serial):
        found.append(discard_of(plant, draft))
    return any(_faults_in(one) - (decisions.keys() - seen_anew(one)) for one in found)


def _faults_in(unfinished: Discard) -> set[str]:
    findings = {joint.id: joint.findings for joint in unfinished.result.joints}
    findings[WHOLE_TRUSS] = unfinished.result.findings
    return {one.joint for one in unfinished.failures} | {name for name in findings if needs_engineer(findings[name])}
