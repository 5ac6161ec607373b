"""Each face is its own evidence: two that show one plate are both taken again."""

from collections.abc import Sequence

from design_core.messages import msg
from design_core.model.measurement import Measurement
from design_core.wording import word
from vision.likeness.comparing import repeats
from vision.likeness.grain import Grain
from vision.retake import Retake


def without_repeats(lines: Sequence[Measurement], grains: Sequence[Sequence[Grain]]) -> list[Measurement]:
    """The lines, with a retake in place of each whose plate another shows too. Nothing tells which is the true one."""
    checked = list(lines)
    for pair in repeats(dict(enumerate(grains))):
        for own, other in (pair, pair[::-1]):
            retake = Retake(
                "same_plate",
                msg(
                    "This is the very plate that stands for {joint} {face}: the wood has the same grain and marks. "
                    "Check that the truss was turned over, and photograph both again.",
                    joint=lines[other].joint,
                    face=word(lines[other].face),
                ),
            )
            checked[own] = retake.line(lines[own].joint, lines[own].face)
    return checked
