"""A run: a Demand row, a leg or a light run over links."""

from dataclasses import dataclass
from typing import Literal

from locoplan.plan import RunKey


@dataclass(slots=True, eq=False)
class Run:
    """In minutes and cents. A unit's shop visit takes this form too, from its yard to the same."""

    kind: Literal["haul", "deadhead", "light", "shop"]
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
    stranded: bool = False
    """Under Whole trains, a leg of a train that should have left before Now, and had no order."""
    powered_by: int | None = None
    """For a leg, the Demand row that hauls it, if any (rule 7)."""
    visitor: str | None = None
    """For a shop visit, its unit."""
    follows: frozenset[RunKey] = frozenset()
    """The runs of the same minute that a unit with a fixed order must take before this one."""

    @property
    def over_links(self) -> bool:
        return self.kind == "light" and self.train is None

    @property
    def key(self) -> RunKey:
        """Tells a run ahead from every other. A light run over links is known by its yards and times."""
        if self.kind == "shop":
            return "shop", self.visitor
        if self.demand is None and self.leg is None:
            return self.origin, self.departs, self.destination, self.arrives
        return self.demand, self.leg


def in_turn(runs: list[Run]) -> list[Run]:
    """By time. Runs that take none go as ordered, and else one that another leads to comes after it."""
    left, found = sorted(runs, key=lambda run: (run.departs, run.arrives, run.leg or 0)), list[Run]()
    while left:
        tied = [run for run in left if run.arrives == left[0].departs]
        tied = [run for run in tied if run.destination] or tied or left[:1]
        tied = [run for run in tied if all(other.key not in run.follows for other in tied)] or tied
        first = (run for run in tied if all(other.destination != run.origin for other in tied))
        found.append(next(first, tied[0]))
        left.remove(found[-1])
    return found
