"""xlwings' own VBA client, unchanged but for the interpreter's rewrites, against a real server."""

from io import BytesIO
from zipfile import ZipFile

import pytest

from locoplan.excel.template import sample_bytes, template_bytes
from tests.excel.harness import books
from tests.excel.harness.excel import XlwingsExcel
from tests.web.running import running


@pytest.fixture(scope="module")
def url():
    with running() as server:
        yield server.url + "/optimize"


def test_two_runs_leave_the_file_routes_sheets_and_all_of_the_users(url, tmp_path):
    tables = books.tables()
    # This client turns a long run of digits into a number before it is sent.
    tables["Demand"][2][3] = "C9"
    given = books.to_bytes({"Summary": [["Mine"]]} | tables | {"Last": [[1, 2]]})
    by_file = books.result_values(books.file_route(given, pictures=False)[1])
    excel = XlwingsExcel(tmp_path)
    excel.open(given)
    for active in ("Last", "Yards"):
        excel.do(f'Worksheets("{active}").Activate')
        assert excel.run_server(url) == []
        assert excel.tabs == books.load(given).sheetnames + list(by_file)
        assert books.result_values(excel.saved()) == by_file
        assert books.users_sheets(excel.saved()) == books.users_sheets(given)
        assert excel.place[0] == "Summary 2"
    assert [by_file["Moves"][cell] for cell in ("A6", "A7", "A8")] == ["007", "10-2-3", "=1+1"]


def test_bad_input_is_shown_and_nothing_is_written(url, tmp_path):
    excel = XlwingsExcel(tmp_path)
    excel.open(books.to_bytes(books.tables(Yards=[["Yard"], ["Tubarão"], ["Łódźz"]])))
    (said,) = excel.run_server(url)
    assert said.startswith("Demand!A2: ") and "Łódźz" in said
    assert excel.tabs == list(books.tables())


def test_a_filter_left_on_keeps_no_line_of_the_earlier_plan(url, tmp_path):
    tables = books.tables()
    tables["Demand"][2][3] = "C9"
    excel = XlwingsExcel(tmp_path)
    excel.open(books.file_route(books.to_bytes(tables), pictures=False)[1])
    excel.do(
        'Worksheets("Moves").Range("A5").AutoFilter 1, "007"', 'Worksheets("Supply").Range("D2").Value = 1'
    )
    by_file = books.result_values(books.file_route(excel.saved(), pictures=False)[1])
    assert excel.run_server(url) == []
    assert books.result_values(excel.saved()) == by_file


def test_template_and_sample_declare_the_prefix_that_the_interpreter_needs_to_add_a_sheet():
    for data in (template_bytes("en"), sample_bytes("tiny", "en")):
        with ZipFile(BytesIO(data)) as parts:
            root = parts.read("xl/workbook.xml").partition(b"<workbook ")[2].partition(b">")[0]
        assert b"xmlns:r=" in root
