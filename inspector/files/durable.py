"""Writing files so that a power cut leaves the old one or the new one, never half of either."""

import errno
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from inspector.faults import writing_to

_PAUSES_FOR_A_SCANNER_S = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)


def write_atomically(path: Path, data: bytes) -> None:
    """On return the bytes and the name are on the disk."""
    with replacing(path) as partial, partial.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a hidden name that no other writer, on any computer, will pick. What is written there becomes `path`."""
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    with writing_to(path):
        make_folder(path.parent)
        try:
            yield partial
            move_over(partial, path)
        finally:
            partial.unlink(missing_ok=True)
        sync_folder(path.parent)


def move_over(source: Path, target: Path) -> None:
    """A rename that outwaits a virus scanner or an indexer: on Windows it fails while either file is open."""
    for pause_s in _PAUSES_FOR_A_SCANNER_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause_s)
    source.replace(target)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        if folder.parent != folder:
            make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    """Makes a new name durable. Windows and some shares cannot sync a folder; they journal the rename instead."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):
            raise
    finally:
        os.close(descriptor)
