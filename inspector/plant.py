"""An open data folder: its log, its photos and its settings."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Executable, Row
from sqlmodel import Session

from design_core.messages import msg
from design_core.model import Design, InputError, Policy, parse_model
from design_core.wording import word
from inspector.faults import StorageError
from inspector.home.calendar import Calendar
from inspector.home.data_folder import LOG_FILE, PHOTOS_FOLDER, DataFolder, configured_database_url
from inspector.records import chain, dispositions, inspections, revisions, serials
from inspector.records.dispositions import Disposition
from inspector.records.models import (
    Head,
    Inspection,
    InspectionRecord,
    InspectionSummary,
    NewInspection,
    Record,
    Revision,
)
from inspector.records.open_joints import decisions_on, faults_of
from inspector.records.receipts import Receipts
from inspector.records.settings import load_calendar, policy_in_force, record_renaming
from inspector.records.verify import Verification, verify_log
from inspector.storage import Database, EvidenceStore, utc_now
from inspector.storage.copying import snapshot
from inspector.storage.schema import upgrade

logger = logging.getLogger(__name__)


class Plant:
    """Safe to share between threads. Make one with `open` or `from_environment`."""

    def __init__(self, folder: DataFolder, database: Database) -> None:
        self.folder = folder
        self.home = folder.path
        self.settings = folder.settings
        self.station = folder.settings.station
        self.database = database
        self.evidence = EvidenceStore(folder.shared / PHOTOS_FOLDER)
        self.receipts = Receipts(folder.path, database)
        database.after_commit = self._keep_receipt
        self._revisions = lru_cache(maxsize=64)(self._read_revision)

    @classmethod
    def open(cls, home: Path, database_url: str | None = None) -> Self:
        """Makes the folder and the log if need be, and upgrades an older log after backing it up."""
        folder = DataFolder(home)
        plant = cls(folder, Database.at(database_url or folder.path / LOG_FILE))
        try:
            folder.create()
            upgrade(plant.database, plant._back_up_before_upgrade)
        except BaseException:
            plant.close()
            raise
        return plant

    @classmethod
    def from_environment(cls) -> Self:
        return cls.open(DataFolder.locate().path, configured_database_url())

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def rows(self, query: Executable) -> "Sequence[Row[*tuple[Any, ...]]]":
        """For a query that needs no other in its snapshot."""
        with self.database.reading() as connection:
            return connection.execute(query).all()

    def values(self, query: Executable) -> list[Any]:
        return [row[0] for row in self.rows(query)]

    def calendar(self) -> Calendar:
        with self.database.reading() as connection:
            return load_calendar(connection)

    def policy(self) -> Policy:
        """Read before each inspection and audit, so this is where edits of the settings' files become records."""
        record_renaming(self.database, self.folder)
        return policy_in_force(self.database, self.folder)

    def revision_for(self, design: Design) -> Revision:
        """With the plate library's values. It need not be stored yet."""
        with self.database.read() as session:
            return revisions.known_revision(session, self.folder.complete(design))

    def store_design(self, design: Design) -> Revision:
        revision = self.revision_for(design)
        with self.database.write() as session:
            revisions.store_revision(session, revision)
        return revision

    def revision(self, design_hash: str) -> Revision:
        return self._revisions(design_hash)

    def in_force(self, revision: Revision | str) -> Revision:
        """The same drawing, with the engineers' answers to it. One that is given whole need not be stored yet."""
        revision = self.revision(revision) if isinstance(revision, str) else revision
        with self.database.read() as session:
            newest = revisions.answered(session, revision.hash)
        return revision if newest == revision.hash else self.revision(newest)

    def allocate_serial(self) -> str:
        with self.database.write() as session:
            return serials.allocate_serial(session, self.settings.serial_prefix)

    def serial_meant(self, typed: str) -> str:
        with self.database.read() as session:
            return serials.serial_meant(session, typed)

    def log_inspection(
        self, new: NewInspection, also: Callable[[Session, InspectionRecord], None] | None = None
    ) -> InspectionRecord:
        """Checks the truss under the policy in force and logs it. When this returns, the record is on the disk.

        `also` runs in the same transaction, unless `new.key` shows that an earlier try got through.
        """
        return self.save(self.check(new), new.revision, new.key, also)

    def save(
        self,
        inspection: Inspection,
        revision: Revision,
        key: str | None = None,
        also: Callable[[Session, InspectionRecord], None] | None = None,
    ) -> InspectionRecord:
        """The second half of `log_inspection`, for an inspection that `check` gave."""
        self._require_photos(inspection)
        bulk = inspections.bulk_json(inspection)
        with self.database.write() as session:
            state = inspections.read_state(session, inspection, key)
            if state.record_with_key:
                record = inspections.already_logged(session, inspection, state.record_with_key)
            else:
                if not state.design_is_stored:
                    revisions.store_revision(session, revision)
                record = inspections.append_inspection(session, inspection, key, bulk=bulk, state=state)
                if also:
                    also(session, record)
        logger.info(
            "inspection logged", extra={"record": record.id, "serial": record.serial, "verdict": record.verdict}
        )
        return record

    def append(
        self,
        kind: str,
        body: Mapping[str, Any],
        *,
        author: str,
        serial: str | None = None,
        key: str | None = None,
        also: Callable[[Session, Record], None] | None = None,
    ) -> Record:
        """Adds a record of another kind than an inspection, on the same terms."""
        with self.database.write() as session:
            last = chain.head_of(session)
            record = chain.append_record(
                session, kind, body, author=author, station=self.station, serial=serial, key=key
            )
            if also and record.id > last.id:
                also(session, record)
        logger.info("record logged", extra={"record": record.id, "kind": kind, "serial": record.serial})
        return record

    def inspection(self, record_id: int) -> InspectionRecord:
        with self.database.read() as session:
            return inspections.read_inspection(session, record_id)

    def latest_inspection(self, serial: str) -> InspectionRecord | None:
        return next((self.inspection(found.id) for found in self.inspections(serial, limit=1)), None)

    def inspections(
        self, serial: str | None = None, before_id: int | None = None, limit: int = 50
    ) -> list[InspectionSummary]:
        """Newest first."""
        with self.database.read() as session:
            return inspections.list_inspections(session, serial, before_id, limit)

    def record(self, record_id: int) -> Record:
        with self.database.read() as session:
            return chain.read_record(session, record_id)

    def records(
        self, kind: str | None = None, serial: str | None = None, before_id: int | None = None, limit: int = 50
    ) -> list[Record]:
        """Newest first."""
        with self.database.read() as session:
            return chain.list_records(session, kind, serial, before_id, limit)

    def dispositions(self, serial: str) -> list[Disposition]:
        """Oldest first, over all of the truss's inspections."""
        return [
            dispositions.read_disposition(one) for one in reversed(self.records(dispositions.KIND, serial, limit=1000))
        ]

    def decisions(self, record: InspectionRecord) -> dict[str, str]:
        """Those in force on its faults, by joint."""
        with self.database.reading() as connection:
            return decisions_on(connection, record, faults_of(record))

    def head(self) -> Head:
        with self.database.read() as session:
            return chain.head_of(session)

    def verify(
        self, heads: Iterable[Head] = (), on_progress: Callable[[int, int], None] = lambda done, total: None
    ) -> Verification:
        return verify_log(self.database, self.evidence, self.receipts, heads, on_progress)

    def check(self, new: NewInspection) -> Inspection:
        """The first half of `log_inspection`. It stores nothing."""
        from inspector.records.judging import judge  # reading the log should not load the standards

        serial = serials.clean_serial(new.serial)
        design, policy = new.revision.design, new.policy or self.policy()
        if not new.readings and not any(face.lines for face in new.faces):
            raise InputError(msg("there is nothing to log: no photo and no reading"))
        result = judge(design, policy, new.faces, [one.line for one in new.readings], new.rechecks or (), new.orders)
        now = utc_now()
        given = {name: value for name, value in vars(new).items() if name in Inspection.model_fields}
        given |= {"serial": serial, "job": design.job, "mark": design.mark, "design_hash": new.revision.hash}
        given["station"] = serials.clean_name(self.station if new.station is None else new.station, "station")
        given["operator"] = serials.clean_name(new.operator, "operator")
        given |= {"started_at": new.started_at or now, "finished_at": now, "orders": new.orders or None}
        return parse_model(Inspection, given | {"policy": policy, "result": result})

    def _require_photos(self, inspection: Inspection) -> None:
        for face in inspection.faces:
            for photo in face.evidence:
                if not self.evidence.path(photo.sha256).is_file():
                    raise StorageError(
                        msg(
                            "a photo of {joint} {face} is not in {folder}",
                            joint=face.joint,
                            face=word(face.face),
                            folder=self.evidence.folder,
                        )
                    )

    def _keep_receipt(self, session: Session) -> None:
        if head := session.info.get(chain.NEW_HEAD):
            self.receipts.add(head)

    def _read_revision(self, design_hash: str) -> Revision:
        with self.database.read() as session:
            return revisions.read_revision(session, design_hash)

    def _back_up_before_upgrade(self, revision: str) -> None:
        """The database alone: a migration never touches a photo."""
        snapshot(self.database, self.home / "backups" / f"format-{revision}-{utc_now():%Y%m%dT%H%M%SZ}.sqlite3")
