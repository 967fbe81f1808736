"""Good plans without a proof: an LP dive, rounding, exchanges, and then neighbourhood search."""

from threading import Lock
from time import perf_counter

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.network.timetable import NONE, Floats, Ints
from locoplan.solver.search.dive import Dive, likeliest_consists
from locoplan.solver.search.exchange import exchange
from locoplan.solver.search.neighbourhood import NeighbourhoodSearch
from locoplan.solver.search.polish import drop_spares
from locoplan.solver.search.pool_flows import optimise_pools, route_to_consists
from locoplan.solver.search.relaxation.prices import Relaxed
from locoplan.solver.search.state import Search

# Each of the time that is left when it begins.
_DIVING, _EXCHANGING = 0.7, 0.6


class Heuristic:
    """Each thread dives with its own seed. Then all improve the best plan that came of it."""

    def __init__(self, model: Model, search: Search) -> None:
        self.model, self.search = model, search
        self._neighbourhoods: NeighbourhoodSearch | None = None
        self._dives: list[tuple[int, int, Floats]] = []
        self._lock = Lock()

    def run(self, relaxed: Relaxed, seed: int) -> None:
        model, search, random = self.model, self.search, np.random.default_rng(seed)
        if search.over:
            return
        x = Dive(model, relaxed, random).run(search, _DIVING * search.seconds_left)
        flow = self.round(x, thorough=False)
        self._dives.append((model.network.value(flow), seed, x))
        # Min-cost flow holds the interpreter's lock, so wait for the other dives and work on the best alone.
        search.ended.wait(min(search.seconds_left / 20, 1))
        with self._lock:
            if self._neighbourhoods is None and not search.over:
                _, _, x = min(self._dives)
                self.round(x)
                flow = self._exchange(search.result()[0], relaxed, random)
                if not search.over:
                    self._neighbourhoods = NeighbourhoodSearch(model, search, flow, x, relaxed.bound)
        while self._neighbourhoods and not search.over and search.value > search.bound:
            self._neighbourhoods.step(random)

    def round(self, x: Floats, thorough: bool = True) -> Ints:
        """Unless `thorough`, only over the moves that `x` uses, which is far quicker."""
        model, network, search = self.model, self.model.network, self.search
        guide, core = x[: len(network.arcs)], model.core
        if not thorough and not search.over:
            keep = model.demand != NONE
            keep[: len(guide)] |= guide > 1e-3
            core = core.narrow(keep)
        flow = route_to_consists(network, core, likeliest_consists(model, x), guide, search)
        if flow is None:
            return search.result()[0]
        search.offer(flow, network.value(flow))
        return optimise_pools(network, core, flow, search)

    def _exchange(self, flow: Ints, relaxed: Relaxed, random: np.random.Generator) -> Ints:
        network, search, timetable = self.model.network, self.search, self.model.network.timetable
        if search.over or timetable.whole or network.arcs.fixed.any() or not timetable.used_once.any():
            return flow
        keep = self.model.demand != NONE
        keep[: len(flow)] |= (flow > 0) | (
            relaxed.bound.reduced_cost[: len(flow)] <= 0.01 * network.objective.usual_penalty
        )
        core = self.model.core.narrow(keep)
        until, value, idle = perf_counter() + _EXCHANGING * search.seconds_left, network.value(flow), 0
        while idle < 5 and perf_counter() < until and not search.over:
            flow = exchange(network, core, drop_spares(network, flow), random)
            before, value = value, network.value(flow)
            idle = 0 if value < before else idle + 1
            search.offer(flow, value)
        return flow
