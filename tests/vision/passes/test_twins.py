"""What pictures can and cannot say of joints that are alike, on generated pictures."""

from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest

from tests.vision.joint_cases import fink, floor_truss, sample_photo
from tests.vision.pictures import Camera, picture
from vision.passes import Picture
from vision.passes.front_end import Drawing, plates_in
from vision.passes.matching import assignments
from vision.passes.overlaps import grain_ties
from vision.passes.tracks import follow, sight


def test_the_same_lumber_has_the_same_odds_wherever_its_plate_is_drawn():
    plate = fink().joint("J8").plates[0]
    moved = (
        fink()
        .joint("J8")
        .model_copy(
            update={
                "id": "twin",
                "plates": [plate.model_copy(update={"centre": tuple(np.add(plate.centre, (11, -5)))})],
            }
        )
    )
    design, photo = (
        fink().model_copy(update={"joints": [fink().joint("J8"), moved]}),
        sample_photo("fink-good", "J8", "front"),
    )
    own, twin = Drawing(design, "front").fits(photo, plates_in(design, photo, aimed=True)[0])[:2]
    assert (own.joint, twin.joint, own.odds) == ("J8", "twin", twin.odds)
    assert twin.truss_from_plate == pytest.approx(own.truss_from_plate)


@pytest.mark.parametrize("seed", [0, 1], ids=["one truss", "two trusses"])
def test_photos_that_share_members_and_no_plate_are_tied_by_their_grain(tmp_path, seed):
    design = floor_truss()
    first, second = sorted(design.joints, key=lambda joint: joint.plates[0].centre[0])[5:7]
    pictures = []
    for joint, wood in ((first, 0), (second, seed)):
        aim = (0, 200 - joint.plates[0].centre[1])
        camera = Camera(px_per_mm=2, tilt_deg=3, roll_deg=4 * len(pictures), aim=aim, frame=(2000, 1100))
        pictures.append(Picture(tmp_path / f"{joint.id}.png", joint.id))
        cv2.imwrite(str(pictures[-1].path), picture(design, joint.id, seed=wood, camera=camera).photo.pixels)
    with ThreadPoolExecutor(1) as pool:
        tracks = follow(Drawing(design, "front"), [s for one in pictures for s in sight(design, one)], pool, bool)
    ties = list(grain_ties(design, tracks, pictures))

    def apart(ties):
        pairs = [found for found in assignments(design, tracks, ties) if all(found)]
        return [np.hypot(*(a.truss_from_plate - b.truss_from_plate)[:2, 2]) for a, b in pairs]

    drawn = np.hypot(*np.subtract(first.plates[0].centre, second.plates[0].centre))
    assert max(apart([])) > 2 * drawn
    assert [abs(tie.ways[0]) for tie in ties] == pytest.approx([] if seed else [drawn], rel=0.04)
    assert (max(apart(ties)) < 1.1 * drawn) == (not seed)
