"""What runs beside a station's pages: its measuring threads, cameras, watched folder and webhook sender."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from design_core.messages import msg
from design_core.model import InputError
from inspector.cameras.rack import CameraRack
from inspector.cameras.watched_folder import Drop, FolderWatcher
from inspector.inspecting.passes import PassDesk
from inspector.inspecting.photos import add_dropped_photo
from inspector.inspecting.right_of_way import PhotosInHand
from inspector.plant import Plant
from inspector.webhook import WebhookSender

MOST_THREADS = 4
"""Each holds decoded photos, some hundreds of megabytes."""
LONGEST_QUEUE = 32

T = TypeVar("T")


class BusyError(InputError):
    def __init__(self) -> None:
        super().__init__(msg("Too many photos are waiting to be measured. Try again in a moment."))


class Equipment:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._thread_count = min(os.cpu_count() or 1, MOST_THREADS)
        self._threads = ThreadPoolExecutor(self._thread_count, "measuring")
        self._in_hand = PhotosInHand()
        self._places = threading.BoundedSemaphore(LONGEST_QUEUE)
        self._sender = WebhookSender(plant.database)
        self.cameras = CameraRack(plant.settings.cameras, plant.home)
        self.passes = PassDesk(plant, self.cameras, self._in_hand)
        dropped = self.passes.take_dropped
        folder = plant.settings.watched_folder
        self.watcher = FolderWatcher(folder, plant.home, self._deliver, deliver_pass=dropped) if folder else None

    def start(self) -> None:
        self.cameras.start()
        self._sender.start()
        self.passes.start()
        if self.watcher:
            self.watcher.start()

    def close(self) -> None:
        if self.watcher:
            self.watcher.close()
        self._threads.shutdown()
        self.passes.close()
        self.cameras.close()
        self._sender.close()

    def measure(self, work: Callable[[], T]) -> Future[T]:
        """Queue the work for a measuring thread, so that it can never starve the pages of theirs."""
        if not self._places.acquire(blocking=False):
            raise BusyError
        future = self._threads.submit(work)
        self._in_hand.add(future)
        future.add_done_callback(lambda _: self._places.release())
        return future

    def is_full(self) -> bool:
        return self._in_hand.count >= self._thread_count

    def _deliver(self, drop: Drop) -> None:
        self._threads.submit(add_dropped_photo, self._plant, drop).result()
