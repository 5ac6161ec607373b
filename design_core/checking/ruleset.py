"""What a standard has to say for the shared machinery to inspect under it."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from design_core.checking.drawn import DrawnJoint, Part, Truss
from design_core.checking.sheet import Sheet, finding
from design_core.checking.teeth import ToothRules
from design_core.checking.unstated import GAP
from design_core.model import Design, Finding, Tolerance
from design_core.model.result import Params, Severity


@dataclass
class TrussSheet:
    as_built: bool
    sealed_elsewhere: bool = False
    """The drawing was sealed to other rules, so this standard's detailing does not bind it."""
    findings: list[Finding] = field(default_factory=list)
    unchecked: list[tuple[str, str, str]] = field(default_factory=list)

    @property
    def void(self) -> "_Finder":
        """A fault that voids the resistance values or the standard's scope: it holds every truss built to it."""
        return _Finder(self.findings, "hold" if self.as_built else "fail")

    @property
    def detail(self) -> "_Finder":
        """A broken detailing rule: it is for the engineer who approves the design, and no fault of the press."""
        return _Finder(self.findings, "note" if self.as_built or self.sealed_elsewhere else "fail")


@dataclass
class _Finder:
    findings: list[Finding]
    severity: Severity

    def __call__(
        self,
        check: str,
        clause: str,
        code: str,
        params: Params | None = None,
        *,
        members: list[str] | None = None,
        unit: str | None = None,
        working: str = "",
    ) -> None:
        self.findings.append(
            finding(check, self.severity, clause, code, params or {}, None, members, None, unit, working)
        )


@dataclass(frozen=True)
class Clauses:
    """Where the shared checks stand in this standard; "design" marks a limit that the design or the plant states."""

    evidence: str
    plate: str
    block: str = "design"
    gap: str = "design"
    dimension: str = "design"
    lumber: str = "design"
    splits: str = "design"
    inside: str = "design"
    plies: str = "design"


class RuleSet(ABC):
    name: ClassVar[str]
    named_by: ClassVar[str]
    """Finds this standard in the words of a seal."""
    clauses: ClassVar[Clauses]
    unstated_gap: ClassVar[float] = GAP
    """The gap beyond which the engineer is asked, where no limit is stated."""
    one_face_share: ClassVar[float] = 1.0
    """Of its required teeth, what a member may have on one face while the mean of both reaches them."""

    @abstractmethod
    def tolerance(self, truss: Truss) -> Tolerance: ...

    @abstractmethod
    def tooth_rules(self, drawn: DrawnJoint) -> ToothRules: ...

    def needs(self, drawn: DrawnJoint, part: Part) -> set[str]:
        """The strength checks that a loaded member must have. Each is made, or given up with a reason."""
        bent = part.member.is_chord and any((drawn.joint.moments or {}).values())
        return {"grip", "steel", *(["moment"] if bent else [])}

    @abstractmethod
    def check_strength(self, sheet: Sheet) -> None:
        """Everything that depends on where the plates lie."""

    @abstractmethod
    def check_workmanship(self, sheet: Sheet) -> None:
        """This standard's own rules on the faces as measured."""

    @abstractmethod
    def check_whole(self, truss: Truss, sheet: TrussSheet) -> None:
        """Rules on the truss as a whole."""

    def require_usable(self, design: Design) -> None:  # noqa: B027 - most standards need nothing more
        """Raises InputError for a design that this standard cannot read."""

    def sealed_elsewhere(self, design: Design) -> bool:
        """The seal names other rules than these, in any edition. "TPI 1" is not "TPIC"."""
        return design.sealed is not None and not re.search(self.named_by, design.sealed.rules, re.IGNORECASE)

    def sealed_share(self, truss: Truss) -> float | None:
        """Of the least plated area in its sweep, what a designer who was bound to make one could use."""
        return None

    def gap_limit(self, drawn: DrawnJoint, pair: tuple[str, str]) -> float | None:
        return drawn.truss.limits.gap

    def embedment_limit(self, truss: Truss) -> float | None:
        return truss.limits.embedment

    def dimension_limit(self, truss: Truss, name: str, drawn: float) -> float | None:
        return truss.limits.dimension

    def swept_rotation_deg(self, truss: Truss) -> float:
        """The turn that the designer must allow for."""
        return self.tolerance(truss).rotation_deg or 0.0

    def unchecked_rotation_deg(self, truss: Truss) -> float | None:
        """The turn beyond which a joint that cannot be recomputed goes to the engineer."""
        return self.tolerance(truss).rotation_deg
