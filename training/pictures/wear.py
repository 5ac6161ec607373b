"""What a plant leaves on lumber and on steel."""

import cv2
import numpy as np

from training.pictures.canvas import Canvas, any_colour, blurred, lettering, log_uniform, noise, ramp, tinted, unit
from training.pictures.ground import sawdust
from training.pictures.knots import PX_PER_MM
from training.pictures.layout import Piece, Seam
from training.pictures.wood import Lumberyard
from vision.arrays import Array
from vision.camera import rigid
from vision.joints.defects import KINDS

FEW_KNOTS = 3
SOUND_KNOT = 255
MARKS = {"knot": 0.3, "stamp": 0.16, "pencil": 0.15, "check": 0.14, "stain": 0.14, "rolled": 0.07, "wane": 0.04}


def _placed(sprite: Array, at: Array, angle: float, mm_per_px: float) -> Array:
    middle = rigid(0, -np.array(sprite.shape[1::-1]) / 2)
    return np.asarray(rigid(angle, at) @ np.diag([mm_per_px, mm_per_px, 1]) @ middle)


def _ink(canvas: Canvas) -> Array:
    rng = canvas.rng
    return np.asarray(np.full(3, rng.uniform(15, 80)) if rng.random() < 0.6 else any_colour(rng) * 0.7)


def mark_lumber(
    canvas: Canvas, yard: Lumberyard, pieces: list[Piece], seams: list[Seam], faces: Array, z: float, knots: int
) -> Array:
    """Returns each pixel's defect, counting from 1 in KINDS; SOUND_KNOT; or 0.

    There are so many `knots` besides the usual marks: large and with some wane if few, and else small.
    """
    rng = canvas.rng
    x, y = canvas.places(z)
    defects = np.zeros(faces.shape, "u1")
    kinds = [*rng.choice(list(MARKS), rng.poisson(3.5), p=list(MARKS.values()))]
    small = knots > FEW_KNOTS
    grid = iter(rng.permutation(np.indices((3, 3)).reshape(2, -1).T - 1) * 0.6 * canvas.half_mm if small else [])
    for kind in ["knot"] * knots + (kinds[:1] if small else ["wane"] * (knots > 0 and rng.random() < 0.3) + kinds):
        at = canvas.aim + next(grid, (canvas.anywhere() - canvas.aim) * rng.uniform(0.3, 1))
        piece = max(pieces, key=lambda piece: float(piece.depth(*at)))
        own = ramp(piece.depth(x, y) * canvas.px_per_mm) * faces
        angle = float(np.arctan2(*piece.grain[::-1]))
        if kind == "knot":
            knot = yard.knot(rng, small)
            turn = angle + (np.pi * rng.integers(2) if rng.random() < 0.7 else rng.uniform(0, 7))
            pose = _placed(knot.tone, at, turn, log_uniform(rng, 0.8, 1.3 if small else 1.7) / PX_PER_MM)
            canvas.paint(own, canvas.pixels * canvas.laid(knot.tone ** log_uniform(rng, 0.85, 1.25), pose, z, 1))
            under = canvas.laid(knot.inside, pose, z) * own > 0.5
            if knot.kind in KINDS:
                defects[under] = 1 + KINDS.index(knot.kind)
            else:
                defects[under & (defects == 0)] = SOUND_KNOT
        elif kind == "stamp":
            text = lettering(rng, 10)
            ink = canvas.laid(text, _placed(text, at, angle, rng.uniform(0.4, 1.2)), z) * own
            canvas.paint(ink * np.clip(rng.uniform(0.4, 1) + canvas.noise(1) * 0.2, 0, 1), _ink(canvas))
        elif kind == "pencil":
            turn = angle + np.pi / 2 + rng.normal(0, 0.1)
            if seams and rng.random() < 0.5:  # beside a cut, where it passes for a gap
                edge = seams[rng.integers(len(seams))].edge
                at, turn = edge.point(at) + edge.normal * rng.normal(0, 6), np.arctan2(*edge.normal[::-1]) + np.pi / 2
            line = canvas.strokes([canvas.line(at, turn, 150)], log_uniform(rng, 0.4, 2.5), z)
            canvas.paint(line * own * np.clip(rng.uniform(0.35, 0.8) + canvas.noise(0.8) * 0.2, 0, 1), _ink(canvas))
        elif kind == "check":
            steps = piece.grain * 6 + rng.normal(0, 0.25, (rng.integers(4, 25), 2))
            crack = canvas.strokes([at + np.cumsum(steps, axis=0) - steps.sum(axis=0) / 2], rng.uniform(0.3, 1.2), z)
            canvas.shade(1 - crack * own * rng.uniform(0.4, 0.85))
        elif kind == "stain":
            seen = np.diff(canvas.camera.project([at, at + piece.grain]), axis=0)[0]
            width = log_uniform(rng, 4, 30) * canvas.px_per_mm
            streaks = noise(rng, canvas.size, width, rng.uniform(3, 25), np.arctan2(*seen[::-1]))
            patch = np.clip(streaks * rng.uniform(0.4, 2) - 0.3, 0, 1) * own
            canvas.pixels *= np.exp(-tinted(patch, np.array([rng.uniform(0.2, 1.3), 0.9, 1]) * rng.uniform(0.15, 0.55)))
        elif kind == "rolled":
            ribs = np.sin((x * piece.grain[0] + y * piece.grain[1]) * rng.uniform(0.6, 1.5)) + canvas.noise(3) * 0.5
            canvas.shade(1 - ramp(ribs * 2) * np.clip(canvas.noise(35), 0, 1) * own * rng.uniform(0.15, 0.5))
        else:
            along = ((x - at[0]) * piece.grain[0] + (y - at[1]) * piece.grain[1]) / rng.uniform(50, 200)
            width = rng.uniform(6, 22) * (1 - along**2) + canvas.noise(10) * 0.6
            wane = ramp((piece.edges[rng.integers(2)].beyond(x, y) + width) * canvas.px_per_mm) * own
            bark = np.array([rng.uniform(1.1, 1.5), 1.1, rng.uniform(0.65, 1)]) * rng.uniform(0.6, 1.4)
            canvas.pixels *= np.exp(-tinted(wane * (1 + canvas.noise(2, 3) * rng.uniform(0.03, 0.2)), bark))
            defects[wane > 0.5] = 1 + KINDS.index("wane")
    return defects


def mark_everything(canvas: Canvas, yard: Lumberyard, pieces: list[Piece], steel: Array, half_size: Array) -> None:
    rng = canvas.rng
    if rng.random() < 0.15:  # marker
        text = lettering(rng, 3)
        ink = canvas.laid(text, _placed(text, canvas.anywhere(), rng.uniform(0, 7), rng.uniform(0.7, 1.6)), 0)
        canvas.paint(ink * np.maximum(steel, rng.uniform(0, 1)) * rng.uniform(0.6, 0.95), _ink(canvas))
    if rng.random() < 0.1:  # spray paint
        cloud = blurred(
            canvas.strokes([canvas.line(canvas.anywhere(), 0, 10)], rng.uniform(15, 45)), 7 * canvas.px_per_mm
        )
        canvas.paint(np.clip(cloud * (1 + canvas.noise(0.6) * 0.2), 0, 1) * 0.6, any_colour(rng))
    if rng.random() < 0.15:  # staples, or a nail
        length, width = (rng.uniform(10, 26), 1.4) if rng.random() < 0.7 else (0.5, rng.uniform(5, 9))
        lines = [canvas.line(canvas.anywhere(), rng.uniform(0, 7), length) for _ in range(rng.integers(1, 4))]
        canvas.paint(canvas.strokes(lines, width), np.full(3, rng.uniform(20, 220)))
    if rng.random() < 0.15:
        sawdust(canvas, yard, 0, rng.integers(4, 90))
    if rng.random() < 0.08:  # a paper tag, beside the steel
        print_ = np.pad(np.vstack([lettering(rng, 6) for _ in range(3)]), 12)
        pose = _placed(print_, canvas.anywhere(), rng.uniform(0, 7), rng.uniform(0.3, 0.6))
        paper = canvas.laid(np.ones_like(print_), pose, 0) * (1 - cv2.dilate(steel, np.ones((15, 15), "u1")))
        canvas.paint(paper, tinted(1 - 0.85 * canvas.laid(print_, pose, 0), [rng.uniform(90, 240), 240, 240]))
    if rng.random() < 0.14:  # the table's laser draws the truss, a little off
        shift = rng.normal(0, 1.5, 2)
        edges = [edge for piece in pieces for edge in piece.edges]
        lines = [canvas.line(e.point(canvas.aim) + shift, np.arctan2(*e.normal[::-1]) + np.pi / 2, 900) for e in edges]
        lines.append(np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * half_size + rng.normal(0, 3, 2))
        beam = blurred(canvas.strokes(lines, rng.uniform(0.8, 2.2)), 0.5 * canvas.px_per_mm)
        glow = beam + blurred(beam, 2 * canvas.px_per_mm) * 0.5
        canvas.pixels += tinted(
            glow, np.array([[30, 255, 0], [20, 255, 40], [20, 20, 255]])[rng.integers(3)] * rng.uniform(0.5, 1.3)
        )
        canvas.pixels[..., ::2] *= 1 - cv2.merge([beam, beam]) * rng.uniform(0, 0.4)


def light_unevenly(canvas: Canvas, steel: Array, seams: list[Seam]) -> None:
    rng = canvas.rng
    canvas.shade(np.exp(canvas.noise(rng.uniform(120, 400)) * rng.uniform(0, 0.2)))
    if rng.random() < 0.3:  # the shadow of a beam, or of the inspector
        x, y = canvas.places(0)
        way, at, half = unit(rng.uniform(0, 7)), canvas.anywhere(), log_uniform(rng, 10, 120)
        if rng.random() < 0.3:  # its edge runs along a cut, where it passes for a gap
            edge = min((seam.edge for seam in seams), key=lambda edge: abs(float(edge.beyond(*canvas.aim))))
            way = unit(np.arctan2(*edge.normal[::-1]) + rng.normal(0, 0.1)) * rng.choice([-1, 1])
            at = edge.point(canvas.aim) + way * (half + rng.normal(0, 5))
        inside = half - np.abs((x - at[0]) * way[0] + (y - at[1]) * way[1])
        shadow = ramp(inside / log_uniform(rng, 0.6, 20))
        canvas.pixels *= np.exp(-tinted(shadow, np.array([rng.uniform(0.7, 1), 1, 1.05]) * rng.uniform(0.2, 1.6)))
    if rng.random() < 0.15:  # glare
        spot = blurred(
            canvas.strokes([canvas.line(canvas.anywhere(), rng.uniform(0, 7), 30)], 25), 9 * canvas.px_per_mm
        )
        canvas.pixels += tinted(spot * (steel + 0.1), np.full(3, rng.uniform(80, 300)))
