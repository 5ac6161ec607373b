"""The way back from an upgrade: the SQLite log is exchanged for the copy taken before it, and nothing is deleted."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from design_core.model import InputError
from design_core.model.base import Model
from inspector.faults import StorageError, writing_to
from inspector.files.durable import make_folder, replacing, sync_folder
from inspector.home.data_folder import LOG_FILE
from inspector.records.chain import head_of
from inspector.records.models import Head
from inspector.records.receipts import Receipts
from inspector.storage import Database, utc_now
from inspector.storage.copying import journals_of, remove_journals, snapshot
from inspector.storage.schema import revision_in

BACKUPS_FOLDER = "backups"


class RolledBack(Model):
    source: str
    format: str
    head: str
    records_left_out: int
    kept_in: str
    """The folder that now holds the log as it was, and its receipts."""


def roll_back(home: Path, source: Path | None = None, *, leave_out_later: bool = False) -> RolledBack:
    """Never opens the plant, which would upgrade the log again."""
    log, source = home / LOG_FILE, (source or _latest_copy(home)).absolute()
    if not source.is_file() or source.resolve() == log.resolve():
        raise InputError(f"{source}: name a copy of the log from {home / BACKUPS_FOLDER}")
    revision, head = _examine(source)
    with closing(Database.at(log)) as database:
        receipts = Receipts(home, database)
    later = max(_last_record_once_stopped(log), *(each.id for each in receipts.read(receipts.size())), head.id)
    if (left_out := later - head.id) and not leave_out_later:
        raise InputError(
            f"{source.name} ends at record {head.id}, and the log at {later}; "
            "add --leave-out-later to go back without those records"
        )
    kept = home / BACKUPS_FOLDER / f"rolled-back-{utc_now():%Y%m%dT%H%M%S.%fZ}"
    with replacing(log) as staged, closing(Database.at(source)) as copy:
        snapshot(copy, staged)
        make_folder(kept)
        for path in filter(Path.exists, (log, *journals_of(log), receipts.path)):
            _keep(path, kept / path.name)
        remove_journals(log)
    with writing_to(receipts.path):
        receipts.path.unlink(missing_ok=True)
    if head.id:
        receipts.add(head)
    return RolledBack(source=str(source), format=revision, head=str(head), records_left_out=left_out, kept_in=str(kept))


def _latest_copy(home: Path) -> Path:
    copies = (home / BACKUPS_FOLDER).glob("format-*.sqlite3")
    if latest := max(copies, key=lambda path: path.stem.rpartition("-")[2], default=None):
        return latest
    raise InputError(f"{home / BACKUPS_FOLDER} holds no copy from before an upgrade")


def _examine(source: Path) -> tuple[str, Head]:
    try:
        with closing(Database.at(source)) as copy, copy.read() as session:
            revision = revision_in(session.connection(), copy.name)
            if revision and session.connection().exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok":
                return revision, head_of(session)
    except StorageError:
        pass
    raise InputError(f"{source}: is not a whole copy of a log")


def _last_record_once_stopped(log: Path) -> int:
    """Leaving write-ahead mode folds the journal into the file, and fails while any station has the log open."""
    if not log.exists():
        return 0
    try:
        with closing(sqlite3.connect(log, timeout=2)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
            return int(connection.execute("SELECT coalesce(max(id), 0) FROM records").fetchone()[0])
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            raise InputError(f"{log}: is in use; stop every station first") from None
        return 0  # a damaged log is a reason to go back


def _keep(path: Path, target: Path) -> None:
    with path.open("rb") as original, target.open("xb") as copy:
        shutil.copyfileobj(original, copy)
        copy.flush()
        os.fsync(copy.fileno())
    sync_folder(target.parent)
