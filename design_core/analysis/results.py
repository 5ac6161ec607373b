"""What an analysis gives. Member figures are for one ply, reactions for the whole truss; N, mm and N·mm."""

from pydantic import computed_field

from design_core.model.base import Model
from design_core.model.design import Design
from design_core.model.prose import Prose

EQUAL = 1e-6


class MemberResult(Model):
    """The extremes over all ultimate combinations."""

    id: str
    compression: float
    tension: float
    moment: float
    shear: float
    csi: float | None = None
    """The greatest stress index of 6.5, shear's included; None where lumber values are lacking."""
    case: Prose | None = None
    clause: str | None = None
    csi_limit: float = 1.0
    slenderness: float | None = None
    slenderness_limit: float | None = None

    @property
    def passed(self) -> bool | None:
        if self.slenderness and self.slenderness_limit and self.slenderness > self.slenderness_limit + EQUAL:
            return False
        return None if self.csi is None else self.csi <= self.csi_limit + EQUAL


class Reaction(Model):
    x: float
    down: float
    uplift: float
    horizontal: float
    bearing_index: float | None = None
    """Q_f / Q_r of 6.5.9, where the member has an f_cp."""


class ReactionComparison(Model):
    """One bearing under D + S, or D + L on a floor: what the design file states, and what was worked out here."""

    x: float
    stated: float
    ours: float
    agrees: bool


class Deflection(Model):
    where: Prose
    case: Prose
    value: float
    limit: float | None = None
    clause: str | None = None

    @property
    def passed(self) -> bool | None:
        return None if self.limit is None else self.value <= self.limit + EQUAL


class SpliceMoment(Model):
    joint: str
    pinned: bool
    moment: float
    """The largest in size; positive compresses the upper edge."""


class Analysis(Model):
    design: Design
    """With the load cases, member-end forces, splice moments and reactions filled in."""
    members: list[MemberResult]
    reactions: list[Reaction]
    deflections: list[Deflection]
    splices: list[SpliceMoment]
    warnings: list[Prose]
    illustrative: bool = False
    """The stress indices and deflections rest on example lumber values."""
    comparison: list[ReactionComparison] = []
    """Empty unless the loads were imported with their reactions."""
    withheld: Prose | None = None
    """Why `design` got reactions but no member forces, which therefore decide no verdict."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def agrees(self) -> bool | None:
        return all(each.agrees for each in self.comparison) if self.comparison else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool | None:
        """Of the lumber and the deflections, not the plates. None where some of them could not be judged."""
        verdicts = [member.passed for member in self.members] + [each.passed for each in self.deflections]
        verdicts += [r.bearing_index <= 1 + EQUAL for r in self.reactions if r.bearing_index is not None]
        if self.withheld:
            return None
        return False if False in verdicts else None if None in verdicts else True
