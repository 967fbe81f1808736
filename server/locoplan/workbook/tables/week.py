"""Lays out rows with Days over the days of the plan, as if the timetable were written out in full."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from locoplan.clock import DAY
from locoplan.limits import variable
from locoplan.schema import DAYS
from locoplan.texts import Text
from locoplan.workbook.tables.reader import TableReader
from locoplan.workbook.tables.runs import Run


def lay_out(runs: Sequence[Run], reader: TableReader) -> Iterator[tuple[int, int]]:
    """For each run of the full timetable, its index in `runs` and the minutes to add to its times."""
    weekly = [run for run in runs if run.days is not None]
    if not weekly:
        yield from enumerate([0] * len(runs))
        return
    days = _days(weekly, reader)
    starts = [
        n for n, run in enumerate(runs) if not (n and run.goes_on) or None in (run.days, runs[n - 1].days)
    ]
    for start, end in pairwise([*starts, len(runs)]):
        if runs[start].days is None:
            yield start, 0
            continue
        for day in days:
            yield from (
                (index, day * DAY) for index in range(start, end) if (day - 1) % 7 in (runs[index].days or ())
            )


def _days(weekly: list[Run], reader: TableReader) -> range:
    """No days at all where the full timetable would pass the limit on cells."""
    first, limits, time = weekly[0].row[DAYS.name], reader.values.limits, reader.timeline.time
    days = reader.timeline.days(first, limits)
    often = Counter((day - 1) % 7 for day in days)
    count = 0
    for run in weekly:
        repeats = sum(often[weekday] for weekday in run.days or ())
        count += repeats
        reader.cells_laid_out += repeats * len(run.row)
        if reader.cells_laid_out > limits.cells:
            what = Text("read.too_many_runs", most=limits.cells)
            reader.log.fault(run.row[DAYS.name], Text("limit.passed", what=what, variable=variable("cells")))
            return range(0)
    if days:
        ends = {"first": time(days[0] * DAY), "last": time(days[-1] * DAY)}
        reader.log.assume(first, Text("read.laid_out", name=DAYS.text, runs=count, **ends), first.tab)
    return days
