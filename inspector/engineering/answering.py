"""A hold on a sealed drawing's bound, answered once: for the trusses that wait on it, and for all that come later."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import lru_cache
from math import inf
from typing import Annotated, Any

from pydantic import Field
from sqlalchemy import select
from sqlmodel import col

from design_core import effective_teeth
from design_core.checking.sealed import AtRisk
from design_core.messages import msg
from design_core.model import Design, Finding, InputError, Measurement, PlateType
from design_core.model.base import Model, Name
from design_core.verdicts import members_at_risk
from inspector.designs import design_files
from inspector.designs.sealing import LEAST_FACTOR
from inspector.engineering.approvals import append_approval
from inspector.engineering.design_work import on_terms
from inspector.engineering.dispositions import Prose
from inspector.engineering.review import review
from inspector.engineering.shelf import find_shelved, live_revisions, on_shelf, put, set_state
from inspector.faults import ConflictError
from inspector.inspecting.life import judge_again
from inspector.plant import Plant
from inspector.records.chain import append_record
from inspector.records.inspections import summary_of
from inspector.records.judging import judge
from inspector.records.models import InspectionRecord, InspectionSummary, Revision
from inspector.records.revisions import ANSWER, JOB_TERMS, answered
from inspector.records.tables import open_joint, summary
from inspector.storage.tables import InspectionRow

MOST_TOLERANCE = 25.4


class Answer(Model):
    required_teeth: dict[Name, dict[Name, Annotated[float, Field(ge=1, le=10_000)]]] = Field(
        default={}, description="By joint and member: the drawing's own figure for one face."
    )
    placement_tolerance: Annotated[float, Field(gt=0, le=MOST_TOLERANCE)] | None = Field(
        default=None, description="For every sealed design of the job: how far from its drawn place a plate may land."
    )
    quality_factor: Annotated[float, Field(ge=LEAST_FACTOR, le=1)] | None = Field(
        default=None, description="For every sealed design of the job."
    )
    reason: Prose = ""


class Answered(Model):
    design_hash: str
    """The revision that now stands for the one answered."""
    revised: int
    """How many revisions the answer changed."""
    judged_again: list[InspectionSummary]


@lru_cache(maxsize=16)
def at_risk(plant: Plant, digest: str) -> list[AtRisk]:
    """The members that an ordinary press's scatter would hold on the bound."""
    return members_at_risk(plant.revision(digest).design)


def waits_on_the_bound(finding: Finding) -> bool:
    return finding.severity == "hold" and finding.code == "sealed_bound"


def sign_answer(plant: Plant, digest: str, answer: Answer, by: str, seen: str | None = None) -> Answered:
    """An answer that changes nothing still judges the trusses that an earlier one left waiting."""
    digest, design = plant.in_force(digest)
    if design.sealed is None:
        raise InputError(msg("This design is not sealed, so it has no bound to answer."))
    if answer.placement_tolerance is not None and not answer.reason:
        raise InputError(msg("Give the reason for the wider tolerance."))
    terms = answer.model_dump(include=set(JOB_TERMS), exclude_none=True)
    others: dict[str, Design] = {}
    if terms:
        listed = [each.hash for each in live_revisions(plant) if each.job.casefold() == design.job.casefold()]
        others = dict(map(plant.in_force, [*listed, *built_to(plant, {design.job})]))
    changes = {old: (on_terms(each, terms), terms) for old, each in others.items() if each.sealed}
    figures = answer.required_teeth
    changes[digest] = on_terms(_with_figures(design, figures), terms), terms | {"required_teeth": figures}
    revised = revise(plant, changes, by, answer.reason, (digest, seen))
    judged = judge_affected(plant, {design.job}, revised, by)
    if not revised and not judged:
        raise InputError(msg("Nothing was signed: no figure is new."))
    return Answered(design_hash=revised.get(digest, digest), revised=len(revised), judged_again=judged)


def revise(
    plant: Plant,
    changes: Mapping[str, tuple[Design, Mapping[str, object]]],
    by: str,
    reason: str = "",
    seen: tuple[str, str | None] = ("", None),
) -> dict[str, str]:
    """Puts each changed design in its revision's place, approved if that was, and records what changed.

    Gives the new hashes by the old. `seen` is a revision, with the state of its mark that a form showed.
    """
    stored = {old: plant.store_design(design) for old, (design, _) in changes.items()}
    revised = {old: new for old, new in stored.items() if new.hash != old}
    approved = {each.hash for each in live_revisions(plant) if each.state == "approved"}
    reviews = {old: review(plant, new.hash) for old, new in revised.items() if old in approved}
    with plant.database.write() as session:
        connection = session.connection()
        if on_shelf(connection, seen[0]):
            find_shelved(connection, *seen)
        for old, (digest, design) in revised.items():
            was = on_shelf(connection, old)
            if answered(session, old) != old or (old in reviews) != bool(was and was.state == "approved"):
                raise ConflictError(msg("Nothing was changed: {mark} was revised meanwhile.", mark=design.mark))
            named = {"design_hash": old, "answered_hash": digest, "job": design.job, "mark": design.mark}
            append_record(
                session, ANSWER, {**named, "reason": reason, **changes[old][1]}, author=by, station=plant.station
            )
            if was and was.state in ("draft", "approved"):
                new = put(connection, digest, design, was.source, by, made_from=old)
                set_state(connection, old, "superseded")
                if old in reviews:
                    append_approval(session, new, reviews[old], "", by=by, station=plant.station)
    return {old: new.hash for old, new in revised.items()}


def built_to(plant: Plant, jobs: Collection[str]) -> dict[str, list[tuple[int, bool]]]:
    """By revision, the latest record of each truss of these jobs, and whether a joint of it waits for an answer."""
    row, wanted = summary.c, {job.casefold() for job in jobs}
    waits = row.record_id.in_(select(open_joint.c.record_id).where(open_joint.c.waits_for != "repair"))
    latest = select(col(InspectionRow.design_hash), row.record_id, waits).join(
        summary, row.record_id == InspectionRow.id
    )
    spelt = [job for job in plant.values(select(row.job).distinct()) if job.casefold() in wanted]
    latest = latest.where(row.job.in_(spelt), row.state.not_in(("superseded", "scrapped")))
    found = defaultdict(list)
    for digest, record_id, is_waiting in plant.rows(latest.order_by(row.record_id)):
        found[digest].append((record_id, is_waiting))
    return found


def judge_affected(plant: Plant, jobs: Collection[str], revised: Mapping[str, str], by: str) -> list[InspectionSummary]:
    """A new record from the same evidence, where an answer speaks to a hold or takes away what a joint passed by."""
    judged = []
    for digest, records in built_to(plant, jobs).items():
        before, after = plant.revision(digest), plant.in_force(digest)
        stricter = after.hash in revised.values() and _asks_more(plant, before, after)
        for record in (plant.inspection(record_id) for record_id, waits in records if waits or stricter):
            if _is_answered(record, before.design, after.design) or (stricter and _loses_a_pass(record, after.design)):
                with suppress(ConflictError):  # inspected again meanwhile, and so by the answer already
                    again = judge_again(plant, record.id, after, by, msg("Judged again on the engineer's answer"))
                    judged.append(summary_of(again))
    return judged


def _asks_more(plant: Plant, before: Revision, after: Revision) -> bool:
    """Of any member or plate. Otherwise no truss that passed need be opened."""

    def demands(revision: Revision) -> dict[tuple[str, ...], float]:
        check, sealed = review(plant, revision.hash).check, revision.design.sealed
        return {("tolerance",): -((sealed and sealed.placement_tolerance) or 0)} | {
            (joint.id, member.id, name): figure
            for joint in (check.joints if check else ())
            for member in joint.members
            for name in ("required_teeth", "jsi", "metal_jsi", "slip_index")
            if (figure := getattr(member, name)) is not None
        }

    was, now = demands(before), demands(after)
    return any(now.get(key, inf) > figure for key, figure in was.items())


def _loses_a_pass(record: InspectionRecord, design: Design) -> bool:
    passed = {joint.id for joint in record.result.joints if joint.verdict == "pass"}
    result = judge(design, record.policy, record.faces, record.truss_readings, (), record.orders, remedy=False)
    return any(joint.verdict != "pass" for joint in result.joints if joint.id in passed)


def _is_answered(record: InspectionRecord, before: Design, after: Design) -> bool:
    # A pattern is what the photos of the waiting trusses were measured by already.
    values: Any = {"sealed": True, "plate_types": {"__all__": PlateType.model_fields.keys() - {"slots"}}}
    all_joints = before.model_dump(include=values) != after.model_dump(include=values)
    for joint in record.result.joints:
        was, now = before.joint(joint.id).members, after.joint(joint.id).members
        given = {new.id for old, new in zip(was, now, strict=True) if old != new}
        for found in joint.findings:
            is_held = found.severity == "hold" and found.check in ("teeth", "translation")
            if is_held and (all_joints or given & set(found.members)):
                return True
    return False


def _with_figures(design: Design, figures: Mapping[str, Mapping[str, float]]) -> Design:
    for joint, by_member in figures.items():
        drawn = effective_teeth(design, Measurement(joint=joint, face="front"))
        for member, teeth in by_member.items():
            if member not in {each.id for each in design.joint(joint).members}:
                raise InputError(msg("{joint} has no member {member}.", joint=joint, member=member))
            # The nominal grid may be coarser than the maker's, so only a figure far beyond it is a slip.
            if teeth > 2 * drawn.get(member, teeth) + 4:
                raise InputError(
                    msg(
                        "{joint} {member}: the plate as drawn has about {n} teeth there. Give the figure for one face.",
                        joint=joint,
                        member=member,
                        n=round(drawn[member]),
                    )
                )
    joints = [joint.model_dump() for joint in design.joints]
    for entry in joints:
        for stated in entry["members"]:
            stated["required_teeth"] = figures.get(entry["id"], {}).get(stated["id"], stated["required_teeth"])
    return design_files.revised(design, {"joints": joints}) if figures else design
