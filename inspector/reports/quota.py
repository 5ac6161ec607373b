"""Trusses inspected against the sampling quota. A week is judged by the settings that it had."""

from collections import Counter
from datetime import date, timedelta
from typing import Literal

from sqlalchemy import func, select

from design_core.model.base import Model
from inspector.home.calendar import NO_SHIFT, Calendar, day_from_number, day_number, monday_of
from inspector.plant import Plant
from inspector.records.settings import calendar_history, load_calendar
from inspector.records.tables import daily_count
from inspector.reports.yields import Period, week_of

Crew = tuple[str, str]
"""A station, by its present name, and a shift."""
WeekState = Literal["met", "short", "running", "not_due"]


class QuotaWeek(Model):
    monday: date
    inspected: int
    state: WeekState
    quota: int
    """That in force when the week closed."""


class QuotaRow(Model):
    station: str
    shift: str
    quota: int
    """Of the last week shown."""
    weeks: list[QuotaWeek]


def quota(plant: Plant, period: Period) -> list[QuotaRow]:
    """Whole weeks, from Monday, since the log began. A listed station that inspected nothing shows zeros."""
    mondays, day = list(period.mondays()), daily_count.c
    counts = select(
        day.station, day.shift, week_of(daily_count).label("week"), func.sum(day.passed + day.failed + day.held)
    )
    counts = counts.where(day.day.between(day_number(mondays[0]), day_number(mondays[-1]) + 6))
    done: Counter[tuple[Crew, date]] = Counter()
    with plant.database.read() as session:
        connection = session.connection()
        now, history = load_calendar(connection), calendar_history(session)
        for station, shift, monday, count in connection.execute(counts.group_by(day.station, day.shift, "week")):
            done[(now.station_named(station), shift), day_from_number(monday)] += int(count)
        began: dict[str, date] = {}
        for station, first in connection.execute(select(day.station, func.min(day.day)).group_by(day.station)):
            name = now.station_named(station)
            began[name] = min(day_from_number(first), began.get(name, date.max))
    today, worked = now.today(), sorted({crew for crew, _ in done})
    log_starts = min(began.values(), default=today)
    mondays = [monday for monday in mondays if monday >= monday_of(log_starts)] or mondays[-1:]

    def due_on(when: date) -> dict[Crew, int]:
        return _due(history.on(when), now, sorted({station for station, _ in worked if began[station] <= when}))

    opening = {monday: due_on(monday) if monday >= log_starts else {} for monday in mondays}
    closing = {monday: due_on(monday + timedelta(days=6)) for monday in mondays}

    def week(crew: Crew, monday: date) -> QuotaWeek:
        inspected, due = done[crew, monday], closing[monday].get(crew, 0)
        state: WeekState = "not_due"
        if due and inspected >= due:
            state = "met"
        elif due and monday == monday_of(today):
            state = "running"
        elif due and crew in opening[monday] and monday <= today:  # a crew that began in mid-week is not short
            state = "short"
        return QuotaWeek(monday=monday, inspected=inspected, state=state, quota=due)

    crews = dict.fromkeys([*(crew for monday in reversed(mondays) for crew in closing[monday]), *worked])
    stations = list(dict.fromkeys(station for station, _ in crews))
    rows = {crew: [week(crew, monday) for monday in mondays] for crew in crews}
    return [
        QuotaRow(station=station, shift=shift, quota=weeks[-1].quota, weeks=weeks)
        for (station, shift), weeks in sorted(rows.items(), key=lambda row: stations.index(row[0][0]))
    ]


def _due(calendar: Calendar, now: Calendar, at_work: list[str]) -> dict[Crew, int]:
    """While no station is listed, each that is at work has the plant's quota."""
    shifts = [shift.name for shift in calendar.shifts] or [NO_SHIFT]
    due = {} if calendar.stations else {(name, shift): calendar.quota for name in at_work for shift in shifts}
    for station in calendar.stations:
        for shift in shifts if station.shifts is None or not calendar.shifts else station.shifts:
            due[now.station_named(station.name), shift] = calendar.quota if station.quota is None else station.quota
    return {crew: count for crew, count in due.items() if count}
