"""First-pass yield and causes over a period, all from the daily counts."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import accumulate
from typing import Any, Literal, Self

from pydantic import computed_field
from sqlalchemy import ColumnElement, Connection, Table, func, select
from sqlmodel import Session, col

from design_core.messages import msg
from design_core.model import InputError
from design_core.model.base import Model
from inspector.home.calendar import Calendar, day_from_number, monday_of
from inspector.inspecting.drafts import UNFINISHED_AFTER_HOURS, DraftRow
from inspector.plant import Plant
from inspector.records.open_joints import OPEN_STATES
from inspector.records.settings import calendar_history, load_calendar
from inspector.records.tables import daily_cause, daily_count, discard_summary, summary
from inspector.reports.log import LogFilter, of_crews, shift_names
from inspector.storage import utc_now

DEFAULT_DAYS = 28
MAX_DAYS = 3660
MAX_DAILY_POINTS = 92
COUNTERS = ("passed", "failed", "held", "repeats", "simulated")


class Period(Model):
    """Production days, both ends included."""

    since: date
    until: date

    @classmethod
    def ending(cls, calendar: Calendar, since: date | None = None, until: date | None = None) -> Self:
        until = until or max(calendar.today(), since or date.min)
        since = since or until - timedelta(days=DEFAULT_DAYS - 1)
        if since > until:
            raise InputError(msg("The period ends before it starts."))
        if (until - since).days >= MAX_DAYS:
            raise InputError(msg("A period is ten years at most."))
        return cls(since=since, until=until)

    @property
    def days(self) -> int:
        return (self.until - self.since).days + 1

    def last_weeks(self, weeks: int) -> "Period":
        return Period(since=max(self.since, monday_of(self.until) - timedelta(weeks=weeks - 1)), until=self.until)

    def mondays(self) -> Iterator[date]:
        first = monday_of(self.since)
        return (first + timedelta(weeks=week) for week in range((self.until - first).days // 7 + 1))


class Tally(Model):
    """`passed`, `failed` and `held` count trusses by their first inspection; `repeats` counts the later ones."""

    name: str = ""
    passed: int = 0
    failed: int = 0
    held: int = 0
    repeats: int = 0
    simulated: int = 0

    @computed_field  # type: ignore[prop-decorator]
    @property
    def trusses(self) -> int:
        return self.passed + self.failed + self.held

    @computed_field  # type: ignore[prop-decorator]
    @property
    def first_pass_yield(self) -> float | None:
        return self.passed / self.trusses if self.trusses else None


class Cause(Model):
    cause: str
    failed: int
    held: int
    cumulative_share: float


class Overview(Model):
    period: Period
    total: Tally
    step: Literal["day", "week"]
    over_time: list[Tally]
    """Each named by its day, or its week's Monday."""
    stations: list[Tally]
    shifts: list[Tally]
    causes: list[Cause]
    open_holds: int
    unrepaired_rejects: int
    """Like `open_holds`, as of now and whatever the period."""
    discarded: int = 0
    discarded_at_fail: int = 0
    """Those that had failed at any step."""
    yield_with_discards: float | None = None
    """First-pass yield, were each first inspection that was discarded at fail one more reject."""
    unfinished: int = 0
    """Inspections left open for hours, as of now."""

    @property
    def weekly_yield(self) -> list[float | None]:
        """At each step, over the seven days that end there: a day's sample is too small to judge by."""
        span = 7 if self.step == "day" else 1
        weeks = [self.over_time[max(0, end - span + 1) : end + 1] for end in range(len(self.over_time))]
        counts = [(sum(step.passed for step in week), sum(step.trusses for step in week)) for week in weeks]
        return [passed / trusses if trusses else None for passed, trusses in counts]


def overview(plant: Plant, period: Period, station: str | None = None) -> Overview:
    daily = period.days <= MAX_DAILY_POINTS
    steps = [period.since + timedelta(days=n) for n in range(period.days)] if daily else period.mondays()
    with plant.database.read() as session:
        connection = session.connection()
        calendar = load_calendar(connection)
        wanted = LogFilter.model_construct(since=period.since, until=period.until, station=station)
        within = list(of_crews(daily_count, calendar, wanted))
        step = daily_count.c.day if daily else week_of(daily_count)
        by_step = {day_from_number(row[0]): [row] for row in _sums(connection, within, step)}
        logged = _sums(connection, within, daily_count.c.station, daily_count.c.shift)
        crews = [(calendar.station_named(row[0]), *row[1:]) for row in logged]
        still_open = select(summary.c.verdict, func.count()).where(summary.c.state.in_(OPEN_STATES))
        # An expression in place of the column, so that the index on state is used.
        still_open = still_open.where(*_at_station(session, summary.c.station.concat(""), station))
        unresolved = {row[0]: row[1] for row in connection.execute(still_open.group_by(summary.c.verdict))}
        causes = _pareto(connection, of_crews(daily_cause, calendar, wanted))
        kinds = (discard_summary.c.failed, discard_summary.c.is_first)
        by_kind = select(*kinds, func.count()).where(*discarded_within(session, period, station)).group_by(*kinds)
        discards = connection.execute(by_kind).all()
        unfinished = connection.scalar(select(func.count()).where(*left_open_at(session, station))) or 0
    total = _tally("", crews)
    tried = total.trusses + sum(count for failed, is_first, count in discards if failed and is_first)
    return Overview(
        period=period,
        total=total,
        step="day" if daily else "week",
        over_time=[_tally(day.isoformat(), by_step.get(day, [])) for day in steps],
        stations=[_tally(name, (row for row in crews if row[0] == name)) for name in sorted({row[0] for row in crews})],
        shifts=[
            _tally(name, rows) for name in shift_names(plant) if (rows := [row for row in crews if row[1] == name])
        ],
        causes=causes,
        open_holds=unresolved.get("hold", 0),
        unrepaired_rejects=unresolved.get("fail", 0),
        discarded=sum(count for _, _, count in discards),
        discarded_at_fail=sum(count for failed, _, count in discards if failed),
        yield_with_discards=total.passed / tried if tried else None,
        unfinished=unfinished,
    )


def discarded_within(session: Session, period: Period, station: str | None = None) -> list[ColumnElement[bool]]:
    start, end = calendar_history(session).seconds_of(period.since, period.until)
    return [discard_summary.c.at.between(start, end - 1), *_at_station(session, discard_summary.c.station, station)]


def left_open_at(session: Session, station: str | None) -> list[ColumnElement[bool]]:
    since = utc_now() - timedelta(hours=UNFINISHED_AFTER_HOURS)
    old = [col(DraftRow.state) == "open", col(DraftRow.started_at) < since]
    return old + _at_station(session, col(DraftRow.station), station)


def _at_station(session: Session, column: Any, station: str | None) -> list[ColumnElement[bool]]:
    return [] if station is None else [column.in_(load_calendar(session.connection()).names_of(station))]


def week_of(table: Table) -> ColumnElement[int]:
    """Its Monday."""
    return table.c.day - (table.c.day + 3) % 7  # 1 January 1970 was a Thursday


def _sums(connection: Connection, within: list[ColumnElement[bool]], *keys: ColumnElement[Any]) -> list[Sequence[Any]]:
    labelled = [key.label(f"key_{place}") for place, key in enumerate(keys)]
    sums = select(*labelled, *(func.sum(daily_count.c[name]) for name in COUNTERS)).where(*within)
    return list(connection.execute(sums.group_by(*(key.name for key in labelled))))


def _tally(name: str, rows: Iterable[Sequence[Any]]) -> Tally:
    sums = map(sum, zip(*(row[-len(COUNTERS) :] for row in rows), strict=True))
    return Tally.model_validate({"name": name, **dict(zip(COUNTERS, sums, strict=False))})


def _pareto(connection: Connection, within: Iterable[ColumnElement[bool]]) -> list[Cause]:
    day = daily_cause.c
    sums = select(day.cause, func.sum(day.failed), func.sum(day.held)).where(*within)
    rows = sorted(connection.execute(sums.group_by(day.cause)), key=lambda row: (-row[1] - row[2], row[0]))
    running = list(accumulate(failed + held for _, failed, held in rows))
    return [
        Cause(cause=name, failed=failed, held=held, cumulative_share=so_far / running[-1])
        for (name, failed, held), so_far in zip(rows, running, strict=True)
    ]
