"""Eagle Metal's `.KXR`, XML in inches. There is no specification and one job was seen, so anything else is refused."""

from math import atan2, degrees, dist
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from design_core.geometry.outlines import angle_between
from design_core.messages import fault_in, msg
from design_core.model import Bearing, DrawnPlate, InputError, Loading, PlateType, Point, parse_model
from inspector.designs.importers.drawing import (
    DRESSED,
    FOOT,
    INCH,
    POUND,
    Drawing,
    PlacedPlate,
    clean_name,
    figure,
    refuse_crowds,
    to_mm,
)
from inspector.files.text_files import faults_in

ROOT = "TrussDetails"
MAX_ELEMENTS = 200_000
ROLES = {"TC": "top_chord", "BC": "bottom_chord", "Web": "web", "Wedge": "block", "Block": "block"}
USES = {"Roof": "roof", "Floor": "floor"}
STANDARD_CASES = tuple(f"Std {kind} Load" for kind in ("Dead", "Live"))
SAME_SIDE = 0.5
"""mm between a plate's stated side and the one that its corners make."""


def is_kxr(text: str) -> bool:
    return text.lstrip().startswith("<") and f"<{ROOT}" in text[:2000]


def read_kxr(text: str, name: str) -> Drawing:
    root = _parse(text)
    source = {
        "format": "Eagle .KXR",
        "software": clean_name(root.get("AppVersion", "")) or None,
        "designed_to": clean_name(root.findtext("GeneralEngInfo/BuildingCode", ""))
        or msg("rules that the file does not name"),
    }
    drawing = Drawing(name, clean_name(root.get("TrussName", "")) or name, source)
    if root.get("XMLVersion") != "10":
        drawing.warnings.append(msg("The file is not of XML version 10: compare the drawing with the shop drawing"))
    if failed := [check.tag for check in root.iterfind("DesignInfo/Pass-Fail/*") if "FAIL" in (check.text or "")]:
        names = ", ".join(failed)
        raise InputError(
            msg("the file says that the design failed its own program's check of {failed:.80}", failed=names)
        )
    shape = _one(root, "TwoDistancealInfo")
    pieces, plates = _listed(shape, "Pieces", "NumbPieces"), _listed(shape, "Plates", "NumbPlates")
    refuse_crowds(len(pieces), len(plates))
    for piece in pieces:
        _add_piece(drawing, piece, _number(shape.findtext("Width"), "Width"))
    for plate in plates:
        _add_plate(drawing, plate)
    if len(combos := shape.findall("BearingCombos/BearingCombo")) > 1:
        raise InputError(msg("the file has {count} sets of bearings; only one is understood", count=len(combos)))
    drawing.bearings = [_bearing(each) for each in shape.iterfind("BearingCombos/BearingCombo/Bearings/Bearing")]
    drawing.plies = int(_number(root.findtext("Plies"), "Plies"))
    drawing.count_trusses(root.findtext("Quantity", ""))
    drawing.spacing = round(_number(root.findtext("Spacing"), "Spacing") * INCH, 1) or None
    drawing.girder = root.findtext("TrussType/Girder") == "Y"
    drawing.loading = _loading(root, drawing)
    return drawing


def _parse(text: str) -> Element:
    if text.count("<") > 2 * MAX_ELEMENTS:
        raise InputError(msg("the file has more than {limit:,} elements", limit=MAX_ELEMENTS))
    try:
        root: Element = fromstring(text.strip(), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(msg("the file declares a document type or entities, which no KXR file does")) from None
    except ParseError as error:
        raise InputError(
            msg("line {position}: the XML is cut off or damaged; export the file again", position=error.position[0])
        ) from None
    return root


def _one(parent: Element, path: str) -> Element:
    found = parent.findall(path)
    if len(found) != 1:
        raise InputError(msg("one {path} element was expected, and there are {count}", path=path, count=len(found)))
    return found[0]


def _listed(parent: Element, tag: str, count: str) -> list[Element]:
    holder = _one(parent, tag)
    if _number(stated := holder.get(count), count) != len(holder):
        raise InputError(msg("{name} is {stated}, but the file lists {n}", name=count, stated=stated, n=len(holder)))
    return list(holder)


def _number(text: str | None, what: str) -> float:
    with faults_in(what):
        return figure(text or "", 1e7)


def _points(parent: Element, path: str, what: str) -> list[Point]:
    return [(_number(point.get("X"), what), _number(point.get("Y"), what)) for point in parent.iterfind(path)]


def _not_understood(what: str, field: str, value: str | None) -> InputError:
    return InputError(fault_in(what, msg("{field} {value!r:.40} is not understood", field=field, value=value or "")))


def _add_piece(drawing: Drawing, piece: Element, thickness: float) -> None:
    label = clean_name(piece.get("Label", "")) or "M"
    if piece.get("Type") not in ROLES:
        raise _not_understood(label, "Type", piece.get("Type"))
    sides = []
    for tag in ("NominalThickness", "NominalWidth"):
        nominal = _number(piece.findtext(f"Material/{tag}"), fault_in(label, tag))
        if nominal not in DRESSED:
            raise _not_understood(label, tag, f"{nominal:g}")
        sides.append(DRESSED[int(nominal)])
    if thickness not in sides:
        raise _not_understood(label, "Width", f"{thickness:g}")
    sides.remove(thickness)
    drawing.add_member(
        label,
        ROLES[piece.attrib["Type"]],
        _points(piece, "Point", label),
        thickness=thickness,
        depth=sides[0],
        species=piece.findtext("Material/Species", ""),
        grade=piece.findtext("Material/Grade", "").replace("#", "No."),
    )


def _add_plate(drawing: Drawing, plate: Element) -> None:
    """The corners give the pose. The stated size and angle must say the same, or the plate is not understood."""
    joint = clean_name(plate.get("JointNo", ""))
    what = msg("plate {joint}", joint=joint)
    width, length, angle = (_number(plate.get(key), fault_in(what, key)) for key in ("Width", "Length", "Angle"))
    corners = [(x * INCH, y * INCH) for x, y in _points(plate, "PlatePts/Point", what)]
    sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
    turned = [(dist(a, b), angle_between(degrees(atan2(b[1] - a[1], b[0] - a[0])), angle)) for a, b in sides]
    along, across = [side for side, turn in turned if turn < 0.5], [side for side, turn in turned if turn > 89.5]
    stated = [length * INCH] * 2 + [width * INCH] * 2
    if (len(corners), len(along), len(across)) != (4, 2, 2) or dist(along + across, stated) > SAME_SIDE:
        raise InputError(fault_in(what, msg("its corners disagree with its Width, Length and Angle")))
    maker, gauge = (clean_name(plate.get(key, "")) for key in ("Type", "Gauge"))
    fields = {
        "type": f"{maker} {gauge}".strip() or "unnamed",
        "width": round(width * INCH, 2),
        "length": round(length * INCH, 2),
        "centre": tuple(round(sum(axis) / 4, 2) for axis in zip(*corners, strict=True)),
        "angle_deg": round(angle, 4) % 180,
    }
    drawing.plates.append(PlacedPlate(parse_model(DrawnPlate, fields, what), joint))
    drawing.plate_types[drawing.plates[-1].plate.type] = PlateType()


def _bearing(element: Element) -> Bearing:
    corners = [to_mm(point) for point in _points(element, "BrgPoints/Point", "bearing")]
    if len(corners) != 4:
        raise _not_understood("bearing", "NumbPoints", str(len(corners)))
    xs, ys = zip(*corners, strict=True)
    fields = {"x": round((min(xs) + max(xs)) / 2, 2), "y": max(ys), "width": round(max(xs) - min(xs), 2)}
    return parse_model(Bearing, fields, "bearing")


def _loading(root: Element, drawing: Drawing) -> Loading | None:
    """Only the standard loads are given as figures. The others are given as the building code's parameters."""
    standard, kind = root.find("LoadingInfo/StandardLoading"), root.findtext("TrussFileType")
    if kind not in USES:
        raise _not_understood(ROOT, "TrussFileType", kind)
    if standard is None or drawing.spacing is None:
        return None
    lines = []
    top_live = "snow" if kind == "Roof" else "live"
    for tag, action in (("TCDead", "dead"), ("BCDead", "dead"), ("TCLive", top_live), ("BCLive", top_live)):
        chord = "top" if tag.startswith("TC") else "bottom"
        xs = [x for member in drawing.members if member.role == f"{chord}_chord" for x, _ in member.outline]
        if (psf := _number(standard.findtext(tag), tag)) and xs:
            down = round(psf * POUND / FOOT**2 * drawing.spacing, 5)
            stretch = {"start": min(xs), "end": max(xs)}
            lines.append({"action": action, "chord": chord, "down": down, "origin": "file_area"} | stretch)
    cases = {case.get("InternalId"): case for case in root.iterfind("LoadingInfo/LoadCases/LoadCase")}
    others = {clean_name(c.findtext("Type", "")) for c in cases.values() if _description(c) not in STANDARD_CASES}
    if root.findtext("LoadingInfo/GirderLoad/GirderLoading", "NoOne") != "NoOne":
        others.add("Girder")
    unread = msg("the cases of type {others:.300}, for which it gives no loads", others=", ".join(sorted(others)))
    fields = {
        "use": USES[kind],
        "wet_service": root.findtext("GeneralEngInfo/WetService") == "Y",
        "line_loads": lines,
        "stated_reactions": _reactions(root, cases, drawing.bearings),
        "unread": [unread] if others else [],
    }
    return parse_model(Loading, fields, "loading")


def _description(case: Element) -> str:
    return clean_name(case.findtext("Description", ""))


def _reactions(root: Element, cases: dict[str | None, Element], bearings: list[Bearing]) -> list[dict[str, Any]]:
    """Under the dead load, with the heavier of the standard live load and the balanced snow."""
    listed = root.findall("DesignInfo/OverallTrussDesign/BearingCombos/BearingCombo/Bearing")
    if len(listed) != len(bearings):
        return []
    pounds: dict[str, list[float]] = {}
    for k, bearing in enumerate(listed):
        for case in bearing.iterfind("Reactions/LoadCase"):
            if (known := cases.get(case.get("InternalId"))) is not None:
                row = pounds.setdefault(_description(known), [0.0] * len(listed))
                row[k] = _number(case.findtext("Vertical"), "Vertical")
    dead, live = STANDARD_CASES
    if dead not in pounds or live not in pounds:
        return []
    variable = max(pounds[live], pounds.get("Balanced Snow", []), key=sum)
    return [
        {"x": bearing.x, "y": bearing.y, "up": round((d + s) * POUND, 1)}
        for bearing, d, s in zip(bearings, pounds[dead], variable, strict=False)
    ]
