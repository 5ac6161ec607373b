"""What the checks, the analysis and the importers really write is all said in French and in inches."""

import json
import re
from contextlib import suppress

import pytest

from design_core import check_design, check_truss
from design_core.analysis import analyse
from design_core.holddowns import check_hold_downs
from design_core.layouts import Layout, new_design
from design_core.model import InputError, Loading, PlateType, parse_design
from inspector.designs.importers import apply_table, import_designs
from tests.design_core.analysis.trusses import truss
from tests.inspector.designs import design_files
from tests.office_log import reader
from tests.sample_lines import DESIGN_FILE, sample_lines
from tests.validation import drawings
from tests.validation.drawings import counted, heel, inspect, moved, splice, sweep, tee

ENGLISH = re.compile(r"\b(the|of|is|and|with|against|to|from|was|teeth|plate|span|left|right|drifted|not|each)\b")
LIMITS = {"gap": 1.5, "embedment": 0.5, "dimension": 3, "defect_share": 0.01}
FAULTS = [
    {},
    moved(14, -9, 12),
    moved(width=50, length=76),
    {"plates": [{"present": False}]},
]


def assert_all_in_french(texts, *expected):
    """`expected` are parts of messages that the case must have produced, so that the test cannot grow empty."""
    texts = set(filter(None, texts))
    assert [part for part in expected if not any(part in text for text in texts)] == []
    words = reader("fr", "in").words
    assert [said for said in map(words.message, texts) if ENGLISH.search(said)] == []


def workings(*results):
    for result in results:
        yield from (finding.working for finding in drawings.findings(result))
        yield from (step.working for joint in result.joints for step in joint.calculation)


def spoilt(design):
    """The joint as drawn, swept, and with each kind of fault."""
    first, second = (member["id"] for member in design["members"])
    knot = {"member": first, "kind": "knot_hole", "outline": drawings.box(-30, 20, 80, 80)}
    gaps = [{"members": [first, second], "width": 3.4, "mean": 1.8}, {"members": [first, second], "width": 3, "u": 0.5}]
    by_hand = [counted(**{first: 9}), {"embedment": {first: 0.9}}, {"defects": [knot]}, *({"gaps": [g]} for g in gaps)]
    return [sweep(design), *(inspect(design, front=fault) for fault in FAULTS + by_hand)]


def refusal(work, *arguments):
    with pytest.raises(InputError) as raised:
        work(*arguments)
    return str(raised.value)


def test_the_sample_trusses(design):
    results = [check_truss(design, sample_lines(name)) for name in ("fink-good", "fink-faulty")]
    assert_all_in_french(workings(*results, check_design(design)), "a tooth", "metal of both", "plate moved", "0.85 ×")


def test_tpic_joints():
    bent = splice()
    bent["joints"][0]["moments"] = {"U": 200_000}
    for member in bent["members"]:
        member["strength"] = {"f_c": 11.5, "f_t": 5.5}
    designs = [bent, splice(teeth=20), tee(), heel(area_method="gross")]
    results = [result for design in designs for result in spoilt(design)]
    taped = inspect(splice(dimensions={"length": 2000}), whole={"dimensions": {"length": 2100}})
    expected = ["M_rT", "N_fM", "h'", "gross", "J_H", "3/4", "G.4.1.6", "no plate", "less drawn", "|2100", " to 3.5)"]
    assert_all_in_french(workings(*results, taped), *expected)


def test_as_1720_5_joints():
    common = {"standard": "AS 1720.5", "factors": {"phi_teeth": 0.8}, "limits": LIMITS}
    pulled = tee(**common)
    pulled["joints"][0]["members"][0] |= {"splitting_capacity": 2000, "shear_capacity": 3000}
    results = [result for design in (splice(**common), pulled, heel(**common)) for result in spoilt(design)]
    assert_all_in_french(workings(*results), "half of", "both faces' teeth", "mm² of", "±", "excuse", "the design's")


def test_pd_6693_1_joints():
    designs = [splice(teeth=20, standard="PD 6693-1"), splice(teeth=20, role="top_chord", standard="PD 6693-1")]
    for entry, force in zip(designs[1]["joints"][0]["members"], (4000, -4000), strict=True):
        entry["forces"] = {"U": [force, 0]}
    results = [result for design in designs for result in spoilt(design)]
    assert_all_in_french(workings(*results), "required by the drawing", "+ 80 mm", "widest")


def test_analyses():
    loads = {"top_dead_kpa": 0.1, "snow_kpa": 1.5}
    designs = [
        truss("fink", 8000, layout={"overhang": 600}, **loads),
        truss(changes={"standard": "AS 1720.5"}, **loads),
    ]
    texts = []
    for analysis in map(analyse, designs):
        texts += [
            *analysis.warnings,
            *(case.title for case in analysis.design.load_cases.values()),
            *(each.where for each in analysis.deflections),
        ]
    texts += [refusal(analyse, truss()), refusal(analyse, truss(changes={"bearings": []}, **loads))]
    assert_all_in_french(texts, "drifted left", "overhang of", "chord panel", "(top at", "below the minimum", "no dead")


def test_a_truss_that_no_stock_plate_holds():
    layout, loading = Layout(shape="king_post", span=4000, pitch=6), Loading(top_dead_kpa=1, snow_kpa=9)
    plate = PlateType(**drawings.PLATE | {"sizes": [[101.6, 152.4]]})
    assert_all_in_french([refusal(new_design, layout, loading, "G20", plate)], "more plies. J1")


def test_hold_downs():
    texts = []
    for changes in (
        {},
        {"timber_group": "J1"},
        {"timber_group": "JD5"},
        {"type": 5},
        {"test_loads": [3e4, 3.1e4, 3.2e4]},
    ):
        design = heel(tension=-90_000)
        design["joints"][0]["hold_down"] = {
            "type": 2,
            "bolt": "M12",
            "timber_group": "JD4",
            "through_plate": False,
        } | changes
        for check in check_hold_downs(parse_design(design)):
            texts += [check.message, check.basis, *check.notes]
    assert_all_in_french(texts, "uplift of", "no capacity", "the plant's 3", "Table 7 prints", "deep in the tests")


def test_imports_whole_and_cut_short():
    files = {"a.tre": design_files.tre(), "a.uds": design_files.uds(design_files.component())}
    files |= {"a.json": DESIGN_FILE.read_bytes()}
    texts = []
    for name, content in files.items():
        data = content.encode() if isinstance(content, str) else content
        for design in import_designs(data, name).designs if name != "a.json" else ():
            texts += [*design.source.warnings, name == "a.uds" and design.source.designed_to]
        for end in range(0, len(data) - 50, len(data) // 25):
            try:
                import_designs(data[:end], name)
            except InputError as error:
                texts.append(str(error))
    assert_all_in_french(texts, "US rules", "archive is cut off", "section", "not valid JSON")


def test_each_field_of_a_design_spoilt():
    texts = []
    for wrong in (None, "x", -1e9, 1.5, [], {}, True, "x" * 5000):
        for pick in (lambda d: d, lambda d: d["members"][0], lambda d: d["joints"][0], lambda d: d["plate_types"]["P"]):
            for name in pick(splice()):
                design = splice()
                pick(design)[name] = wrong
                with suppress(pytest.fail.Exception):
                    texts.append(refusal(parse_design, json.loads(json.dumps(design))))
    assert_all_in_french(texts, "valid number", "at most 200 characters", "greater than", "valid list", " or ")


def test_tables(design):
    forces = "".join(f"{member.id},9 C,x\n" for member in design.members)
    read = [f"Member,Force (kN),Remark\n{forces}", "Joint,Member,Required teeth\nJ1,BC1,30"]
    refused = ["a,b\n1,2", "Member,Force\nBC1,9 T", "Member,Force (kN)\nBC9,9 T", "Member;Force (kN)\nBC1;1,250 T"]
    refused += ["Member,Force (mm)\nBC1,9 T", "Member,Force (kN)\nTC1,9", "Joint,Member,Required teeth\nJ1,W2,30"]
    texts = [note for table in read for note in apply_table(design, table.encode(), "a.csv").notes]
    texts += [refusal(apply_table, design, table.encode(), "a.csv") for table in refused]
    assert_all_in_french(texts, "Read member forces", "was not read", "no unit of force", "may be 1250", "which joins")
