"""A photo that someone is waiting for comes before a pass, on any system."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, ParamSpec, TypeVar

LONGEST_WAIT_S, THEN_FREE_S = 1.0, 0.5
"""So that photos without end slow a pass, and do not stop it."""

P = ParamSpec("P")
T = TypeVar("T")


class PhotosInHand:
    def __init__(self) -> None:
        self.count = 0
        self._changed = threading.Condition()
        self._free_until = 0.0

    def add(self, photo: Future[Any]) -> None:
        self._change(1)
        photo.add_done_callback(lambda _: self._change(-1))

    def let_by(self) -> None:
        """Called between the steps of a pass."""
        with self._changed:
            if not self._changed.wait_for(self._may_go_on, LONGEST_WAIT_S):
                self._free_until = time.monotonic() + THEN_FREE_S
                self._changed.notify_all()

    def _may_go_on(self) -> bool:
        return not self.count or time.monotonic() < self._free_until

    def _change(self, by: int) -> None:
        with self._changed:
            self.count += by
            self._changed.notify_all()


class YieldingPool(ThreadPoolExecutor):
    """Each task begins by letting the photos by."""

    def __init__(self, photos: PhotosInHand, workers: int, initializer: Callable[[], None]) -> None:
        super().__init__(workers, "pass", initializer)
        self._photos = photos

    def submit(self, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        def in_turn() -> T:
            self._photos.let_by()
            return work(*args, **kwargs)

        return super().submit(in_turn)
