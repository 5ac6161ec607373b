"""A sealed drawing with no forces and no tooth counts, and trusses pressed to it."""

import json

from design_core.model import Measurement
from inspector.records.models import InspectedFace, NewInspection
from tests.sample_lines import DESIGN_FILE


def bare_design(mark="T01", joints=("J7",), **changes):
    design = json.loads(DESIGN_FILE.read_text()) | {"mark": mark, "load_cases": {}}
    design["source"] = {"format": "test", "designed_to": "ANSI/TPI 1-2014"}
    design["joints"] = [
        joint | {"members": [{"id": member["id"]} for member in joint["members"]]}
        for joint in design["joints"]
        if joint["id"] in joints
    ]
    plated = {member["id"] for joint in design["joints"] for member in joint["members"]}
    design["members"] = [member for member in design["members"] if member["id"] in plated]
    return json.dumps(design | changes).encode()


def upload_sealed(engineer, mark="T01", approve=True, **changes):
    files = {"file": (f"{mark}.json", bare_design(mark, **changes))}
    digest = engineer.post("/api/v1/designs", files=files, data={"sealed": "true"}).json()["designs"][0]["hash"]
    if approve:
        assert engineer.post(f"/api/v1/designs/{digest}/approval", json={}).status_code == 200
    return digest


def press(plant, digest, serial, dx=0.0):
    """Both plates of every joint are `dx` off their drawn place."""
    revision = plant.revision(digest)
    lines = [
        Measurement(joint=joint.id, face=face, plates=[{"dx": dx, "dy": 0, "rotation_deg": 0}])
        for joint in revision.design.joints
        for face in ("front", "back")
    ]
    faces = [InspectedFace(joint=line.joint, face=line.face, camera=line) for line in lines]
    return plant.log_inspection(NewInspection(revision=revision, serial=serial, operator="Inspector 1", faces=faces))
