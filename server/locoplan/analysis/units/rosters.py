"""Rule 12: a repeating plan as lines of one period each, which the locomotives take in turn."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from locoplan.analysis.units.rides import Ride
from locoplan.plan import Hire
from locoplan.situation import Run, Situation, Start, Unit
from locoplan.situation.period import Period


class Line(NamedTuple):
    rides: list[Ride]
    number: int
    next: int


def rosters(
    situation: Situation,
    parts: Mapping[Ride, Ride],
    dispatch: Callable[[Situation, list[Ride]], list[list[Ride]]],
) -> tuple[Situation, dict[str, Line]]:
    """With the fewest units, each placed where its line begins. `parts` are as `on_own_tracks` gives them."""
    period = situation.period
    assert period
    starts = sorted(_starts(period, list(parts)).elements(), key=lambda s: list(situation.hp).index(s.type))
    since = situation.time(period.start)
    work = dispatch(situation.with_units(Unit("", True, 0, since, start) for start in starts), list(parts))

    waiting: dict[Start, list[int]] = defaultdict(list)
    for line, start in reversed(list(enumerate(starts))):
        waiting[start].append(line)
    ends = (reduce(Start.after, rides, start) for start, rides in zip(starts, work, strict=True))
    following = [
        waiting[Start(end.type, end.yard, max(end.ready - period.minutes, period.start))].pop()
        for end in ends
    ]
    before = {after: line for line, after in enumerate(following)}
    number: dict[int, int] = {}
    for line in range(len(starts)):
        while line not in number:
            number[line], line = len(number) + 1, following[line]

    def last_run(line: int) -> Run:
        laps, line = 1, before[line]
        while not work[line]:
            laps, line = laps + 1, before[line]
        ride, earlier = parts[work[line][-1]], laps * period.minutes
        return replace(
            ride, departs=ride.departs - earlier, arrives=ride.arrives - earlier, ready=ride.ready - earlier
        )

    last, spare = (
        {line: last_run(line) for line in number},
        Counter(unit.start.type for unit in situation.units),
    )
    hired = Counter[tuple[str, str]]()
    lines: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for line in number:
        loco, yard = starts[line].type, last[line].destination or ""
        spare[loco] -= 1
        hired[loco, yard] += spare[loco] < 0
        lines[loco, yard if spare[loco] < 0 else None].append(line)
    units, found = [], {}
    for unit in situation.with_hired([Hire(*place, count) for place, count in hired.items() if count]).units:
        loco, yard = unit.start[:2]
        unit = replace(unit, since=since, start=Start(loco, yard, period.start))
        if left := lines[loco, yard if unit.supply < 0 else None]:
            line = left.pop(0)
            found[unit.name] = Line(
                [parts[part] for part in work[line]], number[line], number[following[line]]
            )
            start = unit.start.after(came := last[line])
            start = start._replace(
                ready=max(start.ready, period.start), aboard=max(start.aboard, period.start)
            )
            unit = replace(unit, since=situation.time(start.aboard), start=start, last=came)
        units.append(unit)
    return situation.with_units(units), found


def _starts(period: Period, rides: list[Ride]) -> Counter[Start]:
    """The units that are on their way as the period begins, and those that must then stand in each yard."""
    starts, steps = Counter[Start](), defaultdict[tuple[str, str], Counter[int]](Counter)
    for ride in rides:
        for loco, count in ride.units.items():
            ready, yard = ride.ready, ride.destination or ""
            while ready >= period.end:
                ready -= period.minutes
                starts[Start(loco, yard, ready)] += count
            steps[loco, yard][ready] += count
            steps[loco, ride.origin][ride.departs] -= count
    for (loco, yard), changes in steps.items():
        starts[Start(loco, yard, period.start)] -= min(
            accumulate((changes[m] for m in sorted(changes)), initial=0)
        )
    return +starts
