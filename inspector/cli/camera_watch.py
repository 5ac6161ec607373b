"""`camera watch`: the watched folder with nobody at a screen."""

import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cameras.watched_folder import FRAMES_QUIET
from inspector.cli.results import not_released
from inspector.cli.terminal import AsJson, answer, err
from inspector.home.data_folder import DataFolder
from inspector.inspecting.unattended import UnattendedLine
from inspector.plant import Plant
from inspector.webhook import WebhookSender, deliver_due


def watch(
    design: Annotated[Path, typer.Argument(help="The design of the trusses being built.")],
    folder: Annotated[Path | None, typer.Argument(help="By default watched_folder of station.toml.")] = None,
    camera: Annotated[str | None, typer.Option(help="The calibrated camera that takes the photos.")] = None,
    settle: Annotated[float, typer.Option(min=0, max=600, help="Seconds for which a file must not change.")] = 2,
    once: Annotated[bool, typer.Option("--once", help="Take what is there now, then stop.")] = False,
    as_json: AsJson = False,
) -> None:
    """Inspect and log each truss whose photos arrive as FOLDER/<serial>/<joint>_<face>.jpg, or as passes."""
    data = DataFolder.locate()
    drawn, folder = data.read_design(design), folder or data.settings.watched_folder
    if folder is None or not folder.is_dir():
        raise InputError(
            f"{folder}: no such folder" if folder else "give a folder, or set watched_folder in station.toml"
        )
    with Plant.from_environment() as plant, closing(WebhookSender(plant.database)) as sender:
        line = UnattendedLine(plant, drawn, folder, camera, settle)
        told: dict[str, str] = {}

        def poll() -> None:
            for record, truss in line.poll():
                logged = {"id": record.id, "serial": record.serial, "verdict": record.verdict}
                said = not_released(truss.standing) if truss.overrules(record.verdict) else record.verdict.upper()
                answer(as_json, logged | {"standing": truss.standing}, f"{record.serial}: {said} (record {record.id})")
            for serial, why in sorted(line.held_up.items() - told.items()):
                err.print(f"{serial}: {why}")
            told.clear()
            told.update(line.held_up)

        if once:
            line.watcher.poll()
            time.sleep(settle * (FRAMES_QUIET if any(folder.glob("[!_]*/*/*")) else 1))
            poll()
            for serial in sorted(line.watcher.waiting):
                err.print(f"{serial}: has a file that is not whole yet")
            deliver_due(plant.database)
            return
        sender.start()
        err.print(f"Watching {folder} for trusses of {drawn.mark}. Ctrl+C stops.")
        with suppress(KeyboardInterrupt):
            while True:
                poll()
                time.sleep(line.watcher.poll_s)
