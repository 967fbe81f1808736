"""One scenario's result against Base: which trains gain or lose power, and what to be wary of."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from locoplan.analysis.compare.inputs import input_changes
from locoplan.analysis.result import Difference, PowerChange, Result
from locoplan.clock import cents, to_minutes
from locoplan.problem import Demand
from locoplan.situation import Situation
from locoplan.texts import Text

# Rows are paired by the closest likeness first, so that a retimed train is still the same train.
_LIKENESS: tuple[Callable[[Demand], Hashable], ...] = (
    lambda row: (row.train, row.yard, to_minutes(row.when), row.hp, row.destination, row.types, row.priority),
    lambda row: (row.train, row.yard, to_minutes(row.when)),
    lambda row: row.train and (row.train, row.yard, to_minutes(row.when) // 1440),
    lambda row: row.train and (row.train, row.yard),
)


def difference(base: Result, other: Result) -> Difference:
    before, after = base.situation, other.situation
    pairs = pair_rows(before, after)
    lacked = {line.demand: line.hp for line in base.plan.unmet_demand}
    lacks = {line.demand: line.hp for line in other.plan.unmet_demand}
    changes = []
    for index, row in enumerate(other.situation.demand):
        if (was := lacked.get(pairs.get(index, -1), 0)) != lacks.get(index, 0):
            changes.append(PowerChange(row.train, row.yard, row.when, was, lacks.get(index, 0)))
    changes.sort(key=lambda change: (-abs(change.missing_hp - change.base_missing_hp), change.when))
    return Difference(
        inputs=tuple(input_changes(before.problem, after.problem)),
        gains=tuple(change for change in changes if change.missing_hp < change.base_missing_hp),
        losses=tuple(change for change in changes if change.missing_hp > change.base_missing_hp),
        cautions=(*_unlike_prices(before, after, pairs), *_unproven(base, other)),
    )


def pair_rows(base: Situation, other: Situation) -> dict[int, int]:
    """For each Demand row of `other` that Base has too, its index there."""
    pairs: dict[int, int] = {}
    for likeness in _LIKENESS:
        paired = set(pairs.values())
        waiting: dict[Hashable, list[int]] = defaultdict(list)
        for index in reversed(_in_time_order(base)):
            if index not in paired and (key := likeness(base.demand[index])):
                waiting[key].append(index)
        for index in _in_time_order(other):
            if index not in pairs and (alike := waiting.get(likeness(other.demand[index]))):
                pairs[index] = alike.pop()
        if len(pairs) in (len(base.demand), len(other.demand)):
            break
    return pairs


def _in_time_order(situation: Situation) -> list[int]:
    return sorted(range(len(situation.demand)), key=lambda index: situation.demand[index].when)


def _unlike_prices(base: Situation, other: Situation, pairs: dict[int, int]) -> Iterator[Text]:
    if cents(base.penalty) != cents(other.penalty):
        yield Text("compare.penalty_differs", base=base.penalty, other=other.penalty)
    before, after = _fares(base), _fares(other)
    shared = before.keys() & after.keys()
    if any(not (before[key] <= after[key] or after[key] <= before[key]) for key in shared):
        yield Text("compare.costs_differ")
    if base.handling != other.handling:
        yield Text("compare.handling_differs", base=base.handling / 100, other=other.handling / 100)
    if any(other.hire_costs.get(name, price) != price for name, price in base.hire_costs.items()):
        yield Text("compare.hire_differs")
    if (base.period is None) != (other.period is None):
        yield Text("compare.one_repeats")
    elif base.period and other.period and base.period.minutes != other.period.minutes:
        yield Text("compare.period_differs", base=base.settings.repeat_days, other=other.settings.repeat_days)
    if any(other.demand[index].priority != base.demand[twin].priority for index, twin in pairs.items()):
        yield Text("compare.priorities_differ")
    asked = [sum(row.hp for row in situation.demand) for situation in (base, other)]
    if asked[0] != asked[1]:
        yield Text("compare.demand_differs", base=asked[0], other=asked[1])


def _fares(situation: Situation) -> dict[Hashable, set[int]]:
    """What a unit pays on each leg, each stretch and each link, and by default."""
    fares: dict[Hashable, set[int]] = defaultdict(set)
    for leg in situation.legs:
        fare = cents(situation.problem.cost_of(leg))
        fares[leg.kind, leg.origin, leg.destination].add(fare)
        fares[leg.kind, leg.origin, leg.destination, leg.train, leg.departs].add(fare)
        if leg.cost is None:
            fares[leg.kind].add(fare)
    for link in situation.links:
        fares[frozenset((link.origin, link.destination))].add(cents(link.cost))
    return fares


def _unproven(base: Result, other: Result) -> Iterator[Text]:
    """The order of two plans is certain only if the better beats the bound of the worse."""
    better, worse = sorted((base.plan, other.plan), key=lambda plan: (plan.objective, -plan.bound))
    apart = round(worse.objective - better.objective, 2)
    gap = round(worse.objective - worse.bound, 2)
    if gap > 0 and gap >= apart:
        yield Text("compare.within_gap", difference=apart, gap=gap)
    elif better.objective > better.bound and round(better.objective - better.bound, 2) > apart:
        yield Text("compare.may_be_wider", difference=apart, gap=better.objective - better.bound)
