"""The queue, and the page on which one joint is studied and decided."""

from fastapi import APIRouter, Response

from design_core.model import Design, JointResult, parse_model
from inspector.engineering.answering import sign_answer, waits_on_the_bound
from inspector.engineering.dispositions import NewDisposition
from inspector.engineering.queue import closed_repairs, queue, record_state
from inspector.engineering.what_if import WhatIf, what_if
from inspector.inspecting.standing import truss_standing
from inspector.records.dispositions import Disposition
from inspector.records.models import InspectionRecord, Revision
from inspector.records.open_joints import WHOLE_TRUSS, WaitsFor
from station_ui.engineer import design_forms as forms
from station_ui.engineer.fields import Typed, read_choice
from station_ui.engineer.joint_api import PageNumber, sign_in_words
from station_ui.engineer.orders import OrderForm
from station_ui.engineer.signing import answer_notice, require_signature
from station_ui.engineer.trial import trial_order, trial_plates
from station_ui.manager.queries import link
from station_ui.manager.rendering import render
from station_ui.shell import AnyRole, Engineer, NotFound, RowId, Visit

router = APIRouter(prefix="/engineer")

DECISIONS = {name: name for name in ("accept", "repair", "scrap")}


@router.get("")
def queue_page(visit: Engineer, waits_for: WaitsFor = "engineer", page: PageNumber = 1) -> Response:
    closed = closed_repairs(visit.plant) if waits_for == "repair" else []
    context = {"queue": queue(visit.plant, waits_for, page), "closed": closed}
    return render(visit, "engineer/queue.html", 200, waits_for=waits_for, **context)


@router.get("/records/{record_id}")
def joint_page(visit: Engineer, record_id: RowId, joint: str = WHOLE_TRUSS) -> Response:
    record = visit.plant.inspection(record_id)
    design, standing = visit.plant.revision(record.design_hash).design, record_state(visit.plant, record)
    measured = next((each for each in record.result.joints if each.id == joint), None)
    if measured is None and joint != WHOLE_TRUSS:
        raise NotFound()
    outcome = what_if(visit.plant, record_id, WhatIf(joint=joint)) if measured else None
    latest = next((each for each in reversed(standing.dispositions) if each.joint == joint), None)
    decided = latest if joint in standing.decisions else None
    order_form = OrderForm(design.joint(joint), visit) if measured else None
    answered = visit.plant.in_force(record.design_hash)
    return render(
        visit,
        "engineer/joint.html",
        record=record,
        design=design,
        joint=joint,
        measured=measured,
        outcome=outcome,
        plates=trial_plates(design, outcome) if outcome else {},
        standing=standing,
        fault=next((fault for fault in standing.faults if fault.joint == joint), None),
        states={(each.id, "front"): each.verdict for each in record.result.joints},
        truss=truss_standing(visit.plant, record.serial),
        seen=latest.id if latest else 0,
        decided=decided,
        order_form=order_form,
        order=_first_order(order_form, measured, decided, visit) if order_form and measured else {},
        on_the_bound=_on_the_bound(record),
        answered=answered.design,
        answers_seen=_answers(answered, visit),
        forms=forms,
        visit=visit,
    )


@router.post("/records/{record_id}/what-if")
def trial_fragment(visit: Engineer, record_id: RowId, changes: WhatIf) -> Response:
    record, outcome = visit.plant.inspection(record_id), what_if(visit.plant, record_id, changes)
    design = visit.plant.revision(record.design_hash).design
    plates = trial_plates(design, outcome)
    order = trial_order(plates, changes, outcome)
    return render(
        visit,
        "engineer/trial.html",
        design=design,
        measured=next((joint for joint in record.result.joints if joint.id == changes.joint), outcome.result),
        outcome=outcome,
        plates=plates,
        repair=OrderForm(design.joint(changes.joint), visit).shown(order) if order else None,
    )


@router.post("/records/{record_id}/dispositions")
def sign(visit: Engineer, record_id: RowId, typed: Typed) -> Response:
    record = visit.plant.inspection(record_id)
    new = _read_disposition(typed, visit.plant.revision(record.design_hash).design, visit)
    require_signature(visit, typed)
    sign_in_words(visit, record, new)
    standing = record_state(visit.plant, record)
    left = [f.joint for f in standing.faults if f.is_for_engineer and f.joint not in standing.decisions]
    # The empty fragment replaces the form's own, which would open the next joint at its signature.
    more = left and standing.takes_dispositions
    page = link(f"/engineer/records/{record_id}", joint=left[0]) + "#" if more else "/engineer"
    return visit.redirect(page, visit.t("The disposition is signed and logged."))


@router.post("/records/{record_id}/answers")
def answer(visit: Engineer, record_id: RowId, typed: Typed) -> Response:
    record = visit.plant.inspection(record_id)
    require_signature(visit, typed)
    with visit.unchanged(lambda: _answers(visit.plant.in_force(record.design_hash), visit)):
        digest, design = visit.plant.in_force(record.design_hash)
        answered = sign_answer(visit.plant, digest, forms.read_answer(typed, design, visit), visit.account.name)
    return visit.redirect("/engineer", answer_notice(answered, visit))


@router.get("/records/{record_id}/standing")
def standing_fragment(visit: AnyRole, record_id: RowId) -> Response:
    record = visit.plant.inspection(record_id)
    return render(visit, "engineer/standing.html", record=record, standing=record_state(visit.plant, record))


def _read_disposition(typed: dict[str, str], design: Design, visit: Visit) -> NewDisposition:
    joint, seen = typed.get("joint", WHOLE_TRUSS), typed.get("seen")
    decision = read_choice(typed.get("decision", ""), visit.t("Disposition"), DECISIONS)
    fields: dict[str, object] = {"joint": joint, "decision": decision, "reason": forms.read_reason(typed, visit)}
    if decision == "repair":
        fields["repair"] = typed.get("repair", "")
        fields |= OrderForm(design.joint(joint), visit).read(typed) if joint != WHOLE_TRUSS else {}
    if seen is not None:
        fields["seen"] = int(seen) if seen.isdecimal() and len(seen) < 12 else -1
    return parse_model(NewDisposition, fields)


def _first_order(form: OrderForm, measured: JointResult, decided: Disposition | None, visit: Visit) -> dict[str, str]:
    """The order in force, or else the automatic remedy, for the engineer to change."""
    if decided and decided.decision == "repair":
        words = decided.repair if decided.instructions is None else decided.instructions
        return form.shown(decided.plates, decided.members) | {"repair": words}
    remedy = measured.remedy
    if remedy is None or "refer" in remedy.actions:
        return form.shown({})
    words = visit.t("Press the joint again, until the plates lie tight.") if "press_again" in remedy.actions else ""
    return form.shown(dict.fromkeys(remedy.faces if remedy.plates else (), remedy.plates), remedy.members) | {
        "repair": words
    }


def _on_the_bound(record: InspectionRecord) -> list[tuple[str, str]]:
    """Over the whole truss, so that one signature answers it."""
    held = (
        (joint.id, found) for joint in record.result.joints for found in joint.findings if waits_on_the_bound(found)
    )
    return list(dict.fromkeys((joint, member) for joint, found in held for member in found.members))


def _answers(revision: Revision, visit: Visit) -> dict[str, object]:
    design, t = revision.design, visit.t
    if design.sealed is None:
        return {}
    facts = {
        f"{joint.id} {m.id}": forms.TEETH.show(m.required_teeth, visit)
        for joint in design.joints
        for m in joint.members
    }
    terms = {t(f.label): f.show(getattr(design.sealed, f.name), visit) for f in (forms.TOLERANCE, forms.QUALITY_FACTOR)}
    return {**facts, **terms}
