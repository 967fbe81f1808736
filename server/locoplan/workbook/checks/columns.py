"""Columns and titles that are not read, though what they hold looks as if it bears on the plan."""

import re
from collections.abc import Callable, Mapping

from locoplan.clock import DAY
from locoplan.names import fold, words
from locoplan.problem import Problem
from locoplan.schema import DESK_TABLES, LINKS, RUNNING_TIME, SETTINGS, TABLES, TYPES, YARDS
from locoplan.sheets.grid import Cell, column_letters
from locoplan.sheets.mark import kind_of
from locoplan.texts import Text
from locoplan.workbook.checks.tabs import table_headed
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header, is_blank_tick, is_tick, stamp_of
from locoplan.workbook.layout.labels import look_up, read_label, spaced, unit_in
from locoplan.workbook.layout.remarks import holds_figures
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, as_text, is_dash, is_number, quoted
from locoplan.workbook.parse.numbers import HORSEPOWER, SECONDS, figure_in
from locoplan.workbook.parse.vocabulary import (
    FOOTER_WORDS,
    FOREIGN_WORDS,
    UNITS,
    column_words,
    setting_words,
    word_set,
)
from locoplan.workbook.parse.weekdays import weekday_of
from locoplan.workbook.tables.reader import TableReader, sheet_row

_ROWS_LOOKED_AT = 200
_BOOKKEEPING = FOOTER_WORDS | word_set(
    "created modified edited entered built criado alterado atualizacao cadastro fabricacao"
)
_DELAY = word_set("delay delays late lateness early offset atraso atrasos adiantamento")
_HOW_OFTEN = word_set("trains runs trips frequency times repeats trens viagens frequencia vezes")
_MOST_REPEATS = 50
_FIGURES = ("hp", "count", "money", "hours", "priority")
_IN_UNITS = re.compile(
    r"\b(?:in|em) (thousands|milhares|minutes|minutos|hours|horas)\b|\b([km]w)\b|\((min|h)\)"
)


def warn_of_unread_columns(found: Mapping[str, Records], problem: Problem, reader: TableReader) -> None:
    for records in found.values():
        header, sheet = records.header, records.sheet
        if not header or not sheet or header.missing or header.table in (SETTINGS, *DESK_TABLES):
            continue
        # A sheet that locoplan wrote explains itself, and its further columns are for the eye.
        if not kind_of(sheet.grid.title):
            sharing = [other.header for other in found.values() if other.tab == records.tab and other.header]
            columns = _Columns(records, header, sheet, problem, reader)
            columns.warn({column for other in sharing for column in other.columns.values()})
            columns.warn_of_titles()


class _Columns:
    def __init__(
        self, records: Records, header: Header, sheet: Sheet, problem: Problem, reader: TableReader
    ) -> None:
        self.records, self.header, self.sheet = records, header, sheet
        self.table = header.table
        self.problem, self.reader, self.log = problem, reader, reader.log

    def warn(self, read: set[int]) -> None:
        heads = [head for head in self.header.unused if head.column not in read]
        if other := table_headed(
            [as_text(head.value) for head in heads], [t for t in TABLES if t is not TYPES]
        ):
            self.log.warn(heads[0], Text("read.table_beside", name=other.text))
            return
        for head in heads:
            if message := self._rivalry(head):
                self.log.warn(head, message)
            elif what := self._holding(head):
                self.log.warn(
                    head, Text("read.column_bears", value=quoted(head.value), what=Text(f"read.holds.{what}"))
                )
        named = {*read, *self.header.cells, *self.sheet.rows.get(self.header.last_row, ())}
        rows = [sheet_row(row) - 1 for row in self.records.rows[:_ROWS_LOOKED_AT]]
        for column in sorted({c for row in rows for c in self.sheet.rows[row]} - named)[:_ROWS_LOOKED_AT]:
            head = Entry(None, self.sheet.name, max(self.header.last_row, 0), column)
            if not self.header.across and (what := self._holding(head)):
                self.log.warn(head, Text("read.unheaded_bears", what=Text(f"read.holds.{what}")))

    def _cells(self, column: int) -> list[Cell]:
        return [cell for cell in self.sheet.below(self.header.last_row, column) if not is_dash(cell)]

    def _rivalry(self, head: Entry) -> Text | None:
        """Another column for one that is read, such as `New HP` beside `HP`, with other figures."""
        parts, cells = words(spaced(head.value)), self._cells(head.column)
        label = read_label(head.value, self.table)
        known = column_words(self.table.name)
        meanings = [label.meaning] if label else [m for word in parts if (m := known.get(word))]
        for name in (meaning.name for meaning in meanings if meaning and meaning.name in self.header.columns):
            column, holds = self.header.columns[name], self.table.column(name).holds
            hidden = (
                column in self.sheet.grid.hidden_columns and head.column not in self.sheet.grid.hidden_columns
            )
            other_measure = set(parts) & (FOREIGN_WORDS - {"hp", "cv"}) or "rates" in map(UNITS.get, parts)
            figures = holds in _FIGURES and holds_figures(cells) and not other_measure
            if (figures or (hidden and label)) and cells != self._cells(column):
                fields = {
                    "value": quoted(head.value),
                    "name": self.table.column(name).text,
                    "other": column_letters(column),
                }
                return Text("read.hidden_column" if hidden else "read.column_beside", **fields)
        return None

    def _holding(self, head: Entry) -> str | None:
        parts, cells = set(words(spaced(head.value))), self._cells(head.column)
        if not cells or parts & _BOOKKEEPING:
            return None

        def mostly(test: Callable[[Cell], object]) -> bool:
            return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)

        if (
            all(is_tick(cell) or is_blank_tick(cell) for cell in cells)
            and set(cells) != {0}
            and not all(is_number(cell) and cell == 1 for cell in cells)
        ):
            return "yes_no"
        if parts & _DELAY and any(figure_in(cell) != 0 for cell in cells):
            return "delays"
        if mostly(
            lambda cell: unit_in(cell) in (*HORSEPOWER, *SECONDS, "thousands") and len(as_text(cell)) > 1
        ):
            return "units"
        if self.table in (YARDS, TYPES):
            return "figures" if self._names_a_rule(head, cells) else None
        often = parts & _HOW_OFTEN and self.table.shorthand and holds_figures(cells)
        if often and any(1 < (figure_in(cell) or 0) <= _MOST_REPEATS for cell in cells):
            return "repeats"
        if mostly(_is_time) and not self._restates_a_time(head):
            return "times"
        if mostly(lambda cell: weekday_of(cell) is not None) and not self._fits_the_dates(head.column):
            return "weekdays"
        registers, trains = self.reader.registers, self.reader.trains
        tests: dict[str, Callable[[Cell], object]] = {
            "yards": registers.yards.get,
            "types": lambda cell: not registers.types.open and registers.types.mentioned_in(cell),
            "trains": lambda cell: trains.get(fold(as_text(cell))),
        }
        for what, test in tests.items():
            if mostly(test) and not self._repeats(cells, registers.types.get if what == "types" else test):
                return what
        return "figures" if self._names_a_rule(head, cells) else None

    def _repeats(self, cells: list[Cell], meaning: Callable[[Cell], object]) -> bool:
        """Whether a column that is read says the same, as a yard's name does beside its code."""
        meant = list(map(meaning, cells))
        return any(list(map(meaning, self._cells(c))) == meant for c in self.header.columns.values())

    def _restates_a_time(self, head: Entry) -> bool:
        """A running time beside both its ends, or the day or the time of day of a time that is read."""
        label = look_up(spaced(head.value), column_words(self.table.name, shorthand=True))
        if (
            label
            and label.meaning
            and label.meaning.name == RUNNING_TIME.name
            and "To" in self.header.columns
        ):
            return True
        for column in self.header.columns.values():
            pairs = self._beside(head.column, column)
            times = [(_minutes(one), _minutes(other)) for one, other in pairs]
            if all(b is not None and a in (b, b % DAY, b - b % DAY) for a, b in times):
                return True
        return False

    def _fits_the_dates(self, column: int) -> bool:
        """Day numbers and dates in either order have no one weekday, so only real dates can disagree."""
        name = next((c.name for c in self.table.columns if c.holds == "time"), "")
        for cell, time in self._beside(column, self.header.columns.get(name, -1)):
            stamp = stamp_of(time)
            if not name or (stamp and stamp.is_within_a_day):
                return False
            sure = stamp and stamp.kind == "date" and not stamp.year_added and stamp.form != "serial"
            if (
                stamp
                and sure
                and weekday_of(cell)
                not in (None, *((m // DAY - 1) % 7 for m in (stamp.day_first, stamp.month_first) if m))
            ):
                return False
        return True

    def _beside(self, column: int, other: int) -> list[tuple[Cell, Cell]]:
        rows = (self.sheet.rows[sheet_row(row) - 1] for row in self.records.rows)
        return [(cells[column], cells.get(other)) for cells in rows if column in cells]

    def _names_a_rule(self, head: Entry, cells: list[Cell]) -> bool:
        """Figures under the name of a setting, or of a column that counts on another sheet."""
        if not holds_figures(cells) or (
            set(map(figure_in, cells)) <= set(self.problem.hp.values()) and self.table.name == "Supply"
        ):
            return False
        if look_up(spaced(head.value), setting_words()):
            return not FOREIGN_WORDS.intersection(words(spaced(head.value)))
        if self.table in (YARDS, TYPES):
            return False
        for table in (table for table in TABLES if table is not LINKS and table not in DESK_TABLES):
            label = read_label(head.value, table)
            if (
                label
                and label.meaning
                and not label.foreign
                and label.meaning.name not in self.header.columns
            ):
                column = table.column(label.meaning.name)
                if column.holds in _FIGURES and (label.meaning.own or column.holds == "hp"):
                    return True
        return False

    def warn_of_titles(self) -> None:
        """A title or a note that gives a unit which the figures were not read in."""
        if not self.records.rows:
            return
        lone = [
            row for row, cells in self.sheet.rows.items() if len(cells) == 1 or row < self.header.last_row
        ]
        corner = [entry for entry in self.header.cells.values() if self.header.across]
        for entry in (*(entry for row in lone for entry in self.sheet.entries(row).values()), *corner):
            said = _IN_UNITS.search(fold(entry.value[:300])) if isinstance(entry.value, str) else None
            if said and self._could_be_in(UNITS[said[said.lastindex or 0]]):
                self.log.warn(entry, Text("read.title_unit", value=quoted(entry.value)))

    def _could_be_in(self, unit: str) -> bool:
        kinds = (
            ("hp",)
            if unit in HORSEPOWER
            else ("hp", "money")
            if unit == "thousands"
            else ("time",)
            if unit == "hours"
            else ("time", "hours")
        )
        names = [
            column.name for column in (*self.table.columns, *self.table.shorthand) if column.holds in kinds
        ]
        entries = [row[name] for row in self.records.rows[:_ROWS_LOOKED_AT] for name in names if name in row]
        return any(
            entry.unit in (None, "hours") and figure_in(entry.value) and as_text(entry.value)[-1].isdigit()
            for entry in entries
        )


def _is_time(cell: Cell) -> bool:
    """Any number could be a day number, and `3-4` or `1/2` a date, so those are no sign."""
    stamp = None if figure_in(cell) is not None else stamp_of(cell)
    return (
        stamp is not None
        and (not stamp.year_added or ":" in as_text(cell))
        and not re.fullmatch(r"[dD]\d+", as_text(cell))
    )


def _minutes(cell: Cell) -> int | None:
    stamp = stamp_of(cell)
    return stamp.day_first or stamp.month_first or 0 if stamp else None
