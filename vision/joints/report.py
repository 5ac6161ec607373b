"""A located joint as a measurement, in truss axes."""

import numpy as np

from design_core.geometry.contacts import interfaces
from design_core.messages import msg
from design_core.model.base import Face, Point
from design_core.model.design import Design, DrawnPlate, Joint
from design_core.model.measurement import BuiltMember, Defect, Gap, Measurement, PressedPlate, Slot, View
from vision.arrays import Array, plate_turn, transform
from vision.joints.bare import unread_plate
from vision.joints.gaps import OPEN_MM, WIDEST_MM, Opening
from vision.joints.locate import Located
from vision.joints.lumber import read_lumber
from vision.joints.staging import SeenPlate
from vision.plates.pattern import CUTTING_SCATTER_MM, pattern_of, stock_size
from vision.plates.quality import shows_teeth
from vision.retake import Retake

RADIUS_95 = 2.3  # in standard deviations along the ellipse's longer axis: between a line's 1.96 and a circle's 2.45
TURN_FLOOR_DEG = 0.02
GAP_FLOOR_MM, GAP_FLOOR_PX = 0.28, 0.9  # half-width from the frame's error and the blur of a cut's edge
HIDDEN_MM = 1.6  # a gap's interval wider than this comes from steel in the way, not from blur
SAME_PLATE_MM = 70.0  # a plate further than this from a drawn one is another joint's
NO_TAG = 1.9  # with no focal length, how much of each member's side shows is itself in doubt
TO_EDGES_MM = 50.0  # from the middle of a joint to the edges that place it
UNMARKED = msg("The plate's place along the members was not measured: nothing there marks it.")
GREY = msg("The photo has no colour, so a flattened tooth may not show and no slot was counted as sound.")
UNJUDGED = msg("The photo is too far off or too soft to show a flattened tooth, so no slot was judged.")


def report(design: Design, joint: Joint, face: Face, located: Located) -> Measurement | Retake:
    plates = _plates(joint, located)
    if isinstance(plates, Retake):
        return plates
    drawn, px_per_mm = located.drawn, located.scene.camera.px_per_mm
    lumber, far = read_lumber(located), not all(shows_teeth(plate.view) for plate in located.plates)
    gaps = []
    for interface in interfaces(design, joint):
        pair = {drawn.index(member) for member in interface.members}
        openings = [opening for opening in lumber.openings if set(opening.contact.members) == pair]
        gaps.append(_gap(interface.members, openings, float(np.hypot(GAP_FLOOR_MM, GAP_FLOOR_PX / px_per_mm))))
    return Measurement(
        joint=joint.id,
        face=face,
        plates=plates,
        gaps=gaps,
        members=[
            BuiltMember(id=member.id, outline=_points(located, outline), u=round(2 * float(sd), 2))
            for member, outline, sd in zip(drawn.members, lumber.outlines, located.frame.edge_sd, strict=True)
            if member.in_joint
        ],
        defects=[
            Defect(
                member=drawn.members[flaw.member].id,
                kind=flaw.kind,
                outline=_points(located, flaw.outline),
                doubtful=flaw.doubtful or far,
            )
            for flaw in lumber.flaws
        ],
        views=[_view(located)],
        notes=[UNMARKED] * drawn.featureless + [UNJUDGED] * far + [GREY] * located.plates[0].view.reading.face.is_grey,
    )


def _points(located: Located, points: Array) -> list[Point]:
    return [(x, y) for x, y in transform(located.drawn.truss_from_joint, points).round(2).tolist()]


def _gap(members: tuple[str, str], openings: list[Opening], floor: float) -> Gap:
    if not openings:
        return Gap(members=members, width=0.0, u=WIDEST_MM, hidden=True)
    width = max(opening.width for opening in openings)
    above, below = max(o.high for o in openings) - width, width - max(o.low for o in openings)
    mean = np.average([max(o.mean, 0) for o in openings], weights=[o.contact.length for o in openings])
    u = float(np.hypot(above, floor))
    least = round(max(0.0, width - float(np.hypot(below, floor))), 2)
    hidden = max(above, below) > HIDDEN_MM and least < OPEN_MM
    return Gap(
        members=members, width=round(width, 2), u=round(u, 2), mean=round(mean, 2), hidden=hidden, at_least=least
    )


def pairs_of(joint: Joint, located: Located) -> dict[int, int]:
    """Which plate of the photo each drawn plate is: nearest pairs first."""
    seen = transform(located.drawn.truss_from_joint, [steel.corners.mean(axis=0) for steel in located.scene.plates])
    apart = np.linalg.norm(np.array([plate.centre for plate in joint.plates])[:, None] - seen, axis=-1)
    apart[:, 0] = np.where(apart[:, 0] == apart[:, 0].min(), 0, apart[:, 0])
    pairs = {}
    while apart.min() < SAME_PLATE_MM:
        drawn, pressed = (int(k) for k in np.unravel_index(apart.argmin(), apart.shape))
        pairs[drawn] = pressed
        apart[drawn], apart[:, pressed] = np.inf, np.inf
    return pairs


def _plates(joint: Joint, located: Located) -> list[PressedPlate] | Retake:
    """A drawn plate whose place is out of the frame has no figures."""
    pairs = pairs_of(joint, located)
    plates = [
        _pressed(plate, located, pairs[k]) if k in pairs else unread_plate(located.scene, located.drawn, plate)
        for k, plate in enumerate(joint.plates)
    ]
    refusal = next((plate for plate in plates if isinstance(plate, Retake)), None)
    return refusal or [plate for plate in plates if isinstance(plate, PressedPlate)]


def truss_from_plate(located: Located, index: int) -> Array:
    return np.asarray(located.drawn.truss_from_joint @ np.linalg.inv(located.scene.plates[index].plate_from_scene))


def _size(plate: SeenPlate) -> tuple[Array, Array]:
    """The size to report, in which the scatter of cutting does not show; and how far from stock the steel is."""
    size = plate.view.size
    if plate.stated is None:
        return size, np.zeros(2)
    stock = stock_size(size, plate.stated)
    odd = np.abs(size - stock)
    return np.where(odd <= CUTTING_SCATTER_MM, stock, size), odd


def _pressed(drawn: DrawnPlate, located: Located, index: int) -> PressedPlate:
    plate, placed, frame = located.plates[index], truss_from_plate(located, index), located.frame
    view, (size, odd) = plate.view, _size(plate)
    angle = np.degrees(np.arctan2(placed[1, 0], placed[0, 0])) - drawn.angle_deg
    x, y = located.scene.plates[index].corners.mean(axis=0)
    lever = np.array([[1, 0, -y], [0, 1, x]])
    scale_sd = np.hypot(frame.stretch_sd, located.staging.scale.doubt)
    if plate.stated is None:  # a scale that still moved in the last fit is not settled
        scale_sd = np.hypot(scale_sd, np.log(frame.stretch))
    # Steel that is no stock size may have had one edge misread, which moves its centre by half as much.
    own = (view.edge_sd**2 / 2 + (np.minimum(odd, 6) / 4) ** 2).max()
    own += (scale_sd.max() * (np.linalg.norm([x, y] - located.drawn.middle) + TO_EDGES_MM)) ** 2 * (
        plate.stated is None or index > 0
    )
    covariance = lever @ frame.covariance @ lever.T * (1 if located.staging.photo.focal_px else NO_TAG) + own * np.eye(
        2
    )
    turn_sd = np.hypot(np.degrees(np.sqrt(frame.covariance[2, 2])), TURN_FLOOR_DEG)
    dx, dy = placed[:2, 2] - drawn.centre
    unmarked = {}
    if located.drawn.featureless:
        member = next(member for member in located.drawn.members if member.in_joint)
        run = located.drawn.truss_from_joint[:2, :2] @ member.grain
        across = round(2 * float(np.sqrt(member.across @ covariance @ member.across)), 2)
        unmarked = {"u_across": across, "unmarked_along_deg": plate_turn(np.degrees(np.arctan2(run[1], run[0])))}
    return PressedPlate(
        width=round(size[1], 1),
        length=round(size[0], 1),
        u_size=round(2 * float(np.sqrt(2 * view.edge_sd**2 + (scale_sd * size) ** 2 + (odd / 2) ** 2).max()), 2),
        dx=round(dx, 2),
        dy=round(dy, 2),
        rotation_deg=plate_turn(angle),
        u_position=round(RADIUS_95 * float(np.sqrt(np.linalg.eigvalsh(covariance).max())), 2),
        u_rotation_deg=round(2 * turn_sd, 2),
        pattern=None if plate.stated else pattern_of(view),
        slots=[
            Slot(at=(at[0], at[1]), flattened=bool(flattened), hidden=bool(hidden))
            for at, flattened, hidden in zip(
                transform(placed, view.slots).round(2).tolist(), view.flattened, view.hidden, strict=True
            )
        ],
    ).model_copy(update=unmarked)


def _view(located: Located) -> View:
    scene = located.scene
    matrix = scene.camera.homography(scene.plates[0].corners) @ located.drawn.joint_from_truss
    first, second, third = ((a, b, c) for a, b, c in matrix.tolist())
    return View(size_px=(scene.pyramid.width, scene.pyramid.height), image_from_truss=(first, second, third))
