"""What is left to plan: named units, where and when each starts, and one list of the runs ahead."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Literal, NamedTuple

from locoplan.clock import Time, cents, span_minutes, to_minutes
from locoplan.names import squeeze
from locoplan.problem import Demand, Leg, Problem


class Start(NamedTuple):
    """Where and from which minute a unit can be planned. Units with the same start are interchangeable."""

    type: str
    yard: str
    ready: int


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    labelled: bool
    """Whether the name is made up, for lack of a road number."""
    supply: int
    """An index into `Problem.supply`."""
    since: Time
    start: Start


@dataclass(slots=True, eq=False)
class Run:
    """A Demand row, a leg or a light run over links, in minutes and cents."""

    kind: Literal["haul", "deadhead", "light"]
    train: str | None
    origin: str
    departs: int
    destination: str | None
    """None where the units leave the plan."""
    arrives: int
    ready: int
    """When a unit that is set down can leave again (rules 2, 5 and 6)."""
    demand: int | None = None
    """An index into `Situation.demand`, as `leg` is into `Situation.legs`."""
    leg: int | None = None
    fare: int = 0
    """What each unit on a leg costs."""
    capacity: int = 0
    banned: bool = False
    powered_by: int | None = None
    """For a leg, the Demand row that hauls it, if any (rule 7)."""


class Situation:
    """What the solver plans and a result describes. Only the audit goes back to the problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.settings, self.dated = problem, problem.settings, problem.dated
        self.yards, self.hp, self.penalty = problem.yards, problem.hp, problem.penalty
        self.allowed_types, self.strongest_hp = problem.allowed_types, problem.strongest_hp
        self.demand, self.legs = problem.demand, problem.legs
        self.links, self.manual = problem.links, problem.manual
        self.turnaround = span_minutes(self.settings.turnaround_hours)
        self.units = tuple(_named_units(problem))
        self.starts = Counter(unit.start for unit in sorted(self.units, key=lambda unit: unit.supply))
        """How many units have each start, in the order of Supply."""
        self.leg_runs = tuple(map(self._leg_run, count(), self.legs, problem.leg_owners))
        self.hauls = tuple(map(self._haul, count(), self.demand))
        self.runs = self.leg_runs + self.hauls

    def light_run(self, origin: str, departs: int, destination: str, arrives: int) -> Run:
        return Run("light", None, *self._way(origin, departs, destination, arrives))

    def _leg_run(self, index: int, leg: Leg, powered_by: int | None) -> Run:
        return Run(
            leg.kind,
            leg.train,
            *self._way(leg.origin, to_minutes(leg.departs), leg.destination, to_minutes(leg.arrives)),
            leg=index,
            fare=cents(self.problem.cost_of(leg)),
            capacity=self.problem.capacity_of(leg),
            banned=leg.kind == "light" and not self.settings.light_moves,
            powered_by=powered_by,
        )

    def _haul(self, index: int, row: Demand) -> Run:
        departs = to_minutes(row.when)
        arrives = departs if row.arrives is None else to_minutes(row.arrives)
        return Run("haul", row.train, *self._way(row.yard, departs, row.destination, arrives), demand=index)

    def _way(
        self, origin: str, departs: int, to: str | None, arrives: int
    ) -> tuple[str, int, str | None, int, int]:
        return origin, departs, to, arrives, arrives + self.turnaround


def _named_units(problem: Problem) -> Iterator[Unit]:
    """By type, and then by when and where each is available.

    A unit with no road number gets a label such as `B-36 #4`, which depends on neither the plan nor
    the order of the rows.
    """
    rank = {name: position for position, name in enumerate(problem.hp)}
    rows = sorted(
        (rank[row.type], to_minutes(row.available), row.yard, row.unit or "", index)
        for index, row in enumerate(problem.supply)
    )
    # Compared loosely, since labels go back into Supply next week, beside the road numbers.
    taken = {squeeze(row.unit) for row in problem.supply if row.unit}
    serials = {name: count(1) for name in rank}
    stems = {name: squeeze(name) for name in rank}
    for _, minute, yard, number, index in rows:
        row = problem.supply[index]
        start = Start(row.type, yard, minute)
        for _ in range(row.count):
            free = (n for n in serials[row.type] if f"{stems[row.type]}{n}" not in taken)
            yield Unit(number or f"{row.type} #{next(free)}", not number, index, row.available, start)
