"""Try it writes a scenario that reads back as the problem with the remedy's edits."""

import json
from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest

from locoplan.edits import edit_json, edited
from locoplan.excel.forms import input_workbook
from locoplan.excel.read.load import load_book
from locoplan.excel.save import write_update
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.planning import optimize
from locoplan.problem import Supply
from locoplan.report.what_if import scenario_update
from locoplan.schema import TABLES, exact
from locoplan.workbook import read
from tests.analysis.test_remedies import FIRST, KINDS, at, railway
from tests.oracle.desk import seeded_desk
from tests.oracle.strategies import seeded


def reading_of(data):
    return read(load_book(data, Limits()), Limits())


def update_for(data, name, edits):
    return scenario_update(reading_of(data), load_book(data, Limits()), name, edits)


def content(problem):
    cells = [[exact(c.holds, v) for v in t.values(problem, c)] for t in TABLES for c in t.columns]
    return cells, replace(problem.settings, now=exact("time", problem.settings.now))


def tried(data, name="Base"):
    """The new tabs, after a check of what they read back as."""
    reading = reading_of(data)
    if reading.scenarios[name].faults or not (found := optimize(reading, name).ranked_remedies):
        return []
    edits = json.dumps([edit_json(edit) for edit in found[0].edits])
    update = update_for(data, name, edits)
    after = reading_of(data := write_update(data, update))
    new = list(after.scenarios)[-1]
    assert content(after.sound(new)[1]) == content(edited(reading.sound(name)[1], found[0].edits))
    assert update_for(data, name, edits).sheets == ()
    return [sheet.name for sheet in update.sheets]


def test_each_kind_of_edit_gets_the_one_tab_that_it_needs():
    assert [tried(input_workbook("en", problem)) for problem in KINDS.values()] == [
        [f"{table} (Remedy 1)"] for table in ("Events", "Demand", "Demand", "Trains", "Settings", "Supply")
    ]


def test_seeded_workbooks_in_both_languages():
    problems = [seeded_desk(seed) if seed % 2 else seeded(seed, manual=False) for seed in range(30)]
    assert sum(bool(tried(input_workbook(("en", "pt")[n % 3 == 0], p))) for n, p in enumerate(problems)) > 12


def test_a_scenarios_remedy_keeps_what_that_scenario_changes():
    base = railway(replace(FIRST, types=("Y",)))
    other = replace(base, supply=[Supply("A", "X", at(0), 2)], settings=replace(base.settings, capacity=2))
    data = input_workbook("en", base, {"Remedy 1": other})
    assert tried(data, "Remedy 1") == [f"{table} (Remedy 2)" for table in ("Supply", "Demand", "Settings")]


def test_a_tab_of_the_users_is_never_written_over():
    book = openpyxl.load_workbook(BytesIO(input_workbook("en", next(iter(KINDS.values())))))
    book.create_sheet("Events (Remedy 1)")["A1"] = "Ring the yard"
    book.save(data := BytesIO())
    assert tried(data.getvalue()) == ["Events (Remedy 2)"]


def test_a_week_typed_once_is_written_out():
    row = {
        "Train": "T1",
        "Days": "daily",
        "HP": 3000,
        "From": "A",
        "Departs": "08:00",
        "To": "B",
        "Arrives": "10:00",
        "Types": "Y",
    }
    data = input_workbook("en", railway(FIRST, units=3), weekly=[row], span=[at(0), at(48)])
    assert tried(data) == ["Demand (Remedy 1)", "Trains (Remedy 1)"]


@pytest.mark.parametrize(
    "edits",
    [
        "", "7", "[]", "[{}]", '[{"sheet": "Demand", "row": 2, "values": {"Colour": 1}}]',
        '[{"sheet": "Demand", "row": 2, "values": {"Max units": "many"}}]',
        '[{"sheet": "Demand", "row": 99, "values": {"Max units": 2}}]',
        '[{"sheet": "Supply", "row": null, "values": {"Yard": "Z", "Type": "X", "Available": "2027-03-01"}}]',
    ],
)  # fmt: skip
def test_edits_that_do_not_fit_are_refused(edits):
    with pytest.raises(BadInput, match="Optimize again"):
        update_for(input_workbook("en", railway(FIRST)), "Base", edits)
