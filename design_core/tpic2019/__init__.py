"""TPIC 2019 (Canada): Clause 7 and Appendix G."""

from design_core.tpic2019.rules import Tpic2019

__all__ = ["Tpic2019"]
