"""Synthetic railways to measure on, from a week on 13 yards to a week of 3,300 trains."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from random import Random

from locoplan.clock import from_minutes, to_minutes
from locoplan.fleet import named_units
from locoplan.problem import Event, Link, LocoType, Problem, ShopVisit
from locoplan.synthetic.railway import Railway, branching, efvm
from locoplan.synthetic.timetable import in_day_numbers, in_exact_times, with_fleet

_FOUR_TYPES = tuple(LocoType(f"L{hp}", hp) for hp in (3000, 3600, 4000, 4400))
_FIVE_TYPES = (*_FOUR_TYPES, LocoType("L6000", 6000))
_TRAINS_A_SERVICE = 15.7


def _large(seed: int) -> Railway:
    return replace(branching(119, seed, services=220), types=_FIVE_TYPES)


def _towed_only(problem: Problem) -> Problem:
    settings = replace(problem.settings, whole_trains=False, unmet_penalty=1000)
    return replace(problem, links=(), settings=settings)


def _region(trains: int, seed: int) -> Railway:
    return replace(
        branching(max(trains // 20, 8), seed, round(trains / _TRAINS_A_SERVICE)), types=_FOUR_TYPES
    )


def _towed(trains: int, seed: int) -> Problem:
    """A week whose four types only just cover its trains."""
    return _towed_only(with_fleet(_region(trains, seed), seed))


def _whole(trains: int, seed: int) -> Problem:
    problem = _towed(trains, seed)
    return replace(problem, settings=replace(problem.settings, whole_trains=True))


def _linked(trains: int, seed: int) -> Problem:
    return replace(_towed(trains, seed), links=with_fleet(_region(trains, seed), seed).links)


def _in_money(trains: int, seed: int, times: int = 20_000) -> Problem:
    problem = _towed(trains, seed)
    costs = {
        name: times * getattr(problem.settings, name)
        for name in ("deadhead_cost", "light_cost", "unmet_penalty")
    }
    return replace(problem, settings=replace(problem.settings, **costs))


def with_visits(problem: Problem, seed: int, count: int | None = None) -> Problem:
    """A tenth of the fleet, or `count`, is due at the busiest yards. A tenth of those are dead."""
    random, start = Random(seed), min(to_minutes(row.when) for row in problem.demand)
    names, busy = [unit.name for unit in named_units(problem)], Counter(row.yard for row in problem.demand)
    shops = [yard for yard, _ in busy.most_common(2 + len(busy) // 30)]
    visits = []
    for name in random.sample(names, count or len(names) // 10):
        due = start + random.randrange(48, 144) * 60
        earliest = random.choice([None, from_minutes(due - 48 * 60, problem.dated)])
        yards, hours = tuple(random.sample(shops, random.choice([1, 2]))), random.choice([4, 8, 12])
        visits.append(ShopVisit(name, yards, hours, from_minutes(due, problem.dated), earliest))
    return replace(problem, shop=visits, events=[Event("out of service", unit=v.unit) for v in visits[::10]])


def _repeating(problem: Problem) -> Problem:
    return replace(problem, settings=replace(problem.settings, repeat_days=7))


def _distance_table(seed: int) -> Problem:
    """A link between every two of 120 yards, where the quickest way is seldom the cheapest."""
    railway, random = replace(branching(120, seed, services=20), types=_FOUR_TYPES), Random(seed)
    links = []
    for ends in combinations(railway.yards, 2):
        hours = railway.hours(*ends)
        links.append(
            Link(*ends, round(hours * random.uniform(4, 6)) / 4, round(hours * random.uniform(20, 40)))
        )
    return replace(_towed_only(with_fleet(railway, seed)), links=links)


WEEKS: dict[str, Callable[[int], Problem]] = {
    "days": lambda seed: in_day_numbers(efvm(), seed),
    "times": lambda seed: in_exact_times(efvm(), seed),
    "times-x10": lambda seed: in_exact_times(efvm(), seed, days=70),
    "links": lambda seed: with_fleet(efvm(), seed),
}
REGIONS: dict[str, Callable[[int], Problem]] = {
    **{f"{trains}-trains": partial(_towed, trains) for trains in (150, 450, 900, 2000, 3300)},
    **{f"{trains}-trains-whole": partial(_whole, trains) for trains in (150, 450, 900, 2000, 3300)},
    **{f"{trains}-trains-links": partial(_linked, trains) for trains in (450, 2000)},
    "450-trains-money": partial(_in_money, 450),
    "600-trains": partial(_towed, 600),
    "600-trains-shop": lambda seed: with_visits(_towed(600, seed), seed),
    "600-trains-repeat": lambda seed: _repeating(_towed(600, seed)),
    "distance-table": _distance_table,
}
LARGE: dict[str, Callable[[int], Problem]] = {
    "30-days-fleet": lambda seed: _towed_only(with_fleet(branching(34, seed, services=24), seed, days=30)),
    "119-yards": lambda seed: in_exact_times(_large(seed), seed),
    "119-yards-fleet": lambda seed: _towed_only(with_fleet(_large(seed), seed)),
    "119-yards-fleet-shop": lambda seed: with_visits(LARGE["119-yards-fleet"](seed), seed, 100),
    "119-yards-fleet-repeat": lambda seed: _repeating(LARGE["119-yards-fleet"](seed)),
}
MAKERS = WEEKS | REGIONS | LARGE
