"""Steps at the station that must not end in a pass, and what a shipper is shown. See the same in a browser."""

import json

import pytest

from design_core.model import Measurement, Policy
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from tests.sample_lines import new_inspection, sample_lines
from tests.station_ui.bench import Bench, shows_pass, words
from tests.station_ui.samples import measure_from_truth

pytestmark = pytest.mark.usefixtures("known_camera")


@pytest.fixture
def heel(inspector, station_plant):
    return Bench(inspector, station_plant, "J1", serial="S-1")


def place_of(plant, bench, joint, member):
    return [one.id for one in plant.revision(bench.state["design_hash"]).design.joint(joint).members].index(member)


def logged_as_it_stands(bench):
    bench.post("finish", as_it_stands="true")
    return bench.record.verdict


def same_plates(bench, joint="J1"):
    for face in ("front", "back"):
        bench.post("corrections", joint, face, replated="no")


def camera_adds(monkeypatch, change):
    """The known camera, with `change(photos)` laid over its line."""

    def measure(design, joint, face, photos, *_):
        return measure_from_truth(design, joint, face, photos).model_copy(update=change(photos))

    monkeypatch.setattr("inspector.inspecting.photos.measure_photos", measure)


@pytest.mark.parametrize(("by_hand", "verdict"), [(None, "hold"), ("false", "fail"), ("true", "pass")])
def test_an_older_reading_stands_only_when_someone_says_so(inspector, station_plant, by_hand, verdict):
    peak = Bench(inspector, station_plant, "J3")
    peak.shoot_both("J3")
    first, second = (place_of(station_plant, peak, "J3", chord) for chord in ("TC1", "TC2"))
    peak.post("corrections", "J3", **{f"gap:{first}:{second}": "0.4"})
    peak.shoot("J3", truss="fink-faulty")
    assert ("which_stands", "front") in peak.asks
    if by_hand:
        peak.post("which-stands", "J3", by_hand=by_hand)
    assert logged_as_it_stands(peak) == verdict


def test_a_feeler_reading_from_another_device_counts_after_the_end(heel):
    heel.shoot_both()
    assert shows_pass(heel.post("finish"))
    late = heel.post("corrections", gap__0__1="5")
    heel.path = late.url.path
    assert ("not in its record" in words(late), logged_as_it_stands(heel)) == (True, "fail")


def test_an_open_inspection_keeps_its_policy(inspector, station_plant):
    station_plant.folder.save_policy(Policy(rotation="fail"))
    bench = Bench(inspector, station_plant, "J1")
    bench.shoot_both()
    bench.post("corrections", turn__0="6")
    station_plant.folder.save_policy(Policy())
    assert (logged_as_it_stands(bench), bench.record.policy.rotation) == ("fail", "fail")


def test_another_trusses_photos_hold_their_faces(heel, inspector, station_plant):
    heel.shoot_both()
    heel.post("finish")
    other = Bench(inspector, station_plant, "J1")
    assert "already stands for the truss S-1" in words(other.shoot_both())
    assert logged_as_it_stands(other) == "hold"


def test_an_entry_made_against_another_photo_is_refused(heel):
    heel.shoot()
    seen = json.dumps({"Photo": "image.jpg (000000)"})
    assert "changed after the page was opened" in words(heel.post("corrections", count__0="62", seen=seen))
    assert heel.state["measured"][0]["corrections"] == []


@pytest.mark.parametrize(("answer", "state"), [("sound", "ok"), ("defect", "fail")])
def test_a_doubtful_defect_takes_one_tap(heel, station_plant, monkeypatch, answer, state):
    x, y = station_plant.revision(heel.state["design_hash"]).design.joint("J1").plates[0].centre
    outline = [(x - 70, y - 90), (x + 70, y - 90), (x + 70, y + 90), (x - 70, y + 90)]
    knot = Measurement(
        joint="J1", face="front", defects=[{"member": "BC1", "kind": "knot_hole", "outline": outline, "doubtful": True}]
    )
    heel.shoot(face="back")
    camera_adds(monkeypatch, lambda photos: {"defects": knot.defects})
    assert "Is the wood outlined on BC1 sound?" in words(heel.shoot())
    heel.post("corrections", **{f"doubt:{place_of(station_plant, heel, 'J1', 'BC1')}": answer})
    assert heel.state["faces"][0]["state"] == state


def test_a_far_photo_asks_for_a_nearer_one_or_a_count(heel, monkeypatch):
    plate = next(line for line in sample_lines() if (line.joint, line.face) == ("J1", "front")).plates[0]
    unjudged = plate.model_copy(update={"slots": [slot.model_copy(update={"hidden": True}) for slot in plate.slots]})
    heel.shoot(face="back")
    camera_adds(monkeypatch, lambda photos: {"plates": [unjudged]})
    page = words(heel.shoot())
    assert ("Take a nearer photo" in page, "Count the sound teeth" in page) == (True, True)
    heel.post("corrections", count__0="62", count__1="62")
    assert logged_as_it_stands(heel) == "pass"


@pytest.mark.parametrize(("tick", "verdict"), [("ok", "pass"), ("bad", "fail")])
def test_an_edge_plate_takes_a_tick(inspector, station_plant, tick, verdict):
    edge = {"id": "E1", "type": "G20", "centre": [900, 44], "width": 38, "length": 100, "angle_deg": 0}
    bench = Bench(inspector, station_plant, "J1", edge_plates=[edge])
    assert "Plate E1, top edge" in words(bench.shoot_both())
    bench.post("finish", edge__0__front=tick, edge__0__back="ok")
    bench.post("finish")
    assert bench.record.verdict == verdict
    assert inspector.get(f"/records/{bench.record.id}").is_success


def decide(plant, record, joint, decision, **more):
    sign_disposition(
        plant, record.id, NewDisposition(joint=joint, decision=decision, reason="Seen", **more), "Engineer 1"
    )


def signs(client, record):
    pages = [client.get(f"/records/{record.id}{page}") for page in ("", "/tag")]
    [standing] = {page.text.partition('data-standing="')[2].partition('"')[0] for page in pages}
    assert client.get(f"/api/v1/records/{record.id}/standing").json()["standing"] == standing
    return standing, *map(words, pages)


def test_decisions_replace_the_verdict_and_the_remedy(inspector, station_plant):
    record = station_plant.log_inspection(new_inspection("S-1", "fink-faulty"))
    assert "Remedy" in signs(inspector, record)[1]
    decide(station_plant, record, "J1", "accept")
    decide(station_plant, record, "J3", "repair", repair="Shim the peak")
    standing, page, tag = signs(inspector, record)
    assert (standing, "Remedy" in page, "Shim the peak" in page) == ("to_repair", False, True)
    assert ("Do not ship. J3" in tag, "Shim the peak" in tag, "J1" in tag) == (True, True, False)
    decide(station_plant, record, "J3", "accept")
    standing, _, tag = signs(inspector, record)
    assert (standing, "Released by the engineer" in tag, "Fail" in tag or "Do not" in tag) == (
        "released_by_engineer",
        True,
        False,
    )


def test_a_scrapped_truss_takes_no_more_photos(heel, station_plant):
    heel.shoot_both(truss="fink-faulty")
    logged_as_it_stands(heel)
    record = heel.record
    heel.again()
    decide(station_plant, record, "J1", "scrap")
    assert "has scrapped S-1" in words(heel.shoot())
    assert heel.state["measured"] == []
    assert signs(heel.client, record)[0] == "scrapped"


@pytest.mark.parametrize(
    ("pressed", "verdict"), [({}, "hold"), ({"length__0": "152.4", "right__0": "12.7", "up__0": "0"}, "pass")]
)
def test_a_repair_is_judged_against_its_order(heel, station_plant, pressed, verdict):
    heel.shoot_both(truss="fink-faulty")
    logged_as_it_stands(heel)
    drawn = station_plant.revision(heel.record.design_hash).design.joint("J1").plates[0]
    larger = drawn.model_copy(update={"length": 152.4, "centre": (drawn.centre[0] + 12.7, drawn.centre[1])})
    decide(station_plant, heel.record, "J1", "repair", plates={"front": [larger]})
    heel.again()
    heel.shoot()
    heel.shoot(face="back")
    same_plates(heel)
    if pressed:
        heel.post("corrections", **pressed)
    assert logged_as_it_stands(heel) == verdict
    assert ("order_met" if pressed else "order_other_plate") in {
        one.code for one in heel.record.result.joints[0].findings
    }


def test_finishing_again_does_not_tell_an_old_pass(heel, inspector):
    heel.shoot_both()
    finish = f"/api/v1{heel.path}/finish"
    assert [inspector.post(finish).json()["verdict"] for _ in range(2)] == ["pass", "pass"]
    heel.again()
    heel.shoot_both(truss="fink-faulty")
    assert logged_as_it_stands(heel) == "fail"
    again = inspector.post(finish)
    assert (again.status_code, "to_repair" in again.text) == (409, True)
