"""Rule 10: the steps of a proof that fixed orders call for."""

from dataclasses import replace
from time import perf_counter

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.model.named import CountsModel, NamedModel
from locoplan.solver.network.layered import Layered
from locoplan.solver.network.network import Draft
from locoplan.solver.network.timetable import Ints
from locoplan.solver.search import cpsat
from locoplan.solver.search.exact import ExactSearch
from locoplan.solver.search.lines import with_lines
from locoplan.solver.search.pool_flows import optimise_pools
from locoplan.solver.search.relaxation.simplex import by_simplex
from locoplan.solver.search.state import Search

_WORK = 5
_BY_COUNTS = 0.4
"""Of the time that is left."""


def keep_most(network: Layered, flow: Ints, search: Search) -> Ints:
    """A plan that keeps as many as can be found, whatever it costs. Models are then held to that count."""
    if network.released(flow):
        model = NamedModel(network)
        cost = np.zeros_like(model.program.cost)
        cost[model.kept] = -1
        program = replace(model.program, cost=cost, offset=len(model.kept))
        outcome = cpsat.run(program, search, below=network.released(flow), work=_WORK)
        search.fewest_released = max(outcome.bound, 0)
        if outcome.x is not None:
            search.offer(network, flow := model.flow(model.core, outcome.x))
    network.least_kept = int(network.kept(flow).sum())
    return flow


def by_counts(first: Draft, search: Search) -> Draft:
    """Planning as if no unit had a name is far quicker. It gives a bound, and often lines that meet it."""
    network = first.network.holding({})
    model = (Model if first.network.released(first.flow) else CountsModel)(network)
    apart = Search(perf_counter(), _BY_COUNTS * search.seconds_left)
    with search.interrupting(apart.end):
        if search.over or not (relaxed := by_simplex(model, model.core, apart)):
            return first
        exact = ExactSearch(model, apart, first.flow, relaxed)
        exact.run()
        exact.conclude(exact.flow)
    search.raise_bound(apart.bound)
    other = with_lines(network, network.with_couplings(apart.best().flow))
    other = other._replace(flow=optimise_pools(*other, search))
    search.offer(*other)
    return min(other, first, key=lambda one: (one.network.released(one.flow), one.network.value(one.flow)))
