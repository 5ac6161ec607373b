"""Original photos, each stored once under its SHA-256."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from design_core.messages import msg, reported
from design_core.model import InputError
from inspector.faults import StorageError, writing_to
from inspector.files.durable import sync_folder, write_atomically

_SHA256 = re.compile("[0-9a-f]{64}")


class EvidenceStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, sha256: str) -> Path:
        if not _SHA256.fullmatch(sha256):
            raise InputError(msg("{sha256!r:.80} is not a SHA-256", sha256=sha256))
        return self.folder.joinpath(sha256[:2], sha256)

    def put(self, data: bytes) -> str:
        """On return the bytes are on the disk. A damaged copy of them is replaced."""
        sha256 = hashlib.sha256(data).hexdigest()
        path = self.path(sha256)
        if not self.folder.parent.is_dir():
            raise StorageError(
                msg("the folder {parent} is not there; is the share mounted?", parent=self.folder.parent)
            )
        if self.problem(sha256):
            write_atomically(path, data)
        else:
            with writing_to(path):
                sync_folder(path.parent)  # its first writer may have died before syncing the name
        return sha256

    def get(self, sha256: str) -> bytes:
        try:
            data = self.path(sha256).read_bytes()
        except OSError as error:
            raise StorageError(
                msg("photo {sha256} cannot be read: {cause}", sha256=sha256, cause=reported(error.strerror))
            ) from error
        if hashlib.sha256(data).hexdigest() != sha256:
            raise StorageError(msg("photo {sha256} has been altered", sha256=sha256))
        return data

    def problem(self, sha256: str) -> str | None:
        """What is wrong with a stored photo, to follow its name in a sentence."""
        try:
            with self.path(sha256).open("rb") as file:
                return None if hashlib.file_digest(file, "sha256").hexdigest() == sha256 else "has been altered"
        except FileNotFoundError:
            return msg("is missing")
        except OSError as error:
            return msg("cannot be read ({cause})", cause=reported(error.strerror))

    def __iter__(self) -> Iterator[str]:
        return (path.name for path in self.folder.glob("??/*") if _SHA256.fullmatch(path.name))
