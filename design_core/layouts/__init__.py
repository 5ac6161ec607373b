"""Trusses drawn from a few figures, and the joints and panels of any drawing."""

from typing import TYPE_CHECKING

from design_core.layouts.shapes import SHAPES, Layout

if TYPE_CHECKING:
    from design_core.analysis import Analysis
    from design_core.model import Loading, PlateType

__all__ = ["SHAPES", "Layout", "new_design"]


def new_design(layout: Layout, loading: "Loading", plate_name: str, plate_type: "PlateType") -> "Analysis":
    """Draws, analyses and plates a truss. The analysis's design has the smallest stock plates that pass its check."""
    # The analysis imports this package's geometry, so it cannot be imported with the package.
    from design_core.layouts.new import drawn_design, plated_design

    return plated_design(drawn_design(layout, loading, plate_name, plate_type))
