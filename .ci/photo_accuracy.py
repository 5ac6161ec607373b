"""Runs the photo acceptance script at its gauge grade, and holds every figure but the timing."""

import re
import subprocess
import sys

FIGURES = 19
TIMING = "measuring time / JPEG decoding time"


def main():
    done = subprocess.run(
        [sys.executable, sys.argv[1], "--grade", "gauge"], capture_output=True, text=True, check=False
    )
    print(done.stdout, done.stderr)
    figures = re.findall(r"(?m)^(.+?) +([\d.]+)  n=.*?(SHORT)?$", done.stdout)
    if len(figures) != FIGURES:
        sys.exit(f"read {len(figures)} figures, not {FIGURES}")
    if short := [f"{name} {value}" for name, value, missed in figures if missed and name != TIMING]:
        sys.exit("short: " + "; ".join(short))


if __name__ == "__main__":
    main()
