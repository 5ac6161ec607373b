"""The overall length that a pass gives."""

from design_core import check_truss
from design_core.model import Dimensions, TrussReading
from design_core.model.measurement import Extent
from tests.sample_lines import sample_lines, sample_revision

DESIGN = sample_revision().design


def checked(*offs, readings=()):
    lines = list(sample_lines())
    for k, off in enumerate(offs):
        extent = Extent(name="length", value=DESIGN.dimensions.length + off, u=20)
        lines[k] = lines[k].model_copy(update={"extents": [extent]})
    result = check_truss(DESIGN, lines, readings)
    return result, [found for found in result.findings if found.check == "dimension"]


def test_a_length_that_may_be_right_says_how_far_it_was_checked_and_leaves_the_tape_unchecked():
    result, [note] = checked(26)
    assert (result.verdict, note.severity) == ("pass", "note")
    assert "± 20 mm" in note.message
    assert "46.4 mm" in note.message
    assert "dimension" in result.not_checked


def test_one_pass_that_is_surely_out_holds_the_truss_until_it_is_taped():
    result, [hold] = checked(0, -27)
    assert (result.verdict, hold.settle.kind, hold.settle.name) == ("hold", "dimension", "length")
    taped = TrussReading(dimensions=Dimensions(length=DESIGN.dimensions.length))
    assert checked(0, -27, readings=[taped])[0].verdict == "pass"


def test_a_line_with_none_is_stored_as_before():
    assert "extents" not in sample_lines()[0].model_dump()
