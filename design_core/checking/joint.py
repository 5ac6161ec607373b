"""One joint as built, from its merged measurements to its verdict."""

from collections.abc import Sequence

import numpy as np

from design_core.checking import workmanship
from design_core.checking.conflicts import check_order
from design_core.checking.drawn import DrawnJoint
from design_core.checking.gaps import check_gaps, share_gaps
from design_core.checking.lines import is_camera, merge_faces
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import EQUAL, Check, Faces, Figures, Sheet, Working, row
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.model import FACES, Face, Finding, JointResult, Measurement, MemberResult, Observation, Reading, Step
from design_core.model.result import Params, Severity, needs_engineer, verdict_of

_RANK = {"fail": 0, "hold": 1, "note": 2}


def assess(
    drawn: DrawnJoint,
    rules: RuleSet,
    lines: dict[Face, Measurement],
    on_truss: Sequence[Observation] = (),
    in_order: Sequence[Measurement] = (),
) -> tuple[JointResult, Sheet]:
    """`in_order` are the lines as they came, before they were merged."""
    lines = {face: lines[face] for face in FACES if face in lines}
    measured = {face: line for face, line in share_gaps(lines).items() if line.status == "measured"}
    tooth_rules = rules.tooth_rules(drawn)
    faces = {name: PlatedFace.measured(drawn, tooth_rules, line) for name, line in measured.items()}
    sheet = Sheet(drawn, Faces({name: face for name, face in faces.items()}, as_interval=True), "as_built")  # noqa: C416
    if faces:
        check_strength(sheet, rules)
        for name, face in faces.items():
            workmanship.check_face(sheet, rules, name, face)
        rules.check_workmanship(sheet)
        workmanship.check_one_pattern(sheet, rules)
        check_order(sheet, rules, in_order)
        _check_earlier_photos(sheet, rules, in_order)
        workmanship.check_hold_down(sheet, on_truss)
    if lines:
        # What was read by hand stands even on a face that waits for its photo.
        check_gaps(sheet, rules, lines)
        workmanship.check_observations(sheet, rules, lines)
    for name in FACES:
        if name not in faces:
            _hold_for_face(sheet, rules, name, lines.get(name))
    # Where a whole face has no plate, that is the one thing to say.
    plated = all(face.has_plate for face in faces.values())
    steps = [_judge(sheet, check, report=plated) for check in sheet.take_checks()]
    members = []
    for part in drawn.parts.values():
        rows = sheet.faces.teeth(part.id)
        counts = {name: rows[name].tolist() for name in faces}
        doubts = {name: (least, most) for name, (_, least, most) in counts.items() if least < most}
        teeth = {name: count[0] for name, count in counts.items()}
        figures = sheet.figures.get(part.id) or Figures(_stated(drawn, part.id))
        members.append(member_result(part.id, teeth, doubts, figures, worst=False))
    return joint_result(sheet, members, [*steps, *sheet.steps]), sheet


def check_strength(sheet: Sheet, rules: RuleSet) -> None:
    """Declares the checks that the joint needs, runs them, and holds it for any that left no account of itself."""
    drawn = sheet.drawn
    needed = [(check, part) for part in drawn.loaded_parts for check in sorted(rules.needs(drawn, part))]
    rules.check_strength(sheet)
    for check, part in needed if sheet.faces.complete else ():
        if (check, part.id) not in sheet.made and (check, part.id) not in sheet.not_made:
            sheet.unrun(check, "not_run", part)
            sheet.find("evidence", "hold", rules.clauses.evidence, "not_run", {"name": check}, part=part)


def member_result(
    name: str, teeth: dict[Face, float], doubts: dict[Face, tuple[float, float]], figures: Figures, *, worst: bool
) -> MemberResult:
    """The figures in their first row, or in their worst."""
    numbers = {
        key: None if rows is None else float(rows.max() if worst and key != "required_teeth" else rows[0])
        for key, rows in vars(figures).items()
        if key != "bound"
    }
    counts = {"id": name, "effective_teeth": teeth, "teeth_interval": doubts, "bound": figures.bound}
    return MemberResult.model_validate(counts | numbers)


def joint_result(sheet: Sheet, members: list[MemberResult], steps: list[Step]) -> JointResult:
    findings = _without_repeats(sheet.findings)
    return JointResult(
        id=sheet.drawn.id,
        verdict=verdict_of(findings),
        members=members,
        findings=findings,
        jsi=max((member.jsi for member in members if member.jsi is not None), default=None),
        metal_jsi=max((member.metal_jsi for member in members if member.metal_jsi is not None), default=None),
        calculation=steps,
    )


def step_of(check: Check, value: float, limit: float, working: Working) -> Step:
    return Step(
        check=check.check,
        clause=check.clause,
        members=[check.part.id] if check.part else [],
        face=check.face,
        case=working.case,
        value=value,
        limit=limit,
        unit=check.unit,
        met=(limit - value if check.at_least else value - limit) <= EQUAL,
        working=working.text,
    )


def report_check(
    sheet: Sheet, check: Check, index: int, severity: Severity, more: Params, settle: Reading | None = None
) -> None:
    working = check.explain(index)
    params: Params = {"value": row(check.value, index), "limit": row(check.limit, index)}
    params |= {name: value if isinstance(value, str) else float(value) for name, value in working.params.items()}
    if working.case:
        params["case"] = working.case
    sheet.find(
        check.check,
        severity,
        check.clause,
        check.code,
        params | more,
        part=check.part,
        face=check.face,
        settle=settle,
        unit=check.unit,
        working=working.text,
    )


def _stated(drawn: DrawnJoint, member: str) -> Floats | None:
    stated = drawn.stated_teeth(drawn.parts[member])
    return None if stated is None else np.array([stated])


def _hold_for_face(sheet: Sheet, rules: RuleSet, name: Face, line: Measurement | None) -> None:
    params: Params = {}
    if line:
        params = {"reason": line.reason or "", "reason_code": line.reason_code or ""}
    settle = Reading(kind="photo", joint=sheet.drawn.id, face=name)
    code = "retake" if line else "face_missing"
    sheet.find("evidence", "hold", rules.clauses.evidence, code, params, face=name, settle=settle)


def _check_earlier_photos(sheet: Sheet, rules: RuleSet, lines: Sequence[Measurement]) -> None:
    """A face's newest photo stands, but it does not undo a fault in an earlier one unless the repair is told of."""
    for name in sheet.faces.by_name:
        photos = [line for line in lines if line.face == name and is_camera(line) and line.status == "measured"]
        for earlier in photos[:-1]:
            since = [line for line in lines[lines.index(earlier) :] if line.face == name and not is_camera(line)]
            if any("replated" in line.model_fields_set for line in since):
                continue
            without_later = [line for line in lines if line is earlier or not (line.face == name and is_camera(line))]
            found = assess(sheet.drawn, rules, merge_faces(sheet.drawn, without_later))[0].findings
            if needs_engineer(one for one in found if one.face == name or (not one.face and one.members)):
                settle = Reading(kind="observation", name="replated", joint=sheet.drawn.id, face=name)
                sheet.find("evidence", "hold", rules.clauses.evidence, "earlier_photo", face=name, settle=settle)


def _judge(sheet: Sheet, check: Check, *, report: bool) -> Step:
    """A limit that the whole interval misses is a fail; one that lies inside the interval is a hold."""
    values, limits = (
        check.value.tolist(),
        check.limit.tolist() if isinstance(check.limit, np.ndarray) else [check.limit],
    )
    surely_met = (max(limits) - min(values) if check.at_least else max(values) - min(limits)) <= EQUAL
    if report and not surely_met and not all(met := check.met.tolist()):
        if not any(met) or (check.severity == "note" and not met[0]):
            report_check(sheet, check, 0, check.severity, {}, check.ask)
        elif check.severity != "note":
            settle, why = _settling(sheet, check), Params(doubt="yes")
            if settle.kind == "count":
                lost = sheet.faces.by_name[settle.face].losses(settle.members[0])
                why |= {cause: float(lost[cause]) for cause in ("hidden", "overcounted") if lost.get(cause)}
            report_check(sheet, check, int(check.excess.argmax()), "hold", why, settle)
    return step_of(check, values[0], limits[0], check.explain(0))


def _settling(sheet: Sheet, check: Check) -> Reading:
    """The reading that takes away the most doubt."""
    faces = {name: face for name, face in sheet.faces.by_name.items() if check.face in (None, name)}
    members = [check.part.id] if check.part else []
    if check.part and check.settled_by == "teeth":
        doubts: list[tuple[float, Reading]] = []
        for name, face in faces.items():
            sound, factor = face.sound_teeth[check.part.id].sum(axis=1), face.factor(check.part.id)
            place = Reading(kind="count", joint=sheet.drawn.id, face=name, members=members)
            doubts.append((np.ptp(sound) * factor[0], place))
            doubts.append((np.ptp(factor) * sound[0], place.model_copy(update={"kind": "embedment"})))
        teeth, reading = max(doubts, key=lambda doubt: doubt[0])
        if teeth > 0:
            return reading

    def play(name: Face | None) -> float:
        return sum((plate.u_position or 0) + (plate.u_rotation_deg or 0) for plate in faces[name].pressed)

    return Reading(kind="position", joint=sheet.drawn.id, face=max(faces, key=play), members=members)


def _without_repeats(findings: list[Finding]) -> list[Finding]:
    """Worst first. A member that is short of teeth is said to be so once, and not also held for doubt of them."""
    kept: list[Finding] = []
    asked = {tuple(f.members) for f in findings if f.settle and f.settle.name == "required_teeth"}
    findings = [
        f for f in findings if not (f.code == "sealed_bound" and "doubt" in f.params and tuple(f.members) in asked)
    ]
    seen = set()
    short = {tuple(f.members) for f in findings if f.check == "teeth" and f.severity == "fail"}
    for one in sorted(findings, key=lambda one: _RANK[one.severity]):
        code = "teeth_mean" if one.code == "grip_jsi" else one.code
        key: object = (code, one.face, tuple(one.members)) if one.members else one.message
        if code == "sealed_bound":
            # One answer serves the mean and both faces.
            key = (code, tuple(one.members), one.settle and one.settle.face)
        if key not in seen and not (one.check == "teeth" and one.severity == "hold" and tuple(one.members) in short):
            kept.append(one)
            seen.add(key)
    return kept
