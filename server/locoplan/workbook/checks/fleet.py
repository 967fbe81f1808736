"""Hire and Repeat days that are valid, but may not do what was meant."""

from collections.abc import Mapping

from locoplan.clock import DAY, to_minutes
from locoplan.problem import Problem
from locoplan.schema import SETTING, TYPES
from locoplan.texts import Text, some
from locoplan.workbook.parse.entry import Entry, Log
from locoplan.workings import Workings


def warn_of_hire(problem: Problem, given: Mapping[str, Entry], tab: str, log: Log) -> None:
    """`given` holds the settings' cells, and `tab` the types."""
    names = {"limit": SETTING["Hire limit"].text, "cost": TYPES.column("Hire cost").text}
    if problem.settings.hire_limit is None:
        if free := [loco.name for loco in problem.types if loco.hire_cost == 0]:
            log.warn(tab, Text("read.fleet.free_hire", types=some(free), **names))
    elif problem.settings.hire_limit and all(loco.hire_cost is None for loco in problem.types):
        log.warn(given["Hire limit"], Text("read.fleet.nothing_to_hire", sheet=TYPES.text, **names))


def warn_of_period(problem: Problem, given: Mapping[str, Entry], log: Log) -> None:
    """A week that is typed out and repeats each day would run every train seven times over."""
    if (days := problem.settings.repeat_days) is None:
        return
    longest = DAY * (days + min(1, days / 2))
    times = [to_minutes(row.when) for row in problem.demand]
    times += [to_minutes(leg.departs) for leg in problem.legs]
    if not times or max(times) - min(times) < longest:
        return
    # A train's later legs may well lie in the next period, so only its first departure counts.
    workings = Workings(problem)
    times = [one[0].departs for train in workings.sections for one in workings.by_day(train).values()]
    if (span := max(times) - min(times)) >= longest:
        repeat = SETTING["Repeat days"].text
        message = Text("read.fleet.long_timetable", span=round(span / DAY, 1), repeat=repeat, days=days)
        log.warn(given["Repeat days"], message)
