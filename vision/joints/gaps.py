"""The opening at one contact between members.

Saw cuts are straight, so a gap is a wedge with a width at each end. Every wedge is weighed against every point that
the photo shows, in the open or through a slot. What the steel hides leaves several wedges likely, and a wide interval.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from vision.arrays import Array
from vision.joints.built import Contact, depth_inside
from vision.joints.scene import Scene
from vision.joints.strips import look_along

ACROSS_MM = 0.2
WIDEST_MM = 12.0  # well past any limit; a wider gap reads as this
STRIP_MM = 14.0
EASED_MM = 0.8  # a long edge's rounding darkens this much of the face
ROUNDED_MM = 3.0  # and may shade this much
SHOWS = 0.75
SHY = 0.9  # the network can read a gap's lit wall as wood
RIM_MM = 0.15  # and, leaning so, takes this much of each saw cut's rim for the gap
SURE = 5.0  # the network's log odds count up to this
PATCH_MM2 = 3.5  # the area of one independent look
MOST_LOOKS = 6.0  # beyond this, errors are those of the whole edge and no longer average out
CLOSED_SHARE = 0.85  # of interfaces, before looking: most joints are tight
CLOSED_MM, OPEN_MM = 0.3, 0.8
QUANTILES = (0.025, 0.5, 0.995)  # the upper one reaches further, lest "most are tight" pass a gap that nobody saw
LIT_WALL_MM, LIT_WALL_SHARE = 3.5, 0.45  # light gets down a wider gap, and its wall then passes for a face
MISCUT = 0.05  # a saw set three degrees wrong
CUT_SD_MM = 0.25
PLAIN_SEAM, SEAM_APART_MM = 0.3, 1.0
MOST_OFF_CENTRE_MM = 2.4


@dataclass(frozen=True)
class Opening:
    contact: Contact
    first: Array
    """Offsets along the normal of the first member's edge, at the contact's start and end."""
    second: Array
    width: float
    low: float
    high: float
    evidence: float
    """Log odds of the best wedge against a closed joint."""

    @property
    def mean(self) -> float:
        return min(float(np.mean(self.second - self.first)), self.width)

    def cuts(self) -> list[tuple[int, Array, Array]]:
        """Each member that is sawn here, the two ends of its cut as found, and the cut's outward normal."""
        contact = self.contact
        ends = np.array([contact.start, contact.end])
        sides = zip(contact.members, contact.sawn, (self.first, self.second), (1, -1), strict=True)
        return [
            (k, ends + edge[:, None] * contact.normal, way * contact.normal) for k, sawn, edge, way in sides if sawn
        ]

    def holds(self, points: Array) -> Array:
        contact = self.contact
        share = (points - contact.start) @ (contact.end - contact.start) / contact.length**2
        across = (points - contact.start) @ contact.normal
        low, high = (edge[0] + share * (edge[1] - edge[0]) for edge in (self.first, self.second))
        return np.asarray(
            (across > low - 0.4) & (across < high + 0.6) & (np.abs(share - 0.5) < 0.5 + 8 / contact.length)
        )


@dataclass(frozen=True)
class Strip:
    """A contact's surroundings: rows along it, columns across it."""

    contact: Contact
    points: Array
    across: Array
    """Each column's offset along the normal."""
    usable: Array
    void: Array
    """Log odds that no member's face is there."""
    seam: Array
    """For each column, the chance that one piece meets the other there."""


def read_strip(scene: Scene, contact: Contact, outlines: tuple[Array, Array]) -> Strip:
    band = look_along(scene, contact, STRIP_MM).resampled(ACROSS_MM)
    points, across = band.points, band.across
    # Near a member's other edges lie its own easing, air, or another gap.
    clear = [depth_inside(outline, points) > np.minimum(np.abs(across) - 0.45, EASED_MM) for outline in outlines]
    usable = (band.shows > SHOWS) & np.where(across < 0, *clear)
    along = (np.arange(len(points)) + 0.5) / len(points) * contact.length
    usable[np.minimum(along, contact.length - along) < EASED_MM] = False
    # In shade, the rounding of a long edge is as dark as a gap.
    rounded = (across > -ROUNDED_MM) & (across < -CLOSED_MM) & (not contact.sawn[0])
    void = np.clip(band.void + SHY, -SURE, np.where(rounded, 0, SURE))
    return Strip(contact, points, across, usable, void, band.seam(usable))


def fit_opening(strip: Strip, centre_sd: float = CUT_SD_MM) -> Opening:
    """Between two cuts, the wedge's middle lies within about `centre_sd` of the drawn line."""
    contact, usable = strip.contact, strip.usable
    looks = usable[:, np.abs(strip.across) < 0.5].mean(axis=1).sum() * contact.length / len(usable) / PATCH_MM2
    weight = ACROSS_MM * contact.length / len(usable) / PATCH_MM2 * min(1.0, MOST_LOOKS / max(looks, 1.0))
    reach = round(WIDEST_MM / ACROSS_MM)
    widths = np.arange(reach + 1)
    w0, w1 = np.meshgrid(widths, widths, indexing="ij")
    most = round(MOST_OFF_CENTRE_MM / ACROSS_MM)
    centres, before = np.arange(-most, most + 1)[:, None, None], reach // 2 + most
    if contact.sawn[0] == contact.sawn[1]:
        a0, a1, b0, b1 = centres - w0 // 2, centres - w1 // 2, centres + (w0 + 1) // 2, centres + (w1 + 1) // 2
        # An open joint may be one short member's fault, which moves the middle by up to half the gap.
        scale = centre_sd + 0.08 * np.maximum(w0, w1) * ACROSS_MM
    else:  # a long edge is about where the frame put it, and the gap is all on the cut's side
        a0, a1, b0, b1, scale = centres + 0 * w0, centres + 0 * w1, centres + w0, centres + w1, np.array(centre_sd)
    first = _edge_table(strip, -strip.void * usable * weight, -before, most, before=True)
    second = _edge_table(strip, -strip.void * usable * weight, -most, reach + most, before=False)
    fit = first[a0 + before, a1 + before] + second[b0 + most, b1 + most]
    off_centre = -2 * np.log1p((centres * ACROSS_MM / scale) ** 2 / 3) - np.log(scale)
    score = fit + off_centre + _wedge_prior(w0 * ACROSS_MM, w1 * ACROSS_MM, contact.length)
    chance = np.exp(score - score.max())
    chance /= chance.sum()
    by_width = np.cumsum(np.bincount(np.maximum(w0, w1).ravel(), chance.sum(axis=0).ravel()))
    low, middle, high = np.maximum(np.interp(QUANTILES, by_width, (widths + 0.5) * ACROSS_MM), 0)
    high += np.clip(high - LIT_WALL_MM, 0, LIT_WALL_SHARE * (high - middle))
    typical = chance * (np.abs(np.maximum(w0, w1) * ACROSS_MM - middle) < 1.0)
    ends = [float(np.sum(typical * end) / typical.sum()) * ACROSS_MM for end in (a0, a1, b0, b1)]
    rims = float(np.clip(middle - OPEN_MM, 0, RIM_MM * sum(contact.sawn)))
    low, middle, high = max(low - rims, 0), middle - rims, high - rims
    evidence = float(fit.max() - fit[:, 0, 0].max())
    found = Opening(contact, np.array(ends[:2]), np.array(ends[2:]), float(middle), float(low), float(high), evidence)
    return found if contact.sawn[0] == contact.sawn[1] else _past_lit_wall(strip, found)


def _past_lit_wall(strip: Strip, found: Opening) -> Opening:
    """A gap that shows a lit wall, or wood beneath, looks closed. It is told by a seam that lies off the long edge.

    A pencil line would look the same, so the interval keeps its lower end.
    """
    beyond = strip.seam * (strip.across > found.second.max() + SEAM_APART_MM) * (strip.across < WIDEST_MM)
    here = strip.seam[(strip.across > -SEAM_APART_MM) & (strip.across < found.second.max() + 0.5)].max()
    if beyond.max() < max(PLAIN_SEAM, 0.8 * here):
        return found
    width = float(strip.across[beyond.argmax()])
    return replace(found, second=np.full(2, width), width=width, high=max(found.high, width + SEAM_APART_MM))


def _edge_table(strip: Strip, likeness: Array, low: int, high: int, before: bool) -> Array:
    """For a straight edge with each offset, in columns from `low` to `high`, at the start and at the end: how well
    all before (or after) it fits."""
    rows = min(len(likeness), 32)
    merged = cv2.resize(likeness.astype("f4"), (likeness.shape[1], rows), interpolation=cv2.INTER_AREA)
    total = np.pad(np.cumsum(merged * (len(likeness) / rows), axis=1), ((0, 0), (1, 0)))
    if not before:
        total = total[:, -1:] - total
    steps = np.arange(low, high + 1, dtype="f4") + float(np.sum(strip.across < 0))
    share = (np.arange(rows, dtype="f4")[:, None, None] + 0.5) / rows
    at = (steps[:, None] * (1 - share) + steps * share).reshape(rows, -1)
    row = np.broadcast_to(np.arange(rows, dtype="f4")[:, None], at.shape).copy()
    met = cv2.remap(total, at, row, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(met.sum(axis=0, dtype=float).reshape(len(steps), len(steps)))


def _wedge_prior(w0: Array, w1: Array, length: float) -> Array:
    """Log chance of each wedge before looking: tight, or open by some millimetres, evenly or towards one end."""
    widest, narrowest = np.maximum(w0, w1), np.minimum(w0, w1)
    closed = np.exp(-0.5 * (w0**2 + w1**2) / CLOSED_MM**2)
    opened = np.exp(-widest / 4.0) / (widest + 0.5) * (1 + 6 * np.exp(-0.5 * ((widest - narrowest) / 0.3) ** 2))
    opened /= 1 + ((widest - narrowest) / (1.5 + MISCUT * length)) ** 4
    return np.asarray(np.log(CLOSED_SHARE * closed / closed.sum() + (1 - CLOSED_SHARE) * opened / opened.sum()))
