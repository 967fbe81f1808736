"""When each row of Demand or Trains leaves and arrives, following a train down its rows and past midnight."""

from functools import partial
from typing import NamedTuple

from locoplan.clock import DAY, span_minutes
from locoplan.schema import DAYS, RUNNING_TIME
from locoplan.texts import Text
from locoplan.workbook.context.timeline import clock_numbers
from locoplan.workbook.layout.header import Record, clock_of
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Unreadable, as_text, is_filled, quoted
from locoplan.workbook.parse.weekdays import Weekdays, parse_weekdays
from locoplan.workbook.tables.reader import LABELS, TableReader, time_entry

_WEEK = 7 * DAY
_LONGEST_WRAP = 3 * DAY
"""From Sunday, Monday is the next day. From Friday, Thursday is a slip."""
_LONG_STAND = 18 * 60
"""A time that is put on the next day and leaves its train standing this long was likelier mistyped."""


class Run(NamedTuple):
    """One row's times. With `days` they count from the midnight before the train leaves its first yard."""

    row: Record
    train: str | None
    origin: str | None
    destination: str | None
    departs: int | None
    arrives: int | None
    days: Weekdays | None
    midnight: int
    """That from which a time such as 25:30 counts."""
    goes_on: bool
    """Whether it carries on the train of the row above."""


class Runs:
    """Reads a table's rows in order. `start` names the column of the departure."""

    def __init__(self, records: Records, start: str, reader: TableReader) -> None:
        self.start = start
        self.reader = reader
        self.timeline, self.log = reader.timeline, reader.log
        self.starts, self.ends = clock_numbers(records.rows, start), clock_numbers(records.rows, "Arrives")
        self.is_list = not (records.header and records.header.across)
        self.above: Run | None = None
        spans = [row[RUNNING_TIME.name].value for row in records.rows if RUNNING_TIME.name in row]
        self.hours = partial(reader.values.hours, unit=None, clocks=reader.values.are_clocks(spans))
        typed = [row[DAYS.name] for row in records.rows if DAYS.name in row and is_filled(row[DAYS.name])]
        if typed and all(len(as_text(entry.value)) == 1 for entry in typed):
            self.log.warn(typed[0], Text("read.days_or_count", value=quoted(typed[0].value)))

    def read(
        self,
        row: Record,
        train: str | None,
        origin: str | None,
        destination: str | None,
        arrival: bool = True,
    ) -> Run:
        above = self.above
        if not (
            above
            and above.train == train
            and train
            and (above.destination or origin) == origin != above.origin
        ):
            above = None
        days = None
        if (
            departs := self.timeline.read_again(row, self.start)
        ) is not None and not self.timeline.by_weekday:
            midnight = departs - departs % DAY
        elif (
            clock := self.timeline.time_of_day(row, self.start, self.starts, self._repeats(row, above))
        ) is None:
            departs, midnight = self._dated(row, above)
        else:
            # A cell that cannot be read has its fault, and its train runs on no day.
            days = (
                self.reader.need(row, DAYS.name, _weekdays) or frozenset()
                if is_filled(row.get(DAYS.name))
                else None
            )
            # Rows with no day in common are two trains of one name.
            if above and days is not None and not days & (above.days or frozenset()):
                above = None
            days = above.days if above and days is None else days
            departs, midnight = self._undated(row, clock, days, above, (train, origin))
        if days is None and DAYS.name in row and departs is not None:
            self._warn_of_days(row[DAYS.name], departs)
        arrives = self._arrives(row, departs, midnight, days, (train, destination)) if arrival else None
        goes_on = above is not None and (above.days is None) == (days is None)
        run = Run(row, train, origin, destination, departs, arrives, days, midnight, goes_on)
        self.above = run if self.is_list and departs is not None else None
        return run

    def _repeats(self, row: Record, above: Run | None) -> bool:
        return is_filled(row.get(DAYS.name)) or (above is not None and above.days is not None)

    def _dated(self, row: Record, above: Run | None) -> tuple[int | None, int]:
        departs = self.reader.time(row, self.start, self.starts)
        if departs is None:
            return None, 0
        day, clock = row[self.start], row.get(clock_of(self.start))
        of_day = self.timeline.clock(clock, self.starts) if clock and clock.value is not None else None
        midnight = departs - ((of_day.day_first or 0) if of_day and of_day.kind == "clock" else departs % DAY)
        if above and above.days is None:
            if clock and day.row != clock.row and day == above.row[self.start]:
                # The date was only carried down, so this is a time with no date.
                return self._go_on(clock, departs - midnight, above), above.midnight
            later = self._wrap(day, departs, _last(above))
            return later, midnight + later - departs
        return departs, midnight

    def _undated(
        self, row: Record, clock: int, days: Weekdays | None, above: Run | None, stop: tuple[str | None, ...]
    ) -> tuple[int | None, int]:
        entry = time_entry(row, self.start) or row[self.start]
        departs: int | None
        if above:
            departs = self._go_on(entry, clock, above)
            if days and above.days and departs >= DAY and not (days <= above.days or days >= above.days):
                self.log.warn(row[DAYS.name], Text("read.days_differ", train=above.train))
            return departs, above.midnight
        if days is not None:
            return self._as_on_trains((*stop, "Departs"), clock), 0
        if self.timeline.weekly:
            self.log.fault(
                row.get(DAYS.name, entry), Text("read.no_days", value=quoted(entry.value), name=DAYS.text)
            )
            return None, 0
        departs = self.reader.time(row, self.start, self.starts)
        return departs, (departs or 0) - clock

    def _go_on(self, entry: Entry, clock: int, above: Run) -> int:
        last = _last(above)
        minutes = _not_before(above.midnight + clock, last)
        if minutes > above.midnight + clock:
            if above.arrives is not None and minutes - last >= _LONG_STAND:
                self.log.warn(entry, Text("read.long_stand", train=above.train, hours=(minutes - last) / 60))
            self.log.assume(entry, Text("read.overnight", train=above.train), entry.tab)
        if above.days is None:
            self.timeline.keep(entry, minutes)
        return minutes

    def _wrap(self, entry: Entry | None, minutes: int, after: int) -> int:
        """A weekday's name may lie in the next week."""
        if minutes >= after or entry is None or entry.value is None:
            return minutes
        stamp, later = self.timeline.stamp(entry), _not_before(minutes, after, _WEEK)
        return later if stamp and stamp.form == "weekday" and later - after <= _LONGEST_WRAP else minutes

    def _as_on_trains(self, stop: tuple[str | None, ...], minutes: int) -> int:
        """A Demand row need not list every yard, so the train's legs tell how many midnights lie between."""
        known = self.reader.weekly_stops.get(stop, ())
        moved = (minutes + round((other - minutes) / DAY) * DAY for other in known)
        fits = sorted(
            (abs(time - other), time) for time, other in zip(moved, known, strict=True) if time >= minutes
        )
        return fits[0][1] if fits else minutes

    def _arrives(
        self,
        row: Record,
        departs: int | None,
        midnight: int,
        days: Weekdays | None,
        stop: tuple[str | None, ...],
    ) -> int | None:
        if (
            days is None
            and not self.timeline.by_weekday
            and (minutes := self.timeline.read_again(row, "Arrives"))
        ):
            return minutes
        if RUNNING_TIME.name in row:
            entry, hours = row[RUNNING_TIME.name], self.reader.need(row, RUNNING_TIME.name, self.hours)
            if departs is None or hours is None:
                return None
            self.log.assume(entry, Text("read.running_time"), entry.tab)
            minutes = departs + span_minutes(hours)
        elif (clock := self.timeline.time_of_day(row, "Arrives", self.ends, days is not None)) is not None:
            if departs is None:
                return None
            entry = time_entry(row, "Arrives") or row[self.start]
            self.log.assume(entry, Text("read.arrival_clock"), entry.tab)
            minutes = _not_before(midnight + clock, departs)
            if days is not None:
                minutes = self._as_on_trains((*stop, "Arrives"), minutes)
        else:
            return self._dated_arrival(row, departs, days)
        return minutes if days is not None else self.timeline.keep(entry, minutes)

    def _dated_arrival(self, row: Record, departs: int | None, days: Weekdays | None) -> int | None:
        entry = time_entry(row, "Arrives")
        if days is not None and entry and entry.value is not None and self.timeline.stamp(entry):
            self.log.fault(
                entry, Text("read.dated_with_days", value=quoted(entry.value), name=LABELS[DAYS.name])
            )
            return None
        arrives = self.reader.time(row, "Arrives", self.ends, departs)
        return (
            arrives
            if arrives is None or departs is None
            else self._wrap(row.get("Arrives"), arrives, departs)
        )

    def _warn_of_days(self, entry: Entry, departs: int) -> None:
        if is_filled(entry) and len(parse_weekdays(entry.value) or ()) != 1:
            self.log.warn(
                entry, Text("read.days_on_dated", value=quoted(entry.value), time=self.timeline.time(departs))
            )


def _weekdays(entry: Entry) -> Weekdays:
    if (days := parse_weekdays(entry.value)) is None:
        raise Unreadable(Text("read.not_weekdays", value=quoted(entry.value)))
    return days


def _last(run: Run) -> int:
    return max(run.departs or 0, run.arrives or 0)


def _not_before(minutes: int, after: int, period: int = DAY) -> int:
    return minutes if minutes >= after else after + (minutes - after) % period
