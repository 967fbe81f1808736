"""What a later run reads back must survive being saved, edited and loaded."""

from io import BytesIO

import openpyxl
import pytest

from locoplan.excel.read.load import load_book
from locoplan.excel.save import write_update
from locoplan.excel.template import sample_bytes
from locoplan.limits import Limits
from locoplan.planning import check
from locoplan.problem import Demand, Leg
from locoplan.report.update import check_lines, plan_update
from locoplan.workbook import read
from tests.report.railway import at, planned, railway


def run(data, problem, **options):
    book = load_book(data, Limits()) if data else None
    return write_update(data, plan_update(planned(problem, **options), book, pictures=False))


def opened(data):
    return openpyxl.load_workbook(BytesIO(data))


def saved(workbook):
    workbook.save(data := BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("train", ["007", "10-2-3", "=1+1", "101"])
def test_notes_follow_their_lines(train):
    legs = [Leg(train, "Porto", at(8 + 1 / 60), "Serra", at(12))]
    workbook = opened(run(None, railway(legs=legs)))
    workbook["Moves"]["N6"] = "crew told"
    workbook["Unmet demand"]["J6"] = "hire one"
    workbook["Moves"].title = "Orders"
    demand = [Demand("Serra", at(0), 1, "Early"), *railway().demand[:2]]
    data = saved(workbook)
    for language in ("pt", "en"):
        data = run(data, railway(legs=legs, demand=demand), language=language)
    workbook = opened(data)
    assert len(workbook.sheetnames) == 10
    assert [workbook["Orders"][cell].value for cell in ("A6", "N6")] == [train, "crew told"]
    unmet = workbook["Unmet demand"]
    assert [unmet[cell].value for cell in ("A6", "J6", "A9", "C9", "J9")] == [
        "Early",
        None,
        "T0",
        at(1),
        "hire one",
    ]


@pytest.mark.parametrize(
    ("language", "supply", "tab"), [("en", "Supply", "Next supply"), ("pt", "Oferta", "Próxima oferta")]
)
@pytest.mark.parametrize("first_row", [1, 5])
def test_next_supply_pasted_into_supply_is_read_as_the_fleet_left(language, supply, tab, first_row):
    data = sample_bytes("fleet", language)
    problem = read(load_book(data, Limits()), Limits()).scenarios["Base"].problem
    result = planned(problem, language=language, time_limit=0.5)
    data = write_update(data, plan_update(result, load_book(data, Limits()), pictures=False))
    book = load_book(data, Limits())
    assert check_lines(check(read(book, Limits())), book)[1].split(":")[0].endswith(("up to date", "em dia"))

    workbook = opened(data)
    del workbook[supply]
    pasted = workbook.create_sheet(supply)
    for row in workbook[tab].iter_rows(min_row=first_row, values_only=True):
        pasted.append(row)
    book = load_book(saved(workbook), Limits())
    scenario = read(book, Limits()).scenarios["Base"]
    free = {(i.unit, i.type, i.free_yard, i.free_at) for i in result.itineraries}
    assert scenario.faults == ()
    assert len(free) == sum(supply.count for supply in problem.supply)
    assert {(s.unit, s.type, s.yard, s.available) for s in scenario.problem.supply} == free
    assert supply not in [sheet.name for sheet in plan_update(result, book, pictures=False).sheets]
