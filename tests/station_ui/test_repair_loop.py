"""A repair from reject to release, and its audit pack, through three people's browsers."""

import io
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from design_core.model import Measurement
from inspector import accounts
from tests.office_log import downloaded, pdf_text
from tests.station_ui.engineer.test_first_job import some_photo
from tests.station_ui.forms.gloves import TABLET, press
from tests.station_ui.test_inspector_in_browser import begin, go, shoot, verdict


def camera_that_finds(plates):
    def measure(design, joint, face, *_, **__):
        [ordered], [drawn] = plates[face], design.joint(joint).plates
        dx, dy = np.subtract(ordered.centre, drawn.centre)
        found = [{"width": ordered.width, "length": ordered.length, "dx": dx, "dy": dy, "rotation_deg": 0}]
        return Measurement(joint=joint, face=face, plates=found)

    return measure


@pytest.mark.usefixtures("known_camera")
def test_a_reject_is_ordered_repaired_released_and_audited(site, open_page, monkeypatch):
    floor = open_page("inspector", **TABLET)
    begin(floor, site, "J1")
    shoot(floor, truss="fink-faulty")
    shoot(floor)
    press(floor, "Finish and log")
    assert verdict(floor) == "FAIL"

    office = open_page("engineer", width=1280)
    office.goto("/")
    press(office, "T000001 · J1")
    office.get_by_label("Repair as specified").check()
    office.locator("#disposition").get_by_label("Reason").fill("Teeth flattened by the roller")
    office.get_by_label("sign this decision").check()
    press(office, "Sign and log")
    [order] = site.plant.dispositions("T000001")
    front, back = (order.plates[face][0] for face in ("front", "back"))
    assert (front.width, front.length) == (back.width, back.length)

    inspector = accounts.demo_account(site.plant.database, "inspector")
    accounts.change_account(site.plant.database, inspector.id, accounts.AccountChange(language="fr", units="in"))
    floor.goto("/station")
    go(floor, floor.locator(".after-verdict [name=serial] + button").click)
    expect(floor.locator(".order")).to_contain_text(f"{front.width / 25.4:g} × {front.length / 25.4:g}")
    expect(floor.locator(".order")).to_contain_text("connecteur")
    expect(floor.locator(".order .joint-drawing")).to_have_count(2)

    accounts.change_account(site.plant.database, inspector.id, accounts.AccountChange(language="en"))
    monkeypatch.setattr("inspector.inspecting.photos.measure_photos", camera_that_finds(order.plates))
    floor.reload()
    rng = np.random.default_rng(1)
    for _ in range(2):
        shoot(floor, some_photo(rng))
        press(floor, "Yes, a new plate")
    press(floor, "Finish and log")
    assert (verdict(floor), floor.locator(".verdict").get_attribute("data-standing")) == ("PASS", "released")

    office.goto("/engineer")
    press(office, "Repair ordered 0")
    expect(office.locator("#closed")).to_contain_text("Released")

    manager = open_page("manager", width=1280)
    manager.goto("/manager")
    pack = zipfile.ZipFile(io.BytesIO(downloaded(manager, "Audit pack (ZIP)")))
    assert pack.read("inspections.csv").count(b"T000001") == 2
    assert pack.read("members.csv").count(b"T000001") == 2 * 2 * 2
    assert b"Teeth flattened by the roller" in pack.read("signed-records.csv")
    assert "Appendix G, clause by clause" in pdf_text(pack.read("audit-report.pdf"))
