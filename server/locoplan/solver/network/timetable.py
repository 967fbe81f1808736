"""A situation as arrays: yard indexes, minutes and cents, with like types pooled."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from locoplan.clock import span_minutes
from locoplan.plan import Counting
from locoplan.situation import Run, Situation, Unit

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NONE = -1
OPEN = 1 << 60
"""A limit on the side where there is none."""
_MOST_HIRED = 100_000


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


@dataclass(frozen=True)
class Pool:
    """Types that no rule tells apart. They are planned as one and split afterwards."""

    index: int
    types: tuple[str, ...]
    hp: int
    own: int
    allowed: Mask
    """For each Demand row."""
    hire: str | None = None
    """The cheapest of its types to hire, and `most_hired` as many as any best plan needs."""
    most_hired: int = 0

    @property
    def size(self) -> int:
        return self.own + self.most_hired


@dataclass(frozen=True)
class Runs:
    """Legs or hauls, as columns. A haul whose units leave the plan has NONE for its destination."""

    train: Ints
    origin: Ints
    departs: Ints
    destination: Ints
    arrives: Ints
    ready: Ints


class Timetable:
    def __init__(self, situation: Situation, counting: Counting | None = None, pooling: bool = True) -> None:
        self.situation, self.counting = situation, counting or Counting()
        self.yards = {name: index for index, name in enumerate(situation.yards)}
        self.trains: dict[str | None, int] = {None: NONE}
        self.legs = self._columns(situation.leg_runs)
        self.hauls = self._columns(situation.hauls)
        self.leg_cost = ints(run.fare for run in situation.leg_runs)
        self.leg_capacity = ints(
            0 if run.banned or run.stranded else run.capacity for run in situation.leg_runs
        )
        self.towed = np.array([run.kind == "deadhead" for run in situation.leg_runs], np.bool_)
        self.need = ints(demand.hp for demand in situation.demand)
        self.strongest = ints(situation.strongest_hp(demand) for demand in situation.demand)
        self.all_unmet = -(-self.need // self.strongest)
        self.max_units = ints(OPEN if d.max_units is None else d.max_units for d in situation.demand)
        self.used_once: Mask = self.hauls.destination == NONE
        """Rule 4: the Demand rows whose units leave the plan."""
        self.whole = situation.settings.whole_trains
        self.powered_by = ints(
            NONE if run.powered_by is None or not self.need[run.powered_by] else run.powered_by
            for run in situation.leg_runs
        )
        """For each leg, the Demand row that hauls it."""
        self.runs_with = self.powered_by if self.whole else np.full(len(situation.legs), NONE)
        """Rule 7: for each leg, the Demand row without whose full power it does not run."""
        self.pools = _pools(situation, pooling)
        self.sizes = ints(pool.size for pool in self.pools)
        self.ordered = np.zeros((len(situation.runs), len(self.pools)), np.int64)
        """Rule 9: the units of each pool that are ordered on each leg, and then on each haul."""
        self.ordered_light: list[tuple[Run, int, int]] = []
        """Each ordered run over links, with a pool and its count."""
        pool_of = {pool.types[0]: pool.index for pool in self.pools}
        for (key, name), count in situation.ordered_counts.items():
            run = situation.ordered[key][0]
            if name in pool_of and (place := self.place(run)) is not None:
                self.ordered[place, pool_of[name]] = count
            elif name in pool_of:
                self.ordered_light.append((run, pool_of[name], count))
        allowed = np.array([pool.allowed for pool in self.pools]).reshape(len(self.pools), len(self.need)).T
        self.spares = (
            self.ordered[len(situation.legs) :]
            * allowed
            * self.used_once[:, None]
            * bool(situation.change_cost or situation.fixed)
        )
        """For each Demand row and pool, the units that may be worth keeping though the row can do without."""

    def named(self, pool: Pool) -> list[Unit]:
        return [u for u in self.situation.named.values() if u.start.type in pool.types and not u.absent]

    def place(self, run: Run) -> int | None:
        return run.leg if run.demand is None else len(self.situation.legs) + run.demand

    def _columns(self, runs: Iterable[Run]) -> Runs:
        table = [
            (
                self.trains.setdefault(run.train, len(self.trains)),
                self.yards[run.origin],
                run.departs,
                NONE if run.destination is None else self.yards[run.destination],
                run.arrives,
                run.ready,
            )
            for run in runs
        ]
        return Runs(*np.array(table, np.int64).reshape(-1, 6).T)


def _pools(situation: Situation, pooling: bool) -> list[Pool]:
    """Strongest first. Manual moves and orders name their types, so with them nothing is pooled."""
    sizes = Counter(start.type for start in situation.starts.elements())
    hire = situation.hirable
    by_name = situation.manual is not None or situation.ordered or not pooling
    alike: dict[tuple[int, bytes, str], list[str]] = {}
    for name, hp in situation.hp.items():
        if sizes[name] or name in hire:
            allowed = bytes(not demand.types or name in demand.types for demand in situation.demand)
            alike.setdefault((hp, allowed, name if by_name else ""), []).append(name)
    pools = []
    for index, ((hp, allowed, _), names) in enumerate(sorted(alike.items(), key=lambda each: -each[0][0])):
        pool = Pool(index, tuple(names), hp, sum(sizes[n] for n in names), np.frombuffer(allowed, np.bool_))
        if cheapest := min((name for name in names if name in hire), key=hire.__getitem__, default=None):
            pool = replace(pool, hire=cheapest, most_hired=_most_hired(situation, pool))
        pools.append(pool)
    return pools


def _most_hired(situation: Situation, pool: Pool) -> int:
    """A unit that is worth hiring makes a haul, an order or a manual move."""
    most = sum(
        -(-row.hp // pool.hp) for row, allowed in zip(situation.demand, pool.allowed, strict=True) if allowed
    )
    most += situation.ordered_counts.total() + sum(move.count for move in situation.manual or ())
    if period := situation.period:
        # From one haul to its next, a unit passes each yard once at most.
        longest = max([run.ready - run.departs for run in situation.runs], default=0)
        longest += sum(span_minutes(link.hours) for link in situation.links) + situation.turnaround
        most *= (len(situation.yards) + 1) * (longest // period.minutes + 2)
    limit = situation.settings.hire_limit
    return max(min(most, _MOST_HIRED if limit is None else limit), 1)
