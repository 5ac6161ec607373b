"""Which plate is which joint's, with fits and ties given outright."""

import numpy as np
import pytest

from design_core.model.design import Dimensions
from tests.vision.joint_cases import fink
from vision.camera import rigid
from vision.likeness import Grain
from vision.passes.extent import extents
from vision.passes.front_end import Fit
from vision.passes.matching import assignments
from vision.passes.ties import Tie
from vision.passes.tracks import Track

PITCH = 600.0


def row_of_twins(count, sizes=None):
    joint = fink().joint("J8")
    plates = [
        joint.plates[0].model_copy(update={"centre": (k * PITCH, 0), "width": 100, "length": (sizes or {}).get(k, 100)})
        for k in range(count)
    ]
    joints = [joint.model_copy(update={"id": str(k), "plates": [plate]}) for k, plate in enumerate(plates)]
    return fink().model_copy(update={"joints": joints})


def track(design, length=100, shifts=None):
    fits = [
        Fit(joint.id, 0, rigid(0, np.add(joint.plates[0].centre, ((shifts or {}).get(joint.id, 0), 0))), 25)
        for joint in design.joints
    ]
    return Track([], Grain(np.zeros(0), (length, 100), 1), fits)


def left_open(design, tracks, ties=()):
    found = assignments(design, tracks, ties)
    return [{assignment[k] and assignment[k].joint for assignment in found} for k in range(len(tracks))]


def chain(count, seen, step=PITCH):
    return [Tie(k, k + 1, (complex(step), complex(step)), seen) for k in range(count - 1)]


def test_twins_with_nothing_between_them_stay_open_however_many():
    design = row_of_twins(12)
    assert left_open(design, [track(design) for _ in range(12)]) == [{str(k) for k in range(12)}] * 12


@pytest.mark.parametrize("seen", [True, False], ids=["overlapping frames", "a video's motion"])
@pytest.mark.parametrize("way", [1, -1])
def test_the_order_of_a_pass_tells_twins_apart_either_way_along(seen, way):
    design = row_of_twins(12)
    tracks = [track(design) for _ in range(12)]
    best = assignments(design, tracks, chain(12, seen, way * PITCH))[0]
    assert [fit.joint for fit in best] == [str(k) for k in range(12)][::way]
    if seen:
        assert all(len(joints) == 1 for joints in left_open(design, tracks, chain(12, seen, way * PITCH)))


def test_a_run_that_misses_an_end_could_lie_at_either():
    design = row_of_twins(4)
    assert left_open(design, [track(design) for _ in range(3)], chain(3, True)) == [{"0", "1"}, {"1", "2"}, {"2", "3"}]


def frames_of_three(count):
    return [Tie(k, k + 1, (complex(PITCH),) * 2, True) for k in range(3 * count) if k % 3 < 2]


def test_a_plate_that_was_not_known_again_in_the_next_frame_does_not_break_that_frame_up():
    design = row_of_twins(5, sizes={0: 150, 4: 125})
    tracks = [track(design, length) for length in (150, 100, 100, 100, 100, 125)]
    assert left_open(design, tracks, frames_of_three(2)) == [{"0"}, {"1"}, {"2", None}, {"2", None}, {"3"}, {"4"}]


def test_wide_frames_that_share_no_whole_plate_are_placed_by_their_order():
    design = row_of_twins(12, sizes={0: 150, 1: 125})
    tracks = [track(design, {0: 150, 1: 125}.get(k, 100)) for k in range(12)]
    assert left_open(design, tracks, frames_of_three(4))[4] > {"4", "7"}
    order = [Tie(k, k + 3, (complex(PITCH),) * 2, False, frame_mm=3.3 * PITCH) for k in (0, 3, 6)]
    best = assignments(design, tracks, frames_of_three(4) + order)[0]
    assert [fit.joint for fit in best] == [str(k) for k in range(12)]


def test_one_fault_never_rules_a_joint_out_and_two_that_mirror_each_other_do():
    sized = row_of_twins(2, sizes={1: 125})
    assert left_open(sized, [track(sized)]) == [{"0", "1"}]
    assert left_open(sized, [track(sized), track(sized, 125)]) == [{"0"}, {"1"}]
    design = row_of_twins(2)
    first, second = track(design, shifts={"1": 13}), track(design, shifts={"0": -13})
    assert left_open(design, [first]) == [{"0", "1"}]
    assert left_open(design, [first, second]) == [{"0"}, {"1"}]


def test_plates_that_lie_otherwise_than_drawn_are_not_all_placed():
    design = row_of_twins(2)
    best = assignments(design, [track(design), track(design)], chain(2, True, 2 * PITCH))[0]
    assert best.count(None) == 1


def test_tied_frames_give_the_length_with_an_interval_and_a_broken_chain_gives_none():
    design = row_of_twins(5).model_copy(update={"dimensions": Dimensions(length=2500)})
    ties = chain(5, True, PITCH + 10)
    best = assignments(design, [track(design) for _ in range(5)], ties)[0]
    [length] = extents(design, best, ties)
    assert length.value == pytest.approx(2540, abs=0.1)
    assert 10 < length.u < 25
    assert not list(extents(design, best, ties[:1] + ties[2:]))
