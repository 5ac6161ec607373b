import json

import pytest

from inspector.engineering.review import review
from inspector.engineering.shelf import approved_revisions
from tests.office_log import log_truss
from tests.sample_lines import sample_revision
from tests.station_ui.samples import sample_design


def upload(engineer, *joints, **changes):
    text = sample_design(*joints or ["J7"], **changes).model_dump_json()
    answer = engineer.post("/api/v1/designs", files={"file": ("T01.json", text.encode("utf-16"))})
    return answer.json()["designs"][0]["hash"]


def decide(engineer, digest, what="approval", reason=""):
    return engineer.post(f"/api/v1/designs/{digest}/{what}", json={"reason": reason})


def digest_on(page):
    assert page.status_code == 200, page.text
    return page.url.path.rpartition("/")[2]


def test_only_the_latest_approved_revision_reaches_the_station(plant, engineer, inspector):
    def listed():
        return [mark["design_hash"] for mark in inspector.get("/api/v1/station").json()["marks"]]

    first, second = upload(engineer), upload(engineer, note="Run again")
    assert listed() == []
    assert decide(engineer, first).json()["approved_by"] == "Engineer 1"
    assert (upload(engineer), listed()) == (first, [first])
    decide(engineer, second)
    decide(engineer, second)
    assert listed() == [second]
    decide(engineer, second, "withdrawal")
    assert listed() == []
    assert [record.kind for record in plant.records()] == ["design_withdrawal", "design_approval", "design_approval"]
    assert plant.verify().ok


def test_a_design_that_fails_its_check_is_approved_only_with_a_reason(plant, engineer):
    digest = upload(engineer, factors={"K_SF": 0.3})
    assert engineer.get(f"/api/v1/designs/{digest}/review").json()["concerns"] == ["check"]
    assert decide(engineer, digest, reason=" ").status_code == 422
    assert approved_revisions(plant) == []
    decide(engineer, digest, reason="Proof loaded")
    assert plant.records()[0].body["reason"] == "Proof loaded"


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"PK\x03\x04cut", b'{"format": "truss-design/1"}'])
def test_a_bad_file_is_refused_and_adds_nothing(engineer, content):
    assert engineer.post("/engineer/designs", files={"file": ("<b>.uds", content)}).status_code == 422
    assert sum(engineer.get("/api/v1/designs").json()["counts"].values()) == 0


def test_another_standard_makes_a_draft_and_leaves_the_approved_one(plant, engineer):
    first = upload(engineer)
    decide(engineer, first)
    form = {"job": "2041", "mark": "T01", "standard": "AS 1720.5"}
    page = engineer.post(f"/engineer/designs/{first}/details", data=form)
    assert digest_on(page) != first
    assert "in any direction" in page.text
    assert [revision.hash for revision in approved_revisions(plant)] == [first]
    assert engineer.post(f"/engineer/designs/{first}/details", data=form | {"standard": "Mine"}).status_code == 422


def test_an_uplift_is_compared_with_the_tested_hold_downs_only(plant, engineer):
    digest = upload(engineer, "J1", bearings=[{"x": 45, "uplift": 30_000}])
    form = {"joint": "J1", "type": "1", "timber_group": "JD4", "bolt": "M12"}
    page = engineer.post(f"/engineer/designs/{digest}/hold-down", data=form)
    assert "Indicative only" in page.text
    assert "uplift 30.00\N{NO-BREAK SPACE}kN" in page.text
    assert "hold_down" in review(plant, digest_on(page)).concerns
    assert "Not tested" in engineer.post(f"/engineer/designs/{digest}/hold-down", data=form | {"bolt": "M16"}).text
    tests = {"tests": ("tests.csv", "Load (kN)\n" + "\n".join(str(60 + n) for n in range(10)))}
    page = engineer.post(f"/engineer/designs/{digest}/hold-down", data=form | {"bolt": "M16"}, files=tests)
    assert review(plant, digest_on(page)).hold_downs[0].status == "within"


def test_a_common_truss_is_drawn_in_feet_and_analysed_again_under_more_snow(plant, engineer):
    plant.folder.save_plate_type("G20", sample_revision().design.plate_types["G20"])
    engineer.post("/preferences", data={"language": "en", "units": "in"})
    loads = {"spacing": "24", "top_dead_kpa": "5", "bottom_dead_kpa": "7", "snow_kpa": "25"}
    loads |= {"top_live_kpa": "0", "bottom_live_kpa": "0"}
    form = {"job": "Shed", "shape": "king_post", "span": "12'", "pitch": "5/12", "plate_type": "G20"} | loads
    first = digest_on(engineer.post("/engineer/designs/new", data=form))
    drawn = review(plant, first)
    assert (drawn.design.dimensions.length, drawn.design.loading.snow_kpa) == pytest.approx((3657.6, 1.197), abs=0.05)
    assert (drawn.check.verdict, drawn.missing) == ("pass", [])

    page = engineer.post(f"/engineer/designs/{first}/analysis", data=loads | {"snow_kpa": "90"})
    assert "not from the sealed drawing" in page.text
    assert review(plant, digest_on(page)).analysis.reactions[0].down > 2 * drawn.analysis.reactions[0].down
    assert engineer.get(f"/api/v1/designs/{first}").json()["state"] == "superseded"
    assert json.loads(engineer.get(f"/api/v1/designs/{first}/design.json").text)["forces_from"] == "analysis"


def test_an_unsigned_disposition_logs_nothing(plant, engineer):
    record = log_truss(plant, "A", "fail")
    form = {"joint": "J1", "decision": "accept", "reason": "Worth keeping"}
    refused = engineer.post(f"/engineer/records/{record.id}/dispositions", data=form)
    assert (refused.status_code, plant.head().id) == (422, record.id)


@pytest.mark.parametrize(("joint", "status"), [("J4", 200), ("J2", 200), ("", 200), ("J99", 404)])
def test_any_joint_of_a_record_can_be_opened_even_half_measured(plant, engineer, joint, status):
    record = log_truss(plant, "A", "hold")
    assert engineer.get(f"/engineer/records/{record.id}", params={"joint": joint}).status_code == status
