"""A client for each role, and a real browser on a real server."""

import os
from contextlib import ExitStack

import pytest

from inspector.plant import Plant
from station_ui.app import create_app
from tests.station_ui.harness import client_for, launch_options, serve, session_token
from tests.station_ui.samples import measure_from_truth


@pytest.fixture
def station_plant(plant):
    return plant


@pytest.fixture
def app(station_plant):
    return create_app(station_plant)


@pytest.fixture
def nobody(app):
    return client_for(app, None)


@pytest.fixture
def inspector(app):
    return client_for(app, "inspector")


@pytest.fixture
def manager(app):
    return client_for(app, "manager")


@pytest.fixture
def engineer(app):
    return client_for(app, "engineer")


@pytest.fixture
def known_camera(monkeypatch):
    """Answers from the samples' truth, for tests of what happens around the measuring."""
    monkeypatch.setattr("inspector.inspecting.photos.measure_photos", measure_from_truth)


@pytest.fixture(scope="module")
def browser():
    """Closed after each module: while it is open, Playwright holds this thread's event loop."""
    if launch_options()["executable_path"] is None:
        missing = "browser tests need Chromium on the PATH (on Debian: apt install chromium)"
        pytest.fail(missing) if os.environ.get("CI") else pytest.skip(missing)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(**launch_options())
        yield launched
        launched.close()


@pytest.fixture
def site(tmp_path):
    """A station in demo mode, with an empty log."""
    with Plant.open(tmp_path / "site") as plant, serve(plant) as running:
        yield running


@pytest.fixture
def open_page(browser, site):
    """`open_page(role)` gives a page, signed in. A script error or a blocked resource fails the test."""
    faults = []
    with ExitStack() as contexts:

        def open_as(role, width=1024, height=800, **options):
            # Installing the service worker anew for each test would cost more than most of them take.
            usual = {"base_url": site.url, "viewport": {"width": width, "height": height}, "service_workers": "block"}
            context = browser.new_context(**usual | options)
            contexts.callback(context.close)
            if role:
                context.add_cookies(
                    [{"name": "truss_session", "value": session_token(site.plant, role), "url": site.url}]
                )
            page = context.new_page()
            page.set_default_timeout(60_000)
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
            return page

        yield open_as
    assert faults == []
