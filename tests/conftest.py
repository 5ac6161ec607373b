"""Fixtures for every test. None of them can reach a real log."""

import json
import os
import secrets
import shutil
from contextlib import contextmanager
from dataclasses import dataclass

import pytest
from sqlalchemy import make_url

from inspector.cli import run as run_command
from inspector.plant import Plant
from tests.sample_lines import sample_revision

POSTGRES_VARIABLE = "TRUSS_INSPECTOR_TEST_POSTGRES_URL"


@pytest.fixture(autouse=True, scope="session")
def _no_real_log_in_any_fixture(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRUSS_INSPECTOR_HOME", str(tmp_path_factory.mktemp("session-home")))
        patch.delenv("TRUSS_INSPECTOR_DATABASE_URL", raising=False)
        yield


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """The data folder that commands use. It does not exist until one makes it."""
    path = tmp_path_factory.getbasetemp() / f"home-{secrets.token_hex(6)}"
    monkeypatch.setenv("TRUSS_INSPECTOR_HOME", str(path))
    return path


@contextmanager
def scratch_postgres(server_url):
    """A new, empty database on that server, dropped afterwards."""
    psycopg = pytest.importorskip("psycopg")
    name = f"truss_test_{secrets.token_hex(6)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield make_url(server_url).set(database=name).render_as_string(hide_password=False)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def postgres_url():
    if not os.environ.get(POSTGRES_VARIABLE):
        pytest.skip(f"no PostgreSQL server: set {POSTGRES_VARIABLE}")
    with scratch_postgres(os.environ[POSTGRES_VARIABLE]) as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    return request.getfixturevalue("postgres_url") if request.param == "postgresql" else None


@pytest.fixture(scope="session")
def empty_log(tmp_path_factory):
    """Copying it is far quicker than migrating for each test."""
    with Plant.open(tmp_path_factory.mktemp("empty-log")) as opened:
        return opened.database.file


def start_from(empty_log, home):
    if not home.exists():
        home.mkdir()
        shutil.copy(empty_log, home)


@pytest.fixture
def plant(home, empty_log):
    start_from(empty_log, home)
    with Plant.open(home) as opened:
        yield opened


@pytest.fixture
def any_plant(home, database_url, empty_log, monkeypatch):
    """Once on each database. Commands that the test runs see the same log."""
    if database_url:
        monkeypatch.setenv("TRUSS_INSPECTOR_DATABASE_URL", database_url)
    else:
        start_from(empty_log, home)
    with Plant.open(home, database_url) as opened:
        yield opened


@pytest.fixture
def design():
    return sample_revision().design


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def run(capsys):
    """The command line, in this process."""

    def run_with(*args):
        capsys.readouterr()
        code = run_command([str(arg) for arg in args])
        return Outcome(code, *capsys.readouterr())

    return run_with
