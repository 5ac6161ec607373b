"""A camera that has its own shutter release and drops a file on a share for each shot."""

import hashlib
import threading
import time
from collections import deque
from pathlib import Path

from design_core.messages import fault_in, reported
from design_core.model.base import InputError
from inspector.cameras.faults import CameraFault
from inspector.cameras.photo_names import read_photo
from inspector.cameras.settling import Signature, Stillness, is_transient, signature
from inspector.cameras.stream import State
from vision.photos import PHOTO_SUFFIXES

_POLL_S = 0.1
_SETTLE_S = 0.3


class DropCamera:
    def __init__(self, name: str, folder: Path, timeout_s: float) -> None:
        self.name, self.folder, self.timeout_s = name, folder, timeout_s
        self._given: deque[bytes] = deque(maxlen=1000)
        self._closing = threading.Event()

    def start(self) -> None:
        self._closing.clear()

    def close(self) -> None:
        self._closing.set()

    @property
    def state(self) -> State:
        try:
            return "ready" if self.folder.is_dir() else "offline"
        except OSError:
            return "offline"

    def capture(self) -> bytes:
        """The first whole photo that the camera began to write after this call."""
        try:
            return self._await_photo()
        except OSError as error:
            raise CameraFault(self.name, "offline", fault_in(self.folder, reported(error.strerror))) from error

    def _await_photo(self) -> bytes:
        deadline = time.monotonic() + self.timeout_s
        before = {path: seen for path in self.folder.iterdir() if (seen := signature(path))}
        half_written = " ".join(path.name for path in before if is_transient(path))
        reusable = self._reusable_name(before)
        stillness, repeated = Stillness(), False
        while time.monotonic() < deadline and not self._closing.wait(_POLL_S):
            arrived = [
                path
                for path in self.folder.iterdir()
                if _is_photo_name(path)
                and (path not in before or (path == reusable and signature(path) != before[path]))
                and f"{path.stem}." not in half_written
            ]
            for path, still_s in sorted(stillness.look(arrived).items(), key=lambda item: -item[1]):
                if still_s >= _SETTLE_S and (data := _whole_photo(path)):
                    digest = hashlib.sha256(data).digest()
                    if not (repeated := digest in self._given):
                        self._given.append(digest)
                        return data
        raise CameraFault(self.name, "frozen" if repeated else "stalled")

    def _reusable_name(self, before: dict[Path, Signature]) -> Path | None:
        """Some cameras write every shot over the last. A change is a new shot only if the last was finished."""
        newest = max(filter(_is_photo_name, before), key=lambda path: before[path][1], default=None)
        if not (data := newest and _whole_photo(newest)):
            return None
        self._given.append(hashlib.sha256(data).digest())
        return newest


def _is_photo_name(path: Path) -> bool:
    return path.suffix.lower() in PHOTO_SUFFIXES and not is_transient(path)


def _whole_photo(path: Path) -> bytes | None:
    try:
        return read_photo(path)[0]
    except InputError:
        return None
