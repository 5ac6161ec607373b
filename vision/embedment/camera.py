"""A camera above a plate. Axes are the plate's, with z out of its face: depth into the wood is -z."""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from vision.arrays import Array

# A camera's unknowns, as they lie in a vector.
TURN, PLACE, LOG_FOCAL, BULGE, CENTRE = slice(0, 3), slice(3, 6), 6, 7, slice(8, 10)
CAMERA_UNKNOWNS = 10


class Camera:
    def __init__(self, unknowns: Array) -> None:
        self.camera_from_plate = cv2.Rodrigues(unknowns[TURN])[0]
        self.place = unknowns[PLACE]
        self.focal = np.exp(unknowns[LOG_FOCAL])
        self.bulge = unknowns[BULGE]
        self.centre = unknowns[CENTRE]

    def rays(self, pixels: Array) -> Array:
        """How far each pixel's ray moves in x and y for a millimetre of depth."""
        bent = (pixels - self.centre) / self.focal
        straight = bent * (1 + self.bulge * np.einsum("ij,ij->i", bent, bent))[:, None]
        rays = straight @ self.camera_from_plate[:2] + self.camera_from_plate[2]
        return np.asarray(rays[:, :2] / -rays[:, 2:])

    def on_plane(self, pixels: Array, depth: ArrayLike = 0.0) -> Array:
        return np.asarray(self.place[:2] + self.rays(pixels) * (self.place[2] + np.reshape(depth, (-1, 1))))

    def project(self, points: Array, depth: ArrayLike = 0.0) -> Array:
        solid = np.column_stack([points, -np.broadcast_to(np.asarray(depth), len(points))])
        seen = (solid - self.place) @ self.camera_from_plate.T
        bent = straight = seen[:, :2] / seen[:, 2:]
        for _ in range(4):
            bent = straight / (1 + self.bulge * np.einsum("ij,ij->i", bent, bent))[:, None]
        return np.asarray(bent * self.focal + self.centre)


def camera_from_homography(image_from_plate: Array, focal: float, centre: Array) -> Array:
    """First values of the unknowns."""
    intrinsic = np.array([[focal, 0, centre[0]], [0, focal, centre[1]], [0, 0, 1]])
    columns = np.linalg.solve(intrinsic, image_from_plate)
    columns /= np.sign(columns[2, 2]) * np.linalg.norm(columns[:, :2], axis=0).mean()
    left, _, right = np.linalg.svd(np.column_stack([*columns.T[:2], np.cross(*columns.T[:2])]))
    rotation = left @ right
    return np.concatenate([cv2.Rodrigues(rotation)[0].ravel(), -rotation.T @ columns[:, 2], [np.log(focal), 0], centre])
