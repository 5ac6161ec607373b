"""The station between two trusses: the last verdict, and the choice of the next truss."""

import re
from functools import partial
from itertools import groupby
from typing import Annotated
from urllib.parse import quote, unquote, urlencode

from fastapi import APIRouter, Form, Response

from design_core.messages import msg
from design_core.model import InputError
from inspector.engineering.queue import OpenJoint, queue
from inspector.engineering.shelf import ShelvedDesign, approved_revisions
from inspector.inspecting.drafts import last_draft_of, open_draft_with, open_drafts
from inspector.inspecting.standing import truss_standing
from inspector.records.models import InspectionRecord
from inspector.records.serials import without_symbology
from inspector.upkeep.health import check_health
from station_ui.records.pages import record_context
from station_ui.shell import Inspecting, Public, Visit
from station_ui.shell.visit import A_YEAR_S
from station_ui.station.api import Start, begin, station_names
from station_ui.station.tape import on_the_tape
from station_ui.station.tiles import tile_of

STATION_COOKIE = "truss_station"
MOST_MARKS = 120
MOST_REPAIRS = 6

pages = APIRouter()

Typed = Annotated[str, Form(max_length=500)]


@pages.get("/station")
def station_page(visit: Inspecting, find: str = "") -> Response:
    last = last_draft_of(visit.plant, visit.account.name)
    record = visit.plant.inspection(last.record_id) if last and last.record_id and not find else None
    return render_station(visit, record, find)


@pages.get("/unreachable")
def unreachable_page(visit: Public) -> Response:
    """For the service worker to keep."""
    return visit.render("unreachable.html")


@pages.post("/station")
def choose_station(visit: Inspecting, station: Typed) -> Response:
    response = visit.redirect("/station")
    visit.set_cookie(response, STATION_COOKIE, quote(station, safe=""), A_YEAR_S)
    return response


@pages.post("/station/scan")
def scan(visit: Inspecting, code: Typed = "", key: Typed = "") -> Response:
    """A tag's QR code, a serial, or a job and mark; anything else narrows the list."""
    plant, code = visit.plant, _as_scanned(visit, code.strip())
    if tag := re.fullmatch(r"https?://\S+/records/(\d{1,9})", code):
        code = plant.inspection(int(tag[1])).serial
    if draft := open_draft_with(plant, code):
        return visit.redirect(f"/inspections/{draft.id}")
    if logged := plant.inspections(code, limit=1):
        standing = truss_standing(plant, code)
        if standing.may_ship or standing.standing == "scrapped":
            return visit.redirect(f"/records/{logged[0].id}")
        return start_inspection(visit, serial=code, key=key)
    named = [revision for revision in approved_revisions(plant) if _words(code) in _names(revision)]
    if len(named) == 1:
        return start_inspection(visit, design_hash=named[0].hash, key=key)
    return visit.redirect(f"/station?{urlencode({'find': code})}")


@pages.post("/inspections")
def start_inspection(visit: Inspecting, design_hash: Typed = "", serial: Typed = "", key: Typed = "") -> Response:
    if serial and not serial.strip():
        raise InputError(msg("The serial is blank. Type it, or clear the field to get the next one."))
    serial = _as_scanned(visit, serial)
    start = Start(design_hash=design_hash or None, serial=serial or None, station=_chosen_station(visit))
    return visit.redirect(f"/inspections/{begin(visit, start, key or None).id}")


def render_station(visit: Visit, record: InspectionRecord | None, find: str = "") -> Response:
    plant = visit.plant
    approved = approved_revisions(plant)
    marks = [revision for revision in approved if all(word in _names(revision)[0] for word in _words(find).split())]
    same_mark = [
        revision for revision in approved if record and (revision.job, revision.mark) == (record.job, record.mark)
    ]
    going = open_drafts(plant)
    return visit.render(
        "station/start.html",
        **(record_context(visit, record) if record else {}),
        same_mark=same_mark[0] if same_mark else None,
        find=find,
        jobs={job: list(revisions) for job, revisions in groupby(marks[:MOST_MARKS], lambda revision: revision.job)},
        tile_of=partial(tile_of, plant),
        on_the_tape=partial(on_the_tape, visit.fmt),
        more_marks=max(len(marks) - MOST_MARKS, 0),
        going=sorted(going, key=lambda draft: draft.operator != visit.account.name),
        repairs=_waiting_trusses(visit, {draft.serial for draft in going}),
        station=_chosen_station(visit),
        stations=station_names(visit),
        health=check_health(plant),
    )


def _as_scanned(visit: Visit, code: str) -> str:
    """An older log may know a truss by its serial with the scanner's prefix."""
    plain = without_symbology(code)
    return code if plain == code or visit.plant.inspections(code, limit=1) else plain.strip()


def _waiting_trusses(visit: Visit, under_way: set[str]) -> list[list[OpenJoint]]:
    """The newest trusses that failed or are held, each with its open joints."""
    joints = [joint for kind in ("repair", "reading", "engineer") for joint in queue(visit.plant, kind).joints]
    joints = sorted((joint for joint in joints if joint.serial not in under_way), key=lambda joint: -joint.record_id)
    return [list(group) for _, group in groupby(joints, lambda joint: joint.record_id)][:MOST_REPAIRS]


def _chosen_station(visit: Visit) -> str:
    named = visit.plant.calendar().station_named
    chosen = named(unquote(visit.request.cookies.get(STATION_COOKIE, "")))
    return chosen if chosen in station_names(visit) else named(visit.plant.station)


def _words(text: str) -> str:
    """Shop paperwork joins a job to its mark in any way: 2041/T01, 2041-T01, 2041 t01."""
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _names(revision: ShelvedDesign) -> list[str]:
    return [_words(f"{revision.job} {revision.mark}"), _words(revision.mark) or revision.mark]
