"""Small re-plans to try the brute force on.

Each train here has a name of its own and runs once, and each order bears its run's timetabled departure.
"""

from dataclasses import replace
from itertools import pairwise
from random import Random

from locoplan.problem import (
    Demand,
    Event,
    Leg,
    Link,
    LocoType,
    ManualMove,
    Order,
    Problem,
    Settings,
    ShopVisit,
    Supply,
)


def at(hour):
    return 1 + hour / 24


def seeded_desk(seed, instant=False):
    pick = Random(seed).choice
    yards = ["A", "B", "C"][: pick([2, 3])]
    powers = pick([[3], [3, 3], [3, 4], [2, 4]])
    types = [LocoType(name, 1000 * hp) for name, hp in zip("xy", powers, strict=False)]
    demand, legs = [], []
    for train in "TUV"[: pick([2, 3])]:
        hour, stops = pick(range(7)), Random(pick(range(99))).sample(yards, pick([2, len(yards)]))
        through = pick([False, True])
        for here, there in pairwise(stops):
            took = pick([0, 0, 1] if instant else [1, 1, 2])
            legs.append(
                Leg(train, here, at(hour), there, at(hour + took), pick(["deadhead"] * 3 + ["light"]))
            )
            ends = pick([(there, at(hour + max(took, 1)))] * 3 + [(None, None)])
            if through and here != stops[0] and demand and demand[-1].train == train and demand[-1].arrives:
                demand[-1] = replace(demand[-1], destination=there, arrives=at(hour + max(took, 1)))
            elif pick([True, True, False]):
                demand.append(
                    Demand(
                        here,
                        at(hour),
                        pick([2000, 3000, 6000, 0]),
                        train,
                        *ends,
                        max_units=pick([None] * 4 + [1]),
                    )
                )
            hour += took + pick([0, 0, 1])
    supply = [
        Supply(pick(yards), pick(types).name, at(pick([0, 0, 1])), 1, str(n)) for n in range(pick([2, 3]))
    ]
    links = [
        Link(*Random(pick(range(99))).sample(yards, 2), pick([1, 2]), pick([0, 5, 40]))
        for _ in range(pick([0, 1, 2]))
    ]
    settings = Settings(
        capacity=pick([6, 1]),
        deadhead_cost=pick([10, 0]),
        unmet_penalty=pick([None, 1000, 60]),
        turnaround_hours=pick([0, 0, 1, 2]),
        whole_trains=pick([False, True]),
        change_cost=pick([25, 25, 0, 5, 200]),
        now=pick([None, *(at(hour) for hour in (0, 1.5, 2, 3, 4, 5))]),
    )
    orders = [order for unit in supply for order in _orders_for(unit, demand, legs, links, pick)]
    events = []
    for _ in range(pick([0, 1, 1, 2])):
        leg = pick(legs)
        since = pick([None, at(0)]) if settings.now else None
        events.append(pick([
            Event("late", leg.train, hours=pick([1, 2]), yard=pick([None, leg.destination])),
            Event("cancelled", leg.train, yard=pick([None, leg.destination])),
            Event("out of service", unit=pick(supply).unit, since=since, until=pick([None, at(3), at(5)])),
        ]))  # fmt: skip
    return Problem(yards, types, supply, demand, legs, links, settings, None, events, orders)


def seeded_shop(seed):
    """A re-plan with visits, dead units and fixed orders, and the options that `seeded_desk` leaves out."""
    problem, pick = seeded_desk(seed), Random(-seed).choice
    names, types = [unit.unit for unit in problem.supply], list(problem.hp)
    shop = [
        ShopVisit(
            name,
            tuple({pick(problem.yards): None for _ in range(pick([1, 1, 2]))}),
            pick([0, 0.5, 1, 3]),
            at(pick(range(10))),
            pick([None, None, at(pick(range(6)))]),
        )
        for name in names
        if pick([True, True, False])
    ]
    events = [*problem.events, *(Event("out of service", unit=v.unit) for v in shop if not pick(range(4)))]
    orders = [replace(order, fixed=pick([True, False])) for order in problem.orders if pick(range(4))]
    if len(orders) > 1 and pick([True, False, False]):
        orders[0] = replace(
            orders[0], units=(*orders[0].units, pick([n for n in names if n not in orders[0].units]))
        )
    for visit in (visit for visit in shop if not pick(range(4))):
        yard, hour = pick([problem.supply[int(visit.unit)].yard, *visit.yards]), pick([0, 1, 3])
        orders.append(Order("shop", yard, at(hour + 0.25), (visit.unit,), arrives=at(hour + 0.75)))
    demand = [
        replace(d, types=pick([(), (), (pick(types),)]), priority=pick([1, 1, 3])) for d in problem.demand
    ]
    manual, settings = None, replace(problem.settings, light_moves=pick([True, True, True, False]))
    if not pick(range(6)):
        manual = [ManualMove(pick(range(len(problem.legs))), pick(types), 1) for _ in range(pick([0, 1, 1]))]
        events = [event for event in events if event.event != "cancelled"]
    orders = pick([orders, orders, orders, []])
    return replace(
        problem, demand=demand, settings=settings, manual=manual, events=events, orders=orders, shop=shop
    )


def seeded_fleet(seed):
    """With hire or handling, beside any earlier rule. At most two units are hired."""
    pick = Random(f"fleet {seed}").choice
    problem = pick([seeded_shop, seeded_shop, seeded_desk])(seed)
    if pick([True, False, False]):
        problem = replace(problem, orders=(), shop=(), settings=replace(problem.settings, now=None))
        problem = replace(problem, events=[event for event in problem.events if event.since is None])
    if (through := [g for g, on in pairwise(problem.legs) if g.train == on.train]) and pick([True, False]):
        # A reason to ride one train over two legs.
        last, unit = problem.legs[problem.legs.index(leg := pick(through)) + 1], problem.supply[0]
        wanted = Demand(last.destination, last.arrives + 1, 2000, "W", priority=5)
        supply = [replace(unit, yard=leg.origin), *problem.supply[1:]]
        problem = replace(problem, supply=supply, demand=[*problem.demand, wanted])
    hiring = pick([True, False])
    types = [replace(loco, hire_cost=pick([None, 0, 30, 300]) if hiring else None) for loco in problem.types]
    limit = pick([0, 1, 1, 2] if len(problem.supply) < 3 else [0, 1, 1])
    settings = replace(
        problem.settings, hire_limit=limit * hiring, handling_cost=pick([0 if hiring else 3, 20, 70])
    )
    return replace(problem, types=types, settings=settings)


def _orders_for(unit, demand, legs, links, pick):
    """A line of work that mostly joins up, and heeds no other rule."""
    runs = [("haul", d.train, d.yard, d.when, d.destination, d.arrives) for d in demand]
    runs += [(g.kind, g.train, g.origin, g.departs, g.destination, g.arrives) for g in legs]
    for link in links:
        hour = pick(range(6))
        runs.append(("light", None, link.origin, at(hour), link.destination, at(hour + pick([1, 2, 3]))))
    yard, time = unit.yard, unit.available
    for _ in range(pick([1, 2, 3])):
        onward = [run for run in runs if run[2] == yard and run[3] >= time]
        if onward or (runs and pick([True, False, False])):
            runs.remove(run := pick(onward or runs))
            kind, train, origin, departs, yard, arrives = run
            yield Order(kind, origin, departs, (unit.unit,), train, None, yard, arrives)
            time = arrives or departs
