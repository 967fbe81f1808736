"""A workbook as plain cells, the same whether it came from a file or from the add-in."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta


@dataclass(frozen=True, slots=True)
class Unsaved:
    """A formula whose value is not in the file."""


Cell = None | bool | int | float | str | datetime | time | timedelta | Unsaved
"""An empty cell is None, and an error cell is its text, such as `#N/A`."""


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
