"""An inspection from start to record, as JSON."""

from typing import Annotated, Literal, Self

from fastapi import APIRouter, Form, Header, Response, UploadFile
from pydantic import model_validator
from starlette.concurrency import run_in_threadpool

from design_core.messages import msg
from design_core.model import Face, Finding, InputError, Measurement, MemberResult, TrussReading
from design_core.model.base import Model
from inspector.engineering.shelf import approved_revisions
from inspector.faults import ConflictError
from inspector.inspecting.drafts import Draft, DraftSummary, find_draft, open_drafts
from inspector.inspecting.progress import Ask, FaceState, progress_of
from inspector.inspecting.standing import truss_standing
from inspector.inspecting.starting import start_draft, start_reinspection
from inspector.inspecting.steps import Steps, discard_draft, finish_draft
from inspector.records.models import HandReading, InspectedFace, InspectionRecord
from station_ui.records.photos import PHOTO_RESPONSES, USUAL_SIDE, LongestSide, photo_response
from station_ui.shell import Inspecting, RowId, Visit
from station_ui.station import shots

api = APIRouter(tags=["Inspections"])

RetryKey = Annotated[
    str | None,
    Header(alias="Idempotency-Key", max_length=200, description="Any unique text. A retry with it changes nothing."),
]


class Mark(Model):
    job: str
    mark: str
    standard: str
    design_hash: str


class StationSetup(Model):
    station: str
    stations: list[str]
    cameras: list[str]
    marks: list[Mark]


class Start(Model):
    """A `design_hash` starts a new truss, by default under the next serial. A `serial` alone re-inspects."""

    design_hash: str | None = None
    serial: str | None = None
    station: str | None = None


class Trigger(Model):
    """With no `joint` and `face`, the next one to shoot. With no `camera`, the station's first."""

    camera: str | None = None
    joint: str | None = None
    face: Face | None = None
    further: bool = False

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.joint is None) != (self.face is None):
            raise ValueError(msg("give joint and face together"))
        return self


class Repair(Model):
    joint: str | None = None
    members: list[str]


class NewPlates(Model):
    joints: list[str]


class OrderDone(Model):
    joint: str | None = None


class WhichStands(Model):
    joint: str
    face: Face
    stands: Literal["hand_reading", "later_evidence"]


class FaceProgress(Model):
    joint: str
    face: Face
    state: FaceState


class JointProgress(Model):
    id: str
    members: list[MemberResult]
    findings: list[Finding]


class InspectionState(DraftSummary):
    """It has no verdict: only the record does. The lists are empty once the inspection is closed."""

    next: FaceProgress | None = None
    faces: list[FaceProgress] = []
    asks: list[Ask] = []
    joints: list[JointProgress] = []
    findings: list[Finding] = []
    measured: list[InspectedFace] = []
    readings: list[HandReading] = []


@api.get("/station")
def read_station(visit: Inspecting) -> StationSetup:
    """This station's cameras, and the approved designs that can be inspected."""
    return StationSetup(
        station=visit.plant.station,
        stations=station_names(visit),
        cameras=visit.equipment.cameras.names,
        marks=[
            Mark(job=revision.job, mark=revision.mark, standard=revision.standard, design_hash=revision.hash)
            for revision in approved_revisions(visit.plant)
        ],
    )


@api.get("/inspections")
def list_inspections(visit: Inspecting) -> list[DraftSummary]:
    """The hundred newest that are still open."""
    return open_drafts(visit.plant)


@api.post("/inspections", status_code=201)
def start_inspection(visit: Inspecting, start: Start, key: RetryKey = None) -> InspectionState:
    """A serial that already has an open inspection gets that one back."""
    return _state(visit, begin(visit, start, key))


@api.get("/inspections/{inspection_id}")
def read_inspection(visit: Inspecting, inspection_id: RowId) -> InspectionState:
    return _state(visit, find_draft(visit.plant, inspection_id))


@api.delete("/inspections/{inspection_id}", status_code=204)
def discard_inspection(visit: Inspecting, inspection_id: RowId, reason: str = "") -> None:
    """The log keeps it as a discard, with no verdict. One that has failed at any step needs a `reason`."""
    discard_draft(visit.plant, inspection_id, visit.account.name, reason)


@api.post("/inspections/{inspection_id}/photos")
async def add_photo(
    visit: Inspecting,
    inspection_id: RowId,
    joint: Annotated[str, Form()],
    face: Annotated[Face, Form()],
    photo: UploadFile,
    further: Annotated[bool, Form(description="Another view of the face, for embedment")] = False,
    key: RetryKey = None,
) -> InspectionState:
    """Answers once the photo is stored and measured. A photo that cannot be measured makes its face a `retake`."""
    draft = await shots.upload(visit, inspection_id, joint, face, photo, further, key)
    return await run_in_threadpool(_state, visit, draft)


@api.post("/inspections/{inspection_id}/capture")
async def capture_photo(
    visit: Inspecting, inspection_id: RowId, trigger: Trigger | None = None, key: RetryKey = None
) -> InspectionState:
    """Takes a photo with a fixed camera. A camera's fault is a 503, and changes nothing."""
    trigger = trigger or Trigger()
    target = (trigger.joint, trigger.face) if trigger.joint is not None and trigger.face else None
    draft = await shots.capture(visit, inspection_id, trigger.camera, target, trigger.further, key)
    return await run_in_threadpool(_state, visit, draft)


@api.get(
    "/inspections/{inspection_id}/photos/{joint:path}/{face}/{view}", response_class=Response, responses=PHOTO_RESPONSES
)
async def read_photo(
    visit: Inspecting, inspection_id: RowId, joint: str, face: Face, view: RowId, size: LongestSide = USUAL_SIDE
) -> Response:
    draft = await run_in_threadpool(find_draft, visit.plant, inspection_id)
    return await photo_response(visit, draft.work.face(joint, face), view, size)


@api.post("/inspections/{inspection_id}/corrections")
def add_correction(visit: Inspecting, inspection_id: RowId, line: Measurement, key: RetryKey = None) -> InspectionState:
    """A hand line, over the camera's field by field. To do a face wholly by hand, send `"status": "measured"`."""
    return _state(visit, steps_of(visit, inspection_id, key).add_correction(line))


@api.delete("/inspections/{inspection_id}/corrections")
def undo_correction(
    visit: Inspecting, inspection_id: RowId, joint: str, face: Face, key: RetryKey = None
) -> InspectionState:
    """Takes back the face's last hand line."""
    return _state(visit, steps_of(visit, inspection_id, key).undo_correction(joint, face))


@api.post("/inspections/{inspection_id}/readings")
def add_reading(visit: Inspecting, inspection_id: RowId, line: TrussReading, key: RetryKey = None) -> InspectionState:
    """Tape readings, moisture and observations of the whole truss."""
    return _state(visit, steps_of(visit, inspection_id, key).add_reading(line))


@api.post("/inspections/{inspection_id}/new-members")
def replace_members(visit: Inspecting, inspection_id: RowId, repair: Repair, key: RetryKey = None) -> InspectionState:
    """Answers a `new_members` ask. The other joints of each new member must then be shot again."""
    return _state(visit, steps_of(visit, inspection_id, key).replace_members(repair.joint, repair.members))


@api.post("/inspections/{inspection_id}/new-plates")
def replace_plates(visit: Inspecting, inspection_id: RowId, new: NewPlates, key: RetryKey = None) -> InspectionState:
    """Answers a `new_plates` ask. The joints named must then be shot again."""
    return _state(visit, steps_of(visit, inspection_id, key).replace_plates(new.joints))


@api.post("/inspections/{inspection_id}/as-ordered")
def confirm_order(visit: Inspecting, inspection_id: RowId, done: OrderDone, key: RetryKey = None) -> InspectionState:
    """Answers an `order` ask: the engineer's written order was followed."""
    return _state(visit, steps_of(visit, inspection_id, key).confirm_order(done.joint))


@api.post("/inspections/{inspection_id}/which-stands")
def settle_contest(visit: Inspecting, inspection_id: RowId, said: WhichStands, key: RetryKey = None) -> InspectionState:
    """Answers a `which_stands` ask."""
    by_hand = said.stands == "hand_reading"
    return _state(visit, steps_of(visit, inspection_id, key).settle_contest(said.joint, said.face, by_hand=by_hand))


@api.post("/inspections/{inspection_id}/finish")
def finish_inspection(visit: Inspecting, inspection_id: RowId, unanswered: bool = False) -> InspectionRecord:
    """Logs the inspection as it stands. Sent again, it returns the same record, or 409 for a pass overtaken since."""
    draft = find_draft(visit.plant, inspection_id)
    if draft.state == "open" and not unanswered:
        for ask in filter(_is_on_a_repair, progress_of(visit.plant, draft).asks):
            raise InputError(
                msg("Answer the questions on the repair of {joint} first.", joint=ask.joint or draft.serial)
            )
    record = log_inspection(visit, inspection_id)
    if draft.state != "open" and (truss := truss_standing(visit.plant, record.serial)).overrules(record.verdict):
        raise ConflictError(
            msg(
                "This is logged as record {record}, but the truss may no longer ship. Its standing is {standing}.",
                record=record.id,
                standing=truss.standing,
            )
        )
    return record


def steps_of(visit: Visit, draft_id: int, key: str | None) -> Steps:
    return Steps(visit.plant, draft_id, visit.account.name, key)


def log_inspection(visit: Visit, draft_id: int) -> InspectionRecord:
    """What a pass shows would otherwise come too late for the record."""
    is_open = find_draft(visit.plant, draft_id).state == "open"
    if is_open and any(state.busy for state in visit.equipment.passes.states(draft_id).values()):
        raise ConflictError(msg("A pass of this truss is still being measured. Finish when it is done."))
    return finish_draft(visit.plant, draft_id, visit.account.name)


def station_names(visit: Visit) -> list[str]:
    """Tablets at several presses may share one server."""
    return [station.name for station in visit.plant.calendar().stations]


def begin(visit: Visit, start: Start, key: str | None) -> Draft:
    plant, operator = visit.plant, visit.account.name
    named = plant.calendar().station_named
    station = named(plant.station if start.station is None else start.station)
    if station not in [named(plant.station), *station_names(visit)]:
        raise InputError(msg("The plant has no station named {name}.", name=start.station))
    if start.design_hash is None:
        return start_reinspection(plant, start.serial or "", operator, station=station, key=key)
    return start_draft(plant, start.design_hash, operator, serial=start.serial, station=station, key=key)


def _is_on_a_repair(ask: Ask) -> bool:
    return ask.is_owed and ask.kind not in ("photo", "which_stands")


def _state(visit: Visit, draft: Draft) -> InspectionState:
    summary = {name: getattr(draft, name) for name in DraftSummary.model_fields}
    if draft.state != "open":
        return InspectionState(**summary)
    progress = progress_of(visit.plant, draft)
    faces = {key: FaceProgress(joint=key[0], face=key[1], state=state) for key, state in progress.states.items()}
    upcoming = progress.next_face(draft.work.last_face)
    return InspectionState(
        **summary,
        next=faces[upcoming] if upcoming else None,
        faces=list(faces.values()),
        asks=[ask.model_copy(update={"finding": None}) if _is_on_a_repair(ask) else ask for ask in progress.asks],
        joints=[
            JointProgress(id=joint.id, members=joint.members, findings=joint.findings)
            for joint in progress.result.joints
        ],
        findings=progress.result.findings,
        measured=progress.work.faces,
        readings=progress.work.readings,
    )
