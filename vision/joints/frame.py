"""The joint's frame: camera, drawing and members fitted together to the slots and the traced edges.

Each member may sit off its line, askew or under size. Those freedoms have heavy-tailed priors: a member that agrees
with the others helps to fix the frame, and one that clearly does not is let go and bends nothing.
"""

from dataclasses import dataclass

import numpy as np

from vision.arrays import Array, transform
from vision.camera import STEPS, TERMS, Camera, Controls, rigid
from vision.joints.drawing import DrawnJoint
from vision.joints.scene import Scene
from vision.joints.tracing import Traces

CHORD_SCALES = (0.1, np.radians(0.04))  # off line (mm) and askew: chords lie against the jig's stops
WEB_SCALES = (0.25, np.radians(0.12))  # webs are dropped in between them
WIDTH_SCALE_MM = 0.15
LESS_SURE_MM = 0.2
OUTWARD, INWARD = 1.5, 0.6
EDGE_BIAS_MM = 0.14  # light on an eased edge shifts all of its stretches alike
EDGE_BIAS_PX = 0.4  # and so does sharpening, in a far photo
SLANT_BIAS_MM = 0.4  # seen at 45 degrees, how much more depends on the radius of the easing
SIDE_BIAS_MM, SIDE_SHOWS = 0.3, 0.08  # an edge whose side shows has no silhouette, only a change of shade
RIVALS_SAY, WANDER = 0.5, 1.5
ASTRAY_SHARE = 0.45
SILHOUETTE, MERGED_MM, MERGED_SHARE = 0.02, 1.0, 0.6
NARROW_MM = 1.2
DISAGREEMENT = 0.35
UNTRACED_MM = 1.5  # a member that shows no edge is only known to be about where it was drawn
DEPTH_SD_MM = 0.2  # of the lumber's face below a pressed plate
EASING_SD_MM = 0.7  # an easing of another radius looks like a lower face, on every edge alike
UNSEEN_SHIFT_MM = 20.0  # what is known of the frame along a direction in which no edge holds it
TAILS = 3.0  # degrees of freedom of the priors
FREE_SHAPE = 0.05  # with more slack than this, a false focal length could explain any proportions
FAINT = 0.3  # with this share of the edges unfound, those that were found are twice as doubtful in variance
ROUNDS = 12
SHORT_STRIDE = 0.1  # after a step this short, the slopes still hold
_SHARED = TERMS + 6  # the camera, then the frame's x, y and turn, the lumber's depth, and the plate's two scales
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
    edge_sd: Array
    """For each member, of where a long edge of it lies under the plate."""
    stretch: Array
    """What the plate's millimetres must be multiplied by, along and across."""
    stretch_sd: Array


def fit_frame(
    scene: Scene,
    controls: Controls,
    plate_from_joint: Array,
    drawn: DrawnJoint,
    traces: Traces,
    slack: tuple[float, float],
) -> Frame:
    """`scene` is in the plate's axes, whose millimetres may change by about the shares `slack`."""
    camera, wood_z = scene.camera, scene.wood_z
    edges, count = traces.stretches, len(drawn.members)
    own_slopes, scales = _member_terms(drawn, traces, camera.px_per_mm)
    on_edge = own_slopes.reshape(len(edges), count, _OWN)[..., 3:] != 0
    steps = np.concatenate([STEPS, [1e-3, 1e-3, 1e-5, 1e-3, 1e-5, 1e-5]])

    def residuals(camera: Camera, pose: Array, z: float, stretch: Array) -> Array:
        found = transform(np.linalg.inv(pose), camera.unproject(traces.pixels, z))
        off = np.sum((found - edges.centres) * edges.normals, axis=1)
        return np.concatenate([controls.misfit(camera, stretch), off])

    def moved(step: Array) -> tuple[Camera, Array, float, Array]:
        x, y, turn, deeper = step[TERMS : TERMS + 4]
        return camera.stepped(step), pose @ rigid(turn, [x, y]), z + deeper, stretch + step[TERMS + 4 : _SHARED]

    pose, z, stretch, own = plate_from_joint, wood_z, np.zeros(2), np.zeros(count * _OWN)
    first_edge, stride = len(controls.misfit(camera)), 1.0
    slopes = np.zeros((first_edge + len(edges), _SHARED + len(own)))
    slopes[first_edge:, _SHARED:] = own_slopes
    for round_ in range(ROUNDS):
        now = residuals(camera, pose, z, stretch)
        if stride > SHORT_STRIDE:
            slopes[:, :_SHARED] = np.column_stack([residuals(*moved(step)) - now for step in np.diag(steps)]) / steps
        # The first rounds are lenient, so that the fit starts from what the edges show rather than from the priors.
        lenient = max(1.0, 8.0 / 2**round_)
        misfit = now + slopes[:, _SHARED:] @ own
        weights = np.ones(len(misfit))
        lens = slice(first_edge - len(controls.lens), first_edge)  # the tag is most often right, or else far out
        if max(slack) < FREE_SHAPE:
            weights[lens] = _weights(misfit[lens], np.full(1, lenient))
        weights[first_edge:] = _weights(misfit[first_edge:], traces.sd * lenient) * lenient**2
        prior = np.zeros(slopes.shape[1])
        prior[TERMS:_SHARED] = np.array([UNSEEN_SHIFT_MM, UNSEEN_SHIFT_MM, 1, DEPTH_SD_MM, *slack]) ** -2
        merged = _merged(traces, on_edge, now[first_edge:]) * (round_ > 1 and max(slack) < FREE_SHAPE)
        prior[_SHARED:] = _member_priors(own.reshape(count, _OWN), scales, lenient, merged).ravel()
        values = np.concatenate([np.zeros(TERMS + 3), [z - wood_z], stretch, own])
        covariance = np.linalg.inv(slopes.T @ (slopes * weights[:, None]) + np.diag(prior))
        step = -covariance @ (slopes.T @ (weights * misfit) + prior * values)
        stride = camera.stride(step)
        step /= max(stride, 1)
        camera, pose, z, stretch = moved(step)
        own = own + step[_SHARED:]
    # Still, the edges of a member of odd width fix its middle less well.
    astray = (ASTRAY_SHARE * own.reshape(count, _OWN)[:, 2:3]) ** 2
    prior[TERMS + 3] = EASING_SD_MM**-2
    biases = prior[_SHARED:].reshape(count, _OWN)[:, 3:]
    # An edge that does not follow its line was not all one thing: a laser's line, or another board's edge, took over.
    stray = np.maximum(misfit[first_edge:] ** 2 - traces.sd**2, 0)[:, None, None] * on_edge
    wander = WANDER * stray.sum(axis=0) / np.maximum(on_edge.sum(axis=0), 1)
    biases[:] = 1 / (np.maximum(1 / biases, scales[:, 3:] ** 2) + astray + wander)
    covariance = np.linalg.inv(slopes.T @ (slopes * weights[:, None]) + np.diag(prior))
    frame, sd = slice(TERMS, TERMS + 3), np.sqrt(np.diag(covariance))
    members, unsure = own.reshape(count, _OWN)[:, :3], sd[_SHARED:].reshape(count, _OWN)
    # Whichever edge of a narrow member is astray, no tooth is counted beyond where it was seen.
    left, right = own.reshape(count, _OWN)[:, 3:].T
    narrow = members[:, 2] + left + right < -NARROW_MM
    built = members + narrow[:, None] * np.column_stack([(left - right) / 2, 0 * left, left + right])
    # Members that disagree leave open which of them the drawing should be laid over.
    traced = np.unique(edges.members)
    apart = np.array([np.append(drawn.members[k].across, 0) * members[k, 0] for k in traced]).reshape(-1, 3)
    faintness = 1 + ((1 - traces.found.sum() / max(traces.in_view.sum(), 1)) / FAINT) ** 2
    spread = covariance[frame, frame] * faintness + DISAGREEMENT**2 * apart.T @ apart / max(len(traced), 1)
    edge_sd = np.where(np.isin(np.arange(count), traced), np.hypot(unsure[:, 0], unsure[:, 2] / 2), UNTRACED_MM)
    return Frame(camera, pose, spread, built, edge_sd, np.exp(stretch), sd[TERMS + 4 : _SHARED])


def _weights(values: Array, scales: Array) -> Array:
    """Student's t by reweighted least squares."""
    return np.asarray((TAILS + 1) / (TAILS * scales**2 + values**2))


def _merged(traces: Traces, on_edge: Array, outward: Array) -> Array:
    """For each member, how far its two silhouettes stand over its width. Either may be that of the truss beneath."""
    wider = np.zeros((on_edge.shape[1], 1))
    for k, sides in enumerate(on_edge.transpose(1, 2, 0)):
        if all(side.any() and traces.slope[side].mean() < SILHOUETTE for side in sides):
            wider[k] = sum(np.median(outward[side]) for side in sides)
    return np.asarray(wider * (wider > MERGED_MM))


def _member_priors(own: Array, scales: Array, lenient: float, merged: Array) -> Array:
    """Two edges too close together are narrow lumber, or the less sure of them is astray. Too far apart, it surely is:
    a line on the member's side, or the truss beneath."""
    wider = own[:, 2:].sum(axis=1, keepdims=True)
    placing = _weights(own[:, :3], scales[:, :3] * lenient)
    placing[:, 2:] = np.where(wider > 0, scales[:, 2:3] ** -2, placing[:, 2:])
    suspect = (0.5 + 0.5 * np.tanh((scales[:, 3:] - scales[:, :2:-1]) / LESS_SURE_MM)) ** 2
    astray = np.maximum(OUTWARD * wider, -INWARD * wider * (scales[:, 3:] > SIDE_BIAS_MM)) * suspect
    astray = np.where(merged > 0, MERGED_SHARE * merged, astray)
    return np.column_stack([placing, 1 / (scales[:, 3:] ** 2 + astray**2)])


def _edge_bias(traces: Traces, rows: Array, px_per_mm: float) -> float:
    slope, rivals = (traces.slope[rows].mean(), traces.rival_sd[rows[0]]) if len(rows) else (0.0, 0.0)
    slant = SLANT_BIAS_MM * abs(slope) + SIDE_BIAS_MM * np.clip(slope / SIDE_SHOWS + 1, 0, 1.5)
    return float(np.linalg.norm([EDGE_BIAS_MM, EDGE_BIAS_PX / px_per_mm, slant, RIVALS_SAY * rivals]))


def _member_terms(drawn: DrawnJoint, traces: Traces, px_per_mm: float) -> tuple[Array, Array]:
    edges = traces.stretches
    slopes = np.zeros((len(edges), len(drawn.members), _OWN))
    scales = np.empty((len(drawn.members), _OWN))
    for k, member in enumerate(drawn.members):
        rows = edges.members == k
        side = np.sign(edges.normals[rows] @ member.across)
        sides = [edges.milled[rows] & own for own in (side > 0, side < 0)]  # light does not move a seam
        terms = [side, side * (edges.centres[rows] @ member.grain), np.full(len(side), 0.5), *sides]
        slopes[rows, k] = -np.column_stack(terms)
        placing = CHORD_SCALES if member.role.endswith("chord") else WEB_SCALES
        biases = [_edge_bias(traces, np.flatnonzero(rows)[own], px_per_mm) for own in sides]
        scales[k] = [*placing, WIDTH_SCALE_MM, *biases]
    return slopes.reshape(len(edges), len(drawn.members) * _OWN), scales
