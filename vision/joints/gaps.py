"""The opening at one contact between members.

Saw cuts are straight, so a gap is a wedge with a width at each end. Every wedge is weighed against every point that
the photo shows, in the open or through a slot. What the steel hides leaves several wedges likely, and a wide interval.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.arrays import Array
from vision.joints.built import Contact
from vision.joints.surface import Sight, Surface, depth_inside, lighter_half

ACROSS_MM = 0.2
WIDEST_MM = 12.0  # well past any limit; a wider gap reads as this
STRIP_MM = 14.0
ROW_MM = 0.6
MOST_ROWS = 240
EASED_MM = 0.8  # a long edge's rounding darkens this much of the face
DARK = 0.36  # in log lightness: darker than the member's face by this much is as likely gap as wood
PALE = 0.5  # or lighter, where bright ground shows through
TINTED = 0.3  # or of another colour
SOFTNESS = 0.16
PATCH_MM2 = 0.5  # the area of one independent look
MOST_LOOKS = 150.0  # beyond this, errors are those of the whole edge and no longer average out
CLOSED_SHARE = 0.85  # of interfaces, before looking: most joints are tight
CLOSED_MM = 0.3
QUANTILES = (0.025, 0.5, 0.995)  # the upper one reaches further, lest "most are tight" pass a gap that nobody saw
MISCUT = 0.05  # a saw set three degrees wrong
CUT_SD_MM = 0.15
MOST_OFF_CENTRE_MM = 2.4
LIT_WALL = 0.25  # a gap's far wall may be lit like the face, so looking like wood says less than looking dark
SIDE_BY_SIDE_DARK = 0.75  # two eased edges make a shaded groove even where they touch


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
    unlike: tuple[Array, ...]
    """For each member whose edge is sought: negative where it looks like its face, up to 1 where surely not."""


def read_strip(surface: Surface, contact: Contact, outlines: tuple[Array, Array]) -> Strip:
    rows = int(np.clip(contact.length / ROW_MM, 4, MOST_ROWS))
    along = (np.arange(rows) + 0.5) / rows
    # A long edge is where the frame put it, and its rounding is no gap: only the cut's side is read.
    sides = (0, 1) if contact.sawn[0] == contact.sawn[1] else (1,)
    count = round(STRIP_MM / ACROSS_MM)
    across = (np.arange(-count * (0 in sides), count) + 0.5) * ACROSS_MM
    spine = contact.start + along[:, None] * (contact.end - contact.start)
    sight = surface.look(spine[:, None] + across[:, None] * contact.normal)
    inside = [depth_inside(outlines[side], sight.points) for side in sides]
    # Near a member's other edges lie its own easing, air, or another gap.
    clear = [depth > np.minimum(np.abs(across) - 0.45, EASED_MM) for depth in inside]
    usable = sight.seen & np.where(across < 0, clear[0], clear[-1])
    usable[(along * contact.length < EASED_MM) | ((1 - along) * contact.length < EASED_MM)] = False
    dark = DARK if contact.sawn[1] else SIDE_BY_SIDE_DARK
    unlike = tuple(
        _unlike(sight.tones - _wood_level(surface, sight, spine, outlines[side], depth), dark)
        for side, depth in zip(sides, inside, strict=True)
    )
    return Strip(contact, sight.points, across, usable, unlike)


def _wood_level(surface: Surface, sight: Sight, spine: Array, outline: Array, depth: Array) -> Array:
    """What this member's sound face looks like at each point: light differs along it, and inside the slots."""
    blocks = np.array_split(np.arange(len(spine)), max(1, len(spine) // 20))
    in_slots = surface.slot_level(outline, np.array([spine[rows].mean(axis=0) for rows in blocks]), 7)
    face = sight.open & (depth > 2.0)
    overall = lighter_half(sight.tones[face][::5]) if face.sum() > 200 else None
    level = np.empty_like(sight.tones)
    for k, rows in enumerate(blocks):
        slotted = in_slots[k] if in_slots is not None else overall
        local = sight.tones[rows][face[rows]]
        opened = overall if overall is not None else slotted
        if overall is not None and len(local) > 400 and (here := lighter_half(local[::3]))[0] > overall[0] - 0.5:
            opened = here
        if slotted is None or opened is None:
            level[rows] = np.nan
        else:
            level[rows] = np.where(sight.open[rows, :, None], opened, slotted)
    return level


def _unlike(difference: Array, dark: float) -> Array:
    lightness = difference[..., 0]
    tint = np.hypot(difference[..., 1], 2 * difference[..., 2])
    beyond = np.maximum.reduce([-lightness - dark, lightness - PALE, tint - TINTED - 0.1])
    return np.asarray(np.nan_to_num(np.clip(beyond / SOFTNESS, -LIT_WALL, 1)))


def fit_opening(strip: Strip, centre_sd: float = CUT_SD_MM) -> Opening:
    """Between two cuts, the wedge's middle lies within about `centre_sd` of the drawn line."""
    contact, usable = strip.contact, strip.usable
    looks = usable[:, np.abs(strip.across) < 0.5].mean(axis=1).sum() * contact.length / len(usable) / PATCH_MM2
    weight = ACROSS_MM * contact.length / len(usable) / PATCH_MM2 * min(1.0, MOST_LOOKS / max(looks, 1.0))
    reach = round(WIDEST_MM / ACROSS_MM)
    widths = np.arange(reach + 1)
    w0, w1 = np.meshgrid(widths, widths, indexing="ij")
    if contact.sawn[0] == contact.sawn[1]:
        most = round(MOST_OFF_CENTRE_MM / ACROSS_MM)
        span = (reach + 1) // 2 + most
        first = _edge_table(strip, -strip.unlike[0] * usable * weight, -span, span, before=True)
        second = _edge_table(strip, -strip.unlike[1] * usable * weight, -span, span, before=False)
        centres = np.arange(-most, most + 1)[:, None, None]
        a0, a1, b0, b1 = centres - w0 // 2, centres - w1 // 2, centres + (w0 + 1) // 2, centres + (w1 + 1) // 2
        fit = first[a0 + span, a1 + span] + second[b0 + span, b1 + span]
        # An open joint may be one short member's fault, which moves the middle by up to half the gap.
        scale = centre_sd + 0.08 * np.maximum(w0, w1) * ACROSS_MM
        off_centre = -2 * np.log1p((centres * ACROSS_MM / scale) ** 2 / 3) - np.log(scale)
    else:
        a0 = a1 = np.zeros((1, *w0.shape), int)
        b0, b1 = w0[None], w1[None]
        fit = _edge_table(strip, -strip.unlike[0] * usable * weight, 0, reach, before=False)[None]
        off_centre = np.zeros(1)
    score = fit + off_centre + _wedge_prior(w0 * ACROSS_MM, w1 * ACROSS_MM, contact.length)
    chance = np.exp(score - score.max())
    chance /= chance.sum()
    by_width = np.cumsum(np.bincount(np.maximum(w0, w1).ravel(), chance.sum(axis=0).ravel()))
    low, middle, high = np.maximum(np.interp(QUANTILES, by_width, (widths + 0.5) * ACROSS_MM), 0)
    typical = chance * (np.abs(np.maximum(w0, w1) * ACROSS_MM - middle) < 1.0)
    ends = [float(np.sum(typical * end) / typical.sum()) * ACROSS_MM for end in (a0, a1, b0, b1)]
    evidence = float(fit.max() - fit[:, 0, 0].max())
    return Opening(contact, np.array(ends[:2]), np.array(ends[2:]), float(middle), float(low), float(high), evidence)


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
