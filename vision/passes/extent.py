"""The truss's overall length and height, where overlapping frames tie its furthest joints together."""

from collections.abc import Iterator, Sequence

import numpy as np

from design_core.model.design import Design
from design_core.model.measurement import Extent
from vision.passes.matching import Assignment
from vision.passes.ties import Tie

TIE_SD_MM, TIE_SD = 1.0, 0.006  # and a share of the distance: scale and bearing are carried out from two small plates
PITCH_SD = 0.002  # of the slots' true pitch, which all the plates share
LOOSE_MM = 1e4
AT_THE_END_MM = 60.0


def extents(design: Design, assignment: Assignment, ties: Sequence[Tie]) -> Iterator[Extent]:
    """The drawn figure, changed by how much further apart the end joints were seen. Overhangs are taken as drawn."""
    placed = {k: fit.truss_from_plate for k, fit in enumerate(assignment) if fit}
    ties = [tie for tie in ties if tie.seen and tie.first in placed and tie.second in placed]
    if not ties:
        return
    steps, stretches = np.zeros((len(ties), len(assignment))), np.zeros((len(ties), 2))
    for row, tie in enumerate(ties):
        first, second = placed[tie.first], placed[tie.second]
        ways = [pose[:2, :2] @ [way.real, way.imag] for pose, way in zip((first, second), tie.ways, strict=True)]
        sd = TIE_SD_MM + TIE_SD * abs(tie.ways[0])
        steps[row, [tie.first, tie.second]] = -1 / sd, 1 / sd
        stretches[row] = (np.mean(ways, axis=0) - (second - first)[:2, 2]) / sd
    covariance = np.linalg.inv(steps.T @ steps + np.eye(len(assignment)) / LOOSE_MM**2)
    shifts = covariance @ steps.T @ stretches
    centres = np.array([plate.centre for joint in design.joints for plate in joint.plates])
    for axis, drawn in enumerate((design.dimensions.length, design.dimensions.height)):
        low, high = (pick(placed, key=lambda k: placed[k][axis, 2]) for pick in (min, max))
        span = placed[high][axis, 2] - placed[low][axis, 2]
        sd = np.sqrt(covariance[low, low] + covariance[high, high] - 2 * covariance[low, high] + (PITCH_SD * span) ** 2)
        if drawn and span > np.ptp(centres[:, axis]) - AT_THE_END_MM and 0 < sd < LOOSE_MM / 100:
            value = max(drawn + float(shifts[high, axis] - shifts[low, axis]), 0)
            yield Extent(name="height" if axis else "length", value=round(value, 1), u=round(2 * float(sd), 1))
