"""A plate on the lumber's edge: its photo is kept and not measured, and a person judges it."""

import shutil

import pytest

from inspector.cameras.measuring import measure_photos
from inspector.inspecting import photos
from inspector.inspecting.from_files import inspect_folder
from tests.inspector.trusses import write_lines
from tests.office_log import pdf_text
from tests.station_ui.bench import Bench, words
from tests.station_ui.samples import photo_file, sample_design

EDGES = [{"id": "E1", "type": "G20", "centre": [900, 44], "width": 38, "length": 100, "angle_deg": 0}]
PHOTO = photo_file("J2", "front")


@pytest.fixture
def bench(inspector, station_plant, monkeypatch):
    bench = Bench(inspector, station_plant, "J1", edge_plates=EDGES)
    bench.shoot_both()
    monkeypatch.setattr(photos, "measure_photos", measure_photos)
    return bench


@pytest.mark.parametrize(("tick", "verdict"), [("ok", "pass"), ("bad", "fail"), ("", "hold")])
def test_at_the_station_a_photo_waits_for_its_tick_and_stays_in_the_record(bench, inspector, tick, verdict):
    page = bench.shoot("E1", "front", data=PHOTO.read_bytes())
    assert "photos/E1/front/0" in page.text and bench.asks == {("observation", None)}
    assert "has not been seen" in words(bench.post("finish")) and bench.state["record_id"] is None
    bench.post("finish", edge__0__front=tick, as_it_stands="true")
    record = bench.record
    assert record.verdict == verdict and bench.plant.verify().ok
    assert "Plate E1, top edge" in words(inspector.get(f"/records/{record.id}"))
    assert inspector.get(f"/records/{record.id}/photos/E1/front/0?original=true").content == PHOTO.read_bytes()


def test_another_photo_keeps_the_first_and_a_discard_shows_both(bench, manager):
    for photo in (PHOTO, photo_file("J2", "back")):
        bench.shoot("E1", "back", data=photo.read_bytes())
    bench.post("discard", reason="Training")
    page = manager.get(f"/manager/log/discards/{bench.plant.head().id}").text
    assert ["photos/E1/back/0" in page, "photos/E1/back/1" in page] == [True, True]


def test_what_is_no_photo_is_refused(bench):
    assert "cannot be used" in words(bench.shoot("E1", "front", data=b"text")) and not bench.asks


@pytest.mark.parametrize(("seen", "verdict"), [([], "hold"), ([{"joint": "E1", "face": "front"}], "pass")])
def test_in_a_folder_it_is_named_like_a_joints(plant, tmp_path, seen, verdict):
    (folder := tmp_path / "photos").mkdir()
    shutil.copy(PHOTO, folder / "e1_front.jpg")
    lines = write_lines(tmp_path / "lines", [*({"joint": "J1", "face": face} for face in ("front", "back")), *seen])
    record = inspect_folder(plant, sample_design("J1", edge_plates=EDGES), folder, "S1", readings=lines)
    assert (record.verdict, [photo.name for photo in record.face("E1", "front").photos]) == (verdict, ["e1_front.jpg"])


def test_the_printed_report_has_its_photo(bench, manager):
    bench.shoot("E1", "front", data=PHOTO.read_bytes())
    bench.post("finish", edge__0__front="ok")
    report = manager.get(f"/api/v1/records/{bench.record.id}/report.pdf").raise_for_status()
    assert bench.record.face("E1", "front").photos[0].sha256[:32] in pdf_text(report.content)
