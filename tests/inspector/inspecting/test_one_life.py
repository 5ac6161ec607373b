"""What must hold after any steps that an inspector may take, and whichever driver takes them."""

import io
import shutil
from functools import partial
from random import Random

import pytest
from PIL import Image

from design_core.model import FACES, InputError, Measurement, Policy, TrussReading
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.faults import ConflictError
from inspector.inspecting.from_files import inspect_folder
from inspector.inspecting.life import judge_again
from inspector.inspecting.photos import Shot, add_photo
from inspector.inspecting.standing import truss_standing
from inspector.inspecting.starting import start_draft
from inspector.inspecting.steps import Steps, discard_draft, finish_draft
from inspector.inspecting.unattended import UnattendedLine
from inspector.records.replay import replay
from inspector.records.revisions import revision_of
from station_ui.app import create_app
from tests.inspector.trusses import heel, write_lines
from tests.sample_lines import cut_down
from tests.station_ui.bench import Bench
from tests.station_ui.harness import client_for
from tests.station_ui.samples import approve, measure_from_truth, photo_file, sample_design

BY = "Inspector 1"
FAULTS = {
    "gap": {"gaps": [{"members": ["BC1", "TC1"], "width": 5}]},
    "embedment": {"embedment": {"TC1": 2.5}},
    "count": {"counted_teeth": {"TC1": 20}},
    "gauge": {"observations": [{"kind": "plate_gauge", "ok": False}]},
    "holes": {"replated": ["BC1", "TC1"]},
    "length": {"dimensions": {"length": 7400}},
}
ANSWERS = {
    "gap": {"gaps": [{"members": ["BC1", "TC1"], "width": 0.4}]},
    "embedment": {"embedment": {"TC1": 0.2}},
    "count": {"counted_teeth": {"TC1": 62}},
    "gauge": {"observations": [{"kind": "plate_gauge", "ok": True}]},
    "length": {"dimensions": {"length": 7320}},
}


class Inspector:
    """Takes steps on one heel, coming back to it after each end."""

    def __init__(self, plant):
        plant.folder.save_policy(Policy(reused_photo="note"))  # there are only two photos of a face
        self.plant, self.design_hash, self.draft = plant, approve(plant, "J1"), None

    @property
    def going(self):
        self.draft = self.draft or start_draft(self.plant, self.design_hash, BY, serial="S-1").id
        return self.draft

    def shoot(self, face):
        add_photo(self.plant, self.going, "J1", face, Shot(photo_file("J1", face).read_bytes()))

    def enter(self, fields, face="front"):
        if "dimensions" in fields:
            Steps(self.plant, self.going, BY).add_reading(TrussReading(**fields))
        else:
            self.shoot(face)
            Steps(self.plant, self.going, BY).add_correction(Measurement(joint="J1", face=face, **fields))

    def finish(self):
        record, self.draft = finish_draft(self.plant, self.going, BY), None
        return record

    def discard(self):
        discard_draft(self.plant, self.going, BY, "Shift ended")
        self.draft = None

    def do_all_but(self, withheld):
        for face in FACES:
            self.enter({"replated": []}, face)
        for name, answer in ANSWERS.items():
            if name != withheld:
                self.enter(answer)
        return self.finish()


@pytest.fixture
def known_camera(monkeypatch):
    monkeypatch.setattr("inspector.inspecting.photos.measure_photos", measure_from_truth)
    monkeypatch.setattr("inspector.inspecting.shots.same_plate_as", lambda *_: None)


def wander(inspector, random, fault):
    """Steps of which none answers `fault`. Yields each record that they log."""
    others = [answer for name, answer in ANSWERS.items() if name != fault]
    for _ in range(5):
        match random.choice(["shoot", "answer", "no holes", "finish", "discard"]):
            case "shoot":
                inspector.shoot(random.choice(FACES))
            case "answer":
                inspector.enter(random.choice(others))
            case "no holes":
                inspector.enter({"replated": []}, random.choice(FACES))
            case "finish":
                inspector.shoot(random.choice(FACES))
                yield inspector.finish()
            case "discard":
                inspector.discard()


@pytest.mark.parametrize("seed", range(12))
def test_a_fault_once_seen_stands_until_something_answers_it(plant, known_camera, seed):
    inspector, fault = Inspector(plant), list(FAULTS)[seed % len(FAULTS)]
    inspector.shoot("back")
    inspector.enter(FAULTS[fault])
    records = [*wander(inspector, Random(seed), fault), inspector.do_all_but(fault)]
    assert "pass" not in {record.verdict for record in records}
    assert not truss_standing(plant, "S-1").may_ship
    assert replay(records[-1], plant.revision(inspector.design_hash).design).same
    if fault != "holes":  # the same steps with the answer do pass, so the holds above are the fault's
        assert inspector.do_all_but(None).verdict == "pass"


def test_that_property_fails_when_nothing_is_owed(plant, known_camera, monkeypatch):
    monkeypatch.setattr("inspector.inspecting.rechecks.unanswered", lambda work, started_at: [])
    inspector = Inspector(plant)
    inspector.enter(FAULTS["embedment"])
    inspector.discard()
    assert inspector.do_all_but("embedment").verdict == "pass"


def test_nothing_that_a_discarded_inspection_read_speaks_for_the_truss(plant, known_camera):
    inspector = Inspector(plant)
    inspector.enter(FAULTS["length"])
    inspector.enter(FAULTS["gap"])
    inspector.finish()
    for answer in ANSWERS.values():
        inspector.enter(answer)
    inspector.discard()
    assert [inspector.do_all_but("length").verdict, inspector.do_all_but(None).verdict] == ["fail", "pass"]


def test_a_fail_logged_elsewhere_reaches_an_inspection_that_is_open(plant, known_camera):
    inspector = Inspector(plant)
    for face in FACES:
        inspector.shoot(face)
    plant.log_inspection(heel(plant, "s-1", "fink-faulty", revision=plant.revision(inspector.design_hash)))
    assert inspector.finish().verdict == "hold"


def test_judging_again_keeps_the_evidence_and_what_is_owed(plant, known_camera):
    inspector = Inspector(plant)
    inspector.enter(FAULTS["embedment"])
    failed = inspector.finish()
    held = inspector.do_all_but("embedment")
    revision = plant.revision(inspector.design_hash)
    again = judge_again(plant, held.id, revision, "Engineer 1", "Amended")
    assert (again.verdict, [one.kind for one in again.rechecks]) == ("hold", ["embedment"])
    with pytest.raises(ConflictError):
        judge_again(plant, failed.id, revision, "Engineer 1", "Amended")


def test_an_order_in_words_is_asked_about(plant, known_camera):
    inspector = Inspector(plant)
    inspector.enter(FAULTS["embedment"])
    order = NewDisposition(joint="J1", decision="repair", reason="Lifted", repair="Press it again")
    sign_disposition(plant, inspector.finish().id, order, "Engineer 1")
    assert [one.kind for one in inspector.do_all_but(None).rechecks] == ["order"]
    Steps(plant, inspector.going, BY).confirm_order("J1")
    assert inspector.finish().verdict == "pass"


def folder_of(path, truss, saved_again=False):
    path.mkdir(parents=True, exist_ok=True)
    for face in FACES:
        shutil.copyfile(photo_file("J1", face, truss), path / f"J1_{face}.jpg")
        if saved_again:
            Image.open(io.BytesIO(photo_file("J1", face).read_bytes())).save(path / f"J1_{face}.jpg", quality=88)
    return path


def test_another_trusses_photos_are_known_when_saved_again(plant, design, tmp_path):
    design = cut_down(design, "J1")
    assert inspect_folder(plant, design, folder_of(tmp_path / "1", "fink-good"), "S-1").verdict == "pass"
    for number in range(5):
        plant.log_inspection(heel(plant, f"since-{number}", "fink-faulty"))
    copied = inspect_folder(plant, design, folder_of(tmp_path / "2", "fink-good", saved_again=True), "S-2")
    assert (copied.verdict, {(one.kind, one.name) for one in copied.rechecks}) == ("hold", {("reused", "S-1")})
    revision = plant.revision(copied.design_hash)
    assert judge_again(plant, copied.id, revision, "Engineer 1", "Amended").verdict == "hold"
    assert inspect_folder(plant, design, tmp_path / "1", "s-1").verdict == "pass"


def test_so_is_one_that_is_given_for_the_other_heel(plant, design, tmp_path):
    design = cut_down(design, "J1", "J5")
    inspect_folder(plant, design, folder_of(tmp_path / "1", "fink-good"), "S-1")
    (tmp_path / "2").mkdir()
    photo = Image.open(photo_file("J1", "front"))
    photo.resize((int(0.7 * photo.width), int(0.7 * photo.height))).save(tmp_path / "2" / "J5_back.jpg", quality=70)
    [asked] = inspect_folder(plant, design, tmp_path / "2", "S-2").rechecks
    assert (asked.kind, asked.name) == ("reused", "S-1")


def test_one_named_photo_and_one_answer_complete_a_truss(plant, design, tmp_path):
    design, folder = cut_down(design, "J1"), folder_of(tmp_path / "photos", "fink-faulty")
    assert inspect_folder(plant, design, folder, "S-1").verdict == "fail"
    assert inspect_folder(plant, design, folder_of(folder, "fink-good"), "S-1").verdict == "hold"
    told = write_lines(tmp_path / "r", [{"joint": "J1", "face": face, "replated": []} for face in FACES])
    assert inspect_folder(plant, design, None, "S-1", readings=told).verdict == "pass"


def test_every_driver_gives_one_result(plant, run, tmp_path):
    """A heel fails, and comes back with a new plate of which nothing is said."""
    plant.folder.save_policy(Policy(reused_photo="note"))
    design, client = sample_design("J1"), client_for(create_app(plant), "inspector")
    design_hash = approve(plant, "J1")
    assert revision_of(plant.folder.complete(design)).hash == design_hash
    (tmp_path / "design.json").write_text(design.model_dump_json(exclude_none=True))
    watched = UnattendedLine(plant, design, folder_of(tmp_path / "share" / "watch", "fink-faulty").parent, settle_s=0)
    results = []
    for truss in ("fink-faulty", "fink-good"):
        run("inspect", tmp_path / "design.json", folder_of(tmp_path / truss, truss), "--serial", "command")
        folder_of(tmp_path / "share" / "watch", truss)
        for _ in range(2):
            list(watched.poll())
        bench = Bench(client, plant, "J1", serial="pages")
        bench.shoot_both(truss=truss)
        bench.post("finish", as_it_stands="true")
        started = client.post("/api/v1/inspections", json={"design_hash": design_hash, "serial": "api"}).json()
        for face in FACES:
            photo = {"photo": photo_file("J1", face, truss).read_bytes()}
            client.post(f"/api/v1/inspections/{started['id']}/photos", data={"joint": "J1", "face": face}, files=photo)
        client.post(f"/api/v1/inspections/{started['id']}/finish?unanswered=true")
        joints = [plant.latest_inspection(serial).result.joints[0] for serial in ("command", "watch", "pages", "api")]
        [result] = {
            (one.verdict, repr(one.members), *(f.message for f in one.findings if f.severity != "note"))
            for one in joints
        }
        results.append(result[0])
    assert results == ["fail", "hold"]


def test_that_property_fails_when_the_watcher_vouches_for_new_plates(plant, run, tmp_path, monkeypatch):
    told = write_lines(tmp_path / "r", [{"joint": "J1", "face": face, "replated": []} for face in FACES])
    monkeypatch.setattr("inspector.inspecting.unattended.inspect_folder", partial(inspect_folder, readings=told))
    with pytest.raises(ValueError, match="too many values to unpack"):
        test_every_driver_gives_one_result(plant, run, tmp_path)


def test_a_line_for_no_joint_is_refused(plant, known_camera):
    inspector = Inspector(plant)
    with pytest.raises(InputError, match="J99"):
        Steps(plant, inspector.going, BY).add_correction(Measurement(joint="J99", face="front", status="measured"))
