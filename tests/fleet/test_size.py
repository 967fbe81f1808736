"""The size command on a file, in Python and in the terminal."""

import json
import sys
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

import locoplan
from locoplan.cli import main
from locoplan.cli.search import Search
from locoplan.plan import Progress
from locoplan.report import brief, needs
from locoplan.report.checksum import is_unedited
from locoplan.report.pictures.curve import curve
from locoplan.report.update import sizing_update
from locoplan.sheets.grid import Grid
from locoplan.sheets.kinds import NAMES
from locoplan.texts import say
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
    ("problem", "answer", "finding"),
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
def test_the_answer_fits_the_case(problem, answer, finding):
    first, *rest = str(locoplan.size(problem)).splitlines()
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
