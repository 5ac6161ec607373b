"""A camera as a vector of unknowns. Axes are the plate's, with z out of its face."""

import cv2
import numpy as np

from vision.arrays import Array
from vision.camera import Camera

TURN, PLACE, LOG_FOCAL, BULGE, CENTRE = slice(0, 3), slice(3, 6), 6, 7, slice(8, 10)
CAMERA_UNKNOWNS = 10


def camera_of(unknowns: Array) -> Camera:
    rotation, focal = cv2.Rodrigues(unknowns[TURN])[0], float(np.exp(unknowns[LOG_FOCAL]))
    return Camera(rotation, -rotation @ unknowns[PLACE], focal, float(unknowns[BULGE]), unknowns[CENTRE], focal)


def unknowns_from_homography(image_from_plate: Array, focal: float, centre: Array) -> Array:
    """Their first values."""
    intrinsic = np.array([[focal, 0, centre[0]], [0, focal, centre[1]], [0, 0, 1]])
    columns = np.linalg.solve(intrinsic, image_from_plate)
    columns /= np.sign(columns[2, 2]) * np.linalg.norm(columns[:, :2], axis=0).mean()
    left, _, right = np.linalg.svd(np.column_stack([*columns.T[:2], np.cross(*columns.T[:2])]))
    rotation = left @ right
    return np.concatenate([cv2.Rodrigues(rotation)[0].ravel(), -rotation.T @ columns[:, 2], [np.log(focal), 0], centre])
