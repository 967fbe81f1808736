"""One neighbourhood of a large plan, as a program of its own."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from locoplan.solver.model.core import Core, balance
from locoplan.solver.model.program import Program
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.timetable import NONE, OPEN, Ints, Mask


@dataclass(frozen=True)
class Subproblem:
    """The first columns of `program` are `columns` of the core. The rest are changes to runs of waits."""

    program: Program
    hint: Ints
    columns: Ints
    waits: Ints
    run: Ints

    def change(self, answer: Ints, width: int) -> Ints:
        change = np.zeros(width, np.int64)
        change[self.columns] = (answer - self.hint)[: len(self.columns)]
        change[self.waits] = (answer - self.hint)[len(self.columns) + self.run]
        return change


def subproblem(core: Core, x: Ints, free: Mask) -> Subproblem:
    """All waits may change too, but those between two free trips become one column."""
    arcs, whole, nodes = core.arcs, core.program, len(core.supply)
    columns = np.flatnonzero(free)
    trips = columns[columns < len(arcs)]
    ends = np.zeros(nodes, np.bool_)
    ends[SINK] = ends[arcs.tail[trips]] = ends[arcs.head[trips]] = True
    waits = np.flatnonzero(arcs.waits & (~arcs.boards | ends[arcs.head]))
    tail, head, standing, run = arcs.tail[waits], arcs.head[waits], x[waits], np.arange(len(waits))
    while True:
        ins, outs = np.bincount(head, minlength=nodes), np.bincount(tail, minlength=nodes)
        live = (ends | (ins > 0))[tail] & (ends | (outs > 0))[head]
        ins, outs = np.bincount(head[live], minlength=nodes), np.bincount(tail[live], minlength=nodes)
        passed = ~ends & (ins == 1) & (outs == 1)
        if live.all() and not passed.any():
            break
        leaving = np.zeros(nodes, np.int64)
        leaving[tail[live]] = np.flatnonzero(live)
        last = np.where(live & passed[head], leaving[head], np.arange(len(tail)))
        while (last != (onward := last[last])).any():
            last = onward
        first = np.flatnonzero(live & ~passed[tail])
        number = np.full(len(tail), NONE)
        number[last[first]] = np.arange(len(first))
        joined = number[last]
        fewest = standing[first]
        np.minimum.at(fewest, joined[live], standing[live])
        waits, run = waits[live[run]], joined[run[live[run]]]
        tail, head, standing = tail[first], head[last[first]], fewest

    sides = whole.matrix[:, columns]
    runs = balance(tail, head, whole.matrix.shape[0], len(tail))
    indptr = np.append(sides.indptr, sides.nnz + runs.indptr[1:])
    rows, indices = np.unique(np.append(sides.indices, runs.indices), return_inverse=True)
    matrix = csc_array(
        (np.append(sides.data, runs.data), indices, indptr), shape=(len(rows), len(indptr) - 1)
    )
    hint = np.append(x[columns], standing)
    outside = (whole.matrix @ x)[rows] - matrix @ hint
    low, high = whole.low[rows], whole.high[rows]
    cost = np.append(whole.cost[columns], np.zeros(len(tail), np.int64))
    most = np.zeros(len(tail), np.int64)
    most[run] = arcs.most[waits]
    least, most = np.append(whole.least[columns], 0 * most), np.append(whole.most[columns], most)
    low, high = np.where(low == -OPEN, low, low - outside), np.where(high == OPEN, high, high - outside)
    program = Program(cost, least, most, matrix, low, high, whole.value(x) - int(cost @ hint))
    return Subproblem(program, hint, columns, waits, run)
