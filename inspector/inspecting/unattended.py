"""Inspects and logs each truss whose photos have all arrived in the watched folder, with nobody at a screen."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from design_core import joints_to_inspect
from design_core.messages import msg
from design_core.model import FACES, Design, InputError
from inspector.cameras.calibrations import find_lens, load_lens
from inspector.cameras.dropped_passes import DroppedPass
from inspector.cameras.photo_names import group_photos, parse_photo_name, photos_in
from inspector.cameras.settling import signature
from inspector.cameras.watched_folder import DONE, Drop, FolderWatcher
from inspector.files.durable import write_atomically
from inspector.inspecting.from_files import inspect_folder
from inspector.inspecting.standing import TrussStanding, truss_standing
from inspector.plant import Plant
from inspector.records.models import InspectionRecord
from inspector.records.serials import clean_serial
from inspector.storage import StorageError
from vision.photos import load_photo, read_photo_bytes

OPERATOR = "watched folder"


class UnattendedLine:
    def __init__(self, plant: Plant, design: Design, folder: Path, camera: str | None = None, settle_s: float = 2.0):
        self.plant, self.design, self.camera = plant, plant.folder.complete(design), camera
        if camera:
            load_lens(plant.home, camera)
        self.watcher = FolderWatcher(
            folder, plant.home, self._accept, deliver_pass=self._accept_pass, settle_s=settle_s
        )
        self.held_up: dict[str, str] = {}
        """Why each truss that has some photos is not logged yet."""
        self._revision = plant.revision_for(self.design).hash
        # Kept apart by folder and revision: photos dropped for one design are never judged against another.
        self._pending = plant.home / "watched" / "pending" / _digest(str(folder.resolve()), self._revision)[:32]

    def poll(self) -> Iterator[tuple[InspectionRecord, TrussStanding]]:
        """The same photos give their old record again, so each comes with how its truss stands now."""
        self.watcher.poll()
        self.held_up = {}
        for marker in sorted(self._pending.glob("*.serial")):
            serial = marker.read_text("utf-8")
            if serial in self.watcher.waiting:
                continue
            try:
                record = self._inspect(serial)
                truss = truss_standing(self.plant, record.serial)
            except (InputError, StorageError) as error:
                self.held_up[serial] = str(error)
            else:
                marker.unlink()
                yield record, truss

    def _accept(self, drop: Drop) -> None:
        parse_photo_name(drop.name, self.design)
        if self.camera:
            load_photo(drop.data, find_lens(self.plant.home, self.camera))
        self._accept_pass(drop)

    def _accept_pass(self, drop: Drop | DroppedPass) -> None:
        clean_serial(drop.serial)
        marker = self._pending / f"{_digest(drop.serial)[:32]}.serial"
        self._require_this_revision(drop.serial, begun=marker.exists())
        write_atomically(marker, drop.serial.encode())

    def _require_this_revision(self, serial: str, *, begun: bool) -> None:
        logged = self.plant.inspections(serial)
        taken = any((self.watcher.folder / DONE / serial).rglob("*.*"))
        own = {self._revision, self.plant.in_force(self.plant.revision_for(self.design)).hash}
        if any(one.design_hash not in own for one in logged) or (taken and not logged and not begun):
            raise InputError(
                msg("{serial} was begun under another design or revision; inspect it at the station", serial=serial)
            )

    def _inspect(self, serial: str) -> InspectionRecord:
        folder = self.watcher.folder / DONE / serial
        groups = group_photos(self.design, photos_in(folder))
        wanted = joints_to_inspect(self.design, self.plant.policy())
        passes = {face: folder / face for face in FACES if any(folder.glob(f"{face}/*"))}
        named = [face for face in FACES if face not in passes]
        if missing := [f"{joint}_{face}" for joint in wanted for face in named if (joint, face) not in groups]:
            raise InputError(msg("waits for {missing}", missing=", ".join(missing)))
        # The same photos give the same key, so a crash just after logging does not log them twice.
        photos = [hashlib.sha256(read_photo_bytes(path)).hexdigest() for paths in groups.values() for path in paths]
        photos += [f"{file} {signature(file)}" for source in passes.values() for file in sorted(source.iterdir())]
        key = f"watch:{_digest(serial, self._revision, *photos)}"
        return inspect_folder(
            self.plant, self.design, folder, serial, OPERATOR, camera=self.camera, key=key, passes=passes
        )


def _digest(*texts: str) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()
