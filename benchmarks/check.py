"""Times `check` and `design check`, from decoded JSON to the result's JSON, at 30 and at 300 joints.

    python benchmarks/check.py [JOINTS ...]

The truss is the sample Fink repeated side by side, with 40 load cases. Every face has a camera's line: all its slots,
members as built, gaps, and an interval on each.
"""

import json
import os
import sys
import time
from collections import defaultdict
from importlib.resources import files
from statistics import median

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

import numpy as np

from design_core import check_design, check_truss
from design_core.geometry import as_pressed, interfaces, nominal_slots
from design_core.model import PressedPlate, parse_design, parse_readings
from inspector.cli import collect_from_here

LOAD_CASES = 40
BAY = 9000
ROUNDS = 3


def large_design(joints, load_cases=LOAD_CASES):
    fink = json.loads((files("inspector") / "samples" / "fink-good" / "design.json").read_text())
    scales = np.linspace(0.4, 1, load_cases)
    kinds = np.resize(["gravity", "gravity", "uplift", "service"], load_cases).tolist()
    design = fink | {"members": [], "joints": []}
    design["load_cases"] = {f"C{n}": fink["load_cases"][kind] for n, kind in enumerate(kinds)}
    for copy in range(-(-joints // len(fink["joints"]))):
        for member in fink["members"]:
            outline = [[x + copy * BAY, y] for x, y in member["outline"]]
            design["members"].append(member | {"id": f"{member['id']}-{copy}", "outline": outline})
        for joint in fink["joints"]:
            plates = [p | {"centre": [p["centre"][0] + copy * BAY, p["centre"][1]]} for p in joint["plates"]]
            members = []
            for member in joint["members"]:
                forces = {f"C{n}": (scales[n] * np.array(member["forces"][k])).tolist() for n, k in enumerate(kinds)}
                members.append(member | {"id": f"{member['id']}-{copy}", "forces": forces})
            design["joints"].append(joint | {"id": f"{joint['id']}-{copy}", "plates": plates, "members": members})
    return design | {"joints": design["joints"][:joints]}


def camera_lines(data, flattened=()):
    """Every slot of the front plate is flattened at the joints in `flattened`."""
    design, random, lines = parse_design(data), np.random.default_rng(0), []
    for joint in design.joints:
        for face in ("front", "back"):
            drawn = joint.plates[0]
            pose = dict(zip(("dx", "dy", "rotation_deg"), random.uniform(-2, 2, 3).tolist(), strict=True))
            slots = nominal_slots(as_pressed(drawn, PressedPlate(**pose)), design.plate_types[drawn.type].slots)
            spoilt = face == "front" and joint.id in flattened
            plate = pose | {"width": drawn.width, "length": drawn.length, "u_position": 0.4, "u_rotation_deg": 0.2}
            plate["slots"] = [{"at": at, "flattened": spoilt} for at in slots.tolist()]
            gaps = [{"members": one.members, "width": 0.4, "u": 0.4} for one in interfaces(design, joint)]
            built = [{"id": member.id, "outline": design.member(member.id).outline} for member in joint.members]
            lines.append({"joint": joint.id, "face": face, "plates": [plate], "gaps": gaps, "members": built})
    return lines


def timed(work, *arguments):
    start = time.process_time()
    result = work(*arguments)
    result.model_dump_json()
    return time.process_time() - start, result.verdict


def check(design, lines):
    return check_truss(parse_design(design), *parse_readings(lines))


def yardstick():
    """Work that never changes: its spread is the machine's own."""
    start, numbers = time.process_time(), np.arange(40.0)
    for step in range(20_000):
        format(np.hypot(numbers, step).max(), ".3f")
    return time.process_time() - start


def jobs_for(joints):
    design = large_design(joints)
    return {
        "check": (check, design, camera_lines(design)),
        "check, 3 joints to remedy": (check, design, camera_lines(design, ("J1-0", "J3-0", "J7-0"))),
        "design check": (lambda data: check_design(parse_design(data)), design),
    }


def main():
    collect_from_here()  # as the command does after its imports
    print("joints  CPU time                    median    least     most   a joint")
    for joints in map(int, sys.argv[1:] or (30, 300)):
        time_jobs(joints)


def time_jobs(joints):
    jobs, runs, fixed = jobs_for(joints), defaultdict(list), []
    # In turns, so that a shared machine's slow spells fall on every row alike.
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            runs[name] += [timed(*job) for _ in range(3 if joints <= 30 else 1)]
            fixed.append(yardstick())
    for name, timings in runs.items():
        seconds, verdicts = zip(*timings, strict=True)
        figures = "".join(f"{figure(seconds):7.3f} s" for figure in (median, min, max))
        print(f"{joints:4}   {name:26}{figures}{1000 * median(seconds) / joints:7.1f} ms  {verdicts[0]}")
    print(
        f"       {'a fixed loop':26}{''.join(f'{figure(fixed):7.3f} s' for figure in (median, min, max))}", flush=True
    )


if __name__ == "__main__":
    main()
