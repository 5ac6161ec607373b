"""Ties two photos on the steel's own marks: rolling lines, zinc grains and stamped letters.

A slot has walls, so its centre seems to lie a little below the face, which would make every gap look smaller. The
marks between the columns lie exactly on the face. Where none show in both photos, the slots have to do.
"""

from dataclasses import replace

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.embedment import texture
from vision.embedment.texture import Canvas, Matches
from vision.embedment.views import TiedView

SLOT_REACH = 0.3
"""Of the pitch, each way from a slot's centre: a slot cannot be much longer and leave steel enough."""
TOOTH_ROOT_MM = 1.0
FINE_MM, COARSE_MM = 0.25, 0.8
CELL_MM = 20.0
"""The marks are faint, so they are matched over more area than wood is."""
MIN_CELL_MM2 = 30.0
MIN_LIKENESS = 0.3
MAX_SHIFT_MM = 0.4
"""The slots are never this far out. What moves more is a reflection."""
FACE = -1
"""The number of the steel's face among the surfaces."""


def match_steel(pair: tuple[TiedView, TiedView], slots: Array) -> Matches:
    canvas = Canvas.around(slots, 2.0, min(5.0, *map(texture.scale_px_per_mm, pair)))
    land = _land(slots, canvas)
    cells, inside = _cells(land, canvas)
    if not len(cells):
        return Matches.none()
    fixed = _cut(_marks(pair[0], canvas, land), cells, inside)
    shift = np.zeros(2)
    for last in (False, True):
        moving = _cut(_marks(pair[1], replace(canvas, origin=canvas.origin + shift), land), cells, inside)
        step = texture.best_step(fixed[0], moving[0], fixed[1], moving[1], FINE_MM, canvas)
        alike = (fixed[0] * moving[0]).sum(axis=1) / inside.sum(axis=1) > MIN_LIKENESS
        good = alike & step.weight.any(axis=(1, 2)) & (np.linalg.norm(step.mm + shift, axis=1) < MAX_SHIFT_MM)
        if not last:  # a step is true only while it is small, so what all cells share is taken out first
            information = step.weight[good].transpose(0, 2, 1) @ step.weight[good]
            pull = np.einsum("nij,nj->i", information, step.mm[good])
            shift = np.linalg.solve(information.sum(axis=0) + np.eye(2) / MAX_SHIFT_MM**2, pull)
    rows, columns = ((index * inside).sum(axis=1) / inside.sum(axis=1) for index in np.divmod(cells, land.shape[1]))
    places = transform(canvas.plate_from_canvas, np.column_stack([columns, rows]))
    seen = [transform(pair[0].image_from_plate, places), transform(pair[1].image_from_plate, places + shift + step.mm)]
    return Matches(np.array(seen)[:, good], step.weight[good], np.full(good.sum(), FACE))


def _land(slots: Array, canvas: Canvas) -> Array:
    """1 on the flat steel between the columns of slots."""
    apart = np.abs(slots[:, None] - slots)
    same_row = apart[..., 1] < 1
    along, across = apart[..., 0][same_row & (apart[..., 0] > 1)], apart[..., 1][~same_row]
    land = np.zeros(canvas.size[::-1], np.float32)
    if len(along) and len(across):
        land[:] = 1
        reach = np.array([SLOT_REACH * along.min() + TOOTH_ROOT_MM, 0.55 * across.min()])
        for neighbour in (-1, 0, 1):  # the plate's ends may cut through slots that are not listed
            centres = slots + np.array([neighbour * along.min(), 0])
            boxes = canvas.pixels(np.stack([centres - reach, centres + reach], axis=1)).round().astype(int).clip(0)
            for (left, top), (right, bottom) in boxes:
                land[top : bottom + 1, left : right + 1] = 0
    return land


def _cells(land: Array, canvas: Canvas) -> tuple[Array, Array]:
    """For each cell the flat indices of its pixels, and which of them are well within the land."""
    side = round(CELL_MM * canvas.px_per_mm)
    rim = np.ones((2 * round(0.5 * canvas.px_per_mm) + 1,) * 2, np.uint8)
    rows, columns = np.nonzero(cv2.erode(land, rim, borderType=cv2.BORDER_CONSTANT, borderValue=(0,)))
    flat, cell = rows * land.shape[1] + columns, rows // side * land.shape[1] + columns // side
    groups = [flat[cell == number] for number in np.unique(cell)]
    groups = [group for group in groups if len(group) >= MIN_CELL_MM2 * canvas.px_per_mm**2]
    longest = max(map(len, groups), default=0)
    cells = np.array([np.resize(group, longest) for group in groups], int)
    return cells, np.arange(longest) < np.array([len(group) for group in groups])[:, None]


def _marks(view: TiedView, canvas: Canvas, land: Array) -> Array:
    """Blurred over the land alone, so that the slots' strong edges do not leak in."""
    both = cv2.merge([texture.squared_up(view, canvas) * land, land])
    fine, coarse = (cv2.GaussianBlur(both, (0, 0), mm * canvas.px_per_mm) + 1e-9 for mm in (FINE_MM, COARSE_MM))
    return np.asarray(fine[..., 0] / fine[..., 1] - coarse[..., 0] / coarse[..., 1])


def _cut(marks: Array, cells: Array, inside: Array) -> tuple[Array, Array]:
    """Each cell's values, (n, pixels), and slopes, (n, 2, pixels), at unit contrast."""
    flat, width = marks.ravel(), marks.shape[1]
    values = flat[cells] * inside
    gain = inside / np.sqrt((values**2).sum(axis=1) / inside.sum(axis=1) + 1e-4)[:, None]
    slopes = np.stack([flat[cells + step] - flat[cells - step] for step in (1, width)], axis=1) / 2
    return values * gain, slopes * gain[:, None]
