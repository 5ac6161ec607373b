"""The database, on SQLite or PostgreSQL, and the store of photos."""

from inspector.faults import NewerLogError, StorageError
from inspector.storage.database import Database
from inspector.storage.evidence import EvidenceStore
from inspector.storage.times import UtcTime, utc_now

__all__ = ["Database", "EvidenceStore", "NewerLogError", "StorageError", "UtcTime", "utc_now"]
