"""Forces for an imported truss, from the loads that its file states."""

from typing import NamedTuple

from design_core.analysis import ReactionComparison, analyse
from design_core.messages import msg
from design_core.model import Design, InputError


class OwnForces(NamedTuple):
    design: Design
    comparison: list[ReactionComparison]
    caution: str | None = None


def with_own_forces(design: Design) -> OwnForces:
    """A truss that has forces keeps them, and one that cannot be analysed stays as it is."""
    if any(entry.forces for joint in design.joints for entry in joint.members):
        return OwnForces(design, [])
    try:
        analysis = analyse(design)
    except InputError as error:
        return OwnForces(design, [], msg("it was not analysed: {cause}", cause=error.__cause__ or error))
    caution = None
    if analysis.withheld:
        caution = msg("no forces were kept: {withheld}", withheld=analysis.withheld)
    elif analysis.passed is False:
        caution = msg("a member or a deflection is past its limit; its analysis says which")
    return OwnForces(analysis.design, analysis.comparison, caution)
