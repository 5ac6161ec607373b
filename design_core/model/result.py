"""The verdict on a truss, with its reasons."""

from collections.abc import Iterable
from typing import Annotated, ClassVar, Literal

from design_core.model.base import IF_GIVEN, Face, Model, Point
from design_core.model.design import DrawnPlate
from design_core.model.prose import Prose, Worded

Verdict = Literal["pass", "fail", "hold"]
Severity = Literal["fail", "hold", "note"]
Params = dict[str, float | str]


class Statement(Worded):
    """A sentence in English, and the code and parameters from which `design_core.phrase` says it in other ways."""

    message: str
    code: str = ""
    params: dict[str, float | Prose] = {}

    _PROSE: ClassVar[tuple[str, ...]] = ("params",)


class Reading(Model):
    """The one reading that settles a hold."""

    kind: Literal[
        "photo", "count", "gap", "gap_mean", "embedment", "position", "dimension", "moisture", "observation", "engineer"
    ]
    joint: str | None = None
    face: Face | None = None
    members: list[str] = []
    name: str | None = None
    """Which dimension, or which kind of observation."""


class Finding(Statement):
    check: str
    severity: Severity
    clause: str
    value: float | None = None
    limit: float | None = None
    unit: str | None = None
    working: Prose = ""
    face: Face | None = None
    members: list[str] = []
    settle: Reading | None = None

    _PROSE = ("params", "working")


class Step(Worded):
    """One check of the calculation in its governing load case, whether or not it was met."""

    check: str
    clause: str
    members: list[str] = []
    face: Face | None = None
    case: str | None = None
    value: float
    limit: float
    unit: str | None = None
    met: bool
    working: Prose

    _PROSE = ("working",)


class Unchecked(Statement):
    """A check that could not be made, and what is missing for it."""

    check: str
    where: list[str] = []


class Remedy(Statement):
    """Advice for a failed joint. Only a new inspection passes the truss."""

    actions: list[Literal["press_again", "recut", "replate", "refer"]]
    faces: list[Face] = []
    members: list[str] = []
    """Those to be cut anew."""
    plates: list[DrawnPlate] = []
    """What to press, and where, on each of `faces`."""
    jsi: float | None = None
    metal_jsi: float | None = None


class MemberResult(Model):
    id: str
    effective_teeth: dict[Face, float]
    teeth_interval: dict[Face, tuple[float, float]] = {}
    required_teeth: float | None = None
    bound: Annotated[bool, IF_GIVEN] = False
    """`required_teeth` and `jsi` are upper bounds, from a sealed drawing."""
    jsi: float | None = None
    metal_jsi: float | None = None
    slip_index: float | None = None


class JointResult(Model):
    id: str
    verdict: Verdict
    members: list[MemberResult]
    findings: list[Finding]
    jsi: float | None = None
    metal_jsi: float | None = None
    calculation: list[Step] = []
    remedy: Remedy | None = None
    critical: bool | None = None
    """From a design check only, as is `landing_regions`."""
    landing_regions: list[list[Point]] = []
    """For each plate, where its centre may land and still pass; empty where nowhere does."""


class Tolerance(Model):
    """How far from its drawn place a plate should land. A square follows the drawn plate's axes."""

    shape: Literal["square", "circle"]
    translation: float
    """Half the square's side, or the circle's radius."""
    rotation_deg: float | None
    clause: str


class Result(Model):
    verdict: Verdict
    not_checked: list[str]
    findings: list[Finding]
    joints: list[JointResult]
    standard: str = "TPIC 2019"
    tolerance: Tolerance | None = None
    not_checked_why: list[Unchecked] = []
    joints_skipped: list[str] = []
    """Joints that were not looked at, under a policy of critical joints only."""
    illustrative: bool = False
    """Some strength that it rests on is an example, not a maker's value."""


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    severities = {finding.severity for finding in findings}
    return "fail" if "fail" in severities else "hold" if "hold" in severities else "pass"


def needs_engineer(findings: Iterable[Finding]) -> bool:
    """Whether they fail, or hold for something that no reading settles."""
    return any(one.severity == "fail" or (one.settle and one.settle.kind == "engineer") for one in findings)
