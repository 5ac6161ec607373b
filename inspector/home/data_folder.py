"""The data folder's files that people edit: settings, policy and plate library. Reading creates nothing."""

import logging
import os
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Self

from design_core.messages import fault_in, msg
from design_core.model import Design, InputError, Measurement, PlateType, Policy, parse_model
from design_core.model.plausible import refuse_implausible_plate
from inspector.designs import patterns, sealing
from inspector.designs.design_files import read_as_saved
from inspector.designs.plate_library import library_name, library_text, parse_library, with_library
from inspector.faults import StorageError, writing_to
from inspector.files.durable import make_folder, write_atomically
from inspector.files.text_files import M, parse_toml, read_model, read_text
from inspector.home.policy_file import policy_text
from inspector.home.settings import SETTINGS_TEMPLATE, Settings

HOME_VARIABLE = "TRUSS_INSPECTOR_HOME"
DATABASE_VARIABLE = "TRUSS_INSPECTOR_DATABASE_URL"
LOG_FILE = "log.sqlite3"
SETTINGS_FILE = "station.toml"
POLICY_FILE = "policy.toml"
PLATES_FILE = "plates.json"
OFFERS_FILE = "offered-patterns.json"
SEALING_FILE = "sealing.toml"
PHOTOS_FOLDER = "photos"
SHARED_FILES = (POLICY_FILE, PLATES_FILE, SEALING_FILE, OFFERS_FILE)
DRAWINGS_FOLDER = "drawings"
CALIBRATIONS_FOLDER = "cameras"
logger = logging.getLogger(__name__)


def configured_database_url() -> str | None:
    return os.environ.get(DATABASE_VARIABLE, "").strip() or None


def _read_or_default(model: type[M], path: Path) -> M:
    return read_model(model, path) if path.exists() else model()


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        if self.path.is_file():
            raise InputError(msg("the data folder {path} is a file", path=self.path))

    @classmethod
    def locate(cls) -> Self:
        if named := os.environ.get(HOME_VARIABLE, "").strip():
            return cls(Path(named).expanduser())
        from platformdirs import user_data_path

        return cls(user_data_path("truss-inspector", appauthor=False))

    @cached_property
    def settings(self) -> Settings:
        return _read_or_default(Settings, self.path / SETTINGS_FILE)

    @property
    def shared(self) -> Path:
        """Where the photos, policy and plate library are."""
        if self.settings.shared_folder is None:
            return self.path
        shared = self.path / self.settings.shared_folder.expanduser()
        # Making it here would put the photos on the wrong disk, and judge by the default policy.
        if not shared.is_dir():
            raise StorageError(msg("the shared folder {shared} is not there; is the share mounted?", shared=shared))
        return shared

    def create(self) -> None:
        """Makes the folder, with commented settings and policy files where there are none."""
        with writing_to(self.path):
            make_folder(self.path)
        if not (self.path / SETTINGS_FILE).exists():
            write_atomically(self.path / SETTINGS_FILE, SETTINGS_TEMPLATE.encode())
        if not (self.shared / POLICY_FILE).exists():
            self.save_policy(Policy())

    def policy(self) -> Policy:
        path = self.shared / POLICY_FILE
        if not path.exists():
            return Policy()
        text = read_text(path)
        if not text.strip():  # as a failed save leaves it; the defaults may be laxer than what it said
            raise InputError(fault_in(path, msg("is empty; put it back, or delete it to take the default policy")))
        return parse_model(Policy, parse_toml(text, str(path)), str(path))

    def save_policy(self, policy: Policy) -> None:
        write_atomically(self.shared / POLICY_FILE, policy_text(policy).encode())

    def plate_library(self) -> dict[str, PlateType]:
        path = self.shared / PLATES_FILE
        return parse_library(read_text(path), str(path)) if path.exists() else {}

    def save_plate_type(self, name: str, plate_type: PlateType) -> None:
        """The fields given replace those that the library has under that name; its others stay."""
        name = name.strip()
        if not name or len(name) > 200 or not name.isprintable():
            raise InputError(msg("a plate type needs a name of 1 to 200 printable characters"))
        library = self.plate_library()
        name = library_name(library, name) or name
        kept = library.get(name, PlateType()).model_dump(exclude_defaults=True)
        library[name] = parse_model(PlateType, kept | plate_type.model_dump(exclude_unset=True), name)
        refuse_implausible_plate(name, library[name])
        write_atomically(self.shared / PLATES_FILE, library_text(library).encode())

    def offered_patterns(self) -> list[patterns.Offer]:
        return patterns.open_offers(self._offers(), self.plate_library())

    def offer_patterns(self, design: Design, measurements: Iterable[Measurement]) -> None:
        """An offer is a convenience, so a failure to keep it never stops an inspection."""
        if learned := patterns.learned_patterns(design, measurements):
            try:
                self._save_offers(patterns.with_learned(self._offers(), learned))
            except (InputError, StorageError) as error:
                logger.warning("Slot pattern not offered: %s", error)

    def reject_pattern(self, plate_type: str) -> None:
        rejected = self.offer(plate_type)
        self._save_offers([offer for offer in self._offers() if offer != rejected])

    def offer(self, plate_type: str) -> patterns.Offer:
        for offer in self.offered_patterns():
            if patterns.is_for(offer, plate_type):
                return offer
        raise InputError(msg("no slot pattern is on offer for {plate_type!r:.60}", plate_type=plate_type))

    def _offers(self) -> list[patterns.Offer]:
        return _read_or_default(patterns.Offers, self.shared / OFFERS_FILE).offers

    def _save_offers(self, offers: list[patterns.Offer]) -> None:
        write_atomically(self.shared / OFFERS_FILE, patterns.Offers(offers=offers).model_dump_json(indent=1).encode())

    def quality_factor(self) -> float | None:
        """The plant's default, for sealed designs whose file states none."""
        return _read_or_default(sealing.SealingDefaults, self.shared / SEALING_FILE).quality_factor

    def save_quality_factor(self, factor: float | None) -> None:
        text = "" if factor is None else f"quality_factor = {sealing.checked_factor(factor)}\n"
        write_atomically(self.shared / SEALING_FILE, text.encode())

    def keep_drawing(self, pdf: bytes) -> str:
        """A sealed drawing is kept under its SHA-256, which is what the seal records."""
        digest = sealing.pdf_digest(pdf)
        write_atomically(self.drawing_path(digest), pdf)
        return digest

    def drawing_path(self, digest: str) -> Path:
        if not re.fullmatch("[0-9a-f]{64}", digest):
            raise InputError(msg("{digest!r:.70} is no SHA-256 of a drawing", digest=digest))
        return self.shared / DRAWINGS_FOLDER / f"{digest}.pdf"

    def complete(self, design: Design) -> Design:
        return with_library(design, self.plate_library())

    def read_design(self, path: Path) -> Design:
        return self.complete(read_as_saved(path))
