"""Forces from the first release's analysis, which kept no note of the loading that they came from."""

from functools import lru_cache

import numpy as np

from design_core.analysis.truss import analyse
from design_core.geometry.plates import Floats
from design_core.model import Design, InputError

SHARE, ROUNDING = 0.02, 50.0
"""Of a joint's largest force, and in N: by how much today's analysis may differ under the same loads."""


def loads_outgrow_forces(design: Design) -> bool:
    """Its loading, analysed now, asks more of some member's end than the forces that it holds."""
    return _outgrown(design.model_dump_json(exclude_unset=True))


@lru_cache(maxsize=8)  # every step of an inspection asks again
def _outgrown(stored: str) -> bool:
    design = Design.model_validate_json(stored)
    try:
        now = analyse(design)
    except InputError:
        return True
    if now.withheld:
        return True
    return any(
        (due > held + SHARE * held.max() + ROUNDING).any()
        for held, due in zip(_extremes(design), _extremes(now.design), strict=True)
    )


def _extremes(design: Design) -> list[Floats]:
    """For each joint, by member: the greatest ultimate force right, up, left and down, over its duration factor."""
    durations = {name: case.K_D or 1.0 for name, case in design.load_cases.items() if case.limit_state == "ultimate"}

    def of(forces: dict[str, tuple[float, float]]) -> Floats:
        rows = np.array([(0, 0), *(np.divide(forces[case], durations[case]) for case in forces if case in durations)])
        return np.concatenate([rows.max(axis=0), -rows.min(axis=0)])

    return [np.array([of(member.forces or {}) for member in joint.members]) for joint in design.joints]
