"""The relaxation's solution, duals and bound, by the simplex method or by primal-dual steps."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from locoplan.solver.model.core import Core
from locoplan.solver.model.model import Model
from locoplan.solver.network.timetable import Floats
from locoplan.solver.search.relaxation import simplex
from locoplan.solver.search.relaxation.bound import Bound, lower_bound
from locoplan.solver.search.relaxation.primal_dual import PrimalDual
from locoplan.solver.search.state import Search

_STEPS = 200
_TOLERANCE = 3e-4


@dataclass(frozen=True)
class Relaxed:
    x: Floats
    y: Floats
    bound: Bound


def by_simplex(model: Model, whole: Core, search: Search) -> Relaxed | None:
    """None where the relaxation has no solution, or the search is over."""
    found = simplex.relax(whole.program, search)
    return found and Relaxed(*found, lower_bound(model, whole.program, *found))


def by_primal_dual(
    model: Model,
    search: Search,
    enough: Callable[[Relaxed], bool] = lambda _: False,
    helper: Executor | None = None,
) -> Relaxed:
    """Step until the bound stops rising or is `enough`."""
    program, scale = model.program, model.network.objective.usual_penalty
    relaxation = PrimalDual(model.core, *_all_unmet(model), scale, 0.03 * scale)
    best: Relaxed | None = None
    stalled = 0
    while True:
        for _ in range(2):
            before = relaxation.weight
            relaxation.advance(_STEPS, search, helper=helper)
            if stalled:
                # The prices are as good as these steps allow, so give the flows the longer step.
                relaxation.weight = min(relaxation.weight, 0.6 * before)
        x, y = relaxation.x, relaxation.y
        bound = lower_bound(model, program, x, y)
        apart = abs((program.cost * x).sum() + program.offset - bound.value) / (abs(bound.value) + scale)
        rising = best is None or bound.value - best.bound.value > _TOLERANCE * abs(bound.value)
        stalled = 0 if rising or apart > 0.1 else stalled + 1
        better = best is None or bound.value > best.bound.value
        best = Relaxed(x, y, bound) if better or best is None else Relaxed(x, best.y, best.bound)
        settled = (stalled and apart < 10 * _TOLERANCE) or stalled >= 6
        if enough(best) or settled or search.over or relaxation.rounds >= 200:
            return best


def _all_unmet(model: Model) -> tuple[Floats, Floats]:
    """The start, with each unmet count already priced, which the steps would be slow to learn."""
    program = model.program
    x, y = np.zeros(len(program.cost)), np.zeros(len(program.low))
    x[model.unmet] = program.most[model.unmet]
    for block in model.blocks:
        if block.cover.consists is not None:
            (row,) = np.flatnonzero(block.cover.rows[:, block.counts.shape[1]])
            y[block.rows[:, row]] = program.cost[block.rest[:, 0]]
    return x, y
