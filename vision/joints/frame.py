"""The joint's frame: camera, drawing and members fitted together to the slots and the traced edges.

Each member may sit off its line, askew or under size. Those freedoms have heavy-tailed priors: a member that agrees
with the others helps to fix the frame, and one that clearly does not is let go and bends nothing.
"""

from dataclasses import dataclass

import numpy as np

from vision.arrays import Array, transform
from vision.camera import STEPS, TERMS, Camera, Controls, rigid
from vision.joints.drawing import DrawnJoint
from vision.joints.tracing import Traces

CHORD_SCALES = (0.03, np.radians(0.015))  # off line (mm) and askew: chords lie against the jig's stops
WEB_SCALES = (0.08, np.radians(0.06))  # webs are dropped in between them
WIDTH_SCALE_MM = 0.15
EDGE_BIAS_MM = 0.11  # light on an eased edge shifts all of its stretches alike
SLANT_BIAS_MM = 0.5  # seen at 45 degrees, how much more depends on the radius of the easing
ASTRAY_SHARE = 0.2
DEPTH_SD_MM = 0.2  # of the lumber's face below a pressed plate
UNSEEN_SHIFT_MM = 20.0  # what is known of the frame along a direction in which no edge holds it
TAILS = 3.0  # degrees of freedom of the priors
ROUNDS = 8
_SHARED = TERMS + 4  # the camera, then the frame's x, y and turn, then the lumber's depth
_OWN = 5  # a member's offset, turn and width, and the bias of each edge


@dataclass(frozen=True)
class Frame:
    camera: Camera
    """In the plate's axes."""
    plate_from_joint: Array
    covariance: Array
    """Of the frame's x, y and turn, in joint axes."""
    members: Array
    """For each member: offset across its grain, turn about the joint's origin, and width over the drawn one."""


def fit_frame(
    camera: Camera, controls: Controls, plate_from_joint: Array, wood_z: float, drawn: DrawnJoint, traces: Traces
) -> Frame:
    edges, count = traces.stretches, len(drawn.members)
    own_slopes, scales = _member_terms(drawn, traces)
    steps = np.concatenate([STEPS, [1e-3, 1e-3, 1e-5, 1e-3]])

    def residuals(camera: Camera, pose: Array, z: float) -> Array:
        found = transform(np.linalg.inv(pose), camera.unproject(traces.pixels, z))
        return np.concatenate([controls.misfit(camera), np.sum((found - edges.centres) * edges.normals, axis=1)])

    def moved(step: Array) -> tuple[Camera, Array, float]:
        return camera.stepped(step), pose @ rigid(step[TERMS + 2], step[TERMS : TERMS + 2]), z + step[TERMS + 3]

    pose, z, own = plate_from_joint, wood_z, np.zeros(count * _OWN)
    now = residuals(camera, pose, z)
    first_edge = len(now) - len(edges)
    slopes = np.zeros((len(now), _SHARED + len(own)))
    slopes[first_edge:, _SHARED:] = own_slopes
    for k, step in enumerate(np.diag(steps)):
        slopes[:, k] = (residuals(*moved(step)) - now) / steps[k]
    for round_ in range(ROUNDS):
        # The first rounds are lenient, so that the fit starts from what the edges show rather than from the priors.
        lenient = max(1.0, 8.0 / 2**round_)
        misfit = residuals(camera, pose, z) + slopes[:, _SHARED:] @ own
        weights = np.ones(len(misfit))
        weights[first_edge:] = _weights(misfit[first_edge:], traces.sd * lenient) * lenient**2
        prior = np.zeros(slopes.shape[1])
        prior[TERMS:_SHARED] = [UNSEEN_SHIFT_MM**-2, UNSEEN_SHIFT_MM**-2, 1.0, DEPTH_SD_MM**-2]
        prior[_SHARED:] = _member_priors(own.reshape(count, _OWN), scales, lenient).ravel()
        values = np.concatenate([np.zeros(_SHARED - 1), [z - wood_z], own])
        covariance = np.linalg.inv(slopes.T @ (slopes * weights[:, None]) + np.diag(prior))
        step = -covariance @ (slopes.T @ (weights * misfit) + prior * values)
        camera, pose, z = moved(step)
        own = own + step[_SHARED:]
    # Still, the edges of a member of odd width fix its middle less well.
    astray = (ASTRAY_SHARE * own.reshape(count, _OWN)[:, 2:3]) ** 2
    prior[_SHARED:].reshape(count, _OWN)[:, 3:] = 1 / (scales[:, 3:] ** 2 + astray)
    covariance = np.linalg.inv(slopes.T @ (slopes * weights[:, None]) + np.diag(prior))
    frame = slice(TERMS, TERMS + 3)
    return Frame(camera, pose, covariance[frame, frame], own.reshape(count, _OWN)[:, :3])


def _weights(values: Array, scales: Array) -> Array:
    """Student's t by reweighted least squares."""
    return np.asarray((TAILS + 1) / (TAILS * scales**2 + values**2))


def _member_priors(own: Array, scales: Array, lenient: float) -> Array:
    """The biases' tails are short: two edges too close together are narrow lumber, not one edge astray."""
    return np.column_stack([_weights(own[:, :3], scales[:, :3] * lenient), scales[:, 3:] ** -2])


def _edge_bias(slopes: Array) -> float:
    return float(np.hypot(EDGE_BIAS_MM, SLANT_BIAS_MM * slopes.mean())) if len(slopes) else EDGE_BIAS_MM


def _member_terms(drawn: DrawnJoint, traces: Traces) -> tuple[Array, Array]:
    edges = traces.stretches
    slopes = np.zeros((len(edges), len(drawn.members), _OWN))
    scales = np.empty((len(drawn.members), _OWN))
    for k, member in enumerate(drawn.members):
        rows = edges.members == k
        side = np.sign(edges.normals[rows] @ member.across)
        terms = [side, side * (edges.centres[rows] @ member.grain), np.full(len(side), 0.5), side > 0, side < 0]
        slopes[rows, k] = -np.column_stack(terms)
        placing = CHORD_SCALES if member.role.endswith("chord") else WEB_SCALES
        biases = [_edge_bias(traces.slope[rows][own]) for own in (side > 0, side < 0)]
        scales[k] = [*placing, WIDTH_SCALE_MM, *biases]
    return slopes.reshape(len(edges), len(drawn.members) * _OWN), scales
