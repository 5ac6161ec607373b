"""Whether a photo with no plate in it shows the joint at all.

With no slots there is no scale, so this asks only for what any view of lumber has: long straight edges that meet
near the middle of the frame, as the drawn members do. It keeps a shot of the floor from failing a truss.
"""

import cv2
import numpy as np

from design_core.model.design import Design, Joint
from vision.photos.loader import Photo

WORKING_PX = 480
LONG_EDGE = 0.16  # of the frame's longer side
NEAR_MIDDLE = 0.3  # of the same
LEAST_PX_PER_MM = 1.5  # on lumber further off than this, a plate could be there and not be found
PERSPECTIVE_DEG = 14.0  # how much a hand-held view bends the angle between two members


def shows_bare_joint(design: Design, joint: Joint, photo: Photo) -> bool:
    scale = WORKING_PX / max(photo.pixels.shape[:2])
    small = cv2.resize(photo.pixels, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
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
    if not np.any(apart[seen < PERSPECTIVE_DEG] > LEAST_PX_PER_MM * depth):
        return False
    drawn = _angles_between(np.array([design.member(member.id).grain_deg for member in joint.members]))
    return bool(np.any(np.abs(seen - drawn.max()) < PERSPECTIVE_DEG))


def _angles_between(directions: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs((directions[:, None] - directions + 90) % 180 - 90))
