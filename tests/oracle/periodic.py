"""Rule 12 for the brute force, and small repeating timetables to try it on.

A repeating plan is a set of cycles of runs. A cycle that lasts n periods takes n units.
"""

from random import Random

from locoplan.problem import Demand, Leg, Link, LocoType, Problem, Settings, Supply
from tests.oracle.brute_force import capacity, chains, joined, minute, objective
from tests.oracle.desk import at


def seeded_periodic(seed):
    pick = Random(seed).choice
    yards, hours = ["A", "B", "C"][: pick([2, 2, 3])], pick([6, 12, 24])
    powers = pick([[3], [3], [3, 3], [3, 4], [2, 4]])
    hiring = pick([False, False, True])
    types = [
        LocoType(name, 1000 * hp, pick([None, 0, 300]) if hiring else None)
        for name, hp in zip("xy", powers, strict=False)
    ]
    demand, legs = [], []
    for _ in range(pick([2, 3])):
        train, yard, hour = pick("TTU"), pick(yards), pick(range(hours + 3))
        for _ in range(pick([1, 2, 2])):
            to, took = pick([other for other in yards if other != yard]), pick([1, 1, 2, 5, hours + 1])
            if pick([True, True, False]):
                legs.append(
                    Leg(
                        train,
                        yard,
                        at(hour),
                        to,
                        at(hour + pick([took] * 5 + [0])),
                        pick(["deadhead"] * 3 + ["light"]),
                    )
                )
            if pick([True, True, False]):
                allowed, hp = pick([(), (), (pick(types).name,)]), pick([2000, 3000, 3000, 6000])
                demand.append(
                    Demand(
                        yard,
                        at(hour),
                        hp,
                        train,
                        to,
                        at(hour + took),
                        allowed,
                        pick([1, 1, 3]),
                        pick([None] * 4 + [1]),
                    )
                )
            yard, hour = to, hour + took + pick([0, 0, 1, 3])
    supply = [
        Supply(pick(yards), pick(types).name, at(pick([0, 30])), pick([1, 1, 2]))
        for _ in range(pick([1, 2, 2]))
    ]
    links = [
        Link(*Random(pick(range(99))).sample(yards, 2), pick([0, 1, 3, 7]), pick([0, 5, 40]))
        for _ in range(pick([0, 1, 2]))
    ]
    settings = Settings(
        capacity=pick([6, 1]),
        deadhead_cost=pick([10, 0]),
        unmet_penalty=pick([None, 1000, 60]),
        light_moves=pick([True, True, True, False]),
        turnaround_hours=pick([0, 0, 1, 2, 7]),
        whole_trains=pick([False, True]),
        handling_cost=pick([0, 0, 4, 30]),
        hire_limit=pick([1, 2]) if hiring else None,
        repeat_days=hours / 24,
    )
    return Problem(yards, types, supply, demand[:4], legs[:4], links, settings)


def periodic_optimum(problem):
    """In cents."""
    return min(score for score, _ in periodic_plans(problem))


def periodic_plans(problem):
    """Each plan's objective, with its consists and the units of each type that it takes."""
    own = {loco.name: sum(s.count for s in problem.supply if s.type == loco.name) for loco in problem.types}
    limit = problem.settings.hire_limit or 0
    states = {(((),) * len(problem.demand), ((),) * len(problem.legs), (0,) * len(own)): 0}
    for place, loco in enumerate(problem.types):
        most = own[loco.name] + limit * (loco.hire_cost is not None)
        for (rows, legs, laps), cost in _cycles(problem, loco.name, most).items():
            added = states
            while added:
                earlier, added = added, {}
                for (consists, loads, used), spent in earlier.items():
                    room = all(len(loads[leg]) < capacity(problem, problem.legs[leg]) for leg in legs)
                    room &= all(
                        len(consists[row]) * min(problem.hp.values()) < problem.demand[row].hp for row in rows
                    )
                    if room and used[place] + laps <= most:
                        more = (*used[:place], used[place] + laps, *used[place + 1 :])
                        added[joined(consists, rows, loco.name), joined(loads, legs, loco.name), more] = (
                            spent + cost
                        )
                states = states | {
                    state: min(spent, states.get(state, spent)) for state, spent in added.items()
                }
    for (consists, loads, used), spent in states.items():
        hired = [max(count - own[loco.name], 0) for loco, count in zip(problem.types, used, strict=True)]
        spent += sum(
            round(100 * (loco.hire_cost or 0)) * n for loco, n in zip(problem.types, hired, strict=True)
        )
        if sum(hired) <= limit and (score := objective(problem, consists, loads, spent)) is not None:
            yield score, (consists, used)


def _cycles(problem, loco, most):
    """From each (rows hauled, legs ridden, periods taken) to the least spent on links and handling."""
    settings, period = problem.settings, round(problem.settings.repeat_days * 1440)
    turnaround, handling = round(settings.turnaround_hours * 60), round(settings.handling_cost * 100)
    runs = [
        (True, i, d.train, d.yard, minute(d.when), d.destination, minute(d.arrives))
        for i, d in enumerate(problem.demand)
        if not d.types or loco in d.types
    ] + [
        (False, i, g.train, g.origin, minute(g.departs), g.destination, minute(g.arrives))
        for i, g in enumerate(problem.legs)
        if settings.light_moves or g.kind != "light"
    ]
    found = {}

    def connections(last, run):
        """The minutes from one's departure to the other's, and the cost."""
        stays = last[2] == run[2]
        ways = [(turnaround * (not stays), handling * (not run[0] and not stays))] * (last[5] == run[3])
        for to, minutes, price in chains(problem.links if settings.light_moves else (), [last[5]]):
            ways += [(minutes + 2 * turnaround, price + handling * (2 - run[0]))] * (to == run[3])
        for minutes, cost in ways:
            yield last[6] - last[4] + minutes + (run[4] - last[6] - minutes) % period, cost

    def go(made, minutes, cost):
        for more, price in connections(made[-1], made[0]):
            if 0 < (laps := (minutes + more) // period) <= most:
                key = *(frozenset(run[1] for run in made if run[0] == hauls) for hauls in (True, False)), laps
                found[key] = min(found.get(key, cost + price), cost + price)
        for run in (run for run in runs[runs.index(made[0]) :] if run not in made):
            for more, price in connections(made[-1], run):
                if minutes + more <= most * period:
                    go([*made, run], minutes + more, cost + price)

    for run in (run for run in runs if run[0]):
        go([run], 0, 0)
    return found
