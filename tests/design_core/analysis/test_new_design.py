import random
from itertools import combinations

import pytest
from shapely import Polygon

from design_core import check_design, check_drawn_joint
from design_core.geometry import shared_segments
from design_core.layouts import SHAPES, Layout, new_design
from design_core.layouts.shapes import draw
from design_core.model import InputError, Loading

ROOF = Loading(top_dead_kpa=0.25, bottom_dead_kpa=0.35, snow_kpa=1.5, building="part9")


@pytest.mark.parametrize("shape", SHAPES)
def test_members_touch_without_overlapping_and_every_web_has_two_joints(shape):
    rng = random.Random(shape)
    for _ in range(8):
        height = {"depth": rng.uniform(450, 1200)} if shape == "parallel" else {"pitch": rng.uniform(3, 14)}
        members, sites = draw(
            Layout(shape=shape, span=rng.uniform(5000, 7000), overhang=rng.choice([0, 450]), **height)
        )
        assert all((Polygon(a.outline) & Polygon(b.outline)).area < 10 for a, b in combinations(members, 2))
        assert all(sum(web in site.members for site in sites) == 2 for web in members if web.role == "web")
        for site in sites:
            for member in site.members:
                assert any(shared_segments(member.outline, m.outline) for m in site.members if m is not member)


@pytest.mark.parametrize("shape", [pytest.param(s, marks=[] if s == "mono" else [pytest.mark.long]) for s in SHAPES])
def test_the_plates_pass_and_no_smaller_size_does_in_their_place(shape, design):
    stock = design.plate_types["G20"]
    height = {"depth": 700} if shape == "parallel" else {"pitch": 5}
    made = new_design(Layout(shape=shape, span=2200 if shape == "mono" else 5000, **height), ROOF, "G20", stock).design
    assert (check_design(made, regions=False).verdict, made.forces_from) == ("pass", "analysis")
    for joint in made.joints:
        (plate,) = joint.plates
        for width, length in (size for size in stock.sizes if size[0] * size[1] < plate.width * plate.length - 1):
            smaller = plate.model_copy(update={"width": width, "length": length})
            assert check_drawn_joint(made, joint.model_copy(update={"plates": [smaller]})).verdict != "pass"


@pytest.mark.parametrize(
    ("layout", "plate", "cause"),
    [
        ({"shape": "howe", "span": 1500, "pitch": 2}, {}, "too low"),
        ({"shape": "king_post", "span": 15_000, "pitch": 6}, {}, "longest piece"),
        ({"species": "Larch"}, {}, "none for Larch"),
        ({}, {"sizes": []}, "has no sizes"),
        ({}, {"sizes": [(25, 50)]}, "no stock G20 plate passes at J1"),
    ],
)
def test_what_cannot_be_made_is_refused(design, layout, plate, cause):
    stock = design.plate_types["G20"].model_copy(update=plate)
    with pytest.raises(InputError, match=cause):
        new_design(Layout(**{"shape": "king_post", "span": 4000, "pitch": 6} | layout), ROOF, "G20", stock)
