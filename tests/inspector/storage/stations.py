"""Stations as real processes. They are forked from a server that has done the importing, so each starts at once."""

import itertools
import multiprocessing

import pytest

from design_core import check_truss
from inspector.plant import Plant
from tests.inspector.trusses import heel, heel_revision
from tests.sample_lines import sample_lines


def warm_processes():
    if "forkserver" not in multiprocessing.get_all_start_methods():
        pytest.skip("needs fork")
    context = multiprocessing.get_context("forkserver")
    late = [
        "alembic.command",
        "inspector.webhook",
        "inspector.records.summaries",
        "sqlalchemy.dialects.postgresql",
    ]
    context.set_forkserver_preload([__name__, *late, "psycopg"])
    return context


def write_until_killed(home, database_url, first, pipe):
    """Starts with the truss that the last one left unanswered, as an operator would."""
    pipe.send(("starting", None))
    with Plant.open(home, database_url) as plant:
        for number in itertools.count(first):
            new = heel(plant, f"K{number}", key=f"key-{number}")
            record = plant.log_inspection(new, lambda session, record: pipe.send(("writing", None)))
            pipe.send(("logged", (number, record.hash)))


def write_some(home, database_url, name, count, starting_line):
    starting_line.wait()
    with Plant.open(home, database_url) as plant:
        for _ in range(count):
            plant.log_inspection(heel(plant, plant.allocate_serial(), station=name))


check_truss(heel_revision().design, [line for line in sample_lines() if line.joint == "J1"])
