"""A record made under a rule that has since been corrected differs by that rule, and by no other."""

import pytest

from design_core.model import FACES, Measurement
from inspector.records.models import InspectedFace, NewInspection
from inspector.records.replay import replay
from inspector.records.revisions import revision_of
from tests.sample_lines import cut_down, sample_revision

OPEN_HEEL = {"gaps": [{"members": ["BC1", "TC1"], "width": 3}]}
AS_IT_WAS = {
    "gap between members": ({}, OPEN_HEEL, "design_core.checking.joint.share_gaps", lambda lines: lines),
    "fault of the drawing": ({"plies": 12}, {}, "design_core.checking.ruleset.TrussSheet.void", lambda *_, **__: None),
}


@pytest.mark.parametrize("rule", AS_IT_WAS)
def test_only_the_rule_that_made_the_difference_is_named(plant, monkeypatch, rule):
    changes, on_front, patched, old_rule = AS_IT_WAS[rule]
    revision = revision_of(cut_down(sample_revision().design, "J1").model_copy(update=changes))
    lines = [Measurement(joint="J1", face=face, **on_front if face == "front" else {}) for face in FACES]
    faces = [InspectedFace(joint="J1", face=line.face, camera=line) for line in lines]
    with monkeypatch.context() as patch:
        patch.setattr(patched, old_rule)
        record = plant.log_inspection(NewInspection(revision, "S-1", "Inspector 1", faces))
        unchanged = replay(record, revision.design)
    assert (unchanged.same, unchanged.corrected_rules) == (True, [])
    [named] = replay(record, revision.design).corrected_rules
    assert rule in named
