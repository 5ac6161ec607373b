"""The faults of an inspection, the engineer's decisions in force on them, and which of them still wait."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, delete, insert, select, update

from design_core.model import Finding, JointResult, Verdict
from design_core.model.result import needs_engineer, verdict_of
from inspector.records.models import InspectionRecord
from inspector.records.serials import same_serial
from inspector.records.tables import disposition, open_joint, summary

State = Literal["passed", "open", "repair", "accepted", "scrapped", "superseded"]
WaitsFor = Literal["engineer", "reading", "repair"]
OPEN_STATES = ("open", "repair")
WHOLE_TRUSS = ""


@dataclass(frozen=True)
class Fault:
    """A joint that did not pass, or the findings on the whole truss."""

    joint: str
    verdict: Verdict
    findings: list[Finding]
    jsi: float | None
    fingerprint: str
    """The same in a later record that carries this joint over unchanged, so that an acceptance still applies."""

    @property
    def causes(self) -> list[str]:
        return causes_of(self.findings, self.verdict)

    @property
    def is_for_engineer(self) -> bool:
        return needs_engineer(self.findings)

    @property
    def is_unseen(self) -> bool:
        return any(f.settle and f.settle.kind == "photo" for f in self.findings)


def causes_of(findings: Iterable[Finding], verdict: Verdict) -> list[str]:
    return sorted({finding.check for finding in findings if finding.severity == verdict})


def faults_of(record: InspectionRecord) -> list[Fault]:
    findings = record.result.findings
    whole = JointResult(id=WHOLE_TRUSS, verdict=verdict_of(findings), members=[], findings=findings)
    return [
        Fault(
            joint.id,
            joint.verdict,
            joint.findings,
            max((jsi for jsi in (joint.jsi, joint.metal_jsi) if jsi is not None), default=None),
            _fingerprint(record, joint),
        )
        for joint in (*record.result.joints, whole)
        if joint.verdict != "pass"
    ]


def decisions_on(connection: Connection, record: InspectionRecord, faults: list[Fault]) -> dict[str, str]:
    """The decision in force on each fault that has one."""
    fingerprints = {fault.joint: fault.fingerprint for fault in faults}
    decisions = {}
    signed = (
        select(disposition).where(same_serial(disposition.c.serial, record.serial)).order_by(disposition.c.entry_id)
    )
    for row in connection.execute(signed):
        if row.record_id == record.id:
            decisions[row.joint] = row.decision
        elif row.record_id > record.id:
            break
        elif row.decision == "scrap":
            decisions.clear()
        elif row.decision == "accept" and fingerprints.get(row.joint) == row.fingerprint:
            decisions[row.joint] = row.decision
        else:
            decisions.pop(row.joint, None)
    return decisions


def restate(connection: Connection, record: InspectionRecord) -> None:
    """Rewrites the state and the open joints of a truss's latest inspection, which did not pass."""
    faults = faults_of(record)
    decisions = decisions_on(connection, record, faults)
    scrapped = "scrap" in decisions.values()
    rows = [
        {
            "record_id": record.id,
            "joint": fault.joint,
            "verdict": fault.verdict,
            "waits_for": "repair" if fault.joint in decisions else "engineer" if fault.is_for_engineer else "reading",
            "causes": ",".join(fault.causes),
            "jsi": fault.jsi,
        }
        for fault in faults
        if not scrapped and decisions.get(fault.joint) != "accept"
    ]
    state: State = "open"
    if scrapped:
        state = "scrapped"
    elif faults and not rows:
        state = "accepted"
    elif rows and all(row["waits_for"] == "repair" for row in rows):
        state = "repair"
    connection.execute(delete(open_joint).where(open_joint.c.record_id == record.id))
    if rows:
        connection.execute(insert(open_joint), rows)
    connection.execute(update(summary).where(summary.c.record_id == record.id).values(state=state))


def supersede(connection: Connection, serial: str) -> None:
    earlier = select(summary.c.record_id).where(same_serial(summary.c.serial, serial))
    connection.execute(delete(open_joint).where(open_joint.c.record_id.in_(earlier)))
    connection.execute(
        update(summary)
        .where(same_serial(summary.c.serial, serial), summary.c.state != "scrapped")
        .values(state="superseded")
    )


def _fingerprint(record: InspectionRecord, joint: JointResult) -> str:
    digest = hashlib.sha256(record.design_hash.encode())
    digest.update(joint.model_dump_json(include={"id", "verdict"}).encode())
    digest.update(repr([(f.check, f.severity, f.face, f.members, f.value) for f in joint.findings]).encode())
    for face in sorted((face for face in record.faces if face.joint == joint.id), key=lambda face: face.face):
        for line in face.lines:
            digest.update(line.model_dump_json(exclude_defaults=True).encode())
    return digest.hexdigest()
