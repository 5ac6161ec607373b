"""Trains the lumber edge model on folders of photos with known truth. Needs PyTorch (the CPU build will do).

    python -m training.lumber_edges FOLDER ... --test FOLDER ... [--out vision/joints/edge_model.npz]

Each folder holds design.json, its photos and truth.jsonl. Test folders are only scored, beside the rule of taking the
steepest step in the profile.
"""

import argparse
import json
from dataclasses import fields, replace
from itertools import chain
from pathlib import Path

import cv2
import numpy as np
import torch

from design_core.model.design import Design
from tests.vision.pictures import STEEL_MM, Camera, picture
from vision.arrays import transform
from vision.camera import fit_camera, rigid
from vision.joints.drawing import draw_joint
from vision.joints.edge_model import DILATIONS, edge_log_odds
from vision.joints.profiles import CHANNELS, STEP_MM, Profiles, features, read_profiles
from vision.joints.scene import Scene, Steel
from vision.photos.loader import load_photo

WIDTH = 24
REACH_MM = 56.0
WINDOW = 176
LABEL_SD = 0.12 / STEP_MM


def true_scene(design, joint, face, photo, pressed, slots, pixels, depth):
    drawn, plate = draw_joint(design, joint, face), design.joint(joint).plates[0]
    camera, _ = fit_camera(photo, transform(drawn.joint_from_truss, slots), np.array(pixels))
    flip = drawn.joint_from_truss[0, 0]
    pose = rigid(flip * np.radians(plate.angle_deg + pressed["rotation_deg"]), [flip * pressed["dx"], pressed["dy"]])
    steel = Steel(np.linalg.inv(pose), np.array([pressed["length"], pressed["width"]]) / 2)
    return drawn, Scene.of(photo.pixels, camera, (steel,), -depth)


def read_design(folder):
    return Design.model_validate_json((folder / "design.json").read_text())


def photographed(folders):
    for folder in folders:
        design = read_design(folder)
        for truth in map(json.loads, (folder / "truth.jsonl").read_text().splitlines()):
            if truth["usable"] and truth["plate"]["present"]:
                photo = load_photo((folder / truth["photo"]).read_bytes())
                slots, pixels = ([slot[key] for slot in truth["slots"]] for key in ("at", "px"))
                steel = design.plate_types[design.joint(truth["joint"]).plates[0].type].thickness
                depth = steel + np.mean(list(truth["embedment"].values()))
                yield true_scene(design, truth["joint"], truth["face"], photo, truth["plate"], slots, pixels, depth)


def square_edged(folders, count, rng):
    """Generated pictures, for lumber whose edges are not eased."""
    for k in range(count):
        design = read_design(folders[k % len(folders)])
        joint = design.joints[rng.integers(len(design.joints))]
        camera = Camera(rng.uniform(3.3, 5.5), rng.uniform(0, 28), *rng.uniform(0, 360, 2))
        wood = rng.uniform(0.6, 1.1) * np.array([125, 175, 210]) + rng.normal(0, 10, 3)
        shot = picture(design, joint.id, seed=1000 + k, camera=camera, wood=tuple(wood), noise=rng.uniform(1, 4))
        pressed = {"dx": 0, "dy": 0, "rotation_deg": 0, **joint.plates[0].model_dump()}
        pixels = transform(shot.image_from_steel, shot.slots)
        yield true_scene(design, joint.id, "front", shot.photo, pressed, shot.slots, pixels, STEEL_MM)


def gather(scenes, passes, rng):
    """Profiles across the true edges, and where in each the edge is. The last of several passes blurs the photo."""
    parts, labels = [], []
    for drawn, scene in scenes:
        for k in range(passes):
            edges = drawn.stretches
            edges = edges[scene.in_frame(edges.centres, scene.wood_z, 40) & (scene.clearance(edges.centres, 0) > 6)]
            along = edges.normals[:, ::-1] * [-1, 1]
            shift = rng.uniform(-0.5, 0.5, len(edges)) * STEP_MM
            slide = rng.uniform(-6, 6, (len(edges), 1)) * (k > 0) * edges.milled[:, None]
            askew = edges.normals + along * rng.normal(0, 0.012 * (k > 0), (len(edges), 1))
            edges = replace(edges, centres=edges.centres - shift[:, None] * edges.normals + slide * along)
            seen = scene
            if k == passes - 1 > 0:
                soft = cv2.GaussianBlur(scene.pixels, (0, 0), rng.uniform(0.4, 1.4))
                noise = rng.standard_normal(soft.shape[:2], dtype="f4")[..., None] * rng.uniform(0, 4)
                seen = replace(scene, pixels=np.clip(soft + noise, 0, 255).astype("u1"))
            parts.append(read_profiles(seen, replace(edges, normals=askew), drawn.thickness, REACH_MM))
            labels.append((REACH_MM + shift) / STEP_MM)
    joined = Profiles(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Profiles)))
    return joined, np.concatenate(labels)


def windows(profiles, labels, rows, starts):
    columns = starts[:, None] + np.arange(WINDOW)
    cut = [getattr(profiles, name)[rows[:, None], columns] for name in ("face", "foot", "roughness", "seen")]
    return Profiles(*cut, profiles.slope[rows], profiles.milled[rows]), labels[rows] - starts


def stacked(profiles, labels, rows, starts, rng):
    """Windows of which some get a second truss underneath: a neighbouring stretch, showing past the edge."""
    batch, at = windows(profiles, labels, rows, starts)
    under = np.clip(rows + rng.choice([-3, -2, -1, 1, 2, 3], size=len(rows)), 0, len(labels) - 1)
    showing = rng.integers(6, 80, size=len(rows))
    lower, _ = windows(profiles, labels, under, np.maximum(starts - showing, 0))
    chosen = (rng.random(len(rows)) < 0.3) & (batch.slope < 0) & (lower.slope < 0.05) & batch.seen.all(axis=1)
    past = np.arange(WINDOW) - at[:, None]
    blend = (np.clip(past / 2 + 1.25, 0, 1) * (chosen & lower.seen.all(axis=1))[:, None]).astype("f4")
    shade = rng.uniform(-0.12, 0.03, (len(rows), 1)) - rng.uniform(0, 0.15, (len(rows), 1)) * np.exp(-np.abs(past) / 8)
    lower.face[..., 0] += shade
    face = batch.face + blend[..., None] * (lower.face - batch.face)
    roughness = batch.roughness + blend * (lower.roughness - batch.roughness)
    return replace(batch, face=face, roughness=roughness, foot=batch.foot * ~blend.any(axis=1)[:, None, None]), at


def recoloured(profiles, rng):
    """Any hue, any saturation down to grey, and more or less contrast."""
    count = len(profiles.slope)
    turn = np.where(rng.random(count) < 0.4, rng.uniform(-np.pi, np.pi, count), rng.normal(0, 0.2, count))
    saturation = np.where(rng.random(count) < 0.12, 0, np.exp(rng.normal(0, 0.35, count)))
    mix = np.zeros((count, 3, 3), dtype="f4")
    mix[:, 0, 0] = np.exp(rng.normal(0, 0.25, count))
    mix[:, 1, 1] = mix[:, 2, 2] = saturation * np.cos(turn)
    mix[:, 1, 2], mix[:, 2, 1] = saturation * np.sin(turn) / 2, -2 * saturation * np.sin(turn)
    foot = profiles.foot @ mix * (rng.random((count, 1, 1)) > 0.15)
    return replace(profiles, face=profiles.face @ mix, foot=foot, roughness=profiles.roughness * mix[:, :1, 0])


class Network(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.layers = torch.nn.ModuleList(
            torch.nn.Conv2d(WIDTH if k else CHANNELS, WIDTH, (1, 3), dilation=(1, d), padding=(0, d))
            for k, d in enumerate(DILATIONS)
        )
        self.out = torch.nn.Linear(WIDTH, 1)
        torch.nn.init.constant_(self.out.bias, -4.0)

    def forward(self, x):
        state = self.layers[0](x[None].permute(0, 3, 1, 2)).relu()  # channels last, the quick layout on a CPU
        for layer in self.layers[1:]:
            state = state + layer(state).relu()
        return self.out(state[0].permute(1, 2, 0))[..., 0]

    def arrays(self):
        found = {"w_out": self.out.weight[0], "b_out": self.out.bias}
        for k, layer in enumerate(self.layers):
            found |= {f"w{k}": layer.weight[:, :, 0].permute(2, 1, 0), f"b{k}": layer.bias}
        return {name: np.ascontiguousarray(value.detach().numpy()) for name, value in found.items()}


def train(profiles, labels, steps, rng):
    network = Network()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=steps)
    for _ in range(steps):
        rows = rng.integers(len(labels), size=32)
        near = labels[rows].astype(int) - rng.integers(24, WINDOW - 24, size=len(rows))
        anywhere = rng.integers(profiles.seen.shape[1] - WINDOW, size=len(rows))
        batch, at = stacked(profiles, labels, rows, np.where(rng.random(len(rows)) < 0.7, near, anywhere), rng)
        target = np.exp(-0.5 * ((np.arange(WINDOW) - at[:, None]) / LABEL_SD) ** 2) * batch.seen
        target = np.column_stack([target, target.sum(axis=1) < 1e-3])
        odds = network(torch.from_numpy(features(recoloured(batch, rng))))
        odds = torch.nn.functional.pad(odds, (0, 1))
        loss = torch.nn.functional.cross_entropy(odds, torch.from_numpy(target / target.sum(1, keepdims=True)).float())
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return network.arrays()


def score(name, profiles, labels, weights, rng):
    starts = labels.astype(int) - rng.integers(24, WINDOW - 24, size=len(labels))
    batch, at = windows(profiles, labels, np.arange(len(labels)), starts)
    found = features(batch)
    for method, curve in (
        ("model", edge_log_odds(found, weights)),
        ("steepest step", np.linalg.norm(found[..., 4:7], axis=-1)),
    ):
        near = np.clip(curve.argmax(axis=1)[:, None] + np.arange(-2, 3), 0, WINDOW - 1)
        share = np.exp(np.take_along_axis(curve, near, axis=1))
        error = np.abs((share * near).sum(axis=1) / share.sum(axis=1) - at) * STEP_MM
        within = ", ".join(f"{np.mean(error < limit):.1%} within {limit} mm" for limit in (0.25, 0.5, 1.0))
        print(f"{name}, {len(at)} stretches, {method}: median error {np.median(error):.2f} mm, {within}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--test", nargs="*", type=Path, default=[])
    parser.add_argument("--steps", type=int, default=14000)
    parser.add_argument("--out", type=Path, default=Path("vision/joints/edge_model.npz"))
    args = parser.parse_args()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(0)
    scenes = chain(photographed(args.folders), square_edged(args.folders, 30, rng))
    weights = train(*gather(scenes, 3, rng), args.steps, rng)
    np.savez_compressed(args.out, **weights)
    for folder in args.test:
        score(folder.name, *gather(photographed([folder]), 1, rng), weights, rng)


if __name__ == "__main__":
    main()
