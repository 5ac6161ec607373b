"""What a fixed camera sees between a start and a stop trigger, as a video that a pass can read."""

import threading
from fractions import Fraction
from pathlib import Path

from design_core.messages import msg, reported
from vision.arrays import Array
from vision.passes.video import MAX_BYTES, MAX_SECONDS
from vision.photos import encode_jpeg

EVERY_S = 0.1
_QUALITY = 95
_TICK = Fraction(1, 1000)


class Recording:
    """Each frame is a JPEG of its own, so that none is softened by its neighbours. It ends by itself at the limits."""

    def __init__(self, path: Path, from_s: float) -> None:
        import av

        self.path, self.frames, self.problem = path, 0, ""
        self._from_s = self._due_s = from_s
        self._bytes, self._closed, self._lock = 0, False, threading.Lock()
        self._file = av.open(str(path), "w", format="matroska")
        self._stream = self._file.add_stream("mjpeg", rate=round(1 / EVERY_S))
        self._stream.pix_fmt, self._stream.time_base = "yuvj420p", _TICK

    def wants(self, now_s: float) -> bool:
        return self._due_s <= now_s < self._from_s + MAX_SECONDS - 1 and self._bytes < 0.9 * MAX_BYTES

    def add(self, frame: Array, now_s: float) -> None:
        import av

        packet = av.Packet(encode_jpeg(frame, quality=_QUALITY))
        with self._lock:
            if self._closed or self.problem:
                return
            if not self.frames:
                self._stream.height, self._stream.width = frame.shape[:2]
            packet.stream, packet.time_base, packet.is_keyframe = self._stream, _TICK, True
            packet.pts = packet.dts = round((now_s - self._from_s) / _TICK)
            self._bytes += packet.size
            try:
                self._file.mux(packet)
            except OSError as error:
                self.problem = reported(error.strerror or msg("cannot be written"))
            self.frames, self._due_s = self.frames + 1, now_s + EVERY_S

    def close(self) -> None:
        with self._lock:
            self._closed = True
            try:
                self._file.close()
            except OSError as error:
                self.problem = reported(error.strerror or msg("cannot be written"))
