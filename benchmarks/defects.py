"""The confusion table of real lumber defects that trained nothing, in the open and under a drawn plate.

python benchmarks/defects.py LUMBER, where LUMBER/defects has the VSB set's crops and their labels.jsonl.
"""

import json
import sys
from collections import Counter
from pathlib import Path

import cv2
import numpy as np
from shapely import Polygon, box

sys.path.insert(0, str(Path(__file__).parent.parent))  # `training` is in no wheel

from training.pictures.canvas import Canvas
from training.pictures.knots import PX_PER_MM, on_board
from training.pictures.lumber import Light
from training.pictures.optics import any_camera
from training.pictures.steel import any_plate, paint_plate
from training.pictures.wood import KNOT_SHARES, held_out
from vision.arrays import Array, shift_and_scale
from vision.camera import rigid
from vision.joints.defects import KINDS, STEP_MM, Survey

SIDE = 160
TOLD = (*KINDS, "doubtful", "sound")


def told(crop: Array, box_px: list[int], rng: np.random.Generator | None) -> str:
    """What the product makes of the labelled box; under a plate if `rng` is there to draw one."""
    shrink = STEP_MM * PX_PER_MM
    corners = np.reshape(box_px, (2, 2))
    left, top = corners.mean(axis=0) / shrink - SIDE / 2
    small = cv2.resize(crop, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    # Only the crop counts as lumber; the plain wood round it keeps its border from looking like an edge.
    wood = np.median(crop[on_board(crop)], axis=(0, 1)).tolist()
    picture = cv2.warpAffine(small, rigid(0, [-left, -top])[:2], (SIDE, SIDE), borderValue=wood)
    rows = np.flatnonzero(on_board(crop))
    faces = np.zeros((SIDE, SIDE), "u1")
    first, last = np.clip(rows[[0, -1]] / shrink - top, 0, SIDE).astype(int)
    faces[first:last] = 1
    if rng is not None:
        picture = _plated(rng, picture)
    outline = np.array([[0, first], [SIDE, first], [SIDE, last], [0, last]]) * STEP_MM
    flaws = Survey.of(picture, faces, shift_and_scale(0, 0, STEP_MM, STEP_MM)).flaws(0, outline)
    labelled = box(*((corners / shrink - [left, top]) * STEP_MM).ravel())
    there = [flaw for flaw in flaws if labelled.intersects(Polygon(flaw.outline))]
    return next((flaw.kind for flaw in there if not flaw.doubtful), "doubtful" if there else "sound")


def _plated(rng: np.random.Generator, picture: Array) -> Array:
    camera = any_camera(rng, np.zeros(2), 1 / STEP_MM, (SIDE, SIDE), 0)
    canvas = Canvas(rng, camera, (SIDE, SIDE), np.zeros(2))
    canvas.pixels = picture.astype("f4")
    along = np.diff(camera.unproject(np.array([[0.0, 0.0], [10.0, 0.0]])), axis=0)[0]
    plate = any_plate(rng, rigid(np.arctan2(along[1], along[0]), rng.uniform(-6, 6, 2)))
    paint_plate(canvas, plate, 0.0, Light(np.array([0.2, 0.2]), 0.8, 0.3, 0.4))
    return np.clip(canvas.pixels, 0, 255).astype("u1")


def main() -> None:
    folder = Path(sys.argv[1]) / "defects"
    labels = [json.loads(line) for line in (folder / "labels.jsonl").read_text().splitlines()]
    labels = [label for label in labels if held_out(label["photo"]) and label["kind"] in KNOT_SHARES]
    for title, rng in (("In the open", None), ("Under a drawn plate", np.random.default_rng(0))):
        crops = ((label, cv2.imread(str(folder / label["photo"]))) for label in labels)
        counts = Counter((label["kind"], told(crop, label["box_px"], rng)) for label, crop in crops)
        print(f"{title:22}" + "".join(f"{name:>14}" for name in TOLD))
        for kind in KNOT_SHARES:
            print(f"  {kind:20}" + "".join(f"{counts[kind, name]:14}" for name in TOLD))


if __name__ == "__main__":
    main()
