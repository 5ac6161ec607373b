from datetime import UTC, datetime

from design_core import check_truss
from inspector.demo.weeks import simulate_history
from inspector.engineering.queue import queue
from inspector.engineering.shelf import approved_revisions
from inspector.reports.log import LogFilter, log_page
from inspector.reports.stations import station_reports
from inspector.reports.yields import Period, overview


def test_the_simulated_weeks_give_every_page_something_true_to_show(plant):
    now = datetime(2025, 11, 10, 15, tzinfo=UTC)
    trusses = simulate_history(plant, now=now)
    period = Period.ending(plant.calendar(), until=now.date())
    counted, rows = overview(plant, period), log_page(plant, LogFilter(), size=500).rows
    assert counted.total.trusses == trusses > 150
    assert all(row.simulated and row.finished_at < now for row in rows)
    assert {row.state for row in rows} == {"passed", "open", "repair", "accepted", "scrapped", "superseded"}
    assert (counted.discarded, counted.discarded_at_fail, counted.unfinished) == (3, 2, 1)
    assert all(queue(plant).counts.values())
    states = [report.state for report in station_reports(plant, period, [tally.name for tally in counted.stations])]
    assert states == ["steady", "drifting", "steady"]
    assert [revision.mark for revision in approved_revisions(plant)] == ["T01"]
    assert plant.verify().ok

    # Their results are put together from checked joints, and must be what the rules give for the whole truss.
    for row in {(row.verdict, *row.causes, row.joints, row.is_first): row for row in rows}.values():
        record = plant.inspection(row.id)
        assert check_truss(plant.revision(record.design_hash).design, record.lines, [], record.policy) == record.result
