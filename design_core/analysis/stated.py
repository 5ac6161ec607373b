"""Our reactions beside those that a design file states, and whether our forces may then decide a verdict."""

from collections.abc import Iterator, Sequence
from math import hypot, isclose

from design_core.analysis.loads import spacing_ratio
from design_core.analysis.results import ReactionComparison
from design_core.messages import msg
from design_core.model.design import Design
from design_core.model.loading import Bearing, Loading, StatedReaction

AGREEMENT = 0.03
"""Of the stated reactions' sum: for that sum, and at each bearing."""


def compare(bearings: Sequence[Bearing], ours: Sequence[float], loading: Loading) -> list[ReactionComparison]:
    """A file may state several reactions along one wall; each counts for the bearing nearest to it."""
    upright = [k for k, bearing in enumerate(bearings) if bearing.holds == "vertical"]
    if not loading.stated_reactions or not upright:
        return []
    stated = dict.fromkeys(upright, 0.0)
    for reaction in loading.stated_reactions:
        stated[min(upright, key=lambda k: _apart(bearings[k], reaction))] += reaction.up
    allowed = AGREEMENT * abs(sum(stated.values()))
    in_sum = abs(sum(ours[k] - up for k, up in stated.items())) <= allowed
    return [
        ReactionComparison(
            x=bearings[k].x, stated=round(up, 1), ours=round(ours[k], 1), agrees=in_sum and abs(ours[k] - up) <= allowed
        )
        for k, up in stated.items()
    ]


def _apart(bearing: Bearing, reaction: StatedReaction) -> float:
    return hypot(max(abs(reaction.x - bearing.x) - bearing.width / 2, 0), reaction.y - bearing.y)


def is_as_imported(design: Design, loading: Loading) -> bool:
    return loading.is_as_imported and isclose(spacing_ratio(design, loading), 1, rel_tol=0.01)


def outgrows_the_seal(design: Design, loading: Loading, comparison: Sequence[ReactionComparison]) -> bool:
    """A seal bounds the teeth for the loads that were sealed, and not for heavier ones put on since."""
    if design.sealed is None or loading.stated_reactions is None or is_as_imported(design, loading):
        return False
    allowed = AGREEMENT * abs(sum(each.stated for each in comparison))
    added = any(not load.origin for load in loading.listed)
    return added or sum(max(each.ours - each.stated, 0) for each in comparison) > allowed


def why_withheld(design: Design, loading: Loading, comparison: Sequence[ReactionComparison]) -> str | None:
    """Loads that a person typed are that person's to answer for. A file's count only once they are confirmed."""
    if not is_as_imported(design, loading):
        return None
    if not comparison:
        return msg("the file states no reactions to confirm its loads")
    if not all(each.agrees for each in comparison):
        return msg(
            "the reactions differ from the file's by more than {agreement:g}% of their sum", agreement=100 * AGREEMENT
        )
    return msg("some of the file's loads were not read") if loading.unread else None


def cautions(design: Design, loading: Loading, comparison: Sequence[ReactionComparison]) -> Iterator[str]:
    if outgrows_the_seal(design, loading, comparison):
        yield msg("These loads go beyond those that were sealed, so the seal is taken off and the forces alone decide")
    for what in loading.unread:
        yield msg("Not read from the file: {what}", what=what)
    stated, ours = (sum(getattr(each, side) for each in comparison) for side in ("stated", "ours"))
    if not is_as_imported(design, loading) and ours < (1 - AGREEMENT) * stated:
        yield msg(
            "These loads are {share:.0f}% lighter than those that the truss was designed for",
            share=100 * (1 - ours / stated),
        )
