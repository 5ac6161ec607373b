"""Pixels and a drawn joint to a measurement with its uncertainty, or a retake with its reason."""
