"""The sample photos and designs, as the station's tests use them."""

import io
import json
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageFilter

from design_core import effective_teeth
from design_core.model import Measurement, View, parse_design
from inspector.engineering.approvals import approve_design
from inspector.inspecting.photos import Shot, add_photo
from inspector.inspecting.progress import progress_of
from inspector.inspecting.starting import start_draft
from inspector.inspecting.steps import finish_draft
from tests.sample_lines import DESIGN_FILE, SAMPLES, cut_down, sample_lines
from vision.photos import load_photo


def photo_file(joint, face, truss="fink-good"):
    path = SAMPLES / truss / f"{joint}_{face}.jpg"
    return path if path.exists() else photo_file(joint, face)


@cache
def blurred_photo(joint="J1", face="front"):
    saved = io.BytesIO()
    Image.open(photo_file(joint, face)).filter(ImageFilter.GaussianBlur(18)).save(saved, "JPEG")
    return saved.getvalue()


def sample_design(*joints, hold_down=None, **changes):
    """The sample Fink, cut down to some of its joints so that a test needs few photos."""
    data = json.loads(DESIGN_FILE.read_text()) | changes
    if joints:
        data = cut_down(parse_design(data), *joints).model_dump(mode="json", exclude_unset=True)
    if hold_down:
        data["joints"][0]["hold_down"] = hold_down
    return parse_design(data)


def approve(plant, *joints, **changes):
    return approve_design(plant, sample_design(*joints, **changes), by="Engineer 1", reason="A sample").hash


@cache
def _truth_by_photo():
    known = {}
    for truss in ("fink-good", "fink-faulty"):
        lines = {(line.joint, line.face): line for line in sample_lines(truss)}
        for text in (Path(__file__).parents[1] / "truth" / f"{truss}.jsonl").read_text().splitlines():
            truth = json.loads(text)
            path = SAMPLES / truss / truth["photo"]
            at, px = (np.array([slot[name] for slot in truth["slots"]]) for name in ("at", "px"))
            view = View(size_px=Image.open(path).size, image_from_truss=cv2.findHomography(at, px)[0].tolist())
            known[path.read_bytes()] = lines[truth["joint"], truth["face"]].model_copy(update={"views": [view]})
    return known


def measure_from_truth(design, joint, face, photos, *_):
    found = _truth_by_photo().get(photos[0])
    for data in photos:
        if data not in _truth_by_photo():
            load_photo(data)
    if found is None or (found.joint, found.face) != (joint, face):
        return Measurement(joint=joint, face=face, status="retake", reason="Blurred. Retake.", reason_code="blurred")
    views = found.views + [None] * (len(photos) - 1)
    return found.model_copy(update={"views": views, "effective_teeth": effective_teeth(design, found)})


def inspect_faulty_sample(plant, serial):
    """All sixteen photos, measured as at the station. It fails at J1 (teeth) and J3 (gap)."""
    draft = start_draft(plant, approve(plant), "Inspector 1", serial=serial, station="Press 1")
    for joint, face in progress_of(plant, draft).to_shoot:
        add_photo(plant, draft.id, joint, face, Shot(photo_file(joint, face, "fink-faulty").read_bytes()))
    return finish_draft(plant, draft.id, "Inspector 1")
