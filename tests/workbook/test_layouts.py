from dataclasses import replace
from datetime import time

import pytest

from locoplan.sheets.grid import Area, Grid
from locoplan.sheets.mark import title_for
from tests.workbook.books import (
    DEMAND,
    NO_TIMES,
    PLAIN,
    SUPPLY,
    TRAINS,
    faults,
    keys,
    march,
    problem,
    said,
    scenario,
)

FIRST, SECOND = PLAIN["Demand"][1:]
LEGS = PLAIN["Trains"][1:]


def unnumbered(entries):
    return [replace(entry, row=0) for entry in entries]


def demand(rows, **more):
    return [(d.yard, d.when, d.hp) for d in problem(Demand=rows, **more).demand]


@pytest.mark.parametrize(
    "rows",
    [
        [["Demand"], ["Yard:", "all", "Date:", march(11)], [], DEMAND, FIRST, [], SECOND],
        [DEMAND, ["(name)", "(dd/mm)", "(hp)"], FIRST, SECOND],
        [
            DEMAND,
            FIRST,
            ["Subtotal", None, 3600],
            SECOND,
            ["Itabira Total", None, 7000],
            ["TOTAL GERAL", None, 1],
        ],
        [DEMAND, FIRST, SECOND, [None, "Total:", 10600]],
        [DEMAND, FIRST, SECOND, [None, None, 10600]],
        [DEMAND, FIRST, SECOND, ["Total", None, "#REF!"]],
        [DEMAND, FIRST, SECOND, ["Total", 2, 10600]],
        [["Week 10", "page"], DEMAND, FIRST, ["Page 1 of 2"], ["Week 10", "page"], DEMAND, SECOND],
        [DEMAND, FIRST, [], DEMAND[::-1], SECOND[::-1]],
        [DEMAND, ["Friday"], FIRST, [None, march(13)], SECOND, ["Checked by:", "the night shift"]],
        [DEMAND, ["Colatina"], [None, *FIRST[1:]], ["Itabira"], [None, *SECOND[1:]]],
        [DEMAND, FIRST, SECOND, ["Printed on", march(10)], ["* figures are estimates"]],
        [["Origin yard", "Departure date/time", "Required power [hp]*"], FIRST, SECOND],
        [["Pátio de origem", "Data e hora", "Potência necessária"], FIRST, SECOND],
        [[*DEMAND, "Type", "Day"], [*FIRST, "ore", "Fri"], [*SECOND, "grain", "Sat"]],
        [[*DEMAND, "Priority", None], [*FIRST, None, "#N/A"], SECOND, [None, None, None, 1], [" ", "", None]],
        [
            ["Yard", "Date", "Time", "HP"],
            ["Colatina", march(12), "0830", 3600],
            ["Itabira", "13/03/2027", 900, 7000],
        ],
        [
            ["Yard", "When", "Hora", "HP"],
            ["Colatina", march(12), time(8, 30), 3600],
            ["Itabira", march(13), 9, 7000],
        ],
        [
            ["Yard", "When", None, "HP"],
            [None, "Date", "Time"],
            ["Colatina", march(12), "8h30", 3600],
            ["Itabira", march(13), "9h", 7000],
        ],
        [
            ["Yard", "When", None, "HP"],
            ["Colatina", march(12), time(8, 30), 3600],
            ["Itabira", march(13), time(9), 7000],
        ],
        [
            ["Yard / Day", march(12, 8, 30), "13/03 9h", "Total"],
            ["Colatina", 3600, "-", 3600],
            ["Itabira", 0, "7.000", 7000],
            ["Total", 3600, 7000],
        ],
        [
            [None, march(12, 8, 30), march(13, 9)],
            ["Colatina", 3600, None, 3600],
            ["Itabira", None, 7000, 7000],
            [None, 3600, 7000],
        ],
        [
            ["Yard", "HP needed"],
            [None, march(12, 8, 30), march(13, 9)],
            ["Colatina", 3600],
            ["Itabira", None, 7000],
        ],
        [
            ["Yard", march(12), None, march(13)],
            [None, time(6), time(8, 30), time(9)],
            ["Colatina", None, 3600],
            ["Itabira", None, None, 7000],
        ],
        [
            ["Yard", march(12, 8, 30), march(13, 9)],
            [None, "Fri", "Sat"],
            ["Colatina", 3600],
            ["Itabira", None, 7000],
        ],
        [
            [None, "sex", "sáb"],
            ["Pátio", march(12, 8, 30), march(13, 9)],
            ["Colatina", 3600],
            ["Itabira", None, 7000],
        ],
        [["Yard", march(12, 8, 30)], ["Colatina", 3600], [], ["Yard", march(13, 9)], ["Itabira", 7000]],
        [["Yard", "Needed at", "HP required"], FIRST, SECOND, [0, 0, 0], [None, None, 0]],
        [["Yard", "When", "Total HP"], FIRST, SECOND],
        [
            [*DEMAND, None, "Type", "HP"],
            [*FIRST, None, "B-36", 3600],
            SECOND,
            [None, None, None, None, "DASH-8/9", 4000],
        ],
        [[*DEMAND, "Train"], FIRST, SECOND, [None, 2, 10600, "Total"]],
        [
            ["Yard", "Km", march(12, 8, 30), march(13, 9), "Week"],
            ["Colatina", 130, 3600, 0, 3600],
            ["Itabira", 540, 0, 7000, 7000],
            ["Média", 0, 1800, 3500],
        ],
        [["When", "Colatina", "Itabira"], [march(12, 8, 30), 3600], [march(13, 9), None, 7000]],
    ],
)
def test_layouts_of_one_demand(rows):
    assert demand(rows) == [tuple(FIRST), tuple(SECOND)]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Train", "Date", "From", "Departs", "To", "Arrives"],
            ["C1", march(11), "Tubarão", time(22), "Colatina", time(2, 15)],
            [None, march(12), "Colatina", time(3), "Itabira", time(18)],
        ],
        [
            ["Trem", "Data", "De", "Hora de partida", "Para", "Hora de chegada"],
            ["C1", march(11), "Tubarão", 2200, "Colatina", 215],
            ['"', march(12), "Colatina", 300, "Itabira", 1800],
        ],
        [
            ["Train", "From", "Date", "Time", "To", "Date", "Time"],
            ["C1", "Tubarão", march(11), "22:00", "Colatina", march(12), "2:15"],
            ["c1 ", "Colatina", march(12), "3:00", "Itabira", None, "18:00"],
        ],
        [
            ["Train", "Departure", None, None, "Arrival"],
            [None, "Yard", "Date", "Time", "Yard", "Date", "Time"],
            ["C1", "Tubarão", march(11), "22:00", "Colatina", march(12), "2:15"],
            ["C1", "Colatina", march(12), "3:00", "Itabira", march(12), "18:00"],
        ],
        [TRAINS, ["C1"], [None, *LEGS[0][1:4], "02:15 +1"], [None, *LEGS[1][1:4], 0.75], ["Total: 2 legs"]],
        [[*TRAINS, "Type", "Time"], [*LEGS[0], "ore", "4:15"], [*LEGS[1], "ore", "15:00"]],
    ],
)
def test_layouts_of_one_timetable(rows):
    assert unnumbered(problem(Trains=rows).legs) == unnumbered(problem().legs)


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Yard", "Available", "b-36", "DASH-8/9", "Total"],
            ["Tubarão", march(11), 2, None, 2],
            [None, march(12, 6), 0, 1, 1],
            ["Total", None, 2, 1, 3],
        ],
        [
            ["Yard", "Available", "Count"],
            [None, None, "B-36", "DASH-8/9"],
            ["Tubarão", march(11), 2],
            ["Tubarão", march(12, 6), None, 1],
        ],
        [
            ["Yard", "Available", "B-36 (3,600 hp)", "DASH-8/9 (4,000 hp)"],
            ["Tubarão", march(11), 2],
            ["Tubarão", march(12, 6), None, 1],
        ],
        [["Yard", "Type", march(11), march(12, 6)], ["Tubarão", "B-36", 2], [None, "DASH-8/9", None, 1]],
        [
            ["No.", "Station", "Locomotive", "From", "Qty"],
            [1, *PLAIN["Supply"][1]],
            [2, *PLAIN["Supply"][2]],
            [3],
        ],
        [
            [title_for("next_supply", "en", "Next supply")],
            ["Paste this table into Supply."],
            [],
            *PLAIN["Supply"],
        ],
    ],
)
def test_layouts_of_one_supply(rows):
    assert unnumbered(problem(Supply=rows).supply) == unnumbered(problem().supply)


@pytest.mark.parametrize(
    "rows",
    [
        PLAIN["Yards"][1:],
        [["Yards"], [], [None, "Name", "Km"], *([None, *row, 1] for row in PLAIN["Yards"][1:])],
        [["Pátios"], ["semana 10"], *PLAIN["Yards"], ["Total: 3"], ["Source: the working timetable"]],
        [*PLAIN["Yards"][:2], ["YARD"], *PLAIN["Yards"][2:], ["Total"]],
    ],
)
def test_layouts_of_one_list_of_yards(rows):
    assert problem(Yards=rows).yards == ("Tubarão", "Colatina", "Itabira")


def test_a_yard_or_a_train_may_be_called_total():
    found = problem(
        Yards=[*PLAIN["Yards"], ["Total"]],
        Demand=[[*DEMAND, "Train"], ["Total", march(12), 3000, "Total"], ["Total", None, 3000]],
    )
    assert (found.yards[-1], [(d.yard, d.train) for d in found.demand]) == ("Total", [("Total", "Total")])


def test_row_is_the_sheets_own_row():
    rows = [["Title"], [], ["Yard", 1, 2], ["Colatina", 3000, 4000], [], ["Itabira", None, 5000]]
    assert [(d.row, d.when) for d in problem(NO_TIMES, Demand=rows).demand] == [(4, 1), (4, 2), (6, 2)]
    assert [leg.row for leg in problem(Trains=[[], TRAINS, LEGS[0], [], [None, *LEGS[1][1:]]]).legs] == [3, 5]


def test_a_blank_with_a_meaning_is_not_filled_down_but_a_merged_cell_is():
    rows = [[*DEMAND, "Train", "Types", "Priority"], [*FIRST, "C1", "B-36", 3], SECOND]
    second = problem(Demand=rows).demand[1]
    assert (second.train, second.types, second.priority) == (None, (), 1)
    second = problem(Demand=Grid("Demand", rows, (Area(1, 3, 2, 3),))).demand[1]
    assert (second.train, second.types, second.priority) == ("C1", (), 1)


@pytest.mark.parametrize(
    ("tabs", "fault"),
    [
        ({"Demand": [DEMAND, FIRST, ["Itabra"], [None, *SECOND[1:]]]}, ("Demand!A3", "yard.mistyped")),
        ({"Demand": [DEMAND, ["Itabra", *FIRST[1:]], [None, *SECOND[1:]]]}, ("Demand!A2", "yard.mistyped")),
        ({"Demand": [["Yard", march(12), "32/03"], ["Itabira", 3000, 4000]]}, ("Demand!C1", "not_a_time")),
        (
            {"Demand": [["Yard", march(12), None, march(14)], ["Itabira", 3000, 3000]]},
            ("Demand!C1", "grid.no_head"),
        ),
        (
            {"Demand": [["Yard", march(12)], ["Itabira", 3000], ["Colatina", 3000], [None, 5000]]},
            ("Demand!A4", "grid.total_or_more"),
        ),
        (
            {"Demand": [["Yard", march(12)], ["Itabira", 3000], [None, 3000], ["Colatina", 1]]},
            ("Demand!A3", "grid.total_or_more"),
        ),
        ({"Supply": [["Yard", "B-36"], ["Itabira", 3]]}, ("Supply!C1", "column_missing")),
        ({"Demand": [["Yard", "Mon", "Tue"], ["Itabira", 3000]]}, ("Demand!B1", "ask_span")),
        ({"Links": [["From", "To", "Hours", "Cost (R$/km)"]]}, ("Links!D1", "column_in_rates")),
        (
            {"Settings": [["Setting", "Value"], ["Light cost per hour", 5]]},
            ("Settings!A2", "column_in_rates"),
        ),
        (
            {"Supply": [[*SUPPLY, "Unit"], [*PLAIN["Supply"][2], 701], [None] * 4 + [702]]},
            ("Supply!B3", "blank"),
        ),
        (
            {
                "Demand": Grid(
                    "Demand", [["Yard", march(12), march(13)], ["Itabira", 3000]], (Area(1, 1, 1, 2),)
                )
            },
            ("Demand!B2", "merged_figure"),
        ),
        ({"Demand": [[*DEMAND, None, *DEMAND], [*FIRST, None, *SECOND]]}, ("Demand!E1", "column_twice")),
        (
            {"Supply": [["Yard", "Available", "B-36", "DASH-9"], ["Tubarão", march(11), 1, 1]]},
            ("Supply!D1", "type.mistyped"),
        ),
    ],
)
def test_a_layout_that_could_lose_or_double_a_figure_is_a_fault(tabs, fault):
    assert faults(tabs)[0] == fault


def test_hidden_rows_count_and_are_told_once():
    found = scenario(Demand=Grid("Demand", PLAIN["Demand"], hidden_rows=frozenset({1, 2, 50})))
    assert len(found.problem.demand) == 2
    assert said(found.assumptions) == [
        "Demand!A2: 2 rows are hidden or filtered out, and count like any other."
    ]


def test_a_clean_workbook_needs_no_assumption():
    assert (scenario().warnings, scenario().assumptions) == ((), ())


def test_results_use_the_spelling_of_the_lists():
    found = problem(
        Yards=[*PLAIN["Yards"], ["007"], [101]],
        Supply=[
            SUPPLY,
            *([yard, "b – 36", march(11), 1] for yard in ("TUBARAO\xa0", "\u200btubara\u0303o", 7, "101.0")),
        ],
        Demand=[[*DEMAND, "Train"], [*FIRST, "101.0"], [*FIRST, "007"]],
        Trains=[TRAINS, [101.0, *LEGS[0][1:]]],
    )
    assert [(s.yard, s.type) for s in found.supply] == [
        (y, "B-36") for y in ("Tubarão", "Tubarão", "007", "101")
    ]
    assert [entry.train for entry in (*found.demand, *found.legs)] == ["101", "007", "101"]


@pytest.mark.parametrize(
    ("cell", "types"),
    [
        ("dash-8/9", ("DASH-8/9",)),
        ("B-36,DASH-8/9,", ("B-36", "DASH-8/9")),
        ("DASH-8/9 / B-36", ("DASH-8/9", "B-36")),
        ("SD40, long; B-36", ("SD40, long", "B-36")),
        ("B-36, SD40,long, or SD40", ("B-36", "SD40, long", "SD40")),
        ("B-36\nSD40 ou B-36", ("B-36", "SD40")),
        ("Todos", ()),
    ],
)
def test_lists_of_types_whose_names_hold_commas_and_slashes(cell, types):
    more = [*PLAIN["Types"], ["SD40", 3000], ["SD40, long", 3000]]
    assert problem(Types=more, Demand=[[*DEMAND, "Types"], [*FIRST, cell]]).demand[0].types == types


def test_an_unknown_type_in_a_list_is_named():
    assert said(scenario(Demand=[[*DEMAND, "Types"], [*FIRST, "B-36, DASH 8/10"]]).faults) == [
        "Demand!D2: There is no type 'DASH 8/10'. Did you mean 'DASH-8/9'?"
    ]


def test_a_yard_may_have_a_name_that_would_do_as_a_header():
    tabs = NO_TIMES | {"Yards": [["Yards"], ["Depot"], ["Terminal"]]}
    assert demand([["Day", 1, 2], ["Depot", 3000], ["Terminal", 1, 2]], tabs=tabs) == [
        ("Depot", 1, 3000), ("Terminal", 1, 1), ("Terminal", 2, 2),
    ]  # fmt: skip


def test_road_numbers_under_merged_cells():
    rows = [[*SUPPLY[:3], "Unit"], ["Tubarão", "B-36", march(11), 701], [None, None, None, 702]]
    merged = tuple(Area(1, column, 2, column) for column in range(3))
    assert [(s.unit, s.row) for s in problem(Supply=Grid("Supply", rows, merged)).supply] == [
        ("701", 2),
        ("702", 3),
    ]


def test_a_running_time_is_not_taken_for_the_time_of_day():
    found = scenario(NO_TIMES, Trains=[[*TRAINS, "Time"], ["C1", "Tubarão", 1, "Itabira", 2, "4:00"]])
    assert (found.problem.legs[0].departs, found.problem.legs[0].arrives) == (1, 2)
    assert keys(found.warnings)[-1] == ("Trains!F1", "column_of_clocks")
