"""Which joint and face a photo shows, from its name: <joint>_<face>[_n].<any image type>."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import fault_in, msg, reported
from design_core.model import FACES, Design, Face, InputError
from design_core.wording import word
from vision.photos import PHOTO_SUFFIXES, is_image_file
from vision.photos.formats import UNREADABLE_SUFFIXES

MAX_VIEWS = 8
_NAME = re.compile(r"(?P<joint>.+)_(?P<face>front|back)(?:_(?P<view>[0-9]{1,4}))?(?:\.[a-z0-9]+)*", re.IGNORECASE)

FaceKey = tuple[str, Face]


class PhotoName(NamedTuple):
    joint: str
    face: Face
    view: int


def parse_photo_name(name: str, design: Design) -> PhotoName:
    parts = _NAME.fullmatch(name.strip())
    if not parts:
        example = f"{design.joints[0].id}_front"
        raise InputError(
            fault_in(
                name, msg("name a photo <joint>_<face>, such as {example}.jpg or {example}_2.jpg", example=example)
            )
        )
    face: Face = "front" if parts["face"].lower() == "front" else "back"
    return PhotoName(_joint_named(parts["joint"], design, name), face, int(parts["view"] or 1))


def _joint_named(written: str, design: Design, name: str) -> str:
    ids = _places(design)
    if written in ids:
        return written
    alike = [known for known in ids if _folded(known) == _folded(written)]
    if len(alike) != 1:
        listed = ", ".join(ids[:12]) + (" ..." if len(ids) > 12 else "")
        raise InputError(
            fault_in(
                name,
                msg(
                    "{mark} has no joint {written!r} (it has {listed})",
                    mark=design.mark,
                    written=written,
                    listed=listed,
                ),
            )
        )
    return alike[0]


def _places(design: Design) -> list[str]:
    return [*(joint.id for joint in design.joints), *edge_plate_names(design)]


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
        raise InputError(fault_in(folder, reported((error.strerror or msg("cannot be read")).lower()))) from None
    readable = {path.stem for path in photos if path.suffix.lower() not in UNREADABLE_SUFFIXES}
    return [path for path in photos if path.suffix.lower() not in UNREADABLE_SUFFIXES or path.stem not in readable]


def _is_photo(path: Path) -> bool:
    """A file with a photo's suffix counts even when it is no image, so that a damaged photo is not passed over."""
    if path.name.startswith(".") or path.is_dir():
        return False
    try:
        return path.suffix.lower() in PHOTO_SUFFIXES or is_image_file(path)
    except InputError as error:
        raise InputError(fault_in(path, error)) from None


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
    keys = ((place, face) for place in _places(design) for face in FACES)
    return {key: [path for _, path in sorted(views[key])] for key in keys if key in views}
