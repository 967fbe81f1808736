"""Each column and setting of the schema reaches validation, the fingerprint and the differences by itself."""

from dataclasses import replace

import pytest

from locoplan import schema
from locoplan.analysis.compare.inputs import input_changes
from locoplan.analysis.fingerprint import fingerprint
from locoplan.faults import BadInput
from locoplan.problem import Demand, Event, Leg, Link, LocoType, Order, Problem, ShopVisit, Supply
from locoplan.validation import validate

PROBLEM = Problem(
    yards=["A", "B", "C"],
    types=[LocoType("T", 3000), LocoType("U", 4000)],
    supply=[Supply("A", "T", 1)],
    demand=[Demand("A", 1, 3000, "H", "B", 2)],
    legs=[Leg("H", "A", 1, "B", 2)],
    links=[Link("A", "B", 2, 50)],
    events=[Event("late", "H", hours=1)],
    orders=[Order("haul", "A", 1, ("T #1",), "H")],
    shop=[ShopVisit("T #1", ("B",), 2, 3)],
)
OTHER = {"name": "X", "yard": "C", "type": "U", "types": ("U",), "time": 1.5, "kind": "light"}
OTHER |= {"unit": "X", "units": ("X",), "order_kind": "light", "event": "cancelled", "yards": ("C",)}
BAD = {
    "yard": "Z",
    "yards": ("Z",),
    "type": "Z",
    "types": ("Z",),
    "time": "soon",
    "kind": "fast",
    "day": "soon",
}
COLUMNS = [
    (table, column)
    for table in schema.TABLES
    if table is not schema.YARDS and table.entries(PROBLEM)
    for column in table.columns
]


def other(holds, value):
    return not value if holds == "yes_no" else OTHER.get(holds) or (value or 0) + 3


def with_cell(table, column, value):
    first, *rest = table.entries(PROBLEM)
    return replace(PROBLEM, **{table.attribute: [replace(first, **{column.field: value}), *rest]})


def with_setting(setting, value):
    return replace(PROBLEM, settings=replace(PROBLEM.settings, **{setting.key: value}))


def assert_noticed(changed):
    assert fingerprint(changed) != fingerprint(PROBLEM)
    assert [text.say(language) for text in input_changes(PROBLEM, changed) for language in ("en", "pt")]


def assert_refused(problem, sheet, name):
    with pytest.raises(BadInput) as refused:
        validate(problem)
    assert (sheet, name) in {(fault.sheet, fault.column) for fault in refused.value.faults}


@pytest.mark.parametrize(("table", "column"), COLUMNS, ids=lambda named: named.name)
def test_a_column(table, column):
    assert_noticed(with_cell(table, column, other(column.holds, table.values(PROBLEM, column)[0])))
    if column.holds not in ("name", "unit", "units", "yes_no"):
        assert_refused(with_cell(table, column, BAD.get(column.holds, -1)), table.name, column.name)


@pytest.mark.parametrize("setting", schema.RULE_SETTINGS, ids=lambda named: named.name)
def test_a_setting(setting):
    assert_noticed(with_setting(setting, other(setting.holds, setting.default)))
    if setting.holds != "yes_no":
        assert_refused(with_setting(setting, BAD.get(setting.holds, -1)), "Settings", setting.name)
