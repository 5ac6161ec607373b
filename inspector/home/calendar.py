"""The plant's clock: time zone, shifts, stations and sampling quota.

The log holds UTC. Days and shifts go by the wall clock in the plant's zone, and a production day starts when the
shift that runs over midnight ends, so that a night's work counts on the day that it began.
"""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from itertools import combinations
from typing import Annotated, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from design_core.messages import msg
from design_core.model import InputError
from design_core.model.base import Model, Name, require_unique

DAY_S = 86_400
DAY_MINUTES = 1440
NO_SHIFT = ""
_EPOCH = date(1970, 1, 1)

WallClock = Annotated[str, StringConstraints(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")]
Quota = Annotated[int, Field(ge=0, le=100_000)]


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(msg("is no time zone; write it like America/Toronto")) from None
    return name


ZoneName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_+/-]{1,60}$"), AfterValidator(_known_zone)]


def _minute(clock: str) -> int:
    return 60 * int(clock[:2]) + int(clock[3:])


class Shift(Model):
    """From `start` up to, but not including, `end`. Equal times make a shift of 24 hours."""

    name: Name
    start: WallClock
    end: WallClock

    @property
    def start_minute(self) -> int:
        return _minute(self.start)

    @property
    def minutes(self) -> int:
        return (_minute(self.end) - self.start_minute) % DAY_MINUTES or DAY_MINUTES

    def covers(self, minute: int) -> bool:
        return (minute - self.start_minute) % DAY_MINUTES < self.minutes


class Station(Model):
    name: Name
    quota: Quota | None = None
    """The plant's when absent."""
    shifts: list[Name] | None = None
    """The shifts that it works; all of them when absent."""


class Calendar(Model):
    time_zone: ZoneName = "UTC"
    shifts: list[Shift] = Field(default=[], max_length=12)
    stations: list[Station] = Field(default=[], max_length=200)
    quota: Quota = 3
    """Trusses to inspect at each station, in each shift, each week."""
    plant: Annotated[str, StringConstraints(max_length=100, strip_whitespace=True)] = ""
    """The plant's name, for its reports."""
    renamed: dict[Name, Name] = Field(default={}, max_length=2000)
    """Each name that a station once had, to the one that it has now. Records keep the name of their day."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_unique("shifts", (shift.name for shift in self.shifts))
        require_unique("stations", (station.name for station in self.stations))
        for one, other in combinations(self.shifts, 2):
            if one.covers(other.start_minute) or other.covers(one.start_minute):
                raise ValueError(msg("shifts: {name} and {name2} overlap", name=one.name, name2=other.name))
        for station in self.stations:
            for name in set(station.shifts or ()) - {shift.name for shift in self.shifts}:
                raise ValueError(
                    msg("stations: {name} works {name2!r}, which is no shift", name=station.name, name2=name)
                )
        return self

    def following(self, before: "Calendar") -> "Calendar":
        """These settings as the next after `before`, whose renames stand, as does the plant's name if none is given."""
        new = {old: name for old, name in self.renamed.items() if old != name and old not in before.renamed}
        listed, known = {station.name for station in self.stations}, {station.name for station in before.stations}
        taken = [name for old, name in new.items() if name in {*known, *new} or before.renamed.get(name, old) != old]
        renamed = {old: new.get(name, name) for old, name in before.renamed.items()} | new
        renamed = {old: name for old, name in renamed.items() if old != name}
        for name in (*taken, *sorted(listed & renamed.keys())):
            raise InputError(msg("The name {name} belongs to another station's history. Choose another.", name=name))
        plant = self.plant if "plant" in self.model_fields_set else before.plant
        return self.model_copy(update={"renamed": renamed, "plant": plant})

    def station_named(self, name: str) -> str:
        """The present name of the station that has or had this one."""
        return self.renamed.get(name, name)

    def names_of(self, station: str) -> list[str]:
        """Its present name, then those that it had."""
        now = self.station_named(station)
        return [now, *(old for old, name in self.renamed.items() if name == now)]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def day_start_minute(self) -> int:
        return max([0, *(shift.start_minute + shift.minutes - DAY_MINUTES for shift in self.shifts)])

    def wall_time(self, moment: datetime) -> datetime:
        return moment.astimezone(self.zone).replace(tzinfo=None, microsecond=0)

    def day_of(self, moment: datetime) -> date:
        return (self.wall_time(moment) - timedelta(minutes=self.day_start_minute)).date()

    def shift_of(self, moment: datetime) -> str:
        wall = self.wall_time(moment)
        return next((shift.name for shift in self.shifts if shift.covers(60 * wall.hour + wall.minute)), NO_SHIFT)

    def today(self) -> date:
        return self.day_of(datetime.now(UTC))

    def start_of(self, day: date) -> int:
        """A production day's first second, in UTC."""
        return int((datetime.combine(day, time(), self.zone) + timedelta(minutes=self.day_start_minute)).timestamp())


def moment_of(second: int) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=second)


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def day_from_number(number: int) -> date:
    return _EPOCH + timedelta(days=number)


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())
