"""A sealed drawing, from its upload to the answer that ends its holds."""

import hashlib
import re

import pytest

from inspector.engineering.shelf import approved_revisions, live_revisions
from inspector.inspecting.standing import truss_standing
from tests.inspector.designs.design_files import tre
from tests.station_ui.engineer.sealed import bare_design, press, upload_sealed
from tests.station_ui.harness import client_for, give_password

PDF = b"%PDF-1.4\n%%EOF\n"
SHIFT = 6.0


def answer(engineer, digest, **given):
    return engineer.post(f"/api/v1/designs/{digest}/answers", json=given)


def held_members(record):
    findings = [found for joint in record.result.joints for found in joint.findings]
    return {member for found in findings if found.code == "sealed_bound" for member in found.members}


def test_the_seal_keeps_who_said_so_for_which_file_with_its_drawing(plant, engineer):
    files = {"file": ("T01.json", bare_design()), "drawing_pdf": ("T01.pdf", PDF)}
    page = engineer.post("/engineer/designs", files=files, data={"sealed": "true", "drawing_number": "S-204"})
    [draft] = live_revisions(plant)
    sealed = plant.revision(draft.hash).design.sealed
    assert (sealed.stated_by, sealed.file, sealed.drawing_number) == ("Engineer 1", "T01.json", "S-204")
    assert sealed.file_sha256 == hashlib.sha256(bare_design()).hexdigest()
    assert engineer.get(f"/api/v1/designs/{draft.hash}/drawing.pdf").content == PDF
    assert "most pressed trusses will be held" in page.text
    assert "H.1(16)" in page.text.partition('id="drawing-lacks"')[2]


@pytest.mark.parametrize(
    ("data", "pdf", "cause"),
    [({"drawing_number": "S-1"}, PDF, "Tick the box"), ({"sealed": "true"}, b"text", "no PDF")],
)
def test_a_drawing_without_a_seal_or_that_is_no_pdf_adds_nothing(plant, engineer, data, pdf, cause):
    files = {"file": ("T01.json", bare_design()), "drawing_pdf": ("T01.pdf", pdf)}
    refused = engineer.post("/engineer/designs", files=files, data=data)
    assert (refused.status_code, cause in refused.text, live_revisions(plant)) == (422, True, [])


def test_a_design_that_came_in_unsealed_is_sealed_on_its_page(plant, engineer):
    page = engineer.post("/engineer/designs", files={"file": ("T01.json", bare_design())})
    assert "Still missing for a verdict" in page.text
    assert "everything that a verdict needs" in engineer.post(f"{page.url.path}/seal", data={"sealed": "true"}).text
    assert len(live_revisions(plant)) == 1


def test_the_plants_default_factor_is_on_record_and_said_to_be_the_default(plant, engineer):
    assert engineer.post("/engineer/designs/quality-factor", data={"quality_factor": "80"}).status_code == 422
    engineer.post("/engineer/designs/quality-factor", data={"quality_factor": "0,85"})
    assert (plant.records()[0].author, plant.records()[0].body) == ("Engineer 1", {"quality_factor": 0.85})
    digest = upload_sealed(engineer, approve=False)
    assert "default of 0.85 was taken" in engineer.get(f"/engineer/designs/{digest}").text


def test_a_members_figure_judges_the_waiting_trusses_again_and_later_ones_never_ask(plant, engineer, inspector):
    digest, other = upload_sealed(engineer), upload_sealed(engineer, "T02")
    first, second = press(plant, digest, "A", SHIFT), press(plant, digest, "B", SHIFT)
    passed, of_other_mark = press(plant, digest, "C"), press(plant, other, "D", SHIFT)
    [member] = held_members(first)
    assert (second.verdict, passed.verdict) == ("hold", "pass")

    answered = answer(engineer, digest, required_teeth={"J7": {member: 12}}).json()
    again = [(each["serial"], each["follows"], each["verdict"]) for each in answered["judged_again"]]
    assert again == [("A", first.id, "pass"), ("B", second.id, "pass")]
    assert plant.inspection(first.id).verdict == "hold"
    assert [plant.latest_inspection(serial).id for serial in "CD"] == [passed.id, of_other_mark.id]
    assert {each.hash for each in approved_revisions(plant)} == {answered["design_hash"], other}
    assert press(plant, answered["design_hash"], "E", SHIFT).verdict == "pass"
    assert f"J7 {member} · Teeth needed 12" in engineer.get(f"/engineer/designs/{answered['design_hash']}").text
    assert plant.verify().ok


def test_a_figure_that_the_truss_does_not_meet_fails_it(plant, engineer):
    digest = upload_sealed(engineer)
    held = press(plant, digest, "A", SHIFT)
    [member] = held_members(held)
    [bound] = [each.required_teeth for each in held.result.joints[0].members if each.id == member]
    [again] = answer(engineer, digest, required_teeth={"J7": {member: bound}}).json()["judged_again"]
    assert again["verdict"] == "fail"


@pytest.mark.parametrize("terms", [{"placement_tolerance": 8, "reason": "The maker's letter"}, {"quality_factor": 0.6}])
def test_a_jobs_terms_reach_all_its_marks_and_no_other_job(plant, engineer, terms):
    digests = [upload_sealed(engineer), upload_sealed(engineer, "T02"), upload_sealed(engineer, job="Other")]
    assert [press(plant, digest, f"S{n}", SHIFT).verdict for n, digest in enumerate(digests)] == ["hold"] * 3
    assert answer(engineer, digests[0], **terms).json()["revised"] == 2
    assert [plant.latest_inspection(f"S{n}").verdict for n in range(3)] == ["pass", "pass", "hold"]
    assert len(approved_revisions(plant)) == 3


def test_a_corrected_figure_judges_again_the_trusses_that_passed_by_it(plant, engineer):
    digest = upload_sealed(engineer)
    held = press(plant, digest, "A", SHIFT)
    [member] = held_members(held)
    [bound] = [each.required_teeth for each in held.result.joints[0].members if each.id == member]
    mistyped = answer(engineer, digest, required_teeth={"J7": {member: 3}}).json()["design_hash"]
    centred = press(plant, mistyped, "B")
    assert truss_standing(plant, "A").standing == "released"
    assert answer(engineer, digest, required_teeth={"J7": {member: 4}}).json()["judged_again"] == []
    [again] = answer(engineer, digest, required_teeth={"J7": {member: bound}}).json()["judged_again"]
    assert (again["serial"], truss_standing(plant, "A").standing) == ("A", "to_repair")
    assert plant.latest_inspection("B").id == centred.id


@pytest.mark.parametrize(
    ("lax", "right"),
    [({"placement_tolerance": 8}, {"placement_tolerance": 2}), ({"quality_factor": 0.6}, {"quality_factor": 1})],
)
def test_so_do_a_jobs_corrected_terms(plant, engineer, lax, right):
    digest = answer(engineer, upload_sealed(engineer), reason="A letter", **lax).json()["design_hash"]
    assert press(plant, digest, "A", SHIFT).verdict == "pass"
    answer(engineer, digest, reason="The letter, read again", **right).raise_for_status()
    assert truss_standing(plant, "A").standing == "on_hold"


def test_a_jobs_terms_reach_the_marks_that_come_later_and_do_not_leave_the_job(plant, engineer):
    answer(engineer, upload_sealed(engineer), placement_tolerance=8, quality_factor=0.6, reason="A letter")
    later, other = upload_sealed(engineer, "T02"), upload_sealed(engineer, "T02", job="Other")
    moved = engineer.post(f"/api/v1/designs/{later}/amendments", json={"job": "Third"}).json()["designs"][0]["hash"]
    seals = [plant.revision(digest).design.sealed for digest in (later, other, moved)]
    assert [seal.placement_tolerance for seal in seals] == [8, None, None]
    assert [seal.quality_factor for seal in seals[:2]] == [0.6, None]


def test_a_file_that_names_no_job_does_not_displace_another_jobs_truss(plant, engineer):
    def upload(span, **typed):
        return engineer.post("/engineer/designs", files={"file": ("t01.tre", tre(span=span))}, data=typed)

    assert [upload(4000).status_code for _ in range(2)] == [200, 200]
    assert "Type its job" in upload(5000).text
    upload(5000, job="Barn")
    assert sorted(each.job for each in live_revisions(plant)) == ["Barn", "t01"]


def test_an_answer_lapses_when_it_is_withdrawn_or_the_old_revision_is_put_back(plant, engineer):
    digest = upload_sealed(engineer)
    answered = answer(engineer, digest, quality_factor=0.6).json()["design_hash"]
    assert plant.in_force(digest).hash == upload_sealed(engineer, approve=False) == answered
    engineer.post(f"/api/v1/designs/{answered}/withdrawal", json={})
    assert plant.in_force(digest).hash == digest
    engineer.post(f"/api/v1/designs/{digest}/approval", json={})
    assert answer(engineer, digest, quality_factor=0.7).json()["design_hash"] == plant.in_force(digest).hash != digest
    engineer.post(f"/api/v1/designs/{digest}/approval", json={})
    assert plant.in_force(digest).hash == digest


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "no figure is new"),
        ({"placement_tolerance": 8}, "Give the reason"),
        ({"required_teeth": {"J7": {"TC1": 9}}}, "has no member TC1"),
        ({"required_teeth": {"J7": {"BC1": 900}}}, "for one face"),
        ({"required_teeth": {"J9": {"BC1": 9}}}, "has no joint"),
    ],
)
def test_a_bad_answer_logs_nothing(plant, engineer, given, cause):
    digest = upload_sealed(engineer)
    head, refused = plant.head(), answer(engineer, digest, **given)
    assert (refused.status_code, plant.head()) == (422, head)
    assert cause in refused.json()["detail"]


def test_approval_lists_the_members_at_risk_and_one_signed_table_answers_them(plant, app):
    give_password(plant, "engineer", "a long enough password")
    engineer = client_for(app, "engineer")
    digest = upload_sealed(engineer, approve=False)
    fields = re.findall(r'name="(member\.[^"]+)"', engineer.get(f"/engineer/designs/{digest}").text)
    assert len(fields) == len(engineer.get(f"/api/v1/designs/{digest}/at-risk").json()) == 2
    form = dict.fromkeys(fields, "12") | {"signed": "true"}
    assert engineer.post(f"/engineer/designs/{digest}/answers", data=form).status_code == 422
    page = engineer.post(f"/engineer/designs/{digest}/answers", data=form | {"password": "a long enough password"})
    assert "would hold no member" in page.text
    assert re.findall(r'name="(member\.[^"]+)" value="12"', page.text) == sorted(fields), "a slip can be corrected"
    assert [each.state for each in live_revisions(plant)] == ["draft"]


def test_many_files_make_one_list_and_the_ready_ones_are_approved_together(plant, engineer):
    weak = bare_design("T03", plies=12)
    named = [("T01.json", bare_design()), ("t01.json", bare_design("t01")), ("T02.json", bare_design("T02"))]
    files = [("file", each) for each in (*named, ("T03.json", weak), ("notes.txt", b"Call the site"))]
    page = engineer.post("/engineer/designs", files=files, data={"sealed": "true", "job": "Barn"}).text
    assert ("t01.json was left out" in page, "notes.txt" in page, page.count("Not ready")) == (True, True, 1)
    ticked = re.findall(r'name="revision" value="([^"]+)"[^>]* checked', page)
    every = re.findall(r'name="revision" value="([^"]+)"', page)
    assert engineer.post("/engineer/designs/approvals", data={"revision": every}).status_code == 422
    assert approved_revisions(plant) == []
    engineer.post("/engineer/designs/approvals", data={"revision": ticked})
    assert [(each.job, each.mark) for each in approved_revisions(plant)] == [("Barn", "T01"), ("Barn", "T02")]


def test_marks_that_differ_in_case_are_one_and_their_drafts_do_not_pile_up(plant, engineer):
    upload_sealed(engineer, "T01")
    upload_sealed(engineer, "t01")
    for note in "abc":
        upload_sealed(engineer, "T01", approve=False, note=note)
    assert sorted((each.state, each.mark) for each in live_revisions(plant)) == [("approved", "t01"), ("draft", "T01")]
