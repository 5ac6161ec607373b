"""What `static/charts.js` and the scatter's SVG draw, already in the reader's language and units."""

from dataclasses import dataclass
from textwrap import wrap
from typing import Any

from inspector.reports.labels import Labels
from inspector.reports.stations import FaceChart, StationReport
from inspector.reports.yields import Overview
from station_ui.manager.queries import link
from station_ui.shell import Visit
from station_ui.shell.formats import MM_PER_INCH

Chart = dict[str, Any]
SCATTER_REACH = 1.6
"""In tolerances. A plate that lies further out is drawn at the rim, or one blunder would shrink the box to a dot."""


@dataclass(frozen=True)
class Scatter:
    reach: float
    box: float

    def place(self, mm: float) -> float:
        """In the SVG's units, of which the plot is 200 across."""
        return round(100 * max(-1.0, min(1.0, mm / self.reach)), 1)


def scatter(report: StationReport) -> Scatter:
    widest = max((each.tolerance.translation for each in report.tolerances), default=6.0)
    return Scatter(SCATTER_REACH * widest, widest)


def yield_chart(counted: Overview, visit: Visit) -> Chart:
    t, steps = visit.t, counted.over_time
    return {
        "kind": "yield",
        "unit": t("Trusses"),
        "labels": [step.name[5:] if counted.step == "day" else step.name for step in steps],
        "bars": [
            {"label": t("Passed"), "tone": "pass", "data": [step.passed for step in steps]},
            {"label": t("Held"), "tone": "hold", "data": [step.held for step in steps]},
            {"label": t("Failed"), "tone": "fail", "data": [step.failed for step in steps]},
        ],
        "line": {
            "label": t("Yield over 7 days") if counted.step == "day" else t("Yield"),
            "data": counted.weekly_yield,
        },
    }


def pareto_chart(counted: Overview, station: str | None, visit: Visit) -> Chart:
    t, causes = visit.t, counted.causes
    return {
        "kind": "pareto",
        "unit": t("Trusses"),
        "labels": [wrap(visit.words.check(cause.cause), 10, break_long_words=False) for cause in causes],
        "links": [link("/manager/log", counted.period, station=station, cause=cause.cause) for cause in causes],
        "bars": [
            {"label": t("Failed"), "tone": "fail", "data": [cause.failed for cause in causes]},
            {"label": t("Held"), "tone": "hold", "data": [cause.held for cause in causes]},
        ],
        "line": {"label": t("Cumulative"), "data": [cause.cumulative_share for cause in causes]},
    }


def control_chart(report: StationReport, charted: FaceChart, visit: Visit) -> Chart:
    t, chart, labels = visit.t, charted.chart, Labels(visit)
    is_angle = charted.quantity == "rotation_deg"
    scale = 1 if is_angle or visit.fmt.unit == "mm" else 1 / MM_PER_INCH
    by_id = {truss.id: truss for truss in report.trusses}
    trusses = [by_id[record] for record in charted.trusses]
    rules = {
        "beyond_limits": t("Beyond a control limit"),
        "two_of_three": t("Two of three near a limit"),
        "run": t("Nine in a row on one side"),
        "trend": t("Six in a row rising or falling"),
    }
    levels = {"centre": chart.centre, "lower": chart.lower, "upper": chart.upper, "tolerance": chart.tolerance}
    return {
        "kind": "control",
        "unit": t("degrees") if is_angle else "mm" if visit.fmt.unit == "mm" else t("in"),
        "labels": [visit.fmt.date(truss.finished_at)[5:] for truss in trusses],
        "titles": [f"{truss.serial} · {visit.fmt.time(truss.finished_at)}" for truss in trusses],
        "links": [f"/records/{truss.id}" for truss in trusses],
        "means": [round(scale * mean, 4) for mean in chart.means],
        "said": [labels.amount(charted.quantity, mean) for mean in chart.means],
        "signals": {signal.index: rules[signal.rule] for signal in chart.signals},
        **{name: None if level is None else round(scale * level, 4) for name, level in levels.items()},
    }
