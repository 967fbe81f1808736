"""A table's header: which sheet column holds what, whether in a list or in a grid."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from locoplan.names import fold
from locoplan.schema import TRAINS, Table
from locoplan.sheets.grid import Cell
from locoplan.texts import Language
from locoplan.workbook.parse.entry import Entry, Unreadable, as_text, is_dash
from locoplan.workbook.parse.numbers import figure_in
from locoplan.workbook.parse.times import Stamp, parse_time

GRIDS = {"Demand": ("HP", ("When", "Yard")), "Supply": ("Count", ("Type", "Available", "Yard"))}
"""For a table that may be a grid, the column that fills it and those that may run across the top."""

ANY_YEAR = date(2000, 7, 1)
_TICKS = frozenset(["x", "1", "✓", "✔", "•", "●", "yes", "y", "sim", "s", "true"])
_NO_TICKS = frozenset(["0", "no", "n", "nao", "false"])


Record = dict[str, Entry]
"""A row's cells by column name. A blank cell has an entry too, so that a fault can point at it."""


def clock_of(name: str) -> str:
    """The key of the column that holds the time of day, where a time is split in two."""
    return f"{name} clock"


@dataclass
class Header:
    table: Table
    cells: dict[int, Entry]
    """Every filled header cell, by its sheet column."""
    last_row: int
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    across: str | None = None
    """In a grid, the column whose values are the header cells of `spread`."""
    spread: dict[int, dict[str, Entry]] = field(default_factory=dict)
    rivals: list[tuple[str, int]] = field(default_factory=list)
    """Further sheet columns with as good a claim to a name."""
    votes: list[Language | None] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)
    """Columns whose header says more than their name, or whose cells had to show what they are."""
    ticks: dict[int, int] = field(default_factory=dict)
    """The weekday of each sheet column that holds ticks in place of Days."""
    aids: dict[int, str] = field(default_factory=dict)
    """Sheet columns that only say how to read a row, such as its status, and what each is for."""
    unused: list[Entry] = field(default_factory=list)
    """The headings of filled columns that are not read and have no remark of their own."""

    @property
    def missing(self) -> list[str]:
        given = {*self.columns, *(name for name in ("Arrives",) if clock_of(name) in self.columns)}
        if self.across:
            given |= {self.across, GRIDS[self.table.name][0]}
        if "Unit" in given:
            given.add("Count")
        if "Running time" in given:
            given.add("Arrives")
        if self.lists_stops:
            given |= {"From", "To", "Arrives"}
        return [column.name for column in self.table.columns if column.required and column.name not in given]

    @property
    def lists_stops(self) -> bool:
        return self.table is TRAINS and "Yard" in self.columns

    @property
    def size(self) -> int:
        return len(self.columns) + len(self.spread)

    @property
    def others(self) -> list[Entry]:
        used = {
            *self.columns.values(),
            *self.spread,
            *self.ticks,
            *self.aids,
            *(column for _, column in self.rivals),
        }
        return [entry for column, entry in self.cells.items() if column not in used]


def stamp_of(cell: Cell, weekdays: bool = False) -> Stamp | None:
    """What kind of time a cell holds, if any. Its year may be made up.

    A weekday's name alone is mostly a caption to a date, so it counts only with `weekdays`.
    """
    try:
        stamp = None if cell is None else parse_time(cell, near=ANY_YEAR)
    except Unreadable:
        return None
    bare = stamp and stamp.form == "weekday" and not any(map(str.isdigit, as_text(cell)))
    return None if bare and not weekdays else stamp


def is_tick(cell: Cell) -> bool:
    """A mark in a grid that says that a train runs on that day."""
    return fold(as_text(cell)) in _TICKS


def is_blank_tick(cell: Cell) -> bool:
    return cell is None or is_dash(cell) or fold(as_text(cell)) in _NO_TICKS


def are_road_numbers(cells: Sequence[Cell]) -> bool:
    """No yard holds a hundred units of each type, and no two locomotives share a number."""
    figures = [figure for cell in cells if (figure := figure_in(cell)) is not None]
    return 1 < len(set(figures)) == len(figures) and min(figures) >= 100
