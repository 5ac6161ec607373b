"""A pinhole camera with one radial term, fitted to the slots of a plate.

A homography would do on the plate itself. The lumber needs a camera: its faces lie below the steel, its sides go down
from there, and its edges run far enough from the plate for a lens's distortion to show.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import ArrayLike

from vision.arrays import Array, jacobian, transform
from vision.photos.loader import Photo

TYPICAL_FOCAL = 1.0  # of the frame's diagonal: a picture with no tag has often been cut from a larger one
CALIBRATED_FOCAL_SD = 0.01
STATED_FOCAL_SD = 0.06  # a hint: digital zoom and crops keep the tag
UNKNOWN_FOCAL_SD = 0.8
DISTORTION_SD = 0.008  # what a phone's own correction leaves, as a share of the radius at the frame's corner
CALIBRATED_CENTRE_SD = 0.004  # of the diagonal
CENTRE_SD = 0.01
CROPPED_CENTRE_SD = 0.25
CONTROL_SD_FLOOR_MM = 0.04  # neighbouring slots share their shadows, so their errors do not average out fully
CONTROL_SD_FLOOR_PX = 0.15
CROPPED_MISFIT = 1.5  # a camera that fits this much worse than a homography was not told the truth by EXIF
TERMS = 10  # rotation, position, focal length, distortion, principal point


# Points as complex numbers: numpy is several times quicker on those than on rows of two.
def _as_complex(points: ArrayLike) -> Array:
    return np.ascontiguousarray(points, dtype=float).view(complex)[..., 0]


def _as_points(numbers: Array) -> Array:
    return np.asarray(numbers)[..., None].view(float)


def _mapped(homography: Array, points: ArrayLike) -> Array:
    flat = np.ascontiguousarray(points, dtype=float)
    if not flat.size:
        return _as_complex(flat)
    return _as_complex(cv2.perspectiveTransform(flat.reshape(1, -1, 2), homography).reshape(flat.shape))


@dataclass(frozen=True)
class Camera:
    """Looks at a scene in millimetres whose z axis points out of the steel, towards the camera."""

    rotation: Array
    translation: Array
    focal: float
    distortion: float
    centre: Array
    distortion_radius: float
    """In pixels: `distortion` is the share by which a point this far from the centre is moved outwards."""

    def project(self, points: ArrayLike, z: float = 0.0) -> Array:
        offset = _mapped(self._offset_from_plane(z), points)
        return _as_points(offset * self._swell(offset) + complex(*self.centre))

    def unproject(self, pixels: ArrayLike, z: float = 0.0) -> Array:
        """Where the rays through `pixels` meet the plane at height `z`."""
        bent = _as_complex(pixels) - complex(*self.centre)
        offset = bent / self._swell(bent / self._swell(bent))
        return _as_points(_mapped(cv2.invert(self._offset_from_plane(z))[1], _as_points(offset)))

    def unproject_below(self, pixels: Array, depths: ArrayLike) -> Array:
        """Where each pixel's ray is at its own depth below the steel."""
        on_steel = self.unproject(pixels)
        return np.asarray(on_steel - self.slope(on_steel) * np.reshape(depths, (-1, 1)))

    def _offset_from_plane(self, z: float) -> Array:
        """Homography to pixels from the principal point, before distortion."""
        matrix = self.rotation.copy()
        matrix[:, 2] = matrix[:, 2] * z + self.translation
        matrix[:2] *= self.focal
        return np.asarray(matrix)

    def _swell(self, offset: Array) -> Array:
        radius_squared = np.minimum(offset.real**2 + offset.imag**2, 2 * self.distortion_radius**2)
        return np.asarray(1 + self.distortion / self.distortion_radius**2 * radius_squared)

    @property
    def position(self) -> Array:
        return np.asarray(-self.rotation.T @ self.translation)

    def slope(self, points: ArrayLike) -> Array:
        """How far a line of sight moves towards the camera for each millimetre that it rises."""
        eye = self.position
        return _as_points((complex(*eye[:2]) - _as_complex(points)) * (1 / eye[2]))

    @property
    def px_per_mm(self) -> float:
        return self.focal / float(self.translation[2])

    def homography(self, corners: Array, z: float = 0.0) -> Array:
        """Agrees with the camera at four points of a plane; the closer they are, the less distortion matters."""
        origin = corners.mean(axis=0)
        local = cv2.getPerspectiveTransform((corners - origin).astype("f4"), self.project(corners, z).astype("f4"))
        return np.asarray(local @ rigid(0.0, -origin))

    def over(self, scene_from_other: Array) -> "Camera":
        """The same camera, looking at other axes in the same plane."""
        turn = np.eye(3)
        turn[:2, :2] = scene_from_other[:2, :2]
        shift = self.rotation[:, :2] @ scene_from_other[:2, 2]
        return replace(self, rotation=self.rotation @ turn, translation=self.translation + shift)

    def stride(self, step: Array) -> float:
        """A step's size, where 1 is as far as a linear guess can be trusted."""
        return float(
            max(np.abs(step[:3]).max() / 0.1, abs(step[6]) / 0.25, np.abs(step[8:10]).max() / self.focal / 0.08)
        )

    def stepped(self, step: Array) -> "Camera":
        return replace(
            self,
            rotation=cv2.Rodrigues(step[:3].copy())[0] @ self.rotation,
            # Distance follows the focal length, which keeps the picture's scale and the fit nearly linear.
            translation=(self.translation + step[3:6]) * [1, 1, np.exp(step[6])],
            focal=self.focal * float(np.exp(step[6])),
            distortion=self.distortion + float(step[7]),
            centre=self.centre + step[8:10],
        )


@dataclass(frozen=True)
class Controls:
    """What is known of a camera: points of the plate and where they were seen, and what its lens is likely to be."""

    points: Array
    pixels: Array
    sd: Array
    """Along the slots and across them: a slot's long sides place it better than its bent ends do."""
    lens: Array
    lens_sd: Array

    def misfit(self, camera: Camera, stretch: Array | float = 0.0) -> Array:
        """Residuals in standard deviations. `stretch` is the logarithm of the plate's true scale along and across."""
        lens = np.array([np.log(camera.focal), camera.distortion, *camera.centre])
        seen = ((camera.unproject(self.pixels) - self.points * np.exp(stretch)) / self.sd).ravel()
        return np.concatenate([seen, (lens - self.lens) / self.lens_sd])

    def scatter(self, camera: Camera) -> Array:
        return np.asarray(np.sqrt(np.mean((camera.unproject(self.pixels) - self.points) ** 2, axis=0)))


STEPS = np.array([1e-5, 1e-5, 1e-5, 1e-3, 1e-3, 1e-3, 1e-5, 1e-5, 1e-2, 1e-2])


def rigid(angle: float, shift: ArrayLike) -> Array:
    """A turn in radians, then a shift."""
    x, y = np.asarray(shift, dtype=float)
    return np.array([[np.cos(angle), -np.sin(angle), x], [np.sin(angle), np.cos(angle), y], [0, 0, 1]])


def _lens(photo: Photo) -> tuple[float, Array, float]:
    """The likeliest focal length and principal point, and the frame's diagonal."""
    height, width = photo.pixels.shape[:2]
    diagonal = float(np.hypot(width, height))
    centre = np.array(photo.centre_px or ((width - 1) / 2, (height - 1) / 2))
    return photo.focal_px or TYPICAL_FOCAL * diagonal, centre, diagonal


def likely_aspect(photo: Photo, image_from_plane: Array, at: Array) -> float:
    """The true length of a step in y over that of a step in x, for a plane with square axes."""
    focal, centre, _ = _lens(photo)
    rays = np.array([[1, 0, -centre[0]], [0, 1, -centre[1]], [0, 0, focal]]) @ image_from_plane
    solid, flat = (np.linalg.norm(steps[:, :2], axis=0) for steps in (rays, jacobian(image_from_plane, at)))
    # Without a focal length, perspective that is only noise would pass for a steep view.
    x, y = solid if photo.focal_px or abs(np.diff(np.log(solid / flat))) < 0.15 else flat
    return float(y / x)


def fit_camera(photo: Photo, points: Array, pixels: Array) -> tuple[Camera, Controls]:
    """The camera that sees `points` of a plate at `pixels`."""
    focal, centre, diagonal = _lens(photo)
    matrix = np.array([[focal, 0, centre[0]], [0, focal, centre[1]], [0, 0, 1]])
    solid = np.column_stack([points, np.zeros(len(points))])
    _, turns, shifts, errors = cv2.solvePnPGeneric(solid, pixels.astype(float), matrix, None, flags=cv2.SOLVEPNP_IPPE)
    if not np.isfinite(errors).all():  # it fails on a plate seen exactly square on
        _, turns, shifts, errors = cv2.solvePnPGeneric(
            solid, pixels.astype(float), matrix, None, flags=cv2.SOLVEPNP_SQPNP
        )
    starts = [
        Camera(cv2.Rodrigues(turn)[0], shift.ravel(), focal, 0.0, centre, diagonal / 2)
        for turn, shift in zip(turns, shifts, strict=True)
    ]
    lens = np.array([np.log(focal), 0.0, *centre])
    least = np.sqrt(np.mean((transform(cv2.findHomography(pixels, points)[0], pixels) - points) ** 2, axis=0))
    floor = float(np.hypot(CONTROL_SD_FLOOR_MM, CONTROL_SD_FLOOR_PX / starts[0].px_per_mm))
    sd = np.hypot(floor, 1.5 * least)

    def settle(focal_sd: float, centre_sd: float, starts: list[Camera]) -> tuple[Camera, Controls]:
        spread = np.array([focal_sd, DISTORTION_SD, centre_sd * diagonal, centre_sd * diagonal])
        controls = Controls(points, pixels, sd, lens, spread)
        fits = [_descend(start, controls) for start in starts]
        return min(fits, key=lambda camera: float(np.sum(controls.misfit(camera) ** 2))), controls

    # A small plate looks much the same tilted either way; a large one leaves one start far behind.
    starts = [start for start, error in zip(starts, errors.ravel(), strict=True) if error < 3 * errors.min() + 1e-9]
    if not photo.focal_px:
        return settle(UNKNOWN_FOCAL_SD, CALIBRATED_CENTRE_SD if photo.centre_px else CROPPED_CENTRE_SD, starts)
    trust = (CALIBRATED_FOCAL_SD, CALIBRATED_CENTRE_SD) if photo.lens else (STATED_FOCAL_SD, CENTRE_SD)
    camera, controls = settle(*trust, starts)
    if np.any(controls.scatter(camera) > CROPPED_MISFIT * least + floor / 2):
        return settle(UNKNOWN_FOCAL_SD, CROPPED_CENTRE_SD, [camera])
    return camera, controls


def _descend(camera: Camera, controls: Controls) -> Camera:
    misfit = controls.misfit(camera)
    for _ in range(8):
        slopes = np.column_stack([controls.misfit(camera.stepped(step)) - misfit for step in np.diag(STEPS)])
        step = np.linalg.lstsq(slopes, -misfit, rcond=None)[0] * STEPS
        step /= max(camera.stride(step), 1)
        trials = [camera.stepped(step * share) for share in (1.0, 0.3)]
        best = min(trials, key=lambda trial: float(np.sum(controls.misfit(trial) ** 2)))
        after = controls.misfit(best)
        gain = misfit @ misfit - after @ after
        if gain > 0:
            camera, misfit = best, after
        if gain < 0.1:
            break
    return camera
