"""A plan as the orders that would put it in force."""

from dataclasses import replace

from locoplan.analysis.changes import planned_units
from locoplan.analysis.result import Result
from locoplan.clock import DAY
from locoplan.problem import Order
from locoplan.situation import Situation
from locoplan.situation.runs import RunKey
from locoplan.workings import Section


def orders_of(result: Result) -> dict[tuple[RunKey, bool], Order]:
    """Soonest first, by run and by whether they are fixed. Each reads back as an order for that very run."""
    situation, orders = result.situation, {}
    sections = {(s.hauls, s.position): s for listed in situation.workings.sections.values() for s in listed}
    fixed = {
        (b.run.key, name)
        for b in situation.bookings
        if b.order.fixed and not b.past and not b.dropped
        for name in b.order.units
    }
    planned = planned_units(situation, result.plan, result.itineraries).values()
    for run, names in sorted(
        planned, key=lambda one: (one[0].departs, one[0].kind != "haul", one[0].arrives, str(one[0].key))
    ):
        arrives = None if run.destination is None else situation.time(run.arrives)
        order = Order(
            run.kind, run.origin, situation.time(run.departs), (), run.train, None, run.destination, arrives
        )
        if run.demand is not None:
            order = _aimed(order, sections[True, situation.demand_places[run.demand]], situation)
        elif run.leg is not None:
            order = _aimed(order, sections[False, situation.leg_places[run.leg]], situation)
        # Those that were ordered before keep their places in the list.
        before = list(situation.ordered.get(run.key, (run, ()))[1])
        names = [name for name in before if name in names] + [name for name in names if name not in before]
        for is_fixed in (True, False):
            if units := tuple(name for name in names if ((run.key, name) in fixed) == is_fixed):
                orders[run.key, is_fixed] = replace(order, units=units, fixed=is_fixed)
    return orders


def _aimed(order: Order, section: Section, situation: Situation) -> Order:
    """With a Day and a Sequence only where they are needed, since without them it follows a retimed train."""
    matcher = situation.matcher
    in_doubt = section in situation.disruption.moved or matcher.best(order) != [section]
    if in_doubt and (day := matcher.day_of(order.train, section)) is not None:
        order = replace(order, day=situation.time(day * DAY))
    tied = matcher.best(order)
    return replace(order, sequence=tied.index(section) + 1) if len(tied) > 1 else order
