"""Find a table on a sheet, under whatever titles and notes stand above it."""

from locoplan.names import fold
from locoplan.schema import SETTINGS, YARDS, Table
from locoplan.sheets.grid import Cell
from locoplan.workbook.layout.asides import is_total
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import GRIDS, Header, stamp_of
from locoplan.workbook.layout.header_reader import HeaderReader
from locoplan.workbook.layout.labels import look_up
from locoplan.workbook.parse.entry import Entry, as_text, is_number
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.vocabulary import (
    setting_words,
)

_HEADER_WITHIN = 120
"""Filled rows that are searched for the header."""


class HeaderFinder:
    def __init__(self, sheet: Sheet, table: Table, registers: Registers, powered: bool = False) -> None:
        self.sheet = sheet
        self.table = table
        self.registers = registers
        self.reader = HeaderReader(table, registers, sheet.below, powered)

    def find(self) -> Header | None:
        """The first complete header, or else the row that comes closest to one."""
        header = self._search()
        if self.table.name in GRIDS and (header is None or header.missing):
            self.reader.weekdays = True
            if (grid := self._search()) and not grid.missing:
                return grid
        return header

    def _search(self) -> Header | None:
        candidates = []
        rows = self.sheet.numbers[:_HEADER_WITHIN]
        for row in rows:
            header = self.at(row)
            if (
                not header.missing
                and not self._is_title(header)
                and (not header.across or self._has_rows(header))
            ):
                return header
            candidates.append(header)
        best = min(candidates, key=lambda header: (len(header.missing), -header.size), default=None)
        if best and best.columns and (not best.missing or self.table is not SETTINGS or best.size > 1):
            return best
        return self._without_header() or (best if best and best.columns else None)

    def at(self, row: int) -> Header:
        """This row as a header, together with the next where the two make a better one."""
        single = self.reader.read(self.sheet.entries(row), row)
        if single.rivals:
            single = self._main_block(single)
        if not self._may_continue(single):
            return single
        lower = self.sheet.entries(row + 1)
        cells, clocks = self._stacked(single, lower)
        double = self.reader.read(cells, row + 1, clocks)
        alone = self.reader.read(lower, row + 1)
        beats_upper = clocks or single.missing or double.size >= single.size + bool(single.across)
        beats_lower = (
            alone.missing or alone.rivals or double.size > alone.size or self._has_gaps(alone, single)
        )
        return double if beats_upper and beats_lower and not double.missing else single

    def _main_block(self, header: Header) -> Header:
        """Leave out a legend or a summary that stands beside the table, past an empty column."""
        blocks: list[dict[int, Entry]] = [{}]
        for column, entry in header.cells.items():
            if (
                blocks[-1]
                and column - 1 not in header.cells
                and not self.sheet.below(header.last_row, column - 1)
            ):
                blocks.append({})
            blocks[-1][column] = entry
        tables = [self.reader.read(block, header.last_row) for block in blocks]
        complete = [table for table in tables if not table.missing]
        return complete[0] if len(complete) == 1 else header

    def _may_continue(self, upper: Header) -> bool:
        """Whether the next row can be more of the header rather than the first of the data."""
        lower = self.sheet.rows.get(upper.last_row + 1)
        if not lower or self.table in (SETTINGS, YARDS):
            return False
        if not any(self._is_label(e.value) for e in upper.cells.values()):
            # Days over their times of day may leave the corner's label to the lower row.
            days = all(stamp_of(entry.value) for entry in upper.cells.values())
            clocks = self._all_clocks(self.sheet.entries(upper.last_row + 1))
            return days and clocks and any(map(self._is_label, lower.values()))
        if not upper.missing and not upper.across:
            return all(map(self._is_label, lower.values()))
        places = (column for name, column in upper.columns.items() if name in ("Yard", "From", "Type"))
        return not any(self._is_name(lower.get(column)) for column in places if not self._names_across(lower))

    def _all_clocks(self, cells: dict[int, Entry]) -> bool:
        stamps = [stamp for entry in cells.values() if (stamp := stamp_of(entry.value))]
        return all(s.is_within_a_day for s in stamps) and any(
            s.day_first or s.kind == "clock" for s in stamps
        )

    def _names_across(self, cells: dict[int, Cell]) -> bool:
        return all(self._is_name(cell) or self._is_label(cell) or is_total(cell) for cell in cells.values())

    def _has_gaps(self, lower: Header, upper: Header) -> bool:
        """Whether a column of the upper row would be lost with the lower row alone."""
        return any(column not in lower.cells for column in upper.columns.values()) and len(upper.columns) > 1

    def _stacked(self, upper: Header, lower: dict[int, Entry]) -> tuple[dict[int, Entry], dict[int, Entry]]:
        """Two rows as one: `Departs` over `Date` and `Time`, or a day over its times of day."""
        cells, clocks = dict(upper.cells), {}
        under_days = self._all_clocks(lower)
        for column, entry in lower.items():
            # A heading that is merged or centred over several columns stands in the first of them.
            above = upper.cells.get(max((c for c in upper.cells if c <= column), default=-1))
            stamp, day = stamp_of(entry.value), stamp_of(above.value) if above else None
            joined = f"{as_text(above.value)} {entry.value}" if above else None
            if above and day and stamp and under_days:
                cells[column], clocks[column] = above._replace(column=column), entry
            elif isinstance(entry.value, str) and (label := self.reader.label(joined)) and label.meaning:
                cells[column] = entry._replace(value=joined)
            elif not upper.across and (
                column not in upper.columns.values() or stamp or self._is_name(entry.value)
            ):
                cells[column] = entry
        return cells, clocks

    def _is_label(self, cell: Cell) -> bool:
        return self.reader.label(cell) is not None

    def _is_name(self, cell: Cell) -> bool:
        return self.registers.types.knows(cell) or self.registers.yards.knows(cell)

    def _is_title(self, header: Header) -> bool:
        """A lone `Yards` heads the list only if no better header follows."""
        if self.table is not YARDS or self._is_own(header):
            return False
        rows = self.sheet.after(header.last_row, 4)
        following = (self.reader.read(self.sheet.entries(row), row) for row in rows)
        for other in following:
            # A yard may be called Depot or Terminal, which would also do as a header.
            heading = "" if other.missing else fold(as_text(other.cells[other.columns["Yard"]].value))
            if heading and (
                self._is_own(other)
                or {"name", "nome"} & set(heading.split())
                or len(other.cells) > len(header.cells)
            ):
                return True
        return False

    def _is_own(self, header: Header) -> bool:
        label = self.reader.label(header.cells[header.columns["Yard"]].value)
        return bool(label and label.meaning and label.meaning.own and label.exact)

    def _has_rows(self, header: Header) -> bool:
        """Tells a grid from a title such as `Week, 10`, which has a better header before any data."""
        for row in self.sheet.after(header.last_row, 10):
            other = self.reader.read(self.sheet.entries(row), row)
            if not other.missing and (other.size >= header.size or not other.across or other.votes):
                return False
            if self._is_name(self.sheet.rows[row].get(header.columns.get("Yard", -1))):
                break
        return True

    def _without_header(self) -> Header | None:
        """A bare list of yards, or bare pairs of setting and value."""
        columns = {column for cells in self.sheet.rows.values() for column in cells}
        if self.table is YARDS and len(columns) == 1:
            return Header(YARDS, {}, -1, {"Yard": min(columns)})
        if self.table is not SETTINGS:
            return None
        for row in self.sheet.numbers[:_HEADER_WITHIN]:
            cells = self.sheet.rows[row]
            for column, cell in cells.items():
                if isinstance(cell, str) and column + 1 in cells and look_up(cell[:120], setting_words()):
                    above = [n for n in self.sheet.numbers if n < row and column + 1 in self.sheet.rows[n]]
                    if len(above) > 1 or (above and is_number(self.sheet.rows[above[0]][column + 1])):
                        return Header(SETTINGS, {}, above[0] - 1, {"Setting": column, "Value": column + 1})
                    heads = self.sheet.entries(above[0]) if above else {}
                    return Header(
                        SETTINGS,
                        heads,
                        above[0] if above else row - 1,
                        {"Setting": column, "Value": column + 1},
                    )
        return None
