"""The log: one hash chain of append-only records, of inspections and of decisions about them."""

from inspector.faults import UnknownRecordError
from inspector.records.chain import append_record, head_of, read_record
from inspector.records.inspections import append_inspection
from inspector.records.models import (
    Correction,
    HandReading,
    Head,
    InspectedFace,
    Inspection,
    InspectionRecord,
    InspectionSummary,
    NewInspection,
    Recheck,
    Record,
    Revision,
    StoredPhoto,
)
from inspector.records.revisions import revision_of, store_revision
from inspector.records.serials import allocate_serial, clean_serial

__all__ = [
    "Correction",
    "HandReading",
    "Head",
    "InspectedFace",
    "Inspection",
    "InspectionRecord",
    "InspectionSummary",
    "NewInspection",
    "Recheck",
    "Record",
    "Revision",
    "StoredPhoto",
    "UnknownRecordError",
    "allocate_serial",
    "append_inspection",
    "append_record",
    "clean_serial",
    "head_of",
    "read_record",
    "revision_of",
    "store_revision",
]
