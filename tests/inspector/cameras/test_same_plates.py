"""One plate given for two faces, from files and from the store."""

from inspector.cameras.measuring import measure_files
from inspector.cameras.photo_names import photos_in
from inspector.cameras.same_plates import each_its_own, same_plate_as
from inspector.records.models import InspectedFace, StoredPhoto
from inspector.storage.evidence import EvidenceStore
from tests.sample_lines import SAMPLES, sample_revision

FRONT, BACK = ([SAMPLES / "fink-good" / f"J3_{face}.jpg"] for face in ("front", "back"))


def test_one_file_for_two_faces_is_found_in_a_batch_and_in_the_store(tmp_path):
    design, evidence = sample_revision().design, EvidenceStore(tmp_path / "photos")
    front, copy = measure_files(design, {("J3", "front"): FRONT, ("J3", "back"): FRONT})
    [back] = measure_files(design, {("J3", "back"): BACK})
    assert [face.measurement.reason_code for face in each_its_own([front, copy])] == ["same_plate"] * 2
    assert [face.measurement.status for face in each_its_own([front, back])] == ["measured"] * 2

    def stored(face):
        photos = [StoredPhoto(sha256=evidence.put(face.photos[0]))]
        return InspectedFace(joint="J3", face=face.measurement.face, photos=photos, camera=face.measurement)

    assert same_plate_as(design, evidence, stored(front), [stored(back), stored(copy)]) == stored(copy)
    assert same_plate_as(design, evidence, stored(front), [stored(back)]) is None


def test_a_raw_file_counts_as_a_photo_unless_its_jpeg_lies_beside_it(tmp_path):
    for name in ("J1_front.jpg", "J1_front.DNG", "J2_front.jxl"):
        (tmp_path / name).write_bytes(b"x")
    assert [path.name for path in photos_in(tmp_path)] == ["J1_front.jpg", "J2_front.jxl"]
