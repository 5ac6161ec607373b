"""Whether time and memory grow no faster than the job, from a usual size to ten times that, for each count of an input.

    python benchmarks/tenfold.py [PART OF A ROW'S NAME ...]

Time is the least CPU time of three runs, so other work on the machine counts for little. Memory is the peak that Python
and NumPy allocate in one run. It exits 1 if either grows more than 13 times, which allows for noise; a square law would
give 100. For a video's frames, see passes.py.
"""

import json
import sys
import tempfile
import time
import tracemalloc
from contextlib import ExitStack
from math import cos, sin, tau
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from benchmarks.check import camera_lines, check, large_design
from design_core import check_truss
from design_core.analysis import analyse
from inspector.cli import collect_from_here
from inspector.designs import design_files
from inspector.designs.design_files import design_from_bytes, read_lines
from inspector.designs.importers import apply_table, import_designs
from inspector.plant import Plant
from station_ui.app import create_app
from tests.inspector.designs.design_files import component, kxr, loaded_tre, tre_load, uds
from tests.inspector.designs.test_workbooks import LOADS, book_of, saved
from tests.sample_lines import sample_revision
from tests.station_ui.harness import client_for

MOST_GROWTH = 13
FINK = sample_revision().design
KEPT = ExitStack()


def scratch():
    return Path(KEPT.enter_context(tempfile.TemporaryDirectory()))


def checking_file(lines):
    path = scratch() / "readings.jsonl"
    path.write_text("\n".join(map(json.dumps, lines)))
    return lambda: check_truss(FINK, *read_lines(path, FINK), remedy=False)


def readings(count):
    faces = [(joint, face) for joint in FINK.joints for face in ("front", "back")]
    return checking_file(
        {"joint": joint.id, "face": face, "embedment": {joint.members[0].id: k / count}}
        for k in range(count)
        for joint, face in [faces[k % len(faces)]]
    )


def outline_points(count):
    x, y = FINK.joints[0].plates[0].centre
    knot = [(x + 12 * cos(tau * k / count), y + 12 * sin(tau * k / count)) for k in range(count)]
    defects = [{"member": member.id, "kind": "knot", "outline": knot} for member in FINK.joints[0].members]
    return checking_file([{"joint": FINK.joints[0].id, "face": "front", "defects": defects}])


def checking(design):
    del design["dimensions"]
    lines, data = camera_lines(design), json.dumps(design).encode()
    return lambda: (design_from_bytes(data, "design"), check(design, lines))


def importing(data):
    return lambda: import_designs(data, "job")


def analysing(data):
    return lambda: analyse(import_designs(data, "job").designs[0])


def load_rows(count):
    return [LOADS, *(["dead", "bottom", 100 + 7000 * k // count, 0.1] for k in range(count))]


def table(data, name):
    return lambda: apply_table(FINK, data, name)


def form_fields(count):
    manager = client_for(create_app(KEPT.enter_context(Plant.open(scratch()))), "manager")
    fields = {f"slot{number}": "1" for number in range(count)} | {"action": "retry"}
    return lambda: manager.post("/manager/settings/line", data=fields, follow_redirects=False).headers["Location"]


ROWS = {
    "lines of readings, checked": (400, readings),
    "points of an outline, checked": (100, outline_points),
    "joints and their members, checked": (8, lambda n: checking(large_design(n))),
    "load cases, checked": (40, lambda n: checking(large_design(8, n))),
    "trusses in a UDS archive": (10, lambda n: importing(uds(*(component(f"T{k}", "howe") for k in range(n))))),
    "point loads of a .tre, analysed": (
        10,
        lambda n: analysing(loaded_tre(more=[tre_load(0, 2, 1 + 14 * k / n, None, 10) for k in range(n)])),
    ),
    "elements of a KXR": (10_000, lambda n: importing(kxr().replace(b"<Plies>", b"<a>1</a>" * n + b"<Plies>"))),
    "rows of a CSV": (50, lambda n: table("\n".join(",".join(map(str, r)) for r in load_rows(n)).encode(), "t.csv")),
    "rows of an XLSX": (50, lambda n: table(saved(book_of(loads=load_rows(n))), "t.xlsx")),
    "fields of a form": (900, form_fields),
}


def cost(work):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6


def main():
    design_files.read_text = Path.read_text  # its own reserves 50 MB that it never touches, which would hide the rest
    collect_from_here()  # as the command does after its imports
    print(f"{'':36}{'usual':>7}{'CPU s':>8}{'at x10':>8}{'growth':>8}{'MB':>8}{'at x10':>8}{'growth':>8}")
    growths = []
    with KEPT:
        for name, (usual, job) in ROWS.items():
            if any(part in name for part in sys.argv[1:] or [""]):
                (seconds, memory), (longer, more) = cost(job(usual)), cost(job(10 * usual))
                growths += [longer / seconds, more / memory]
                times = f"{seconds:8.3f}{longer:8.3f}{longer / seconds:8.1f}"
                print(f"{name:36}{usual:7}{times}{memory:8.1f}{more:8.1f}{more / memory:8.1f}", flush=True)
    sys.exit(max(growths) > MOST_GROWTH)


if __name__ == "__main__":
    main()
