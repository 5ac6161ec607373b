"""What the tests of whole measurements share."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path

from design_core.layouts import Layout
from design_core.layouts.new import drawn_design
from design_core.model import Design, Loading
from tests.vision.pictures import picture
from vision import load_photo, measure_face

SAMPLES = files("inspector") / "samples"


@cache
def fink():
    return Design.model_validate_json((SAMPLES / "fink-good" / "design.json").read_bytes())


def floor_truss():
    layout = Layout(shape="parallel", span=4200, depth=400, thickness=89, top_chord=38, bottom_chord=38, web=38)
    return drawn_design(layout, Loading(), "G20", fink().plate_types["G20"])


def truth(folder, joint, face):
    lines = (Path(__file__).parents[1] / "truth" / f"{folder}.jsonl").read_text().splitlines()
    return next(line for line in map(json.loads, lines) if line["photo"] == f"{joint}_{face}.jpg")


def sample_photo(folder, joint, face):
    return load_photo((SAMPLES / folder / f"{joint}_{face}.jpg").read_bytes())


@cache
def measured_sample(folder, joint, face):
    return measure_face(fink(), joint, face, [sample_photo(folder, joint, face)])


def measured_picture(joint, face="front", design=None, **settings):
    design = design or fink()
    return measure_face(design, joint, face, [picture(design, joint, face, **settings).photo])


def gap_between(measurement, *members):
    return next(gap for gap in measurement.gaps if set(gap.members) == set(members))
