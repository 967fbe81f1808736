"""A plan's hauls and moves in one form, timed in whole minutes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from locoplan.analysis.result import Activity
from locoplan.clock import to_minutes
from locoplan.plan import Allocation, Move
from locoplan.problem import Problem


@dataclass(slots=True, eq=False)
class Ride:
    """Units that travel together: a consist, the units on a leg, or those of one run over links."""

    activity: Activity
    train: str | None
    origin: str
    departs: int
    destination: str | None
    """None where the units leave the plan."""
    arrives: int
    units: dict[str, int] = field(default_factory=dict)
    """The count of each type."""
    demand: int | None = None
    moves: dict[str, int] = field(default_factory=dict)
    """For each type, the index of its move."""


@dataclass(slots=True, eq=False)
class Trip:
    """What units do between two stands: one ride, or several that take no time."""

    rides: tuple[Ride, ...]
    units: dict[str, int]


def haul_rides(problem: Problem, allocation: Iterable[Allocation]) -> list[Ride]:
    rides: dict[int, Ride] = {}
    for line in allocation:
        if line.demand not in rides:
            row = problem.demand[line.demand]
            departs = to_minutes(row.when)
            arrives = departs if row.arrives is None else to_minutes(row.arrives)
            rides[line.demand] = Ride(
                "haul", row.train, row.yard, departs, row.destination, arrives, demand=line.demand
            )
        units = rides[line.demand].units
        units[line.type] = units.get(line.type, 0) + line.count
    return list(rides.values())


def move_rides(moves: Iterable[Move]) -> list[Ride]:
    rides: list[Ride] = []
    latest: dict[object, Ride] = {}
    for index, move in enumerate(moves):
        key = move.leg, move.origin, move.departs, move.destination, move.arrives, move.via
        ride = latest.get(key)
        if ride is None or move.type in ride.units:
            departs, arrives = to_minutes(move.departs), to_minutes(move.arrives)
            ride = latest[key] = Ride(move.kind, move.train, move.origin, departs, move.destination, arrives)
            rides.append(ride)
        ride.units[move.type] = move.count
        ride.moves[move.type] = index
    return rides
