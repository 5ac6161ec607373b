"""The faces of lumber, photographed or drawn, and the knots that go in them."""

import json
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator

from training.pictures.canvas import blurred, log_uniform, noise, tinted
from training.pictures.knots import PX_PER_MM, Knot, drawn_knot, photographed_knot
from vision.arrays import Array

DRAWN_FACES = 60
HELD_OUT_SOURCE = "1004"
KNOT_SHARES = {"live_knot": 0.38, "dead_knot": 0.3, "knot_hole": 0.16, "cracked_knot": 0.08, "resin": 0.08}
FEW_PHOTOS = 40  # a kind with this many photographs is drawn as often as it is photographed
SPECIES = np.array(  # BGR: spruce, pine, fir, green treated, red dyed, weathered, blue dyed
    [
        [165, 200, 225],
        [120, 180, 220],
        [115, 155, 205],
        [135, 175, 175],
        [135, 150, 225],
        [160, 168, 175],
        [190, 170, 130],
    ]
)
SHARES = (0.36, 0.24, 0.13, 0.08, 0.09, 0.08, 0.02)


def held_out(photo: str) -> bool:
    """Whether a photograph of wood is kept for scoring, by its source."""
    return Path(photo).stem.partition("-")[0][:-5] == HELD_OUT_SOURCE


class Lumberyard:
    """`folder` has `sound` faces, and `defects` with their labels.jsonl. Without it all wood is drawn."""

    def __init__(self, folder: Path | None = None) -> None:
        rng = np.random.default_rng(0)
        faces = [_drawn_face(rng) for _ in range(DRAWN_FACES if folder else 8)]
        self.knots: dict[str, list[Knot]] = {kind: [] for kind in KNOT_SHARES}
        if folder:
            paths = [path for path in sorted(folder.glob("sound/*.jpg")) if not held_out(path.name)]
            photos = [cv2.imread(str(path)).astype("f4") for path in paths]
            faces += 4 * [photo / photo.mean(axis=(0, 1)) for photo in photos]
            for label in map(json.loads, (folder / "defects/labels.jsonl").read_text().splitlines()):
                if label["kind"] in KNOT_SHARES and not held_out(label["photo"]):
                    crop = cv2.imread(str(folder / "defects" / label["photo"]))
                    self.knots[label["kind"]].append(photographed_knot(crop, label["kind"], label["box_px"]))
        self.faces = [[face, half := cv2.pyrDown(face), cv2.pyrDown(half)] for face in faces]

    def colour(self, rng: Generator) -> Array:
        species = SPECIES[rng.choice(len(SPECIES), p=SHARES)]
        return np.asarray(species * np.exp(rng.normal(0, 0.04, 3)) * rng.uniform(0.75, 1.08), "f4")

    def face(self, rng: Generator, along: Array, across: Array, px_per_mm: float, colour: Array) -> Array:
        """The wood at these places on a member."""
        level = int(np.clip(np.log2(PX_PER_MM / px_per_mm), 0, 2))
        scale = np.float32(PX_PER_MM / 2**level * rng.uniform(0.7, 1.3))
        x, y = (
            place * scale + np.float32(rng.uniform(0, 1500)) for place in (along * rng.choice([-1, 1]).item(), across)
        )
        texture = self.faces[rng.integers(len(self.faces))][level]
        tone = cv2.remap(texture, _folded(x, texture.shape[1] - 2), _folded(y, texture.shape[0] - 2), cv2.INTER_LINEAR)
        contrast = log_uniform(rng, 0.45, 1.6)
        return cv2.transform(tone, np.column_stack([np.diag(colour * contrast), colour * (1 - contrast)]))

    def knot(self, rng: Generator, small: bool) -> Knot:
        kind = str(rng.choice(list(KNOT_SHARES), p=list(KNOT_SHARES.values())))
        pick = rng.integers(len(self.knots[kind]) + FEW_PHOTOS // (3 if small else 1))
        radius_mm = log_uniform(rng, *((2.5, 8) if small else (4, 20)))
        return self.knots[kind][pick] if pick < len(self.knots[kind]) else drawn_knot(rng, kind, radius_mm)


def _folded(places: Array, size: int) -> Array:
    """Back and forth over a texture, so that it has no seam."""
    return np.asarray(np.abs(places - np.rint(places * (0.5 / size)) * (2 * size)))


def _drawn_face(rng: Generator) -> Array:
    size = (900, 600)
    y = np.arange(size[1], dtype="f4")[:, None]
    rings = y / (PX_PER_MM * log_uniform(rng, 1.2, 14)) + noise(rng, size, 120, 7) * rng.uniform(0.2, 2.5)
    late = blurred((rings % 1) ** log_uniform(rng, 1.5, 7), rng.uniform(0.6, 2)) * rng.uniform(0.05, 0.4)
    darkness = late + noise(rng, size, 3, 25) * rng.uniform(0.01, 0.06) + noise(rng, size, 70, 6) * rng.uniform(0, 0.07)
    darkness += noise(rng, size, 3) * rng.uniform(0, 0.04)
    if rng.random() < 0.3:  # the planer's and the saw's marks
        darkness += noise(rng, size, 8, 30, np.pi / 2 + rng.normal(0, 0.15)) * rng.uniform(0.01, 0.04)
    tone = np.exp(-tinted(darkness, [rng.uniform(1.1, 1.7), 1.0, rng.uniform(0.55, 0.9)]))
    return np.asarray(tone / tone.mean(axis=(0, 1)), "f4")
