"""No prose that a page may show is written as plain English, which no catalogue would ever hear of."""

import ast
import re

import pytest

from tests.catalogues import MARKERS, PLURAL_MARKERS, ROOT

NEVER_IN_A_BROWSER = (
    "design_core/corrections.py",
    "inspector/cameras/board_sheet.py",
    "inspector/cameras/calibrations.py:calibrate",
    "inspector/cli/",
    "inspector/gauge_study/",
    "inspector/inspecting/from_files.py",
    "inspector/records/disagreements.py",
    "inspector/records/replay.py",
    "inspector/records/verify.py",
    "inspector/storage/copying.py",
    "inspector/upkeep/backups.py",
    "inspector/upkeep/json_logs.py",
    "inspector/upkeep/roll_back.py",
    "vision/calibration/",
    "vision/overlay.py",
    "vision/plates/learning.py",
)
NOT_MESSAGES = (
    "inspector/demo/",  # stands in for what people type
    "inspector/designs/importers/tables/templates.py",  # the rest are what the product writes into files
    "inspector/engineering/library.py",
    "inspector/home/policy_file.py",
    "inspector/home/settings.py",
    "inspector/records/tables.py",
    "inspector/storage/guards.py",
    "inspector/storage/migrations/",
)
NOT_SHOWN = {
    "Field",
    "Header",
    "RuntimeError",
    "AssertionError",
    "TypeError",
    "compile",
    "fullmatch",
    "match",
    "search",
}
ALWAYS_SHOWN = {"Working", "Retake", "Failure", "error"}
SPELLINGS = {"SENSES", "STATES", "CHORDS", "_SPELLINGS"}
"""Constants that list what a table's cell may say."""
INTERNAL = {
    "Could not decode",
    "a repeated value makes the text too long",
    "a time needs its zone before it is stored",
    "an inspection is logged by append_inspection",
    "float | int | str | Wording",
    "force per length",
    "has been altered",
    "no such column",
    "no such table",
    "the top and bottom edges",
}
SQL = re.compile(r"\b(SELECT|INSERT|UPDATE|DELETE|SET|WHERE|PRAGMA|BEGIN) ")


def plain_prose(node, skipped=(), *, shown=False):
    """Three words or more. In a refusal, a working or a retake, one word beside a value is enough."""
    match node:
        case ast.Expr(value=ast.Constant()) | ast.Assert():
            return
        case ast.FunctionDef(name=name) | ast.Assign(targets=[ast.Name(id=name)]) if name in (*skipped, *SPELLINGS):
            return
        case ast.JoinedStr() | ast.Constant(value=str()):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            text = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in parts)
            words = re.findall(r"(?<![\w.])[A-Za-z]{2,}(?!\w)", text)
            if " " in text and len(words) >= (1 if shown else 3) and not SQL.search(text) and text not in INTERNAL:
                yield text
            return
    children = [child for child in ast.iter_child_nodes(node) if child is not getattr(node, "returns", None)]
    if isinstance(node, ast.Call):
        called = ast.unparse(node.func)
        name = called.rpartition(".")[2]
        if name in NOT_SHOWN or name == "text" or re.match(r"_?log(ger)?\b", called):
            return
        if name in MARKERS | PLURAL_MARKERS | {"reported"}:
            children = node.keywords
        shown = shown or name in ALWAYS_SHOWN
    for child in children:
        yield from plain_prose(child, skipped, shown=shown or isinstance(node, ast.Raise))


def test_all_prose_is_written_as_messages():
    found = []
    for path in sorted(path for name in ("design_core", "vision", "inspector") for path in (ROOT / name).rglob("*.py")):
        name = path.relative_to(ROOT).as_posix()
        if not name.startswith(NEVER_IN_A_BROWSER + NOT_MESSAGES):
            skipped = [entry.partition(":")[2] for entry in NEVER_IN_A_BROWSER if entry.startswith(f"{name}:")]
            found += [f"{name}: {text}" for text in plain_prose(ast.parse(path.read_text(encoding="utf-8")), skipped)]
    assert found == []


@pytest.mark.parametrize(
    ("source", "is_plain"),
    [
        ('raise InputError(msg("the analysis takes at most {n} members", n=n))', False),
        ('raise InputError(f"the analysis takes at most {n} webs")', True),
        ('raise InputError(f"{path}: unreadable")', True),
        ('raise InputError(msg("cannot be read: {cause}", cause="the kiln is cold"))', True),
        ('notes.append("The lumber was taken as dry")', True),
        ('Working(f"{x:g} mm beyond {y:g} mm")', True),
    ],
)
def test_plain_prose_is_noticed(source, is_plain):
    assert bool(list(plain_prose(ast.parse(source)))) == is_plain


def test_each_exemption_names_something():
    assert [entry for entry in NEVER_IN_A_BROWSER + NOT_MESSAGES if not (ROOT / entry.partition(":")[0]).exists()] == []
