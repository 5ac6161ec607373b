"""Limits, errors, headers and the health check."""

import re

import anyio
import pytest

from inspector.plant import Plant
from inspector.storage import StorageError
from station_ui.app import create_app
from station_ui.shell import attachment
from tests.station_ui.harness import client_for, session_token

MEGABYTE = 2**20


def stream_endlessly(app, content_type, token=""):
    """The status, and how many megabytes were read, of a body that declares no length and never ends."""
    headers = {"content-type": content_type, "authorization": f"Bearer {token}", "host": "localhost"}
    path = "/api/v1/inspections/1/photos" if "multipart" in content_type else "/api/v1/inspections"
    scope = {"type": "http", "method": "POST", "path": path, "query_string": b"", "scheme": "http"}
    scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
    opening = b'--b\r\nContent-Disposition: form-data; name="photo"; filename="a.jpg"\r\n\r\n'
    read, sent = [], []

    async def receive():
        read.append(1)
        assert len(read) < 100
        return {"type": "http.request", "body": (opening if len(read) == 1 else b"").ljust(MEGABYTE), "more_body": True}

    async def send(message):
        sent.append(message)

    anyio.run(app, scope, receive, send)
    return sent[0]["status"], len(read)


def test_bodies_are_cut_off_while_they_stream(app, station_plant):
    token = session_token(station_plant, "inspector")
    assert stream_endlessly(app, "multipart/form-data; boundary=b", token) == (413, 65)
    assert stream_endlessly(app, "application/json", token) == (413, 3)
    assert stream_endlessly(app, "multipart/form-data; boundary=b") == (401, 3)


@pytest.mark.parametrize("body", [rb'{"serial": "a\u0000"}', rb'{"serial": "\ud800"}', b"[" * 50_000, b"\xff\xfe{"])
def test_text_that_cannot_be_stored_is_refused(inspector, body):
    response = inspector.post("/api/v1/inspections", content=body, headers={"Content-Type": "application/json"})
    assert response.status_code in (400, 422)


def test_an_error_suits_whoever_asked(inspector):
    assert "<h1>Not found</h1>" in inspector.get("/records/7").text
    assert inspector.get("/inspections/7", headers={"HX-Request": "true"}).text == "There is no such inspection."
    assert inspector.get("/api/v1/inspections/7").json() == {"detail": "There is no such inspection."}
    assert inspector.get(f"/records/{10**30}").status_code == 422
    inspector.patch("/api/v1/session", json={"language": "fr"})
    assert "Cette inspection n&#39;existe pas." in inspector.get("/inspections/7").text


def test_a_program_fault_shows_no_details(app, station_plant, monkeypatch):
    client = client_for(app, "inspector", raise_server_exceptions=False)
    monkeypatch.setattr(station_plant, "inspections", lambda *_: {}["private detail"])
    response = client.get("/records")
    assert (response.status_code, "Program fault" in response.text, "private" in response.text) == (500, True, False)


def test_a_lost_database_is_a_station_fault_and_fails_the_health_check(inspector, station_plant, monkeypatch):
    assert inspector.get("/health").json()["ok"]

    def stopped():
        raise StorageError("the database cannot be reached")

    monkeypatch.setattr(station_plant.database, "read", stopped)
    page, health = inspector.get("/station"), inspector.get("/api/v1/health")
    assert (page.status_code, "Station fault" in page.text) == (503, True)
    assert (health.status_code, health.json()["database_ok"]) == (503, False)


def test_a_filling_disk_is_announced_at_the_station(home):
    home.mkdir()
    (home / "station.toml").write_text("disk_warning_gb = 1e9")
    with Plant.open(home) as plant:
        assert "The disk is filling up" in client_for(create_app(plant), "inspector").get("/station").text


@pytest.mark.parametrize("path", ["/docs", "/station", "/records", "/preferences"])
def test_pages_load_nothing_from_elsewhere(inspector, path):
    response = inspector.get(path)
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assets = re.findall(r'<(?:script|link|img)[^>]* (?:src|href)="([^"]+)"', response.text)
    assert len(assets) >= 5
    assert all(asset.startswith("/static/") and inspector.get(asset).status_code == 200 for asset in assets)


def test_the_manual_lists_the_api(nobody):
    assert "POST /api/v1/inspections/{inspection_id}/photos" in nobody.get("/docs").text


def test_a_download_name_stays_inside_its_header():
    header = attachment('../é"\r\nSet-Cookie: a.pdf')["Content-Disposition"]
    assert re.fullmatch(r"""attachment; filename="[\w.-]+"; filename\*=UTF-8''[\w.%-]+""", header, re.ASCII)


def test_the_sign_in_page_speaks_the_browsers_language(manager, nobody):
    assert "Mot de passe" in nobody.get("/sign-in", headers={"Accept-Language": "fr-CA,en"}).text
    nobody.get("/sign-in?language=fr")
    assert "Mot de passe" in nobody.get("/sign-in").text
