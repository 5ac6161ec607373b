"""A manager's changes to the plant's settings. Each is a record in the chain, and applies from then on."""

from contextlib import suppress
from urllib.parse import urlsplit

from design_core.model import InputError, Policy
from inspector import webhook
from inspector.home.calendar import Calendar
from inspector.plant import Plant
from inspector.records.chain import append_record
from inspector.records.settings import CALENDAR_CHANGE, POLICY_CHANGE, WEBHOOK_CHANGE, load_calendar, store_calendar


def change_calendar(plant: Plant, wanted: Calendar, by: str) -> Calendar:
    with plant.database.write() as session:
        before = load_calendar(session.connection())
        if (calendar := wanted.following(before)) != before:
            append_record(session, CALENDAR_CHANGE, calendar.model_dump(mode="json"), author=by, station=plant.station)
            store_calendar(session.connection(), calendar)
    return calendar


def change_policy(plant: Plant, policy: Policy, by: str) -> None:
    with suppress(InputError):  # a file spoilt by hand is mended by this
        if policy == plant.policy():
            return
    body = policy.model_dump(mode="json")
    plant.append(POLICY_CHANGE, body, author=by, also=lambda *_: plant.folder.save_policy(policy))


def set_webhook(plant: Plant, url: str, by: str) -> str:
    """Gives the new signing secret. The record names only the host, since a path may hold a key."""
    secret = webhook.set_webhook(plant.database, url, by)
    plant.append(WEBHOOK_CHANGE, {"host": urlsplit(url.strip()).hostname}, author=by)
    return secret


def clear_webhook(plant: Plant, by: str) -> None:
    if webhook.webhook_settings(plant.database).url:
        webhook.clear_webhook(plant.database, by)
        plant.append(WEBHOOK_CHANGE, {"host": None}, author=by)
