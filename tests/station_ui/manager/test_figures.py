"""Every linked figure opens the rows that it counts."""

import json
import re
from datetime import timedelta
from html import unescape

from design_core.model import Measurement
from inspector.demo.weeks import simulate_history
from inspector.records.models import InspectedFace
from inspector.reports.control_charts import MIN_TRUSSES
from inspector.reports.pdf.audit_report import audit_report
from inspector.reports.stations import station_reports
from inspector.reports.yields import Period, overview
from inspector.storage import utc_now
from tests.office_log import log_truss, pdf_text, reader

STAT = r'<a href="([^"]+)">\s*<div class="card stat">.*?class="value">(\d+)<'
CELL = r'<a class="figure" href="([^"]+)">(\d+)<'
SHIFT = r'<th><a href="(/manager/log[^"]+)">[^<]*</a></th>\s*<td class="num"><a[^>]*>(\d+)<'


def linked_figures(page):
    figures = [(unescape(link), int(n)) for kind in (STAT, CELL, SHIFT) for link, n in re.findall(kind, page, re.S)]
    for chart in map(json.loads, re.findall(r'<script type="application/json">(.*?)</script>', page)):
        figures += [(link, sum(bar["data"][n] for bar in chart["bars"])) for n, link in enumerate(chart["links"])]
    return figures


def rows_behind(manager, link):
    path, _, query = link.partition("?")
    found = manager.get(f"/api/v1/{path.rpartition('/')[2]}?{query}&size=500").json()
    assert found["total"] == len(found["rows"])
    return found["total"]


def test_each_figure_of_the_demos_dashboard_opens_its_own_rows(plant, manager):
    simulate_history(plant)
    for kind in ("hold", "fail", "fail"):
        log_truss(plant, "AGAIN", kind, at=utc_now())
    for address in ("/manager", "/manager?station=Press+1"):
        figures = linked_figures(manager.get(address).text)
        assert len(figures) > 40
        assert [(link, rows_behind(manager, link)) for link, _ in figures] == figures


def test_a_truss_held_and_then_failed_is_among_the_causes_once(plant, manager):
    for kind in ("hold", "peak_mended", "fail"):
        log_truss(plant, "A", kind, at=utc_now())
    today = plant.calendar().today()
    period = Period(since=today - timedelta(days=1), until=today)
    causes = {each.cause: (each.failed, each.held) for each in overview(plant, period).causes}
    assert causes == {"evidence": (0, 1), "teeth": (1, 0), "gap": (1, 0)}
    assert manager.get("/manager/log").text.count('<span class="chip">Re-inspection') == 2
    assert [manager.get(f"/api/v1/log?first={first}").json()["total"] for first in (True, False)] == [1, 2]
    assert "Rejects at first inspection None in this period." in pdf_text(audit_report(plant, period, reader(), "M"))
    assert plant.verify().problems == []


def test_the_log_finds_part_of_a_serial_in_any_case(plant, manager):
    for serial, mark in (("Émile-0042", "T01"), ("B_100%", "T02")):
        log_truss(plant, serial, mark=mark)

    def found(query):
        return [row["serial"] for row in manager.get(f"/api/v1/log?{query}").json()["rows"]]

    assert found("find=MILE-00") == found("find=émile") == found("mark=t01") == ["Émile-0042"]
    assert found("find=%25") == found("find=_") == ["B_100%"]
    assert found("serial=0042") == []
    for page in ("/manager/log?serial=0042", "/manager/log?serial=]C1émile-0042", "/records?serial=]C1émile-0042"):
        assert "Émile-0042" in manager.get(page).text


def test_a_one_shift_press_is_charted_from_before_the_period(plant):
    """Three trusses a week, of which the last twelve drift, though not yet out of tolerance."""
    now, today = utc_now(), plant.calendar().today()
    for number in range(40):
        dx = 0.3 * (-1) ** number + 0.4 * max(0, number - 27)
        line = Measurement(joint="J1", face="front", plates=[{"dx": dx, "dy": 0}])
        faces = [InspectedFace(joint="J1", face="front", camera=line)]
        log_truss(plant, f"S{number}", at=now - timedelta(days=7 / 3 * (39 - number)), faces=faces)
    period = Period.ending(plant.calendar())
    assert overview(plant, period).total.trusses < MIN_TRUSSES
    [report] = station_reports(plant, period, ["Press 1"])
    assert (report.state, len(report.trusses)) == ("drifting", 38)
    [before] = station_reports(plant, Period.ending(plant.calendar(), until=today - timedelta(days=30)), ["Press 1"])
    assert before.state == "steady", "nothing after a period is charted"


def test_a_blank_quota_is_no_quota_of_nothing(plant, manager):
    refused = manager.post("/manager/settings", data={"time_zone": "UTC", "quota": ""})
    assert ("cannot be blank" in refused.text, plant.calendar().quota) == (True, 3)
