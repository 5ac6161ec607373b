"""`backup` and `restore`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from inspector.cli.audit import report_verification
from inspector.cli.terminal import AsJson, answer, counted, exit_with, out, progress, warn
from inspector.home.data_folder import DataFolder, configured_database_url
from inspector.plant import Plant
from inspector.upkeep import backups


def backup(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new folder, or an earlier backup to update.")],
    as_json: AsJson = False,
) -> None:
    """Copy the log, its photos, the policy and the plate library. Stations may go on working meanwhile."""
    with Plant.from_environment() as plant:
        manifest = backups.back_up(plant, folder, _copying)
    for sha256 in manifest.damaged_photos:
        warn(f"photo {sha256} has been altered or cannot be read, and was not copied; run truss-inspector verify")
    if manifest.log_problems:
        warn(f"the log was copied with {counted(manifest.log_problems, 'problem')}; run truss-inspector verify")
    copied = f"{counted(manifest.records, 'record')} and {counted(manifest.photos, 'photo')}"
    answer(as_json, manifest, f"Backed up {copied} to {folder}.", f"Head: {manifest.head}")
    exit_with("fail" if manifest.damaged_photos or manifest.log_problems else "pass")


def restore(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A folder made by `backup`.")],
    as_json: AsJson = False,
) -> None:
    """Bring a backup into the data folder and database in use, which must hold no records, and verify it."""
    home = DataFolder.locate().path
    verification = backups.restore(folder, home, configured_database_url(), _copying)
    if not as_json:
        out.print(f"Restored into {home}.")
    report_verification(verification, as_json)


def _copying(photos: list[str]) -> Iterable[str]:
    return progress(photos, len(photos), "Copying photos")
