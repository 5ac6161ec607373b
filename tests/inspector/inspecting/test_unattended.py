"""`camera watch`: trusses inspected from a folder, with nobody at a screen."""

import shutil
from pathlib import Path

import pytest
from PIL import Image, ImageFilter

from design_core.model import Measurement
from inspector.engineering.approvals import approve_design
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.inspecting.starting import start_draft
from inspector.inspecting.steps import Steps, discard_draft
from inspector.inspecting.unattended import UnattendedLine
from tests.inspector.trusses import write_lines
from tests.sample_lines import SAMPLES, cut_down

GOOD, FAULTY = SAMPLES / "fink-good", SAMPLES / "fink-faulty"


class Line:
    def __init__(self, run, root, design):
        self.run, self.design_file, self.share = run, root / "design.json", root / "share"
        self.truss = self.share / "S-1"
        self.truss.mkdir(parents=True)
        self.build(cut_down(design, "J1"))

    def build(self, design):
        self.design = design
        self.design_file.write_text(design.model_dump_json(exclude_none=True))

    def watch(self, *photos):
        for photo in photos:
            shutil.copy(photo, self.truss)
        return self.run("camera", "watch", self.design_file, self.share, "--once", "--settle", "0", "--json")

    def verdicts(self, *photos):
        return [line["verdict"] for line in self.watch(*photos).json]

    def reason(self, name):
        return (self.share / f"_set-aside/S-1/{name}.reason.txt").read_text()


@pytest.fixture
def line(run, tmp_path, design):
    return Line(run, tmp_path, design)


@pytest.fixture
def blurred(tmp_path):
    Image.open(GOOD / "J1_front.jpg").filter(ImageFilter.GaussianBlur(25)).save(tmp_path / "J1_front.jpg")
    return tmp_path / "J1_front.jpg"


def test_a_truss_is_logged_once_all_its_photos_have_arrived(line, plant, monkeypatch):
    assert "S-1: waits for J1_front" in line.watch(GOOD / "J1_back.jpg", GOOD / "J2_back.jpg").err
    assert "no joint 'J2'" in line.reason("J2_back.jpg")
    shutil.copy(FAULTY / "J1_front.jpg", line.truss)

    def die(path, missing_ok=False, unlink=Path.unlink):
        if path.suffix == ".serial":
            raise SystemExit
        unlink(path, missing_ok)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # just after the record is committed
        patch.setattr(Path, "unlink", die)
        list(UnattendedLine(plant, line.design, line.share, settle_s=0).poll())
    assert (line.verdicts(), line.verdicts()) == (["fail"], [])
    assert [logged.verdict for logged in plant.inspections()] == ["fail"]


def test_a_retake_settles_a_hold(line, blurred):
    assert line.verdicts(GOOD / "J1_back.jpg", blurred) == ["hold"]
    assert line.verdicts(GOOD / "J1_front.jpg") == ["pass"]


def test_a_photo_alone_does_not_pass_a_repaired_truss(line, plant):
    assert line.verdicts(GOOD / "J1_back.jpg", FAULTY / "J1_front.jpg") == ["fail"]
    assert line.verdicts(GOOD / "J1_front.jpg") == ["hold"]
    assert "replated" in {one.kind for one in plant.latest_inspection("S-1").rechecks}


def test_a_photo_alone_does_not_pass_a_truss_that_the_engineer_had_repaired(line, plant, blurred):
    assert line.verdicts(GOOD / "J1_back.jpg", blurred) == ["hold"]
    order = NewDisposition(joint="J1", decision="repair", reason="Bent plate", repair="Press a new one")
    sign_disposition(plant, 1, order, "Engineer 1")
    assert line.verdicts(GOOD / "J1_front.jpg") == ["hold"]
    assert "replated" in {one.kind for one in plant.latest_inspection("S-1").rechecks}


def test_nor_one_whose_reject_was_discarded(line, plant):
    draft = start_draft(plant, approve_design(plant, line.design, "Engineer 1", "Test").hash, "A", serial="S-1")
    by_hand = Measurement(joint="J1", face="front", status="measured", counted_teeth={"BC1": 5})
    Steps(plant, draft.id, "A").add_correction(by_hand)
    discard_draft(plant, draft.id, "A", "Sent back to the press")
    assert line.verdicts(GOOD / "J1_back.jpg", GOOD / "J1_front.jpg") == ["hold"]
    assert "replated" in {one.kind for one in plant.latest_inspection("S-1").rechecks}


def test_photos_do_not_wipe_out_what_a_person_found(line, plant, run, tmp_path):
    readings = write_lines(tmp_path / "r", [{"joint": "J1", "face": "front", "embedment": {"TC1": 0.2}}])
    (tmp_path / "none").mkdir()
    assert run("inspect", line.design_file, tmp_path / "none", "--serial", "S-1", "--readings", readings).code == 3
    assert line.verdicts(GOOD / "J1_back.jpg", GOOD / "J1_front.jpg") == ["pass"]
    assert plant.latest_inspection("S-1").face("J1", "front").corrections[0].line.embedment == {"TC1": 0.2}


@pytest.mark.parametrize("logged", [False, True])
def test_photos_of_another_design_never_stand_in_for_a_face(line, blurred, logged):
    line.watch(GOOD / "J1_back.jpg", *([blurred] if logged else []))
    line.build(line.design.model_copy(update={"mark": "T99"}))
    assert line.verdicts(GOOD / "J1_front.jpg") == []
    assert "another design" in line.reason("J1_front.jpg")
