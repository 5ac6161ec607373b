"""Gaps between members. A gap runs through the lumber, so it is one fact for both faces."""

from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Sheet, exceeds
from design_core.checking.unstated import refer
from design_core.messages import msg
from design_core.model import Face, Gap, Measurement, Reading
from design_core.model.result import Params, Severity

Read = dict[frozenset[str], tuple[Face, Gap]]


def one_for_each_pair(lines: dict[Face, Measurement]) -> Read:
    """Each gap as the two faces' readings leave it, with the face whose reading decides it."""
    read: Read = {}
    for face, line in lines.items():
        for gap in line.gaps:
            read[gap.pair] = _together(read[gap.pair], (face, gap)) if gap.pair in read else (face, gap)
    return read


def _together(first: tuple[Face, Gap], second: tuple[Face, Gap]) -> tuple[Face, Gap]:
    """Of two readings of one kind the wider stands. A better kind stands over a poorer that does not gainsay it."""
    (face, better), (other_face, poorer) = sorted((first, second), key=lambda one: _quality(one[1]))
    at_least = max(better.narrowest, poorer.narrowest)
    if exceeds(poorer.narrowest, better.widest):
        face, better = other_face, poorer
    width, mean = max(better.width, at_least), better.mean
    if _quality(better)[0] == _quality(poorer)[0] and not better.hidden:
        width = max(width, poorer.width)
        mean = None if mean is None or poorer.mean is None else max(mean, poorer.mean)
    if (width, at_least, mean) == (better.width, better.narrowest, better.mean):
        return face, better
    u = None if better.u is None else max(better.widest - width, 0)
    return face, better.model_copy(update={"width": width, "at_least": at_least, "u": u, "mean": mean})


def _quality(gap: Gap) -> tuple[int, float]:
    """A feeler, a gap that the camera saw, then one that it could only bound, where the tighter bound is better."""
    return (2, gap.widest) if gap.hidden else (int(gap.u is not None), -gap.widest)


def share_gaps(lines: dict[Face, Measurement]) -> dict[Face, Measurement]:
    """The lines with the same gaps on each face, since a gap costs the teeth of both."""
    gaps = [gap for _, gap in one_for_each_pair(lines).values()]
    return {face: line if line.gaps == gaps else line.model_copy(update={"gaps": gaps}) for face, line in lines.items()}


def check_gaps(sheet: Sheet, rules: RuleSet, lines: dict[Face, Measurement]) -> None:
    drawn, read = sheet.drawn, one_for_each_pair(lines)
    for name, gap in read.values():
        _check_gap(sheet, rules, name, gap)
    for first, second in (one.members for one in drawn.interfaces if frozenset(one.members) not in read):
        sheet.skip("gap", "gap_not_read")
        if "gap" in drawn.truss.policy.required_readings:
            settle = Reading(kind="gap", joint=drawn.id, face=next(iter(lines)), members=[first, second])
            params: Params = {"first": first, "second": second}
            sheet.find("gap", "hold", "policy", "gap_required", params, members=settle.members, settle=settle)


def _check_gap(sheet: Sheet, rules: RuleSet, name: Face, gap: Gap) -> None:
    limit, u, members = rules.gap_limit(sheet.drawn, gap.members), gap.u or 0, list(gap.members)
    feeler = Reading(kind="gap", joint=sheet.drawn.id, face=name, members=members)
    params: Params = {"first": members[0], "second": members[1]}
    if limit is None:
        sheet.skip("gap", "no_limit")
        if exceeds(gap.widest, rules.unstated_gap):
            interval = gap.narrowest, gap.width, gap.widest
            refer(sheet, "gap", "gap_unstated", params, interval, rules.unstated_gap, feeler)
        return
    clause, working = (
        rules.clauses.gap,
        msg("{width_mm:g} mm against {limit_mm:g} mm", width_mm=gap.width, limit_mm=limit),
    )
    if gap.narrowest < gap.widest:
        working = msg(
            "{width_mm:g} ({narrowest_mm:.3g} to {widest_mm:.3g}) mm against {limit_mm:g} mm",
            width_mm=gap.width,
            narrowest_mm=gap.narrowest,
            widest_mm=gap.widest,
            limit_mm=limit,
        )
    sheet.step("gap", clause, members, name, gap.width, limit, "mm", working)
    if exceeds(gap.widest, limit):
        params |= {"value": gap.width, "limit": limit, "u": u}
        severity: Severity = "fail" if exceeds(gap.narrowest, limit) else "hold"
        code = "gap" if severity == "fail" else "gap_doubt"
        sheet.find(
            "gap", severity, clause, code, params, face=name, members=members, settle=feeler, unit="mm", working=working
        )
