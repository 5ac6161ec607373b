"""Pixels and a drawn joint to a measurement with its uncertainty, or a retake with its reason."""

from vision.measure import measure_face
from vision.overlay import draw_overlay
from vision.photos.loader import Photo, load_photo

__all__ = ["Photo", "draw_overlay", "load_photo", "measure_face"]
