"""A seam with its light path traced. What shows in a gap has bounced there, which painting only guesses at."""

from dataclasses import replace
from typing import Any

import cv2
import drjit
import mitsuba
import numpy as np
import shapely
from numpy.random import Generator
from numpy.typing import ArrayLike
from shapely import Polygon

from training.pictures import layout, solids
from training.pictures.canvas import Canvas, any_colour, log_uniform, noise, ramp, tinted
from training.pictures.optics import any_camera, develop
from training.pictures.shot import MOST_TILT_DEG, Shot, aim_at
from training.pictures.solids import Solid
from training.pictures.steel import Plate, any_plate, zinc
from training.pictures.wear import light_unevenly, mark_everything, mark_lumber
from training.pictures.wood import Lumberyard
from vision.arrays import Array, transform
from vision.camera import Camera, rigid

SAMPLES, BOUNCES = 16, 5
GAMMA = 2.2
STANDING_SHARE, THROUGH_DEG = 0.25, 10.0  # seen nearly square on, the gaps of a standing truss show the daylight
TILE_MM, TILE_PX = 160.0, 480
"""Each piece has a square of the one texture, so that every scene compiles to the same program."""
PIECES = 5
ENDS, GROUND, STEEL = range(PIECES, PIECES + 3)


def trace(rng: Generator, yard: Lumberyard, px_per_mm: float, side_px: int) -> Shot:
    mitsuba.set_variant("llvm_ad_rgb")
    drjit.set_thread_count(1)  # batches are made side by side instead
    flat = rng.random() < 0.3
    thickness = 89.0 if flat else 38.0
    pieces, seams = layout.joint(rng, flat)
    plate = any_plate(rng, np.eye(3), 6)
    plate = replace(plate, flattened=np.zeros_like(plate.flattened))
    size, side_mm = (side_px, side_px), side_px / px_per_mm
    aim = aim_at(rng, "seam", plate, pieces, seams, side_mm)
    standing = rng.random() < STANDING_SHARE
    tilt_deg = THROUGH_DEG if standing else MOST_TILT_DEG[1]
    canvas = Canvas(rng, any_camera(rng, aim, px_per_mm, size, tilt_deg, aside_sd=0), size, aim)
    wood_z = -plate.thickness - (rng.uniform(0.02, 0.3) if rng.random() < 0.9 else rng.uniform(0.3, 2.5))
    face = solids.sheet(rng, plate, aim, side_mm)
    far = replace(plate, scene_from_plate=rigid(rng.normal(0, 0.04), rng.normal(0, 4, 2)))
    sheets = (plate, face, 0.0), (far, solids.sheet(rng, far, aim, side_mm), wood_z - thickness - 0.1)
    metal = [_on_tile(solids.steel(rng, *sheet), STEEL, TILE_MM / 2) for sheet in sheets]
    scene = {
        "type": "scene",
        "integrator": {"type": "path", "max_depth": BOUNCES, "rr_depth": 3},
        "sensor": _sensor(canvas.camera, side_px),
        "joint": _mesh([*_lumber(rng, pieces, aim, wood_z, thickness, standing), *metal], _tiles(rng, yard)),
        **_lights(rng, canvas.camera, behind=log_uniform(rng, 0.7, 8) if standing else 1),
    }
    light = np.array(mitsuba.render(mitsuba.load_dict(scene), spp=SAMPLES, seed=int(rng.integers(2**30))))
    tones = 220 * np.minimum(light / np.percentile(light, 85), 2) ** (1 / GAMMA)
    canvas.pixels = cv2.bilateralFilter(tones.astype("f4"), 3, 14, 1)
    hides = _hidden_by(canvas, face, plate)
    x, y = canvas.places(wood_z)
    faces = np.minimum(sum(ramp(piece.depth(x, y) * canvas.px_per_mm) for piece in pieces), 1) * (1 - hides)
    defects = np.zeros(size, "u1")
    if rng.random() < 0.6:
        defects = mark_lumber(canvas, yard, pieces, seams, faces.astype("f4"), wood_z, 0)
    if rng.random() < 0.35:
        mark_everything(canvas, yard, pieces, hides, plate.half_size)
        light_unevenly(canvas, hides, seams)
    nothing = np.zeros(size, "u1")
    joint = (pieces, seams, wood_z, thickness, plate)
    masks = cv2.convertScaleAbs(hides, alpha=255), nothing, defects
    return Shot(develop(rng, canvas.pixels), canvas.camera, aim, canvas.px_per_mm, *joint, nothing, [], *masks)


def _hidden_by(canvas: Canvas, face: Polygon, plate: Plate) -> Array:
    rings, mask = shapely.get_rings(shapely.get_parts(face)), np.zeros(canvas.size, "u1")
    for z in (0, -plate.thickness):
        outlines = [np.rint(16 * transform(canvas.plane(z), shapely.get_coordinates(ring))) for ring in rings]
        mask |= cv2.fillPoly(np.zeros_like(mask), [ring.astype("i4") for ring in outlines], (255,), shift=4)
    return np.maximum(mask, _roots(plate, canvas.plane(0), canvas.size)).astype("f4") / 255


def _roots(plate: Plate, image_from_plate: Array, size: tuple[int, int]) -> Array:
    """Where a tooth bends down at each end of a slot: what shows there says nothing of the wood."""
    centres, mask = plate.slots.reshape(-1, 2), np.zeros(size, "u1")
    half = np.array([plate.thickness / 2 + 0.2, plate.slot_size[1] / 2])
    for way in (-1, 1):
        ends = centres[(np.abs(centres) < plate.half_size - plate.slot_size / 2).all(axis=1)]
        ends = ends + np.array([way * (plate.slot_size[0] - plate.thickness) / 2, 0])
        boxes = transform(image_from_plate, ends[:, None] + half * [[-1, -1], [1, -1], [1, 1], [-1, 1]])
        cv2.fillPoly(mask, list(np.rint(16 * boxes).astype("i4")), (255,), shift=4)
    return mask


def _tiles(rng: Generator, yard: Lumberyard) -> Array:
    """The share of the light that each surface gives back. All are matt: painted pictures teach the steel's shine."""
    scale, colour, tiles = TILE_PX / TILE_MM, yard.colour(rng), []
    across, along = np.indices((TILE_PX, TILE_PX), "f4") / np.float32(scale)
    for _ in range(PIECES):
        if rng.random() < 0.5:
            colour = yard.colour(rng) if rng.random() < 0.4 else colour * np.float32(rng.uniform(0.88, 1.1))
        tiles.append(yard.face(rng, along, across, scale, colour))
    mottle = np.exp(noise(rng, (TILE_PX, TILE_PX), 4) * 0.08)
    floor = [np.full(3, rng.uniform(40, 190)), any_colour(rng), yard.colour(rng)][rng.choice(3, p=[0.6, 0.15, 0.25])]
    tiles += [tinted(mottle, colour * rng.uniform(0.7, 1)), tinted(mottle, floor)]
    tiles.append(zinc(rng, (TILE_PX, TILE_PX), scale))
    return np.asarray(cv2.pow(np.clip(np.vstack(tiles) * np.float32(0.95 / 255), 0.01, 0.96), GAMMA))


def _on_tile(solid: Solid, tile: int, origin: ArrayLike = 0) -> Solid:
    within = np.clip((solid.places + origin) / TILE_MM, 0.003, 0.997)
    return Solid(solid.corners, (within + np.array([0, tile])) / [1, STEEL + 1])


def _lumber(
    rng: Generator, pieces: list[layout.Piece], aim: Array, z: float, thickness: float, standing: bool
) -> list[Solid]:
    """With any truss beneath, and the ground unless it is `standing`."""
    layers, shift = 1 + (rng.random() < 0.3), rng.normal(0, rng.choice([2.5, 5, 12, 30]), 2)
    found = []
    for layer in range(layers):
        for k, piece in enumerate(pieces):
            top, easing = z - layer * (thickness + 2), rng.uniform(1.2, 3.6)
            if parts := solids.timber(piece.moved(shift * layer), aim, top, thickness, easing):
                found += [_on_tile(parts[0], (k + layer) % PIECES, [TILE_MM / 2, 0]), _on_tile(parts[1], ENDS)]
    below = z - layers * (thickness + 2) - log_uniform(rng, 1, 400)
    square = np.array([[[-1, -1], [1, -1], [1, 1]], [[-1, -1], [1, 1], [-1, 1]]])
    ground = Solid(np.insert(square * 600.0 + aim, 2, below, axis=2), square * TILE_MM / 2)
    return found if standing else [*found, _on_tile(ground, GROUND, TILE_MM / 2)]


def _mesh(parts: list[Solid], tiles: Array) -> Any:
    corners, places = (np.concatenate([getattr(part, name) for part in parts]) for name in ("corners", "places"))
    material = mitsuba.Properties()
    texture = {"type": "bitmap", "data": mitsuba.TensorXf(tiles), "raw": True}
    material["bsdf"] = mitsuba.load_dict({"type": "twosided", "matt": {"type": "diffuse", "reflectance": texture}})
    mesh = mitsuba.Mesh("solid", 3 * len(corners), len(corners), has_vertex_texcoords=True, props=material)
    values = mitsuba.traverse(mesh)
    values["vertex_positions"], values["vertex_texcoords"] = corners.astype("f4").ravel(), places.astype("f4").ravel()
    values["faces"] = np.arange(3 * len(corners), dtype="u4")
    values.update()
    return mesh


def _sensor(camera: Camera, side_px: int) -> dict[str, Any]:
    eye, (_, down, ahead) = camera.position, camera.rotation
    return {
        "type": "perspective",
        "fov": float(np.degrees(2 * np.arctan(side_px / 2 / camera.focal))),
        "near_clip": 10.0,
        "to_world": mitsuba.ScalarTransform4f().look_at(eye, eye + ahead, -down),
        "sampler": {"type": "multijitter", "sample_count": SAMPLES},
        "film": {"type": "hdrfilm", "width": side_px, "height": side_px, "rfilter": {"type": "box"}},
    }


def _lights(rng: Generator, camera: Camera, behind: float) -> dict[str, Any]:
    """A hall with a few lamps, so many times as bright `behind` the truss, and now and then the phone's flash."""
    rows, columns = np.indices((32, 64))
    polar, around = (rows + 0.5) * np.pi / 32, (columns + 0.5) * np.pi / 32
    ways = np.dstack([np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)])
    sky = tinted(np.exp(noise(rng, (64, 32), 14) * 0.5), np.exp(rng.normal(0, 0.08, 3))) * rng.uniform(0.05, 0.6)
    sky[ways[..., 2] < -0.7] *= behind
    for _ in range(rng.integers(1, 6)):
        lamp = np.append(rng.normal(0, log_uniform(rng, 0.2, 1.5), 2), 1)
        glow = np.exp((ways @ lamp / np.linalg.norm(lamp) - 1) / log_uniform(rng, 0.06, 0.4) ** 2)
        sky += tinted(glow / np.mean(glow * np.sin(polar)) * rng.uniform(0.02, 0.1), np.exp(rng.normal(0, 0.05, 3)))
    flash = camera.position @ camera.position * (rng.uniform(1, 8) if rng.random() < 0.2 else 1e-3)
    return {
        "hall": {
            "type": "envmap",
            "bitmap": mitsuba.Bitmap(sky.astype("f4")),
            "to_world": mitsuba.ScalarTransform4f().rotate([1, 0, 0], 90),
        },
        "flash": {
            "type": "point",
            "position": (camera.position + camera.rotation[0] * 12).tolist(),
            "intensity": {"type": "rgb", "value": float(flash)},
        },
    }
