"""AS 1720.5:2015 (Australia): Section 5, and the scope of 1.1."""

from design_core.as1720_5.rules import As1720

__all__ = ["As1720"]
