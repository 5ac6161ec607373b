"""Nothing entered is lost in silence."""

import pytest
from playwright.sync_api import expect

from inspector.home.calendar import Calendar, Station
from inspector.inspecting.drafts import find_draft
from inspector.upkeep.setting_changes import change_calendar
from tests.station_ui.forms.gloves import TABLET, centre, press, settle, shot_inspection
from tests.station_ui.samples import photo_file

pytestmark = pytest.mark.usefixtures("known_camera")


def test_tape_readings_and_a_wrong_tick_outlast_a_joint_a_shot_and_a_reload(site, open_page):
    path, _ = shot_inspection(site)
    page = open_page("inspector", **TABLET)
    page.goto(path)
    page.get_by_label("Length").fill("7322")
    page.get_by_text("Lumber, plates and moisture").click()
    page.get_by_role("group", name="Lumber grade").get_by_text("Wrong").click()
    page.goto(f"{path}?joint=J1&face=front")
    with page.expect_file_chooser() as camera:
        page.get_by_text("Shoot again").click()
    with page.expect_navigation():
        camera.value.set_files(photo_file("J1", "front"))
    page.reload()
    expect(page.locator("#unsaved")).to_contain_text("Length 7322 · Lumber grade Wrong")
    press(page, "Finish and log")
    expect(page.locator("#unsaved")).to_be_hidden()
    press(page, "Finish and log")
    record = site.plant.inspection(site.plant.inspections()[0].id)
    assert (record.verdict, record.truss_readings[0].dimensions.length) == ("fail", 7322)


def test_marked_slots_outlast_a_feeler_and_hold_back_the_finish(site, open_page):
    path, _ = shot_inspection(site)
    page = open_page("inspector", **TABLET)
    page.goto(f"{path}/corrections?joint=J1&face=front")
    for slot in (20, 40):
        page.touchscreen.tap(**centre(page.locator("[data-editing] .slot").nth(slot)))
    expect(page.locator("[data-marked]")).to_have_count(2)
    page.locator("summary", has_text="Gap").first.click()
    with page.expect_navigation():
        page.locator(".feelers button").first.click()
    page.get_by_role("button", name="Finish and log").click()
    expect(page.locator("#toast")).to_contain_text("First save or drop")
    assert site.plant.inspections() == []

    press(page, "Go to it")
    expect(page.locator("[data-marked]")).to_have_count(2)
    press(page, "Save the marks")
    expect(page.locator("#unsaved")).to_be_hidden()
    marks = find_draft(site.plant, int(path.rpartition("/")[2])).work.face("J1", "front").corrections[-1]
    assert [slot.flattened for slot in marks.line.plates[0].slots] == [True, True]


def test_a_row_with_no_name_is_refused_and_every_field_stays(site, open_page):
    change_calendar(site.plant, Calendar(stations=[Station(name="Press 1")]), "Manager 1")
    page = open_page("manager", **TABLET)
    page.goto("/manager/settings")
    page.get_by_label("Sampling quota").fill("7")
    page.get_by_role("button", name="Add a station").click()
    page.locator("[name=station_quota]:visible").last.fill("5")
    press(page, "Save")
    expect(page.get_by_role("alert").first).to_contain_text("Every station needs a name")
    page.reload()
    expect(page.get_by_label("Sampling quota")).to_have_value("7")
    page.locator("[name=station_name]:visible").last.fill("Press 2")
    press(page, "Save")
    saved = site.plant.calendar()
    assert (saved.quota, [(each.name, each.quota) for each in saved.stations]) == (
        7,
        [("Press 1", None), ("Press 2", 5)],
    )
    expect(page.locator("#unsaved")).to_be_hidden()


def test_a_refusal_keeps_the_other_fields_and_the_other_forms_but_no_secret(open_page):
    page = open_page("manager", **TABLET)
    page.goto("/users")
    page.get_by_label("Machine").fill("Press")
    person = page.locator("#add-user")
    person.get_by_label("Name").fill("Engineer 2")
    person.get_by_label("Role").select_option("engineer")
    person.get_by_label("PIN or password").fill("tiny")
    press(page, "Add")
    expect(page.get_by_role("alert").first).to_contain_text("at least 10")
    fields = (person.get_by_label("Name"), person.get_by_label("Role"), page.get_by_label("Machine"))
    assert [field.input_value() for field in fields] == ["Engineer 2", "engineer", "Press"]
    assert "tiny" not in page.evaluate("JSON.stringify(localStorage)")

    page.goto("/manager")
    for left in (1, 0):
        page.get_by_role("button", name="Drop it").first.click()
        expect(page.locator("#unsaved .alert")).to_have_count(left)
        settle(page)
    page.goto("/users")
    expect(page.get_by_label("Machine")).to_have_value("")
