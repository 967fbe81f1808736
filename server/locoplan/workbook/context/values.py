"""One cell to the name, number or choice that its column holds, or to a fault that says what to type."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any, TypeVar

from locoplan.clock import DAY
from locoplan.limits import Limits
from locoplan.names import fold, words
from locoplan.schema import CHOICES, Holds, choice_text
from locoplan.sheets.grid import Cell
from locoplan.texts import Language, Text
from locoplan.workbook.context.evidence import Survey
from locoplan.workbook.parse.entry import Entry, Log, Unreadable, as_text, breakage, quoted
from locoplan.workbook.parse.numbers import (
    HORSEPOWER,
    SECONDS,
    parse_number,
    parse_span,
    period_in,
    split_power,
)
from locoplan.workbook.parse.register import Register
from locoplan.workbook.parse.vocabulary import choice_words, key

T = TypeVar("T")
Number = TypeVar("Number", int, float)

_NOISE = 1e-6
_LEAST_REAL_HP = 100
_SHORTEST_PERIOD = 0.01


@dataclass
class Values:
    limits: Limits
    language: Language
    """The language that the workbook is written in, which hints at its decimal mark."""
    surveys: Sequence[Survey]
    log: Log
    bare_clocks: bool = False
    _names: dict[tuple[str, Cell], str] = field(default_factory=dict)

    def required(self, entry: Entry | None, label: Text, read: Callable[[Entry], T]) -> T | None:
        """A missing column has its own fault, so its cells get none."""
        if entry is None:
            return None
        try:
            if entry.value is None:
                raise Unreadable(Text("read.blank", name=label))
            if broken := breakage(entry.value):
                raise Unreadable(broken)
            return read(entry)
        except Unreadable as unreadable:
            self.log.fault(entry, unreadable.message)
            return None

    def reader(self, holds: Holds, unit: str | None = None) -> Callable[[Entry], Any]:
        """For the cells that need neither a list of names nor the workbook's other times."""
        readers: dict[Holds, Callable[[Entry], Any]] = {
            "count": self.count,
            "hp": self.hp,
            "money": self.money,
            "priority": partial(self.count, least=1, limit="priority"),
            "hours": partial(self.hours, unit=unit),
            "seconds": partial(self.seconds, unit=unit),
            "period": partial(self.period, unit=unit),
            "yes_no": lambda entry: self.choice(entry, holds) == "yes",
        }
        return readers.get(holds, partial(self.choice, holds=holds) if holds in CHOICES else self.name)

    def name(self, entry: Entry) -> str:
        if isinstance(entry.value, datetime | time | timedelta):
            raise Unreadable(Text("read.name_is_time", value=quoted(entry.value)))
        return as_text(entry.value)

    def listed(self, register: Register) -> Callable[[Entry], str]:
        known: dict[str, str] = {}

        def read(entry: Entry) -> str:
            if isinstance(entry.value, str) and entry.value in known:
                return known[entry.value]
            name, text = register.one(entry.value), as_text(entry.value)
            if register.codes.get(fold(text)) == name:
                self.log.assume(entry, Text("read.by_code", value=quoted(text), name=name), register.what)
            if isinstance(entry.value, str):
                known[entry.value] = name
            return name

        return read

    def count(self, entry: Entry, least: int = 0, limit: str = "count") -> int:
        try:
            number = self._number(entry, "count")
        except Unreadable as unreadable:
            if unreadable.message.key != "read.not_a_number":
                raise
            number = least - 1
        if abs(number - round(number)) > _NOISE or round(number) < least:
            raise Unreadable(Text("read.not_whole", value=quoted(entry.value), least=least))
        return self._within(round(number), limit)

    def hp(self, entry: Entry, of_type: bool = False) -> int:
        cell, unit = split_power(entry.value, entry.unit)
        if unit in HORSEPOWER:
            number = self._converted(entry._replace(value=cell), unit, of_type)
        else:
            number = self._number(entry, "hp", thousands=True)
        if number < 0 or (of_type and number == 0):
            raise Unreadable(Text("read.not_whole", value=quoted(entry.value), least=int(of_type)))
        if abs(number - round(number)) <= _NOISE and (round(number) or not of_type):
            return self._within(round(number), "hp")
        if number < _LEAST_REAL_HP:
            raise Unreadable(Text("read.small_hp", value=quoted(entry.value)))
        self.log.assume(entry, Text("read.type_hp_rounded" if of_type else "read.hp_rounded"))
        return self._within(round(number) if of_type else math.ceil(number), "hp")

    def _converted(self, entry: Entry, unit: str, of_type: bool) -> float:
        """Types round up and demand down, so that two units of 2,000 kW still haul a train of 4,000."""
        if unit == "megawatts":
            figure = (amount := parse_number(entry.value)).as_decimal or amount.value
        else:
            figure = self._number(entry, "hp", thousands=True)
        hp = (math.ceil if of_type else math.floor)(min(figure, self.limits.hp) * HORSEPOWER[unit])
        self.log.assume(entry, Text(f"read.from_{unit}", value=quoted(entry.value), hp=hp), entry.tab)
        return hp

    def money(self, entry: Entry, thousands: bool = False) -> float:
        number = self._number(entry, "money", thousands)
        if number < 0:
            raise Unreadable(Text("read.negative", value=quoted(entry.value)))
        return _plain(self._within(number, "cost"))

    def hours(self, entry: Entry, unit: str | None, clocks: bool | None = None) -> float:
        """`clocks` is what `are_clocks` says of the cell's column, if it stands in one."""
        cell = entry.value
        if entry.unit in SECONDS and entry.unit != "hours":
            unit, clocks = entry.unit, False
        elif entry.unit == "hours":
            unit = entry.unit
        if clocks is None:
            clocks = self.are_clocks([cell])
        if isinstance(cell, int | float) and cell and (clocks or self._is_surely_a_clock(cell)):
            cell = timedelta(minutes=round(cell * DAY))
            self.log.assume(
                entry, Text("read.fraction_as_clock", value=quoted(entry.value), clock=quoted(cell))
            )
        hours = parse_span(cell, unit if unit in SECONDS else "hours") / 3600
        if hours < 0:
            raise Unreadable(Text("read.negative", value=quoted(cell)))
        self._within(hours / 24, "horizon_days")
        return _plain(round(hours, 9))

    def _is_surely_a_clock(self, number: float) -> bool:
        """Endless decimals that are whole minutes as part of a day, but not as part of an hour."""
        endless = self.bare_clocks and 0 < number < 1 and round(number, 5) != number
        return endless and _is_whole(number * DAY) and not _is_whole(number * 60)

    def are_clocks(self, cells: Sequence[Cell]) -> bool:
        """Whether a column of hours was typed as 2:30, and came as fractions of a day."""
        numbers = [cell for cell in cells if isinstance(cell, int | float)]
        if not self.bare_clocks or not all(_is_whole(number * DAY) for number in numbers):
            return False
        under_a_day = [number for number in numbers if 0 <= number < 1]
        if any(number >= 1 and round(number, 2) == number for number in numbers):
            return False
        return 4 * len(under_a_day) >= 3 * len(numbers) and any(round(n, 2) != n for n in under_a_day)

    def seconds(self, entry: Entry, unit: str | None) -> float:
        if isinstance(entry.value, datetime | time | timedelta) or ":" in as_text(entry.value):
            raise Unreadable(Text("read.not_seconds", value=quoted(entry.value)))
        try:
            seconds = parse_span(entry.value, unit or "seconds")
        except Unreadable:
            seconds = 0
        if seconds <= 0:
            raise Unreadable(Text("read.not_seconds", value=quoted(entry.value)))
        return _plain(self._within(seconds, "time_limit"))

    def period(self, entry: Entry, unit: str | None) -> float:
        """In days."""
        try:
            days = period_in(entry.value) or parse_span(entry.value, unit or "days") / SECONDS["days"]
        except Unreadable:
            days = 0
        if days < _SHORTEST_PERIOD:
            key = "short_period" if days > 0 else "not_a_period"
            raise Unreadable(Text(f"read.fleet.{key}", value=quoted(entry.value), least=_SHORTEST_PERIOD))
        return _plain(round(self._within(days, "horizon_days"), 9))

    def choice(self, entry: Entry, holds: Holds) -> str:
        text = as_text(entry.value)
        if (holds, text) not in self._names:
            meaning = choice_words(holds).get(key(words(text[:80])))
            if meaning is None or text[0] == "-" or text.startswith(("0.", "0,")):
                raise Unreadable(Text("read.not_a_choice", value=quoted(entry.value), choices=either(holds)))
            self._names[holds, text] = meaning.name
        return self._names[holds, text]

    def _number(self, entry: Entry, holds: Holds, thousands: bool = False) -> float:
        """`thousands` says that a value with three decimals would make no sense here."""
        if type(entry.value) is int and abs(entry.value) < 1e15:
            return entry.value
        amount = parse_number(entry.value, holds)
        if amount.as_decimal is None or amount.grouping is None:
            return amount.value
        mark, value = amount.grouping, quoted(entry.value)
        other = "," if mark == "." else "."
        groups = any(mark in one.grouping or other in one.decimal for one in self.surveys)
        divides = any(mark in one.decimal or other in one.grouping for one in self.surveys)
        native = mark == ("." if self.language == "pt" or "R$" in value.upper() else ",")
        if thousands or (not divides and (groups or native)):
            self.log.assume(entry, Text("read.thousands", value=value, number=f"{amount.value:.0f}"), mark)
            return amount.value
        if divides and not groups and not native:
            self.log.assume(entry, Text("read.decimals", value=value, number=amount.as_decimal), mark)
            return amount.as_decimal
        raise Unreadable(
            Text("read.two_readings", value=value, large=f"{amount.value:.0f}", small=amount.as_decimal)
        )

    def _within(self, number: Number, limit: str) -> Number:
        if number > getattr(self.limits, limit):
            raise Unreadable(self.limits.refusal(limit))
        return number


def either(holds: Holds) -> Text:
    *first, last = (Text("read.quoted", value=choice_text(choice)) for choice in CHOICES[holds])
    return Text("read.either", one=first, other=last)


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def _is_whole(number: float) -> bool:
    return abs(number) < 1e9 and abs(number - round(number)) < 1e-4
