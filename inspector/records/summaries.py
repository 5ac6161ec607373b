"""What the logging transaction writes beside an inspection, for the office's pages."""

import json

from sqlalchemy import Connection, select
from sqlmodel import col

from design_core.model import DrawnPlate
from inspector.home.calendar import Calendar, day_number
from inspector.records import tables
from inspector.records.models import InspectionRecord
from inspector.records.open_joints import causes_of
from inspector.records.placements import DrawnPlates, placements_of
from inspector.records.serials import same_serial
from inspector.records.tables import COUNTER_OF_VERDICT
from inspector.storage.new_rows import NewRows
from inspector.storage.tables import DesignRow

_DESIGNS_KEPT = 64
_plates_by_hash: dict[str, DrawnPlates] = {}


def add_inspection(connection: Connection, record: InspectionRecord, calendar: Calendar, rows: NewRows) -> None:
    result, at, is_first = record.result, int(record.finished_at.timestamp()), record.attempt == 1
    causes = causes_of([*result.findings, *(f for joint in result.joints for f in joint.findings)], result.verdict)
    day, shift = day_number(calendar.day_of(record.finished_at)), calendar.shift_of(record.finished_at)
    placements = placements_of(record, _drawn_plates(connection, record.design_hash))
    passed = {joint.id for joint in result.joints if joint.verdict == "pass"}
    rows.add(
        tables.summary,
        {
            **{name: getattr(record, name) for name in ("serial", "job", "mark", "station", "operator", "simulated")},
            "record_id": record.id,
            "at": at,
            "verdict": result.verdict,
            "state": "passed" if result.verdict == "pass" else "open",
            "causes": ",".join(causes),
            "joints": ", ".join(joint.id for joint in result.joints if joint.verdict != "pass"),
            "is_first": is_first,
            "day": day,
            "shift": shift,
            "deviations": ", ".join(joint for joint in placements.joints_out_of_tolerance if joint in passed),
        },
    )
    rows.add(tables.placement, {"record_id": record.id, "plates": placements.model_dump_json()})
    key: dict[str, int | str] = {"day": day, "station": record.station, "shift": shift}
    counter = COUNTER_OF_VERDICT[result.verdict]
    rows.count(tables.daily_count, key, {counter if is_first else "repeats": 1, "simulated": int(record.simulated)})
    counted = set(causes) if is_first else _new_failures(connection, record, causes)
    for cause in causes:
        rows.add(tables.cause, {"cause": cause, "at": at, "record_id": record.id, "counted": cause in counted})
        if cause in counted:
            rows.count(tables.daily_cause, {**key, "cause": cause}, {counter: 1})


def _new_failures(connection: Connection, record: InspectionRecord, causes: list[str]) -> set[str]:
    """What a re-inspection fails a truss for that no earlier one did, as when a hold turns out to be a fail."""
    if record.verdict != "fail":
        return set()
    row = tables.summary.c
    earlier = connection.scalars(
        select(row.causes).where(same_serial(row.serial, record.serial), row.verdict == "fail")
    )
    return set(causes) - {cause for listed in earlier for cause in listed.split(",")}


def _drawn_plates(connection: Connection, design_hash: str) -> DrawnPlates:
    """A hash names the same design in every log, so it is fetched once."""
    if (plates := _plates_by_hash.get(design_hash)) is None:
        if len(_plates_by_hash) >= _DESIGNS_KEPT:
            _plates_by_hash.clear()
        stored = select(col(DesignRow.body)).where(col(DesignRow.hash) == design_hash)
        joints = json.loads(connection.execute(stored).scalar_one())["joints"]
        plates = _plates_by_hash[design_hash] = {one["id"]: [DrawnPlate(**p) for p in one["plates"]] for one in joints}
    return plates
