from datetime import datetime, time

import pytest

from locoplan.limits import Limits
from locoplan.sheets.grid import Unsaved
from tests.workbook.books import (
    DEMAND,
    LINKS,
    NO_TIMES,
    PLAIN,
    SETTINGS,
    SUPPLY,
    TRAINS,
    changed,
    faults,
    keys,
    march,
    problem,
    said,
    scenario,
)


def test_a_fault_names_its_cell_and_what_to_type():
    assert said(scenario(changed("Demand", "A2", "Colatna")).faults) == [
        "Demand!A2: There is no yard 'Colatna'. Did you mean 'Colatina'?"
    ]


@pytest.mark.parametrize(
    ("tab", "cell", "value", "key"),
    [
        ("Supply", "A2", "Paris", "yard.unknown"),
        ("Supply", "A2", None, "blank"),
        ("Supply", "B2", "B36", "type.mistyped"),
        ("Supply", "B3", None, "blank"),
        ("Supply", "C3", None, "blank"),
        ("Supply", "D3", None, "blank"),
        ("Supply", "D2", -1, "not_whole"),
        ("Supply", "D2", 1.5, "not_whole"),
        ("Supply", "D2", "two", "not_whole"),
        ("Supply", "D2", True, "not_whole"),
        ("Supply", "D2", "2.000", "two_readings"),
        ("Supply", "D2", march(2), "number_is_time"),
        ("Supply", "D2", 10**9, "limit.passed"),
        ("Supply", "D2", Unsaved(), "unsaved"),
        ("Supply", "A2", "#REF!", "error_cell"),
        ("Supply", "C2", "#N/A", "error_cell"),
        ("Supply", "C2", Unsaved(), "unsaved"),
        ("Supply", "C2", 1, "day_among_dates"),
        ("Supply", "C2", time(8, 30), "no_day"),
        ("Supply", "C2", 0.35, "no_day"),
        ("Demand", "B2", "soon", "not_a_time"),
        ("Demand", "B2", datetime(9999, 12, 31, 23, 59, 59), "limit.passed"),
        ("Demand", "B2", "31/12/9999 24:00", "limit.passed"),
        ("Demand", "C2", -5, "not_whole"),
        ("Demand", "C2", 7.9, "small_hp"),
        ("Demand", "C2", 10**7, "limit.passed"),
        ("Trains", "A2", march(1), "name_is_time"),
        ("Trains", "B3", None, "blank"),
        ("Trains", "C2", datetime(2207, 3, 11), "limit.passed"),
        ("Trains", "E2", march(11, 21), "arrives_before"),
        ("Types", "B2", 0, "not_whole"),
        ("Types", "B2", None, "blank"),
        ("Types", "A2", "#N/A", "error_cell"),
        ("Yards", "A3", Unsaved(), "unsaved"),
        ("Demand", "A1", "Yrad", "column_mistyped"),
        ("Demand", "C1", "HP (x1000)", "column_in_thousands"),
        ("Types", "A1", "Tyep", "column_mistyped"),
        ("Trains", "C1", "#REF!", "error_cell"),
    ],
)
def test_one_slip_is_one_fault(tab, cell, value, key):
    assert faults(changed(tab, cell, value)) == [(f"{tab}!{cell}", key)]


def test_every_fault_comes_at_once_in_sheet_order():
    found = faults(
        Supply=[SUPPLY[:3], ["Nowhere", "X", "then"]],
        Demand=[DEMAND, ["Itabira", march(12), "lots"]],
        Trains=None,
        Settings=[SETTINGS, ["Capacty", 4], ["Colour", "red"], ["Light moves", "maybe"], [None, 3]],
    )
    assert found == [
        ("Trains", "no_sheet"),
        ("Supply!D1", "column_missing"),
        ("Supply!A2", "yard.unknown"),
        ("Supply!B2", "type.unknown"),
        ("Supply!C2", "not_a_time"),
        ("Demand!C2", "not_a_number"),
        ("Settings!A2", "setting.mistyped"),
        ("Settings!A3", "setting.unknown"),
        ("Settings!B4", "not_a_choice"),
        ("Settings!A5", "blank"),
    ]


def test_a_missing_list_does_not_fault_every_name():
    assert faults(Yards=None, Types=[]) == [("Types", "type.none")]


def test_a_form_with_headers_alone_asks_for_yards_and_types():
    found = faults(NO_TIMES, Yards=[["Yard"]], Types=[["Type", "HP"]], Links=[LINKS], Settings=[SETTINGS])
    assert found == [("Yards!A2", "yard.none"), ("Types!A2", "type.none")]


def test_a_workbook_for_something_else_is_one_fault():
    assert faults(base={"Budget": [["x"]], "Settings": [SETTINGS]}) == [(None, "not_ours")]


def test_names_that_differ_only_in_case_or_accents_are_repeats():
    assert faults(Yards=[*PLAIN["Yards"], [" TUBARAO"]]) == [("Yards!A5", "repeated")]
    assert faults(Types=[*PLAIN["Types"], ["b-36", 1000]]) == [("Types!A4", "repeated")]
    assert faults(Settings=[SETTINGS, ["Capacity", 1], ["capacidade", 2]]) == [("Settings!A3", "repeated")]


def test_two_columns_of_one_name():
    assert faults(Demand=[[*DEMAND, "hp"], ["Itabira", march(12), 3000, 4000]]) == [
        ("Demand!D1", "column_twice")
    ]


def test_rows_sorted_above_the_header_are_not_dropped():
    header, first, second = PLAIN["Demand"]
    assert faults(Demand=[first, header, second]) == [("Demand!A1", "above_header")]
    assert faults(Settings=[["Capacity", 4], SETTINGS]) == [("Settings!A1", "above_header")]
    assert faults(Links=[["Itabira", "Colatina", 2, 5], LINKS]) == [("Links!A1", "above_header")]
    assert faults(Demand=[first, second]) == [("Demand!A1", "no_header")]


def test_zero_is_a_value_where_it_can_be():
    found = problem(
        Supply=[SUPPLY, ["Tubarão", "B-36", march(11), 0]],
        Demand=[[*DEMAND, "Max units"], ["Itabira", march(12), 0, 0]],
        Trains=[[*TRAINS, "Capacity", "Cost"], [*PLAIN["Trains"][1], 0, 0]],
        Links=[LINKS, ["Tubarão", "Itabira", 0, 0]],
        Settings=[SETTINGS, ["Capacity", 0], ["Light cost", 0], ["Unmet penalty", 0], ["Light moves", 0]],
    )
    assert (found.supply[0].count, found.demand[0].hp, found.demand[0].max_units) == (0, 0, 0)
    assert (found.legs[0].capacity, found.legs[0].cost, found.links[0].hours, found.links[0].cost) == (
        0,
        0,
        0,
        0,
    )
    assert (found.settings.capacity, found.settings.light_cost, found.penalty) == (0, 0, 0)
    assert found.settings.light_moves is False


def test_priority_and_time_limit_must_be_above_zero():
    found = faults(
        Demand=[[*DEMAND, "Priority"], ["Itabira", march(12), 3000, 0]],
        Settings=[SETTINGS, ["Time limit", 0]],
    )
    assert found == [("Demand!D2", "not_whole"), ("Settings!B2", "not_seconds")]


def test_to_and_arrives_come_together_and_later():
    start = ["Tubarão", march(12), 3000]
    rows = [
        [*start, "Itabira", None],
        [*start, None, march(13)],
        [*start, "Itabira", march(12)],
        [*start, "-", "-"],
    ]
    assert faults(Demand=[[*DEMAND, "To", "Arrives"], *rows]) == [
        ("Demand!E2", "both_or_neither"),
        ("Demand!D3", "both_or_neither"),
        ("Demand!E4", "arrives_not_after"),
    ]
    assert faults(Demand=[[*DEMAND, "To"], rows[0], rows[0]]) == [("Demand!D1", "column_needs_other")]


def test_road_numbers():
    start = ["Tubarão", "B-36", march(11)]
    found = problem(
        Supply=[[*SUPPLY[:3], "Unit"], [*start, 701.0], [*start, "702, 703"], [*start, "B-36, long 1"]]
    )
    assert [(s.unit, s.count, s.row) for s in found.supply] == [
        ("701", 1, 2), ("702", 1, 3), ("703", 1, 3), ("B-36, long 1", 1, 4),
    ]  # fmt: skip
    rows = [
        [*start, None, 701],
        [*start, 1, "701"],
        [*start, 2, 702],
        [*start, None, None],
        [*start, 3, None],
    ]
    assert faults(Supply=[[*SUPPLY, "Unit"], *rows]) == [
        ("Supply!E3", "unit_repeated"),
        ("Supply!D4", "unit_count"),
        ("Supply!D5", "blank"),
    ]


def test_demand_that_max_units_can_never_meet_is_a_warning():
    head = [*DEMAND, "Max units", "Types"]
    found = scenario(Demand=[head, ["Itabira", march(12), 8000, 2], ["Itabira", march(12), 8000, 2, "B-36"]])
    assert found.problem is not None
    assert said(found.warnings) == [
        "Demand!D3: This demand can never be met: 2 units give at most 7,200 of the 8,000 HP needed. "
        "Allow 3, or a stronger type."
    ]


@pytest.mark.parametrize(
    ("tabs", "warning"),
    [
        ({"Demand": [[*DEMAND, "Priorty"], ["Itabira", march(12), 3000, 2]]}, ("Demand!D1", "column_nearly")),
        (
            {"Demand": [[*DEMAND, "Train"], ["Itabira", march(12), 3000, "C-01"]]},
            ("Demand!D2", "train_nearly"),
        ),
        (changed("Types", "B3", 4), ("Types!B3", "small_hp")),
        (changed("Demand", "B2", datetime(2026, 3, 12)), ("Demand!B2", "far_apart")),
        ({"Trains": [*PLAIN["Trains"], PLAIN["Trains"][1]]}, ("Trains!A4", "row_twice")),
        ({"Setings": [SETTINGS, ["Capacity", 1]]}, ("Setings", "tab_nearly")),
        ({"Demand": [DEMAND]}, ("Demand", "no_rows.demand")),
        (
            {"Links": [LINKS, ["Tubarão", "Itabira", 2, 5], ["Itabira", "Tubarão", 3, 5]]},
            ("Links!B3", "link_both_ways"),
        ),
    ],
)
def test_a_likely_slip_is_a_warning(tabs, warning):
    assert faults(tabs) == []
    assert keys(scenario(tabs).warnings) == [warning]


def test_a_whole_column_of_the_other_kind_of_time_is_one_fault():
    supply = [SUPPLY, *[["Tubarão", "B-36", march(11), 1]] * 20]
    assert faults(Supply=supply, Demand=[DEMAND, *[["Itabira", 2, 3000]] * 8]) == [("Demand!B2", "and_below")]


def test_a_flood_of_faults_is_cut_short():
    found = faults(Demand=[DEMAND, *[["Paris", march(12), 3000]] * 700])
    assert (len(found), found[-1]) == (501, ("Demand!A502", "more"))


@pytest.mark.parametrize(
    ("limit", "most", "tabs"),
    [
        ("units", 2, {}),
        ("cells", 20, {}),
        ("horizon_days", 1, {}),
        ("count", 2, changed("Demand", "C2", 10_000)),
        ("scenarios", 2, {"Settings": [[*SETTINGS, "A", "B"]]}),
        ("time_limit", 60, {"Settings": [SETTINGS, ["Time limit (min)", 2]]}),
        ("cost", 50, {"Links": [LINKS, ["Tubarão", "Itabira", 2, 51]]}),
        ("priority", 2, {"Demand": [[*DEMAND, "Priority"], ["Itabira", march(12), 3000, 3]]}),
    ],
)
def test_a_refusal_names_its_limit(limit, most, tabs):
    found = said(scenario(tabs, limits=Limits(**{limit: most})).faults)
    assert found
    assert all(f"LOCOPLAN_MAX_{limit.upper()}" in message for message in found)


def test_a_plan_that_lies_wholly_in_the_year_9999_is_refused():
    assert faults(NO_TIMES, Demand=[DEMAND, ["Itabira", datetime(9999, 12, 31), 3000]]) == [
        ("Demand!B2", "limit.passed")
    ]


@pytest.mark.parametrize("arrives", [0, 0.5])
def test_a_small_number_under_arrives_is_not_taken_for_a_time_of_day(arrives):
    legs = [TRAINS, ["C1", "Tubarão", 1, "Itabira", arrives]]
    assert faults(NO_TIMES, Trains=legs) == [("Trains!E2", "arrives_before")]
    assert faults(changed("Trains", "E2", arrives)) == [("Trains!E2", "no_day")]


def test_figures_that_are_not_read_are_mentioned():
    grid = scenario(Demand=[["Yard", march(12), "tomorrow"], ["Itabira", 3000, 4000]])
    assert keys(grid.warnings) == [("Demand!C1", "grid.column_unread")]
    unheaded = scenario(Demand=[DEMAND, ["Itabira", march(12), 3000, 2]])
    assert keys(unheaded.assumptions) == [("Demand!D2", "column_unheaded")]
