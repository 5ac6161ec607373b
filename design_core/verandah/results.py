"""What the check gives, in N, mm and N·mm."""

from typing import Literal, TypeVar

from design_core.messages import fault_in, msg
from design_core.model.base import InputError, Model
from design_core.model.prose import Prose
from design_core.model.result import Step, Verdict

T = TypeVar("T")
KN = 1000.0
METRE = 1000.0


class Load(Model):
    """One specified load. Down is positive."""

    on: Literal["beam", "post", "stud"]
    symbol: str
    value: float
    unit: Literal["N", "N/mm"] = "N"
    clause: str
    working: Prose
    name: str | None = None


class VerandahResult(Model):
    verdict: Verdict
    """A hold where nothing is over but studs were given, whose strength the text does not reach."""
    loads: list[Load]
    steps: list[Step]
    notes: list[Prose]


def compared(check: str, clause: str, case: str, value: float, limit: float, unit: str, working: str) -> Step:
    met = value <= limit * (1 + 1e-9)
    return Step(check=check, clause=clause, case=case, value=value, limit=limit, unit=unit, met=met, working=working)


def needed(value: T | None, field: str) -> T:
    if value is None:
        raise InputError(fault_in(field, msg("is missing")))
    return value
