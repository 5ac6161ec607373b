"""The shapes of network, and the optimiser that trains them."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

Levels = Sequence[tuple[int, int]]
"""The width and the depth at each halving."""


def _unit(before: int, after: int, size: int = 3, stride: int = 1) -> nn.Module:
    conv = nn.Conv2d(before, after, size, stride, (size - stride) // 2, bias=False)
    return nn.Sequential(conv, nn.BatchNorm2d(after), nn.ReLU(inplace=True))


def _halvings(channels: int, levels: Levels) -> list[nn.Module]:
    widths = [channels] + [width for width, _ in levels]
    return [
        nn.Sequential(_unit(widths[k], width, 2 if k else 4, 2), *(_unit(width, width) for _ in range(depth)))
        for k, (width, depth) in enumerate(levels)
    ]


class Classifier(nn.Module):
    """A small picture to one figure, the strongest of what any part of it says."""

    def __init__(self, channels: int, levels: Levels) -> None:
        super().__init__()
        self.down = nn.Sequential(*_halvings(channels, levels))
        self.head = nn.Conv2d(2 * levels[-1][0], 1, 1)

    def forward(self, state: Tensor) -> Tensor:
        state = self.down(state)
        return self.head(torch.cat([state.mean((2, 3), keepdim=True), state.amax((2, 3), keepdim=True)], 1))


class UNet(nn.Module):
    """The maps come from level `top`, doubled if `shuffled`."""

    def __init__(self, levels: Levels, maps: int, top: int = 0, shuffled: bool = False, channels: int = 4) -> None:
        super().__init__()
        widths = [channels] + [width for width, _ in levels]
        self.down = nn.ModuleList(_halvings(channels, levels))
        rising = range(len(levels) - 1, top, -1)
        self.narrow = nn.ModuleList(nn.Conv2d(widths[k + 1], widths[k], 1, bias=False) for k in rising)
        self.up = nn.ModuleList(_unit(widths[k], widths[k]) for k in rising)
        self.head = nn.Conv2d(widths[top + 1], maps * (4 if shuffled else 1), 1)
        self.shuffle = nn.PixelShuffle(2) if shuffled else nn.Identity()

    def forward(self, state: Tensor) -> Tensor:
        kept = []
        for level in self.down:
            kept.append(state := level(state))
        for narrow, up, beside in zip(self.narrow, self.up, kept[-2::-1], strict=False):
            state = up(nn.functional.interpolate(narrow(state), scale_factor=2.0) + beside)
        return self.shuffle(self.head(state))


def _along(before: int, after: int, size: int = 3, stride: int = 1, step: int = 1) -> nn.Module:
    conv = nn.Conv2d(before, after, (1, size), (1, stride), (0, step * (size // 2)), (1, step), bias=False)
    return nn.Sequential(conv, nn.BatchNorm2d(after), nn.ReLU())


class ProfileNet(nn.Module):
    """(channels, stretches, 4n + 1 samples) to the odds of an edge at each sample. Stretches never mix.

    The wide layers see every fourth sample and choose among the steps; the narrow ones place the step chosen.
    """

    def __init__(self, channels: int, narrow: int, wide: int, dilations: Sequence[int]) -> None:
        super().__init__()
        self.near = _along(channels, narrow, 5)
        self.down = _along(narrow, wide, 7, 4)
        self.far = nn.ModuleList(_along(wide, wide, step=step) for step in dilations)
        self.spread = nn.ConvTranspose2d(wide, narrow, (1, 7), (1, 4), (0, 3), bias=False)
        self.place = nn.Sequential(_along(narrow, narrow), _along(narrow, narrow, step=2))
        self.head = nn.Conv2d(narrow, 1, 1)
        nn.init.constant_(self.head.bias, -5)

    def forward(self, state: Tensor) -> Tensor:
        state = self.down(near := self.near(state))
        for layer in self.far:
            state = state + layer(state)
        return self.head(self.place(self.spread(state) + near))


class Orthogonalised(torch.optim.Optimizer):
    """Momentum with every singular value of a step made about 1 (the Muon rule): small networks learn in a fraction
    of Adam's steps. PyTorch's own takes no convolutions, and works in a precision that is slow on most processors."""

    def __init__(self, kernels: list[Tensor], lr: float, decay: float) -> None:
        super().__init__(kernels, {"lr": lr, "decay": decay})

    @torch.no_grad()
    def step(self) -> None:
        for group in self.param_groups:
            for kernel in group["params"]:
                momentum = self.state[kernel].setdefault("momentum", torch.zeros_like(kernel)).lerp_(kernel.grad, 0.1)
                step = kernel.grad.lerp(momentum, 0.9).flatten(1)
                step = step / (step.norm() + 1e-9)
                for _ in range(4):
                    square = step @ step.T
                    step = 3.4445 * step + (2.0315 * square @ square - 4.775 * square) @ step
                kernel.mul_(1 - group["lr"] * group["decay"]).sub_(step.view(kernel.shape), alpha=group["lr"])
