"""The pages of an inspection in progress."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Response, UploadFile
from starlette.concurrency import run_in_threadpool

from design_core.checking.edge_plates import edge_plate_names
from design_core.model import Design, Face, Measurement, TrussReading
from inspector.faults import ConflictError
from inspector.inspecting.drafts import Draft, find_draft, require_open
from inspector.inspecting.progress import FaceKey, Progress, is_missing_photo, progress_of
from inspector.inspecting.steps import discard_draft
from inspector.inspecting.work import Work, is_measured
from station_ui.records.faces import ShownFace, shown_face, truss_entries
from station_ui.shell import Inspecting, NotFound, RowId, Visit
from station_ui.shell.queued import kept_on_device, queue_key
from station_ui.shell.stale import Facts
from station_ui.shell.words import DEFECTS, OBSERVATIONS
from station_ui.station import shots
from station_ui.station.api import log_inspection, read_photo, steps_of
from station_ui.station.entry_forms import (
    Entries,
    PostedForm,
    edge_lines,
    gap_pairs,
    hand_line,
    truss_reading,
)
from station_ui.station.feelers import feelers
from station_ui.station.sample_photos import sample_photos
from station_ui.station.start import Typed, render_station
from station_ui.station.tape import on_the_tape

pages = APIRouter(prefix="/inspections/{inspection_id}")
pages.get("/photos/{joint:path}/{face}/{view}")(read_photo)

ChosenFace = Annotated[Face, Form()]
Ticked = Annotated[bool, Form()]


@pages.get("")
def inspection_page(
    visit: Inspecting, inspection_id: RowId, joint: str | None = None, face: Face = "front", review: bool = False
) -> Response:
    draft = find_draft(visit.plant, inspection_id)
    if draft.record_id:
        return render_station(visit, visit.plant.inspection(draft.record_id))
    if draft.state != "open":
        return visit.redirect("/station")
    if any(signed.decision == "scrap" for signed in visit.plant.dispositions(draft.serial)):
        return visit.render("station/scrapped.html", draft=draft)
    progress = progress_of(visit.plant, draft)
    draft = draft.model_copy(update={"work": progress.work})
    asked = next(((ask.joint, ask.face) for ask in progress.asks if ask.joint and ask.face), None)
    first = draft.work.last_face or progress.next_face() or asked or next(iter(progress.states))
    edge_plates = edge_plate_names(progress.design)
    key = (joint, face) if joint and joint not in edge_plates else first
    if key not in progress.states:
        raise NotFound
    result = progress.joint(key[0])
    asks = [ask for ask in progress.asks if (ask.joint, ask.face) == key]
    upcoming = key if progress.states[key] == "skipped" else progress.next_face(key)
    page = visit.render(
        "station/inspection.html",
        **_face_context(visit, draft, progress.design, key),
        **_repair_context(visit, draft, key[0]),
        progress=progress,
        state=progress.states[key],
        result=result,
        findings=[
            finding
            for finding in (result.findings if result else [])
            if not is_missing_photo(finding) or finding.face == key[1]
            if all(finding is not ask.finding for ask in asks)
        ],
        asks=asks,
        upcoming=upcoming,
        samples=sample_photos(visit, draft, upcoming),
        review=review,
        edge_plates=edge_plates,
        edge_faces={
            (entry.joint, entry.face): shown_face(visit.words, progress.design, entry, page_url(draft.id))
            for entry in draft.work.faces
            if entry.joint in edge_plates
        },
        readings=truss_entries(visit.words, progress.design, draft.work.readings),
        cameras=visit.equipment.cameras.status(),
        watcher=visit.equipment.watcher,
    )
    return kept_on_device(page)


@pages.get("/changes")
def watch_for_changes(visit: Inspecting, inspection_id: RowId, since: int) -> Response:
    """Photos may arrive with nobody at the page: from the watched folder, or by a machine's trigger."""
    draft = find_draft(visit.plant, inspection_id)
    return Response(status_code=204) if draft.version == since else visit.redirect(page_url(inspection_id))


@pages.post("/photos")
async def add_photo(
    visit: Inspecting,
    inspection_id: RowId,
    joint: Typed,
    face: ChosenFace,
    photo: UploadFile,
    further: Ticked = False,
    key: Typed = "",
) -> Response:
    await shots.upload(visit, inspection_id, joint, face, photo, further, key or None)
    return visit.redirect(page_url(inspection_id, (joint, face)))


@pages.post("/capture")
async def capture_photo(
    visit: Inspecting,
    inspection_id: RowId,
    joint: Typed,
    face: ChosenFace,
    camera: Typed = "",
    further: Ticked = False,
    key: Typed = "",
) -> Response:
    await shots.capture(visit, inspection_id, camera or None, (joint, face), further, key or None)
    return visit.redirect(page_url(inspection_id, (joint, face)))


@pages.post("/sample")
async def add_sample_photo(
    visit: Inspecting, inspection_id: RowId, joint: Typed, face: ChosenFace, sample: Typed, key: Typed = ""
) -> Response:
    draft = await run_in_threadpool(find_draft, visit.plant, inspection_id)
    path = sample_photos(visit, draft, (joint, face)).get(sample)
    if path is None:
        raise NotFound
    with path.open("rb") as file:
        await shots.upload(visit, inspection_id, joint, face, UploadFile(file, filename=path.name), False, key or None)
    return visit.redirect(page_url(inspection_id, (joint, face)))


@pages.get("/corrections")
def corrections_page(visit: Inspecting, inspection_id: RowId, joint: str, face: Face) -> Response:
    draft = find_draft(visit.plant, inspection_id)
    if draft.state != "open":
        return visit.redirect(page_url(inspection_id))
    context = _face_context(visit, draft, visit.plant.revision(draft.design_hash).design, (joint, face))
    template = "station/correct.html" if context["measured"] else "station/by_hand.html"
    return kept_on_device(visit.render(template, **context))


@pages.post("/corrections")
def add_correction(
    visit: Inspecting, inspection_id: RowId, form: PostedForm, joint: Typed, face: ChosenFace
) -> Response:
    draft = find_draft(visit.plant, inspection_id)
    if draft.record_id is None:
        require_open(draft)
    else:
        draft = draft.model_copy(update={"work": Work(faces=visit.plant.inspection(draft.record_id).faces)})
    design, entries = visit.plant.revision(draft.design_hash).design, Entries(form, visit.fmt)
    shown = _shown(visit, draft, design, (joint, face))
    line = hand_line(
        entries, design, design.joint(joint), face, shown.merged if shown else None, draft.work.new_members
    )
    if draft.record_id is not None:
        return _too_late(visit, inspection_id, [line], entries.text("key"))
    with visit.unchanged(lambda: _face_facts(visit, find_draft(visit.plant, inspection_id), (joint, face))):
        steps_of(visit, inspection_id, entries.text("key")).add_correction(line)
    return visit.redirect(page_url(inspection_id, (joint, face)))


@pages.post("/undo")
def undo_correction(
    visit: Inspecting, inspection_id: RowId, joint: Typed, face: ChosenFace, key: Typed = ""
) -> Response:
    def facts() -> Facts:
        return _face_facts(visit, find_draft(visit.plant, inspection_id), (joint, face), entries=True)

    with visit.unchanged(facts):
        steps_of(visit, inspection_id, key).undo_correction(joint, face)
    return visit.redirect(page_url(inspection_id, (joint, face)))


@pages.post("/which-stands")
def settle_contest(
    visit: Inspecting, inspection_id: RowId, joint: Typed, face: ChosenFace, by_hand: Ticked = False, key: Typed = ""
) -> Response:
    with visit.unchanged(lambda: _face_facts(visit, find_draft(visit.plant, inspection_id), (joint, face))):
        steps_of(visit, inspection_id, key).settle_contest(joint, face, by_hand=by_hand)
    return visit.redirect(page_url(inspection_id, (joint, face)))


@pages.post("/new-members")
def replace_members(
    visit: Inspecting,
    inspection_id: RowId,
    form: PostedForm,
    joint: Typed = "",
    face: ChosenFace = "front",
    key: Typed = "",
) -> Response:
    members = [str(member) for member in form.getlist("member")]
    steps_of(visit, inspection_id, key).replace_members(joint or None, members)
    return visit.redirect(page_url(inspection_id, (joint, face) if joint else None))


@pages.post("/new-plates")
def replace_plates(visit: Inspecting, inspection_id: RowId, form: PostedForm, key: Typed = "") -> Response:
    joints = [str(joint) for joint in form.getlist("plated")]
    steps_of(visit, inspection_id, key).replace_plates(joints)
    return visit.redirect(page_url(inspection_id))


@pages.post("/as-ordered")
def confirm_order(visit: Inspecting, inspection_id: RowId, joint: Typed = "", key: Typed = "") -> Response:
    steps_of(visit, inspection_id, key).confirm_order(joint or None)
    return visit.redirect(page_url(inspection_id, (joint, "front") if joint else None))


@pages.post("/finish")
def finish(
    visit: Inspecting, inspection_id: RowId, form: PostedForm, as_it_stands: Ticked = False, keep_open: Ticked = False
) -> Response:
    """Saves the readings of the whole truss, then logs it, unless there is something to look at first.

    Readings that waited on a device come with `keep_open`: a truss is logged only by someone who is looking at it.
    """
    plant, entries = visit.plant, Entries(form, visit.fmt)
    reading = truss_reading(entries)
    ticks = list(edge_lines(entries, plant.revision(find_draft(plant, inspection_id).design_hash).design))
    try:
        if reading:
            steps_of(visit, inspection_id, entries.text("key")).add_reading(reading)
        for line in ticks:
            steps_of(visit, inspection_id, entries.text("key")).add_correction(line)
        draft = find_draft(plant, inspection_id)
        progress = progress_of(plant, draft) if draft.state == "open" else None
        unseen = reading is not None or entries.text("version") not in ("", str(draft.version))
        if progress and (keep_open or _needs_a_look(progress, unseen, as_it_stands)):
            return visit.redirect(f"{page_url(inspection_id)}?review=true")
        log_inspection(visit, inspection_id)
    except ConflictError:
        if find_draft(plant, inspection_id).state != "finished":  # by the first of a double tap
            raise
        return _too_late(visit, inspection_id, [reading, *ticks] if reading else ticks, entries.text("key"))
    return visit.redirect(page_url(inspection_id))


@pages.post("/discard")
def discard(visit: Inspecting, inspection_id: RowId, reason: Typed = "") -> Response:
    discard_draft(visit.plant, inspection_id, visit.account.name, reason)
    return visit.redirect("/station", visit.t("The inspection was discarded. The truss has no verdict from it."))


def page_url(inspection_id: int, key: FaceKey | None = None, page: str = "") -> str:
    query = f"?{urlencode({'joint': key[0], 'face': key[1]})}" if key else ""
    return f"/inspections/{inspection_id}{page}{query}"


def _too_late(visit: Visit, inspection_id: int, lines: Sequence[TrussReading | Measurement], key: str) -> Response:
    """For what was entered on a finished inspection."""
    kept = [steps_of(visit, inspection_id, key).add_late_reading(line) for line in lines]
    if (again := next(filter(None, kept), None)) is None:
        return visit.redirect(page_url(inspection_id))
    late = visit.t(
        "Someone else has finished this inspection, so your readings are not in its record. "
        "They are kept in this re-inspection: finish it, and they count."
    )
    return visit.redirect(f"{page_url(again.id)}?review=true", error=late)


def _needs_a_look(progress: Progress, unseen: bool, as_it_stands: bool) -> bool:
    """A slip of the finger on a tape reading must not become a lasting FAIL unseen."""
    if unseen and any(finding.severity == "fail" for finding in progress.result.findings):
        return True
    return not as_it_stands and bool(progress.asks or progress.to_shoot)


def _shown(visit: Visit, draft: Draft, design: Design, key: FaceKey) -> ShownFace | None:
    entry = draft.work.face(*key)
    return shown_face(visit.words, design, entry, page_url(draft.id)) if entry else None


def _face_context(visit: Visit, draft: Draft, design: Design, key: FaceKey) -> dict[str, Any]:
    joint = design.joint(key[0])
    return {
        "draft": draft,
        "design": design,
        "joint": joint,
        "face": key[1],
        "shown": _shown(visit, draft, design, key),
        "measured": is_measured(draft.work.face(*key)),
        "gap_pairs": gap_pairs(design, joint),
        "defect_kinds": list(DEFECTS),
        "observation_kinds": list(OBSERVATIONS),
        "feelers": partial(feelers, visit.fmt),
        "on_the_tape": partial(on_the_tape, visit.fmt),
        "face_facts": partial(_face_facts, visit, draft, key),
        "page_url": partial(page_url, draft.id),
        "queue_key": queue_key(draft),
    }


def _face_facts(visit: Visit, draft: Draft, key: FaceKey, *, entries: bool = False) -> Facts:
    """What a hand entry was made against."""
    entry = draft.work.face(*key)
    photos = ", ".join(photo.name or photo.sha256[:6] for photo in entry.photos) if entry else ""
    shot = f"{photos} ({entry.photos[-1].sha256[:6]})" if entry and photos else ""
    return {visit.t("Photo"): shot} | ({visit.t("By hand"): len(entry.corrections)} if entry and entries else {})


def _repair_context(visit: Visit, draft: Draft, joint: str) -> dict[str, Any]:
    """What was wrong with this joint last time, and what the engineer said about it."""
    decided = {signed.joint: signed for signed in visit.plant.dispositions(draft.serial)}
    orders = [decided[name] for name in (joint, "") if name in decided and decided[name].decision == "repair"]
    earlier = visit.plant.inspection(draft.follows).result.joints if draft.follows else []
    was = next((found for found in earlier if found.id == joint and found.verdict != "pass"), None)
    return {"was": was, "orders": orders, "decided": joint in decided}
