"""The log, filtered and paged. A page starts after a record, not at an offset, so every page is as quick."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import chain
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, Connection, Row, Select, Table, func, literal, or_, select, tuple_

from design_core.model import Verdict
from design_core.model.base import Model
from inspector.home.calendar import DAY_S, NO_SHIFT, Calendar, day_from_number, day_number, moment_of
from inspector.inspecting.standing import StandingName
from inspector.plant import Plant
from inspector.records.open_joints import OPEN_STATES, State
from inspector.records.serials import same_serial
from inspector.records.settings import load_calendar
from inspector.records.tables import COUNTER_OF_VERDICT, cause, daily_cause, daily_count, summary
from inspector.reports.standings import Standings

COUNT_LIMIT = 2000
"""A filter that the daily counts cannot answer is counted this far."""
BATCH = 2000
OUTSIDE_SHIFTS = "-"

Day = Annotated[date, Field(ge=date(1971, 1, 1), le=date(2200, 1, 1))]
Word = Annotated[str, Field(max_length=200)]


class LogFilter(Model):
    """Every field that is given must match. Days are production days, both ends included."""

    since: Day | None = None
    until: Day | None = None
    serial: Word | None = None
    find: Word | None = Field(default=None, description="Part of a serial, in any case.")
    job: Word | None = None
    mark: Word | None = None
    station: Word | None = None
    shift: Word | None = Field(default=None, description=f'A shift\'s name, or "{OUTSIDE_SHIFTS}" for none.')
    operator: Word | None = None
    verdict: Verdict | None = None
    cause: Word | None = None
    state: State | Literal["unresolved"] | None = None
    standing: StandingName | None = Field(default=None, description="Of the truss now, whichever of its inspections.")
    first: bool | None = Field(default=None, description="True for first inspections, false for re-inspections.")
    counted: bool | None = Field(default=None, description="With a cause: only those that the dashboard counts for it.")
    deviation: bool | None = Field(default=None, description="With a plate out of tolerance at a joint that passed.")


class LogRow(Model):
    id: int
    finished_at: datetime
    day: date
    shift: str
    serial: str
    job: str
    mark: str
    station: str
    operator: str
    verdict: Verdict
    state: State
    standing: StandingName
    """Of the truss now."""
    causes: list[str]
    joints: str
    deviations: str
    """The joints that passed with a plate out of tolerance."""
    is_first: bool
    simulated: bool


class LogPage(Model):
    rows: list[LogRow]
    total: int
    total_is_exact: bool
    older: int | None
    """The `before` of the next page, as `newer` is the `after` of the one before."""
    newer: int | None


class FilterChoices(Model):
    stations: list[str]
    shifts: list[str]
    causes: list[str]
    jobs: list[str]
    operators: list[str]


def log_page(
    plant: Plant, wanted: LogFilter, *, before: int | None = None, after: int | None = None, size: int = 50
) -> LogPage:
    """Newest first."""
    standings = Standings(plant)
    with plant.database.reading() as connection:
        calendar = load_calendar(connection)
        matching = _matching(calendar, standings, wanted)
        backwards = after is not None
        start = _position(connection, after if backwards else before)
        total = _counted_by_day(connection, calendar, wanted)
        listed = _from(matching, wanted, start, newest_first=not backwards).limit(size + 1)
        found = [] if total == 0 else list(connection.execute(listed))
        exact = True
        if total is None:
            total = len(found)
            if start is not None or total > size:
                some = _from(matching.with_only_columns(summary.c.record_id), wanted, None).limit(COUNT_LIMIT + 1)
                total = connection.scalar(select(func.count()).select_from(some.subquery())) or 0
            exact, total = total <= COUNT_LIMIT, min(total, COUNT_LIMIT)
    rows = [_log_row(row, calendar, standings) for row in (reversed(found[:size]) if backwards else found[:size])]
    more, came_from = len(found) > size, start is not None
    return LogPage(
        rows=rows,
        total=total,
        total_is_exact=exact,
        older=rows[-1].id if rows and (came_from if backwards else more) else None,
        newer=rows[0].id if rows and (more if backwards else came_from) else None,
    )


def log_batches(plant: Plant, wanted: LogFilter) -> Iterator[list[LogRow]]:
    """Every matching row logged so far, oldest first. No transaction stays open while a slow reader downloads."""
    calendar, standings = plant.calendar(), Standings(plant)
    matching, start = _matching(calendar, standings, wanted), None
    while found := plant.rows(_from(matching, wanted, start, newest_first=False).limit(BATCH)):
        yield [_log_row(row, calendar, standings) for row in found]
        start = (found[-1].at, found[-1].record_id)


def log_rows(plant: Plant, wanted: LogFilter) -> Iterator[LogRow]:
    return chain.from_iterable(log_batches(plant, wanted))


def filter_choices(plant: Plant) -> FilterChoices:
    """Jobs and operators are those of the latest inspections: suggestions for a field that takes any text."""
    latest = plant.rows(select(summary.c.job, summary.c.operator).order_by(summary.c.record_id.desc()).limit(2000))
    return FilterChoices(
        stations=logged_stations(plant),
        shifts=[name for name in shift_names(plant) if name != NO_SHIFT],
        causes=sorted(plant.values(select(daily_cause.c.cause).distinct())),
        jobs=sorted({row.job for row in latest}),
        operators=sorted({row.operator for row in latest}),
    )


def logged_stations(plant: Plant) -> list[str]:
    return sorted(set(map(plant.calendar().station_named, plant.values(select(daily_count.c.station).distinct()))))


def shift_names(plant: Plant) -> list[str]:
    """The present shifts in their order, those that there once were, and none."""
    present = [shift.name for shift in plant.calendar().shifts]
    logged = set(plant.values(select(daily_count.c.shift).distinct()))
    return [*present, *sorted(logged - {*present, NO_SHIFT}), NO_SHIFT]


def near_days(since: date | None, until: date | None, table: Table) -> Iterator[ColumnElement[bool]]:
    """For the index on time: no zone and no night shift puts an inspection further from its day."""
    if since:
        yield table.c.at >= (day_number(since) - 1) * DAY_S
    if until:
        yield table.c.at < (day_number(until) + 3) * DAY_S


def of_crews(table: Table, calendar: Calendar, wanted: LogFilter) -> Iterator[ColumnElement[bool]]:
    """The wanted days, station and shift, in the summaries or the daily counts."""
    if wanted.since:
        yield table.c.day >= day_number(wanted.since)
    if wanted.until:
        yield table.c.day <= day_number(wanted.until)
    if wanted.station is not None:
        yield table.c.station.in_(calendar.names_of(wanted.station))
    if wanted.shift is not None:
        yield table.c.shift == (NO_SHIFT if wanted.shift == OUTSIDE_SHIFTS else wanted.shift)


def _matching(calendar: Calendar, standings: Standings, wanted: LogFilter) -> Select[Any]:
    """None that was logged after `standings` was read, since it would not know where that truss stands."""
    row = summary.c
    conditions = [row.record_id + 0 <= standings.last_record, *of_crews(summary, calendar, wanted)]
    conditions += near_days(wanted.since, wanted.until, _in_order(wanted))
    exact = {name: getattr(wanted, name) for name in ("job", "operator", "verdict")} | {"is_first": wanted.first}
    conditions += [row[name] == value for name, value in exact.items() if value is not None]
    if wanted.serial is not None:
        conditions.append(same_serial(row.serial, wanted.serial))
    if wanted.standing is not None:
        conditions.append(standings.rows_with(wanted.standing))
    if wanted.find is not None:
        # SQLite knows the case of ASCII letters only.
        spellings = {wanted.find, wanted.find.lower(), wanted.find.upper(), wanted.find.title()}
        conditions.append(or_(*(row.serial.icontains(part, autoescape=True) for part in sorted(spellings))))
    if wanted.mark is not None:
        conditions.append(func.lower(row.mark) == func.lower(wanted.mark))
    if wanted.state is not None:
        conditions.append(row.state.in_(OPEN_STATES if wanted.state == "unresolved" else [wanted.state]))
    if wanted.deviation is not None:
        conditions.append(row.deviations != "" if wanted.deviation else row.deviations == "")
    if wanted.cause is not None:
        # The time lets a cause be found by its key. As a second equality it would make PostgreSQL expect a single
        # row of the join, and read the whole log for it.
        conditions += [cause.c.at.between(row.at, row.at), cause.c.record_id == row.record_id]
        conditions.append(cause.c.cause == wanted.cause)
        if wanted.counted is not None:
            conditions.append(cause.c.counted == wanted.counted)
    return select(summary).where(*conditions)


def _log_row(row: Row[Any], calendar: Calendar, standings: Standings) -> LogRow:
    stored = row._asdict()
    read = {
        "id": stored.pop("record_id"),
        "finished_at": moment_of(stored.pop("at")),
        "day": day_from_number(stored["day"]),
        "station": calendar.station_named(stored["station"]),
        "standing": standings.of(stored["serial"]),
        "causes": stored["causes"].split(",") if stored["causes"] else [],
    }
    return LogRow(**stored | read)


def _position(connection: Connection, record_id: int | None) -> tuple[int, int] | None:
    if record_id is None:
        return None
    at = connection.scalar(select(summary.c.at).where(summary.c.record_id == record_id))
    return None if at is None else (at, record_id)


def _in_order(wanted: LogFilter) -> Table:
    """The table whose own index gives the wanted rows in the log's order."""
    return summary if wanted.cause is None else cause


def _from(
    rows: Select[Any], wanted: LogFilter, start: tuple[int, int] | None, *, newest_first: bool = True
) -> Select[Any]:
    order = _in_order(wanted).c.at, _in_order(wanted).c.record_id
    if start is not None:
        mark = tuple_(*(literal(value, column.type) for value, column in zip(start, order, strict=True)))
        rows = rows.where(tuple_(*order) < mark if newest_first else tuple_(*order) > mark)
    return rows.order_by(*(column.desc() if newest_first else column for column in order))


def _counted_by_day(connection: Connection, calendar: Calendar, wanted: LogFilter) -> int | None:
    """Exact however many match, for the filters that the dashboard's figures open."""
    given = wanted.model_dump(exclude_none=True).keys() - {"since", "until", "station", "shift"}
    table, conditions = daily_count, []
    counters = [COUNTER_OF_VERDICT[wanted.verdict]] if wanted.verdict else list(COUNTER_OF_VERDICT.values())
    if wanted.counted and given - {"verdict"} == {"cause", "counted"}:
        table, conditions = daily_cause, [daily_cause.c.cause == wanted.cause]
        counters = [name for name in counters if name != "passed"]
    elif given <= {"first"} and not wanted.first:
        counters = ["repeats", *(counters if wanted.first is None else [])]
    elif not (wanted.first and given <= {"first", "verdict"}):
        return None
    total = select(func.sum(sum((table.c[name] for name in counters), literal(0)))).select_from(table)
    return int(connection.scalar(total.where(*conditions, *of_crews(table, calendar, wanted))) or 0)
