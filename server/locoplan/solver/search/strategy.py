"""Chooses how to search from the size and shape of the problem, and gives each thread its work.

A proven plan must be the same each time. So a thread that may prove takes no plan from the others,
whose work is there in case time runs out.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from time import perf_counter
from typing import Literal

from locoplan.solver.model.model import Model
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints
from locoplan.solver.search import cpsat
from locoplan.solver.search.exact import ExactSearch
from locoplan.solver.search.heuristic import Heuristic
from locoplan.solver.search.pool_flows import optimise_pools
from locoplan.solver.search.relaxation.prices import Relaxed, by_primal_dual, by_simplex
from locoplan.solver.search.state import Search

_RELAXING = 0.25
"""Of the time limit, for a large problem's relaxation. Twice that while it is still far off."""


def size_of(network: Network) -> Literal["small", "medium", "large"]:
    # Rows that several pools can serve are what makes the problem more than a flow.
    shared = (network.hauls != NONE).sum(axis=1) > 1
    working = shared & ~network.timetable.used_once
    if shared.sum() <= 60 or (shared.sum() <= 600 and len(network.arcs) <= 60_000):
        return "small"
    return "medium" if working.sum() <= 600 and len(network.arcs) <= 40_000 else "large"


class Strategy:
    def __init__(self, network: Network, search: Search, first: Ints) -> None:
        self.network, self.search, self.first = network, search, first
        self.size = size_of(network)
        # For two pools used once the rounded rows are all but as tight, and CP-SAT bounds them far sooner.
        self.model = Model(
            network,
            lambda need: self.size != "medium" or need.works_on or need.whole or len(need.pool_hp) > 2,
        )
        self._heuristic = Heuristic(self.model, search)
        self._relaxed: Relaxed | None = None
        self._ready = Event()
        self._best: Ints | None = None

    def jobs(self, threads: int) -> list[Callable[[], None]]:
        if self.model.has_cycles:
            # The rows against subtours hold waits, which the other strategies merge.
            return [self._solve_whole]
        if self.size == "small":
            leads = [self._prove]
        elif self.size == "medium":
            leads = [self._probe, self._solve_whole]
        else:
            return [partial(self._relax, threads), *(partial(self._follow, n) for n in range(1, threads))]
        # Most proofs are over by then, and are quicker with the machine to themselves.
        patience = self.search.seconds_left / 4
        return [*leads, *(partial(self._follow, seed, patience) for seed in range(1, max(threads, 2)))]

    def _prove(self) -> None:
        flow = self._quick_plan()
        self._relaxed = by_simplex(self.model, self.model.core, self.search)
        self._ready.set()
        if self._relaxed:
            exact = ExactSearch(self.model, self.search, flow, self._relaxed)
            exact.run()
            if not self.search.over:
                exact.conclude(exact.flow)

    def _probe(self) -> None:
        """CP-SAT has the whole model's bound long before it has a plan, so find the plan meanwhile."""
        search, flow = self.search, self._quick_plan()
        self._relaxed = by_primal_dual(self.model, search)
        exact = ExactSearch(self.model, search, flow, self._relaxed)
        self._heuristic.round(self._relaxed.x, thorough=False)
        exact.probe()
        self._ready.set()
        while not search.over:
            if exact.value <= search.bound:
                exact.conclude(exact.flow)
            elif self._best is not None:
                exact.conclude(self._best)
            search.ended.wait(0.02)

    def _solve_whole(self) -> None:
        model, search = self.model, self.search

        def offer(x: Ints) -> None:
            flow = model.flow(model.core, x)
            search.offer(flow, self.network.value(flow))

        outcome = cpsat.run(model.program, search, on_plan=offer, on_bound=search.raise_bound)
        search.raise_bound(outcome.bound)
        if outcome.settled and outcome.x is not None:
            self._best = model.flow(model.core, outcome.x)

    def _relax(self, threads: int) -> None:
        search, cost = self.search, self.model.program.cost
        self._quick_plan()
        checks, seconds = [perf_counter()], search.seconds_left

        def enough(found: Relaxed) -> bool:
            search.raise_bound(found.bound.cents)
            checks.append(perf_counter())
            next_check = 2 * checks[-1] - checks[-2]
            close = found.bound.value > 0.9 * ((cost * found.x).sum() + self.model.program.offset)
            return bool(next_check - checks[0] > seconds * (_RELAXING if close else 2 * _RELAXING))

        with ThreadPoolExecutor(1) as helper:
            self._relaxed = by_primal_dual(self.model, search, enough, helper if threads > 1 else None)
        self._heuristic.round(self._relaxed.x, thorough=False)
        self._ready.set()
        self._heuristic.run(self._relaxed, 0)

    def _follow(self, seed: int, patience: float = 0) -> None:
        self.search.ended.wait(patience)
        while not self._ready.wait(0.02) and not self.search.over:
            pass
        if self._relaxed:
            self._heuristic.run(self._relaxed, seed)

    def _quick_plan(self) -> Ints:
        return optimise_pools(self.network, self.model.core, self.first, self.search)
