"""Points on each member's long edges, to a fraction of a millimetre."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from vision.arrays import Array
from vision.joints.built import Contact
from vision.joints.drawing import DrawnJoint, Stretches
from vision.joints.profiles import STEP_MM, offsets
from vision.joints.scene import Scene
from vision.joints.search import BUTT_REACH_MM, OFF_LINE_COST, OFF_LINE_MM, edge_odds, evidence_near
from vision.joints.strips import look_along

REACH_MM = 20.0
LINE_SLACK_MM = 0.5
PEAK_SLACK_MM = 0.9
SLOPES = np.radians(np.arange(-2.0, 2.01, 0.2))
MOST_VOICES = 5  # the stretches of one edge see the same things, so more of them say no more
TEMPER, RIVAL_MM = 1.0, 1.2
UNDER_SIZE_MM = 3.5  # lumber dries narrower than its nominal size, hardly ever wider
OVER_SIZE_MM, MERGED_COST = 7.0, 6.5  # but a truss just beneath may add this much, with no line between
CLEAR_END = 1.0  # in log odds: most of one stretch of plain edge
LEAST_ODDS = 0.15  # fainter traces of an edge say nothing of where it is


@dataclass(frozen=True)
class Traces:
    stretches: Stretches
    """Those in which the edge was found."""
    pixels: Array
    sd: Array
    rival_sd: Array
    """Of the whole edge, from other lines that might be it: grain, or a truss beneath."""
    slope: Array
    """Of the line of sight, across the edge."""
    in_view: Array
    """For each member, how many stretches of its long edges the photo shows."""
    found: Array
    """For each member, in how many of them the edge is, each counted by its probability."""


def trace_edges(scene: Scene, drawn: DrawnJoint, scaled: bool = True) -> Traces:
    """`scene` is in joint axes, good to about a millimetre; to several unless it is `scaled`."""
    edges = drawn.stretches
    edges = edges[edges.milled & scene.in_frame(edges.centres, 0.0) & (scene.clearance(edges.centres, 0.0) > 0)]
    count = len(drawn.members)
    if not len(edges):
        none = np.empty(0)
        return Traces(edges, np.empty((0, 2)), none, none, none, np.zeros(count), np.zeros(count))
    odds, seen = edge_odds(scene, drawn, edges, REACH_MM)
    evidence = evidence_near(odds, seen, LINE_SLACK_MM)
    line, rival_sd = np.zeros((2, len(edges)))
    for k in set(edges.members):
        rows = edges.members == k
        line[rows], rival_sd[rows] = _best_lines(edges[rows], evidence[rows], drawn.members[k].grain, scaled)
    steps = offsets(REACH_MM)
    window = np.abs(steps - line[:, None]) <= PEAK_SLACK_MM
    mass = (odds * window).sum(axis=1) + 1e-12
    peak = (odds * window * steps).sum(axis=1) / mass
    spread = np.sqrt((odds * window * (steps - peak[:, None]) ** 2).sum(axis=1) / mass)
    visible = (seen | ~window).all(axis=1)
    chance = mass / (1 + mass)
    keep = visible & (mass > LEAST_ODDS)
    pixels = scene.camera.project(edges.centres + peak[:, None] * edges.normals, scene.wood_z)
    sd = np.maximum(spread, 0.1) / np.sqrt(chance)
    in_view, found = (np.bincount(edges.members, weights, count) for weights in (visible, visible * chance))
    slope = np.sum(scene.camera.slope(edges.centres) * edges.normals, axis=1)
    return Traces(edges[keep], pixels[keep], sd[keep], rival_sd[keep], slope[keep], in_view, found)


def with_butts(traces: Traces, scene: Scene, butts: Sequence[Contact]) -> Traces:
    """And a point of each plain seam on a long edge. These are the stretches that are not `milled`."""
    found = [(contact, butt) for contact in butts if (butt := look_along(scene, contact, BUTT_REACH_MM).butt())]
    if not found:
        return traces
    offset, sd = np.array([butt for _, butt in found]).T
    centres = np.array([(contact.start + contact.end) / 2 for contact, _ in found])
    normals = np.array([contact.normal for contact, _ in found])
    more = Stretches(centres, normals, np.array([c.members[0] for c, _ in found]), np.zeros(len(found), bool))
    return replace(
        traces,
        stretches=Stretches(
            *(np.concatenate(pair) for pair in zip(astuple(traces.stretches), astuple(more), strict=True))
        ),
        pixels=np.vstack([traces.pixels, scene.camera.project(centres + offset[:, None] * normals, scene.wood_z)]),
        sd=np.append(traces.sd, sd),
        rival_sd=np.pad(traces.rival_sd, (0, len(found))),
        slope=np.pad(traces.slope, (0, len(found))),
    )


def trace_end(scene: Scene, drawn: DrawnJoint, direction: Array) -> float | None:
    """How far along `direction` the members' free ends lie from their drawn places, if the photo shows them."""
    ends = drawn.stretches
    ends = ends[~ends.milled & (np.abs(ends.normals @ direction) > 0.5) & scene.in_frame(ends.centres, 0.0)]
    if not len(ends):
        return None
    evidence = evidence_near(*edge_odds(scene, drawn, ends, REACH_MM), LINE_SLACK_MM)
    shifts = offsets(OFF_LINE_MM)
    total = sum(
        np.interp(shifts * (normal @ direction), offsets(REACH_MM), row)
        for normal, row in zip(ends.normals, evidence, strict=True)
    )
    best = shifts[total > np.max(total) - 0.1]
    return float(np.median(best)) if np.max(total) > CLEAR_END else None


def _best_lines(edges: Stretches, evidence: Array, grain: Array, scaled: bool) -> tuple[Array, Array]:
    """Each stretch's offset on the straight line that its edge follows, and the doubt that other lines leave.

    The two edges agree on the member's width.
    """
    along = edges.centres @ grain
    along = along - along.mean()
    side = edges.normals @ [-grain[1], grain[0]] > 0
    shifts = offsets(OFF_LINE_MM + 1)
    lines = shifts[:, None, None] + SLOPES[:, None] * along
    columns = np.clip(np.rint((lines + REACH_MM) / STEP_MM).astype(int), 0, evidence.shape[1] - 1)
    met = evidence[np.arange(len(edges)), columns]
    tilt_cost = 1.5 * np.log1p((np.degrees(SLOPES) / 0.4) ** 2)
    left, right = (
        met[..., rows].sum(axis=-1) * min(1, MOST_VOICES / max(rows.sum(), 1)) - tilt_cost for rows in (side, ~side)
    )
    wider, aside = shifts[:, None] + shifts, (shifts[:, None] - shifts) / 2
    # Two plain edges too far apart are both kept: the frame must know that either may be the truss beneath.
    cost = np.minimum(2 * np.log1p((wider / np.where(wider > 0, 0.6, 1.4)) ** 2), MERGED_COST)
    cost += np.minimum(0.5 * aside**2, OFF_LINE_COST)
    cost[(wider < -UNDER_SIZE_MM) | (wider > OVER_SIZE_MM)] += 3 * OFF_LINE_COST
    if not scaled:
        cost = (wider / 5) ** 2 + (aside / 5) ** 2
    score = left.max(axis=1)[:, None] + right.max(axis=1) - cost
    a, b = np.unravel_index(score.argmax(), cost.shape)
    chance = np.exp((score - score.max()) / TEMPER)
    apart = np.abs(shifts - shifts[[a, b], None])
    doubt = np.sqrt(
        np.sum([chance.sum(axis=1), chance.sum(axis=0)] * (apart > RIVAL_MM) * apart**2, axis=1) / chance.sum()
    )
    return np.where(side, lines[a, left[a].argmax()], lines[b, right[b].argmax()]), np.where(side, *doubt)
