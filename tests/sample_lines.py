"""The sample trusses as measurement lines made from their truth, for tests that need no camera."""

import json
from functools import cache
from pathlib import Path

from shapely import Point, Polygon

import inspector
from design_core.model import Measurement, parse_design
from inspector.records.models import InspectedFace, NewInspection
from inspector.records.revisions import revision_of

SAMPLES = Path(inspector.__file__).parent / "samples"
DESIGN_FILE = SAMPLES / "fink-good" / "design.json"


@cache
def sample_revision():
    return revision_of(parse_design(json.loads(DESIGN_FILE.read_text())))


def cut_down(design, *joints):
    """Only these joints, for speed. Each member ends short of any other joint, so that no butt is left unplated."""
    kept = [joint for joint in design.joints if joint.id in joints]
    used = {member.id for joint in kept for member in joint.members}
    dropped = [joint for joint in design.joints if joint not in kept]
    members = []
    for member in (member for member in design.members if member.id in used):
        shape = Polygon(member.outline)
        for joint in (joint for joint in dropped if member.id in {one.id for one in joint.members}):
            shorter = shape - Point(joint.plates[0].centre).buffer(300, cap_style="square")
            shape = shorter if shorter.geom_type == "Polygon" else shape
        changed = {"outline": [tuple(point) for point in shape.exterior.coords[:-1]]}
        members.append(member if shape.equals(Polygon(member.outline)) else member.model_copy(update=changed))
    return design.model_copy(update={"joints": kept, "members": members})


@cache
def sample_lines(truss="fink-good"):
    """A line for each of the 16 faces. The faulty truss borrows the sound one's other joints."""
    lines = {}
    for name in dict.fromkeys(["fink-good", truss]):
        for text in (Path(__file__).parent / "truth" / f"{name}.jsonl").read_text().splitlines():
            truth = json.loads(text)
            slots = [{"at": slot["at"], "flattened": slot["flattened"]} for slot in truth["slots"]]
            lines[truth["joint"], truth["face"]] = Measurement(
                joint=truth["joint"],
                face=truth["face"],
                plates=[truth["plate"] | {"slots": slots, "u_position": 0.1, "u_rotation_deg": 0.05}],
                gaps=[{"members": gap["members"], "width": gap["width"], "u": 0.1} for gap in truth["gaps"]],
                defects=[{name: defect[name] for name in ("member", "kind", "outline")} for defect in truth["defects"]],
            )
    return tuple(lines.values())


def sample_faces(truss="fink-good"):
    return [InspectedFace(joint=line.joint, face=line.face, camera=line) for line in sample_lines(truss)]


def new_inspection(serial, truss="fink-good", **changes):
    fields = {"revision": sample_revision(), "operator": "Inspector 1", "faces": sample_faces(truss)}
    return NewInspection(serial=serial, **fields | changes)
