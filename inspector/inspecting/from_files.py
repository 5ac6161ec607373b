"""A whole inspection in one go, for the command line and the watched folder: photos in, a logged verdict out."""

import getpass
import json
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from design_core import merge_measurements
from design_core.checking.edge_plates import edge_plate_names
from design_core.model import Design, Face, InputError, Measurement, TrussReading
from inspector.cameras.calibrations import load_lens
from inspector.cameras.measuring import MeasuredFace, measure_files
from inspector.cameras.passes import Source, Watch, completed_by, measure_passes
from inspector.cameras.photo_names import group_photos, photos_in
from inspector.cameras.same_plates import each_its_own
from inspector.designs.design_files import read_lines
from inspector.faults import StorageError
from inspector.files.durable import write_atomically
from inspector.inspecting.drafts import open_draft_with
from inspector.inspecting.life import Life
from inspector.inspecting.past import is_mark_of
from inspector.inspecting.progress import discard_of
from inspector.inspecting.shots import inspected, with_shots
from inspector.inspecting.work import is_measured
from inspector.plant import Plant
from inspector.records.chain import record_with_key, sha256_of
from inspector.records.models import InspectionRecord
from inspector.records.serials import clean_name
from inspector.storage import utc_now

_SYNCS_AT_ONCE = 8
"""A disk commits several waiting files in about the time of one."""

Watcher = Callable[[Iterable[MeasuredFace], int], Iterable[MeasuredFace]]
"""Passes the faces on as they are measured, given how many there will be: a progress bar."""


@dataclass(frozen=True)
class Repair:
    """What is told of a repair. None is no answer, and an empty list says that nothing is new."""

    new_members: Sequence[str] | None = None
    new_plates: Sequence[str] | None = None
    as_ordered: bool = False


def inspect_folder(
    plant: Plant,
    design: Design,
    folder: Path | None,
    serial: str,
    operator: str | None = None,
    readings: Path | None = None,
    camera: str | None = None,
    key: str | None = None,
    *,
    station: str | None = None,
    note: str | None = None,
    repair: Repair | None = None,
    watch: Watcher = lambda faces, total: faces,
    passes: Mapping[Face, Source] | None = None,
    watch_passes: Watch = lambda face, share, joint: None,
) -> InspectionRecord:
    """What can be refused is refused before the measuring. A named photo stands over the same face from `passes`."""
    at, serial, repair = utc_now(), plant.serial_meant(serial), repair or Repair()
    by = clean_name(_login_name() if operator is None else operator, "operator")
    revision = plant.revision_for(design)
    design = revision.design
    hand_lines, truss_lines = read_lines(readings, design) if readings else ([], [])
    if readings and not hand_lines and all(line == TrussReading() for line in truss_lines):
        raise InputError(f"{readings}: holds no readings; if it was saved empty, enter them again")
    merge_measurements(design, hand_lines)
    groups = group_photos(design, photos_in(folder)) if folder else {}
    lens = load_lens(plant.home, camera) if camera else None

    def begin(before: int | None) -> Life:
        life = Life.begin(plant, serial, revision, by, at, before)
        if (going := open_draft_with(plant, serial)) and is_mark_of(going.job, going.mark, design):
            life = life.beside(discard_of(plant, going))
        if repair.new_members is not None:
            life = life.with_new_members(None, repair.new_members)
        if repair.new_plates is not None:
            life = life.with_new_plates(repair.new_plates)
        if repair.as_ordered:
            life = life.with_order_done(None)
        for reading in truss_lines:
            life = life.with_reading(reading)
        return life

    life = begin(None)
    if not (groups or hand_lines or passes or (life.work.usable_faces and (truss_lines or repair != Repair()))):
        raise InputError(
            f"{folder}: holds no photos" if folder else "name a folder of photos, or give --front or --back"
        )
    measured = list(watch(measure_files(design, groups, lens), len(groups))) if groups else []
    if passes:
        measured = completed_by(measure_passes(design, passes, lens, life.policy, watch_passes), measured)
    measured = each_its_own(measured)
    shots = [
        inspected(face, camera, lens, from_pass=face.paths != groups.get(_place(face.measurement))) for face in measured
    ]
    with ThreadPoolExecutor(_SYNCS_AT_ONCE) as pool:
        list(pool.map(plant.evidence.put, {data for face in measured for data in face.photos}))

    given = [serial, by, revision.hash, [photo.sha256 for shot in shots for photo in shot.photos]]
    given += [line.model_dump_json() for line in (*hand_lines, *truss_lines)]
    with _retry_key(plant.home, given) if key is None else nullcontext(key) as chosen:
        with plant.database.read() as session:
            earlier_try = record_with_key(session, chosen)
        life = begin(earlier_try) if earlier_try else life.caught_up()
        done = {(entry.joint, entry.face) for entry in life.work.faces if is_measured(entry)}
        life = with_shots(life, [shot for shot in shots if shot.photos or (shot.joint, shot.face) not in done])
        for line in hand_lines:
            if line.status == "retake" and (entry := life.work.face(line.joint, line.face)) and entry.seen:
                life = life.with_doubt(entry, "retake")
            life = life.with_hand_line(_as_entered(life, line))
        return life.log(station=station, note=note, key=chosen)


@contextmanager
def _retry_key(home: Path, given: object) -> Iterator[str]:
    """When the connection drops during a commit, nobody knows whether the record is there. The key of such a try is
    therefore kept on disk, and a command that is `given` the same again takes the same key."""
    path = home / "unanswered" / sha256_of(json.dumps(given))
    key = path.read_text("ascii") if path.exists() else secrets.token_hex(16)
    try:
        yield key
    except StorageError:
        with suppress(StorageError):  # a disk too full for this was too full for the commit
            write_atomically(path, key.encode())
        raise
    with suppress(OSError):
        path.unlink()


def _as_entered(life: Life, line: Measurement) -> Measurement:
    """In a file, a line stands for a face that has no photo without having to say so."""
    entry = life.work.face(line.joint, line.face)
    if is_measured(entry):
        return line
    if entry and entry.camera and line.joint not in edge_plate_names(life.design):
        so_far = next(one.lines for one in life.work.usable_faces if (one.joint, one.face) == _place(line))
        if merge_measurements(life.design, [*so_far, line])[0].status != "measured":
            return line
    return line.model_copy(update={"status": line.status})


def _place(line: Measurement) -> tuple[str, Face]:
    return line.joint, line.face


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # a service or container account may have no name
        return "unknown"
