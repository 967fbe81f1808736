"""Try it, the yard orders and the chart, through the built add-in."""

from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest

import locoplan
from locoplan.excel.forms import input_workbook
from locoplan.planning import plan_problem
from locoplan.problem import Demand
from locoplan.sheets.kinds import NAMES
from locoplan.texts import say
from tests.analysis.test_remedies import FIRST, WAITS, at
from tests.analysis.test_remedies import railway as three_yards
from tests.report.test_yard_orders import check_chart, check_yard_orders
from tests.shift.desk import railway


def saved(excel):
    return openpyxl.load_workbook(BytesIO(excel.saved()))


def select(excel, tab, cell):
    excel.do(f'Worksheets("{tab}").Activate', f'Worksheets("{tab}").Range("{cell}").Select')


@pytest.mark.parametrize(
    ("language", "tab"), [("en", "Events (Remedy 1)"), ("pt", "Ocorrências (Solução 1)")]
)
def test_try_it_makes_a_scenario_and_compares_it(start_excel, language, tab):
    excel, remedies = start_excel(language=language), NAMES["remedies"][language]
    excel.open(input_workbook(language, three_yards(FIRST, WAITS, turnaround_hours=1)))
    assert excel.click("optimize") == []
    assert excel.click("try") == [say(language, "remedy.select")]
    for _ in range(2):
        select(excel, remedies, "B6")
        assert excel.click("try") == [] and excel.place[0] == NAMES["comparison"][language]
    assert [name for name in saved(excel).sheetnames if "(" in name] == [tab]
    assert [plan.unmet for plan in locoplan.compare(excel.folder / "saved.xlsx").values()] == [1, 0]
    excel.do('Worksheets("{}").Range("B2").Value = 2999'.format(say(language, "schema.table.types")))
    select(excel, remedies, "B6")
    assert excel.click("try") == [say(language, "remedy.stale")]


def test_try_it_compares_from_the_now_of_the_plan(excel):
    past = Demand("C", at(0.25), 3000, "T0")
    excel.open(input_workbook("en", three_yards(past, FIRST, WAITS, turnaround_hours=1)))
    assert excel.click("replan", "2027-03-01 00:30") == []
    select(excel, "Remedies", "A6")
    assert excel.click("try") == []
    assert "lack power (0): Remedy 1" in saved(excel)["Comparison"]["A3"].value


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_yard_orders_and_the_chart_agree_with_the_itineraries(excel, language):
    excel.open(input_workbook(language, railway(3)))
    assert excel.click("optimize") == []
    book = saved(excel)
    result = replace(plan_problem(locoplan.read(excel.folder / "saved.xlsx").problem()), language=language)
    assert check_yard_orders(book, result)
    check_chart(book, result)
