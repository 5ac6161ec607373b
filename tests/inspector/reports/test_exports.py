import csv
import io
import zipfile
from datetime import date, datetime
from types import SimpleNamespace

import pytest
from openpyxl import load_workbook

from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.files import spreadsheets
from inspector.files.spreadsheets import Sheet, csv_chunks, xlsx_chunks
from inspector.home.calendar import Calendar, Shift
from inspector.records.models import StoredPhoto
from inspector.reports.audit_pack import audit_pack
from inspector.reports.control_charts import control_chart
from inspector.reports.labels import Labels
from inspector.reports.log import LogFilter
from inspector.reports.log_files import export_log
from inspector.reports.pdf.audit_report import audit_report
from inspector.reports.pdf.truss_report import truss_report
from inspector.reports.settings import calendar_facts
from inspector.reports.yields import Period
from tests.office_log import checked, log_truss, pdf_text, reader
from tests.sample_lines import SAMPLES

JUNE = Period(since=date(2025, 6, 1), until=date(2025, 6, 30))
AWKWARD = ["=1+1", -3.2, "-3.2", "00123", "#N/A", " @SUM(A1)", 'é,;"\n', datetime(2025, 6, 4, 12)]


def rows_of(data, delimiter=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def test_in_xlsx_text_stays_text_and_numbers_stay_numbers():
    sheet = load_workbook(io.BytesIO(b"".join(xlsx_chunks(Sheet("S", ["a"], [[*AWKWARD, "bell\x07"]]))))).active
    assert [cell.value for cell in sheet[2]] == [*AWKWARD, "bell\ufffd"]
    assert "".join(cell.data_type for cell in sheet[2]) == "snsssssds"


@pytest.mark.parametrize(("comma", "delimiter", "number"), [(False, ",", "-3.2"), (True, ";", "-3,2")])
def test_in_csv_no_text_is_a_formula(comma, delimiter, number):
    data = b"".join(csv_chunks(Sheet("S", ["a"], [AWKWARD]), decimal_comma=comma))
    assert rows_of(data, delimiter)[1] == [
        *("'=1+1", number, "'-3.2", "00123", "#N/A", "' @SUM(A1)", 'é,;"\n', "2025-06-04 12:00:00")
    ]


def test_rows_past_a_full_sheet_go_on_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 2)
    book = load_workbook(io.BytesIO(b"".join(xlsx_chunks(Sheet("S", ["n"], ([n] for n in range(5)))))))
    assert [[row[0] for row in sheet.values] for sheet in book] == [["n", 0, 1], ["n", 2, 3], ["n", 4]]


def test_the_log_is_exported_in_the_readers_language_and_units(any_plant):
    record = log_truss(any_plant, "=A1", "fail")
    log_truss(any_plant, "B")
    rejects = LogFilter(verdict="fail")
    row = dict(zip(*rows_of(b"".join(export_log(any_plant, rejects, reader(), "inspections", "csv"))), strict=True))
    assert (row["Serial"], row["Verdict"], row["Joints"], row["Record hash"]) == ("'=A1", "Fail", "J1, J3", record.hash)

    book = load_workbook(io.BytesIO(b"".join(export_log(any_plant, rejects, reader("fr", "in"), "plates", "xlsx"))))
    headers, first, *others = book.active.values
    assert len(others) == 15
    assert first[headers.index("dx (po)")] == pytest.approx(record.faces[0].camera.plates[0].dx / 25.4, abs=1e-4)


def test_the_truss_report_keeps_peoples_text_as_text(plant):
    serial, reason = "<b>Émile & Łukasz</b>", '<img src="x"/> &amp; ' + "long " * 700
    record = log_truss(plant, serial, "fail", job="屋", simulated=True)
    sign_disposition(plant, record.id, NewDisposition(joint="J1", decision="accept", reason=reason), "Engineer 1")
    text = pdf_text(truss_report(plant, record.id, reader()))
    for expected in (
        serial,
        '<img src="x"/> &amp;',
        "[U+5C4B]",
        "FAIL",
        "TPIC 2019",
        "G.4.1.4.1",
        "±6.4 mm",
        record.hash,
    ):
        assert expected in text
    assert "Simulated: no truss was inspected" in text
    assert "Rapport d'inspection" in pdf_text(truss_report(plant, record.id, reader("fr", "in")))


def test_the_truss_report_shows_a_photo_and_owns_up_to_a_lost_one(plant):
    kept = plant.evidence.put((SAMPLES / "fink-good" / "J1_front.jpg").read_bytes())
    first, *others = checked("pass")[0]
    photos = [StoredPhoto(sha256=kept), StoredPhoto(sha256="0" * 64)]
    record = log_truss(plant, "A", faces=[first.model_copy(update={"photos": photos}), *others])
    pdf = truss_report(plant, record.id, reader())
    assert pdf.count(b"/Subtype /Image") == 1
    assert "This photo is missing or has been altered." in pdf_text(pdf)


def test_the_audit_pack_prints_the_head_of_the_chain(any_plant):
    record = log_truss(any_plant, "REJ-1", "fail")
    signed = sign_disposition(any_plant, record.id, NewDisposition(joint="J3", decision="scrap", reason="Split"), "E")
    period = Period(since=JUNE.since, until=max(JUNE.until, min(signed.signed_at.date(), date(2035, 1, 1))))
    pack = zipfile.ZipFile(io.BytesIO(b"".join(audit_pack(any_plant, period, reader(), "Manager 1"))))
    assert record.hash in pack.read("inspections.csv").decode()
    assert rows_of(pack.read("signed-records.csv"))[1][2:] == ["E", "Scrap", "REJ-1, J3", "Split", signed.hash]
    text = pdf_text(pack.read("audit-report.pdf"))
    assert f"2:{signed.hash}" in text
    assert "REJ-1" in text


def test_an_empty_period_makes_a_report_too(plant):
    assert "None in this period." in pdf_text(audit_report(plant, JUNE, reader(), "Manager 1"))


def test_one_truss_is_singular_and_french_has_its_own_quotation_marks():
    charted = SimpleNamespace(face="back", quantity="dx", chart=control_chart([[0], [9]], 6))
    assert "1 of the last 2 trusses has a plate" in Labels(reader()).warning(charted)
    assert "fermes a un connecteur" in Labels(reader("fr")).warning(charted)
    calendar = Calendar(shifts=[Shift(name="Jour", start="06:00", end="14:00")])
    assert "Quart «\xa0Jour\xa0»" in calendar_facts(calendar, reader("fr"))


def test_a_form_keeps_a_control_character_and_a_wide_equals_sign_from_the_spreadsheet():
    rows = [["Job"], ["a\x01b"], ["＝1+1"]]
    assert load_workbook(io.BytesIO(spreadsheets.xlsx_form({"a": rows})))["a"]["A2"].value == "a\ufffdb"
    assert "'＝1+1" in spreadsheets.csv_form(rows).decode()
