"""Measuring a truss from a pass over each face: a video, or photos that nobody named."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from design_core.messages import fault_in, msg
from design_core.model import Design, Face, InputError, Policy
from inspector.cameras.measuring import MeasuredFace, measuring_pool
from inspector.cameras.photo_names import photos_in
from inspector.cameras.twins import Options, settle_twins
from vision.likeness import without_repeats
from vision.passes import MAX_PHOTOS, VIDEO_SUFFIXES, Picture, Reading, Video, frames_of, read_pass
from vision.photos import Lens, is_image_file, read_photo_bytes

Source = Path | Sequence[Path]
"""A video, a folder, or files in the order in which they were taken."""
Watch = Callable[[Face, float, str | None], None]
"""Told the face, the share of its pass that is done, and any joint that has just been measured."""

_STAGES = {"looking": (0.0, 0.5), "matching": (0.5, 0.15), "measuring": (0.65, 0.35)}
"""Where each starts, and its share of the whole."""


def measure_passes(
    design: Design,
    passes: Mapping[Face, Source],
    lens: Lens | None = None,
    policy: Policy | None = None,
    watch: Watch = lambda face, share, joint: None,
    pool: Executor | None = None,
) -> list[MeasuredFace]:
    """A face for each joint of each pass, in the design's order. One that was not seen is a retake with no photo."""
    with _read_passes(design, passes, lens, watch, pool) as options:
        readings = settle_twins(design, policy or Policy(), options)
        lines = without_repeats([reading.measurement for reading in readings], [reading.grains for reading in readings])
        data = {picture: read_photo_bytes(picture.path) for reading in readings for picture in reading.pictures}
        return [
            MeasuredFace(line, [Path(p.name) for p in r.pictures], [data[p] for p in r.pictures], r.grains)
            for line, r in zip(lines, readings, strict=True)
        ]


def completed_by(passed: Sequence[MeasuredFace], named: Sequence[MeasuredFace]) -> list[MeasuredFace]:
    """Named photos take the place of what the passes made of their faces, unless only the passes could measure them."""
    faces = {(face.measurement.joint, face.measurement.face): face for face in passed}
    for face in named:
        key = (face.measurement.joint, face.measurement.face)
        if key not in faces or face.measurement.status == "measured" or faces[key].measurement.status == "retake":
            faces[key] = face
    return list(faces.values())


@contextmanager
def _read_passes(
    design: Design, passes: Mapping[Face, Source], lens: Lens | None, watch: Watch, own_pool: Executor | None
) -> Iterator[Options]:
    """Both passes are refused or accepted before either is measured. A video's frames last as long as the context."""
    opened = {face: _opened(source) for face, source in passes.items()}
    workers = nullcontext(own_pool) if own_pool else measuring_pool(len(design.joints))
    with TemporaryDirectory(prefix="truss-pass-") as scratch, workers as pool:
        found = {}
        for face, files in opened.items():

            def tell(stage: str, share: float, joint: str | None, face: Face = face) -> None:
                watch(face, _STAGES[stage][0] + _STAGES[stage][1] * share, joint)

            pictures = _pictures(files, Path(scratch, face), lens, lambda share: tell("looking", share, None))
            found[face] = read_pass(design, face, pictures, pool, tell)
            _remark_if_cut_off(files, found[face].values())
        yield {(joint.id, face): found[face][joint.id] for joint in design.joints for face in found}


def check_pass(source: Source) -> None:
    """Raises what measuring it would raise from its files' headers."""
    _opened(source)


def is_video(path: Path) -> bool:
    return path.suffix.lower() in VIDEO_SUFFIXES and not path.name.startswith(".") and path.is_file()


def _opened(source: Source) -> list[Path | Video]:
    if not isinstance(source, Path):
        files = list(source)
    elif source.is_dir():
        # A Live Photo is a still with a short video beside it.
        files = sorted(photos_in(source) or filter(is_video, source.iterdir()), key=as_counted)
    elif source.exists():
        files = [source]
    else:
        raise InputError(fault_in(source, msg("no such file or directory")))
    if not files:
        raise InputError(msg("the pass holds no photo or video"))
    if len(files) > MAX_PHOTOS:
        raise InputError(msg("a pass takes at most {limit} photos", limit=MAX_PHOTOS))
    opened: list[Path | Video] = []
    for file in files:
        with _naming(file):
            opened.append(file if is_image_file(file) else Video(file))
    return opened


def as_counted(path: Path) -> list[str]:
    """IMG_9 before IMG_10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", path.name.casefold())]


def _pictures(
    files: Sequence[Path | Video], folder: Path, lens: Lens | None, progress: Callable[[float], None]
) -> Iterator[Picture]:
    for done, file in enumerate(files):
        if isinstance(file, Path):
            progress(done / len(files))
            yield Picture(file, file.name, lens)
            continue

        def advance(share: float, done: int = done) -> None:
            progress((done + share) / len(files))

        (folder / str(done)).mkdir(parents=True)
        with _naming(file.path):
            yield from frames_of(file, folder / str(done), lens, advance)


def _remark_if_cut_off(files: Sequence[Path | Video], found: Iterable[list[Reading]]) -> None:
    short = [file for file in files if isinstance(file, Video) and file.cut_off]
    notes = [
        msg(
            "{name} is cut off after {read_s:.0f} of its {seconds:.0f} seconds.",
            name=v.path.name,
            read_s=v.read_s,
            seconds=v.seconds,
        )
        for v in short
    ]
    for readings in found:
        line = readings[0].measurement
        if notes and line.reason_code == "not_seen":
            readings[0] = Reading(line.model_copy(update={"notes": notes}))


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(fault_in(path.name, error)) from None
