"""An engineer's decision on a joint that did not pass: a new record in the chain, beside the measured verdict."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated

from pydantic import Field, StringConstraints
from sqlalchemy import insert, select
from sqlmodel import Session

from design_core.messages import msg
from design_core.model import FACES, Design, DrawnPlate, Face, InputError
from design_core.model.base import Model, Name
from design_core.verdicts import overhang
from inspector.faults import ConflictError
from inspector.plant import Plant
from inspector.records.chain import append_record, read_record
from inspector.records.dispositions import KIND, Decision, Disposition, read_disposition
from inspector.records.models import InspectionRecord
from inspector.records.open_joints import Fault, faults_of, restate
from inspector.records.serials import same_serial
from inspector.records.tables import disposition, summary

SETTING_SLACK = 1.6
"""mm: a crew cannot set a plate flush with the truss's edge more finely than a sixteenth of an inch."""

Prose = Annotated[str, StringConstraints(strip_whitespace=True, max_length=4000)]


class NewDisposition(Model):
    joint: Annotated[str, Field(max_length=200, description="Empty for the findings on the whole truss.")]
    decision: Decision
    reason: Prose
    repair: Annotated[Prose, Field(description="What the crew is to do, beside any `plates` and `members`.")] = ""
    plates: dict[Face, Annotated[list[DrawnPlate], Field(max_length=12)]] = Field(
        default={}, description="By face: what to press in place of each drawn plate, in truss axes."
    )
    members: list[Name] = Field(default=[], max_length=24, description="Those to be cut anew.")
    seen: int | None = Field(
        default=None, description="The id of the joint's latest disposition, or 0. Refused once there is a later one."
    )


def sign_disposition(
    plant: Plant, record_id: int, new: NewDisposition, by: str, directions: Sequence[str] = ()
) -> Disposition:
    """A later disposition of a joint replaces an earlier one; both stay in the log. Scrapping is final.

    `directions` put a repair's plates and members into the words that the signer read.
    """
    record = plant.inspection(record_id)
    if new.decision != "repair":
        new, directions = new.model_copy(update={"repair": "", "plates": {}, "members": []}), ()
    check_order(plant.revision(record.design_hash).design, new)
    with plant.database.write() as session:
        latest = session.connection().scalar(
            select(disposition.c.entry_id)
            .where(same_serial(disposition.c.serial, record.serial), disposition.c.joint == new.joint)
            .order_by(disposition.c.entry_id.desc())
            .limit(1)
        )
        if latest is not None:
            earlier = read_disposition(read_record(session, latest))
            # The same decision sent twice, by a double tap or a retry, is signed once.
            if _repeats(earlier, record, new, by):
                return earlier
            if new.seen not in (None, earlier.id):
                raise ConflictError(
                    msg(
                        "Nothing was signed: since this page was opened, {name} signed another decision here: “{said}”",
                        name=earlier.signed_by,
                        said=(earlier.repair or earlier.reason)[:300],
                    )
                )
        elif new.seen:
            raise ConflictError(msg("This page is out of date. Reload it and try again."))
        return append_disposition(session, record, new, by=by, station=plant.station, directions=directions)


def check_order(design: Design, new: NewDisposition) -> None:
    """Refuses plates and members that no crew could be asked for."""
    if not new.plates and not new.members:
        return
    joint = design.joint(new.joint)
    if strangers := set(new.members) - {member.id for member in joint.members}:
        raise InputError(msg("{joint} has no member {member}.", joint=joint.id, member=min(strangers)))
    if new.members and new.plates.keys() != set(FACES):
        raise InputError(msg("A member that is cut anew takes new plates on both faces."))
    for plates in new.plates.values():
        if len(plates) != len(joint.plates):
            raise InputError(msg("Order one plate for each that is drawn at {joint}.", joint=joint.id))
        for drawn, ordered in zip(joint.plates, plates, strict=True):
            if ordered.type != drawn.type:
                raise InputError(msg("A new plate is of the drawn type, {type}.", type=drawn.type))
            if overhang(design, joint.id, ordered) > SETTING_SLACK:
                raise InputError(msg("The ordered plate would stand outside the truss (G.4.2.1.3)."))


def append_disposition(
    session: Session,
    record: InspectionRecord,
    new: NewDisposition,
    *,
    by: str,
    station: str,
    at: datetime | None = None,
    directions: Sequence[str] = (),
) -> Disposition:
    connection = session.connection()
    fault = _fault_to_decide(record, new)
    state = connection.scalar(select(summary.c.state).where(summary.c.record_id == record.id))
    if state == "superseded":
        raise InputError(msg("This truss has been inspected again. Decide on its latest record."))
    if state == "scrapped":
        raise InputError(msg("This truss has been scrapped."))
    body = {
        "record_id": record.id,
        "record_hash": record.hash,
        "joint": new.joint,
        "measured_verdict": fault.verdict,
        "decision": new.decision,
        "reason": new.reason,
        "repair": " ".join([*directions, new.repair]).strip(),
        "simulated": record.simulated,
    }
    if new.plates:
        body |= new.model_dump(mode="json", include={"plates", "members"}) | {"instructions": new.repair}
    entry = append_record(session, KIND, body, author=by, station=station, serial=record.serial, at=at)
    connection.execute(
        insert(disposition).values(
            entry_id=entry.id,
            record_id=record.id,
            at=int(entry.at.timestamp()),
            serial=record.serial,
            joint=new.joint,
            decision=new.decision,
            fingerprint=fault.fingerprint,
        )
    )
    restate(connection, record)
    return read_disposition(entry)


def _fault_to_decide(record: InspectionRecord, new: NewDisposition) -> Fault:
    fault = next((fault for fault in faults_of(record) if fault.joint == new.joint), None)
    if fault is None:
        raise InputError(msg("Only a joint that failed or is on hold takes a disposition."))
    if not new.reason:
        raise InputError(msg("Give the reason for the decision."))
    if new.decision == "repair" and not (new.repair or new.plates):
        raise InputError(msg("Say what the repair is."))
    if new.decision == "accept" and fault.is_unseen:
        raise InputError(msg("A face of this joint has not been measured, so it cannot be accepted as it is."))
    return fault


def _repeats(earlier: Disposition, record: InspectionRecord, new: NewDisposition, by: str) -> bool:
    words = earlier.repair if earlier.instructions is None else earlier.instructions
    return (earlier.record_id, earlier.signed_by, words) == (record.id, by, new.repair) and all(
        getattr(earlier, name) == getattr(new, name) for name in ("decision", "reason", "plates", "members")
    )
