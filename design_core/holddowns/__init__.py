"""Bolted heel hold-downs, after Technical Report 44 of James Cook University's Cyclone Testing Station."""

from design_core.holddowns.capacity import TestedCapacity, capacity_from_tests
from design_core.holddowns.comparison import INDICATIVE, HoldDownCheck, check_hold_downs

__all__ = ["INDICATIVE", "HoldDownCheck", "TestedCapacity", "capacity_from_tests", "check_hold_downs"]
