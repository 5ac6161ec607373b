import codecs
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from design_core.model import InputError
from inspector.designs.design_files import design_from_bytes, design_to_json, read_lines
from inspector.files.text_files import decode_text, parse_json, parse_toml, read_bytes
from tests.sample_lines import DESIGN_FILE

SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 from Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "two marks": lambda text: codecs.BOM_UTF8 + text.encode("utf-8-sig"),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
def test_a_design_reads_the_same_however_it_was_saved(saved_as, design):
    text = DESIGN_FILE.read_text().replace('"2041"', '"Érable 2041"')
    assert design_from_bytes(SAVED_AS[saved_as](text), "d") == design.model_copy(update={"job": "Érable 2041"})


def test_a_design_survives_its_stored_form(design):
    assert design_from_bytes(design_to_json(design).encode(), "d") == design


GAP = {"joint": "J3", "face": "front", "gaps": [{"members": ["TC1", "TC2"], "width": 0.5}]}
TAPE = {"dimensions": {"length": 7324}}


@pytest.mark.parametrize(
    "text",
    [
        f"{json.dumps(GAP)}\n{json.dumps(TAPE)}",
        f"\n\n  {json.dumps(GAP)}  \r\n\r\n{json.dumps(TAPE)}\n\n",
        f"{json.dumps(GAP, indent=2)}\n{json.dumps(TAPE, indent=2)}",
        json.dumps([GAP, TAPE], indent=2),
        f"\ufeff{json.dumps(GAP)}\n\ufeff{json.dumps(TAPE)}\n\x1a",
    ],
    ids=["plain", "blank lines", "indented", "a list", "two files joined by copy"],
)
def test_readings_as_people_lay_them_out(text, tmp_path, design):
    (tmp_path / "r").write_bytes(text.encode())
    (gap,), (tape,) = read_lines(tmp_path / "r", design)
    assert (gap.gaps[0].width, tape.dimensions.length) == (0.5, 7324)


@pytest.mark.parametrize(
    ("third_line", "says"),
    [
        ('{"joint": "J99", "face": "back"}', "line 3: T01 has no joint 'J99'"),
        ('{"joint": "J1", "face": "back", "gap": []}', "line 3: gap: unknown field"),
        ('{"joint": "J1", "face": "back"', "cut off at line 3"),
        ("{“joint”: “J1”}", "line 3, column 2.*straight double quotes"),
        ('{"dimensions": {"length": NaN}}', "line 3: dimensions.length"),
        ('{"dimensions": {"length": 7324, "length": 7000}}', "line 3: 'length' is given twice"),
        ('{"notes": ["\\ud800"]}', "line 3"),
        ("[" * 100_000, "line 3: too deeply nested"),
    ],
    ids=range(8),
)
def test_a_bad_line_is_named_by_its_number(third_line, says, tmp_path, design):
    (tmp_path / "r").write_bytes(f"{json.dumps(GAP)}\n\n{third_line}".encode())
    with pytest.raises(InputError, match=says):
        read_lines(tmp_path / "r", design)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        (b"\xff\xfe{\0\n", "cut off"),
        (b"{} {}", "more"),
    ],
)
def test_what_is_no_json_is_refused(data, says):
    with pytest.raises(InputError, match=says):
        design_from_bytes(data, "d")


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "big").write_bytes(b"x" * 11)
    for path, says in [(tmp_path / "none", "no such file"), (tmp_path, "is a folder"), (tmp_path / "big", "limit")]:
        with pytest.raises(InputError, match=says):
            read_bytes(path, limit=10)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.binary(max_size=40) | st.text('{}[]",:=\\ \n01.eu-a', max_size=30).map(str.encode))
def test_any_bytes_are_read_or_refused_in_one_line(data):
    for parse in (parse_json, parse_toml):
        try:
            parse(decode_text(data, "f"), "f")
        except InputError as error:
            assert str(error).startswith("f: ") and "\n" not in str(error)


def test_settings_copied_from_a_web_page():
    assert parse_toml('station\xa0=\xa0"Press 1"', "f") == {"station": "Press 1"}
    assert parse_toml('station = "Press\xa01"', "f") == {"station": "Press\xa01"}
