"""A video as a stream of its sharpest frames, each with how far the view has travelled."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import cv2
import numpy as np

from design_core.messages import msg, reported
from design_core.model.base import InputError
from vision.arrays import Array
from vision.photos.formats import image_format

if TYPE_CHECKING:
    from av import VideoFrame
    from av.container import InputContainer

MAX_SECONDS = 600
MAX_BYTES = 6_000_000_000
MAX_PIXELS = 13_000_000
MAX_FRAMES = 120 * MAX_SECONDS
VIDEO_SUFFIXES = frozenset({".mp4", ".mov", ".m4v", ".3gp", ".mkv", ".webm", ".avi"})

LOOK_EVERY_S = 1 / 32  # faster frames are decoded and not looked at
WINDOW_S = 0.4  # a rest of a second gives two frames, and a third from what is left of it
RESTING_WINDOW_S = 1.5  # and a longer one adds little
WINDOW_TRAVEL = 0.4  # of the frame's shorter side, so that a plate that sweeps by is whole in some frame
RESTING = 0.2  # of the same, in a second
STEADY_FRAMES = 5  # a hand does not turn back within these, so a step that does is misread
SHARPNESS_PX, MOTION_PX = 960, 240


@dataclass(frozen=True)
class Keyframe:
    pixels: Array
    """Upright, 8-bit BGR."""
    at_s: float
    travel: Array
    """Pixels by which the scene has moved since the first frame. Rough: what lies behind the truss moves less."""
    resting: bool


def video_format(head: bytes) -> str | None:
    """The decoder's name for a file that starts with these 32 bytes. Left to guess, it would follow playlists."""
    if head[4:8] in (b"ftyp", b"moov", b"mdat", b"wide", b"free") and image_format(head) is None:
        return "mov"
    if head[:4] == b"RIFF" and head[8:12] == b"AVI ":
        return "avi"
    return "matroska" if head[:4] == b"\x1a\x45\xdf\xa3" else None


class Video:
    """Refuses from the header what is past the limits."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.read_s = 0.0
        """How far the frames have been read."""
        with self._opened() as container:
            stream = container.streams.video[0]
            own = float(stream.duration * stream.time_base) if stream.duration and stream.time_base else 0.0
            self.seconds = own or (container.duration or 0) / 1e6
            _check_length(self.seconds, stream.frames)
            _check_frame(stream.codec_context.width, stream.codec_context.height)

    @property
    def cut_off(self) -> bool:
        """Once read: whether the frames ended well before the header said."""
        return self.read_s < self.seconds - max(1.0, 0.02 * self.seconds)

    def keyframes(self, progress: Callable[[float], None] = lambda share: None) -> Iterator[Keyframe]:
        """The sharpest frame of each short stretch. Only that one is held, whatever the video's length."""
        odometer = _Odometer()
        best: tuple[float, VideoFrame, float, Array] | None = None
        opened_s, opened_travel, rests = 0.0, np.zeros(2), 0
        for frame, at_s in self._frames():
            grey = _grey(frame)
            travel = odometer.advance(grey) * max(frame.width, frame.height)
            sharpness = float(cv2.meanStdDev(cv2.Laplacian(grey, cv2.CV_16S))[1].item())
            if best is None or sharpness > best[0]:
                best = (sharpness, frame, at_s, travel)
            moved = float(np.hypot(*(travel - opened_travel))) / min(frame.width, frame.height)
            resting = moved < RESTING * (at_s - opened_s)
            if moved > WINDOW_TRAVEL or at_s - opened_s >= (RESTING_WINDOW_S if resting and rests > 1 else WINDOW_S):
                yield _upright(*best[1:], resting)
                best, opened_s, opened_travel, rests = None, at_s, travel, (rests + 1) * resting
                progress(min(at_s / self.seconds, 1.0) if self.seconds else 0.0)
        if best:
            yield _upright(*best[1:], rests > 0)

    def _frames(self) -> Iterator[tuple["VideoFrame", float]]:
        """With the time that a player shows. A damaged stretch is stepped over."""
        import av

        first, looked, count = None, -1.0, 0
        with self._opened() as container:
            stream = container.streams.video[0]
            stream.thread_type, stream.thread_count = "AUTO", 3
            packets = container.demux(stream)
            while True:
                try:
                    packet = next(packets, None)
                except av.FFmpegError:
                    break
                if packet is None:
                    break
                try:
                    frames = [] if packet.is_corrupt else packet.decode()
                except av.FFmpegError:
                    continue
                for frame in frames:
                    count += 1
                    stamp = count / float(stream.average_rate or 30) if frame.time is None else frame.time
                    first = stamp if first is None else first
                    self.read_s = max(self.read_s, stamp - first)
                    _check_length(self.read_s, count)
                    _check_frame(frame.width, frame.height)
                    if self.read_s - looked >= LOOK_EVERY_S and not frame.is_corrupt:
                        looked = self.read_s
                        yield frame, looked
        if not count:
            raise _unreadable()

    @contextmanager
    def _opened(self) -> Iterator["InputContainer"]:
        import av  # slow to load, and most passes are photos

        try:
            check_size(self.path.stat().st_size)
            file = self.path.open("rb")
        except OSError as error:
            raise InputError(msg("cannot be read: {cause}", cause=reported(error.strerror))) from error
        with file:
            kind = video_format(file.read(32))
            if kind is None:
                raise InputError(msg("not a video (MP4, MOV, MKV, WebM or AVI) or a folder of photos"))
            file.seek(0)
            try:
                container = av.open(file, "r", format=kind, metadata_errors="ignore")
            except (av.FFmpegError, OSError) as error:
                raise _unreadable() from error
            with container:
                if not container.streams.video or container.streams.video[0].codec_context is None:
                    raise _unreadable()
                yield container


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            msg(
                "the file is {size:.1f} GB, and a video may be {limit} GB at most",
                size=size / 1000000000.0,
                limit=MAX_BYTES // 10**9,
            )
        )


def _check_length(seconds: float, frames: int) -> None:
    if seconds > MAX_SECONDS or frames > MAX_FRAMES:
        raise InputError(
            msg(
                "the video is longer than {limit} minutes or {limit2} frames; film one face in each video",
                limit=MAX_SECONDS // 60,
                limit2=MAX_FRAMES,
            )
        )


def _check_frame(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(
            msg(
                "the video's frames are {width} x {height}, over {limit} megapixels; film in 4K or 1080p",
                width=width,
                height=height,
                limit=MAX_PIXELS // 10**6,
            )
        )


def _unreadable() -> InputError:
    return InputError(
        msg(
            "no frame of the video can be read: it is damaged, or was cut off before its index was written; copy it "
            "again or film the face again"
        )
    )


def _grey(frame: "VideoFrame") -> Array:
    scale = min(SHARPNESS_PX / max(frame.width, frame.height), 1)
    width, height = (max(round(side * scale), 8) for side in (frame.width, frame.height))
    if frame.format.name in ("yuv420p", "yuvj420p", "nv12"):  # the first plane is the grey picture
        plane = frame.planes[0]
        whole: Array = np.frombuffer(memoryview(plane), "u1").reshape(-1, plane.line_size)[
            : frame.height, : frame.width
        ]
        return cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)
    return frame.to_ndarray(width=width, height=height, format="gray", interpolation="AREA")


def _upright(frame: "VideoFrame", at_s: float, travel: Array, resting: bool) -> Keyframe:
    quarters = round(frame.rotation / 90) % 4
    turned = complex(*travel) * (-1j) ** quarters
    pixels = np.ascontiguousarray(np.rot90(frame.to_ndarray(format="bgr24"), quarters))
    return Keyframe(pixels, at_s, np.array([turned.real, turned.imag]), resting)


class _Odometer:
    """Adds up the optical flow of the sharper corners, in shares of the frame's longer side."""

    def __init__(self) -> None:
        self._last: Array | None = None
        self._travel = np.zeros(2)
        self._steps: deque[Array] = deque(maxlen=STEADY_FRAMES)

    def advance(self, grey: Array) -> Array:
        size = [max(round(side * MOTION_PX / max(grey.shape)), 8) for side in grey.shape[::-1]]
        small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
        if self._last is not None and self._last.shape == small.shape:
            self._steps.append(_flow(self._last, small))
            self._travel = self._travel + np.median(self._steps, axis=0) / MOTION_PX
        self._last = small
        return self._travel


def _flow(before: Array, after: Array) -> Array:
    """The truss is nearer than all else, so it is the part that moves most."""
    corners: Array | None = cv2.goodFeaturesToTrack(before, 40, 0.01, 12)
    if corners is None:
        return np.zeros(2)
    moved, found, _ = cv2.calcOpticalFlowPyrLK(before, after, corners, corners.copy(), winSize=(13, 13), maxLevel=3)
    back, _, _ = cv2.calcOpticalFlowPyrLK(after, before, moved, moved.copy(), winSize=(13, 13), maxLevel=3)
    sure = (found.ravel() > 0) & (np.abs(back - corners).reshape(-1, 2).max(axis=1) < 1)
    steps = (moved - corners).reshape(-1, 2)[sure]
    if not len(steps):
        return np.zeros(2)
    lengths = np.hypot(*steps.T)
    return np.asarray(np.median(steps[lengths >= np.median(lengths)], axis=0), dtype=float)
