"""A remedy does what it promises, once its edits are typed into the workbook."""

from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest

import locoplan
from locoplan.excel.forms import input_workbook
from locoplan.planning import plan_problem
from locoplan.problem import Demand, Leg, Link, LocoType, Problem, Settings, Supply
from locoplan.schema import TABLE
from tests.oracle.desk import seeded_desk
from tests.oracle.strategies import seeded
from tests.steps import analyse, solve


def at(hour):
    return datetime(2027, 3, 1) + timedelta(hours=hour)


def railway(*demand, legs=(), links=(), units=1, **settings):
    types = [LocoType("X", 3000), LocoType("Y", 3000)]
    return Problem("ABC", types, [Supply("A", "X", at(0), units)], demand, legs, links, Settings(**settings))


def remedies(problem):
    return [row["remedy"] for row in locoplan.solve(problem).as_json()["unmet_demand"]]


def typed(path, edits, language, copy):
    """As a person would, with nothing but the JSON."""
    book = openpyxl.load_workbook(path)
    for edit in edits:
        table = TABLE[edit["sheet"]]
        tab = table.label(language)
        sheet = book[tab] if tab in book else book.create_sheet(tab)
        last = max((cell.row for row in sheet for cell in row if cell.value is not None), default=1)
        for name, value in edit["values"].items():
            heads, label = [cell.value for cell in sheet[1] if cell.value], table.column(name).label(language)
            column = [*heads, label].index(label) + 1
            sheet.cell(1, column, label)
            sheet.cell(edit["row"] or last + 1, column).value = value
    book.save(copy)
    return copy


def keeps_its_promises(path, language, most=None):
    plan, sheets = locoplan.solve(path).as_json(), []
    for remedy in [row["remedy"] for row in plan["unmet_demand"] if row["remedy"]][:most]:
        after = locoplan.solve(typed(path, remedy["edits"], language, path.with_name("edited.xlsx")))
        assert after.objective <= remedy["objective"] < plan["objective"] and remedy["saves"] > 0, remedy
        sheets += [edit["sheet"] for edit in remedy["edits"]]
    return sheets


def test_typed_into_the_workbook_each_does_as_well_as_promised(tmp_path):
    path, sheets = tmp_path / "book.xlsx", []
    for seed in range(70):
        language = "pt" if seed % 3 == 0 else "en"
        problem = seeded_desk(seed) if seed % 4 == 0 else seeded(seed, manual=False, scale=1 + seed % 2)
        path.write_bytes(input_workbook(language, problem))
        if locoplan.check(path):
            sheets += keeps_its_promises(path, language, most=2)
    assert set(sheets) >= {"Events", "Demand", "Trains", "Supply"} and len(sheets) > 70


FIRST = Demand("A", at(1), 3000, "T1", "B", at(5))
WAITS = Demand("B", at(5.5), 3000, "T2", "C", at(9))
FAR = Demand("B", at(8), 3000, "T2")
KINDS = {
    "Hold T2 at B for 30 minutes": railway(FIRST, WAITS, turnaround_hours=1),
    "Allow X on T1": railway(replace(FIRST, types=("Y",))),
    "Allow 2 units on T1": railway(replace(FIRST, hp=6000, max_units=1), units=2),
    "Let D tow 1 from A (2027-03-01 01:00)": railway(
        FAR, legs=[Leg("D", "A", at(1), "B", at(2), capacity=0)]
    ),
    "Allow light moves": railway(FAR, links=[Link("A", "B", 1, 10)], light_moves=False),
    "Add one X at B by 2027-03-01 08:00": railway(replace(FAR, types=("X",))),
}


@pytest.mark.parametrize("text", KINDS)
def test_the_smallest_change_of_each_kind(text, tmp_path):
    assert [(one["text"], one["saves"]) for one in remedies(KINDS[text])] == [(text, 1)]
    (path := tmp_path / "book.xlsx").write_bytes(input_workbook("en", KINDS[text]))
    assert len(keeps_its_promises(path, "en")) == 1
    assert locoplan.solve(locoplan.solve(path).remedied()).unmet == 0


def test_where_trains_gives_the_hp_the_edit_is_to_trains(tmp_path):
    row = {
        "Train": "T1",
        "Days": "Mon",
        "HP": 3000,
        "From": "A",
        "Departs": "08:00",
        "To": "B",
        "Arrives": "10:00",
        "Types": "Y",
    }
    week = input_workbook("en", railway(FIRST), weekly=[row], span=[at(0), at(48)])
    (path := tmp_path / "book.xlsx").write_bytes(week)
    assert keeps_its_promises(path, "en") == ["Trains"]
    assert locoplan.solve(locoplan.solve(path).remedied()).unmet == 0


def test_moving_the_shortfall_to_another_train_is_no_remedy():
    onward = Demand("C", at(10), 3000, "T3", "A", at(11))
    problem = railway(FIRST, WAITS, replace(onward, yard="B", when=at(6)), turnaround_hours=1)
    assert [one["edits"][0]["sheet"] for one in remedies(problem)] == ["Supply"]


def test_rows_that_were_not_reached_are_said_to_be():
    problem = railway(FIRST, WAITS, turnaround_hours=1)
    assert analyse(problem, solve(problem), seconds=0).remedies == {}
    assert plan_problem(problem).remedies[1].held == 30


def test_the_time_may_run_out_within_one_rows_search(monkeypatch):
    monkeypatch.setattr("locoplan.analysis.remedies.spares.perf_counter", lambda: float("inf"))
    assert plan_problem(railway(FIRST, WAITS, turnaround_hours=1)).remedies == {}


def test_the_chat_answer_and_the_reason_tell_what_to_do():
    solution = locoplan.solve(railway(FIRST, WAITS, turnaround_hours=1))
    assert "- Hold T2 at B for 30 minutes: T2 from B, 2027-03-01 05:30 gains a locomotive." in repr(solution)
    assert "its turnaround would last until 2027-03-01 06:00" in solution.unmet_demand.reason[0]
    with pytest.raises(IndexError):
        solution.remedied(2)


@pytest.mark.parametrize(("name", "with_no_more_units"), [("week-fleet", 0), ("dbcargo-week", 8)])
def test_nine_in_ten_rows_of_a_week_have_one(cases, name, with_no_more_units):
    problem = locoplan.read(next(cases.rglob(f"{name}.xlsx"))).problem()
    plan = solve(problem)
    found = analyse(problem, plan, seconds=60).ranked_remedies
    assert len(found) >= 0.9 * len(plan.unmet_demand) > 0
    assert sum(all(edit.sheet != "Supply" for edit in one.edits) for one in found) >= with_no_more_units
