"""Rules 3, 5 and 7 for one Demand row: which consists it may take, as linear rows.

Rows with the same needs share one `Cover`. Its columns are the count of each pool, the unmet count,
and then any yes-or-no choices.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice, product
from math import gcd

import numpy as np

from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, OPEN, Ints, Mask, ints

MOST_CONSISTS = 400


@dataclass(frozen=True)
class Need:
    hp: int
    strongest: int
    pool_hp: tuple[int, ...]
    """Of the pools that may serve and can get there."""
    max_units: int | None
    works_on: bool
    whole: bool
    spares: tuple[int, ...] = ()
    """For each pool, the ordered units that the row may keep without needing them. Empty for none."""

    @property
    def all_unmet(self) -> int:
        return -(-self.hp // self.strongest)

    @cached_property
    def most(self) -> tuple[int, ...]:
        return tuple(
            min(-(-self.hp // hp), OPEN if self.max_units is None else self.max_units) for hp in self.pool_hp
        )

    def unmet(self, counts: Ints) -> Ints:
        missing: Ints = np.maximum(self.hp - counts @ np.array(self.pool_hp, np.int64), 0)
        return -(-missing // self.strongest)

    @cached_property
    def consists(self) -> Ints | None:
        """Every consist that a best plan may need, the empty one first, or None where they are too many."""
        return self.listing(MOST_CONSISTS)

    def listing(self, most: int) -> Ints | None:
        """The same, with another limit on their number."""
        if (counts := self._without_spares(4 * most)) is None:
            return None
        unmet = self.unmet(counts)
        keep = np.ones(len(counts), np.bool_)
        if self.whole:
            keep = (unmet == 0) | ~counts.any(axis=1)
        elif not self.works_on:
            # A unit that leaves the plan is only worth taking where it lowers the unmet count.
            for one in np.eye(len(self.pool_hp), dtype=np.int64):
                keep &= (counts @ one == 0) | (self.unmet(counts - one) > unmet)
        if self.spares:
            return self._with_spares(counts[keep], most)
        return counts[keep] if keep.sum() <= most else None

    def _with_spares(self, needed: Ints, most: int) -> Ints | None:
        found: set[tuple[int, ...]] = set()
        for consist in needed.tolist():
            ranges = (
                range(count, max(count, spare) + 1) for count, spare in zip(consist, self.spares, strict=True)
            )
            found.update(islice(product(*ranges), most + 1))
            if len(found) > most:
                return None
        counts = np.array(sorted(found), np.int64)
        keep = counts.sum(axis=1) <= (OPEN if self.max_units is None else self.max_units)
        allowed: Ints = counts[keep & (~counts.any(axis=1) | (self.unmet(counts) == 0) | (not self.whole))]
        return allowed

    def without_spare(self, counts: Ints) -> Ints:
        """Each row of counts, cut down to a consist that holds no spare and is within Max units."""
        missing = np.full(len(counts), self.hp)
        room = np.full(len(counts), OPEN if self.max_units is None else self.max_units)
        counts = counts.copy()
        for pool, hp in enumerate(self.pool_hp):
            counts[:, pool] = np.minimum(counts[:, pool], np.minimum(-(-missing // hp), room)).clip(0)
            missing, room = missing - counts[:, pool] * hp, room - counts[:, pool]
        return counts

    def _without_spares(self, most: int) -> Ints | None:
        # Pools come strongest first, so the last unit added is the weakest, and it must be needed.
        counts, missing = np.zeros((1, 0), np.int64), np.array([self.hp])
        for hp in self.pool_hp:
            room = (OPEN if self.max_units is None else self.max_units) - counts.sum(axis=1)
            ways = 1 + np.minimum(np.maximum(-(-missing // hp), 0), room)
            if ways.sum() > most:
                return None
            before = np.repeat(np.arange(len(ways)), ways)
            added = np.arange(len(before)) - (np.cumsum(ways) - ways)[before]
            counts, missing = np.column_stack([counts[before], added]), missing[before] - added * hp
        return counts


@dataclass(frozen=True)
class Cover:
    need: Need
    rows: Ints
    low: Ints
    high: Ints
    most: Ints
    """For each column after the counts."""
    consists: Ints | None
    """Where the choices are among listed consists, the list."""

    def complete(self, counts: Ints) -> Ints:
        """The columns after the counts, for each row of counts."""
        unmet = self.need.unmet(counts)[:, None]
        choices: Mask
        if self.consists is not None:
            choices = (counts[:, None, :] == self.consists[None, 1:, :]).all(axis=2)
        else:
            choices = np.hstack(
                [counts > 0] * self.need.works_on + [unmet == 0] * self.need.whole + [unmet[:, :0] > 0]
            )
        return np.hstack([unmet, choices])


class _Rows:
    def __init__(self, width: int) -> None:
        self.width = width
        self.found: dict[tuple[int, ...], tuple[int, int]] = {}

    def add(self, terms: dict[int, int], low: int = -OPEN, high: int = OPEN) -> None:
        divisor = gcd(*terms.values())
        if divisor:
            row = tuple(terms.get(column, 0) // divisor for column in range(self.width))
            old_low, old_high = self.found.get(row, (-OPEN, OPEN))
            self.found[row] = (
                old_low if low == -OPEN else max(old_low, -(-low // divisor)),
                old_high if high == OPEN else min(old_high, high // divisor),
            )

    def cover(self, need: Need, consists: Ints | None) -> Cover:
        low, high = np.array(list(self.found.values()), np.int64).reshape(-1, 2).T
        most = np.array([need.all_unmet] + [1] * (self.width - len(need.pool_hp) - 1))
        return Cover(
            need, np.array(list(self.found), np.int64).reshape(-1, self.width), low, high, most, consists
        )


def by_consist(need: Need, consists: Ints) -> Cover:
    """Take at most one of the listed consists. This is the tightest form, and the widest."""
    pools = len(need.pool_hp)
    choices = range(pools + 1, pools + len(consists))
    rows = _Rows(choices.stop)
    rows.add(dict.fromkeys(choices, 1), high=1)
    for pool in range(pools):
        rows.add({pool: -1} | dict(zip(choices, consists[1:, pool].tolist(), strict=True)), 0, 0)
    saved = (need.all_unmet - need.unmet(consists[1:])).tolist()
    rows.add({pools: 1} | dict(zip(choices, saved, strict=True)), need.all_unmet, need.all_unmet)
    return rows.cover(need, consists)


def by_power(need: Need, rounded: bool = True) -> Cover:
    """Add up horsepower. This form is narrow, and holds for consists of any length."""
    pools = len(need.pool_hp)
    rows = _Rows(pools + 1 + pools * need.works_on + need.whole)
    power = dict(enumerate(need.pool_hp))
    if need.whole:
        _all_or_none(rows, need, power, rounded)
    else:
        for terms, low in _enough(power | {pools: need.strongest}, need.hp, rounded):
            rows.add(terms, low)
    if need.max_units is not None:
        rows.add(dict.fromkeys(power, 1), high=need.max_units)
    if need.works_on:
        _no_spare(rows, need, power)
    return rows.cover(need, None)


def _enough(power: dict[int, int], hp: int, rounded: bool) -> Iterator[tuple[dict[int, int], int]]:
    """The cover row, and its mixed-integer rounding by each HP value in it."""
    yield power, hp
    for divisor in sorted(set(power.values())) if rounded else ():
        if rest := hp % divisor:
            terms = {
                column: each // divisor * rest + min(each % divisor, rest) for column, each in power.items()
            }
            yield terms, (hp // divisor + 1) * rest


def _all_or_none(rows: _Rows, need: Need, power: dict[int, int], rounded: bool) -> None:
    runs = rows.width - 1
    rows.add({len(power): 1, runs: need.all_unmet}, need.all_unmet, need.all_unmet)
    for terms, low in _enough(power, need.hp, rounded):
        rows.add(terms | {runs: -low}, 0)
    rows.add(dict.fromkeys(power, 1) | {runs: -max(need.most, default=0) - sum(need.spares)}, high=0)


def _no_spare(rows: _Rows, need: Need, power: dict[int, int]) -> None:
    top = max(need.pool_hp, default=0)
    rows.add(dict.fromkeys(power, 1), high=max(need.most, default=0))
    for pool, hp in power.items():
        present = len(power) + 1 + pool
        rows.add({pool: 1, present: -need.most[pool]}, high=0)
        rows.add(power | {present: top - hp}, high=need.hp - 1 + top)


def needs_of(network: Network) -> dict[Need, Ints]:
    """The Demand rows, grouped by what they ask of the pools that can reach them."""
    timetable, pool_hp = network.timetable, network.pool_hp.tolist()
    served, strongest = (network.hauls != NONE).tolist(), timetable.strongest.tolist()
    ordered = timetable.spares.tolist()
    alike: dict[Need, list[int]] = {}
    for index, row in enumerate(timetable.situation.demand):
        powers = tuple(compress(pool_hp, served[index]))
        spares = tuple(compress(ordered[index], served[index]))
        need = Need(
            row.hp,
            strongest[index],
            powers,
            row.max_units,
            row.destination is not None,
            timetable.whole,
            spares if any(spares) else (),
        )
        alike.setdefault(need, []).append(index)
    return {need: ints(indexes) for need, indexes in alike.items()}
