"""Measurement lines held against the design, and merged into one for each face."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from design_core.checking.drawn import DrawnJoint
from design_core.checking.pressed import plates_as_pressed, pressed_plates
from design_core.checking.teeth import PlatedFace, ToothRules
from design_core.geometry import as_pressed, axes, grid_size
from design_core.geometry.plates import Floats
from design_core.geometry.poses import compass, shifted
from design_core.messages import fault_in, msg
from design_core.model import (
    DrawnPlate,
    Face,
    InputError,
    Measurement,
    Observation,
    PressedPlate,
    Slot,
    TrussReading,
)
from design_core.wording import face_of

SAME_SLOT = 3.0
"""mm within which a slot given by hand is the camera's: under half the closest pitch of rows."""
COUNT_SLACK = 1.25
"""A count by eye may pass the teeth that the pose predicts by this much, and a few more, before it is a slip."""
DISCREDITING = ("same_plate", "views_disagree")
"""Retakes that speak against the face's earlier photo too. Any other only says that the later one was of no use."""


def is_camera(line: Measurement) -> bool:
    has_fit = any(plate.u_position is not None and plate.slots is not None for plate in line.plates)
    return line.status == "retake" or bool(line.views) or has_fit


def merge_faces(drawn: DrawnJoint, lines: Iterable[Measurement]) -> dict[Face, Measurement]:
    """The newest camera line of each face, under that face's hand lines in their order."""
    faces: dict[Face, Measurement] = {}
    by_hand = []
    for line in lines:
        _require_known_names(drawn, line)
        if not is_camera(line):
            by_hand.append(line)
        elif (
            line.status != "retake" or faces.get(line.face, line).status == "retake" or line.reason_code in DISCREDITING
        ):
            faces[line.face] = line
    for line in by_hand:
        faces[line.face] = _override(drawn, faces[line.face], line) if line.face in faces else line
    for line in faces.values():
        _require_possible_slots(drawn, line)
        _require_possible_counts(drawn, line)
    return faces


def merge_truss_readings(readings: Sequence[TrussReading]) -> TrussReading:
    """The latest of each, but the wettest moisture: teeth that were pressed into wet lumber stay weaker as it dries."""
    merged = TrussReading()
    moisture = max((one.moisture_percent for one in readings if one.moisture_percent is not None), default=None)
    for reading in readings:
        merged = TrussReading(
            dimensions=merged.dimensions.model_copy(update=reading.dimensions.model_dump(exclude_none=True)),
            moisture_percent=moisture,
            observations=_latest([*merged.observations, *reading.observations]),
            notes=[*merged.notes, *reading.notes],
        )
    return merged


def _latest(observations: list[Observation]) -> list[Observation]:
    return list({(seen.kind, seen.member): seen for seen in observations}.values())


def _override(drawn: DrawnJoint, under: Measurement, hand: Measurement) -> Measurement:
    plates = pressed_plates(drawn, under)[: max(len(under.plates), len(hand.plates))]
    for index, plate in enumerate(hand.plates):
        plates[index] = _override_plate(drawn.joint.plates[index], plates[index], plate)
    counts = under.counted_teeth | hand.counted_teeth
    changes: dict[str, Any] = {
        "plates": plates,
        "gaps": list({gap.pair: gap for gap in [*under.gaps, *hand.gaps]}.values()),
        "defects": [*(defect for defect in under.defects if defect.member not in hand.sound_wood), *hand.defects],
        "members": list({member.id: member for member in [*under.members, *hand.members]}.values()),
        "embedment": under.embedment | hand.embedment,
        "u_embedment": {k: u for k, u in under.u_embedment.items() if k not in hand.embedment} | hand.u_embedment,
        "effective_teeth": {},
        "counted_teeth": counts,
        "replated": list(dict.fromkeys([*under.replated, *hand.replated])),
        "observations": _latest([*under.observations, *hand.observations]),
        "notes": [*under.notes, *hand.notes],
    }
    if under.status == "retake" and (_vouches_for_face(hand) or all(p.id in counts for p in drawn.loaded_parts)):
        changes |= {"status": "measured", "reason": None, "reason_code": None, "views": []}
    return under.model_copy(update=changes)


def _vouches_for_face(hand: Measurement) -> bool:
    """A feeler reading or a remark says nothing of a plate that the camera failed to see."""
    placed = any(not plate.present or plate.dx is not None or plate.dy is not None for plate in hand.plates)
    return "status" in hand.model_fields_set or placed


def _override_plate(drawn: DrawnPlate, under: PressedPlate, hand: PressedPlate) -> PressedPlate:
    given = {name: value for name, value in hand if value is not None and name != "present"}
    # Only its place or its size shows that a plate which was found missing is there after all.
    is_seen = "present" in hand.model_fields_set or given.keys() & {"dx", "dy", "width", "length"}
    changes = given | ({"present": hand.present} if is_seen else {})
    if hand.dx is not None and hand.dy is not None:
        changes |= {name: getattr(hand, name) for name in ("u_position", "u_across", "unmarked_along_deg")}
    if hand.rotation_deg is not None:
        changes["u_rotation_deg"] = hand.u_rotation_deg
    if hand.width is not None and hand.length is not None:
        changes["u_size"] = hand.u_size
    merged = under.model_copy(update=changes)
    if under.slots:
        moved = _as_read(under.slots, as_pressed(drawn, under), as_pressed(drawn, merged))
        slots = moved if hand.slots is None else _patched(moved, hand.slots)
        merged = merged.model_copy(update={"slots": slots})
    return merged


def carried_slots(slots: list[Slot], before: DrawnPlate, after: DrawnPlate) -> list[Slot]:
    """Each in its state, moved and turned with its plate."""
    placed = (_on_plate(slots, before) @ axes(after.angle_deg) + after.centre).tolist()
    return [slot.model_copy(update={"at": tuple(at)}) for slot, at in zip(slots, placed, strict=True)]


def _on_plate(slots: list[Slot], plate: DrawnPlate) -> Floats:
    return np.asarray((np.array([slot.at for slot in slots]).reshape(-1, 2) - plate.centre) @ axes(plate.angle_deg).T)


def _as_read(slots: list[Slot], before: DrawnPlate, after: DrawnPlate) -> list[Slot]:
    """The camera's slots on the plate as the hand reading places and sizes it."""
    if (before.length, before.width) != (after.length, after.width):
        within = np.abs(_on_plate(slots, before)) <= (after.length / 2, after.width / 2)
        slots = [slot for slot, both_ways in zip(slots, within, strict=True) if both_ways.all()]
    return slots if before == after else carried_slots(slots, before, after)


def _patched(slots: list[Slot], by_hand: list[Slot]) -> list[Slot]:
    if not slots or not by_hand:
        return by_hand
    centres, patched = np.array([slot.at for slot in slots]), list(slots)
    for slot in by_hand:
        apart = np.hypot(*(centres - slot.at).T)
        nearest = int(apart.argmin())
        if apart[nearest] > SAME_SLOT:
            return by_hand
        patched[nearest] = slot.model_copy(update={"at": slots[nearest].at})
    return patched


def _require_known_names(drawn: DrawnJoint, line: Measurement) -> None:
    named = {
        "gaps": [name for gap in line.gaps for name in gap.members],
        "defects": [defect.member for defect in line.defects],
        "members": [member.id for member in line.members],
        "embedment": [*line.embedment, *line.u_embedment],
        "counted_teeth": list(line.counted_teeth),
        "replated": line.replated,
        "sound_wood": line.sound_wood,
        "observations": [seen.member for seen in line.observations if seen.member],
    }
    known = [member.id for member in drawn.joint.members]
    for field, names in named.items():
        for name in names:
            if name not in known:
                raise InputError(
                    fault_in(
                        _where(line),
                        field,
                        msg("{name!r:.60} is not in this joint, which has {known}", name=name, known=", ".join(known)),
                    )
                )
    if len(line.plates) > len(drawn.joint.plates):
        raise InputError(
            fault_in(
                _where(line),
                msg(
                    "plates: {count} given, the drawing has {count2}",
                    count=len(line.plates),
                    count2=len(drawn.joint.plates),
                ),
            )
        )
    for gap in line.gaps:
        if gap.mean is not None and gap.u is None and gap.mean > gap.width:
            raise InputError(
                fault_in(
                    _where(line),
                    msg(
                        "gaps: a mean of {mean_mm:g} is more than the widest, {width_mm:g}",
                        mean_mm=gap.mean,
                        width_mm=gap.width,
                    ),
                )
            )


def _require_possible_slots(drawn: DrawnJoint, line: Measurement) -> None:
    for found, plate, kind in zip(line.plates, plates_as_pressed(drawn, line), drawn.plate_types, strict=False):
        if not (found.slots and (pattern := kind.slots or found.pattern)):
            continue
        u = found.u_size or 0
        rows, columns = grid_size(
            plate.model_copy(update={"width": plate.width + u, "length": plate.length + u}), pattern
        )
        if len(found.slots) > (rows + 2) * (columns + 2):
            raise InputError(
                fault_in(
                    _where(line),
                    msg(
                        "slots: {count} given, the plate has about {about}",
                        count=len(found.slots),
                        about=rows * columns,
                    ),
                )
            )
        if len({slot.at for slot in found.slots}) < len(found.slots):
            raise InputError(fault_in(_where(line), msg("slots: one is given twice")))


def _require_possible_counts(drawn: DrawnJoint, line: Measurement) -> None:
    if not line.counted_teeth:
        return
    # The plate may lie a tolerance away from where the line says, or is silent.
    shifts = np.concatenate([[[0, 0]], compass(8) * 6.4])
    poses = [shifted(plate, shifts) for plate in plates_as_pressed(drawn, line)]
    face = PlatedFace.trial(drawn, ToothRules(0, 0), poses)
    on_plates = face.teeth_on_plates
    # A grid that is only nominal may be far too sparse.
    guessed = 2 if any(origin == "nominal" for _, origin in drawn.patterns_and_origins) else 1
    for member, count in line.counted_teeth.items():
        over = face.teeth_over(member)
        if count > guessed * min(max(COUNT_SLACK * over[0], over.max()) + 4, on_plates * 1.1):
            raise InputError(
                fault_in(
                    _where(line),
                    msg(
                        "counted_teeth: {count:g} on {member}, but only about {over:g} can lie over it",
                        count=count,
                        member=member,
                        over=over[0],
                    ),
                )
            )


def _where(line: Measurement) -> str:
    return face_of(line.joint, line.face)
