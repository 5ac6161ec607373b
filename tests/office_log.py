"""Inspections of the sample truss logged at chosen times and stations, each kind checked only once."""

import shutil
import subprocess
from datetime import UTC, datetime
from functools import cache
from types import SimpleNamespace

import pytest

from design_core import check_truss
from design_core.model import Policy
from inspector.records.inspections import append_inspection
from inspector.records.models import Inspection, StoredPhoto
from inspector.records.revisions import store_revision
from station_ui.shell.formats import Formats
from station_ui.shell.translation import Translator
from station_ui.shell.words import Words
from tests.sample_lines import sample_faces, sample_revision
from tests.station_ui.samples import measure_from_truth, photo_file

NOON = datetime(2025, 6, 4, 12, tzinfo=UTC)


@cache
def checked(kind):
    """ "fail" fails at J1 (teeth) and J3 (gap); "peak_mended" at J1 alone; "hold" lacks the back of J4."""
    good, faulty = sample_faces("fink-good"), sample_faces("fink-faulty")
    faces = {
        "pass": good,
        "fail": faulty,
        "hold": [face for face in good if (face.joint, face.face) != ("J4", "back")],
        "peak_mended": [f for f in faulty if f.joint != "J3"] + [f for f in good if f.joint == "J3"],
    }[kind]
    return faces, check_truss(sample_revision().design, [line for face in faces for line in face.lines])


def log_truss(plant, serial, kind="pass", at=NOON, **changes):
    faces, result = checked(kind)
    fields = {"job": "2041", "mark": "T01", "station": "Press 1", "operator": "Inspector 1", "policy": Policy()}
    fields |= {"faces": faces, "result": result, "design_hash": sample_revision().hash} | changes
    with plant.database.write() as session:
        store_revision(session, sample_revision())
        return append_inspection(session, Inspection(serial=serial, started_at=at, finished_at=at, **fields))


def reader(language="en", unit="mm"):
    t, fmt = Translator(language), Formats(language, unit)
    return SimpleNamespace(language=language, t=t, fmt=fmt, words=Words(t, fmt))


def pdf_text(pdf, *options):
    if not shutil.which("pdftotext"):
        pytest.skip("reading a PDF back needs pdftotext (on Debian: apt install poppler-utils)")
    read = subprocess.run(
        ["pdftotext", *options, "-enc", "UTF-8", "-", "-"], input=pdf, capture_output=True, check=True
    )
    return " ".join(read.stdout.decode().split())


def log_with_photos(plant, serial):
    """The faulty sample, with the photos of its failed heel placed by their truth."""
    faces = list(checked("fail")[0])
    for place, face in enumerate(faces):
        if face.joint == "J1":
            data = photo_file("J1", face.face, "fink-faulty").read_bytes()
            camera = measure_from_truth(sample_revision().design, "J1", face.face, [data])
            photos = [StoredPhoto(sha256=plant.evidence.put(data))]
            faces[place] = face.model_copy(update={"camera": camera, "photos": photos})
    return log_truss(plant, serial, "fail", at=datetime.now(UTC), faces=faces)


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    return download.value.path().read_bytes()
