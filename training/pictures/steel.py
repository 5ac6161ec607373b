"""Plates of any pattern, slot shape and finish, with some teeth flattened."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.pictures.canvas import Canvas, any_colour, blurred, lettering, log_uniform, noise, ramp, shaded, tinted
from training.pictures.lumber import Light
from vision.arrays import Array, transform

MARGIN_MM = 4.0
SOUND_TILES, FLATTENED_TILES = 4, 6


@dataclass(frozen=True)
class Plate:
    """In its own axes: x along the slots, from the middle of the outline."""

    scene_from_plate: Array
    half_size: Array
    thickness: float
    pitch: float
    slot_size: Array
    rows: Array
    """The y of each punched row."""
    phases: Array
    """The x of each row's first slot, which lies off the plate."""
    flattened: Array
    """(rows, columns)"""

    @property
    def slots(self) -> Array:
        """(rows, columns, 2) centres, some of them off the steel."""
        x = self.phases[:, None] + self.pitch * np.arange(self.flattened.shape[1])
        return np.dstack([x, np.broadcast_to(self.rows[:, None], x.shape)])


def any_plate(rng: Generator, scene_from_plate: Array, largest: int = 9) -> Plate:
    pitch = 25.4 if rng.random() < 0.6 else rng.uniform(19, 33)
    across = 6.35 if rng.random() < 0.35 else log_uniform(rng, 4.8, 13.5)
    slot = np.array([pitch * rng.uniform(0.42, 0.65), np.clip(across * rng.uniform(0.3, 0.56), 2.4, 4.6)])
    columns = rng.integers(3, largest + 2) + 0.5 * (rng.random() < 0.08)
    count = max(round(rng.choice([25, 38, 50, 76, 76, 76, 101, 101, 127, 152, 178][: largest + 2]) / across), 3)
    half = np.array([columns * pitch, count * across]) / 2
    shift = rng.uniform(0.6, 3.4)
    offsets = [
        [0],
        [-shift, shift],
        [-shift, shift],
        [-shift, 0, shift, 0],
        [-shift, -shift, shift, shift],
        [0, pitch / 2],
    ]
    order = np.arange(-1, count + 1)
    rows = (order - (count - 1) / 2) * across + rng.normal(0, 0.35)
    if rng.random() < 0.3:  # in pairs
        rows += (order % 2 - 0.5) * rng.uniform(0, 0.55) * (across - slot[1]) * rng.choice([-1, 1])
    phases = np.take(offsets[rng.integers(len(offsets))], order + rng.integers(4), mode="wrap") - half[0] - pitch / 2
    phases += rng.normal(0, 0.6) if rng.random() < 0.85 else -rng.uniform(0, pitch / 2)
    punched = np.abs(rows) < half[1] + (rng.random() < 0.1) * across / 2
    if rng.random() < 0.14 and count > 5:
        punched &= (order + rng.integers(4)) % rng.choice([3, 4, 4, 5]) > 0
    if rng.random() < 0.14:  # slit through a row
        rows += across * rng.uniform(0.25, 0.75)
        punched |= (np.abs(rows) > half[1] - across / 2) & (np.abs(rows) < half[1] + slot[1] / 3)
        punched &= np.abs(rows) < half[1] + slot[1] / 2
    shape = (int(punched.sum()), int(columns) + 3)
    flattened = rng.random(shape) < rng.choice([0, 0.05, 0.25, 0.5], p=[0.25, 0.2, 0.35, 0.2])
    thickness = rng.uniform(0.8, 1.1) if rng.random() < 0.7 else rng.uniform(1.1, 1.7)
    return Plate(scene_from_plate, half, thickness, pitch, slot, rows[punched], phases[punched], flattened)


def paint_plate(canvas: Canvas, plate: Plate, z: float, light: Light, dim: float = 1.0) -> Array:
    """Returns how much of each pixel the steel hides."""
    rng = canvas.rng
    scale = float(np.clip(1.3 * canvas.px_per_mm, 1.2, 5.5))
    width, height = canvas.size
    seen = transform(
        np.linalg.inv(canvas.plane(z) @ plate.scene_from_plate), [[0, 0], [width, 0], [0, height], canvas.size]
    )
    low = np.maximum(seen.min(axis=0) - 2, -plate.half_size - MARGIN_MM)
    high = np.minimum(seen.max(axis=0) + 2, plate.half_size + MARGIN_MM)
    if (high - low).min() < 3:
        return np.zeros((height, width), "f4")
    x, y = (np.arange(a, b, 1 / scale, dtype="f4") for a, b in zip(low, high, strict=True))
    turn = plate.scene_from_plate[:2, :2]
    parallax = canvas.camera.slope(transform(plate.scene_from_plate, (low + high) / 2)) @ turn * plate.thickness
    throw = light.throw @ turn * plate.thickness * rng.uniform(1, 1.6)

    def outline(shift: Array, soft: float = 0.0) -> Array:
        sharp = min(scale, 1 / (soft + 1e-6))
        sides = zip((x, y), shift, plate.half_size, strict=True)
        across, down = (ramp((half - np.abs(at - moved)) * sharp).astype("f4") for at, moved, half in sides)
        return np.outer(down, across)

    opening, through, relief, glint = _slots(rng, plate, x, y, scale, parallax, throw, light)
    top, foot = outline(np.zeros(2)), outline(parallax)
    steel = top * (1 - opening)
    wall = np.maximum(foot - top, 0)
    lit = 1 - outline(parallax + throw, rng.uniform(0.3, 1.5)) * (1 - light.ambient) * 0.8
    lit *= 1 - outline(parallax, 2.0) * rng.uniform(0, 0.5)
    passed = top * opening * through + (1 - top - wall) * lit
    rim = top * (1 - blurred(top, rng.uniform(0.3, 0.9) * scale)) * rng.normal(0, 0.7) * (rng.random() < 0.5)
    coat = zinc(rng, (len(x), len(y)), scale) * np.float32(dim)
    colour = shaded(coat, steel * (relief + rim) + wall * log_uniform(rng, 0.3, 1.2))
    colour += tinted(glint * top, np.full(3, 255 * dim))
    plate_from_sprite = np.array([[1 / scale, 0, x[0]], [0, 1 / scale, y[0]], [0, 0, 1]])
    sprite = cv2.merge([*cv2.split(colour), passed.astype("f4")])
    laid = canvas.laid(sprite, plate.scene_from_plate @ plate_from_sprite, z, (0, 0, 0, 1))
    canvas.pixels = shaded(canvas.pixels, laid[..., 3]) + laid[..., :3]
    return canvas.laid((steel + wall).astype("f4"), plate.scene_from_plate @ plate_from_sprite, z)


def _slots(
    rng: Generator, plate: Plate, x: Array, y: Array, scale: float, parallax: Array, throw: Array, light: Light
) -> list[Array]:
    """For each point: how open it is, the light on what shows through, the steel's own shade, and its glints."""
    tiles = _tiles(rng, plate, scale, parallax, throw, light)
    height, width = tiles.shape[1:3]
    row = np.abs(y[:, None] - plate.rows).argmin(axis=1)
    along = (x - plate.phases[row, None].astype("f4")) / np.float32(plate.pitch)
    column = np.clip(np.rint(along), 0, plate.flattened.shape[1] - 1)
    shape = plate.flattened.shape
    kinds = np.where(
        plate.flattened, SOUND_TILES + rng.integers(0, FLATTENED_TILES, shape), rng.integers(0, SOUND_TILES, shape)
    )
    u = np.clip((along - column) * (plate.pitch * scale) + (width - 1) / 2, 0, width - 1)
    v = np.clip((y - plate.rows[row]) * scale + (height - 1) / 2, 0, height - 1)[:, None]
    v = v + height * np.take_along_axis(kinds[row], column.astype("i4"), axis=1)
    found = cv2.remap(tiles.reshape(-1, width, 4), u.astype("f4"), v.astype("f4"), cv2.INTER_LINEAR)
    opening, through, relief, glint = cv2.split(found)
    mottle = np.exp(noise(rng, (len(x), len(y)), 25 * scale) * np.float32(rng.uniform(0, 0.6)))
    return [opening, through * mottle**0.12, relief, glint * mottle]


def _tiles(rng: Generator, plate: Plate, scale: float, parallax: Array, throw: Array, light: Light) -> Array:
    """Pictures of one slot, the sound ones first, with the four channels of `_slots`."""
    long, wide = plate.slot_size / 2
    v, u = np.meshgrid(
        *(np.arange(-n, n + 1) / scale for n in np.ceil(scale * np.array([wide + 2, long + 4]))), indexing="ij"
    )
    plain = rng.random() < 0.45
    taper, waist, wave = rng.normal(0, [0.16, 0.14, 0.38]) * (rng.random(3) < (0.25 if plain else 0.7))
    corner = rng.uniform(0.1, 0.6 if plain else wide)

    def inside(shift: Array, shorter: float = 0.0) -> Array:
        a, b = u - shift[0], v - shift[1]
        share = np.clip(a / long, -1, 1)
        side = np.abs(b - wave * np.sin(2.2 * share)) - wide * (1 + taper * share + waist * (share**2 - 0.4))
        end = np.abs(a) - long + shorter
        return np.asarray(
            corner
            - np.hypot(np.maximum(side + corner, 0), np.maximum(end + corner, 0))
            - np.minimum(np.maximum(side, end) + corner, 0)
        )

    depth, root = inside(np.zeros(2)), plate.thickness * rng.uniform(0.2, 1.5)
    top = ramp(depth * scale)
    clear = top * ramp(inside(parallax, root) * scale)
    sun = ramp(inside(parallax + throw) / rng.uniform(0.3, 1.0))
    through = (light.ambient + (1 - light.ambient) * sun) ** 0.7 * (
        1 - rng.uniform(0, 0.4) * np.exp(-np.abs(depth) / 0.5)
    )
    through *= rng.uniform(0.85, 1.25) if rng.random() < 0.85 else rng.uniform(0.2, 0.8)
    ends = np.clip((np.abs(u) - long + root + 0.6) / 0.6, 0, 1)
    facing = np.gradient(depth, axis=1) * rng.normal(0, 1) + np.gradient(depth, axis=0) * rng.normal(0, 1)
    lip = np.exp(-np.abs(depth) / rng.uniform(0.3, 0.9)) * (1 - top) * rng.uniform(0, 0.6) * (rng.random() < 0.6)
    relief = 1 + lip * (facing * scale + rng.normal(0, 0.5))
    walls, roots = log_uniform(rng, 0.3, 1.2), np.exp(rng.normal(-0.15, 0.45, 2))
    relief = relief + (top - clear) * (np.where(u < 0, *roots) * ends + walls * (1 - ends) - relief)
    # Where a tooth bends down, the steel catches the light.
    spots = rng.normal([[-long + 0.4, 0], [long - 0.4, 0]], [0.5, 0.3 * wide])
    sparkle = np.exp(rng.normal(-1, 0.8, 2)) * (rng.random(2) < 0.5)
    reach = np.array([rng.uniform(0.3, 0.9) if plain else rng.uniform(0.4, 2.2), wide * rng.uniform(0.4, 1)])
    blobs = np.exp(-((((u - spots[:, :1, None]) / reach[0]) ** 2 + ((v - spots[:, 1:, None]) / reach[1]) ** 2) ** 1.5))
    gleam = (top - clear) * (1 - ends) * rng.uniform(0, 0.6) * (rng.random() < 0.2)
    rolled, dimples, dished = np.zeros((3, *u.shape))
    if rng.random() < 0.4:  # the root of each tooth rolls over in a dimple, which may close the slot's end
        radius, out, mirrored = wide * rng.uniform(1.05, 1.7), long + rng.uniform(-1.2, 0.8), rng.random() < 0.6
        deep, bright, aside = rng.uniform(0.15, 0.8), rng.uniform(0.1, 1.1), rng.normal(0, 0.25, 2)
        closing = rng.random() < 0.6
        for end in (-1, 1):
            a, b = (u - end * out) / radius, (v - end * wave * 0.8) / radius
            dish = ramp((1 - np.hypot(a, b)) * 3.5) * (1 if closing else 1 - clear)
            spot = np.hypot((a - aside[0] - 0.2 * (end if mirrored else 1)) * rng.uniform(1, 1.5), b - aside[1])
            rolled = rolled + dish
            dished = dished + dish * (1 - deep * np.clip(np.hypot(a, b) * rng.uniform(0, 1.5) + 0.3, 0, 1.2))
            dimples = dimples + dish * ramp((rng.uniform(0.25, 0.7) - spot) * 4) * bright * rng.uniform(0.3, 1)
        sparkle *= 0.4
    sunk = rng.uniform(0.3, 1) if rng.random() < 0.3 else 1.0  # a tooth lies in the slot's own shade
    tiles = []
    for k in range(SOUND_TILES + FLATTENED_TILES * bool(plate.flattened.any())):
        glint = np.tensordot(sparkle * rng.uniform(0.4, 1.3, 2), blobs, 1) + gleam
        tile = [clear, through, relief, glint]
        for end in rng.permutation([-1, 1])[: 1 + (rng.random() < 0.35)] if k >= SOUND_TILES else []:
            tile = _with_tooth(rng, tile, long - end * u, v, plate, scale, throw * [-end, 1], sunk)
        opening, light_on, shade, glint = tile
        shade, glint = shade * (1 - rolled) + dished, glint * (1 - rolled) + dimples * rng.uniform(0.7, 1.2)
        tiles.append(np.dstack([opening * (1 - rolled), light_on, shade, glint]))
    return np.array(tiles, "f4")


def _with_tooth(
    rng: Generator, tile: list[Array], out: Array, v: Array, plate: Plate, scale: float, throw: Array, sunk: float
) -> list[Array]:
    """A tooth lying in the slot. `out` is the distance from the end where it is rooted."""
    length, base = plate.slot_size * [rng.triangular(0.3, 0.45, 0.8), rng.uniform(0.3, 0.52)]
    shoulder, lean, bow = rng.uniform(0.1, 0.6), rng.normal(0, 0.08), rng.normal(0, 0.25)

    def tooth(shift: Array) -> Array:
        share = (out - shift[0]) / length
        half = base * np.clip((1 - share) / (1 - shoulder), -1, 1)
        middle = lean * out + bow * np.sin(np.pi * share)
        return np.asarray(ramp((half - np.abs(v - shift[1] - middle)) * scale) * ramp((out + 0.3) * scale))

    cover, shadow = tooth(np.zeros(2)), blurred(tooth(throw * 0.6).astype("f4"), 0.35 * scale)
    crumpled = rng.uniform(0, 0.12) if rng.random() < 0.5 else rng.uniform(0.1, 0.5)
    folds = np.sin(out * rng.uniform(0.4, 1.6) + v * rng.normal(0, 0.7) + rng.uniform(0, 7))
    shade = np.exp(crumpled * (folds + rng.normal(0, 0.5) + rng.normal(0, 0.6) * np.tanh(3 * (v - lean * out))))
    shine = np.clip(folds - 0.5, 0, 1) * rng.uniform(0, 1.3) * (crumpled > 0.2)
    clear, through, relief, glint = tile
    glint = glint * (1 - cover * rng.choice([0.3, 1])) + cover * shine
    return [
        clear * (1 - cover),
        through * (1 - rng.uniform(0, 0.6) * shadow),
        relief + cover * (shade * sunk - relief),
        glint,
    ]


def zinc(rng: Generator, size: tuple[int, int], scale: float) -> Array:
    """From burnt-out white to near black, and it may mirror the sky or the wood."""
    level = rng.uniform(85, 235) if rng.random() < 0.82 else rng.choice([rng.uniform(35, 110), rng.uniform(235, 300)])
    warmth = rng.normal(-0.03, 0.05) if rng.random() < 0.85 else rng.normal(0, 0.2)
    tint = level * np.exp(np.array([-warmth, 0, warmth]) + rng.normal(0, 0.012, 3))
    tone = noise(rng, size, rng.uniform(25, 90) * scale) * np.float32(log_uniform(rng, 0.02, 0.25))
    tone += noise(rng, size, max(0.4 * scale, 1.5), rng.choice([1, 20])) * np.float32(rng.uniform(0, 0.035))
    if rng.random() < 0.4:  # spangle
        tone += np.rint(noise(rng, size, rng.uniform(4, 15) * scale)) * np.float32(rng.uniform(0.01, 0.06))
    if rng.random() < 0.3:  # dents, and the hall in a mirror
        tone += np.tanh(noise(rng, size, rng.uniform(8, 40) * scale) * rng.uniform(1, 6) - 3) * rng.normal(0, 0.25)
        tone -= np.median(tone[::8, ::8])
    if rng.random() < 0.5:  # the maker's stamp
        text = np.pad(lettering(rng, 9), [(0, rng.integers(60, 200)), (0, 90)])
        text = np.rot90(text, rng.choice([1, 1, 3, 0])).copy()
        step = 7 / scale * rng.uniform(0.8, 1.3)
        warp = np.array([[step, 0, rng.uniform(0, 300)], [0, step, rng.uniform(0, 300)]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        tone -= cv2.warpAffine(blurred(text, step / 3), warp, size, None, flags, cv2.BORDER_WRAP) * rng.uniform(
            0.1, 0.5
        )
    colour = tinted(np.exp(tone), tint)
    if rng.random() < 0.2:  # white rust, or dirt
        patches = ramp(
            (noise(rng, size, rng.uniform(2, 8) * scale) + noise(rng, size, 40 * scale) - 0.8) * rng.uniform(1, 6)
        )
        stain = (
            np.full(3, rng.uniform(180, 250)) if rng.random() < 0.6 else np.array([50, 75, 100]) * rng.uniform(0.5, 1.5)
        )
        patches *= np.float32(rng.uniform(0.4, 0.95))
        colour = shaded(colour, 1 - patches) + tinted(patches, stain)
    if rng.random() < 0.08:  # paint that marks a plate's gauge
        patches = np.clip(noise(rng, size, rng.uniform(15, 40) * scale) * 0.8, 0, 0.85)
        colour = shaded(colour, 1 - patches) + tinted(patches, any_colour(rng))
    return colour
