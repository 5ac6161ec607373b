"""A period on paper, with the head of the chain: whoever keeps this can later show that the log was cut short."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from design_core.model import InputError, Policy
from inspector.home.calendar import moment_of
from inspector.plant import Plant
from inspector.records.settings import POLICY_CHANGE, calendar_history, last_before
from inspector.reports.coverage import HOWS, coverage
from inspector.reports.discards import discards_in, standing_text
from inspector.reports.labels import Labels
from inspector.reports.log import LogFilter, LogRow, log_rows
from inspector.reports.pdf.document import Flowable, banner, build, facts, heading, state, table, text
from inspector.reports.quota import QuotaWeek, quota
from inspector.reports.reader import Reader
from inspector.reports.settings import policy_facts
from inspector.reports.signed import signed_in
from inspector.reports.signers import Signers
from inspector.reports.stations import station_reports
from inspector.reports.yields import Overview, Period, Tally, overview
from inspector.storage import utc_now

LISTED = 500
"""Rows of each list. The pack's spreadsheets have them all."""
WEEKS_ACROSS = 7


def audit_report(plant: Plant, period: Period, reader: Reader, by: str) -> bytes:
    with suppress(InputError):
        plant.policy()  # an edit of its file belongs in the report
    t, calendar = reader.t, plant.calendar()
    time_zone = calendar.time_zone
    counted = overview(plant, period)
    sections = [
        *_yields(counted, reader),
        *_policy(plant, period, reader),
        *_appendix_g(plant, period, reader),
        *_quota(plant, period, reader),
        *_stations(plant, counted, reader),
        *_inspections(plant, period, reader),
        *_discards(plant, counted, reader),
        *_signed(plant, period, reader),
    ]
    head, dates = plant.head(), t("{since} to {until}", since=period.since, until=period.until)
    opening = [
        text(" · ".join(filter(None, (t("Audit report"), calendar.plant))), "title"),
        text(f"{dates} ({time_zone})", "paragraph"),
    ]
    if counted.total.simulated:
        opening.append(banner("hold", t("{n} of these inspections are simulated.", n=counted.total.simulated)))
    how = t("Keep this report apart from the log. This command then shows any record altered or cut off since:")
    pairs = [
        (t("Made"), f"{reader.fmt.time(utc_now())} · {Signers(plant, t)(by)}"),
        (t("Head of the chain"), text(head, "bold")),
        (t("To verify"), [text(how), text(f"truss-inspector verify --head {head}", "small", fontSize=7)]),
        (t("Open holds now"), counted.open_holds),
        (t("Unrepaired rejects now"), counted.unrepaired_rejects),
        (t("Discarded inspections"), f"{counted.discarded} ({t('{n} after a fail', n=counted.discarded_at_fail)})"),
        (t("Unfinished inspections"), f"{counted.unfinished} ({t('as of now')})"),
    ]
    footer = f"{t('Head of the chain')} {head}"
    story = [*opening, facts(pairs), *sections]
    return build(story, reader, title=f"{t('Audit report')} {dates}", footer=footer, time_zone=time_zone)


def _yields(counted: Overview, reader: Reader) -> Iterator[Flowable]:
    t, fmt = reader.t, reader.fmt

    def row(name: object, tally: Tally) -> list[object]:
        counts = (tally.trusses, tally.passed, tally.failed, tally.held, tally.repeats)
        return [name, *counts, fmt.percent(tally.first_pass_yield)]

    rows = [
        row(text(t("Whole plant"), "bold"), counted.total),
        *(row(f"{t('Station')} · {tally.name}", tally) for tally in counted.stations),
        *(row(f"{t('Shift')} · {Labels(reader).shift(tally.name)}", tally) for tally in counted.shifts),
    ]
    headers = ["", t("Trusses"), t("Passed"), t("Failed"), t("Held"), t("Re-inspections"), t("First-pass yield")]
    yield heading(t("First-pass yield"))
    yield table(headers, rows, [2.6, 1, 1, 1, 1, 1.3, 1.4], numbers=range(1, 7))
    if counted.yield_with_discards != counted.total.first_pass_yield:
        rate = fmt.percent(counted.yield_with_discards)
        yield text(
            t("With the inspections discarded after a fail counted as rejects, the yield is {percent}.", percent=rate)
        )
    if counted.causes:
        causes = [
            [reader.words.check(c.cause), c.failed, c.held, fmt.percent(c.cumulative_share, 0)] for c in counted.causes
        ]
        yield heading(t("Causes"))
        yield table([t("Cause"), t("Failed"), t("Held"), t("Cumulative")], causes, [4, 1, 1, 1], numbers=(1, 2, 3))


def _policy(plant: Plant, period: Period, reader: Reader) -> Iterator[Flowable]:
    t = reader.t
    with plant.database.read() as session:
        end = calendar_history(session).seconds_of(period.since, period.until)[1]
        record = last_before(session, POLICY_CHANGE, moment_of(end))
    made = t("No change is on record: this is the default policy.")
    if record:
        last = {
            "by": Signers(plant, t)(record.author, record.at),
            "time": reader.fmt.time(record.at),
            "record": record.id,
        }
        made = t("Last changed: {by}, {time}, record {record}. Signed records lists each change.", **last)
    yield heading(t("Policy in force at the end of the period"))
    yield text(made, "paragraph")
    yield table([], policy_facts(Policy.model_validate(record.body if record else {}), reader).items(), [1, 1])


def _appendix_g(plant: Plant, period: Period, reader: Reader) -> Iterator[Flowable]:
    t, listed = reader.t, list(islice(log_rows(plant, LogFilter(**period.model_dump())), LISTED + 1))
    counts = coverage(plant.inspection(row.id) for row in listed[:LISTED])
    if not any(counts.values()):
        return
    rows = [
        [clause.number, reader.words.check(clause.check), *(n[how] for how in HOWS)] for clause, n in counts.items()
    ]
    yield heading(t("TPIC 2019 Appendix G, clause by clause"))
    yield text(
        t("Inspections. What was left out at any joint counts as not checked, and one entry by hand as by hand."),
        "small",
    )
    headers = [t("Clause"), t("Check"), t("Measured"), t("Entered by hand"), t("Not checked")]
    yield table(headers, rows, [1, 3, 1.3, 1.3, 1.3], numbers=(2, 3, 4))
    if len(listed) > LISTED:
        yield text(t("The period's first {n} inspections are counted.", n=LISTED), "small")


def _quota(plant: Plant, period: Period, reader: Reader) -> Iterator[Flowable]:
    t, labels, rows = reader.t, Labels(reader), quota(plant, period)
    if not rows:
        return
    mondays = [week.monday for week in rows[0].weeks]
    yield heading(t("Sampling quota"))
    yield text(t("Trusses inspected in each week, from Monday. ✓ met, ✗ short, … still running."), "small")
    signs = {"met": " ✓", "short": " ✗", "running": " …", "not_due": ""}

    def tally(week: QuotaWeek) -> str:
        return f"{week.inspected}{f'/{week.quota}' if week.quota else ''}{signs[week.state]}"

    for first in range(max(0, len(mondays) - 8 * WEEKS_ACROSS), len(mondays), WEEKS_ACROSS):
        shown = slice(first, first + WEEKS_ACROSS)
        headers = [t("Station"), t("Shift"), t("Quota"), *map(str, mondays[shown])]
        cells = [[row.station, labels.shift(row.shift), row.quota, *map(tally, row.weeks[shown])] for row in rows]
        yield table(headers, cells, [1.5, 1.1, 0.7] + [1] * (len(headers) - 3), numbers=range(2, len(headers)))
    if len(mondays) > 8 * WEEKS_ACROSS:
        yield text(t("Only the last {n} weeks are shown.", n=8 * WEEKS_ACROSS), "small")


def _stations(plant: Plant, counted: Overview, reader: Reader) -> Iterator[Flowable]:
    t, labels = reader.t, Labels(reader)
    rows = [
        [
            report.station,
            state("hold" if report.warnings else "note", labels.control(report.state)),
            reader.fmt.number(report.lowest_cpk, 2),
            [
                *(text(labels.warning(chart)) for chart in report.warnings),
                *(text(labels.tolerance(each.standard, each.tolerance), "small") for each in report.tolerances),
            ],
        ]
        for report in station_reports(plant, counted.period, [each.name for each in counted.stations], offsets=False)
    ]
    if rows:
        yield heading(t("Plate placement"))
        yield table([t("Station"), t("Status"), t("Lowest Cpk"), ""], rows, [1.3, 1.3, 1, 5], numbers=(2,))


def _inspections(plant: Plant, period: Period, reader: Reader) -> Iterator[Flowable]:
    """The rejects, the holds, and the passes with a plate out of tolerance."""
    t, labels = reader.t, Labels(reader)
    headers = [t("Record"), t("Time"), t("Serial"), t("Job and mark"), t("Station")]
    shares = [0.85, 1.55, 1.4, 1.8, 1.1]

    def listed(**wanted: object) -> list[LogRow]:
        return list(islice(log_rows(plant, LogFilter.model_validate(dict(period) | wanted)), LISTED + 1))

    def named(row: LogRow) -> list[object]:
        return [row.id, reader.fmt.time(row.finished_at), row.serial, f"{row.job} · {row.mark}", row.station]

    def outcome(row: LogRow) -> list[object]:
        now = [text(labels.standing(row.standing)), text(labels.state(row.state, row.verdict), "small")]
        return [labels.causes(row.causes, row.joints), now]

    lists = {
        ("fail", True): t("Rejects at first inspection"),
        ("hold", True): t("Holds at first inspection"),
        ("fail", False): t("Rejects at re-inspection"),
        ("hold", False): t("Holds at re-inspection"),
    }
    for (verdict, first), title in lists.items():
        if (rows := [named(row) + outcome(row) for row in listed(verdict=verdict, first=first)]) or first:
            yield from _listing(title, [*headers, t("Causes"), t("Standing")], rows, [*shares, 2, 1.5], reader)
    rows = [[*named(row), row.deviations] for row in listed(deviation=True)]
    yield from _listing(t("Joints that passed out of tolerance"), [*headers, t("Joints")], rows, [*shares, 3.5], reader)


def _discards(plant: Plant, counted: Overview, reader: Reader) -> Iterator[Flowable]:
    t, labels, signer = reader.t, Labels(reader), Signers(plant, reader.t)
    rows: list[list[object]] = [
        [
            row.id,
            f"{signer(row.by, row.at)}\n{reader.fmt.time(row.at)}",
            f"{row.serial}\n{row.job} · {row.mark}",
            row.station,
            f"{standing_text(row.stood_at, row.failed, reader)}\n{labels.causes(row.causes, row.joints)}",
            row.reason,
        ]
        for row in islice(discards_in(plant, counted.period), LISTED + 1)
    ]
    headers = [t("Record"), t("Discarded by"), t("Serial"), t("Station"), t("Stood at"), t("Reason")]
    yield from _listing(t("Discarded inspections"), headers, rows, [0.85, 1.55, 1.8, 1.1, 2.2, 2.7], reader)


def _signed(plant: Plant, period: Period, reader: Reader) -> Iterator[Flowable]:
    t = reader.t
    rows: list[list[object]] = [
        [record.id, f"{by}\n{reader.fmt.time(record.at)}", *said]
        for record, by, *said in islice(signed_in(plant, period, reader), LISTED + 1)
    ]
    headers = [t("Record"), t("Signed by"), t("Decision"), t("Subject"), t("Reason")]
    yield from _listing(t("Signed records"), headers, rows, [0.85, 1.55, 1.7, 2, 4.1], reader)


def _listing(
    title: str, headers: list[str], rows: list[list[object]], shares: list[float], reader: Reader
) -> Iterator[Flowable]:
    yield heading(title)
    yield table(headers, rows[:LISTED], shares) if rows else text(reader.t("None in this period."))
    if len(rows) > LISTED:
        yield text(
            reader.t("The first {n} are listed. The audit pack's spreadsheets hold them all.", n=LISTED), "small"
        )
