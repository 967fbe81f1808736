"""A core problem: the model restricted to some of its columns, with its network shrunk to match."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, vstack

from locoplan.solver.model.program import Program
from locoplan.solver.network.arcs import SINK, Arcs, shrink
from locoplan.solver.network.flows import with_waits
from locoplan.solver.network.timetable import Ints, Mask


@dataclass(frozen=True)
class Core:
    """The program's first columns are `arcs`, and its first rows are the nodes."""

    program: Program
    arcs: Arcs
    supply: Ints
    columns: Ints
    """Each column's index in the whole model, as `rows` has each row's."""
    rows: Ints

    def narrow(self, keep: Mask) -> "Core":
        """Every column outside `keep` is held at zero. Waiting, and keeping an order, are always allowed."""
        whole, nodes = self.program, len(self.supply)
        open_ = np.flatnonzero(keep[: len(self.arcs)] | self.arcs.waits | self.arcs.keeps)
        arcs = self.arcs[open_]
        shrunk = shrink(arcs, self.supply)
        columns = np.append(open_[shrunk.kept], len(self.arcs) + np.flatnonzero(keep[len(self.arcs) :]))
        least, most = whole.least[columns], whole.most[columns]
        sides = whole.matrix[:, columns].tocsr()[nodes:]
        up, down = sides.maximum(0), sides.minimum(0)
        binding = up @ least + down @ most < whole.low[nodes:]
        binding |= up @ most + down @ least > whole.high[nodes:]
        rows = nodes + np.flatnonzero(binding)
        stock = balance(shrunk.arcs.tail, shrunk.arcs.head, len(shrunk.supply), len(columns))
        low, high = (np.append(shrunk.supply, side[rows]) for side in (whole.low, whole.high))
        matrix = csc_array(vstack([stock, sides[binding]]))
        program = Program(whole.cost[columns], least, most, matrix, low, high, whole.offset)
        former = np.zeros(len(shrunk.supply), np.int64)
        former[shrunk.arcs.tail] = arcs.tail[shrunk.kept]
        return Core(
            program, shrunk.arcs, shrunk.supply, self.columns[columns], self.rows[np.append(former, rows)]
        )

    def with_waits(self, x: Ints) -> Ints:
        """`x`, with the waits that its trips call for."""
        return np.append(with_waits(self.arcs, self.supply, x[: len(self.arcs)]), x[len(self.arcs) :])


def balance(tail: Ints, head: Ints, nodes: int, width: int) -> csc_array:
    """Rule 1: what enters a node leaves it, if only by waiting. The sink's row stays empty."""
    every, on = np.arange(len(tail)), head != SINK
    factors = np.repeat([1, -1], [len(tail), on.sum()])
    return csc_array(
        (factors, (np.append(tail, head[on]), np.append(every, every[on]))), shape=(nodes, width)
    )
