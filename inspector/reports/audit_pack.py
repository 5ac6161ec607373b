"""Everything that an auditor asks about a period, in one archive."""

from collections.abc import Iterator
from tempfile import TemporaryFile
from zipfile import ZIP_DEFLATED, ZipFile

from inspector.plant import Plant
from inspector.reports.discards import discard_sheet
from inspector.reports.exports import inspection_sheet
from inspector.reports.log import LogFilter
from inspector.reports.pdf.audit_report import audit_report
from inspector.reports.reader import Reader
from inspector.reports.signed import signed_sheet
from inspector.reports.spreadsheets import CHUNK_BYTES, csv_chunks
from inspector.reports.yields import Period


def audit_pack(plant: Plant, period: Period, reader: Reader, by: str) -> Iterator[bytes]:
    """The audit report, with the full lists of which it prints the beginning."""
    sheets = {
        "inspections.csv": inspection_sheet(plant, LogFilter(since=period.since, until=period.until), reader),
        "signed-records.csv": signed_sheet(plant, period, reader),
        "discards.csv": discard_sheet(plant, period, reader),
    }
    with TemporaryFile() as file:
        with ZipFile(file, "w", ZIP_DEFLATED) as archive:
            for name, sheet in sheets.items():
                with archive.open(name, "w", force_zip64=True) as member:
                    member.writelines(csv_chunks(sheet, decimal_comma=reader.language == "fr"))
            # Last, so that the head which it prints covers every row of the lists.
            archive.writestr("audit-report.pdf", audit_report(plant, period, reader, by))
        file.seek(0)
        while chunk := file.read(CHUNK_BYTES):
            yield chunk
