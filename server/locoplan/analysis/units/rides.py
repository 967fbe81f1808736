"""A plan's runs, each with the units that it carries."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from operator import attrgetter

from locoplan.clock import to_minutes
from locoplan.plan import Allocation, Move
from locoplan.situation import Run, Situation

_fields_of = attrgetter(*(part.name for part in fields(Run)))


@dataclass(slots=True, eq=False)
class Ride(Run):
    units: dict[str, int] = field(default_factory=dict)
    """The count of each type."""
    moves: dict[str, int] = field(default_factory=dict)
    """For each type, the index of its move."""


@dataclass(slots=True, eq=False)
class Trip:
    """What units do between two stands: one ride, or several that take no time."""

    rides: tuple[Ride, ...]
    units: dict[str, int]


def as_ride(run: Run) -> Ride:
    return Ride(*_fields_of(run))


def haul_rides(situation: Situation, allocation: Iterable[Allocation]) -> list[Ride]:
    rides: dict[int, Ride] = {}
    for line in allocation:
        if line.demand not in rides:
            rides[line.demand] = as_ride(situation.hauls[line.demand])
        units = rides[line.demand].units
        units[line.type] = units.get(line.type, 0) + line.count
    return list(rides.values())


def move_rides(situation: Situation, moves: Iterable[Move]) -> list[Ride]:
    rides: list[Ride] = []
    latest: dict[object, Ride] = {}
    for index, move in enumerate(moves):
        key = move.leg, move.origin, move.departs, move.destination, move.arrives, move.via
        ride = latest.get(key)
        if ride is None or move.type in ride.units:
            ride = latest[key] = as_ride(run_of(situation, move))
            rides.append(ride)
        ride.units[move.type] = move.count
        ride.moves[move.type] = index
    return rides


def run_of(situation: Situation, move: Move) -> Run:
    if move.leg is not None:
        return situation.leg_runs[move.leg]
    return situation.light_run(
        move.origin, to_minutes(move.departs), move.destination, to_minutes(move.arrives)
    )
