"""What is asked: one scenario's yards, fleet, demand and trains."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

from locoplan.clock import Time, cents, to_minutes

Kind = Literal["deadhead", "light"]


@dataclass(frozen=True, slots=True)
class LocoType:
    name: str
    hp: int
    hire_cost: float | None = None
    """What each extra unit costs, where any can be had (rule 11)."""


@dataclass(frozen=True, slots=True)
class Supply:
    yard: str
    type: str
    available: Time
    count: int = 1
    unit: str | None = None
    """The road number, where the row is one known locomotive."""
    row: int = 0


@dataclass(frozen=True, slots=True)
class Demand:
    yard: str
    when: Time
    hp: int
    train: str | None = None
    destination: str | None = None
    """Where the consist is free again. Without it the units leave the plan."""
    arrives: Time | None = None
    types: tuple[str, ...] = ()
    """The allowed types. Empty allows all."""
    priority: int = 1
    max_units: int | None = None
    row: int = 0


@dataclass(frozen=True, slots=True)
class Leg:
    train: str
    origin: str
    departs: Time
    destination: str
    arrives: Time
    kind: Kind = "deadhead"
    capacity: int | None = None
    cost: float | None = None
    row: int = 0


@dataclass(frozen=True, slots=True)
class Link:
    """Track that units may run light over, both ways, at any time."""

    origin: str
    destination: str
    hours: float
    cost: float
    row: int = 0


@dataclass(frozen=True, slots=True)
class ManualMove:
    leg: int
    """An index into `Problem.legs`."""
    type: str
    count: int
    row: int = 0


@dataclass(frozen=True, slots=True)
class Event:
    """Something that has happened to a train or a unit (rule 8)."""

    event: Literal["late", "cancelled", "out of service"]
    train: str | None = None
    day: Time | None = None
    """When the train leaves its first yard, where its name runs on several days."""
    hours: float | None = None
    yard: str | None = None
    unit: str | None = None
    since: Time | None = None
    until: Time | None = None
    row: int = 0


@dataclass(frozen=True, slots=True)
class Order:
    """The units on one run in the plan in force (rule 9)."""

    kind: Literal["haul", "deadhead", "light", "shop"]
    origin: str
    departs: Time
    units: tuple[str, ...]
    """Road numbers or labels. Empty for an order that has been withdrawn."""
    train: str | None = None
    day: Time | None = None
    destination: str | None = None
    arrives: Time | None = None
    fixed: bool = False
    sequence: int | None = None
    """Which run is meant where several fit, from 1: the nearest by the timetable, ties in sheet order."""
    row: int = 0


@dataclass(frozen=True, slots=True)
class ShopVisit:
    """A unit that must spend some hours at one of these yards (rule 10)."""

    unit: str
    yards: tuple[str, ...]
    hours: float
    due: Time
    """The visit must begin by then."""
    earliest: Time | None = None
    row: int = 0


@dataclass(frozen=True, slots=True)
class Settings:
    capacity: int = 6
    deadhead_cost: float = 10
    light_cost: float = 100
    unmet_penalty: float | None = None
    """None stands for 100 times the dearest leg or link, and at least 1,000 and ten times any hire."""
    light_moves: bool = True
    turnaround_hours: float = 0
    whole_trains: bool = False
    time_limit: float = 20
    now: Time | None = None
    change_cost: float = 25
    handling_cost: float = 0
    hire_limit: int | None = None
    repeat_days: float | None = None


@dataclass(frozen=True)
class Problem:
    """One scenario. Rows built in code are numbered from 2, as if they stood under a header.

    Entries of a grid share a sheet row, so plans point at demand and legs by index, not by row.
    """

    yards: Sequence[str]
    types: Sequence[LocoType]
    supply: Sequence[Supply]
    demand: Sequence[Demand]
    legs: Sequence[Leg] = ()
    links: Sequence[Link] = ()
    settings: Settings = field(default_factory=Settings)
    manual: Sequence[ManualMove] | None = None
    """Where given, the plan makes exactly these moves and only the allocation is optimised."""
    events: Sequence[Event] = ()
    orders: Sequence[Order] = ()
    shop: Sequence[ShopVisit] = ()

    def __post_init__(self) -> None:
        for table in fields(self):
            if table.name != "settings" and (entries := getattr(self, table.name)) is not None:
                rows = (e if getattr(e, "row", 1) else replace(e, row=n) for n, e in enumerate(entries, 2))
                object.__setattr__(self, table.name, tuple(rows))

    @cached_property
    def dated(self) -> bool:
        """Whether times are date-times rather than day numbers."""
        times = [s.available for s in self.supply[:1]] + [d.when for d in self.demand[:1]]
        return any(isinstance(time, datetime) for time in times + [leg.departs for leg in self.legs[:1]])

    @cached_property
    def hp(self) -> dict[str, int]:
        return {loco.name: loco.hp for loco in self.types}

    @cached_property
    def penalty(self) -> float:
        """What one virtual unit of priority 1 costs."""
        if self.settings.unmet_penalty is not None:
            return self.settings.unmet_penalty
        costs = {self.cost_of(leg) for leg in self.legs} | {link.cost for link in self.links}
        return max([1000, *map(cents, costs), *(cents(loco.hire_cost or 0) / 10 for loco in self.types)])

    @cached_property
    def leg_owners(self) -> tuple[int | None, ...]:
        """For each leg, the index of the Demand row that powers it, if any."""
        sections: dict[str, list[tuple[int, int]]] = {}
        for index, demand in enumerate(self.demand):
            if demand.train is not None:
                sections.setdefault(demand.train, []).append((to_minutes(demand.when), -index))
        owners = []
        for leg in self.legs:
            departs = to_minutes(leg.departs)
            latest = max((s for s in sections.get(leg.train, ()) if s[0] <= departs), default=None)
            owners.append(None if latest is None else -latest[1])
        return tuple(owners)

    def allowed_types(self, demand: Demand) -> tuple[str, ...]:
        return tuple(name for name in self.hp if not demand.types or name in demand.types)

    def strongest_hp(self, demand: Demand) -> int:
        return max(self.hp[name] for name in self.allowed_types(demand))

    def capacity_of(self, leg: Leg) -> int:
        return self.settings.capacity if leg.capacity is None else leg.capacity

    def cost_of(self, leg: Leg) -> float:
        if leg.cost is not None:
            return leg.cost
        return self.settings.light_cost if leg.kind == "light" else self.settings.deadhead_cost
