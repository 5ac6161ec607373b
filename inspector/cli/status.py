"""`status`: where things are kept, and whether the station could log a truss now."""

import typer

from inspector.cli.dispatch import FAULT
from inspector.cli.terminal import AsJson, out, print_json, warn
from inspector.home.data_folder import PLATES_FILE, POLICY_FILE, SETTINGS_FILE
from inspector.plant import Plant
from inspector.upkeep.health import check_health


def status(as_json: AsJson = False) -> None:
    """Show where the log, photos, settings and policy are, making them if need be. Exits 4 when unhealthy."""
    with Plant.from_environment() as plant:
        health = check_health(plant)
        places = {
            "station": plant.station,
            "data_folder": str(plant.home),
            "settings": str(plant.home / SETTINGS_FILE),
            "policy": str(plant.folder.shared / POLICY_FILE),
            "plate_library": str(plant.folder.shared / PLATES_FILE),
            "photos": str(plant.evidence.folder),
            "log": plant.database.name,
            "head": str(plant.head()),
        }
    if as_json:
        print_json(health.model_dump(mode="json") | places)
    else:
        for name, value in (places | {"disk_free": f"{(health.disk_free_bytes or 0) / 1e9:.1f} GB"}).items():
            out.print(f"{name.replace('_', ' ').capitalize():<15}{value}")
        warn(*health.warnings)
    raise typer.Exit(0 if health.ok else FAULT)
