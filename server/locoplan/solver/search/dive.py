"""An LP dive that lowers the cost of each fractional row's largest consist, by more in each round.

No column is fixed, so it meets no dead end: a consist that stays fractional is made dearer instead.
"""

from time import perf_counter

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.network.timetable import NONE, Floats, Ints
from locoplan.solver.search.relaxation.prices import Relaxed
from locoplan.solver.search.relaxation.primal_dual import PrimalDual
from locoplan.solver.search.state import Search

_ROUNDS, _STEPS = 250, 60
_PATIENCE = 4
"""Rounds in which a favoured consist must become whole."""
_WHOLE = 0.85

# As shares of the usual penalty.
_DEAR_MOVE, _DEAR_CONSIST = 0.05, 0.3
_LAST_BONUS = 1.5
# As shares of what a unit on a train is worth, which is far less than the penalty where units abound.
_FIRST_BONUS, _FIRST_WEIGHT, _PROXIMAL = 0.12, 0.12, 0.024


class Dive:
    def __init__(self, model: Model, relaxed: Relaxed, random: np.random.Generator) -> None:
        self._random, self._width = random, len(relaxed.x)
        penalty = model.network.objective.usual_penalty
        self._worth = worth = float(np.clip(_unit_worth(model, relaxed), penalty / 1000, penalty / 4))
        self._bonuses = _FIRST_BONUS * worth, _LAST_BONUS * penalty
        self._weights = _FIRST_WEIGHT * worth, (worth * penalty) ** 0.5 / 2
        dear = penalty * np.where(model.demand == NONE, _DEAR_MOVE, _DEAR_CONSIST)
        keep = (relaxed.x > 1e-3) | (relaxed.bound.reduced_cost <= dear)
        self._core = core = model.core.narrow(keep)
        self._relaxation = PrimalDual(
            core, relaxed.x[core.columns], relaxed.y[core.rows], 0.4 * worth, 0.08 * worth
        )
        self._choices = np.flatnonzero(model.is_consist[core.columns])
        demands = len(model.unmet)
        self._row = np.append(model.demand[core.columns[self._choices]], np.arange(demands))
        """The Demand row of each consist. The empty ones have no column, and come last."""
        self._bonus = np.zeros(len(self._row))
        self._favoured = np.zeros(len(self._row), np.bool_)
        self._age = np.zeros(demands, np.int64)

    def run(self, search: Search, seconds: float) -> Floats:
        """Column values in which few rows, if any, have a fractional consist."""
        relaxation, began = self._relaxation, perf_counter()
        for turn in range(_ROUNDS):
            progress = max(turn / _ROUNDS, (perf_counter() - began) / max(seconds, 1e-3))
            if progress > 1 or search.over or not self._perturb(progress):
                break
            # Too low a weight leaves the flows unbalanced, and too high a one freezes them.
            least = _between(self._weights, progress)
            relaxation.weight = min(max(relaxation.weight, least), 4 * least)
            relaxation.advance(_STEPS, search, adapt=0.2)
        x = np.zeros(self._width)
        x[self._core.columns] = relaxation.x
        return x

    def _perturb(self, progress: float) -> bool:
        """Set the next round's costs, and say whether any row is still fractional."""
        row, age, random, listed = self._row, self._age, self._random, len(self._choices)
        share = self._relaxation.x[self._choices]
        share = np.append(share, 1 - np.bincount(row[:listed], share, len(age)))
        top = np.zeros(len(age))
        np.maximum.at(top, row, share)
        fractional = top < _WHOLE

        age += age > 0
        failed = (age > _PATIENCE) & (np.bincount(row, share * self._favoured, len(age)) < _WHOLE - 0.05)
        self._bonus[failed[row] & self._favoured] *= -0.5
        self._favoured[failed[row]], age[failed] = False, 0

        open_ = np.flatnonzero(fractional & (age == 0) & ~failed)
        surest = np.argsort(0.1 * random.random(len(open_)) - top[open_])
        age[open_[surest[: max(4, int(0.7 * len(open_)))]]] = 1
        chosen = (age[row] == 1) & (share == top[row])
        self._favoured |= chosen
        # Unequal bonuses decide between two rows that each hold half of one unit.
        self._bonus[chosen] = _between(self._bonuses, progress) * random.uniform(0.5, 1.5, chosen.sum())

        pull = self._bonus + _PROXIMAL * self._worth * share
        self._relaxation.cost[self._choices] = pull[listed:][row[:listed]] - pull[:listed]
        return bool(fractional.any())


def _unit_worth(model: Model, relaxed: Relaxed) -> float:
    """The mean price that Demand rows pay for the units that they use."""
    nodes, hauls = len(model.network.supply), np.flatnonzero(model.network.arcs.hauls)
    paid = abs(model.program.matrix[nodes:, hauls].T @ relaxed.y[nodes:])
    return float((paid * relaxed.x[hauls]).sum() / max(relaxed.x[hauls].sum(), 1))


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


def likeliest_consists(model: Model, x: Floats) -> Ints:
    network = model.network
    consists = np.zeros(network.hauls.shape, np.int64)
    for block in model.blocks:
        listed, counts = block.cover.need.consists, x[block.counts]
        if block.cover.consists is not None:
            share = x[block.rest[:, 1:]]
            chosen = block.cover.consists[
                np.hstack([1 - share.sum(axis=1, keepdims=True), share]).argmax(axis=1)
            ]
        elif listed is not None:
            chosen = listed[abs(counts[:, None, :] - listed).sum(axis=2).argmin(axis=1)]
        else:
            chosen = block.cover.need.without_spare(counts.round().astype(np.int64))
        consists[block.demands[:, None], network.arcs.pool[block.counts]] = chosen
    return consists
