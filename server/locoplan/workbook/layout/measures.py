"""What a bare number stands for, by its heading, its format, the cell beside it and its whole column."""

import re
from collections.abc import Collection
from datetime import datetime, timedelta

from locoplan.clock import DAY
from locoplan.names import fold, words
from locoplan.schema import DAYS, Column
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header, Record, clock_of, is_blank_tick, is_tick, stamp_of
from locoplan.workbook.layout.labels import spaced, unit_in
from locoplan.workbook.parse.entry import (
    Entry,
    Log,
    Unreadable,
    as_text,
    is_dash,
    is_filled,
    is_number,
    quoted,
)
from locoplan.workbook.parse.numbers import HORSEPOWER, SECONDS, as_span, figure_in, parse_span
from locoplan.workbook.parse.times import FIRST_SERIAL, LONGEST_CLOCK, parse_clock
from locoplan.workbook.parse.vocabulary import CLOCK_WORDS, DATE_WORDS, UNITS, UNUSABLE_UNITS
from locoplan.workbook.parse.weekdays import weekday_of

FROM_START = "from the start"
"""The unit of an entry that was typed as a length of time, and now holds a day number."""

_WITHIN_A_DAY = ("hours", "minutes", "seconds")
_FITTING: dict[str, Collection[str]] = {
    "hp": (*HORSEPOWER, "hp"),
    "hours": tuple(SECONDS),
    "time": _WITHIN_A_DAY,
}
_MILITARY = re.compile(r"\d\d?|(?:[0-3]?\d|4[0-7])[0-5]\d")
_DOTTED = re.compile(r"(?:[0-3]?\d|4[0-7])\.[0-5]\d")
_LONGEST_PLAN = 400
"""Days. Numbers that lie further apart are no day numbers."""


def find_unit_columns(sheet: Sheet, header: Header) -> None:
    """A column of units belongs to the nearest figure on its left that such units fit."""
    for head in header.others:
        units = set(map(unit_in, sheet.below(header.last_row, head.column)))
        for name, _ in sorted(
            header.columns.items(), key=lambda at: (at[1] > head.column, abs(at[1] - head.column))
        ):
            holds = header.table.column(name.removesuffix(" clock")).holds
            if units and holds != "time" and units <= set(_FITTING.get(holds, ())):
                header.aids[head.column] = f"{name} unit"
                break


class Measures:
    """Rewrites the records under one header, so that each cell can be read without its surroundings."""

    def __init__(self, sheet: Sheet, header: Header, rows: list[Record], log: Log) -> None:
        self.sheet = sheet
        self.header = header
        self.rows = rows
        self.log = log
        self.aids = {purpose: column for column, purpose in header.aids.items()}
        self.weekly = DAYS.name in header.columns or bool(header.ticks)

    def apply(self) -> None:
        table, columns = self.header.table, self.header.columns
        for column in (*table.columns, *table.shorthand):
            if column.holds in ("hp", "hours", "money", "count"):
                self._give_units(column)
        timed = [column.name for column in table.columns if column.holds == "time"]
        keys = {
            name: key
            for name in timed
            if (key := clock_of(name) if clock_of(name) in columns else name) in columns
        }
        cells = {key: _undated({row[key].value for row in self.rows}) for key in keys.values()}
        whole = [key for key in keys.values() if key in timed and cells[key]]
        if whole and self._are_clocks([cell for key in whole for cell in cells[key]], whole):
            for key in whole:
                self._to_clocks(key)
        else:
            for name, key in keys.items():
                if cells[key]:
                    self._count_from_start(name, key, cells[key])
        if whole:
            self._past_midnight(whole)
        if self.weekly and len(whole) == 2:
            self._past_midnight_unformatted(*whole)
        for name, key in keys.items():
            if (aid := self.aids.get(f"{name} offset")) is not None:
                self._add_days(name, key, aid)

    def _heading(self, key: str) -> str:
        head = self.header.cells.get(self.header.columns[key])
        return fold(spaced(head.value)) if head else ""

    def _shown(self, entry: Entry) -> str | None:
        shown = self.sheet.grid.suffixes.get((entry.row, entry.column))
        # `seg` is Monday as well as seconds.
        return unit_in(shown) if shown and weekday_of(shown) is None else None

    def _give_units(self, column: Column) -> None:
        name, fitting = column.name, _FITTING.get(column.holds, ())
        headed, beside = self.header.units.get(name), self.aids.get(f"{name} unit", -1)
        if headed not in fitting and beside < 0 and not self.sheet.grid.suffixes:
            return
        above = None
        for row in self.rows:
            if (entry := row.get(name)) is None or entry.value is None:
                continue
            typed = unit_in(self.sheet.rows[entry.row].get(beside))
            unit = typed or self._shown(entry)
            if unit in fitting and unit not in (headed, "hp", "hours", *HORSEPOWER):
                self.log.assume(entry, Text("read.unit_beside", unit=Text(f"read.unit.{unit}")), entry.tab)
            elif unit == "thousands" or (unit in UNUSABLE_UNITS and column.holds != "hours"):
                self.log.warn(
                    entry, Text("read.format_unread", value=self.sheet.grid.suffixes[entry.row, entry.column])
                )
            elif (
                unit is None
                and above not in (None, headed, "hp", "hours")
                and as_text(entry.value)[-1:].isdigit()
            ):
                self.log.warn(entry, Text("read.unit_lacking", unit=Text(f"read.unit.{above}")))
            above = unit if unit in fitting else above
            if (unit := unit if unit in fitting else headed) in fitting:
                row[name] = entry._replace(unit=unit)

    def _are_clocks(self, cells: list[Cell], keys: list[str]) -> bool:
        """Whether `0600` and `06.00` are times of day here, though each could be a day number."""
        texts = [as_text(cell) for cell in cells if not ((stamp := stamp_of(cell)) and stamp.kind == "clock")]
        said = self.weekly or len(texts) < len(cells) or any(self._names_clock(key) for key in keys)
        if texts and all(map(_DOTTED.fullmatch, texts)) and not any(map(is_number, cells)):
            like_days = any(text[:2] == "0." for text in texts) or all(
                text[-2:] in ("00", "25", "50") for text in texts
            )
            padded = any(re.match(r"0\d", text) for text in texts)
            return padded or (not self._length_unit(keys[0]) and (self.weekly or (said and not like_days)))
        if not texts or not all(map(_MILITARY.fullmatch, texts)):
            return False
        if any(len(text) == 4 and text[0] == "0" for text in texts):
            return True
        numbers = [int(text) for text in texts]
        mostly_large = 2 * sum(number >= 100 and number % 5 == 0 for number in numbers) > len(numbers)
        spread = max(numbers) - min(numbers) > _LONGEST_PLAN
        return not self._length_unit(keys[0]) and (
            (mostly_large and spread) or (said and max(numbers) > _LONGEST_PLAN)
        )

    def _names_clock(self, key: str) -> bool:
        parts = set(words(self._heading(key)))
        return bool(parts & {*CLOCK_WORDS, "hhmm"}) and not parts & DATE_WORDS

    def _to_clocks(self, key: str) -> None:
        for row in self.rows:
            text = as_text((entry := row[key]).value)
            if _MILITARY.fullmatch(text) or _DOTTED.fullmatch(text):
                digits = text.replace(".", "").zfill(4)
                row[key] = entry._replace(value=f"{digits[:2]}:{digits[2:]}")
                self.log.assume(entry, Text("read.as_clock", value=text, clock=row[key].value), entry.tab)

    def _length_unit(self, key: str) -> str | None:
        """`Departure hour` and `Hora` may head any time, but `(h)` and `hours from start` give a unit."""
        heading = self._heading(key)
        if re.search(r"\w:\w", heading) or DATE_WORDS.intersection(words(heading)):
            return None
        named = [UNITS.get(word) for word in words(heading)[1:] if word not in ("hour", "hora", "s", "seg")]
        leading = UNITS.get(heading.partition(" ")[0]) if heading.partition(" ")[0].endswith("s") else None
        bracketed = unit_in(heading.partition("(")[2])
        return next((unit for unit in (bracketed, *named, leading) if unit in _WITHIN_A_DAY), None)

    def _count_from_start(self, name: str, key: str, cells: list[Cell]) -> None:
        figures = [figure for cell in cells if (figure := figure_in(cell)) is not None]
        headed = self._length_unit(key)
        beside_a_day = key != name or self.weekly
        # Fractions are times of day without their format, and so is 830 beside a date.
        if max(figures, default=0) >= (100 if beside_a_day else FIRST_SERIAL) and headed == "hours":
            return
        if (
            not figures
            or (0 < max(figures) <= 1 and any(figure % 1 for figure in figures))
            or (key != name and headed != "minutes")
        ):
            return
        for row in self.rows:
            entry = row[key]
            unit = shown if (shown := self._shown(entry)) in _WITHIN_A_DAY else headed
            if unit and entry.unit is None and (minutes := _minutes(entry.value, unit)) is not None:
                value = _clock_text(minutes) if beside_a_day else 1 + minutes / DAY
                row[key] = entry._replace(value=value, unit=FROM_START)
                message = "read.from_midnight" if beside_a_day else "read.from_start"
                self.log.assume(entry, Text(message, unit=Text(f"read.unit.{unit}")), entry.tab)
        if not headed and not beside_a_day and self._names_clock(key) and 8 < max(figures) <= 24:
            head = self.header.cells[self.header.columns[key]]
            if all(row[key].unit is None for row in self.rows):
                self.log.warn(head, Text("read.days_or_hours", value=quoted(head.value)))

    def _past_midnight(self, keys: list[str]) -> None:
        """Excel keeps a typed 25:30 as 1.0625 days, which among times of day is no day number."""
        entries = [row[key] for row in self.rows for key in keys if row[key].value is not None]
        spans = {entry.value: span for entry in entries if (span := _long_clock(entry.value))}
        if not spans or (not self.weekly and not self._mostly_clocks(keys[0])):
            return
        for row in self.rows:
            for key in keys:
                if minutes := spans.get(row[key].value):
                    row[key] = row[key]._replace(value=_clock_text(minutes))

    def _past_midnight_unformatted(self, start: str, end: str) -> None:
        """Without formats 25:30 is the bare 1.0625, which after a time of day is no day number either."""
        for row in self.rows:
            leaves, arrives = row[start].value, row[end].value
            if (
                isinstance(leaves, float)
                and isinstance(arrives, float)
                and leaves < 1 <= arrives < LONGEST_CLOCK / DAY
            ):
                row[end] = row[end]._replace(value=_clock_text(round(arrives * DAY)))

    def _mostly_clocks(self, key: str) -> bool:
        stamps = [stamp_of(row[key].value) for row in self.rows[:200] if row[key].value is not None]
        return 2 * sum(stamp is not None and stamp.kind == "clock" for stamp in stamps) >= len(stamps) > 0

    def _add_days(self, name: str, key: str, column: int) -> None:
        for row in self.rows:
            entry = row[key]
            offset = Entry(self.sheet.rows[entry.row].get(column), entry.tab, entry.row, column)
            text = re.sub(r"[d+ ]", "", fold(as_text(offset.value)))
            days = 0 if not text or is_blank_tick(offset.value) else 1 if is_tick(offset.value) else None
            if days is None and not re.fullmatch("[0-9]", text):
                self.log.fault(offset, Text("read.not_an_offset", value=quoted(offset.value)))
            elif (
                days != 0
                and entry.value is not None
                and not (name == "Arrives" and key != name and is_filled(row.get(name)))
            ):
                try:
                    stamp = parse_clock(entry.value, "hours")
                except Unreadable:
                    continue
                if stamp.kind == "clock":
                    row[key] = entry._replace(
                        value=f"{_clock_text((stamp.day_first or 0) % DAY)} +{days or text}"
                    )
                    self.log.assume(offset, Text("read.day_offset"), entry.tab)


def _undated(cells: set[Cell]) -> list[Cell]:
    return [
        c
        for c in cells
        if c is not None and not (isinstance(c, datetime) and c.year > 1904) and not is_dash(c)
    ]


def _long_clock(cell: Cell) -> int | None:
    span = as_span(cell) if isinstance(cell, datetime) else cell
    minutes = round(span.total_seconds() / 60) if isinstance(span, timedelta) else 0
    return minutes if DAY <= minutes < LONGEST_CLOCK else None


def _minutes(cell: Cell, unit: str) -> int | None:
    try:
        seconds = parse_span(cell, unit)
    except Unreadable:
        return None
    return round(seconds / 60) if 0 <= seconds < (FIRST_SERIAL - 1) * SECONDS["days"] else None


def _clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
