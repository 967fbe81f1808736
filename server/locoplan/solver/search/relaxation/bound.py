"""The Lagrangian bound, which holds for any row duals however rough, and each column's reduced cost.

The rows that tie pools together are dualised. What is left is solved exactly: each unit
takes its shortest path to the sink, and each Demand row its cheapest consist.
"""

from dataclasses import dataclass
from functools import partial
from math import ceil

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.model.program import Program
from locoplan.solver.network.arcs import SINK, Arcs
from locoplan.solver.network.timetable import OPEN, Floats
from locoplan.solver.search.relaxation.period import best_paths


@dataclass(frozen=True)
class Bound:
    value: float
    reduced_cost: Floats
    """A plan that uses a column costs at least this much above `value`."""
    length: Floats
    """Each arc's cost, with the prices of the rows that it serves or fills."""
    tolls: Floats | float = 0
    """The part of that which is the price of shared room, where it is known."""

    @property
    def cents(self) -> int:
        return ceil(self.value)


@dataclass(frozen=True)
class Relaxed:
    """The relaxation's value for each column of a `Model`, and its bound."""

    x: Floats
    bound: Bound


def below_rounding(value: float, terms: float) -> float:
    """Less by far more than a sum can have lost, however large the `terms` that cancel in it."""
    return float(value - 1e-3 - 1e-12 * (abs(value) + terms))


def lower_bound(model: Model, program: Program, x: Floats, y: Floats) -> Bound:
    arcs, supply = model.network.arcs, model.network.supply
    y = np.clip(
        np.nan_to_num(y, posinf=0, neginf=0),
        np.where(program.high == OPEN, 0, -np.inf),
        np.where(program.low == -OPEN, 0, np.inf),
    )
    # An arc that the relaxation fills keeps the price of its own limit.
    at_duals = (program.cost - program.matrix.T @ y)[: len(arcs)]
    full = (x[: len(arcs)] > arcs.most - 0.01) & ~arcs.waits
    limit = np.where(program.least[: len(arcs)] > 0, at_duals, np.minimum(at_duals, 0) * full)
    potential, y[: len(supply)] = y[: len(supply)].copy(), 0
    priced = program.cost - program.matrix.T @ y
    reduced_cost = np.zeros(len(priced))
    value = float((limit * arcs.most).sum())

    shortest = partial(_shortest_paths, nodes=len(supply))
    paths = best_paths(model.network, supply, priced[: len(arcs)] - limit, potential, shortest)
    assert paths
    distance, length, reduced_cost[: len(arcs)] = paths[:3]
    value += paths.value

    listed = [block for block in model.blocks if block.cover.need.consists is not None]
    for block in listed:
        y[block.rows] = 0
    value += (y * np.where(y > 0, program.low, program.high)).sum()
    others = np.setdiff1d(model.always, model.unmet)
    value += (np.minimum(priced[others], 0) * program.most[others]).sum()
    outside = program.cost - program.matrix.T @ y
    for block in model.blocks:
        if (consists := block.cover.need.consists) is None:
            value += (np.minimum(priced[block.rest], 0) * block.cover.most).sum()
        else:
            each = (outside - priced)[block.counts] @ consists.T
            each += outside[block.rest[:, :1]] * block.cover.need.unmet(consists)
            value += each.min(axis=1).sum()
            if block.cover.consists is not None:
                reduced_cost[block.rest[:, 1:]] = each[:, 1:] - each.min(axis=1, keepdims=True)
    value = below_rounding(value, (abs(distance) * supply).sum() + abs(priced).sum())
    return Bound(float(value) + program.offset, reduced_cost, length)


def _shortest_paths(arcs: Arcs, length: Floats, nodes: int) -> Floats:
    """Bellman and Ford's method. Taken latest first, nearly all arcs settle in one pass."""
    order = np.lexsort((~arcs.waits, arcs.departs))[::-1]
    ways = list(
        zip(arcs.tail[order].tolist(), arcs.head[order].tolist(), length[order].tolist(), strict=True)
    )
    distance = [np.inf] * nodes
    distance[SINK] = 0.0
    while True:
        for tail, head, cost in ways:
            if (onward := distance[head] + cost) < distance[tail]:
                distance[tail] = onward
        found = np.array(distance)
        if (found[arcs.head] + length >= found[arcs.tail]).all():
            return found
