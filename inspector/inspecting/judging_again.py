"""A logged truss judged once more, on its same evidence, against a design that an engineer has amended."""

from design_core.messages import msg
from inspector.inspecting.life import Life
from inspector.inspecting.models import ConflictError, Work
from inspector.inspecting.past import Past, left_owing
from inspector.plant import Plant
from inspector.records import InspectionRecord, Revision
from inspector.records.chain import INSPECTION
from inspector.storage import utc_now


def judge_again(plant: Plant, record_id: int, revision: Revision, by: str, note: str) -> InspectionRecord:
    """Under the record's own policy. What it left unanswered stays so, as does what a later discard found."""
    record = plant.inspection(record_id)
    past = Past.read(plant, record.serial, revision, record.policy)
    if any(entry.id > record.id and entry.kind == INSPECTION for entry in past.entries):
        raise ConflictError(msg("This truss has been inspected again. Decide on its latest record."))
    faces = record.carried_faces({entry.joint for entry in record.faces})
    before = Past(plant, revision, record.policy, [entry for entry in past.entries if entry.id < record.id]).opening()
    work = Work(faces=faces, readings=record.readings, orders=record.orders or {}, known=record.id)
    work = past.caught_up(work.asking(left_owing(record, before)))
    life = Life(plant, record.serial, revision, record.policy, utc_now(), work)
    return life.log(by, station=record.station, note=note, simulated=record.simulated)
