"""One joint face measured from the pictures that an assignment gives it."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from pathlib import Path

import numpy as np

from design_core.model.base import Face
from design_core.model.design import Design, Joint
from design_core.model.materials import SlotPattern
from design_core.model.measurement import Measurement
from vision.arrays import Array, transform
from vision.embedment.gaps import MIN_PARALLAX
from vision.joints.gaps import OPEN_MM
from vision.joints.locate import Located
from vision.joints.looking import look_at
from vision.likeness import Grain, grains_of
from vision.measure import measure_face, measure_looks
from vision.passes.crops import Crop, crop_joint
from vision.passes.front_end import Fit
from vision.passes.pictures import Picture
from vision.passes.tracks import Sighting, Track
from vision.retake import Retake

VIEWS = 3  # the fewest among which a vote can overrule one frame
NEARLY_AS_GOOD = 0.75  # of the best view's quality: a poorer one would only add noise
WORTH_ITS_ANGLE = 0.6  # unless it is from another side
BARE_TRIES = 3
IN_FRAME_MM = 60.0
NOT_THIS_JOINT = ("wrong_joint", "wrong_face", "missing_member")


@dataclass(frozen=True)
class Subject:
    design: Design
    face: Face
    learned: Mapping[str, SlotPattern] = field(default_factory=dict)
    focals: Mapping[Path | None, float | None] = field(default_factory=dict)
    """In pixels, of each video."""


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


@dataclass(frozen=True, eq=False)
class _Look:
    picture: Picture
    crop: Crop
    found: Located | Retake | None


def read_joint(subject: Subject, joint: Joint, fitted: Sequence[tuple[Track, Fit]], upright: bool) -> Reading:
    """From the best views of each of its plates. If they are of no use, from the next best.

    The grain has shown these to be views of one plate, so one that disagrees with two others was misread.
    """
    best = _views(fitted)
    unread = _looks(subject, joint, best, upright)
    looks = list(islice(unread, VIEWS - 1 if len(fitted) == 1 else None))
    first = _read(subject, joint, looks) if _alike(looks) else None
    if first and first.measured and not _needs_a_vote(first.measurement):
        return first
    more = list(unread)
    looks += more
    reading = first if first and not more else _read(subject, joint, looks)
    if reading.measured:
        return reading
    if reading.measurement.reason_code != "views_disagree":
        others = [list(_looks(subject, joint, views, upright)) for views in [_views(fitted, best)] if views]
    else:
        others = [list(pair) for pair in combinations(looks, 2) if len(looks) == VIEWS and len(fitted) == 1]
    tries = (_read(subject, joint, some) for some in others)
    least = 2 if reading.measurement.reason_code == "views_disagree" else 0
    return next((one for one in tries if one.measured and sum(map(bool, one.measurement.views)) >= least), reading)


def _alike(looks: Sequence[_Look]) -> bool:
    """Whether each was of use, and shows as many flattened slots as the others."""
    located = [look.found for look in looks if isinstance(look.found, Located)]
    return len(located) == len(looks) and len({int(one.plates[0].view.flattened.sum()) for one in located}) == 1


def _needs_a_vote(line: Measurement) -> bool:
    """Between two views the worse stands, so a third is asked of any fault in the wood."""
    return bool(line.defects) or any(gap.width > OPEN_MM for gap in line.gaps)


def _views(fitted: Sequence[tuple[Track, Fit]], tried: Container[Picture] = ()) -> dict[Picture, Array]:
    return {
        sighting.picture: _image_from_truss(sighting, fit)
        for track, fit in fitted
        for sighting in best_views([one for one in track.sightings if one.picture not in tried])
    }


def best_views(sightings: Sequence[Sighting]) -> list[Sighting]:
    """The sharpest, but with the two that stand furthest apart if that is far enough to show the embedment."""
    good = [one for one in sightings if one.quality >= NEARLY_AS_GOOD * sightings[0].quality]
    leans = {one: one.lean for one in sightings if one.quality >= WORTH_ITS_ANGLE * sightings[0].quality}
    pairs = [pair for pair in combinations(leans, 2) if abs(leans[pair[0]] - leans[pair[1]]) >= MIN_PARALLAX]
    apart = max(pairs, key=lambda pair: abs(leans[pair[0]] - leans[pair[1]]), default=())
    return list(dict.fromkeys([*good[:1], *apart, *good]))[:VIEWS]


def _image_from_truss(sighting: Sighting, fit: Fit) -> Array:
    return np.asarray(sighting.image_from_plate @ np.linalg.inv(fit.truss_from_plate))


def _looks(subject: Subject, joint: Joint, views: dict[Picture, Array], upright: bool) -> Iterator[_Look]:
    seen = set()
    for picture, image_from_truss in views.items():
        data, photo = picture.load(subject.focals.get(picture.video))
        if data not in seen:  # a photo that is in the roll twice
            seen.add(data)
            crop = crop_joint(photo, joint, image_from_truss, upright=upright)
            yield _Look(picture, crop, look_at(subject.design, joint, subject.face, crop.photo, subject.learned))


def _read(subject: Subject, joint: Joint, looks: Sequence[_Look]) -> Reading:
    photos, found = [look.crop.photo for look in looks], [look.found for look in looks]
    line = measure_looks(subject.design, joint, subject.face, photos, found, subject.learned)
    in_frames = [look.crop.in_frame(view) for look, view in zip(looks, line.views, strict=False)]
    pictures = [look.picture for look in looks]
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
    tries = (_read(subject, joint, [look]) for look in islice(_looks(subject, joint, views, True), BARE_TRIES))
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
        line = measure_face(subject.design, joint.id, subject.face, [picture.load()[1]], learned=subject.learned)
        if line.status == "measured" and not any(plate.present for plate in line.plates):
            return Reading(line, [picture], plates=frozenset([id(picture)]))
    return None
