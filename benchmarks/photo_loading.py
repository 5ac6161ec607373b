"""Loading a photo: CPU time against OpenCV's plain decoding, and peak memory at 50 megapixels (Linux and macOS)."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import inspector
from vision.photos import load_photo

SAMPLES = sorted((Path(inspector.__file__).parent / "samples" / "fink-good").glob("*.jpg"))


def least_cpu_ms(load, files):
    times = []
    for _ in range(5):
        start = time.process_time()
        for data in files:
            load(data)
        times.append(time.process_time() - start)
    return 1000 * min(times) / len(files)


def peak_mb():
    status = Path("/proc/self/status")
    if status.exists():  # Linux's ru_maxrss starts from the parent's
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main():
    files = [path.read_bytes() for path in SAMPLES]
    ours = least_cpu_ms(load_photo, files)
    plain = least_cpu_ms(lambda data: cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR), files)
    print(f"3 megapixel JPEG: {ours:.1f} ms, {ours / plain:.2f} times cv2.imdecode", flush=True)
    large, exif = Image.open(SAMPLES[0]).resize((8160, 6120)), Image.Exif()
    exif[274] = 6
    with tempfile.TemporaryDirectory() as scratch:
        for name, mode in (("rgb.jpg", "RGB"), ("cmyk.jpg", "CMYK"), ("rgb.png", "RGB")):
            large.convert(mode).save(Path(scratch, name), exif=exif, compress_level=1)
            subprocess.run([sys.executable, __file__, str(Path(scratch, name))], check=True)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        start = time.process_time()
        load_photo(Path(sys.argv[1]).read_bytes())
        seconds = time.process_time() - start
        print(f"50 megapixels, turned, {Path(sys.argv[1]).name}: {seconds:.2f} s, peak {peak_mb():.0f} MB")
