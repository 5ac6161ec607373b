"""Trains a network of vision/plates/network.py on folders of photos with known truth. Needs torch.

python training/plate_networks.py slot|edge FOLDER... [--steps N] [--out FILE]
"""

import argparse
from pathlib import Path

import cv2
import numpy as np
import torch
from plate_examples import cloud, paint, read_folder
from torch import nn
from torch.nn import functional

from vision.plates.network import EDGE_STEP_MM, PATCH, SLOT_PX, STRIDES, standardised

SOUND, FLATTENED, UNSEEN = range(3)
BATCH = 96
GROUP = 12
"""Patches cut and spoilt together, which is several times quicker."""
PAINTED_SHARE = 0.25
ROWS, COLUMNS = np.mgrid[: PATCH[0], : PATCH[1]].astype(np.float32) - (np.array(PATCH)[:, None, None] - 1) / 2
WEIGHTS = Path(__file__).parent.parent / "vision" / "plates" / "weights"


def cut(rng, example, places, axes, offsets, skew):
    """Patches in which each of `places` lies its offset, in pixels, from the middle."""
    axes = np.array([[1, rng.normal(0, skew[0])], [rng.normal(0, skew[1]), 1]]) @ axes
    return example.pyramid.patches(example.image_from_plate, places - offsets @ axes, axes, PATCH)


def covered(rng, patch, through):
    """With a hand, a hanger or a glare over the point `through` and all to one side of it."""
    turn = rng.normal(0, 0.5) + (np.pi if through < 0 else 0)
    depth = (COLUMNS - through) * np.cos(turn) + ROWS * np.sin(turn) + 6
    if rng.random() < 0.4:
        depth += 100
    cover = np.clip(depth / rng.uniform(1, 5), 0, 1)[..., None]
    colour = [np.full(3, 300), rng.uniform(10, 230) + rng.normal(0, 5, 3), rng.uniform(20, 240, 3)][rng.integers(3)]
    thing = colour * (1 + rng.uniform(0, 0.08) * cloud(rng, PATCH, rng.uniform(2, 30)))
    return np.clip(patch + cover * (thing - patch), 0, 255).astype(np.uint8)


def slot_samples(rng, example):
    """Patches, and for each its class, its offset and the logarithm of its size."""
    odds = 1 + 7.0 * example.flattened
    chosen = rng.choice(len(odds), GROUP, p=odds / odds.sum())
    places, states = example.slots[chosen], example.flattened[chosen].astype(int)
    wide = rng.random() < 0.3
    zoom = rng.normal(0, [0.14, 0.2] if wide else [0.06, 0.08])
    offsets = rng.normal(0, [3, 1.5] if wide else [1.2, 0.6], (GROUP, 2))
    axes = np.diag(example.slot_size / SLOT_PX / np.exp(zoom) * rng.choice([-1, 1], 2))
    side = rng.integers(2)  # the first is beyond the plate, where the next slot would have been
    beyond = example.slot_size[side] * rng.uniform(0.45, 2) + 30 * rng.random() ** 4
    places[0, side], states[0] = rng.choice([-1, 1]) * (example.size[side] / 2 + beyond), UNSEEN
    patches = cut(rng, example, places, axes, offsets, (0.008, 0.05))
    if rng.random() < 0.6:
        patches[1], states[1] = covered(rng, patches[1], rng.uniform(-12, 12)), UNSEEN
    return patches, np.column_stack([states, offsets, np.tile(zoom, (GROUP, 1))])


def edge_samples(rng, example):
    """Patches, and for each whether the edge is near its middle, and how far from it."""
    side, sign = rng.integers(2), rng.choice([-1, 1])
    outward, along = np.eye(2)[side] * sign, np.eye(2)[1 - side] * rng.choice([-1, 1])
    places = (outward + along * rng.uniform(-1, 1, (GROUP, 1)) * (1 - 12 / example.size[1 - side])) * example.size / 2
    axes = np.array([outward, along]) * (EDGE_STEP_MM * np.exp(rng.normal(0, 0.13, 2)))[:, None]
    present = rng.random(GROUP) < 0.6
    far = rng.choice([-1, 1], GROUP) * (8 + rng.exponential(22, GROUP))
    offsets = np.where(present, np.clip(rng.normal(0, 2.5, GROUP), -6, 6), far)
    patches = cut(rng, example, places, axes, offsets[:, None] * [1, 0], (0.003, 0.025))
    return patches, np.column_stack([present, offsets])


def spoilt(rng, patches):
    """In other colours, light, focus and noise."""
    strip = patches.reshape(-1, PATCH[1], 3)
    if rng.random() < 0.35:
        strip = cv2.GaussianBlur(strip, (0, 0), rng.uniform(0.3, 1.3), sigmaY=rng.uniform(0.3, 1.2))
    elif rng.random() < 0.15:
        strip = cv2.addWeighted(strip, 1.8, cv2.GaussianBlur(strip, (0, 0), 1.2), -0.8, 0)
    grey = np.tile([0.114, 0.587, 0.299], (3, 1))
    saturation = 0 if rng.random() < 0.25 else rng.uniform(0.3, 1.4)
    order = np.eye(3)[rng.permutation(3)] if rng.random() < 0.35 else np.eye(3)
    mix = (grey + saturation * (np.eye(3) - grey)) @ order * (1 + saturation * rng.normal(0, 0.06, (3, 1)))
    gain = rng.uniform(0.25, 1.35) if rng.random() < 0.4 else 1
    noise = np.empty((*strip.shape[:2], 1), np.float32)
    cv2.randn(noise, 0, rng.exponential(1.8))
    mixed = cv2.transform(strip.astype(np.float32), mix * gain) + noise
    return np.clip(mixed, 0, 255).astype(np.uint8).reshape(patches.shape)


def batches(rng, sample, photos, painted):
    while True:
        sources = [painted if rng.random() < PAINTED_SHARE else photos for _ in range(40 * BATCH // GROUP)]
        groups = [sample(rng, source[rng.integers(len(source))]) for source in sources]
        patches = np.concatenate([spoilt(rng, group) for group, _ in groups])
        truth = np.concatenate([labels for _, labels in groups]).astype(np.float32)
        for chosen in rng.permutation(len(truth)).reshape(-1, BATCH):
            yield torch.from_numpy(standardised(patches[chosen])).permute(0, 3, 1, 2), torch.from_numpy(truth[chosen])


def laplace(error, log_sigma):
    """Negative log likelihood, weighted so that hard patches still teach."""
    return (error.abs() * 2**0.5 / log_sigma.exp() + log_sigma) * log_sigma.detach().exp() ** 0.5


def slot_loss(out, truth):
    state = truth[:, 0].long()
    seen = state != UNSEEN
    place = laplace(out[seen, 3:5] - truth[seen, 1:3], out[seen, 5:7]).mean()
    size = (out[seen, 7:9] - truth[seen, 3:5]).abs().mean()
    return functional.cross_entropy(out[:, :3], state), 0.3 * place, size


def edge_loss(out, truth):
    seen = truth[:, 0] > 0
    place = laplace(out[seen, 1] - truth[seen, 1], out[seen, 2]).mean()
    return functional.binary_cross_entropy_with_logits(out[:, 0], truth[:, 0]), 0.3 * place


def build(outputs):
    layers, depths = [], (3, 16, 32, 32, 48)
    for index, stride in enumerate(STRIDES):
        convolution = nn.Conv2d(depths[index], depths[index + 1], 3 if index else 4, stride, 1, bias=False)
        layers += [convolution, nn.BatchNorm2d(depths[index + 1]), nn.ReLU()]
    cells = PATCH[0] * PATCH[1] // int(np.prod(STRIDES)) ** 2
    return nn.Sequential(*layers, nn.Flatten(), nn.Linear(cells * depths[-1], 96), nn.ReLU(), nn.Linear(96, outputs))


def export(model, path):
    """Channels last, with batch normalisation folded in."""
    layers = []
    for index in range(len(STRIDES)):
        fused = nn.utils.fuse_conv_bn_eval(model[3 * index], model[3 * index + 1])
        layers.append((fused.weight.permute(2, 3, 1, 0), fused.bias))
    hidden = model[-3].weight.reshape(len(model[-3].bias), len(layers[-1][1]), -1).permute(2, 1, 0).flatten(0, 1)
    layers += [(hidden, model[-3].bias), (model[-1].weight.T, model[-1].bias)]
    stored = {f"w{n}": np.ascontiguousarray(weight.detach().half().numpy()) for n, (weight, _) in enumerate(layers)}
    np.savez_compressed(path, **stored, **{f"b{n}": bias.detach().numpy() for n, (_, bias) in enumerate(layers)})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=["slot", "edge"])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--painted", type=int, default=120, help="how many plates to paint")
    parser.add_argument("--out", type=Path)
    args = parser.parse_args()
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    rng = np.random.default_rng(0)
    photos = [example for folder in args.folders for example in read_folder(folder)]
    painted = [example for _ in range(args.painted) if len((example := paint(rng, photos)).slots)]
    sample, loss, outputs = (slot_samples, slot_loss, 9) if args.network == "slot" else (edge_samples, edge_loss, 3)
    model = build(outputs).to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=args.steps, pct_start=0.1)
    history = []
    for step, (values, truth) in zip(range(1, args.steps + 1), batches(rng, sample, photos, painted), strict=False):
        parts = loss(model(values), truth)
        optimiser.zero_grad()
        sum(parts).backward()
        nn.utils.clip_grad_norm_(model.parameters(), 2.0)
        optimiser.step()
        schedule.step()
        history.append([part.item() for part in parts])
        if step % 500 == 0 or step == args.steps:
            print(step, np.mean(history[-500:], axis=0).round(4), flush=True)
            export(model.eval(), args.out or WEIGHTS / f"{args.network}.npz")
            model.train()


if __name__ == "__main__":
    main()
