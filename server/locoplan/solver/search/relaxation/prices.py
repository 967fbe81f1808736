"""Solves the relaxation by primal-dual steps, and takes the Lagrangian bound from its prices."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from locoplan.solver.model.consists import Consists
from locoplan.solver.model.model import Model
from locoplan.solver.network.arcs import Arcs
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Floats
from locoplan.solver.search.relaxation import named_units
from locoplan.solver.search.relaxation.bound import Bound, Relaxed, below_rounding
from locoplan.solver.search.relaxation.light_runs import LightRuns
from locoplan.solver.search.relaxation.paths import distances
from locoplan.solver.search.relaxation.period import best_paths
from locoplan.solver.search.relaxation.primal_dual import PrimalDual
from locoplan.solver.search.state import Search

_STEPS, _ROUNDS = 100, 2
"""In a round, and rounds from one bound to the next."""
_TOLERANCE = 3e-4
_MOST_CHECKS = 200
_SWEEPS = 8
_LAG, _RAISE, _MOST_RAISED = 0.01, 30, 6


@dataclass(frozen=True)
class Prices:
    bound: Bound
    """Its reduced costs are those of the network's arcs."""
    consist_reduced_cost: Floats


class Relaxation:
    def __init__(self, network: Network) -> None:
        self.method = PrimalDual(network, Consists(network))
        self._light = None if network.complete else LightRuns(network)

    def solve(self, search: Search, enough: Callable[[Prices], bool] = lambda _: False) -> Prices | None:
        """Step until the bound stops rising or is `enough`. None if the search is over first."""
        method, scale = self.method, self.method.network.objective.usual_penalty
        best: Prices | None = None
        stalled, raised, least_weight = 0, 0, 0.0
        for check in range(_MOST_CHECKS):
            if self._light and check:
                method.widen(self._light.widened(method.network, method.full_flow()))
            for _ in range(_ROUNDS):
                if search.over:
                    return None
                before = method.weight
                method.advance(_STEPS)
                # Once the prices are as good as these steps allow, the flows get the longer step.
                method.weight = max(min(method.weight, before * (0.8 if stalled else 1.2)), least_weight)
            found = self.prices()
            value = found.bound.value
            apart = abs(method.value() - value) / (abs(value) + scale)
            rising = best is None or value - best.bound.value > _TOLERANCE * abs(value)
            stalled = 0 if rising or apart > 0.1 else stalled + 1
            least_weight = 0
            if raised < _MOST_RAISED and self._prices_lag(found):
                least_weight = method.weight = min(_RAISE * method.weight, scale)
                stalled, raised = 0, raised + 1
            search.raise_bound(found.bound.cents, named_units.release_price(method.network))
            if best is None or value > best.bound.value:
                best = found
            usable = best if len(best.bound.length) == len(found.bound.length) else found
            if enough(usable) or (stalled > 1 and apart < 10 * _TOLERANCE) or stalled >= 8:
                break
            if method.network.named and 0 < check <= named_units.ROUNDS:
                method.widen(named_units.rerouted(method, found.bound.reduced_cost, check - 1))
                stalled = 0
        if len(method.network.lines) < len(method.network.named):
            method.widen(named_units.rerouted(method, found.bound.reduced_cost, None))
        return usable

    def _prices_lag(self, prices: Prices) -> bool:
        """Whether the gap to the flows' value comes of their imbalance, which only far other prices cure."""
        method, bound, taken = self.method, prices.bound, self.method.shares > 0
        slack = method.full_flow() @ np.nan_to_num(bound.reduced_cost, posinf=0)
        slack += method.shares[taken] @ prices.consist_reduced_cost[taken]
        plain = not (method.network.named or method.consists.sampled.any())
        return plain and bool(method.value() - bound.value > 4 * slack + _LAG * abs(bound.value))

    def prices(self) -> Prices:
        """Each unit takes its shortest path to the sink, and each Demand row its cheapest consist."""
        method, network, consists = self.method, self.method.network, self.method.consists
        arcs, reduced = network.arcs, method.reduced_costs()
        # An arc that the relaxation fills keeps the price of its own limit.
        full = ((method.flow > arcs.most - 0.01) & ~arcs.waits) | arcs.keeps
        limit = np.where(arcs.fixed, reduced, np.minimum(reduced, 0) * (full & ~arcs.hauls))
        length = (
            np.where(arcs.hauls, 0, reduced - limit)
            + method.potential[arcs.tail]
            - method.potential[arcs.head]
        )
        length[arcs.waits] = 0
        length[arcs.moves & (limit == 0)] = (arcs.cost + method.tolls())[arcs.moves & (limit == 0)]

        def shortest(acyclic: Arcs, across: Floats) -> Floats | None:
            light = self._light
            return (
                light.distances(network, across) if light else distances(acyclic, across, len(network.supply))
            )

        priced = method.priced_consists(consists.cost)
        least = np.where(consists.sampled, self._long_consists(), consists.least(priced))
        bound = Bound(0, reduced, length)
        if paths := best_paths(network, network.fleet, length, method.potential, shortest, _SWEEPS):
            parts = np.array([paths.value]), limit * arcs.most, least, -method.room_prices()[-1:]
            terms = sum(abs(part).sum() for part in (*parts, length, paths.distance * network.fleet))
            value = below_rounding(sum(part.sum() for part in parts), terms) + network.objective.offset
            bound = Bound(
                value + named_units.beyond_bound(network, paths.reduced_cost),
                paths.reduced_cost,
                paths.length,
                method.tolls(),
            )
        return Prices(bound, priced - least[consists.row])

    def _long_consists(self) -> Floats:
        """No consist of a row costs less: the dual of its continuous knapsack problem."""
        network, price = self.method.network, self.method.haul_prices()
        timetable, found = network.timetable, np.full(len(price), -np.inf)
        most = np.where(network.hauls == NONE, 0, network.arcs.most[network.hauls])
        dearest = network.objective.penalty / timetable.strongest
        for rate in (0 * dearest, dearest, *(price / network.pool_hp).T):
            rate = np.clip(rate, 0, dearest)
            gains = (np.minimum(price - rate[:, None] * network.pool_hp, 0) * most).sum(axis=1)
            found = np.maximum(found, rate * timetable.need + gains)
        least: Floats = found - self.method.room_prices()[:-1]
        return least

    def for_model(self, model: Model, prices: Prices) -> Relaxed:
        """In the columns of the integer program."""
        x, reduced_cost = np.zeros((2, len(model.program.cost)))
        arcs = len(model.network.arcs)
        x[:arcs], reduced_cost[:arcs] = self.method.full_flow(), prices.bound.reduced_cost
        for block in model.blocks:
            if block.cover.consists is not None:
                places = self.method.consists.first[block.demands, None] + np.arange(
                    1, len(block.cover.consists)
                )
                x[block.rest[:, 1:]] = self.method.shares[places]
                reduced_cost[block.rest[:, 1:]] = prices.consist_reduced_cost[places]
        return Relaxed(x, replace(prices.bound, reduced_cost=reduced_cost))
