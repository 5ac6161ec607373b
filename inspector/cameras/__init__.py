"""Cameras without a person: live sources, the watched folder and stored calibrations."""
