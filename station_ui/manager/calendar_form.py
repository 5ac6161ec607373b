"""The form of the plant's name, zone, shifts and stations: a row for each shift and station, and some to spare."""

from itertools import zip_longest
from typing import NamedTuple, Self

from pydantic import BaseModel

from design_core.messages import msg
from design_core.model import InputError, parse_model
from inspector.home.calendar import Calendar

SPARE_SHIFTS, SPARE_STATIONS = 4, 12


class ShiftRow(NamedTuple):
    name: str
    start: str
    end: str


class StationRow(NamedTuple):
    name: str
    quota: str
    was: str
    """Its name when the page was opened, by which a renamed station is still known."""


class CalendarForm(BaseModel):
    plant: str = ""
    time_zone: str = ""
    quota: str = ""
    shift_name: list[str] = []
    shift_start: list[str] = []
    shift_end: list[str] = []
    station_name: list[str] = []
    station_quota: list[str] = []
    station_was: list[str] = []
    offered: list[int] = []
    """The rows of the shifts that had a tick box. Every station works a shift that is only now being added."""
    works: list[str] = []
    """Ticked boxes, each as "station row:shift row"."""
    removed: list[str] = []
    """Each as "shift:row" or "station:row"."""

    @classmethod
    def showing(cls, calendar: Calendar) -> Self:
        shifts, stations = calendar.shifts, calendar.stations
        names = [station.name for station in stations] + [""] * SPARE_STATIONS
        worked = [station.shifts for station in stations] + [None] * SPARE_STATIONS
        return cls(
            plant=calendar.plant,
            time_zone=calendar.time_zone,
            quota=str(calendar.quota),
            shift_name=[shift.name for shift in shifts] + [""] * SPARE_SHIFTS,
            shift_start=[shift.start for shift in shifts],
            shift_end=[shift.end for shift in shifts],
            station_name=names,
            station_quota=["" if station.quota is None else str(station.quota) for station in stations],
            station_was=names,
            offered=list(range(len(shifts))),
            works=[
                f"{row}:{place}"
                for row, only in enumerate(worked)
                for place, shift in enumerate(shifts)
                if only is None or shift.name in only
            ],
        )

    @property
    def shifts(self) -> list[ShiftRow]:
        rows = zip_longest(self.shift_name, self.shift_start, self.shift_end, fillvalue="")
        return [ShiftRow(name.strip(), start, end) for name, start, end in rows]

    @property
    def stations(self) -> list[StationRow]:
        rows = zip_longest(self.station_name, self.station_quota, self.station_was, fillvalue="")
        return [StationRow(name.strip(), quota.strip(), was) for name, quota, was in rows]

    def has_shift(self, row: int) -> bool:
        return f"shift:{row}" not in self.removed and (any(self.shifts[row]) or row in self.offered)

    def has_station(self, row: int) -> bool:
        ticked = [f"{row}:{place}" in self.works for place in self.offered]
        return f"station:{row}" not in self.removed and (
            any(self.stations[row]) or any(ticked) != all(ticked or [False])
        )

    def calendar(self) -> Calendar:
        shifts = {row: shift for row, shift in enumerate(self.shifts) if self.has_shift(row)}
        stations = {row: station for row, station in enumerate(self.stations) if self.has_station(row)}
        if not (self.time_zone.strip() and self.quota.strip()):
            raise InputError(msg("The time zone and the sampling quota cannot be blank."))
        if not all(map(all, shifts.values())):
            raise InputError(msg("Every shift needs a name, a start and an end. Fill in its row, or remove it."))
        if not all(station.name for station in stations.values()):
            raise InputError(msg("Every station needs a name. Fill in its row, or remove it."))
        listed = []
        for row, station in stations.items():
            works = [each.name for n, each in shifts.items() if n not in self.offered or f"{row}:{n}" in self.works]
            worked = works if len(works) < len(shifts) else None
            listed.append({"name": station.name, "quota": station.quota or None, "shifts": worked})
        fields = {
            "shifts": [shift._asdict() for shift in shifts.values()],
            "stations": listed,
            "renamed": {station.was: station.name for station in stations.values() if station.was},
        }
        return parse_model(Calendar, self.model_dump(include={"plant", "time_zone", "quota"}) | fields)
