"""The drawing, the as-built measurement, and the standards as pure functions from those two to a result."""

from design_core.checking.teeth import Tooth
from design_core.standards import STANDARDS
from design_core.verdicts import (
    apply_remedy,
    check_design,
    check_drawn_joint,
    check_joint,
    check_truss,
    effective_teeth,
    embedment_limit,
    gap_limits,
    joints_to_inspect,
    merge_measurements,
    missing_for_verdict,
    placement_tolerance,
    teeth_of,
)
from design_core.wording import phrase

__all__ = [
    "STANDARDS",
    "Tooth",
    "apply_remedy",
    "check_design",
    "check_drawn_joint",
    "check_joint",
    "check_truss",
    "effective_teeth",
    "embedment_limit",
    "gap_limits",
    "joints_to_inspect",
    "merge_measurements",
    "missing_for_verdict",
    "phrase",
    "placement_tolerance",
    "teeth_of",
]
