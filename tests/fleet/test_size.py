"""The size command on a file, in Python and in the terminal."""

import json
import sys
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

import locoplan
from locoplan import sizing
from locoplan.cli import main
from locoplan.cli.search import Search
from locoplan.plan import Progress
from locoplan.problem import Order
from locoplan.report import brief, needs
from locoplan.report.checksum import is_unedited
from locoplan.report.pictures.curve import curve
from locoplan.report.update import sizing_update
from locoplan.sheets.grid import Grid
from locoplan.sheets.kinds import NAMES
from locoplan.texts import say
from tests.analysis.build import leg, problem, row, units
from tests.fleet.shuttle import everything, shuttle
from tests.shift.desk import Desk


@cache
def sized():
    return locoplan.size(shuttle(2, repeat_days=1))._sizing


@pytest.mark.parametrize(
    ("language", "answer"),
    [
        ("en", "This timetable needs 4 locomotives; you have 3."),
        ("pt", "Esta grade precisa de 4 locomotivas; você tem 3."),
    ],
)
def test_the_sheet_answers_first_then_gives_the_curve(tmp_path, language, answer):
    desk, tab = Desk(tmp_path, everything(), language), NAMES["fleet_size"][language]
    found = desk.run("size")
    rows, yes = desk.rows(tab), say(language, "schema.choice.yes")
    assert (rows[0][0], rows[1][0]) == (f"{tab} · locoplan", answer)
    assert [row[:5] for row in rows[5:7]] == [(3, 0, 1, 0, yes), (4, 1, 0, 15, yes)]
    assert rows[6][5] == "1 × GE"
    assert len(openpyxl.load_workbook(desk.path)[tab]._images) == 1
    assert is_unedited(Grid(tab, rows))
    assert (found.fleet, found.needed, found.proven) == (3, 4, True)
    assert found.curve[["fleet", "unmet", "proven"]].values.tolist() == [[3, 1, True], [4, 0, True]]
    assert locoplan.read(desk.path).scenarios == ("Base",)
    assert locoplan.check(desk.path).warnings == ()


@pytest.mark.parametrize(
    ("case", "answer", "finding"),
    [
        (shuttle(3), "needs 2 locomotives; you have 3.", "You could do without 1 × GE."),
        (shuttle(2), "needs 2 locomotives; you have 2.", "None was found to spare, and none to add."),
        (shuttle(1), "needs 2 locomotives; you have 1.", "To have enough, add 1 × GE at Porto."),
        (shuttle(0), "needs 2 locomotives; you have 0.", "takes the unmet units from 3 to 1."),
        (
            replace(shuttle(1, repeat_days=1), legs=()),
            "needs 2 locomotives; you have 1. Even so 1 unit stays unmet, and no fleet can change that.",
            "To have enough, add 1 × GE",
        ),
    ],
)
def test_the_answer_fits_the_case(case, answer, finding):
    first, *rest = str(locoplan.size(case)).splitlines()
    assert first == f"Base: This timetable {answer}"
    assert any(finding in line for line in rest)


def test_what_is_not_proven_says_so():
    first, *others = sized().curve
    unsure = replace(sized(), proven=False, curve=(replace(first, proven=False), *others))
    lines = brief.sizing_lines(unsure)
    assert lines[0] == "Base: This timetable needs at most 4 locomotives; you have 2."
    assert lines[1].startswith("The number needed is not proven. To search for longer")
    assert [line.endswith("(not proven best)") for line in lines[-3:]] == [True, False, False]
    assert [dot.proven for dot in curve(unsure).panels[0].dots] == [False, True, True]
    assert "about 4 locomotives" in needs.answer(replace(unsure, unmet=2)).say()


def test_a_stop_before_any_size_is_done_still_gives_a_sheet():
    (sheet,) = sizing_update(replace(sized(), proven=False, stopped=True, curve=()), None).sheets
    assert ("No size of fleet was planned in full.",) in sheet.rows
    assert not sheet.pictures


def test_it_leaves_the_plan_alone_and_each_tells_when_the_other_is_out_of_date(tmp_path):
    desk = Desk(tmp_path, shuttle(1))
    desk.run("solve")
    before = desk.rows("Summary"), desk.rows("Moves")
    desk.run("size")
    assert (desk.rows("Summary"), desk.rows("Moves")) == before
    assert say("en", "stale.fleet_size_unchanged") in str(locoplan.check(desk.path))

    desk.edit("Demand", C2=4000)
    assert say("en", "stale.fleet_size_changed") in str(locoplan.check(desk.path))
    desk.run("solve")
    assert desk.rows("Fleet size")[3][0] == say("en", "stale.fleet_size")

    desk.edit("Demand", C2=12000)
    desk.run("size")
    assert (desk.rows("Fleet size")[3][0], desk.rows("Summary")[3][0]) == (None, say("en", "stale.plan"))


def test_the_command_line_sizes_a_scenario_as_json(tmp_path, monkeypatch, capsys):
    desk = Desk(tmp_path, shuttle(3))
    desk.append("Settings (Daily)", ["Setting", "Value"], ["Repeat days", 1])
    words = ["size", str(desk.path), "--json", "--scenario", "daily", "--time-limit", "60"]
    monkeypatch.setattr(sys, "argv", ["locoplan", *words])
    with pytest.raises(SystemExit, match="0"):
        main()
    found = json.loads(capsys.readouterr().out)
    assert [found[key] for key in ("scenario", "fleet", "needed", "proven")] == ["Daily", 3, 4, True]
    assert [(point["fleet"], point["unmet"], point["cost"]) for point in found["curve"]] == [
        (3, 1, 0),
        (4, 0, 10),
    ]
    assert [[(one["type"], one["count"]) for one in point["hired"]] for point in found["curve"]] == [
        [],
        [("GE", 1)],
    ]
    assert list(tmp_path.iterdir()) == [desk.path]


def test_the_terminal_counts_the_searches_that_are_done():
    search, heard = Search("en", sizing=True), []
    assert "counting the locomotives" in search._line(2)
    locoplan.size(shuttle(1), progress=heard.append)
    done, steps = heard[-1].step
    search.progress(Progress(1, 0, 0, step=(done, steps)))
    assert f"{steps} of {steps} searches done" in search._line(2)


@pytest.mark.parametrize(
    ("supply", "advice"),
    [([], "To have enough, add 1 × x at "), ([units("A", 3)], "You could do without 2 × x.")],
)
def test_the_advice_is_for_the_number_needed_though_the_best_plan_leaves_a_train_short(supply, advice):
    demand = [row("T1", "A", 1, "B", 2, types=("x",)), row("T2", "C", 5, types=("x",))]
    said = str(locoplan.size(problem(supply, demand, [leg("L", "B", 3, "C", 4, cost=900)], unmet_penalty=0)))
    assert advice in said and "The best plan with 1 still has 2 unmet" in said


def test_a_count_that_is_cut_short_calls_no_unit_spare_while_trains_are_short(monkeypatch):
    count = sizing._Searches._count

    def cut_short(self, counted, use_cost, share):
        return count(self, sizing._hiring(counted, None, None), use_cost, share)[0], False

    monkeypatch.setattr(sizing._Searches, "_count", cut_short)
    found = locoplan.size(problem([units("A", 3)], [row("T", "B", 1)]))
    assert (found.needed, found.proven) == (3, False)
    assert str(found).startswith("Base: It is not yet known how many") and "spare" not in str(found)


def test_a_plan_of_the_curve_lowers_a_number_that_is_not_proven(monkeypatch):
    needed = sizing._Searches.needed
    monkeypatch.setattr(sizing._Searches, "needed", lambda self: (7, False, needed(self)[2]))
    found = locoplan.size(shuttle(2, repeat_days=1))
    assert (found.needed, found.proven, list(found.curve["fleet"])) == (4, False, [2, 3, 4])


def test_a_proven_point_stands_though_a_smaller_fleet_saves_by_releasing_a_fixed_order():
    case = problem(
        [units("A", unit="701")],
        [row("T", "A", 1, "B", 2, hp=3000, types=("y",))],
        [leg("T", "A", 1, "B", 2, cost=900)],
        whole_trains=True,
        unmet_penalty=100,
    )
    order = Order("deadhead", "A", case.legs[0].departs, ("701",), "T", fixed=True)
    found = locoplan.size(replace(case, orders=[order])).curve
    assert found[["fleet", "unmet", "proven"]].values.tolist() == [[1, 1, True], [2, 0, True]]
