"""One joint face measured from the pictures that an assignment gives it."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

import numpy as np

from design_core.model.base import Face
from design_core.model.design import Design, Joint
from design_core.model.materials import SlotPattern
from design_core.model.measurement import Measurement
from vision.arrays import Array, transform
from vision.embedment.gaps import MIN_PARALLAX
from vision.likeness import Grain, grains_of
from vision.measure import measure_face
from vision.passes.crops import crop_joint
from vision.passes.front_end import Fit
from vision.passes.pictures import Picture
from vision.passes.tracks import Sighting, Track
from vision.photos import Photo

VIEWS = 3  # the fewest among which a vote can overrule one frame
NEARLY_AS_GOOD = 0.75  # of the best view's quality: a poorer one would only add noise
BARE_TRIES = 3
IN_FRAME_MM = 60.0
NOT_THIS_JOINT = ("wrong_joint", "wrong_face", "missing_member")


@dataclass(frozen=True)
class Subject:
    design: Design
    face: Face
    learned: Mapping[str, SlotPattern] | None = None
    focals: Mapping[Path | None, float | None] = field(default_factory=dict)
    """In pixels, of each video."""

    def measure(self, joint: Joint, photos: Sequence[Photo]) -> Measurement:
        return measure_face(self.design, joint.id, self.face, photos, learned=self.learned)


@dataclass(frozen=True)
class Reading:
    measurement: Measurement
    pictures: Sequence[Picture] = ()
    grains: Sequence[Grain] = ()
    plates: frozenset[int] = frozenset()
    """Numbers for the physical plates that were measured: rival readings of twins share them."""

    @property
    def measured(self) -> bool:
        return self.measurement.status == "measured"


def read_joint(subject: Subject, joint: Joint, fitted: Sequence[tuple[Track, Fit]], upright: bool) -> Reading:
    """From the best views of each of its plates. If they are of no use, from the next best.

    The grain has shown these to be views of one plate, so one that disagrees with two others was misread.
    """
    best = _views(fitted)
    reading = _read(subject, joint, best, upright)
    if reading.measured:
        return reading
    if reading.measurement.reason_code != "views_disagree":
        others = [views for views in [_views(fitted, best)] if views]
    else:
        others = [dict(pair) for pair in combinations(best.items(), 2) if len(best) == VIEWS and len(fitted) == 1]
    tries = (_read(subject, joint, views, upright) for views in others)
    least = 2 if reading.measurement.reason_code == "views_disagree" else 0
    return next((one for one in tries if one.measured and sum(map(bool, one.measurement.views)) >= least), reading)


def _views(fitted: Sequence[tuple[Track, Fit]], tried: Container[Picture] = ()) -> dict[Picture, Array]:
    return {
        sighting.picture: _image_from_truss(sighting, fit)
        for track, fit in fitted
        for sighting in best_views([one for one in track.sightings if one.picture not in tried])
    }


def best_views(sightings: Sequence[Sighting]) -> list[Sighting]:
    """The sharpest, but with the two that stand furthest apart if that is far enough to show the embedment."""
    good = [one for one in sightings if one.quality >= NEARLY_AS_GOOD * sightings[0].quality]
    leans = {one: one.lean for one in good}
    pairs = [pair for pair in combinations(good, 2) if abs(leans[pair[0]] - leans[pair[1]]) >= MIN_PARALLAX]
    apart = max(pairs, key=lambda pair: abs(leans[pair[0]] - leans[pair[1]]), default=())
    return list(dict.fromkeys([*good[:1], *apart, *good]))[:VIEWS]


def _image_from_truss(sighting: Sighting, fit: Fit) -> Array:
    return np.asarray(sighting.image_from_plate @ np.linalg.inv(fit.truss_from_plate))


def _read(subject: Subject, joint: Joint, views: dict[Picture, Array], upright: bool) -> Reading:
    crops = {}
    for picture, image_from_truss in views.items():
        data, photo = picture.load(subject.focals.get(picture.video))
        if data not in crops:  # a photo that is in the roll twice
            crops[data] = (picture, crop_joint(photo, joint, image_from_truss, upright=upright))
    pictures, cropped = zip(*crops.values(), strict=True)
    photos = [crop.photo for crop in cropped]
    line = subject.measure(joint, photos)
    in_frames = [crop.in_frame(view) for crop, view in zip(cropped, line.views, strict=False)]
    return Reading(line.model_copy(update={"views": in_frames}), pictures, grains_of(subject.design, line, photos))


def read_beside(subject: Subject, joint: Joint, placed: Sequence[tuple[Track, Fit]]) -> Reading | None:
    """A joint at which no plate was found, where the nearest plates of a wide frame put it."""
    centre = np.mean([plate.centre for plate in joint.plates], axis=0)
    around = centre + IN_FRAME_MM * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    views: dict[Picture, Array] = {}
    for track, fit in sorted(placed, key=lambda pair: float(np.hypot(*(pair[1].truss_from_plate[:2, 2] - centre)))):
        for sighting in track.sightings:
            matrix = _image_from_truss(sighting, fit)
            at = transform(matrix, around)
            ahead = (matrix[2] @ [*centre, 1]) * (matrix[2] @ fit.truss_from_plate[:, 2]) > 0
            if ahead and np.all((at > 0) & (at < sighting.frame)):
                views.setdefault(sighting.picture, matrix)
    tries = (_read(subject, joint, {picture: views[picture]}, True) for picture in list(views)[:BARE_TRIES])
    return next((reading for reading in tries if reading.measured), None)


def may_show(design: Design, joint: Joint, picture: Picture, placed: Sequence[tuple[Track, Fit]]) -> bool:
    """Any photo may. A video's frame does if the motion since the last plate, or up to the next, leads here."""
    if picture.travel is None:
        return True
    filmed = [(one, fit) for track, fit in placed for one in track.sightings if one.picture.video == picture.video]
    if not filmed:
        return False
    near, fit = min(filmed, key=lambda pair: abs((pair[0].picture.at_s or 0) - (picture.at_s or 0)))
    step = np.divide(near.frame, 2) - near.centre - (picture.travel - near.picture.travel)
    at = transform(fit.truss_from_plate, np.linalg.solve(near.jacobian, step))
    return joint is min(design.joints, key=lambda other: float(np.hypot(*(at - other.plates[0].centre))))


def read_bare(subject: Subject, joint: Joint, pictures: Sequence[Picture]) -> Reading | None:
    """The first picture that was aimed at such a joint, and shows bare wood where its plate should be."""
    for picture in pictures:
        line = subject.measure(joint, [picture.load()[1]])
        if line.status == "measured" and not any(plate.present for plate in line.plates):
            return Reading(line, [picture], plates=frozenset([id(picture)]))
    return None
