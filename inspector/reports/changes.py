"""A manager's changes to the plant's settings. Each is a record in the chain, so an audit shows who and when."""

from design_core.model import Policy
from inspector.plant import Plant
from inspector.records import append_record
from inspector.reports.calendar import Calendar
from inspector.reports.plant_settings import load_calendar, store_calendar
from inspector.reports.rollups import recount

CALENDAR_CHANGE = "calendar"
POLICY_CHANGE = "policy"


def change_calendar(plant: Plant, calendar: Calendar, by: str) -> None:
    """New shifts or a new time zone apply to the whole log, which is recounted in the same transaction."""
    with plant.database.write() as session:
        connection = session.connection()
        before = load_calendar(connection)
        if calendar == before:
            return
        store_calendar(connection, calendar)
        if (calendar.time_zone, calendar.shifts) != (before.time_zone, before.shifts):
            recount(connection, calendar)
        append_record(session, CALENDAR_CHANGE, calendar.model_dump(mode="json"), author=by, station=plant.station)


def change_policy(plant: Plant, policy: Policy, by: str) -> None:
    with plant.database.write() as session:
        append_record(session, POLICY_CHANGE, policy.model_dump(mode="json"), author=by, station=plant.station)
        plant.folder.save_policy(policy)
