"""A scenario's times: all of one kind, read in one date order, and within one horizon."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, partial
from itertools import pairwise
from typing import Literal

from locoplan.clock import DAY, Time, from_minutes
from locoplan.limits import Limits
from locoplan.schema import DAYS, SETTING, SETTINGS, SPAN, choice_text
from locoplan.sheets.grid import Cell
from locoplan.texts import Text, some
from locoplan.workbook.context.evidence import Sighting, Survey, Verdict, minutes_in
from locoplan.workbook.context.values import either
from locoplan.workbook.layout.header import Record, clock_of
from locoplan.workbook.parse.entry import (
    Entry,
    Log,
    Unreadable,
    as_text,
    breakage,
    is_filled,
    is_number,
    quoted,
)
from locoplan.workbook.parse.times import Stamp, parse_clock, parse_time

Numbers = Literal["hours", "hhmm", "fractions"]

_YEARS = range(date(1950, 1, 1).toordinal() * DAY, date(2500, 1, 1).toordinal() * DAY)
_FAR_APART = 60 * DAY
_NAMED_SINGLY = 5
"""More cells of the wrong kind than this in a column are one fault."""


class Timeline:
    """Reads times into minutes. None comes back for a cell whose fault is logged, now or by `finish`."""

    def __init__(
        self,
        surveys: Sequence[Survey],
        leading: Sequence[Survey],
        verdict: Verdict | None,
        date1904: bool,
        log: Log,
        span: Mapping[str, Entry],
    ) -> None:
        """`leading` are the tables that decide the kind of time, `span` the cells of First and Last day."""
        self.surveys = surveys
        self.weekly = any(one.weekly for one in surveys)
        self.verdict = verdict
        self.order = verdict.order if verdict else "day_first"
        self.date1904 = date1904
        self.log = log
        self.seen = [seen for one in surveys for seen in one.times]
        self.model = _commonest([seen for one in leading for seen in one.times]) or _commonest(self.seen)
        self.dated = self.model is not None and self.model.stamp.kind == "date"
        self.clock_cells = sum(seen.cells for seen in self.seen if seen.stamp.is_within_a_day)
        forms = {seen.stamp.form if seen.stamp.form == "weekday" else seen.stamp.kind for seen in self.seen}
        self.by_weekday = "weekday" in forms
        self.clocks_only = self.model is None and "clock" in forms and not self.by_weekday
        days = sorted(
            minutes // DAY
            for seen in self.seen
            if seen.stamp.kind == "date" and not seen.stamp.year_added
            if (minutes := minutes_in(seen.stamp, self.order)) is not None and minutes in _YEARS
        )
        self.near = date.fromordinal(days[len(days) // 2]) if days else None
        self.stamps = {seen.entry.value: seen.stamp for seen in self.seen if not seen.stamp.year_added}
        self.times: dict[int, list[Entry]] = {}
        self.strays: dict[tuple[str, int], list[Entry]] = {}
        self.asked: set[str] = set()
        self.whole: dict[Cell, int] = {}
        self.time: Callable[[int], Time] = cache(partial(from_minutes, dated=self.dated))
        self.span = span
        self.span_used = False
        self.ends: dict[str, int] = {}
        """First day and Last day as whole days, where they are given and sound."""
        read = {name: self.read({"": entry}, "", "hours") for name, entry in span.items()}
        self.ends = {name: minutes // DAY for name, minutes in read.items() if minutes is not None}

    def read(
        self, record: Record, name: str, numbers: Numbers, after: int | None = None, follows: bool = False
    ) -> int | None:
        """`follows` says that a bare clock means the first such time from `after` on."""
        entry, clock_entry = record.get(name), record.get(clock_of(name))
        stamp = None if entry is None or entry.value is None else self.stamp(entry)
        if entry and entry.value is not None and stamp is None:
            return None
        if clock_entry and clock_entry.value is not None:
            clock = self.clock(clock_entry, numbers)
            if clock is None:
                return None
            if entry and stamp:
                return self._joined(entry, stamp, clock_entry, clock)
            if clock.kind == "clock" and not follows and entry:
                self.log.fault(entry, Text("read.no_day", value=quoted(clock_entry.value)))
                return None
            entry, stamp = clock_entry, clock
        elif clock_entry and stamp and (stamp.day_first or 0) % DAY == 0:
            self.log.assume(clock_entry, Text("read.midnight"), clock_entry.tab)
        if entry is None or stamp is None:
            return None
        if self.is_clock(stamp):
            # One stray fraction or 0 among full dates is more likely a slip than a time of day.
            follows = follows and (stamp.kind == "clock" or self.clock_cells > 1)
            if name == "Available" and (self.weekly or SPAN[0] in self.ends):
                return self._on_first_day(entry, stamp.day_first or 0)
            return self._from_clock(entry, stamp.day_first or 0, after, follows)
        minutes = self.keep(entry, self._minutes(entry, stamp))
        if minutes is not None and minutes >= DAY:
            self.whole[entry.value] = minutes
        return minutes

    def alone(self, entry: Entry, limits: Limits) -> Time | None:
        """A time that stands in no table."""
        minutes = self.read({"": entry}, "", "hours")
        return None if self.finish(limits) or minutes is None else self.time(minutes)

    def read_again(self, record: Record, name: str) -> int | None:
        """A timetable repeats its times, so a whole time that was read before is only looked up."""
        entry = record.get(name)
        if entry is None or entry.value is True or clock_of(name) in record:
            return None
        if (minutes := self.whole.get(entry.value)) is not None:
            self.times[minutes].append(entry)
        return minutes

    def time_of_day(self, record: Record, name: str, numbers: Numbers, surely: bool) -> int | None:
        """The minutes from midnight of a time that has no day. `surely` takes any fraction for one."""
        entry, clock = record.get(name), record.get(clock_of(name))
        if clock and clock.value is not None:
            stamp = None if is_filled(entry) else self.clock(clock, numbers)
            return stamp.day_first if stamp and stamp.kind == "clock" else None
        stamp = self.stamp(entry) if entry and entry.value is not None else None
        if stamp is None or not stamp.is_within_a_day:
            return None
        # One stray fraction or 0 among full dates is more likely a slip than a time of day.
        fits = surely or stamp.kind == "clock" or (self.is_clock(stamp) and self.clock_cells > 1)
        return stamp.day_first if fits else None

    def days(self, asker: Entry, limits: Limits) -> range:
        """The days over which rows with Days are laid out. A day's weekday is `(day - 1) % 7`."""
        self.span_used = True
        if not self.span and not self.dated:
            return range(1, 8)
        if not self._has(SPAN, asker):
            return range(0)
        days = range(self.ends[SPAN[0]], self.ends[SPAN[1]] + 1)
        if not days:
            self.log.fault(self.span[SPAN[1]], Text("read.span_backwards", first=SETTING[SPAN[0]].text))
        elif len(days) > limits.horizon_days:
            self.log.fault(self.span[SPAN[1]], limits.refusal("horizon_days"))
            return range(0)
        for day in days:
            self.keep(self.span[SPAN[1]], day * DAY)
        return days

    def _has(self, names: Sequence[str], asker: Entry) -> bool:
        """Whether these ends of the span are known. The first cell that needs a missing one asks for it."""
        if (lacking := [SETTING[name].text for name in names if name not in self.span]) and self._first(
            "span"
        ):
            self.log.fault(asker, Text("read.ask_span", names=some(lacking), sheet=SETTINGS.text))
        return all(name in self.ends for name in names)

    def _on_first_day(self, entry: Entry, clock: int) -> int | None:
        self.span_used = True
        if self.dated and not self._has(SPAN[:1], entry):
            return None
        minutes = self.ends.get(SPAN[0], 1) * DAY + clock
        self.log.assume(entry, Text("read.on_first_day", value=quoted(entry.value), time=self.time(minutes)))
        return self.keep(entry, minutes)

    def _on_weekday(self, entry: Entry, minutes: int) -> int | None:
        """The first such weekday from First day on."""
        self.span_used = True
        if entry in self.span.values() and self.dated:
            self.strays.setdefault((entry.tab, entry.column), []).append(entry)
            return None
        if self.dated and not self._has(SPAN[:1], entry):
            return None
        first = self.ends.get(SPAN[0], 1)
        minutes += (first + (minutes // DAY - first) % 7 - minutes // DAY) * DAY
        fields = {"value": quoted(entry.value), "time": self.time(minutes)}
        if minutes // DAY + 7 <= self.ends.get(SPAN[1], 0) and self._first(f"weekday {entry.tab}"):
            self.log.warn(entry, Text("read.weekday_once", name=DAYS.text, **fields))
        self.log.assume(entry, Text("read.weekday", **fields))
        return minutes

    def is_clock(self, stamp: Stamp) -> bool:
        """Without its format a time of day is a fraction, which among day numbers falls on day 0."""
        return stamp.kind == "clock" or (stamp.is_within_a_day and (self.dated or self.clocks_only))

    def stamp(self, entry: Entry) -> Stamp | None:
        if not isinstance(entry.value, bool) and (stamp := self.stamps.get(entry.value)):
            return stamp
        try:
            return self.stamps.setdefault(entry.value, parse_time(entry.value, self.date1904, self.near))
        except Unreadable as unreadable:
            if unreadable.message.key != "read.no_year" or self._first("year"):
                self.log.fault(entry, breakage(entry.value) or unreadable.message)
            return None

    def clock(self, entry: Entry, numbers: Numbers) -> Stamp | None:
        try:
            return parse_clock(entry.value, numbers)
        except Unreadable as unreadable:
            self.log.fault(entry, breakage(entry.value) or unreadable.message)
            return None

    def _first(self, question: str) -> bool:
        """One answer mends every such cell, so it is asked for once."""
        first = question not in self.asked
        self.asked.add(question)
        return first

    def _joined(self, entry: Entry, stamp: Stamp, clock_entry: Entry, clock: Stamp) -> int | None:
        if stamp.kind == "clock":
            self.log.fault(entry, Text("read.no_day", value=quoted(entry.value)))
            return None
        day = self._minutes(entry, stamp)
        of_day = clock.day_first if clock.kind == "clock" else self._minutes(clock_entry, clock)
        if day is None or of_day is None:
            return None
        minutes = day - day % DAY + of_day if clock.kind == "clock" else of_day
        if day not in (minutes, minutes - minutes % DAY, minutes - of_day):
            self.log.fault(clock_entry, Text("read.two_times", other=entry.address))
            return None
        return self.keep(entry, minutes)

    def _from_clock(self, entry: Entry, clock: int, after: int | None, follows: bool) -> int | None:
        if follows:
            if after is None:
                return None
            minutes = after - after % DAY + clock
            self.log.assume(entry, Text("read.arrival_clock"), entry.tab)
            return self.keep(entry, minutes if minutes >= after else minutes + DAY)
        if self.clocks_only and not self.weekly:
            self.log.assume(entry, Text("read.clocks_only"))
            return self.keep(entry, DAY + clock)
        self.log.fault(entry, Text("read.no_day", value=quoted(entry.value)))
        return None

    def _minutes(self, entry: Entry, stamp: Stamp) -> int | None:
        if stamp.form == "weekday":
            return self._on_weekday(entry, stamp.day_first or 0)
        if (stamp.kind == "date") != self.dated:
            self.strays.setdefault((entry.tab, entry.column), []).append(entry)
            return None
        minutes = minutes_in(stamp, self.order)
        if stamp.form == "cell" or (self.dated and (stamp.day_first or stamp.month_first or 0) not in _YEARS):
            return minutes if minutes is not None else stamp.day_first or stamp.month_first
        value = quoted(entry.value)
        if stamp.form == "ordered" and stamp.day_first != stamp.month_first:
            order = choice_text(self.order)
            if self.verdict is None:
                if self._first("order"):
                    self.log.fault(entry, self._ask_order(value, stamp))
                return None
            if minutes is None:
                shown = self.verdict.entry
                why = Text("read.order_of_cell", cell=shown.place) if shown else SETTING["Date order"].text
                self.log.fault(entry, Text("read.other_order", value=value, order=order, why=why))
                return None
            if self.verdict.entry:
                self.log.assume(
                    entry, Text("read.order_assumed", order=order, value=value, time=self.time(minutes))
                )
        if minutes is not None and minutes in _YEARS:
            if stamp.form == "serial":
                self.log.assume(entry, Text("read.serial", value=value, time=self.time(minutes)))
            elif stamp.zone:
                self.log.assume(entry, Text("read.zone"))
            if stamp.year_added:
                self.log.assume(entry, Text("read.year_added", value=value, time=self.time(minutes)))
        return minutes

    def _ask_order(self, value: str, stamp: Stamp) -> Text:
        one, other = (
            date.fromordinal((minutes or DAY) // DAY) for minutes in (stamp.day_first, stamp.month_first)
        )
        return Text(
            "read.ask_order",
            value=value,
            one=Text(f"read.month.{one.month}", day=one.day),
            other=Text(f"read.month.{other.month}", day=other.day),
            setting=SETTING["Date order"].text,
            sheet=SETTINGS.text,
            choices=either("date_order"),
        )

    def keep(self, entry: Entry, minutes: int | None) -> int | None:
        if minutes is None:
            return None
        self.times.setdefault(minutes, []).append(entry)
        return minutes if not self.dated or minutes in _YEARS else None

    def finish(self, limits: Limits) -> set[Entry]:
        """Log what only all the times together show, and give the cells that lie past the horizon."""
        for entries in self.strays.values():
            key = "read.day_among_dates" if self.dated else "read.date_among_days"
            model = self.model.entry.place if self.model else ""
            for entry in entries if len(entries) <= _NAMED_SINGLY else entries[:1]:
                message = Text(key, value=quoted(entry.value), cell=model)
                if len(entries) > _NAMED_SINGLY:
                    message = Text("read.and_below", message=message, count=len(entries) - 1)
                self.log.fault(entry, message)
        times = sorted(minutes for minutes in self.times if not self.dated or minutes in _YEARS)
        span = limits.horizon_days * DAY
        start = max(range(len(times)), key=lambda i: bisect_right(times, times[i] + span) - i, default=0)
        inside = times[start : bisect_right(times, times[start] + span)] if times else []
        outside = [
            entry for minutes in sorted(self.times.keys() - set(inside)) for entry in self.times[minutes]
        ]
        for entry in outside:
            self.log.fault(entry, limits.refusal("horizon_days"))
        if not self._check_swapped() and not outside:
            self._check_gap(times)
        return set(outside)

    def _check_gap(self, times: list[int]) -> None:
        """A wrong month or year in one cell can stay within the horizon."""
        gap, index = max(((b - a, i) for i, (a, b) in enumerate(pairwise(times))), default=(0, 0))
        if gap > _FAR_APART:
            odd = times[index] if 2 * (index + 1) < len(times) else times[index + 1]
            self.log.warn(self.times[odd][0], Text("read.far_apart", time=self.time(odd), days=gap // DAY))

    def _check_swapped(self) -> bool:
        """An Excel set to the other order turns 11/03 into the wrong date, and leaves 13/03 as text."""
        typed = [seen for seen in self.seen if seen.stamp.form == "ordered" and not seen.stamp.year_added]
        real = [
            seen for seen in self.seen if seen.stamp.kind == "date" and seen.stamp.form in ("cell", "serial")
        ]
        real = [seen for seen in real if (seen.stamp.day_first or 0) in _YEARS]
        days = [date.fromordinal((seen.stamp.day_first or DAY) // DAY) for seen in real]
        if not typed or not days or any(day.day > 12 for day in days):
            return False
        texts = [minutes // DAY for seen in typed if (minutes := minutes_in(seen.stamp, self.order))]
        as_is = texts + [day.toordinal() for day in days]
        swapped = texts + [date(day.year, day.day, day.month).toordinal() for day in days]
        if max(as_is) - min(as_is) < max(28, 2 * (max(swapped) - min(swapped)) + 1):
            return False
        if any(None not in (seen.stamp.day_first, seen.stamp.month_first) for seen in typed):
            return False
        seen, day = next(pair for pair in zip(real, days, strict=True) if pair[1].day != pair[1].month)
        shown = Text(f"read.month.{day.month}", day=day.day)
        text = typed[0].entry
        self.log.fault(seen.entry, Text("read.swapped", day=shown, cell=text.place, value=quoted(text.value)))
        return True


def _commonest(times: Sequence[Sighting]) -> Sighting | None:
    """A cell of the kind of time that most cells have."""
    full = [
        seen
        for seen in times
        if seen.stamp.kind == "date" or (seen.stamp.kind == "day" and (seen.stamp.day_first or 0) >= DAY)
        if seen.stamp.form != "weekday"
    ]
    votes = Counter[str]()
    for seen in full:
        votes[seen.stamp.kind] += seen.cells
    return next((seen for seen in full if votes[seen.stamp.kind] == max(votes.values())), None)


def clock_numbers(rows: Sequence[Record], name: str) -> Numbers:
    """Whether 1 in a column of clock times is 01:00, 00:01 or the whole day."""
    cells: set[Cell] = {row[clock_of(name)].value for row in rows if clock_of(name) in row}
    digits = [
        text for cell in cells if (text := as_text(cell)).isascii() and text.isdigit() and len(text) < 5
    ]
    if any(len(text) > 2 or int(text) > 24 for text in digits):
        return "hhmm"
    return (
        "fractions" if any(is_number(cell) and as_text(cell).startswith("0.") for cell in cells) else "hours"
    )
