"""Replay the itineraries unit by unit. With this passed, real locomotives can carry the plan out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.failure import require_none
from locoplan.analysis.audit.fleet import fleet_breaches, period_minutes, positions
from locoplan.analysis.audit.shop import fixed_breaches, shop_breaches
from locoplan.analysis.result import Itinerary, Step
from locoplan.clock import Time, cents, span_minutes, to_minutes
from locoplan.plan import Plan
from locoplan.problem import Problem


def audit_itineraries(ahead: Ahead, plan: Plan, itineraries: Sequence[Itinerary]) -> None:
    require_none(fleet_breaches(ahead, plan, itineraries))
    require_none(("itineraries", how) for how in itinerary_breaches(ahead, plan, itineraries))
    require_none(shop_breaches(ahead, plan, itineraries), fixed_breaches(ahead, plan, itineraries))


def itinerary_breaches(ahead: Ahead, plan: Plan, itineraries: Sequence[Itinerary]) -> Iterator[str]:
    problem = ahead.problem
    turnaround = span_minutes(problem.settings.turnaround_hours)
    minutes = cache(to_minutes)
    hauls: Counter[tuple[int | None, str]] = Counter()
    moves: Counter[tuple[int | None, str]] = Counter()
    coupled: Counter[int | None] = Counter()
    starts = positions(ahead, itineraries)

    def at(time: Time | None) -> int | None:
        return None if time is None else minutes(time)

    for line in itineraries:
        start = starts.get(line.unit)
        if start is None or start.supply != line.supply:
            yield f"{line.unit} does not come from Supply"
            continue
        loco = line.type if line.hired else problem.supply[line.supply].type
        yard, train = start.yard, start.train
        if yard is not None and (line.yard, at(line.available)) != (yard, start.stands):
            yield f"{line.unit} does not start at {line.yard}, {line.available}"
        now, ready = (None, None) if yard is None else (start.stands, start.ready)
        for step in line.steps:
            if now is None or ready is None or (step.origin, at(step.starts)) != (yard, now):
                yield f"{line.unit} is not there for {step}"
                break
            ends = at(step.ends)
            if step.activity == "wait":
                if step.destination != yard or ends is None or ends < now:
                    yield f"{line.unit} does not stand still in {step}"
            elif step.activity == "shop":
                if now < ready or step.destination != yard:
                    yield f"{line.unit} is not ready for {step}"
                train, ready = None, ends
            else:
                if now < start.held or (now < ready and (train is None or step.train != train)):
                    yield f"{line.unit} has not been turned round for {step}"
                if not _as_planned(problem, plan, step):
                    yield f"{line.unit} makes {step}, which is not in the plan"
                if step.activity == "haul":
                    hauls[step.demand, line.type] += 1
                else:
                    moves[step.move, line.type] += 1
                    coupled[step.move] += train is None or step.train != train
                train, ready = step.train, None if ends is None else ends + turnaround
            yard, now = step.destination, ends
        if (line.type, line.free_yard, at(line.free_at)) != (loco, yard, ready):
            yield f"{line.unit} is not the {line.type} that ends free at {line.free_yard}, {line.free_at}"

    for allocation in plan.allocation:
        hauls[allocation.demand, allocation.type] -= allocation.count
    for index, move in enumerate(plan.moves):
        moves[index, move.type] -= move.count
        if cents(problem.settings.handling_cost) and move.coupled != coupled[index]:
            yield f"{coupled[index]} units are coupled to {move}"
    if any(hauls.values()) or any(moves.values()):
        yield "they do not add up to the plan"
    yield from _supply_breaches(problem, itineraries)


def _as_planned(problem: Problem, plan: Plan, step: Step) -> bool:
    made = step.activity, step.train, step.origin, step.starts, step.destination, step.ends

    def same(*planned: Any) -> bool:
        if (period := period_minutes(problem)) and step.ends is not None:
            later, longer = (
                to_minutes(planned[at]) - to_minutes(time) for at, time in ((3, step.starts), (5, step.ends))
            )
            return (
                (*planned[:3], planned[4]) == (*made[:3], made[4]) and later == longer and not later % period
            )
        # A day number that an event has moved may differ in its last decimals.
        return planned == made or all(
            to_minutes(one) == to_minutes(other) if isinstance(one, float) and other else one == other
            for one, other in zip(planned, made, strict=True)
        )

    if step.demand is not None and 0 <= step.demand < len(problem.demand):
        row = problem.demand[step.demand]
        return same("haul", row.train, row.yard, row.when, row.destination, row.arrives)
    if step.move is not None and 0 <= step.move < len(plan.moves):
        move = plan.moves[step.move]
        return same(move.kind, move.train, move.origin, move.departs, move.destination, move.arrives)
    return False


def _supply_breaches(problem: Problem, itineraries: Sequence[Itinerary]) -> Iterator[str]:
    drawn = Counter(line.supply for line in itineraries)
    named = {(line.unit, line.supply) for line in itineraries}
    for index, supply in enumerate(problem.supply):
        if drawn[index] != supply.count:
            yield f"{drawn[index]} units come from {supply}"
        elif supply.unit and supply.count and (supply.unit, index) not in named:
            yield f"{supply.unit} has no itinerary"
    if len({line.unit for line in itineraries}) < len(itineraries):
        yield "two of them are for one locomotive"
