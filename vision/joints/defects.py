"""Knot holes, dead knots and wane under a plate."""

from vision.arrays import Array
from vision.joints.locate import Located


def find_defects(located: Located, outlines: list[Array]) -> list[tuple[int, str, Array]]:
    return []
