"""Tabs that are not read, though they have the header of an input table."""

from collections.abc import Collection, Mapping, Sequence

from locoplan.names import words
from locoplan.schema import DESK_TABLES, EVENTS, SETTINGS, TABLES, YARDS, Table
from locoplan.sheets.grid import Book, Grid, headings_of
from locoplan.sheets.mark import kind_of
from locoplan.texts import Text
from locoplan.workbook.layout.header_reader import HeaderReader
from locoplan.workbook.parse.entry import Entry, Log, clean
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.vocabulary import NOTE_WORDS
from locoplan.workbook.tabs import loosely_named


def warn_of_unread_tabs(book: Book, base: Mapping[str, str], in_use: Collection[str], log: Log) -> None:
    """Hiding a tab says that it is not meant, as long as its table stands on another."""
    warned = {warning.sheet for warning in log.warnings}
    hidden = {grid.name for grid in book.grids if grid.hidden}
    for grid in book.grids:
        if grid.name in in_use or grid.name in warned or kind_of(grid.title) or not (table := _held_by(grid)):
            continue
        read = base.get(table.name)
        if read is None:
            log.warn(grid.name, Text("read.tab_nearly", name=table.text))
        elif read in hidden and not grid.hidden:
            log.warn(read, Text("read.hidden_tab", name=table.text, other=grid.name))
        elif not grid.hidden:
            log.warn(grid.name, Text("read.tab_beside", name=table.text, other=read))


def table_headed(headings: Sequence[str], among: Sequence[Table] = TABLES) -> Table | None:
    """The table that has the most of these headings, of those that lack none."""
    found = []
    for table in among:
        reader = HeaderReader(table, Registers(), lambda row, column: [])
        header = reader.read(_entries(headings), 0)
        # One or two common words, such as Name and Value, could head anything.
        own = any(
            label and label.meaning and label.meaning.own
            for label in map(reader.label, headings[:1] if table is SETTINGS else headings)
        )
        if (
            not header.missing
            and not header.across
            and own
            and header.size >= (3 if table in (YARDS, EVENTS) else 2)
        ):
            found.append((header.size, table))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def _held_by(grid: Grid) -> Table | None:
    headings = grid.headings or headings_of(grid.rows)
    if table := table_headed(headings):
        return table
    # A grid's days are no headings, so its name must help.
    for table in () if NOTE_WORDS.intersection(words(grid.name)) else loosely_named(grid.name):
        header = HeaderReader(table, Registers(), lambda row, column: []).read(_entries(headings), 0)
        if table not in DESK_TABLES and "Yard" in header.columns:
            return table
    return None


def _entries(headings: Sequence[str]) -> dict[int, Entry]:
    return {
        column: Entry(cell, "", 0, column) for column, text in enumerate(headings) if (cell := clean(text))
    }
