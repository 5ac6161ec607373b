"""The inspector's whole path in Chromium, with the sample photos really measured."""

import base64
import re

import cv2
import numpy as np
import pytest

from design_core.model import Policy
from inspector import accounts
from tests.station_ui.forms.gloves import centre, settle
from tests.station_ui.samples import approve, blurred_photo, photo_file

PHONE = {"width": 390, "height": 844, "has_touch": True}


def go(page, action):
    with page.expect_navigation():
        action()


def press(page, name):
    go(
        page,
        page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True)).click,
    )


def shoot(page, photo=None, truss="fink-good"):
    """A tap on the big button, then the shutter, with the photo of whichever face the button names."""
    button = page.locator("[data-main] label")
    _, joint, face = button.inner_text().split()
    with page.expect_file_chooser() as camera:
        button.click()
    go(page, lambda: camera.value.set_files(photo or photo_file(joint, face, truss)))
    return f"{joint} {face}"


def begin(page, site, *joints):
    approve(site.plant, *joints)
    page.goto("/")
    go(page, page.locator("button.mark").click)


def answer(page):
    return page.locator(".answer").get_attribute("data-state")


def verdict(page):
    return page.locator(".verdict .word").inner_text()


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.long
def test_a_good_truss_costs_two_taps_a_photo_and_at_most_four_more(site, open_page):
    page, taps = open_page("inspector", **PHONE), []
    page.expose_function("tapped", lambda: taps.append(1))
    page.add_init_script("addEventListener('pointerdown', () => tapped(), true); print = () => (window.printed = true)")
    begin(page, site)
    shot = []
    while page.locator("[data-main]").count():
        shot.append(shoot(page))
        assert (shot[-1], answer(page), fits_the_screen(page)) == (shot[-1], "ok", True)
    assert shot == [f"J{number} {face}" for face in ("front", "back") for number in range(1, 9)]
    press(page, "Finish and log")
    page.reload()
    assert verdict(page) == "PASS"
    assert page.locator(".verdict .word span").bounding_box()["width"] > 0.7 * PHONE["width"]

    press(page, "Print the tag")
    page.wait_for_function("() => window.printed")
    shutters, print_dialog = len(shot), 1
    assert len(shot) < len(taps) <= 2 * len(shot) + 4 - shutters - print_dialog
    code = cv2.imdecode(np.frombuffer(page.locator(".tag img").screenshot(), np.uint8), cv2.IMREAD_GRAYSCALE)
    page.goto(cv2.QRCodeDetector().detectAndDecode(cv2.resize(code, None, fx=3, fy=3))[0])
    assert (verdict(page), page.locator("svg.overlay .pressed").count()) == ("PASS", 16)


def test_a_retake_a_fail_and_its_repair(site, open_page):
    page = open_page("inspector")
    begin(page, site, "J1", "J2")
    shoot(page, {"name": "image.jpg", "mimeType": "image/jpeg", "buffer": blurred_photo()})
    assert (answer(page), page.locator("[data-main]").inner_text().strip()) == ("retake", "Retake J1 front")
    shoot(page, truss="fink-faulty")
    assert (answer(page), page.locator(".overlay .slot.flattened").count() > 10) == ("fail", True)
    for _ in range(3):
        shoot(page)
    page.get_by_label("Length").fill("7322")
    press(page, "Finish and log")
    assert verdict(page) == "FAIL"
    assert re.search(r"J1 front.*effective teeth.*G\.4\.1\.4\.1.*Remedy", page.locator(".reasons").inner_text(), re.S)

    go(page, page.locator(".after-verdict").get_by_role("button", name="Re-inspect").click)
    assert shoot(page) == "J1 front"
    press(page, "No old holes under it")
    assert (shoot(page), answer(page)) == ("J1 back", "ok"), "it was not at fault, and its photo is the same"
    press(page, "Finish and log")
    second, first = site.plant.inspections()
    assert (verdict(page), second.follows, first.verdict) == ("PASS", first.id, "fail")


def test_a_plate_that_is_replaced_before_the_end_counts_its_old_holes(site, open_page):
    page = open_page("inspector", **PHONE)
    begin(page, site, "J1")
    shoot(page, truss="fink-faulty")
    with page.expect_file_chooser() as camera:
        page.get_by_text("Shoot again").click()
    go(page, lambda: camera.value.set_files(photo_file("J1", "front")))
    assert answer(page) == "hold"
    press(page, "Yes, a new plate")
    shoot(page)
    press(page, "No old holes under it")
    press(page, "Finish and log")
    assert (verdict(page), "J1 front" in page.locator(".reasons").inner_text()) == ("FAIL", True)


def test_a_failing_inspection_is_discarded_only_with_a_reason_and_the_manager_sees_it(site, open_page):
    page = open_page("inspector", **PHONE)
    page.on("dialog", lambda dialog: dialog.accept())
    begin(page, site, "J1")
    shoot(page, truss="fink-faulty")
    page.get_by_text("All faces, and stopping early").click()
    page.get_by_role("button", name="Discard this inspection").click()
    assert page.get_by_label("Why it is discarded").evaluate("(field) => field.validity.valueMissing")
    page.get_by_label("Why it is discarded").fill("Sent back to the press")
    press(page, "Discard this inspection")

    page = open_page("manager")
    page.goto("/")
    go(page, page.get_by_text("1 after a fail").click)
    assert "Sent back to the press" in page.locator("#discards").inner_text()
    press(page, "T000001")
    assert page.locator(".overlay .slot.flattened").count() > 10


def test_a_hold_is_settled_with_a_feeler(site, open_page):
    site.plant.folder.save_policy(Policy(required_readings=["embedment"]))
    page = open_page("inspector", **PHONE)
    begin(page, site, "J1")
    for _ in range(2):
        shoot(page)
        for member in ("BC1", "TC1"):
            assert (answer(page), member in page.locator(".ask h3").inner_text()) == ("hold", True)
            feeler = page.get_by_role("button", name="0.4 mm")
            assert min(feeler.bounding_box()["width"], feeler.bounding_box()["height"]) >= 64
            go(page, feeler.dblclick)
    press(page, "Finish and log")
    record = site.plant.inspection(site.plant.inspections()[0].id)
    assert (verdict(page), [len(face.corrections) for face in record.faces]) == ("PASS", [2, 2])


def test_correcting_the_camera_on_the_zoomed_photo(site, open_page):
    page = open_page("inspector")
    begin(page, site, "J1")
    shoot(page)
    press(page, "Correct")
    slots = page.locator("[data-editing] .slot")
    before = slots.nth(40).bounding_box()["width"]
    page.get_by_label("Zoom in").click()
    assert slots.nth(40).bounding_box()["width"] > 1.5 * before
    tapped = slots.nth(40).get_attribute("data-at")
    slots.nth(40).click(force=True)
    page.get_by_text("Outline a defect").click()
    centre = page.locator("[data-editing] .centre").bounding_box()
    for right, down in ((30, 30), (110, 30), (110, 90), (30, 90)):
        page.mouse.click(centre["x"] + right, centre["y"] + down)
    press(page, "Save the marks")
    assert page.locator(f'.slot.flattened[data-at="{tapped}"]').count() == 1
    assert re.search(r"1 marked flattened.*Knot hole\s+Inspector 1", page.locator(".hand-entries").inner_text(), re.S)


@pytest.mark.usefixtures("known_camera")
def test_a_photo_may_be_dropped_on_the_page_and_one_that_is_none_is_refused(site, open_page):
    page = open_page("inspector")
    begin(page, site, "J1")
    page.locator("[data-main] [type=file]").set_input_files({"name": "a.jpg", "mimeType": "", "buffer": b"notes"})
    page.get_by_text("This photo cannot be used").wait_for()
    shoot(page)
    assert page.locator("#outbox").is_hidden()

    page.evaluate(
        """(photo) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Uint8Array.from(atob(photo), (c) => c.charCodeAt(0))], "dropped.jpg"));
            document.querySelector("h1").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        base64.b64encode(photo_file("J1", "back").read_bytes()).decode(),
    )
    page.get_by_text("2 of 2 faces").wait_for()


def test_signing_in_by_pin_pad_by_badge_and_by_the_demos_buttons(site, open_page):
    new = accounts.NewAccount(name="Inspector 2", role="inspector", secret="2468", badge="B-1234", language="fr")
    accounts.add_account(site.plant.database, new)
    page = open_page(None, **PHONE)
    page.goto("/records")
    press(page, "Inspector 2")
    for key in ("2", "4", "7", "Erase", "6", "8"):
        page.get_by_role("button", name=key, exact=True).click()
    press(page, "Sign in")
    assert page.locator("h1").inner_text() == "Fiches"
    press(page, "Déconnexion")
    go(page, lambda: page.keyboard.type("B-1234\n"))
    assert page.locator("h1").inner_text() == "Inspecter une ferme"
    press(page, "Déconnexion")
    go(page, page.get_by_role("button", name="Plant manager").click)
    assert (page.url, fits_the_screen(page)) == (f"{site.url}/manager", True)


@pytest.mark.usefixtures("known_camera")
@pytest.mark.parametrize(("width", "height"), [(820, 1180), (1024, 768)])
def test_on_a_tablet_the_photo_is_large_and_a_tap_beside_a_joint_opens_it(site, open_page, width, height):
    page = open_page("inspector", width, height, has_touch=True)
    begin(page, site)
    shoot(page)
    photo = page.locator("svg.overlay").bounding_box()
    assert (photo["width"] > width / 2, photo["height"] > 380) == (True, True)
    marker = centre(page.locator('.map a[aria-label^="J3 front"] .disc'))
    settle(page)
    go(page, lambda: page.touchscreen.tap(marker["x"] + 24, marker["y"]))
    assert page.locator(".answer h2").inner_text().startswith("J3 front")
