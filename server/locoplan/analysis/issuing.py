"""A plan as the orders that would put it in force."""

from dataclasses import replace

from locoplan.analysis.changes import planned_units
from locoplan.analysis.result import Result
from locoplan.clock import DAY, to_minutes
from locoplan.plan import RunKey
from locoplan.problem import Order
from locoplan.situation import Situation
from locoplan.workings import NEAR, Section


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
    matcher, days = situation.matcher, situation.workings.by_day(order.train)
    moved, departs = section in situation.disruption.moved, to_minutes(order.departs)
    if not moved and matcher.best(order) == [section]:
        return order
    day = next(day for day, working in days.items() if section in working)
    dated = replace(order, day=situation.time(day * DAY))
    # A delay may yet grow or be corrected, so the order must find its run by the timetable alone.
    counted = matcher.counted(dated)
    if len(counted) > 1:
        sequence = counted.index(section) + 1
        return replace(dated if moved or len(days) > 1 else order, sequence=sequence)
    far = departs - section.departs > NEAR or departs // DAY != section.departs // DAY
    return dated if far or len(days) > 1 else order
