"""Whether bare wood is seen where a plate should be. Not seeing a plate is not enough to fail a truss."""

import cv2
import numpy as np
import shapely
from shapely import Polygon

from design_core.geometry.plates import plate_corners
from design_core.model.design import Design, DrawnPlate, Joint
from design_core.model.measurement import PressedPlate
from vision.arrays import Array, transform
from vision.joints.built import depth_inside
from vision.joints.drawing import DrawnJoint
from vision.joints.scene import Scene
from vision.joints.strips import STEP_MM, shown
from vision.networks import chance, run, tones
from vision.plates.pyramid import Pyramid
from vision.plates.quality import GLARE, UNCLEAR, WHITE
from vision.retake import Retake

WORKING_PX = 480
LONG_EDGE = 0.16  # of the frame's longer side
NEAR_MIDDLE = 0.3  # of the same
LEAST_PX_PER_MM = 1.5  # on lumber further off than this, a plate could be there and not be found
PERSPECTIVE_DEG = 14.0  # how much a hand-held view bends the angle between two members
SEAM_REACH_MM = 90.0
PLAIN_SEAM = 0.4
AROUND_MM = 40.0
LIKE_WOOD = np.array([0.3, 0.15, 0.08])  # in tones: what grain and uneven light account for
BARE_SHARE = 0.75


def unread_plate(scene: Scene, drawn: DrawnJoint, plate: DrawnPlate) -> PressedPlate | Retake:
    """In a joint that its other plates have placed, this one is absent if its place looks like the lumber around."""
    outline = Polygon(transform(drawn.joint_from_truss, plate_corners(plate)))
    if not scene.in_frame(np.array(outline.buffer(10, join_style="mitre").exterior.coords), 0.0).all():
        return PressedPlate()
    low, high = np.reshape(outline.buffer(AROUND_MM).bounds, (2, 2))
    columns, rows = np.ceil(high - low).astype(int).tolist()
    picture = scene.patches(low[None], np.array([1.0, 0]), np.array([0, 1.0]), (columns, rows), scene.wood_z)[0]
    points = low + np.dstack(np.meshgrid(np.arange(columns), np.arange(rows)))
    seen = (scene.clearance(points, scene.wood_z) > 2) & scene.in_frame(points, scene.wood_z)
    under, alike = shapely.contains_xy(outline, points[..., 0], points[..., 1]), []
    for member in (member for member in drawn.members if member.in_joint):
        face = seen & (depth_inside(member.outline, points) > 3)
        if (face & under).any() and (face & ~under).any():
            found = tones(picture)
            alike.append(
                (np.abs(found[face & under] - np.median(found[face & ~under], axis=0)) < LIKE_WOOD).all(axis=1)
            )
    if np.mean(picture[under].min(axis=1) >= WHITE) > 1 - BARE_SHARE:
        return GLARE
    return PressedPlate(present=False) if alike and np.concatenate(alike).mean() > BARE_SHARE else UNCLEAR


def shows_bare_joint(design: Design, joint: Joint, pyramid: Pyramid, plates: list[Array]) -> bool:
    """With no plate aimed at, and so no scale: whether long straight edges meet as the drawn members do, in the middle
    and not under one of the frame's `plates`. Members that run one way must show their seam, or any chord would do."""
    small, image_from_small = pyramid.whole(WORKING_PX)
    scale = 1 / image_from_small[0, 0]
    detector = cv2.createLineSegmentDetector()
    found = [lines for channel in cv2.split(small)[::2] if (lines := detector.detect(channel)[0]) is not None]
    if not found:
        return False
    ends = np.concatenate(found).reshape(-1, 2, 2) - np.array(small.shape[1::-1]) / 2
    run = ends[:, 1] - ends[:, 0]
    length = np.hypot(*run.T)
    distance = np.abs(ends[:, 0, 0] * run[:, 1] - ends[:, 0, 1] * run[:, 0]) / length
    long = (length > LONG_EDGE * WORKING_PX) & (distance < NEAR_MIDDLE * WORKING_PX)
    if long.sum() < 3:
        return False
    along, middles = run[long] / length[long, None], ends[long].mean(axis=1)
    seen = _angles_between(np.degrees(np.arctan2(along[:, 1], along[:, 0])))
    apart = np.abs(np.sum((middles[:, None] - middles) * along[:, ::-1] * [-1, 1], axis=-1)) / scale
    depth = min(design.member(member.id).depth for member in joint.members)
    apart[seen > PERSPECTIVE_DEG] = 0
    if apart.max() < LEAST_PX_PER_MM * depth:
        return False
    drawn = _angles_between(np.array([design.member(member.id).grain_deg for member in joint.members]))
    if drawn.max() < PERSPECTIVE_DEG and joint.kind == "splice":
        first, second = np.unravel_index(apart.argmax(), apart.shape)
        normal = along[first, ::-1] * [-1, 1]
        middle = pyramid.middle + normal * (normal @ (middles[first] + middles[second])) / 2 / scale
        return _shows_seam(pyramid, middle, along[first], apart.max() / depth, depth)
    first, second = np.nonzero(np.abs(seen - drawn.max()) < PERSPECTIVE_DEG)
    if not len(first) or not plates:
        return bool(len(first))
    lines = np.cross(*np.insert(ends[long], 2, 1, axis=2).transpose(1, 0, 2))
    meets = np.cross(lines[first], lines[second])
    meet = np.median(meets[:, :2] / (meets[:, 2:] + 1e-9), axis=0) / scale
    to_plates = np.linalg.norm(np.mean(plates, axis=1) - pyramid.middle - meet, axis=1)
    return bool(np.linalg.norm(meet) < to_plates.min() / 2)


def _shows_seam(pyramid: Pyramid, middle: Array, along: Array, px_per_mm: float, depth: float) -> bool:
    steps = np.column_stack([along, along[::-1] * [-1, 1]]) * STEP_MM * px_per_mm
    size = np.rint(np.array([2 * SEAM_REACH_MM, depth]) / STEP_MM / 16).astype(int).clip(1) * 16
    strip = pyramid.rectify(np.vstack([np.column_stack([steps, middle - steps @ size / 2]), [0, 0, 1]]), *size.tolist())
    # A seam seen aslant drifts across the columns.
    between = cv2.dilate(chance(run("gaps", shown(strip, np.zeros(len(strip)))[None])[0, 2]), np.ones((1, 21), "u1"))
    return bool(between.mean(axis=0).max() > PLAIN_SEAM)


def _angles_between(directions: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs((directions[:, None] - directions + 90) % 180 - 90))
