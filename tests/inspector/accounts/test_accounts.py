"""Accounts, on SQLite and on PostgreSQL."""

import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from argon2 import PasswordHasher
from sqlmodel import select

from design_core.model import InputError
from inspector import accounts
from inspector.accounts import AccountChange, NewAccount, SignInError, ThrottledError
from inspector.accounts.tables import AccountRow, SessionRow
from inspector.plant import Plant
from inspector.storage import utc_now

PASSWORD = "correct horse battery"


@pytest.fixture(autouse=True)
def _quick_hashes(monkeypatch):
    monkeypatch.setattr("inspector.accounts.hashing._hasher", PasswordHasher(1, 64, 1))


@pytest.fixture
def database(any_plant):
    return any_plant.database


def add(database, name="Inspector 1", role="inspector", secret="2468", **more):
    return accounts.add_account(database, NewAccount(name=name, role=role, secret=secret, **more))


def attempt(database, secret, name="Inspector 1", address="192.0.2.1"):
    try:
        accounts.sign_in(database, name, secret, address)
    except ThrottledError as error:
        return error.seconds
    except SignInError:
        return "wrong"
    return "in"


def test_nothing_stored_signs_anyone_in(database):
    account = add(database, badge="B-77421")
    token = accounts.open_session(database, account)
    with database.read() as session:
        row, signed_in = session.exec(select(AccountRow)).one(), session.exec(select(SessionRow)).one()
    assert row.secret_hash.startswith("$argon2id$")
    assert ("B-77421" in row.badge_hash, accounts.account_of(database, signed_in.token_hash)) == (False, None)
    assert accounts.account_of(database, token) == accounts.sign_in_by_badge(database, "b-77421", "") == account


def test_the_wait_doubles_and_a_right_answer_ends_it(database, monkeypatch):
    add(database)
    now = [utc_now()]
    monkeypatch.setattr("inspector.accounts.throttle.utc_now", lambda: now[0])
    assert [attempt(database, "0000") for _ in range(6)] == ["wrong"] * 5 + [30]
    now[0] += timedelta(seconds=30)
    assert [attempt(database, "0000"), attempt(database, "2468", address="192.0.2.2")] == ["wrong", 60]
    now[0] += timedelta(seconds=60)
    assert [attempt(database, "2468"), attempt(database, "0000")] == ["in", "wrong"]


def test_guesses_sent_together_gain_nothing(database):
    add(database)
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(lambda pin: attempt(database, str(pin)), range(1000, 1016))).count("wrong") == 5


def test_one_address_cannot_work_through_the_names(plant):
    add(plant.database)
    assert {attempt(plant.database, "2468") for _ in range(25)} == {"in"}
    assert [attempt(plant.database, "0000", f"Name {number}") for number in range(22)].count("wrong") == 20
    with pytest.raises(ThrottledError):
        accounts.sign_in_by_badge(plant.database, "B-1", "192.0.2.1")
    assert attempt(plant.database, "2468", address="192.0.2.2") == "in"


def test_what_is_refused(plant):
    add(plant.database, "Zoé", badge="B-1234")
    for new, why in [
        ({"name": " ZOE\N{COMBINING ACUTE ACCENT}"}, "taken"),
        ({"name": " "}, "A name needs"),
        ({"name": "A\N{RIGHT-TO-LEFT OVERRIDE}"}, "A name needs"),
        ({"secret": "123"}, "4 to 12 digits"),
        ({"role": "manager"}, "at least 10"),
        ({"badge": "b-1234"}, "belongs to Zoé"),
        ({"role": "engineer", "secret": PASSWORD, "badge": "B-9999"}, "Only inspectors"),
    ]:
        with pytest.raises(InputError, match=why):
            add(plant.database, **new)
    with pytest.raises(InputError, match="taken"):
        accounts.issue_token(plant.database, "zoé", "engineer")


def test_a_badge_is_one_with_or_without_a_scanners_prefix(plant, monkeypatch):
    scanned = add(plant.database, badge="]C1B-1234")
    assert [accounts.sign_in_by_badge(plant.database, code, "") for code in ("B-1234", "]Q1B-1234")] == [scanned] * 2
    monkeypatch.setattr("inspector.accounts.people.without_symbology", str)
    stored_with_it = add(plant.database, "Zoé", badge="]C1B-5678")
    assert accounts.sign_in_by_badge(plant.database, "]C1B-5678", "") == stored_with_it


def test_a_pin_or_badge_never_opens_a_higher_role(plant):
    database, account = plant.database, add(plant.database, badge="B-1234")
    token = accounts.open_session(database, account)
    with pytest.raises(InputError, match="give a new one"):
        accounts.change_account(database, account.id, AccountChange(role="engineer"))
    promoted = accounts.change_account(database, account.id, AccountChange(role="engineer", secret=PASSWORD))
    assert (promoted.has_badge, accounts.account_of(database, token), attempt(database, "2468")) == (
        False,
        None,
        "wrong",
    )


def test_the_last_manager_stays(database):
    manager = add(database, "Manager 1", "manager", PASSWORD)
    accounts.issue_token(database, "Reports", "manager")
    for change in (AccountChange(active=False), AccountChange(role="engineer")):
        with pytest.raises(InputError, match="at least one manager"):
            accounts.change_account(database, manager.id, change)
    add(database, "Manager 2", "manager", PASSWORD)
    assert not accounts.change_account(database, manager.id, AccountChange(active=False)).active


def test_a_new_token_replaces_the_machines_old_one(database):
    (_, old), (machine, new) = (accounts.issue_token(database, "Press 1", "inspector") for _ in range(2))
    assert (accounts.account_of(database, old), accounts.account_of(database, new)) == (None, machine)


def test_the_users_command(run, home, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\nanother password\r\nshort\n"))
    assert run("users", "add", "Manager 1", "--role", "manager").code == 0
    assert run("users", "reset", "manager 1").code == 0
    assert run("users", "reset", "Manager 1").code == run("users", "reset", "Nobody").code == 2
    assert [user["role"] for user in run("users", "list", "--json").json] == ["manager"]
    with Plant.open(home) as plant:
        assert attempt(plant.database, "another password", "Manager 1") == "in"
