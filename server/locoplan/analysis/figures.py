"""Figures drawn from a plan: its days, the stock in each yard, and how the fleet spends its time."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

from locoplan.analysis.counts import counts_of
from locoplan.analysis.result import Breakdown, FleetUse, Itinerary, Parked
from locoplan.clock import DAY, Time, cents, from_minutes, to_minutes
from locoplan.plan import ALLOCATION_CENTS, Plan
from locoplan.situation import Situation
from locoplan.situation.lines import Lines


def horizon(situation: Situation, plan: Plan) -> tuple[int, int] | None:
    """The first and last minute that the situation or the plan names."""
    if situation.period:
        return situation.period.start, situation.period.end - 1
    minutes = [to_minutes(unit.since) for unit in situation.units if not unit.absent]
    minutes += [to_minutes(move.arrives) for move in plan.moves]
    minutes += [visit.ready for visit in Lines(situation, plan.lines).visits.values() if visit]
    minutes += [minute for run in situation.runs for minute in (run.departs, run.arrives)]
    return (min(minutes), max(minutes)) if minutes else None


def days_of(situation: Situation, span: tuple[int, int] | None) -> tuple[Time, ...]:
    if span is None:
        return ()
    return tuple(
        from_minutes(day * DAY, situation.dated) for day in range(span[0] // DAY, span[1] // DAY + 1)
    )


def stock_by_day(situation: Situation, plan: Plan, days: Sequence[Time]) -> tuple[Parked, ...]:
    """What stands in each yard just before midnight, turned round or not."""
    first = to_minutes(days[0]) // DAY if days else 0
    changes: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0] * len(days))

    def add(yard: str, loco: str, minute: int, count: int) -> None:
        if not situation.period or minute < situation.period.end:
            changes[yard, loco][minute // DAY - first] += count

    for unit in situation.units:
        if not unit.absent:
            add(unit.start.yard, unit.start.type, to_minutes(unit.since), 1)
    for (key, loco), count in counts_of(situation, plan).items():
        run = situation.run(key)
        add(run.origin, loco, run.departs, -count)
        if run.destination is not None:
            add(run.destination, loco, run.arrives, count)
    return tuple(
        Parked(yard, loco, day, count)
        for yard in situation.yards
        for loco in situation.hp
        if (yard, loco) in changes
        for day, count in zip(days, accumulate(changes[yard, loco]), strict=True)
        if count
    )


def fleet_use(situation: Situation, itineraries: Sequence[Itinerary], end: int) -> tuple[FleetUse, ...]:
    """A unit's time runs from when it is available until the minute `end`, or until it leaves the plan."""
    minutes = cache(to_minutes)
    spent: dict[tuple[str, bool], Counter[str]] = defaultdict(Counter)
    period, lines = situation.period, {line.line: line for line in itineraries}
    for line in itineraries:
        tally = spent[line.type, line.hired]
        tally["used" if line.steps or line.line else "never"] += 1
        if line.free_yard is None and not line.steps:
            continue
        last = minutes(line.steps[-1].starts) if line.free_yard is None else end
        tally["all"] += period.minutes if period else last - minutes(line.available)
        for step in line.steps:
            if step.ends is None or step.activity == "wait":
                continue
            starts, ends, on = minutes(step.starts), minutes(step.ends), line
            # What is left of a run as the period ends falls to the next line.
            while period and ends > period.end:
                spent[on.type, on.hired][step.activity] += period.end - starts
                starts, ends, on = period.start, ends - period.minutes, lines[on.next_line]
            spent[on.type, on.hired][step.activity] += ends - starts
    fleet = []
    for loco, hired in [(loco, False) for loco in situation.hp] + [key for key in spent if key[1]]:
        tally = spent[loco, hired]
        whole, busy = tally["all"] or 1, [tally[part] for part in ("haul", "deadhead", "light", "shop")]
        hauling, deadhead, light, shop, parked = (part / whole for part in (*busy, whole - sum(busy)))
        fleet.append(
            FleetUse(loco, tally["used"], tally["never"], hauling, deadhead, light, parked, shop, hired)
        )
    return tuple(fleet)


def moves_on_short_trains(situation: Situation, plan: Plan) -> frozenset[int]:
    short = {line.demand for line in plan.unmet_demand}
    return frozenset(
        index
        for index, move in enumerate(plan.moves)
        if short and move.leg is not None and situation.leg_runs[move.leg].powered_by in short
    )


def breakdown(situation: Situation, plan: Plan) -> Breakdown:
    penalty, hire = cents(situation.penalty), situation.hire_costs
    handling = situation.handling * sum(move.coupled for move in plan.moves)
    parts = (
        sum(round(move.cost * 100) for move in plan.moves) - handling,
        handling,
        sum(hire[one.type] * one.count for one in plan.hired),
        situation.change_cost * plan.changes,
        penalty * weighed_unmet(situation, plan),
        penalty * plan.missed,
        ALLOCATION_CENTS * plan.allocated,
    )
    return Breakdown(*(part / 100 for part in parts))


def weighed_unmet(situation: Situation, plan: Plan) -> int:
    return sum(short.units * situation.demand[short.demand].priority for short in plan.unmet_demand)
