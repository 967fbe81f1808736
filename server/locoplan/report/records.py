"""A problem's entries as rows of its input tables."""

from datetime import datetime, time
from itertools import repeat

from locoplan.problem import Problem
from locoplan.schema import CHOICES, Table, as_entry
from locoplan.texts import Language

Entry = None | int | float | str | datetime | time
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
