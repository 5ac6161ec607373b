"""The verdict on a truss, with its reasons."""

from typing import Literal

from design_core.model.base import Face, Model

Verdict = Literal["pass", "fail", "hold"]


class Finding(Model):
    check: str
    severity: Literal["fail", "hold", "note"]
    clause: str
    message: str
    value: float | None = None
    limit: float | None = None
    unit: str | None = None
    working: str = ""
    face: Face | None = None
    members: list[str] = []


class MemberResult(Model):
    id: str
    effective_teeth: dict[Face, float]
    required_teeth: float | None = None
    jsi: float | None = None


class JointResult(Model):
    id: str
    verdict: Verdict
    members: list[MemberResult]
    findings: list[Finding]


class Result(Model):
    verdict: Verdict
    not_checked: list[str]
    findings: list[Finding]
    joints: list[JointResult]
