import shutil

import pytest

from inspector.accounts import list_accounts
from inspector.engineering.shelf import approved_revisions
from inspector.plant import Plant
from inspector.records.replay import replay
from inspector.storage.schema import known_revisions
from tests.inspector.storage.released_formats import FORMATS
from tests.inspector.storage.test_schema import schema_differences
from tests.inspector.trusses import heel


def test_the_present_format_has_its_fixture():
    assert (FORMATS / f"{known_revisions()[-1]}.zip").exists(), "run python -m tests.inspector.storage.released_formats"


@pytest.mark.parametrize("archive", sorted(FORMATS.glob("*.zip")), ids=lambda path: path.stem)
def test_a_released_data_folder_opens_verifies_and_takes_a_new_record(archive, home, database_url, run):
    shutil.unpack_archive(archive, home)
    if database_url:
        assert run("database", "copy", database_url).code == 0
    with Plant.open(home, database_url) as plant:
        assert schema_differences(plant) == [], "a released migration was edited"
        repaired, rejected = (plant.inspection(row.id) for row in plant.inspections("T000001"))
        assert (rejected.verdict, repaired.verdict, repaired.follows) == ("fail", "pass", rejected.id)
        assert repaired.face("J1", "front").corrections[0].line.gaps[0].width == 0.4
        assert (repaired.policy.rotation, plant.folder.policy().rotation, plant.station) == ("fail", "fail", "Press 1")
        assert plant.revision(repaired.design_hash).design.mark == "T01"
        for record in rejected, repaired:
            replayed = replay(record, plant.revision(record.design_hash).design)
            assert replayed.same or replayed.corrected_rules, "only a corrected rule, by name, may change a result"
            assert replayed.verdict_now in (record.verdict, "hold" if record is repaired else "fail")
        assert [revision.hash for revision in approved_revisions(plant)] == [repaired.design_hash]
        assert [signed.decision for signed in plant.dispositions("T000001")] == ["repair"]
        assert [account.name for account in list_accounts(plant.database)] == ["Inspector 1"]
        assert plant.log_inspection(heel(plant, plant.allocate_serial())).serial == "T000002"
        assert plant.verify().problems == []
