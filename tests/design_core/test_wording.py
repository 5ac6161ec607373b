import re
from pathlib import Path

import design_core
from design_core import check_truss, phrase
from design_core.model import Finding
from design_core.wording import sentence
from design_core.wording.findings import SENTENCES
from design_core.wording.terms import WORDS
from tests.sample_lines import sample_lines, sample_revision
from tests.validation.drawings import findings, inspect, splice


def test_whatever_can_go_unchecked_has_a_name_and_a_sentence():
    source = "".join(path.read_text("utf-8") for path in Path(design_core.__file__).parent.glob("*/*.py"))
    skipped = re.findall(r'(?:\.skip\(|\.unrun\(|unchecked\.append\(\()"(\w+)", "(\w+)"', source)
    assert len(skipped) > 30
    assert {check for check, _ in skipped} <= WORDS.keys()
    assert {code for _, code in skipped} <= SENTENCES.keys()


def test_a_finding_in_each_language_and_unit():
    joints = check_truss(sample_revision().design, sample_lines("fink-faulty")).joints
    teeth, gap = joints[0].findings[0], joints[2].findings[0]
    assert teeth.message == "J1 front, top chord TC1: 42 effective teeth, needs 49.3 (85% of 58). Flattened slots: 20."
    assert phrase(gap, "fr") == "J3 avant : le jeu entre TC1 et TC2 est de 3 mm; la limite est de 1,6 mm."
    assert phrase(gap, length=lambda mm: f'{round(mm / 25.4 * 32)}/32"').endswith('is 4/32"; the limit is 2/32".')


def test_a_repair_is_placed_as_the_crew_sees_each_face():
    def said(faces):
        params = {"faces": faces, "width": 76.2, "length": 127, "type": "P", "right": 3.2, "up": 0}
        return sentence("plate", params)

    assert said("back_face").endswith("3.2 mm left from the drawn place, looking at the back.")
    assert said("both").endswith("3.2 mm right looking at the front, and 3.2 mm left looking at the back.")


def test_an_inspectors_braces_stay_text():
    result = inspect(splice(), whole={"observations": [{"kind": "splits", "ok": False, "note": "{joint} {0.x}"}]})
    assert phrase(findings(result)[0], "fr").endswith("({joint} {0.x})")


def test_a_code_from_another_release_keeps_its_stored_message():
    assert (
        phrase(Finding(check="x", severity="note", clause="1", code="new", message="As stored."), "fr") == "As stored."
    )
