"""The sample trusses that ship in the package."""

import shutil
from collections.abc import Iterator

from inspector.designs.design_files import SAMPLES as SAMPLES
from inspector.inspecting.from_files import Watcher, inspect_folder
from inspector.plant import Plant
from inspector.records.models import InspectionRecord

DEMO_SETTINGS = 'station = "Press 1"\ndisk_warning_gb = 0\n'
_TRUSSES = {"DEMO-1": ["fink-good"], "DEMO-2": ["fink-good", "fink-faulty"]}
"""Later folders lie over earlier ones: the faulty truss has photos of four joints, and borrows the rest."""


def inspect_samples(plant: Plant, watch: Watcher) -> Iterator[tuple[str, InspectionRecord]]:
    """Each goes through `inspect` as any truss would. Yields the sample's name and its record."""
    plant.folder.save_policy(plant.policy().model_copy(update={"reused_photo": "note"}))
    for serial, layers in _TRUSSES.items():
        folder = plant.home / "samples" / serial
        folder.mkdir(parents=True)
        for source in (path for layer in layers for path in (SAMPLES / layer).iterdir()):
            shutil.copyfile(source, folder / source.name)
        design = plant.folder.read_design(folder / "design.json")
        yield layers[-1], inspect_folder(plant, design, folder, serial, "Inspector 1", watch=watch)
