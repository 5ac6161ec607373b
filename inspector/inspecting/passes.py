"""Passes at a station: received in pieces, kept on disk until they are measured, and measured apart from the photos."""

import hashlib
import logging
import os
import re
import secrets
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from design_core.messages import msg
from design_core.model import FACES, Face, InputError
from inspector.cameras.calibrations import find_lens
from inspector.cameras.dropped_passes import DroppedPass
from inspector.cameras.passes import check_pass, measure_passes
from inspector.cameras.rack import CameraRack
from inspector.cameras.watched_folder import NotYet
from inspector.faults import ConflictError, StorageError, writing_to
from inspector.inspecting.drafts import find_draft, open_draft_with, require_open
from inspector.inspecting.photos import add_measured
from inspector.inspecting.right_of_way import PhotosInHand, YieldingPool
from inspector.plant import Plant
from vision.passes import MAX_PHOTOS
from vision.passes.video import check_size
from vision.photos import is_image_file

BATCH = "[A-Za-z0-9]{8,40}"
LEFT_OVER_S = 24 * 3600
REMEMBERED = 200
_READY = "ready"
"""Marks a batch as whole, and holds the name of the camera that recorded it."""

log = logging.getLogger(__name__)


@dataclass
class PassState:
    batch: str
    stage: Literal["recording", "waiting", "measuring", "done", "refused"]
    camera: str | None = None
    share: float = 0.0
    found: list[str] = field(default_factory=list)
    error: Exception | None = None

    @property
    def busy(self) -> bool:
        return self.stage in ("waiting", "measuring")


class _StoppingError(Exception):
    """The station is closing; the pass stays on disk for its next start."""


class PassDesk:
    def __init__(self, plant: Plant, cameras: CameraRack, photos: PhotosInHand | None = None) -> None:
        self._photos = photos or PhotosInHand()
        self._plant, self._cameras, self._root = plant, cameras, plant.home / "passes"
        self._queue = ThreadPoolExecutor(1, "pass", _give_way)
        self._helpers = YieldingPool(self._photos, min(os.cpu_count() or 1, 4), _give_way)
        self._states: dict[tuple[int, Face], PassState] = {}
        self._lock, self._closing = threading.RLock(), False

    def start(self) -> None:
        """Takes up what the last run left unmeasured."""
        for marker in sorted(self._root.glob(f"*/{_READY}"), key=lambda path: path.stat().st_mtime):
            draft_id, face, batch = marker.parent.name.split("-")
            self._submit(
                int(draft_id), "front" if face == "front" else "back", batch, marker.read_text("utf-8") or None
            )

    def close(self) -> None:
        self._closing = True
        self._queue.shutdown(cancel_futures=True)
        self._helpers.shutdown()

    def states(self, draft_id: int) -> dict[Face, PassState]:
        return {face: state for face in FACES if (state := self._states.get((draft_id, face)))}

    def receive(self, draft_id: int, face: Face, batch: str, number: int, name: str, offset: int, piece: bytes) -> None:
        """A piece of the batch's file `number`. One that is sent again changes nothing."""
        require_open(find_draft(self._plant, draft_id))
        if number >= MAX_PHOTOS:
            raise InputError(msg("a pass takes at most {limit} photos", limit=MAX_PHOTOS))
        check_size(offset + len(piece))
        folder = self._folder(draft_id, face, batch)
        path = folder / f"{number:03}" / _safe(name)
        with writing_to(path):
            if (folder / _READY).exists():
                return
            if not folder.exists():
                self._sweep()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            if offset > path.stat().st_size:
                raise ConflictError(msg("A part of the upload is missing. Send it again."))
            with path.open("r+b") as file:
                file.seek(offset)
                file.write(piece)

    def measure(self, draft_id: int, face: Face, batch: str, camera: str | None = None) -> None:
        """Refuses at once what is no pass, and otherwise queues the batch."""
        folder = self._folder(draft_id, face, batch)
        with self._lock:
            known = self._states.get((draft_id, face))
            if known and known.batch == batch and known.stage != "recording":
                return
            try:
                require_open(find_draft(self._plant, draft_id))
                check_pass(_files(folder))
            except InputError:
                shutil.rmtree(folder, ignore_errors=True)
                raise
            with writing_to(folder):
                (folder / _READY).write_text(camera or "", "utf-8")
            self._submit(draft_id, face, batch, camera)

    def take_dropped(self, drop: DroppedPass) -> None:
        """A pass from the watched folder waits there until its truss has an open inspection."""
        draft = open_draft_with(self._plant, drop.serial)
        if draft is None:
            raise NotYet
        batch = secrets.token_hex(12)
        for number, file in enumerate(drop.files):
            target = self._folder(draft.id, drop.face, batch) / f"{number:03}"
            target.mkdir(parents=True)
            shutil.copyfile(file, target / file.name)
        self.measure(draft.id, drop.face, batch)

    def start_recording(self, draft_id: int, face: Face, camera: str | None) -> None:
        """With no `camera`, the station's first. A second trigger changes nothing."""
        require_open(find_draft(self._plant, draft_id))
        filming = self._cameras.filming
        name = camera or next(iter(filming), "")
        if name not in filming:
            raise ConflictError(msg("This station has no such camera that can record."))
        with self._lock:
            if (known := self._states.get((draft_id, face))) and known.stage == "recording":
                return
            for key, other in list(self._states.items()):
                if other.stage == "recording" and other.camera == name:  # its stop never came
                    del self._states[key]
            state = PassState(secrets.token_hex(12), "recording", name)
            path = self._folder(draft_id, face, state.batch) / "000" / _safe(f"{name}.mkv")
            with writing_to(path):
                path.parent.mkdir(parents=True)
            filming[name].start_recording(path)
            self._states[draft_id, face] = state

    def stop_recording(self, draft_id: int, face: Face) -> None:
        with self._lock:
            state = self._states.get((draft_id, face))
            if state is None or state.camera is None:
                raise ConflictError(msg("No camera is recording this face."))
            if state.stage == "recording":
                del self._states[draft_id, face]
                self._cameras.filming[state.camera].stop_recording()
                self.measure(draft_id, face, state.batch, state.camera)

    def _folder(self, draft_id: int, face: Face, batch: str) -> Path:
        if not re.fullmatch(BATCH, batch):
            raise InputError(msg("A batch is named by 8 to 40 letters and digits."))
        return self._root / f"{draft_id}-{face}-{batch}"

    def _submit(self, draft_id: int, face: Face, batch: str, camera: str | None) -> None:
        self._states[draft_id, face] = state = PassState(batch, "waiting", camera)
        for key in [key for key, old in self._states.items() if old.stage in ("done", "refused")][:-REMEMBERED]:
            del self._states[key]
        self._queue.submit(self._measure, draft_id, face, state)

    def _measure(self, draft_id: int, face: Face, state: PassState) -> None:
        def watch(_: Face, share: float, joint: str | None) -> None:
            if self._closing:
                raise _StoppingError
            self._photos.let_by()
            state.share, state.found = share, [*state.found, joint] if joint else state.found

        plant, folder = self._plant, self._folder(draft_id, face, state.batch)
        state.stage = "measuring"
        try:
            draft = find_draft(plant, draft_id)
            require_open(draft)
            design, files = plant.revision(draft.design_hash).design, _files(folder)
            lens = find_lens(plant.home, state.camera) if state.camera else None
            faces = measure_passes(design, {face: files}, lens, plant.policy(), watch, self._helpers)
            if plant.settings.keep_videos:
                _keep_videos(files, plant.settings.keep_videos, f"{draft.serial}_{face}")
            add_measured(plant, draft_id, faces, state.batch, state.camera, lens)
        except _StoppingError:
            return
        except Exception as error:  # nobody waits on this thread, so whatever went wrong is kept for the page
            if not isinstance(error, InputError):
                log.exception("a pass could not be measured")
            state.error = error
        if not isinstance(state.error, StorageError):
            shutil.rmtree(folder, ignore_errors=True)
        state.stage = "refused" if state.error else "done"

    def _sweep(self) -> None:
        """Uploads that were given up."""
        for folder in self._root.glob("*"):
            with suppress(OSError):
                if time.time() - folder.stat().st_mtime > LEFT_OVER_S:
                    shutil.rmtree(folder)


def _files(folder: Path) -> list[Path]:
    return sorted(folder.glob("[0-9][0-9][0-9]/*"))


def _safe(name: str) -> str:
    """A sender's name for a file, as any file system takes it."""
    plain = re.sub(r"[^\w.() -]", "_", name)[-60:].strip(". ") or "_"
    return f"_{plain}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", plain) else plain


def _keep_videos(files: Sequence[Path], folder: Path, stem: str) -> None:
    for video in (file for file in files if not is_image_file(file)):
        with writing_to(folder), video.open("rb") as data:
            folder.mkdir(parents=True, exist_ok=True)
            digest = hashlib.file_digest(data, "sha256").hexdigest()
            shutil.copyfile(video, folder / f"{_safe(stem)}_{digest[:12]}{video.suffix}")


def _give_way() -> None:
    """For a step that is under way when a photo comes. Only Linux ranks a process's threads so."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), min(os.nice(0) + 4, 19))
