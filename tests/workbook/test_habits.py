"""Ways of keeping a sheet that say something outside the table's own columns."""

from datetime import time

import pytest

from locoplan.sheets.grid import Area, Grid
from tests.workbook.books import (
    DEMAND,
    LINKS,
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

LEGS = PLAIN["Trains"][1:]
NEEDS = [("Colatina", march(12, 8, 30), 3600), ("Itabira", march(13, 9), 7000)]
DATED = ["Date", "Train", "From", "Departs", "To", "Arrives"]
EVENING = [march(11), "C1", "Tubarão", time(20), "Colatina", time(1)]
NIGHT = ["Colatina", time(2), "Itabira", time(7)]


def with_column(tab, head, *cells):
    return {tab: [[*row, cell] for row, cell in zip(PLAIN[tab], [head, *cells], strict=True)]}


def warnings(tabs):
    found = scenario(tabs)
    assert said(found.faults) == []
    assert all(said(found.warnings + found.assumptions, "pt"))
    return keys(found.warnings)


def needs(rows):
    return [(need.yard, need.when, need.hp) for need in problem(Demand=rows).demand]


@pytest.mark.parametrize(
    "tab",
    [
        [DATED, EVENING, [None, None, *NIGHT]],
        [DATED, EVENING, [None, "C1", *NIGHT]],
        Grid("Trains", [DATED, EVENING, [None, None, *NIGHT]], (Area(1, 0, 2, 0), Area(1, 1, 2, 1))),
    ],
)
def test_a_train_dated_once_runs_on_past_midnight(tab):
    found = scenario(Trains=tab)
    assert [(leg.departs, leg.arrives) for leg in found.problem.legs] == [
        (march(11, 20), march(12, 1)),
        (march(12, 2), march(12, 7)),
    ]
    assert ("Trains!D3", "overnight") in keys(found.assumptions)


def test_the_sections_of_a_train_in_demand_do_too():
    rows = [["Train", "Date", "Time", "Yard", "HP"], ["C1", march(11), time(20), "Tubarão", 3600]]
    assert needs([*rows, ["C1", None, time(2), "Colatina", 3600]])[1][1] == march(12, 2)
    assert needs([*rows, ["C2", None, time(2), "Colatina", 3600]])[1][1] == march(11, 2)


def test_a_dated_time_never_moves_but_one_under_a_carried_date_does():
    rows = [DATED, [march(11), "C0", *NIGHT], [None, *EVENING[1:]], [None, "C1", *NIGHT]]
    assert problem(Trains=rows).legs[-1].departs == march(12, 2)
    rows = [DATED, EVENING, [march(11), "C1", *NIGHT]]
    assert problem(Trains=rows).legs[-1].departs == march(11, 2)
    assert warnings({"Trains": rows}) == [("Trains!D3", "legs_overlap")]


@pytest.mark.parametrize(
    "rows",
    [
        [DEMAND, [march(12)], ["Colatina", time(8, 30), 3600], ["13/03/2027"], ["Itabira", "9h", 7000]],
        [[march(12)], DEMAND, ["Colatina", "08:30", 3600], [march(13)], DEMAND, ["Itabira", "09:00", 7000]],
        [
            ["Yard", "Time", march(12), march(13)],
            ["Colatina", time(8, 30), 3600],
            ["Itabira", "9h", None, 7000],
        ],
        [
            ["Yard", "Time", "HP", march(12), march(13)],
            ["Colatina", time(8, 30), 3600, 1, 0],
            ["Itabira", time(9), 7000, "-", "X"],
        ],
        [
            [None, march(12), None, march(13)],
            ["Yard", time(8, 30), time(9), time(8, 30), time(9)],
            ["Colatina", 3600],
            ["Itabira", None, None, None, 7000],
        ],
        [*PLAIN["Demand"], ["Média", None, 5300], ["Máximo", None, 7000]],
    ],
)
def test_a_day_may_stand_apart_from_its_time(rows):
    assert needs(rows) == NEEDS


def test_a_date_in_the_title_is_not_taken_for_the_day():
    assert faults(Demand=[[march(1)], DEMAND, ["Colatina", time(8), 3600]]) == [("Demand!B3", "no_day")]


def test_a_grid_keeps_each_section_on_its_own_day():
    rows = [
        ["Train", "Yard", "Time", "HP", march(11), march(12), march(13)],
        ["C1", "Tubarão", time(20), 3600, "x", "x"],
        ["C1", "Colatina", time(2), 3600, None, "x", "x"],
    ]
    assert [when for _, when, _ in needs(rows)] == [march(11, 20), march(12, 20), march(12, 2), march(13, 2)]
    assert warnings({"Demand": rows, "Trains": [TRAINS]}) == []


def test_headings_tell_light_legs_from_towed_ones():
    rows = [TRAINS, ["Rebocadas"], LEGS[0], ["Light moves:"], LEGS[1]]
    assert [leg.kind for leg in problem(Trains=rows).legs] == ["deadhead", "light"]


@pytest.mark.parametrize("ends", [("Partida", "Chegada"), ("Origem", "Destino"), ("Departure", "Arrival")])
def test_each_end_of_a_leg_may_head_its_yard_date_and_time(ends):
    rows = [
        ["Trem", ends[0], None, None, ends[1]],
        [None, *(["Yard", "Date", "Time"] if ends[0] == "Departure" else ["Pátio", "Data", "Hora"]) * 2],
        ["C1", "Tubarão", march(11), time(22), "Colatina", march(12), time(2, 15)],
    ]
    (leg,) = problem(Trains=rows).legs
    assert [leg.train, leg.origin, leg.departs, leg.destination, leg.arrives] == LEGS[0]


@pytest.mark.parametrize(
    ("tabs", "warning"),
    [
        (with_column("Trains", "Capacidade (vagões)", 80, 80), ("Trains!F1", "column_nearly")),
        (with_column("Trains", "Capacity (t)", 8000, 8000), ("Trains!F1", "column_nearly")),
        (with_column("Demand", "Types (excluded)", "B-36", None), ("Demand!D1", "column_nearly")),
        (with_column("Demand", "Remarks", "ok", "Cancelled"), ("Demand!D3", "withdrawn")),
        (with_column("Supply", "Obs.", None, "em manutenção até dia 20"), ("Supply!E3", "withdrawn")),
        (with_column("Trains", "Days", "Mon, Wed, Fri", "Sat"), ("Trains!F1", "column_repeats")),
        (with_column("Trains", "Frequência", "diário", "diário"), ("Trains!F1", "column_repeats")),
    ],
)
def test_a_column_that_is_not_acted_on_changes_nothing_and_is_pointed_out(tabs, warning):
    assert problem(tabs) == problem()
    assert warnings(tabs) == [warning]


def test_other_doubts_are_warnings():
    assert warnings({"Trains": [TRAINS, LEGS[0], ["CANCELADOS"], LEGS[1]]}) == [("Trains!A3", "withdrawn")]
    assert warnings(with_column("Trains", "Capacity", 999, 80)) == [("Trains!F3", "large_capacity")]
    twice = [["Yard", march(12), march(12)], ["Colatina", 3600, 3600]]
    assert warnings({"Demand": twice}) == [("Demand!C1", "grid.head_twice")]


def test_a_remark_in_a_header_is_listed_as_an_assumption():
    assert keys(scenario(with_column("Trains", "Capacity (spare)", 2, 2)).assumptions) == [
        ("Trains!F1", "column_assumed")
    ]
    assert not scenario(with_column("Trains", "Capacity (locomotives, optional)", 2, 2)).assumptions


@pytest.mark.parametrize(
    ("text", "count", "units", "doubted"),
    [
        ("711/712", None, ["711", "712"], False),
        ("711 e 712 + 713", None, ["711", "712", "713"], False),
        ("098 a 100", None, ["098", "099", "100"], False),
        ("701-703", 3, ["701", "702", "703"], False),
        ("701\n702", 2, ["701", "702"], False),
        ("701-703", None, ["701-703"], True),
        ("701 702", None, ["701 702"], True),
        ("711/712", 1, ["711/712"], False),
        ("185-001", None, ["185-001"], False),
        ("904512-3", None, ["904512-3"], False),
        ("DASH-8/9 #2", None, ["DASH-8/9 #2"], False),
    ],
)
def test_several_road_numbers_in_one_cell(text, count, units, doubted):
    tabs = {"Supply": [[*SUPPLY, "Unit"], ["Tubarão", "B-36", march(11), count, text]]}
    assert [entry.unit for entry in problem(tabs).supply] == units
    assert warnings(tabs) == [("Supply!E2", "unit_or_several")] * doubted


def fleet(head, *cells):
    return {"Supply": [["Yard", "Type", "Date", head], *(["Tubarão", "B-36", march(11), c] for c in cells)]}


def test_the_cells_show_whether_a_vague_column_counts_or_names():
    assert [(s.count, s.unit) for s in problem(fleet("Nº", 701, 815)).supply] == [(1, "701"), (1, "815")]
    for head in ("Available", "Disponíveis", "Units"):
        assert [(s.count, s.unit) for s in problem(fleet(head, 2, 3)).supply] == [(2, None), (3, None)]
    assert [s.count for s in problem(fleet("Count", 701, 815)).supply] == [701, 815]


@pytest.mark.parametrize(
    ("tabs", "fault"),
    [
        (fleet("Units", 701, 815), ("Supply!D1", "counts_or_numbers")),
        (fleet("No.", 1, 2), ("Supply!E1", "column_missing")),
        ({"Demand": [["Yard", "When", "HP per unit"], PLAIN["Demand"][1]]}, ("Demand!C1", "column_in_rates")),
        (
            {"Links": [[*LINKS[:2], "Time (hh:mm)", "Cost"], ["Tubarão", "Itabira", 1.45, 80]]},
            ("Links!C2", "point_for_colon"),
        ),
        (
            {"Trains": [["Train", "Yard", "Arrives", "Departs"], ["C1", "Tubarão", None, march(11)]]},
            ("Trains!B2", "lone_stop"),
        ),
    ],
)
def test_what_would_be_a_guess_is_one_fault(tabs, fault):
    assert faults(tabs) == [fault]


def test_a_heading_reaches_no_further_than_it_surely_does():
    early, late = (["Colatina", time(hour), 3600] for hour in (8, 9))
    assert faults(Demand=[DEMAND, [march(12)], early, ["Evening"], late]) == [("Demand!B5", "no_day")]
    assert faults(Demand=[[march(1)], DEMAND, early, [march(2)]]) == [("Demand!B3", "no_day")]
    assert [when for _, when, _ in needs([DEMAND, [march(12)], ["Friday"], early, ["Colatina"], late])] == [
        march(12, 8),
        march(12, 9),
    ]
    rows = [TRAINS, ["Light"], LEGS[0], ["Ore trains"], LEGS[1]]
    assert [leg.kind for leg in problem(Trains=rows).legs] == ["light", "deadhead"]
    assert warnings({"Trains": rows}) == [("Trains!A4", "kind_heading_ends")]
    assert problem(Trains=[[*TRAINS, "Kind"], ["Light"], LEGS[0]]).legs[0].kind == "deadhead"


def test_a_long_hint_in_a_header_does_not_disown_its_column():
    tabs = with_column("Demand", "Types (blank if not restricted)", "B-36", None)
    assert problem(tabs).demand[0].types == ("B-36",)


@pytest.mark.parametrize(
    ("head", "doubts"),
    [("Priority (1 = highest)", 1), ("Prioridade (1 = mais alta)", 1), ("Priority (1 = low)", 0)],
)
def test_a_priority_that_counts_down_is_pointed_out(head, doubts):
    assert warnings(with_column("Demand", head, 1, 2)) == [("Demand!D1", "priority_reversed")] * doubts
