"""Where a splice may stand (6.7.2)."""

from bisect import bisect
from collections import defaultdict

import shapely

from design_core.checking.drawn import DrawnJoint, Truss
from design_core.checking.mechanics import acute_one, rests_on
from design_core.checking.panels import PanelPoint, is_inner_splice, panel_points
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds
from design_core.geometry import plate_outline
from design_core.model.result import Params
from design_core.tpic2019.top_bearing import hung_joints

CLEAR = 610.0


def check_splice_places(truss: Truss, sheet: TrussSheet) -> None:
    hung = {drawn.id for drawn, _ in hung_joints(truss)} | _extended_bearing_joints(truss)
    for drawn in truss.joints.values():
        if (drawn.kind == "heel" or drawn.id in hung) and _joins_in_line(drawn):
            sheet.detail("detailing", "6.7.2.2", "splice_at_bearing", {"joint": drawn.id})
        elif drawn.kind == "splice" and not is_inner_splice(drawn) and _takes_moment(drawn):
            sheet.detail("detailing", "6.7.2.2", "splice_not_pinned", {"joint": drawn.id})
    splices = [drawn for drawn in truss.joints.values() if drawn.kind == "splice" and drawn.chords]
    for role in ("top_chord", "bottom_chord"):
        if inner := [drawn for drawn in splices if drawn.chords[0].member.role == role and is_inner_splice(drawn)]:
            _check_panels(inner, panel_points(truss, role), hung, sheet)
    if splices:
        _check_interference(truss, splices, sheet)


def _extended_bearing_joints(truss: Truss) -> set[str]:
    """The last joints of a bottom chord that runs on past them to its bearing."""
    chords = [member for member in truss.design.members if member.role == "bottom_chord"]
    under = [one for one in truss.design.bearings if one.holds == "vertical" and any(rests_on(m, one) for m in chords)]
    if not under or not (points := panel_points(truss, "bottom_chord")):
        return set()
    left = {points[0].drawn.id for one in under if one.x + one.width / 2 < points[0].left}
    return left | {points[-1].drawn.id for one in under if one.x - one.width / 2 > points[-1].right}


def _joins_in_line(drawn: DrawnJoint) -> bool:
    return any(
        contact.is_cut
        and contact.other.role == chord.member.role
        and acute_one(contact.other.grain_deg - chord.member.grain_deg) < 1
        for chord in drawn.chords
        for contact in chord.contacts
    )


def _takes_moment(drawn: DrawnJoint) -> bool:
    loading = drawn.design.loading
    return any((drawn.joint.moments or {}).values()) or bool(loading and drawn.id in loading.moment_splices)


def _check_panels(splices: list[DrawnJoint], points: list[PanelPoint], hung: set[str], sheet: TrussSheet) -> None:
    panels: dict[int, list[DrawnJoint]] = defaultdict(list)
    places = [point.x for point in points]
    for drawn in splices:
        panels[bisect(places, _x(drawn))].append(drawn)
    for number, inside in panels.items():
        for drawn in inside:
            for end in points[max(number - 1, 0) : number + 1]:
                if end.drawn.kind == "heel":
                    _check_near_bearing(drawn, end, max(end.left - _x(drawn), _x(drawn) - end.right, 0), sheet)
                elif end.drawn.id in hung:
                    _check_near_bearing(drawn, end, abs(_x(drawn) - end.x), sheet)
                elif len(inside) > 1 and end.drawn.kind == "splice":
                    _check_clear(drawn, end, abs(_x(drawn) - end.x), sheet)
        most = 1 if inside[0].chords[0].member.role == "top_chord" else 2
        # Each layer of a doubled chord has its own splices.
        in_line = [drawn for drawn in inside if _is_in_line(drawn, inside[0])]
        if len(in_line) > most:
            params: Params = {"joint": in_line[-1].id, "value": len(in_line), "limit": most}
            sheet.detail("detailing", "6.7.2.1", "splices_in_panel", params)


def _is_in_line(drawn: DrawnJoint, other: DrawnJoint) -> bool:
    chord, (x, y), (u, v) = other.chords[0], drawn.joint.plates[0].centre, other.joint.plates[0].centre
    return bool(abs(chord.across @ (x - u, y - v)) < 0.75 * chord.member.depth)


def _check_near_bearing(drawn: DrawnJoint, end: PanelPoint, apart: float, sheet: TrussSheet) -> None:
    if not _takes_moment(drawn) and any(chord.ultimate for chord in drawn.chords) and drawn.joint.moments is None:
        sheet.detail("detailing", "6.7.2.1", "splice_pinned_by_bearing", {"joint": drawn.id, "other": end.drawn.id})
        return
    if not _takes_moment(drawn):
        sheet.unchecked.append(("splice_place", "no_moment", drawn.id))
    _check_clear(drawn, end, apart, sheet)


def _check_clear(drawn: DrawnJoint, end: PanelPoint, apart: float, sheet: TrussSheet) -> None:
    if exceeds(CLEAR, apart):
        params: Params = {"joint": drawn.id, "other": end.drawn.id, "value": apart, "limit": CLEAR}
        sheet.detail("detailing", "6.7.2.1", "splice_too_near", params, unit="mm")


def _check_interference(truss: Truss, splices: list[DrawnJoint], sheet: TrussSheet) -> None:
    plates = [(joint.id, plate_outline(plate)) for joint in truss.design.joints for plate in joint.plates]
    tree, told, names = shapely.STRtree([outline for _, outline in plates]), set(), {drawn.id for drawn in splices}
    for name, outline in (plate for plate in plates if plate[0] in names):
        for other, theirs in (plates[place] for place in sorted(tree.query(outline))):
            if other != name and frozenset((name, other)) not in told and (outline & theirs).area > 25:
                told.add(frozenset((name, other)))
                sheet.detail("detailing", "6.7.2.3", "splice_interferes", {"joint": name, "other": other})


def _x(drawn: DrawnJoint) -> float:
    butt = next((contact for chord in drawn.chords if (contact := drawn.splice_line(chord))), None)
    if not butt:
        return drawn.joint.plates[0].centre[0]
    return (drawn.lines[butt.line].start[0] + drawn.lines[butt.line].end[0]) / 2
