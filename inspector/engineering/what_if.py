"""A logged joint recomputed with its plates moved, turned, resized or short of teeth. Nothing is stored."""

from collections import Counter
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from design_core import check_drawn_joint, check_joint, merge_measurements, teeth_of
from design_core.checking.lines import carried_slots
from design_core.checking.patterns import pattern_on
from design_core.checking.sheet import finding
from design_core.geometry import as_pressed, nominal_slots
from design_core.messages import msg
from design_core.model import (
    FACES,
    Design,
    DrawnPlate,
    Face,
    InputError,
    JointResult,
    Measurement,
    PlateType,
    Point,
    PressedPlate,
    Slot,
    SlotPattern,
)
from design_core.model.base import Model, Name, PlateSide
from design_core.model.result import Params
from design_core.verdicts import overhang
from inspector.engineering.dispositions import SETTING_SLACK
from inspector.plant import Plant

Shift = Annotated[float, Field(ge=-1000, le=1000)]


class PlateChange(Model):
    """What is left out stays as built. The pose is pressed less drawn, as in a measurement."""

    face: Face
    plate: Annotated[int, Field(ge=0, lt=12)] = 0
    dx: Shift | None = None
    dy: Shift | None = None
    rotation_deg: Annotated[float, Field(ge=-90, le=90)] | None = None
    width: PlateSide | None = None
    length: PlateSide | None = None
    struck: list[Annotated[int, Field(ge=0)]] = Field(
        default=[], max_length=10_000, description="Slots, by their place in `faces`, to strike out or to restore."
    )


class WhatIf(Model):
    joint: Name
    plates: list[PlateChange] = Field(default=[], max_length=24)
    replated: list[Face] = Field(
        default=[], max_length=2, description="Faces whose plates are pulled and new ones pressed over the old holes."
    )


class Outcome(Model):
    result: JointResult
    faces: dict[Face, Measurement]
    landing_regions: dict[Face, list[list[Point]]]
    """For each plate at its size: where the design check lets its centre land, with sound teeth in fresh wood."""


def what_if(plant: Plant, record_id: int, changes: WhatIf) -> Outcome:
    record = plant.inspection(record_id)
    design = plant.revision(record.design_hash).design
    joint = design.joint(changes.joint)
    if any(change.plate >= len(joint.plates) for change in changes.plates):
        raise InputError(msg("The joint has no such plate."))
    built = merge_measurements(design, [line for line in record.lines if line.joint == joint.id])
    faces = {line.face: _changed(design, line, changes) for line in built}
    resized = any(change.width or change.length for change in changes.plates)
    # Choosing a larger plate is the engineer's right, whatever the plant allows its crews.
    policy = record.policy.model_copy(update={"accept_larger_plates": True}) if resized else record.policy
    result = check_joint(design, joint.id, list(faces.values()), record.truss_readings, policy, remedy=False)
    result = _kept_inside(design, result, faces, changes)
    regions = {}
    for face in FACES:
        asked = {
            change.plate: change for change in changes.plates if change.face == face and change.width and change.length
        }
        sizes = tuple((asked.get(n, drawn).width, asked.get(n, drawn).length) for n, drawn in enumerate(joint.plates))
        regions[face] = _landing_regions(plant, record.design_hash, joint.id, sizes)
    return Outcome(result=result, faces=faces, landing_regions=regions)


def _kept_inside(design: Design, result: JointResult, faces: dict[Face, Measurement], changes: WhatIf) -> JointResult:
    """A pressed plate may miss its place, but one that the engineer chooses is meant to lie inside the truss."""
    chosen = {*changes.replated, *(change.face for change in changes.plates if change.width or change.length)}
    outside = []
    for face in (face for face in FACES if face in chosen and face in faces):
        for drawn, pressed in zip(design.joint(result.id).plates, faces[face].plates, strict=False):
            if (out := overhang(design, result.id, as_pressed(drawn, pressed))) > SETTING_SLACK:
                params: Params = {"joint": result.id, "value": out}
                outside.append(finding("plate", "fail", "G.4.2.1.3", "plate_outside", params, face, unit="mm"))
    if not outside:
        return result
    others = [found for found in result.findings if found.code != "plate_outside"]
    return result.model_copy(update={"verdict": "fail", "findings": [*outside, *others]})


@lru_cache(maxsize=64)
def _landing_regions(
    plant: Plant, digest: str, joint_id: str, sizes: tuple[tuple[float | None, float | None], ...]
) -> list[list[Point]]:
    design = plant.revision(digest).design
    joint = design.joint(joint_id)
    plates = [as_pressed(p, PressedPlate(width=w, length=n)) for p, (w, n) in zip(joint.plates, sizes, strict=True)]
    return check_drawn_joint(design, joint.model_copy(update={"plates": plates}), regions=True).landing_regions


def _changed(design: Design, built: Measurement, changes: WhatIf) -> Measurement:
    asked = {change.plate: change for change in changes.plates if change.face == built.face}
    replated = built.face in changes.replated
    if built.status == "retake" or not (asked or replated):
        return built
    joint = design.joint(built.joint)
    plates = [
        _changed_plate(
            drawn,
            built.plates[index] if index < len(built.plates) else PressedPlate(),
            asked.get(index) or PlateChange(face=built.face),
            design.plate_type(drawn.type),
            replated,
        )
        for index, drawn in enumerate(joint.plates)
    ]
    changed = built.model_copy(update={"plates": plates, "counted_teeth": {}, "effective_teeth": {}})
    if replated:
        had_plate = not built.plates or any(plate.present for plate in built.plates)
        holes = [member.id for member in joint.members] if had_plate else built.replated
        return changed.model_copy(update={"replated": holes, "embedment": {}, "u_embedment": {}})
    if not built.counted_teeth:
        return changed
    # A count by eye knows of losses that the geometry does not, so it moves by the geometry's change.
    before, after = _sound_teeth(design, built), _sound_teeth(design, changed)
    counts = {member: max(0.0, n + after[member] - before[member]) for member, n in built.counted_teeth.items()}
    return changed.model_copy(update={"counted_teeth": counts})


def _changed_plate(
    drawn: DrawnPlate, built: PressedPlate, change: PlateChange, kind: PlateType, replated: bool
) -> PressedPlate:
    given: dict[str, Any] = change.model_dump(exclude={"face", "plate", "struck"}, exclude_none=True)
    if not (given or change.struck or replated):
        return built
    if given.keys() & {"dx", "dy", "rotation_deg"}:
        given |= {"u_position": None, "u_rotation_deg": None}
    plate = PressedPlate(**given) if replated or not built.present else built.model_copy(update=given)
    before, after = as_pressed(drawn, built), as_pressed(drawn, plate)
    slots = [] if replated else carried_slots(built.slots or [], before, after)
    if not slots or (before.width, before.length) != (after.width, after.length):
        slots = _regridded(slots, after, pattern_on(kind, built))
    for index in set(change.struck):
        if index >= len(slots):
            raise InputError(msg("The plate has no such slot."))
        slot = slots[index]
        slots[index] = Slot(at=slot.at, flattened=not (slot.flattened or slot.raised))
    return plate.model_copy(update={"slots": slots})


def _regridded(old: list[Slot], plate: DrawnPlate, pattern: SlotPattern) -> list[Slot]:
    """The nominal grid, with each damaged slot's damage on the nearest new one: a larger plate does not heal it."""
    centres = nominal_slots(plate, pattern)
    if len(centres) > 10_000:
        raise InputError(msg("That plate is too large to try."))
    slots = [Slot(at=(x, y)) for x, y in centres.tolist()]
    taken = np.zeros(len(slots), dtype=bool)
    for slot in (slot for slot in old if slots and (slot.flattened or slot.raised or slot.hidden)):
        apart = np.where(taken, np.inf, np.hypot(*(centres - slot.at).T))
        if apart[nearest := int(apart.argmin())] <= pattern.pitch_along:
            slots[nearest], taken[nearest] = slot.model_copy(update={"at": slots[nearest].at}), True
    return slots


def _sound_teeth(design: Design, line: Measurement) -> Counter[str | None]:
    return Counter(tooth.member for tooth in teeth_of(design, line) if tooth.fate == "effective")
