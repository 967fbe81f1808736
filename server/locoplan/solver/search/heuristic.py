"""Good plans without a proof: dive from the relaxation, round, exchange, and mend until time runs out."""

from threading import Lock
from time import perf_counter

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.network.timetable import NONE, Floats, Ints
from locoplan.solver.search.dive import Dive, likeliest_consists
from locoplan.solver.search.exchange import exchange
from locoplan.solver.search.neighbourhood import Mending
from locoplan.solver.search.polish import trim
from locoplan.solver.search.pool_flows import aim, sweep
from locoplan.solver.search.relaxation.prices import Relaxed
from locoplan.solver.search.state import Search

# Each of the time that is left when it begins.
_DIVING, _EXCHANGING = 0.7, 0.6


class Improvement:
    """Each thread dives with its own seed. Then all mend the best plan that came of it."""

    def __init__(self, model: Model, search: Search) -> None:
        self.model, self.search = model, search
        self._mending: Mending | None = None
        self._dives: list[tuple[int, int, Floats]] = []
        self._lock = Lock()

    def run(self, relaxed: Relaxed, seed: int) -> None:
        model, search, random = self.model, self.search, np.random.default_rng(seed)
        if search.over:
            return
        x = Dive(model, relaxed, random).run(search, _DIVING * search.seconds_left)
        flow = self.round(x, thorough=False)
        self._dives.append((model.fleet.value(flow), seed, x))
        # Min-cost flow holds the interpreter's lock, so wait for the other dives and work on the best alone.
        search.ended.wait(min(search.seconds_left / 20, 1))
        with self._lock:
            if self._mending is None and not search.over:
                _, _, x = min(self._dives)
                self.round(x)
                flow = self._exchange(search.result()[0], relaxed, random)
                if not search.over:
                    self._mending = Mending(model, search, flow, x, relaxed.bound)
        while self._mending and not search.over and search.value > search.bound:
            self._mending.step(random)

    def round(self, x: Floats, thorough: bool = True) -> Ints:
        """Unless `thorough`, only over the moves that `x` uses, which is far quicker."""
        model, fleet, search = self.model, self.model.fleet, self.search
        guide, core = x[: len(fleet.arcs)], model.core
        if not thorough and not search.over:
            keep = model.demand != NONE
            keep[: len(guide)] |= guide > 1e-3
            core = core.narrow(keep)
        flow = aim(fleet, core, likeliest_consists(model, x), guide, search)
        if flow is None:
            return search.result()[0]
        search.offer(flow, fleet.value(flow))
        return sweep(fleet, core, flow, search)

    def _exchange(self, flow: Ints, relaxed: Relaxed, random: np.random.Generator) -> Ints:
        fleet, search, timetable = self.model.fleet, self.search, self.model.fleet.timetable
        if search.over or timetable.whole or fleet.arcs.fixed.any() or not timetable.used_once.any():
            return flow
        keep = self.model.demand != NONE
        keep[: len(flow)] |= (flow > 0) | (
            relaxed.bound.extra[: len(flow)] <= 0.01 * fleet.objective.usual_penalty
        )
        core = self.model.core.narrow(keep)
        until, value, idle = perf_counter() + _EXCHANGING * search.seconds_left, fleet.value(flow), 0
        while idle < 5 and perf_counter() < until and not search.over:
            flow = exchange(fleet, core, trim(fleet, flow), random)
            before, value = value, fleet.value(flow)
            idle = 0 if value < before else idle + 1
            search.offer(flow, value)
        return flow
