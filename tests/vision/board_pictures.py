"""Rendered photos of the calibration board through a known lens."""

from functools import cache

import cv2
import numpy as np

from vision.photos import Lens

WIDE_LENS = Lens(size_px=(800, 600), focal_px=(600, 600), centre_px=(410, 290), distortion=(-0.25, 0.06, 0, 0, 0))
SQUARE_PX = 80


@cache
def printed(board):
    """With one white square of margin."""
    sheet = np.full(((board.rows + 2) * SQUARE_PX, (board.columns + 2) * SQUARE_PX), 235, np.uint8)
    for x, y, side in board.black_cells():
        left, top, right, bottom = (round((edge + 1) * SQUARE_PX) for edge in (x, y, x + side, y + side))
        sheet[top:bottom, left:right] = 20
    return cv2.GaussianBlur(sheet, (0, 0), 1.5)


@cache
def rays(lens):
    pixels = np.indices(lens.size_px[::-1], dtype=np.float32)[::-1].reshape(2, -1).T.copy()
    return cv2.undistortPoints(pixels[:, None], lens.matrix, np.array(lens.distortion), criteria=(1, 25, 0))


def board_photo(board, seed, lens=WIDE_LENS, tilt=0.5, spread=1.0):
    rng = np.random.default_rng(seed)
    around = seed * 2.4
    rotation = cv2.Rodrigues(np.array([tilt * np.cos(around), tilt * np.sin(around), rng.uniform(-0.3, 0.3)]))[0]
    place = [spread * 6.5 * (seed % 3 - 1), spread * 4.5 * (seed // 3 % 3 - 1), rng.uniform(14, 17)]
    sheet = printed(board)
    middle = (np.array(sheet.shape[::-1]) - 1) / 2
    sheet_from_board = np.array([[SQUARE_PX, 0, middle[0]], [0, SQUARE_PX, middle[1]], [0, 0, 1]])
    seen = cv2.perspectiveTransform(rays(lens), sheet_from_board @ np.linalg.inv(np.c_[rotation[:, :2], place]))
    grey = cv2.remap(sheet, seen.reshape(*lens.size_px[::-1], 2), None, cv2.INTER_LINEAR, borderValue=120)
    return cv2.cvtColor((grey + rng.normal(0, 2, grey.shape)).clip(0, 255).astype(np.uint8), cv2.COLOR_GRAY2BGR)
