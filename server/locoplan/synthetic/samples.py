"""The sample workbooks' contents."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import ceil

from locoplan.problem import Demand, Leg, ManualMove, Problem, Settings, ShopVisit, Supply
from locoplan.synthetic.morning import bad_morning
from locoplan.synthetic.railway import TYPES, efvm
from locoplan.synthetic.timetable import START, in_day_numbers, in_exact_times, with_fleet
from locoplan.texts import Language, say

_SEED = 2


@dataclass(frozen=True)
class Sample:
    base: Problem
    """Its manual moves, if any, go on the Manual sheet."""
    scenarios: Mapping[str, Problem] = field(default_factory=dict)


def _fleet(language: Language) -> Sample:
    def at(day: int, hour: int) -> datetime:
        return START + timedelta(days=day - 1, hours=hour)

    base, port, middle = with_fleet(efvm(), seed=8, days=3, units=28), "Tubarão", "Governador Valadares"
    visits = [
        ShopVisit("1002", (port,), 8, at(2, 18)),
        ShopVisit("2001", (port, middle), 4, at(2, 12)),
        ShopVisit("3003", (port, middle), 6, at(3, 12), earliest=at(2, 6)),
        ShopVisit("3007", (middle,), 12, at(3, 18)),
    ]
    return Sample(base, {say(language, "sample.scenario.shop"): replace(base, shop=visits)})


def _tiny(language: Language) -> Sample:
    port, middle, mine = "Tubarão", "Governador Valadares", "Ipatinga"
    problem = Problem(
        yards=[port, middle, mine],
        types=TYPES[::2],
        supply=[Supply(port, "DASH-8/9", 1, 3), Supply(port, "B-36", 1, 2)],
        demand=[
            Demand(port, 1, 7000, "K01"),
            Demand(middle, 1, 3500, "C02"),
            Demand(middle, 2, 4000, "C04"),
            Demand(mine, 3, 7500, "F02"),
        ],
        legs=[Leg("K01", port, 1, middle, 2), Leg("L1", middle, 2, mine, 3, "light")],
        settings=Settings(unmet_penalty=1000),
    )
    return Sample(problem)


def _experiments(language: Language) -> Sample:
    """The experiments of Nascimento & Rosa (2019), on invented data."""
    base, longer, shorter = (in_day_numbers(efvm(), _SEED, stretch=stretch) for stretch in (1, 1.1, 0.9))
    scenarios = {
        "capacity_4": _with(base, capacity=4),
        "capacity_8": _with(base, capacity=8),
        "longer": longer,
        "longer_8": _with(longer, capacity=8),
        "shorter": shorter,
        "shorter_8": _with(shorter, capacity=8),
        "no_light": _with(base, light_moves=False),
    }
    named = {say(language, f"sample.scenario.{key}"): problem for key, problem in scenarios.items()}
    return Sample(replace(base, manual=_one_day_ahead(base)), named)


def _with(problem: Problem, **settings: int) -> Problem:
    return replace(problem, settings=replace(problem.settings, **settings))  # type: ignore[arg-type]


def _one_day_ahead(problem: Problem) -> list[ManualMove]:
    """A rule of thumb for day numbers: tow what is spare today to a yard that will be short tomorrow."""
    stock: dict[str, Counter[str]] = {yard: Counter() for yard in problem.yards}
    strongest = max(problem.hp.values())
    needs = Counter({(row.yard, row.when): ceil(row.hp / strongest) for row in problem.demand})
    fresh: Counter[tuple[str, object]] = Counter()
    for units in problem.supply:
        fresh[units.yard, units.available] += units.count
    moves = []
    for day in range(1, len({row.when for row in problem.demand})):
        for units in problem.supply:
            stock[units.yard][units.type] += units.count * (units.available == day)
        for yard, parked in stock.items():
            parked.subtract(list(parked.elements())[: needs[yard, day]])
        spare = {y: stock[y].total() + fresh[y, day + 1] - needs[y, day + 1] for y in problem.yards}
        arriving = []
        for index, leg in enumerate(problem.legs):
            if leg.departs == day and leg.kind == "deadhead":
                most = max(0, min(spare[leg.origin], -spare[leg.destination], problem.capacity_of(leg)))
                for loco, count in Counter(list(stock[leg.origin].elements())[:most]).items():
                    moves.append(ManualMove(index, loco, count))
                    arriving.append((leg.destination, loco, count))
                    stock[leg.origin][loco] -= count
                    spare[leg.origin] -= count
                    spare[leg.destination] += count
        for yard, loco, count in arriving:
            stock[yard][loco] += count
    return moves


MAKERS: dict[str, Callable[[Language], Sample]] = {
    "fleet": _fleet,
    "tiny": _tiny,
    "week": lambda _: Sample(in_exact_times(efvm(), _SEED)),
    "week-days": lambda _: Sample(in_day_numbers(efvm(), _SEED)),
    "experiments": _experiments,
    "morning": lambda _: Sample(bad_morning()),
}
