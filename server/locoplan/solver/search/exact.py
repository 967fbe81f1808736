"""Branching and reduced-cost fixing round CP-SAT. No step reads the clock, so the plan is repeatable.

The relaxation gains most by leaving a fraction of a unit unmet, so the search branches on the total
unmet count. In each branch CP-SAT starts on the columns that the relaxation uses, and takes in more
until all that are left out have a reduced cost above the gap.
"""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.network.timetable import NONE, OPEN, Ints
from locoplan.solver.search import cpsat
from locoplan.solver.search.mend import fewest_borrowed
from locoplan.solver.search.polish import drop_spares
from locoplan.solver.search.relaxation.prices import Relaxed, by_simplex
from locoplan.solver.search.state import Search

# Both in cheapest moves: a gap narrow enough to search whole, and how dear a consist may be before that.
_NARROW_GAP = 20
_DEAR_CONSIST = 30


@dataclass
class Branch:
    unmet: tuple[int, int]
    relaxed: Relaxed
    bound: int
    work: float
    reach: float = 0
    """Moves of at most this reduced cost are searched next. At 0, those that the relaxation uses."""


class ExactSearch:
    def __init__(self, model: Model, search: Search, flow: Ints, root: Relaxed) -> None:
        self.model, self.search, self.root = model, search, root
        self.flow, self.value = flow, model.network.value(flow)
        self.branches = [Branch((-OPEN, OPEN), root, root.bound.cents, max(0.06, len(flow) / 25_000))]
        self._publish()
        self._searched = False
        costs = model.program.cost[model.program.cost > 1]
        self._cheapest = max(int(costs.min()), int(np.median(costs)) // 100) if len(costs) else 1

    def run(self) -> None:
        (root,), model = self.branches, self.model
        unmet = float((self.root.x[model.unmet] * model.network.objective.priority).sum())
        if root.bound < self.value and abs(unmet - round(unmet)) < 1e-3:
            self._widen(root)
        if root.bound < self.value:
            self._branch(root, int(unmet + 1e-3))
        while not self.search.over and (undecided := [b for b in self.branches if b.bound < self.value]):
            self._widen(min(undecided, key=lambda branch: branch.relaxed.bound.value + branch.reach))

    def probe(self) -> None:
        """Only the first two steps, for a good plan where the bound comes from elsewhere."""
        for _ in range(2):
            if self.value > self.search.bound:
                self._widen(self.branches[0], briefly=True)

    def conclude(self, flow: Ints) -> None:
        """End the search with this plan, which is known to be a best one."""
        self.flow, self.value = flow, self.model.network.value(flow)
        self.search.offer(self._fewest_moves(), self.value, final=True)
        self.search.end()

    def _branch(self, root: Branch, unmet: int) -> None:
        branches = []
        for side in ((-OPEN, unmet), (unmet + 1, OPEN)):
            if relaxed := by_simplex(self.model, self.model.with_unmet(*side), self.search):
                branches.append(
                    replace(root, unmet=side, relaxed=relaxed, bound=max(relaxed.bound.cents, root.bound))
                )
        if not self.search.over:
            self.branches = branches
            self._publish()

    def _widen(self, branch: Branch, briefly: bool = False) -> None:
        model, prices = self.model, branch.relaxed.bound
        gap = self.value - 1 - prices.value
        last = gap <= max(2 * branch.reach, _NARROW_GAP * self._cheapest * self._searched, 1)
        keep = prices.reduced_cost <= (gap if last else branch.reach) + 0.01
        beyond = self.value if last else int(prices.value + branch.reach) + 1 if branch.reach else 0
        if not last and branch.reach:
            keep |= (branch.relaxed.x > 1e-3) | (
                (model.demand != NONE) & (prices.reduced_cost <= _DEAR_CONSIST * self._cheapest)
            )
        elif not last:
            # Any consist will do for a first plan, and CP-SAT finds one sooner by adding up horsepower.
            model = model.by_power
            keep = model.demand != NONE
            keep[: len(self.flow)] |= branch.relaxed.x[: len(self.flow)] > 1e-3
        keep[model.unmet] = True
        core = model.with_unmet(*branch.unmet).narrow(keep)

        def on_plan(x: Ints) -> None:
            flow = model.flow(core, x)
            self.search.offer(flow, model.network.value(flow))

        def on_bound(bound: int) -> None:
            branch.bound = max(branch.bound, min(bound, beyond))
            self._publish()

        work, below = inf if last and not briefly else branch.work, self.value
        outcome = cpsat.run(
            core.program, self.search, below=below, work=work, on_plan=on_plan, on_bound=on_bound
        )
        if outcome.x is not None:
            self.flow = model.flow(core, outcome.x)
            self.value = model.network.value(self.flow)
            self.search.offer(self.flow, self.value)
        on_bound(outcome.bound)
        self._searched = True
        branch.reach = max(4 * branch.reach, 1.1 * self._cheapest)
        branch.work *= 1.5

    def _fewest_moves(self) -> Ints:
        """Among the best plans, the one with the fewest changes, and no needless move that is free."""
        model, arcs = self.model, self.model.network.arcs
        moving = arcs.moves & ~arcs.fixed
        objective, flow = model.network.objective, model.network.keeps.settle(self.flow)
        if not flow[moving & (arcs.cost == 0)].any() and not model.network.changes(flow):
            return self.flow
        x = model.complete(drop_spares(model.network, self.flow))
        keep = (x > 0) | (self.root.bound.reduced_cost <= self.value - self.root.bound.value + 0.01)
        core = model.core.narrow(keep)
        count = np.zeros_like(x)
        count[: len(arcs)] = objective.tie_break(moving.astype(np.int64), flow)[0]
        program = replace(core.program.with_cost_at_most(self.value), cost=count[core.columns], offset=0)
        hint = core.with_waits(x[core.columns])
        if objective.ordered:
            program, hint = fewest_borrowed(model.network, core, program, hint)
        outcome = cpsat.run(program, self.search, hint=hint, work=1)
        return self.flow if outcome.x is None else model.flow(core, outcome.x)

    def _publish(self) -> None:
        self.search.raise_bound(min([self.value, *(branch.bound for branch in self.branches)]))
