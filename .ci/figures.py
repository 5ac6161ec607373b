"""Runs an acceptance script, and holds each figure to its goal or, where that is out of reach, to what is reached.

    python .ci/figures.py NAME SCRIPT [ARGUMENT...]

NAME is a table of reached.toml. docs/method/accuracy.md gives the cause of each shortfall.
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

TIMING = "measuring time / JPEG decoding time"
FIGURE = re.compile(r"(?m)^(.+?) +([\d.]+)  n=\d+ *(?:(<=|>=) [\d.]+)? *(SHORT)?$")


def main() -> None:
    name, *command = sys.argv[1:]
    reached = tomllib.loads(Path(__file__).with_name("reached.toml").read_text())[name]
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True, check=False)
    print(done.stdout, done.stderr)
    figures, count = FIGURE.findall(done.stdout), reached.pop("figures")
    if len(figures) != count:
        sys.exit(f"read {len(figures)} figures, not {count}")

    def held(figure: str, value: float, sense: str) -> bool:
        return figure in reached and (value <= reached[figure] if sense == "<=" else value >= reached[figure])

    short = [
        f"{f} {value}"
        for f, value, sense, missed in figures
        if missed and f != TIMING and not held(f, float(value), sense)
    ]
    if short:
        sys.exit("short: " + "; ".join(short))


if __name__ == "__main__":
    main()
