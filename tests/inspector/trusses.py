"""Small inspections, and ways to get behind the log's guards as someone with the database's password could."""

import json
from functools import cache

from sqlalchemy import text

from inspector.records.models import InspectedFace, NewInspection, StoredPhoto
from inspector.records.revisions import revision_of
from tests.sample_lines import cut_down, sample_lines, sample_revision


@cache
def heel_revision():
    """The sample truss with its first heel as the only joint, which is quick to check."""
    design = sample_revision().design
    return revision_of(cut_down(design, "J1"))


def heel(plant, serial, truss="fink-good", **changes):
    """With a stand-in for each photo, already in the evidence store."""
    faces = [
        InspectedFace(
            joint="J1",
            face=line.face,
            camera=line,
            photos=[
                StoredPhoto(sha256=plant.evidence.put(f"{serial} {line.face}".encode()), name=f"J1_{line.face}.jpg")
            ],
        )
        for line in sample_lines(truss)
        if line.joint == "J1"
    ]
    return NewInspection(
        serial=serial, **{"revision": heel_revision(), "operator": "Inspector 1", "faces": faces} | changes
    )


def log_heels(plant, count):
    return [plant.log_inspection(heel(plant, f"S{number}")) for number in range(1, count + 1)]


def write_lines(path, lines):
    rows = [line if isinstance(line, dict) else line.model_dump(mode="json", exclude_unset=True) for line in lines]
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


def tamper(plant, *statements, **values):
    """Takes the triggers off, runs the statements, and puts the triggers back."""
    with plant.database.engine.connect() as connection:
        if plant.database.dialect == "postgresql":
            connection.execute(text("SET LOCAL session_replication_role = replica"))
            triggers = []
        else:
            connection.execute(text("PRAGMA foreign_keys = OFF"))
            triggers = connection.execute(text("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")).all()
        for name, _ in triggers:
            connection.execute(text(f"DROP TRIGGER {name}"))
        for statement in statements:
            connection.execute(text(statement), values)
        for _, definition in triggers:
            connection.exec_driver_sql(definition)
        connection.commit()
        connection.invalidate()
