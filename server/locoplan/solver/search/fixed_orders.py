"""Rule 10: how many of the fixed orders can be kept. That is settled before any cost is weighed."""

from dataclasses import replace

import numpy as np

from locoplan.solver.model.named import NamedModel
from locoplan.solver.network.layered import Layered
from locoplan.solver.network.timetable import Ints
from locoplan.solver.search import cpsat
from locoplan.solver.search.state import Search

_WORK = 5


def keep_most(network: Layered, flow: Ints, search: Search) -> Ints:
    """A plan that keeps as many as can be found. Models of the network are then held to that count."""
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
