"""Opening an inspection at a station, of a new truss or of one that comes back."""

import secrets

from sqlmodel import select

from design_core.messages import msg
from design_core.model import InputError
from inspector.inspecting.drafts import Draft, DraftRow, body_of, draft_of, open_row, step_key
from inspector.inspecting.life import Life
from inspector.inspecting.past import require_mark
from inspector.inspecting.work import Work
from inspector.plant import Plant
from inspector.records.serials import allocate_serial
from inspector.records.tables import revision as shelf
from inspector.storage import utc_now


def start_draft(
    plant: Plant,
    design_hash: str,
    operator: str,
    *,
    serial: str | None = None,
    station: str | None = None,
    key: str | None = None,
) -> Draft:
    """With no `serial`, the plant's next one. A serial already in the log is re-inspected."""
    if plant.values(select(shelf.c.state).where(shelf.c.hash == design_hash)) != ["approved"]:
        raise InputError(msg("That design is not approved, or a newer revision has replaced it."))
    serial = None if serial is None else plant.serial_meant(serial)
    if serial and (earlier := plant.inspections(serial, limit=1)):
        require_mark(serial, earlier[0].job, earlier[0].mark, plant.revision(design_hash).design)
        return start_reinspection(plant, serial, operator, station=station, key=key)
    return _open(plant, design_hash, serial, operator, station, key)


def start_reinspection(
    plant: Plant,
    serial: str,
    operator: str,
    *,
    station: str | None = None,
    key: str | None = None,
    keep_passed: bool = False,
) -> Draft:
    """Against the revision that was built. With `keep_passed`, even a truss that passed keeps its photos."""
    earlier = next(iter(plant.inspections(plant.serial_meant(serial), limit=1)), None)
    if earlier is None:
        raise InputError(msg("No truss with the serial {serial} is in the log.", serial=serial))
    return _open(plant, earlier.design_hash, earlier.serial, operator, station, key, earlier.id, keep_passed)


def _open(
    plant: Plant,
    design_hash: str,
    serial: str | None,
    operator: str,
    station: str | None,
    key: str | None,
    follows: int | None = None,
    keep_passed: bool = False,
) -> Draft:
    revision, policy, now = plant.in_force(design_hash), plant.policy(), utc_now()
    life = Life.begin(plant, serial, revision, operator, now, keep_passed=keep_passed) if serial else None
    draft_key = step_key(key, design_hash, serial, operator) or secrets.token_hex(32)
    with plant.database.write() as session:
        row = session.exec(select(DraftRow).where(DraftRow.key == draft_key)).first()
        if row is None and serial:
            row = open_row(session, serial)
        if row is not None:
            require_mark(row.serial, row.job, row.mark, revision.design)
            return draft_of(row)
        while serial is None or open_row(session, serial):
            serial = allocate_serial(session, plant.settings.serial_prefix)
        row = DraftRow(
            key=draft_key,
            serial=serial,
            open_serial=serial,
            job=revision.design.job,
            mark=revision.design.mark,
            design_hash=revision.hash,
            station=station or plant.station,
            operator=operator,
            started_at=now,
            follows=follows,
            body=body_of(life.work if life else Work(policy=policy)),
        )
        session.add(row)
        session.flush()
        return draft_of(row)
