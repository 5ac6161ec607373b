"""`verify` and `replay`: showing that the log is what was written, and that it still computes."""

from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cli.arguments import RecordId, Serial
from inspector.cli.log import find_inspection
from inspector.cli.terminal import AsJson, counted, exit_with, out, print_json, printable, progress_bar, table
from inspector.faults import DamagedLogError
from inspector.plant import Plant
from inspector.records.models import Head
from inspector.records.receipts import parse_head
from inspector.records.replay import replay as recompute
from inspector.records.verify import Verification


def verify(
    head: Annotated[
        list[str] | None, typer.Option(metavar="N:HASH", help="A head noted earlier, as on an audit pack.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check the chain of records, the designs and every photo. Exits 1 when anything was altered or is missing."""
    heads = [_head(text) for text in head or []]
    try:
        with Plant.from_environment() as plant, progress_bar("Verifying") as show:
            if not as_json:
                out.print(f"Log: {plant.database.name}")
            verification = plant.verify(heads, show)
    except DamagedLogError as damage:
        verification = Verification.of_unreadable_log(str(damage))
    report_verification(verification, as_json)


def _head(text: str) -> Head:
    head = parse_head(text)
    if head is None:
        raise InputError("--head takes a record's number and its 64-digit hash, as in 12:9f86d0...")
    return head


def report_verification(verification: Verification, as_json: bool) -> None:
    checked = f"{counted(verification.records, 'record')} and {counted(verification.photos, 'photo')}"
    if as_json:
        print_json(verification)
    elif verification.ok:
        out.print(f"Intact: {checked}.\nHead: {verification.head}")
    else:
        for problem in verification.problems:
            out.print(printable(f"{problem.kind.upper():<10}{problem.message}"))
        out.print(f"NOT intact: {counted(verification.problem_count, 'problem')} in {checked}.", style="bold red")
    exit_with("pass" if verification.ok else "fail")


def replay(serial: Serial, record_id: RecordId = None, as_json: AsJson = False) -> None:
    """Recompute a record from its stored design, policy and measurements. Exits 1 when the result differs."""
    with Plant.from_environment() as plant:
        record = find_inspection(plant, serial, record_id)
        outcome = recompute(record, plant.revision(record.design_hash).design)
    name = f"Record {record.id} ({record.serial}), logged by version {outcome.software},"
    if as_json:
        print_json(outcome)
    elif outcome.same:
        out.print(f"{name} recomputes to the same result: {outcome.verdict.upper()}.")
    else:
        drawn = table("Where", "Logged", "Now")
        for difference in outcome.differences:
            values = ("-" if value is None else printable(str(value)) for value in (difference.logged, difference.now))
            drawn.add_row(difference.path, *values)
        out.print(drawn)
        for rule in outcome.corrected_rules:
            out.print(f"Corrected since: {rule}.")
        out.print(f"{name} differs under version {outcome.software_now}. The record stands as it was logged.")
    exit_with("pass" if outcome.same else "fail")
