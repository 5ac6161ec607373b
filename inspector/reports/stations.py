"""How each station places its plates: the scatter in the tolerance box, and control charts by face."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Literal

from sqlalchemy import select

from design_core.model import FACES, Face, Tolerance
from design_core.model.base import Model
from inspector.home.calendar import day_number, moment_of
from inspector.plant import Plant
from inspector.records.placements import TrussPlacements
from inspector.records.tables import placement, summary
from inspector.reports.control_charts import BASELINE_TRUSSES, RECENT_TRUSSES, ControlChart, State, control_chart
from inspector.reports.log import near_days
from inspector.reports.yields import Period

Quantity = Literal["dx", "dy", "rotation_deg"]
Subgroups = dict[int, Sequence[tuple[float, bool]]]
"""By record: each plate's value, and whether that is what puts it out of tolerance."""
QUANTITIES: tuple[Quantity, ...] = ("dx", "dy", "rotation_deg")
CHARTED_TRUSSES = 100
TURNED_PLATE_DEG = 30
"""A plate turned further was laid the wrong way round. That fails its truss, but says nothing of the press."""
_WORST_FIRST: tuple[State, ...] = ("erratic", "drifting", "outside", "off_centre", "incapable", "steady", "too_few")


class ChartedTruss(Model):
    id: int
    serial: str
    finished_at: datetime


class PlateOffset(Model):
    """In the drawn plate's own axes, which are those of its tolerance."""

    id: int
    joint: str
    face: Face
    along: float
    across: float
    outside: bool


class StandardTolerance(Model):
    standard: str
    tolerance: Tolerance


class FaceChart(Model):
    face: Face
    quantity: Quantity
    trusses: list[int]
    """The record behind each of the chart's means."""
    chart: ControlChart


class StationReport(Model):
    station: str
    state: State
    lowest_cpk: float | None
    tolerances: list[StandardTolerance]
    """Each that applied. Cpk is against the tightest."""
    trusses: list[ChartedTruss]
    offsets: list[PlateOffset]
    charts: list[FaceChart]

    @property
    def warnings(self) -> list[FaceChart]:
        return sorted(
            (chart for chart in self.charts if chart.chart.state not in ("steady", "too_few")),
            key=lambda chart: _WORST_FIRST.index(chart.chart.state),
        )


def station_reports(
    plant: Plant, period: Period, stations: Iterable[str], *, offsets: bool = True
) -> list[StationReport]:
    """Each from the station's latest first inspections in the period, and from earlier ones where those are few."""
    calendar = plant.calendar()
    names = dict.fromkeys(map(calendar.station_named, stations))
    return [_report(plant, name, _latest(plant, period, calendar.names_of(name)), offsets) for name in names]


def _latest(plant: Plant, period: Period, names: list[str]) -> tuple[int, ...]:
    row = summary.c
    newest = (
        select(row.record_id, row.day)
        .where(row.station.in_(names), row.is_first, row.day <= day_number(period.until))
        .where(*near_days(None, period.until, summary))
        .order_by(row.at.desc(), row.record_id.desc())
        .limit(CHARTED_TRUSSES)
    )
    enough, since = BASELINE_TRUSSES + RECENT_TRUSSES, day_number(period.since)
    return tuple(record for n, (record, day) in enumerate(plant.rows(newest)) if n < enough or day >= since)


def _placements(plant: Plant, records: tuple[int, ...]) -> list[tuple[ChartedTruss, TrussPlacements]]:
    """Oldest first."""
    rows = (
        select(summary.c.record_id, summary.c.serial, summary.c.at, placement.c.plates)
        .join(placement, placement.c.record_id == summary.c.record_id)
        .where(summary.c.record_id.in_(records))
        .order_by(summary.c.at, summary.c.record_id)
    )
    return [
        (ChartedTruss(id=n, serial=serial, finished_at=moment_of(at)), TrussPlacements.model_validate_json(plates))
        for n, serial, at, plates in plant.rows(rows)
    ]


@lru_cache(maxsize=64)
def _report(plant: Plant, station: str, records: tuple[int, ...], offsets: bool) -> StationReport:
    """Records never change, so a report holds until its station logs another truss."""
    trusses = _placements(plant, records)
    tolerances = {}
    for _, placed in trusses:
        if placed.tolerance and placed.plates:
            tolerances[placed.standard, placed.tolerance.translation] = placed.tolerance
    shift = min((tolerance.translation for tolerance in tolerances.values()), default=None)
    turn = min((tolerance.rotation_deg for tolerance in tolerances.values() if tolerance.rotation_deg), default=None)
    subgroups = {face: _subgroups(trusses, face) for face in FACES}
    charts = [
        _chart(face, quantity, subgroups[face][quantity], turn if quantity == "rotation_deg" else shift)
        for quantity in QUANTITIES
        for face in FACES
    ]
    return StationReport(
        station=station,
        state=min((chart.chart.state for chart in charts), key=_WORST_FIRST.index),
        lowest_cpk=min((chart.chart.cpk for chart in charts if chart.chart.cpk is not None), default=None),
        tolerances=[StandardTolerance(standard=standard, tolerance=t) for (standard, _), t in tolerances.items()],
        trusses=[truss for truss, _ in trusses],
        offsets=[
            PlateOffset(
                id=truss.id,
                joint=plate.joint,
                face=plate.face,
                along=round(plate.along, 3),
                across=round(plate.across, 3),
                outside=plate.is_outside(placed.tolerance),
            )
            for truss, placed in (trusses if offsets else ())
            for plate in placed.placements
        ],
        charts=charts,
    )


def _subgroups(trusses: list[tuple[ChartedTruss, TrussPlacements]], face: Face) -> dict[Quantity, Subgroups]:
    found: dict[Quantity, Subgroups] = {quantity: {} for quantity in QUANTITIES}
    for truss, placed in trusses:
        shifted = [(plate, plate.is_outside(placed.tolerance)) for plate in placed.placements if plate.face == face]
        values: dict[Quantity, list[tuple[float, bool]]] = {
            "dx": [(plate.dx, out and abs(plate.dx) >= abs(plate.dy)) for plate, out in shifted],
            "dy": [(plate.dy, out and abs(plate.dy) >= abs(plate.dx)) for plate, out in shifted],
            "rotation_deg": [
                (plate.rotation_deg, plate.is_turned(placed.tolerance))
                for plate, _ in shifted
                if plate.rotation_deg is not None and abs(plate.rotation_deg) <= TURNED_PLATE_DEG
            ],
        }
        for quantity in QUANTITIES:
            if values[quantity]:
                found[quantity][truss.id] = values[quantity]
    return found


def _chart(face: Face, quantity: Quantity, subgroups: Subgroups, tolerance: float | None) -> FaceChart:
    values = [[value for value, _ in plates] for plates in subgroups.values()]
    chart = control_chart(values, tolerance, [any(out for _, out in plates) for plates in subgroups.values()])
    return FaceChart(face=face, quantity=quantity, trusses=list(subgroups), chart=chart)
