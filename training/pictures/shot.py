"""One picture, from the ground up."""

from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np
from numpy.random import Generator

from training.pictures import layout
from training.pictures.canvas import Canvas, blurred
from training.pictures.ground import cover_part, paint_ground
from training.pictures.lumber import Light, paint_lumber
from training.pictures.optics import any_camera, develop
from training.pictures.steel import Plate, any_plate, paint_plate
from training.pictures.wear import FEW_KNOTS, light_unevenly, mark_everything, mark_lumber
from training.pictures.wood import Lumberyard
from vision.arrays import Array, transform
from vision.camera import Camera, rigid

Subject = Literal["joint", "plate", "seam", "edge", "lumber", "knots", "pins"]
BARE_SHARES = {"knots": 0.15, "pins": 0.6}
MOST_TILT_DEG = (55, 40)
"""Of a far picture, and of a near one."""


@dataclass(frozen=True)
class Shot:
    pixels: Array
    camera: Camera
    aim: Array
    px_per_mm: float
    pieces: list[layout.Piece]
    seams: list[layout.Seam]
    wood_z: float
    thickness: float
    plate: Plate | None
    owners: Array
    """For each pixel, the plate whose outline it shows, counting from 1 in `plates`; 0 for none."""
    plates: list[tuple[Plate, Array]]
    """Every plate in the scene, with its homography to pixels."""
    steel: Array
    """How much of each pixel the joint's own plate hides, from 0 to 255."""
    covered: Array
    """And how much is hidden by something in front."""
    defects: Array
    """For each pixel, the defect of the lumber there, seen or not, as `mark_lumber` numbers it."""


def shoot(rng: Generator, yard: Lumberyard, subject: Subject, px_per_mm: float, side_px: int) -> Shot:
    flat = rng.random() < 0.2
    thickness = 89.0 if flat else 38.0
    pieces, seams = layout.joint(rng, flat)
    plate = any_plate(rng, np.eye(3), 9 if subject == "joint" or px_per_mm < 1.5 else 6)
    size = (side_px, side_px)
    aim = aim_at(rng, subject, plate, pieces, seams, side_px / px_per_mm)
    canvas = Canvas(
        rng, any_camera(rng, aim, px_per_mm, size, MOST_TILT_DEG[subject == "lumber" or px_per_mm >= 1.6]), size, aim
    )
    light = Light.any(rng, canvas.camera.slope(aim))
    wood_z = -plate.thickness - (rng.uniform(0, 0.3) if rng.random() < 0.85 else rng.uniform(0.3, 2.5))
    scene = _Stage(canvas, yard, light)
    scene.behind(pieces, None if subject == "lumber" else plate, wood_z, thickness)
    faces = scene.lumber(pieces, wood_z, thickness)
    knots = {"knots": int(rng.integers(1, FEW_KNOTS + 1)), "pins": 9}.get(subject, 0)
    defects = mark_lumber(canvas, yard, pieces, seams, faces, wood_z, knots)
    if subject == "joint" and rng.random() < 0.35:
        scene.plate(any_plate(rng, rigid(rng.uniform(0, 7), _beside(rng, plate, 90)), 4), 0.0)
    bare = subject == "lumber" or (subject != "plate" and rng.random() < BARE_SHARES.get(subject, 0.06))
    steel = np.zeros_like(faces) if bare else scene.plate(plate, 0.0)
    mark_everything(canvas, yard, pieces, steel, plate.half_size)
    covered = np.zeros_like(faces)
    if rng.random() < 0.1:
        covered = cover_part(canvas, aim + rng.normal(0, 25, 2))
    light_unevenly(canvas, steel, seams)
    pixels = develop(rng, canvas.pixels)
    masks = (cv2.convertScaleAbs(mask, alpha=255) for mask in (steel, covered))
    joint = (pieces, seams, wood_z, thickness, None if bare else plate)
    return Shot(pixels, canvas.camera, aim, canvas.px_per_mm, *joint, scene.owners, scene.plates, *masks, defects)


def _beside(rng: Generator, plate: Plate, apart: float) -> Array:
    way = rng.normal(0, 1, 2)
    return np.asarray(way / np.abs(way / (plate.half_size + apart * rng.uniform(0.6, 1.5))).max())


def aim_at(
    rng: Generator, subject: Subject, plate: Plate, pieces: list[layout.Piece], seams: list[layout.Seam], side: float
) -> Array:
    if subject == "joint":
        return np.asarray(rng.normal(0, 0.22 * side, 2))
    if subject in ("knots", "pins"):
        return np.asarray(rng.uniform(-0.8, 0.8, 2) * plate.half_size)
    if subject == "plate":
        reach = np.maximum(plate.half_size - 0.2 * side, 0)
        return np.asarray(np.clip(rng.uniform(-1.4, 1.4, 2), -1, 1) * reach)
    for _ in range(40):
        if subject == "seam":
            seam = seams[rng.integers(len(seams))]
            at = seam.edge.point(rng.normal(0, 50, 2))
            if min(pieces[k].depth(*at) for k in seam.pieces) > -8:
                return at
        else:
            piece = pieces[rng.integers(len(pieces))]
            edge = piece.edges[rng.integers(2 if rng.random() < 0.8 else len(piece.edges))]
            at = edge.point(rng.normal(0, 110, 2))
            free = all(other.depth(*(at + 9 * edge.normal)) < 0 for other in pieces)
            if free and piece.depth(*at) > -0.1 and (np.abs(at) > plate.half_size).any():
                return at
    return np.zeros(2)


class _Stage:
    """Paints from the back to the front, and keeps track of which plate each pixel shows."""

    def __init__(self, canvas: Canvas, yard: Lumberyard, light: Light) -> None:
        self.canvas, self.yard, self.light = canvas, yard, light
        self.owners = np.zeros(canvas.size[::-1], "u1")
        self.plates: list[tuple[Plate, Array]] = []

    def lumber(self, pieces: list[layout.Piece], z: float, thickness: float, dim: float = 1.0) -> Array:
        faces = paint_lumber(self.canvas, self.yard, pieces, z, thickness, self.light, dim)
        if self.plates:
            x, y = self.canvas.places(z - thickness)
            self.owners[np.logical_or.reduce([faces > 0.5, *(piece.depth(x, y) > 0 for piece in pieces)])] = 0
        return faces

    def plate(self, plate: Plate, z: float, dim: float = 1.0) -> Array:
        self.plates.append((plate, self.canvas.plane(z) @ plate.scene_from_plate))
        corners = transform(self.plates[-1][1], np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * plate.half_size)
        cv2.fillConvexPoly(self.owners, np.rint(np.clip(corners, -3e4, 3e4)).astype("i4"), (len(self.plates),))
        return paint_plate(self.canvas, plate, z, self.light, dim)

    def behind(self, pieces: list[layout.Piece], plate: Plate | None, wood_z: float, thickness: float) -> None:
        canvas, rng = self.canvas, self.canvas.rng
        far, under = wood_z - 3 * thickness, wood_z - thickness
        paint_ground(canvas, self.yard, far)
        kind = rng.choice(["nothing", "stack", "others"], p=[0.35, 0.32, 0.33])
        if kind == "others":
            for _ in range(rng.integers(1, 3)):
                grain, dim = rng.uniform(0, np.pi), rng.uniform(0.35, 1.05)
                turns = rng.choice([0, 0, 0.7, 1.57], rng.integers(1, 4))
                boards = [layout.board(canvas.anywhere(), grain + turn, rng.uniform(30, 110)) for turn in turns]
                self.lumber(boards, far + thickness, 38.0, dim)
        if plate and rng.random() < 0.25:
            self.plate(
                any_plate(rng, rigid(rng.uniform(0, 7), canvas.anywhere()), 4), far + thickness, rng.uniform(0.5, 1)
            )
        if rng.random() < 0.3:
            canvas.pixels = blurred(canvas.pixels, rng.uniform(0.2, 1.5) * canvas.px_per_mm)
        shift = rng.normal(0, rng.choice([2.5, 5, 12, 30]), 2)
        if kind == "stack":
            self.lumber([piece.moved(shift) for piece in pieces], under - 2, thickness, rng.uniform(0.75, 1.08))
        if plate and rng.random() < 0.35:  # the plate of the other face, from behind
            other = Plate(**vars(plate) | {"scene_from_plate": rigid(rng.normal(0, 0.04), rng.normal(0, 4, 2))})
            self.plate(other, under, rng.uniform(0.4, 1))
