"""One least-squares fit of two cameras and each member's surface to the slots and the matched wood.

What the photos cannot settle (focal length, distortion, the slots' walls) is an unknown held by a prior, so that it
widens the interval instead of shifting the answer unseen.
"""

from dataclasses import dataclass

import numpy as np

from vision.arrays import Array, transform
from vision.camera import Camera
from vision.embedment.texture import Matches
from vision.embedment.unknowns import BULGE, CAMERA_UNKNOWNS, CENTRE, LOG_FOCAL, camera_of, unknowns_from_homography
from vision.embedment.views import TiedView

# Standard deviations of the priors.
EXIF_FOCAL = 0.03
"""Rounded to a millimetre, quoted for infinity, and by some makers on the frame's width rather than its diagonal."""
UNKNOWN_FOCAL = 0.5
CALIBRATED_FOCAL = 0.005
LENS_BULGE = 0.03
"""What is left of a phone's distortion after its own correction."""
CENTRE_OFFSET = 0.005
"""Of the frame's diagonal."""
SAME_LENS = 0.15
"""The share of those spreads that remains between two photos through one lens."""
SURFACE_SLOPE = 0.008
"""Lumber and plate are pressed between the same platens."""
SLOT_DEPTH_MM = (0.1, 0.15)
"""How far below the face a slot's centre seems to lie, and the spread of that: from nothing to half the steel."""
SLOT_SHIFT_MM = (0.05, 0.03)
"""Light on the tooth roots and the walls shifts all the slots of one photo alike: along them, and across."""
MIN_SLOT_SCATTER_MM = 0.02

_PER_VIEW = CAMERA_UNKNOWNS + 2
_SLOT_DEPTH = 2 * _PER_VIEW
_SHARED = _SLOT_DEPTH + 1
"""The unknowns: each view's camera and slot shift, the slots' depth, and after these each surface's plane."""
_STEPS = np.array([1e-6] * 3 + [1e-4] * 3 + [1e-6, 1e-6, 1e-3, 1e-3, 1e-4, 1e-4])
_OUTLIER = 2.5
_MAX_ROUNDS = 8


@dataclass(frozen=True)
class Fit:
    cameras: tuple[Camera, Camera]
    depths: Array
    """Of each surface below the plate's face, at its anchor."""
    sigmas: Array


class Bundle:
    def __init__(self, views: tuple[TiedView, TiedView]) -> None:
        self.views = views
        starts, spreads = zip(*(_camera_prior(view) for view in views), strict=True)
        self.prior, self.spread = np.append(starts, SLOT_DEPTH_MM[0]), np.append(spreads, SLOT_DEPTH_MM[1])
        self.unknowns = self.prior.copy()
        self.slot_scatter = [_slot_scatter(view) for view in views]
        first, second = (view.photo for view in views)
        self.same_lens = first.focal_px == second.focal_px and sorted(first.pixels.shape) == sorted(second.pixels.shape)

    @property
    def cameras(self) -> tuple[Camera, Camera]:
        return _cameras(self.unknowns)

    def fit_cameras(self) -> tuple[Camera, Camera]:
        """From the slots alone."""
        return self.fit(Matches.none(), np.empty((0, 2)), np.empty(0)).cameras

    def fit(self, matches: Matches, anchors: Array, depths: Array) -> Fit:
        """Each surface is a plane, given by its depth at an anchor and two slopes."""
        surfaces = np.column_stack([depths, np.zeros((len(depths), 2))])
        unknowns = np.concatenate([self.unknowns, surfaces.ravel()])
        lever = transform(np.linalg.inv(self.views[0].image_from_plate), matches.pixels[0]) - anchors[matches.surface]
        design = np.column_stack([np.ones(len(lever)), lever])
        steps = np.concatenate([_STEPS, _STEPS, np.full(1 + surfaces.size, 1e-5)])

        def residuals(values: Array) -> Array:
            apart = self._disagreement(values, matches, design)
            return np.concatenate([apart.ravel(), self._slots(values), self._priors(values)])

        for _ in range(_MAX_ROUNDS):
            now = residuals(unknowns)
            jacobian = np.column_stack([residuals(unknowns + step) - now for step in np.diag(steps)]) / steps
            change, sigmas = _robust_step(jacobian, now, len(lever))
            unknowns += change / max(1, np.abs(change[[LOG_FOCAL, _PER_VIEW + LOG_FOCAL]]).max() / 0.2)
            if (np.abs(change) < 0.5 * sigmas).all():
                break
        self.unknowns = unknowns[:_SHARED]
        return Fit(_cameras(unknowns), unknowns[_SHARED::3], sigmas[_SHARED::3])

    def _disagreement(self, unknowns: Array, matches: Matches, design: Array) -> Array:
        planes = np.append(unknowns[_SHARED:], np.zeros(3)).reshape(-1, 3)  # the last is the steel's face
        depth = np.einsum("ij,ij->i", planes[matches.surface], design)
        views = zip(_cameras(unknowns), matches.pixels, strict=True)
        first, second = (camera.unproject_below(pixels, depth) for camera, pixels in views)
        return np.asarray(np.einsum("nij,nj->ni", matches.weight, first - second))

    def _slots(self, unknowns: Array) -> Array:
        parts = []
        for index, (view, camera) in enumerate(zip(self.views, _cameras(unknowns), strict=True)):
            shift = unknowns[index * _PER_VIEW + CAMERA_UNKNOWNS :][:2]
            seen = camera.unproject_below(view.control_px, unknowns[_SLOT_DEPTH])
            parts.append((seen - shift - view.control_mm) / self.slot_scatter[index])
        return np.concatenate(parts).ravel()

    def _priors(self, unknowns: Array) -> Array:
        off = (unknowns[:_SHARED] - self.prior) / self.spread
        lens = np.array([LOG_FOCAL, BULGE])
        alike = (off[lens] - off[_PER_VIEW + lens]) / SAME_LENS * self.same_lens
        return np.concatenate([off, alike, unknowns[_SHARED:].reshape(-1, 3)[:, 1:].ravel() / SURFACE_SLOPE])


def _robust_step(jacobian: Array, residuals: Array, matches: int) -> tuple[Array, Array]:
    """The Gauss-Newton step and each unknown's standard error. The first rows are matches, which may be wrong."""
    size = np.linalg.norm(jacobian, axis=0) + 1e-30
    scaled, trust = jacobian / size, np.ones(len(residuals))
    for _ in range(4):
        inverse = np.linalg.inv((scaled.T * trust) @ scaled + 1e-13 * np.eye(len(size)))
        change = -inverse @ (scaled.T @ (trust * residuals))
        if not matches:
            break
        misfit = np.linalg.norm((residuals + scaled @ change)[: 2 * matches].reshape(-1, 2), axis=1)
        scatter = max(1.0, float(np.median(misfit)))
        trust[: 2 * matches] = np.repeat(1 / (scatter**2 + (misfit / _OUTLIER) ** 2), 2)
    return change / size, np.sqrt(np.abs(np.diag(inverse))) / size


def _cameras(unknowns: Array) -> tuple[Camera, Camera]:
    return camera_of(unknowns), camera_of(unknowns[_PER_VIEW:])


def _camera_prior(view: TiedView) -> tuple[Array, Array]:
    photo = view.photo
    height, width = photo.pixels.shape[:2]
    diagonal = float(np.hypot(width, height))
    centre = np.array(photo.centre_px or ((width - 1) / 2, (height - 1) / 2))
    start = unknowns_from_homography(view.image_from_plate, photo.focal_px or 0.8 * diagonal, centre)
    calibrated = photo.centre_px is not None
    spread = np.full(CAMERA_UNKNOWNS, np.inf)
    spread[LOG_FOCAL] = CALIBRATED_FOCAL if calibrated else EXIF_FOCAL if photo.focal_px else UNKNOWN_FOCAL
    if photo.lens:
        spread[LOG_FOCAL] = np.hypot(CALIBRATED_FOCAL, 2 * photo.lens.focal_doubt)
    spread[BULGE] = LENS_BULGE / (3 if calibrated else 1)
    spread[CENTRE] = CENTRE_OFFSET * diagonal / (3 if calibrated else 1)
    return np.append(start, [0, 0]), np.append(spread, SLOT_SHIFT_MM)


def _slot_scatter(view: TiedView) -> Array:
    """Along the slots and across them."""
    off = transform(np.linalg.inv(view.image_from_plate), view.control_px) - view.control_mm
    return np.asarray(np.maximum(np.sqrt((off**2).sum(axis=0) / (len(off) - 4)), MIN_SLOT_SCATTER_MM))
