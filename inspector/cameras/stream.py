"""A USB camera, a network stream or a recording, read all the time so that no buffer holds the previous truss."""

import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import cv2

from design_core.messages import fault_in, msg
from design_core.model import InputError
from inspector.cameras.faults import CameraFault, LinkCode, LinkError
from inspector.cameras.liveness import Liveness
from inspector.cameras.recording import Recording
from inspector.cameras.sources import Pixels, Source, open_source
from inspector.faults import StorageError
from inspector.home.settings import CameraSettings
from inspector.workers import Worker
from vision.arrays import Array
from vision.photos import encode_jpeg

State = Literal["ready", "connecting", "stalled", "frozen"] | LinkCode

DEFAULT_LATENCY_S = {"device": 0.2, "url": 0.5, "video": 0.05}
_LOOK_EVERY_S = 0.25
_RECONNECT_S = (0.5, 10.0)
_JPEG_QUALITY = 97


@dataclass(eq=False)
class _Trigger:
    at: float
    idle_s: float = 0.0
    """How long the reader has stood waiting for frames since. It waits only when no older frame is queued."""
    frames_compared: int = 0
    frame: Array | None = None
    done: threading.Event = field(default_factory=threading.Event)


class StreamCamera(Worker):
    def __init__(self, name: str, settings: CameraSettings) -> None:
        super().__init__(f"camera {name}", settings.timeout_s + 1)
        self.name, self.settings = name, settings
        self._latency_s = DEFAULT_LATENCY_S[settings.kind] if settings.latency_s is None else settings.latency_s
        self._triggers: list[_Trigger] = []
        self._lock = threading.Lock()
        self._link: State = "connecting"
        self._last_frame = self._last_change = self._last_look = time.monotonic()
        self._liveness = Liveness()
        self._recording: Recording | None = None
        self.detail = ""
        """More on why there is no link."""

    def close(self) -> None:
        super().close()
        self._drop_recording()

    @property
    def state(self) -> State:
        if self._link != "ready":
            return self._link
        if time.monotonic() - self._last_frame > self.settings.timeout_s:
            return "stalled"
        return "frozen" if self._last_frame - self._last_change > self.settings.timeout_s else "ready"

    def capture(self) -> bytes:
        """A frame taken after this call, or a CameraFault by the deadline, even if the driver hangs."""
        self.start()
        trigger = _Trigger(time.monotonic())
        with self._lock:
            self._triggers.append(trigger)
        trigger.done.wait(self.settings.timeout_s + self._latency_s)
        with self._lock:
            self._triggers.remove(trigger)
        if trigger.frame is not None:
            return encode_jpeg(trigger.frame, quality=_JPEG_QUALITY)
        raise self._fault(frozen=trigger.frames_compared > 1)

    def start_recording(self, path: Path) -> None:
        """From the first frame taken after this call. A recording that nobody stopped is dropped."""
        if self.state != "ready":
            raise self._fault(frozen=self.state == "frozen")
        self._drop_recording()
        self._recording = Recording(path, time.monotonic() + self._latency_s)

    def stop_recording(self) -> None:
        """Waits for the frames that were on their way."""
        self._closing.wait(self._latency_s)
        recording, self._recording = self._recording, None
        if recording is None:
            raise InputError(msg("camera {name} is not recording", name=self.name))
        recording.close()
        if recording.problem:
            raise StorageError(fault_in(recording.path, recording.problem))
        if not recording.frames:
            raise self._fault(frozen=self.state == "frozen")

    def _drop_recording(self) -> None:
        recording, self._recording = self._recording, None
        if recording:
            recording.close()
            recording.path.unlink(missing_ok=True)

    def _fault(self, frozen: bool) -> CameraFault:
        if self._link == "ready":
            return CameraFault(self.name, "frozen" if frozen else "stalled")
        return CameraFault(self.name, "offline" if self._link == "connecting" else self._link, self.detail)

    def _run(self) -> None:
        pause = _RECONNECT_S[0]
        while not self._closing.is_set():
            try:
                with open_source(self.settings) as source:
                    pause, self.detail = _RECONNECT_S[0], ""
                    self._read(source)
            except LinkError as error:
                if self._link != "stalled" or pause > _RECONNECT_S[0]:
                    self.detail, self._link = error.detail, error.code
            except cv2.error:
                self._link = "offline"
            if self.settings.video:  # played again, it would show a truss that has gone
                break
            retry_at = time.monotonic() + pause
            while not self._closing.wait(_RECONNECT_S[0]) and not self._triggers and time.monotonic() < retry_at:
                pass
            pause = min(2 * pause, _RECONNECT_S[1])
        self._link = "offline"

    def _read(self, source: Source) -> None:
        due = self._last_frame = self._last_change = time.monotonic()
        while not self._closing.is_set():
            began, cpu = time.monotonic(), time.thread_time()
            if source.frame_s:
                due += source.frame_s
                self._closing.wait(due - began)
            if (pixels := next(source.frames, None)) is None:
                self._link = "stalled" if time.monotonic() - began > self.settings.timeout_s / 2 else "offline"
                return
            self._link, self._last_frame = "ready", time.monotonic()
            self._offer(pixels, began, self._last_frame - began - (time.thread_time() - cpu))

    def _offer(self, pixels: Pixels, began: float, idle_s: float) -> None:
        with self._lock:
            waiting = [trigger for trigger in self._triggers if trigger.at <= began and trigger.frame is None]
        flushed = [trigger for trigger in waiting if trigger.idle_s >= self._latency_s]
        for trigger in waiting:
            # One long wait is a hiccup with old frames queued behind it, so it takes three waits at least.
            trigger.idle_s += min(max(idle_s, 0), self._latency_s / 3)
        recording = self._recording if self._recording and self._recording.wants(self._last_frame) else None
        if not (flushed or recording) and self._last_frame - self._last_look < _LOOK_EVERY_S:
            return
        self._last_look = self._last_frame
        if (frame := pixels()) is None:
            return
        if is_new := self._liveness.is_new(frame):
            self._last_change = self._last_frame
            if recording:
                recording.add(frame, self._last_frame)
        for trigger in flushed:
            # The first frame only sets the mark: the picture must be seen to change after the trigger.
            if is_new and trigger.frames_compared:
                trigger.frame = frame
                trigger.done.set()
            trigger.frames_compared += 1
