"""Where an unfinished inspection stands: each face's state, what to shoot next, and what to read by hand."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import design_core
from design_core.model import FACES, Design, Face, Finding, JointResult, Policy, Result
from design_core.model.base import Model
from inspector.inspecting.drafts import Draft
from inspector.inspecting.life import Life
from inspector.inspecting.rechecks import TOLD
from inspector.inspecting.work import Work, is_measured
from inspector.plant import Plant
from inspector.records.discards import Discard, Failure, StoodAt
from inspector.records.judging import WHICH_STANDS
from inspector.records.models import InspectedFace

FaceState = Literal["waiting", "retake", "ok", "hold", "fail", "skipped"]
"""Never "pass": only a saved record passes."""
FaceKey = tuple[str, Face]
_NAMED = (*TOLD, "replated", WHICH_STANDS)
_FIRST = ("photo", "new_members", "new_plates", "replated")
"""Their answers can make the other readings needless."""


class Ask(Model):
    """One reading that the inspector is asked for."""

    kind: str
    """That of a hold's `settle`, or "replated", "new_members", "new_plates", "order" or "which_stands"."""
    joint: str | None = None
    face: Face | None = None
    members: list[str] = []
    name: str | None = None
    finding: Finding | None = None
    """The hold that it settles."""

    @property
    def is_owed(self) -> bool:
        """Whether it is the truss's past that asks for it."""
        return self.finding is not None and self.finding.code.startswith("owed_")


@dataclass(frozen=True)
class Progress:
    design: Design
    work: Work
    """With whatever was logged or signed for the truss since the last step."""
    states: dict[FaceKey, FaceState]
    """In shooting order: all the fronts, then the truss is turned over."""
    result: Result
    asks: list[Ask]
    standing: StoodAt
    failures: list[Failure]
    """At this step or any before it."""

    @property
    def causes(self) -> list[str]:
        return sorted({failure.check for failure in self.failures or failures_in(self.result, "hold")})

    @property
    def to_shoot(self) -> list[FaceKey]:
        return [key for key, state in self.states.items() if state in ("waiting", "retake")]

    def next_face(self, after: FaceKey | None = None) -> FaceKey | None:
        """The first face still to shoot from `after` on, itself included. One side is finished before the other."""
        places = {key: place for place, key in enumerate(self.states)}
        start = after or next(iter(places))

        def distance(key: FaceKey) -> tuple[bool, int]:
            return key[1] != start[1], (places[key] - places[start]) % len(places)

        return min(self.to_shoot, key=distance, default=None)

    def joint(self, joint_id: str) -> JointResult | None:
        return next((joint for joint in self.result.joints if joint.id == joint_id), None)


def progress_of(plant: Plant, draft: Draft) -> Progress:
    """Checking the truss is half of a page's time, so the answer is kept for as long as nothing in it changes."""
    life = Life.of(plant, draft)
    parts = [life.revision.hash, life.work.model_dump_json(exclude_unset=True), *map(repr, life.owed)]
    kept = _kept(plant, hashlib.sha256("".join(parts).encode()).digest())
    if not kept:
        kept.append(_check(life))
    return kept[0]


def discard_of(plant: Plant, draft: Draft, reason: str = "") -> Discard:
    """As the log would keep it if it were given up now."""
    progress = progress_of(plant, draft)
    return Discard(
        **draft.model_dump(include={"job", "mark", "design_hash", "started_at", "follows"}),
        started_by=draft.operator,
        reason=reason,
        stood_at=progress.standing,
        failures=progress.failures,
        causes=progress.causes,
        result=progress.result,
        faces=progress.work.usable_faces,
        readings=progress.work.readings,
        rechecks=progress.work.rechecks,
    )


def failures_in(result: Result, severity: str = "fail") -> list[Failure]:
    findings = [("", result.findings), *((joint.id, joint.findings) for joint in result.joints)]
    found = (
        Failure(joint=joint, check=finding.check)
        for joint, own in findings
        for finding in own
        if finding.severity == severity and not is_missing_photo(finding)
    )
    return list(dict.fromkeys(found))


@lru_cache(maxsize=32)
def _kept(plant: Plant, content_hash: bytes) -> list[Progress]:
    """A place for one answer. With the draft itself as a key, the cache would hold megabytes of slots."""
    return []


def _check(life: Life) -> Progress:
    design, work = life.design, life.work
    seen = {entry.joint for entry in work.usable_faces}
    result = life.result(life.policy.model_copy(update={"joints": "all"}))
    wanted = _joints_to_inspect(life.plant, life.revision.hash, life.policy.model_dump_json())
    wanted |= seen | {one.joint for one in life.owed if one.joint}
    result = result.model_copy(update={"joints": [joint for joint in result.joints if joint.id in wanted]})
    joints = {joint.id: joint for joint in result.joints}
    states = {
        (joint.id, face): _state(work.face(joint.id, face), face, joints.get(joint.id))
        for face in FACES
        for joint in design.joints
    }
    asks = [ask for joint in result.joints for ask in _holds(work, joint.id, joint.findings)]
    asks += _holds(work, None, result.findings)
    asks.sort(key=lambda ask: (_FIRST.index(ask.kind) if ask.kind in _FIRST else len(_FIRST), not ask.is_owed))
    unique = {(ask.kind, ask.joint, ask.face, tuple(sorted(ask.members)), ask.name): ask for ask in reversed(asks)}
    asks = [ask for ask in asks if any(ask is kept for kept in unique.values())]
    failures = list(dict.fromkeys([*work.failures, *failures_in(result)]))
    return Progress(design, work, states, result, asks, _stands_at(result, bool(seen or work.readings)), failures)


def _stands_at(result: Result, begun: bool) -> StoodAt:
    if failures_in(result):
        return "fail"
    return "empty" if not begun else "hold" if failures_in(result, "hold") else "ok"


def is_missing_photo(finding: Finding) -> bool:
    return finding.severity == "hold" and finding.settle is not None and finding.settle.kind == "photo"


@lru_cache(maxsize=64)
def _joints_to_inspect(plant: Plant, design_hash: str, policy_json: str) -> frozenset[str]:
    """Finding the critical joints takes a whole design check, too slow to repeat for every page."""
    design, policy = plant.revision(design_hash).design, Policy.model_validate_json(policy_json)
    return frozenset(design_core.joints_to_inspect(design, policy))


def _state(entry: InspectedFace | None, face: Face, joint: JointResult | None) -> FaceState:
    if not is_measured(entry):
        return "retake" if entry and entry.camera else "waiting" if joint else "skipped"
    own = [finding for finding in (joint.findings if joint else []) if _face_of(finding) in (None, face)]
    severities = {finding.severity for finding in own}
    return "fail" if "fail" in severities else "hold" if "hold" in severities else "ok"


def _face_of(finding: Finding) -> Face | None:
    return (finding.settle.face if finding.settle else None) or finding.face


def _holds(work: Work, joint: str | None, findings: list[Finding]) -> list[Ask]:
    asks = []
    for finding in findings:
        settle = finding.settle
        if finding.severity != "hold" or settle is None or settle.kind == "engineer":
            continue
        of_the_truss = settle.kind in ("dimension", "moisture") or settle.name == "edge_plate"
        place = None if of_the_truss else settle.joint or joint
        wanted = [named] if (named := _face_of(finding)) else FACES
        face = next((face for face in wanted if place and is_measured(work.face(place, face))), None)
        if place is None or face is not None:
            kind, name = (settle.name, None) if settle.name in _NAMED else (settle.kind, settle.name)
            asks.append(Ask(kind=kind, joint=place, face=face, members=settle.members, name=name, finding=finding))
    return asks
