"""PD 6693-1:2012 (United Kingdom): Clauses 16 to 19."""

from design_core.pd6693_1.rules import Pd6693

__all__ = ["Pd6693"]
