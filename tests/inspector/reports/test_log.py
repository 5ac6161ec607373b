from datetime import date, timedelta

import pytest
from sqlalchemy import text

from design_core.model import Measurement, Tolerance
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.records.disagreements import disagreements
from inspector.records.models import Correction
from inspector.records.placements import Placement
from inspector.reports import log
from inspector.reports.log import LogFilter, log_batches, log_page
from inspector.reports.stations import station_reports
from inspector.reports.yields import Period, overview
from tests.office_log import NOON, checked, log_truss

JUNE = Period(since=date(2025, 6, 1), until=date(2025, 6, 30))


@pytest.fixture
def logged(any_plant):
    log_truss(any_plant, "A")
    log_truss(any_plant, "B", "fail", station="Press 2", job="50%_'")
    log_truss(any_plant, "C", "hold", operator="Inspector 2")
    log_truss(any_plant, "D", "fail", at=NOON + timedelta(days=1))
    log_truss(any_plant, "D", "pass", at=NOON + timedelta(days=2))
    return any_plant


def test_each_filter(logged):
    for wanted, ids in [
        ({}, [5, 4, 3, 2, 1]),
        ({"verdict": "fail"}, [4, 2]),
        ({"cause": "gap", "station": "Press 1"}, [4]),
        ({"cause": "evidence"}, [3]),
        ({"job": "50%_'"}, [2]),
        ({"job": "50%"}, []),
        ({"operator": "Inspector 2"}, [3]),
        ({"serial": "D"}, [5, 4]),
        ({"state": "unresolved"}, [3, 2]),
        ({"since": date(2025, 6, 5), "until": date(2025, 6, 5)}, [4]),
    ]:
        page = log_page(logged, LogFilter(**wanted))
        assert ([row.id for row in page.rows], page.total) == (ids, len(ids)), wanted


def test_paging_loses_and_repeats_nothing_among_equal_times(logged, monkeypatch):
    pages = [log_page(logged, LogFilter(), size=2)]
    while pages[-1].older:
        pages.append(log_page(logged, LogFilter(), before=pages[-1].older, size=2))
    assert [[row.id for row in page.rows] for page in pages] == [[5, 4], [3, 2], [1]]
    assert [log_page(logged, LogFilter(), after=page.newer, size=2) for page in pages[1:]] == pages[:2]

    monkeypatch.setattr(log, "BATCH", 2)
    batches = log_batches(logged, LogFilter())
    first = next(batches)
    log_truss(logged, "late", at=NOON + timedelta(days=3))
    assert [row.id for batch in (first, *batches) for row in batch] == [1, 2, 3, 4, 5]

    monkeypatch.setattr(log, "COUNT_LIMIT", 2)
    capped = log_page(logged, LogFilter(verdict="pass"), size=1)
    assert (capped.total, capped.total_is_exact) == (2, False)


def test_a_repair_does_not_improve_the_first_pass_yield(logged):
    counted = overview(logged, JUNE)
    assert (counted.total.trusses, counted.total.first_pass_yield, counted.total.repeats) == (4, 0.25, 1)
    assert (counted.open_holds, counted.unrepaired_rejects) == (1, 1)
    assert [(c.cause, c.failed, c.held, c.cumulative_share) for c in counted.causes] == [
        ("gap", 2, 0, 0.4),
        ("teeth", 2, 0, 0.8),
        ("evidence", 0, 1, 1.0),
    ]
    assert [(tally.name, tally.trusses) for tally in counted.stations] == [("Press 1", 3), ("Press 2", 1)]
    assert overview(logged, JUNE, "Press 2").open_holds == 0
    by_week = overview(logged, Period(since=date(2025, 1, 1), until=date(2025, 6, 30)))
    assert [(step.name, step.trusses) for step in by_week.over_time if step.trusses] == [("2025-06-02", 4)]


def test_offsets_are_the_corrected_ones_of_first_inspections(plant):
    first, *others = checked("pass")[0]
    line = Measurement(joint=first.joint, face=first.face, plates=[{"dx": 9.0}])
    corrected = first.model_copy(update={"corrections": [Correction(line=line, by="Inspector 1", at=NOON)]})
    log_truss(plant, "A", faces=[corrected, *others])
    log_truss(plant, "A")
    [report] = station_reports(plant, JUNE, ["Press 1"])
    assert len(report.offsets) == 16
    [outside] = [offset for offset in report.offsets if offset.outside]
    assert (outside.along, outside.across) == pytest.approx((9.0, first.camera.plates[0].dy), abs=1e-3)


def test_a_square_tolerance_follows_the_plate_and_a_circle_does_not():
    square, circle = (Tolerance(shape=s, translation=6, rotation_deg=None, clause="") for s in ("square", "circle"))
    level, sloped = (Placement("J1", "front", angle, 5, 5, 0) for angle in (0, 45))
    assert [plate.is_outside(zone) for zone in (square, circle) for plate in (level, sloped)] == [
        False,
        True,
        True,
        True,
    ]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("UPDATE inspection_summary SET verdict = 'pass'", "record 1 reads otherwise"),
        ("DELETE FROM inspection_summary", "record 1 is missing"),
        ("UPDATE inspection_summary SET state = 'accepted'", "shown as closed"),
        ("UPDATE disposition SET decision = 'accept'", "disposition 2"),
        ("UPDATE daily_count SET failed = 0", "does not add up"),
        (
            "INSERT INTO design_shelf VALUES ('f00', '1', 'T', '', '', 'approved', '', 0, '', 0, NULL)",
            "without an approval",
        ),
    ],
)
def test_a_changed_summary_is_noticed(plant, change, said):
    record = log_truss(plant, "A", "fail")
    sign_disposition(plant, record.id, NewDisposition(joint="J1", decision="repair", reason="r", repair="r"), "E")
    assert list(disagreements(plant.database)) == []
    with plant.database.writing() as connection:
        connection.execute(text(change))
    assert any(said in problem.message for problem in disagreements(plant.database))
