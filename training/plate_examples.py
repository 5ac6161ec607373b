"""Plates of known geometry to train on: read from folders of photos, and painted to widen the range of shapes."""

import json
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from vision.arrays import transform
from vision.plates.pyramid import Pyramid, shift_and_scale


@dataclass
class Example:
    pyramid: Pyramid
    image_from_plate: np.ndarray
    size: np.ndarray
    """Length and width."""
    slot_size: np.ndarray
    slots: np.ndarray
    flattened: np.ndarray


def read_folder(folder):
    """Needs design.json, and truth.jsonl with each photo's plate, and its slots in millimetres and in pixels."""
    design = json.loads((folder / "design.json").read_text())
    for line in (folder / "truth.jsonl").read_text().splitlines():
        truth = json.loads(line)
        if not (truth["usable"] and truth["plate"]["present"]):
            continue
        plate = truth["plate"]
        drawn = next(joint for joint in design["joints"] if joint["id"] == truth["joint"])["plates"][0]
        pattern = design["plate_types"][drawn["type"]]["slots"]
        angle = np.radians(drawn["angle_deg"] + plate["rotation_deg"])
        axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        at, px, flattened = (np.array([slot[key] for slot in truth["slots"]]) for key in ("at", "px", "flattened"))
        slots = (at - drawn["centre"] - [plate["dx"], plate["dy"]]) @ axes
        pixels = cv2.imdecode(np.fromfile(Path(folder, truth["photo"]), np.uint8), cv2.IMREAD_COLOR)
        size, slot_size = (np.array([of["length"], of["width"]]) for of in (plate, pattern))
        yield Example(Pyramid(pixels), cv2.findHomography(slots, px)[0], size, slot_size, slots, flattened)


def cloud(rng, shape, cell, smooth=cv2.INTER_CUBIC):
    coarse = rng.standard_normal((int(shape[0] / cell) + 2, int(shape[1] / cell) + 2)).astype(np.float32)
    return cv2.resize(coarse, shape[::-1], interpolation=smooth)[..., None]


def _slot_outline(rng, length, width):
    x = np.sin(np.linspace(-1, 1, 31) * np.pi / 2) * length / 2
    radius = rng.choice([0.02, 0.2, 0.35, 0.5]) * width
    past = np.maximum(np.abs(x) - (length / 2 - radius), 0)
    half = width / 2 - radius + np.sqrt(np.maximum(radius**2 - past**2, 0))
    half *= 1 - rng.choice([0, 0, 0.2, 0.45]) * (2 * x / length) ** 2
    return np.vstack([np.column_stack([x, half]), np.column_stack([x, -half])[::-1]])


def _tooth(rng, length, width):
    """Lying in its slot, from the root at one end."""
    reach, shoulder = rng.uniform(0.35, 0.62) * length, rng.uniform(0.1, 0.6)
    root, tip = rng.uniform(0.33, 0.48) * width, rng.uniform(0.02, 0.14) * width
    x = np.array([0, shoulder, 1, 1, shoulder, 0]) * reach
    y = np.array([root, 0.85 * root, tip, -tip, -0.85 * root, -root]) + rng.normal(0, 0.08) * x
    return np.column_stack([x - length / 2, y]) * [rng.choice([-1, 1]), 1]


def _ground(rng, photos, shape):
    """Lumber and floor from beside the plate in a photo, or plain colours."""
    for _ in range(0 if rng.random() < 0.15 else 50):
        photo = photos[rng.integers(len(photos))]
        turn, zoom = rng.uniform(0, 2 * np.pi), rng.uniform(0.07, 0.14)
        spin = np.array([[np.cos(turn), -np.sin(turn), 0], [np.sin(turn), np.cos(turn), 0], [0, 0, 1]])
        plate_from_ground = shift_and_scale(*rng.uniform(-170, 170, 2), zoom, zoom) @ spin
        probes = transform(plate_from_ground, np.mgrid[0:1:6j, 0:1:6j].reshape(2, -1).T * shape[::-1])
        inside = photo.pyramid.clearance(transform(photo.image_from_plate, probes)).min() > 0
        if inside and (np.abs(probes) > photo.size / 2 + 10).any(axis=1).all():
            return photo.pyramid.rectify(photo.image_from_plate @ plate_from_ground, *shape[::-1]).astype(np.float32)
    wood, floor = np.sort(rng.uniform(90, 230, 3)), rng.uniform(30, 130) + rng.normal(0, 8, 3)
    return np.where(cloud(rng, shape, 400) > -0.6, wood + 5 * cloud(rng, shape, 5), floor).astype(np.float32)


def paint(rng, photos):
    """A plate seen square on, with walls, shadows, tooth roots, lettering, and edges that may cut through slots."""
    scale = 6.0
    slot_size = np.array([rng.uniform(8, 16), rng.uniform(2.2, 4.5)])
    pitch = slot_size * [rng.uniform(1.5, 2.4), rng.uniform(1.7, 3.2)]
    size = pitch * [3, max(4, round(50 / pitch[1]))]
    shape = tuple(((size[::-1] + 30) * scale).astype(int))
    image_from_plate = shift_and_scale(shape[1] / 2, shape[0] / 2, scale, scale)

    def mask(polygons, shift=(0, 0), blur=0.0):
        fine = np.zeros((shape[0] * 3, shape[1] * 3), np.uint8)
        for polygon in polygons:
            points = transform(image_from_plate, polygon + shift) * 3 + 1
            cv2.fillPoly(fine, [np.round(points * 16).astype(np.int32)], 255, shift=4)
        cover = cv2.resize(fine, shape[::-1], interpolation=cv2.INTER_AREA).astype(np.float32) / 255
        return (cv2.GaussianBlur(cover, (0, 0), blur * scale) if blur else cover)[..., None]

    stagger = rng.choice([0, 0.05, 0.1, 0.25]) * pitch[0]
    phase = np.where(rng.random(2) < 0.4, rng.uniform(0, pitch), pitch / 2 + rng.uniform(-0.8, 0.8, 2)) - size / 2
    rows = range(-1, round(size[1] / pitch[1]) + 1)
    slots = np.array([phase + pitch * [c, r] + [stagger * (-1) ** r, 0] for r in rows for c in range(-1, 4)])
    whole = (np.abs(slots) + slot_size / 2 < size / 2).all(axis=1)
    flattened = whole & (rng.random(len(slots)) < 0.2)
    outline = _slot_outline(rng, *slot_size)
    box = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    holes, face = mask(outline + slots[:, None]), mask([box * size])
    steel = face * (1 - holes)
    root = rng.uniform(0.3, 1.2)
    ends = [
        mask(box * [root, slot_size[1]] + slots[:, None], (side * (slot_size[0] - root) / 2, 0)) for side in (-1, 1)
    ]
    teeth = mask([_tooth(rng, *slot_size) + at for at in slots[flattened] for _ in range(rng.integers(1, 3))])

    def moved(cover, shift, blur):
        matrix = np.column_stack([np.eye(2), shift * scale])
        return cv2.GaussianBlur(cv2.warpAffine(cover, matrix, shape[::-1]), (0, 0), blur * scale)[..., None]

    picture = max((_ground(rng, photos, shape) for _ in range(2)), key=np.std)  # seldom bare floor
    zinc = rng.uniform(70, 235) * (1 + rng.normal(0, 0.04, 3))
    if rng.random() < 0.25:  # steel that mirrors the wood
        zinc = picture.mean(axis=(0, 1)) * rng.uniform(0.8, 1.3)
    sheen = 1 + rng.uniform(0, 0.15) * cloud(rng, shape, 200) + rng.uniform(0, 0.03) * cloud(rng, shape, 2)
    metal = zinc * (sheen + rng.uniform(0, 0.05) * cloud(rng, shape, rng.uniform(8, 50), cv2.INTER_NEAREST))
    if rng.random() < 0.4:
        letters = np.zeros(shape[::-1], np.uint8)
        for column in range(4):
            x = transform(image_from_plate, phase + pitch * [column - 0.5, 0])[0]
            cv2.putText(letters, "TP20 HS 18 ABC", (int(rng.uniform(0, 200)), int(x + 8)), 0, 0.7, 255, 2)
        metal *= 1 + rng.uniform(-0.5, 0.3) * letters.T[..., None] / 255
    for _ in range(rng.integers(0, 3)):  # gaps between members, and edges close beside the plate's
        turn = rng.choice([0, np.pi / 2, rng.uniform(0, np.pi)]) + rng.normal(0, 0.03)
        spin = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        band = box * [400, rng.choice([0.5, 1.5, 4, 30]) * rng.uniform(0.6, 1.4)] @ spin
        picture *= 1 - rng.uniform(0.4, 0.9) * mask([band + rng.uniform(-0.6, 0.6, 2) * size])
    solid = np.maximum(steel, teeth)
    picture *= 1 - rng.uniform(0.1, 0.7) * moved(solid, rng.normal(0, 0.45, 2), rng.uniform(0.1, 0.6))
    view = rng.normal(0, 0.25, 2) * (rng.random() < 0.8)
    wall = np.maximum(moved(steel, view, 0.04), moved(steel, view / 2, 0.04))
    picture += wall * (metal * rng.uniform(0.3, 0.9) - picture)
    for end in ends if rng.random() < 0.75 else []:
        picture += end * holes * face * (metal * rng.uniform(0.3, 1.7) * (1 + 0.1 * cloud(rng, shape, 60)) - picture)
    picture *= 1 - rng.uniform(0.2, 0.7) * moved(teeth, np.zeros(2), 0.25)
    picture += teeth * (metal * (rng.uniform(0.85, 1.15) + rng.uniform(0, 0.2) * cloud(rng, shape, 16)) - picture)
    picture += steel * (metal - picture)
    picture = cv2.GaussianBlur(np.clip(picture, 0, 255).astype(np.uint8), (0, 0), rng.uniform(0.5, 1.1))
    return Example(Pyramid(picture), image_from_plate, size, slot_size, slots[whole], flattened[whole])
