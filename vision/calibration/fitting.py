"""Fits a lens to views of a board, and tries it on views that the fit never saw."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from design_core.model.base import InputError
from vision.arrays import Array
from vision.calibration.boards import BoardView
from vision.photos import Lens

MIN_VIEWS = 4
MAX_HELD_OUT_ERROR = 0.001
"""Of the frame's diagonal: half a millimetre where the frame spans half a metre."""
MAX_FOCAL_DOUBT = 0.1
MIN_TILT_DEG = 8.0
"""A board that always faces the camera cannot tell focal length from distance."""
GOOD_TILT_SPREAD_DEG = 20.0
GOOD_COVERAGE = 0.6
_FOLDS = 5
_SAME_VIEW = 0.005
# Fewest terms first. A further term is kept only when it helps on the held-out views.
_MODELS = (
    cv2.CALIB_FIX_ASPECT_RATIO | cv2.CALIB_FIX_K3 | cv2.CALIB_ZERO_TANGENT_DIST | cv2.CALIB_FIX_K2,
    cv2.CALIB_FIX_ASPECT_RATIO | cv2.CALIB_FIX_K3 | cv2.CALIB_ZERO_TANGENT_DIST,
    cv2.CALIB_FIX_ASPECT_RATIO | cv2.CALIB_FIX_K3,
    cv2.CALIB_FIX_ASPECT_RATIO,
    cv2.CALIB_FIX_K3,
    0,
)
_WORTH_A_TERM = 0.95


@dataclass(frozen=True)
class LensFit:
    lens: Lens
    fit_px: float
    held_out_px: dict[str, float]
    """Each view's RMS corner error under a lens fitted without it."""
    coverage: float
    """The share of the frame within which corners were seen."""
    tilt_spread_deg: float
    """The widest angle between two of the boards."""
    left_out: dict[str, str]

    @property
    def warnings(self) -> list[str]:
        doubts = {
            f"The board covered only {self.coverage:.0%} of the frame. Add photos with it at the edges and corners.": (
                self.coverage < GOOD_COVERAGE
            ),
            "The board leant the same way in every photo. Add photos with it tilted the other ways.": (
                self.tilt_spread_deg < GOOD_TILT_SPREAD_DEG
            ),
        }
        return [doubt for doubt, applies in doubts.items() if applies]

    @property
    def held_out_rms_px(self) -> float:
        return _rms(list(self.held_out_px.values()))


def fit_lens(views: Mapping[str, BoardView], size: tuple[int, int]) -> LensFit:
    """Raises InputError, saying what to photograph, when the lens cannot be trusted."""
    diagonal = float(np.hypot(*size))
    kept, left_out = _distinct(views, diagonal)
    if len(kept) < MIN_VIEWS:
        raise InputError(f"{len(kept)} different views of the board, and {MIN_VIEWS} are needed; take 12 to 20")
    limit = MAX_HELD_OUT_ERROR * diagonal
    try:
        model, errors = _best_model(kept, size)
        usual = float(np.median(list(errors.values())))
        spoilt = [name for name, error in errors.items() if error > max(limit, 3 * usual)]
        if spoilt and len(spoilt) <= len(kept) // 5:
            left_out |= {name: f"{errors[name]:.1f} px off the others: blurred, or the board bent" for name in spoilt}
            kept = {name: view for name, view in kept.items() if name not in spoilt}
            model, errors = _best_model(kept, size)
        lens, fit_px, normals = _calibrate(list(kept.values()), size, model)
    except cv2.error as error:
        raise InputError("no lens fits these views; tilt the board differently in each photo") from error
    fit = LensFit(lens, fit_px, errors, _coverage(kept, size), _widest_deg(normals @ normals.T), left_out)
    if not fit.held_out_rms_px <= limit:
        raise InputError(
            f"views held out of the fit are {fit.held_out_rms_px:.2f} px off, over the limit of {limit:.2f}; "
            "glue the board flat, hold it still, and do not touch zoom or focus between photos"
        )
    if lens.focal_doubt > MAX_FOCAL_DOUBT or _widest_deg(normals[:, 2]) < MIN_TILT_DEG:
        raise InputError("these views do not fix the focal length; tilt the board about 30 degrees, each way in turn")
    return fit


def _coverage(views: dict[str, BoardView], size: tuple[int, int]) -> float:
    corners = np.concatenate([view.pixels for view in views.values()])
    return cv2.contourArea(cv2.convexHull(corners)) / (size[0] * size[1])


def _widest_deg(cosines: Array) -> float:
    return float(np.degrees(np.arccos(min(1.0, np.abs(cosines).min()))))


def _rms(values: Array | list[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def _distinct(views: Mapping[str, BoardView], diagonal: float) -> tuple[dict[str, BoardView], dict[str, str]]:
    """A view held out while its twin is in the fit would prove nothing."""
    kept: dict[str, BoardView] = {}
    left_out = {}
    for name, view in views.items():
        for other, earlier in kept.items():
            apart = np.linalg.norm(view.pixels[:, None] - earlier.pixels, axis=2).min(axis=1)
            if np.percentile(apart, 90) < _SAME_VIEW * diagonal:
                left_out[name] = f"the same view as {other}"
                break
        else:
            kept[name] = view
    return kept, left_out


def _best_model(views: dict[str, BoardView], size: tuple[int, int]) -> tuple[int, dict[str, float]]:
    best: tuple[float, int, dict[str, float]] | None = None
    # Terms of high order run wild where no corner was seen.
    for model in _MODELS if _coverage(views, size) >= GOOD_COVERAGE else _MODELS[:1]:
        errors = _held_out_errors(views, size, model)
        score = _rms(list(errors.values()))
        if best is not None and score >= _WORTH_A_TERM * best[0]:
            continue
        if not _folds_over(_calibrate(list(views.values()), size, model)[0]):
            best = score, model, errors
    if best is None:
        raise InputError("no lens fits the whole frame; add photos with the board in each corner of the frame")
    return best[1:]


def _held_out_errors(views: dict[str, BoardView], size: tuple[int, int], model: int) -> dict[str, float]:
    errors: dict[str, float] = {}
    for fold in range(min(_FOLDS, len(views))):
        held = list(views)[fold::_FOLDS]
        lens = _calibrate([view for name, view in views.items() if name not in held], size, model)[0]
        errors |= {name: corner_error_px(lens, views[name]) for name in held}
    return {name: errors[name] for name in views}


def corner_error_px(lens: Lens, view: BoardView) -> float:
    """RMS, with only the board's pose fitted."""
    distortion = np.array(lens.distortion)
    _, turn, place = cv2.solvePnP(view.corners, view.pixels, lens.matrix, distortion)
    expected = cv2.projectPoints(view.corners, turn, place, lens.matrix, distortion)[0].reshape(-1, 2)
    return _rms(np.linalg.norm(expected - view.pixels, axis=1))


def _calibrate(views: list[BoardView], size: tuple[int, int], model: int) -> tuple[Lens, float, Array]:
    """The lens, its RMS error, and each board's normal."""
    error, matrix, distortion, turns, _, doubts, _, _ = cv2.calibrateCameraExtended(
        [view.corners for view in views], [view.pixels for view in views], size, np.eye(3), np.zeros(5), flags=model
    )
    if not (np.isfinite(matrix).all() and np.isfinite(distortion).all() and (matrix.diagonal() > 0).all()):
        raise cv2.error("the fit diverged")
    lens = Lens(
        size_px=size,
        focal_px=matrix.diagonal()[:2].tolist(),
        centre_px=matrix[:2, 2].tolist(),
        distortion=distortion.ravel()[:5].tolist(),
        focal_doubt=float(np.nan_to_num(np.ravel(doubts)[:2].max() / matrix[0, 0], nan=1, posinf=1)),
    )
    return lens, error, np.array([cv2.Rodrigues(turn)[0][:, 2] for turn in turns])


def _folds_over(lens: Lens) -> bool:
    """A polynomial fitted in the middle of the frame may turn back before the corners."""
    farthest = np.maximum(lens.centre_px, np.subtract(lens.size_px, lens.centre_px)) / lens.straight_focal_px
    squared = np.linspace(0, np.hypot(*farthest), 50) ** 2
    k1, k2, _, _, k3 = lens.distortion
    return bool((1 + 3 * k1 * squared + 5 * k2 * squared**2 + 7 * k3 * squared**3).min() < 0.1)
