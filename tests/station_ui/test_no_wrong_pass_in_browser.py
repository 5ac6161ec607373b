"""Steps at the station that must not end in a pass, tapped in Chromium."""

import pytest
from playwright.sync_api import expect

from inspector.inspecting.standing import truss_standing
from inspector.inspecting.steps import Steps
from tests.sample_lines import new_inspection
from tests.station_ui.forms.gloves import press, settle, shot_inspection
from tests.station_ui.harness import client_for
from tests.station_ui.samples import approve, photo_file
from tests.station_ui.test_no_wrong_pass import camera_adds

pytestmark = [pytest.mark.long, pytest.mark.usefixtures("known_camera")]


class Floor:
    """An inspector with a mouse, at an inspection of one joint."""

    def __init__(self, site, open_page, path, joint="J1"):
        self.site, self.page, self.joint = site, open_page("inspector"), joint
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto(path)

    def open(self, face="front", step=""):
        inspection = self.page.url.partition("?")[0].removesuffix("/corrections")
        if self.page.url != (wanted := f"{inspection}{step}?joint={self.joint}&face={face}"):
            self.page.goto(wanted)

    def shoot(self, face="front", truss="fink-good", button=None):
        self.open(face)
        label = self.page.get_by_text(button).last if button else self.page.locator("[data-main] label")
        with self.page.expect_file_chooser() as camera:
            label.click()
        with self.page.expect_navigation():
            camera.value.set_files(photo_file(self.joint, face, truss))

    def correct(self, heading):
        self.open(step="/corrections")
        card = self.page.locator("details", has=self.page.locator("summary", has_text=heading))
        card.locator("summary").click()
        return card

    def tap(self, button):
        settle(self.page)
        with self.page.expect_navigation():
            button.click()

    def press(self, name):
        settle(self.page)
        press(self.page, name)

    def tick(self, what, answer):
        self.page.get_by_role("group", name=what).get_by_text(answer, exact=True).click()

    def come_back(self):
        """Shot again with the same plates and lumber, which is told through the API to spare a dozen pages."""
        api = client_for(self.site.app, "inspector")
        serial = self.site.plant.inspections()[0].serial
        going = api.post("/api/v1/inspections", json={"serial": serial}).json()["id"]
        Steps(self.site.plant, going, "Inspector 1").replace_members(self.joint, [])
        for face in ("front", "back"):
            place, photo = {"joint": self.joint, "face": face}, photo_file(self.joint, face).read_bytes()
            api.post(f"/api/v1/inspections/{going}/photos", data=place, files={"photo": photo})
            api.post(f"/api/v1/inspections/{going}/corrections", json=place | {"replated": []})
        self.page.goto(f"/inspections/{going}?joint={self.joint}&face=front")

    def log_as_it_stands(self):
        self.press("Log it as it stands")
        return self.verdict

    @property
    def verdict(self):
        return self.page.locator(".verdict .word").inner_text()

    @property
    def asked(self):
        return self.page.locator(".ask h3").first

    @property
    def state(self):
        return self.page.locator(".answer").get_attribute("data-state")


@pytest.fixture
def heel(site, open_page):
    return Floor(site, open_page, shot_inspection(site)[0])


@pytest.mark.parametrize("worse", ["marks", "photo"])
def test_a_count_does_not_beat_worse_evidence_that_came_later(heel, worse):
    count = heel.correct("Count teeth")
    for member in ("BC1", "TC1"):
        count.get_by_label(member).fill("62")
    heel.tap(count.get_by_role("button", name="Save"))
    assert heel.state == "ok"
    if worse == "photo":
        heel.shoot(truss="fink-faulty", button="Shoot again")
    else:
        heel.open(step="/corrections")
        heel.page.locator("[data-editing]").scroll_into_view_if_needed()
        boxes = heel.page.locator("[data-editing] .slot").evaluate_all(
            "(all) => all.map((s) => s.getBoundingClientRect())"
        )
        for box in boxes[:64]:
            heel.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        expect(heel.page.locator("[data-marked]")).to_have_count(64)
        heel.press("Save the marks")
    expect(heel.asked).to_contain_text("Which stands?")
    assert heel.state == "hold"
    heel.press("The later photo or marks")
    expect(heel.page.locator(".hand-entries").first).to_contain_text("62 (withdrawn)")
    assert heel.state == "fail"


def test_nor_does_a_feeler_reading(site, open_page):
    peak = Floor(site, open_page, shot_inspection(site, "J3")[0], "J3")
    peak.tap(peak.correct("TC1 / TC2").get_by_role("button", name="0.4 mm"))
    peak.shoot(truss="fink-faulty", button="Shoot again")
    expect(peak.asked).to_contain_text("Which stands?")
    assert peak.log_as_it_stands() == "HOLD"


@pytest.mark.parametrize(
    ("first", "second", "verdict"), [("fink-faulty", "fink-good", "FAIL"), ("fink-good", "fink-faulty", "HOLD")]
)
def test_views_of_two_plates_are_not_averaged(site, open_page, monkeypatch, first, second, verdict):
    approve(site.plant, "J1")
    heel = Floor(site, open_page, "/station")
    heel.tap(heel.page.locator("button.mark"))
    heel.shoot("back")
    monkeypatch.undo()  # the real camera
    heel.shoot(truss=first)
    teeth = heel.page.locator(".evidence table").inner_text()
    heel.shoot(truss=second, button="Second view")
    expect(heel.page.locator(".answer")).to_contain_text("views disagree")
    assert heel.page.locator(".evidence table").inner_text() == teeth
    assert heel.log_as_it_stands() == verdict


def test_one_view_does_not_answer_what_two_showed(heel, monkeypatch):
    lifted = {"embedment": {"TC1": 2.5, "BC1": 0.1}, "u_embedment": {"TC1": 0.2, "BC1": 0.2}}
    camera_adds(monkeypatch, lambda photos: lifted if len(photos) > 1 else {})
    heel.shoot(truss="fink-faulty", button="Second view")
    assert heel.state == "fail"
    heel.shoot(button="Shoot again")
    heel.press("No old holes under it")
    expect(heel.asked).to_contain_text("Under the plate on TC1")
    assert heel.log_as_it_stands() == "HOLD"


def test_wrong_lumber_and_plates_are_not_put_right_by_a_tick(heel):
    def tick_both(answer):
        heel.page.locator("#finish details").evaluate("(details) => (details.open = true)")
        for what in ("Lumber grade", "Plate gauge"):
            heel.tick(what, answer)
        heel.press("Finish and log")

    tick_both("Wrong")
    heel.press("Finish and log")
    assert heel.verdict == "FAIL"
    heel.tap(heel.page.locator(".after-verdict").get_by_role("button", name="Re-inspect"))
    tick_both("OK")
    expect(heel.asked).to_contain_text("new lumber")
    heel.page.locator(".ask").get_by_label("TC1").check()
    heel.press("These are new")
    expect(heel.asked).to_contain_text("Which joints have new ones?")
    heel.page.locator(".ask").get_by_label("J1").check()
    heel.press("These have new plates")
    for face in ("front", "back"):
        heel.shoot(face)
        expect(heel.asked).to_contain_text("needs a new photo")  # these show the old plates


@pytest.mark.parametrize("between", ["log", "discard"])
def test_an_inspection_that_read_nothing_answers_nothing(heel, between):
    heel.tap(heel.correct("Gap BC1").locator(".feelers button").last)
    lift = heel.correct("Embedment")
    lift.get_by_label("TC1").select_option("9.5 mm")
    heel.tap(lift.get_by_role("button", name="Save"))
    heel.press("Finish and log")
    assert heel.verdict == "FAIL"
    heel.come_back()
    if between == "log":
        assert heel.log_as_it_stands() == "HOLD"
    else:
        heel.page.get_by_text("All faces, and stopping early").click()
        heel.page.get_by_label("Why it is discarded").fill("Shift ended")
        heel.press("Discard this inspection")
    heel.come_back()
    for question in ("Under the plate on TC1", "Gap between BC1 and TC1"):
        expect(heel.asked).to_contain_text(question)
        expect(heel.page.get_by_role("button", name="Finish and log")).to_be_disabled()
        heel.tap(heel.page.locator(".ask .feelers button").first)


def test_readings_on_a_second_device_still_count_after_the_first_has_finished(site, open_page, heel):
    second = Floor(site, open_page, heel.page.url)
    second.page.get_by_label("Length").fill("7400")
    heel.press("Finish and log")
    assert heel.verdict == "PASS"
    second.press("Finish and log")
    expect(second.page.get_by_role("alert").first).to_contain_text("your readings are not in its record")
    [passed] = site.plant.inspections()
    assert truss_standing(site.plant, passed.serial).standing == "on_hold"
    second.press("Finish and log")
    assert second.verdict == "FAIL"


def test_the_first_records_tag_gives_the_trusses_standing(site, open_page):
    first, _ = (site.plant.log_inspection(new_inspection("S-1", name)) for name in ("fink-good", "fink-faulty"))
    shipper = Floor(site, open_page, f"/records/{first.id}")
    assert shipper.verdict == "TO BE REPAIRED"
    shipper.press("Print the tag")
    expect(shipper.page.locator(".tag")).to_contain_text("Do not ship. J1, J3")
    expect(shipper.page.locator(".tag")).not_to_contain_text("Pass", ignore_case=True)
