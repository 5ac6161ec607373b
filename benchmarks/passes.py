"""Measuring a 1080p video of the sample truss: time against its running time, and peak memory (Linux and macOS).

    python benchmarks/passes.py [SECONDS ...]

The video is made from the rendered sample photos. It sweeps to each joint in turn and rests there, round and round.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import av
import cv2
import numpy as np

import inspector

SAMPLE = Path(inspector.__file__).parent / "samples" / "fink-good"
SIZE, RATE = (1920, 1080), 30
ROUND_S, EACH_JOINT_S, SWEEP_S = 15, 1.875, 0.7


def frames(seconds):
    stills = [cv2.imread(str(path)) for path in sorted(SAMPLE.glob("*_front.jpg"))]
    rng = np.random.default_rng(0)
    for k in range(round(seconds * RATE)):
        turn, within = divmod(k / RATE, EACH_JOINT_S)
        still = stills[int(turn) % len(stills)]
        away = max(0.0, 1 - within / SWEEP_S) ** 2
        scale = 1.15 * SIZE[1] / min(still.shape[:2])
        shift = (np.array(SIZE) - scale * np.array(still.shape[1::-1])) / 2 + rng.normal(0, 1, 2) + [1500 * away, 0]
        frame = cv2.warpAffine(still, np.column_stack([np.eye(2) * scale, shift]), SIZE, borderValue=(70, 70, 70))
        yield cv2.blur(frame, (1 + round(30 * away**0.5), 1))


def film(path):
    """Once round the truss."""
    with av.open(str(path), "w") as file:
        stream = file.add_stream("libx264", RATE, {"preset": "veryfast", "b": "15M"})
        stream.width, stream.height = SIZE
        for frame in frames(ROUND_S):
            file.mux(stream.encode(av.VideoFrame.from_ndarray(frame, "bgr24")))
        file.mux(stream.encode())


def repeat(source, path, rounds):
    with av.open(str(path), "w") as file, av.open(str(source)) as first:
        stream = file.add_stream_from_template(first.streams.video[0])
        for done in range(rounds):
            with av.open(str(source)) as once:
                for packet in (packet for packet in once.demux() if packet.size):
                    later = round(done * ROUND_S / packet.time_base)
                    packet.pts, packet.dts, packet.stream = packet.pts + later, packet.dts + later, stream
                    file.mux(packet)


def measure(video):
    command = [sys.executable, "-m", "inspector", "measure", SAMPLE / "design.json", "--front", video, "--json"]
    start = time.perf_counter()
    home = os.environ | {"TRUSS_INSPECTOR_HOME": str(video.parent / "home")}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=home) as child:
        lines = child.stdout.read().splitlines()
        _, _, usage = os.wait4(child.pid, 0)
    peak_mb = usage.ru_maxrss / (1024 if sys.platform == "linux" else 2**20)
    measured = sum(json.loads(line)["status"] != "retake" for line in lines)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_mb, measured, len(lines)


def main():
    if sys.argv[1:2] == ["--film"]:
        return film(Path(sys.argv[2]))
    with tempfile.TemporaryDirectory() as scratch:
        once, video = Path(scratch, "once.mp4"), Path(scratch, "front.mp4")
        # In a process of its own, because a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, __file__, "--film", once], check=True)
        for rounds in (max(round(float(seconds) / ROUND_S), 1) for seconds in sys.argv[1:] or (15, 150)):
            repeat(once, video, rounds)
            wall, cpu, peak_mb, measured, joints = measure(video)
            print(
                f"{rounds * ROUND_S} s of video: {wall:.1f} s, {cpu:.1f} s of CPU, {peak_mb:.0f} MB, "
                f"{measured} of {joints} joints"
            )


if __name__ == "__main__":
    main()
