"""A located joint as a measurement, in truss axes."""

import numpy as np
from shapely import Polygon

from design_core.geometry.contacts import interfaces
from design_core.geometry.plates import plate_corners
from design_core.model.base import Face, Point
from design_core.model.design import Design, DrawnPlate, Joint
from design_core.model.measurement import BuiltMember, Defect, Gap, Measurement, PressedPlate, Slot, View
from vision.arrays import Array, plate_turn, transform
from vision.joints.gaps import WIDEST_MM, Opening
from vision.joints.locate import Located
from vision.joints.lumber import OPEN_MM, read_lumber

RADIUS_95 = 2.3  # in standard deviations along the ellipse's longer axis: between a line's 1.96 and a circle's 2.45
TURN_FLOOR_DEG = 0.02
GAP_FLOOR_MM = 0.35  # half-width from the frame's error and the blur of a cut's edge
HIDDEN_MM = 1.6  # a gap's interval wider than this comes from steel in the way, not from blur
SAME_PLATE_MM = 70.0  # a plate further than this from a drawn one is another joint's


def report(design: Design, joint: Joint, face: Face, located: Located) -> Measurement:
    drawn = located.drawn
    lumber = read_lumber(located)
    gaps = []
    for interface in interfaces(design, joint):
        pair = {drawn.index(member) for member in interface.members}
        gaps.append(_gap(interface.members, [o for o in lumber.openings if set(o.contact.members) == pair]))
    return Measurement(
        joint=joint.id,
        face=face,
        plates=_plates(joint, located),
        gaps=gaps,
        members=[
            BuiltMember(id=member.id, outline=_points(located, outline))
            for member, outline in zip(drawn.members, lumber.outlines, strict=True)
            if member.in_joint
        ],
        defects=[
            Defect(member=drawn.members[flaw.member].id, kind=flaw.kind, outline=_points(located, flaw.outline))
            for flaw in lumber.flaws
        ],
        views=[_view(located)],
        notes=["The plate's place along the members was not measured: nothing there marks it."] * drawn.featureless,
    )


def _points(located: Located, points: Array) -> list[Point]:
    return [(x, y) for x, y in transform(located.drawn.truss_from_joint, points).round(2).tolist()]


def _gap(members: tuple[str, str], openings: list[Opening]) -> Gap:
    if not openings:
        return Gap(members=members, width=0.0, u=WIDEST_MM, hidden=True)
    width = max(opening.width for opening in openings)
    spread = max(max(o.high for o in openings) - width, width - max(o.low for o in openings))
    mean = np.average([max(o.mean, 0) for o in openings], weights=[o.contact.length for o in openings])
    u = float(np.hypot(spread, GAP_FLOOR_MM))
    least = round(max(0.0, width - float(np.hypot(width - max(o.low for o in openings), GAP_FLOOR_MM))), 2)
    hidden = u > HIDDEN_MM and least < OPEN_MM
    return Gap(
        members=members, width=round(width, 2), u=round(u, 2), mean=round(mean, 2), hidden=hidden, at_least=least
    )


def _plates(joint: Joint, located: Located) -> list[PressedPlate]:
    """Nearest pairs of drawn and seen plates first. A drawn plate whose place is out of the frame has no figures."""
    scene = located.surface.scene
    seen = transform(located.drawn.truss_from_joint, [steel.corners.mean(axis=0) for steel in scene.plates])
    apart = np.linalg.norm(np.array([plate.centre for plate in joint.plates])[:, None] - seen, axis=-1)
    apart[:, 0] = np.where(apart[:, 0] == apart[:, 0].min(), 0, apart[:, 0])
    found: dict[int, PressedPlate] = {}
    while apart.min() < SAME_PLATE_MM:
        drawn, pressed = (int(k) for k in np.unravel_index(apart.argmin(), apart.shape))
        found[drawn] = _pressed(joint.plates[drawn], located, pressed)
        apart[drawn], apart[:, pressed] = np.inf, np.inf
    return [found.get(k) or PressedPlate(present=not _in_view(p, located)) for k, p in enumerate(joint.plates)]


def _in_view(plate: DrawnPlate, located: Located) -> bool:
    around = Polygon(plate_corners(plate)).buffer(10, join_style="mitre").exterior.coords
    return bool(located.surface.scene.in_frame(transform(located.drawn.joint_from_truss, around), 0.0).all())


def truss_from_plate(located: Located, index: int) -> Array:
    return np.asarray(
        located.drawn.truss_from_joint @ np.linalg.inv(located.surface.scene.plates[index].plate_from_scene)
    )


def _pressed(drawn: DrawnPlate, located: Located, index: int) -> PressedPlate:
    view, placed = located.plates[index].view, truss_from_plate(located, index)
    angle = np.degrees(np.arctan2(placed[1, 0], placed[0, 0])) - drawn.angle_deg
    x, y = located.surface.scene.plates[index].corners.mean(axis=0)
    lever = np.array([[1, 0, -y], [0, 1, x]])
    variance = np.linalg.eigvalsh(lever @ located.frame.covariance @ lever.T).max() + view.u_centre**2
    if index:  # placed through the first plate's camera, whose scale is good to a part in a thousand
        variance += (1e-3 * np.linalg.norm(placed[:2, 2] - truss_from_plate(located, 0)[:2, 2])) ** 2
    turn_sd = np.hypot(np.degrees(np.sqrt(located.frame.covariance[2, 2])), TURN_FLOOR_DEG)
    dx, dy = placed[:2, 2] - drawn.centre
    return PressedPlate(
        width=round(view.width, 1),
        length=round(view.length, 1),
        dx=round(dx, 2),
        dy=round(dy, 2),
        rotation_deg=plate_turn(angle),
        u_position=round(RADIUS_95 * float(np.sqrt(variance)), 2),
        u_rotation_deg=round(2 * turn_sd, 2),
        slots=[
            Slot(at=(at[0], at[1]), flattened=bool(flattened), hidden=bool(hidden))
            for at, flattened, hidden in zip(
                transform(placed, view.slots).round(2).tolist(), view.flattened, view.hidden, strict=True
            )
        ],
    )


def _view(located: Located) -> View:
    scene = located.surface.scene
    matrix = scene.camera.homography(scene.plates[0].corners) @ located.drawn.joint_from_truss
    first, second, third = ((a, b, c) for a, b, c in matrix.tolist())
    height, width = located.photo.pixels.shape[:2]
    return View(size_px=(width, height), image_from_truss=(first, second, third))
