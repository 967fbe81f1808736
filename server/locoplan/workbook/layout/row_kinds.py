"""Tell the rows of data under a header from the totals, notes and headings among them."""

from collections import Counter
from datetime import datetime, time
from typing import Literal

from locoplan.names import squeeze, words
from locoplan.schema import DESK_TABLES, SETTINGS, TYPES, YARDS, Table
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.layout.asides import is_bare_total, is_note, is_total
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header, stamp_of
from locoplan.workbook.parse.entry import Entry, Log, as_text, breakage, quoted
from locoplan.workbook.parse.numbers import figure_in
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.times import WEEKDAYS
from locoplan.workbook.parse.vocabulary import PLAIN_TOTAL_WORDS, SUMMARY_WORDS, TOTAL_WORDS, UNITS, word_set

Sort = Literal["data", "total", "heading", "other"]

_CAPTION_WORDS = {*WEEKDAYS, *UNITS} | word_set("feira hp cv r dd mm yy yyyy aa aaaa hh un units qty qtd")
_NOTHING = {0, time(), datetime(1899, 12, 30), "-"}
"""What a row of formulas shows where it points at an empty row."""
_PREFILLED = {"Kind", "Capacity", "Cost", "Priority", "Max units", "Types"}
"""Drop-downs and formulas in these are often filled in further down than the data."""
_QUANTITIES = ("HP", "Count", "Cost", "Capacity", "Hours")


class RowClassifier:
    """No row that has a figure is left out, unless it is shown to be a total."""

    def __init__(self, sheet: Sheet, table: Table, registers: Registers, log: Log) -> None:
        self.sheet = sheet
        self.table = table
        self.registers = registers
        self.log = log
        self.holds = {column.name: column.holds for column in (*table.columns, *table.shorthand)}
        self.start = next((name for name, holds in self.holds.items() if holds == "time"), "")
        self.unsummed: list[int] = []
        self.sums = (Counter[int](), Counter[int]())
        """Each column's sum in hundredths: over the table, and since the last total."""
        self.since_total = 0
        self._yards: dict[Cell, bool] = {}
        self._times: dict[str, bool] = {}

    def is_plain(self, header: Header, cells: dict[int, Cell]) -> bool:
        """Most rows show at a glance that they are data: they name a known yard and give a time."""
        yard = cells.get(header.columns.get("Yard", header.columns.get("From", -1)))
        moment = cells.get(header.columns.get(self.start, -1))
        if yard not in self._yards:
            self._yards[yard] = self.registers.yards.knows(yard) and not is_bare_total(yard)
        if isinstance(moment, str) and not moment[0].isdigit():
            if moment not in self._times:
                self._times[moment] = stamp_of(moment) is not None
            return self._yards[yard] and self._times[moment]
        return self._yards[yard] and moment is not None

    def is_known(self, name: str, cell: Cell) -> bool:
        if self.holds.get(name) in ("yard", "yards"):
            return self.registers.yards.knows(cell)
        return self.holds.get(name) == "type" and self.registers.types.knows(cell)

    def count(self, row: int) -> None:
        """Take a row of data into the sums."""
        self.unsummed.append(row)
        self.since_total += 1

    def sort(self, header: Header, row: int) -> Sort:
        cells, tab = self.sheet.rows[row], self.sheet.name
        used = [column for column in cells if column in header.spread or column in header.columns.values()]
        if not used or self.table in (YARDS, SETTINGS):
            return "data" if used else "other"
        first = Entry(cells[used[0]], tab, row, used[0])
        if self.table in DESK_TABLES:
            # These have neither totals nor headings, and a row that is half typed must be a fault.
            noted = len(used) == 1 and is_note(first.value)
            if noted:
                self.log.assume(first, Text("read.note_row", value=quoted(first.value)), tab)
            return "other" if noted else "data"
        given = self._given(header, row)
        spread = [cells[column] for column in used if column in header.spread]
        values = [*given.values(), *spread]
        known = any(self.is_known(name, cell) for name, cell in given.items())
        if self._is_called_total(header, cells, given, known) or (
            not known and self._is_sum(header, row, used)
        ):
            self.log.assume(first, Text("read.total_row"), tab)
            self._add_up()
            self.sums[1].clear()
            self.since_total = 0
            return "total"
        if not known and (all(cell in _NOTHING for cell in values) or all(map(_is_caption, values))):
            return "other"
        if any(map(breakage, values)):
            return "data"
        figures = [cell for cell in (*spread, *map(given.get, _QUANTITIES)) if figure_in(cell) is not None]
        sentence = self.table is TYPES and len(values) == 1 and len(as_text(first.value).split()) > 3
        noted = sentence or is_note(cells[min(cells)]) or is_note(first.value)
        if noted and not known and not figures and len(given) < 4:
            self.log.assume(first, Text("read.note_row", value=quoted(first.value)), tab)
            return "other"
        if self.table is TYPES or spread:
            return "data"
        heading = len(given) == 1 and "Unit" not in given and not figures
        prefilled = not header.missing and all(
            n in _PREFILLED and not self.table.column(n).required for n in given
        )
        if (heading or prefilled) and not (header.across and known):
            self.log.assume(first, Text("read.heading_row", value=quoted(first.value)), tab)
        return "heading" if heading else "other" if prefilled else "data"

    def _given(self, header: Header, row: int) -> dict[str, Cell]:
        """A row's filled cells by column name, with those that are merged down into it."""
        given: dict[str, Cell] = {}
        for name, column in header.columns.items():
            if column in self.sheet.rows[row]:
                given[name] = self.sheet.rows[row][column]
            elif (merged := self.sheet.merged_into(row, column)) and header.last_row < merged.row < row:
                given[name] = merged.value
        return given

    def _is_called_total(
        self, header: Header, cells: dict[int, Cell], given: dict[str, Cell], known: bool
    ) -> bool:
        labels = [
            cell for name, cell in given.items() if is_bare_total(cell) or not self.is_known(name, cell)
        ]
        if not known:
            left = min(header.columns.values(), default=0)
            labels += [cell for column, cell in cells.items() if column < left]
        if stamp_of(given.get(self.start)):
            # A day's subtotal has a time, and so has a count of the times, but neither has a yard.
            yard = given.get("Yard", given.get("From"))
            if yard is None:
                return any(map(is_bare_total, labels))
            return is_total(yard, PLAIN_TOTAL_WORDS) and not self.registers.yards.knows(yard)
        if self.start and not known and self.start not in given and any(map(_is_summary_word, labels)):
            return True
        return any(is_total(cell, PLAIN_TOTAL_WORDS if known else TOTAL_WORDS) for cell in labels)

    def _is_sum(self, header: Header, row: int, used: list[int]) -> bool:
        """A row of sums needs no label."""
        figures = {column: figure_in(self.sheet.rows[row][column]) for column in used}
        if None in figures.values() or self.table is TYPES or header.columns.get(self.start) in figures:
            return False
        self._add_up()
        if not any(sums and all(_hundredths(v) == sums[c] for c, v in figures.items()) for sums in self.sums):
            return False
        if header.across and self.since_total == 1 and row != self.sheet.numbers[-1]:
            place = Entry(None, self.sheet.name, row, header.columns.get("Yard", used[0]))
            self.log.fault(place, Text("read.grid.total_or_more"))
        return True

    def _add_up(self) -> None:
        """Only a row that may be a total needs the sums, so they are brought up to date here."""
        for row in self.unsummed:
            figures = {column: _hundredths(figure_in(cell)) for column, cell in self.sheet.rows[row].items()}
            for sums in self.sums:
                sums.update(figures)
        self.unsummed.clear()


def _hundredths(figure: float | None) -> int:
    return round(100 * min(max(figure or 0, -1e15), 1e15))


def _is_summary_word(cell: Cell) -> bool:
    return squeeze(as_text(cell)[:20]) in SUMMARY_WORDS


def _is_caption(cell: Cell) -> bool:
    """A unit or a weekday, written under the header."""
    return isinstance(cell, str) and not breakage(cell) and set(words(cell)) <= _CAPTION_WORDS
