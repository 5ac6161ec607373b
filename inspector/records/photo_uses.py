"""Which truss each photo stands for: the first that was logged with it."""

from collections.abc import Collection

from sqlalchemy import select
from sqlmodel import Session

from inspector.records.models import InspectionRecord
from inspector.records.serials import folded
from inspector.records.tables import photo_use
from inspector.storage.new_rows import NewRows


def photos_used(record: InspectionRecord) -> set[str]:
    return {photo.sha256 for entry in record.faces if entry.seen and not entry.carried_from for photo in entry.photos}


def add_photo_uses(rows: NewRows, record: InspectionRecord) -> None:
    for sha256 in sorted(photos_used(record)):
        rows.add(photo_use, {"sha256": sha256, "record_id": record.id, "serial": record.serial})


def of_other_trusses(session: Session, hashes: Collection[str], serial: str) -> dict[str, str]:
    """Those of the photos that stand for another serial, each with that serial."""
    uses = select(photo_use.c.sha256, photo_use.c.serial).where(photo_use.c.sha256.in_(hashes))
    first = {
        row.sha256: row.serial for row in session.connection().execute(uses.order_by(photo_use.c.record_id.desc()))
    }
    return {sha256: owner for sha256, owner in first.items() if folded(owner) != folded(serial)}
