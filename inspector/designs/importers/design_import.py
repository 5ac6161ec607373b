"""A design file of any known format, told by its content, to ordinary designs."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256

from design_core.messages import msg
from design_core.model import Design, InputError
from inspector.designs.design_files import design_from_bytes
from inspector.designs.importers.archives import is_archive, refuse_by_size
from inspector.designs.importers.drawing import Drawing, NothingToInspectError, clean_name, distinct, to_design
from inspector.designs.importers.kxr import is_kxr, read_kxr
from inspector.designs.importers.tre import is_tre, read_tre
from inspector.designs.importers.uds import read_uds
from inspector.designs.sealing import Seal, seal_design
from inspector.files.text_files import decode_text, faults_in

WINDOWS_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


@dataclass(frozen=True)
class Imported:
    designs: list[Design]
    skipped: list[str]
    """A sentence for each truss of the archive that has nothing to inspect."""


def import_designs(data: bytes, filename: str, seal: Seal | None = None, plant_factor: float | None = None) -> Imported:
    """All of the file's trusses, or none: a fault anywhere refuses the file. The plate library is not merged in."""
    name = base_name(filename)
    with faults_in(name):
        imported = _read(data, name)
    if seal is None:
        return imported
    file = name, sha256(data).hexdigest()
    return Imported([seal_design(design, seal, plant_factor, file) for design in imported.designs], imported.skipped)


def _read(data: bytes, name: str) -> Imported:
    refuse_by_size(data)
    stem = name.rsplit(".", 1)[0].strip() or "truss"
    if is_archive(data):
        return _designs(read_uds(data, stem), name)
    text = decode_text(data, name)
    if text.lstrip().startswith("{"):
        return Imported([design_from_bytes(data, name)], [])
    if is_kxr(text):
        return _designs([read_kxr(text, stem)], name)
    if is_tre(text):
        return _designs([read_tre(text, stem)], name)
    raise InputError(msg("this is no SBCA .uds, MiTek .tre, Eagle .KXR or design .json file"))


def base_name(filename: str) -> str:
    return clean_name(re.split(r"[/\\]", filename)[-1]) or msg("the file")


def _designs(drawings: Iterable[Drawing], name: str) -> Imported:
    designs, skipped = [], []
    for drawing in drawings:
        drawing.source["file"] = name
        try:
            with faults_in(drawing.mark):
                designs.append(to_design(drawing))
        except NothingToInspectError as error:
            skipped.append(str(error))
    if not designs:
        raise InputError(skipped[0])
    return Imported(designs, skipped)


def design_json(design: Design) -> str:
    return design.model_dump_json(indent=1, exclude_unset=True, exclude_none=True) + "\n"


def file_names(marks: Iterable[str]) -> list[str]:
    """A `.json` name for each mark that stays in its folder and differs from the others on every system."""
    taken: set[str] = set()
    names = []
    for mark in marks:
        safe = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFKC", mark))[:50].strip("._-") or "truss"
        names.append(distinct(f"_{safe}" if WINDOWS_DEVICES.match(safe) else safe, taken) + ".json")
    return names
