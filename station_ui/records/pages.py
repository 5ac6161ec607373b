"""The pages of the log that every role may open."""

from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Response

from design_core.model import FACES, JointResult, Verdict
from design_core.model.result import verdict_of
from inspector.inspecting.standing import TrussStanding, truss_standing
from inspector.records.models import InspectionRecord
from inspector.records.serials import without_symbology
from inspector.reports.discards import discards_of
from inspector.reports.labels import Labels
from station_ui.records.api import read_record_photo, record_url
from station_ui.records.faces import shown_face, truss_entries
from station_ui.shell import AnyRole, RowId, Visit

PAGE_SIZE = 30

pages = APIRouter(prefix="/records")
pages.get("/{record_id}/photos/{joint:path}/{face}/{view}")(read_record_photo)


@pages.get("")
def records_page(visit: AnyRole, serial: str = "", before: RowId | None = None) -> Response:
    if serial.strip() and not visit.plant.inspections(serial, limit=1):
        serial = without_symbology(serial)
    found = visit.plant.inspections(serial.strip() or None, before, PAGE_SIZE + 1)
    older = found[PAGE_SIZE - 1].id if len(found) > PAGE_SIZE else None
    standings = {
        one: Labels(visit).standing(truss_standing(visit.plant, one).standing) for one in {row.serial for row in found}
    }
    return visit.render(
        "records/list.html", standings=standings, records=found[:PAGE_SIZE], older=older, serial=serial, before=before
    )


@pages.get("/{record_id}")
def record_page(visit: AnyRole, record_id: RowId) -> Response:
    record = visit.plant.inspection(record_id)
    design = visit.plant.revision(record.design_hash).design
    faces = {
        (entry.joint, entry.face): shown_face(visit.words, design, entry, f"/records/{record.id}")
        for entry in record.faces
    }
    return visit.render(
        "records/record.html",
        **record_context(visit, record),
        faces=faces,
        discards=discards_of(visit.plant, record.serial) if {"manager", "engineer"} & {*visit.account.roles} else [],
        readings=truss_entries(visit.words, design, record.readings),
    )


@pages.get("/{record_id}/tag")
def tag_page(visit: AnyRole, record_id: RowId) -> Response:
    """Whichever record it is asked from, a tag is the truss's as it stands now."""
    record = visit.plant.inspection(record_id)
    record = visit.plant.latest_inspection(record.serial) or record
    return visit.render(
        "records/tag.html",
        **record_context(visit, record),
        url=record_url(visit, record),
        only_here=visit.is_from_this_machine,
    )


def record_context(visit: Visit, record: InspectionRecord) -> dict[str, Any]:
    """What the macros of `records/parts.html` need."""
    history = visit.plant.inspections(record.serial, limit=100)
    states = {(joint.id, face): _face_verdict(joint, face) for joint in record.result.joints for face in FACES}
    standing = truss_standing(visit.plant, record.serial)
    return {
        "record": record,
        "design": visit.plant.revision(record.design_hash).design,
        "history": history,
        "standing": standing,
        "sign": _sign(visit, record, standing),
        "later": history[0] if history[0].id != record.id else None,
        "states": states | {(joint, face): "skipped" for joint in record.result.joints_skipped for face in FACES},
    }


@dataclass(frozen=True)
class Sign:
    look: Verdict
    word: str
    """To be read from across the yard."""
    line: str


def _sign(visit: Visit, record: InspectionRecord, standing: TrussStanding) -> Sign:
    """A verdict is the big word only while nothing has come after it."""
    words, look, line = visit.words, Labels.look(standing.standing), Labels(visit).standing(standing.standing)
    if standing.record_id == record.id and look == record.verdict and not standing.decisions:
        return Sign(look, words.state(look), line)
    verdict = words.t("This record: {verdict}", verdict=words.state(record.verdict))
    if standing.standing == "released_by_engineer":
        return Sign(look, words.t("Released"), line)
    return Sign(look, line, verdict if look != record.verdict else "")


def _face_verdict(joint: JointResult, face: str) -> str:
    own = verdict_of(finding for finding in joint.findings if finding.face in (None, face))
    return own if joint.findings else joint.verdict
