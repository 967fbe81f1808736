"""A result table as data, from which both a sheet and a DataFrame are made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from locoplan.clock import DAY, Time, to_minutes
from locoplan.sheets.sheet import Value
from locoplan.texts import Language, say

Holds = Literal["text", "prose", "time", "count", "row", "hp", "money", "hours", "share", "seconds"]
"""`prose` is text that may run over several lines, and `row` a row number on an input sheet."""


@dataclass(frozen=True, slots=True)
class Column:
    key: Value
    """The column's name in a DataFrame."""
    label: str
    holds: Holds


@dataclass(frozen=True, slots=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    alarms: Sequence[int] = ()
    """The rows that must stand out."""
    groups: Sequence[int] = ()
    """The rows that begin a day, a yard or a locomotive."""
    on_screen: int | None = None
    """How many of the columns the page shows, where it has no room for all."""

    def position(self, key: str) -> int:
        return [column.key for column in self.columns].index(key)


def columns(language: Language, holds: dict[str, Holds]) -> list[Column]:
    return [Column(key, say(language, f"heading.{key}"), what) for key, what in holds.items()]


def changes(values: Sequence[object]) -> list[int]:
    """Where a value differs from the one before it."""
    return [index for index in range(1, len(values)) if values[index] != values[index - 1]]


def new_days(times: Iterable[Time]) -> list[int]:
    """Where each day begins, if they are in order."""
    days = [to_minutes(time) // DAY for time in times]
    return changes(days) if days == sorted(days) else []
