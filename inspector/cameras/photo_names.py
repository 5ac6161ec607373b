"""Photos in files, and which joint and face each shows, from its name: <joint>_<face>[_n].<any image type>."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from design_core.messages import fault_in, msg
from design_core.model import FACES, Design, Face, InputError
from design_core.wording import word
from inspector.designs.design_files import places_of
from inspector.files.text_files import faults_in, unreadable
from vision.photos import PHOTO_SUFFIXES, Lens, Photo, is_image_file, load_photo, read_photo_bytes
from vision.photos.formats import UNREADABLE_SUFFIXES

MAX_VIEWS = 8
_NAME = re.compile(r"(?P<joint>.+)_(?P<face>front|back)(?:_(?P<view>[0-9]{1,4}))?(?:\.[a-z0-9]+)*", re.IGNORECASE)

FaceKey = tuple[str, Face]


class PhotoName(NamedTuple):
    joint: str
    face: Face
    view: int


def parse_photo_name(name: str, design: Design) -> PhotoName:
    with faults_in(name):
        if not (parts := _NAME.fullmatch(name.strip())):
            example = f"{design.joints[0].id}_front"
            raise InputError(
                msg("name a photo <joint>_<face>, such as {example}.jpg or {example}_2.jpg", example=example)
            )
        face: Face = "front" if parts["face"].lower() == "front" else "back"
        return PhotoName(_joint_named(parts["joint"], design), face, int(parts["view"] or 1))


def _joint_named(written: str, design: Design) -> str:
    ids = places_of(design)
    alike = [written] if written in ids else [known for known in ids if _folded(known) == _folded(written)]
    if len(alike) != 1:
        listed = ", ".join(ids[:12]) + (" ..." if len(ids) > 12 else "")
        raise InputError(
            msg("{mark} has no joint {written!r} (it has {listed})", mark=design.mark, written=written, listed=listed)
        )
    return alike[0]


def _folded(text: str) -> str:
    """macOS stores accents apart from their letters, and Windows ignores letter case."""
    return unicodedata.normalize("NFC", text).casefold()


def photos_in(folder: Path) -> list[Path]:
    """A raw file is passed over where the camera saved a JPEG beside it."""
    try:
        photos = [path for path in sorted(folder.iterdir()) if _is_photo(path)]
    except FileNotFoundError:  # Windows words it otherwise, and in its own language
        raise InputError(fault_in(folder, msg("no such file or directory"))) from None
    except OSError as error:
        raise unreadable(folder, error) from None
    readable = {path.stem for path in photos if path.suffix.lower() not in UNREADABLE_SUFFIXES}
    return [path for path in photos if path.suffix.lower() not in UNREADABLE_SUFFIXES or path.stem not in readable]


def _is_photo(path: Path) -> bool:
    """A file with a photo's suffix counts even when it is no image, so that a damaged photo is not passed over."""
    if path.name.startswith(".") or path.is_dir():
        return False
    with faults_in(path):
        return path.suffix.lower() in PHOTO_SUFFIXES or is_image_file(path)


def photos_among(paths: Iterable[Path]) -> list[Path]:
    """Each folder stands for its photos."""
    return list(dict.fromkeys(photo for path in paths for photo in (photos_in(path) if path.is_dir() else [path])))


def read_photo(path: Path, lens: Lens | None = None) -> tuple[bytes, Photo]:
    with faults_in(path):
        data = read_photo_bytes(path)
        return data, load_photo(data, lens=lens)


def group_photos(design: Design, paths: Iterable[Path]) -> dict[FaceKey, list[Path]]:
    """Faces in the design's order, each with its views in order."""
    views: dict[FaceKey, list[tuple[int, Path]]] = {}
    for path in dict.fromkeys(paths):
        if not path.exists():
            raise InputError(fault_in(path, msg("no such file or directory")))
        joint, face, view = parse_photo_name(path.name, design)
        taken = views.setdefault((joint, face), [])
        if twin := next((other for number, other in taken if number == view), None):
            raise InputError(
                msg(
                    "{twin} and {path} are both view {view} of {joint} {face}; remove or renumber one",
                    twin=twin,
                    path=path,
                    view=view,
                    joint=joint,
                    face=word(face),
                )
            )
        if len(taken) == MAX_VIEWS:
            raise InputError(
                msg("{joint} {face} has more than {limit} photos", joint=joint, face=word(face), limit=MAX_VIEWS)
            )
        taken.append((view, path))
    keys = ((place, face) for place in places_of(design) for face in FACES)
    return {key: [path for _, path in sorted(views[key])] for key in keys if key in views}
