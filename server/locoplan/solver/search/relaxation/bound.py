"""A true lower bound from any row prices, however rough, and what each column would add to it.

The prices stand in for the rows that tie pools together. What is left is solved exactly: each unit
takes its cheapest way to the sink, and each Demand row its cheapest consist.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from locoplan.solver.model.model import Model
from locoplan.solver.model.program import Program
from locoplan.solver.network.arcs import SINK, Arcs
from locoplan.solver.network.timetable import OPEN, Floats


@dataclass(frozen=True)
class Bound:
    value: float
    extra: Floats
    """A plan that uses a column costs at least this much above `value`."""

    @property
    def cents(self) -> int:
        return ceil(self.value)


def lower_bound(model: Model, program: Program, x: Floats, y: Floats) -> Bound:
    arcs, supply = model.fleet.arcs, model.fleet.supply
    y = np.clip(
        np.nan_to_num(y, posinf=0, neginf=0),
        np.where(program.high == OPEN, 0, -np.inf),
        np.where(program.low == -OPEN, 0, np.inf),
    )
    # An arc that the relaxation fills keeps the price of its own limit.
    reduced = (program.cost - program.matrix.T @ y)[: len(arcs)]
    full = (x[: len(arcs)] > arcs.most - 0.01) & ~arcs.waits
    limit = np.where(program.least[: len(arcs)] > 0, reduced, np.minimum(reduced, 0) * full)
    y[: len(supply)] = 0
    priced = program.cost - program.matrix.T @ y
    extra = np.zeros(len(priced))
    value = float((limit * arcs.most).sum())

    toll = priced[: len(arcs)] - limit
    worth = _cheapest_ways(arcs, toll, len(supply))
    extra[: len(arcs)] = toll + worth[arcs.head] - worth[arcs.tail]
    value += (worth * supply).sum()

    listed = [block for block in model.blocks if block.cover.need.consists is not None]
    for block in listed:
        y[block.rows] = 0
    value += (y * np.where(y > 0, program.low, program.high)).sum()
    outside = program.cost - program.matrix.T @ y
    for block in model.blocks:
        if (consists := block.cover.need.consists) is None:
            value += (np.minimum(priced[block.rest], 0) * block.cover.most).sum()
        else:
            each = (outside - priced)[block.counts] @ consists.T
            each += outside[block.rest[:, :1]] * block.cover.need.unmet(consists)
            value += each.min(axis=1).sum()
            if block.cover.consists is not None:
                extra[block.rest[:, 1:]] = each[:, 1:] - each.min(axis=1, keepdims=True)
    # Far more than the sums can have lost to rounding, however large the prices that cancel in them.
    value -= 1e-3 + 1e-12 * (abs(value) + (abs(worth) * supply).sum() + abs(priced).sum())
    return Bound(float(value) + program.offset, extra)


def _cheapest_ways(arcs: Arcs, toll: Floats, nodes: int) -> Floats:
    """Bellman and Ford's method. Taken latest first, nearly all arcs settle in one pass."""
    order = np.lexsort((~arcs.waits, arcs.departs))[::-1]
    ways = list(zip(arcs.tail[order].tolist(), arcs.head[order].tolist(), toll[order].tolist(), strict=True))
    worth = [np.inf] * nodes
    worth[SINK] = 0.0
    while True:
        for tail, head, cost in ways:
            if (onward := worth[head] + cost) < worth[tail]:
                worth[tail] = onward
        found = np.array(worth)
        if (found[arcs.head] + toll >= found[arcs.tail]).all():
            return found
