"""Signing in and serving, for the fixtures and the benchmarks."""

import secrets
import shutil
import socket
import threading
import time
from contextlib import contextmanager
from types import SimpleNamespace

import uvicorn
from fastapi.testclient import TestClient

from inspector import accounts
from station_ui.app import create_app
from station_ui.shell.gate import SESSION_COOKIE, VISITOR_COOKIE, Caller

PLANT_HOST = "station.test"
"""Loopback, under a name that the browser trusts no more than any other on a plant's network."""
BROWSER_FLAGS = [
    f"--host-resolver-rules=MAP {PLANT_HOST} 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def launch_options():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    return {"executable_path": found, "args": BROWSER_FLAGS}


def session_token(plant, role):
    return accounts.open_session(plant.database, accounts.demo_account(plant.database, role))


def give_password(plant, role, password):
    account = accounts.demo_account(plant.database, role)
    accounts.change_account(plant.database, account.id, accounts.AccountChange(secret=password))


def client_for(app, role, address="127.0.0.1", **options):
    """Signed in by cookie as "Inspector 1" and so on, and sending the CSRF header as the pages do."""
    client = TestClient(app, base_url="http://localhost", client=(address, 50000), **options)
    client.cookies.set(VISITOR_COOKIE, secrets.token_hex(8), domain="localhost.local")
    if role:
        client.cookies.set(SESSION_COOKIE, session_token(app.state.plant, role), domain="localhost.local")
    refresh_csrf(client)
    return client


def refresh_csrf(client):
    token = client.cookies.get(SESSION_COOKIE, "")
    account = accounts.account_of(client.app.state.plant.database, token)
    client.headers["X-CSRF-Token"] = Caller(account, token, True, client.cookies[VISITOR_COOKIE]).csrf_tokens[0]


@contextmanager
def serve(plant, demo=True):
    app = create_app(plant, demo=demo)
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_graceful_shutdown=5))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while not server.started:
            assert thread.is_alive(), "the server did not start"
            time.sleep(0.02)
        try:
            yield SimpleNamespace(url=f"http://127.0.0.1:{listener.getsockname()[1]}", plant=plant, app=app)
        finally:
            server.should_exit = True
            thread.join(30)
