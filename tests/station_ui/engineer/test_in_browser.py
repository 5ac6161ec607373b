"""Wrong passes, dead ends and stale pages, as an engineer would meet them."""

import csv
import io

import pytest
from playwright.sync_api import expect

from inspector.engineering.review import review
from inspector.engineering.shelf import approved_revisions, live_revisions
from tests.office_log import downloaded, log_truss
from tests.sample_lines import sample_revision
from tests.station_ui.engineer.sealed import press, upload_sealed
from tests.station_ui.harness import client_for
from tests.station_ui.samples import sample_design

LOADS = {"top_dead_kpa": 0.25, "bottom_dead_kpa": 0.35, "snow_kpa": 1.2}


@pytest.fixture
def api(site):
    return client_for(site.app, "engineer")


def draw(site, api, mark="T01", **loads):
    site.plant.folder.save_plate_type("G20", sample_revision().design.plate_types["G20"])
    layout = {"shape": "king_post", "span": 3600, "pitch": 5, "job": "Shed", "mark": mark}
    new = {"layout": layout, "loading": LOADS | loads, "plate_type": "G20"}
    return api.post("/api/v1/designs/new", json=new).json()["designs"][0]["hash"]


def upload(api, *joints, approve=False, **changes):
    text = sample_design(*joints or ["J7"], **changes).model_dump_json()
    digest = api.post("/api/v1/designs", files={"file": ("T01.json", text)}).json()["designs"][0]["hash"]
    if approve:
        assert api.post(f"/api/v1/designs/{digest}/approval", json={}).status_code == 200
    return digest


def opened(open_page, path):
    page = open_page("engineer", width=1280)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(path)
    return page


def tap(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def the_draft(site):
    [draft] = (each for each in live_revisions(site.plant) if each.state == "draft")
    return review(site.plant, draft.hash)


def refusal(page):
    return page.locator("main > [role=alert]")


def test_a_spacing_in_the_wrong_unit_is_refused_and_the_rest_stays_typed(site, api, open_page):
    digest = draw(site, api)
    page = opened(open_page, f"/engineer/designs/{digest}")
    page.get_by_label("Snow on the roof (kPa)").fill("2.5")
    for typed in ("24", "0.6"):
        page.get_by_label("Truss spacing (mm)").fill(typed)
        tap(page, "Analyse")
        expect(refusal(page)).to_contain_text(f"Truss spacing (mm): {typed} is not from")
    expect(page.get_by_label("Snow on the roof (kPa)")).to_have_value("2.5")
    assert api.post(f"/api/v1/designs/{digest}/analysis", json={"spacing": 24, "loading": LOADS}).status_code == 422
    assert [each.hash for each in live_revisions(site.plant)] == [digest]


def test_another_trusss_forces_table_is_refused_by_name(site, api, open_page):
    first, second = draw(site, api), draw(site, api, "T02")
    page = opened(open_page, f"/engineer/designs/{first}")
    rows = list(csv.reader(io.StringIO(downloaded(page, "Forces").decode("utf-8-sig"))))
    filled = io.StringIO()
    csv.writer(filled).writerows(rows[:4] + [[*row[:4], "1 T", "1"] for row in rows[4:]])
    page.goto(f"/engineer/designs/{second}")
    table = {"name": "forces.csv", "mimeType": "", "buffer": filled.getvalue().encode()}
    page.locator("#tables [name=file]").set_input_files(table)
    tap(page, "Upload")
    expect(refusal(page)).to_contain_text("T01")
    assert {each.hash for each in live_revisions(site.plant)} == {first, second}


def test_a_plate_that_stands_below_the_bottom_chord_is_no_repair(site, open_page):
    record = log_truss(site.plant, "A", "fail")
    page = opened(open_page, f"/engineer/records/{record.id}?joint=J1")
    page.locator(".controls[data-face=front]").get_by_label("Size").select_option("203.2 254.0")
    page.get_by_label("press a new plate").first.check()
    expect(page.locator("#trial")).not_to_have_attribute("aria-busy", "true")
    expect(page.locator("#trial-details")).to_contain_text("G.4.2.1.3")
    expect(page.get_by_role("button", name="Use as the repair")).to_have_count(0)

    page.get_by_label("Repair as specified").check()
    page.get_by_label("A new plate on the front").check()
    for name, typed in {"width": "203.2", "length": "254", "dx": "0", "dy": "0"}.items():
        page.locator(f"[name='front.0.{name}']").fill(typed)
    sign(page, "A larger plate")
    expect(refusal(page)).to_contain_text("outside the truss")
    assert site.plant.dispositions("A") == []


def test_approval_says_what_was_not_checked_and_keeps_the_reason(site, api, open_page):
    digest = draw(site, api)
    page = opened(open_page, f"/engineer/designs/{digest}")
    expect(page.locator("#approval")).to_contain_text("Not checked: the lumber")
    assert api.post(f"/api/v1/designs/{digest}/approval", json={}).status_code == 422
    page.get_by_label("Reason for approving").fill("Lumber checked by hand, sheet 4")
    tap(page, "Approve this revision")
    page.get_by_role("link", name="Shed · T01").click()
    expect(page.locator("#approval-reason")).to_contain_text("sheet 4")

    held_down = upload(api, "J1", bearings=[{"x": 45, "uplift": 30_000}])
    page.goto(f"/engineer/designs/{held_down}")
    page.locator("#hold-downs summary").click()
    page.locator("#hold-downs [name=type]").select_option("1")
    page.get_by_label("Bolt").select_option("M16")
    tap(page, "Compare")
    expect(page.locator("#approval")).to_contain_text("Not checked: a hold-down")
    assert api.post(f"/api/v1/designs/{page.url.rpartition('/')[2]}/approval", json={}).status_code == 422


def test_wind_and_point_loads_are_added_plated_for_and_removed(site, api, open_page):
    page = opened(open_page, f"/engineer/designs/{draw(site, api)}")
    for name in ("winds", "point_loads"):
        page.locator(f"#{name} summary").click()
    wind = {"name": "West", "left_kpa": "-0.8", "right_kpa": "-0.5", "bottom_kpa": "0"}
    for name, typed in wind.items():
        page.locator(f"[name='winds.0.{name}']").fill(typed)
    expect(page.locator("[name='winds.1.name']")).to_be_visible()
    page.locator("[name='point_loads.0.chord']").select_option("bottom")
    page.locator("[name='point_loads.0.x']").fill("1800")
    page.locator("[name='point_loads.0.down']").fill("2.5")
    tap(page, "Analyse")
    loaded = the_draft(site)
    assert (loaded.design.loading.winds[0].left_kpa, loaded.design.loading.point_loads[0].down) == (-0.8, 2500)
    assert loaded.verdict == "fail"
    expect(page.locator("[name='point_loads.0.down']")).to_have_value("2.5")

    tap(page, "Plate it again")
    assert the_draft(site).verdict == "pass"
    page.locator("#point_loads").get_by_label("Remove").check()
    tap(page, "Analyse")
    assert (the_draft(site).design.loading.point_loads, len(the_draft(site).design.loading.winds)) == ([], 1)


def test_a_design_moved_to_another_job_leaves_no_twin(site, api, open_page):
    page = opened(open_page, f"/engineer/designs/{upload(api, approve=True)}")
    page.locator("#details summary").click()
    page.get_by_label("Job", exact=True).fill("2042")
    with page.expect_navigation():
        page.locator("#details button").click()
    expect(page.locator("#approval")).to_contain_text("withdraws 2041 · T01")
    tap(page, "Approve this revision")
    assert [each.job for each in approved_revisions(site.plant)] == ["2042"]


def sign(page, reason):
    page.locator("#disposition").get_by_label("Reason").fill(reason)
    page.get_by_label("sign this decision").check()
    tap(page, "Sign and log")


def test_a_stale_page_does_not_override_an_order_to_repair(site, open_page):
    path = f"/engineer/records/{log_truss(site.plant, 'A', 'peak_mended').id}?joint=J1"
    first, second = opened(open_page, path), opened(open_page, path)
    first.get_by_label("Repair as specified").check()
    sign(first, "Too few teeth")
    second.get_by_label("Accept as is").check()
    sign(second, "Looks fine")
    expect(refusal(second)).to_contain_text("signed another decision")
    [order] = site.plant.dispositions("A")
    assert order.plates["front"][0].width >= 76
    expect(second.locator("#order")).to_contain_text("pull any plate and press")
    expect(second.locator("#order .joint-drawing").first).to_be_visible()
    expect(second.get_by_text("pull the plate and press")).to_have_count(0)


def test_a_stale_page_neither_puts_a_revision_back_nor_says_withdrawn(site, api, open_page):
    old = upload(api)
    as_draft = opened(open_page, f"/engineer/designs/{old}")
    api.post(f"/api/v1/designs/{old}/approval", json={})
    as_approved = opened(open_page, f"/engineer/designs/{old}")
    new = upload(api, approve=True, note="Run again")
    head = site.plant.head()
    for page, button in ((as_draft, "Approve this revision"), (as_approved, "Withdraw")):
        tap(page, button)
        expect(refusal(page)).to_contain_text(f"approved revision {new[:12]}")
        expect(page.get_by_text("is withdrawn")).to_have_count(0)
    assert ([each.hash for each in approved_revisions(site.plant)], site.plant.head()) == ([new], head)


def test_a_hold_on_the_bound_is_answered_on_its_page_and_only_once(site, api, open_page):
    digest = upload_sealed(api)
    records = [press(site.plant, digest, serial, 6) for serial in "AB"]
    first, second = (opened(open_page, f"/engineer/records/{record.id}?joint=J7") for record in records)
    for page, teeth in ((first, "12"), (second, "3")):
        page.get_by_label("Teeth needed on one face").fill(teeth)
        page.get_by_label("sign these figures").check()
        tap(page, "Sign the answer")
    expect(first.get_by_role("status")).to_contain_text("judged again: 2, of which 2 pass")
    expect(refusal(second)).to_contain_text("is now “12”")
    assert len(site.plant.records("design_answer")) == 1
