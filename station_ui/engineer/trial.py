"""The plates of a what-if, as the page draws their handles and words a repair."""

from dataclasses import dataclass

from design_core.geometry import as_pressed
from design_core.model import Design, DrawnPlate, Face, PressedPlate
from inspector.engineering.what_if import Outcome, WhatIf
from station_ui.shell import Visit


@dataclass(frozen=True)
class TrialPlate:
    index: int
    pressed: PressedPlate
    placed: DrawnPlate
    stock: list[tuple[float, float]]


def trial_plates(design: Design, outcome: Outcome) -> dict[Face, list[TrialPlate]]:
    """Of the faces that were measured."""
    drawn = design.joint(outcome.result.id).plates
    plates: dict[Face, list[TrialPlate]] = {}
    for face, line in outcome.faces.items():
        found = [*line.plates, *[PressedPlate()] * len(drawn)]
        for index, (plate, pressed) in enumerate(zip(drawn, found, strict=False) if line.status == "measured" else ()):
            stock = sorted({(plate.width, plate.length), *design.plate_type(plate.type).sizes})
            plates.setdefault(face, []).append(TrialPlate(index, pressed, as_pressed(plate, pressed), stock))
    return plates


def repair_text(plates: dict[Face, list[TrialPlate]], changes: WhatIf, outcome: Outcome, visit: Visit) -> str:
    """Empty unless the trial is one that a crew can carry out, and passes."""
    fmt = visit.fmt
    only_replates = all(change.face in changes.replated and not change.struck for change in changes.plates)
    return " ".join(
        visit.t(
            "{joint} {face}: pull the plate and press a {type} {size} at dx {dx}, dy {dy}, {turn} from as drawn.",
            joint=changes.joint,
            face=visit.words.face(face),
            type=plate.placed.type,
            size=fmt.plate(plate.placed.width, plate.placed.length),
            dx=fmt.length(plate.pressed.dx or 0, signed=True),
            dy=fmt.length(plate.pressed.dy or 0, signed=True),
            turn=fmt.angle(plate.pressed.rotation_deg or 0, signed=True),
        )
        for face in changes.replated
        for plate in plates.get(face, ())
        if only_replates and outcome.result.verdict == "pass"
    )
