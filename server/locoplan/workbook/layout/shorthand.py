"""Finds the columns by which a timetable is typed once: Days, a running time, a day offset, stops and HP.

They are looked for among the columns that the table's own names have left over.
"""

import re
from collections.abc import Callable, Sequence
from datetime import timedelta

from locoplan.names import fold, words
from locoplan.schema import DAYS, POWER, RUNNING_TIME, TRAINS
from locoplan.sheets.grid import Cell
from locoplan.workbook.layout.header import Header, clock_of, is_blank_tick, is_tick, stamp_of
from locoplan.workbook.layout.labels import Label, look_up, spaced, unit_in
from locoplan.workbook.parse.entry import Entry, as_text
from locoplan.workbook.parse.numbers import HORSEPOWER
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.vocabulary import FOREIGN_WORDS, NOTE_WORDS, column_words, word_set
from locoplan.workbook.parse.weekdays import INITIALS, parse_weekdays, weekday_of

_OFFSET = re.compile(
    r"offset|defasagem|next day|dia seguinte|days? later|dias? depois|\+ ?(?:1|d)|(?:\bd|days?|dias?) ?\+"
)
_DAYS_ON = re.compile(r"(?:d ?)?\+ ?\d|0|d")
_LEAVING = word_set("departure departs depart dep when partida saida")
_ARRIVING = word_set("arrival arrives arrive arr chegada")


def are_times_of_day(cells: Sequence[Cell]) -> bool:
    return any(map(_may_be_clock, cells))


def _may_be_clock(cell: Cell) -> bool:
    if isinstance(cell, timedelta) or re.fullmatch(r"\d{3,4}|\d\d\.\d\d", as_text(cell)):
        return not isinstance(cell, float) or cell.is_integer()
    stamp = stamp_of(cell)
    return stamp is not None and stamp.is_within_a_day


class Shorthand:
    def __init__(self, header: Header, registers: Registers, below: Callable[[int, int], list[Cell]]) -> None:
        self.header = header
        self.registers = registers
        self.below = below
        self.start = "Departs" if header.table is TRAINS else "When"

    def place(self, powered: bool) -> None:
        header, columns = self.header, self.header.columns
        if powered and self._take("HP"):
            # Without an HP, `Max units` is another name for Capacity.
            capacity = header.cells.get(columns.get("Capacity", -1))
            if capacity and self._label(capacity, "Max units"):
                del columns["Capacity"]
            for column in POWER[1:]:
                self._take(column.name)
        if header.table is TRAINS and columns.keys().isdisjoint(("From", "To")):
            self._take("Yard")
        if not header.others:
            return
        if "To" in columns and columns.keys().isdisjoint(("Arrives", clock_of("Arrives"))):
            self._take(RUNNING_TIME.name)
        at = columns.get(clock_of(self.start), columns[self.start])
        head, times = header.cells.get(at), self._cells(at)
        in_hours = head is not None and unit_in(as_text(head.value).partition("(")[2]) in ("hours", "minutes")
        if not times or in_hours or are_times_of_day(times):
            self._find_offsets()
            if not self._find_ticks():
                self._find_days()

    def _cells(self, column: int) -> list[Cell]:
        return self.below(self.header.last_row, column)

    def _label(self, head: Entry, name: str) -> Label | None:
        label = look_up(spaced(head.value), column_words(self.header.table.name, shorthand=True))
        return label if label and label.meaning and label.meaning.name == name else None

    def _take(self, name: str) -> bool:
        """Place the column of that name, if one fits. A second as good is a rival."""
        found = []
        for head in self.header.others:
            if (label := self._label(head, name)) and label.meaning and self._is_borne_out(name, head, label):
                rank = (
                    not self._cells(head.column),
                    label.unit in HORSEPOWER,
                    not label.exact,
                    not label.meaning.own,
                )
                found.append((rank, head.column, label.unit))
        if not found:
            return False
        (best, column, unit), *others = sorted(found)
        self.header.columns[name] = column
        if unit:
            self.header.units[name] = unit
        self.header.rivals += [
            (name, c) for rank, c, _ in others if rank == best and self._cells(c) != self._cells(column)
        ]
        return True

    def _is_borne_out(self, name: str, head: Entry, label: Label) -> bool:
        cells = self._cells(head.column)
        if name != "HP" and FOREIGN_WORDS.intersection(words(spaced(head.value))):
            return False
        if not cells or (label.meaning and label.meaning.own and label.exact):
            return True
        if name == "Types":
            return any(map(self.registers.types.mentioned_in, cells))
        return name != "Yard" or self.registers.yards.open or any(map(self.registers.yards.knows, cells))

    def _find_offsets(self) -> None:
        """A column of days to add belongs to the time that it names, or else to the one on its left."""
        columns = self.header.columns
        for head in self.header.others:
            text, cells = fold(spaced(head.value)), [fold(as_text(cell)) for cell in self._cells(head.column)]
            parts = set(words(text))
            by_cells = any("+" in cell for cell in cells) and all(map(_DAYS_ON.fullmatch, cells))
            if (_OFFSET.search(text) or by_cells) and parts.isdisjoint(
                ("utc", "gmt", "zone", "h", "hours", "min")
            ):
                beside = head.column - 1 in (columns[self.start], columns.get(clock_of(self.start)))
                name = self.start if parts & _LEAVING or (beside and not parts & _ARRIVING) else "Arrives"
                if name in columns or clock_of(name) in columns:
                    self.header.aids[head.column] = f"{name} offset"

    def _find_ticks(self) -> bool:
        others = self.header.others
        named = {head.column: day for head in others if (day := weekday_of(head.value)) is not None}
        initials = "".join(text if len(text := fold(as_text(head.value))) == 1 else " " for head in others)
        for week in INITIALS:
            for first, letters in ((0, week), (6, week[6] + week[:6])):
                if (at := initials.find(letters)) >= 0:
                    named = {head.column: (first + n) % 7 for n, head in enumerate(others[at : at + 7])}
        # The header may come again on each printed page.
        heads = (head for head in others if head.column in named)
        cells = [cell for head in heads for cell in self._cells(head.column) if cell != head.value]
        if len(named) < 2 or 2 * sum(is_tick(cell) or is_blank_tick(cell) for cell in cells) < len(cells):
            return False
        self.header.ticks = named
        return True

    def _find_days(self) -> None:
        """By its heading, or else by cells such as `Mon-Fri`."""
        if self._take(DAYS.name):
            return
        for head in self.header.others:
            cells = self._cells(head.column)
            days = [days for cell in cells if not as_text(cell).isdigit() and (days := parse_weekdays(cell))]
            is_note = NOTE_WORDS.intersection(words(spaced(head.value)))
            if not is_note and 2 * len(days) > len(cells) and any(len(some) > 1 for some in days):
                self.header.columns[DAYS.name] = head.column
                return
