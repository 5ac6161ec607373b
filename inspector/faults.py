"""Errors of the plant itself, as against the truss or the input."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from design_core.messages import msg, reported
from design_core.model import InputError

_NO_ROOM = {errno.ENOSPC, errno.EFBIG, errno.EDQUOT}


class StorageError(RuntimeError):
    """The disk or the database failed. Its message is one line; commands exit 4, and trying again is safe."""


class DamagedLogError(StorageError):
    """The database answers, but its file is corrupt or a table has gone."""


class NewerLogError(InputError):
    """The log was written by a later release, and this one leaves it alone."""


class UnknownRecordError(InputError):
    """No record, serial or design revision goes by that name."""


class ConflictError(InputError):
    """The request made sense when its page was drawn, and no longer does."""


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turns the system's refusal to write into a StorageError that names the place."""
    try:
        yield
    except OSError as error:
        cause = msg("the disk is full") if error.errno in _NO_ROOM else reported(error.strerror or error)
        raise StorageError(msg("cannot write {path}: {cause}", path=path, cause=cause)) from error
