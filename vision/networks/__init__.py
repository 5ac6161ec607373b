"""The small networks, and how a picture is shown to them. docs/method/training.md says how they are made."""

import os
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import cv2
import numpy as np

from vision.arrays import Array

Name = Literal["finder", "face", "slots", "edges", "gaps", "defects"]

BLACK_LEVEL = 16.0  # keeps the noise of deep shadow from swelling under the logarithm
BLANK = (118, 118, 118)
"""What a network is shown beyond the frame."""
STRIDE = 32
_LOG = np.log(np.arange(256) + BLACK_LEVEL).astype("f4")
_OPPONENTS = np.array([[1 / 3, 1 / 3, 1 / 3], [-1, 0, 1], [-0.5, 1, -0.5]], dtype="f4")
_NEIGHBOURHOOD = (31, 31)


def tones(bgr: Array) -> Array:
    """Lightness and two colour differences, as logarithms: exposure and white balance only add a constant."""
    rows = bgr.reshape(-1, *bgr.shape[-2:])
    return np.asarray(cv2.transform(cv2.LUT(rows, _LOG), _OPPONENTS)).reshape(bgr.shape)


def shown(bgr: Array) -> Array:
    """(4, rows, columns): detail at a standard contrast, so that a shadow hides nothing, then the three tones."""
    light, warm, green = cv2.split(tones(bgr))
    detail = light - cv2.blur(light, _NEIGHBOURHOOD)
    detail /= cv2.blur(np.abs(detail), _NEIGHBOURHOOD) + np.float32(0.025)
    return np.stack([detail * 0.6, (light - 4.8) * 1.5, warm * 3 - 0.5, green * 8])


@cache
def _session(name: Name) -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # read as it loads; else it reports its use to its maker
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # photos are measured side by side instead
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False  # every picture has another size
    model = (files(__name__) / f"{name}.onnx").read_bytes()
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


def run(name: Name, batch: Array) -> Array:
    return np.asarray(_session(name).run(None, {"shown": np.ascontiguousarray(batch, "f4")})[0])


def look(name: Name, bgr: Array) -> Array:
    """A network's maps of one picture, as (maps, rows, columns) at that network's own resolution."""
    rows, columns = bgr.shape[:2]
    padded = cv2.copyMakeBorder(bgr, 0, -rows % STRIDE, 0, -columns % STRIDE, cv2.BORDER_CONSTANT, value=BLANK)
    maps = run(name, shown(padded)[None])[0]
    step = len(padded) // maps.shape[1]
    return np.asarray(maps[:, : rows // step, : columns // step])


def chance(log_odds: Array) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))
