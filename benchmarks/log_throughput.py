"""How many inspections the log takes in a second, on SQLite and on PostgreSQL.

    python benchmarks/log_throughput.py [--count 400] [--stations 1 8] [--postgres URL]

Each is the sample truss's whole record (16 faces with every slot, and the calculation), saved in a transaction of its
own and synced. PostgreSQL runs in a scratch database on the server at URL, or at TRUSS_INSPECTOR_TEST_POSTGRES_URL.
"""

import argparse
import multiprocessing
import os
import sys
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from inspector.plant import Plant
from inspector.records.models import StoredPhoto
from tests.conftest import POSTGRES_VARIABLE, scratch_postgres
from tests.sample_lines import SAMPLES, new_inspection

ONE_IN_TEN_FAILS = ["fink-faulty"] + ["fink-good"] * 9


def with_photos(plant, truss):
    new = new_inspection("warm-up", truss)
    for place, face in enumerate(new.faces):
        photo = plant.evidence.put((SAMPLES / "fink-good" / f"{face.joint}_{face.face}.jpg").read_bytes())
        new.faces[place] = face.model_copy(update={"photos": [StoredPhoto(sha256=photo)]})
    return new


def station(home, url, name, count, line, spent):
    with Plant.open(home, url) as plant:
        trusses = {truss: with_photos(plant, truss) for truss in set(ONE_IN_TEN_FAILS)}
        checked = {truss: plant.check(new) for truss, new in trusses.items()}
        plant.log_inspection(trusses["fink-good"])
        line.wait()
        start = time.process_time()
        for number in range(count):
            truss, serial = ONE_IN_TEN_FAILS[number % 10], f"{name}-{number}"
            plant.save(checked[truss].model_copy(update={"serial": serial}), trusses[truss].revision, serial)
        spent.put(time.process_time() - start)
        line.wait()


def logging_rate(url, stations, count):
    processes = multiprocessing.get_context("spawn")
    line, spent, each = processes.Barrier(stations + 1, timeout=600), processes.Queue(), count // stations
    with tempfile.TemporaryDirectory() as home:
        running = [
            processes.Process(target=station, args=(Path(home), url, f"P{number}", each, line, spent))
            for number in range(stations)
        ]
        for process in running:
            process.start()
        line.wait()
        start = time.perf_counter()
        line.wait()
        seconds = time.perf_counter() - start
        cpu = sum(spent.get() for _ in running)
        for process in running:
            process.join()
        with Plant.open(Path(home), url) as plant:
            start = time.perf_counter()
            verification = plant.verify()
            verifying = verification.records / (time.perf_counter() - start)
    assert verification.ok and verification.records == stations * (each + 1)
    return stations * each / seconds, 1000 * cpu / (stations * each), verifying


def other_costs():
    """What a station does for each truss before it takes its turn at the log."""
    with tempfile.TemporaryDirectory() as home, Plant.open(Path(home)) as plant:
        new = new_inspection("A")
        size = len(plant.check(new).model_dump_json())
        start = time.process_time()
        for _ in range(10):
            plant.check(new)
        checking = (time.process_time() - start) / 10
        start = time.perf_counter()
        for _ in range(50):
            plant.evidence.put(os.urandom(300_000))
        storing = (time.perf_counter() - start) / 50
    print(f"a record is {size / 1000:.0f} kB; checking a truss takes {1000 * checking:.0f} ms of CPU", end="; ")
    print(f"storing and syncing a 300 kB photo takes {1000 * storing:.1f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--stations", type=int, nargs="+", default=[1, 8])
    parser.add_argument("--postgres", default=os.environ.get(POSTGRES_VARIABLE))
    options = parser.parse_args()
    for name, server in [("SQLite", None)] + [("PostgreSQL", options.postgres)] * bool(options.postgres):
        for stations in options.stations:
            with scratch_postgres(server) if server else nullcontext() as url:
                rate, cpu, verifying = logging_rate(url, stations, options.count)
            print(
                f"{name}, {stations} writing: {rate:.0f} inspections/s, {cpu:.1f} ms of station CPU each; "
                f"verify {verifying:.0f} records/s",
                flush=True,
            )
    other_costs()


if __name__ == "__main__":
    main()
