"""The dashboard, the log and the station charts."""

from itertools import islice

from fastapi import APIRouter, Response

from inspector.records.serials import without_symbology
from inspector.reports.control_charts import CAPABLE_CPK, MIN_TRUSSES
from inspector.reports.log import OUTSIDE_SHIFTS, LogFilter, filter_choices, log_page, logged_stations
from inspector.reports.quota import quota
from inspector.reports.signed import signed_in
from inspector.reports.stations import station_reports
from inspector.reports.yields import overview
from inspector.upkeep.health import check_health
from station_ui.manager import charts
from station_ui.manager.queries import AtStation, InLog, InPeriod
from station_ui.manager.rendering import render
from station_ui.shell import Manager, ManagerOrEngineer

router = APIRouter()

QUOTA_WEEKS = 6
OPEN_SHOWN = 7
TRAIL_SHOWN = 200


@router.get("/manager")
def dashboard(visit: Manager, query: AtStation) -> Response:
    plant, period = visit.plant, query.period(visit)
    station = query.station and plant.calendar().station_named(query.station)
    counted = overview(plant, period, station)
    reports = station_reports(plant, period, [tally.name for tally in counted.stations], offsets=False)
    sampled = [row for row in quota(plant, period.last_weeks(QUOTA_WEEKS)) if station in (None, row.station)]
    return render(
        visit,
        "manager/dashboard.html",
        period=period,
        station=station,
        stations=logged_stations(plant),
        counted=counted,
        reports={report.station: report for report in reports},
        quota=sampled,
        unresolved=log_page(plant, LogFilter(state="unresolved", station=query.station), size=OPEN_SHOWN),
        health=check_health(plant),
        yield_chart=charts.yield_chart(counted, station, visit),
        pareto_chart=charts.pareto_chart(counted, query.station, visit),
        capable=CAPABLE_CPK,
        outside_shifts=OUTSIDE_SHIFTS,
    )


@router.get("/manager/log")
def log(visit: ManagerOrEngineer, query: InLog) -> Response:
    """A person types part of a serial, where a program gives it whole."""
    typed = without_symbology(query.serial or query.find or "")
    wanted = query.wanted.model_copy(update={"serial": None, "find": typed or None})
    page = log_page(visit.plant, wanted, before=query.before, after=query.after, size=query.size)
    choices = filter_choices(visit.plant)
    return render(visit, "manager/log.html", wanted=wanted, page=page, choices=choices, outside_shifts=OUTSIDE_SHIFTS)


@router.get("/manager/log/trail")
def audit_trail(visit: Manager, query: InPeriod) -> Response:
    period = query.period(visit)
    rows = list(islice(signed_in(visit.plant, period, visit, newest_first=True), TRAIL_SHOWN + 1))
    return render(visit, "manager/trail.html", period=period, rows=rows, most=TRAIL_SHOWN)


@router.get("/manager/stations")
def stations(visit: Manager, query: AtStation) -> Response:
    plant, period = visit.plant, query.period(visit)
    names = [tally.name for tally in overview(plant, period).stations]
    reports = station_reports(plant, period, names, offsets=False)
    neediest = max(reports, key=lambda report: (bool(report.warnings), len(report.trusses)), default=None)
    name = query.station or (neediest.station if neediest else None)
    shown = station_reports(plant, period, [name])[0] if name else None
    return render(
        visit,
        "manager/stations.html",
        period=period,
        reports=reports,
        report=shown,
        scatter=shown and charts.scatter(shown),
        control_charts=[charts.control_chart(shown, chart, visit) for chart in shown.charts] if shown else [],
        spread_charts=[charts.spread_chart(shown, chart, visit) for chart in shown.charts] if shown else [],
        capable=CAPABLE_CPK,
        min_trusses=MIN_TRUSSES,
    )
