"""What every design format yields, members and loose plates, and the design that is made of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from math import isfinite
from typing import Any, Literal

from shapely import Point as Place
from shapely import Polygon, union_all

from design_core.geometry import plate_outline
from design_core.geometry.outlines import extent, grain_of, overall_dimensions
from design_core.layouts.joints import FoundJoint, find_joints
from design_core.messages import fault_in, msg
from design_core.messages.units import MM_PER_INCH, NEWTONS_PER_POUND
from design_core.model import Bearing, Loading, PlateType, parse_design, parse_model
from design_core.model.base import MAX_COORDINATE, InputError, Point
from design_core.model.design import MAX_MEMBERS, Design, DrawnPlate, EdgePlate, Member
from design_core.model.plausible import SPACING, refuse_implausible

INCH, FOOT, POUND = MM_PER_INCH, 304.8, NEWTONS_PER_POUND
DRESSED = {2: 1.5, 3: 2.5, 4: 3.5, 5: 4.5, 6: 5.5, 8: 7.25, 10: 9.25, 12: 11.25}
"""Lumber in inches, by its nominal size."""
MAX_PLATES = 2 * MAX_MEMBERS
MAX_CORNERS = 100
STICKS_OUT = 6.0
"""A face plate stays within the truss's outline; one that passes it by more mm than this is suspect."""
SPECIES = {"SPF": "S-P-F", "Spruce_Pine_Fir": "S-P-F", "SP": "Southern Pine", "SouthernPine": "Southern Pine"}


class NothingToInspectError(InputError):
    """A sound file whose truss has no plate on its faces."""


@dataclass
class PlacedPlate:
    plate: DrawnPlate
    joint_name: str
    required_teeth: dict[str, float] = field(default_factory=dict)
    required_area: dict[str, float] = field(default_factory=dict)
    area_method: Literal["net", "gross"] | None = None
    rotation_limit_deg: float | None = None
    printed_jsi: float = 0.0
    member_jsi: dict[str, float] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


@dataclass
class Drawing:
    job: str
    mark: str
    source: dict[str, Any]
    plies: int = 1
    spacing: float | None = None
    girder: bool = False
    loading: Loading | None = None
    members: list[Member] = field(default_factory=list)
    plates: list[PlacedPlate] = field(default_factory=list)
    plate_types: dict[str, PlateType] = field(default_factory=dict)
    edge_plates: list[EdgePlate] = field(default_factory=list)
    bearings: list[Bearing] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _member_ids: set[str] = field(default_factory=set)

    def count_trusses(self, stated: str, each: int = 1) -> None:
        """A figure that makes no whole trusses is left out: no check needs it."""
        pieces = int(stated) if stated.strip().isdecimal() and len(stated.strip()) < 6 else 0
        if pieces and each > 0 and pieces % each == 0:
            self.source["quantity"] = pieces // each

    def add_member(
        self,
        name: str,
        role: str,
        corners: Sequence[Point],
        *,
        thickness: float,
        depth: float,
        species: str,
        grade: str,
    ) -> Member:
        """Corners and sizes in inches, as all these formats have them."""
        name = distinct(clean_name(name) or "M", self._member_ids)
        if len(corners) > MAX_CORNERS or not all(abs(v) * INCH < MAX_COORDINATE for point in corners for v in point):
            raise InputError(msg("member {name} has an outline that no piece of lumber has", name=name))
        outline = list(dict.fromkeys(to_mm(point) for point in corners))
        if len(outline) < 3 or Polygon(outline).convex_hull.area < 1:
            raise InputError(msg("member {name} has an outline that encloses nothing", name=name))
        if not Polygon(outline).is_valid:
            # Corners listed out of order, or a sliver left by rounding. Saw cuts make a convex piece.
            outline = list(Polygon(outline).convex_hull.exterior.coords)[:-1]
        fields = {
            "id": name,
            "role": role,
            "species": SPECIES.get(species.strip(), clean_name(species)) or None,
            "grade": clean_name(grade) or None,
            "thickness": round(thickness * INCH, 2),
            "depth": round(depth * INCH, 2),
            "grain_deg": grain_of(outline, depth * INCH),
            "outline": outline,
        }
        self.members.append(parse_model(Member, fields, msg("member {name}", name=name)))
        return self.members[-1]


def figure(field: str, most: float) -> float:
    try:
        value = float(field)
    except ValueError:
        raise InputError(msg("{field!r:.30} is no number", field=field)) from None
    if not isfinite(value) or abs(value) > most:
        raise InputError(msg("{field!r:.30} is out of range", field=field))
    return value


def to_mm(point: Point) -> Point:
    return round(point[0] * INCH, 2) + 0.0, round(point[1] * INCH, 2) + 0.0


def clean_name(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text[:180]).split())


def distinct(name: str, taken: set[str]) -> str:
    """Adds the name to `taken`, numbered if need be. Names that differ only in case would clash as file names."""
    candidate, number = name, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name}-{number}"
    taken.add(candidate.casefold())
    return candidate


def refuse_crowds(members: int, plates: int = 0) -> None:
    if members > MAX_MEMBERS:
        raise InputError(
            msg("the truss has {members:,} members; the limit is {limit:,}", members=members, limit=MAX_MEMBERS)
        )
    if plates > MAX_PLATES:
        raise InputError(
            msg("the truss has {plates:,} plates; the limit is {limit:,}", plates=plates, limit=MAX_PLATES)
        )


def to_design(drawing: Drawing) -> Design:
    members, plates = drawing.members, drawing.plates
    found = find_joints(members, [placed.plate for placed in plates])
    if not found:
        raise NothingToInspectError(msg("no plate lies on the face of any member, so there is nothing to inspect"))
    members = _with_blocks(members, found)
    warnings, taken = list(drawing.warnings), set[str]()
    joints = [_joint(joint, plates, taken, warnings) for joint in found]
    _warn_of_strays(drawing, found, [joint["id"] for joint in joints], warnings)
    methods = {joint["area_method"] for joint in joints}
    if len(methods) == 1:
        for joint in joints:
            del joint["area_method"]
    chords = [member for member in members if member.is_chord] or members
    bearings = sorted(drawing.bearings, key=lambda bearing: bearing.x)
    spans = [b.x - b.width / 2 - a.x - a.width / 2 for a, b in pairwise(bearings)]
    # Imported loads already act along the chords, so a girder's nominal spacing of an inch or so does no harm.
    spacing = drawing.spacing if drawing.spacing and SPACING.least <= drawing.spacing <= SPACING.most else None
    design = parse_design(
        {
            "format": "truss-design/1",
            "job": drawing.job,
            "mark": drawing.mark,
            "standard": "TPIC 2019",
            "lumber": "on_flat" if 2 * sum(m.thickness > m.depth for m in chords) > len(chords) else "on_edge",
            "area_method": "gross" if methods == {"gross"} else "net",
            "source": drawing.source | {"warnings": [each if len(each) <= 1000 else each[:1000] for each in warnings]},
            "dimensions": overall_dimensions(members),
            "clear_span": round(max(spans), 1) if spans and max(spans) > 1 else None,
            "spacing": spacing,
            "loading": drawing.loading and drawing.loading.model_copy(update={"imported_spacing": spacing}),
            "plies": drawing.plies,
            "girder": drawing.girder,
            "plate_types": drawing.plate_types,
            "bearings": bearings,
            "members": members,
            "joints": sorted(joints, key=lambda joint: (len(joint["id"]), joint["id"])),
            "edge_plates": [_edge_plate(plate, members, taken) for plate in drawing.edge_plates],
        }
    )
    refuse_implausible(design)
    return design


def _edge_plate(plate: EdgePlate, members: list[Member], taken: set[str]) -> EdgePlate:
    """It gets a joint's id, so that a reading can name it, and the chords that it splices."""
    spot = Place(plate.centre)
    near = [m.id for m in members if m.is_chord and Polygon(m.outline).distance(spot) <= m.depth]
    return plate.model_copy(update={"id": _joint_id(plate.id or "", taken), "members": near})


def _joint_id(name: str, taken: set[str]) -> str:
    """Joint ids name the photos, so they keep to what every file system takes."""
    name = re.sub(r"[^A-Za-z0-9]", "", re.sub(r"(?i)^\s*joint", "", name[:200]))[:20]
    return distinct(name if name[:1].isalpha() else f"J{name or len(taken) + 1}", taken)


def _with_blocks(members: list[Member], found: list[FoundJoint]) -> list[Member]:
    """A stub between the chords of a heel, which reaches no other joint, does a wedge's work. A web that no plate
    holds, such as a nailed gable stud, carries no force of the truss."""
    kinds: dict[str, list[str]] = {}
    for joint in found:
        for member in joint.members:
            kinds.setdefault(member.id, []).append(joint.kind)

    def is_packing(member: Member) -> bool:
        start, end = extent(member.outline, member.grain_deg)
        stub = kinds.get(member.id) == ["heel"] and end - start <= 2 * member.depth
        return member.role == "web" and (stub or member.id not in kinds)

    return [m.model_copy(update={"role": "block"}) if is_packing(m) else m for m in members]


def _joint(found: FoundJoint, plates: list[PlacedPlate], taken: set[str], warnings: list[str]) -> dict[str, Any]:
    own = [plates[index] for index in found.plates]
    joint_id = _joint_id(own[0].joint_name, taken)
    covered = [member.id for member in found.members]
    asked = {member for placed in own for member in (*placed.required_teeth, *placed.required_area)}
    missed = sorted(asked - set(covered))
    doubts = [msg("the file asks for teeth in {member}, which the plate does not cover", member=m) for m in missed]
    entries = []
    for member in (*covered, *missed):
        teeth = sum(placed.required_teeth.get(member, 0) for placed in own)
        area = sum(placed.required_area.get(member, 0) for placed in own)
        jsi = max(placed.member_jsi.get(member, 0) for placed in own)
        entries.append(
            {"id": member, "required_teeth": teeth or None, "required_area": area or None, "printed_jsi": jsi or None}
        )
    if len(entries) == 1:
        doubts.append(msg("the plate lies on {id} alone", id=entries[0]["id"]))
    warnings += [fault_in(joint_id, doubt) for doubt in chain(doubts, *(placed.doubts for placed in own))]
    limits = [placed.rotation_limit_deg for placed in own if placed.rotation_limit_deg is not None]
    return {
        "id": joint_id,
        "kind": found.kind,
        "plates": [placed.plate for placed in own],
        "members": entries,
        "area_method": "gross" if all(placed.area_method == "gross" for placed in own) else "net",
        "rotation_limit_deg": min(limits, default=None),
        "printed_jsi": max(max([placed.printed_jsi, *placed.member_jsi.values()]) for placed in own) or None,
    }


def _warn_of_strays(drawing: Drawing, found: list[FoundJoint], ids: list[str], warnings: list[str]) -> None:
    joint_of = {index: joint_id for joint, joint_id in zip(found, ids, strict=True) for index in joint.plates}
    truss = union_all([Polygon(member.outline) for member in drawing.members]).convex_hull.buffer(STICKS_OUT)
    for index, placed in enumerate(drawing.plates):
        if index not in joint_of:
            x, y = placed.plate.centre
            warnings.append(
                msg("The plate at ({x_mm:.0f}, {y_mm:.0f}) lies on no member and was left out", x_mm=x, y_mm=y)
            )
        elif not truss.contains(plate_outline(placed.plate)):
            warnings.append(fault_in(joint_of[index], msg("the plate stands out past the edge of the truss")))
    plated = {member.id for joint in found for member in joint.members}
    if bare := [member.id for member in drawing.members if member.id not in plated]:
        warnings.append(msg("No face plate holds {bare}", bare=", ".join(bare)))
