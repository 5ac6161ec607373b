"""Whether a grid has the pitches that the design states. One photo shows their ratio, never their size."""

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.photos.loader import Photo
from vision.plates.grid import Grid
from vision.plates.pyramid import jacobian

FOCAL_LENGTHS = (0.4, 0.55, 0.75, 1.0, 1.4, 2.0, 3.0)
"""Over the frame's longer side: from a wide lens to a phone's telephoto."""
FOCAL_DOUBT = (0.85, 1.0, 1.18)
MOST_MISS_MM = 0.15
MOST_STRETCH = 0.06
"""Makers' pitch ratios differ by more than this."""


def ratio_is_wrong(photo: Photo, grid: Grid, pitch: Array) -> bool:
    """True if no camera could see a grid of these pitches as this one is seen."""
    plane = grid.centres(grid.cells) * pitch
    middle = plane.mean(axis=0)
    image_from_plane = grid.image_from_grid @ np.diag([*(1 / pitch), 1])
    pixels = transform(image_from_plane, plane)
    most, least = np.linalg.svd(jacobian(image_from_plane, middle))[1]
    if least > (1 - MOST_STRETCH) * most:
        return False
    height, width = photo.pixels.shape[:2]
    x, y = photo.centre_px or ((width - 1) / 2, (height - 1) / 2)
    focals = np.multiply(FOCAL_LENGTHS, max(height, width))
    if photo.focal_px:
        focals = np.multiply(FOCAL_DOUBT, photo.focal_px)
    points = np.column_stack([plane - middle, np.zeros(len(plane))])
    for focal in focals:
        camera = np.array([[focal, 0, x], [0, focal, y], [0, 0, 1]])
        _, turns, shifts, _ = cv2.solvePnPGeneric(points, pixels, camera, np.zeros(4), flags=cv2.SOLVEPNP_IPPE)
        for turn, shift in zip(turns, shifts, strict=True):
            turn, shift = cv2.solvePnPRefineLM(points, pixels, camera, np.zeros(4), turn, shift)
            misses = cv2.projectPoints(points, turn, shift, camera, np.zeros(4))[0].reshape(-1, 2) - pixels
            # Lens distortion and a bowed plate leave misses that grow with the plate.
            if np.sqrt((misses**2).sum(axis=1).mean()) / most < MOST_MISS_MM + 0.004 * plane.std(axis=0).max():
                return False
    return True
