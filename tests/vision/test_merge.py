"""Views of one face pooled."""

from itertools import permutations

import numpy as np
import pytest

from design_core.model.measurement import Defect, Gap, Measurement, PressedPlate, Slot
from tests.vision.joint_cases import measured_sample
from vision.merge import DISAGREE, merge_views

KNOT = Defect(member="TC1", kind="knot_hole", outline=[(0, 0), (9, 0), (9, 9)])


def view(dx=0.0, turn=0.0, u=0.4, flattened=(), hidden=(), gap=0.3, defects=()):
    slots = [
        Slot(at=(k % 5 * 25.4 + dx, k // 5 * 6.35), flattened=k in flattened, hidden=k in hidden) for k in range(60)
    ]
    pose = {"dx": dx, "dy": 0, "rotation_deg": turn, "u_position": u, "u_rotation_deg": 0.1}
    return Measurement(
        joint="J1",
        face="front",
        plates=[PressedPlate(width=76.2, length=127, slots=slots, **pose)],
        gaps=[Gap(members=("TC1", "BC1"), width=gap, u=0.35)],
        defects=list(defects),
    )


def views(*changes):
    return [view(dx=0.01 * k, **change) for k, change in enumerate(changes)]


@pytest.mark.parametrize("other", [{"dx": 1.8}, {"turn": 0.6}, {"flattened": range(14)}])
def test_views_that_disagree_are_never_averaged(other):
    assert merge_views([view(), view(**other)]) == DISAGREE


def test_a_loose_view_does_not_bridge_two_that_disagree():
    assert merge_views([view(0, u=0.2), view(-1.1, u=0.3), view(1.1, u=0.3)]) == DISAGREE


def test_the_heels_of_two_trusses_disagree():
    assert merge_views([measured_sample(truss, "J1", "front") for truss in ("fink-faulty", "fink-good")]) == DISAGREE


SOUND, FLAT, UNSEEN = {}, {"flattened": [7]}, {"hidden": [7]}


@pytest.mark.parametrize(
    ("looks", "flattened", "hidden"),
    [
        ([FLAT, SOUND], True, False),
        ([FLAT, SOUND, SOUND], False, False),
        ([FLAT, FLAT, SOUND], True, False),
        ([FLAT, FLAT, SOUND, SOUND, SOUND], False, True),
        ([FLAT, UNSEEN, UNSEEN, UNSEEN], True, False),
        ([UNSEEN, UNSEEN], False, True),
        ([UNSEEN, SOUND], False, False),
    ],
)
def test_a_slot_is_voted_on_by_the_views_that_saw_it(looks, flattened, hidden):
    slot = merge_views(views(*looks)).plates[0].slots[7]
    assert (slot.flattened, slot.hidden) == (flattened, hidden)


def test_a_photo_given_twice_has_one_vote():
    flat, sound = views(FLAT, SOUND)
    assert merge_views([flat, sound, sound]) == merge_views([flat, sound])


def test_many_views_narrow_the_interval_only_a_little_and_scatter_widens_it():
    assert 0.35 < merge_views(views(*[{}] * 8)).plates[0].u_position < 0.4
    apart = merge_views([view(0), view(1.2)]).plates[0]
    assert apart.dx == pytest.approx(0.6)
    assert apart.u_position > 0.6


def test_a_wide_gap_stands_against_one_view_and_is_doubt_against_many():
    assert merge_views(views({}, {"gap": 4})).gaps[0].narrowest > 3.2
    [gap] = merge_views(views({}, {"gap": 4}, {})).gaps
    assert gap.narrowest < 0.3 < 4 < gap.widest


def test_a_defect_that_one_view_of_many_shows_is_doubtful():
    knot = {"defects": [KNOT]}
    assert merge_views(views(knot, {})).defects == merge_views(views(knot, knot, {})).defects == [KNOT]
    assert [defect.doubtful for defect in merge_views(views(knot, {}, {})).defects] == [True]


@pytest.mark.parametrize("seed", range(12))
def test_the_order_of_the_views_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    given = [
        view(
            round(rng.normal(0, 0.5), 2),
            round(rng.normal(0, 0.08), 2),
            u=rng.choice([0.3, 0.4]),
            flattened=rng.integers(6, size=2),
            hidden=rng.integers(6, size=2),
            gap=rng.choice([0.2, 0.3, 2.0]),
            defects=[KNOT.model_copy(update={"kind": rng.choice(["wane", "crack"])})] * rng.integers(2),
        )
        for _ in range(3)
    ]
    first, *others = (merge_views(list(order)) for order in permutations(given))
    assert all(other == first for other in others)


def test_that_property_fails_when_views_are_taken_as_they_come(monkeypatch):
    monkeypatch.setattr("vision.merge.sorted", lambda views, key=None: list(views), raising=False)
    with pytest.raises(AssertionError):
        for seed in range(12):
            test_the_order_of_the_views_changes_nothing(seed)
