"""Gives each thread its work: a proof where one may be in reach, and the heuristic beside it.

A proven plan must be the same each time. So a thread that may prove takes no plan from the others,
whose work is there in case time runs out.
"""

from collections.abc import Callable
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, Literal

from locoplan.solver.model.model import Model
from locoplan.solver.model.named import NamedModel
from locoplan.solver.network.layered import Layered, open_steps
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import NONE, Ints
from locoplan.solver.search import cpsat
from locoplan.solver.search.exact import ExactSearch
from locoplan.solver.search.fixed_orders import by_counts, keep_most
from locoplan.solver.search.pool_flows import optimise_pools
from locoplan.solver.search.relaxation.simplex import by_simplex
from locoplan.solver.search.state import Search

if TYPE_CHECKING:
    from locoplan.solver.search.heuristic import Heuristic

_HEAD_START, _MOST_HEAD_START = 0.1, 2
"""Most proofs are over by this share of the time limit, or these seconds, and are quicker alone."""
_SIMPLEX = 1 / 3
"""Of the time limit. A proof solves the relaxation several times, so one that takes longer is given up."""
_NEAR = 0.98
"""A bound above this share of the best plan's value keeps the proof its own core."""


def proof_for(network: Network, copies: int) -> Literal["branches", "whole"] | None:
    """How a proof is tried, if at all. The heuristic runs in any case, so no plan hangs on these limits.

    `copies` are the arcs of the named units' own networks.
    """
    # Rows that several pools can serve are what makes the problem more than a flow.
    shared = (network.hauls != NONE).sum(axis=1) > 1
    working = shared & ~network.timetable.used_once
    if not network.complete or copies > 300_000:
        return None
    if shared.sum() <= 60 or (shared.sum() <= 600 and len(network.arcs) + copies / 2 <= 60_000):
        return "branches"
    return "whole" if working.sum() <= 600 and len(network.arcs) <= 40_000 and not copies else None


class Strategy:
    def __init__(self, search: Search, first: Draft) -> None:
        self.network, self.search, self.first = first.network.holding({}), search, first
        self._open = open_steps(self.network, keeping_all=not first.network.released(first.flow))
        self._proof = proof_for(self.network, sum(int(steps.sum()) for steps in self._open))
        self._seconds = search.seconds_left
        self._best: Ints | None = None
        self._heuristic: Heuristic | None = None
        self._probed, self._given_up = Event(), Event()

    def jobs(self, threads: int) -> list[Callable[[], None]]:
        helpers: list[Callable[[], None]] = [
            self._lead,
            *(partial(self._follow, n) for n in range(1, threads)),
        ]
        if self._proof is None and not self.network.arcs.fixed.any():
            return helpers
        if self.network.named:
            # The heuristic's lines know nothing of manual moves.
            return [self._prove_named, *(() if self.network.arcs.fixed.any() else helpers)]
        # For two pools used once the rounded rows are all but as tight, and CP-SAT bounds them far sooner.
        model = Model(
            self.network,
            lambda need: self._proof != "whole" or need.works_on or need.whole or len(need.pool_hp) > 2,
        )
        if model.has_cycles:
            # The rows against subtours hold waits, which the other strategies merge.
            return [partial(self._solve_whole, model)]
        steps: list[Callable[[Model], None]] = [self._prove] if self._proof else []
        if self._proof == "whole":
            steps = [self._probe, self._solve_whole]
        return [*(partial(step, model) for step in steps), *helpers]

    def _prove_named(self) -> None:
        search, network = self.search, Layered(self.network, self._open)
        first = self.first._replace(flow=optimise_pools(*self.first, search))
        flow = keep_most(network, network.lifted(first), search)
        if self.network.arcs.fixed.any():
            self._solve_whole(NamedModel(network))
            return
        if network.keepable:
            first = by_counts(network.plain(flow), search)
            if first.network.value(first.flow) <= search.bound:
                search.offer(*first, final=True)
                search.end()
                return
            network = Layered(self.network, open_steps(self.network, not first.network.released(first.flow)))
            network.least_kept = int(network.kept(flow := network.lifted(first)).sum())
        self._prove(NamedModel(network), flow)

    def _prove(self, model: Model, flow: Ints | None = None) -> None:
        search = self.search
        flow = optimise_pools(*self.first, search) if flow is None else flow
        # Where hardly a row is shared, the relaxation is nearly the whole proof.
        share = _SIMPLEX if ((self.network.hauls != NONE).sum(axis=1) > 1).sum() > 60 else 1
        if relaxed := by_simplex(model, model.core, search, share * self._seconds):
            exact = ExactSearch(model, search, flow, relaxed)
            exact.run()
            if not search.over:
                exact.conclude(exact.flow)
        self._given_up.set()

    def _probe(self, model: Model) -> None:
        """CP-SAT has the whole model's bound long before it has a plan, so find the plan meanwhile."""
        search, flow = self.search, optimise_pools(*self.first, self.search)
        from locoplan.solver.search.relaxation.prices import Relaxation

        relaxation = Relaxation(self.network)
        if not (prices := relaxation.solve(search)):
            return
        exact = ExactSearch(model, search, flow, relaxation.for_model(model, prices))
        exact.probe()
        self._probed.set()
        while not search.over:
            if exact.value <= search.bound:
                exact.conclude(exact.flow)
            elif self._best is not None:
                exact.conclude(self._best)
            search.ended.wait(0.02)

    def _solve_whole(self, model: Model) -> None:
        search = self.search

        def offer(x: Ints) -> None:
            search.offer(model.network, model.flow(model.core, x))

        outcome = cpsat.run(model.program, search, on_plan=offer, on_bound=search.raise_bound)
        search.raise_bound(outcome.bound)
        if outcome.settled and outcome.x is not None:
            self._best = model.flow(model.core, outcome.x)

    def _lead(self) -> None:
        if self._proof == "whole":
            self._wait(self._probed, self._seconds / 4)
        elif self._proof:
            self._wait(self._given_up, min(_HEAD_START * self._seconds, _MOST_HEAD_START))
        if not self.search.over and self.network.arcs.hauls.any():
            # Loading the compiled loops takes longer than most proofs.
            from locoplan.solver.search.heuristic import Heuristic

            self._heuristic = Heuristic(self.network, self.search, may_prove=self._proof is None)
            self._heuristic.lead()

    def _follow(self, seed: int) -> None:
        """The first helper leaves its core to the proof, unless that is given up, or far off at half time."""
        if self._proof and seed == 1:
            self._wait(self._given_up, self._seconds / 2)
            if self.search.bound > _NEAR * self.search.value:
                self._wait(self._given_up, self._seconds)
        while not self._heuristic and not self.search.over and self.network.arcs.hauls.any():
            self.search.ended.wait(0.02)
        if self._heuristic:
            self._heuristic.follow(seed)

    def _wait(self, event: Event, seconds: float) -> None:
        while self.search.seconds_left > max(self._seconds - seconds, 0) and not event.is_set():
            self.search.ended.wait(0.02)
