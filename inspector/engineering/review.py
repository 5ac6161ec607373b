"""Everything that an engineer looks at before approving a design revision."""

from functools import lru_cache
from typing import Literal

from pydantic import computed_field

from design_core import check_design, missing_for_verdict
from design_core.analysis import Analysis, analyse
from design_core.holddowns import HoldDownCheck, check_hold_downs
from design_core.model import Design, InputError, Result, Unchecked
from design_core.model.base import Model
from inspector.plant import Plant

Concern = Literal["check", "missing", "analysis", "hold_down"]


class Review(Model):
    design: Design
    check: Result | None
    """None when the rules cannot take the design at all; it cannot be approved then."""
    missing: list[Unchecked]
    """What would keep every inspection of it on hold."""
    analysis: Analysis | None
    hold_downs: list[HoldDownCheck]
    problems: list[str]
    """Why the check or the analysis could not be made."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def concerns(self) -> list[Concern]:
        """An approval in spite of any of these needs a reason."""
        found: dict[Concern, object] = {
            "check": self.problems or (self.check and self.check.verdict != "pass"),
            "missing": self.missing,
            "analysis": self.analysis and self.analysis.passed is False,
            "hold_down": any(each.status == "over" for each in self.hold_downs),
        }
        return [concern for concern, applies in found.items() if applies]


@lru_cache(maxsize=16)
def review(plant: Plant, digest: str) -> Review:
    design, problems = plant.revision(digest).design, []
    check = analysis = None
    try:
        check = check_design(design)
        analysis = analyse(design) if is_analysed(design) else None
    except InputError as error:
        problems.append(str(error))
    return Review(
        design=design,
        check=check,
        missing=missing_for_verdict(design) if check else [],
        analysis=analysis,
        hold_downs=check_hold_downs(design),
        problems=problems,
    )


def is_analysed(design: Design) -> bool:
    return design.forces_from == "analysis" and design.loading is not None
