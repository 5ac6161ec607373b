"""Bringing a log to this release's format, and leaving a later release's alone."""

import logging
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path

from sqlalchemy import Connection, inspect

from design_core.messages import msg
from inspector.faults import NewerLogError
from inspector.storage.database import Database, stored_revision

_MIGRATIONS = Path(__file__).parent / "migrations"
_ALEMBIC = threading.RLock()
"""Alembic keeps the running migration in module globals."""
logger = logging.getLogger(__name__)


@cache
def known_revisions() -> tuple[str, ...]:
    """Oldest first. Read from the file names, so that an ordinary start need not import Alembic."""
    return tuple(sorted(path.name[:4] for path in (_MIGRATIONS / "versions").glob("[0-9][0-9][0-9][0-9]_*.py")))


def revision_in(connection: Connection, where: str) -> str | None:
    """None for an empty database."""
    revision = stored_revision(connection) if inspect(connection).has_table("alembic_version") else None
    if revision is not None and revision not in known_revisions():
        raise NewerLogError(
            msg(
                "the log at {where} is in format {revision}, from a newer release than this one (format {own}); "
                "upgrade truss-inspector. The log was not changed",
                where=where,
                revision=revision,
                own=known_revisions()[-1],
            )
        )
    return revision


def upgrade(database: Database, back_up: Callable[[str], object]) -> None:
    """Safe when stations start together: one migrates, in one transaction, and the rest then find it done."""
    latest = known_revisions()[-1]
    with database.reading() as connection:
        revision = revision_in(connection, database.name)
    database.use_write_ahead_log()
    if revision != latest:
        with database.writing(lengthy=True) as connection:
            revision = revision_in(connection, database.name)
            if revision not in (None, latest):
                logger.info("upgrading the log", extra={"from_format": revision, "to_format": latest})
                back_up(str(revision))
            if revision != latest:
                migrate(connection, latest)
    database.revision = latest


def migrate(connection: Connection, revision: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, revision)
