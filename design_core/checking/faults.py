"""Faults of a drawing that void its figures under every standard. They hold each truss that is built to it."""

from collections import defaultdict
from collections.abc import Iterator
from math import cos, hypot, radians, sin

import numpy as np
import shapely

from design_core.checking.drawn import ALONG_GRAIN, DrawnJoint, Part, Truss
from design_core.checking.mechanics import HEEL_REACH
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.geometry import Segment, plate_outline, shared_segments
from design_core.geometry.contacts import TOUCHING
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Member
from design_core.model.result import Params

CLOSED_SHARE, OPEN_SHARE, ROUNDING = 0.10, 0.20, 200.0
"""Of a joint's largest force, and in N: what may stay unbalanced where no load can enter it, and where one can."""
REVERSED_SHARE = 0.5
"""Of a force: how near it must be to the opposite of what its member's other joints ask for."""
LARGEST_LOAD_FACTOR = 1.5 * 1.25
"""With the importance factor."""
LEAST_FORCE = 100.0
"""N that some member of any real truss exceeds; under it the forces are in kN or kips, or were never filled in."""
PLATE_REACH = 150.0
"""mm from a butt within which a plate is that butt's."""
LEAST_GRIP = 1000.0
"""mm² of a member under a plate that no designer gives it by chance."""
BUTT = 10.0
"""mm of a cut that must touch another member for the two to butt."""


def check_drawing(truss: Truss, sheet: TrussSheet) -> None:
    design = truss.design
    if design.analysed_for and design.analysed_for != design.loading_digest():
        sheet.void("forces", "design", "forces_stale")
    sizes = [abs(p.ultimate.forces).max() for j in truss.joints.values() for p in j.parts.values() if p.ultimate]
    if sizes and len(design.joints) > 2 and max(sizes) < LEAST_FORCE:
        sheet.void("forces", "design", "forces_too_small", {"value": float(max(sizes))}, unit="N")
    elif design.forces_from == "drawing":
        _check_forces_given(truss, sheet)
    unbalanced = [params for drawn in truss.joints.values() for params in _unbalanced(drawn)]
    unbalanced = unbalanced or _reversed_webs(truss)
    for params in unbalanced:
        sheet.void("forces", "design", "forces_unbalanced", params, unit="N")
    for drawn in (drawn for drawn in truss.joints.values() if drawn.kind != drawn.joint.kind):
        named: Params = {"joint": drawn.id, "stated": drawn.joint.kind, "found": drawn.kind}
        sheet.findings.append(finding("provenance", "note", "design", "joint_kind", named))
    for params in () if unbalanced else _reversed_joints(truss):
        sheet.void("forces", "design", "forces_reversed", params, members=[str(params["member"])])
    studs = _loose_studs(truss)
    sheet.unchecked += [("stud", "stud_unplated", name) for name in studs]
    for member, other in dict.fromkeys([*_bare_butts(truss, studs), *_chords_left_off(truss)]):
        params = {"first": member, "second": other}
        sheet.void("plate", "design", "butt_unplated", params, members=[member, other])


def check_thickness(truss: Truss, sheet: TrussSheet, clause: str) -> None:
    """The teeth of the two faces must not meet."""
    needs: dict[str, float] = {}
    for drawn in truss.joints.values():
        tooth = max(kind.tooth_length or 0 for kind in drawn.plate_types)
        if not tooth:
            sheet.unchecked.append(("thickness", "no_tooth_length", drawn.id))
        for name in drawn.parts:
            needs[name] = max(2 * tooth, needs.get(name, 0))
    for name, needed in needs.items():
        member = truss.members[name]
        if exceeds(needed, member.thickness):
            params: Params = {"member": name, "role": member.role, "value": member.thickness, "limit": needed}
            working = msg("2 × {needed_mm:g} mm", needed_mm=needed / 2)
            sheet.void("thickness", clause, "thin_member", params, members=[name], unit="mm", working=working)


def _check_forces_given(truss: Truss, sheet: TrussSheet) -> None:
    """Forces that a whole joint lacks, or has in another unit, still balance. Stated teeth make up for them."""
    worst: dict[str, tuple[float, str]] = {}
    for part in (part for drawn in truss.joints.values() for part in drawn.parts.values()):
        if part.ultimate:
            sizes = np.hypot(*part.ultimate.forces.T)
            worst[part.id] = max(worst.get(part.id, (0.0, "")), (sizes.max(), part.ultimate.cases[sizes.argmax()]))
    for drawn in truss.joints.values():
        is_heel = drawn.kind == "heel" and len({chord.member.role for chord in drawn.chords}) == 2
        for part in drawn.parts.values():
            if not part.ultimate or drawn.stated_teeth(part):
                continue
            largest, (elsewhere, case) = float(np.hypot(*part.ultimate.forces.T).max()), worst[part.id]
            params: Params = {"joint": drawn.id, "member": part.id, "role": part.member.role, "case": case}
            if is_heel and part.member.role == "top_chord" and largest < LEAST_FORCE:
                sheet.void("forces", "design", "heel_unloaded", params | {"value": largest}, members=[part.id])
            elif case not in part.ultimate.cases and elsewhere > LEAST_FORCE:
                sheet.void("forces", "design", "case_missing", params, members=[part.id])


def _sum_of_forces(drawn: DrawnJoint) -> tuple[list[str], Floats, float] | None:
    """By case, and the largest force of any. A member that has some cases of a limit state takes none in its others."""
    parts = drawn.loaded_parts
    if len(parts) < 2 or not all(part.ultimate for part in parts):
        return None
    in_service = set.intersection(*(set(part.service.cases if part.service else ()) for part in parts))
    given = [loads for part in parts for loads in (part.ultimate, part.service) if loads]
    cases = list(dict.fromkeys(case for loads in given for case in loads.cases))
    total, places = np.zeros((len(cases), 2)), {case: place for place, case in enumerate(cases)}
    for loads in given:
        total[[places[case] for case in loads.cases]] += loads.forces
    # Service forces are often given for some members only.
    partial = {case for part in parts if part.service for case in part.service.cases} - in_service
    total[[places[case] for case in partial]] = 0
    return cases, total, max(float(np.hypot(*loads.forces.T).max()) for loads in given)


def _unbalanced(drawn: DrawnJoint) -> Iterator[Params]:
    """A load or a reaction may enter any joint where chords end, and nearly always does so up or down."""
    if not (summed := _sum_of_forces(drawn)):
        return
    cases, total, largest = summed
    if drawn.kind == "web" and len(drawn.chords) == 1 and not drawn.ends_near(drawn.chords[0]):
        left, share = np.hypot(*total.T), CLOSED_SHARE
    elif drawn.kind == "splice" and len(drawn.chords) == len(drawn.loaded_parts):
        left, share = np.minimum(abs(total @ drawn.chords[0].along), abs(total[:, 0])), CLOSED_SHARE
    else:
        left, share = abs(total[:, 0]), OPEN_SHARE
        for thrust in _thrusts(drawn, cases):
            left = np.minimum(left, abs(total[:, 0] + thrust))
        left = left - _pushed_sideways(drawn)
    worst = int(left.argmax())
    if exceeds(left[worst], share * largest + ROUNDING):
        yield {"joint": drawn.id, "value": float(left[worst]), "case": cases[worst]}


def _thrusts(drawn: DrawnJoint, cases: list[str]) -> Iterator[Floats]:
    """The horizontal reactions, for one ply, of the bearings near the joint."""
    x, design = drawn.joint.plates[0].centre[0], drawn.design
    for bearing in design.bearings:
        if abs(bearing.x - x) < HEEL_REACH:
            yield np.array([bearing.reactions.get(case, (0, 0))[0] for case in cases]) / design.plies


def _pushed_sideways(drawn: DrawnJoint) -> float:
    """The most that the loading's own point loads can put on one ply of the joint, horizontally."""
    x, design = drawn.joint.plates[0].centre[0], drawn.design
    near = [load for load in design.loading.point_loads if abs(load.x - x) < HEEL_REACH] if design.loading else []
    return LARGEST_LOAD_FACTOR * sum(abs(load.right) for load in near) / design.plies


def _reversed_webs(truss: Truss) -> list[Params]:
    """An upright web's wrong sign passes for a load at its joint, but then its two ends disagree by the same amount."""
    ends: dict[str, list[tuple[DrawnJoint, Part]]] = defaultdict(list)
    for drawn in truss.joints.values():
        for part in drawn.parts.values():
            if part.member.role == "web" and part.ultimate:
                ends[part.id].append((drawn, part))
    found: list[Params] = []
    for (here, near), (there, far) in (two for two in ends.values() if len(two) == 2):
        assert near.ultimate and far.ultimate
        if near.ultimate.cases != far.ultimate.cases or near.along @ far.along > 0:
            continue
        pulls = near.ultimate.forces @ near.along, far.ultimate.forces @ far.along
        flipped = (abs(pulls[0] + pulls[1]) < CLOSED_SHARE * abs(pulls[0])) & (abs(pulls[0]) > ROUNDING)
        for place in np.flatnonzero(flipped)[:1]:
            case, sums = near.ultimate.cases[place], [(drawn.id, _sum_of_forces(drawn)) for drawn in (here, there)]
            left = [(float(np.hypot(*s[1][s[0].index(case)])), name) for name, s in sums if s]
            if left and max(left)[0] > ROUNDING:
                found.append({"joint": max(left)[1], "value": 2 * abs(float(pulls[0][place])), "case": case})
    return found


def _reversed_joints(truss: Truss) -> Iterator[Params]:
    """A joint with every sign wrong still balances, but its members then no longer do, from end to end."""
    places: dict[str, list[tuple[DrawnJoint, Part]]] = defaultdict(list)
    for drawn in truss.joints.values():
        for part in drawn.parts.values():
            places[part.id].append((drawn, part))
    for drawn in truss.joints.values():
        parts = drawn.loaded_parts
        given = [part.ultimate for part in parts if part.ultimate]
        if len(parts) < 2 or len(given) < len(parts) or any(loads.cases != given[0].cases for loads in given):
            continue
        cases = given[0].cases
        signs = np.array([_reversal(part, [one for one in places[part.id] if one[0] is not drawn]) for part in parts])
        count, is_splice = (signs > 0).sum(axis=0), drawn.kind == "splice"
        governs = np.arange(len(cases)) == np.max([np.hypot(*loads.forces.T) for loads in given], axis=0).argmax()
        # In a light case, wind on the members can look the same, though not on both sides of a splice at once.
        wrong = (count > 1) & ~(signs < 0).any(axis=0) & (governs | is_splice)
        if is_splice:
            wrong |= governs & (signs[[part.member.is_chord for part in parts]] > 0).any(axis=0)
        for place in np.flatnonzero(wrong)[:1]:
            member = parts[int(signs[:, place].argmax())].member
            yield {"joint": drawn.id, "member": member.id, "role": member.role, "case": cases[place]}


def _reversal(part: Part, elsewhere: list[tuple[DrawnJoint, Part]]) -> Floats:
    """By case: 1 where the member's other joints ask for the opposite force, -1 where they do not, 0 if unknown."""
    assert part.ultimate
    cases = part.ultimate.cases
    others = [other.ultimate.forces for _, other in elsewhere if other.ultimate and other.ultimate.cases == cases]
    if len(others) < len(elsewhere) or not any(drawn.kind == "heel" or drawn.ends_near(p) for drawn, p in elsewhere):
        return np.zeros(len(cases))
    # Gravity loads on a chord have no horizontal part.
    axis = np.array((1.0, 0.0)) if part.member.is_chord else part.along
    own, rest = part.ultimate.forces @ axis, np.sum(others, axis=0) @ axis
    return np.asarray(np.where(abs(own - rest) < REVERSED_SHARE * abs(own), 1.0, -1.0) * (abs(own) > ROUNDING))


def _loose_studs(truss: Truss) -> list[str]:
    """Webs in no joint at all: a gable's infill. One that slopes, or runs from plate to plate, was only left off."""
    plated = {member.id for joint in truss.design.joints for member in joint.members}
    webs = [member for member in truss.design.members if member.role == "web" and member.id not in plated]
    if not webs:
        return []
    plates = [shapely.union_all([plate_outline(plate) for plate in joint.plates]) for joint in truss.design.joints]
    listed = [shapely.polygons(truss.members[name].outline) for name in plated]

    def is_infill(web: Member) -> bool:
        wood, is_upright = shapely.polygons(web.outline), abs(_grain(web)[0]) < ALONG_GRAIN
        listed_twice = shapely.area(shapely.intersection(listed, wood)).max() > 0.9 * wood.area
        gripped = (shapely.area(shapely.intersection(plates, wood)) > LEAST_GRIP).sum()
        return bool(listed_twice or gripped < (2 if is_upright else 1))

    return [web.id for web in webs if is_infill(web)]


def _chords_left_off(truss: Truss) -> Iterator[tuple[str, str]]:
    """Webs that meet on a chord also butt each other, so their ends look held though the chord is not in the joint."""
    for drawn in (drawn for drawn in truss.joints.values() if not drawn.chords and len(drawn.parts) > 1):
        plates = shapely.union_all([plate_outline(plate) for plate in drawn.joint.plates])
        for chord in (member for member in truss.design.members if member.is_chord):
            if shapely.area(plates & shapely.polygons(chord.outline)) > LEAST_GRIP:
                yield next(iter(drawn.parts)), chord.id


def _bare_butts(truss: Truss, studs: list[str]) -> Iterator[tuple[str, str]]:
    """A member's end that is cut against others must share a joint with one of them, at a plate that is there."""
    held = {
        (part.id, bool(contact.normal @ _grain(part.member) > 0))
        for drawn in truss.joints.values()
        for part in drawn.parts.values()
        for contact in part.contacts
        if contact.is_cut and _is_plated(drawn, drawn.lines[contact.line])
    }
    members = [member for member in truss.design.members if member.role != "block" and member.id not in studs]
    open_ends = [(m, end) for m in members for end in (False, True) if (m.id, end) not in held]
    if not open_ends:
        return
    tree, told = shapely.STRtree([shapely.polygons(member.outline) for member in members]), set()
    for member, end in open_ends:
        grain = _grain(member) * (1 if end else -1)
        for place in sorted(tree.query(shapely.polygons(member.outline), "dwithin", TOUCHING).tolist()):
            other = members[place]
            if other is member or frozenset((member.id, other.id)) in told:
                continue
            cuts = [s for s in shared_segments(member.outline, other.outline) if grain @ s.normal > ALONG_GRAIN]
            if sum(cut.length for cut in cuts) >= BUTT and not _is_joined(truss, member, cuts):
                told.add(frozenset((member.id, other.id)))
                yield member.id, other.id
                break


def _grain(member: Member) -> Floats:
    return np.array((cos(radians(member.grain_deg)), sin(radians(member.grain_deg))))


def _is_plated(drawn: DrawnJoint, line: Segment) -> bool:
    (ax, ay), (nx, ny) = line.start, line.normal
    for number, plate in enumerate(drawn.joint.plates):
        x, y = plate.centre[0] - ax, plate.centre[1] - ay
        along = y * nx - x * ny
        if hypot(along - min(max(along, 0), line.length), x * nx + y * ny) <= drawn.half_diagonal(number):
            return True
    return False


def _is_joined(truss: Truss, member: Member, cuts: list[Segment]) -> bool:
    """By a plate beside the butt that ties the member to another, or by plates on the lumber's edge."""
    butt = shapely.multilinestrings([(cut.start, cut.end) for cut in cuts])
    for plate in truss.design.edge_plates:
        if shapely.dwithin(butt, shapely.points(plate.centre), max(plate.length, plate.width) / 2):
            return True
    wood = shapely.polygons(member.outline)
    for drawn in truss.joints.values():
        if member.id in drawn.parts and len(drawn.parts) > 1:
            outlines = [plate_outline(plate) for plate in drawn.joint.plates]
            if any(shapely.dwithin(butt, outline, PLATE_REACH) and wood.intersects(outline) for outline in outlines):
                return True
    return False
