"""Inspections in progress: nothing lost, nothing doubled, and no bad joint let through on a second look."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from design_core.model import FACES, InputError, Measurement, Policy, TrussReading
from inspector.engineering.approvals import approve_design
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from inspector.faults import ConflictError
from inspector.inspecting.drafts import find_draft
from inspector.inspecting.photos import Shot, UnusedPhotoError, add_photo
from inspector.inspecting.progress import progress_of
from inspector.inspecting.starting import start_draft, start_reinspection
from inspector.inspecting.steps import Steps, discard_draft, finish_draft
from inspector.plant import Plant
from inspector.storage import StorageError
from tests.sample_lines import cut_down, new_inspection
from tests.station_ui.samples import approve, blurred_photo, measure_from_truth, photo_file

BY = "Inspector 1"


@pytest.fixture(autouse=True)
def _known_camera(monkeypatch):
    monkeypatch.setattr("inspector.inspecting.photos.measure_photos", measure_from_truth)


def start(plant, *joints):
    return start_draft(plant, approve(plant, *joints), BY).id


def shoot(plant, draft, joint="J1", faces=FACES, truss="fink-good", **options):
    for face in faces:
        add_photo(plant, draft, joint, face, Shot(photo_file(joint, face, truss).read_bytes()), **options)


def correct(plant, draft, joint="J1", face="front", **fields):
    return Steps(plant, draft, BY).add_correction(Measurement(joint=joint, face=face, **fields))


def progress(plant, draft):
    return progress_of(plant, find_draft(plant, draft))


def same_plates(plant, draft, joint="J1"):
    for face in FACES:
        correct(plant, draft, joint, face, replated=[])


def test_a_draft_outlives_a_restart(any_plant, home, database_url):
    draft = start(any_plant, "J1")
    shoot(any_plant, draft)
    correct(any_plant, draft, embedment={"BC1": 0.4})
    with Plant.open(home, database_url) as restarted:
        record = finish_draft(restarted, draft, BY)
        assert (record.verdict, len(record.face("J1", "front").corrections)) == ("pass", 1)


def test_steps_at_the_same_moment_are_neither_lost_nor_doubled(any_plant):
    design_hash = approve(any_plant, "J1", "J2")
    with ThreadPoolExecutor(6) as threads:
        [draft] = set(threads.map(lambda _: start_draft(any_plant, design_hash, BY, key="k").id, range(6)))
        faces = [(joint, face) for joint in ("J1", "J2") for face in FACES] * 2
        list(threads.map(lambda key: shoot(any_plant, draft, key[0], key[1:], key="k"), faces))
        notes = [TrussReading(notes=[str(number % 3)]) for number in range(6)]
        list(threads.map(lambda line: Steps(any_plant, draft, BY, "k").add_reading(line), notes))
        [record] = set(threads.map(lambda by: finish_draft(any_plant, draft, by).id, [BY, "Inspector 2"] * 3))
    logged = any_plant.inspection(record)
    assert (logged.verdict, len(logged.faces), len(logged.readings), len(any_plant.inspections())) == ("pass", 4, 3, 1)


def test_a_correction_that_lands_while_finishing_is_not_passed_over(plant, monkeypatch):
    draft = start(plant, "J1")
    shoot(plant, draft)
    log_inspection = plant.log_inspection

    def after_a_correction(*args, **kwargs):
        correct(plant, draft, gaps=[{"members": ["BC1", "TC1"], "width": 5}])
        return log_inspection(*args, **kwargs)

    with monkeypatch.context() as patch, pytest.raises(ConflictError):
        patch.setattr(plant, "log_inspection", after_a_correction)
        finish_draft(plant, draft, BY)
    assert plant.inspections() == []
    assert finish_draft(plant, draft, BY).verdict == "fail"


def test_a_photo_that_could_not_be_stored_is_not_in_the_draft(plant, monkeypatch):
    draft = start(plant, "J1")

    def disk_full(_):
        raise StorageError("the disk is full")

    with monkeypatch.context() as patch, pytest.raises(StorageError):
        patch.setattr(plant.evidence, "put", disk_full)
        shoot(plant, draft, key="k")
    assert len(progress(plant, draft).to_shoot) == 2
    shoot(plant, draft, key="k")
    assert progress(plant, draft).to_shoot == []


def test_shooting_again(plant):
    draft = start(plant, "J1")
    shoot(plant, draft, truss="fink-faulty", key="first")
    with pytest.raises(UnusedPhotoError):
        add_photo(plant, draft, "J1", "front", Shot(blurred_photo()))
    with pytest.raises(InputError, match="already stands"):
        add_photo(plant, draft, "J1", "back", Shot(photo_file("J1", "front", "fink-faulty").read_bytes()))
    assert progress(plant, draft).states["J1", "front"] == "fail"
    correct(plant, draft, embedment={"BC1": 0.4})
    shoot(plant, draft, faces=["front"])
    shoot(plant, draft, truss="fink-faulty", key="first")  # a late retry
    face = find_draft(plant, draft).work.face("J1", "front")
    assert plant.evidence.get(face.photos[0].sha256) == photo_file("J1", "front").read_bytes()
    assert (len(face.replaced), len(face.corrections)) == (1, 1)


def questions(plant, draft):
    return [(ask.kind, ask.joint, ask.face) for ask in progress(plant, draft).asks]


OLD_HOLES = [("replated", "J1", "front"), ("replated", "J1", "back")]


@pytest.mark.parametrize(("holes", "verdict"), [([], "pass"), (["BC1", "TC1"], "fail")])
def test_a_failed_joint_that_is_shot_again_may_have_a_new_plate(plant, holes, verdict):
    draft = start(plant, "J1")
    shoot(plant, draft, faces=["front"], truss="fink-faulty")
    correct(plant, draft, replated=[])  # true of the plate that failed, and no answer for the next
    shoot(plant, draft)
    assert questions(plant, draft) == OLD_HOLES
    assert progress(plant, draft).result.verdict == "hold"
    correct(plant, draft, replated=holes)
    correct(plant, draft, face="back", replated=[])
    assert finish_draft(plant, draft, BY).verdict == verdict


def test_so_may_one_that_was_held_for_the_engineer(plant, design):
    heel = design.joint("J1")
    members = [member.model_copy(update={"forces": None}) for member in heel.members]
    no_forces = cut_down(design, "J1").model_copy(update={"joints": [heel.model_copy(update={"members": members})]})
    draft = start_draft(plant, approve_design(plant, no_forces, "Engineer 1", "No forces").hash, BY).id
    shoot(plant, draft)
    correct(plant, draft, plates=[{"rotation_deg": 6}])
    assert progress(plant, draft).standing == "hold"
    add_photo(plant, draft, "J1", "front", Shot(photo_file("J1", "front", "fink-faulty").read_bytes()))
    assert questions(plant, draft) == OLD_HOLES


def test_a_retake_or_a_sound_joint_shot_again_raises_no_question(plant):
    draft = start(plant, "J1", "J2")
    add_photo(plant, draft, "J1", "front", Shot(blurred_photo()))
    shoot(plant, draft, faces=["back"], truss="fink-faulty")
    shoot(plant, draft, faces=["front"], truss="fink-faulty")
    shoot(plant, draft, faces=["front"], further=True)
    shoot(plant, draft, "J2")
    shoot(plant, draft, "J2", truss="fink-faulty")
    assert "replated" not in [kind for kind, _, _ in questions(plant, draft)]


def test_discarding_a_reject_does_not_hide_its_repair(plant):
    design_hash = approve(plant, "J1", "J2")
    first = start_draft(plant, design_hash, BY, serial="S-1").id
    shoot(plant, first, truss="fink-faulty")
    discard_draft(plant, first, BY, "Sent back to the press")
    for expected in (OLD_HOLES, []):  # a logged answer settles it
        again = start_draft(plant, design_hash, BY, serial="S-1").id
        shoot(plant, again)
        shoot(plant, again, "J2")
        assert questions(plant, again) == expected
        same_plates(plant, again)
        assert finish_draft(plant, again, BY).verdict == "pass"


def test_a_further_view_is_measured_with_the_first(plant):
    draft = start(plant, "J1")
    shoot(plant, draft, faces=["front"])
    shoot(plant, draft, faces=["front"], truss="fink-faulty", further=True)
    face = find_draft(plant, draft).work.face("J1", "front")
    assert (len(face.photos), len(face.camera.views), face.replaced) == (2, 2, [])


def test_only_critical_joints_are_asked_for_under_that_policy(plant):
    plant.folder.save_policy(Policy(joints="critical"))
    draft = start(plant)
    wanted = {joint for joint, _ in progress(plant, draft).to_shoot}
    for joint in wanted:
        shoot(plant, draft, joint)
    record = finish_draft(plant, draft, BY)
    assert (record.verdict, len(record.result.joints_skipped)) == ("pass", 8 - len(wanted))
    assert 0 < len(wanted) < 8


def test_a_serial_belongs_to_one_mark_and_one_open_inspection(plant):
    fink, other = approve(plant, "J1"), approve(plant, "J1", mark="T02")
    first = start_draft(plant, fink, BY, serial="T000001")
    assert start_draft(plant, fink, "Inspector 2", serial="T000001 ").id == first.id
    assert start_draft(plant, fink, BY).serial == "T000002"
    with pytest.raises(InputError, match="belongs to job 2041, mark T01"):
        start_draft(plant, other, BY, serial="T000001")
    discard_draft(plant, first.id, BY)
    assert start_draft(plant, other, BY, serial="T000001").mark == "T02"


@pytest.fixture
def faulty(plant):
    return plant.log_inspection(new_inspection("S-1", "fink-faulty"))


def test_a_repair_is_inspected_at_its_failed_joints_and_linked(plant, faulty):
    draft = start_reinspection(plant, "S-1", BY).id
    assert {joint for joint, _ in progress(plant, draft).to_shoot} == {"J1", "J3"}
    for joint in ("J1", "J3"):
        shoot(plant, draft, joint)
        assert ("replated", joint, "front") in questions(plant, draft)
        same_plates(plant, draft, joint)
    Steps(plant, draft, BY).replace_members("J3", [])
    record = finish_draft(plant, draft, BY)
    assert (record.verdict, record.follows, record.attempt) == ("pass", faulty.id, 2)
    assert [record.face(joint, "front").carried_from for joint in ("J1", "J2")] == [None, faulty.id]


def test_a_new_member_brings_its_other_joints_back(plant, faulty):
    draft = start_reinspection(plant, "S-1", BY).id
    shoot(plant, draft, "J3")
    correct(plant, draft, "J3", replated=["TC1", "TC2"])
    work = Steps(plant, draft, BY).replace_members("J3", ["TC2"]).work
    assert work.face("J3", "front").corrections[0].line.replated == ["TC1"]
    assert {joint for joint, _ in progress(plant, draft).to_shoot} == {"J1", "J4", "J5"}


def test_the_engineers_decisions_shape_a_reinspection(plant, faulty):
    sign_disposition(plant, faulty.id, NewDisposition(joint="J1", decision="accept", reason="Checked"), "Engineer 1")
    draft = start_reinspection(plant, "S-1", BY).id
    assert {joint for joint, _ in progress(plant, draft).to_shoot} == {"J3"}
    sign_disposition(plant, faulty.id, NewDisposition(joint="J3", decision="scrap", reason="Split"), "Engineer 1")
    with pytest.raises(InputError, match="scrapped"):
        start_reinspection(plant, "S-1", BY)


def test_a_truss_scrapped_during_its_reinspection_cannot_be_passed(plant, faulty):
    draft = start_reinspection(plant, "S-1", BY).id
    for joint in ("J1", "J3"):
        shoot(plant, draft, joint)
        same_plates(plant, draft, joint)
    Steps(plant, draft, BY).replace_members("J3", [])
    assert progress(plant, draft).result.verdict == "pass"
    sign_disposition(plant, faulty.id, NewDisposition(joint="J3", decision="scrap", reason="Split"), "Engineer 1")
    with pytest.raises(InputError, match="scrapped"):
        finish_draft(plant, draft, BY)
    assert [logged.id for logged in plant.inspections()] == [faulty.id]
    discard_draft(plant, draft, BY)
    assert [head.id for head in plant.receipts.read(plant.receipts.size())] == list(range(1, plant.head().id + 1))


@pytest.mark.parametrize(
    ("fault", "asked", "mended"),
    [
        ({"embedment": {"TC1": 2.5}}, "embedment", {"embedment": {"TC1": 0.4}}),
        ({"counted_teeth": {"TC1": 20}}, "count", {"counted_teeth": {"TC1": 80}}),
        (
            {"gaps": [{"members": ["BC1", "TC1"], "width": 5}]},
            "gap",
            {"gaps": [{"members": ["TC1", "BC1"], "width": 1}]},
        ),
        (
            {"observations": [{"kind": "plate_gauge", "ok": False}]},
            "observation",
            {"observations": [{"kind": "plate_gauge", "ok": True}]},
        ),
    ],
)
def test_a_fault_that_no_photo_shows_cannot_be_shot_away(plant, fault, asked, mended):
    first = start(plant, "J1")
    shoot(plant, first)
    correct(plant, first, **fault)
    failed = finish_draft(plant, first, BY)
    second = start_reinspection(plant, failed.serial, BY).id
    shoot(plant, second)
    same_plates(plant, second)
    Steps(plant, second, BY).replace_members("J1", [])
    assert (failed.verdict, [ask.kind for ask in progress(plant, second).asks]) == ("fail", [asked])
    assert progress(plant, second).result.verdict == "hold"
    correct(plant, second, **mended)
    assert finish_draft(plant, second, BY).verdict == "pass"


def test_old_tooth_holes_and_a_wrong_length_follow_the_truss(plant):
    first = start(plant, "J1")
    shoot(plant, first)
    correct(plant, first, replated=["BC1", "TC1"])
    Steps(plant, first, BY).add_reading(TrussReading(dimensions={"length": 7400}))
    second = start_reinspection(plant, finish_draft(plant, first, BY).serial, BY).id
    assert progress(plant, second).states["J1", "front"] == "waiting"
    shoot(plant, second)
    same_plates(plant, second)
    result = finish_draft(plant, second, BY).result
    assert (result.joints[0].verdict, [finding.check for finding in result.findings]) == ("fail", ["dimension"])
