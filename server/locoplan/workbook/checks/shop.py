"""Times on Shop that are valid, but may not do what was meant."""

from locoplan.clock import DAY, to_minutes
from locoplan.problem import Problem
from locoplan.schema import SHOP
from locoplan.texts import Text
from locoplan.workbook.checks.cells import Cells


def warn_of_visits(problem: Problem, cells: Cells) -> None:
    if not problem.shop:
        return
    times = [time for leg in problem.legs for time in (leg.departs, leg.arrives)]
    times += [time for row in problem.demand for time in (row.when, row.arrives) if time is not None]
    minutes = set(map(to_minutes, times))
    by_the_clock = any(minute % DAY for minute in minutes)
    for visit in problem.shop:
        due, cell = to_minutes(visit.due), cells.at(SHOP, visit.row, "Due")
        if minutes and due > max(minutes) + DAY:
            cells.log.assume(cell, Text("read.shop.after_the_plan", unit=visit.unit), cell.tab)
        elif by_the_clock and due % DAY == 0:
            cells.log.assume(cell, Text("read.shop.whole_day", due=SHOP.column("Due").text), cell.tab)
