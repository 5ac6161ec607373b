"""A workbook is read as a person reads it, or else a note or a refusal says what was not."""

import io
import random
import re
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from design_core import check_truss
from design_core.analysis import analyse
from design_core.model import Bearing, InputError, Loading
from inspector.designs.importers import apply_table, apply_tables, read_test_loads, table_template
from tests.inspector.designs.design_files import zipped

LOADS = ["Action", "Chord", "X (mm)", "Load (kN)"]
THREE = [LOADS, *(["dead", "bottom", x, kn] for x, kn in ((1000, 1), (2000, 2), (3000, 3)))]
TEETH = ["Joint", "Member", "Required teeth"]


def book_of(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, edit=lambda xml: xml):
    book.save(data := io.BytesIO())
    with zipfile.ZipFile(data) as archive:
        return zipped({name: edit(archive.read(name).decode()) for name in archive.namelist()})


def loads_in(design, data):
    applied = apply_table(design, data, "t.xlsx")
    return [(load.x, load.down) for load in applied.design.loading.point_loads], " ".join(applied.notes)


def test_a_merged_cell_stands_in_every_row_that_it_covers(bare):
    book = book_of(a=THREE)
    book["a"].merge_cells("D2:D4")
    assert loads_in(bare, saved(book))[0] == [(1000, 1000), (2000, 1000), (3000, 1000)]


def test_merged_titles_headings_and_tall_rows_are_read_once(bare):
    book = book_of(a=[["Loads"], LOADS, [], ["Hung from the chord"], THREE[1], [], THREE[2]])
    for span in ("A1:D1", "A4:D4", *(f"{c}{row}:{c}{row + 1}" for c in "ABCD" for row in (2, 5))):
        book["a"].merge_cells(span)
    assert loads_in(bare, saved(book))[0] == [(1000, 1000), (2000, 2000)]


def test_a_force_merged_across_two_load_cases_is_in_both(bare):
    book = book_of(a=[["Member", "one (kN)", "two (kN)"], ["W1", -2], ["W2", 1, 3]])
    book["a"].merge_cells("B2:C2")
    entry = next(m for m in apply_table(bare, saved(book), "t.xlsx").design.joint("J2").members if m.id == "W1")
    assert entry.forces["one"] == entry.forces["two"]


def test_a_struck_out_row_is_left_out_and_named(bare):
    book = book_of(a=THREE)
    for cell in book["a"][3]:
        cell.font = Font(strike=True)
    loads, notes = loads_in(bare, saved(book))
    assert loads == [(1000, 1000), (3000, 3000)] and "Struck-out rows were not read: a!A3" in notes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: setattr(s["D3"], "font", Font(strike=True)), "a!D3: is struck out"),
        (lambda s: s.cell(3, 4, CellRichText(TextBlock(InlineFont(strike=True), "1"), "5")), "a!D3: is struck out"),
        (lambda s: setattr(s.row_dimensions[3], "hidden", True), "a!A3: 'dead' is in a hidden row"),
        (lambda s: setattr(s.column_dimensions["D"], "hidden", True), "a!D2: '1' is in a hidden row or column"),
        (lambda s: s.cell(3, 4, '=IF(A3="","",2)'), "a!D3: its formula has no saved result"),
        (lambda s: s.cell(3, 4, "n/a"), "a!C3: '2000' has no load"),
        (lambda s: s.append(TEETH), "a!A5: a second table starts here"),
        (lambda s: s.parent.copy_worksheet(s), "has the same load on another sheet"),
        (lambda s: s.cell(3, 4, 0.002), "no truss has 2 N"),
        (lambda s: s.cell(3, 3, 50_000), "a!C3: '50000' is beyond the end of the truss"),
        (lambda s: (s.cell(1, 5, "Qty"), s.cell(2, 5, 1), s.cell(3, 5, 2)), "a!E3: '2' is a count of loads"),
        (lambda s: (s.cell(1, 5, "Snow (kN)"), s.cell(2, 5, 2)), "a!E1: holds loads too"),
        (lambda s: (s.insert_rows(1), s.move_range("A5:D5", -4)), "a!A1: starts a row of values under no known header"),
        (lambda s: s.parent.create_sheet("b").append(["dead", "top", 500, 1]), "b!A1: starts a row of values"),
    ],
)
def test_what_only_a_person_can_settle_is_refused_by_its_cell(bare, change, message):
    book = book_of(a=THREE)
    change(book["a"])
    with pytest.raises(InputError, match=message):
        loads_in(bare, saved(book))


def test_a_title_or_another_sheet_that_only_has_figures_in_the_same_columns_is_no_stray_row(bare):
    title = ["Job", "Smith", 2041, 3]
    loads, notes = loads_in(bare, saved(book_of(a=[title, *THREE], cover=[title])))
    assert len(loads) == 3 and "'cover' has no known header" in notes


@pytest.mark.parametrize(
    ("shown", "newtons"), [('0.0" kip"', 13_345), (r"0\ \k\i\p", 13_345), ('0 "kN"', 3000), ("#,##0.0", 3000)]
)
def test_a_figure_is_in_the_unit_that_its_format_shows(bare, shown, newtons):
    book = book_of(a=THREE)
    book["a"]["D4"].number_format = shown
    assert loads_in(bare, saved(book))[0][2] == (3000, pytest.approx(newtons, abs=1))


@pytest.mark.parametrize("label", ["max", "# 3", "Total"])
def test_a_whole_row_is_read_whatever_its_label(bare, label):
    rows = [[note, *row] for note, row in zip(("Note", None, None, label), THREE, strict=True)]
    assert len(loads_in(bare, saved(book_of(a=[*rows, ["Total", None, None, None, 6]])))[0]) == 3


def test_a_formula_saved_as_zero_counts_only_if_a_spreadsheet_worked_it_out(bare):
    book = book_of(a=[TEETH, ["J1", "TC1", "=1-1"], ["J1", "BC1", "=5*2"]])

    def with_results(xml):
        return re.sub(r"(<f>(1-1|5\*2)</f>)<v ?(/>|></v>)", lambda m: f"{m[1]}<v>{0 if m[2] == '1-1' else 10}</v>", xml)

    with pytest.raises(InputError, match="a!C2: its formula has no saved result"):
        apply_table(bare, saved(book, with_results), "t.xlsx")
    book.calculation.fullCalcOnLoad = False
    joint = apply_table(bare, saved(book, with_results), "t.xlsx").design.joint("J1")
    assert {member.id: member.required_teeth for member in joint.members} == {"TC1": 0, "BC1": 10}


def test_sheets_and_files_of_one_kind_add_up_and_a_hidden_one_is_named(bare):
    book = book_of(a=THREE[:2], b=[LOADS, THREE[2]], old=[LOADS, THREE[3]])
    book["old"].sheet_state = "hidden"
    loads, notes = loads_in(bare, saved(book))
    assert loads == [(1000, 1000), (2000, 2000)] and "'old' is hidden" in notes
    files = [(saved(book), "t.xlsx"), (b"Action,Chord,X (mm),Load (kN)\nsnow,top,500,4", "more.csv")]
    assert len(apply_tables(bare, files).design.loading.point_loads) == 3


@pytest.mark.parametrize("seed", range(12))
def test_the_order_of_the_sheets_changes_nothing(bare, seed):
    rng = random.Random(seed)
    sheets = {f"loads{k}": [LOADS, ["dead", "top", rng.randint(100, 7000), rng.randint(1, 9)]] for k in range(2)}
    sheets |= {f"teeth{k}": [TEETH, ["J1", member, rng.randint(9, 60)]] for k, member in enumerate(("TC1", "BC1"))}
    sheets |= {f"bearing{x}": [["X (mm)", "Width (mm)"], [x, 89]] for x in (44.5, 7275.5)}
    sheets |= {f"case{k}": [["Member", f"case {k} (kN)"], ["W1", -rng.randint(1, 9)]] for k in range(2)}
    sheets["grade"] = [["Grade", "f_b (MPa)"], [bare.member("W1").grade, 12]]
    sheets["one member"] = [["Member", "f_b (MPa)"], ["W1", 20]]
    shuffled = dict(rng.sample(list(sheets.items()), len(sheets)))
    first, second = (apply_table(bare, saved(book_of(**each)), "t.xlsx") for each in (sheets, shuffled))
    assert first == second
    design = first.design
    assert (len(design.loading.point_loads), len(design.bearings), len(design.load_cases)) == (2, 2, 2)
    assert (design.member("W1").strength.f_b, design.member("W2").strength.f_b) == (20, 12)


def test_that_property_fails_when_sheets_are_read_as_they_come(bare, monkeypatch):
    unsorted = lambda sheets, key=None: list(sheets)  # noqa: E731
    monkeypatch.setattr("inspector.designs.importers.tables.finding.sorted", unsorted, raising=False)
    with pytest.raises(AssertionError):
        for seed in range(12):
            test_the_order_of_the_sheets_changes_nothing(bare, seed)


@pytest.mark.parametrize("blank", ["", "n/a"])
def test_a_blank_never_keeps_required_teeth_in_silence(bare, blank):
    design = apply_table(bare, b"Joint,Member,Required teeth\nJ1,TC1,20", "t.csv").design
    with pytest.raises(InputError, match="cell B2: 'TC1' has no figure here, but 20 teeth at J1"):
        apply_table(design, f"Joint,Member,Required teeth\nJ1,TC1,{blank}\nJ1,BC1,30".encode(), "t.csv")
    assert b"J1,TC1,20" in table_template(design, "teeth", xlsx=False)


@pytest.mark.parametrize(
    "text", ["Member,dead (kN),snow (kN)\nW1,-1,", "Member,Load case,Force (kN)\nW1,dead,-1\nW1,snow,n/a"]
)
def test_a_load_case_left_blank_is_refused(bare, text):
    with pytest.raises(InputError, match="this load case has no forces"):
        apply_table(bare, text.encode(), "t.csv")


@pytest.mark.parametrize("other", [{"mark": "T99"}, {"job": "another job"}])
def test_the_filled_template_of_another_truss_is_refused_by_name(bare, other):
    book = load_workbook(io.BytesIO(table_template(bare.model_copy(update=other), "forces")))
    for member, *_, cell, _, _ in book["forces"].iter_rows(min_row=5):
        cell.value = member.value and "2.5 C"
    with pytest.raises(
        InputError, match=f"the table is for .*{next(iter(other.values()))}.* this truss is {bare.mark}"
    ):
        apply_table(bare, saved(book), "t.xlsx")


def test_a_typed_title_or_a_column_of_marks_says_whose_forces_they_are(bare):
    with pytest.raises(InputError, match="the table is for 'T99'"):
        apply_table(bare, b"Truss:,T99\nMember,Force (kN)\nW1,-5", "t.csv")
    own = apply_table(bare, f"Truss {bare.mark}\nMember,Force (kN)\nW1,-5".encode(), "t.csv")
    mixed = apply_table(bare, f"Mark,Member,Force (kN)\nT99,W2,1\n,W1,-1\n{bare.mark},W1,-5".encode(), "t.csv")
    assert mixed.design == own.design and "Rows of other trusses were not read: A2, A3" in mixed.notes


def test_statistics_under_the_tests_are_not_taken_for_specimens():
    notes = []
    text = b"Specimen,Failure load (kN)\n1,20\n2,22\nMean,21\nStd dev,1.4\nMin.,20\nCoV (%),6.7"
    assert read_test_loads(text, "t.csv", notes) == [20_000, 22_000]
    assert "Remarks and sums were not read: A4, A5, A6, A7" in notes


def test_forces_know_the_loading_that_they_came_from(bare):
    loading = Loading(top_dead_kpa=0.3, bottom_dead_kpa=0.35, snow_kpa=1.5)
    supported = {"loading": loading, "spacing": 610, "bearings": [Bearing(x=44.5), Bearing(x=7275.5)]}
    design = analyse(bare.model_copy(update=supported)).design
    assert design.analysed_for == design.loading_digest()
    for earlier in (design, design.model_copy(update={"analysed_for": None})):
        hung = apply_table(earlier, saved(book_of(a=THREE)), "t.xlsx").design
        assert hung.analysed_for == design.analysed_for != hung.loading_digest()
    assert apply_table(design, b"Member,Force (kN)\nW1,-5", "t.csv").design.analysed_for is None


def test_a_load_added_to_a_drawings_forces_holds_the_truss_until_they_are_given_again(design, bare):
    hung = apply_table(design, saved(book_of(a=THREE)), "t.xlsx").design
    assert "forces_stale" in {finding.code for finding in check_truss(hung, []).findings}
    assert apply_table(hung, saved(book_of(a=THREE)), "t.xlsx").design.analysed_for == hung.analysed_for
    forces = [["Member", "Force (kN)"], ["W1", -5]]
    typed = apply_table(bare, saved(book_of(b=forces)), "t.xlsx").design
    assert apply_table(typed, saved(book_of(a=THREE, b=forces)), "t.xlsx").design.analysed_for is None
