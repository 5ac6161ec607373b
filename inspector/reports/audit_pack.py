"""Everything that an auditor asks about a period, in one archive."""

from collections.abc import Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from zipfile import ZIP_DEFLATED, ZipFile

from design_core.model import InputError
from inspector.files.spreadsheets import chunks_of, csv_chunks
from inspector.plant import Plant
from inspector.reports.discards import discard_sheet
from inspector.reports.log import LogFilter
from inspector.reports.log_files import export_log
from inspector.reports.pdf.audit_report import audit_report
from inspector.reports.reader import Reader
from inspector.reports.signed import signed_sheet
from inspector.reports.yields import Period


def audit_pack(plant: Plant, period: Period, reader: Reader, by: str) -> Iterator[bytes]:
    """The audit report, with the full lists of which it prints the beginning."""
    with suppress(InputError):
        plant.policy()  # an edit of its file belongs in the lists
    wanted, decimal_comma = LogFilter(since=period.since, until=period.until), reader.fmt.decimal_comma
    files = {
        "inspections.csv": export_log(plant, wanted, reader, "inspections", "csv"),
        "members.csv": export_log(plant, wanted, reader, "members", "csv"),
        "members.xlsx": export_log(plant, wanted, reader, "members", "xlsx"),
        "signed-records.csv": csv_chunks(signed_sheet(plant, period, reader), decimal_comma=decimal_comma),
        "discards.csv": csv_chunks(discard_sheet(plant, period, reader), decimal_comma=decimal_comma),
    }
    with TemporaryFile() as file:
        with ZipFile(file, "w", ZIP_DEFLATED) as archive:
            for name, chunks in files.items():
                with archive.open(name, "w", force_zip64=True) as member:
                    member.writelines(chunks)
            # Last, so that the head which it prints covers every row of the lists.
            archive.writestr("audit-report.pdf", audit_report(plant, period, reader, by))
        yield from chunks_of(file)
