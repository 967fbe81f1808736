"""What is wrong with a header, and which of its columns were left out."""

import re

from locoplan.names import fold, nearest, words
from locoplan.schema import SETTINGS, SUPPLY, Table
from locoplan.sheets.grid import Cell, column_letters
from locoplan.texts import Text
from locoplan.workbook.layout.finder import HeaderFinder
from locoplan.workbook.layout.header import Header, are_road_numbers, clock_of
from locoplan.workbook.layout.labels import spaced
from locoplan.workbook.parse.entry import Entry, Log, as_text, breakage, is_number, quoted
from locoplan.workbook.parse.times import WEEKDAYS
from locoplan.workbook.parse.vocabulary import (
    NOTE_WORDS,
    TOTAL_WORDS,
    UNUSABLE_UNITS,
    choice_words,
    column_words,
    key,
    word_set,
)

_ROWS_LOOKED_AT = 500
_BESIDE_A_GRID = word_set(
    "km hp power potencia week semana max min all todos todas fleet frota tracks linhas"
)
_COUNTS_OR_NAMES = word_set("units locomotives locos unidades locomotivas")
_ONE_COMES_FIRST = re.compile(
    r"\b1\W+(?:is |e |the |a |mais )*(?:high|top|most|first|urgen|alta|maior|maxima)"
)
_HOW_OFTEN = re.compile(r"\b(?:daily|weekly|every|diari[oa]|diariamente|semanal|todos os dias)\b")


class HeaderRemarks:
    def __init__(self, finder: HeaderFinder) -> None:
        self.finder = finder
        self.table = finder.table

    def report(self, header: Header, log: Log) -> None:
        tab = self.finder.sheet.name
        if not header.cells:
            log.assume(tab, Text("read.no_header_assumed"), tab)
        others = [
            entry for entry in header.others if not NOTE_WORDS.intersection(words(as_text(entry.value)))
        ]
        self._report_guesses(header, log)
        for name, column in header.columns.items():
            if (clock := header.columns.get(clock_of(name))) is not None:
                pair = {"day": column_letters(column), "clock": column_letters(clock)}
                log.assume(header.cells.get(column) or tab, Text("read.split_time", **pair), tab)
        for name in header.missing:
            label = self.table.column(name).text
            guess = next(
                (
                    entry
                    for entry in others
                    if resembles(entry.value, self.table, name) or breakage(entry.value)
                ),
                None,
            )
            if guess:
                others.remove(guess)
                log.fault(
                    guess,
                    breakage(guess.value)
                    or Text("read.column_mistyped", name=label, value=quoted(guess.value)),
                )
            else:
                place = Entry(None, tab, header.last_row, max(header.cells, default=-1) + 1)
                log.fault(place, Text("read.column_missing", name=label))
        for name, column in header.rivals:
            first = column_letters(header.columns.get(name, column))
            log.fault(
                header.cells[column],
                Text("read.column_twice", name=self.table.column(name).text, other=first),
            )
        for name, unit in header.units.items():
            if unit in UNUSABLE_UNITS and self.table.column(name).holds in (
                "hp",
                "money",
                "count",
                "hours",
                "value",
            ):
                entry = header.cells[header.columns.get(name, min(header.cells))]
                log.fault(entry, Text(f"read.column_in_{unit}", value=quoted(entry.value)))
        if self.table is not SETTINGS:
            self._report_others(header, others, log)

    def _report_guesses(self, header: Header, log: Log) -> None:
        for name in header.guessed:
            if head := header.cells.get(header.columns.get(name, -1)):
                message = Text(
                    "read.column_assumed", value=quoted(head.value), name=self.table.column(name).text
                )
                log.assume(head, message, head.place)
        head = header.cells.get(header.columns.get("Count", -1))
        if self.table is SUPPLY and head and "Unit" not in header.columns:
            vague = set(words(as_text(head.value))) <= _COUNTS_OR_NAMES
            if vague and are_road_numbers(self.finder.sheet.below(header.last_row, head.column)):
                count, unit = (self.table.column(name).text for name in ("Count", "Unit"))
                log.fault(head, Text("read.counts_or_numbers", count_name=count, unit_name=unit))
        head = header.cells.get(header.columns.get("Priority", -1))
        if head and _ONE_COMES_FIRST.search(fold(quoted(head.value))):
            log.warn(head, Text("read.priority_reversed"))
        met: dict[tuple[Cell, ...], int] = {}
        for column, heads in header.spread.items():
            first = met.setdefault(tuple(entry.value for entry in heads.values()), column)
            if first != column:
                place = next(iter(heads.values()))
                log.warn(place, Text("read.grid.head_twice", other=column_letters(first)))

    def _report_others(self, header: Header, others: list[Entry], log: Log) -> None:
        absent = [c for c in self.table.columns if not c.required and c.name not in header.columns]
        dateless = [
            column
            for column in self.table.columns
            if column.holds == "time"
            and column.name in header.columns
            and clock_of(column.name) not in header.columns
            if others and self.finder.reader.has_whole_days(header, header.columns[column.name])
        ]
        unused = []
        for entry in others:
            cells = self.finder.sheet.below(header.last_row, entry.column)
            if not cells or TOTAL_WORDS.intersection(words(as_text(entry.value))):
                continue
            label = self.finder.reader.label(entry.value)
            guess = next(
                (column for column in absent if resembles(entry.value, self.table, column.name)), None
            )
            if broken := breakage(entry.value):
                log.fault(entry, broken)
            elif self.table.name in ("Trains", "Demand") and not header.across and _say_how_often(cells):
                log.warn(entry, Text("read.column_repeats", value=quoted(entry.value)))
            elif guess:
                log.warn(entry, Text("read.column_nearly", name=guess.text, value=quoted(entry.value)))
            elif (
                dateless
                and self.finder.reader.holds_clocks(header, entry.column)
                and not all(map(is_number, cells))
            ):
                log.warn(
                    entry, Text("read.column_of_clocks", name=dateless[0].text, value=quoted(entry.value))
                )
            elif header.across and not label and self._belongs_to_grid(header, entry, cells):
                log.fault(entry, self._not_across(header, entry))
            elif header.across and not label and holds_figures(cells) and not _is_beside_a_grid(entry):
                log.warn(entry, Text("read.grid.column_unread", value=quoted(entry.value)))
            else:
                unused.append(entry)
        header.unused = unused
        if unused:
            names = [quoted(entry.value) for entry in unused[:10]]
            log.assume(
                unused[0], Text("read.columns_unused", count=len(unused), names=names), self.finder.sheet.name
            )
        if not header.across:
            self._report_unheaded(header, log)
        else:
            form = "ticks" if "HP" in header.columns else header.across.lower()
            log.assume(self.finder.sheet.name, Text(f"read.grid.{form}"), self.finder.sheet.name)

    def _report_unheaded(self, header: Header, log: Log) -> None:
        sheet = self.finder.sheet
        named = {*sheet.rows.get(header.last_row, ()), *header.cells, *header.columns.values()}
        for row in sheet.after(header.last_row, _ROWS_LOOKED_AT):
            cells = sheet.rows[row]
            if (unheaded := cells.keys() - named) and len(cells.keys() & named) > 1:
                place = Entry(None, sheet.name, row, min(unheaded))
                log.assume(place, Text("read.column_unheaded"), sheet.name)
                return

    def _belongs_to_grid(self, header: Header, entry: Entry, cells: list[Cell]) -> bool:
        """A column of figures whose heading was meant as a day, a type or a yard."""
        if not holds_figures(cells) or entry.column < min(header.spread) - 1:
            return False
        parts = words(quoted(entry.value))
        if any(part in WEEKDAYS or not part.isalpha() for part in parts) or min(
            header.spread
        ) < entry.column < max(header.spread):
            return True
        return header.across in ("Type", "Yard") and not _is_beside_a_grid(entry)

    def _not_across(self, header: Header, entry: Entry) -> Text:
        register = self.finder.registers.types if header.across == "Type" else self.finder.registers.yards
        if header.across not in ("Type", "Yard"):
            return Text("read.not_a_time", value=quoted(entry.value))
        return register.unknown(entry.value).message


def resembles(cell: Cell, table: Table, name: str) -> bool:
    parts = words(spaced(cell)[:80])
    spellings = {word: m.own for word, m in column_words(table.name).items() if m.name == name}
    own = [word for word in spellings if spellings[word] and len(word) > 2]
    if name == "Kind" and key(parts) in choice_words("kind"):
        return True
    long_ones = [word for word in spellings if len(word) > 4]
    return bool(
        set(own) & set(parts) or nearest(key(parts), own, 0.72) or nearest(key(parts), long_ones, 0.84)
    )


def holds_figures(cells: list[Cell]) -> bool:
    return 2 * sum(as_text(cell)[:1].isdigit() for cell in cells) > len(cells)


def _say_how_often(cells: list[Cell]) -> bool:
    """`Daily`, or several weekdays in one cell."""
    texts = {fold(cell) for cell in cells if isinstance(cell, str) and len(cell) < 60}
    return any(_HOW_OFTEN.search(text) or len(WEEKDAYS.keys() & words(text)) > 1 for text in texts)


def _is_beside_a_grid(head: Entry) -> bool:
    return bool(_BESIDE_A_GRID.intersection(words(quoted(head.value))))
