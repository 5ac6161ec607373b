"""Rules that were corrected after the first release, so that a replay of an old record can say why it differs."""

from collections.abc import Callable, Iterator, Sequence
from math import isclose
from typing import NamedTuple

from design_core.checking.drawn import DrawnJoint, Truss
from design_core.model import FACES, Design, Finding, JointResult, Measurement, Policy, Result
from design_core.tpic2019.grip import heel_reinforcement

Lines = Sequence[Measurement]
_UNSTATED = "A reading for which no limit is stated is held once it is past sound work"


class Rule(NamedTuple):
    text: str
    signs: str
    """What it changes in a result: a finding's check or code, or a name that `_of_joints` gives."""
    applies: Callable[[DrawnJoint, Lines], object] = lambda drawn, lines: True
    """To a joint and its lines, where other rules leave the same signs."""


def _gaps_differ(drawn: DrawnJoint, lines: Lines) -> bool:
    front, back = ({g.pair: g.width for one in lines if one.face == face for g in one.gaps} for face in FACES)
    return any(front.get(pair, 0) != back.get(pair, 0) for pair in front | back)


ON_THE_TRUSS = (
    Rule(
        "A fault of the drawing that voids the standard holds every truss built to it",
        "forces factors scope thickness butt_unplated too_many_plies",
    ),
    Rule(
        "A broken detailing rule of the drawing, or a shortfall in its sweep, is a note as built",
        "detailing handling bracing plies sweep_short",
    ),
    Rule(_UNSTATED, "dimension_unstated dimension_outlined moisture_unstated"),
    Rule(
        "A sealed drawing bounds the teeth that its members need", "sealed sealed_swept sealed_factor sealed_no_factor"
    ),
    Rule("A plate with no known slot pattern is counted on a nominal grid", "pattern"),
    Rule("A drier moisture reading does not answer a wet one (TPIC 7.3.2.2)", "moisture_dried"),
    Rule("A joint is checked as the kind that its chords make it", "joint_kind"),
    Rule("Plates on the lumber's edge are faces to inspect", "edge_plate confirm_edge_plate"),
    Rule("Every check that was not made is listed", "not_checked"),
)
ON_A_JOINT = (
    Rule(
        "A strength check that could not run leaves a misplaced plate to the engineer, and so does its interval",
        "translation rotation nobody_checked not_run",
    ),
    Rule(_UNSTATED, "gap_unstated embedment_unstated"),
    Rule("A gap between members is one fact for both faces", "gap effective_teeth teeth_interval", _gaps_differ),
    Rule("Steel is checked through the whole plate (TPIC 7.5.1)", "steel_step"),
    Rule(
        "A reinforced heel is plated for full chord forces (TPIC B.2.3, B.3.3)",
        "required_teeth",
        lambda drawn, lines: drawn.kind == "heel" and heel_reinforcement(drawn),
    ),
    Rule(
        "A count by eye above the teeth that can be there is doubt",
        "teeth_interval",
        lambda drawn, lines: any(line.counted_teeth for line in lines),
    ),
    Rule(
        "A remark does not lift a retake, and a later, worse reading is not outranked",
        "retake reading_gainsaid earlier_photo owed_which_stands",
    ),
    Rule("A member with no teeth, or a defect that is not on its member, is held", "no_teeth defect_elsewhere"),
    Rule(
        "Plates stay inside the truss, alike on both faces (TPIC 7.1.4, G.4.2.1.3)",
        "plate_outside plates_unlike remedy",
    ),
)


def corrected_rules(design: Design, lines: Lines, logged: Result, now: Result) -> list[str]:
    """Those that bear on how two results from the same design and lines differ."""
    signs = set(_of_findings(logged.findings, now.findings))
    signs |= {"not_checked"} if set(now.not_checked) - set(logged.not_checked) else set()
    named = [rule.text for rule in ON_THE_TRUSS if signs & set(rule.signs.split())]
    drawn, before = Truss(design, Policy()).joints, {joint.id: joint for joint in logged.joints}
    for joint in (joint for joint in now.joints if joint.id in before):
        signs, own = set(_of_joints(before[joint.id], joint)), [line for line in lines if line.joint == joint.id]
        named += [r.text for r in ON_A_JOINT if signs & set(r.signs.split()) and r.applies(drawn[joint.id], own)]
    return list(dict.fromkeys(named))


def _of_findings(logged: list[Finding], now: list[Finding]) -> Iterator[str]:
    before, after = ({(f.check, f.code, f.severity, f.face) for f in findings} for findings in (logged, now))
    for check, code, *_ in before ^ after:
        yield from (code,) if code.endswith("_unstated") else (check, code)


def _of_joints(logged: JointResult, now: JointResult) -> Iterator[str]:
    yield from _of_findings(logged.findings, now.findings)
    for old, new in zip(logged.members, now.members, strict=False):
        if old.teeth_interval != new.teeth_interval:
            yield "teeth_interval"
        if any(not _same(old.effective_teeth.get(face), teeth) for face, teeth in new.effective_teeth.items()):
            yield "effective_teeth"
        if not _same(old.required_teeth, new.required_teeth):
            yield "required_teeth"
    before, after = (sum(step.check == "steel" for step in joint.calculation) for joint in (logged, now))
    if after > before:
        yield "steel_step"
    if logged.remedy and now.remedy:
        advice = {"actions", "faces", "members", "plates"}
        if logged.remedy.model_dump(include=advice) != now.remedy.model_dump(include=advice):
            yield "remedy"


def _same(old: float | None, new: float | None) -> bool:
    return old is None or new is None or isclose(old, new, abs_tol=1e-6)
