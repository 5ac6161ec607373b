"""How quickly the manager's pages answer from a large log, and how much memory an export takes.

    python benchmarks/office_pages.py                                    # SQLite, 100,000 trusses
    python benchmarks/office_pages.py --trusses 1000000 --postgres URL   # in a scratch database on that server

The log is three years at eight stations, filled by SQL: the tables that these pages read are full size, but its
records have no bodies and its chain would not verify. Pages are fetched over HTTP from a server on loopback.
A station's charts are kept until it logs again, so one station logs a truss before each fetch of a page with charts.
"""

import argparse
import multiprocessing
import statistics
import sys
import tempfile
import threading
import time
from contextlib import nullcontext
from datetime import timedelta
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import httpx2
from sqlalchemy import delete, insert, text

from inspector.demo.weeks import CALENDAR
from inspector.engineering.approvals import approve_design
from inspector.plant import Plant
from inspector.records.disagreements import counted_afresh
from inspector.reports import stations
from inspector.reports.log import LogFilter
from inspector.reports.log_files import export_log
from inspector.storage import utc_now
from inspector.upkeep.setting_changes import change_calendar
from tests.conftest import scratch_postgres
from tests.office_log import log_truss, reader
from tests.sample_lines import SAMPLES, sample_revision
from tests.station_ui.harness import serve, session_token

DAYS = 3 * 365
REPEATS = 5
XLSX_ROWS = 50_000
SCATTERED = "((n * 48271) % 2147483647 * 48271) % 2147483647"
FILL = [
    f"""INSERT INTO inspection_summary
    WITH RECURSIVE counted(n) AS (SELECT CAST(:first AS BIGINT) UNION ALL SELECT n + 1 FROM counted WHERE n < :last),
    drawn AS (SELECT n, {SCATTERED} AS r FROM counted)
    SELECT n, :start + n * :seconds / :last, 'B-' || n, 'Job ' || n / 60, 'T01', 'Press ' || (1 + r / 100 % 8),
        'Inspector ' || (1 + r / 800 % 24),
        CASE WHEN r % 100 < 6 THEN 'fail' WHEN r % 100 < 8 THEN 'hold' ELSE 'pass' END,
        CASE WHEN r % 100 >= 8 THEN 'passed' WHEN r / 20000 % 10 = 0 THEN 'open' ELSE 'superseded' END,
        CASE WHEN r % 100 < 4 THEN 'teeth' WHEN r % 100 < 7 THEN 'gap' WHEN r % 100 < 8 THEN 'evidence' ELSE '' END,
        CASE WHEN r % 100 < 8 THEN 'J1' ELSE '' END, TRUE, TRUE,
        (:start + n * :seconds / :last) / 86400,
        CASE n % 3 WHEN 0 THEN 'Day' WHEN 1 THEN 'Evening' ELSE 'Night' END, ''
    FROM drawn""",
    """INSERT INTO serial_spelling (folded, serial, records) SELECT LOWER(serial), serial, 1 FROM inspection_summary
    WHERE record_id >= :first""",
    """INSERT INTO inspection_cause SELECT causes, at, record_id, TRUE FROM inspection_summary
    WHERE causes <> '' AND record_id >= :first""",
    """INSERT INTO open_joint SELECT record_id, 'J1', verdict, 'engineer', causes, 1.1 FROM inspection_summary
    WHERE state = 'open' AND record_id >= :first""",
    """INSERT INTO inspection_placement SELECT s.record_id, p.plates FROM inspection_summary s, inspection_placement p
    WHERE s.record_id >= :first""",
    """INSERT INTO records (id, kind, serial, at, author, station, previous_hash, hash, body)
    SELECT s.record_id, 'inspection', s.serial, r.at, s.operator, s.station, r.hash, r.hash, '{}'
    FROM inspection_summary s, records r WHERE s.record_id >= :first AND r.id = 1""",
]


def fill(plant, trusses):
    change_calendar(plant, CALENDAR.model_copy(update={"stations": []}), "Manager 1")
    approve_design(plant, sample_revision().design, "Engineer 1", "Sample")
    first = log_truss(plant, "B-0", at=utc_now() - timedelta(days=DAYS)).id + 1
    span = {
        "first": first,
        "last": first + trusses - 2,
        "start": int(time.time()) - DAYS * 86400,
        "seconds": DAYS * 86400,
    }
    with plant.database.writing() as connection:
        for statement in FILL:
            connection.execute(text(statement), span)
        for table, rows in counted_afresh():
            connection.execute(delete(table))
            connection.execute(insert(table).from_select(table.c.keys(), rows))
    analyse(plant)


def analyse(plant):
    """As PostgreSQL's autovacuum would have, over the years."""
    if plant.database.dialect == "postgresql":
        with plant.database.writing() as connection:
            connection.exec_driver_sql("ANALYZE")


def pages(trusses):
    start = CALENDAR.today() - timedelta(days=DAYS)
    return {
        "dashboard, four weeks": "/manager",
        "dashboard, all stations new": "/manager",
        "dashboard, three years": f"/manager?since={start}",
        "station charts": "/manager/stations",
        "log": "/manager/log",
        "log, a page halfway back": f"/manager/log?before={trusses // 2}",
        "log, rejects": "/manager/log?verdict=fail",
        "log, still open": "/manager/log?state=unresolved",
        "log, one job": f"/manager/log?job=Job {trusses // 200}",
        "log, one cause": "/manager/log?cause=evidence",
        "log, a common cause, far back": f"/manager/log?cause=teeth&before={trusses // 2}",
        "log, a cause in one job": f"/manager/log?cause=teeth&job=Job {trusses // 200}",
        "log, a cause by one operator": "/manager/log?cause=evidence&operator=Inspector 2",
        "log, a month long ago": f"/manager/log?since={start}&until={start + timedelta(days=30)}&shift=Night",
        "log, five filters": "/manager/log?station=Press 2&shift=Night&operator=Inspector 2&verdict=fail&cause=gap",
        "log, a shift never worked": "/manager/log?shift=-",
        "log, nothing matches": "/manager/log?shift=Day&verdict=pass&cause=teeth",
        "engineer's queue": "/engineer",
    }


def client(site, role):
    return httpx2.Client(base_url=site.url, cookies={"truss_session": session_token(site.plant, role)}, timeout=300)


def timed(browser, path):
    wall, cpu = time.perf_counter(), time.process_time()
    browser.get(path).raise_for_status()
    return time.perf_counter() - wall, time.process_time() - cpu


def time_pages(site, trusses):
    print(f"  median of {REPEATS}, in seconds:        answer   this process's CPU")
    for name, path in pages(trusses).items():
        times = []
        with client(site, path.split("/")[1].partition("?")[0]) as browser:
            for _ in range(REPEATS + 1):
                if "all stations new" in name:
                    stations._report.cache_clear()
                elif "/log" not in path:
                    log_truss(site.plant, f"N-{time.time_ns()}", at=utc_now())
                times.append(timed(browser, path))
        walls, cpus = zip(*times[1:], strict=True)
        print(f"    {name:<30} {statistics.median(walls):6.3f}   {statistics.median(cpus):6.3f}", flush=True)


def shoot(site, statuses):
    headers = {"Authorization": f"Bearer {session_token(site.plant, 'inspector')}"}
    with httpx2.Client(base_url=f"{site.url}/api/v1", headers=headers, timeout=300) as station:
        started = station.post("/inspections", json={"design_hash": sample_revision().hash}).raise_for_status().json()
        for photo in sorted((SAMPLES / "fink-good").glob("*.jpg")):
            face = dict(zip(("joint", "face"), photo.stem.split("_"), strict=True))
            sent = station.post(f"/inspections/{started['id']}/photos", data=face, files={"photo": photo.read_bytes()})
            statuses.append(sent.status_code)


def time_pages_under_load(site):
    statuses, walls = [], {"/manager": [], "/manager/log": []}
    inspectors = [threading.Thread(target=shoot, args=(site, statuses)) for _ in range(2)]
    with client(site, "manager") as browser:
        for inspector in inspectors:
            inspector.start()
        while any(inspector.is_alive() for inspector in inspectors):
            for path, times in walls.items():
                times.append(timed(browser, path)[0])
                time.sleep(0.2)
    assert statuses == [200] * 32, statuses
    print("  while two inspectors send 16 photos each without a pause:")
    for path, times in walls.items():
        print(f"    {path:<30} median {statistics.median(times):.3f} s, slowest {max(times):.3f} s of {len(times)}")


def export(home, url, kind, days):
    with Plant.open(home, url) as plant:
        wanted, cpu = LogFilter(since=CALENDAR.today() - timedelta(days=days)), time.process_time()
        size = sum(map(len, export_log(plant, wanted, reader(), "inspections", kind)))
        # Unlike getrusage, this peak is not inherited from the parent process.
        peak = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
        return size, time.process_time() - cpu, int(peak.split()[1]) / 1024


def measure_exports(home, url, trusses):
    print("  exports, each in a process of its own:")
    for kind, most in (("csv", trusses), ("xlsx", min(trusses, XLSX_ROWS))):
        for rows in (most // 10, most):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                size, cpu, peak = pool.apply(export, (home, url, kind, DAYS * rows // trusses))
            print(f"    {kind:<4} about {rows:>9,} rows: {size / 1e6:6.1f} MB, {cpu:5.1f} s CPU, peak {peak:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trusses", type=int, default=100_000)
    parser.add_argument("--postgres", metavar="URL")
    parser.add_argument(
        "--parts", nargs="+", choices=("pages", "load", "exports"), default=("pages", "load", "exports")
    )
    options = parser.parse_args()
    database = scratch_postgres(options.postgres) if options.postgres else nullcontext()
    with tempfile.TemporaryDirectory() as folder, database as url, Plant.open(Path(folder), url) as plant:
        print(f"{options.trusses:,} trusses on {plant.database.dialect}", flush=True)
        fill(plant, options.trusses)
        with serve(plant) as site:
            if "pages" in options.parts:
                time_pages(site, options.trusses)
            if "load" in options.parts:
                time_pages_under_load(site)
        if "exports" in options.parts and sys.platform == "linux":
            measure_exports(Path(folder), url, options.trusses)


if __name__ == "__main__":
    main()
