"""An LP dive that lowers the cost of each fractional row's largest consist, by more in each round.

No column is fixed, so it meets no dead end: a consist that stays fractional is made dearer instead.
"""

from copy import copy
from dataclasses import replace

import numpy as np

from locoplan.solver.network.timetable import Ints
from locoplan.solver.search.pool_flows import route_to_consists
from locoplan.solver.search.relaxation.primal_dual import PrimalDual

_STEPS = 30
_PATIENCE = 2
"""Rounds in which a favoured consist must become whole."""
_WHOLE = 0.85
_MORE_ROOM = 3

_LAST_BONUS = 1.5
"""As a share of the usual penalty."""
# As shares of what a unit on a train is worth, which is far less than the penalty where units abound.
_FIRST_BONUS, _FIRST_WEIGHT, _PROXIMAL, _CUTOFF = 0.12, 0.12, 0.024, 0.04


class Dive:
    def __init__(self, relaxed: PrimalDual, seed: int) -> None:
        self._random, self._method = np.random.default_rng(seed), copy(relaxed)
        self._consists = consists = relaxed.consists
        penalty, units = relaxed.network.objective.usual_penalty, consists.mean(relaxed.shares)
        paid = (abs(relaxed.haul_prices()) * units).sum() / max(units.sum(), 1)
        # In a repeating plan a unit that is missing once is missing all round its cycle.
        least = penalty / (4 if relaxed.network.stops.period else 1000)
        self._worth = worth = float(np.clip(paid, least, penalty / 4))
        self._method.cutoff = _CUTOFF * worth
        self._bonuses = _FIRST_BONUS * worth, _LAST_BONUS * penalty
        self._weights = _FIRST_WEIGHT * worth, (worth * penalty) ** 0.5 / 2
        # Only now must a consist hold its named units. In the relaxation that would spoil the prices.
        lacking = (consists.counts < relaxed.network.counts(relaxed.network.floor)[consists.row]).any(axis=1)
        self._cost = consists.cost + 3 * penalty * lacking
        self._bonus = np.zeros(len(consists.row))
        self._favoured = np.zeros(len(consists.row), np.bool_)
        self._age = np.zeros(len(consists.first), np.int64)

    def deepen(self, progress: float) -> bool:
        """One round, at this share of the way down. False once no row is fractional."""
        if not self._perturb(progress):
            return False
        # Too low a weight leaves the flows unbalanced, and too high a one freezes them.
        method, least = self._method, _between(self._weights, progress)
        method.weight = min(max(method.weight, least), 4 * least)
        method.advance(_STEPS, adapt=0.2)
        return True

    def rounded(self) -> Ints:
        """Units routed to each row's likeliest consist. The flow may break rule 7."""
        method, network, guide = self._method, self._method.network, self._method.full_flow()
        if network.stops.period:
            # Cycles seldom close over the relaxation's own arcs, so they get more room, at its prices.
            near = network.arcs.moves & (method.reduced_costs() < 2 * self._worth)
            guide = np.maximum(guide, 0.002 * near) + _MORE_ROOM * network.arcs.wraps
            network, tolls = copy(network), (method.tolls() * network.arcs.wraps).astype(np.int64)
            network.arcs = replace(network.arcs, cost=network.arcs.cost + tolls)
        return route_to_consists(network, self._consists.likeliest(method.shares), guide)

    def _perturb(self, progress: float) -> bool:
        """Set the next round's costs, and say whether any row is still fractional."""
        row, age, random, share = self._consists.row, self._age, self._random, self._method.shares
        top = -self._consists.least(-share)
        fractional = (top < _WHOLE) & ~self._consists.sampled

        age += age > 0
        failed = (age > _PATIENCE) & (np.bincount(row, share * self._favoured, len(age)) < _WHOLE - 0.05)
        self._bonus[failed[row] & self._favoured] *= -1
        self._favoured[failed[row]], age[failed] = False, 0

        open_ = np.flatnonzero(fractional & (age == 0) & ~failed)
        surest = np.argsort(0.1 * random.random(len(open_)) - top[open_])
        age[open_[surest[: max(4, int(0.7 * len(open_)))]]] = 1
        chosen = (age[row] == 1) & (share == top[row])
        self._favoured |= chosen
        # Unequal bonuses decide between two rows that each hold half of one unit.
        self._bonus[chosen] = _between(self._bonuses, progress) * random.uniform(0.5, 1.5, chosen.sum())
        self._method.consist_cost = self._cost - self._bonus - _PROXIMAL * self._worth * share
        return bool(fractional.any())


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)
