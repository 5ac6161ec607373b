"""Photos to measurements: one face from its bytes, or a batch of files on every core."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import cv2

import vision
from design_core import effective_teeth
from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import msg
from design_core.model import Design, Face, InputError, Measurement, SlotPattern
from inspector.cameras.photo_names import MAX_VIEWS, FaceKey, read_photo
from vision.likeness import Grain, grains_of
from vision.photos import Lens, Photo, load_photo
from vision.plates.pattern import TEACHERS, lacks_pattern, pooled_patterns

MAX_WORKERS = 8
"""Each holds the decoded views of one face."""


class MeasuredFace(NamedTuple):
    measurement: Measurement
    paths: list[Path]
    photos: list[bytes]
    """The very bytes that were measured, which is what the log must keep."""
    grains: Sequence[Grain] = ()
    """The wood around its plates, by which `each_its_own` knows a plate again."""


def measure_photos(
    design: Design,
    joint: str,
    face: Face,
    photos: Sequence[bytes],
    lenses: Sequence[Lens | None] = (),
    others: Iterable[Measurement] = (),
) -> Measurement:
    """All views of one face. The design must have the plate library merged in.

    Where it states no slot pattern, the truss's `others` faces give one, as in a batch.
    """
    if not 1 <= len(photos) <= MAX_VIEWS:
        raise InputError(msg("a face is measured from 1 to {limit} photos", limit=MAX_VIEWS))
    views = zip(photos, lenses or [None] * len(photos), strict=True)
    loaded = [load_photo(data, lens=lens) for data, lens in views]
    return _measure(design, joint, face, loaded, pooled_patterns(design, (one for one in others if one.plates)))


def measure_files(
    design: Design, groups: Mapping[FaceKey, list[Path]], lens: Lens | None = None
) -> Iterator[MeasuredFace]:
    """Yields the faces in the order of `groups`."""

    def measure(key: FaceKey, learned: Mapping[str, SlotPattern] | None = None) -> MeasuredFace:
        paths = groups[key]
        photos, views = zip(*(read_photo(path, lens) for path in paths), strict=True)
        line = _measure(design, *key, views, learned)
        return MeasuredFace(line, paths, list(photos), grains_of(design, line, views) if line.views else ())

    with measuring_pool(len(groups)) as pool:
        on_faces = [key for key in groups if key[0] not in edge_plate_names(design)]
        teaching = pool.map(measure, [key for key in on_faces if lacks_pattern(design, key[0])][:TEACHERS])
        learned = pooled_patterns(design, [face.measurement for face in teaching])
        yield from pool.map(partial(measure, learned=learned), groups)


@contextmanager
def measuring_pool(jobs: int) -> Iterator[ThreadPoolExecutor]:
    workers = max(min(_cores(), MAX_WORKERS, jobs), 1)
    opencv_threads = cv2.getNumThreads()
    cv2.setNumThreads(max(_cores() // workers, 1))  # its own threads get only the cores that are left over
    try:
        yield _pool()
    finally:
        cv2.setNumThreads(opencv_threads)


@cache
def _pool() -> ThreadPoolExecutor:
    """The same threads for every batch: the C allocator keeps a heap for each thread that has measured."""
    return ThreadPoolExecutor(min(_cores(), MAX_WORKERS), "measuring")


def _measure(
    design: Design, joint: str, face: Face, views: Sequence[Photo], learned: Mapping[str, SlotPattern] | None = None
) -> Measurement:
    if joint in edge_plate_names(design):
        reason = msg("A plate on the lumber's edge is not measured. Judge it by eye.")
        return Measurement(joint=joint, face=face, status="retake", reason=reason, reason_code="edge_plate")
    found = vision.measure_face(design, joint, face, views, learned=learned)
    if found.status == "retake":
        return found
    return found.model_copy(update={"effective_teeth": effective_teeth(design, found)})


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
