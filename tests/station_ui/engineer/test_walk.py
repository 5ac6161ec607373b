"""The engineer's day, in a browser."""

import csv
import io
import json

from playwright.sync_api import expect

from inspector.engineering.shelf import approved_revisions
from tests.office_log import downloaded, pdf_text
from tests.sample_lines import DESIGN_FILE
from tests.station_ui.harness import give_password
from tests.station_ui.samples import inspect_faulty_sample

expect.set_options(timeout=30_000)
PASSWORD = "a long enough password"


def centre_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, locator, right, down):
    x, y = centre_of(locator)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def settled(page):
    expect(page.locator("#trial")).not_to_have_attribute("aria-busy", "true")
    return float(page.locator("#trial-result output").first.text_content())


def sign(page, reason, password=PASSWORD):
    if reason:
        page.get_by_label("Reason").fill(reason)
    page.get_by_label("sign this decision").check()
    page.get_by_label("Your password").fill(password)
    page.get_by_role("button", name="Sign and log").click()


def test_from_the_queue_through_what_if_to_dispositions(site, open_page, known_camera):
    record = inspect_faulty_sample(site.plant, "REJ-1")
    give_password(site.plant, "engineer", PASSWORD)
    page = open_page("engineer", width=1280, height=1000)
    page.goto("/")
    page.get_by_role("link", name="REJ-1 · J1").click()
    expect(page.locator("svg.overlay")).to_have_count(2)
    expect(page.locator("#calculation .unmet")).to_contain_text("G.4.1.4.1")
    expect(page.locator("#trial .landing")).to_have_count(2)

    front, back = (page.locator(f".controls[data-face={face}]") for face in ("front", "back"))
    back.scroll_into_view_if_needed()
    built = settled(page)
    drag(page, page.locator("#trial-back .handle rect"), 30, 40)
    assert settled(page) > built
    assert float(back.get_by_label("dx").input_value()) < -5, "to the right, seen from the back, is towards lower x"
    assert float(back.get_by_label("dy").input_value()) < -10
    drag(page, page.locator("#trial-front .knob"), -25, -35)
    settled(page)
    assert float(front.get_by_label("Turn").input_value()) > 8

    page.get_by_role("button", name="Back to as built").click()
    assert settled(page) == built
    flattened = page.locator("#trial-front .slot.flattened")
    before = flattened.count()
    page.mouse.click(*centre_of(page.locator("#trial-front .slot.sound").first))
    settled(page)
    expect(flattened).to_have_count(before + 1)

    front.get_by_label("Size").select_option("127.0 203.2")
    page.get_by_label("press a new plate").first.check()
    for label, typed in (("dx", "40"), ("dy", "7"), ("Turn", "0")):
        front.get_by_label(label).fill(typed)
    assert settled(page) < built
    page.get_by_role("button", name="Use as the repair").click()
    sign(page, "Teeth flattened by the roller", "a wrong guess")
    expect(page.get_by_text("Wrong password")).to_be_in_viewport()
    sign(page, None)

    expect(page.get_by_role("heading", name="REJ-1 · J3")).to_be_in_viewport()
    page.get_by_label("Accept as is").check()
    sign(page, "The peak closes under <dead> load")
    expect(page.get_by_text("Nothing is waiting here.")).to_be_visible()
    repair, accept = site.plant.dispositions("REJ-1")
    assert (repair.decision, accept.decision, accept.signed_by) == ("repair", "accept", "Engineer 1")
    assert "127 × 203" in repair.repair
    assert [(plate.width, plate.length) for plate in repair.plates["front"]] == [(127, 203.2)]

    page.goto(f"/records/{record.id}")
    expect(page.locator("#dispositions")).to_contain_text("The peak closes under <dead> load")
    report = pdf_text(downloaded(page, "PDF report"))
    assert "FAIL" in report
    assert "Teeth flattened by the roller" in report


def test_from_an_upload_without_forces_to_the_stations_list(site, open_page):
    design = json.loads(DESIGN_FILE.read_text())
    design["joints"], design["load_cases"] = [design["joints"][6] | {"members": [{"id": "BC1"}, {"id": "BC2"}]}], {}
    page = open_page("engineer", width=820)
    page.goto("/engineer/designs")
    page.locator("[name=file]").set_input_files(
        {"name": "T01.json", "mimeType": "", "buffer": json.dumps(design).encode()}
    )
    page.get_by_role("button", name="Upload").click()
    expect(page.locator("#missing")).to_contain_text("J7")
    expect(page.locator(".truss-drawing")).to_be_visible()
    assert approved_revisions(site.plant) == []

    assert downloaded(page, "Blank tables (XLSX)").startswith(b"PK")
    rows = list(csv.reader(io.StringIO(downloaded(page, "Teeth needed").decode("utf-8-sig"))))
    filled = "\n".join(",".join([*row[:2], "24"] if row[:1] == ["J7"] else row) for row in rows)
    page.locator("#tables [name=file]").set_input_files(
        {"name": "teeth.csv", "mimeType": "", "buffer": filled.encode()}
    )
    page.locator("#tables").get_by_role("button", name="Upload").click()
    expect(page.get_by_text("everything that a verdict needs")).to_be_visible()

    page.locator("#approval [name=reason]").fill("From the sealed drawing")
    page.get_by_role("button", name="Approve this revision").click()
    expect(page.locator("#designs")).to_contain_text("2041 · T01")
    [approved] = approved_revisions(site.plant)
    assert site.plant.revision(approved.hash).design.joints[0].members[0].required_teeth == 24
