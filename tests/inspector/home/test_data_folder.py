import re

import pytest

from design_core.model import InputError, PlateType, Policy, SlotPattern
from inspector.faults import StorageError
from inspector.home.data_folder import DataFolder
from inspector.home.policy_file import policy_text
from inspector.home.settings import SETTINGS_TEMPLATE
from inspector.plant import Plant
from inspector.records.revisions import revision_of
from inspector.upkeep.health import check_health
from tests.inspector.trusses import heel

STRICT = Policy(translation="fail", required_readings=["moisture", "gap"], joints="critical", limits={"gap": 2.5})


@pytest.fixture
def folder(tmp_path):
    return DataFolder(tmp_path)


def test_reading_creates_nothing(home):
    folder = DataFolder.locate()
    assert (folder.path, folder.policy(), folder.plate_library()) == (home, Policy(), {})
    assert folder.settings.station and not home.exists()


@pytest.mark.parametrize("policy", [Policy(), STRICT])
def test_a_saved_policy_reads_back(folder, policy):
    folder.save_policy(policy)
    assert folder.policy() == policy


def test_every_choice_in_the_policy_file_is_explained():
    for name in Policy.model_fields:
        assert re.search(rf"^# .+\n\[?{name}\b", policy_text(Policy()), re.MULTILINE), name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_policy_saved_on_windows(folder, encoding):
    (folder.path / "policy.toml").write_bytes('# Qualité\r\nrotation = "fail"\r\n'.encode(encoding))
    assert folder.policy() == Policy(rotation="fail")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('rotaton = "fail"', "did you mean 'rotation'"),
        ('rotation = "no"', "'note' or 'fail'"),
        ("rotation = fail", "line 1"),
        ("", "is empty"),
    ],
)
def test_a_mistyped_policy_is_refused_not_passed_over(folder, text, says):
    (folder.path / "policy.toml").write_text(text)
    with pytest.raises(InputError, match=f"policy.toml.*{says}"):
        folder.policy()


def test_each_record_keeps_the_policy_that_was_in_force(plant):
    first = plant.log_inspection(heel(plant, "A"))
    plant.folder.save_policy(Policy(required_readings=["moisture"]))
    second = plant.log_inspection(heel(plant, "A"))
    assert (plant.inspection(first.id).policy, first.verdict) == (Policy(), "pass")
    assert (plant.inspection(second.id).policy.required_readings, second.verdict) == (["moisture"], "hold")


def test_the_settings_template_is_valid_with_every_line_in_use(folder):
    (folder.path / "station.toml").write_text(re.sub(r"(?m)^# (\w+ =|\[)", r"\1", SETTINGS_TEMPLATE))
    assert (folder.settings.station, folder.settings.cameras["overhead"].device) == ("Press 1", 0)


def test_stations_share_photos_and_policy_through_the_shared_folder(tmp_path):
    for name in ("one", "two", "share"):
        (tmp_path / name).mkdir()
    for name in ("one", "two"):
        (tmp_path / name / "station.toml").write_text(f"station = '{name}'\nshared_folder = '{tmp_path / 'share'}'")
    with Plant.open(tmp_path / "one") as one, Plant.open(tmp_path / "two") as two:
        one.folder.save_policy(STRICT)
        assert (two.evidence.get(one.evidence.put(b"photo")), two.folder.policy()) == (b"photo", STRICT)
        (tmp_path / "share").rename(tmp_path / "unmounted")
        for use in (two.folder.policy, lambda: two.evidence.put(b"another")):
            with pytest.raises(StorageError, match="mounted"):
                use()
        assert not check_health(two).ok and not (tmp_path / "share").exists()


def with_types(design, **types):
    return design.model_copy(update={"plate_types": types})


def test_the_library_supplies_a_type_that_the_design_only_names(folder, design):
    stock = design.plate_types["G20"]
    folder.save_plate_type("g 20", stock)
    filled = folder.complete(with_types(design)).plate_types["G20"]
    assert (filled.grip, filled.slots, filled.tension) == (stock.grip, stock.slots, stock.tension)
    assert filled.is_illustrative


def test_the_design_wins_over_the_library(folder, design):
    stock = design.plate_types["G20"]
    weaker = stock.grip["S-P-F"].model_copy(update={"p_u": 1.0})
    folder.save_plate_type("G20", stock.model_copy(update={"grip": stock.grip | {"D.Fir-L": stock.grip["S-P-F"]}}))
    own = PlateType(note="From the report", grip={"S-P-F": weaker}, tension={0: 100})
    filled = folder.complete(with_types(design, G20=own)).plate_types["G20"]
    assert (filled.grip["S-P-F"].p_u, filled.grip["D.Fir-L"].p_u, filled.tension) == (1.0, 2.0, {0: 100})
    assert filled.is_illustrative


def test_a_slot_pattern_from_an_illustrative_type_does_not_make_real_strengths_illustrative(folder, design):
    stock = design.plate_types["G20"]
    folder.save_plate_type("G20", stock)
    real = stock.model_copy(update={"note": None, "slots": None})
    filled = folder.complete(with_types(design, G20=real)).plate_types["G20"]
    assert filled.slots == stock.slots and not filled.is_illustrative


def test_learning_a_pattern_keeps_the_strengths(folder, design):
    folder.save_plate_type("G20", design.plate_types["G20"])
    pattern = SlotPattern(length=10, width=3, pitch_along=25, pitch_across=6)
    folder.save_plate_type("G20", PlateType(slots=pattern))
    saved = folder.plate_library()["G20"]
    assert (saved.slots, saved.grip) == (pattern, design.plate_types["G20"].grip)


def test_what_a_design_does_not_take_from_the_library_leaves_its_hash_alone(folder, design):
    folder.save_plate_type("G20", design.plate_types["G20"])
    folder.save_plate_type("Other", PlateType(thickness=1.2))
    assert revision_of(folder.complete(design)).hash == revision_of(design).hash
    once = folder.complete(with_types(design))
    assert revision_of(folder.complete(once)).hash == revision_of(once).hash
