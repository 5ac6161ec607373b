"""Settings in their reader's words, each by its name. A stale form and the audit trail both compare these."""

from collections.abc import Iterator, Mapping

from design_core.messages.units import MM_PER_INCH
from design_core.model import Policy
from inspector.accounts import Account
from inspector.accounts.models import LANGUAGES
from inspector.home.calendar import Calendar
from inspector.reports.labels import Labels
from inspector.reports.reader import Reader

Facts = dict[str, str]


def policy_facts(policy: Policy, reader: Reader) -> Facts:
    t, fmt, labels, limits = reader.t, reader.fmt, Labels(reader), policy.limits
    outcome = {"note": t("Note it, and pass"), "fail": t("Fail the joint")}
    reused = {"hold": t("Hold the face"), "note": t("Note it, and pass")}
    joints = {"all": t("Every joint"), "critical": t("Critical joints only (design JSI of 0.80 and over)")}
    unit, mm_each = labels.unit, 1.0 if fmt.unit == "mm" else MM_PER_INCH
    lengths = {
        t("Gap between members ({unit})", unit=unit): limits.gap,
        t("Gap under the plate ({unit})", unit=unit): limits.embedment,
        t("Dimensions (± {unit})", unit=unit): limits.dimension,
        t("End distance ({unit})", unit=unit): limits.end_distance,
        t("Edge distance ({unit})", unit=unit): limits.edge_distance,
    }
    others = {t("Plate rotation (± degrees)"): limits.rotation_deg, t("Share of defects (0 to 1)"): limits.defect_share}
    return {
        t("Shifted too far"): outcome[policy.translation],
        t("Turned too far"): outcome[policy.rotation],
        t("Accept a plate that is larger than drawn"): labels.yes_no(policy.accept_larger_plates),
        t("Accept a larger plate on a repair"): labels.yes_no(policy.accept_larger_repair_plates),
        t("A photo that stands for another serial"): reused[policy.reused_photo],
        t("Joints"): joints[policy.joints],
        t("Hold the truss until these are entered"): labels.causes([*policy.required_readings]) or t("None"),
        **{name: fmt.short(mm / mm_each, 4) for name, mm in lengths.items() if mm is not None},
        **{name: fmt.short(value, 4) for name, value in others.items() if value is not None},
    }


def calendar_facts(calendar: Calendar, reader: Reader) -> Facts:
    t = reader.t
    facts = {t("Plant name"): calendar.plant} if calendar.plant else {}
    facts |= {t("Time zone"): calendar.time_zone, t("Sampling quota"): str(calendar.quota)}
    for shift in calendar.shifts:
        facts[t("Shift “{name}”", name=shift.name)] = f"{shift.start}–{shift.end}"
    for station in calendar.stations:
        quota = t("the plant's quota") if station.quota is None else t("quota {n}", n=station.quota)
        shifts = [t("every shift")] if station.shifts is None else station.shifts or [t("No shift")]
        facts[t("Station “{name}”", name=station.name)] = ", ".join([quota, *shifts])
    for name in sorted(set(calendar.renamed.values())):
        facts[t("Former names of “{name}”", name=name)] = ", ".join(calendar.names_of(name)[1:])
    return facts


def account_facts(account: Account, reader: Reader) -> Facts:
    t, labels = reader.t, Labels(reader)
    facts = {
        t("Role"): ", ".join(map(reader.words.role, account.roles)),
        t("May sign in"): labels.yes_no(account.active),
    }
    if account.machine:
        return facts
    return facts | {
        t("Badge"): labels.yes_no(account.has_badge),
        t("Language"): LANGUAGES[account.language],
        t("Units"): t("Millimetres and kN") if account.units == "mm" else t("Inches and pounds"),
    }


def differences(before: Mapping[str, str], after: Mapping[str, str]) -> Iterator[str]:
    for name in {**after, **before}:
        if name not in before:
            yield f"{name} — {after[name]}"
        elif before[name] != after.get(name):
            yield f"{name} — {before[name]} → {after.get(name, '–')}"
