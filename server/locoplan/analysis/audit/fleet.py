"""Rules 11 and 12 a second time: where the units start that Supply does not place."""

from collections import Counter
from collections.abc import Iterator, Sequence

from locoplan.analysis.audit.ahead import Ahead, Position
from locoplan.analysis.audit.failure import Breach
from locoplan.analysis.result import Itinerary
from locoplan.clock import DAY, span_minutes, to_minutes
from locoplan.plan import Plan
from locoplan.problem import Problem


def fleet_breaches(ahead: Ahead, plan: Plan, itineraries: Sequence[Itinerary]) -> Iterator[Breach]:
    hired = Counter((line.type, line.yard) for line in itineraries if line.hired)
    for one in plan.hired:
        hired[one.type, one.yard] -= one.count
    if any(hired.values()) or any(line.hired and line.unit in ahead.positions for line in itineraries):
        yield "hire", f"the itineraries do not have the units of {plan.hired}"
    lines = {line.line: line for line in itineraries if line.line is not None}
    numbers = sorted(line.line for line in itineraries if line.line is not None)
    if numbers != list(range(1, len(numbers) + 1)) or {line.next_line for line in lines.values()} != set(
        lines
    ):
        yield "rosters", "not every line is taken by one locomotive in the next period"
    elif any(lines[line.next_line].type != line.type for line in lines.values() if line.next_line):
        yield "rosters", "a locomotive takes a line of another type"
    if ahead.whole.settings.repeat_days and any(line.steps and not line.line for line in itineraries):
        yield "rosters", "a locomotive works on no line"


def period_minutes(problem: Problem) -> int:
    return round((problem.settings.repeat_days or 0) * DAY)


def positions(ahead: Ahead, itineraries: Sequence[Itinerary]) -> dict[str, Position]:
    """Under Repeat days, a line begins where the one before it ended, one period earlier."""
    found, period = dict(ahead.positions), period_minutes(ahead.whole)
    turnaround = span_minutes(ahead.whole.settings.turnaround_hours)
    before = {line.next_line: line for line in itineraries if line.line}
    for line in (line for line in itineraries if period or line.hired):
        yard, stands = line.yard, max(to_minutes(line.available), ahead.now)
        held, ready, train, earlier = stands, stands, None, line
        for laps in range(1, len(before) + 1) if line.line else ():
            if (earlier := before[earlier.line]).steps:
                last = earlier.steps[-1]
                came = to_minutes(last.ends or last.starts) - laps * period
                yard, train, held = last.destination or "", last.train, max(came, stands)
                stands, ready = held, max(came + turnaround, held)
                break
        if line.hired or line.unit in found:
            supply = -1 if line.hired else found[line.unit].supply
            found[line.unit] = Position(supply, yard, stands, ready, train, held, None, False)
    return found
