"""What kind of joint some members make under a plate."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal

from shapely import Polygon

from design_core.geometry.outlines import PARALLEL_DEG, angle_between, extent
from design_core.model.design import Member

JointKind = Literal["heel", "pitch_break", "splice", "web"]

AROUND = 100.0
"""mm from the plate within which its chords are looked at."""
MEETING = 13.0
"""Chords further apart than this under a plate are joined through another member, if at all."""


def kind_of(members: Sequence[Member], plate: Polygon) -> JointKind:
    """By TPIC 2019, A.1. Stacked chords and corners with an end vertical are web joints."""
    kinds: set[JointKind] = set()
    for first, second in combinations([member for member in members if member.is_chord], 2):
        around = plate.buffer(AROUND)
        apart = (Polygon(first.outline) & around).distance(Polygon(second.outline) & around)
        if angle_between(first.grain_deg, second.grain_deg) <= PARALLEL_DEG:
            if apart <= MEETING and _in_line(first, second):
                kinds.add("splice")
        elif first.role == second.role:
            if apart <= MEETING + max(member.depth for member in members):
                kinds.add("pitch_break")
        elif min(angle_between(chord.grain_deg, 90) for chord in (first, second)) > PARALLEL_DEG:
            packed = any(member.role == "block" for member in members)
            if packed or apart <= MEETING:
                kinds.add("heel")
    ranked: tuple[JointKind, ...] = ("heel", "pitch_break", "splice")
    return next((kind for kind in ranked if kind in kinds), "web")


def _in_line(first: Member, second: Member) -> bool:
    """End to end, as against one on top of the other."""
    (low, high), (other_low, other_high) = (extent(m.outline, first.grain_deg + 90) for m in (first, second))
    return min(high, other_high) - max(low, other_low) > min(first.depth, second.depth) / 2
