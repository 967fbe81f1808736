"""A problem in whole numbers: yard indexes, minutes and cents, with like types pooled."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from locoplan.clock import cents, span_minutes, to_minutes
from locoplan.problem import Demand, Leg, Problem

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NONE = -1


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


@dataclass(frozen=True)
class Pool:
    """Types that no rule tells apart. They are planned as one and split afterwards."""

    index: int
    types: tuple[str, ...]
    hp: int
    size: int
    allowed: Mask
    """For each Demand row."""


@dataclass(frozen=True)
class Trips:
    """Legs or hauls, as columns. A haul whose units leave the plan has NONE for its destination."""

    train: Ints
    origin: Ints
    departs: Ints
    destination: Ints
    arrives: Ints


class Timetable:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.yards = {name: index for index, name in enumerate(problem.yards)}
        self.turnaround = span_minutes(problem.settings.turnaround_hours)
        self._trains: dict[str | None, int] = {None: NONE}
        self.legs = self._trips(problem.legs)
        self.hauls = self._trips(problem.demand)
        self.leg_cost = ints(cents(problem.cost_of(leg)) for leg in problem.legs)
        self.leg_capacity = ints(
            problem.capacity_of(leg) if problem.settings.light_moves or leg.kind != "light" else 0
            for leg in problem.legs
        )
        self.need = ints(demand.hp for demand in problem.demand)
        self.strongest = ints(problem.strongest_hp(demand) for demand in problem.demand)
        self.penalty = ints(demand.priority for demand in problem.demand) * cents(problem.penalty)
        self.usual_penalty = max(float(np.median(self.penalty)), 100) if problem.demand else 100.0
        """The yardstick by which the strategies call a price small or large."""
        self.pools = _pools(problem)

    def _trips(self, rows: Iterable[Leg | Demand]) -> Trips:
        table = []
        for row in rows:
            origin, departs = (row.origin, row.departs) if isinstance(row, Leg) else (row.yard, row.when)
            table.append(
                (
                    self._trains.setdefault(row.train, len(self._trains)),
                    self.yards[origin],
                    to_minutes(departs),
                    NONE if row.destination is None else self.yards[row.destination],
                    to_minutes(departs if row.arrives is None else row.arrives),
                )
            )
        return Trips(*np.array(table, np.int64).reshape(-1, 5).T)


def _pools(problem: Problem) -> list[Pool]:
    """Strongest first. A manual move names its type, so a manual plan pools nothing."""
    sizes = dict.fromkeys(problem.hp, 0)
    for supply in problem.supply:
        sizes[supply.type] += supply.count
    alike: dict[tuple[int, bytes, str], list[str]] = {}
    for name, hp in problem.hp.items():
        if sizes[name]:
            allowed = bytes(not demand.types or name in demand.types for demand in problem.demand)
            alike.setdefault((hp, allowed, "" if problem.manual is None else name), []).append(name)
    return [
        Pool(index, tuple(names), hp, sum(sizes[name] for name in names), np.frombuffer(allowed, np.bool_))
        for index, ((hp, allowed, _), names) in enumerate(sorted(alike.items(), key=lambda each: -each[0][0]))
    ]
