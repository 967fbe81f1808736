"""Formulas on the input tabs: manual calculation, and values that change during the wait."""

from datetime import timedelta

import pytest

from locoplan.texts import say
from tests.excel.addin.test_failures import during_the_solve
from tests.excel.harness import books

BOOK = books.to_bytes(books.tables(Board=[["Board"], [3]]))
MANUAL = "Application.Calculation = xlCalculationManual"
CHANGED = [say("en", "ribbon.changed")]


def put(tab, cell, formula):
    return f'Worksheets("{tab}").Range("{cell}").Formula = "{formula.replace(chr(34), 2 * chr(34))}"'


def test_manual_mode_sends_todays_values_and_stays_manual(excel):
    excel.open(books.file_route(BOOK, pictures=False)[1])
    excel.do(put("Supply", "D2", "=Board!A2"))
    assert excel.value('Worksheets("Supply").Range("D2").Value') == 3
    excel.do(MANUAL, put("Board", "A2", "1"))
    assert excel.value('Worksheets("Supply").Range("D2").Value') == 3
    settings = excel.settings
    assert say("en", "stale.plan_changed", scenario="Base") in excel.click("check")[0]
    excel.do(put("Board", "A2", "0"))
    assert excel.click("optimize") == []
    assert excel.value('Worksheets("Summary").Range("B17").Value') == 4
    assert excel.settings == settings


@pytest.mark.parametrize(
    "formulas",
    [
        [put("Yards", "D9", "=NOW()")],
        [put("Yards", "D9", '="At "&NOW()'), put("Yards", "D10", '=D9&"."')],
        [put("Yards", "D9", "=NOW()"), put("Types", "F9", "=(Yards!D9-46000)*86400000")],
        [put("Board", "B1", "=NOW()"), put("Yards", "D9", "=Board!B1")],
        [put("Board", "A1", '="At "&NOW()')],
    ],
    ids=["number", "text", "through another input", "from an unsent tab", "in a title"],
)
def test_a_clock_that_ticked_is_no_change(excel, formulas):
    excel.open(BOOK)
    excel.app.interpreter.frozen_now = books.at(1, 6)
    excel.do(*formulas)
    watched = '&"|"&'.join(formula.partition(".Formula")[0] + ".Value2" for formula in formulas)
    seen = []

    def tick():
        seen.append(excel.value(watched))
        excel.app.interpreter.frozen_now += timedelta(seconds=40)
        excel.do(put("Board", "C5", "typed"), "Application.Calculate")
        seen.append(excel.value(watched))

    during_the_solve(excel, tick)
    assert excel.click("check")[0].startswith("No faults")
    assert seen[0] != seen[1]


@pytest.mark.parametrize("mode", ["", MANUAL], ids=["automatic", "manual"])
@pytest.mark.parametrize(
    "formula", ["=Board!A2", "=Board!A2+0*NOW()", "=Fleet", "=Alias", '=INDIRECT("Board"&CHAR(33)&"A2")']
)
def test_an_edit_that_reaches_the_input_through_a_formula_is_a_change(excel, formula, mode):
    excel.open(BOOK)
    excel.do(
        'ActiveWorkbook.Names.Add "Fleet", "=Board!$A$2"',
        'ActiveWorkbook.Names.Add "Alias", "=Fleet"',
        put("Supply", "D2", formula),
        mode,
    )
    during_the_solve(excel, lambda: excel.do(put("Board", "A2", "2")))
    assert excel.click("optimize") == CHANGED


@pytest.mark.parametrize("edit", [put("Supply", "D2", "=1+1"), put("Supply", "C2", "46447.25001")])
def test_an_edit_beside_a_clock_is_a_change(excel, edit):
    excel.open(BOOK)
    excel.do(put("Supply", "D2", "=1+2"), put("Supply", "H9", "=NOW()"))
    during_the_solve(excel, lambda: excel.do(edit))
    assert excel.click("optimize") == CHANGED
