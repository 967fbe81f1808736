"""What is answered: who hauls what, who moves where, and what is left short."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from locoplan.clock import Time
from locoplan.problem import Kind, Leg, ManualMove

RunKey = tuple[str | int | None, ...]
"""See `Run.key`."""

ALLOCATION_CENTS = 1
"""What each allocated unit adds to the objective, so that a plan prefers fewer, stronger units."""


@dataclass(frozen=True, slots=True)
class Allocation:
    demand: int
    """An index into `Situation.demand`."""
    type: str
    count: int


@dataclass(frozen=True, slots=True)
class Move:
    leg: int | None
    """An index into `Situation.legs`, or None for a light move over links."""
    train: str | None
    kind: Kind
    origin: str
    departs: Time
    destination: str
    arrives: Time
    """Before the turnaround."""
    type: str
    count: int
    cost: float
    """For all its units."""
    via: tuple[str, ...] = ()
    """The yards that a move over links passes between its ends."""
    coupled: int = 0
    """Those of its units that pay the Handling cost, which `cost` includes (rule 13)."""

    @classmethod
    def on_leg(cls, index: int, leg: Leg, type: str, count: int, cost: float) -> "Move":
        way = leg.origin, leg.departs, leg.destination, leg.arrives
        return cls(index, leg.train, leg.kind, *way, type, count, cost)

    def handled(self, coupled: int, cents_each: int) -> "Move":
        cost = round(self.cost * 100) + cents_each * (coupled - self.coupled)
        return self if coupled == self.coupled else replace(self, coupled=coupled, cost=cost / 100)


@dataclass(frozen=True, slots=True)
class Shortfall:
    demand: int
    """An index into `Situation.demand`."""
    units: int
    """Virtual units, with no account of priority."""
    hp: int


@dataclass(frozen=True, slots=True)
class Hire:
    type: str
    yard: str
    count: int


@dataclass(frozen=True, slots=True)
class Plan:
    status: Literal["optimal", "feasible"]
    objective: float
    bound: float
    """No plan for the whole problem has a lower objective."""
    allocation: tuple[Allocation, ...]
    moves: tuple[Move, ...]
    """In order of departure."""
    unmet_demand: tuple[Shortfall, ...]
    seconds: float = field(default=0, compare=False)
    stopped: bool = field(default=False, compare=False)
    """Whether the caller ended the search before the time limit did."""
    changes: int = 0
    """Units put on or taken off the runs ahead, counted by type."""
    lines: Mapping[str, tuple[RunKey, ...]] = field(default_factory=dict)
    """Rule 10: each named unit's own runs, until its visit and its fixed orders are behind it."""
    missed: int = 0
    """Shop visits that do not begin by Due."""
    released: tuple[int, ...] = ()
    """The rows of the fixed orders that are not kept."""
    hired: tuple[Hire, ...] = ()
    stays: Mapping[tuple[int, str], int] = field(default_factory=dict, compare=False)
    """By leg and type, the units on no line that must have come in on its train, for `coupled` to hold."""

    @property
    def cost(self) -> float:
        return round(float(sum(move.cost for move in self.moves)), 2)

    @property
    def deadhead(self) -> int:
        return sum(move.count for move in self.moves if move.kind == "deadhead")

    @property
    def light(self) -> int:
        return sum(move.count for move in self.moves if move.kind == "light")

    @property
    def allocated(self) -> int:
        return sum(line.count for line in self.allocation)

    @property
    def unmet(self) -> int:
        return sum(line.units for line in self.unmet_demand)

    @property
    def gap(self) -> float:
        """The largest share of the objective that a better plan could save."""
        return (self.objective - self.bound) / self.objective if self.objective else 0.0


@dataclass(frozen=True, slots=True)
class Counting:
    """How a search for the size of the fleet differs from one for the best plan."""

    only_units: bool = False
    """Allocated units and missed visits cost nothing."""
    use_cost: int = 0
    """In cents, for each unit of Supply that is used."""
    most_used: int | None = None

    @property
    def counts_use(self) -> bool:
        return bool(self.use_cost) or self.most_used is not None


@dataclass(frozen=True, slots=True)
class Progress:
    """Where a search stands. Sent when the search begins and whenever a figure improves."""

    seconds: float
    objective: float
    bound: float
    scenario: str | None = None
    step: tuple[int, int] | None = None
    """Where a command makes several searches for one answer: those that are done, and all."""


@dataclass
class UnmadeMoves(Exception):
    """No plan makes all the manual moves."""

    made: dict[ManualMove, int]
    """Each move that falls short, with the units that it does get."""
    unpowered: set[ManualMove]
    """Those that lack only a train with its power."""
    settled: bool
    """False where time ran out first."""


class TooLarge(Exception):
    """The objective cannot be counted to the cent."""
