"""Who gets in, and how."""

import re
from datetime import timedelta

import pytest

from inspector import accounts
from inspector.accounts import NewAccount
from inspector.storage import utc_now
from station_ui.app import create_app
from tests.station_ui.harness import client_for, refresh_csrf

PASSWORD = "correct horse battery"
FIRST_MANAGER = {"name": "Manager 1", "secret": PASSWORD, "again": PASSWORD}


@pytest.fixture
def staff(station_plant):
    accounts.demo_account(station_plant.database, "manager")
    new = NewAccount(name="Inspector 2", role="inspector", secret="2468", badge="ab-1234")
    return accounts.add_account(station_plant.database, new)


def who(client):
    return client.get("/api/v1/session").json().get("name")


def test_the_first_manager_is_made_once_at_the_machine(app, nobody):
    assert nobody.get("/").url.path == "/setup"
    assert nobody.post("/setup", data=FIRST_MANAGER | {"again": "another"}).status_code == 422
    assert nobody.post("/setup", data=FIRST_MANAGER | {"secret": "short", "again": "short"}).status_code == 422
    assert nobody.post("/setup", data=FIRST_MANAGER).url.path == "/users"
    assert client_for(app, None).post("/setup", data=FIRST_MANAGER | {"name": "Manager 2"}).status_code == 403


@pytest.mark.parametrize(
    ("address", "headers"),
    [("192.0.2.7", {}), ("127.0.0.1", {"X-Forwarded-For": "192.0.2.7"}), ("127.0.0.1", {"Host": "plant.example"})],
)
def test_neither_first_start_nor_the_demo_is_open_from_elsewhere(station_plant, address, headers):
    client = client_for(create_app(station_plant), None, address, headers=headers)
    assert "no manager yet" in client.get("/").text
    refused = client.post("/setup", data=FIRST_MANAGER)
    assert (refused.status_code, "own computer" in refused.text) == (403, True)
    demo = client_for(create_app(station_plant, demo=True), None, address, headers=headers)
    assert demo.post("/sign-in/demo", data={"role": "manager"}).status_code == 404


def test_role_buttons_exist_only_in_the_demo(station_plant, nobody):
    assert nobody.post("/sign-in/demo", data={"role": "manager"}).status_code == 404
    demo = client_for(create_app(station_plant, demo=True), None)
    for role, home in (("inspector", "/station"), ("manager", "/manager"), ("engineer", "/engineer")):
        assert demo.post("/sign-in/demo", data={"role": role}).url.path == home
    assert nobody.post("/sign-in", data={"name": "Manager 1", "secret": ""}).status_code == 401


@pytest.mark.parametrize("credentials", [{"name": " inspector  2", "secret": "2468"}, {"badge": "AB-1234 "}])
def test_sign_in_and_out(staff, nobody, credentials):
    cookie = nobody.post("/sign-in", data=credentials, follow_redirects=False).headers["set-cookie"]
    assert all(part in cookie for part in ("HttpOnly", "SameSite=lax", "Max-Age=43200"))
    assert who(nobody) == "Inspector 2"
    token = nobody.cookies["truss_session"]
    refresh_csrf(nobody)
    nobody.post("/sign-out")
    assert nobody.get("/api/v1/session", headers={"Authorization": f"Bearer {token}"}).status_code == 401


def test_the_cookie_is_secure_under_tls(staff, nobody):
    response = nobody.post("https://localhost/sign-in", data={"badge": "ab-1234"}, follow_redirects=False)
    assert "Secure" in response.headers["set-cookie"]


def test_a_session_expires(inspector, monkeypatch):
    monkeypatch.setattr("inspector.accounts.sessions.utc_now", lambda: utc_now() + timedelta(hours=12, seconds=1))
    assert inspector.get("/api/v1/session").status_code == 401
    answer = inspector.post(
        "/inspections", headers={"HX-Request": "true", "Referer": "http://localhost/station?find=a"}
    )
    assert answer.headers["HX-Redirect"] == "/sign-in?next=%2Fstation%3Ffind%3Da"


@pytest.mark.parametrize(
    ("asked", "reached"),
    [
        ("/records/3?x=1", "/records/3?x=1"),
        ("//plant.example", "/"),
        ("/\\plant.example", "/"),
        ("/\t/plant.example", "/"),
        ("https://plant.example", "/"),
    ],
)
def test_signing_in_leads_only_to_the_stations_own_pages(inspector, asked, reached):
    assert inspector.get("/sign-in", params={"next": asked}, follow_redirects=False).headers["Location"] == reached


def test_guessing_is_throttled_even_for_the_right_pin(staff, nobody):
    tries = [nobody.post("/api/v1/session", json={"name": "Inspector 2", "secret": "0000"}) for _ in range(5)]
    assert [response.status_code for response in tries] == [401] * 5
    locked = nobody.post("/api/v1/session", json={"name": "Inspector 2", "secret": "2468"})
    assert locked.status_code == 429
    assert 0 < int(locked.headers["Retry-After"]) <= 30


def test_a_form_carries_its_csrf_token(manager):
    token = manager.headers.pop("X-CSRF-Token")
    assert manager.post("/tokens", data={"name": "Press 1", "role": "inspector"}).status_code == 403
    assert (
        manager.post("/tokens", data={"name": "Press 1", "role": "inspector", "csrf_token": token}).status_code == 200
    )


def test_a_token_is_shown_once_and_can_be_revoked(manager, nobody):
    page = manager.post("/tokens", data={"name": "Press 1", "role": "inspector"}).text
    token = re.search(r'class="token">([^<]+)', page)[1]
    assert token not in manager.get("/users").text + manager.get("/api/v1/tokens").text
    nobody.headers["Authorization"] = f"Bearer {token}"
    assert who(nobody) == "Press 1"
    manager.post(f"/tokens/{manager.get('/api/v1/tokens').json()[0]['id']}/revoke")
    assert who(nobody) is None


def test_a_manager_adds_and_switches_off_a_user_whose_name_stays_text(manager, nobody):
    name = '<b>Zoé</b> {0} & "co"'
    page = manager.post("/users", data={"name": name, "role": "inspector", "secret": "1357"}).text
    assert "&lt;b&gt;Zoé&lt;/b&gt; {0} &amp; &#34;co&#34; can now sign in" in page
    assert "<b>Zoé" not in page + nobody.get("/sign-in").text + nobody.get("/sign-in", params={"name": name}).text
    nobody.post("/sign-in", data={"name": name, "secret": "1357"})
    user = nobody.get("/api/v1/session").json()
    manager.post(f"/users/{user['id']}", data={"role": "inspector", "language": "en", "units": "mm"})
    assert who(nobody) is None


def test_changing_a_pin_needs_the_old_one_and_ends_other_sessions(app, staff):
    here, elsewhere = client_for(app, None), client_for(app, None)
    for client in (here, elsewhere):
        client.post("/sign-in", data={"name": "Inspector 2", "secret": "2468"})
        refresh_csrf(client)
    change = {"current": "2468", "secret": "97531", "again": "97531"}
    assert here.post("/preferences/secret", data=change | {"current": "1111"}).status_code == 422
    assert here.post("/preferences/secret", data=change).status_code == 200
    assert (who(here), who(elsewhere)) == ("Inspector 2", None)


def test_a_refused_secret_is_never_echoed(manager):
    response = manager.post("/api/v1/users", json={"name": "A", "role": "engineer", "secret": "hunter2" * 40})
    assert (response.status_code, "hunter2" in response.text) == (422, False)
