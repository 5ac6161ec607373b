"""From truss millimetres to the coordinates of an SVG picture."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design_core.model import Face

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float

    @classmethod
    def around(cls, points: Floats, margin: float) -> Self:
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        return cls(*map(float, low), *map(float, high - low))

    def shaped(self, aspect: float) -> "Box":
        """Grown about its centre until its width over its height is `aspect`."""
        width, height = max(self.width, self.height * aspect), max(self.height, self.width / aspect)
        return Box(self.x - (width - self.width) / 2, self.y - (height - self.height) / 2, width, height)

    def __str__(self) -> str:
        return f"{self.x:.1f} {self.y:.1f} {self.width:.1f} {self.height:.1f}"


@dataclass(frozen=True)
class Projection:
    picture_from_truss: Floats

    @classmethod
    def facing(cls, face: Face | None) -> Self:
        """As someone looking at that face sees it: the back is a mirror image."""
        return cls(np.diag([-1.0 if face == "back" else 1.0, -1.0, 1.0]))

    def __call__(self, points: ArrayLike) -> Floats:
        flat = np.asarray(points, dtype=float).reshape(-1, 2)
        projected = np.column_stack([flat, np.ones(len(flat))]) @ self.picture_from_truss.T
        return np.asarray(projected[:, :2] / projected[:, 2:])

    def polygon(self, points: ArrayLike) -> str:
        """The value of an SVG `points` attribute."""
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in self(points))

    def inverse(self) -> list[float]:
        return [float(value) for value in np.linalg.pinv(self.picture_from_truss).ravel()]
