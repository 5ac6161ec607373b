"""From two views of a plate to the gap under it on each member."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import shapely
from shapely import Polygon

from design_core.messages import msg
from design_core.model.base import Point
from vision.arrays import Array, transform
from vision.camera import Camera
from vision.embedment import texture
from vision.embedment.bundle import Bundle
from vision.embedment.steel import match_steel
from vision.embedment.texture import PATCH_MM, Canvas, Matches
from vision.embedment.views import EmbedmentView, TiedView, tie

RING_MM = 45.0
"""How far from the plate the wood is used: further off, its cup and twist outweigh what it adds."""
CLEAR_OF_PLATE_MM = 3.0
"""A lifted plate hides this much wood from a slanting view."""
CLEAR_OF_EDGE_MM = 3.5
"""An eased edge falls away from the face."""
MIN_PARALLAX = 0.15
"""Millimetres that the views part for each millimetre of depth: about 9 degrees between them."""
GAP_RANGE_MM = (-2.0, 9.0)
"""A plate further out than its teeth are long has fallen off."""
MIN_PATCHES, SWEEP_PATCHES, MAX_PATCHES = 8, 24, 200
MAX_U_MM = 0.8
"""A wider interval cannot tell a tight plate from a lifted one."""
SURFACE_SIGMA_MM = 0.05
"""The face under the plate is taken from the face beside it, and a planer leaves it about this uneven."""
MAX_PAIRS = 3

_RETAKE = msg("Take a second photo from the opposite side, each leaning about 20 degrees, or use a feeler gauge.")


@dataclass(frozen=True)
class Embedment:
    gaps: dict[str, float] = field(default_factory=dict)
    """Millimetres between the steel and each member. A member that could not be told is left out."""
    u: dict[str, float] = field(default_factory=dict)
    """Half-widths of the 95% intervals."""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Surface:
    """A member's face, in plate axes."""

    member: str
    anchor: Array
    """The middle of its part under the plate."""
    places: Array
    """Centres of patches of open wood beside the plate."""


class _UnusablePair(Exception):
    """Its message says why."""


def measure_embedment(
    views: Sequence[EmbedmentView],
    members: Mapping[str, Sequence[Point]],
    plate_outline: Sequence[Point],
    steel_thickness: float,
    other_plates: Sequence[Sequence[Point]] = (),
) -> Embedment:
    """Outlines are in truss axes, as the first view has them. Poor data gives notes, never an error."""
    if len(views) < 2:
        return Embedment(notes=[msg("Embedment not checked: only one photo shows the plate. {retake}", retake=_RETAKE)])
    tied = [view for view in (tie(view, views[0]) for view in views) if view]
    if len(tied) < 2:
        return Embedment(
            notes=[msg("Embedment not checked: the photos do not show the same slots. {retake}", retake=_RETAKE)]
        )
    surfaces = _surfaces(views[0].plate_from_truss, members, plate_outline, other_plates)
    found: dict[str, tuple[float, float]] = {}
    reasons = []
    for pair in sorted(combinations(tied, 2), key=_rough_parallax, reverse=True)[:MAX_PAIRS]:
        try:
            found = _measure_pair(pair, surfaces, steel_thickness) | found
        except _UnusablePair as reason:
            reasons.append(str(reason))
        except np.linalg.LinAlgError:
            reasons.append(msg("the slots do not show where the camera stood"))
        if len(found) == len(surfaces):
            break
    if reasons and not found:
        return Embedment(notes=[msg("Embedment not checked: {reasons}. {retake}", reasons=reasons[0], retake=_RETAKE)])
    missing = ", ".join(surface.member for surface in surfaces if surface.member not in found)
    note = msg(
        "Embedment not checked on {missing}: too little of the same wood shows beside the plate. {retake}",
        missing=missing,
        retake=_RETAKE,
    )
    return Embedment(
        {member: gap for member, (gap, _) in found.items()},
        {member: u for member, (_, u) in found.items()},
        [note] if missing else [],
    )


def _surfaces(
    plate_from_truss: Array,
    members: Mapping[str, Sequence[Point]],
    plate_outline: Sequence[Point],
    other_plates: Sequence[Sequence[Point]],
) -> list[_Surface]:
    def shape(outline: Sequence[Point]) -> Polygon:
        return Polygon(transform(plate_from_truss, outline)).buffer(0)

    plate = shape(plate_outline)
    steel = shapely.union_all([plate, *map(shape, other_plates)])
    ring = plate.buffer(RING_MM).difference(steel.buffer(CLEAR_OF_PLATE_MM + PATCH_MM / 2, join_style="mitre"))
    left, bottom, right, top = ring.bounds
    lattice = np.mgrid[left:right:PATCH_MM, bottom:top:PATCH_MM].reshape(2, -1).T
    surfaces = []
    for member, outline in members.items():
        face = shape(outline)
        if (covered := face.intersection(plate)).area > 0:
            open_wood = face.buffer(-CLEAR_OF_EDGE_MM - PATCH_MM / 2).intersection(ring)
            places = lattice[shapely.contains_xy(open_wood, *lattice.T)]
            surfaces.append(_Surface(member, np.array(covered.centroid.coords[0]), places))
    return surfaces


def _at_most(count: int, places: Array) -> Array:
    return np.asarray(places[np.unique(np.linspace(0, len(places) - 1, count).round().astype(int))])


def _parallax(cameras: Sequence[Camera]) -> float:
    first, second = (camera.position[:2] / camera.position[2] for camera in cameras)
    return float(np.linalg.norm(first - second))


def _rough_parallax(pair: tuple[TiedView, TiedView]) -> float:
    return _parallax(Bundle(pair).cameras)


def _measure_pair(
    pair: tuple[TiedView, TiedView], surfaces: list[_Surface], steel: float
) -> dict[str, tuple[float, float]]:
    bundle = Bundle(pair)
    # Frames from one rest of a video are not worth the fit.
    cameras = bundle.fit_cameras() if _parallax(bundle.cameras) > MIN_PARALLAX / 3 else bundle.cameras
    if not _parallax(cameras) >= MIN_PARALLAX:
        raise _UnusablePair(msg("the photos were taken from too nearly the same place"))
    surfaces = [surface for surface in surfaces if len(surface.places) >= MIN_PATCHES]
    if not surfaces:
        return {}
    scene = _Scene(pair, cameras, np.concatenate([surface.places for surface in surfaces]))
    matched: list[_Surface] = []
    depths, matches = [], []
    for surface in surfaces:
        if match := scene.match(surface.places, steel):
            depth, pixels, weight = match
            matches.append(Matches(pixels, weight, np.full(len(weight), len(matched))))
            matched.append(surface)
            depths.append(depth)
    if not matched:
        raise _UnusablePair(msg("the wood beside the plate does not look the same in the photos"))
    everything = Matches.joined([*matches, match_steel(pair, pair[0].slots)])
    fit = bundle.fit(everything, np.array([surface.anchor for surface in matched]), np.array(depths))
    found = {}
    for surface, depth, sigma in zip(matched, fit.depths, fit.sigmas, strict=True):
        gap, u = float(depth - steel), 1.96 * float(np.hypot(sigma, SURFACE_SIGMA_MM))
        if u <= MAX_U_MM and gap > -MAX_U_MM:  # steel is not sunk that far into wood: something else was matched
            found[surface.member] = max(gap, 0.0), u
    if not found:
        raise _UnusablePair(msg("the photos do not fix the depth closely enough"))
    return found


class _Scene:
    """Both photos squared up on the plate's plane, where wood at a depth appears shifted towards each camera."""

    def __init__(self, pair: tuple[TiedView, TiedView], cameras: tuple[Camera, Camera], places: Array) -> None:
        self.pair, self.cameras = pair, cameras
        scale = min(texture.MAX_PX_PER_MM, *map(texture.scale_px_per_mm, pair))
        self.canvas = Canvas.around(places, 2 * PATCH_MM, scale)
        self.details = [texture.detail(texture.squared_up(view, self.canvas), self.canvas) for view in pair]

    def match(self, places: Array, steel: float) -> tuple[float, Array, Array] | None:
        """The surface's rough depth, and its patches' pixels and weights."""
        places = places[self._in_both_photos(places)]
        if len(places) < MIN_PATCHES:
            return None
        depth, places = self._sweep(_at_most(SWEEP_PATCHES, places), steel), _at_most(MAX_PATCHES, places)
        found, weight, matched = texture.refine(self.details, self.canvas, self._apparent(places, depth))
        if matched.sum() < max(MIN_PATCHES, len(places) / 3):
            return None
        pixels = [transform(view.image_from_plate, at[matched]) for view, at in zip(self.pair, found, strict=True)]
        return depth, np.array(pixels), weight[matched]

    def _in_both_photos(self, places: Array) -> Array:
        inside = np.ones(len(places), bool)
        for view in self.pair:
            pixels, margin = transform(view.image_from_plate, places), PATCH_MM * texture.scale_px_per_mm(view)
            inside &= ((pixels > margin) & (pixels < np.array(view.photo.pixels.shape[1::-1]) - margin)).all(axis=1)
        return inside

    def _apparent(self, places: Array, depth: float) -> Array:
        return np.array(
            [
                transform(np.linalg.inv(view.image_from_plate), camera.project(places, -depth))
                for view, camera in zip(self.pair, self.cameras, strict=True)
            ]
        )

    def _sweep(self, places: Array, steel: float) -> float:
        """The depth at which the patches look most alike."""
        side = round(PATCH_MM * self.canvas.px_per_mm)
        level, lower = (self.canvas.pixels(self._apparent(places, steel + gap)) for gap in (0, 1))
        parting = (lower[1] - level[1]) - (lower[0] - level[0])
        fixed = texture.standardised(texture.patches(self.details[0], level[0], side))
        gaps = np.arange(*GAP_RANGE_MM, 1 / np.linalg.norm(parting, axis=1).max())
        scores = [
            texture.likeness(
                fixed, texture.standardised(texture.patches(self.details[1], level[1] + gap * parting, side))
            ).mean()
            for gap in gaps
        ]
        return steel + float(gaps[np.argmax(scores)])
