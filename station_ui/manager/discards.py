"""Inspections that were discarded or left unfinished, as pages and as JSON."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from design_core.model import Face
from inspector.inspecting.drafts import UNFINISHED_AFTER_HOURS, find_discard
from inspector.records.discards import DiscardRecord
from inspector.reports.discards import DiscardPage, UnfinishedPage, discard_page, standing_text, unfinished_page
from inspector.reports.log import Word, logged_stations
from station_ui.manager.queries import StationQuery
from station_ui.manager.rendering import render
from station_ui.records.faces import shown_face, truss_entries
from station_ui.records.photos import PHOTO_RESPONSES, USUAL_SIDE, LongestSide, photo_response
from station_ui.shell import ManagerOrEngineer, RowId, Visit

pages = APIRouter(prefix="/manager/log")
api = APIRouter(tags=["Reports"])

PageNumber = Annotated[int, Field(ge=1, lt=2**31)]


class DiscardQuery(StationQuery):
    failed: bool = Field(default=False, description="Only those that had failed at some step.")
    page: PageNumber = 1


InDiscards = Annotated[DiscardQuery, Query()]


@api.get("/discards")
def list_discards(visit: ManagerOrEngineer, query: InDiscards) -> DiscardPage:
    """Discarded inspections, newest first."""
    return discard_page(visit.plant, query.period(visit), query.station, failed=query.failed, page=query.page)


@api.get("/discards/{discard_id}")
def read_discard(visit: ManagerOrEngineer, discard_id: RowId) -> DiscardRecord:
    """All that the inspection had found when it was discarded."""
    return find_discard(visit.plant, discard_id)


@pages.get("/discards/{discard_id}/photos/{joint:path}/{face}/{view}")
@api.get("/discards/{discard_id}/photos/{joint:path}/{face}/{view}", response_class=Response, responses=PHOTO_RESPONSES)
async def read_discard_photo(
    visit: ManagerOrEngineer,
    discard_id: RowId,
    joint: str,
    face: Face,
    view: RowId,
    size: LongestSide = USUAL_SIDE,
    original: bool = False,
) -> Response:
    """Views count from 0, and go on through the photos that a later shot replaced."""
    discard = await run_in_threadpool(find_discard, visit.plant, discard_id)
    entry = next((entry for entry in discard.faces if (entry.joint, entry.face) == (joint, face)), None)
    return await photo_response(visit, entry, view, size, original=original)


@api.get("/unfinished")
def list_unfinished(visit: ManagerOrEngineer, station: Word | None = None, page: PageNumber = 1) -> UnfinishedPage:
    """Inspections still open two hours after they were begun, oldest first."""
    return unfinished_page(visit.plant, station, page)


@pages.get("/discards")
def discards_page(visit: ManagerOrEngineer, query: InDiscards) -> Response:
    found, stations = list_discards(visit, query), logged_stations(visit.plant)
    return _render(visit, "discards", found=found, query=query, period=query.period(visit), stations=stations)


@pages.get("/discards/{discard_id}")
def one_discard_page(visit: ManagerOrEngineer, discard_id: RowId) -> Response:
    discard = find_discard(visit.plant, discard_id)
    design, url = visit.plant.revision(discard.design_hash).design, f"/manager/log/discards/{discard.id}"
    return _render(
        visit,
        "discard",
        discard=discard,
        design=design,
        faces={(entry.joint, entry.face): shown_face(visit.words, design, entry, url) for entry in discard.faces},
        readings=truss_entries(visit.words, design, discard.readings),
        history=visit.plant.inspections(discard.serial),
    )


@pages.get("/unfinished")
def unfinished_list_page(visit: ManagerOrEngineer, station: Word | None = None, page: PageNumber = 1) -> Response:
    found = unfinished_page(visit.plant, station, page)
    return _render(visit, "unfinished", found=found, station=station, hours=UNFINISHED_AFTER_HOURS)


def _render(visit: Visit, name: str, **context: object) -> Response:
    return render(visit, f"manager/{name}.html", 200, standing_text=partial(standing_text, reader=visit), **context)
