"""Every sentence in the lower packages' source has a template. Run this module to print those that lack one."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

import station_ui
from station_ui.messages.templates import PLACEHOLDER, written_catalogue
from station_ui.shell.translation import french_catalogue

ROOT = Path(station_ui.__file__).parent.parent
NEVER_IN_A_BROWSER = (
    "inspector/cli/",
    "inspector/upkeep/backups.py",
    "inspector/cameras/board_sheet.py",
    "inspector/gauge_study/",
    "inspector/upkeep/json_logs.py",
    "inspector/upkeep/roll_back.py",
    "inspector/records/replay.py",
    "inspector/records/verify.py",
    "inspector/records/disagreements.py",
    "inspector/storage/copying.py",
    "inspector/inspecting/from_files.py",
    "inspector/cameras/calibrations.py:calibrate",
    "vision/calibration/",
    "vision/overlay.py",
    "vision/plates/learning.py",
)
NOT_MESSAGES = (
    "inspector/demo/",  # stands in for what people type
    "inspector/designs/importers/tables/templates.py",  # the rest are what the product writes into files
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
    "text",
}
ALWAYS_SHOWN = {"Working", "Retake", "Failure", "error"}
SPELLINGS = {"SENSES", "STATES", "CHORDS", "_SPELLINGS"}
"""Constants that list what a table's cell may say."""
INTERNAL = {
    "Could not decode",
    "a time needs its zone before it is stored",
    "an inspection is logged by append_inspection",
}
SQL = re.compile(r"\b(SELECT|INSERT|UPDATE|DELETE|SET|WHERE|PRAGMA|BEGIN) ")
HOLE = "\0"


def text_of(node):
    if isinstance(node, ast.Constant):
        return node.value
    return "".join(part.value if isinstance(part, ast.Constant) else HOLE for part in node.values)


def sentences_in(node, skipped=(), shown=False, whole=False):
    """Each with whether it is a whole message, and not a part that the code joins to others."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.FunctionDef) and node.name in skipped:
        return
    if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in SPELLINGS:
        return
    if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        text = text_of(node)
        words = re.findall(r"(?<![\w.])[A-Za-z]{2,}(?![\w])", text)
        if " " in text and len(words) >= (1 if shown and whole else 3) and not SQL.search(text):
            yield text, shown and whole
        return
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func)
        if name.rpartition(".")[2] in NOT_SHOWN or re.match(r"_?log(ger)?\b", name):
            return
        shown = shown or name.rpartition(".")[2] in ALWAYS_SHOWN
    for child in ast.iter_child_nodes(node):
        if child is getattr(node, "returns", None):
            continue
        is_argument = (
            isinstance(node, ast.Call) and child in node.args[-1:] and not ast.unparse(node.func).endswith("join")
        )
        yield from sentences_in(child, skipped, shown or isinstance(node, ast.Raise), is_argument)


def without_figures(text):
    return re.sub(r"\d+(\.\d+)?", HOLE, text)


@cache
def templates():
    written = [english for group in written_catalogue().values() for english in group]
    return [without_figures(PLACEHOLDER.sub(HOLE, english)) for english in written]


def has_template(text, whole):
    """What stands before a colon at the start is a place, which one template takes for every message."""
    if text in french_catalogue() or text in INTERNAL:
        return True
    places = [colon.end() for colon in re.finditer(": ", text) if not re.search(r"\w \w+ \w", text[: colon.end()])]
    for tail in (text[start:] for start in (0, *places)):
        if not re.search("[A-Za-z]{2}", tail):
            return True
        pattern = re.compile(".*".join(map(re.escape, re.split(f"{HOLE}+", without_figures(tail)))))
        if any(map(pattern.fullmatch if whole else pattern.search, templates())):
            return True
    return False


def lacking():
    for package in ("vision", "inspector"):
        for path in sorted((ROOT / package).rglob("*.py")):
            name = path.relative_to(ROOT).as_posix()
            if not name.startswith(NEVER_IN_A_BROWSER + NOT_MESSAGES):
                skipped = [entry.partition(":")[2] for entry in NEVER_IN_A_BROWSER if entry.startswith(f"{name}:")]
                found = sentences_in(ast.parse(path.read_text(encoding="utf-8")), skipped)
                yield from (
                    f"{name}: {text.replace(HOLE, '{}')}" for text, whole in found if not has_template(text, whole)
                )


def test_no_sentence_lacks_a_template():
    assert list(lacking()) == []


@pytest.mark.parametrize(
    ("source", "known"),
    [
        ('raise InputError(f"the analysis takes at most {n} members")', True),
        ('raise InputError(f"{path}: is not a text file")', True),
        ('raise InputError(f"the analysis takes at most {n} webs")', False),
        ('raise InputError("the analysis takes")', False),
        ('raise InputError(f"{path}: unreadable")', False),
        ('raise InputError(f"the kiln is cold: {error}")', False),
        ('notes.append("The lumber was taken as dry")', False),
        ('Working(f"{x:g} mm beyond {y:g} mm")', False),
    ],
)
def test_a_new_or_changed_sentence_is_noticed(source, known):
    (found,) = sentences_in(ast.parse(source))
    assert has_template(*found) == known


def test_each_exemption_names_something():
    assert [entry for entry in NEVER_IN_A_BROWSER + NOT_MESSAGES if not (ROOT / entry.partition(":")[0]).exists()] == []


if __name__ == "__main__":
    print("\n".join(lacking()))
