"""Seeded properties of whole measurements, on generated pictures."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from shapely import Point, Polygon

from design_core import effective_teeth
from tests.vision.joint_cases import fink, floor_truss, gap_between, measured_picture
from tests.vision.pictures import Camera, picture
from vision import Photo, measure_face
from vision.arrays import transform


def across(member, distance):
    angle = np.radians(fink().member(member).grain_deg)
    return distance * np.array([-np.sin(angle), np.cos(angle)])


@pytest.mark.parametrize("seed", range(8))
def test_move_the_plate_and_the_measurement_moves_by_as_much(seed):
    rng = np.random.default_rng(seed)
    joint, face = f"J{seed + 1}", ("front", "back")[seed % 2]
    dx, dy, turn = rng.uniform(-12, 12, 3)
    roll = rng.uniform(-60, 60) if joint == "J7" else rng.uniform(0, 360)
    camera = Camera(rng.uniform(3.8, 4.6), rng.uniform(0, 24), rng.uniform(0, 360), roll)
    (plate,) = measured_picture(joint, face, seed=seed, camera=camera, dx=dx, dy=dy, rotation_deg=turn).plates
    assert np.hypot(plate.dx - dx, plate.dy - dy) < max(0.6, plate.u_position)
    assert plate.u_position < (3 if fink().joint(joint).kind == "heel" else 2)
    assert plate.rotation_deg == pytest.approx(turn, abs=0.25)


def test_a_plate_a_size_short_and_turned_a_quarter():
    (plate,) = measured_picture("J1", size=(101.6, 101.6), rotation_deg=88, dx=2).plates
    assert (plate.width, plate.length) == pytest.approx((101.6, 101.6), abs=1)
    assert plate.dx == pytest.approx(2, abs=plate.u_position) and plate.rotation_deg == pytest.approx(88, abs=0.3)


def test_a_splice_upside_down_is_read_the_other_way_up():
    (plate,) = measured_picture("J7", dx=5, dy=3, camera=Camera(roll_deg=170)).plates
    assert (plate.dx, plate.dy) == pytest.approx((-5, -3), abs=0.6)


@pytest.mark.parametrize("width", [1.0, 2.5, 5.0])
def test_a_gap_at_a_splice(width):
    found = measured_picture("J7", moved={"BC1": (-width / 2, 0), "BC2": (width / 2, 0)}, dx=1, dy=2)
    (gap,) = found.gaps
    assert gap.narrowest <= width <= gap.widest < width + 2
    assert found.plates[0].dx == pytest.approx(1, abs=0.6)


def test_a_gap_wholly_under_the_steel_is_bounded_and_not_called_closed():
    # The plate is moved so that the webs' seam runs down the solid strip between two columns of slots.
    found = measured_picture("J8", dx=-6.4, dy=22, moved={"W1": (-2.2, 0), "W2": (2.2, 0)})
    gap = gap_between(found, "W1", "W2")
    assert gap.hidden and gap.width + gap.u > 4.4


def test_a_web_off_its_line_is_found_there_and_does_not_bend_the_pose():
    shift = across("W2", -4.0)
    found = measured_picture("J3", moved={"W2": shift}, dx=1.5, dy=-1)
    (plate,) = found.plates
    assert (plate.dx, plate.dy) == pytest.approx((1.5, -1), abs=0.5)
    assert plate.rotation_deg == pytest.approx(0, abs=0.15)
    normal, drawn = across("W2", 1.0), np.array(fink().member("W2").outline)
    built = np.array(next(member.outline for member in found.members if member.id == "W2"))
    assert (built @ normal).min() == pytest.approx((drawn @ normal).min() - 4, abs=0.8)


def test_lumber_under_size_costs_teeth_and_does_not_bend_the_pose():
    narrow = [
        member.model_copy(update={"outline": [(x, float(np.clip(y, 1.5, 87.5))) for x, y in member.outline]})
        if member.role == "bottom_chord"
        else member
        for member in fink().members
    ]
    photo = picture(fink().model_copy(update={"members": narrow}), "J7", dy=2.4).photo
    found = measure_face(fink(), "J7", "front", [photo])
    assert found.plates[0].dy == pytest.approx(2.4, abs=found.plates[0].u_position)
    _, bottom, _, top = Polygon(found.members[0].outline).bounds
    assert top - bottom == pytest.approx(86, abs=1.2)
    as_drawn = found.model_copy(update={"members": []})
    assert effective_teeth(fink(), found)["BC1"] < effective_teeth(fink(), as_drawn)["BC1"]


def test_a_view_with_two_places_for_a_web_is_settled_by_another_view():
    web = fink().member("W1")
    # A web that merges with one under it looks 16 mm too wide, and either of its edges could be the true one.
    merged = Polygon(web.outline).union(Polygon(web.outline + across("W1", 16))).convex_hull
    wide = web.model_copy(update={"outline": merged.exterior.coords[:-1]})
    doubled = fink().model_copy(update={"members": [wide if m.id == "W1" else m for m in fink().members]})
    muddled = picture(doubled, "J2", camera=Camera(tilt_deg=0, roll_deg=200), dx=8, dy=4).photo
    clear = picture(fink(), "J2", dx=8, dy=4).photo
    assert measure_face(fink(), "J2", "front", [muddled]).reason_code == "unclear"
    found = measure_face(fink(), "J2", "front", [muddled, clear])
    assert all(found.views)
    assert (found.plates[0].dx, found.plates[0].dy) == pytest.approx((8, 4), abs=found.plates[0].u_position)


@pytest.mark.parametrize("beneath", [-4.5, 3.0])
def test_a_chord_that_merges_with_the_truss_beneath_widens_the_interval(beneath):
    def widened(member):
        shape = Polygon(member.outline).union(Polygon(np.add(member.outline, (0, beneath)))).convex_hull
        return member.model_copy(update={"outline": shape.exterior.coords[:-1]})

    stacked = fink().model_copy(update={"members": [widened(member) for member in fink().members]})
    photo = picture(stacked, "J7", camera=Camera(tilt_deg=0), dy=1).photo
    (plate,) = measure_face(fink(), "J7", "front", [photo]).plates
    assert abs(plate.dy - 1) < 0.7 * abs(beneath) and abs(plate.dy - 1) < plate.u_position + 0.5


@pytest.mark.parametrize(("beneath", "seed"), [(-10, 1), (-8, 2), (10, 3)])
def test_the_seam_of_a_web_says_which_edge_is_its_chords_own(beneath, seed):
    chord = fink().member("TC1")
    merged = Polygon(chord.outline).union(Polygon(chord.outline + across("TC1", beneath))).convex_hull
    wide = chord.model_copy(update={"outline": merged.exterior.coords[:-1]})
    members = [wide, *(member for member in fink().members if member is not chord)]
    shot = picture(
        fink().model_copy(update={"members": members}), "J2", camera=Camera(tilt_deg=0), size=(50.8, 50.8), seed=seed
    )
    (plate,) = measure_face(fink(), "J2", "front", [shot.photo]).plates
    assert np.hypot(plate.dx, plate.dy) < min(1.5, plate.u_position)


def test_the_floor_between_a_post_and_a_roller_is_not_taken_for_the_post():
    shot = picture(floor_truss(), "J1", camera=Camera(px_per_mm=3, tilt_deg=18, tilt_towards_deg=90, roll_deg=0))
    roller = transform(shot.image_from_truss, [(-106, -300), (-36, -300), (-36, 400), (-106, 400)])
    cv2.fillPoly(shot.photo.pixels, [roller.astype("i4")], (20, 20, 20))
    (plate,) = measure_face(floor_truss(), "J1", "front", [shot.photo]).plates
    assert np.hypot(plate.dx, plate.dy) < 1


def test_a_knot_hole_under_the_steel_is_outlined_and_costs_its_teeth():
    hole = Point(np.add(fink().joint("J7").plates[0].centre, (-28, 4))).buffer(15)
    found, sound = measured_picture("J7", holes=[hole.exterior.coords]), measured_picture("J7")
    (defect,) = found.defects
    assert (defect.member, defect.doubtful, sound.defects) == ("BC1", False, [])
    assert (Polygon(defect.outline) & hole).area > 0.55 * (Polygon(defect.outline) | hole).area
    assert effective_teeth(fink(), found)["BC1"] <= effective_teeth(fink(), sound)["BC1"] - 5


def test_a_row_that_the_edge_all_but_cuts_holds_no_teeth():
    whole, slit = (measured_picture("J7", cut=(0, across)).plates[0] for across in (0, 1.5))
    assert len(slit.slots) == len(whole.slots) * 11 // 12


def test_a_missing_web_is_named():
    found = measured_picture("J3", missing=["W3"])
    assert (found.status, found.reason_code) == ("retake", "missing_member")
    assert "W3" in found.reason


def test_a_bare_joint_has_no_plate_and_a_bare_floor_is_no_joint():
    assert [plate.present for plate in measured_picture("J8", present=False).plates] == [False]
    floor = picture(fink(), "J8", present=False, missing=[member.id for member in fink().members]).photo
    assert measure_face(fink(), "J8", "front", [floor]).status == "retake"


@pytest.mark.parametrize("joint", ["J1", "J8"])
def test_a_plate_too_far_off_to_find_is_not_called_absent(joint):
    assert measured_picture(joint, camera=Camera(0.5)).status == "retake"


def with_second_plate(offset):
    """The splice's design with a tie plate further along the chord."""
    joint = fink().joint("J7")
    first = joint.plates[0]
    tie = first.model_copy(update={"centre": (first.centre[0] + offset, first.centre[1]), "length": 76.2})
    both = joint.model_copy(update={"plates": [first, tie]})
    return fink().model_copy(update={"joints": [both]}), fink().model_copy(
        update={"joints": [joint.model_copy(update={"plates": [tie]})]}
    )


def two_plates(camera, tie_lift=0.0):
    both, tie_only = with_second_plate(125)
    first = picture(both, "J7", dx=-2, dy=1, camera=replace(camera, aim=(50, 0)))
    second = picture(tie_only, "J7", dx=3, dy=-2, lift=tie_lift, camera=replace(camera, aim=(-75, 0)))
    pixels, left = first.photo.pixels.copy(), int(second.corners_px[:, 0].min()) - 12
    pixels[:, left:] = second.photo.pixels[:, left:]
    return Photo(pixels, first.photo.focal_px)


def test_two_plates_on_one_joint_are_each_measured():
    found = measure_face(with_second_plate(125)[0], "J7", "front", [two_plates(Camera(3.6))])
    assert [value for plate in found.plates for value in (plate.dx, plate.dy)] == pytest.approx([-2, 1, 3, -2], abs=0.7)


def test_a_members_embedment_is_the_widest_gap_under_any_of_its_plates():
    views = [two_plates(Camera(3.8, 22, towards, 0), tie_lift=1.8) for towards in (0, 180)]
    found = measure_face(with_second_plate(125)[0], "J7", "front", views)
    assert found.embedment == pytest.approx({"BC1": 0, "BC2": 1.8}, abs=0.35)


def test_a_second_plate_is_absent_only_where_its_place_is_in_view():
    near, _ = with_second_plate(115)
    found = measured_picture("J7", design=near, camera=Camera(3.6, aim=(30, 0)))
    assert [plate.present for plate in found.plates] == [True, False]
    far, _ = with_second_plate(260)
    assert measured_picture("J7", design=far).reason_code == "cut_off"


def test_a_second_plate_lost_in_glare_is_not_called_absent():
    near, _ = with_second_plate(115)
    shot = picture(near, "J7", camera=Camera(3.6, aim=(30, 0)))
    x, y = transform(shot.image_from_steel, near.joint("J7").plates[1].centre).astype(int)
    shot.photo.pixels[y - 150 : y + 150, x - 150 : x + 150] = 255
    assert measure_face(near, "J7", "front", [shot.photo]).reason_code == "glare"


def test_a_plate_at_the_frames_edge_is_cut_off_and_not_missing():
    assert measured_picture("J8", camera=Camera(aim=(165, 40))).reason_code == "cut_off"


def test_plain_chord_beside_a_splice_is_no_missing_plate():
    assert measured_picture("J7", camera=Camera(aim=(500, 0))).reason_code == "no_joint"
    assert [plate.present for plate in measured_picture("J7", present=False).plates] == [False]


@pytest.mark.parametrize("told", [None, 0.4], ids=["no tag", "digital zoom"])
@pytest.mark.parametrize("seed", range(2))
def test_the_focal_length_is_a_hint(seed, told):
    camera = Camera(3.8, 24, 70 + 130 * seed, 40 * seed, aim=(25, -15), frame=(1800, 1400))
    photo = picture(fink(), "J3", seed=seed, camera=camera, dx=2, dy=-3).photo
    cropped = Photo(np.ascontiguousarray(photo.pixels[150:, :1400]), told and told * photo.focal_px)
    (plate,) = measure_face(fink(), "J3", "front", [cropped]).plates
    assert np.hypot(plate.dx - 2, plate.dy + 3) < plate.u_position < 2


def test_a_plate_on_a_doubled_chord_is_measured_across_it_only():
    chord, splice = fink().member("BC1"), fink().joint("J7")
    layers = [
        chord.model_copy(update={"id": name, "outline": [(0, y), (7000, y), (7000, y + 89), (0, y + 89)]})
        for name, y in (("BC1", -44.5), ("BC2", 44.5))
    ]
    design = fink().model_copy(update={"members": layers, "joints": [splice.model_copy(update={"kind": "web"})]})
    found = measured_picture("J7", design=design, dx=9, dy=-4)
    (plate,) = found.plates
    assert (
        plate.dy == pytest.approx(-4, abs=0.5) and plate.u_across < 1.5 and plate.unmarked_along_deg == pytest.approx(0)
    )
    assert plate.u_position > 30, "what could not be measured must not look measured"
    assert "along the members was not measured" in found.notes[0]
