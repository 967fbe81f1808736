"""A workbook as plain cells, the same whether it came from a file or from the add-in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta


@dataclass(frozen=True, slots=True)
class Unsaved:
    """A formula whose value is not in the file."""


Cell = None | bool | int | float | str | datetime | time | timedelta | Unsaved
"""An empty cell is None, and an error cell is its text, such as `#N/A`."""
Place = tuple[int, int]
"""A row and a column, counted from 0."""

TOP_ROWS, TOP_COLUMNS, _LONGEST_HEADING = 20, 30, 60
"""How far a sheet that no step needs is searched for headings. The add-in has the same figures."""


@dataclass(frozen=True, slots=True)
class Area:
    """A block of cells. Rows and columns count from 0, and both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def address(self) -> str:
        first, last = address(self.top, self.left), address(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"


@dataclass(frozen=True, slots=True)
class Grid:
    name: str
    rows: Sequence[Sequence[Cell]] = ()
    """From A1. Rows may differ in length. A sheet that no step needs may hold its title cell alone."""
    merged: tuple[Area, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    hidden: bool = False
    struck: frozenset[Place] = frozenset()
    uncalculated: frozenset[Place] = frozenset()
    """Formulas whose saved values the file itself marks as out of date."""
    suffixes: Mapping[Place, str] = field(default_factory=dict, hash=False)
    """The words that a number's format shows beside it, such as `kW`."""
    headings: tuple[str, ...] = ()
    """Of a sheet that holds its title cell alone, the row that is likeliest to be a header."""

    @property
    def title(self) -> Cell:
        return self.rows[0][0] if self.rows and self.rows[0] else None


@dataclass(frozen=True, slots=True)
class Book:
    grids: tuple[Grid, ...]
    """Every tab in order, chart sheets too, so that no taken name looks free."""
    date1904: bool = False
    bare_clocks: bool = False
    """Whether a cell shown as 2:30 may have come as the plain number 0.104, as from xlwings' client."""
    values_only: bool = False
    """Whether its sender leaves out strike-through and hidden columns."""


def headings_of(rows: Sequence[Sequence[Cell]]) -> tuple[str, ...]:
    """The short texts of the first row near the top that has the most of them."""
    texts = (
        tuple(
            cell for cell in row[:TOP_COLUMNS] if isinstance(cell, str) and 0 < len(cell) <= _LONGEST_HEADING
        )
        for row in rows[:TOP_ROWS]
    )
    return max(texts, key=len, default=())


def column_letters(column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = column // 26 - 1, column % 26
        letters = chr(ord("A") + letter) + letters
    return letters


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def cell_at(address: str) -> Area:
    """The first cell of an address such as `B4` or `B4:C9`."""
    first = address.partition(":")[0]
    letters = first.rstrip("0123456789")
    column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
    row = int(first[len(letters) :]) - 1
    return Area(row, column, row, column)
