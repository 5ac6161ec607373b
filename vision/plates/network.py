"""Two small convolutional networks, run in numpy: one reads a slot, the other a stretch of the plate's edge.

training/plate_networks.py makes their weights.
"""

from functools import cache
from importlib.resources import files
from typing import Literal

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vision.arrays import Array
from vision.plates.seeds import OPPONENT

PATCH = (24, 64)
"""Rows and columns of what either network is shown."""
SLOT_PX = np.array([42.0, 12.0])
"""A slot's length and width in its patch."""
EDGE_STEP_MM = np.array([0.18, 0.55])
"""One pixel of an edge patch, outwards and along the edge. The steel is on the left."""
STRIDES = (2, 2, 1, 2)
BATCH = 16
"""Patches at a time: few enough to stay in the processor's cache."""


def standardised(patches: Array) -> Array:
    """Free of exposure and white balance."""
    colour: Array = cv2.transform(patches.reshape(-1, PATCH[1], 3).astype(np.float32), OPPONENT).reshape(
        len(patches), -1, 3
    )
    colour -= np.full((1, colour.shape[1]), 1 / colour.shape[1], np.float32) @ colour
    spread = np.sqrt(np.einsum("ijk,ijk->i", colour, colour) / colour.shape[1] + 4)
    return np.asarray(colour / spread[:, None, None]).reshape(-1, *PATCH, 3)


@cache
def _layers(name: str) -> list[tuple[Array, Array]]:
    with (files("vision.plates") / "weights" / f"{name}.npz").open("rb") as stream, np.load(stream) as stored:
        return [(stored[f"w{n}"].astype(np.float32), stored[f"b{n}"]) for n in range(len(stored.files) // 2)]


def _forward(layers: list[tuple[Array, Array]], values: Array) -> Array:
    for (kernel, bias), stride in zip(layers, STRIDES, strict=False):
        count, rows, columns, depth = values.shape
        padded = np.zeros((count, rows + 2, columns + 2, depth), np.float32)
        padded[:, 1:-1, 1:-1] = values
        windows = sliding_window_view(padded, kernel.shape[:3], axis=(1, 2, 3))[:, ::stride, ::stride]
        flat = windows.reshape(-1, kernel[..., 0].size) @ kernel.reshape(-1, len(bias))
        values = np.maximum(flat + bias, 0).reshape(*windows.shape[:3], -1)
    (hidden, hidden_bias), (last, last_bias) = layers[len(STRIDES) :]
    return np.asarray(np.maximum(values.reshape(len(values), -1) @ hidden + hidden_bias, 0) @ last + last_bias)


def run(name: Literal["slot", "edge"], patches: Array) -> Array:
    """One row for each patch.

    slot: logits of sound, flattened and unseen; the centre's x and y in pixels from the patch's; the logarithms of
    their standard errors; the logarithms of length and width over SLOT_PX.
    edge: the logit of an edge near the middle; its x in pixels from there; the logarithm of its standard error.
    """
    values = standardised(patches)
    batches = [_forward(_layers(name), values[start : start + BATCH]) for start in range(0, len(values), BATCH)]
    return np.concatenate(batches).astype(float)
