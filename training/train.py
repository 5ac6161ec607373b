"""Trains one network on generated pictures, and writes it as ONNX.

python -m training.train FOLDER NAME [--steps N] [--resume] [--out FOLDER]
"""

import argparse
import time
from importlib import import_module
from pathlib import Path
from typing import get_args

import cv2
import numpy as np
import torch

from training.models import Orthogonalised
from vision.networks import Name

REPORT_EVERY = 250


def export(model: torch.nn.Module, example: torch.Tensor, path: Path) -> None:
    free = {0: "batch", 2: "rows", 3: "columns"}
    names = {"input_names": ["shown"], "output_names": ["maps"], "dynamic_axes": {"shown": free, "maps": free}}
    torch.onnx.export(model.eval(), (example,), path.with_suffix(".partial"), dynamo=False, **names)
    path.with_suffix(".partial").replace(path)
    model.train()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="as written by training.generate; checkpoints go there too")
    parser.add_argument("name", choices=get_args(Name))
    parser.add_argument("--steps", type=int, default=6000)
    parser.add_argument("--resume", action="store_true", help="go on from the checkpoint, at half the rate")
    parser.add_argument("--out", type=Path, default=Path("vision/networks"))
    args = parser.parse_args()
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    lesson = import_module(f"training.lessons.{args.name}")
    model, checkpoint = lesson.network().to(memory_format=torch.channels_last), args.folder / f"{args.name}.pt"
    if args.resume:
        model.load_state_dict(torch.load(checkpoint))
    kernels = [p for name, p in model.named_parameters() if p.ndim == 4 and not name.startswith("head")]
    others = [p for p in model.parameters() if all(p is not kernel for kernel in kernels)]
    rate = 0.5 if args.resume else 1.0
    optimisers = [Orthogonalised(kernels, 0.009 * rate, 0.03), torch.optim.AdamW(others, 0.006 * rate, weight_decay=0)]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(o, lambda k: min((k + 1) / 40, 1, 1.15 * (1 - k / args.steps) + 0.005))
        for o in optimisers
    ]
    batches, seen = lesson.batches(np.random.default_rng([args.steps, args.resume]), args.folder), []
    for step in range(1, args.steps + 1):
        shown, *truth = (torch.from_numpy(np.asarray(part, "f4")) for part in next(batches))
        losses = lesson.losses(model(shown.contiguous(memory_format=torch.channels_last)), *truth)
        model.zero_grad()
        sum(losses.values()).backward()
        for part in (*optimisers, *schedules):
            part.step()
        seen.append([loss.item() for loss in losses.values()])
        if step % REPORT_EVERY == 0 or step == args.steps:
            figures = " ".join(f"{name} {mean:.4f}" for name, mean in zip(losses, np.mean(seen, axis=0), strict=True))
            print(f"{step} steps, {time.process_time():.0f} s: {figures}", flush=True)
            seen.clear()
            torch.save(model.state_dict(), checkpoint)
            export(model, shown[:1], args.out / f"{args.name}.onnx")


if __name__ == "__main__":
    main()
