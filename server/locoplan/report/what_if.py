"""A remedy as a new scenario of the workbook, for Try it."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import cast

from locoplan.analysis.fingerprint import fingerprint
from locoplan.clock import Time, from_minutes
from locoplan.edits import edit_from_json, edited
from locoplan.faults import BadInput, Fault
from locoplan.names import BASE, find
from locoplan.problem import Problem
from locoplan.report import stale
from locoplan.report.input_rows import Row, input_sheet
from locoplan.report.placing import Tabs
from locoplan.report.records import records
from locoplan.report.sheets.remedies import CODE
from locoplan.schema import DEMAND, MANUAL, RULE_SETTINGS, SETTINGS, TABLES, TRAINS, Table, as_entry
from locoplan.sheets.grid import Book, Cell
from locoplan.sheets.sheet import Update, Value
from locoplan.texts import Language, Text, say
from locoplan.validation import validate
from locoplan.workbook.scenario import Reading, Scenario
from locoplan.workbook.tabs import split_name


def selected_remedy(reading: Reading, book: Book, line: Sequence[Cell]) -> tuple[str, str]:
    """The scenario whose plan the result sheets show, and the edits that this line of Remedies holds."""
    code = next((cell for cell in line if isinstance(cell, str) and cell.startswith(CODE)), None)
    if code is None:
        raise BadInput([Fault(Text("remedy.select"))], reading.language)
    for name, then in stale.recorded(Tabs(book), "summary").items():
        if name in reading.scenarios and fingerprint(reading.sound(name)[1]) == then:
            return name, code.removeprefix(CODE)
    raise BadInput([Fault(Text("remedy.stale"))], reading.language)


def shown_now(reading: Reading, book: Book) -> Time | None:
    """The Now of the plan on the result sheets, from which its remedies were found."""
    base = reading.scenarios[BASE]
    minute = stale.recorded_now(Tabs(book), base.typed_now)
    return None if minute is None or base.problem is None else from_minutes(minute, base.problem.dated)


def scenario_update(reading: Reading, book: Book, name: str, edits: str) -> Update:
    """A tab for each table in which the scenario `name`, with these edits in JSON, differs from Base.

    They are written out from what was read, since a copy would have to be edited in the user's own layout.
    """
    (scenario, problem), language = reading.sound(name), reading.language
    wanted = _tables(scenario, _edited(problem, edits, language), language)
    held = {
        one.name: _tables(one, one.problem, language) for one in reading.scenarios.values() if one.problem
    }
    if wanted in held.values():
        return Update((), (), ("", ""))
    differing = {table for table in TABLES if wanted[table] != held.get(BASE, {}).get(table)}
    if scenario.sources[DEMAND.name].tab == scenario.sources[TRAINS.name].tab and differing & {
        DEMAND,
        TRAINS,
    }:
        differing |= {DEMAND, TRAINS}
    if SETTINGS in differing and scenario.by_weekday:
        # The new Settings has no First day and Last day to lay the week out by.
        differing |= {DEMAND, TRAINS}
    differing = differing - {MANUAL} if problem.manual is None else differing | {MANUAL}
    names = (say(language, "remedy.scenario", number=number) for number in count(1))
    # A tab of such a name is the user's, even if it holds no table.
    taken = [*reading.scenarios, *(split_name(grid.name)[1] for grid in book.grids)]
    new = next(one for one in names if not find(one, taken))
    sheets = (
        input_sheet(table, f"{table.label(language)} ({new})", wanted[table], language)
        for table in TABLES
        if table in differing
    )
    return Update(tuple(sheets), (), ("", ""))


def _edited(problem: Problem, edits: str, language: Language) -> Problem:
    # The text comes from a cell or from the page, and may be anything.
    with suppress(
        BadInput, ArithmeticError, AttributeError, LookupError, StopIteration, TypeError, ValueError
    ):
        changed = edited(problem, [edit_from_json(edit, problem.hp) for edit in json.loads(edits)])
        validate(changed)
        if changed != problem:
            return changed
    raise BadInput([Fault(Text("remedy.stale"))], language)


def _tables(scenario: Scenario, problem: Problem, language: Language) -> dict[Table, list[Row]]:
    tables = {
        table: [
            dict(zip((c.name for c in table.columns), cast(list[Value], row), strict=True))
            for row in records(problem, table, language)
        ]
        for table in TABLES
    }
    settings = replace(problem.settings, now=scenario.typed_now)
    tables[SETTINGS] = [
        {"Setting": setting.label(language), "Value": as_entry(value, setting.holds, language)}
        for setting in RULE_SETTINGS
        if (value := getattr(settings, setting.key)) is not None
    ]
    return tables
