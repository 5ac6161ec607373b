"""Data folders as each release wrote them, which every later release must open, verify and add to.

    python -m tests.inspector.storage.released_formats

writes the one for the present format. Run it when a release brings a new migration, and never for an older format.
"""

import io
import shutil
import sqlite3
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from PIL import Image

from design_core.model import Measurement, PlateType, Policy, TrussReading
from inspector.accounts import demo_account
from inspector.engineering.approvals import approve_design
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.inspecting.starting import start_draft
from inspector.inspecting.steps import Steps, discard_draft
from inspector.plant import Plant
from inspector.records.models import Correction, HandReading, NewInspection, StoredPhoto
from inspector.storage import utc_now
from inspector.storage.schema import known_revisions
from tests.inspector.trusses import heel_revision
from tests.sample_lines import SAMPLES, sample_faces

FORMATS = Path(__file__).parent / "formats"


def thumbnail(plant, truss, face):
    small = io.BytesIO()
    with Image.open(SAMPLES / truss / f"J1_{face}.jpg") as photo:
        photo.reduce(16).save(small, "JPEG")
    return StoredPhoto(sha256=plant.evidence.put(small.getvalue()), name=f"J1_{face}.jpg")


def with_thumbnails(plant, serial, truss):
    heel = [face for face in sample_faces(truss) if face.joint == "J1"]
    faces = [face.model_copy(update={"photos": [thumbnail(plant, truss, face.face)]}) for face in heel]
    return NewInspection(heel_revision(), serial, "Inspector 1", faces)


def fill(plant):
    plant.folder.save_policy(Policy(rotation="fail"))
    plant.folder.save_plate_type("G18", PlateType(thickness=1.2))
    approve_design(plant, heel_revision().design, by="Engineer 1")
    serial = plant.allocate_serial()
    rejected = plant.log_inspection(with_thumbnails(plant, serial, "fink-faulty"))
    replate = NewDisposition(joint="J1", decision="repair", reason="Flattened teeth", repair="Press a new plate")
    sign_disposition(plant, rejected.id, replate, by="Engineer 1")
    demo_account(plant.database, "inspector")
    repaired = with_thumbnails(plant, serial, "fink-good")
    feeler = Measurement(joint="J1", face="front", gaps=[{"members": ["BC1", "TC1"], "width": 0.4}])
    corrections = [Correction(line=feeler, by="Inspector 1", at=utc_now())]
    faces = [repaired.faces[0].model_copy(update={"corrections": corrections}), repaired.faces[1]]
    tape = HandReading(line=TrussReading(dimensions={"length": 7321}), by="Inspector 1", at=utc_now())
    plant.log_inspection(replace(repaired, faces=faces, readings=[tape], key="repair"))
    given_up = start_draft(plant, heel_revision().hash, "Inspector 1", serial="D-1").id
    Steps(plant, given_up, "Inspector 1").add_reading(TrussReading(dimensions={"length": 7000}))
    discard_draft(plant, given_up, "Inspector 1", "Wrong mark chosen")


def main():
    with tempfile.TemporaryDirectory() as home:
        Path(home, "station.toml").write_text('station = "Press 1"\n')
        with Plant.open(Path(home)) as plant:
            fill(plant)
        with closing(sqlite3.connect(plant.database.file)) as log:
            log.execute("VACUUM")
        print(shutil.make_archive(str(FORMATS / known_revisions()[-1]), "zip", home))


if __name__ == "__main__":
    main()
