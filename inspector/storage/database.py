"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import re
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, Self

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc
from sqlmodel import Session

from design_core.messages import msg, reported
from design_core.model import InputError
from inspector.faults import DamagedLogError, NewerLogError, StorageError
from inspector.storage.address import connection_settings, parse_url

LOCK_WAIT_S = 120
"""How long a writer waits its turn. Ordinary writes take milliseconds; this outlasts most migrations."""
SILENT_WRITER_S = 10
"""PostgreSQL ends the transaction of a station that holds the turn and says nothing for this long."""
POSTGRESQL_LOCK_WAIT_S = 15
"""Long enough to outlast a silent writer."""
_WRITER_LOCK = 0x5452555353
"""The key of PostgreSQL's advisory lock: "TRUSS" in ASCII."""
_POSTGRESQL_DAMAGE = ("42P01", "42703", "XX001", "XX002")
"""No such table, no such column, corrupt data, corrupt index."""


class Database:
    def __init__(self, url: URL) -> None:
        self.url = url
        self.dialect: Literal["sqlite", "postgresql"] = "sqlite" if url.drivername == "sqlite" else "postgresql"
        self.engine = _sqlite_engine(url) if self.dialect == "sqlite" else _postgresql_engine(url)
        self.revision: str | None = None
        """The schema that this process writes; set once the log is known to have it."""
        self.after_commit: Callable[[Session], None] = lambda session: None
        self._turn = threading.Lock()
        self._writer: int | None = None

    @classmethod
    def at(cls, where: Path | str) -> Self:
        """A SQLite file or a database URL. Nothing is opened yet."""
        return cls(URL.create("sqlite", database=str(where)) if isinstance(where, Path) else parse_url(where))

    @property
    def file(self) -> Path | None:
        return Path(self.url.database or "") if self.dialect == "sqlite" else None

    @property
    def name(self) -> str:
        """Where it is, with no user or password."""
        if self.file:
            return str(self.file)
        port = f":{self.url.port}" if self.url.port else ""
        return f"postgresql://{self.url.host or ''}{port}/{self.url.database or ''}"

    @contextmanager
    def read(self) -> Iterator[Session]:
        """One snapshot, which no writer waits for."""
        with self.reading() as connection, Session(connection, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Commits on leaving. One writer runs at a time across all stations, so what it reads stays true."""
        with self.writing() as connection, Session(connection, expire_on_commit=False) as session:
            if self.revision and self.revision != (found := stored_revision(connection)):
                raise NewerLogError(
                    msg("another station has upgraded the log to format {found}; upgrade this one too", found=found)
                )
            yield session
            session.flush()
        self.after_commit(session)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._connection() as connection:
            if self.dialect == "sqlite":
                connection.exec_driver_sql("BEGIN")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield connection

    @contextmanager
    def writing(self, *, lengthy: bool = False) -> Iterator[Connection]:
        """A `lengthy` job, such as an upgrade or a copy, may pause between statements and waits longer for its turn."""
        with self._my_turn(), self._connection() as connection:
            if self.dialect == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                silence_s, wait_s = (0, LOCK_WAIT_S) if lengthy else (SILENT_WRITER_S, POSTGRESQL_LOCK_WAIT_S)
                connection.exec_driver_sql(
                    f"SET LOCAL idle_in_transaction_session_timeout = '{silence_s}s'; "
                    f"SET LOCAL lock_timeout = '{wait_s}s'; SELECT pg_advisory_xact_lock({_WRITER_LOCK})"
                )
            yield connection
            connection.commit()

    def use_write_ahead_log(self) -> None:
        """Lets SQLite be read while it is written. The switch ignores the busy timeout, so it is tried in turns."""
        if self.dialect != "sqlite":
            return
        deadline = time.monotonic() + LOCK_WAIT_S
        with self._connection() as connection:
            while True:
                try:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    return
                except exc.OperationalError as error:
                    if "locked" not in str(error.orig) or time.monotonic() > deadline:
                        raise
                    time.sleep(0.02)

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _my_turn(self) -> Iterator[None]:
        """Threads queue here rather than each holding a connection while it waits."""
        if self._writer == threading.get_ident():
            raise RuntimeError("a write transaction was opened inside another")
        if not self._turn.acquire(timeout=LOCK_WAIT_S):
            raise StorageError(
                msg(
                    "the log at {name} has been busy for {lock_wait_s} s; try again",
                    name=self.name,
                    lock_wait_s=LOCK_WAIT_S,
                )
            )
        self._writer = threading.get_ident()
        try:
            yield
        finally:
            self._writer = None
            self._turn.release()

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.IntegrityError, exc.DataError):
            raise
        except (exc.DBAPIError, exc.TimeoutError) as error:
            fault = DamagedLogError if _is_damage(error) else StorageError
            raise fault(
                msg("the log at {name} cannot be used: {cause}", name=self.name, cause=_cause(error))
            ) from error


def stored_revision(connection: Connection) -> str | None:
    revision: str | None = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    return revision


def _cause(error: exc.SQLAlchemyError) -> str:
    cause = reported(str(getattr(error, "orig", error)).strip().partition("\n")[0])
    if re.search("certificate verify failed|root certificate file", cause):
        return msg("{cause}; name the file of the server's authority with sslrootcert= in the address", cause=cause)
    return msg("{cause}; is the disk full?", cause=cause) if cause == "disk I/O error" else cause


def _is_damage(error: exc.SQLAlchemyError) -> bool:
    cause = getattr(error, "orig", None)
    if isinstance(cause, sqlite3.Error):
        corrupt = getattr(cause, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))
        return corrupt or str(cause).startswith(("no such table", "no such column", "Could not decode"))
    return getattr(cause, "sqlstate", None) in _POSTGRESQL_DAMAGE


def _sqlite_engine(url: URL) -> Engine:
    # isolation_level=None stops the driver from opening transactions of its own.
    # Parameters are kept out of errors, since some are secrets.
    settings = {"timeout": LOCK_WAIT_S, "isolation_level": None}
    engine = create_engine(url, connect_args=settings, max_overflow=60, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        # fullfsync is for macOS, whose plain fsync leaves the data in the drive's cache.
        for pragma in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON", "journal_size_limit = 67108864"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _postgresql_engine(url: URL) -> Engine:
    # Without prepared statements each filter of the log is planned for its own values.
    settings = connection_settings(url) | {"prepare_threshold": None}
    try:
        engine = create_engine(url, connect_args=settings, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise InputError(msg("PostgreSQL needs its driver: pip install 'truss-inspector[postgres]'")) from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # The server drops a station that lost its power, whether or not an answer was on its way to it.
        connection.execute(
            f"SET TIME ZONE 'UTC'; SET lock_timeout = '{LOCK_WAIT_S}s'; "
            "SET default_transaction_isolation = 'read committed'; "
            "SET tcp_keepalives_idle = 4; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3; "
            f"SET tcp_user_timeout = '{SILENT_WRITER_S}s'; "
            # A record is compressed while every station waits; lz4, where the server has it, is far the quicker.
            "SELECT set_config(name, 'lz4', false) FROM pg_settings "
            "WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals); "
            # The default is for spinning disks, and has a page of the log read a million rows to spare a few look-ups.
            "SELECT set_config(name, '1.1', false) FROM pg_settings "
            "WHERE name = 'random_page_cost' AND source = 'default'; "
            "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
        )
        connection.commit()

    return engine
