"""`demo`: the two sample trusses, measured for real, in a log that is thrown away."""

import socket
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cli.inspection import measuring, print_inspection
from inspector.cli.serve import DEFAULT_PORT, LOOPBACK, listen, run_station
from inspector.cli.terminal import AsJson, err, out, print_json
from inspector.demo.samples import DEMO_SETTINGS, inspect_samples
from inspector.home.data_folder import SETTINGS_FILE
from inspector.plant import Plant
from inspector.upkeep.json_logs import start_logging


def demo(
    serve: Annotated[bool, typer.Option(help="Afterwards serve the station, on this computer only.")] = True,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="8000 if it is free, or else any.")] = None,
    as_json: AsJson = False,
) -> None:
    """Inspect the two sample trusses into a throwaway log and print the verdicts; then serve the station.

    Your own log, policy and settings are not touched. With --json it prints the two results and does not serve.
    """
    with TemporaryDirectory(prefix="truss-inspector-demo-", ignore_cleanup_errors=True) as scratch:
        Path(scratch, SETTINGS_FILE).write_text(DEMO_SETTINGS, "utf-8")
        with Plant.open(Path(scratch)) as plant:
            if not serve or as_json:
                _inspect(plant, as_json)
                return
            with _listen(port) as listener:
                from inspector.demo.weeks import simulate_history

                err.print("Simulating a few weeks of history for the manager's pages...")
                simulate_history(plant)
                _inspect(plant, as_json)
                start_logging("warning")
                run_station(plant, listener, demo=True)


def _inspect(plant: Plant, as_json: bool) -> None:
    verdicts = []
    for name, record in inspect_samples(plant, measuring):
        verdicts.append(f"{record.serial} ({name}): {record.verdict.upper()}")
        if as_json:
            print_json(record.result.model_dump(mode="json") | {"serial": record.serial, "sample": name})
        else:
            print_inspection(record)
            out.print()
    if not as_json:
        out.print("\n".join(verdicts), style="bold")
        out.print("The sample photos are rendered, and their plate values are illustrative.")


def _listen(port: int | None) -> socket.socket:
    try:
        return listen(LOOPBACK, DEFAULT_PORT if port is None else port)
    except InputError:
        if port is not None:
            raise
        return listen(LOOPBACK, 0)
