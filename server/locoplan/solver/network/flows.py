"""Min-cost flow on a network whose units all end in the sink."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from locoplan.solver.network.arcs import SINK, Arcs
from locoplan.solver.network.timetable import Ints, Mask

# The solver multiplies costs by the number of nodes, more than once.
_DEAREST = 1 << 36


def cheapest_flow(tail: Ints, head: Ints, most: Ints, cost: Ints, supply: Ints) -> Ints:
    nodes = np.unique(np.concatenate([[SINK], tail, head, np.flatnonzero(supply)]))
    balance = supply[nodes]
    balance[SINK] -= balance.sum()
    cost = cost // (int(abs(cost).max(initial=0)) // _DEAREST + 1)
    solver = SimpleMinCostFlow()
    tail, head = np.searchsorted(nodes, tail), np.searchsorted(nodes, head)
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        tail.astype(np.int32), head.astype(np.int32), most, cost
    )
    solver.set_nodes_supplies(np.arange(len(nodes), dtype=np.int32), balance)
    if (status := solver.solve()) != solver.OPTIMAL:
        raise RuntimeError(f"The units found no way through the network: {status.name}")
    return np.array(solver.flows(arcs), np.int64)


def left_by(arcs: Arcs, supply: Ints, flow: Ints, held: Mask) -> Ints:
    """Units that each node has over, or lacks, once the `held` arcs have their flow."""
    left = supply.copy()
    np.subtract.at(left, arcs.tail[held], flow[held])
    np.add.at(left, arcs.head[held], flow[held])
    return left


def with_waits(arcs: Arcs, supply: Ints, flow: Ints, also: Mask | bool = False) -> Ints:
    """The flow, with the waits that its other arcs call for. That on `also` is found with them."""
    flow, free = flow.copy(), arcs.waits | also
    waits, left = arcs[free], left_by(arcs, supply, flow, ~free)
    flow[free] = cheapest_flow(waits.tail, waits.head, waits.most, waits.cost, left)
    return flow
