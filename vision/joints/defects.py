"""Dead and cracked knots, knot holes and wane under a plate, as the defect network reads them through its slots."""

from dataclasses import dataclass

import cv2
import numpy as np
from shapely import MultiPoint, Polygon

from vision import networks
from vision.arrays import Array, shift_and_scale, transform
from vision.joints.scene import Scene, Steel

KINDS = ("dead_knot", "knot_hole", "cracked_knot", "wane")
STEP_MM = 0.55
CELL_PX = 4
BEYOND_PLATE_MM = 16.0  # a defect's open part tells more of its shape than the slots do
RIM_MM = 1.5  # of a member: its eased edge, and any error in its cut
OUTLINE, LIKELY, PLAIN, SURE = 0.48, 0.64, 0.78, 0.9
"""Chances. They run high, since the network learned on far knottier lumber than trusses are made of."""
LEAST_MM2, LEAST_FAINT_MM2 = 12.0, 60.0
"""How much of a defect must be plain, or else likely."""


@dataclass(frozen=True)
class Flaw:
    member: int
    kind: str
    outline: Array
    doubtful: bool


@dataclass(frozen=True)
class Survey:
    """One picture of lumber, read once and searched within any outlines."""

    scene_from_picture: Array
    unsound: Array
    """A chance for each pixel."""
    kinds: Array
    """Log odds of each kind, for each cell."""

    @classmethod
    def of(cls, picture: Array, faces: Array, scene_from_picture: Array) -> "Survey":
        """`picture` has STEP_MM to a pixel and sides of whole strides; `faces` marks where it should show lumber."""
        unsound, *kinds = networks.run("defects", shown(picture, faces)[None])[0]
        chance = cv2.resize(networks.chance(unsound), picture.shape[1::-1])
        return cls(scene_from_picture, chance, np.array(kinds))

    @classmethod
    def around(cls, scene: Scene, steel: Steel, outlines: tuple[Array, ...]) -> "Survey":
        size = (
            np.ceil(2 * (steel.half_size + BEYOND_PLATE_MM) / STEP_MM / networks.STRIDE).astype(int) * networks.STRIDE
        )
        left, top = (1 - size) / 2 * STEP_MM
        pose = np.linalg.inv(steel.plate_from_scene) @ shift_and_scale(left, top, STEP_MM, STEP_MM)
        picture = scene.patches(pose[None, :2, 2], pose[:2, 0], pose[:2, 1], tuple(size), scene.wood_z)[0]
        faces = np.max([_filled(outline, pose, picture.shape[:2]) for outline in outlines], axis=0)
        return cls.of(picture, faces, pose)

    def flaws(self, member: int, outline: Array) -> list[Flaw]:
        rim = 2 * round(RIM_MM / STEP_MM) + 1
        face = _filled(outline, self.scene_from_picture, self.unsound.shape)
        inner = cv2.erode(face, np.ones((rim, rim), "u1")) > 0
        count, labels = cv2.connectedComponents(face * (self.unsound > OUTLINE).astype("u1"))
        found = []
        for label in range(1, count):
            patch = labels == label
            likely, plain, sure = np.sum(self.unsound[patch & inner, None] > [LIKELY, PLAIN, SURE], axis=0) * STEP_MM**2
            if likely < LEAST_FAINT_MM2 and plain < LEAST_MM2:
                continue
            rows, columns = np.nonzero(patch)
            kind = KINDS[int(self.kinds[:, rows // CELL_PX, columns // CELL_PX].mean(axis=1).argmax())]
            corners = cv2.convexHull(np.column_stack([columns, rows]).astype("i4"))[:, 0]
            hull = MultiPoint(transform(self.scene_from_picture, corners)).convex_hull.buffer(STEP_MM / 2, quad_segs=1)
            shape = (hull & Polygon(outline).convex_hull).simplify(0.3)
            found.append(Flaw(member, kind, np.array(shape.exterior.coords[:-1]), bool(sure < LEAST_MM2)))
        return found


def shown(picture: Array, faces: Array) -> Array:
    return np.concatenate([networks.shown(picture), faces[None].astype("f4")])


def _filled(outline: Array, scene_from_picture: Array, shape: tuple[int, ...]) -> Array:
    corners = np.rint(transform(np.linalg.inv(scene_from_picture), outline) * 16).astype("i4")
    return np.asarray(cv2.fillPoly(np.zeros(shape, "u1"), [corners], (1,), shift=4))
