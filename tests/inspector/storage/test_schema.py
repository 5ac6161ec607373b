import importlib
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, Table, inspect, text
from sqlmodel import SQLModel

import inspector
from design_core.model import InputError
from inspector.plant import Plant
from inspector.records.chain import append_record
from inspector.storage import Database, NewerLogError, StorageError, schema
from inspector.storage.database import stored_revision
from inspector.upkeep.health import check_health
from tests.inspector.trusses import heel, log_heels

PACKAGE = Path(inspector.__file__).parent


def declared_tables():
    everything = MetaData()
    for path in PACKAGE.rglob("tables.py"):
        module = importlib.import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
        tables = [value for value in vars(module).values() if isinstance(value, Table)]
        for table in [*SQLModel.metadata.tables.values(), *tables]:
            if table.name not in everything.tables:
                table.to_metadata(everything)
    return everything


def schema_differences(plant):
    with plant.database.reading() as connection:
        assert stored_revision(connection) == schema.known_revisions()[-1]
        return compare_metadata(MigrationContext.configure(connection, opts={"compare_type": False}), declared_tables())


def test_the_migrations_make_the_tables_that_the_code_declares(any_plant):
    assert schema_differences(any_plant) == []


@pytest.fixture
def older_log(home, database_url):
    home.mkdir()
    with closing(Database.at(database_url or home / "log.sqlite3")) as database:
        with database.write() as session:
            schema.migrate(session.connection(), "0001")
            append_record(session, "note", {"kept": True}, author="Manager 1", station="Press 1")
        yield database


def test_an_older_log_is_backed_up_once_and_then_upgraded(older_log, home, database_url):
    for _ in range(2):
        with Plant.open(home, database_url) as plant:
            log_heels(plant, 1)
            assert plant.record(1).body == {"kept": True} and plant.verify().ok
    (backup,) = (home / "backups").iterdir()
    with closing(Database.at(backup)) as copy, copy.reading() as connection:
        assert (stored_revision(connection), connection.scalar(text("SELECT count(*) FROM records"))) == ("0001", 1)


def test_no_upgrade_without_its_backup(older_log, home, database_url):
    (home / "backups").write_text("a file in the folder's place")
    with pytest.raises(StorageError, match="backups"):
        Plant.open(home, database_url)
    with older_log.reading() as connection:
        assert stored_revision(connection) == "0001"


def test_a_migration_that_fails_changes_nothing(older_log, home, database_url, tmp_path, monkeypatch):
    migrations = shutil.copytree(PACKAGE / "storage" / "migrations", tmp_path / "migrations")
    last = sorted((migrations / "versions").glob("0*.py"))[-1]
    last.write_text(last.read_text() + "\n\ndef upgrade():\n    raise OverflowError\n")
    monkeypatch.setattr(schema, "_MIGRATIONS", migrations)
    with older_log.reading() as connection:
        before = inspect(connection).get_table_names()
    with pytest.raises(OverflowError):
        Plant.open(home, database_url)
    with older_log.reading() as connection:
        assert (stored_revision(connection), inspect(connection).get_table_names()) == ("0001", before)


def test_a_newer_log_is_refused_unharmed_even_by_a_station_already_running(any_plant, home, database_url, run):
    log_heels(any_plant, 1)
    with any_plant.database.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(NewerLogError):
        any_plant.log_inspection(heel(any_plant, "B"))
    assert not check_health(any_plant).ok and any_plant.head().id == 1
    any_plant.close()
    before = {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}
    outcome = run("log")
    assert outcome.code == 2 and "newer release" in outcome.err
    assert {path: path.read_bytes() for path in home.rglob("*") if path.is_file()} == before


def test_a_file_that_is_no_database_is_left_alone(home, run):
    home.mkdir()
    (home / "log.sqlite3").write_bytes(b"not a database" * 100)
    outcome = run("log")
    assert outcome.code == 4 and outcome.err.count("\n") == 1
    assert (home / "log.sqlite3").read_bytes() == b"not a database" * 100
    assert run("verify").code == 1


@pytest.mark.parametrize(
    "url", ["nonsense", "mysql://u:secret@localhost/x", "sqlite://", "postgresql://u:secret@h:port/x"]
)
def test_a_bad_database_address_is_refused_without_its_password(url):
    with pytest.raises(InputError) as refusal:
        Database.at(url)
    assert "secret" not in str(refusal.value)
