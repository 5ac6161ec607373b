"""A whole database into another, on either engine. Tables are found by reflection, so none is left behind."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import JSON, Column, Connection, Integer, MetaData, Table, func, select

from design_core.model import InputError
from inspector.faults import StorageError
from inspector.files.durable import replacing
from inspector.storage.database import Database
from inspector.storage.schema import migrate, revision_in

_ROWS_AT_ONCE = 200
"""A record's body is some 100 kB."""


def copy_database(source: Database, target: Database) -> dict[str, int]:
    """One snapshot of `source` into an empty `target`, all or nothing. Returns the rows of each table."""
    if source.name == target.name:
        raise InputError("the source and the target are the same database")
    with source.reading() as reading, target.writing(lengthy=True) as writing:
        revision = revision_in(reading, source.name)
        if revision is None:
            raise InputError(f"there is no log at {source.name}")
        if (revision_in(writing, target.name) or revision) > revision:
            raise InputError(f"{target.name} is set up for a later format than the source; use a new, empty database")
        migrate(writing, revision)
        source_tables, target_tables = _reflect(reading), _reflect(writing)
        for table in target_tables.tables.values():
            if table.name in source_tables.tables and writing.execute(select(1).select_from(table).limit(1)).first():
                raise InputError(f"{target.name} is not empty: its table {table.name} has rows")
        return {
            table.name: _copy_rows(reading, table, writing, _counterpart(table, target_tables, writing))
            for table in source_tables.sorted_tables
        }


def snapshot(source: Database, path: Path) -> None:
    """The database as of one moment, in one SQLite file, taken while stations go on writing."""
    with replacing(path) as partial:
        if source.file is None:
            with closing(Database.at(partial)) as target:
                copy_database(source, target)
            return
        try:
            with closing(sqlite3.connect(source.file, timeout=60)) as old, closing(sqlite3.connect(partial)) as new:
                old.backup(new)
                new.execute("PRAGMA journal_mode = DELETE")  # one file, which opens on read-only media too
        except sqlite3.Error as error:
            raise StorageError(f"cannot copy the log to {path}: {error}") from error


def journals_of(database_file: Path) -> list[Path]:
    return [database_file.with_name(database_file.name + suffix) for suffix in ("-wal", "-shm", "-journal")]


def remove_journals(database_file: Path) -> None:
    """Before another file takes its name: SQLite would apply them to that one, and corrupt it."""
    for journal in journals_of(database_file):
        journal.unlink(missing_ok=True)


def _reflect(connection: Connection) -> MetaData:
    tables = MetaData()
    tables.reflect(connection, only=lambda name, _: name != "alembic_version")
    for table in tables.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type.none_as_null = True
    return tables


def _counterpart(table: Table, target_tables: MetaData, writing: Connection) -> Table:
    """A table that the plant added itself is made with the nearest portable types."""
    if table.name not in target_tables.tables:
        columns = [Column(c.name, c.type.as_generic(), primary_key=c.primary_key) for c in table.columns]
        Table(table.name, target_tables, *columns).create(writing)
    return target_tables.tables[table.name]


def _copy_rows(reading: Connection, source: Table, writing: Connection, target: Table) -> int:
    count = 0
    query = select(source).order_by(*source.primary_key.columns).execution_options(yield_per=_ROWS_AT_ONCE)
    with reading.execute(query) as rows:
        for batch in rows.mappings().partitions():
            writing.execute(target.insert(), [dict(row) for row in batch])
            count += len(batch)
    if count and writing.dialect.name == "postgresql":
        _advance_sequences(writing, target)
    return count


def _advance_sequences(writing: Connection, table: Table) -> None:
    """PostgreSQL would otherwise hand out the copied ids again."""
    quoted = writing.dialect.identifier_preparer.format_table(table)
    for column in table.primary_key.columns:
        if isinstance(column.type, Integer):
            highest = func.greatest(func.max(column), 1)
            writing.execute(select(func.setval(func.pg_get_serial_sequence(quoted, column.name), highest)))
