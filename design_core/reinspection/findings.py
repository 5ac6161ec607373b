"""Findings that come from outside one inspection's measurements, and results that take them in."""

from collections.abc import Sequence

from design_core.model import Finding, JointResult, Reading, Result
from design_core.model.result import Params, Severity, verdict_of
from design_core.wording import sentence

_RANK = {"fail": 0, "hold": 1, "note": 2}


def owed(code: str, settle: Reading, params: Params, severity: Severity = "hold", check: str = "evidence") -> Finding:
    """Its sentence says what to do, so none is added for `settle`, which also gives its place."""
    params = params | {name: value for name, value in (("joint", settle.joint), ("face", settle.face)) if value}
    return Finding(
        check=check,
        severity=severity,
        clause="policy",
        code=code,
        params=params,
        message=sentence(code, params),
        face=settle.face,
        members=settle.members,
        settle=settle if severity == "hold" else None,
    )


def with_findings(joint: JointResult, findings: Sequence[Finding]) -> JointResult:
    """The joint with these in place of its own."""
    verdict = verdict_of(findings)
    ranked = sorted(findings, key=lambda found: _RANK[found.severity])
    remedy = joint.remedy if verdict == "fail" else None
    return joint.model_copy(update={"findings": ranked, "verdict": verdict, "remedy": remedy})


def restated(result: Result, joints: Sequence[JointResult], on_whole: Sequence[Finding]) -> Result:
    """The result with these joints, and with more findings on the whole truss."""
    findings, judged = [*result.findings, *on_whole], {joint.id for joint in joints}
    changes = {
        "verdict": verdict_of([*findings, *(found for joint in joints for found in joint.findings)]),
        "findings": findings,
        "joints": list(joints),
        "joints_skipped": [name for name in result.joints_skipped if name not in judged],
    }
    return result.model_copy(update=changes)
