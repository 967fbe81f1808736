"""Size the fleet, and a plan that hires and repeats, through the built add-in."""

from io import BytesIO

import openpyxl
import pytest

from locoplan.excel.forms import input_workbook
from locoplan.sheets.kinds import NAMES
from locoplan.texts import say
from tests.fleet.shuttle import everything


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_button_writes_fleet_size_and_the_plan_has_its_rosters(start_excel, language):
    excel, tab = start_excel(language=language), NAMES["fleet_size"][language]
    excel.open(input_workbook(language, everything()))
    assert excel.click("size") == [] and excel.place[0] == tab
    assert excel.click("optimize") == []
    book = openpyxl.load_workbook(BytesIO(excel.saved()))
    assert book[tab]["A2"].value == say(language, "size.needs.exactly", count=4, fleet=3)
    assert book[tab]["A4"].value is None
    assert [cell.value for (cell,) in book[NAMES["rosters"][language]]["A6:A9"]] == [1, 2, 3, 4]
