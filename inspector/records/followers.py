"""What else is written in the transaction that logs an inspection, so that it exists exactly when the record does."""

from collections.abc import Callable

from sqlmodel import Session

from inspector.records.models import InspectionRecord

_SENT_TO_THE_LINE = {"id", "hash", "serial", "verdict", "job", "mark", "station", "operator", "finished_at", "attempt"}


def followers() -> list[Callable[[Session, InspectionRecord], None]]:
    from inspector.reports.summaries import add_inspection  # the reports read this package in turn

    return [add_inspection, _tell_the_line]


def _tell_the_line(session: Session, record: InspectionRecord) -> None:
    from inspector.line import enqueue_verdict

    if not record.simulated:
        failed = [joint.id for joint in record.result.joints if joint.verdict == "fail"]
        enqueue_verdict(session, record.model_dump(mode="json", include=_SENT_TO_THE_LINE) | {"failed_joints": failed})
