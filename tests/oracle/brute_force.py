"""The optimum of a very small problem, by trying all that each locomotive could do.

Written straight from the rules. It takes only the data classes from the package.
"""

from datetime import datetime, timedelta
from math import ceil


def optimum(problem):
    """The least objective in cents, or None where the manual moves cannot be made."""
    scores = [objective(problem, *state, cost) for state, cost in outcomes(problem).items()]
    return min((score for score in scores if score is not None), default=None)


def outcomes(problem):
    """From each (consist of each Demand row, load of each leg) that units can make, to its link costs."""
    states = {(((),) * len(problem.demand), ((),) * len(problem.legs)): 0}
    for supply in problem.supply:
        lines = lines_of_work(problem, supply)
        for _ in range(supply.count):
            after = {}
            for (consists, loads), cost in states.items():
                for (rows, legs), link_cost in lines.items():
                    if all(len(loads[leg]) < capacity(problem, problem.legs[leg]) for leg in legs):
                        state = joined(consists, rows, supply.type), joined(loads, legs, supply.type)
                        after[state] = min(after.get(state, cost + link_cost), cost + link_cost)
            states = after
    return states


def joined(groups, chosen, loco):
    return tuple(tuple(sorted((*group, loco))) if i in chosen else group for i, group in enumerate(groups))


def lines_of_work(problem, supply):
    """From each (rows hauled, legs ridden) open to one unit, to the least it must spend on links."""
    settings = problem.settings
    turnaround = round(settings.turnaround_hours * 60)
    found = {}

    def go(yard, arrived, ready, train, rows, legs, cost, just_linked=False):
        found[rows, legs] = min(found.get((rows, legs), cost), cost)
        if yard is None:
            return

        def can_board(origin, departs, name):
            stays_on = name is not None and name == train
            return origin == yard and minute(departs) >= (arrived if stays_on else ready)

        for i, row in enumerate(problem.demand):
            allowed = not row.types or supply.type in row.types
            if i not in rows and allowed and can_board(row.yard, row.when, row.train):
                end = minute(row.arrives or row.when)
                go(row.destination, end, end + turnaround, row.train, rows | {i}, legs, cost)
        for i, leg in enumerate(problem.legs):
            allowed = settings.light_moves or leg.kind != "light"
            if i not in legs and allowed and can_board(leg.origin, leg.departs, leg.train):
                end = minute(leg.arrives)
                go(leg.destination, end, end + turnaround, leg.train, rows, legs | {i}, cost)
        # Leaving later, or running two chains in a row, never lets a unit do more.
        if settings.light_moves and problem.manual is None and not just_linked:
            for to, minutes, price in chains(problem.links, [yard]):
                end = ready + minutes
                go(to, end, end + turnaround, None, rows, legs, cost + price, just_linked=True)

    start = minute(supply.available)
    go(supply.yard, start, start, None, frozenset(), frozenset(), 0)
    return found


def chains(links, passed):
    for link in links:
        for here, there in (link.origin, link.destination), (link.destination, link.origin):
            if here == passed[-1] and there not in passed:
                minutes, price = round(link.hours * 60), round(link.cost * 100)
                yield there, minutes, price
                for end, more_minutes, more_price in chains(links, [*passed, there]):
                    yield end, minutes + more_minutes, price + more_price


def objective(problem, consists, loads, link_cost):
    """In cents, or None where a rule is broken."""
    hp = {loco.name: loco.hp for loco in problem.types}
    total = link_cost
    for row, consist in zip(problem.demand, consists, strict=True):
        given = sum(hp[loco] for loco in consist)
        if row.max_units is not None and len(consist) > row.max_units:
            return None
        if row.destination is not None and any(given - hp[loco] >= row.hp for loco in consist):
            return None
        if problem.settings.whole_trains and 0 < given < row.hp:
            return None
        unmet = ceil(max(row.hp - given, 0) / max(hp[loco] for loco in row.types or hp))
        total += len(consist) + penalty(problem) * row.priority * unmet
    for i, (leg, load) in enumerate(zip(problem.legs, loads, strict=True)):
        if problem.manual is not None:
            ordered = [order.type for order in problem.manual if order.leg == i for _ in range(order.count)]
            if sorted(ordered) != list(load):
                return None
        if load:
            row = owner(problem, leg)
            if problem.settings.whole_trains and row is not None and not consists[row]:
                return None
            total += len(load) * fare(problem, leg)
    return total


def owner(problem, leg):
    best = None
    for i, row in enumerate(problem.demand):
        begun = row.train == leg.train and minute(row.when) <= minute(leg.departs)
        if begun and (best is None or minute(row.when) > minute(problem.demand[best].when)):
            best = i
    return best


def penalty(problem):
    if problem.settings.unmet_penalty is not None:
        return round(problem.settings.unmet_penalty * 100)
    prices = [fare(problem, leg) for leg in problem.legs] + [round(k.cost * 100) for k in problem.links]
    return max(
        [1000 * 100]
        + [100 * price for price in prices]
        + [round(1000 * (t.hire_cost or 0)) for t in problem.types]
    )


def fare(problem, leg):
    usual = problem.settings.light_cost if leg.kind == "light" else problem.settings.deadhead_cost
    return round((usual if leg.cost is None else leg.cost) * 100)


def capacity(problem, leg):
    return problem.settings.capacity if leg.capacity is None else leg.capacity


def minute(time):
    if isinstance(time, datetime):
        return (time - datetime(2000, 1, 1)) // timedelta(minutes=1)
    return round(time * 24 * 60)
