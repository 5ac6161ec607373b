"""An inspection goes on while the station is out of reach."""

import time
from contextlib import closing, contextmanager

import pytest
from playwright.sync_api import expect

from design_core.model import Policy
from inspector.inspecting.drafts import find_draft, open_drafts
from inspector.inspecting.passes import PassState
from tests.station_ui.bench import Bench
from tests.station_ui.forms.gloves import TABLET, press, settle, shot_inspection
from tests.station_ui.harness import PLANT_HOST, launch_options, session_token
from tests.station_ui.samples import approve, blurred_photo, photo_file
from tests.station_ui.wifi import Wifi

pytestmark = [pytest.mark.long, pytest.mark.usefixtures("known_camera")]
expect.set_options(timeout=60_000)


@pytest.fixture
def wifi(site):
    with closing(Wifi(site.url)) as relay:
        yield relay


def sign_in(context, site, url, role="inspector"):
    cookie = {"name": "truss_session", "value": session_token(site.plant, role), "expires": time.time() + 3600}
    context.add_cookies([cookie | {"url": url}])


@pytest.fixture
def tablet(site, wifi, open_page):
    """On plain HTTP at a name on the plant's network, so with no service worker."""
    page, url = open_page(None, **TABLET), f"http://{PLANT_HOST}:{wifi.port}"
    sign_in(page.context, site, url)
    page.on("dialog", lambda dialog: dialog.accept())
    page.site = url
    return page


def shoot(page, joint, face, truss="fink-good"):
    button = page.locator("[data-main] label")
    expect(button).to_have_text(f"Shoot {joint} {face}")
    settle(page)
    with page.expect_file_chooser() as camera:
        button.click()
    camera.value.set_files(photo_file(joint, face, truss))


def expect_waiting(page, count):
    expect(page.locator("#outbox")).to_contain_text(f"Waiting to be sent: {count}")
    expect(page.get_by_text("Keep this page open")).to_be_hidden()


def wait_until(page, condition):
    for _ in range(1200):
        if condition():
            return
        page.wait_for_timeout(100)
    pytest.fail("it did not happen")


def the_draft(site):
    return find_draft(site.plant, open_drafts(site.plant)[0].id)


def test_an_offline_spell_with_a_reload_and_a_flat_battery_under_a_sub_path(site, wifi, browser, tmp_path):
    site.app.root_path = "/truss"
    origin, faults = f"http://127.0.0.1:{wifi.port}", []

    @contextmanager
    def switched_on():
        with closing(browser.browser_type.launch_persistent_context(tmp_path / "tablet", **launch_options())) as device:
            device.set_default_timeout(120_000)
            sign_in(device, site, origin)
            device.pages[0].on("pageerror", lambda error: faults.append(error))
            device.pages[0].goto(f"{origin}/truss/")
            yield device.pages[0]

    approve(site.plant, "J1", "J2")
    with switched_on() as page:
        page.evaluate("navigator.serviceWorker.ready")
        devtools = page.context.new_cdp_session(page)
        assert devtools.send("Page.getInstallabilityErrors") == {"installabilityErrors": []}
        assert devtools.send("Page.getAppManifest")["manifest"]["startUrl"] == f"{origin}/truss/"
        page.locator("button.mark").click()
        shoot(page, "J1", "front")
        expect(page.locator(".answer[data-state=ok]")).to_be_visible()
        page.wait_for_load_state("networkidle")
        wifi.cut()
        shoot(page, "J2", "front")
        expect(page.locator("#outbox")).to_contain_text("No connection to the station")
        expect(page.get_by_text("Turn the truss over")).to_be_visible()
        shoot(page, "J1", "back")
        expect_waiting(page, 2)
        page.reload()
        expect_waiting(page, 2)
        shoot(page, "J2", "back")
        page.get_by_label("Length").fill("7,322 m")
        expect_waiting(page, 3)
        page.reload()
        expect(page.get_by_label("Length")).to_have_value("7,322 m")
        page.get_by_role("button", name="Keep the readings").click()
        expect_waiting(page, 4)

    with switched_on() as page:
        expect_waiting(page, 4)
        settle(page)
        page.get_by_role("button", name="Keep the readings").click()
        expect(page.locator("#toast")).to_contain_text("Nothing is logged yet")
        assert (page.locator(".verdict").count(), the_draft(site).version) == (0, 1)

        wifi.drops_answer_to = "/finish"
        wifi.mend()
        wait_until(page, lambda: not wifi.is_up)
        page.reload()
        expect_waiting(page, 1)
        expect(page.get_by_role("button", name="Keep the readings")).to_be_visible()

        wifi.mend()
        expect(page.get_by_text("4 of 4 faces")).to_be_visible()
        expect(page.locator("#outbox")).to_be_hidden()
        assert (the_draft(site).version, site.plant.inspections()) == (5, [])
        press(page, "Finish and log")
        expect(page.locator(".verdict .word")).to_have_text("Pass")

        wifi.cut()
        page.reload()
        expect(page.locator("h1")).to_have_text("This page needs the connection")
    record = site.plant.inspection(site.plant.inspections()[0].id)
    assert [reading.dimensions.length for reading in record.truss_readings] == [7322]
    assert [len(face.evidence) for face in record.faces] == [1] * 4
    assert ([line for line in wifi.requests if " /truss/" not in line], faults) == ([], [])


def test_plain_http_queues_in_the_open_page_and_a_lost_answer_doubles_nothing(site, wifi, tablet):
    site.plant.folder.save_policy(Policy(required_readings=["embedment"]))
    approve(site.plant, "J1")
    tablet.goto(tablet.site)
    assert tablet.evaluate("[isSecureContext, 'serviceWorker' in navigator]") == [False, False]
    tablet.locator("button.mark").click()
    shoot(tablet, "J1", "front")
    feeler = tablet.get_by_role("button", name="0.4 mm")
    expect(feeler).to_be_visible()
    settle(tablet)
    wifi.drops_answer_to = "/corrections"
    feeler.click()
    expect_waiting(tablet, 1)
    expect(tablet.locator(".answer > .row")).to_contain_text("Not judged yet", use_inner_text=True)
    shoot(tablet, "J1", "back")
    expect_waiting(tablet, 2)
    tablet.get_by_role("link", name="Records").click()
    expect(tablet.locator("#toast")).to_contain_text("No connection")
    assert len(the_draft(site).work.face("J1", "front").corrections) == 1

    wifi.drops_answer_to = "/photos"
    wifi.mend()
    expect_waiting(tablet, 1)
    wait_until(tablet, lambda: not wifi.is_up)
    wifi.mend()
    expect(tablet.get_by_text("2 of 2 faces")).to_be_visible()
    work = the_draft(site).work
    assert [(len(face.evidence), len(face.corrections)) for face in work.faces] == [(1, 1), (1, 0)]
    assert the_draft(site).version == 3


def test_a_worse_photo_that_waits_or_was_refused_holds_back_the_finish(site, wifi, tablet):
    path, _ = shot_inspection(site)
    tablet.goto(tablet.site + path)
    wifi.cut()
    with tablet.expect_file_chooser() as camera:
        tablet.get_by_text("Shoot again").click()
    camera.value.set_files({"name": "blurred.jpg", "mimeType": "image/jpeg", "buffer": blurred_photo("J1", "back")})
    expect_waiting(tablet, 1)
    expect(tablet.locator(".answer")).to_be_hidden()
    expect(tablet.get_by_role("button", name="Finish and log")).to_have_count(0)

    with tablet.expect_navigation():
        wifi.mend()
    expect(tablet.locator("#outbox")).to_contain_text("This photo was not used")
    tablet.get_by_role("button", name="Finish and log").click()
    expect(tablet.locator("#toast")).to_contain_text("Nothing is logged yet")
    with tablet.expect_download() as saved:
        tablet.get_by_role("button", name="Save the file").click()
    assert (saved.value.path().read_bytes(), site.plant.inspections()) == (blurred_photo("J1", "back"), [])
    tablet.get_by_role("button", name="Drop it").click()
    expect(tablet.locator("#outbox")).to_be_hidden()
    press(tablet, "Finish and log")
    assert len(site.plant.inspections()) == 1


def test_a_reading_waits_for_its_author(site, wifi, tablet):
    path, _ = shot_inspection(site)
    tablet.goto(tablet.site + path)
    tablet.get_by_label("Length").fill("7200")
    wifi.cut()
    tablet.get_by_role("button", name="Finish and log").click()
    expect_waiting(tablet, 1)
    tablet.goto("about:blank")

    wifi.mend()
    sign_in(tablet.context, site, tablet.site, "manager")
    tablet.goto(tablet.site + path)
    expect(tablet.locator("#outbox")).to_contain_text("when Inspector 1 signs in")
    tablet.get_by_role("button", name="Finish and log").click()
    expect(tablet.locator("#toast")).to_contain_text("Nothing is logged yet")
    sign_in(tablet.context, site, tablet.site)
    tablet.reload()
    expect(tablet.get_by_text("If a reading was mistyped")).to_be_visible()
    assert ([reading.by for reading in the_draft(site).work.readings], site.plant.inspections()) == (
        ["Inspector 1"],
        [],
    )


def test_a_video_goes_on_from_the_piece_at_which_it_was_cut(site, wifi, tablet, monkeypatch, tmp_path):
    arrived, video = [], tmp_path / "front.mp4"
    video.write_bytes(bytes(range(256)) * 70_000)
    monkeypatch.setattr("inspector.inspecting.passes.check_pass", lambda files: None)
    monkeypatch.setattr(
        "inspector.inspecting.passes.measure_passes",
        lambda design, files, *_: arrived.append(files["front"][0].read_bytes()) or [],
    )
    approve(site.plant, "J1")
    tablet.goto(tablet.site)
    with tablet.expect_navigation():
        tablet.locator("button.mark").click()
    wifi.drops_answer_to = "POST /api/v1/inspections/1/passes/front/pieces"
    tablet.locator(".walk [data-face=front] input").first.set_input_files(video)
    expect(tablet.locator("#outbox")).to_contain_text("No connection", use_inner_text=True)
    expect_waiting(tablet, 1)
    expect(tablet.locator("[data-main] label")).to_have_text("Shoot J1 back")
    tablet.goto("about:blank")

    wifi.mend()
    with tablet.expect_response("**/passes/front"):
        tablet.goto(f"{tablet.site}/records")
    wait_until(tablet, lambda: arrived)
    assert arrived == [video.read_bytes()]
    assert sum(line.endswith("/pieces") for line in wifi.requests) == 4, "three pieces, the first of them twice"


def test_what_was_queued_for_another_inspection_of_that_number_is_refused(inspector, plant):
    bench = Bench(inspector, plant, "J1")
    inspector.headers.update({"X-Queued-For": "0" * 16, "HX-Request": "true"})
    assert (bench.shoot().status_code, open_drafts(plant)[0].version) == (409, 0)


def test_no_truss_is_logged_while_its_pass_is_being_measured(app, inspector, plant, monkeypatch):
    bench = Bench(inspector, plant, "J1")
    bench.shoot_both()
    monkeypatch.setattr(app.state.equipment.passes, "states", lambda _: {"back": PassState("batch0001", "measuring")})
    assert [bench.post("finish").status_code, inspector.post(f"/api/v1{bench.path}/finish").status_code] == [409, 409]
    assert plant.inspections() == []
