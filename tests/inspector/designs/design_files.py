"""Small .uds, .tre and .KXR files, written here from the product's own layouts."""

import io
import json
import zipfile
from math import cos, radians, sin

from design_core.layouts.shapes import Layout, draw

TYPES = {"top_chord": "TopChord", "bottom_chord": "BottomChord", "web": "Web"}


def inches(point):
    return {"x": point[0] / 25.4, "y": point[1] / 25.4}


def uds_member(name, kind, outline, **changes):
    corners = [inches(point) for point in outline]
    fields = {"guid": f"m-{name}", "name": name, "memberType": kind, "materialGuid": "2x4", "thickness": 1.5}
    return fields | {"baseVertices": corners[:2], "endVertices": corners[2:]} | changes


def uds_pair(name, centre, angle=0, size="5x6", orientation="FrontBack", **changes):
    along = {"x": cos(radians(angle)), "y": sin(radians(angle)), "z": 0}
    plate = {"materialGuid": size, "center": inches(centre) | {"z": 0}, "lengthDirection": along} | changes
    return {"guid": f"p-{name}", "name": name, "orientation": orientation, "connectorPlates": [plate, dict(plate)]}


def component(name="A1", shape="king_post", span=4000, **layout):
    layout = ({} if shape == "parallel" else {"pitch": 6}) | layout
    members, sites = draw(Layout(shape=shape, span=span, top_chord=88.9, bottom_chord=88.9, web=88.9, **layout))
    lumber = {"actualThickness": 1.5, "actualWidth": 3.5, "grade": "Number2", "species": "Spruce_Pine_Fir"}
    centres = [(site.point[0], max(site.point[1], 64)) for site in sites]
    return {
        "guid": f"c-{name}",
        "name": name,
        "distanceUnit": "Inches",
        "angleUnit": "Degrees",
        "numberOfPlies": 1,
        "lumbers": [lumber | {"guid": "2x4"}],
        "members": [uds_member(m.id, TYPES[m.role], m.outline) for m in members],
        "connectorPlateTypes": [
            {"guid": f"{width}x{length}", "description": f"G20 {width}x{length}", "width": width, "length": length}
            for width, length in ((5, 6), (2, 4))
        ],
        "connectorPlatePairs": [uds_pair(str(k), centre) for k, centre in enumerate(centres, 1)],
        "bearings": [{"width": 3.5, "center": inches((x, 0))} for x in (44.45, span - 44.45)],
    }


def quality(truss, teeth, **changes):
    """`teeth` maps a plate pair's name to each member's required teeth."""
    plates = [
        {
            "platePairGuid": f"p-{pair}",
            "areaMethod": "Net",
            "rotationToleranceMin": -10,
            "rotationToleranceMax": 4,
            "contactAreas": [{"memberGuid": f"m-{m}", "requiredTeeth": n, "requiredArea": 2} for m, n in needs.items()],
        }
        | changes
        for pair, needs in teeth.items()
    ]
    return {"componentGuid": truss["guid"], "plateQualityControlDatas": plates}


def zipped(entries):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def uds(*parts):
    suffixes = ["qc" if "componentGuid" in part else "component" for part in parts]
    return zipped({f"{k}.{suffixes[k]}": json.dumps(part).encode("utf-8-sig") for k, part in enumerate(parts)})


def tre_member(name, role, outline, thickness=1.5, in_use=1):
    kind, place = {"top_chord": (2, 1), "bottom_chord": (3, 2), "web": (4, 3), "block": (5, 31)}[role]
    return [
        f"  0 {name} {kind} 2 1 {in_use} 0 0 {place} 1 1 8",
        "1 0",
        f"2x4,No.2,SPF, {thickness:.2f}, 3.50, 1.0, 1.0, 1.0, 1.0,{len(outline)},X1,2,48.00,0,0,0",
        ",".join(f"{value / 25.4:8.3f}" for point in outline for value in point),
        "0 0 0.000000 0.000000",
    ]


def tre_plate(joint, centre, angle=0, orientation=6, size=(5, 6), anchor=None, name="G20", quality="", code="TMW"):
    row = ["0"] * 36
    row[0], row[2], row[9], row[12], row[16] = f"Plate{joint:03}=0", f"{joint:03}", f"{orientation:02}", code, name
    row[6:9] = [f"{centre[0] / 25.4:.5f}", f"{centre[1] / 25.4:.5f}", f"{radians(angle):.7f}"]
    row[18:20] = map(str, size)
    row[28:30] = [f"{value / 25.4:.5f}" for value in anchor or centre]
    row[32:34] = "0.174533", str(quality)
    return ",".join(row)


def tre_load(action, chord, start, end, first, last=None, direction=0, source=4):
    """In feet, and pounds or pounds to the foot. With no `end` it is a point load."""
    shape, end, last = (2, start, 0) if end is None else (1, end, first if last is None else last)
    return f"{action}~{shape}~{chord}~-1~2~-1~{start}~{end}~0~{direction}~{first}~{last}~1~1.000~1~{source}~0~NONAME"


def loaded_tre(reactions=((480, 480), (640, 640)), more=(), span_feet=16, **options):
    """40 lb/ft dead, with 20 of snow or 40 of roof live load, unbalanced snow, a ceiling load and a wind."""
    dead = [tre_load(0, chord, 0, span_feet, 20) for chord in (1, 2)] + list(more)
    cases = [
        ("Dead + Snow (balanced)", [*dead, tre_load(4, 1, 0, span_feet, 20)]),
        ("Dead + Roof Live (balanced)", [*dead, tre_load(10, 1, 0, span_feet, 40)]),
        ("Dead + 0.75 Snow (balanced)", [*dead, tre_load(4, 1, 0, span_feet, 15)]),
        ("Dead + Snow (Unbal. Left)", [*dead, tre_load(4, 1, 0, span_feet / 2, 50)]),
        ("Dead + Attic", [*dead, tre_load(1, 2, 0, span_feet, 10)]),
        ("Dead + 0.6 MWFRS Wind Left", [*dead, tre_load(5, 1, 0, span_feet, 30, direction=5)]),
    ]
    return tre(span=span_feet * 304.8, cases=cases, reactions=reactions, **options)


def kxr(span=4876.8):
    """A king post with 20 psf of dead load and 20 of live, 2 ft apart."""
    members, sites = draw(Layout(shape="king_post", span=span, pitch=6, top_chord=88.9, bottom_chord=88.9, web=88.9))

    def points(corners):
        return "".join(f'<Point X="{x / 25.4:.6f}" Y="{y / 25.4:.6f}"/>' for x, y in corners)

    def box(x, y, half_x, half_y):
        return points(
            [(x - half_x, y - half_y), (x + half_x, y - half_y), (x + half_x, y + half_y), (x - half_x, y + half_y)]
        )

    lumber = (
        "<Species>SPF</Species><Grade>#2</Grade><NominalThickness>2</NominalThickness><NominalWidth>4</NominalWidth>"
    )
    kinds = {"top_chord": "TC", "bottom_chord": "BC", "web": "Web"}
    pieces = [
        f'<Piece Label="{m.id}" Type="{kinds[m.role]}"><Material>{lumber}</Material>{points(m.outline)}</Piece>'
        for m in members
    ]
    plates = [
        f'<Plate Width="5" Length="6" Gauge="20" Angle="0" JointNo="{k}" Type="Eagle">'
        f"<PlatePts>{box(site.point[0], max(site.point[1], 64), 76.2, 63.5)}</PlatePts></Plate>"
        for k, site in enumerate(sites, 1)
    ]
    bearings = [f"<Bearing><BrgPoints>{box(x, -38, 44.45, 38)}</BrgPoints></Bearing>" for x in (44.45, span - 44.45)]
    cases = [f'<LoadCase InternalId="{n}"><Description>Std {n} Load</Description></LoadCase>' for n in ("Dead", "Live")]
    each = "".join(f'<LoadCase InternalId="{n}"><Vertical>320</Vertical></LoadCase>' for n in ("Dead", "Live"))
    reactions = f"<Bearing><Reactions>{each}</Reactions></Bearing>" * 2
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<TrussDetails TrussName="E1" XMLVersion="10"><TrussFileType>Roof</TrussFileType><Plies>1</Plies><Spacing>24</Spacing>
<LoadingInfo><StandardLoading><TCLive>20</TCLive><BCLive>0</BCLive><TCDead>10</TCDead><BCDead>10</BCDead>
</StandardLoading><LoadCases>{"".join(cases)}</LoadCases></LoadingInfo>
<GeneralEngInfo><BuildingCode>IBC 2009</BuildingCode></GeneralEngInfo>
<DesignInfo><Pass-Fail><Plating>PASSED</Plating></Pass-Fail><OverallTrussDesign>
<BearingCombos><BearingCombo>{reactions}</BearingCombo></BearingCombos></OverallTrussDesign></DesignInfo>
<TwoDistancealInfo><Width>1.5</Width><Pieces NumbPieces="{len(pieces)}">{"".join(pieces)}</Pieces>
<Plates NumbPlates="{len(plates)}">{"".join(plates)}</Plates>
<BearingCombos><BearingCombo><Bearings>{"".join(bearings)}</Bearings></BearingCombo></BearingCombos>
</TwoDistancealInfo></TrussDetails>""".encode()


def tre(plates=None, more_members=(), shape="king_post", span=4000, quality="", cases=(), reactions=()):
    """`cases` pairs each name with its `tre_load`s; `reactions` gives pounds, left and right, for each case."""
    members, sites = draw(Layout(shape=shape, span=span, pitch=6, top_chord=88.9, bottom_chord=88.9, web=88.9))
    records = [tre_member(m.id, m.role, m.outline) for m in members]
    records += [tre_member("BR1", "web", [(0, 0), (0, 0)], thickness=0), *more_members]
    if plates is None:
        plates = [
            tre_plate(k, (site.point[0], max(site.point[1], 64)), quality=quality) for k, site in enumerate(sites, 1)
        ]
    plates = [*plates, tre_plate(99, (0, 0), size=(0, 0), name="&&&&&&")]
    lines = ["Imperial Imperial", "1 0001 8530", "ROOF BASICS", "MEMBER INFO", "18.58,2x4", f"{len(records)} 0 0"]
    lines += [line for record in records for line in record]
    lines += ["BEARING INFO", "2 1.0", "0 1 3.5 0.0 0.0 1 3", f"0 0 3.5 {span / 25.4:.4f} 0.0 2 3", "IRC2015/TPI2014"]
    lines += ["REACTION INFO", str(len(reactions))]
    for pounds in reactions:
        lines.append("2 -1 -1 -1 -1 0.0 300.0 3 3 1 1 1.15")
        for node, (x, force) in enumerate(zip((0, span / 25.4), pounds, strict=True)):
            lines += [f"0 {force} {node} {x} 1.75 2 -1 0.0 0.0", f"0 1.0 {node} {x} 1.75 2 0 0.0 0.0 1.0"]
    loading = [f"LoadCaseCount={len(cases)}"]
    for number, (name, loads) in enumerate(cases):
        loading += [f"LoadCase{number}={name}~1~3", *(f"LoadCase{number}@{k}={load}" for k, load in enumerate(loads))]
    lines += ["[ADDITIONAL TRUSS INFO]", "Ply=1", "Spacing=24.0000", "[Plate Info V4000]", f"NoOfPlates={len(plates)}"]
    return "\r\n".join([*lines, *plates, "[Loading]", *loading, "[DATES]", ""]).encode()


def floor_spliced_tre():
    flat = [[(x, -200), (x + 2000, -200), (x + 2000, -162), (x, -162)] for x in (0, 2000)]
    chords = [
        [line.replace("3.50, 3.50", "3.50, 1.50") for line in tre_member(f"F{k}", "bottom_chord", outline, 3.5)]
        for k, outline in enumerate(flat)
    ]
    plates = [tre_plate(1, (100, 64)), tre_plate(7, (2000, -181), size=(3, 6), code="BSF")]
    return tre(plates, chords)
