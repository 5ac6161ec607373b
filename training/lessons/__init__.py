"""For each network: its shape (`network`), its examples cut from generated pictures (`batches`), and its `losses`."""

import cv2
import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from vision.arrays import Array


def recoloured(rng: Generator, bgr: Array, grey: float = 0.04) -> Array:
    """A little more change of exposure and colour; the share `grey` lose all of it."""
    gain = np.exp(rng.normal(0, 0.08) + rng.normal(0, 0.025, 3))
    keep = rng.uniform(0.6, 1.3) if rng.random() > grey else 0.0
    return np.asarray(cv2.transform(bgr, (keep * np.eye(3) + (1 - keep) / 3) * gain))


def weighted(losses: Tensor, weights: Tensor) -> Tensor:
    return (losses * weights).sum() / (weights.sum() + 1)


def surprise(log_odds: Tensor, truth: Tensor, weights: Tensor) -> Tensor:
    """Cross entropy, less what a soft label makes unavoidable."""
    floor = torch.special.entr(truth) + torch.special.entr(1 - truth)
    return weighted(torch.nn.functional.softplus(log_odds) - log_odds * truth - floor, weights)
