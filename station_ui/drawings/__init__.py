"""The geometry behind the SVG macros of `templates/drawings.html`."""

from station_ui.drawings.joint import joint_drawing, photo_overlay
from station_ui.drawings.truss import truss_drawing

__all__ = ["joint_drawing", "photo_overlay", "truss_drawing"]
