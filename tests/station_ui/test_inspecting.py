"""An inspection through the pages' forms and through the API."""

import io
import json
import random
import re

import pytest
from PIL import Image

from design_core.model import Policy
from inspector.inspecting.equipment import LONGEST_QUEUE
from tests.inspector.designs.design_files import tre
from tests.sample_lines import new_inspection
from tests.station_ui.bench import Bench, shows_pass, words
from tests.station_ui.samples import approve, blurred_photo, photo_file

pytestmark = pytest.mark.usefixtures("known_camera")


@pytest.fixture
def heel(inspector, station_plant):
    return Bench(inspector, station_plant, "J1")


def test_pass_shows_only_once_it_is_logged_and_stays_until_the_next_truss(heel, inspector, station_plant):
    assert not shows_pass(heel.shoot())
    assert not shows_pass(heel.post("finish"))
    assert not shows_pass(heel.shoot(face="back"))
    assert station_plant.inspections() == []
    assert shows_pass(heel.post("finish", dimension__length="7 324"))
    assert heel.record.truss_readings[0].dimensions.length == 7324
    assert shows_pass(inspector.get("/station"))
    Bench(inspector, station_plant, "J1")
    assert not shows_pass(inspector.get("/station"))


def test_a_truss_logged_with_a_face_missing_is_held(heel):
    heel.shoot()
    heel.post("finish", as_it_stands="true")
    assert heel.record.verdict == "hold"


def test_every_form_sent_twice_counts_once(inspector, station_plant):
    start = {"design_hash": approve(station_plant, "J1"), "key": "k"}
    assert len({inspector.post("/inspections", data=start).url.path for _ in range(2)}) == 1
    bench = Bench(inspector, station_plant, "J1")
    for _ in range(2):
        bench.shoot(key="a")
        bench.shoot(face="back", key="b")
        bench.post("corrections", key="c", gap__0__1="0.8 mm")
    assert all(shows_pass(bench.post("finish", key="d", dimension__length="7320")) for _ in range(2))
    assert len(station_plant.inspections()) == len(bench.record.readings) == 1
    assert [(len(face.photos), len(face.corrections)) for face in bench.record.faces] == [(1, 1), (1, 0)]


def test_a_retake_says_why_and_stays_the_next_face(heel, inspector):
    assert "Retake J1 front" in words(heel.shoot(data=blurred_photo()))
    inspector.patch("/api/v1/session", json={"language": "fr"})
    assert "La photo est floue." in words(inspector.get(heel.path))
    assert "Prendre J1 arrière" in words(heel.shoot())


@pytest.mark.parametrize("data", [b"", b"not a photo", photo_file("J1", "front").read_bytes()[:40_000]], ids=len)
def test_a_file_that_is_no_photo_changes_nothing(heel, data):
    response = heel.shoot(data=data)
    assert (response.status_code, "This photo cannot be used" in response.text) == (422, True)
    assert heel.state["measured"] == []


def test_a_full_queue_is_a_station_fault(heel, app):
    for _ in range(LONGEST_QUEUE):
        app.state.equipment._places.acquire()
    assert heel.shoot().status_code == 503


def test_a_fail_gives_reasons_and_a_remedy_in_the_readers_language_and_units(inspector, station_plant):
    bench = Bench(inspector, station_plant, "J3")
    bench.shoot_both("J3", "fink-faulty")
    page = words(bench.post("finish"))
    assert all(text in page for text in ("Fail", "the limit is 1.6 mm", "G.5.1", "Remedy"))
    inspector.patch("/api/v1/session", json={"language": "fr", "units": "in"})
    assert 'le jeu entre TC1 et TC2 est de 1/8"; la limite est de 1/16"' in words(inspector.get("/station"))


def test_a_face_that_failed_stays_named_and_drawn_lengths_are_in_sixteenths(heel, inspector):
    inspector.patch("/api/v1/session", json={"units": "in"})
    page = words(heel.shoot_both(truss="fink-faulty"))
    assert ("Failed so far J1 front" in page, """Drawn: 5' 4 1/16\"""" in page) == (True, True)


def test_a_gap_just_over_its_limit_does_not_read_as_the_limit(inspector, station_plant):
    inspector.patch("/api/v1/session", json={"units": "in"})
    bench = Bench(inspector, station_plant, "J3")
    bench.shoot("J3")
    assert 'is 0.067"; the limit is 0.063"' in words(bench.post("corrections", "J3", gap__0__1="1.7 mm"))


def test_a_mistyped_tape_reading_is_shown_before_it_is_logged(heel, station_plant):
    heel.shoot_both()
    assert "Nothing is logged yet" in words(heel.post("finish", dimension__length="732"))
    assert heel.post("finish", dimension__length="about 7 m").status_code == 422
    assert station_plant.inspections() == []
    assert shows_pass(heel.post("finish", dimension__length="24' 3/8"))


def test_hand_findings_on_the_lumber_fail_the_truss(heel):
    heel.shoot_both()
    heel.post("finish", observation__grade="bad", member__grade="BC1", observation__species="ok", moisture="12,5 %")
    heel.post("finish")
    [finding] = [finding for finding in heel.record.result.findings if finding.severity == "fail"]
    assert (finding.code, finding.members) == ("found_grade", ["BC1"])
    assert not {"species", "moisture"} & set(heel.record.result.not_checked)


def test_readings_that_the_policy_requires_are_asked_for(inspector, station_plant):
    station_plant.folder.save_policy(Policy(required_readings=["moisture", "plate_maker"]))
    heel = Bench(inspector, station_plant, "J1")
    heel.shoot_both()
    assert "Plate maker Needed" in words(heel.post("finish"))
    assert shows_pass(heel.post("finish", moisture="14", observation__plate_maker="ok"))


@pytest.mark.parametrize(("tight", "verdict"), [("ok", "pass"), ("bad", "fail")])
def test_the_inspector_confirms_a_hold_down_and_its_strap(inspector, station_plant, tight, verdict):
    bench = Bench(inspector, station_plant, "J1", hold_down={"type": 3, "timber_group": "softwood", "bolt": "M12"})
    assert "fitted as drawn: type 3, bolt M12?" in words(bench.shoot())
    assert "Is the overstrap tight" in words(bench.post("corrections", observation__hold_down="ok"))
    bench.post("corrections", observation__overstrap=tight)
    bench.shoot(face="back")
    bench.post("finish")
    assert bench.record.verdict == verdict


def test_a_correction_stands_beside_the_cameras_value_with_its_author(heel, manager):
    heel.shoot_both()
    manager.post(f"{heel.path}/corrections", data={"joint": "J1", "face": "back", "gap:0:1": "4 mm"})
    heel.post("finish")
    face = heel.record.face("J1", "back")
    assert (heel.record.verdict, face.camera.gaps[0].width < 1) == ("fail", True)
    assert re.search(r"Gap BC1 / TC1 0\.\d mm 4\.0 mm Manager 1", words(manager.get(f"/records/{heel.record.id}")))


def test_offsets_typed_on_the_back_are_mirrored_into_truss_axes(heel):
    heel.shoot(face="back")
    heel.post("corrections", face="back", right__0="3", up__0="-1", turn__0="2")
    assert heel.state["measured"][0]["corrections"][0]["line"]["plates"] == [{"dx": -3, "dy": -1, "rotation_deg": -2}]


def test_a_tapped_slot_and_an_outlined_defect_cost_teeth_until_undone(heel):
    def teeth():
        return sum(member["effective_teeth"]["front"] for member in heel.state["joints"][0]["members"])

    heel.shoot()
    before, slot = teeth(), heel.state["measured"][0]["camera"]["plates"][0]["slots"][12]
    heel.post("corrections", marking=json.dumps({"slots": [{"plate": 0, "at": slot["at"], "state": "raised"}]}))
    assert teeth() == before - 2
    heel.post("corrections", marking='{"outline": [[150, 5], [190, 5], [190, 40], [150, 40]]}', defect_kind="wane")
    assert teeth() < before - 6
    assert heel.post("corrections", marking='{"outline": [[0, 0], [9, 9], [9, 0], [0, 9]]}').status_code == 422
    heel.post("undo")
    heel.post("undo")
    assert (teeth(), heel.post("undo").status_code) == (before, 409)


def test_a_face_by_hand_needs_every_count_and_gap(heel):
    counts = {"count__0": "70", "count__1": "72"}
    assert heel.post("corrections", gap__0__1="0.4 mm").status_code == 422
    assert heel.post("corrections", by_hand="yes", **counts).status_code == 422
    assert heel.post("corrections", by_hand="yes", gap__0__1="0.4", count__0="700", count__1="72").status_code == 422
    heel.shoot(face="back", data=blurred_photo())
    for face in ("front", "back"):
        heel.post("corrections", face=face, by_hand="yes", gap__0__1="0.4 mm", **counts)
    assert shows_pass(heel.post("finish"))
    assert "Whole face – By hand Inspector 1" in words(heel.client.get(f"/records/{heel.record.id}"))


def test_nothing_typed_into_a_form_is_a_program_fault(heel):
    fields = ["joint", "gap:0:1", "gap:1:1", "mean:0:1", "count:0", "embedment:1", "right:0", "turn:0", "width:0"]
    fields += [
        "marking",
        "observation:grade",
        "member:grade",
        "by_hand",
        "replated",
        "note",
        "dimension:length",
        "moisture",
    ]
    typed = ["0", "-1", "0.001", "3", "nan", "inf", "1e308", "9" * 29, "[]", "<b>", "é" * 3000]
    typed += [
        '{"outline": [[1e308, 0], [0, 1e308], [0, 0]]}',
        '{"slots": [{"plate": 0, "at": [1e5, 0], "state": "sound"}]}',
    ]
    chance, statuses = random.Random(5), set()
    heel.shoot()
    for _ in range(120):
        form = {"joint": "J1", "face": "front"} | {name: chance.choice(typed) for name in chance.sample(fields, 2)}
        step = chance.choice(["corrections", "corrections", "finish"])
        statuses.add(heel.client.post(f"{heel.path}/{step}", data=form, follow_redirects=False).status_code)
    assert statuses == {303, 422}
    assert heel.client.get(heel.path).status_code == heel.post("finish", as_it_stands="true").status_code == 200


def test_scanning(inspector, station_plant):
    def scan(code):
        return inspector.post("/station/scan", data={"code": code})

    approve(station_plant, "J1")
    approve(station_plant, "J1", job="2042")
    assert "Job 2042, mark T01" in words(scan("2042/t01"))
    assert "Job 2041, mark T01" in words(scan("]C12041-T01"))
    assert "T01 Job 2041 7320 mm Job 2042 T01 Job 2042" in words(scan("T01"))
    assert "No approved design or serial matches “<i>”" in words(scan("<i>"))
    passed, failed = (station_plant.log_inspection(new_inspection(name, name)) for name in ("fink-good", "fink-faulty"))
    assert scan("fink-good").url.path == scan("]Q1FINK-GOOD").url.path == f"/records/{passed.id}"
    again = scan(f"https://press-1:8000/records/{failed.id}")
    assert ("Re-inspection" in words(again), "0 of 4 faces" in words(again)) == (True, True)
    assert scan("fink-faulty").url == again.url


def test_a_scanners_prefix_is_no_part_of_a_new_serial_but_stays_on_a_logged_one(inspector, station_plant):
    assert Bench(inspector, station_plant, "J1", serial="]C1A-17").state["serial"] == "A-17"
    old = station_plant.log_inspection(new_inspection("]C1A-16"))
    assert inspector.post("/station/scan", data={"code": "]C1A-16"}).url.path == f"/records/{old.id}"


def test_a_tile_shows_the_outline_and_how_many_trusses_the_job_has(inspector, engineer):
    girder = tre().replace(b"Ply=1", b"Ply=2\r\nQuantity=6")
    added = engineer.post("/api/v1/designs", files={"file": ("G1.tre", girder)}, data={"sealed": "true"}).json()
    engineer.post(f"/api/v1/designs/{added['designs'][0]['hash']}/approval", json={}).raise_for_status()
    page = inspector.get("/station")
    assert "2-ply · Qty 3" in words(page)
    assert re.search(r'class="button mark".*?<path d="(M[-\d, ]+z){3,}"', page.text, re.S)


def test_a_blank_serial_and_an_unapproved_design_are_refused(inspector, station_plant, design):
    approved, stored = approve(station_plant, "J1"), station_plant.store_design(design).hash
    for start in ({"design_hash": approved, "serial": "  "}, {"design_hash": stored}):
        assert inspector.post("/inspections", data=start).status_code == 422
        assert inspector.post("/api/v1/inspections", json=start).status_code == 422


def test_the_record_shows_its_photos_and_keeps_text_as_text(inspector, engineer, station_plant):
    bench = Bench(inspector, station_plant, "J1", serial="<script>1</script>", job="<i>&")
    bench.shoot_both()
    verdict = bench.post("finish", note="<b>note</b>")
    path = f"/records/{bench.record.id}"
    page = engineer.get(path)
    for shown in (verdict, page, engineer.get(f"{path}/tag"), engineer.get("/records")):
        assert "<script>1</script>" in words(shown)
        assert not re.search("<script>1|<i>&|<b>note", shown.text)
    assert "TPIC 2019, ±6.4 mm" in words(page)
    photo = engineer.get(re.findall(r'<image href="([^"]+)"', page.text)[1] + "&size=320")
    assert max(Image.open(io.BytesIO(photo.content)).size) == 320
    original = engineer.get(f"/api/v1{path}/photos/J1/back/0?original=true")
    assert original.content == photo_file("J1", "back").read_bytes()
    assert engineer.get(f"{path}/photos/J1/back/1").status_code == 404


def test_an_old_tag_points_to_the_later_inspection(inspector, station_plant):
    first, second = (station_plant.log_inspection(new_inspection("S-1", name)) for name in ("fink-good", "fink-faulty"))
    assert "inspected again. See its latest record Fail" in words(inspector.get(f"/records/{first.id}"))
    assert "inspected again" not in words(inspector.get(f"/records/{second.id}"))


def test_the_whole_job_through_the_api(inspector, station_plant):
    approve(station_plant, "J1", "J2")
    [mark] = inspector.get("/api/v1/station").json()["marks"]
    state = inspector.post("/api/v1/inspections", json={"design_hash": mark["design_hash"]}).json()
    path, order = f"/api/v1/inspections/{state['id']}", []
    while face := state["next"]:
        order.append(f"{face['joint']} {face['face']}")
        photo = photo_file(face["joint"], face["face"]).read_bytes()
        state = inspector.post(f"{path}/photos", data=face, files={"photo": photo}).json()
    assert order == ["J1 front", "J2 front", "J1 back", "J2 back"]
    assert "verdict" not in json.dumps(state)
    inspector.post(f"{path}/readings", json={"dimensions": {"length": 7322}})
    record = inspector.post(f"{path}/finish").json()
    assert (record["verdict"], record["operator"]) == ("pass", "Inspector 1")
    assert inspector.post(f"{path}/finish").json() == inspector.get(f"/api/v1/records/{record['id']}").json() == record
    assert inspector.post(f"{path}/readings", json={}).status_code == inspector.delete(path).status_code == 409


def test_sample_photos_are_offered_only_in_the_demo(heel, app):
    assert heel.post("sample", sample="fink-good").status_code == 404
    app.state.demo = True
    assert "Flattened slots" in words(heel.post("sample", sample="fink-faulty"))
