"""Times `design import` of a whole job, start-up and writing included.

    python benchmarks/import_archive.py [ARCHIVE.uds]
    python benchmarks/import_archive.py --analyse [--page] [FILE.tre ...]

Without a file, it makes 100 trusses. With --analyse, the files are repeated up to 100, and each is analysed under its
own loads. Exits 1 at 10 s or more for each 100 trusses, or 60 s with --analyse or --page.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

LIMIT_S, ANALYSED_LIMIT_S, TRUSSES = 10.0, 60.0, 100


def job_files(given: list[Path], analyse: bool) -> dict[str, bytes]:
    sys.path.insert(0, str(Path(__file__).parent.parent))
    from tests.inspector.designs.design_files import component, loaded_tre, uds

    if analyse:
        files = [path.read_bytes() for path in given] or [loaded_tre(shape="howe")]
        return {f"T{k:03}.tre": files[k % len(files)] for k in range(max(TRUSSES, len(files)))}
    if given:
        return {path.name: path.read_bytes() for path in given}
    return {"job.uds": uds(*(component(f"F{k:03}", "parallel", span=4000 + 40 * k, depth=400) for k in range(TRUSSES)))}


def by_command(files: dict[str, bytes], analyse: bool, folder: Path) -> int:
    command = [sys.executable, "-c", "from inspector.cli import main; main()", "design", "import"]
    for name, data in files.items():
        (folder / name).write_bytes(data)
        command.append(str(folder / name))
    command += ["--analyse"] * analyse
    environment = os.environ | {"TRUSS_INSPECTOR_HOME": str(folder / "home")}
    subprocess.run([*command, "--out", str(folder / "out")], check=True, capture_output=True, env=environment)
    return len(list((folder / "out").glob("*.json")))


def by_page(files: dict[str, bytes], analyse: bool, folder: Path) -> int:
    from inspector.engineering.shelf import live_revisions
    from inspector.plant import Plant
    from station_ui.app import create_app
    from tests.station_ui.harness import client_for

    with Plant.open(folder) as plant:
        ticks = {"sealed": "true"} | ({"analyse": "true"} if analyse else {})
        engineer = client_for(create_app(plant), "engineer")
        engineer.post(
            "/engineer/designs", files=[("file", one) for one in files.items()], data=ticks
        ).raise_for_status()
        return len(live_revisions(plant))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--analyse", action="store_true")
    parser.add_argument("--page", action="store_true", help="upload to the engineer's page, which checks each too")
    args = parser.parse_args()
    files = job_files(args.files, args.analyse)
    with tempfile.TemporaryDirectory() as scratch:
        started, before = time.perf_counter(), os.times()
        count = (by_page if args.page else by_command)(files, args.analyse, Path(scratch))
        seconds, cpu = time.perf_counter() - started, sum(os.times()[:4]) - sum(before[:4])
    print(f"{count} trusses imported{' and analysed' * args.analyse} in {seconds:.1f} s ({cpu:.1f} s of CPU)")
    limit = ANALYSED_LIMIT_S if args.analyse or args.page else LIMIT_S
    raise SystemExit(seconds >= limit * max(count / TRUSSES, 1))


if __name__ == "__main__":
    main()
