"""A train that runs past midnight on a sheet which gives its date only once."""

from typing import NamedTuple

from locoplan.clock import DAY
from locoplan.texts import Text
from locoplan.workbook.context.timeline import Timeline
from locoplan.workbook.layout.header import clock_of
from locoplan.workbook.layout.rows import Record
from locoplan.workbook.parse.entry import Entry


class _Section(NamedTuple):
    train: str | None
    origin: str | None
    destination: str | None
    leaves: int
    own_day: Entry | None
    """The cell that gave the day, if it stands on a row of this train."""


class Overnight:
    """Follows a table down its rows. `start` names the column of the departure."""

    def __init__(self, start: str, timeline: Timeline) -> None:
        self.start = start
        self.timeline = timeline
        self.above: _Section | None = None

    def leaves(
        self, row: Record, train: str | None, origin: str | None, destination: str | None, minutes: int | None
    ) -> int | None:
        """When the row's train leaves, given the time that its cells spell."""
        clock = row.get(clock_of(self.start))
        above, self.above = self.above, None
        if minutes is None or train is None or (clock is None and not self.timeline.clocks_only):
            return minutes
        day = row[self.start] if clock else None
        clock = clock or row[self.start]
        goes_on = above and above.train == train and (above.destination or origin) == origin != above.origin
        if above and goes_on and minutes < above.leaves:
            if day is not None and day == above.own_day:
                minutes -= (minutes - above.leaves) // DAY * DAY
                message = Text("read.overnight", train=train, time=self.timeline.time(minutes))
                self.timeline.log.assume(clock, message, clock.tab)
            elif minutes // DAY == above.leaves // DAY:
                message = Text("read.overnight_doubt", train=train, time=self.timeline.time(minutes))
                self.timeline.log.warn(clock, message)
        own = day is not None and (day.row == clock.row or (above and goes_on and day == above.own_day))
        self.above = _Section(train, origin, destination, minutes, day if own else None)
        return minutes
