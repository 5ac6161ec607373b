"""Places the nodes of the analogue, and notes which members and bearings meet at each."""

from dataclasses import dataclass, field
from itertools import combinations
from math import dist

import numpy as np
from shapely import LineString, Polygon
from shapely import Point as Place

from design_core.analysis import analogue_points as points
from design_core.analysis.analogue_points import SAME_POINT, Centreline, Heel
from design_core.geometry.outlines import extent
from design_core.messages import msg
from design_core.model.base import InputError, Point
from design_core.model.design import Design, DrawnPlate, Joint, JointMember, Member
from design_core.model.loading import Bearing

CONTINUOUS_BEARING = 400.0
"""A bearing wider than this is a wall under the truss, and holds every joint above it."""
OFF_THE_BEARING = 50.0


@dataclass(eq=False)
class Station:
    point: Point
    name: str
    members: set[str]
    joints: list[Joint] = field(default_factory=list)
    heel: Heel | None = None
    ending: bool = False
    """Chords stop here, though their cuts may reach a little past the point."""
    bearings: list[tuple[int, str]] = field(default_factory=list)
    """Each bearing's place in the design's list, with the member that rests on it."""
    strut_to: "Station | None" = None
    """The far end of a fictitious member, pinned at both ends."""


def place_stations(design: Design) -> list[Station]:
    members = {member.id: member for member in design.members}
    stations: list[Station] = []
    on_webs = []
    joints = [*design.joints, *_edge_splices(design)]
    # A.2.9.1: pitch breaks first, then from the most members to the fewest.
    for joint in sorted(joints, key=lambda j: (j.kind not in ("heel", "pitch_break"), -len(j.members))):
        own = [members[entry.id] for entry in joint.members]
        carrying = [member for member in own if member.role != "block"]
        if joint.kind == "heel":
            stations += _heel_stations(joint, own, design)
        elif len(carrying) > 1 and any(member.is_chord for member in carrying):
            stations.append(_chord_station(joint, carrying, stations))
        elif len(carrying) > 1:
            on_webs.append((joint, carrying))
    stations = _merged(stations)
    for index, bearing in enumerate(design.bearings):
        _seat(index, bearing, design, stations)
    for joint, carrying in on_webs:
        stations.append(_web_station(joint, carrying, stations))
    stations = _merged(stations)
    _brace_bearing_blocks(design, stations)
    return stations


def _brace_bearing_blocks(design: Design, stations: list[Station]) -> None:
    """A.2.8.2: a block that hangs from one joint and stands on a bearing leans against the end vertical."""
    for foot in [s for s in stations if s.bearings and not s.joints]:
        block = design.member(foot.bearings[0][1])
        heads = [s for s in stations if block.id in s.members and s is not foot]
        if block.is_chord or not points.is_plumb(block) or len(heads) != 1:
            continue
        for post in (design.member(member_id) for member_id in sorted(heads[0].members)):
            line = sorted((s.point for s in stations if post.id in s.members), key=lambda point: point[1])
            if points.is_plumb(post) and line[0][1] + SAME_POINT < foot.point[1] < line[-1][1] - SAME_POINT:
                x = float(np.interp(foot.point[1], [y for _, y in line], [x for x, _ in line]))
                if abs(x - foot.point[0]) > 1:
                    foot.strut_to = Station(
                        (x, foot.point[1]), msg("{post} at the bearing block", post=post.id), {post.id}
                    )
                    stations.append(foot.strut_to)
                    break


def _edge_splices(design: Design) -> list[Joint]:
    """Plates on the edges are not inspected, but they hold the chord together."""
    joints = []
    for plate in design.edge_plates:
        spot = Place(plate.centre)
        chords = [m for m in design.members if m.is_chord and Polygon(m.outline).distance(spot) <= SAME_POINT]
        for first, second in combinations(chords, 2):
            if min(dist(a, b) for a in points.ends_of(first) for b in points.ends_of(second)) <= points.FLUSH:
                stand_in = DrawnPlate(type=plate.type, width=50, length=200, centre=plate.centre, angle_deg=0)
                ids = [JointMember(id=first.id), JointMember(id=second.id)]
                name = msg("the splice of {first:.88} and {second:.88}", first=first.id, second=second.id)
                joints.append(Joint(id=name, kind="splice", plates=[stand_in], members=ids))
    return joints


def _heel_stations(joint: Joint, own: list[Member], design: Design) -> list[Station]:
    heel = points.heel_points(joint, own, design.bearings)
    stations = [Station(heel.first, joint.id, {heel.top.id, heel.bottom.id}, [joint], heel)]
    if heel.inner:
        for point, chord in zip(heel.inner, (heel.bottom, heel.top), strict=True):
            stations.append(Station(point, joint.id, {chord.id}, [joint], heel))
        stations[1].strut_to = stations[2]
    for member in own:
        if member.role != "block" and member not in (heel.top, heel.bottom):
            # A reinforcing member or web (A.2.1(6), (7)) starts from the inner point of the chord that it stands on.
            on_bottom = points.contact(member, heel.bottom, joint) or not points.contact(member, heel.top, joint)
            stations[0 if not heel.inner else 1 if on_bottom else 2].members.add(member.id)
    return stations


def _chord_station(joint: Joint, carrying: list[Member], placed: list[Station]) -> Station:
    chords = [member for member in carrying if member.is_chord]
    webs = [member for member in carrying if not member.is_chord]
    ids = {member.id for member in carrying}
    if joint.kind != "web" and len(chords) > 1:
        return Station(points.meeting_point(joint, chords), joint.id, ids, [joint], ending=True)
    if not webs or not all(points.are_parallel(chords[0], chord) for chord in chords):
        return Station(points.meeting_point(joint, chords), joint.id, ids, [joint])
    chord = max(chords, key=lambda c: sum(len(points.contact(c, web, joint)) for web in webs))
    corner = points.corner_point(chord, webs)
    point = corner or points.web_point(joint, chord, webs)
    plumb = {web.id for web in webs if points.is_plumb(web)}
    above = [s for s in placed if s.members & plumb and not s.heel]
    if above and not corner and not points.is_steep(chord):  # A.2.9.2
        point = Centreline.of(chord).at_x(above[0].point[0])
    if len(chords) > 1:  # A.2.4
        point = points.middle([Centreline.of(each).nearest(point) for each in chords])
    return Station(point, joint.id, ids, [joint], ending=corner is not None)


def _web_station(joint: Joint, carrying: list[Member], placed: list[Station]) -> Station:
    """Webs that meet away from the chords do so on the line of the one that runs through."""
    centre = joint.plates[0].centre
    host = max(carrying, key=lambda member: min(dist(end, centre) for end in points.ends_of(member)))
    point = points.web_point(joint, host, [member for member in carrying if member is not host])
    line = sorted((s.point for s in placed if host.id in s.members), key=Centreline.of(host).reach)
    if all(points.are_parallel(host, member) for member in carrying):
        point = Centreline.of(host).nearest(centre)
    if len(line) > 1 and 0 < (along := LineString(line).project(Place(point))) < LineString(line).length:
        point = LineString(line).interpolate(along).coords[0]
    return Station(point, joint.id, {member.id for member in carrying}, [joint])


def _merged(stations: list[Station]) -> list[Station]:
    """A.2.9.3. A heel's points keep their places."""
    kept: list[Station] = []
    for station in stations:
        near = [
            other
            for other in kept
            if dist(other.point, station.point) < SAME_POINT and other.members & station.members and not station.heel
        ]
        if not near:
            kept.append(station)
            continue
        other = min(near, key=lambda each: dist(each.point, station.point))
        if not other.heel:
            other.point = points.middle([other.point, station.point])
        other.members |= station.members
        other.joints += station.joints
        other.bearings += station.bearings
        other.ending |= station.ending
    return kept


def _seat(index: int, bearing: Bearing, design: Design, stations: list[Station]) -> None:
    """6.1.3"""
    half = max(bearing.width / 2 - 1, 0.1)
    dx, dy = (half, 0.0) if bearing.holds == "vertical" else (0.0, half)
    surface = LineString([(bearing.x - dx, bearing.y - dy), (bearing.x + dx, bearing.y + dy)])
    apart = {m.id: Polygon(m.outline).distance(surface) for m in design.members if m.role != "block"}
    nearest = min(apart.values(), default=float("inf"))
    if nearest > OFF_THE_BEARING:
        raise InputError(
            msg("the bearing at ({x_mm:.0f}, {y_mm:.0f}) touches no member", x_mm=bearing.x, y_mm=bearing.y)
        )
    resting = [m for m in design.members if m.id in apart and apart[m.id] <= nearest + 1]
    resting.sort(key=lambda m: (m.role == "top_chord", -(Polygon(m.outline).buffer(nearest + 1) & surface).length))
    seats = [(s, m) for m in resting for s in stations if m.id in s.members and _is_over(s, bearing, design)]
    if bearing.width <= CONTINUOUS_BEARING or bearing.holds == "horizontal":
        seats = sorted(seats, key=lambda seat: (not seat[0].heel, abs(seat[0].point[0] - bearing.x)))[:1]
    if not seats:
        point = points.bearing_point(resting[0], bearing)
        near = [s for s in stations if resting[0].id in s.members and dist(s.point, point) < SAME_POINT]
        if not near:
            stations.append(Station(point, msg("the bearing at {x_mm:.0f}", x_mm=bearing.x), {resting[0].id}))
        seats = [(near[0] if near else stations[-1], resting[0])]
    for station, member in seats:
        if index not in dict(station.bearings):
            station.bearings.append((index, member.id))


def _is_over(station: Station, bearing: Bearing, design: Design) -> bool:
    if bearing.holds == "horizontal":
        return dist(station.point, (bearing.x, bearing.y)) <= bearing.width / 2 + SAME_POINT
    members = [design.member(member_id) for member_id in sorted(station.members)]
    if station.point[1] - bearing.y > max(member.depth for member in members) + SAME_POINT:
        return False
    left, right = bearing.x - bearing.width / 2, bearing.x + bearing.width / 2
    if station.heel:
        wall = bearing.width > CONTINUOUS_BEARING and left - SAME_POINT <= station.point[0] <= right + SAME_POINT
        return station.point == station.heel.first and (wall or station.heel.stands_on(bearing))
    reach = [station.point[0]] if station.joints and len(members) > 1 else []
    for web in (member for member in members if not member.is_chord):
        reach += extent(web.outline, 0) if points.is_plumb(web) else []
        for chord in (member for member in members if member.is_chord):
            reach += [x for joint in station.joints for x, _ in points.contact(chord, web, joint)]
    return bool(reach) and min(reach) < right - 1 and max(reach) > left + 1
