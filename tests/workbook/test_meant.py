"""What has one meaning is read, and whatever else could change the plan gets a warning."""

import json
from dataclasses import replace
from datetime import time, timedelta

import pytest

import locoplan
from locoplan.sheets.grid import Grid
from tests.workbook.books import (
    DEMAND,
    LINKS,
    PLAIN,
    SETTINGS,
    SUPPLY,
    TRAINS,
    changed,
    keys,
    march,
    problem,
    said,
    scenario,
)

HAULS = ["Train", *DEMAND, "To", "Arrives"]


def warnings(tabs):
    found = scenario(tabs)
    assert said(found.faults) == []
    assert all(said(found.warnings + found.assumptions) + said(found.warnings + found.assumptions, "pt"))
    return keys(found.warnings)


def beside(tab, heading, *cells):
    return {tab: [[*row, cell] for row, cell in zip(PLAIN[tab], (heading, *cells), strict=True)]}


def looking(tab, **looks):
    return {tab: Grid(tab, PLAIN[tab], **looks)}


def setting(name, value, *more):
    return {"Settings": [[*SETTINGS, *["Notes"] * len(more)], [name, value, *more]]}


def hauls(filled, blank):
    ends = [["Itabira", march(14)]] * filled + [[]] * blank
    return {"Demand": [HAULS, *([f"H{n}", "Colatina", march(12), 3600, *end] for n, end in enumerate(ends))]}


def runs(*hours):
    legs = (
        [f"T{n}", "Tubarão", march(11), "Colatina", march(11) + timedelta(hours=h)]
        for n, h in enumerate(hours)
    )
    return {"Trains": [TRAINS, *legs]}


def units(*numbers, heading="Count"):
    return {"Supply": [[*SUPPLY[:3], heading], *(["Tubarão", "B-36", march(11), n] for n in numbers)]}


def needs(*hp):
    return {"Demand": [DEMAND, *(["Colatina", march(12, n), one] for n, one in enumerate(hp))]}


def links(*hours):
    return {"Links": [LINKS, *(["Tubarão", "Itabira", one, 80] for one in hours)]}


def test_every_habit_and_timetable_gives_its_plan_or_its_message(cases):
    expected = json.loads((cases / "expected-desk.json").read_text(encoding="utf-8"))
    wanted = {name: want for name, want in expected.items() if name.startswith(("habits/", "timetable/"))}
    assert wanted
    for name, want in wanted.items():
        solution = locoplan.solve(cases / name, time_limit=120)
        sheets = {warning.sheet for warning in solution.warnings}
        if "message_on" in want:
            assert want["message_on"] in sheets, name
        elif want.get("or_message_on", "") not in sheets:
            assert solution.objective == pytest.approx(want["objective"], abs=0.005), name
        assert not sheets or not name.startswith(("timetable/", "habits/clean")), name


@pytest.mark.parametrize(
    ("heading", "stays", "goes"),
    [
        ("Status", "confirmed", "Cancelled"),
        ("Situação", None, "SUPRIMIDO"),
        ("trainStatus", "ok", "not running"),
        ("Runs?", "Y", "N"),
        ("Circula (S/N)", "sim", "não"),
        ("Active", True, False),
        ("Cancelled", None, "x"),
        ("Not running", 0, 1),
    ],
)
def test_a_status_leaves_its_row_out_and_says_so(heading, stays, goes):
    found = scenario(beside("Demand", heading, stays, goes))
    assert (found.problem.demand, found.warnings) == (problem().demand[:1], ())
    assert ("Demand!D3", "left_out") in keys(found.assumptions)


def test_a_unit_out_of_service_counts_only_if_it_may_be_due_back():
    assert problem(beside("Supply", "Condition", "B/O", "ok")).supply == problem().supply[1:]
    tabs = beside("Supply", "Condition", "ok", "B/O")
    assert (problem(tabs), warnings(tabs)) == (problem(), [("Supply!E3", "due_back")])
    tabs["Supply"][2][2] = march(11).replace(year=2019)
    assert problem(tabs).supply == problem().supply[:1]


def test_events_keep_their_rows_whatever_stands_beside_them():
    events = [["Event", "Train", "Status", "Done?"], ["cancelled", "C1", "cancelled", "no"]]
    assert (len(problem(Events=events).events), warnings({"Events": events})) == (1, [])


@pytest.mark.parametrize(
    "tabs",
    [
        {
            "Demand": [
                ["Yard", "When", "kW"],
                ["Colatina", march(12, 8, 30), 2685],
                ["Itabira", march(13, 9), "5,220"],
            ]
        },
        changed("Demand", "C2", "2.685 MW"),
        changed("Types", "B2", "2684 kW"),
        {
            "Demand": Grid(
                "Demand",
                [*changed("Demand", "C2", 2685)["Demand"][:2], ["Itabira", march(13, 9), "7000 hp"]],
                suffixes={(1, 2): "kW"},
            )
        },
        {"Yards": [["Yard", "Code"], ["Tubarão", "VTU"], ["Colatina", "VCO"], ["Itabira", "VIT"]]}
        | changed("Demand", "A2", "vco"),
        {"Yards": None},
        {
            "Yards": [
                ["Yard", None, "Type", "HP"],
                ["Tubarão", None, "B-36", 3600],
                ["Colatina", None, "DASH-8/9", 4000],
                ["Itabira"],
            ],
            "Types": None,
        },
        changed("Trains", "E2", "26:15"),
        changed("Trains", "E2", "11/03/2027 26:15") | setting("Date order", "day first"),
        changed("Trains", "C3", time(3)),
        changed("Demand", "B2", "sex 08:30") | setting("First day", march(11)),
        changed("Trains", "C1", "dataHoraPartidaPrevista"),
        {
            "Trains": [
                [*TRAINS[:4], "Duration (min)"],
                [*PLAIN["Trains"][1][:4], 255],
                [*PLAIN["Trains"][2][:4], 900],
            ]
        },
        beside("Trains", "Running time", "4:15", "15:00"),
        beside("Demand", "Weekday", "Fri", "Sat"),
        beside("Demand", "Wagons", 80, 160),
        beside("Demand", "Last updated", march(1, 8), march(2, 9)),
        beside("Demand", "Note: hazmat", "yes", "no"),
        beside("Supply", "HP", 3600, 4000),
        {"Old demand": Grid("Old demand", PLAIN["Demand"], hidden=True)},
        {"Phones": [["Name", "Value"], ["Ana", 1]]},
    ],
)
def test_one_meaning_is_read_with_no_warning(tabs):
    assert (problem(tabs), warnings(tabs)) == (problem(), [])


def test_two_units_in_kilowatts_still_haul_twice_their_power():
    found = problem(changed("Types", "B2", "2000 kW") | changed("Demand", "C2", "4000 kW"))
    assert 0 <= 2 * found.types[0].hp - found.demand[0].hp <= 2


@pytest.mark.parametrize(
    ("heading", "cells", "days"),
    [
        ("When (h)", (6, 30), (1.25, 2.25)),
        ("When (minutes from start)", (360, 1800), (1.25, 2.25)),
        ("When", ("0600", "1800"), (1.25, 1.75)),
        ("When", (600, 1800), (1.25, 1.75)),
        ("When", ("06.00", "18.00"), (1.25, 1.75)),
        ("When", ("Mon 06:00", "terça 18h"), (1.25, 2.75)),
        ("When", (600, 605), (600, 605)),
        ("When", ("1.25", "2.50"), (1.25, 2.5)),
        ("Hora de partida", (1.25, 2.5), (1.25, 2.5)),
    ],
)
def test_numbers_are_hours_or_clocks_only_where_something_says_so(heading, cells, days):
    rows = [["Yard", heading, "HP"], *(["Colatina", cell, 3600] for cell in cells)]
    assert tuple(row.when for row in problem(Supply=[SUPPLY], Trains=[TRAINS], Demand=rows).demand) == days


def test_weekdays_may_run_across_a_grid():
    found = problem(
        Supply=[SUPPLY], Trains=[TRAINS], Demand=[["Yard", "Mon", "Wed"], ["Itabira", 3000, 4000]]
    )
    assert [(row.when, row.hp) for row in found.demand] == [(1, 3000), (3, 4000)]


@pytest.mark.parametrize(
    "tabs",
    [
        setting("Turnaround", 90, "minutes"),
        {"Settings": Grid("Settings", [SETTINGS, ["Turnaround hours", 90]], suffixes={(1, 1): "min"})},
        {"Settings": [["Title"], ["Capacity", "Turnaround (min)"], [6, 90]]},
        {"Settings": [["Scenario", "Capacity", "Turnaround"], ["Base", 6, 1.5], ["Peak", 8]]},
    ],
)
def test_settings_in_minutes_and_across_the_page(tabs):
    assert (problem(tabs).settings.turnaround_hours, warnings(tabs)) == (1.5, [])


def test_a_fault_across_the_page_names_the_cell_that_was_typed():
    assert keys(scenario(Settings=[["Capacity", "Light cost", "Turnaround"], [6, 9, "long"]]).faults) == [
        ("Settings!C2", "not_a_span")
    ]


def titled(tab, title):
    return {tab: [[title], *PLAIN[tab]]}


IN_DAYS = {"Supply": [SUPPLY, ["Tubarão", "B-36", 6, 2]], "Trains": [TRAINS]}
OFF = [
    [*HAULS, "Status"],
    ["C1", "Tubarão", march(11, 22), 3600, None, None, "cancelled"],
    [None, *PLAIN["Demand"][1]],
]


@pytest.mark.parametrize(
    ("tabs", "place", "key"),
    [
        (beside("Demand", "Confirmed", "yes", "no"), "Demand!D1", "column_bears"),
        (beside("Demand", "Delay (min)", None, 45), "Demand!D1", "column_bears"),
        (beside("Demand", "Number of trains", 1, 2), "Demand!D1", "column_bears"),
        (beside("Demand", "Weekday", "Fri", "Sun"), "Demand!D1", "column_bears"),
        (beside("Demand", "Diverted via", "Tubarão", None), "Demand!D1", "column_bears"),
        (beside("Demand", "HP revised", None, 9000), "Demand!D1", "column_beside"),
        (beside("Demand", None, None, "B-36"), "Demand!D1", "unheaded_bears"),
        (beside("Demand", "Status", "ok", "pending"), "Demand!D3", "status_unknown"),
        (beside("Demand", "Status", "ok", "not cancelled"), "Demand!D3", "status_unknown"),
        (beside("Demand", "Runs", "x", None), "Demand!D3", "status_blank"),
        (beside("Demand", "Obs", None, "atrasado 2h"), "Demand!D3", "late_remark"),
        (beside("Supply", "Inspection due", march(12), None), "Supply!E1", "column_bears"),
        (beside("Supply", "Reserved for", "C1", None), "Supply!E1", "column_bears"),
        (beside("Trains", "HP", 7000, 7000), "Trains!F1", "column_bears"),
        (beside("Trains", "Status", "cancelled", None), "Trains!F2", "partly_left_out"),
        (beside("Yards", "Turnaround", 1, 2, 4), "Yards!B1", "column_bears"),
        (beside("Yards", "Status", "open", "suspended", "open"), "Yards!B3", "withdrawn"),
        ({"Demand": OFF}, "Demand!G2", "left_out_once"),
        (
            {
                "Types": [
                    ["Type", "HP", None, *LINKS],
                    ["B-36", 3600, None, "Tubarão", "Itabira", 2, 80],
                    ["DASH-8/9", 4000],
                ]
            },
            "Types!D1",
            "table_beside",
        ),
        (titled("Types", "Ratings in kW"), "Types!A1", "title_unit"),
        ({"Links": [["Times in minutes"], LINKS, ["Tubarão", "Itabira", 45, 80]]}, "Links!A1", "title_unit"),
        (looking("Supply", struck=frozenset({(2, 0), (2, 1)})), "Supply!A3", "struck"),
        (looking("Demand", uncalculated=frozenset({(1, 2)})), "Demand!C2", "uncalculated"),
        (looking("Types", suffixes={(1, 1): "kW"}), "Types!B3", "unit_lacking"),
        ({"Extras": PLAIN["Demand"]}, "Extras", "tab_beside"),
        ({"Demand week 2": [["Yard", march(20)], ["Itabira", 3600]]}, "Demand week 2", "tab_beside"),
        (looking("Demand", hidden=True) | {"New": PLAIN["Demand"]}, "Demand", "hidden_tab"),
        (
            {
                "Demand": Grid(
                    "Demand", beside("Demand", "Power", 1000, 2000)["Demand"], hidden_columns=frozenset({2})
                )
            },
            "Demand!D1",
            "hidden_column",
        ),
        (
            {"Trains": [["Train", "From", "Departs (local)", "To", "Arrives (UTC)"], *PLAIN["Trains"][1:]]},
            "Trains!E1",
            "zones_differ",
        ),
        (setting("Turnaround hours", 20, "minutes"), "Settings!C2", "setting.other_unit"),
        (setting("Last day", march(12)), "Settings!B2", "span_unused"),
        (
            IN_DAYS | {"Demand": [["Yard", "When (h)", "HP"], ["Itabira", 30, 3600]]},
            "Supply!C2",
            "days_among_hours",
        ),
        (IN_DAYS | {"Demand": [["Yard", "Hora", "HP"], ["Itabira", 22, 3600]]}, "Demand!B1", "days_or_hours"),
        ({"Yards": None} | changed("Demand", "A2", "Colatna"), "Demand!A2", "yard.nearly"),
        ({"Yards": None} | changed("Supply", "A2", "VTU"), "Supply!A2", "yard.isolated"),
    ],
)
def test_what_is_passed_over_gets_one_warning(tabs, place, key):
    assert warnings(tabs) == [(place, key)]


def retimed(when):
    return {"Demand": [HAULS, ["C1", "Tubarão", when, 3600]]}


@pytest.mark.parametrize(
    ("sound", "odd", "place", "key"),
    [
        (changed("Types", "B2", 15_000), changed("Types", "B2", 15_001), "Types!B2", "strong_type"),
        (units(99), units(100), "Supply!D2", "large_count"),
        (units(999, 2, 2), units(701, 2, 2), "Supply!D2", "large_count"),
        (
            units(997, 998, 999, 1000, heading="Unit"),
            units(701, 702, 703, 7004, heading="Unit"),
            "Supply!D5",
            "odd_road_number",
        ),
        (needs(3600, 3600, 48_000), needs(3600, 3600, 48_001), "Demand!C4", "much_hp"),
        (needs(7200, 7200, 901), needs(7200, 7200, 900), "Demand!C4", "little_hp"),
        (hauls(2, 1), hauls(3, 1), "Demand!E5", "lone_blank"),
        (hauls(9, 2), hauls(9, 1), "Demand!E11", "lone_blank"),
        (runs(240), runs(241), "Trains!E2", "long_run"),
        (runs(4, 4, 72), runs(4, 4, 73), "Trains!E4", "long_run"),
        (runs(10, 10, 79), runs(10, 10, 80), "Trains!E4", "long_run"),
        (links(48), links(49), "Links!C2", "long_link"),
        (links(4, 4, 32), links(4, 4, 33), "Links!C4", "long_link"),
        (setting("Turnaround", 24), setting("Turnaround", 25), "Settings!B2", "long_turnaround"),
        (setting("Capacity", 30), setting("Capacity", 31), "Settings!B2", "large_capacity"),
        (setting("Penalty", 10), setting("Penalty", 9), "Settings!B2", "low_penalty"),
        (
            changed("Trains", "C3", march(12, 2, 15)),
            changed("Trains", "C3", march(12, 2, 14)),
            "Trains!C3",
            "legs_overlap",
        ),
        (retimed(march(11, 22)), retimed(march(11, 22, 1)), "Demand!C2", "retimed"),
        (
            {"Trains": [TRAINS, PLAIN["Trains"][1], ["C1", "Colatina", time(20, 14), "Itabira", time(23)]]},
            {"Trains": [TRAINS, PLAIN["Trains"][1], ["C1", "Colatina", time(20, 15), "Itabira", time(23)]]},
            "Trains!C3",
            "long_stand",
        ),
    ],
)
def test_a_figure_is_doubted_from_its_threshold_on(sound, odd, place, key):
    assert (warnings(sound), warnings(odd)) == ([], [(place, key)])


def test_a_retimed_train_names_both_cells():
    assert "Trains!C2" in said(scenario(retimed(march(11, 20))).warnings)[0]


def test_like_warnings_are_grouped():
    assert len(warnings(runs(*[300] * 5))) == 5
    assert warnings(runs(*[300] * 6)) == [("Trains!E2", "and_others")]
    assert "E3, E4, E5, E6, E7 and 694 more" in said(scenario(runs(*[300] * 700)).warnings)[0]


def test_every_tab_may_have_the_same_words_around_its_name():
    for pattern in ("{} - Table 1", "wk10_{}", "{} (week 10)"):
        tabs = dict.fromkeys(PLAIN) | {
            pattern.format(name): rows for name, rows in (PLAIN | links(2)).items()
        }
        assert replace(problem(tabs), links=()) == problem() != problem(tabs)


def test_a_road_number_exported_as_a_decimal_loses_its_zero():
    supply = [[*SUPPLY, "Unit"], ["Tubarão", "B-36", march(11), 1, "701.0"]]
    assert [row.unit for row in problem(Supply=supply).supply] == ["701"]
