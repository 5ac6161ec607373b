"""Joints from a drawing that has only members and plates: who meets under each plate, and what kind of joint it is."""

from collections.abc import Sequence
from dataclasses import dataclass

from shapely import Polygon, STRtree

from design_core.geometry.joint_kinds import JointKind, kind_of
from design_core.geometry.plates import plate_outline
from design_core.messages import msg
from design_core.model.base import InputError
from design_core.model.design import DrawnPlate, Member

HELD_AREA = 550.0
"""mm², some seven teeth: a plate that covers this much of a member holds it."""
GRAZED_AREA = 80.0
"""About one tooth. Between the two, the member counts only where no other plate holds it nearby."""
SIDE_BY_SIDE = 100.0
"""Plates on the same members with less than this between them are one joint, and fit one photo."""
TIE_PLATE_REACH = 610.0
"""A heel's tie plates stand further along the scarf."""
MAX_UNDER_A_PLATE = 48


@dataclass(frozen=True)
class FoundJoint:
    kind: JointKind
    plates: list[int]
    """Places in the list of plates given, the largest plate first."""
    members: list[Member]


def find_joints(members: Sequence[Member], plates: Sequence[DrawnPlate]) -> list[FoundJoint]:
    """A plate that lies on no member is in no joint."""
    wood = [Polygon(member.outline) for member in members]
    steel = [plate_outline(plate) for plate in plates]
    neighbours = STRtree(steel)
    for plate, shape in zip(plates, steel, strict=True):
        if len(neighbours.query(shape)) > MAX_UNDER_A_PLATE:
            raise InputError(
                msg(
                    "too many plates lie on each other at ({x_mm:.0f}, {y_mm:.0f})",
                    x_mm=plate.centre[0],
                    y_mm=plate.centre[1],
                )
            )
    held = _held_members(wood, steel, plates)
    joints: dict[int, FoundJoint] = {}
    for index in sorted((i for i in range(len(plates)) if held[i]), key=lambda i: (-len(held[i]), -steel[i].area)):
        near = neighbours.query(steel[index], predicate="dwithin", distance=TIE_PLATE_REACH)
        for main in sorted(joints.keys() & set(near), key=lambda other: steel[other].distance(steel[index])):
            joint, added = joints[main], [members[k] for k in sorted(held[index] - held[main])]
            if _belongs(joint, len(held[index] & held[main]), added, steel[main].distance(steel[index])):
                joint.plates.append(index)
                joint.plates.sort(key=lambda i: -steel[i].area)
                joint.members.extend(member for member in added if member not in joint.members)
                break
        else:
            own = [members[k] for k in sorted(held[index])]
            joints[index] = FoundJoint(kind_of(own, steel[index]), [index], own)
    return [joints[index] for index in sorted(joints)]


def _held_members(wood: list[Polygon], steel: list[Polygon], plates: Sequence[DrawnPlate]) -> list[set[int]]:
    tree = STRtree(wood)
    covers: list[dict[int, float]] = []
    holders: dict[int, list[Polygon]] = {}
    for plate, shape in zip(plates, steel, strict=True):
        under = tree.query(shape, predicate="intersects")
        if len(under) > MAX_UNDER_A_PLATE:
            raise InputError(
                msg(
                    "the plate at ({x_mm:.0f}, {y_mm:.0f}) is on {count} members",
                    x_mm=plate.centre[0],
                    y_mm=plate.centre[1],
                    count=len(under),
                )
            )
        covers.append({int(k): (wood[k] & shape).area for k in under})
        for k, area in covers[-1].items():
            if area >= HELD_AREA:
                holders.setdefault(k, []).append(shape)
    return [
        {
            k
            for k, area in cover.items()
            if area >= HELD_AREA
            or (area >= GRAZED_AREA and all(other.distance(shape) > SIDE_BY_SIDE for other in holders.get(k, [])))
        }
        for shape, cover in zip(steel, covers, strict=True)
    ]


def _belongs(joint: FoundJoint, shared: int, added: list[Member], apart: float) -> bool:
    if joint.kind == "heel" and all(member.role == "block" for member in added) and shared + len(added) >= 2:
        return shared >= 2 or (shared == 1 and apart <= SIDE_BY_SIDE)
    return shared >= 2 and apart <= SIDE_BY_SIDE
