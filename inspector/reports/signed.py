"""The audit trail: dispositions, decisions on designs, and every change of a setting, a person or a token."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from design_core.model import Policy
from inspector.accounts.trail import PERSON_CHANGE, TOKEN_CHANGE, Changed
from inspector.engineering.library import PLATE_LIBRARY, QUALITY_FACTOR
from inspector.files.spreadsheets import Cell, Sheet
from inspector.home.calendar import Calendar, moment_of
from inspector.plant import Plant
from inspector.records.dispositions import KIND as DISPOSITION
from inspector.records.models import Record
from inspector.records.revisions import ANSWER, APPROVAL, WITHDRAWAL
from inspector.records.settings import CALENDAR_CHANGE, POLICY_CHANGE, STATION_CHANGE, WEBHOOK_CHANGE, calendar_history
from inspector.reports.labels import Labels
from inspector.reports.reader import Reader
from inspector.reports.settings import account_facts, calendar_facts, differences, policy_facts
from inspector.reports.signers import Signers
from inspector.reports.yields import Period
from inspector.storage.tables import RecordRow

KINDS = (
    *(DISPOSITION, APPROVAL, WITHDRAWAL, ANSWER, PLATE_LIBRARY, QUALITY_FACTOR),
    *(CALENDAR_CHANGE, POLICY_CHANGE, STATION_CHANGE, WEBHOOK_CHANGE, PERSON_CHANGE, TOKEN_CHANGE),
)


class Signed(NamedTuple):
    record: Record
    by: str
    what: str
    subject: str
    detail: str
    """The reason given, or what changed."""


def signed_in(plant: Plant, period: Period, reader: Reader, *, newest_first: bool = False) -> Iterator[Signed]:
    """From the chain itself."""
    signer, place = Signers(plant, reader.t), col(RecordRow.id)
    with plant.database.read() as session:
        start, end = map(moment_of, calendar_history(session).seconds_of(period.since, period.until))
    within = select(place).where(col(RecordRow.kind).in_(KINDS), col(RecordRow.at) >= start, col(RecordRow.at) < end)
    for record in map(plant.record, sorted(plant.values(within), reverse=newest_first)):
        yield Signed(record, signer(record.author, record.at), *_describe(plant, record, reader))


def signed_sheet(plant: Plant, period: Period, reader: Reader) -> Sheet:
    t, calendar = reader.t, plant.calendar()
    headers = [t("Record"), f"{t('Time')} ({calendar.time_zone})", t("Signed by"), t("Decision"), t("Subject")]
    rows: Iterator[list[Cell]] = (
        [record.id, calendar.wall_time(record.at), *said, record.hash]
        for record, *said in signed_in(plant, period, reader)
    )
    return Sheet(t("Signed records"), [*headers, t("Reason"), t("Record hash")], rows)


def _describe(plant: Plant, record: Record, reader: Reader) -> tuple[str, str, str]:
    t, labels, body = reader.t, Labels(reader), record.body
    on_designs = {APPROVAL: t("Design approved"), WITHDRAWAL: t("Design withdrawn"), ANSWER: t("Design answered")}
    if record.kind == DISPOSITION:
        why = " — ".join(filter(None, (body["reason"], body["repair"])))
        return labels.decision(body["decision"]), f"{record.serial}, {labels.joint(body['joint'])}", why
    if record.kind in on_designs:
        why = " — ".join(filter(None, (body["reason"], body.get("moved_to") and f"→ {body['moved_to']}")))
        return on_designs[record.kind], f"{body['job']} {body['mark']} ({body['design_hash'][:12]})", why
    if record.kind in (PERSON_CHANGE, TOKEN_CHANGE):
        return _account_change(Changed.model_validate(body), reader)
    return t("Settings changed"), *_setting_change(plant, record, reader)


def _account_change(changed: Changed, reader: Reader) -> tuple[str, str, str]:
    t, before, after = reader.t, changed.before, changed.after
    lines = list(differences(account_facts(before, reader) if before else {}, account_facts(after, reader)))
    renewals = {"secret": t("New PIN or password"), "badge": t("New badge"), "token": t("New token")}
    lines += [renewals[name] for name in changed.renewed if before]
    if after.machine:
        what = t("Token issued") if changed.renewed else t("Token revoked")
    else:
        what = t("Person changed") if before else t("Person added")
    return what, after.name, "\n".join(lines)


def _setting_change(plant: Plant, record: Record, reader: Reader) -> tuple[str, str]:
    """A record holds the whole setting, so what changed is its difference from the one before."""
    t, body = reader.t, record.body
    before = next((earlier.body for earlier in plant.records(record.kind, before_id=record.id, limit=1)), {})
    if record.kind == CALENDAR_CHANGE:
        was, now = (calendar_facts(Calendar.model_validate(each), reader) for each in (before, body))
        return t("Stations and shifts"), "\n".join(differences(was, now))
    if record.kind == POLICY_CHANGE:
        was, now = (policy_facts(Policy.model_validate(each), reader) for each in (before, body))
        return t("Policy"), "\n".join(differences(was, now))
    if record.kind == STATION_CHANGE:
        return t("Station"), f"{body['before']} → {body['after']}"
    if record.kind == WEBHOOK_CHANGE:
        return t("Webhook address"), f"{before.get('host') or '–'} → {body['host'] or '–'}"
    if record.kind == PLATE_LIBRARY:
        saved = (f"{name} — {', '.join(values)}" for name, values in body["plate_types"].items())
        return t("Plate library"), "\n".join(saved)
    return t("Quality factor"), " → ".join(reader.fmt.number(each.get("quality_factor"), 2) for each in (before, body))
