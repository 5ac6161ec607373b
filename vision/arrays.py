"""Array types, and points through a homography. Pixel (0, 0) is the centre of the top left pixel."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def transform(homography: Array, points: ArrayLike) -> Array:
    """Maps points of shape (..., 2)."""
    mapped = np.asarray(points, dtype=float) @ homography[:, :2].T + homography[:, 2]
    return np.asarray(mapped[..., :2] / mapped[..., 2:])
