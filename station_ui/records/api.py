"""Records, their photos and their QR codes."""

from typing import Annotated

import segno
from fastapi import APIRouter, Query, Response
from starlette.concurrency import run_in_threadpool

from design_core.model import Design, Face
from inspector.inspecting.standing import TrussStanding, truss_standing
from inspector.records.models import InspectionRecord, InspectionSummary
from station_ui.records.photos import PHOTO_RESPONSES, USUAL_SIDE, LongestSide, photo_response
from station_ui.shell import AnyRole, RowId, Visit

api = APIRouter(prefix="/records", tags=["Records"])


@api.get("")
def list_records(
    visit: AnyRole,
    serial: str | None = None,
    before: Annotated[RowId | None, Query(description="Only records with a lower id: the next page")] = None,
    limit: Annotated[int, Query(ge=1, le=500)] = 50,
) -> list[InspectionSummary]:
    """Logged inspections, newest first."""
    return visit.plant.inspections(serial, before, limit)


@api.get("/{record_id}")
def read_record(visit: AnyRole, record_id: RowId) -> InspectionRecord:
    return visit.plant.inspection(record_id)


@api.get("/{record_id}/standing")
def read_standing(visit: AnyRole, record_id: RowId) -> TrussStanding:
    """Whether this record's truss may ship now, whatever came after the record."""
    return truss_standing(visit.plant, visit.plant.inspection(record_id).serial)


@api.get("/{record_id}/design")
def read_record_design(visit: AnyRole, record_id: RowId) -> Design:
    """The revision that the truss was checked against."""
    return visit.plant.revision(visit.plant.inspection(record_id).design_hash).design


@api.get("/{record_id}/photos/{joint:path}/{face}/{view}", response_class=Response, responses=PHOTO_RESPONSES)
async def read_record_photo(
    visit: AnyRole,
    record_id: RowId,
    joint: str,
    face: Face,
    view: RowId,
    size: LongestSide = USUAL_SIDE,
    original: bool = False,
) -> Response:
    """An upright JPEG, or with `original` the very bytes that were measured. Views count from 0."""
    record = await run_in_threadpool(visit.plant.inspection, record_id)
    return await photo_response(visit, record.face(joint, face), view, size, original=original)


@api.get("/{record_id}/qr.svg", response_class=Response, responses={200: {"content": {"image/svg+xml": {}}}})
def read_record_qr_code(visit: AnyRole, record_id: RowId) -> Response:
    """The code on the truss's tag."""
    svg = qr_code(visit, visit.plant.inspection(record_id)).svg_inline(omitsize=True, light="#fff")
    return Response(svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1), media_type="image/svg+xml")


def record_url(visit: Visit, record: InspectionRecord) -> str:
    return f"{visit.request.base_url}records/{record.id}"


def qr_code(visit: Visit, record: InspectionRecord) -> segno.QRCode:
    """A tag gets scuffed on a yard, so a quarter of the code may be lost."""
    return segno.make_qr(record_url(visit, record), error="q")
