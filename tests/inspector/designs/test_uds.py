import pytest

from design_core.model import InputError
from inspector.designs.importers import file_names, import_designs
from tests.inspector.designs.design_files import component, quality, uds, uds_member, uds_pair


def only(*parts):
    (design,) = import_designs(uds(*parts), "job 7.uds").designs
    return design


def joints(design):
    return {joint.id: (joint.kind, {member.id for member in joint.members}) for joint in design.joints}


def test_members_plates_and_bearings_come_in_millimetres():
    design = only(component())
    assert (design.job, design.mark, design.lumber) == ("job 7", "A1", "on_edge")
    assert joints(design) == {
        "J1": ("heel", {"TC1", "BC1"}),
        "J2": ("pitch_break", {"TC1", "TC2", "W1"}),
        "J3": ("heel", {"TC2", "BC1"}),
        "J4": ("web", {"BC1", "W1"}),
    }
    plate, top = design.joint("J4").plates[0], design.member("TC2")
    assert (plate.type, plate.width, plate.length, plate.centre) == ("G20", 127, 152.4, (2000, 88.9))
    assert (top.species, top.grade, top.depth, top.grain_deg) == (
        "S-P-F",
        "No.2",
        88.9,
        pytest.approx(153.435, abs=0.01),
    )
    assert [(b.x, b.width) for b in design.bearings] == [(44.45, 88.9), (3955.55, 88.9)]
    assert (design.dimensions.length, design.dimensions.left_heel) == (4000, 105.8)
    assert "US rules" in design.source.designed_to
    assert design.source.warnings == [f"{j}: the plate stands out past the edge of the truss" for j in ("J1", "J3")]


def test_qc_data_gives_teeth_area_method_and_the_tighter_rotation():
    truss = component()
    design = only(truss, quality(truss, {"1": {"TC1": 20, "BC1": 0}}, areaMethod="Gross"))
    heel = design.joint("J1")
    assert {m.id: (m.required_teeth, m.required_area) for m in heel.members} == {
        "TC1": (20, None),
        "BC1": (None, 1290.3),
    }
    assert (heel.area_method, heel.rotation_limit_deg, design.joint("J2").area_method) == ("gross", 4, "net")
    assert all(member.required_teeth is None for member in design.joint("J2").members)


def test_two_contact_areas_of_one_member_add_up():
    truss, contact = component(), {"memberGuid": "m-BC1", "requiredArea": 2}
    heel = only(truss, quality(truss, {"1": {}}, contactAreas=[contact, contact | {"requiredArea": 1}])).joint("J1")
    assert {m.id: m.required_area for m in heel.members}["BC1"] == pytest.approx(3 * 25.4**2, abs=0.1)


def test_rotation_limits_in_radians():
    truss = component() | {"angleUnit": "Radians"}
    checks = quality(truss, {"1": {}}, rotationToleranceMin=-0.05, rotationToleranceMax=0.2)
    assert only(truss, checks).joint("J1").rotation_limit_deg == 2.86


def test_teeth_asked_of_a_member_off_the_plate_are_kept_so_that_the_joint_cannot_pass():
    truss = component()
    design = only(truss, quality(truss, {"1": {"W1": 9}}))
    assert "W1" in joints(design)["J1"][1]
    assert "which the plate does not cover" in design.source.warnings[0]


def test_a_splice_at_a_panel_point():
    assert joints(only(component(shape="fink", span=7320)))["J6"] == ("splice", {"BC1", "BC2", "W3", "W4"})


def test_a_wedge_and_a_tie_plate_belong_to_their_heel():
    truss = component()
    truss["members"].append(uds_member("WG", "Wedge", [(165, 88.9), (365, 88.9), (365, 188.9)]))
    truss["connectorPlatePairs"].append(uds_pair("1A", (320, 125), 90, "2x4"))
    design = only(truss, quality(truss, {"1": {"TC1": 20}, "1A": {"TC1": 4}}))
    assert joints(design)["J1"] == ("heel", {"TC1", "BC1", "WG"})
    assert [plate.length for plate in design.joint("J1").plates] == [152.4, 101.6]
    assert (design.member("WG").role, design.joint("J1").members[0].required_teeth) == ("block", 24)


def test_stacked_chords_make_no_splice_and_a_gable_stud_is_a_web():
    truss = component(shape="parallel", depth=600)
    truss["members"] += [
        uds_member("T9", "TopChord", [(0, 600), (0, 688.9), (900, 688.9), (900, 600)]),
        uds_member("ST", "GableStud", [(1955, 88.9), (2043.9, 88.9), (2043.9, 511.1), (1955, 511.1)]),
    ]
    truss["connectorPlatePairs"] = [uds_pair("1", (300, 600), 90, "2x4"), uds_pair("2", (2000, 88.9), 90, "2x4")]
    design = only(truss)
    assert joints(design) == {"J1": ("web", {"TC1", "T9"}), "J2": ("web", {"BC1", "ST"})}
    assert "No face plate holds W1" in design.source.warnings[-1]


def test_edge_plates_and_site_work_are_listed_and_not_inspected():
    truss = component()
    truss["connectorPlatePairs"] += [
        uds_pair("5", (1000, 0), orientation="TopBottom"),
        uds_pair("6", (3000, 44), fieldInstalled=True),
    ]
    design = only(truss)
    assert (len(design.joints), [plate.centre for plate in design.edge_plates]) == (4, [(1000, 0)])
    assert "joint 6 is fitted on site" in design.source.warnings[0]


def test_lumber_on_flat_is_plated_on_its_narrow_face():
    truss = component(shape="parallel", depth=600)
    for member in truss["members"]:
        member["thickness"] = 3.5
    design = only(truss)
    assert (design.lumber, design.members[0].depth, design.members[0].thickness) == ("on_flat", 38.1, 88.9)


def test_a_truss_without_plates_is_named_and_the_others_come_in():
    imported = import_designs(uds(component("A"), component("B") | {"connectorPlatePairs": []}), "x.uds")
    assert ([design.mark for design in imported.designs], imported.skipped[0][:2]) == (["A"], "B:")


def test_one_broken_truss_refuses_the_archive():
    broken = component("B")
    broken["members"][0]["materialGuid"] = "gone"
    with pytest.raises(InputError, match=r"x\.uds: B: the lumber of member TC1 is not in the file"):
        import_designs(uds(component("A"), broken), "x.uds")


def test_marks_become_safe_and_distinct_file_names():
    marks = ["../../etc/x", "A/1", "A:1", "a_1", "CON", "nul.x", "...", "é" * 200, "A_1-2"]
    assert [name.removesuffix(".json") for name in file_names(marks)] == [
        *("etc_x", "A_1", "A_1-2", "a_1-3", "_CON", "_nul.x", "truss", "é" * 50, "A_1-2-2")
    ]
