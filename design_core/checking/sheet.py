"""The calculation sheet that a standard fills in for one joint, over many poses of its plates at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Flags, Floats
from design_core.model import Face, Finding, Reading, Step
from design_core.model.result import Params, Severity
from design_core.wording import sentence

EQUAL = 1e-6
"""Values this close are the same value."""
NO_RESISTANCE = 99.0
"""The index of a force that nothing resists; JSON has no infinity."""


def exceeds(value: float, limit: float) -> bool:
    return value > limit + EQUAL


def stress_index(force: Floats | float, resistance: Floats | float) -> Floats:
    return np.asarray(np.minimum(force * (force > EQUAL) / np.maximum(resistance, 1e-12), NO_RESISTANCE))


@dataclass(frozen=True)
class Faces:
    """The faces of a joint, and how their poses line up.

    As built, each face has its own interval and they come out as three rows: measured, worst and best. In a sweep or
    a search there is a row for each trial pose. The key None stands for both faces alike.
    """

    by_name: dict[Face | None, PlatedFace]
    as_interval: bool
    _teeth: dict[str, dict[Face | None, Floats]] = field(default_factory=dict)

    @property
    def complete(self) -> bool:
        return None in self.by_name or len(self.by_name) == 2

    def strength(self, face: PlatedFace, by_pose: Floats) -> Floats:
        """Rows of a quantity of which less is worse."""
        if self.as_interval:
            if len(by_pose) == 1:
                return by_pose.repeat(3, axis=0)
            if by_pose.ndim == 1:
                return by_pose.take([0, int(by_pose.argmin()), int(by_pose.argmax())])
            return np.array([by_pose[0], np.minimum.reduce(by_pose), np.maximum.reduce(by_pose)])
        return by_pose.min(axis=0, keepdims=True) if face.is_interval else by_pose

    def each(self, quantity: Callable[[PlatedFace], Floats]) -> Iterator[tuple[Face | None, Floats]]:
        for name, face in self.by_name.items():
            yield name, self.strength(face, quantity(face))

    def teeth(self, member: str) -> dict[Face | None, Floats]:
        """A member's effective teeth on each face."""
        if member not in self._teeth:
            self._teeth[member] = dict(self.each(lambda face: face.count(member)))
        return self._teeth[member]

    def total(self, quantity: Callable[[PlatedFace], Floats]) -> Floats:
        """Summed over both faces."""
        rows = [rows for _, rows in self.each(quantity)]
        return rows[0] + rows[-1]

    def least(self, quantity: Callable[[PlatedFace], Floats]) -> Floats:
        rows = [rows for _, rows in self.each(quantity)]
        return np.asarray(np.minimum(rows[0], rows[-1]))


@dataclass(slots=True)
class Working:
    text: str
    case: str | None = None
    params: Params = field(default_factory=dict)


@dataclass(slots=True)
class Check:
    """A value against its limit, a row for each row of `Faces`."""

    check: str
    code: str
    clause: str
    part: Part | None
    value: Floats
    limit: Floats | float
    explain: Callable[[int], Working]
    """The working for one row. Most rows are never shown, so it is written on demand."""
    at_least: bool = False
    unit: str | None = None
    face: Face | None = None
    severity: Severity = "fail"
    settled_by: Literal["teeth", "position"] = "teeth"
    ask: Reading | None = None
    """What answers a hold that is beyond doubt, where that is more exact than "the engineer"."""

    @property
    def excess(self) -> Floats:
        return np.asarray(self.limit - self.value if self.at_least else self.value - self.limit)

    @property
    def met(self) -> Flags:
        return self.excess <= EQUAL


def row(values: Floats | float, index: int) -> float:
    """One row of a quantity that may be the same in all of them."""
    if isinstance(values, np.ndarray):
        return float(values.item(index if values.size > 1 else 0))
    return float(values)


@dataclass
class Figures:
    required_teeth: Floats | None = None
    jsi: Floats | None = None
    metal_jsi: Floats | None = None
    slip_index: Floats | None = None
    bound: bool = False


@dataclass
class Sheet:
    drawn: DrawnJoint
    faces: Faces
    stage: Literal["drawing", "as_built"]
    brief: bool = False
    """Only the verdict is wanted, so checks that can give no more than a note may be left out."""
    checks: list[Check] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    unchecked: list[tuple[str, str, str]] = field(default_factory=list)
    """The check, the code of what is missing, and where."""
    figures: dict[str, Figures] = field(default_factory=dict)
    made: set[tuple[str, str]] = field(default_factory=set)
    """The strength checks that were worked out, by member."""
    not_made: set[tuple[str, str]] = field(default_factory=set)
    """Those that were given up, each with its reason in `unchecked`."""
    recomputed: bool = True
    """Every strength check was worked out from forces, so a plate out of place needs no engineer."""

    @property
    def detailing(self) -> Severity:
        """What a broken detailing rule earns: it is a fault of the drawing, and not of the press."""
        return "fail" if self.stage == "drawing" else "note"

    def of(self, part: Part) -> Figures:
        return self.figures.get(part.id) or self.figures.setdefault(part.id, Figures())

    def take_checks(self) -> list[Check]:
        """A check's working refers to its sheet, so one left here keeps every array alive until a garbage pass."""
        checks, self.checks = self.checks, []
        return checks

    def skip(self, check: str, code: str, face: Face | None = None) -> None:
        self.unchecked.append((check, code, f"{self.drawn.id} {face}" if face else self.drawn.id))

    def unrun(self, check: str, code: str, part: Part) -> None:
        """Gives up a strength check. From here on only the designer's own check vouches for the joint."""
        self.skip(check, code)
        self.not_made.add((check, part.id))
        self.recomputed = False

    def step(
        self,
        check: str,
        clause: str,
        members: list[str],
        face: Face,
        value: float,
        limit: float,
        unit: str,
        working: str,
    ) -> None:
        met = not exceeds(value, limit)
        self.steps.append(
            Step(
                check=check,
                clause=clause,
                members=members,
                face=face,
                value=value,
                limit=limit,
                unit=unit,
                met=met,
                working=working,
            )
        )

    def find(
        self,
        check: str,
        severity: Severity,
        clause: str,
        code: str,
        params: Params | None = None,
        *,
        part: Part | None = None,
        face: Face | None = None,
        members: list[str] | None = None,
        settle: Reading | None = None,
        unit: str | None = None,
        working: str = "",
    ) -> None:
        where: Params = {"joint": self.drawn.id}
        if part:
            where |= {"member": part.id, "role": part.member.role}
        members = members or ([part.id] if part else [])
        if severity == "hold" and not settle:
            settle = Reading(kind="engineer", joint=self.drawn.id, face=face, members=members)
        self.findings.append(
            finding(check, severity, clause, code, where | (params or {}), face, members, settle, unit, working)
        )


def finding(
    check: str,
    severity: Severity,
    clause: str,
    code: str,
    params: Params,
    face: Face | None = None,
    members: list[str] | None = None,
    settle: Reading | None = None,
    unit: str | None = None,
    working: str = "",
) -> Finding:
    """`value` and `limit` are taken from the parameters of those names."""
    if face:
        params = params | {"face": face}
    if severity == "hold":
        settle = settle or Reading(kind="engineer")
        params = params | {"settle": settle.kind}
        if settle.name == "required_teeth" or (settle.kind == "count" and params.get("hidden")):
            params["ask"] = settle.name or "count_or_photo"
        if settle.face:
            params["settle_face"] = settle.face
    value, limit = (
        number if isinstance(number := params.get(name), float | int) else None for name in ("value", "limit")
    )
    return Finding(
        check=check,
        severity=severity,
        clause=clause,
        code=code,
        params=params,
        message=sentence(code, params),
        value=value,
        limit=limit,
        unit=unit,
        working=working,
        face=face,
        members=members or [],
        settle=settle if severity == "hold" else None,
    )
