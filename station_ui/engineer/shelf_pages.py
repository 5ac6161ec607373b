"""The list of designs: bringing in a job's files, approving those that are ready, and drawing a common truss."""

from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from design_core.messages import msg
from design_core.model import InputError
from inspector.designs.sealing import seal_notes
from inspector.engineering import design_work
from inspector.engineering.approvals import approve_ready
from inspector.engineering.library import set_default_quality_factor
from inspector.engineering.review import readiness
from inspector.engineering.shelf import ShelfState, browse, live_revisions, state_seen
from station_ui.engineer import design_forms as forms
from station_ui.engineer.design_api import Search
from station_ui.engineer.design_pages import NOTES_SHOWN
from station_ui.engineer.fields import Typed, read_name
from station_ui.engineer.joint_api import PageNumber
from station_ui.manager.rendering import render
from station_ui.shell import Engineer, Visit

router = APIRouter(prefix="/engineer/designs")

_shares_done: dict[str, float] = {}
"""Of the uploads in progress, by sign-in."""


@router.get("")
def shelf_page(visit: Engineer, state: ShelfState | None = None, search: Search = "", page: PageNumber = 1) -> Response:
    """With no state asked for, the drafts while there are any."""
    plant, search = visit.plant, search.strip()
    shelf = browse(plant, state or "draft", search, page)
    if state is None and not shelf.designs:
        state, shelf = "approved", browse(plant, "approved", search, page)
    drafts = [each for each in shelf.designs if each.state == "draft"]
    live = live_revisions(plant) if drafts else []
    of_mark = {each.hash: [other for other in live if other.truss == each.truss] for each in drafts}
    designs = {each.hash: plant.revision(each.hash).design for each in drafts}
    return render(
        visit,
        "engineer/designs.html",
        shelf=shelf,
        state=state or "draft",
        search=search,
        designs=designs,
        readiness={digest: readiness(plant, digest) for digest in designs},
        seen={digest: state_seen(revisions) for digest, revisions in of_mark.items()},
        replacing={digest for digest, revisions in of_mark.items() if any(r.state == "approved" for r in revisions)},
        seal_notes=list(dict.fromkeys(note for design in designs.values() for note in seal_notes(design))),
        default_factor=_default_factor(visit),
        forms=forms,
        visit=visit,
    )


@router.post("")
def upload(visit: Engineer, typed: Typed, file: list[UploadFile], drawing_pdf: UploadFile | None = None) -> Response:
    job = read_name(typed.get("job", ""), visit.t("Job"), optional=True)
    seal = forms.read_seal(visit, "sealed" in typed, typed.get("drawing_number", ""), drawing_pdf)
    stated = design_work.Upload(job, seal, "splices_on_edges" in typed, "analyse" in typed)

    def watch(files_done: float) -> None:
        _shares_done[visit.caller.token] = files_done / len(file)

    try:
        files = map(forms.contents, file)
        added, refusals = design_work.import_files(visit.plant, files, visit.account.name, stated, watch)
    finally:
        _shares_done.pop(visit.caller.token, None)
    if len(file) == len(refusals) == 1:
        raise refusals[0]
    drafts = [each for each in added.designs if each.state == "draft"]
    notices = [visit.t("Trusses brought in: {n}", n=len(drafts))] if drafts else []
    if in_use := len(added.designs) - len(drafts):
        notices.append(visit.t("Already in use, unchanged: {n}", n=in_use))
    page = f"/{added.designs[0].hash}" if len(added.designs) == 1 else "?state=draft"
    said = {"notes": added.notes[:NOTES_SHOWN], "refusals": [visit.say(refusal) for refusal in refusals]}
    return visit.redirect(f"/engineer/designs{page}", " · ".join(notices), **said)


@router.get("/progress")
def upload_progress(visit: Engineer) -> dict[str, float | None]:
    return {"share": _shares_done.get(visit.caller.token)}


@router.post("/approvals")
def approve_together(visit: Engineer, revision: Annotated[list[str] | None, Form()] = None) -> Response:
    """Each ticked row sends its hash, a space, and the state that it showed."""
    if not revision:
        raise InputError(msg("Tick the trusses to approve."))
    seen = {digest: state for digest, _, state in (row.partition(" ") for row in revision)}
    approved = approve_ready(visit.plant, seen, visit.account.name)
    return visit.redirect("/engineer/designs", visit.t("Approved, and on the stations' list: {n}", n=len(approved)))


@router.post("/quality-factor")
def set_default_factor(visit: Engineer, typed: Typed) -> Response:
    factor = forms.QUALITY_FACTOR.read_if_given(typed, visit)
    with visit.unchanged(lambda: _default_factor(visit)):
        set_default_quality_factor(visit.plant, factor, visit.account.name)
    if factor is None:
        return visit.redirect("/engineer/designs", visit.t("The plant has no default quality factor."))
    notice = visit.t(
        "Designs sealed from now on take {factor} where their file states none.", factor=visit.fmt.number(factor, 2)
    )
    return visit.redirect("/engineer/designs", notice)


@router.get("/new")
def new_page(visit: Engineer) -> Response:
    return render(visit, "engineer/new_design.html", form=forms.NewTrussForm(visit), visit=visit)


@router.post("/new")
def draw(visit: Engineer, typed: Typed) -> Response:
    added = design_work.draw_truss(visit.plant, forms.NewTrussForm(visit).read(typed), visit.account.name)
    return visit.redirect(f"/engineer/designs/{added.designs[0].hash}", visit.t("The truss is drawn and analysed."))


def _default_factor(visit: Visit) -> dict[str, str]:
    return {visit.t("Quality factor"): forms.QUALITY_FACTOR.show(visit.plant.folder.quality_factor(), visit)}
