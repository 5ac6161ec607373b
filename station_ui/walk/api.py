"""Passes as JSON. The pages' script uses these routes too."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response, UploadFile
from pydantic import Field

from design_core.model import Face, InputError
from design_core.model.base import Model
from inspector.inspecting.drafts import find_draft
from inspector.inspecting.passes import BATCH, PassState
from inspector.reports.face_sheets import face_sheet
from inspector.storage import StorageError
from station_ui.records.photos import PHOTO_RESPONSES
from station_ui.shell import AnyRole, Inspecting, RowId, Visit

api = APIRouter(tags=["Passes"])


class Batch(Model):
    batch: str = Field(pattern=f"^{BATCH}$")


class RecordingTrigger(Model):
    """With no `camera`, the station's first."""

    action: Literal["start", "stop"]
    camera: str | None = None


class PassProgress(Model):
    face: Face
    stage: Literal["recording", "waiting", "measuring", "done", "refused"]
    share: float
    found: list[str]
    """The joints measured so far."""
    reason: str | None


@api.post("/inspections/{inspection_id}/passes/{face}/pieces", status_code=204)
def add_piece(
    visit: Inspecting,
    inspection_id: RowId,
    face: Face,
    batch: Annotated[str, Form(pattern=f"^{BATCH}$", description="Any new name, the same for all files of the pass")],
    piece: UploadFile,
    number: Annotated[int, Form(ge=0, description="The file's place in the pass")] = 0,
    offset: Annotated[int, Form(ge=0, description="Where in the file this piece starts")] = 0,
) -> None:
    """A video or a photo, whole or in pieces that follow each other under one file name."""
    visit.equipment.passes.receive(inspection_id, face, batch, number, piece.filename or "", offset, piece.file.read())


@api.post("/inspections/{inspection_id}/passes/{face}", status_code=202)
def measure_pass(visit: Inspecting, inspection_id: RowId, face: Face, whole: Batch) -> list[PassProgress]:
    """Says that the batch is whole. It is measured in the background."""
    visit.equipment.passes.measure(inspection_id, face, whole.batch)
    return read_passes(visit, inspection_id)


@api.post("/inspections/{inspection_id}/passes/{face}/recording", status_code=202)
def record_pass(visit: Inspecting, inspection_id: RowId, face: Face, trigger: RecordingTrigger) -> list[PassProgress]:
    """A fixed camera records from `start` to `stop`, and that pass is then measured."""
    if trigger.action == "start":
        visit.equipment.passes.start_recording(inspection_id, face, trigger.camera)
    else:
        visit.equipment.passes.stop_recording(inspection_id, face)
    return read_passes(visit, inspection_id)


@api.get("/inspections/{inspection_id}/passes")
def read_passes(visit: Inspecting, inspection_id: RowId) -> list[PassProgress]:
    """The last pass of each face that this station has had since it started."""
    find_draft(visit.plant, inspection_id)
    return [
        PassProgress(face=face, stage=state.stage, share=state.share, found=state.found, reason=reason(visit, state))
        for face, state in visit.equipment.passes.states(inspection_id).items()
    ]


@api.get("/records/{record_id}/faces/{face}", response_class=Response, responses=PHOTO_RESPONSES)
def read_face_sheet(visit: AnyRole, record_id: RowId, face: Face) -> Response:
    """The drawing of one face, with each joint's crop and verdict."""
    sheet = face_sheet(visit.plant, visit.plant.inspection(record_id), face)
    return Response(sheet, media_type="image/jpeg", headers={"Cache-Control": "private, max-age=600"})


def reason(visit: Visit, state: PassState) -> str | None:
    if state.error is None or isinstance(state.error, InputError | StorageError):
        return visit.say(state.error) if state.error else None
    return visit.t("The program met a fault. What was saved is safe; the details are in the station's log.")
