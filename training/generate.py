"""Writes batches of generated pictures, each from its own seed.

python -m training.generate FOLDER far|near|lumber|seam|knots|teeth|pins|traced FIRST LAST [--lumber FOLDER]
"""

import argparse
import pickle
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from training.pictures import Lumberyard, Shot, shoot
from training.pictures.canvas import log_uniform

PAINTED = ("far", "near", "lumber", "seam", "knots", "teeth", "pins")
KINDS = (*PAINTED, "traced")
BATCH = 100
FAR_SIDE_PX = 224
NEAR_SIDE_MM = 76
LUMBER_SIDE_MM = 46
SEAM_SIDE_MM = TEETH_SIDE_MM = 60
KNOTS_SIDE_MM = 84


def batch(yard: Lumberyard, kind: str, number: int) -> list[Shot]:
    shots = []
    for k in range(BATCH):
        rng = np.random.default_rng([KINDS.index(kind), number, k])
        if kind == "far":
            shots.append(shoot(rng, yard, "joint", log_uniform(rng, 0.36, 1.8), FAR_SIDE_PX))
        elif kind == "lumber":
            px_per_mm = rng.uniform(2.4, 5) if rng.random() < 0.8 else rng.uniform(0.9, 2.4)
            shots.append(shoot(rng, yard, "lumber", px_per_mm, round(LUMBER_SIDE_MM * px_per_mm)))
        elif kind in ("knots", "pins"):
            px_per_mm = rng.uniform(2.2, 3.4) if rng.random() < 0.9 else rng.uniform(1, 2.2)
            shots.append(
                shoot(rng, yard, "knots" if kind == "knots" else "pins", px_per_mm, round(KNOTS_SIDE_MM * px_per_mm))
            )
        elif kind == "teeth":
            px_per_mm = rng.uniform(2.4, 4.6)
            shots.append(shoot(rng, yard, "plate", px_per_mm, round(TEETH_SIDE_MM * px_per_mm)))
        elif kind == "traced":
            from training.pictures.traced import trace  # only this kind needs Mitsuba

            px_per_mm = rng.uniform(2.5, 3.8)
            shots.append(trace(rng, yard, px_per_mm, round(SEAM_SIDE_MM * px_per_mm)))
        elif kind == "seam":
            px_per_mm = rng.uniform(2.6, 4.4)
            shots.append(shoot(rng, yard, "seam", px_per_mm, round(SEAM_SIDE_MM * px_per_mm)))
        else:
            # Finer photos are shrunk before any network sees them, so few need to be made.
            px_per_mm = rng.uniform(2.2, 4.8) if rng.random() < 0.97 else rng.uniform(4.8, 12)
            subject = rng.choice(["plate", "seam", "edge"], p=[0.55, 0.25, 0.2])
            shots.append(shoot(rng, yard, subject, px_per_mm, round(NEAR_SIDE_MM * px_per_mm)))
    return shots


def stored(folder: Path, *kinds: str) -> Iterator[Shot]:
    """With no `kinds`, all that are painted."""
    for path in sorted(path for kind in kinds or PAINTED for path in folder.glob(f"{kind}-*.pickle")):
        yield from pickle.loads(path.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("--lumber", type=Path, help="photographs of wood: `sound` and `defects`")
    args = parser.parse_args()
    cv2.setNumThreads(1)
    yard = Lumberyard(args.lumber)
    args.folder.mkdir(parents=True, exist_ok=True)
    for number in range(args.first, args.last + 1):
        partial = args.folder / f"{args.kind}-{number:04}.partial"
        partial.write_bytes(pickle.dumps(batch(yard, args.kind, number)))
        partial.replace(partial.with_suffix(".pickle"))


if __name__ == "__main__":
    main()
