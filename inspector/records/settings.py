"""The plant's settings as the chain holds them: what was in force when, and who made it so."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from sqlalchemy import Connection, delete, func, insert
from sqlmodel import Session, col, select

from design_core.model import Policy
from inspector.files.durable import write_atomically
from inspector.home.calendar import Calendar
from inspector.home.data_folder import POLICY_FILE, SETTINGS_FILE, DataFolder
from inspector.records.chain import append_record, list_records, record_from
from inspector.records.models import Record
from inspector.records.tables import plant_setting
from inspector.storage import Database
from inspector.storage.tables import InspectionRow, RecordRow

CALENDAR_CHANGE = "calendar"
POLICY_CHANGE = "policy"
WEBHOOK_CHANGE = "webhook"
STATION_CHANGE = "station"
EDITED_BY_HAND = (POLICY_FILE, SETTINGS_FILE)
"""The authors of changes that were found in those files. Nobody signed them."""
_LAST_NAME_FILE = "station-name.txt"
STORED_CALENDAR = select(plant_setting.c.value).where(plant_setting.c.name == CALENDAR_CHANGE)
"""The last one again, where the transaction that logs an inspection finds it in one trip."""


def load_calendar(connection: Connection) -> Calendar:
    return calendar_from(connection.scalar(STORED_CALENDAR))


def store_calendar(connection: Connection, calendar: Calendar) -> None:
    connection.execute(delete(plant_setting).where(plant_setting.c.name == CALENDAR_CHANGE))
    connection.execute(insert(plant_setting).values(name=CALENDAR_CHANGE, value=calendar.model_dump_json()))


@lru_cache(maxsize=4)
def calendar_from(stored: str | None) -> Calendar:
    return Calendar.model_validate_json(stored or "{}")


@dataclass(frozen=True)
class CalendarHistory:
    days: list[date]
    calendars: list[Calendar]
    """Each in force from its day on."""

    def on(self, day: date) -> Calendar:
        return self.calendars[bisect_right(self.days, day) - 1]

    def seconds_of(self, since: date, until: date) -> tuple[int, int]:
        """The first UTC second of these production days, and the first after them."""
        after = until + timedelta(days=1)
        start, end = (self.on(day - timedelta(days=1)).start_of(day) for day in (since, after))
        return start, end


def calendar_history(session: Session) -> CalendarHistory:
    """A calendar that was set before anything was inspected has been in force from the start."""
    first_inspection = session.exec(select(func.min(InspectionRow.id))).one()
    days, calendars = [date.min], [Calendar()]
    for row in session.exec(select(RecordRow).where(RecordRow.kind == CALENDAR_CHANGE).order_by(col(RecordRow.id))):
        record = record_from(row)
        calendar, before = Calendar.model_validate(record.body), calendars[-1]
        # Up to format 0006, whose records have no `renamed`, new shifts or a new zone recounted the whole log.
        recounted = "renamed" not in record.body and (calendar.time_zone, calendar.shifts) != (
            before.time_zone,
            before.shifts,
        )
        if recounted or first_inspection is None or record.id < first_inspection:
            days, calendars = [date.min], [calendar]
        else:
            days.append(max(days[-1], calendar.day_of(record.at)))
            calendars.append(calendar)
    return CalendarHistory(days, calendars)


def last_before(session: Session, kind: str, moment: datetime) -> Record | None:
    earlier = select(RecordRow).where(RecordRow.kind == kind, RecordRow.at < moment)
    row = session.exec(earlier.order_by(col(RecordRow.id).desc()).limit(1)).first()
    return record_from(row) if row else None


def policy_in_force(database: Database, folder: DataFolder) -> Policy:
    """The file's. An edit of it becomes a record, so this must not be called inside a write transaction."""
    policy = folder.policy()
    with database.read() as session:
        if policy == _last_recorded(session):
            return policy
    with database.write() as session:
        if (policy := folder.policy()) != _last_recorded(session):  # a manager's change may have been under way
            body, station = policy.model_dump(mode="json"), folder.settings.station
            append_record(session, POLICY_CHANGE, body, author=POLICY_FILE, station=station)
    return policy


def record_renaming(database: Database, folder: DataFolder) -> None:
    """Of this computer's station. The log is shared, so only the data folder knows which name was its own."""
    path, name = folder.path / _LAST_NAME_FILE, folder.settings.station

    def last_name() -> str:
        return path.read_text("utf-8", "replace") if path.exists() else ""

    if last_name() == name:
        return
    with database.write() as session:
        if (before := last_name()) not in ("", name):
            body = {"before": before, "after": name}
            append_record(session, STATION_CHANGE, body, author=SETTINGS_FILE, station=name)
        write_atomically(path, name.encode())


def _last_recorded(session: Session) -> Policy:
    last = list_records(session, POLICY_CHANGE, None, None, 1)
    return Policy.model_validate(last[0].body) if last else Policy()
