"""A problem's entries as rows of its input tables."""

from datetime import datetime
from itertools import repeat
from typing import Any, cast

from locoplan.problem import Problem
from locoplan.schema import CHOICES, Holds, Table, choice_text
from locoplan.texts import Language

Entry = None | int | float | str | datetime
Record = list[Entry]


def records(problem: Problem | None, table: Table, language: Language) -> list[Record]:
    """In the order of the table's columns. Settings are not among them."""
    if problem is None:
        return []
    columns = [
        [
            None if usual and not column.required and column.holds not in CHOICES else value
            for value, usual in zip(table.values(problem, column), table.usual(problem, column), strict=True)
        ]
        for column in table.columns
    ]
    holds = [column.holds for column in table.columns]
    return [list(map(as_entry, row, holds, repeat(language))) for row in zip(*columns, strict=True)]


def as_entry(value: Any, holds: Holds, language: Language) -> Entry:
    """What a cell shows for a value."""
    if value is not None and holds in CHOICES:
        return choice_text(("yes" if value else "no") if holds == "yes_no" else value).say(language)
    return ", ".join(value) if isinstance(value, tuple) else cast(Entry, value)
