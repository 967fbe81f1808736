"""What all tables share: each cell is read by what the schema says that its column holds."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar

from locoplan.clock import Time
from locoplan.names import fold
from locoplan.schema import POWER, TABLES, TRAINS, Column, Table
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.context.timeline import Numbers, Timeline, clock_numbers
from locoplan.workbook.context.values import Values
from locoplan.workbook.layout.header import Record, clock_of
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Unreadable, is_filled
from locoplan.workbook.parse.register import Registers

T = TypeVar("T")

_ROW: Callable[[Entry], int] = attrgetter("row")
LABELS = {column.name: column.text for table in TABLES for column in (*table.columns, *table.shorthand)}


class TableReader:
    """Reads the tables of one scenario. A row with a fault is left out, after all its cells are checked."""

    def __init__(self, values: Values, timeline: Timeline, registers: Registers) -> None:
        self.values = values
        self.timeline = timeline
        self.registers = registers
        self.log = values.log
        self.yard = values.listed(registers.yards)
        self.type = values.listed(registers.types)
        self.trains: dict[str, str] = {}
        """Each train's spelling, which is the first one met."""
        self.unread_trains: set[str] = set()
        self.backwards: list[tuple[Entry, Entry, Text]] = []
        self.weekly_stops: dict[tuple[str | None, ...], list[int]] = {}
        """By train, yard and column, the times of the legs with Days."""
        self.cells_laid_out = 0
        self._spelt: dict[str, str] = {}

    def rows(self, records: Records, table: Table, *apart: str) -> Iterator[tuple[Record, dict[str, Any]]]:
        """Each record with its row and its sound cells, by field. The caller reads the columns `apart`."""
        present = {name.removesuffix(" clock") for name in set[str]().union(*records.rows)}
        listed = (*table.columns, *(POWER if table is TRAINS else ()))
        columns = [column for column in listed if column.name in present and column.name not in apart]
        # A column repeats its names and figures, so each sound one is read once. A time may span two cells.
        readers = [
            (
                c.field,
                "" if c.holds in ("time", "day") else c.name,
                self._reader(c, records),
                dict[Cell, Any](),
            )
            for c in columns
        ]
        required = {column.name for column in columns if column.required}
        for row in records.rows:
            given = {}
            for field, name, read, known in readers:
                entry = row.get(name)
                if entry is None or entry.unit or type(entry.value) is bool:
                    value = read(row)
                elif entry.value is None and name not in required:
                    continue
                elif (value := known.get(entry.value)) is None:
                    value = known[entry.value] = read(row)
                if value is not None:
                    given[field] = value
            given["row"] = sheet_row(row)
            yield row, given

    def _reader(self, column: Column, records: Records) -> Callable[[Record], Any]:
        if column.holds in ("time", "day"):
            return partial(self._moment, column, clock_numbers(records.rows, column.name))
        read: Callable[[Entry], Any] = self.values.reader(column.holds)
        if column.holds == "hours":
            clocks = self.values.are_clocks(
                [row[column.name].value for row in records.rows if column.name in row]
            )
            unit = records.header.units.get(column.name) if records.header else None
            read = partial(self.values.hours, unit=unit, clocks=clocks)
        names = {"yard": self.yard, "yards": self._yards, "type": self.type, "types": self._types}
        read = names.get(column.holds, read)
        read = self.train if column.name == "Train" else read
        return partial(self.need if column.required else self.may, name=column.name, read=read)

    def _moment(self, column: Column, numbers: Numbers, row: Record) -> Time | None:
        wanted = column.required or is_filled(time_entry(row, column.name))
        minutes = self.time(row, column.name, numbers) if wanted else None
        return None if minutes is None else self.timeline.time(minutes)

    def _yards(self, entry: Entry) -> tuple[str, ...]:
        yards = self.registers.yards
        found = (self.yard(entry),) if yards.knows(entry.value) else yards.one_or_more(entry.value)
        # With no Yards sheet, the yards are those that the timetable and Supply name.
        for name in found if yards.spellings and not yards.tab else ():
            if not yards.knows(name):
                raise Unreadable(Text("read.shop.no_such_yard", value=name))
        return found

    def _types(self, entry: Entry) -> tuple[str, ...]:
        return self.registers.types.several(entry.value)

    def need(self, row: Record, name: str, read: Callable[[Entry], T]) -> T | None:
        return self.values.required(row.get(name), LABELS[name], read)

    def may(self, row: Record, name: str, read: Callable[[Entry], T]) -> T | None:
        return self.need(row, name, read) if name in row and is_filled(row[name]) else None

    def train(self, entry: Entry) -> str:
        name = entry.value if isinstance(entry.value, str) else self.values.name(entry)
        if name not in self._spelt:
            plain = fold(name) if re.fullmatch(r"\d+[.,]0+", name) else name
            self._spelt[name] = self.trains.setdefault(fold(name), plain)
        return self._spelt[name]

    def time(self, row: Record, name: str, numbers: Numbers, after: int | None = None) -> int | None:
        if (minutes := self.timeline.read_again(row, name)) is not None:
            return minutes
        entry = time_entry(row, name)
        if entry and entry.value is None:
            self.log.fault(entry, Text("read.blank", name=LABELS[name]))
            return None
        return self.timeline.read(row, name, numbers, after, follows=name == "Arrives")

    def finish(self) -> None:
        """A date with a wrong year is one fault, not also an arrival before its departure."""
        outside = self.timeline.finish(self.values.limits)
        for start, end, message in self.backwards:
            if start not in outside and end not in outside:
                self.log.fault(end, message)

    def ends_too_soon(self, row: Record, start: str, message: Text) -> None:
        end = row.get("Arrives") or row.get(clock_of("Arrives")) or row["Running time"]
        self.backwards.append((row[start], end, message))

    def warn_if_twice(self, met: dict[object, int], same: object, row: Record, number: int) -> None:
        if (first := met.setdefault(same, number)) != number:
            self.log.warn(row["Train"]._replace(row=number - 1), Text("read.row_twice", row=first))


def time_entry(row: Record, name: str) -> Entry | None:
    """The cell that stands for a time which may be split in two: a filled one, if there is any."""
    entry, clock = row.get(name), row.get(clock_of(name))
    return entry if clock is None or (entry and not (is_filled(clock) and entry.value is None)) else clock


def sheet_row(row: Record) -> int:
    """Cells taken from a header or from a row above lie higher than the record's own."""
    return (row["Stop"].row if "Stop" in row else max(map(_ROW, row.values()))) + 1
