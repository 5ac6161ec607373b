"""Which way up the joint lies about its plate, and roughly where: every turn and shift is tried."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from design_core.model.design import Joint
from vision.arrays import Array, transform
from vision.camera import rigid
from vision.joints.built import Contact
from vision.joints.drawing import ALONG_GRAIN, DrawnJoint, Stretches
from vision.joints.profiles import STEP_MM, features, offsets, read_profiles
from vision.joints.scene import Scene
from vision.joints.strips import PLAIN_BUTT, look_along
from vision.networks import run, tones

CELL_MM = 2.0
SHIFT_MM = 44.0  # seven times the placement tolerance; a plate further off has left its joint
TURN_STEP_DEG = 2
DIRECTIONS = 12
FULL_EDGE = 64  # strengths are small integers, which add up sooner
HALF_CONTRAST = 0.05  # a step in tone per cell that counts as half an edge; stronger ones count little more
RIVAL_SHARE = 0.62  # turns that match this well, beside the best, get the closer look
MOST_RIVALS = 4
CLOSE_REACH_MM = 44.0
MOST_STRETCHES = 5  # of one edge
ELSEWHERE_MM = 3.0
DOUBT = 1.6  # in log odds: an edge that wins only by having one more stretch in view has not won
FAR_OFF_MM, FAR_DOUBT = 10.0, 2.0  # and it must win by more where the mistake would be gross, unless all of it is plain
EDGE_SLACK_MM = 1.0
RIVALS_MM, RIVALS_POWER = 24.0, 0.85
OFF_LINE_MM = 7.0  # how far a member may sit off its drawn line
OFF_LINE_COST = 3.0  # in log odds: about two stretches of clear edge
UNSEEN_EDGE = 0.08  # the chance that a true edge leaves no trace in one stretch
STRAY_EDGE = 0.2  # the chance of an edge where none is drawn: grain, shadows, other lumber
FOUND = float(np.log((UNSEEN_EDGE + 1) / (UNSEEN_EDGE + STRAY_EDGE)))
PLAIN_SHARE = 0.85
BUTT_REACH_MM, BUTT_SAYS = 14.0, 6.0  # in log odds: four stretches of plain edge
HALF_GAP_MM = 3.5  # the seam of an open joint lies this far off the edge
NEAR_MM = 12.0  # a plate within this of its drawn place is ordinarily pressed
_LATERAL = offsets(CLOSE_REACH_MM)[::2]


@dataclass(frozen=True)
class Placing:
    scene_from_joint: Array
    evidence: float
    """Log odds that the drawn edges are there."""
    share: float = 0.0
    """The evidence over what it would be with every edge in view found."""
    doubtful: int | None = None
    """A member that could as well lie somewhere else."""


@dataclass(frozen=True)
class EdgeMap:
    """How much each cell around the plate looks like a straight edge, for each direction of its normal."""

    strength: Array
    radius: int

    @classmethod
    def of(cls, scene: Scene, reach: float) -> "EdgeMap":
        radius = int((reach + SHIFT_MM) / CELL_MM) + 2
        size = 2 * radius + 1
        fine = 3  # samples a cell, so that grain does not alias
        corner = np.full((1, 2), -(radius + 0.5 - 0.5 / fine) * CELL_MM)
        step = np.eye(2) * CELL_MM / fine
        picture = scene.patches(corner, step[0], step[1], (size * fine, size * fine), scene.wood_z)[0]
        flat = tones(cv2.resize(picture, (size, size), interpolation=cv2.INTER_AREA)) * np.array([1, 2, 4], "f4")
        cells = (np.moveaxis(np.indices((size, size))[::-1], 0, -1) - radius) * CELL_MM
        seen = ((scene.clearance(cells, 0.0) > 2 * CELL_MM) & scene.in_frame(cells, scene.wood_z, 16)).astype("f4")
        by_x, by_y = (cv2.Sobel(flat, -1, dx, 1 - dx, scale=1 / 8) * seen[..., None] for dx in (1, 0))
        share = cv2.blur(seen, (15, 15)) + 1e-3
        strength = np.empty((DIRECTIONS, size, size), dtype="i2")
        for k in range(DIRECTIONS):
            cos, sin = np.cos(np.pi * k / DIRECTIONS), np.sin(np.pi * k / DIRECTIONS)
            across = cv2.filter2D(cv2.addWeighted(by_x, cos, by_y, sin, 0), -1, _line_kernel(cos, sin))
            contrast = np.sqrt(cv2.transform(across * across, np.ones((1, 3), "f4")))
            edge = contrast / (contrast + HALF_CONTRAST)
            strength[k] = (edge - cv2.blur(edge * seen, (15, 15)) / share) * seen * FULL_EDGE
        return cls(strength, radius)

    def matches(self, stretches: Stretches, anchor: Array) -> list[Placing]:
        """The best turn and shift, and then its close rivals. `anchor` is the drawn plate's centre.

        A roller beside a member can outshine it, so a best match that lies far off has a rival near the drawn place.
        """
        span, stretches = int(SHIFT_MM / CELL_MM), stretches.thinned(2 * MOST_STRETCHES)
        windows = sliding_window_view(self.strength, (2 * span + 1, 2 * span + 1), axis=(1, 2))
        shifts = (np.indices((2 * span + 1,) * 2).reshape(2, -1).T[:, ::-1] - span) * CELL_MM
        distance = np.hypot(*shifts.T)
        far = (FULL_EDGE * (distance / SHIFT_MM) ** 2).astype("i2")
        turns = np.radians(np.arange(0, 360, TURN_STEP_DEG))[:, None]
        places = ((stretches.centres - anchor) @ [1, 1j]) * np.exp(1j * turns) / CELL_MM
        columns, rows = np.clip(np.rint([places.real, places.imag]) + self.radius - span, 0, windows.shape[1] - 1)
        headings = np.rint((np.angle(stretches.normals @ [1, 1j]) + turns) * DIRECTIONS / np.pi) % DIRECTIONS
        cells = np.array([headings, rows, columns], int).transpose(1, 0, 2)
        totals = np.array([windows[tuple(cell)].sum(axis=0, dtype="i2").ravel() for cell in cells]) - far

        def placing(turn: int, shift: int) -> Placing:
            return Placing(rigid(turns[turn, 0], shifts[shift]) @ rigid(0.0, -anchor), float(totals[turn, shift]))

        scores, best = totals.max(axis=1), totals.argmax(axis=1)
        peaks = np.flatnonzero(np.all([scores >= np.roll(scores, k) for k in range(-5, 6)], axis=0))
        peaks = peaks[np.argsort(-scores[peaks], kind="stable")][:MOST_RIVALS]
        found = [placing(turn, best[turn]) for turn in peaks.tolist()]
        if distance[best[peaks[0]]] > 2 * NEAR_MM:
            found.append(placing(peaks[0], int(np.where(distance < NEAR_MM, totals[peaks[0]], -np.inf).argmax())))
        return found[:1] + [rival for rival in found[1:] if rival.evidence > RIVAL_SHARE * found[0].evidence]


def _line_kernel(cos: float, sin: float) -> Array:
    y, x = np.mgrid[-3:4, -3:4]
    kernel = np.maximum(0, 1 - np.abs(x * cos + y * sin)) * (np.hypot(x, y) < 3.7)
    return np.asarray(kernel / kernel.sum(), dtype="f4")


def placings_of(scene: Scene, drawn: DrawnJoint, joint: Joint) -> tuple[EdgeMap, list[Placing]]:
    """Best first. The scene's first plate may be any of the joint's."""
    anchors = transform(drawn.joint_from_truss, [plate.centre for plate in joint.plates])
    edges = EdgeMap.of(scene, drawn.reach + float(np.linalg.norm(anchors, axis=1).max()))
    placings = [placing for anchor in anchors for placing in place_joint(scene, edges, drawn, anchor)]
    return edges, sorted(placings, key=lambda placing: -placing.evidence)


def place_joint(scene: Scene, edges: EdgeMap, drawn: DrawnJoint, anchor: Array) -> list[Placing]:
    """The likely placings of the drawing in the scene, to about a millimetre, best first."""
    closer = (look_closer(scene, drawn, rough) for rough in edges.matches(drawn.stretches, anchor))
    return sorted(closer, key=lambda placing: -placing.evidence)


def edge_odds(scene: Scene, drawn: DrawnJoint, stretches: Stretches, reach: float) -> tuple[Array, Array]:
    """The odds of the edge lying at each offset from each stretch, and which of those offsets the photo shows."""
    profiles = read_profiles(scene, stretches, drawn.thickness, reach)
    log_odds = run("edges", features(profiles).transpose(2, 0, 1)[None])[0, 0]
    odds = np.exp(np.clip(log_odds, -20, 20).astype(float)) * profiles.seen
    # The network ranks the steps of a profile, so a line of grain beside a plain edge must not count as one too.
    rivals = _summed(odds, RIVALS_MM) - _summed(odds, 2 * EDGE_SLACK_MM)
    return odds / (1 + np.maximum(rivals, 0)) ** RIVALS_POWER, profiles.seen


def _summed(odds: Array, reach: float) -> Array:
    return np.maximum(cv2.boxFilter(odds, -1, (2 * round(reach / STEP_MM) + 1, 1), normalize=False), 0)


def evidence_near(odds: Array, seen: Array, slack: float) -> Array:
    """Log likelihood ratio of an edge within `slack` of each offset; nothing either way where it is out of sight."""
    near = _summed(odds, slack)
    return np.asarray(np.log((UNSEEN_EDGE + near / (1 + near)) / (UNSEEN_EDGE + STRAY_EDGE)) * seen)


def look_closer(scene: Scene, drawn: DrawnJoint, rough: Placing, butts: Sequence[Contact] = ()) -> Placing:
    """The seams of any `butts` speak for the long edges that they lie on."""
    scene = scene.over(rough.scene_from_joint)
    stretches = drawn.stretches
    stretches = stretches[scene.in_frame(stretches.centres, 0.0) & (scene.clearance(stretches.centres, 0.0) > -10)]
    if not len(stretches):
        return Placing(rough.scene_from_joint, 0.0)
    # The stretches of one edge tell much the same story, so a few stand for it: a long edge must not outvote the rest.
    stretches = stretches.thinned(MOST_STRETCHES)
    odds, seen = edge_odds(scene, drawn, stretches, CLOSE_REACH_MM)
    evidence = evidence_near(odds, seen, EDGE_SLACK_MM)
    # A member's two long edges move together.
    lines = stretches.members * 180 + stretches.headings % 180
    groups = [np.flatnonzero(lines == line) for line in np.unique(lines)]
    shifts = np.stack(np.meshgrid(_LATERAL[::2], _LATERAL[::2]), axis=-1).reshape(-1, 2)
    distance_cost = 2 * np.sum(transform(rough.scene_from_joint, shifts) ** 2, axis=-1) / SHIFT_MM**2
    normals = [stretches.normals[rows[0]] for rows in groups]
    cells = [_nearest(_LATERAL, shifts @ normal) for normal in normals]

    seams = [
        _seam_evidence(scene, butts, stretches.members[rows[0]], way) for rows, way in zip(groups, normals, strict=True)
    ]

    def curves(angle: float) -> list[Array]:
        return [
            _lateral_evidence(stretches[rows], evidence[rows], angle) + seam
            for rows, seam in zip(groups, seams, strict=True)
        ]

    def total(found: list[Array]) -> Array:
        return np.asarray(sum(_loosened(curve)[at] for curve, at in zip(found, cells, strict=True)) - distance_cost)

    angle = max(np.radians(np.arange(-2.0, 2.1, 0.4)), key=lambda angle: total(curves(angle)).max())
    found = curves(angle)
    scores = total(found)
    doubtful = None
    for rows, curve, at in zip(groups, found, cells, strict=True):
        rest = np.full(len(curve), -np.inf)
        np.maximum.at(rest, at, scores - _loosened(curve)[at])
        own = curve + _loosened(np.maximum(rest, -1e3))
        apart = np.abs(_LATERAL - _LATERAL[own.argmax()])
        plain = curve[own.argmax()] > PLAIN_SHARE * FOUND * seen[rows, seen.shape[1] // 2].sum()
        elsewhere = (own + (apart > FAR_OFF_MM) * (0 if plain else FAR_DOUBT))[apart > ELSEWHERE_MM]
        if stretches.milled[rows].sum() > MOST_STRETCHES and elsewhere.max() > own.max() - DOUBT:
            doubtful = int(stretches.members[rows[0]])
    most = FOUND * max(seen[:, seen.shape[1] // 2].sum(), 1)
    pose = rough.scene_from_joint @ rigid(angle, shifts[scores.argmax()])
    return Placing(pose, float(scores.max()), float(scores.max() / most), doubtful)


def _seam_evidence(scene: Scene, butts: Sequence[Contact], member: int, way: Array) -> Array:
    """For each shift along `way`. A truss beneath can pass for a member's outline, but not for its seams."""
    found = np.zeros(len(_LATERAL))
    for contact in butts:
        facing = contact.normal @ way
        if contact.members[0] == member and abs(facing) > ALONG_GRAIN:
            band = look_along(scene, contact, BUTT_REACH_MM)
            beyond = band.across - facing * _LATERAL[:, None]
            near = (beyond > -1.5 * EDGE_SLACK_MM) & (beyond < HALF_GAP_MM)
            found = np.maximum(found, np.minimum((near * band.seam()).max(axis=1) / PLAIN_BUTT, 1) ** 2)
    return np.asarray(BUTT_SAYS * (found - found.max()))


def _nearest(steps: Array, values: Array) -> Array:
    return np.asarray(np.clip(np.rint((values - steps[0]) / (steps[1] - steps[0])).astype(int), 0, len(steps) - 1))


def _lateral_evidence(parallel: Stretches, evidence: Array, angle: float) -> Array:
    """For each shift along the first stretch's normal, after a small turn of the joint."""
    lever = parallel.centres[:, 0] * parallel.normals[:, 1] - parallel.centres[:, 1] * parallel.normals[:, 0]
    moved = np.sign(parallel.normals @ parallel.normals[0])[:, None] * _LATERAL + angle * lever[:, None]
    return np.asarray(np.take_along_axis(evidence, _nearest(offsets(CLOSE_REACH_MM), moved), axis=1).sum(axis=0))


def _loosened(curve: Array) -> Array:
    """Evidence by shift, allowing at a cost that the member sits off its line."""
    slack = np.ones((1, 2 * round(OFF_LINE_MM / (2 * STEP_MM)) + 1), "u1")
    return np.asarray(np.maximum(curve, cv2.dilate(curve[None], slack)[0] - OFF_LINE_COST))
