"""axe-core on the inspector's pages."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.station_ui.samples import photo_file
from tests.station_ui.test_every_page import site as site

OPEN_THE_FOLDS = "document.querySelectorAll('details').forEach((details) => (details.open = true))"


def serious_faults(page):
    page.evaluate(OPEN_THE_FOLDS)
    found = Axe().run(page).response["violations"]
    return [
        (rule["id"], node["html"][:120])
        for rule in found
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("width", [820, pytest.param(390, marks=pytest.mark.long)])
def test_no_serious_fault_on_the_inspectors_pages(site, open_page, width):
    tabs, faults = {role: open_page(role, width) for role in (None, "inspector")}, {}
    for name, (role, path) in site.pages.items():
        if role in tabs and name != "API manual":
            tabs[role].goto(path)
            faults[name] = serious_faults(tabs[role])

    page = tabs["inspector"]
    page.goto(site.pages["first face"][1])
    page.context.set_offline(True)
    page.locator(".meanwhile [type=file]").set_input_files(photo_file("J1", "front"))
    page.get_by_text("Waiting to be sent: 1").wait_for()
    faults["no network"] = serious_faults(page)
    assert {name: found for name, found in faults.items() if found} == {}

    page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert serious_faults(page) == [("button-name", "<button></button>")]
