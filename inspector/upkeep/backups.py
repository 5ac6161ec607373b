"""A backup is itself a data folder, with the log in SQLite, that any station can open, verify or restore."""

from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

from pydantic import AwareDatetime

from design_core.model import InputError
from design_core.model.base import OpenModel
from inspector.faults import StorageError, writing_to
from inspector.files.durable import make_folder, move_over, write_atomically
from inspector.files.text_files import read_model
from inspector.home.data_folder import (
    CALIBRATIONS_FOLDER,
    DRAWINGS_FOLDER,
    LOG_FILE,
    PHOTOS_FOLDER,
    SETTINGS_FILE,
    SHARED_FILES,
    DataFolder,
)
from inspector.plant import Plant
from inspector.records.chain import head_of
from inspector.records.models import Head
from inspector.records.receipts import Receipts, parse_head
from inspector.records.verify import Verification, verify_log
from inspector.release import software_version
from inspector.storage import Database, EvidenceStore, utc_now
from inspector.storage.copying import copy_database, remove_journals, snapshot
from inspector.storage.schema import revision_in

MANIFEST_FILE = "backup.json"
_STARTED_FILE = "backup.started"
_SAVED_SETTINGS_FILE = "station.saved.toml"
"""Under another name, since its shared folder would lead whoever opens the backup to the live photos."""
_SHARED = (*SHARED_FILES, f"{DRAWINGS_FOLDER}/*.pdf")
_CALIBRATIONS = f"{CALIBRATIONS_FOLDER}/*.json"

Watcher = Callable[[list[str]], Iterable[str]]


class Manifest(OpenModel):
    """Written last, so a backup that has one is whole."""

    taken_at: AwareDatetime
    software: str
    head: str
    records: int
    photos: int
    log_problems: int = 0
    """How many `verify` finds in the log, photos aside."""
    damaged_photos: list[str] = []
    """Those that no longer matched their hash at the source. An earlier, sound copy is kept if there is one."""


def back_up(plant: Plant, target: Path, watch: Watcher = iter) -> Manifest:
    """Into an empty folder, or over an earlier backup of the same log, of which only new photos are copied."""
    target = target.absolute()
    earlier = _earlier_backup(plant, target)
    if earlier is None:
        write_atomically(target / _STARTED_FILE, b"")
    # The log before the photos: a photo is stored before its record, so every one that the copy names is there.
    staged = target / f"{LOG_FILE}.new"
    found = _stage_log(plant, staged, earlier)
    head = _head_in(found.head)
    photos, damaged = _copy_photos(plant.evidence, EvidenceStore(target / PHOTOS_FOLDER), watch)
    _copy_files(plant.folder.shared, target, _SHARED)
    _copy_files(plant.home, target, [_CALIBRATIONS])
    if (plant.home / SETTINGS_FILE).exists():
        write_atomically(target / _SAVED_SETTINGS_FILE, (plant.home / SETTINGS_FILE).read_bytes())
    with writing_to(target):
        remove_journals(target / LOG_FILE)
        move_over(staged, target / LOG_FILE)
    if head.id:
        Receipts(target, Database.at(target / LOG_FILE)).add(head)
    manifest = Manifest(
        taken_at=utc_now(),
        software=software_version(),
        head=str(head),
        records=head.id,
        photos=photos,
        log_problems=found.problem_count,
        damaged_photos=damaged,
    )
    write_atomically(target / MANIFEST_FILE, manifest.model_dump_json(indent=2).encode())
    (target / _STARTED_FILE).unlink(missing_ok=True)
    return manifest


def restore(backup: Path, home: Path, database_url: str | None = None, watch: Watcher = iter) -> Verification:
    """Into a data folder and database that hold no records. Nothing that is in a log is ever written over."""
    manifest = _read_manifest(backup)
    folder = DataFolder(home)
    if backup.resolve() == folder.path.resolve():
        raise InputError("the backup cannot be restored into itself; set TRUSS_INSPECTOR_HOME to a new folder")
    if not (backup / LOG_FILE).is_file():
        raise InputError(f"{backup}: the backup has lost its {LOG_FILE}")
    with (
        closing(Database.at(backup.absolute() / LOG_FILE)) as source,
        closing(Database.at(database_url or folder.path / LOG_FILE)) as target,
    ):
        with source.reading() as connection:
            revision_in(connection, source.name)
        with writing_to(folder.path):
            make_folder(folder.path)
        _require_no_records(target)
        _copy_photos(EvidenceStore(backup / PHOTOS_FOLDER), EvidenceStore(folder.shared / PHOTOS_FOLDER), watch)
        copy_database(source, target)
    _copy_files(backup, folder.shared, _SHARED)
    _copy_files(backup, folder.path, [_SAVED_SETTINGS_FILE, _CALIBRATIONS])
    with Plant.open(folder.path, database_url) as plant:
        head = _head_in(manifest.head)
        if head.id:
            plant.receipts.add(head)
        return plant.verify([head])


def _earlier_backup(plant: Plant, target: Path) -> Manifest | None:
    """Refuses a place that holds anything else."""
    if target.resolve() in (plant.home.resolve(), plant.folder.shared.resolve()):
        raise InputError(f"{target}: is the live data folder; name another folder for the backup")
    if target.is_file():
        raise InputError(f"{target}: is a file; name a folder for the backup")
    if (target / MANIFEST_FILE).exists():
        return _read_manifest(target)
    if not (target / _STARTED_FILE).exists() and any(path.name != "lost+found" for path in target.glob("[!.]*")):
        raise InputError(f"{target}: holds other files; name a new folder, or an earlier backup")
    return None


def _stage_log(plant: Plant, staged: Path, earlier: Manifest | None) -> Verification:
    """Copies the log and checks the copy. A log that has lost or changed anything never replaces a better backup."""
    snapshot(plant.database, staged)
    with closing(Database.at(staged)) as copy:
        found = verify_log(copy, None, None, [_head_in(earlier.head)] if earlier else [])
    if earlier and found.problem_count > earlier.log_problems:
        staged.unlink()
        raise InputError(
            f"{staged.parent}: holds a backup that this log no longer agrees with ({found.problems[0].message}); "
            "keep it, run truss-inspector verify, and back up to a new folder"
        )
    return found


def _require_no_records(target: Database) -> None:
    with target.read() as session:
        if revision_in(session.connection(), target.name) and head_of(session).id:
            raise InputError(f"the log at {target.name} already holds records; restore into a new folder or database")


def _read_manifest(backup: Path) -> Manifest:
    path = backup / MANIFEST_FILE
    if not path.is_file():
        raise InputError(f"{backup}: is not a finished backup (it has no {MANIFEST_FILE})")
    return read_model(Manifest, path)


def _head_in(text: str) -> Head:
    head = parse_head(text)
    if head is None:
        raise InputError(f"{MANIFEST_FILE}: its head is damaged")
    return head


def _copy_photos(source: EvidenceStore, target: EvidenceStore, watch: Watcher) -> tuple[int, list[str]]:
    names, damaged = list(source), []
    for sha256 in watch(names):
        if target.path(sha256).exists():
            continue
        try:
            data = source.get(sha256)
        except StorageError:
            damaged.append(sha256)
        else:
            target.put(data)
    return len(names) - len(damaged), damaged


def _copy_files(source: Path, target: Path, patterns: Iterable[str]) -> None:
    """A drawing is named by its hash, so one that is there already is never written over."""
    for path in (path for pattern in patterns for path in source.glob(pattern) if path.is_file()):
        copy = target / path.relative_to(source)
        if not (copy.suffix == ".pdf" and copy.exists()):
            write_atomically(copy, path.read_bytes())
