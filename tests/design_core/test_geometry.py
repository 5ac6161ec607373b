import numpy as np
import pytest
from pytest import approx
from shapely import Polygon, contains_xy

from design_core.geometry import interfaces, nominal_slots, shared_segments
from design_core.geometry.poses import Posed, Poses
from design_core.geometry.wood import Wood, clipped, share_out
from design_core.model import DrawnPlate, SlotPattern
from design_core.model.measurement import BuiltMember
from tests.sample_lines import sample_lines, sample_revision
from tests.validation.drawings import box


def test_interfaces_are_the_pairs_that_the_samples_truth_lists():
    design = sample_revision().design
    for line in sample_lines():
        touching = {frozenset(one.members) for one in interfaces(design, design.joint(line.joint))}
        assert touching == {gap.pair for gap in line.gaps}


@pytest.mark.parametrize("winding", [1, -1])
def test_a_shared_edge_whichever_way_the_outlines_run(winding):
    (segment,) = shared_segments(box(0, 0, 100, 10)[::winding], box(80, 10.4, 200, 50))
    assert (segment.start, segment.end, segment.normal) == ((100, 10), (80, 10), (0, 1))
    assert shared_segments(box(0, 0, 100, 10), box(100, 10, 200, 50)) == []


def test_the_first_offset_is_on_the_lowest_row():
    pattern = SlotPattern(length=12, width=3, pitch_along=25, pitch_across=10, row_offsets=[-2, 2])
    plate = DrawnPlate(type="P", width=30, length=50, centre=(100, 0), angle_deg=0)
    assert nominal_slots(plate, pattern).tolist() == [
        [85.5, -10],
        [110.5, -10],
        [89.5, 0],
        [114.5, 0],
        [85.5, 10],
        [110.5, 10],
    ]


def test_the_plated_area_agrees_with_shapely():
    chance, outline = np.random.default_rng(3), [(0, 0), (400, 0), (400, 89), (200, 89), (0, 6)]
    plate = DrawnPlate(type="P", width=76.2, length=127, centre=(100, 40), angle_deg=0)
    poses = Poses(plate, chance.normal(0, 60, (200, 2)), chance.uniform(-90, 90, 200))
    shapes = [Polygon(corners) & Polygon(outline) for corners in poses.corners]
    cover = poses.cover(outline)
    assert cover.area() == approx([shape.area for shape in shapes], abs=1e-3)
    heights = [shape.bounds[3] - shape.bounds[1] if shape.area else 0 for shape in shapes]
    assert cover.extent(np.array([0, 1])) == approx(heights, abs=1e-5)
    assert [Polygon(clipped(outline, c.tolist())).area for c in poses.corners] == approx([s.area for s in shapes])


def test_a_plate_flush_with_an_edge_covers_up_to_it():
    plate = DrawnPlate(type="P", width=76.2, length=76.2, centre=(1433.51, 419.1), angle_deg=0)
    cover = Poses(plate, np.zeros((1, 2)), np.zeros(1)).cover(box(0, 419.1, 1890.71, 457.2))
    assert cover.area() == approx([76.2 * 38.1])


def test_teeth_in_a_member_agree_with_shapely_in_every_pose():
    chance, plate = np.random.default_rng(4), DrawnPlate(type="P", width=76, length=127, centre=(60, 40), angle_deg=20)
    poses = Poses(plate, chance.normal(0, 40, (60, 2)), chance.uniform(-90, 90, 60))
    teeth, wood = Posed(poses, chance.uniform(-60, 60, (80, 2))), Wood.of(box(0, 0, 260, 89), 0, 12.7, 6.4)
    cuts, choice = [-2, 3, 150], chance.integers(0, 3, 60)
    far_end = wood.facing((1, 0), (260, 40))
    [(inside, clear)] = share_out(teeth, True, [(wood, {far_end: cuts})], choice)
    for pose, (x, y) in enumerate(teeth.places.transpose(1, 0, 2)):
        end = 260 - cuts[choice[pose]]
        assert (inside[pose] == contains_xy(Polygon(box(0, 0, end, 89)), x, y)).all()
        assert (clear[pose] == contains_xy(Polygon(box(12.7, 6.4, end - 12.7, 89 - 6.4)), x, y)).all()
    assert 0 < clear.sum() < inside.sum() < inside.size


def test_an_outline_is_accepted_just_when_shapely_finds_it_simple():
    chance = np.random.default_rng(5)
    star = [(100 * np.cos(turn), 100 * np.sin(turn)) for turn in np.arange(5) * 4 * np.pi / 5]
    outlines = [star[n:] + star[:n] for n in range(5)] + [box(0, 0, 50, 50) * 2]
    outlines += [(10 * chance.integers(0, 5, (chance.integers(3, 8), 2))).tolist() for _ in range(1500)]
    for outline in outlines:
        if Polygon(outline).is_valid and Polygon(outline).area:
            BuiltMember(id="A", outline=outline)
        else:
            with pytest.raises(ValueError, match="crosses itself"):
                BuiltMember(id="A", outline=outline)
