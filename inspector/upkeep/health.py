"""Whether a station can log its next truss."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Literal

from design_core.messages import msg
from design_core.model import InputError
from design_core.model.base import Model
from design_core.model.prose import Prose
from inspector.faults import StorageError
from inspector.home.data_folder import DataFolder
from inspector.plant import Plant
from inspector.records.chain import head_of
from inspector.release import software_version
from inspector.storage import Database
from inspector.storage.database import stored_revision

_GB = 1e9
ROOM_FOR_ONE_TRUSS = 100_000_000
"""Bytes: some twenty photos from a phone."""
ROOM_FOR_ONE_UPLOAD = 16_000_000


class Health(Model):
    ok: bool
    """False when an inspection could not be logged now. A disk that is only running low leaves it true."""
    database: Literal["sqlite", "postgresql"]
    database_ok: bool
    records: int | None
    disk_free_bytes: int | None
    """The lesser of the data folder's disk and the photos'."""
    disk_low: bool
    warnings: list[Prose]
    version: str


def check_health(plant: Plant) -> Health:
    """Its sentences name no path or host, since a health route is read without signing in."""
    folder, database = plant.folder, plant.database
    faults = []
    records = _count_records(database)
    if records is None:
        faults.append(msg("The log's database cannot be reached, or was upgraded by a newer release."))
    free = _free_bytes(folder)
    if free is None:
        faults.append(msg("The folder for photos cannot be reached or written."))
    else:
        try:
            folder.policy()
        except (InputError, StorageError):
            faults.append(msg("The policy file cannot be read."))
    if not _can_receive_an_upload():
        faults.append(msg("The temporary folder, which uploads pass through, is full or cannot be written."))
    warning = disk_warning(folder)
    return Health(
        ok=not faults and (free or 0) >= ROOM_FOR_ONE_TRUSS,
        database=database.dialect,
        database_ok=records is not None,
        records=records,
        disk_free_bytes=free,
        disk_low=warning is not None,
        warnings=[*faults, *([warning] if warning else [])],
        version=software_version(),
    )


def disk_warning(folder: DataFolder) -> str | None:
    free = _free_bytes(folder)
    if free is None or free >= max(folder.settings.disk_warning_gb * _GB, ROOM_FOR_ONE_TRUSS):
        return None
    return msg(
        "The disk is filling up: {free:.1f} GB are free. Make room before inspections are refused.", free=free / _GB
    )


def _count_records(database: Database) -> int | None:
    try:
        with database.read() as session:
            return head_of(session).id if stored_revision(session.connection()) == database.revision else None
    except StorageError:
        return None


def _free_bytes(folder: DataFolder) -> int | None:
    try:
        places: set[Path] = {folder.path, folder.shared}
        if not all(os.access(place, os.W_OK) for place in places):
            return None
        return min(shutil.disk_usage(place).free for place in places)
    except (OSError, StorageError):
        return None


def _can_receive_an_upload() -> bool:
    """The file is grown without being filled, which shows a limit on its size and costs nothing."""
    try:
        with tempfile.TemporaryFile() as file:
            file.write(b"0")
            file.truncate(ROOM_FOR_ONE_UPLOAD)
        return shutil.disk_usage(tempfile.gettempdir()).free >= ROOM_FOR_ONE_UPLOAD
    except OSError:
        return False
