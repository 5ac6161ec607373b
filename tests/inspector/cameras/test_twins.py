"""Twins are judged under every assignment: a wrong guess never gives a pass."""

import pytest

from design_core.model import FACES, Gap, Measurement, Policy, PressedPlate
from inspector.cameras.twins import settle_twins
from tests.sample_lines import sample_revision
from vision.passes import Reading

DESIGN = sample_revision().design
TWINS = ("J6", "J8")
SOUND, MISSING = {"dx": 0, "dy": 0, "rotation_deg": 0}, {"present": False}


def settled(plates, faces=FACES):
    """`plates(joint, k)` is how the front's plate k looks as that joint's. The likeliest guess has them in order."""

    def reading(joint, face, k):
        plate = PressedPlate(**(plates(joint, k) if face == "front" else SOUND))
        return Reading(Measurement(joint=joint, face=face, plates=[plate]), plates=frozenset([k]))

    options = {
        (joint, face): [reading(joint, face, k), reading(joint, face, 1 - k)][: 2 if face == "front" else 1]
        for k, joint in enumerate(TWINS)
        for face in faces
    }
    return [r.measurement for r in settle_twins(DESIGN, Policy(), options) if r.measurement.face == "front"]


@pytest.mark.parametrize("faces", [FACES, ["front"]])
def test_twins_that_pass_either_way_are_measured_and_name_each_other(faces):
    lines = settled(lambda joint, k: SOUND, faces)
    assert [(line.status, line.twins) for line in lines] == [("measured", ["J8"]), ("measured", ["J6"])]


@pytest.mark.parametrize("faces", [FACES, ["front"]])
def test_a_guess_that_passes_is_a_retake_where_its_rival_fails(faces):
    lines = settled(lambda joint, k: SOUND if TWINS[k] == joint else SOUND | {"dy": -45}, faces)
    assert [line.reason_code for line in lines] == ["twins", "twins"]


@pytest.mark.parametrize("faces", [FACES, ["front"]])
def test_a_plate_that_fails_at_either_twin_fails_and_the_other_twin_is_held(faces):
    bad, other = settled(lambda joint, k: SOUND if k else MISSING, faces)
    assert (bad.plates[0].present, bad.twins, other.reason_code) == (False, ["J8"], "twins")


def settled_by_gaps(front, back):
    """The gap between the webs: under each plate of the front, and at each joint of the back, which has no twins."""

    def reading(joint, face, k, gap):
        webs = tuple(member.id for member in DESIGN.joint(joint).members if member.id.startswith("W"))
        gaps = [Gap(members=webs, width=gap[0], u=gap[1])]
        line = Measurement(joint=joint, face=face, plates=[PressedPlate(**SOUND)], gaps=gaps)
        return Reading(line, plates=frozenset([k]))

    options = {}
    for k, joint in enumerate(TWINS):
        options[joint, "front"] = [reading(joint, "front", n, front[n]) for n in (k, 1 - k)]
        options[joint, "back"] = [reading(joint, "back", k, back[k])]
    lines = [r.measurement for r in settle_twins(DESIGN, Policy(), options) if r.measurement.face == "front"]
    return [line.reason_code or (line.gaps[0].width, line.twins) for line in lines]


TIGHT, OPEN, UNSEEN = (0.2, 0.6), (5, 0.6), (0.3, 9)


@pytest.mark.parametrize("other", [TIGHT, UNSEEN])
def test_a_gap_that_the_other_face_shows_too_says_which_twin_a_plate_is(other):
    assert settled_by_gaps([OPEN, other], [TIGHT, OPEN]) == [(other[0], []), (5, [])]


@pytest.mark.parametrize("back", [TIGHT, UNSEEN])
def test_an_open_joint_that_the_other_face_cannot_place_stays_and_names_its_twin(back):
    assert settled_by_gaps([OPEN, UNSEEN], [back, back]) == [(5, ["J8"]), "twins"]
