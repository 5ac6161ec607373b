"""The physical plates of a pass: each with every picture that shows it, and the joints that it may belong to."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial

import cv2
import numpy as np

from design_core.model.design import Design
from vision.arrays import Array, transform
from vision.camera import TYPICAL_FOCAL, rigid
from vision.likeness import Grain, grain_around, turn_onto
from vision.passes.front_end import Drawing, Fit, plates_in
from vision.passes.pictures import Picture
from vision.passes.pooling import in_one_plane
from vision.photos import Photo
from vision.plates import PlateView

BEHIND = 0.62  # of the scale of a picture's nearest plate: a smaller one is on another truss
LUMBER_MM = 70.0  # of room around a plate, for its members' edges to be followed
DETAIL_PX_PER_MM = 3.0
SMEARED = 0.55  # of a good frame's quality: in one taken on the move, the grain is too smeared to know the plate by
AT_ONCE = 4  # plates under which the drawing is laid side by side
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2


@dataclass(frozen=True, eq=False)
class Sighting:
    """One plate in one picture."""

    picture: Picture
    plate: PlateView
    image_from_plate: Array
    """In its track's axes, which may be the plate's own turned half round."""
    frame: tuple[int, int]
    focal_px: float
    grain: Grain
    """Of all that lies around the plate, wood or not."""
    quality: float

    @property
    def centre(self) -> Array:
        return transform(self.image_from_plate, [0, 0])

    @property
    def jacobian(self) -> Array:
        return np.asarray((transform(self.image_from_plate, np.eye(2)) - self.centre).T)

    @property
    def lean(self) -> complex:
        """Roughly, how far aside of the plate the camera stood for each millimetre away from it."""
        x, y = np.divide(self.frame, 2)
        rays = np.array([[1, 0, -x], [0, 1, -y], [0, 0, self.focal_px]]) @ self.image_from_plate
        along, across, ahead = (rays / np.linalg.norm(rays, axis=0)).T
        return complex(ahead @ along, ahead @ across) / abs(float(ahead @ np.cross(along, across)))


@dataclass(eq=False)
class Track:
    sightings: list[Sighting]
    """The best first."""
    grain: Grain
    fits: list[Fit] = field(default_factory=list)

    @property
    def aimed(self) -> bool:
        return any(sighting.picture.aimed for sighting in self.sightings)

    @property
    def size(self) -> Array:
        return np.sort(self.grain.size)


def sight(design: Design, picture: Picture) -> list[Sighting]:
    _, photo = picture.load()
    found = plates_in(design, photo, aimed=picture.aimed)
    near = [plate for plate in found if plate.px_per_mm[0] > BEHIND * max(other.px_per_mm[0] for other in found)]
    return [_sighting(picture, photo, plate) for plate in in_one_plane(near)]


def _sighting(picture: Picture, photo: Photo, plate: PlateView) -> Sighting:
    height, width = photo.pixels.shape[:2]
    size = (plate.length, plate.width)
    grain = grain_around(photo.pixels, plate.image_from_plate, [_CORNERS * 2000], [(np.eye(3), size)])
    around = transform(
        plate.image_from_plate, np.vstack([_CORNERS * np.add(size, 2 * k * LUMBER_MM) for k in (0.3, 0.6, 1)])
    )
    room = float(np.mean(np.all((around > 0) & (around < (width, height)), axis=1)))
    quality = _detail(photo, plate) * (0.25 + 0.75 * room)
    focal_px = photo.focal_px or TYPICAL_FOCAL * float(np.hypot(width, height))
    return Sighting(picture, _lightened(plate), plate.image_from_plate, (width, height), focal_px, grain, quality)


def _lightened(plate: PlateView) -> PlateView:
    """Without its picture and maps, a megabyte that every frame of a long video would add."""
    face = replace(plate.reading.face, picture=np.empty(0), maps=np.empty(0))
    return replace(plate, reading=replace(plate.reading, face=face))


def _detail(photo: Photo, plate: PlateView) -> float:
    """How crisp the slots are on the plate itself, in the direction in which they are least so."""
    size = np.array([plate.length, plate.width])
    matrix = plate.image_from_plate @ rigid(0.0, -size / 2) @ np.diag([1 / DETAIL_PX_PER_MM] * 2 + [1])
    shape = (size * DETAIL_PX_PER_MM).astype(int).tolist()
    patch = cv2.warpPerspective(photo.pixels, matrix, shape, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    grey = cv2.cvtColor(patch, cv2.COLOR_BGR2GRAY).astype("f4")
    fine, coarse = (cv2.GaussianBlur(grey, (0, 0), sigma) for sigma in (0.7, 2.5))
    return min(float(np.diff(fine, axis=k).std() / (np.diff(coarse, axis=k).std() + 1e-3)) for k in (0, 1)) - 1


def follow(
    drawing: Drawing, sightings: Sequence[Sighting], pool: Executor, progress: Callable[[float], None]
) -> list[Track]:
    """The best sighting of a plate starts its track, and the grain of its lumber gathers the others."""
    tracks: list[Track] = []
    least = SMEARED * np.quantile([one.quality for one in sightings] or 0, 0.75)
    waiting = sorted(
        (one for one in sightings if one.picture.aimed or one.quality > least), key=lambda one: -one.quality
    )
    while waiting:
        firsts: list[Sighting] = []
        for sighting in waiting:
            if len(firsts) < AT_ONCE and all(turn_onto(first.grain, sighting.grain) is None for first in firsts):
                firsts.append(sighting)
        known = len(tracks)
        for track in pool.map(partial(_start, drawing), firsts):
            if not _joins(tracks[known:], track.sightings[0]):
                tracks.append(track)
        waiting = [one for one in waiting if one not in firsts and not _joins(tracks[known:], one)]
        progress(1 - len(waiting) / len(sightings))
    for track in tracks:
        track.sightings.sort(key=lambda one: -one.quality)
    return tracks


def _joins(tracks: Sequence[Track], sighting: Sighting) -> bool:
    for track in tracks:
        elsewhere = all(known.picture is not sighting.picture for known in track.sightings)
        if elsewhere and (turn := turn_onto(track.grain, sighting.grain)) is not None:
            track.sightings.append(replace(sighting, image_from_plate=sighting.image_from_plate @ rigid(turn, [0, 0])))
            return True
    return False


def _start(drawing: Drawing, sighting: Sighting) -> Track:
    _, photo = sighting.picture.load()
    fits = sorted(drawing.fits(photo, sighting.plate), key=lambda fit: -fit.odds)
    if not fits:
        return Track([sighting], sighting.grain)
    design, to_plate = drawing.design, np.linalg.inv(fits[0].truss_from_plate)
    lumber = [transform(to_plate, design.member(member.id).outline) for member in design.joint(fits[0].joint).members]
    grain = grain_around(photo.pixels, sighting.image_from_plate, lumber, [(np.eye(3), sighting.grain.size)])
    return Track([sighting], grain, fits)
