import numpy as np
import pytest
from pytest import approx
from shapely import Polygon

from design_core.geometry import interfaces, nominal_slots, shared_segments
from design_core.geometry.poses import Poses
from design_core.geometry.wood import clipped
from design_core.model import DrawnPlate, SlotPattern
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
