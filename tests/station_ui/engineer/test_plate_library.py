import pytest

from design_core.model import Measurement
from inspector.engineering.library import save_values
from inspector.engineering.shelf import approved_revisions
from tests.sample_lines import sample_revision
from tests.station_ui.engineer.sealed import press, upload_sealed
from tests.station_ui.samples import approve, photo_file

PATTERN = sample_revision().design.plate_types["G20"].slots
GRIP = {"p_u": "1.8", "q_u": "1.2", "p_u_prime": "1.5", "q_u_prime": "1.3"}


@pytest.fixture
def design(plant, engineer):
    return plant.revision(upload_sealed(engineer, plate_types={"G20": {}})).design


def in_use(plant):
    [revision] = approved_revisions(plant)
    return plant.revision(revision.hash).design.plate_types["G20"]


def offer(plant, design):
    plant.folder.offer_patterns(design, [Measurement(joint="J7", face="front", plates=[{"pattern": PATTERN}])])


def test_a_learned_pattern_is_offered_and_confirmed_once(plant, engineer, design):
    assert "the first photos will teach it" in engineer.get("/engineer/plates").text
    offer(plant, design)
    assert "Is this the slot pattern of G20?" in engineer.get("/engineer/plates").text
    confirm = {"plate_type": "G20", "action": "confirm"}
    engineer.post("/engineer/plates/offers", data=confirm)
    assert plant.folder.plate_library()["G20"].slots == in_use(plant).slots == PATTERN
    assert [record.author for record in plant.records("plate_library")] == ["Engineer 1"]
    offer(plant, design)
    assert "Is this the slot pattern" not in engineer.get("/engineer/plates").text
    assert engineer.post("/engineer/plates/offers", data=confirm).status_code == 409


def test_a_pattern_that_is_set_aside_stays_out_of_the_library(plant, engineer, design):
    offer(plant, design)
    engineer.post("/engineer/plates/offers", data={"plate_type": "G20", "action": "reject"})
    assert (plant.folder.offered_patterns(), plant.folder.plate_library()) == ([], {})


def test_a_makers_values_reach_the_designs_in_use_and_so_does_their_correction(plant, engineer, design):
    form = {"plate_type": "g20", "sizes": "76 x 102; 4in × 6in", "tension.0": "190", "grip.0.species": "S-P-F"}
    form |= {f"grip.0.{name}": value for name, value in GRIP.items()}
    assert "Designs that took it up: 1" in engineer.post("/engineer/plates/values", data=form).text
    assert (in_use(plant).grip["S-P-F"].p_u, in_use(plant).sizes) == (1.8, [(76, 102), (101.6, 152.4)])
    engineer.post("/engineer/plates/values", data=form | {"grip.0.p_u": "1.6", "tension.0": ""})
    assert (in_use(plant).grip["S-P-F"].p_u, in_use(plant).tension) == (1.6, {})

    in_psi = engineer.post("/engineer/plates/values", data=form | {"grip.0.p_u": "260"})
    assert (in_psi.status_code, "S-P-F, p_u (MPa): 260 is not from" in in_psi.text) == (422, True)


def test_a_corrected_value_judges_again_the_trusses_that_passed_by_it(plant):
    values = sample_revision().design.plate_types["G20"].model_dump(exclude_defaults=True)
    save_values(plant, {"G20": values}, "Engineer 1")
    assert press(plant, approve(plant, "J1", plate_types={"G20": {}}), "A").verdict == "pass"
    weaker = {name: {key: value / 3 for key, value in grip.items()} for name, grip in values["grip"].items()}
    assert save_values(plant, {"G20": {"grip": weaker}}, "Engineer 1").judged_again == 1
    assert plant.latest_inspection("A").verdict == "fail"


def test_values_come_from_a_table_and_a_designs_own_stay(plant, engineer):
    upload_sealed(engineer)
    own = in_use(plant).grip["S-P-F"]
    table = "Plate type,Species,p_u (MPa),q_u (MPa),p_u_prime (MPa),q_u_prime (MPa)\n"
    table += "G20,S-P-F,1,1,1,1\nG20,Hem-Fir,2,1,1,1\n"
    engineer.post("/engineer/plates/tables", files={"file": ("values.csv", table)})
    assert (in_use(plant).grip["S-P-F"], in_use(plant).grip["Hem-Fir"].p_u) == (own, 2)


def test_a_pattern_is_learned_from_a_photo_of_a_plate_of_known_size(plant, engineer):
    drawn = sample_revision().design.joint("J7").plates[0]
    form = {"plate_type": "New", "width": str(drawn.width), "length": str(drawn.length)}
    assert engineer.post("/engineer/plates/photos", data=form, files={"photo": ("a.jpg", b"text")}).status_code == 422
    engineer.post("/engineer/plates/photos", data=form, files={"photo": photo_file("J7", "front").read_bytes()})
    assert plant.folder.plate_library()["New"].slots.pitch_along == pytest.approx(PATTERN.pitch_along, rel=0.03)
