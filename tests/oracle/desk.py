"""Rules 8 and 9 for the brute force, and small re-plans to try it on.

Each train here has a name of its own and runs once, and each order bears its run's timetabled departure.
"""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from math import inf
from random import Random

from locoplan.problem import Demand, Event, Leg, Link, LocoType, Order, Problem, Settings, Supply
from tests.oracle.brute_force import chains, minute, objective, owner, penalty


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


def after_events(problem):
    """By how it was timetabled, each run as [kind, train, origin, departs, destination, arrives, row]."""
    runs = [
        ["haul", d.train, d.yard, minute(d.when), d.destination, minute(d.arrives or d.when), d]
        for d in problem.demand
    ]
    runs += [
        [g.kind, g.train, g.origin, minute(g.departs), g.destination, minute(g.arrives), g]
        for g in problem.legs
    ]
    found = {tuple(run[:4]): run for run in runs}
    calls = {
        train: [g.origin for g in problem.legs if g.train == train][:1]
        + [g.destination for g in problem.legs if g.train == train]
        for train in "TUV"
    }
    for event in sorted((e for e in problem.events if e.train), key=lambda e: e.event):
        beyond = calls[event.train][calls[event.train].index(event.yard) if event.yard else 0 :]
        for key, run in [(key, run) for key, run in found.items() if run[1] == event.train]:
            if event.event == "late":
                run[3] += 60 * event.hours * (run[2] in beyond)
                run[5] += 60 * event.hours * (run[2] in beyond or run[4] in beyond)
            elif run[2] in beyond:
                del found[key]
            elif run[4] in beyond[1:]:
                run[4:6] = (
                    event.yard,
                    next(
                        minute(g.arrives)
                        for g in problem.legs
                        if (g.train, g.destination) == (event.train, event.yard)
                    ),
                )
    return found


def replan_optimum(problem):
    """The least objective in cents, and the fewest changes among the plans that have it."""
    settings, runs = problem.settings, after_events(problem)
    now, turnaround = minute(settings.now) if settings.now else -inf, round(settings.turnaround_hours * 60)
    ordered, past, light = Counter(), [], {}
    for order in problem.orders:
        key = order.kind, order.train, order.origin, minute(order.departs)
        run = runs.get(key) if order.train else [*key, order.destination, minute(order.arrives)]
        if run and run[3] < now:
            past.append((run, order.units[0]))
        elif run:
            if not order.train:
                key, fast = (
                    tuple(run),
                    [
                        c
                        for to, m, c in chains(problem.links, [run[2]])
                        if to == run[4] and m <= run[5] - run[3]
                    ],
                )
                if not fast:
                    continue
                light[key] = min(fast)
            ordered[key, problem.supply[int(order.units[0])].type] += 1

    def row_of(run):
        times = run[3] / 1440, run[5] / 1440
        if run[0] == "haul":
            return replace(run[6], when=times[0], destination=run[4], arrives=run[4] and times[1])
        return replace(run[6], departs=times[0], arrives=times[1])

    ahead = {key: run for key, run in runs.items() if run[3] >= now}
    hauls, legs = [k for k in ahead if k[0] == "haul"], [k for k in ahead if k[0] != "haul"]
    rules = replace(settings, unmet_penalty=penalty(problem) / 100)
    left = replace(
        problem,
        demand=[row_of(ahead[k]) for k in hauls],
        legs=[row_of(ahead[k]) for k in legs],
        settings=rules,
    )
    # A row that asks for nothing runs with no unit.
    every_haul = [run for run in runs.values() if run[0] == "haul"]
    whole = replace(problem, demand=[row_of(run) for run in every_haul])
    needs = {}
    for key in legs if settings.whole_trains else ():
        index = owner(whole, row_of(ahead[key]))
        haul = None if index is None else every_haul[index]
        if haul and haul[6].hp and (haul[3] >= now or not any(run is haul for run, _ in past)):
            needs[key] = next((k for k in hauls if ahead[k] is haul), None)

    states = {(): 0}
    for unit in problem.supply:
        lines = _lines(
            problem,
            unit,
            [run for run, name in past if name == unit.unit],
            {**ahead, **{k: k for k in light}},
            light,
            now,
            turnaround,
        )
        earlier, states = states, {}
        for state, (cost, free) in ((state, cost or (0, 0)) for state, cost in earlier.items()):
            for line, more in lines.items():
                joined, total = (
                    tuple(sorted((*state, *((key, unit.type) for key in line)), key=str)),
                    (cost + more[0], free + more[1]),
                )
                states[joined] = min(states.get(joined, total), total)
    scores = []
    for state, (cost, free) in states.items():
        on = {key: tuple(sorted(loco for k, loco in state if k == key)) for key in ahead}
        if any(
            len(on[key]) > settings.capacity or (on[key] and key in needs and not on.get(needs[key]))
            for key in legs
        ):
            continue
        if settings.whole_trains and any(
            0 < sum(problem.hp[t] for t in on[k]) < ahead[k][6].hp for k in hauls
        ):
            continue
        loose = replace(left, settings=replace(rules, whole_trains=False))
        if (value := objective(loose, [on[k] for k in hauls], [on[k] for k in legs], cost)) is not None:
            apart = Counter(state)
            apart.subtract(ordered)
            changes = sum(map(abs, apart.values())) if problem.orders else 0
            scores.append((value + changes * round(100 * settings.change_cost), changes + free))
    return min(scores)


def _lines(problem, unit, past, runs, light, now, turnaround):
    """From each set of runs open to the unit, to its cost on links and its count of new light runs."""
    spans = [
        (minute(e.since) if e.since else now, minute(e.until) if e.until else inf)
        for e in problem.events
        if e.unit == unit.unit
    ]
    yard, arrived, ready, train = unit.yard, minute(unit.available), minute(unit.available), None
    for run in sorted(past, key=lambda run: (run[3], run[5], run[2] != yard)):
        void = run[0] != "deadhead" and any(since <= run[3] < until for since, until in spans)
        if not void and run[2] == yard and run[3] >= arrived:
            yard, arrived, ready, train = run[4], run[5], run[5] + turnaround, run[1]
    held, found = max([now, *(until for _, until in spans)]), {}
    change = round(100 * problem.settings.change_cost) * bool(problem.orders)

    def go(yard, arrived, ready, train, made, cost, free, just_linked=False):
        found[made] = min(found.get(made, (cost, free)), (cost, free))
        for key, run in runs.items():
            if (
                key not in made
                and run[2] == yard
                and run[3] >= (arrived if train and run[1] == train else ready)
            ):
                go(run[4], run[5], run[5] + turnaround, run[1], made | {key}, cost + light.get(key, 0), free)
        for to, minutes, price in () if just_linked else chains(problem.links, [yard]):
            go(
                to,
                ready + minutes,
                ready + minutes + turnaround,
                None,
                made,
                cost + price + change,
                free + bool(problem.orders),
                True,
            )

    go(yard if held < inf else None, max(arrived, held), max(ready, held), train, frozenset(), 0, 0)
    return found
