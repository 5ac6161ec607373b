"""Stations, shifts and time zone; the plant's policy; the line's webhook."""

from dataclasses import replace
from typing import Annotated, Literal, get_args

from fastapi import APIRouter, Form, Response
from pydantic import BaseModel

from design_core.messages import msg
from design_core.model import InputError, Limits, Policy, parse_model
from design_core.model.policy import RequiredReading
from inspector import webhook
from inspector.accounts import Units
from inspector.home.calendar import Calendar, zone_names
from inspector.reports.log import logged_stations
from inspector.reports.settings import calendar_facts, policy_facts
from inspector.upkeep import setting_changes
from station_ui.manager.calendar_form import CalendarForm
from station_ui.manager.rendering import render
from station_ui.manager.settings_api import get_webhook
from station_ui.manager.typed_numbers import typed_number
from station_ui.shell import Facts, Manager, Visit
from station_ui.shell.formats import MM_PER_INCH, Formats

router = APIRouter(prefix="/manager/settings")

LENGTH_LIMITS = ("gap", "embedment", "dimension", "end_distance", "edge_distance")


class PolicyForm(BaseModel):
    translation: Literal["note", "fail"]
    rotation: Literal["note", "fail"]
    joints: Literal["all", "critical"]
    reused_photo: Literal["hold", "note"] | None = None
    accept_larger_plates: bool = False
    accept_larger_repair_plates: bool = False
    required_readings: list[RequiredReading] = []
    limit: list[str] = []
    """In the order of the fields of `Limits`."""
    unit: Units = "mm"
    """That in which the page showed the lengths."""

    def policy(self, saved: Policy, fmt: Formats) -> Policy:
        """A field that still reads as it was shown keeps its saved value, which may have more digits."""
        fmt = replace(fmt, unit=self.unit)
        limits = {
            name: value if typed.strip() == shown else _typed_limit(name, typed, fmt)
            for (name, value), shown, typed in zip(
                saved.limits, _shown_limits(saved.limits, fmt), self.limit, strict=False
            )
        }
        return parse_model(
            Policy,
            saved.model_dump() | self.model_dump(exclude={"limit", "unit"}, exclude_none=True) | {"limits": limits},
        )


def _shown_limits(limits: Limits, fmt: Formats) -> list[str]:
    def shown(name: str, value: float) -> str:
        return fmt.short(value / MM_PER_INCH, 4) if fmt.unit == "in" and name in LENGTH_LIMITS else fmt.short(value, 6)

    return ["" if value is None else shown(name, value) for name, value in limits]


def _typed_limit(name: str, typed: str, fmt: Formats) -> float | None:
    if name not in LENGTH_LIMITS or not typed.strip():
        return typed_number(typed)
    return round(fmt.to_mm(typed.replace(",", ".")), 6)  # no limit is in thousands: a comma is a decimal one


@router.get("")
def calendar_page(visit: Manager) -> Response:
    calendar = visit.plant.calendar()
    return _calendar_page(visit, calendar, CalendarForm.showing(calendar))


@router.post("")
def save_calendar(visit: Manager, form: Annotated[CalendarForm, Form()]) -> Response:
    with visit.unchanged(lambda: calendar_facts(visit.plant.calendar(), visit)):
        try:
            setting_changes.change_calendar(visit.plant, form.calendar(), visit.account.name)
        except InputError as error:
            return _calendar_page(visit, visit.plant.calendar(), form, visit.say(error))
    return visit.redirect("/manager/settings", visit.t("The settings are saved."))


def _calendar_page(visit: Visit, saved: Calendar, form: CalendarForm, error: str | None = None) -> Response:
    logged = sorted({*logged_stations(visit.plant), saved.station_named(visit.plant.station)})
    context = {"form": form, "facts": calendar_facts(saved, visit), "zones": zone_names(), "logged": logged}
    return render(visit, "manager/calendar.html", 422 if error else 200, error=error, **context)


@router.get("/policy")
def policy_page(visit: Manager) -> Response:
    policy, error = _saved_policy(visit)
    return render(
        visit,
        "manager/policy.html",
        policy=policy,
        facts=policy_facts(policy, visit),
        limits=dict(zip(Limits.model_fields, _shown_limits(policy.limits, visit.fmt), strict=True)),
        readings=get_args(RequiredReading),
        error=error,
    )


@router.post("/policy")
def save_policy(visit: Manager, form: Annotated[PolicyForm, Form()]) -> Response:
    with visit.unchanged(lambda: policy_facts(_saved_policy(visit)[0], visit)):
        setting_changes.change_policy(visit.plant, form.policy(_saved_policy(visit)[0], visit.fmt), visit.account.name)
    return visit.redirect("/manager/settings/policy", visit.t("The policy applies from the next inspection on."))


def _saved_policy(visit: Visit) -> tuple[Policy, str | None]:
    try:
        return visit.plant.policy(), None
    except InputError as fault:  # a file spoilt by hand is mended by saving the form
        return Policy(), visit.say(fault)


@router.get("/line")
def line_page(visit: Manager) -> Response:
    return render(visit, "manager/line.html", webhook=get_webhook(visit), facts=_line_facts(visit))


@router.post("/line")
def change_line(
    visit: Manager,
    action: Annotated[Literal["set", "clear", "test", "retry", "resend"], Form()],
    delivery: Annotated[int | None, Form(ge=1, lt=2**31)] = None,
    url: Annotated[str, Form()] = "",
) -> Response:
    plant, by, page = visit.plant, visit.account.name, "/manager/settings/line"
    with visit.unchanged(lambda: _line_facts(visit)):
        if action == "set":
            return visit.redirect(page, secret=setting_changes.set_webhook(plant, url, by))
        if action == "clear":
            setting_changes.clear_webhook(plant, by)
            return visit.redirect(page, visit.t("Verdicts are no longer sent."))
    if url.strip() not in ("", webhook.webhook_settings(plant.database).url):
        raise InputError(msg("The address that you typed is not saved yet. Save it first."))
    if action == "resend":
        return visit.redirect(page, visit.t("Back in the queue: {n}.", n=webhook.send_again(plant.database, delivery)))
    if action == "retry":
        webhook.retry_now(plant.database)
        return visit.redirect(page)
    if (sent := webhook.send_test(plant.database, by)).state != "delivered":
        raise InputError(msg("The test message was not delivered: {cause}", cause=InputError(sent.last_error or "")))
    return visit.redirect(page, visit.t("The test message was delivered."))


def _line_facts(visit: Visit) -> Facts:
    settings = webhook.webhook_settings(visit.plant.database)
    made = (
        settings.changed_at and f"{settings.changed_by}, {visit.fmt.time(settings.changed_at)}:{settings.changed_at:%S}"
    )
    return {visit.t("Webhook address"): settings.url, visit.t("Signing secret"): settings.url and made}
