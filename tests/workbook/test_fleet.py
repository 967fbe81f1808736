"""Hire cost, Hire limit, Handling cost and Repeat days, as people type them."""

from datetime import timedelta

import pytest

from locoplan import planning
from locoplan.faults import BadInput
from locoplan.sheets.issue_record import IssueRecord
from locoplan.sheets.mark import title_for
from tests.workbook.books import PLAIN, faults, keys, march, problem, reading, scenario

DEMAND = ["Yard", "When", "HP", "Train", "To", "Arrives"]
ROUND = {"Demand": [DEMAND, ["Tubarão", march(11, 22), 3000, "C1", "Itabira", march(12, 18)]]}
MANUAL = ["Train", "From", "Type", "Count"]
ORDERS = [["Kind", "Train", "From", "Departs", "Units"], ["haul", "C1", "Tubarão", march(11, 22), "701"]]
SUPPLY = [["Yard", "Type", "Available", "Unit"], ["Tubarão", "B-36", march(11), "701"]]


def types(heading="Hire cost", price=500):
    header, first, second = PLAIN["Types"]
    return {"Types": [[*header, heading], [*first, price], second]}


def settings(*rows, scenarios=()):
    return {"Settings": [["Setting", "Value", *scenarios], *map(list, rows)]}


def repeating(*rows, **tabs):
    return ROUND | {"Supply": SUPPLY} | settings(("Repeat days", 7), *rows) | tabs


@pytest.mark.parametrize(
    ("heading", "price", "read"),
    [
        ("Hire cost", 500, 500),
        ("Rental cost ($)", "$1,200", 1200),
        ("Custo de aluguel", "R$ 1.200,50", 1200.5),
        ("Valor do aluguel (R$)", "1.200", 1200),
        ("Hire cost", "-", None),
    ],
)
def test_hire_cost(heading, price, read):
    assert [loco.hire_cost for loco in problem(types(heading, price)).types] == [read, None]


@pytest.mark.parametrize(
    "names",
    [
        ("Handling cost", "Hire limit", "Repeat days"),
        ("Coupling cost", "Max hired units", "Repeat every (days)"),
        ("Custo de manobra", "Limite de aluguel", "Repetir a cada (dias)"),
        ("Custo por manobra", "Limite de locação", "Ciclo"),
    ],
)
def test_the_settings_in_both_languages(names):
    read = problem(settings(*zip(names, (2.5, 3, 7), strict=True))).settings
    assert (read.handling_cost, read.hire_limit, read.repeat_days) == (2.5, 3, 7)


@pytest.mark.parametrize(
    ("name", "typed", "days"),
    [
        ("Repeat days", 0.5, 0.5),
        ("Repeat days", "3,5", 3.5),
        ("Repeat days", "7 dias", 7),
        ("Repeat days", "36 h", 1.5),
        ("Repeat days", timedelta(hours=168), 7),
        ("Repeat", "Weekly", 7),
        ("Repeat", "every 2 weeks", 14),
        ("Repetir", "diário", 1),
        ("Repeat every (hours)", 12, 0.5),
        ("Repeat days", "no", None),
    ],
)
def test_a_period(name, typed, days):
    assert problem(settings((name, typed))).settings.repeat_days == days


@pytest.mark.parametrize(
    ("tabs", "fault"),
    [
        (types(price=-1), ("Types!C2", "negative")),
        (types(price="ask"), ("Types!C2", "not_a_number")),
        (types("Hire cost per day"), ("Types!C1", "column_in_rates")),
        (settings(("Handling cost", -5)), ("Settings!B2", "negative")),
        (settings(("Repeat days", 0.005)), ("Settings!B2", "fleet.short_period")),
        (settings(("Hire limit", 1.5)), ("Settings!B2", "not_whole")),
        *(
            (settings(("Repeat days", typed)), ("Settings!B2", "fleet.not_a_period"))
            for typed in (0, -7, "yes", "0 weeks")
        ),
    ],
)
def test_a_bad_figure_is_a_fault_at_its_cell(tabs, fault):
    assert faults(tabs) == [fault]


def test_scenarios_vary_them():
    rows = ("Repeat days", 7, "none", None), ("Hire limit", 1, "no limit", 2)
    tabs = types() | settings(*rows, scenarios=("Once", "Dear")) | {"Types (Dear)": types(price=900)["Types"]}
    found = [one.problem for one in reading(tabs).scenarios.values()]
    assert [(p.settings.repeat_days, p.settings.hire_limit, p.types[0].hire_cost) for p in found] == [
        (7, 1, 500),
        (None, None, 500),
        (7, 2, 900),
    ]


@pytest.mark.parametrize(
    ("tabs", "cell"),
    [
        (repeating(Demand=[DEMAND, ["Tubarão", march(11, 22), 3000]]), "Demand!E2"),
        (repeating(("Now", march(11, 12))), "Settings!B3"),
        (repeating(Orders=ORDERS), "Orders!A2"),
        (repeating(Events=[["Event", "Train", "Hours"], ["late", "C1", 2]]), "Events!A2"),
        (repeating(Shop=[["Unit", "Yard", "Hours", "Due"], ["701", "Itabira", 2, march(12, 6)]]), "Shop!A2"),
        (repeating(Manual=[MANUAL, ["C1", "Tubarão", "B-36", 1]]), "Manual!A2"),
    ],
)
def test_what_cannot_repeat_is_a_fault_at_its_cell(tabs, cell):
    assert [place for place, _ in keys(planning.check(reading(tabs)).faults)] == [cell]


def test_a_now_in_a_scenarios_column_is_named_there():
    tabs = ROUND | settings(("Repeat days", 7), ("Now", None, march(11, 12)), scenarios=["Later"])
    assert keys(planning.check(reading(tabs)).faults) == [("Settings!C3", "desk.repeat_has_no_now")]


def test_a_now_that_is_given_with_the_command_points_at_repeat_days():
    with pytest.raises(BadInput) as refused:
        planning.optimize(reading(repeating()), now=march(11, 12))
    assert keys(refused.value.faults) == [("Settings!B2", "fleet.given_now")]


def test_the_now_of_the_last_issue_points_at_its_small_print():
    record = str(IssueRecord(march(11).toordinal() * 1440, None, ()))
    orders = [[title_for("orders", "en", "Orders"), None, None, None, record], [], [], [], *ORDERS]
    assert ("Orders!E1", "fleet.issued_now") in keys(planning.check(reading(repeating(Orders=orders))).faults)


def test_empty_sheets_do_not_stand_in_the_way():
    empty = {"Manual": [MANUAL], "Events": [["Event", "Train"]], "Orders": ORDERS[:1]}
    checked = planning.check(reading(repeating(**empty)))
    assert (checked.names, checked.faults) == (("Base",), ())
    assert planning.check(reading(empty)).names == ("Base", "Manual")


@pytest.mark.parametrize(
    ("tabs", "warnings"),
    [
        (settings(("Hire limit", 2)), [("Settings!B2", "fleet.nothing_to_hire")]),
        (settings(("Hire limit", 2)) | types(), []),
        (types(price=0), [("Types", "fleet.free_hire")]),
        (settings(("Hire limit", 2)) | types(price=0), []),
    ],
)
def test_hire_that_cannot_be_meant(tabs, warnings):
    assert keys(scenario(tabs).warnings) == warnings


@pytest.mark.parametrize(
    ("days", "last", "warned"), [(1, 12, False), (1, 13, True), (7, 18, False), (7, 19, True)]
)
def test_a_timetable_that_is_longer_than_its_period(days, last, warned):
    demand = [*ROUND["Demand"], ["Itabira", march(last, 22), 3000, "C2", "Tubarão", march(last, 23)]]
    found = scenario({"Demand": demand} | settings(("Repeat days", days)))
    assert keys(found.warnings) == [("Settings!B2", "fleet.long_timetable")] * warned


def test_an_empty_supply_is_no_mistake_where_units_can_be_hired():
    empty = {"Supply": SUPPLY[:1]}
    assert keys(scenario(empty).warnings) == [("Supply", "no_rows.supply")]
    assert keys(scenario(empty | types()).warnings) == []
