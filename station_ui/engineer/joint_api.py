"""The queue, what-if and dispositions, as JSON."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.engineering.queue import Queue, queue
from inspector.engineering.what_if import Outcome, WhatIf, what_if
from inspector.records.dispositions import Disposition
from inspector.records.models import InspectionRecord
from inspector.records.open_joints import WaitsFor
from station_ui.engineer.orders import directions
from station_ui.engineer.signing import require_password
from station_ui.shell import AnyRole, Engineer, ManagerOrEngineer, RowId, Visit

router = APIRouter(tags=["Engineering"])

PageNumber = Annotated[int, Query(ge=1, lt=2**31)]


Password = Annotated[str, Field(max_length=200, description="Needed with a cookie, and not with a token.")]


class DispositionToSign(NewDisposition):
    password: Password = ""


@router.get("/queue")
def open_joints(visit: ManagerOrEngineer, waits_for: WaitsFor = "engineer", page: PageNumber = 1) -> Queue:
    """Joints that failed or are on hold in their truss's latest inspection, and are neither accepted nor scrapped."""
    return queue(visit.plant, waits_for, page)


@router.post("/records/{record_id}/what-if")
def try_changes(visit: Engineer, record_id: RowId, changes: WhatIf) -> Outcome:
    """Recomputes one joint with its plates changed. Nothing is stored."""
    return what_if(visit.plant, record_id, changes)


@router.get("/records/{record_id}/dispositions")
def list_dispositions(visit: AnyRole, record_id: RowId) -> list[Disposition]:
    """Those of the record's truss, over all its inspections, oldest first."""
    return visit.plant.dispositions(visit.plant.inspection(record_id).serial)


@router.post("/records/{record_id}/dispositions", status_code=201)
def sign(visit: Engineer, record_id: RowId, new: DispositionToSign) -> Disposition:
    """A new record in the caller's name. The measured verdict stays as it is."""
    require_password(visit, new.password)
    return sign_in_words(visit, visit.plant.inspection(record_id), new)


def sign_in_words(visit: Visit, record: InspectionRecord, new: NewDisposition) -> Disposition:
    design = visit.plant.revision(record.design_hash).design
    said = directions(design, new.joint, new.plates, new.members, visit.words)
    return sign_disposition(visit.plant, record.id, new, visit.account.name, said)
