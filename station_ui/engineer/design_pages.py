"""One design revision: its page, the steps that complete it, and its approval."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Response, UploadFile

from design_core import STANDARDS
from design_core.messages import msg
from design_core.model import InputError
from inspector.designs.importers import read_test_loads
from inspector.designs.sealing import seal_notes
from inspector.engineering.answering import at_risk, sign_answer
from inspector.engineering.approvals import approve_revision, signed_on, twins, withdraw_revision
from inspector.engineering.design_work import Added, Bench, is_drawn_here
from inspector.engineering.review import review
from inspector.engineering.shelf import live_revisions, revisions_of, shelved, state_seen
from station_ui.engineer import design_forms as forms
from station_ui.engineer import verandah_pages
from station_ui.engineer.fields import Typed
from station_ui.engineer.load_forms import LoadsForm
from station_ui.engineer.signing import answer_notice, require_signature
from station_ui.manager.rendering import render
from station_ui.shell import Engineer, Visit

router = APIRouter(prefix="/engineer/designs/{digest}")

NOTES_SHOWN = 50


def _bench(visit: Engineer, digest: str, typed: Typed) -> Bench:
    """A stale page is told so before its entries are faulted. Each step checks again as it saves."""
    seen = typed.get("seen")
    return Bench(visit.plant, shelved(visit.plant, digest, seen).hash, visit.account.name, seen)


OnBench = Annotated[Bench, Depends(_bench)]


@router.get("")
def design_page(visit: Engineer, digest: str) -> Response:
    plant = visit.plant
    revision, reviewed = shelved(plant, digest), review(plant, digest, in_full=True)
    design, check = reviewed.design, reviewed.check
    signed = signed_on(plant, revision)
    of_mark = live_revisions(plant, revision.truss)
    return render(
        visit,
        "engineer/design.html",
        revision=revision,
        review=reviewed,
        seen=state_seen(of_mark),
        in_use=next((each for each in of_mark if each.state == "approved"), None),
        twins=twins(plant, revision),
        signed=signed,
        entered=sorted(
            {(j, m) for each in signed for j, by in each.body.get("required_teeth", {}).items() for m in by}
        ),
        states={(joint.id, "front"): "fail" for joint in (check.joints if check else ()) if joint.verdict == "fail"},
        revisions=revisions_of(plant, revision),
        loads=LoadsForm(design, visit),
        seal_notes=seal_notes(design),
        at_risk=at_risk(plant, digest) if check and design.sealed and revision in of_mark else None,
        is_drawn_here=is_drawn_here(design),
        standards=STANDARDS,
        forms=forms,
        verandah_parts=verandah_pages.PARTS,
        visit=visit,
    )


@router.get("/at-risk")
def at_risk_fragment(visit: Engineer, digest: str) -> Response:
    """For a row of the list of drafts, which would be slow if it waited for every sweep."""
    return render(visit, "engineer/at_risk.html", digest=digest, at_risk=at_risk(visit.plant, digest))


@router.post("/tables")
def upload_table(visit: Engineer, bench: OnBench, file: UploadFile) -> Response:
    return _after(visit, bench, bench.add_table(*forms.contents(file)))


@router.post("/analysis")
def analyse(visit: Engineer, bench: OnBench, typed: Typed) -> Response:
    return _after(visit, bench, bench.add_loads(LoadsForm(bench.design, visit).read(typed)))


@router.post("/plates")
def plate_again(visit: Engineer, bench: OnBench) -> Response:
    return _after(visit, bench, bench.plate_again())


@router.post("/details")
def amend_details(visit: Engineer, bench: OnBench, typed: Typed) -> Response:
    return _after(visit, bench, bench.amend(forms.read_details(typed, visit)))


@router.post("/hold-down")
def amend_hold_down(visit: Engineer, bench: OnBench, typed: Typed, tests: UploadFile | None = None) -> Response:
    notes: list[str] = []
    test_loads = read_test_loads(*forms.contents(tests), notes) if tests and tests.filename else None
    added = bench.amend(forms.read_hold_down(typed, test_loads, bench.design, visit))
    return _after(visit, bench, added.model_copy(update={"notes": notes}))


@router.post("/seal")
def state_seal(visit: Engineer, bench: OnBench, typed: Typed, drawing_pdf: UploadFile | None = None) -> Response:
    seal = forms.read_seal(visit, "sealed" in typed, typed.get("drawing_number", ""), drawing_pdf)
    if seal is None:
        raise InputError(msg("Tick the box to sign."))
    return _after(visit, bench, bench.seal(seal))


@router.post("/answers")
def answer(visit: Engineer, bench: OnBench, typed: Typed) -> Response:
    given = forms.read_answer(typed, bench.design, visit)
    require_signature(visit, typed)
    answered = sign_answer(visit.plant, bench.digest, given, bench.by, bench.seen)
    return visit.redirect(f"/engineer/designs/{answered.design_hash}", answer_notice(answered, visit))


@router.post("/decision")
def decide(
    visit: Engineer, bench: OnBench, typed: Typed, action: Annotated[Literal["approve", "withdraw"], Form()]
) -> Response:
    before = shelved(visit.plant, bench.digest)
    decide = approve_revision if action == "approve" else withdraw_revision
    after = decide(visit.plant, bench.digest, bench.by, forms.read_reason(typed, visit), bench.seen)
    if after.state == before.state:
        notice = visit.t("Nothing changed.")
    elif action == "approve":
        notice = visit.t("{mark} is approved, and on the stations' list.", mark=after.mark)
    elif before.state == "draft":
        notice = visit.t("The draft of {mark} is discarded.", mark=after.mark)
    else:
        notice = visit.t("This revision of {mark} is withdrawn.", mark=after.mark)
    return visit.redirect("/engineer/designs", notice)


def _after(visit: Visit, bench: Bench, added: Added) -> Response:
    [made] = added.designs
    if made.hash == bench.digest:
        notice = visit.t("Nothing changed.")
    elif made.state == "approved":
        notice = visit.t("With that change, it is the revision already in use.")
    else:
        notice = visit.t("This is a new draft, with the change made.")
    return visit.redirect(f"/engineer/designs/{made.hash}", notice, notes=added.notes[:NOTES_SHOWN])
