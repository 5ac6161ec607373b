"""Photos that cameras and phones drop on a share, named for their truss and joint."""

import hashlib
import logging
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from design_core.messages import N_, msg, reported
from design_core.model.base import InputError
from inspector.cameras.dropped_passes import DroppedPass, PassKey, pass_of
from inspector.cameras.passes import as_counted, check_pass, is_video
from inspector.cameras.settling import Stillness, is_transient
from inspector.files.durable import move_over, write_atomically
from inspector.workers import Worker
from vision.passes import Picture
from vision.photos import PHOTO_SUFFIXES, load_photo, read_photo_bytes

DONE, SET_ASIDE = "_done", "_set-aside"
FRAMES_QUIET = 5
"""Times the settling time: nothing says that a frame is a pass's last, but that no other follows."""
_LISTED = 100
_REASON = ".reason.txt"
_UNFILED = ".unfiled"
"""On the note of a photo that was delivered but not yet moved, and so is the only copy."""
_FACE = r"_(?:front|back)(?:_\d+)?\.\w+"
_WAITS = N_("{path} waits in the watched folder: {cause}")
_MISNAMED = msg(
    "its name does not say which joint of which truss it shows; name it "
    "<serial>/<joint>_<face>.jpg, or <serial>_<joint>_<face>.jpg"
)
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Drop:
    serial: str
    name: str
    data: bytes
    sha256: str


@dataclass(frozen=True)
class SetAside:
    name: str
    reason: str


class NotYet(Exception):
    """Nobody is ready for this photo, which stays where it is."""


class FolderWatcher(Worker):
    """Hands each photo to `deliver`, then files it under `_done`. After a crash it may deliver one again."""

    def __init__(
        self,
        folder: Path,
        home: Path,
        deliver: Callable[[Drop], object],
        *,
        deliver_pass: Callable[[DroppedPass], object] | None = None,
        poll_s: float = 1.0,
        settle_s: float = 2.0,
        patience_s: float = 60.0,
    ) -> None:
        super().__init__("watched folder", closing_s=30)
        self.folder, self.deliver, self.deliver_pass = folder, deliver, deliver_pass
        self.poll_s, self.settle_s, self.patience_s = poll_s, settle_s, patience_s
        self.problem: str | None = None
        """Why the last poll could not do its work."""
        self.waiting: set[str] = set()
        """Serials that have a file still to be taken."""
        self._reasons: dict[str, str] = {}
        """The latest as messages, by their English, which is all that their files hold."""
        self._ledger = home / "watched" / "seen"
        self._stillness = Stillness()
        self._whole: set[str] = set()

    def set_aside(self) -> list[SetAside]:
        """The newest, newest first."""
        root, listed = self.folder / SET_ASIDE, []
        with suppress(OSError):
            for note in sorted(root.rglob(f"*{_REASON}"), key=lambda note: -note.stat().st_mtime_ns)[:_LISTED]:
                name, reason = note.relative_to(root).as_posix(), note.read_text("utf-8", errors="replace").strip()
                listed.append(SetAside(name.removesuffix(_REASON), self._reasons.get(reason, reason)))
        return listed

    def poll(self) -> None:
        try:
            files = self._stillness.look(self._files())
        except OSError as error:
            cause = reported(error.strerror)
            self._report(msg("The watched folder {folder} cannot be read: {cause}.", folder=self.folder, cause=cause))
            return
        problem, waiting, unready = None, set(), set()
        passes: dict[PassKey, dict[Path, float]] = {}
        for path in list(files) if self.deliver_pass else []:
            if key := pass_of(path.relative_to(self.folder).parts):
                passes.setdefault(key, {})[path] = files.pop(path)
        for (serial, face), own in passes.items():
            try:
                if self._take_pass(DroppedPass(serial, face, sorted(own, key=as_counted)), min(own.values())):
                    continue
            except NotYet:
                pass
            except Exception as error:  # as for a photo
                problem = msg(_WAITS, path=Path(serial, face), cause=error)
            waiting.add(serial)
            unready.add(serial)  # a named photo completes a pass, so it comes after it
        for path, still_s in files.items():
            named = self._name(path)
            try:
                is_due = still_s >= self.settle_s and not (named and named[0] in unready)
                if is_due and not self._closing.is_set() and self._take(path, named, still_s):
                    continue
            except NotYet:
                unready.add(named[0] if named else "")
            except Exception as error:  # a full disk or a stopped database: the file waits, and the others go on
                problem = msg(_WAITS, path=path.relative_to(self.folder), cause=error)
            if named:
                waiting.add(named[0])
        self.waiting = waiting
        self._report(problem)

    def _run(self) -> None:
        while not self._closing.is_set():
            self.poll()
            self._closing.wait(self.poll_s)

    def _report(self, problem: str | None) -> None:
        if problem and problem != self.problem:
            log.warning("%s", problem)
        self.problem = problem

    def _files(self) -> list[Path]:
        files: list[Path] = []
        folders = [self.folder]
        while folders:
            folder = folders.pop()
            try:
                entries = list(folder.iterdir())
            except (FileNotFoundError, PermissionError):
                if folder == self.folder:
                    raise
                continue
            for path in entries:
                if not (is_transient(path) or path.is_symlink() or path.name in (DONE, SET_ASIDE)):
                    (folders if path.is_dir() else files).append(path)
        return sorted(files)

    def _name(self, path: Path) -> tuple[str, str] | None:
        """The serial, and the photo's name within its truss."""
        parts = path.relative_to(self.folder).parts
        if len(parts) == 2 and re.fullmatch(f".+{_FACE}", parts[1], re.IGNORECASE):
            return parts[0], parts[1]
        if len(parts) == 1 and (match := re.fullmatch(f"(.+)_([^_]+{_FACE})", parts[0], re.IGNORECASE)):
            return match[1], match[2]
        return None

    def _take(self, path: Path, named: tuple[str, str] | None, still_s: float) -> bool:
        """Whether the file has left the folder."""
        try:
            data = read_photo_bytes(path)
            sha256 = hashlib.sha256(data).hexdigest()
            if sha256 not in self._whole:
                load_photo(data)
                self._whole.add(sha256)
        except InputError as error:  # its writer may only have paused
            return still_s >= self.patience_s and self._set_aside(path, str(error))
        if not self._stillness.unchanged(path):
            return False
        try:
            if named is None:
                raise InputError(_MISNAMED)
            self._deliver_once(path, Drop(*named, data, sha256))
        except InputError as error:
            self._set_aside(path, str(error))
        self._whole.discard(sha256)
        return True

    def _take_pass(self, drop: DroppedPass, still_s: float) -> bool:
        """Whether its files have left the folder. They take the place of all that the face had."""
        pictures = [file for file in drop.files if is_video(file) or file.suffix.lower() in PHOTO_SUFFIXES]
        quiet_s = self.settle_s * (1 if all(map(is_video, drop.files)) else FRAMES_QUIET)
        if self._closing.is_set() or still_s < quiet_s or self.deliver_pass is None:
            return False
        stills = [file for file in pictures if not is_video(file)]
        try:
            check_pass(stills or pictures)
            for still in stills:
                Picture(still, still.name).load()
        except InputError as error:  # its writer may only have paused
            return still_s >= self.patience_s and all(self._set_aside(file, str(error)) for file in drop.files)
        if not all(map(self._stillness.unchanged, drop.files)):
            return False
        try:
            self.deliver_pass(replace(drop, files=stills or pictures))
        except InputError as error:
            return all(self._set_aside(file, str(error)) for file in drop.files)
        done = self.folder / DONE / drop.serial
        named = [old for old in done.glob("*.*") if re.search(rf"(?i)_{drop.face}(_\d+)?$", old.stem)]
        for old in [*named, *done.glob(f"{drop.face}/*")]:
            _move(old, done / "replaced" / old.name)
        for file in drop.files:
            _move(file, done / drop.face / file.name)
        return True

    def _deliver_once(self, path: Path, drop: Drop) -> None:
        entry, place = self._ledger / drop.sha256[:2] / drop.sha256, f"{drop.serial}/{drop.name}"
        unfiled = entry.with_suffix(_UNFILED)
        known = [note.read_text("utf-8", errors="surrogateescape") for note in (entry, unfiled) if note.exists()]
        if known and known[0] != place:
            raise InputError(msg("it is the very same photo as {known}", known=known[0]))
        if not known:
            self.deliver(drop)
            write_atomically(unfiled, place.encode(errors="surrogateescape"))
        if not self._stillness.unchanged(path):  # written over meanwhile: the next poll takes the new one
            raise NotYet
        done = self.folder / DONE / drop.serial
        same_face = [old for old in done.glob("*.*") if old.stem.casefold() == Path(drop.name).stem.casefold()]
        if entry.exists() and same_face:  # a phone that syncs sends it again; it must not undo a retake
            path.unlink()
            return
        for old in same_face:
            _move(old, done / "replaced" / old.name)
        _move(path, done / drop.name)
        if unfiled.exists():
            move_over(unfiled, entry)

    def _set_aside(self, path: Path, reason: str) -> bool:
        target = _free_name(self.folder / SET_ASIDE / path.relative_to(self.folder))
        target.with_name(target.name + _REASON).write_text(reason + "\n", "utf-8", errors="replace")
        path.rename(target)
        self._reasons = dict([*self._reasons.items(), (reason, reason)][-_LISTED:])
        log.warning("Set aside %s: %s", path.relative_to(self.folder), reason)
        return True


def _free_name(wanted: Path) -> Path:
    wanted.parent.mkdir(parents=True, exist_ok=True)
    target, number = wanted, 1
    while target.exists():
        number += 1
        target = wanted.with_stem(f"{wanted.stem} ({number})")
    return target


def _move(path: Path, wanted: Path) -> None:
    path.rename(_free_name(wanted))
