"""What a standard has to say for the shared machinery to inspect under it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from design_core.checking.drawn import DrawnJoint, Truss
from design_core.checking.sheet import Sheet
from design_core.checking.teeth import ToothRules
from design_core.model import Design, Finding, Tolerance


@dataclass
class TrussSheet:
    findings: list[Finding] = field(default_factory=list)
    unchecked: list[tuple[str, str, str]] = field(default_factory=list)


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


class RuleSet(ABC):
    name: ClassVar[str]
    clauses: ClassVar[Clauses]

    @abstractmethod
    def tolerance(self, truss: Truss) -> Tolerance: ...

    @abstractmethod
    def tooth_rules(self, drawn: DrawnJoint) -> ToothRules: ...

    @abstractmethod
    def check_strength(self, sheet: Sheet) -> None:
        """Everything that depends on where the plates lie."""

    @abstractmethod
    def check_workmanship(self, sheet: Sheet) -> None:
        """This standard's own rules on the faces as measured."""

    @abstractmethod
    def check_whole(self, truss: Truss, sheet: TrussSheet, *, as_built: bool) -> None:
        """Rules on the truss as a whole."""

    def require_usable(self, design: Design) -> None:  # noqa: B027 - most standards need nothing more
        """Raises InputError for a design that this standard cannot read."""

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
