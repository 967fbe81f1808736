"""The rows under a header as records, with dittos filled in and grids unfolded."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from locoplan.names import fold
from locoplan.schema import DAYS, DESK_TABLES, LINKS, MANUAL, ORDERS, SETTINGS, TRAINS, YARDS
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.finder import HeaderFinder
from locoplan.workbook.layout.header import GRIDS, Header, Record, clock_of, is_blank_tick, is_tick, stamp_of
from locoplan.workbook.layout.headings import Headings
from locoplan.workbook.layout.labels import look_up
from locoplan.workbook.layout.measures import Measures, find_unit_columns
from locoplan.workbook.layout.remarks import HeaderRemarks
from locoplan.workbook.layout.row_kinds import RowClassifier
from locoplan.workbook.layout.status import Statuses, find_status_columns, warn_of_looks, warn_of_remarks
from locoplan.workbook.layout.stops import legs_between
from locoplan.workbook.parse.entry import DITTO_MARKS, Entry, Log, as_text, is_dash, quoted
from locoplan.workbook.parse.numbers import figure_in
from locoplan.workbook.parse.vocabulary import setting_words

_FILLS_DOWN = {
    "Supply": ("Yard",),
    "Demand": ("Yard",),
    "Trains": ("Train",),
    "Links": ("From",),
    "Manual": ("Train", "From"),
}
"""Required columns that group rows. In all others a blank means something else, or is a slip."""
_WITHDRAWN = "Withdrawn"
_entry: Callable[[tuple[Cell, str, int, int, None]], Entry] = partial(tuple.__new__, Entry)
"""Takes half the time of `Entry(...)`, and is called for every cell."""


@dataclass
class Records:
    """A table as it was found on its tab."""

    tab: str
    header: Header | None
    rows: list[Record] = field(default_factory=list)
    log: Log = field(default_factory=Log)
    left_out: list[tuple[Record, Entry]] = field(default_factory=list)
    """Rows that do not count, each with the cell that says so."""
    sheet: Sheet | None = None


class RowReader:
    def __init__(self, finder: HeaderFinder, header: Header) -> None:
        self.finder = finder
        self.sheet = finder.sheet
        self.header = header
        self.table = header.table
        self.records = Records(self.sheet.name, header, sheet=self.sheet)
        self.log = self.records.log
        self.classifier = RowClassifier(self.sheet, self.table, finder.registers, self.log)
        self.headings = Headings(self.sheet, header, self.classifier.start, self.log)
        self.above: Record = {}
        self.block: list[Record] = []
        """The records under the present header."""
        self.counted: list[int] = []
        self.grouped = False
        """Whether a row of a grid has left its yard to the row above."""

    def read(self) -> Records:
        self._open_block(self.header)
        self._check_above()
        page_top = [self.sheet.rows[row] for row in self.sheet.numbers if row <= self.header.last_row]
        for row in self.sheet.after(self.header.last_row):
            cells = self.sheet.rows[row]
            if row > self.header.last_row and (
                self.classifier.is_plain(self.header, cells) or self._is_data(row, page_top)
            ):
                self._add(row, cells)
        self._close_block()
        first = self.records.header or self.header
        if self.table not in (SETTINGS, *DESK_TABLES):
            warn_of_remarks(self.sheet, first, self.counted, self.log)
        if self.table is not ORDERS:
            warn_of_looks(self.sheet, first, self.counted, self.log)
        if hidden := [row for row in self.counted if row in self.sheet.grid.hidden_rows]:
            place = Entry(None, self.sheet.name, hidden[0], min(self.header.columns.values(), default=0))
            self.log.assume(place, Text("read.hidden_rows", count=len(hidden)), self.sheet.name)
        return self.records

    def _open_block(self, header: Header) -> None:
        self.header = header
        # Only these are ever filled from above, unless cells are merged.
        fills = {*_FILLS_DOWN.get(self.table.name, ()), self.classifier.start}
        self.fillable = {c for name, c in header.columns.items() if name in fills or self.sheet.grid.merged}
        # A column that a user adds to Events, Orders or Shop is harmless, even one that says `in the shop`.
        if self.table not in (SETTINGS, *DESK_TABLES):
            find_status_columns(self.sheet, header)
            find_unit_columns(self.sheet, header)
        self.statuses = Statuses(self.sheet, header, self.log)
        HeaderRemarks(self.finder).report(header, self.log)

    def _close_block(self) -> None:
        rows, self.block = self.block, []
        if self.table not in (SETTINGS, *DESK_TABLES):
            Measures(self.sheet, self.header, rows, self.log).apply()
        if self.statuses.columns:
            rows = self._leave_out(rows)
        if self.header.lists_stops:
            rows = legs_between(rows, self.sheet, self.header, self.log)
        self.records.rows += rows

    def _leave_out(self, rows: list[Record]) -> list[Record]:
        kept = []
        above: tuple[Record, Entry] | None = None
        for record in rows:
            if status := record.pop(_WITHDRAWN, None):
                self.records.left_out.append(above := (record, status))
                continue
            if (
                above
                and self.table is TRAINS
                and _same(record, above[0], "Train")
                and not _same(record, above[0], "From")
            ):
                own = record.get("From", record.get("Yard", above[1]))
                if above[1].column not in self.sheet.rows[own.row]:
                    self.log.warn(above[1], Text("read.partly_left_out", train=quoted(record["Train"].value)))
            kept.append(record)
            above = None
        return kept

    def _check_above(self) -> None:
        """Sorting a table together with its header leaves rows above it."""
        top = min((entry.row for entry in self.header.cells.values()), default=0)
        needed = [self.header.columns.get(c.name, -1) for c in self.table.columns if c.required]
        for row in self.sheet.numbers:
            cells = self.sheet.rows[row]
            if row < top and cells.keys() >= set(needed) and self._would_be_data(cells):
                place = Entry(None, self.sheet.name, row, min(needed))
                self.log.fault(place, Text("read.above_header", row=top + 1))
                return

    def _would_be_data(self, cells: dict[int, Cell]) -> bool:
        if self.table is SETTINGS:
            return look_up(quoted(cells[self.header.columns["Setting"]]), setting_words()) is not None
        if self.table in (LINKS, MANUAL):
            return self.classifier.is_known("From", cells[self.header.columns["From"]])
        return self.classifier.is_plain(self.header, cells)

    def _is_data(self, row: int, page_top: list[dict[int, Cell]]) -> bool:
        cells = self.sheet.rows[row]
        if self._is_header(row):
            return False
        if cells in page_top:
            self.headings.notice(row, harmless=True)
            return False
        self.headings.notice(row, harmless=any(map(self.finder.registers.yards.knows, cells.values())))
        sort = self.classifier.sort(self.header, row)
        if sort == "total":
            self.above = {}
        elif sort == "heading":
            # The rows under a heading may leave its column blank.
            entries = self.sheet.entries(row)
            self.above = self.above | {n: entries[c] for n, c in self.header.columns.items() if c in entries}
        return sort == "data"

    def _is_header(self, row: int) -> bool:
        """A header may come again at a page break, or head a further block with other days or columns."""
        cells, current = self.sheet.rows[row], self.header
        heads = {
            c: e for c, e in current.cells.items() if self.table is not YARDS or c in current.columns.values()
        }
        same = bool(heads) and all(
            fold(as_text(cells.get(c))) == fold(as_text(e.value)) for c, e in heads.items()
        )
        if self.table is YARDS or (same and cells.keys() == heads.keys()):
            return same
        if any(self.classifier.is_known(name, cells.get(column)) for name, column in current.columns.items()):
            return False
        dates_alone = current.across and all(
            (s := stamp_of(cell)) and s.kind == "date" for cell in cells.values()
        )
        if not dates_alone and not any(map(self.finder.reader.label, cells.values())):
            return False
        header = self.finder.at(row)
        if header.missing and header.columns != current.columns:
            return False
        if self.table is not SETTINGS:
            if (header.columns, header.spread.keys()) != (current.columns, current.spread.keys()):
                self.above = {}
            self._close_block()
            self._open_block(header)
        return True

    def _add(self, row: int, cells: dict[int, Cell]) -> None:
        tab = self.sheet.name
        record = {name: _entry((cells.get(c), tab, row, c, None)) for name, c in self.header.columns.items()}
        if self.header.ticks:
            record[DAYS.name] = self._ticked(row, cells)
        complete = self.fillable <= cells.keys() and DITTO_MARKS.isdisjoint(cells.values())
        for name, entry in () if complete else record.items():
            if entry.value is None or entry.value in DITTO_MARKS:
                record[name] = self._repeat(name, entry, record)
        self.above = record
        self.classifier.count(row)
        if self.statuses.columns and (status := self.statuses.withdrawing(row)):
            record = record | {_WITHDRAWN: status}
        else:
            self.counted.append(row)
        if self.header.across:
            self._check_unnamed(row, cells, record)
            self._unfold(row, cells, record)
        else:
            self.block.append(self.headings.complete(record))

    def _ticked(self, row: int, cells: dict[int, Cell]) -> Entry:
        """The ticks under the weekdays as one cell of Days."""
        signs, blank = ["."] * 7, True
        for column, day in self.header.ticks.items():
            entry = self.sheet.merged_into(row, column) or Entry(
                cells.get(column), self.sheet.name, row, column
            )
            blank &= entry.value is None or is_dash(entry.value)
            if is_tick(entry.value):
                signs[day] = str(day + 1)
            elif not is_blank_tick(entry.value):
                self.log.fault(entry, Text("read.grid.not_a_tick"))
        return Entry(None if blank else "".join(signs), self.sheet.name, row, min(self.header.ticks))

    def _unfold(self, row: int, cells: dict[int, Cell], record: Record) -> None:
        """One record for each figure in a row of a grid."""
        filling = GRIDS[self.table.name][0]
        for column, heads in self.header.spread.items():
            cell = cells.get(column)
            if cell is None and (merged := self.sheet.merged_into(row, column)) and figure_in(merged.value):
                self.log.fault(merged, Text("read.merged_figure"))
            elif filling in record:
                if is_tick(cell):
                    self.block.append(record | heads)
                elif not is_blank_tick(cell):
                    self.log.fault(Entry(cell, self.sheet.name, row, column), Text("read.grid.not_a_tick"))
            elif cell is not None and not is_dash(cell) and figure_in(cell) != 0:
                self.block.append(record | heads | {filling: Entry(cell, self.sheet.name, row, column)})

    def _check_unnamed(self, row: int, cells: dict[int, Cell], record: Record) -> None:
        """In a grid, a figure with no heading would be lost, and a stale total with no label would count."""
        header, tab = self.header, self.sheet.name
        left, right = min(header.spread) - 1, max(header.spread) + 1
        for column in cells.keys() - header.cells.keys() - set(header.columns.values()):
            figure = figure_in(cells[column])
            is_sum = column == right and figure == sum(figure_in(cells.get(c)) or 0 for c in header.spread)
            if figure and left <= column <= right and not is_sum:
                self.log.fault(Entry(None, tab, header.last_row, column), Text("read.grid.no_head"))
        yard = record.get("Yard")
        if yard and yard.row < row and not self.sheet.merged_into(row, yard.column):
            bare = not cells.keys() & header.columns.values()
            if bare and not self.grouped and row == self.sheet.numbers[-1]:
                self.log.fault(Entry(None, tab, row, yard.column), Text("read.grid.total_or_more"))
            self.grouped = True

    def _repeat(self, name: str, entry: Entry, record: Record) -> Entry:
        """The cell that a blank or a ditto mark stands for, or the entry itself."""
        tab, above = self.sheet.name, self.above.get(name)
        merged = self.sheet.merged_into(entry.row, entry.column) if entry.value is None else None
        if merged and merged.column == entry.column and merged.row > self.header.last_row:
            if name == "Count":
                self.log.fault(merged, Text("read.merged_figure"))
            self.log.assume(entry, Text("read.merged_cells"), tab)
            return merged
        if above is None or above.value is None:
            return entry
        if entry.value is None:
            clock = record.get(clock_of(name))
            dates_down = name == self.classifier.start and clock is not None and clock.value is not None
            dates_down &= DAYS.name not in record or record[DAYS.name].value is None
            if name not in _FILLS_DOWN.get(self.table.name, ()) and not dates_down:
                return entry
            if self.table.name == "Manual" and name == "From" and record.get("Train", entry).row == entry.row:
                return entry
        heading = self.header.cells.get(entry.column)
        label = quoted(heading.value) if heading else self.table.column(name.removesuffix(" clock")).text
        self.log.assume(entry, Text("read.ditto", column=label), f"{tab}!{name}")
        return above


def _same(one: Record, other: Record, name: str) -> bool:
    return name in one and fold(as_text(one[name].value)) == fold(as_text(other[name].value))
