from datetime import time

import pytest

from locoplan.faults import BadInput, Fault
from locoplan.problem import ManualMove
from locoplan.sheets.mark import title_for
from locoplan.texts import Text
from locoplan.workbook import input_tabs, scenario_tab
from tests.workbook.books import (
    DEMAND,
    MANUAL,
    PLAIN,
    SETTINGS,
    changed,
    faults,
    keys,
    march,
    problem,
    reading,
)

PEAK = [DEMAND, ["Itabira", march(13), 12000]]
MOVE = ["C1", "Colatina", "B-36", 2]
TWICE = [*PLAIN["Trains"], ["C1", "Colatina", march(13, 4), "Itabira", march(13, 19)]]


def test_tabs_and_columns_make_scenarios():
    settings = [
        [*SETTINGS, "Notes", "peak", 8, "Why it is so"],
        ["Capacity", 4, "agreed", 2, 8],
        ["Light cost", 70],
    ]
    tabs = {"Settings": settings, "Demand (Peak)": PEAK, "Demand (2)": PEAK, "demanda(Peak) (2)": PEAK}
    found = reading(tabs)
    facts = {
        n: (s.problem.settings.capacity, s.problem.settings.light_cost, len(s.problem.demand))
        for n, s in found.scenarios.items()
    }
    assert facts == {
        "Base": (4, 70, 2),
        "peak": (2, 70, 1),
        "8": (8, 70, 2),
        "2": (4, 70, 1),
        "Peak (2)": (4, 70, 1),
    }
    assert [found.scenario_of_tab[tab] for tab in ("Demand", "Settings", "Demand (Peak)")] == [
        "Base",
        "Base",
        "peak",
    ]


def test_a_settings_tab_stands_in_for_the_whole_table():
    tabs = {
        "Settings": [SETTINGS, ["Capacity", 4], ["Light cost", 70]],
        "Settings (Lean)": [SETTINGS, ["Capacity", 1]],
    }
    lean = problem(tabs, "Lean").settings
    assert (lean.capacity, lean.light_cost) == (1, 100)


def test_a_fault_stays_in_the_scenarios_that_use_its_cell():
    tabs = {
        "Demand (Peak)": [DEMAND, ["Paris", 3, 3000]],
        "Settings": [[*SETTINGS, "Wide", "Lean"], ["Capacity", 4, "eight", 1]],
        "Manual": [MANUAL, ["C9", *MOVE[1:]]],
    }
    assert faults(tabs) == faults(tabs, "Lean") == []
    assert faults(tabs, "Peak") == [
        ("Demand (Peak)!A2", "yard.unknown"),
        ("Demand (Peak)!B2", "day_among_dates"),
    ]
    assert faults(tabs, "Wide") == [("Settings!C2", "not_whole")]
    assert faults(tabs, "Manual") == [("Manual!A2", "train.unknown")]
    tabs = changed("Demand", "C2", "x") | {"Demand (Peak)": PEAK}
    assert (faults(tabs), faults(tabs, "Peak")) == ([("Demand!C2", "not_a_number")], [])


def test_only_one_scenario_is_read_in_full():
    found = reading({"Demand (Peak)": PEAK}, only="PEAK").scenarios
    assert (found["Base"].problem, found["Base"].faults, len(found["Peak"].problem.demand)) == (None, (), 1)


def test_manual_plans_build_on_their_scenario():
    tabs = {
        "Manual (Peak)": [MANUAL, MOVE],
        "Demand (Peak)": PEAK,
        "Manual": [MANUAL],
        "Manual (2)": [MANUAL, MOVE],
    }
    found = reading(tabs)
    assert {name: (len(s.problem.demand), s.problem.manual) for name, s in found.scenarios.items()} == {
        "Base": (2, None),
        "Peak": (1, None),
        "Manual": (2, ()),
        "Manual (Peak)": (1, (ManualMove(1, "B-36", 2, 2),)),
        "Manual (2)": (2, (ManualMove(1, "B-36", 2, 2),)),
    }
    assert found.scenario_of_tab["Manual (Peak)"] == "Manual (Peak)"
    located = found.scenarios["Manual (Peak)"].locate(
        Fault(Text("read.zone"), "Manual", row=2, column="Count")
    )
    assert (located.sheet, located.cell) == ("Manual (Peak)", "D2")


@pytest.mark.parametrize("departs", [march(13, 4), "13/03/2027 04h00", march(13), time(4), 4 / 24])
def test_departs_picks_the_leg(departs):
    assert problem({"Trains": TWICE, "Manual": [MANUAL, [*MOVE, departs]]}, "Manual").manual[0].leg == 2


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (MOVE, ("Manual!E2", "manual.which_leg")),
        ([*MOVE, march(13, 5)], ("Manual!E2", "manual.not_then")),
        (["C1", "Itabira", "B-36", 1], ("Manual!B2", "manual.not_from")),
        (["C 11", *MOVE[1:]], ("Manual!A2", "train.mistyped")),
    ],
)
def test_a_manual_move_that_fits_no_single_leg(row, fault):
    assert faults({"Trains": TWICE, "Manual": [MANUAL, row]}, "Manual") == [fault]


def test_a_bad_leg_does_not_also_fault_the_move_on_it():
    assert faults(changed("Trains", "C3", "?") | {"Manual": [MANUAL, MOVE]}, "Manual") == [
        ("Trains!C3", "not_a_time")
    ]


def test_a_users_own_tabs_are_left_alone():
    own = {
        name: [["Call the yard"], ["Yard", "Phone"]]
        for name in ("Demand notes", "Summary", "Schedule", "Network", "Fleet (2026)")
    }
    found = reading(own, Manual=[["How to use this workbook"]], Links=[["Timetable", "see the intranet"]])
    assert list(found.scenarios) == ["Base"]
    assert found.scenarios["Base"].problem == problem()
    assert keys(found.scenarios["Base"].warnings) == [("Manual", "tab_unread"), ("Links", "tab_unread")]


def test_other_names_for_tabs():
    names = ["1. Stations", "Locomotives", "FLEET", "Demand week 10", "Time table"]
    assert (
        problem({"Demand notes": [["Ring Itabira"]]}, base=dict(zip(names, PLAIN.values(), strict=True)))
        == problem()
    )


def test_two_tabs_for_one_table():
    assert faults(Demanda=PEAK) == [("Demanda", "tab_twice")]
    assert problem(Demanda=[DEMAND]) == problem()


def test_input_tabs():
    marked = ("Trains", title_for("moves", "en", "Trains"))
    titles = [
        (name, None) for name in ("Summary", "Yards", "Demand", "Demand notes", "Oferta (Pico)", "Budget")
    ]
    assert input_tabs([*titles, marked]) == ["Yards", "Demand", "Oferta (Pico)"]
    assert input_tabs([("Budget", 1), ("Settings", None), ("Schedule", None)]) == []


TITLES = [(name, None) for name in (*PLAIN, "Demand (Peak)", "Budget")]


def test_the_name_for_a_new_scenarios_tab():
    assert scenario_tab(TITLES, "Supply", " Peak ") == "Supply (Peak)"
    assert scenario_tab(TITLES, "Demand (Peak)", "Wet (north)") == "Demand (Wet (north))"


@pytest.mark.parametrize(
    ("tab", "name", "key"),
    [
        ("Budget", "A", "not_input"),
        ("Demand", " ", "no_name"),
        ("Demand", "base", "reserved"),
        ("Demand", "a/b", "characters"),
        ("Demand", "a)", "characters"),
        ("Demand", "x" * 23, "too_long"),
        ("Demand", "PEAK", "taken"),
    ],
)
def test_a_new_scenario_that_cannot_be(tab, name, key):
    with pytest.raises(BadInput) as refused:
        scenario_tab(TITLES, tab, name)
    assert keys(refused.value.faults) == [(None, f"new.{key}")]
