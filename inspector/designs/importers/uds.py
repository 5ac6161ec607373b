"""SBCA's Unified Data Standard 0.1: a zip archive with a `.component` for each truss, and perhaps a `.qc` beside it."""

import re
from collections.abc import Iterator
from math import atan2, degrees, dist, hypot
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel
from shapely import Point as Place
from shapely import Polygon

from design_core.messages import msg
from design_core.model import Bearing, DrawnPlate, EdgePlate, InputError, PlateType, Point, parse_model
from inspector.designs.importers.archives import Archive
from inspector.designs.importers.drawing import (
    INCH,
    MAX_CORNERS,
    Drawing,
    PlacedPlate,
    clean_name,
    refuse_crowds,
    to_mm,
)
from inspector.files.text_files import decode_text, faults_in, parse_json

ROLES = {
    "TopChord": "top_chord",
    "BottomChord": "bottom_chord",
    "Wedge": "block",
    "WebBlock": "block",
    "NonStructuralBlock": "block",
    "TrimEnd": "block",
}
SIZE_IN_A_NAME = re.compile(r"[\s-]*\d[\d.]*\s*[xX]\s*\d[\d.]*\s*$")
Inches = Annotated[float, Field(ge=-30_000, le=30_000)]
Amount = Annotated[float, Field(ge=0, le=100_000)]
Index = Annotated[float, Field(ge=0, le=100)]
MAX_TRUSSES = 2000


class _Record(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, allow_inf_nan=False, coerce_numbers_to_str=True)


class _Point(_Record):
    x: Inches
    y: Inches


class _Lumber(_Record):
    guid: str
    actual_thickness: Amount
    actual_width: Amount
    grade: str | None = None
    species: str | None = None


class _Member(_Record):
    guid: str
    name: str | None = None
    member_type: str
    material_guid: str
    is_structural: bool = True
    field_installed: bool = False
    thickness: Amount
    base_vertices: list[_Point]
    end_vertices: list[_Point]


class _PlateKind(_Record):
    guid: str
    material_type: str = "SteelPlate"
    description: str | None = None
    plate_manufacturer: str | None = None
    width: Amount
    length: Amount
    thickness: Amount = 0
    teeth_per_square_inch: Amount = 0


class _Plate(_Record):
    material_guid: str
    field_installed: bool = False
    center: _Point
    length_direction: _Point


class _Pair(_Record):
    guid: str
    name: str | None = None
    orientation: str
    connector_plates: list[_Plate] = Field(min_length=1, max_length=24)


class _Bearing(_Record):
    width: Amount
    center: _Point


class _Component(_Record):
    guid: str
    name: str | None = None
    creation_program: str | None = None
    distance_unit: Literal["Inches"] = "Inches"
    angle_unit: Literal["Degrees", "Radians"] = "Degrees"
    number_of_plies: int = 1
    lumbers: list[_Lumber]
    members: list[_Member]
    connector_plate_types: list[_PlateKind]
    connector_plate_pairs: list[_Pair]
    bearings: list[_Bearing] = Field(default=[], max_length=200)


class _Contact(_Record):
    member_guid: str
    required_teeth: Amount = 0
    required_area: Amount = 0
    joint_stress_index: Index = 0


class _Polygon(_Record):
    vertices: list[_Point] = Field(default=[], max_length=MAX_CORNERS)


class _PlateQuality(_Record):
    plate_pair_guid: str
    area_method: Literal["Gross", "Net"] = "Net"
    rotation_tolerance_min: float = 0
    rotation_tolerance_max: float = 0
    joint_stress_index: Index = 0
    zero_tolerance_polygon: _Polygon | None = None
    contact_areas: list[_Contact] = Field(default=[], max_length=100)


class _Quality(_Record):
    component_guid: str
    plate_quality_control_datas: list[_PlateQuality]


R = TypeVar("R", bound=_Record)
T = TypeVar("T")


def read_uds(data: bytes, job: str) -> Iterator[Drawing]:
    archive = Archive(data)
    names = archive.names(".component")
    if not names:
        raise InputError(msg("the archive holds no .component file, so it is no UDS design"))
    if len(names) > MAX_TRUSSES:
        raise InputError(msg("the archive holds more than {limit:,} trusses", limit=MAX_TRUSSES))
    qualities = {(q := _read(archive, name, _Quality)).component_guid: q for name in archive.names(".qc")}
    for name in names:
        component = _read(archive, name, _Component)
        mark = clean_name(component.name or "") or clean_name(name.rsplit("/")[-1].rsplit(".", 1)[0]) or "truss"
        with faults_in(mark):
            yield _drawing(component, qualities.get(component.guid), job, mark)


def _read(archive: Archive, name: str, model: type[R]) -> R:
    what = clean_name(name)
    data: Any = parse_json(decode_text(archive.read(name), what), what)
    if isinstance(data, dict):
        lists = [data.get(key) for key in ("members", "connectorPlatePairs")]
        with faults_in(what):
            refuse_crowds(*(len(items) if isinstance(items, list) else 0 for items in lists))
    return parse_model(model, data, what)


def _find(known: dict[str, T], guid: str, fault: str) -> T:
    if guid not in known:
        raise InputError(fault)
    return known[guid]


def _drawing(component: _Component, quality: _Quality | None, job: str, mark: str) -> Drawing:
    software = clean_name(component.creation_program or "") or None
    source = {"format": "SBCA UDS", "software": software, "designed_to": msg("US rules (the file names no standard)")}
    drawing = Drawing(job, mark, source, plies=component.number_of_plies)
    member_ids, warn = _add_members(drawing, component), drawing.warnings.append
    kinds = {kind.guid: kind for kind in component.connector_plate_types}
    checks = {check.plate_pair_guid: check for check in quality.plate_quality_control_datas} if quality else {}
    for pair in component.connector_plate_pairs:
        name, front = clean_name(pair.name or ""), pair.connector_plates[0]
        kind = _find(kinds, front.material_guid, msg("the type of plate {name} is not in the file", name=name))
        fields = {
            "type": SIZE_IN_A_NAME.sub("", clean_name(kind.description or "")) or "unnamed",
            "width": round(kind.width * INCH, 2),
            "length": round(kind.length * INCH, 2),
            "centre": to_mm((front.center.x, front.center.y)),
        }
        if front.field_installed:
            warn(msg("The connector at joint {name} is fitted on site and is not inspected", name=name))
        elif kind.material_type != "SteelPlate":
            warn(msg("The connector at joint {name} is no steel plate and is not inspected", name=name))
        elif pair.orientation != "FrontBack":
            where = "the top and bottom edges" if pair.orientation == "TopBottom" else "neither face"
            named = {"id": name or None, "note": f"Joint {name}, on {where}"}
            drawing.edge_plates.append(parse_model(EdgePlate, fields | named, name))
        else:
            placed = _face_plate(pair, name, fields)
            if pair.guid in checks:
                _add_quality(placed, checks[pair.guid], member_ids, component.angle_unit)
            drawing.plates.append(placed)
            known = {"maker": clean_name(kind.plate_manufacturer or ""), "thickness": round(kind.thickness * INCH, 3)}
            known["teeth_per_square_inch"] = kind.teeth_per_square_inch
            known = {key: value for key, value in known.items() if value}
            plate_type = parse_model(PlateType, known, msg("plate {name}", name=name))
            drawing.plate_types.setdefault(placed.plate.type, plate_type)
    for bearing in component.bearings:
        x, y = to_mm((bearing.center.x, bearing.center.y))
        width = {"width": round(bearing.width * INCH, 2)} if bearing.width else {}
        drawing.bearings.append(parse_model(Bearing, {"x": x, "y": y} | width, "bearing"))
    return drawing


def _add_members(drawing: Drawing, component: _Component) -> dict[str, str | None]:
    """Returns each member's id by its guid; None for one that is not there in the plant."""
    lumbers = {lumber.guid: lumber for lumber in component.lumbers}
    ids: dict[str, str | None] = {}
    for member in component.members:
        name = clean_name(member.name or "")
        if member.guid in ids:
            raise InputError(msg("member {name} has the guid of another member", name=name))
        if member.field_installed:
            ids[member.guid] = None
            drawing.warnings.append(msg("Member {name} is fitted on site and was left out", name=name))
            continue
        lumber = _find(lumbers, member.material_guid, msg("the lumber of member {name} is not in the file", name=name))
        on_flat = abs(member.thickness - lumber.actual_width) < abs(member.thickness - lumber.actual_thickness)
        ids[member.guid] = drawing.add_member(
            name,
            ROLES.get(member.member_type, "web" if member.is_structural else "block"),
            [(point.x, point.y) for point in (*member.base_vertices, *member.end_vertices)],
            thickness=member.thickness,
            depth=lumber.actual_thickness if on_flat else lumber.actual_width,
            species=lumber.species or "",
            grade=(lumber.grade or "").replace("Number", "No."),
        ).id
    return ids


def _face_plate(pair: _Pair, name: str, fields: dict[str, Any]) -> PlacedPlate:
    front, *others = pair.connector_plates
    along, doubts = front.length_direction, list[str]()
    if hypot(along.x, along.y) < 0.5:
        doubts.append(
            msg("the file gives no direction for the plate in the plane of the truss; horizontal was guessed")
        )
    if not others:
        doubts.append(msg("the file has a plate on one face only; both faces will be inspected"))
    for back in others:
        moved = dist((front.center.x, front.center.y), (back.center.x, back.center.y)) * INCH > 0.5
        turned = abs(along.x * back.length_direction.y - along.y * back.length_direction.x) > 0.01
        if moved or turned or back.material_guid != front.material_guid:
            doubts.append(msg("the two faces' plates differ in the file; the first is used for both"))
    angle = round(degrees(atan2(along.y, along.x)), 4) % 180
    plate = parse_model(DrawnPlate, fields | {"angle_deg": angle}, msg("plate {name}", name=name))
    return PlacedPlate(plate, name, doubts=doubts)


def _add_quality(placed: PlacedPlate, check: _PlateQuality, member_ids: dict[str, str | None], unit: str) -> None:
    placed.area_method = "gross" if check.area_method == "Gross" else "net"
    turns = abs(check.rotation_tolerance_min), abs(check.rotation_tolerance_max)
    if any(turns):
        placed.rotation_limit_deg = round(min(min(turns) * (degrees(1) if unit == "Radians" else 1), 90), 2)
    placed.printed_jsi = check.joint_stress_index
    if check.zero_tolerance_polygon:
        _add_tolerance(placed, [to_mm((point.x, point.y)) for point in check.zero_tolerance_polygon.vertices])
    unknown = msg("a member in the QC data of plate {joint_name} is not in the file", joint_name=placed.joint_name)
    for contact in check.contact_areas:
        if not (member := _find(member_ids, contact.member_guid, unknown)):
            continue
        placed.member_jsi[member] = max(placed.member_jsi.get(member, 0), contact.joint_stress_index)
        # The area is the same requirement in other terms, so it is kept only where there is no count.
        if contact.required_teeth:
            placed.required_teeth[member] = placed.required_teeth.get(member, 0) + contact.required_teeth
        elif area := contact.required_area * INCH**2:
            placed.required_area[member] = round(placed.required_area.get(member, 0) + area, 1)


def _add_tolerance(placed: PlacedPlate, corners: list[Point]) -> None:
    """Where the plate's centre may land, in the truss's axes. One that leaves out the drawn centre is not that."""
    outline = list(dict.fromkeys(corners))
    if len(outline) < 3:
        return
    shape = Polygon(outline)
    if shape.is_valid and shape.area > 0 and shape.distance(Place(placed.plate.centre)) < 0.1:
        placed.plate = placed.plate.model_copy(update={"tolerance_polygon": outline})
    else:
        placed.doubts.append(
            msg("the file's tolerance polygon does not lie round the plate's centre, and was left out")
        )
