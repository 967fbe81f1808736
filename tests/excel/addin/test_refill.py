"""What a dispatcher lays over a result sheet, or does to the window, and what a run makes of it."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.table import Table
from pyopenvba.apps.excel._model import Range, Worksheet
from pyopenvba.interpreter._values import error

from locoplan.texts import say
from tests.excel.harness import books, gaps


def lay_table(sheet, name, rows):
    """Over the header and so many rows, as Ctrl+T does."""
    last = max(cell.column for cell in sheet[5] if cell.value)
    sheet.auto_filter.ref = None
    sheet.add_table(Table(displayName=name, ref=f"A5:{sheet.cell(5 + rows, last).coordinate}"))


@pytest.fixture(scope="module")
def run(start_excel):
    """The earlier plan had two moves and two shortfalls. The new one has three moves and one shortfall."""
    earlier = books.tables()
    earlier["Supply"][1][3] = 2
    book = books.load(books.file_route(books.to_bytes(earlier), pictures=False)[1])
    book["Supply"]["D2"] = 3
    moves = book["Moves"]
    moves.cell(5, moves.max_column + 1, "Crew")
    lay_table(moves, "Towed", 2)
    moves.row_dimensions[7].hidden = True
    lay_table(book["Unmet demand"], "Short", 2)
    book["Stock"]["A5"] = "Renamed"
    lay_table(book["Stock"], "Parked", 1)
    runs = book["Itineraries"]
    for cell in runs[5]:
        runs.cell(20, cell.column, cell.value)
    lay_table(runs, "Hauling", 1)
    runs.add_table(Table(displayName="Pasted", ref=f"A20:{runs[21][-1].coordinate}"))
    book["Allocation"]["B6"].fill = PatternFill("solid", fgColor="00FF00")
    book["Allocation"]["B6"].font = Font(italic=True)
    given = books.to_bytes(book)

    excel = start_excel()
    opened = excel.open(given)
    gaps.kept(opened.sheet_named("Allocation"))["conditions"] = 1
    excel.do(
        'Worksheets("Moves").ListObjects(1).ShowTotals = True',
        'Worksheets("Moves").Rows(8).ClearContents',
        'Worksheets("Yards").Range("D1").Formula = "=SUM(Towed[Cost])"',
    )
    excel.while_waiting = lambda: excel.do("ActiveWindow.WindowState = xlMinimized")
    said = excel.click("optimize")
    return SimpleNamespace(
        excel=excel, opened=opened, said=said, saved=excel.saved(), by_file=books.file_route(given)[1]
    )


def test_a_table_keeps_its_name_and_columns_and_fits_the_new_lines(run):
    after, by_file = books.load(run.saved), books.load(run.by_file)
    for tab, name, last_row in (("Moves", "Towed", "8"), ("Unmet demand", "Short", "6")):
        table = after[tab].tables[name]
        assert table.ref == by_file[tab].tables[name].ref and table.ref.endswith(last_row)
        assert table.column_names == by_file[tab].tables[name].column_names
        assert after[tab].auto_filter.ref is None
        assert books.result_values(run.saved)[tab] == books.result_values(run.by_file)[tab]
    assert not any(size.hidden for size in after["Moves"].row_dimensions.values())


def test_a_formula_that_names_the_table_sees_the_new_plan(run):
    assert run.excel.value('Worksheets("Yards").Range("D1").Formula') == "=SUM(Towed[Cost])"
    assert run.excel.value('Worksheets("Yards").Range("D1").Value') == 0.5 + 10.25 + 20


def test_a_table_whose_columns_are_gone_becomes_plain_cells(run):
    assert run.excel.value('Worksheets("Stock").ListObjects.Count') == 0
    assert run.excel.value('Worksheets("Stock").Range("A5").Value') == "Yard"


def test_conditional_formats_stay_and_other_formats_do_not(run):
    assert gaps.kept(run.opened.sheet_named("Allocation"))["conditions"] == 1
    looks, by_file = books.result_looks(run.saved), books.result_looks(run.by_file)
    cells = [place for place in by_file if place[0] == "Allocation"]
    assert {place: looks[place] for place in cells} == {place: by_file[place] for place in cells}


def test_headers_are_frozen_though_excel_was_minimized_during_the_wait(run):
    assert run.said == []
    assert books.load(run.saved)["Moves"].freeze_panes == "A6"


def test_of_two_tables_with_the_same_headings_one_stays(run):
    assert run.excel.value('Worksheets("Itineraries").ListObjects.Count') == 1
    assert run.excel.value('Worksheets("Itineraries").ListObjects(1).Name') == "Hauling"


@pytest.fixture(scope="module")
def noted():
    book = books.load(books.file_route(books.to_bytes(books.tables()), pictures=False)[1])
    book["Moves"].cell(6, book["Moves"].max_column, "Call the crew")
    return books.to_bytes(book)


def refuse_on_moves(patch, member, part):
    """Makes that member of a Range fail on Moves."""
    spec = Range._vba_members[member]

    def act(area, *args):
        if area.sheet.name == "Moves":
            raise error(1004, "Out of memory")
        return getattr(spec, part)(area, *args)

    patch.setitem(Range._vba_members, member, replace(spec, **{part: act}))


@pytest.mark.parametrize("failing", [("value2", "setter"), ("clearcontents", "getter")], ids=lambda f: f[0])
def test_a_failure_midway_leaves_the_lines_the_notes_and_the_mark(excel, noted, monkeypatch, failing):
    excel.open(noted)
    refuse_on_moves(monkeypatch, *failing)
    assert excel.click("optimize") == [say("en", "ribbon.half_done", detail="Out of memory")]
    assert books.result_values(excel.saved())["Moves"] == books.result_values(noted)["Moves"]


def test_a_new_sheet_that_could_not_be_written_does_not_keep_its_name(excel, monkeypatch):
    excel.open(books.to_bytes(books.tables()))
    refuse_on_moves(monkeypatch, "value2", "setter")
    assert excel.click("optimize") == [say("en", "ribbon.half_done", detail="Out of memory")]
    assert "Summary" in excel.tabs and "Moves" not in excel.tabs


def test_what_lay_in_the_way_of_the_new_lines_is_gone(excel, noted, monkeypatch):
    """An Advanced Filter, array formulas across the edges, stray cells, and cells formatted as Text."""
    opened = excel.open(noted)
    excel.do(
        'With Worksheets("Allocation")',
        '.Range("B6:B40").FormulaArray = "=1"',
        '.Range("D3:AA3").FormulaArray = "=2"',
        '.Range("AC2:AC40").FormulaArray = "=3"',
        '.Range("AE6, A50, AE50").Value = "stray"',
        '.Range("C6:J9").NumberFormat = "@"',
        "End With",
    )
    filtered = {opened.sheet_named("Moves")}
    members, write = Worksheet._vba_members, Range._vba_members["value2"]

    def write_unfiltered(area, *args):
        assert area.sheet not in filtered
        return write.setter(area, *args)

    for name, act in (("filtermode", filtered.__contains__), ("showalldata", filtered.remove)):
        monkeypatch.setitem(members, name, replace(members[name], getter=act))
    monkeypatch.setitem(Range._vba_members, "value2", replace(write, setter=write_unfiltered))
    assert excel.click("optimize") == []
    assert books.result_values(excel.saved()) == books.result_values(books.file_route(noted)[1])
