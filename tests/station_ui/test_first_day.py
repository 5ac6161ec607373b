"""From an empty data folder to a first verdict, in a browser alone."""

from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from inspector.plant import Plant
from tests.inspector.designs.design_files import tre
from tests.station_ui.engineer.test_first_job import as_drawn, some_photo
from tests.station_ui.forms.gloves import press
from tests.station_ui.harness import serve
from tests.station_ui.test_inspector_in_browser import go, shoot, verdict

REAL_JOB = Path(__file__).parents[3] / "shared/designs/mitek-tre"
COUNT_TYPING = """addEventListener("input", ({ target }) => {
    if (!target.matches("[type=file], [type=checkbox], [type=radio]")) typed(`${location.pathname} ${target.name}`);
}, true)"""


@pytest.fixture
def site(tmp_path):
    with Plant.open(tmp_path / "new") as plant, serve(plant, demo=False) as running:
        yield running


def files_written_here():
    return {"J01.tre": tre()}


def real_files():
    if not REAL_JOB.exists():
        pytest.skip("no real job at hand")
    return {name: (REAL_JOB / name).read_bytes() for name in ("j01.tre", "j03.tre")}


@pytest.mark.parametrize("job", [files_written_here, real_files])
def test_at_most_ten_typed_values_reach_a_first_verdict(site, open_page, monkeypatch, job):
    """The page counts each field that is typed in or chosen from. The camera finds every plate as drawn."""
    files = [{"name": name, "mimeType": "", "buffer": data} for name, data in job().items()]
    monkeypatch.setattr("inspector.inspecting.photos.measure_photos", as_drawn)
    page, typed = open_page(None, locale="en-CA", timezone_id="America/Toronto", service_workers="allow"), set()
    page.expose_function("typed", lambda field: typed.add(field))
    page.add_init_script(COUNT_TYPING)

    page.goto("/")
    for name, value in {
        "plant": "North Shore",
        "name": "Manager 1",
        "secret": "long enough",
        "again": "long enough",
    }.items():
        page.locator(f"[name={name}]").fill(value)
    page.get_by_label("I am also the engineer").check()
    press(page, "Create the account")
    page.locator("#add-user").get_by_label("Name").fill("Inspector 1")
    page.locator("#add-user").get_by_label("PIN or password").fill("2468")
    press(page, "Add")

    press(page, "Bring in designs")
    page.locator("[name=file]").set_input_files(files)
    page.locator("#bring-in [name=job]").fill("2041")
    page.get_by_label("an engineer sealed").check()
    press(page, "Upload")
    press(page, "Approve the ticked ones" if len(files) > 1 else "Approve this revision")
    press(page, "Sign out")

    press(page, "Inspector 1")
    page.locator("[name=secret]:visible").first.fill("2468")
    press(page, "Sign in")
    expect(page.locator("button.mark")).to_have_count(len(files))
    go(page, page.locator("button.mark").first.click)
    rng = np.random.default_rng(1)
    while page.locator("[data-main]").count():
        shoot(page, some_photo(rng))
    press(page, "Finish and log")

    [logged] = site.plant.inspections()
    assert (verdict(page), logged.job, logged.station, logged.operator) == ("PASS", "2041", "Press 1", "Inspector 1")
    assert site.plant.calendar().time_zone == "America/Toronto"
    assert 4 < len(typed) <= 10, typed
