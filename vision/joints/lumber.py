"""The lumber of a located joint as built: its gaps, the members cut back to them, and its defects."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPoint, Polygon

from vision.arrays import Array
from vision.joints.built import cut_back
from vision.joints.defects import Flaw, Survey
from vision.joints.gaps import OPEN_MM, Opening, Strip, fit_opening, read_strip
from vision.joints.locate import Located

USUAL_GAP_MM = 5.0  # a defect is carried on across most gaps, lest its far part be read as one
CORNER_INSET_MM = 1.0
BLUNT_CORNER = 0.3  # cosine between two cuts' normals, above which a gap on one opens the other's end too


@dataclass(frozen=True)
class Lumber:
    openings: list[Opening]
    outlines: list[Array]
    flaws: list[Flaw]


def read_lumber(located: Located) -> Lumber:
    strips = [
        read_strip(located.scene, c, (located.outlines[c.members[0]], located.outlines[c.members[1]]))
        for c in located.contacts
    ]
    surveys = [Survey.around(located.scene, steel, located.outlines) for steel in located.scene.plates]
    flaws = [
        flaw
        for survey in surveys
        for k, (member, outline) in enumerate(zip(located.drawn.members, located.outlines, strict=True))
        if member.in_joint
        for flaw in survey.flaws(k, outline)
    ]
    openings = _openings([_without(strip, flaws, located) for strip in strips])
    outlines = _cut_back(located, openings)
    steel = shapely.union_all([Polygon(plate.corners) for plate in located.scene.plates])
    flaws = [flaw for flaw in flaws if steel.intersects(Polygon(flaw.outline))]
    return Lumber([_with_corners(opening, openings) for opening in openings], outlines, flaws)


def _without(strip: Strip, flaws: list[Flaw], located: Located) -> Strip:
    """Less each defect, carried on to the cut: wane along the grain, and a knot straight across."""
    usable = strip.usable.copy()
    for flaw in (flaw for flaw in flaws if flaw.member in strip.contact.members):
        onward = 4 * located.drawn.members[flaw.member].grain if flaw.kind == "wane" else strip.contact.normal
        reach = (USUAL_GAP_MM + 2) * onward
        shape = MultiPoint(np.concatenate([flaw.outline - reach, flaw.outline + reach])).convex_hull.buffer(2.5)
        usable[usable] = ~shapely.contains_xy(shape, *strip.points[usable].T)
    return replace(strip, usable=usable)


def _openings(strips: list[Strip]) -> list[Opening]:
    """The clearest gap is taken first, so that its corner is not read again as a neighbour's."""
    alone = [fit_opening(strip) for strip in strips]
    found: list[Opening] = []
    for k in np.argsort([-opening.evidence for opening in alone]):
        usable = strips[k].usable
        for other in found:
            if other.width > OPEN_MM:
                usable = usable & ~other.holds(strips[k].points)
        same = np.array_equal(usable, strips[k].usable)
        found.append(alone[k] if same else fit_opening(replace(strips[k], usable=usable)))
    return found


def _cut_back(located: Located, openings: list[Opening]) -> list[Array]:
    outlines = list(located.outlines)
    for opening in openings:
        for k, (start, end), away in opening.cuts():
            outlines[k] = cut_back(outlines[k], start, end, away)
    return outlines


def _with_corners(opening: Opening, everything: list[Opening]) -> Opening:
    """Where two cuts of one member meet in a blunt point, a gap along one is an opening at the end of the other."""
    ends = np.array([opening.contact.start, opening.contact.end])
    ends = ends + CORNER_INSET_MM * (ends[::-1] - ends) / opening.contact.length
    for member, _, away in opening.cuts():
        for other in everything:
            for k, (start, end), outward in other.cuts() if other is not opening and other.width > OPEN_MM else []:
                if k == member and BLUNT_CORNER < away @ outward < 0.99:
                    corner = ends[np.linalg.norm(ends - (start + end) / 2, axis=1).argmin()]
                    nearest = min(start, end, key=lambda point: float(np.hypot(*(point - corner))))
                    width = float((corner - nearest) @ outward / (away @ outward))
                    if width > opening.width and np.hypot(*(nearest - corner)) < other.width + 3:
                        low, high = (width + (b - other.width) / (away @ outward) for b in (other.low, other.high))
                        opening = replace(opening, width=width, low=low, high=max(high, opening.high))
    return opening
