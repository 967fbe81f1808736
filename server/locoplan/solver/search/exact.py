"""Branching and reduced-cost fixing round CP-SAT. No step reads the clock, so the plan is repeatable.

The relaxation gains most by leaving a fraction of a unit unmet, so the search branches on the total
unmet count. The best plan is seldom far above a branch's bound, so CP-SAT first looks only there, among
the few columns that such a plan can use, and then further up: iterative deepening. Where that grows hard,
it looks for any plan on the columns that the relaxation uses, and takes in more until all that are left
out have a reduced cost above the gap.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from math import inf
from typing import TypeVar

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.network.timetable import NONE, OPEN, Ints, Mask
from locoplan.solver.search import cpsat
from locoplan.solver.search.mend import fewest_borrowed
from locoplan.solver.search.polish import drop_spares
from locoplan.solver.search.relaxation.bound import Relaxed
from locoplan.solver.search.relaxation.simplex import by_simplex
from locoplan.solver.search.state import Search

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Both in cheapest moves: a gap narrow enough to search whole, and how dear a consist may be before that.
_NARROW_GAP = 20
_DEAR_CONSIST = 30
_FIRST_DEPTH, _DEEPER, _EFFORT = 2.2, 3, 5
"""In cheapest moves; the factor from one depth to the next; and the work for one, in that of a widening."""


@dataclass
class Branch:
    unmet: tuple[int, int]
    relaxed: Relaxed
    bound: int
    work: float
    depth: float = 0
    """Plans this far above the relaxation are searched next. At 0, deepening has been given up."""
    reach: float = 0
    """Moves of at most this reduced cost are searched next. At 0, those that the relaxation uses."""

    @property
    def aim(self) -> float:
        return self.relaxed.bound.value + (self.depth or self.reach)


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
        root.depth = _FIRST_DEPTH * self._cheapest
        unmet = float((self.root.x[model.unmet] * model.network.objective.priority).sum())
        if root.bound < self.value and abs(unmet - round(unmet)) < 1e-3:
            self._step([root])
        if root.bound < self.value:
            self._branch(root, int(unmet + 1e-3))
        while not self.search.over and (undecided := [b for b in self.branches if b.bound < self.value]):
            first = min(undecided, key=lambda branch: branch.aim)
            self._step(
                [
                    b
                    for b in undecided
                    if b is first or (first.depth and b.depth and b.relaxed.bound.value < first.aim)
                ]
            )

    def probe(self) -> None:
        """Only the first two steps, for a good plan where the bound comes from elsewhere."""
        for _ in range(2):
            if self.value > self.search.bound:
                self._adopt(self._widen(self.branches[0], briefly=True))

    def conclude(self, flow: Ints) -> None:
        """End the search with this plan, which is known to be a best one."""
        self.flow, self.value = flow, self.model.network.value(flow)
        self.search.offer(self.model.network, self._fewest_moves(), final=True)
        self.search.end()

    def _branch(self, root: Branch, unmet: int) -> None:
        model, sides = self.model, [(-OPEN, unmet), (unmet + 1, OPEN)]
        found = _at_once(lambda side: by_simplex(model, model.with_unmet(*side), self.search), sides)
        branches = [
            replace(root, unmet=side, relaxed=relaxed, bound=max(relaxed.bound.cents, root.bound))
            for side, relaxed in zip(sides, found, strict=True)
            if relaxed
        ]
        if not self.search.over:
            self.branches = branches
            self._publish()

    def _step(self, branches: list[Branch]) -> None:
        """Side by side, but neither hears of the other's plan until both are done."""
        for flow in _at_once(
            lambda branch: (self._deepen if branch.depth else self._widen)(branch), branches
        ):
            self._adopt(flow)

    def _adopt(self, flow: Ints | None) -> None:
        if flow is not None and (value := self.model.network.value(flow)) < self.value:
            self.flow, self.value, self._searched = flow, value, True
            self.search.offer(self.model.network, flow)
            self._publish()

    def _deepen(self, branch: Branch) -> Ints | None:
        prices, flow = branch.relaxed.bound, None
        below = self.value if self.value - prices.value < 1.5 * branch.depth else int(branch.aim) + 1
        settled = below <= branch.bound
        if not settled:
            keep = prices.reduced_cost <= below - 1 - prices.value + 0.01
            flow, settled = self._solve(branch, self.model, keep, below, below, _EFFORT * branch.work)
        branch.depth *= _DEEPER
        if not settled or branch.depth > _NARROW_GAP * self._cheapest:
            branch.depth = 0
        return flow

    def _widen(self, branch: Branch, briefly: bool = False) -> Ints | None:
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
            keep[: len(self.flow)] |= (branch.relaxed.x[: len(self.flow)] > 1e-3) | ~model.network.arcs.moves
        flow, _ = self._solve(
            branch, model, keep, self.value, beyond, inf if last and not briefly else branch.work
        )
        self._searched = True
        branch.reach = max(4 * branch.reach, 1.1 * self._cheapest)
        branch.work *= 1.5
        return flow

    def _solve(
        self, branch: Branch, model: Model, keep: Mask, below: int, beyond: int, work: float
    ) -> tuple[Ints | None, bool]:
        """Search the columns in `keep`, without which no plan is under `beyond`. Also says if it finished."""
        keep[model.always] = True
        core = model.with_unmet(*branch.unmet).narrow(keep)

        def on_plan(x: Ints) -> None:
            self.search.offer(model.network, model.flow(core, x))

        def on_bound(bound: int) -> None:
            branch.bound = max(branch.bound, min(bound, beyond))
            self._publish()

        outcome = cpsat.run(
            core.program, self.search, below=below, work=work, on_plan=on_plan, on_bound=on_bound
        )
        on_bound(outcome.bound)
        return None if outcome.x is None else model.flow(core, outcome.x), outcome.settled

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
        if objective.ordered and not model.network.named and not arcs.enters.any():
            program, hint = fewest_borrowed(model.network, core, program, hint)
        outcome = cpsat.run(program, self.search, hint=hint, work=1)
        return self.flow if outcome.x is None else model.flow(core, outcome.x)

    def _publish(self) -> None:
        self.search.raise_bound(min([self.value, *(branch.bound for branch in self.branches)]))


def _at_once(work: Callable[[Item], Answer], items: list[Item]) -> list[Answer]:
    if len(items) == 1:
        return [work(items[0])]
    with ThreadPoolExecutor(len(items)) as threads:
        return list(threads.map(work, items))
