"""MiTek's `.tre`, versions 7 and 8. There is no published specification: the layout was inferred from real jobs."""

import re
from math import degrees

from shapely import Polygon

from design_core.geometry import axes, plate_outline
from design_core.geometry.outlines import angle_between
from design_core.messages import msg
from design_core.model import Bearing, InputError, PlateType, Point, parse_model
from design_core.model.design import MAX_MEMBERS, DrawnPlate, Member
from inspector.designs.importers.drawing import INCH, Drawing, PlacedPlate, clean_name, refuse_crowds, to_mm
from inspector.designs.importers.edge_splices import EDGE_SPLICE_DOUBT
from inspector.designs.importers.tre_lines import Lines
from inspector.designs.importers.tre_loads import read_loading
from inspector.designs.sealing import LEAST_FACTOR

MEMBER_HEADING = "MEMBER INFO"
LINES_A_MEMBER = 5
MAX_LINES = 500_000
MAX_RECORDS = 5 * MAX_MEMBERS
"""Construction lines are stored as members too, and outnumber the real ones."""

# A member's first line, split on spaces, and its third, split on commas.
NAME, TYPE, IN_USE, PLACE = 1, 2, 5, 8
GRADE, SPECIES, THICKNESS, DEPTH, CUTTING_LABEL = 1, 2, 3, 4, 10
CHORD_OR_END_VERTICAL, BOTTOM_CHORD, BLOCKS, ON_TOP = "2", "3", ("5", "47"), "1"

# A plate's row.
JOINT, CENTRE, ANGLE, ORIENTATION, CODE, PLATE_TYPE, WIDTH, LENGTH = 2, 6, 8, 9, 12, 16, 18, 19
ANCHOR, ROTATION, QUALITY = 28, 32, 33
ALONG_THE_WEB = 8
TURN_BY_ORIENTATION = {2: 90, ALONG_THE_WEB: 90, 3: 0, 4: 0, 6: 0, 10: 0, 11: 0}
"""Degrees from the stored angle to the slots: 2 is an upright plate, 8 lies along a web, the rest along a chord."""
FLOOR_SPLICES = ("TSF", "BSF")
ON_A_CORNER = 0.8
"""mm: how near the anchor point must lie to where a corner of the plate would be."""


def is_tre(text: str) -> bool:
    return MEMBER_HEADING in text or bool(re.search(r"(ROOF|FLOOR) BASICS", text[:2000]))


def read_tre(text: str, name: str) -> Drawing:
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(msg("the file has more than {limit:,} lines", limit=MAX_LINES))
    lines = Lines(text)
    version = (lines.fields(1)[-1] if len(lines.text) > 1 else "")[:8]
    code = next((line for line in lines.text if len(line) < 60 and re.search(r"\bTPIC?\s?\d{2,4}", line)), None)
    source = {
        "format": "MiTek .tre",
        "software": f"MiTek {version[0]}.{version[1:3]}" if re.fullmatch(r"\d{4}", version) else None,
        "designed_to": clean_name(code or "") or msg("rules that the file does not name"),
    }
    drawing = Drawing(name, name, source)
    if not re.fullmatch(r"[78]\d{3}", version):
        drawing.warnings.append(msg("The file is not of version 7 or 8: compare the drawing with the shop drawing"))
    _add_members(drawing, lines)
    _add_plates(drawing, lines)
    # [DATES] comes after everything else of any size, so a file with loads and no dates has lost its end.
    if lines.find("[Loading]") is not None and lines.find("[DATES]") is None:
        raise InputError(msg("the file is cut off; export or copy it again"))
    _add_bearings(drawing, lines)
    drawing.plies = int(lines.setting("Ply") or 1)
    if (at := lines.find("Quantity=")) is not None:
        drawing.count_trusses(lines.text[at].partition("=")[2], each=drawing.plies)  # the file counts every ply
    drawing.spacing = round((lines.setting("Spacing") or 0) * INCH, 1) or None
    drawing.girder = lines.find("Girder=YES") is not None
    try:
        drawing.loading = read_loading(lines, drawing.members, floor=lines.find("FLOOR BASICS") is not None)
    except InputError as error:  # an inspection does not need them
        drawing.warnings.append(msg("The file's loads were left out: {cause}", cause=error))
    for heading in ("[EXTRA MEMBERS]", "[EXTRA PLATES]"):
        at = lines.find(heading)
        if at is not None and at + 1 < len(lines.text) and not lines.text[at + 1].startswith("["):
            drawing.warnings.append(
                msg("The file's {heading} section was not read: compare with the shop drawing", heading=heading)
            )
    return drawing


def _add_members(drawing: Drawing, lines: Lines) -> None:
    heading = lines.require(MEMBER_HEADING)
    count = int(lines.number(heading + 2, lines.fields(heading + 2)[0]))
    if count > MAX_RECORDS:
        refuse_crowds(count)
    pieces = []
    for at in range(heading + 3, heading + 3 + count * LINES_A_MEMBER, LINES_A_MEMBER):
        head, lumber = lines.fields(at, None, PLACE + 1), lines.fields(at + 2, ",", CUTTING_LABEL + 1)
        thickness, depth = (lines.number(at + 2, lumber[k]) for k in (THICKNESS, DEPTH))
        # Earlier versions of the layout stay in the file with their outlines, marked as not in use.
        if thickness > 0 and head[IN_USE] != "0":
            pieces.append((at, head, lumber, thickness, depth))
    refuse_crowds(len(pieces))
    for at, head, lumber, thickness, depth in pieces:
        if thickness > 12:
            raise lines.error(at + 2, msg("a thickness of {thickness:g} is not in inches", thickness=thickness))
        values = [lines.number(at + 3, value) for value in lines.fields(at + 3, ",") if value]
        if values == [-1]:
            continue
        if len(values) % 2:
            raise lines.error(at + 3, msg("an outline needs an x and a y for each corner"))
        drawing.add_member(
            head[NAME],
            _role(head, lumber[CUTTING_LABEL]),
            list(zip(values[::2], values[1::2], strict=True)),
            thickness=thickness,
            depth=depth,
            species=lumber[SPECIES],
            grade=lumber[GRADE],
        )


def _role(head: list[str], label: str) -> str:
    if head[TYPE] in BLOCKS:
        return "block"
    if head[TYPE] == BOTTOM_CHORD or re.fullmatch(r"B\d+", label):
        return "bottom_chord"
    if (head[TYPE] == CHORD_OR_END_VERTICAL and head[PLACE] == ON_TOP) or re.fullmatch(r"T\d+", label):
        return "top_chord"
    return "web"


def _add_plates(drawing: Drawing, lines: Lines) -> None:
    heading = lines.require("[Plate Info")
    end = next((at for at in range(heading + 1, len(lines.text)) if lines.text[at].startswith("[")), None)
    rows = [at for at in range(heading + 1, end or len(lines.text)) if re.match(r"Plate\d+=", lines.text[at])]
    refuse_crowds(0, len(rows))
    stated = lines.setting("NoOfPlates")
    if end is None or (stated is not None and len(rows) < stated):
        raise InputError(msg("the list of plates is cut off; export or copy the file again"))
    factors = []
    for at in rows:
        row = lines.fields(at, ",", LENGTH + 1)
        if row[PLATE_TYPE].startswith("&") or lines.number(at, row[WIDTH]) <= 0:
            continue
        placed = _plate(lines, at, row, drawing.members)
        drawing.plate_types[placed.plate.type] = PlateType()
        factors.append(lines.number(at, row[QUALITY]) if len(row) > QUALITY and row[QUALITY] else 0.0)
        if row[CODE] in FLOOR_SPLICES and any(m.is_chord and m.thickness > m.depth for m in drawing.members):
            placed.doubts.append(EDGE_SPLICE_DOUBT)
        drawing.plates.append(placed)
    # Where the plates differ, the largest leaves the least reserve, and so bounds them all.
    if factors and min(factors) >= LEAST_FACTOR and max(factors) <= 1:
        drawing.source["quality_factor"] = max(factors)


def _plate(lines: Lines, at: int, row: list[str], members: list[Member]) -> PlacedPlate:
    def point(field: int) -> Point:
        return to_mm((lines.number(at, row[field]), lines.number(at, row[field + 1])))

    fields = {
        "type": clean_name(row[PLATE_TYPE]) or "unnamed",
        "width": round(lines.number(at, row[WIDTH]) * INCH, 2),
        "length": round(lines.number(at, row[LENGTH]) * INCH, 2),
        "centre": point(CENTRE),
        "angle_deg": degrees(lines.number(at, row[ANGLE])) % 180,
    }
    stored = parse_model(DrawnPlate, fields, str(lines.error(at, "plate")))
    anchor = point(ANCHOR) if len(row) > ANCHOR + 1 else None
    turn, doubt = slot_turn(stored, int(lines.number(at, row[ORIENTATION])), anchor, members)
    plate = stored.model_copy(update={"angle_deg": round(stored.angle_deg + turn, 4) % 180})
    placed = PlacedPlate(plate, row[JOINT].lstrip("0"), doubts=[doubt] if doubt else [])
    if len(row) > ROTATION and row[ROTATION] and 0 < (limit := degrees(lines.number(at, row[ROTATION]))) <= 90:
        placed.rotation_limit_deg = round(limit, 1)
    return placed


def slot_turn(
    stored: DrawnPlate, orientation: int, anchor: Point | None, members: list[Member]
) -> tuple[int, str | None]:
    """0 or 90 degrees from the stored angle to the slots, and a warning if that is a guess."""
    by_code, by_corner = TURN_BY_ORIENTATION.get(orientation), _turn_by_corner(stored, anchor)
    if by_corner is not None:
        agreed = by_code in (None, by_corner)
        return by_corner, None if agreed else _guessed(msg("its corner and its orientation code disagree"))
    if by_code is not None and orientation != ALONG_THE_WEB:
        return by_code, None
    outline = plate_outline(stored)
    webs = [m for m in members if not m.is_chord and outline.intersects(Polygon(m.outline))]
    square_to_a_web = any(angle_between(web.grain_deg, stored.angle_deg + 90) < 1 for web in webs)
    if by_code is not None:
        why = msg("it is coded as along a web, and no web runs that way")
        return by_code, None if square_to_a_web else _guessed(why)
    why = msg("its orientation code {orientation} is unknown", orientation=orientation)
    return 90 if square_to_a_web and len(webs) == 1 else 0, _guessed(why)


def _guessed(why: str) -> str:
    return msg("the plate's direction was guessed, as {why}; compare it with the shop drawing", why=why)


def _turn_by_corner(stored: DrawnPlate, anchor: Point | None) -> int | None:
    """A plate that was moved to clear an edge is anchored by a corner, which shows which way its length runs."""
    if anchor is None or abs(stored.length - stored.width) < 4 * ON_A_CORNER:
        return None
    along, across = abs(axes(stored.angle_deg) @ (anchor[0] - stored.centre[0], anchor[1] - stored.centre[1]))
    for turn, (first, second) in ((0, (along, across)), (90, (across, along))):
        if max(abs(first - stored.length / 2), abs(second - stored.width / 2)) <= ON_A_CORNER:
            return turn
    return None


def _add_bearings(drawing: Drawing, lines: Lines) -> None:
    heading = lines.find("BEARING INFO")
    if heading is None:
        return
    count = int(lines.number(heading + 1, lines.fields(heading + 1)[0]))
    if count > 200:
        raise lines.error(heading + 1, msg("{count} bearings are more than a truss has", count=count))
    for at in range(heading + 2, heading + 2 + count):
        row = lines.fields(at, None, 6)
        width, x, y = (lines.number(at, field) for field in row[2:5])
        x, y = to_mm((x + {"1": width / 2, "2": -width / 2}.get(row[5], 0), y))  # given by its left or right edge
        fields = {"x": x, "y": y} | ({"width": round(width * INCH, 1)} if width else {})
        drawing.bearings.append(parse_model(Bearing, fields, str(lines.error(at, "bearing"))))
