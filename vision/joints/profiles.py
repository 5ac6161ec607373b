"""Profiles across a member's edge, each averaged along one stretch of it, as the edge network is shown them.

An eased edge has no one step to look for. It shows as a soft change of shade, a change of grain or a silhouette,
depending on which way it faces, and the foot of the side or a shadow nearby often has more contrast.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.arrays import Array
from vision.joints.drawing import STRETCH_MM, Stretches
from vision.joints.scene import Scene
from vision.networks import tones

STEP_MM = 0.25
LINES = 16  # samples along a stretch
PLATE_SHADOW_MM = 1.5  # the steel's own edge and its shadow would pass for an edge of the lumber
CHANNELS = 13


@dataclass(frozen=True)
class Profiles:
    """For each stretch, from inside the member outwards."""

    face: Array
    """(stretches, samples, 3) tones on the plane of the lumber's face."""
    foot: Array
    """The same on the plane of its far face, where the foot of a visible side lines up with the edge."""
    roughness: Array
    """(stretches, samples) variation along the stretch: grain runs with a member and sawdust does not."""
    seen: Array
    slope: Array
    """(stretches,) positive where the member's side faces the camera."""
    milled: Array


def offsets(reach: float) -> Array:
    count = round(reach / STEP_MM)
    return np.arange(-count, count + 1) * STEP_MM


def read_profiles(scene: Scene, stretches: Stretches, thickness: float, reach: float) -> Profiles:
    steps = offsets(reach)
    along = stretches.normals[:, ::-1] * [-1, 1]
    right, down = stretches.normals * STEP_MM, along * STRETCH_MM / LINES
    origins = stretches.centres + steps[0] * stretches.normals - down * (LINES - 1) / 2
    strips = tones(scene.patches(origins, right, down, (len(steps), LINES), scene.wood_z))
    face = strips.mean(axis=1)
    roughness = np.abs(np.diff(strips[..., 0], axis=1)).mean(axis=1)
    below = scene.patches(origins + 1.5 * down, right, 4 * down, (len(steps), LINES // 4), scene.wood_z - thickness)
    foot = tones(below).mean(axis=1)
    ends = stretches.centres + np.array([-0.5, 0.0, 0.5])[:, None, None] * STRETCH_MM * along
    points = ends[:, :, None] + steps[::4, None] * stretches.normals[:, None]
    clear = (scene.clearance(points, scene.wood_z) > PLATE_SHADOW_MM) & scene.in_frame(points, scene.wood_z)
    seen = np.asarray(clear.all(axis=0))[:, np.minimum((np.arange(len(steps)) + 2) // 4, clear.shape[-1] - 1)]
    slope = np.sum(scene.camera.slope(stretches.centres) * stretches.normals, axis=1)
    return Profiles(face, foot, roughness, seen, slope, stretches.milled)


def features(profiles: Profiles) -> Array:
    """(stretches, samples, CHANNELS) of differences only, so that no colour of wood or ground is favoured."""
    seen = profiles.seen.astype("f4")[..., None]
    gain = np.array([1.0, 2.0, 4.0], dtype="f4")  # colour varies less than lightness, and shadows leave it alone
    face = profiles.face * gain
    rough = np.log(profiles.roughness + 0.004)[..., None]
    both = np.concatenate([face, rough], axis=-1)
    relief = both - _smooth(both * seen, 12) / (_smooth(seen, 12) + 1e-4)
    sharp = np.gradient(face, axis=1)
    foot = np.gradient(profiles.foot * gain, axis=1)
    parts = [
        np.arcsinh(relief[..., :3] * 12) * seen,
        relief[..., 3:] * 2 * seen,
        np.arcsinh(sharp * 40) * seen,
        np.arcsinh(foot * 40) * seen,
        1 - seen,
        np.broadcast_to(np.tanh(profiles.slope * 3)[:, None, None], seen.shape),
        np.broadcast_to(1.0 - profiles.milled[:, None, None], seen.shape),
    ]
    return np.concatenate(parts, axis=-1, dtype="f4")


def _smooth(values: Array, sigma: float) -> Array:
    blurred = cv2.GaussianBlur(np.ascontiguousarray(values, dtype="f4"), (2 * int(2.5 * sigma) + 1, 1), sigma)
    return np.asarray(blurred).reshape(values.shape)
