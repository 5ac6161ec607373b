"""`log` and `show`: reading the log."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated

import typer

from inspector.cli.arguments import RecordId, Serial, Working
from inspector.cli.results import badge, print_result
from inspector.cli.terminal import AsJson, counted, local_time, out, print_json, printable, table
from inspector.faults import UnknownRecordError
from inspector.inspecting.standing import truss_standing
from inspector.plant import Plant
from inspector.records.chain import INSPECTION
from inspector.records.models import InspectionRecord, InspectionSummary, Record
from inspector.records.serials import clean_serial, folded

_PAGE = 1000
_ROWS_IN_A_TABLE = 50


def log(
    serial: Annotated[str | None, typer.Option(help="Only this truss.")] = None,
    limit: Annotated[int | None, typer.Option(min=1, help="At most this many: 50 in a table, all with --json.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the logged inspections, newest first."""
    with Plant.from_environment() as plant:
        if as_json:
            for summary in islice(_newest_first(plant, serial), limit):
                print_json(summary)
            return
        limit = limit or _ROWS_IN_A_TABLE
        found = list(islice(_newest_first(plant, serial), limit + 1))
    if not found:
        out.print(f"Nothing is logged{f' for {serial}' if serial else ''} in {plant.database.name}.")
        return
    drawn = table("Record", "Time", "Serial", "Verdict", "Job", "Mark", "Station", "Operator", numbers=["Record"])
    for row in found[:limit]:
        name = f"{row.serial} (simulated)" if row.simulated else row.serial
        cells = (row.job, row.mark, row.station, row.operator)
        drawn.add_row(str(row.id), local_time(row.finished_at), name, badge(row.verdict), *map(printable, cells))
    out.print(drawn)
    if len(found) > limit:
        out.print(f"These are the newest {limit}; --limit shows more.", style="dim")


def _newest_first(plant: Plant, serial: str | None) -> Iterator[InspectionSummary]:
    before = None
    while page := plant.inspections(serial, before, _PAGE):
        yield from page
        before = page[-1].id


def show(serial: Serial, record_id: RecordId = None, working: Working = False, as_json: AsJson = False) -> None:
    """Show the latest record of a truss. With --json, all that the record holds."""
    with Plant.from_environment() as plant:
        record = find_inspection(plant, serial, record_id)
        standing = truss_standing(plant, serial).standing
        if as_json:
            print_json(record.model_dump(mode="json") | record.result.model_dump(mode="json") | {"standing": standing})
            return
        others = [other for other in plant.records(serial=serial, limit=_ROWS_IN_A_TABLE) if other.id != record.id]
    out.print(f"Truss {record.serial}: job {record.job}, mark {record.mark}", style="bold")
    for label, value in [("Standing", standing.replace("_", " ")), *_facts(record)]:
        out.print(f"{label:<10}{printable(value)}")
    out.print()
    print_result(record.result, working=working)
    if others:
        out.print("\nOther records of this truss", style="bold")
        for other in others:
            out.print(f"{other.id}  {local_time(other.at)}  {other.author}  {printable(_gist(other))}")


def find_inspection(plant: Plant, serial: str, record_id: int | None) -> InspectionRecord:
    serial = clean_serial(serial)
    record = plant.latest_inspection(serial) if record_id is None else plant.inspection(record_id)
    if record is None:
        raise UnknownRecordError(f"no inspection of {serial!r} is logged in {plant.database.name}")
    if record_id is None and record.serial != serial and record.rechecks is None:
        # An older release kept each spelling as a truss of its own, and scripts may still ask for one.
        spelled = (one.id for one in plant.inspections(serial) if one.serial == serial)
        record = plant.inspection(next(spelled, record.id))
    if folded(record.serial) != folded(serial):
        raise UnknownRecordError(f"record {record.id} is of {record.serial!r}, not of {serial!r}")
    return record


def _facts(record: InspectionRecord) -> Iterator[tuple[str, str]]:
    yield "Record", f"{record.id}, inspection {record.attempt} of this truss{', simulated' if record.simulated else ''}"
    yield "When", local_time(record.finished_at)
    yield "By", f"{record.operator} at {record.station}, with version {record.software}"
    by_hand = [line.by for face in record.faces for line in face.corrections] + [line.by for line in record.readings]
    authors = f" by {', '.join(sorted(set(by_hand)))}" if by_hand else ""
    photos = sum(len(face.evidence) for face in record.faces)
    yield "Evidence", f"{counted(photos, 'photo')}, {counted(len(by_hand), 'hand line')}{authors}"
    if carried := [f"{face.joint} (record {face.carried_from})" for face in record.faces if face.carried_from]:
        yield "Carried", ", ".join(dict.fromkeys(carried))
    if record.note:
        yield "Note", record.note
    yield "Design", record.design_hash
    yield "Hash", record.hash


def _gist(record: Record) -> str:
    if record.kind == INSPECTION:
        return f"inspection: {record.body['result']['verdict']}"
    said = (str(record.body[name]) for name in ("joint", "decision", "reason") if record.body.get(name))
    return f"{record.kind}: {', '.join(said)}".removesuffix(": ")
