"""What a message keeps on its way through errors, models and JSON, and how it is said."""

import copy
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from design_core import check_truss, phrase
from design_core.messages import Speaker, counted, fault_in, msg
from design_core.model import Finding, InputError, Measurement, Result, Step, parse_line
from design_core.wording import sentence
from tests.sample_lines import sample_lines, sample_revision

FRENCH, INCHES = Speaker("fr"), Speaker("en", "in")
GAP = "{width_mm:g} mm against {limit_mm:g} mm"


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


def figures(text):
    return [float(figure) for figure in re.findall(r"(?<![\w.])\d+(?:\.\d+)?", text)]


def stored(text):
    step = Step(check="gap", clause="G.5.1", value=1, limit=2, met=True, working=text)
    return Step.model_validate_json(step.model_dump_json()).working


@pytest.fixture(scope="module")
def result():
    return check_truss(sample_revision().design, sample_lines("fink-faulty"))


def test_a_message_is_its_english_and_outlives_an_error_a_copy_and_json():
    text = msg(GAP, width_mm=np.float64(3.4), limit_mm=np.int64(3))
    assert text == "3.4 mm against 3 mm"
    for kept in (str(InputError(text)), copy.deepcopy(text), pickle.loads(pickle.dumps(text)), stored(text)):
        assert FRENCH.message(kept) == "3,4 mm contre 3 mm"
    assert plain(FRENCH.message(fault_in("a.csv", "", InputError(text)))) == "a.csv : 3,4 mm contre 3 mm"


@pytest.mark.parametrize(
    ("text", "in_inches"),
    [
        (msg("0.8 × {depth_mm:g} + {more_mm} mm", depth_mm=89.0, more_mm=80), '0.8 × 3.504" + 3.15"'),
        (msg(GAP, width_mm=1.6, limit_mm=1.5875), '0.062992" against 0.0625"'),
        (msg("{a_mm:g} ({b_mm:g} to {c_mm:g}) mm", a_mm=1.6, b_mm=1.4, c_mm=1.8), '0.063" (0.055" to 0.071")'),
        (msg("{a_n:.0f} N against {b_n:.0f} N", a_n=3000.0, b_n=2999.0), "674.4 lb against 674.2 lb"),
        (msg("{dx_mm:+.1f}, {dy_mm:+.1f} mm, {turn:+.1f}°", dx_mm=-6.3, dy_mm=0.0, turn=5.0), '-0.248", +0", +5.0°'),
        (msg("{a_n:.0f} N", a_n=float("inf")), "inf N"),
    ],
)
def test_lengths_and_forces_in_inches_and_pounds(text, in_inches):
    assert plain(INCHES.message(stored(text))) == in_inches


def test_the_arithmetic_of_a_stored_working_holds_in_pounds_and_inches(result):
    steps = Result.model_validate_json(result.model_dump_json()).joints[0].calculation
    working = next(step.working for step in steps if "a tooth" in step.working)
    force, _, pounds, front, front_psi, _, back, back_psi, _, area, *factors = figures(INCHES.message(working))
    assert force == pytest.approx(figures(working)[0] / 4.44822, abs=0.05)
    assert pounds == pytest.approx((front * front_psi + back * back_psi) * area * np.prod(factors), rel=3e-3)


def test_a_result_with_english_alone_is_shown_whole_and_written_as_it_was(result):
    def bare(data):
        if isinstance(data, dict):
            return {name: bare(value) for name, value in data.items() if name != "wording"}
        return [bare(each) for each in data] if isinstance(data, list) else data

    data = bare(result.model_dump(mode="json"))
    old = Result.model_validate(data)
    finding = old.joints[0].findings[0]
    assert old.model_dump(mode="json") == data
    assert FRENCH.message(finding.working) == finding.working
    assert "dents efficaces" in phrase(finding, "fr")
    assert "dientes efectivos" in phrase(finding, "es")


def test_notes_keep_their_own_wording_when_lines_are_merged():
    line = Measurement(joint="J1", face="front", notes=[msg("no plate on this face")])
    merged = line.model_copy(update={"notes": ["no plate on this face", *line.notes]})
    notes = Measurement.model_validate_json(merged.model_dump_json(exclude_unset=True)).notes
    assert list(map(FRENCH.message, notes)) == ["no plate on this face", "aucun connecteur sur cette face"]


def nested(depth):
    return {"id": "{a}" * 50, "values": {"a": nested(depth - 1) if depth else "x"}}


@pytest.mark.parametrize(
    "wording",
    [
        {"id": "no plate on this face"},
        {"id": "{a.__class__}", "values": {"a": 1}},
        {"id": "{a:999999999}", "values": {"a": 1}},
        {"id": "{a}", "values": {"b": 1}},
        {"id": "{a}", "plural": "{a}", "values": {"count": "many"}},
        nested(12),
    ],
)
def test_a_wording_that_does_not_give_its_english_is_ignored(wording):
    line = parse_line({"joint": "J1", "face": "front", "notes": ["Sound"], "wording": {"notes.0": wording}})
    assert FRENCH.message(line.notes[0]) == "Sound"


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.text(max_size=30) | st.sampled_from(["{name}", "{0.__class__}", "3.50 mm", "front", "%s"]))
def test_anyones_text_is_copied_as_it_stands(name):
    said = Speaker("fr", "in").message(stored(msg("the end of {member}", member=name)))
    assert said == f"l'extrémité de {name}"


def test_plurals_and_numbers_are_each_languages_own():
    def plates(count, language):
        return Speaker(language).message(
            stored(counted("{count} plate, in {case}", "{count} plates, in {case}", count, case="U"))
        )

    assert [plates(count, "en") for count in (0, 1, 2)] == ["0 plates, in U", "1 plate, in U", "2 plates, in U"]
    assert [plates(count, "fr").split(",")[0] for count in (0, 1, 2)] == [
        "0 connecteur",
        "1 connecteur",
        "2 connecteurs",
    ]
    assert [plates(count, "es").split(",")[0] for count in (0, 1, 2)] == ["0 placas", "1 placa", "2 placas"]
    assert [plain(Speaker(language).number("12,345.6%")) for language in ("en", "fr", "es")] == [
        "12,345.6%",
        "12 345,6 %",
        "12,345.6%",
    ]


def test_a_finding_counts_its_braces():
    braced = Finding(
        check="bracing", severity="note", clause="1", code="web_brace_slender", params={"braces": 2}, message=""
    )
    assert sentence(braced.code, {"braces": 1.0}) == "Needs 1 lateral brace for its length."
    assert phrase(braced, "fr") == "Exige 2 liens latéraux vu sa longueur."


def test_english_never_loads_babel():
    code = "import sys, design_core.messages as m; m.Speaker()('{a:n}', a=1.5); sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
