"""CPU time and peak array memory of locating the plate, on the rendered samples enlarged to each frame size."""

import os
import statistics
import time
import tracemalloc
from importlib.resources import files

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import cv2

from design_core.model.design import Design
from vision.photos.loader import Photo, load_photo
from vision.plates import locate_plates


def main():
    cv2.setNumThreads(1)
    folder = files("inspector") / "samples" / "fink-faulty"
    design = Design.model_validate_json((folder / "design.json").read_bytes())
    pattern = next(iter(design.plate_types.values())).slots
    photos = [load_photo(path.read_bytes()) for path in folder.iterdir() if path.name.endswith(".jpg")]
    locate_plates(photos[0], pattern)
    for zoom in (1, 2, 4):
        seconds, located = [], 0
        for photo in photos:
            enlarged = Photo(cv2.resize(photo.pixels, None, fx=zoom, fy=zoom), photo.focal_px and photo.focal_px * zoom)
            start = time.process_time()
            views = locate_plates(enlarged, pattern)
            seconds.append(time.process_time() - start)
            located += isinstance(views, list) and len(views) == 1
        tracemalloc.start()
        locate_plates(enlarged, pattern)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"{enlarged.pixels.size / 3e6:3.0f} MP: {located} of {len(photos)} located, "
            f"median {statistics.median(seconds):.2f} s of CPU, {peak / 1e6:.0f} MB beside the photo"
        )


if __name__ == "__main__":
    main()
