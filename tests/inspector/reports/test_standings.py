"""Lists and reports give each truss the standing that its tag does."""

import csv
import io
from typing import get_args

from design_core.model import Policy, TrussReading
from inspector.engineering.approvals import approve_design
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.inspecting.standing import StandingName, truss_standing
from inspector.inspecting.starting import start_draft
from inspector.inspecting.steps import Steps
from inspector.reports.log import LogFilter, log_page
from inspector.reports.log_files import export_log
from inspector.reports.pdf.truss_report import truss_report
from tests.office_log import log_truss, pdf_text, reader
from tests.sample_lines import sample_revision

STANDINGS = {
    "good": "released",
    "mended": "released",
    "accepted": "released_by_engineer",
    "held": "on_hold",
    "short": "on_hold",
    "it's 100% :bad": "to_repair",
    "scrapped": "scrapped",
}


def decide(plant, serial, decision):
    record = log_truss(plant, serial, "peak_mended")
    sign_disposition(plant, record.id, NewDisposition(joint="J1", decision=decision, reason="Checked"), "Engineer 1")
    return record


def test_the_log_shows_filters_and_exports_the_standing(any_plant):
    plant = any_plant
    plant.folder.save_policy(Policy(reused_photo="note"))
    approve_design(plant, sample_revision().design, "Engineer 1", "Sample")
    for serial, kind in (("good", "pass"), ("mended", "fail"), ("MENDED", "pass"), ("held", "hold"), ("short", "pass")):
        log_truss(plant, serial, kind)
    for kind in ("pass", "fail"):
        log_truss(plant, "it's 100% :bad", kind)
    decide(plant, "accepted", "accept")
    decide(plant, "scrapped", "scrap")
    unfinished = start_draft(plant, sample_revision().hash, "Inspector 1", serial="short")
    Steps(plant, unfinished.id, "Inspector 1").add_reading(TrussReading(dimensions={"length": 7000}))

    assert {serial: truss_standing(plant, serial).standing for serial in STANDINGS} == STANDINGS
    assert {(row.serial.lower(), row.standing) for row in log_page(plant, LogFilter()).rows} == set(STANDINGS.items())
    for standing in get_args(StandingName):
        found = {row.serial.lower() for row in log_page(plant, LogFilter(standing=standing)).rows}
        assert found == {serial for serial, has in STANDINGS.items() if has == standing}
    for rows in ("inspections", "plates", "members"):
        sheet = b"".join(export_log(plant, LogFilter(serial="ACCEPTED"), reader(), rows, "csv")).decode("utf-8-sig")
        assert {row["Standing"] for row in csv.DictReader(io.StringIO(sheet))} == {"Released by the engineer"}


def test_the_truss_report_leads_with_the_standing_and_drops_a_remedy_that_no_longer_applies(plant):
    def text_of(record):
        return pdf_text(truss_report(plant, record.id, reader()))

    passed, failed = log_truss(plant, "A"), log_truss(plant, "A", "peak_mended")
    remedy = " ".join(reader().words.finding(failed.result.joints[0].remedy).split())[:40]
    assert all(words in text_of(passed) for words in ("TO BE REPAIRED", "This record: PASS", "inspected again"))
    assert remedy in text_of(failed)
    accepted = text_of(decide(plant, "B", "accept"))
    assert ("RELEASED BY THE" in accepted, remedy in accepted) == (True, False)
