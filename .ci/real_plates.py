"""Holds `plate find` to the model-labelled plates in a folder of real photographs."""

import json
import subprocess
import sys
from math import dist
from pathlib import Path

WITHIN_PX = 10


def worst_corner(found, label):
    return max(min(dist(corner, other) for other in found["corners_px"]) for corner in label["corners_px"])


def main():
    folder, missed = Path(sys.argv[1]), False
    for label in map(json.loads, (folder / "labels.jsonl").read_text().splitlines()):
        command = ["truss-inspector", "plate", "find", str(folder / label["photo"]), "--json"]
        plates = [json.loads(line) for line in subprocess.check_output(command, text=True).splitlines()]
        error, columns = min(((worst_corner(p, label), p["columns"]) for p in plates), default=(float("inf"), 0))
        print(f"{label['photo']}: worst corner {error:.1f} px off, {columns} columns")
        missed |= error > WITHIN_PX or columns != label.get("columns", columns)
    sys.exit(missed)


if __name__ == "__main__":
    main()
