"""Optimize on a workbook that holds every trap, and again after the dispatcher has worked on the results."""

import json
from types import SimpleNamespace

import pytest
from openpyxl.styles import PatternFill
from openpyxl.worksheet.table import Table

from tests.excel.harness import books, gaps

RESULTS = ["Summary 2", "Allocation", "Moves 2", "Unmet demand", "Stock", "Itineraries", "Next supply"]
RESULTS += ["Remedies", "Yard orders", "Locomotive chart"]
PEAK = "Demand (Peak, late)"


def trapped():
    tables = books.tables()
    book = books.build(
        {"Summary": [["My own summary"], [42]]}
        | tables
        | {PEAK: tables["Demand"], "Fuel log": [["Litres"], *[[n] for n in range(300)]]}
    )
    book[PEAK]["C3"] = 7000
    book["Trains"]["J40000"].fill = PatternFill("solid", fgColor="FFFF00")
    book["Types"].add_table(Table(displayName="Unstyled", ref="A1:B2"))
    return books.to_bytes(book)


@pytest.fixture(scope="module")
def runs(start_excel):
    excel, given = start_excel(), trapped()
    book = excel.open(given)
    gaps.kept(book)["charts"] = [gaps.Chart("Moves")]
    excel.do(f'Worksheets("{PEAK}").Activate', "Application.Calculation = xlCalculationSemiautomatic")
    settings = excel.settings
    first = SimpleNamespace(said=excel.click("optimize"), saved=excel.saved(), place=excel.place)
    first.calls, first.pictures = list(excel.pc.calls), excel.pictures("Summary 2")

    notes = books.load(first.saved)["Moves 2"].max_column
    excel.do(
        f'Worksheets("Moves 2").Cells(6, {notes}).Value = "Crew ready, João"',
        f'Worksheets("Moves 2").Cells(8, {notes}).Value = "\'=ask dispatch"',
        'Worksheets("Moves 2").Range("A5").AutoFilter 1, "007"',
        'Worksheets("Summary 2").Shapes.AddShape(1, 0, 0, 9, 9).Name = "My arrow"',
        'Worksheets("Summary").Range("B1").Formula = "=\'Moves 2\'!A6"',
        'Worksheets("Trains").Range("C3").Value = #3/1/2027 7:30:00 AM#',
        'Worksheets("Trains").Range("F4").Value = 0',
    )
    edited = excel.saved()
    # This time the dispatcher turns to another workbook while the server works.
    other = excel.app.add_workbook()
    excel.app.activate_workbook(book)
    excel.while_waiting = lambda: excel.app.activate_workbook(other)
    second = SimpleNamespace(said=excel.click("optimize"), saved=excel.saved(book))
    return SimpleNamespace(**locals())


def with_chart_sheet(data):
    book = books.load(data)
    book.create_sheet("Moves")
    return books.to_bytes(book)


@pytest.fixture(scope="module")
def by_file():
    return books.file_route(with_chart_sheet(trapped()), "Peak, late")


def test_it_ends_on_summary_without_a_message(runs):
    assert runs.first.said == []
    assert runs.first.place == ("Summary 2", "A1")


def test_the_sheets_equal_the_file_routes(runs, by_file):
    assert list(books.result_values(runs.first.saved)) == RESULTS
    assert books.result_values(runs.first.saved) == books.result_values(by_file[1])
    assert books.result_looks(runs.first.saved) == books.result_looks(by_file[1])


def test_the_pictures_equal_the_file_routes(runs, by_file):
    drawn = [(p.name, p.row, p.column, p.png) for p in by_file[0].sheets[0].pictures]
    assert drawn
    assert runs.first.pictures == drawn
    assert runs.excel.pc.files == {}


def test_tables_print_one_page_wide_under_their_header(runs):
    page = gaps.kept(gaps.kept(runs.book.sheet_named("Moves 2"))["PageSetup"])
    assert (page["Zoom"], page["FitToPagesTall"], page["PrintTitleRows"]) == (False, False, "$5:$5")


def test_it_plans_the_scenario_of_the_active_tab_whose_name_holds_a_comma(runs):
    assert "Peak, late" in books.load(runs.first.saved)["Allocation"]["A2"].value
    assert "Base" in books.load(runs.second.saved)["Allocation"]["A2"].value


def test_the_users_sheets_are_untouched_and_results_come_last(runs):
    assert books.users_sheets(runs.first.saved) == books.users_sheets(runs.given)
    assert books.users_sheets(runs.second.saved) == books.users_sheets(runs.edited)
    assert runs.excel.tabs == books.load(runs.given).sheetnames + RESULTS


def test_text_is_not_retyped(runs):
    moves = books.load(runs.first.saved)["Moves 2"]
    assert [(cell.value, cell.data_type) for (cell,) in moves["A6:A8"]] == [
        ("007", "s"),
        ("10-2-3", "s"),
        ("=1+1", "s"),
    ]
    assert "12345678901234567890" in books.values(books.load(runs.first.saved)["Allocation"]).values()


def test_only_filled_cells_of_needed_tabs_are_sent(runs):
    titles, whole = ({s["name"]: s["values"] for s in json.loads(c.body)["sheets"]} for c in runs.first.calls)
    assert all(len(values) == 1 and len(values[0]) <= 1 for values in titles.values())
    assert whole["Fuel log"] == [["Litres"]]
    assert whole["Summary"] == [["My own summary"]]
    assert (len(whole["Trains"]), len(whole["Trains"][0])) == (4, 7)


def test_it_shows_that_it_is_working_and_waits_past_any_time_limit(runs):
    assert any(status.startswith("locoplan: planning…") for status in runs.excel.statuses)
    assert runs.first.calls[1].seconds > 600 * 1.1 + 120


def test_excels_settings_are_put_back(runs):
    assert runs.excel.settings == runs.settings


def test_a_second_run_equals_the_file_routes_and_keeps_the_notes(runs):
    assert runs.second.said == []
    assert books.result_values(runs.second.saved) == books.result_values(books.file_route(runs.edited)[1])
    rows = list(books.load(runs.second.saved)["Moves 2"].iter_rows(min_row=6, values_only=True))
    assert [(row[0], row[-1]) for row in rows[:2]] == [("10-2-3", None), ("007", "Crew ready, João")]
    assert "=ask dispatch" in [cell for row in rows[2:] for cell in row]


def test_a_filter_left_on_hides_nothing_of_the_new_plan(runs):
    moves = books.load(runs.second.saved)["Moves 2"]
    assert not any(size.hidden for size in moves.row_dimensions.values())


def test_pictures_are_replaced_and_the_users_shape_and_formula_stay(runs):
    names = [name for name, *_ in runs.excel.pictures("Summary 2")]
    assert names == ["My arrow", *(name for name, *_ in runs.first.pictures)]
    assert runs.excel.value('Worksheets("Summary").Range("B1").Value') == "10-2-3"


def test_results_go_to_the_workbook_that_was_sent(runs):
    assert [sheet.name for sheet in runs.other.sheets_] == ["Sheet1"]
    assert runs.excel.app.workbook is runs.book


def test_a_result_sheet_that_was_hidden_or_made_a_table_is_still_refilled(excel):
    planned = books.load(books.file_route(books.to_bytes(books.tables()), None, pictures=False)[1])
    planned["Comparison"].sheet_state = "hidden"
    planned["Comparison"].add_table(Table(displayName="Mine", ref="A5:C6"))
    planned.active = 0
    excel.open(books.to_bytes(planned))
    excel.do('Worksheets("Trains").Range("G2").Value = 100.5')
    dearer = books.tables()
    dearer["Trains"][1][6] = 100.5
    by_file = books.file_route(books.to_bytes(dearer), None)[1]
    assert excel.click("compare") == []
    assert excel.place == ("Comparison", "A1")
    assert books.result_values(excel.saved()) == books.result_values(by_file)
