"""Everything that an engineer looks at before approving a design revision."""

from functools import lru_cache
from typing import Literal, NamedTuple

from pydantic import computed_field

from design_core import check_design, missing_for_verdict
from design_core.analysis import Analysis, analyse
from design_core.holddowns import HoldDownCheck, check_hold_downs
from design_core.model import Design, Finding, InputError, Result, Unchecked, Verdict
from design_core.model.base import Model
from design_core.model.prose import Prose
from design_core.model.result import Statement
from design_core.verdicts import drawing_lacks
from inspector.plant import Plant

Concern = Literal["missing", "check", "analysis", "hold_down", "lumber_unchecked", "hold_down_unchecked"]


class Review(Model):
    design: Design
    check: Result | None
    """None when the rules cannot take the design at all; it cannot be approved then."""
    missing: list[Unchecked]
    """What would keep every inspection of it on hold."""
    drawing_lacks: list[Unchecked] = []
    """What Appendix H asks a drawing to state and the design's file does not. It raises no concern."""
    analysis: Analysis | None
    recheck: Analysis | None = None
    """Under the loads that came with its file, where its forces are not from an analysis. It decides nothing."""
    hold_downs: list[HoldDownCheck]
    problems: list[Prose]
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
            # Whoever sealed a drawing answers for its lumber.
            "lumber_unchecked": self.analysis and self.analysis.passed is None and not self.design.sealed,
            "hold_down_unchecked": any(each.ratio is None for each in self.hold_downs),
        }
        return [concern for concern, applies in found.items() if applies]

    @property
    def verdict(self) -> Verdict | None:
        return self.check.verdict if self.check else None

    @property
    def objections(self) -> list[Finding]:
        """What the design check fails or holds, fails first."""
        if self.check is None:
            return []
        findings = [*self.check.findings, *(found for joint in self.check.joints for found in joint.findings)]
        return [found for severity in ("fail", "hold") for found in findings if found.severity == severity]


class Readiness(NamedTuple):
    concerns: list[Concern]
    first_lack: Statement | None
    """Where the rules can say it more exactly than the concern does."""


@lru_cache(maxsize=16)
def review(plant: Plant, digest: str, *, in_full: bool = False) -> Review:
    """`in_full` adds the landing regions and the recheck, which take most of the time and raise no concern."""
    design, problems = plant.revision(digest).design, []
    check = analysis = None
    try:
        check = check_design(design, regions=in_full)
        analysis = analyse(design) if is_analysed(design) else None
    except InputError as error:
        problems.append(str(error))
    return Review(
        design=design,
        check=check,
        missing=missing_for_verdict(design) if check else [],
        drawing_lacks=drawing_lacks(design) if check else [],
        analysis=analysis,
        recheck=_recheck(design) if in_full and analysis is None else None,
        hold_downs=check_hold_downs(design),
        problems=problems,
    )


@lru_cache(maxsize=1024)
def readiness(plant: Plant, digest: str) -> Readiness:
    reviewed = review(plant, digest)
    lacks = [*(Statement(message=text) for text in reviewed.problems), *reviewed.missing, *reviewed.objections]
    return Readiness(reviewed.concerns, lacks[0] if lacks else None)


def _recheck(design: Design) -> Analysis | None:
    try:
        return analyse(design) if design.loading and design.loading.stated_reactions else None
    except InputError:
        return None  # the form's own Analyse says why


def is_analysed(design: Design) -> bool:
    return design.forces_from == "analysis" and design.loading is not None
