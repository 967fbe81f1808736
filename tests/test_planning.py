import json
from dataclasses import replace
from threading import Barrier

import pytest

from locoplan import commands, planning, solver
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.result import Size
from locoplan.excel.read.load import load_book
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.problem import ManualMove
from locoplan.sheets.grid import Book, Grid
from locoplan.texts import Text
from locoplan.workbook import read
from locoplan.workbook.scenario import Reading, Scenario, Source
from tests.analysis.build import leg, problem, row, units
from tests.oracle.truth import with_settings
from tests.steps import solve

BASE = problem(
    [units("A", 2)],
    [row("W", "B", 4, hp=6000)],
    [leg("T", "A", 1, "B", 2), leg("L", "B", 3, "C", 4, kind="light")],
)
SOURCES = {"Manual": Source("Manual (2)", {"Train": 0, "Count": 3})}
FAULT = Fault(Text("reason.never"), sheet="Demand (Bad)", cell="B4")


def reading(language="en", base=BASE, **others):
    scenarios = {"Base": base} | others
    return Reading(
        language,
        {name: Scenario(name, p, () if p else (FAULT,), sources=SOURCES) for name, p in scenarios.items()},
    )


def manual(*moves, asked=BASE):
    return replace(asked, manual=[ManualMove(index, "x", count) for index, count in moves])


def test_a_scenario_is_found_in_any_spelling_and_another_ones_fault_does_not_stop_it():
    book = reading("pt", Saída=with_settings(BASE, capacity=1), Bad=None)
    result = planning.optimize(book, " saida")
    assert (result.scenario, result.language, result.plan.unmet) == ("Saída", "pt", 1)
    with pytest.raises(BadInput, match=r"Demand \(Bad\)!B4"):
        planning.optimize(book, "Bad")
    with pytest.raises(BadInput, match=r"Não existe o cenário 'Pico'.*Base, Saída, Bad"):
        planning.optimize(book, "Pico")


def test_a_plan_that_fails_the_audit_is_an_error(monkeypatch):
    sound = solve(BASE)
    monkeypatch.setattr(solver, "solve", lambda *args, **options: replace(sound, allocation=()))
    with pytest.raises(AuditFailure):
        planning.optimize(reading())
    with pytest.raises(AuditFailure):
        planning.compare(reading(Same=BASE))


def test_compare_plans_the_sound_scenarios_and_locates_the_faults_of_the_rest():
    heard = set()
    book = reading(Tight=with_settings(BASE, capacity=1), Bad=None, Manual=manual((0, 3)))
    found = planning.compare(book, progress=lambda state: heard.add(state.scenario))
    assert found.names == ("Base", "Tight", "Bad", "Manual")
    assert {name: result.plan.objective for name, result in found.results.items()} == {
        "Base": 20.02,
        "Tight": 10010.01,
    }
    assert [(fault.sheet, fault.cell) for fault in found.faults["Manual"]] == [("Manual (2)", "D2")]
    assert [change.train for change in found.differences["Tight"].losses] == ["W"]
    assert heard >= {"Base", "Tight"}


def test_compare_without_a_sound_base_has_no_differences():
    found = planning.compare(reading(base=None, Peak=BASE))
    assert (list(found.results), list(found.faults), found.differences) == (["Peak"], ["Base"], {})


def test_scenarios_are_solved_side_by_side_each_with_the_whole_limit(monkeypatch):
    real, both, asked = solver.solve, Barrier(2, timeout=60), []

    def solve(problem, time_limit, **options):
        asked.append((time_limit, options["workers"], options["stop"]()))
        both.wait()
        return real(problem, time_limit, **options)

    monkeypatch.setattr(solver, "solve", solve)
    assert len(planning.compare(reading(Same=BASE), time_limit=7, workers=4, stop=lambda: True).results) == 2
    assert asked == [(7, 2, True)] * 2


def test_a_command_tells_how_long_its_searches_may_take():
    book, told = reading(Slow=with_settings(BASE, time_limit=100), Bad=None), []
    commands.solve(book, commands.Call(expect=told.append))
    commands.solve(book, commands.Call("slow", expect=told.append))
    commands.compare(book, commands.Call(expect=told.append))
    commands.compare(book, commands.Call(time_limit=7, expect=told.append))
    assert told == [20, 100, 120, 14]


def test_a_row_that_can_never_be_met_is_warned_of_once_before_and_after_a_solve():
    tabs = {
        "Yards": [["Yard"], ["A"]],
        "Types": [["Type", "HP"], ["x", 3000]],
        "Supply": [["Yard", "Type", "Available", "Count"], ["A", "x", 1, 2]],
        "Demand": [["Train", "Yard", "When", "HP", "Max units"], ["W", "A", 1, 6000, 1]],
        "Trains": [["Train", "From", "Departs", "To", "Arrives"]],
        "Settings": [["Setting", "Value", "Tight"], ["Capacity", 6, 1]],
    }
    book = read(Book(tuple(Grid(name, rows) for name, rows in tabs.items())), Limits())
    found = planning.check(book)
    (warning,) = found.warnings
    assert (warning.sheet, warning.cell) == ("Demand", "E2")
    result = planning.optimize(book)
    assert [entry.say() for entry in result.warnings] == [warning.say()]
    assert [entry.message for entry in planning.plan_problem(result.situation.problem).warnings] == [
        warning.message
    ]
    assert found.sizes["Base"] == Size(yards=1, types=1, units=2, demand=1, trains=1, legs=0, links=0)
    assert result.fingerprint == found.fingerprints["Base"] != found.fingerprints["Tight"]


@pytest.mark.parametrize(
    ("asked", "key"),
    [
        (manual((0, 3)), "too_few"),
        (manual((1, 1)), "no_unit"),
        (manual((0, 2), asked=with_settings(BASE, capacity=1)), "over_capacity"),
        (manual((0, 1), (1, 1), asked=with_settings(BASE, light_moves=False)), "light_banned"),
        (manual((0, 1), (1, 1), asked=with_settings(BASE, turnaround_hours=2)), "no_unit"),
        (
            manual(
                (0, 1),
                asked=with_settings(
                    replace(BASE, demand=[row("T", "A", 1, hp=5000, max_units=1)]), whole_trains=True
                ),
            ),
            "no_power",
        ),
    ],
)
def test_check_finds_a_manual_move_that_cannot_be_made(asked, key):
    book = reading(Manual=asked)
    (fault,) = planning.check(book).faults
    assert (fault.message.key, fault.sheet, fault.scenario) == (f"manual.{key}", "Manual (2)", "Manual")
    with pytest.raises(BadInput) as refusal:
        planning.optimize(book, "Manual")
    assert fault.say() == str(refusal.value)


def test_check_lets_a_manual_move_count_on_a_unit_that_a_haul_brings():
    asked = manual((1, 2), asked=replace(BASE, demand=[row("W", "A", 0, "B", 2, hp=6000)]))
    assert planning.check(reading(Manual=asked)).faults == ()


def test_the_what_if_workbook(cases):
    expected = json.loads((cases / "expected.json").read_text(encoding="utf-8"))
    book = read(load_book((cases / "what-if.xlsx").read_bytes(), Limits()), Limits())
    found = planning.compare(book)
    assert {name: result.plan.objective for name, result in found.results.items()} == {
        name: figures["objective"] for name, figures in expected["what-if.xlsx"]["scenarios"].items()
    }
    assert all(difference.inputs for difference in found.differences.values())
