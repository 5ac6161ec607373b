"""The rule sets, by the name that a design gives as its `standard`."""

from design_core.as1720_5 import As1720
from design_core.checking.mechanics import plain
from design_core.checking.ruleset import RuleSet
from design_core.messages import msg
from design_core.model import Design, InputError
from design_core.pd6693_1 import Pd6693
from design_core.tpic2019 import Tpic2019

_RULE_SETS: tuple[RuleSet, ...] = (Tpic2019(), As1720(), Pd6693())
STANDARDS = tuple(rules.name for rules in _RULE_SETS)


def rules_for(design: Design) -> RuleSet:
    for rules in _RULE_SETS:
        if plain(rules.name) == plain(design.standard):
            return rules
    raise InputError(
        msg(
            "design: standard: {standard!r} is not one of {known}", standard=design.standard, known=", ".join(STANDARDS)
        )
    )
