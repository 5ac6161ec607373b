"""Where in a profile the member's edge is: a small one-dimensional convolutional network.

An eased edge has no one step to look for. It shows as a soft change of shade, a change of grain or a silhouette,
depending on which way it faces, and the foot of the side or a shadow nearby often has more contrast.
`training/lumber_edges.py` makes the weights and compares them with taking the steepest step.
"""

from functools import cache
from importlib.resources import files

import numpy as np

from vision.arrays import Array

DILATIONS = (1, 2, 4, 8, 16, 32, 1)


@cache
def _weights() -> dict[str, Array]:
    with files("vision.joints").joinpath("edge_model.npz").open("rb") as stored:
        return dict(np.load(stored))


def edge_log_odds(features: Array, weights: dict[str, Array] | None = None) -> Array:
    """(stretches, samples): the odds of the edge being at each sample, against its being nowhere in the profile."""
    weights = weights or _weights()
    state = _convolve(features, weights["w0"], weights["b0"], DILATIONS[0])
    for k, dilation in enumerate(DILATIONS[1:], start=1):
        state += _convolve(state, weights[f"w{k}"], weights[f"b{k}"], dilation)
    return np.asarray(state @ weights["w_out"] + weights["b_out"])


def _convolve(state: Array, taps: Array, bias: Array, dilation: int) -> Array:
    flat = state.reshape(-1, state.shape[-1])
    before, out, after = ((flat @ tap).reshape(*state.shape[:2], -1) for tap in taps)
    out[:, dilation:] += before[:, :-dilation]
    out[:, :-dilation] += after[:, dilation:]
    out += bias
    return np.asarray(np.maximum(out, 0, out=out))
