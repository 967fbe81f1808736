"""The linear relaxation of a large model, by restarted Halpern primal-dual steps.

PDLP takes the same kind of step but cannot use the model's shape. Here each yard's chain of waits is
solved exactly in every step, step sizes follow the flow, and columns of high reduced cost are left out.
"""

from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import spttrf, spttrs
from scipy.sparse import csc_array, diags_array

from locoplan.solver.model.core import Core
from locoplan.solver.network.timetable import OPEN, Floats, Ints
from locoplan.solver.search.state import Search

Single = NDArray[np.float32]


class PrimalDual:
    """`x` and the row prices `y` approach an optimum round by round. Neither is ever exactly feasible.

    `weight` is the ratio of the dual step to the primal, and columns of reduced cost `cutoff` stay at 0.
    """

    def __init__(self, core: Core, x: Floats, y: Floats, weight: float, cutoff: float) -> None:
        program, arcs = core.program, core.arcs
        self.x, self.weight = x, weight
        self.cost = program.cost.astype(np.float64)
        self.rounds = 0
        # Where one side stands still the weight would run away, and take the prices past single precision.
        self._weights = weight * 1e-5, weight * 1e3
        self._core, self._cutoff = core, cutoff
        self._row_size: Floats = np.maximum(abs(program.matrix).max(axis=1).toarray(), 1).astype(np.float64)
        self._matrix = csc_array(diags_array(1 / self._row_size) @ program.matrix.astype(np.float64))
        self._low = np.where(program.low == -OPEN, -np.inf, program.low) / self._row_size
        self._high = np.where(program.high == OPEN, np.inf, program.high) / self._row_size
        self._y: Floats = y * self._row_size
        self._waits, self._chained = np.zeros((2, len(x)), np.bool_)
        self._waits[: len(arcs)] = arcs.waits
        self._chained[: len(arcs)] = arcs.waits & (arcs.head == arcs.tail + 1)
        self._busy = x.copy()

    @property
    def y(self) -> Floats:
        return self._y / self._row_size

    def advance(self, steps: int, search: Search, adapt: float = 0.5, helper: Executor | None = None) -> None:
        """One round. `adapt` is how far `weight` follows its moves, and `helper` takes half the columns."""
        self._busy = np.maximum(self._busy / 2, self.x)
        promising = (self._busy > 1e-3) | (self.cost - self._matrix.T @ self._y < self._cutoff)
        columns = np.flatnonzero(promising | self._waits)
        pace, inertia, links = self._step_sizes(columns)
        row_scale, nodes = 1 / np.sqrt(inertia), len(links) + 1
        shares = np.array_split(np.arange(len(columns)), 2 if helper else 1)
        blocks = [_Block(self, columns[share], np.sqrt(pace[share]), row_scale) for share in shares]
        links = links * row_scale[: nodes - 1] * row_scale[1:nodes]
        pivots, multipliers, _ = spttrf(np.ones(nodes, np.float32), _single(-links))
        low, high = _single(self._low * row_scale), _single(self._high * row_scale)
        y = new_y = first_y = _single(self._y / row_scale)
        dual_step = np.float32(0.998 * self.weight)

        for step in range(1, steps + 1):
            if search.over:
                break
            share = np.float32(step / (step + 1))
            other = helper and helper.submit(blocks[1].step, y, share)
            rows = blocks[0].step(y, share)
            if other:
                rows += other.result()
            change = np.minimum(np.maximum(rows - y / dual_step, low), high)
            change -= rows
            change[:nodes] = spttrs(pivots, multipliers, change[:nodes])[0]
            change *= dual_step
            new_y = y + change
            y = _halpern(new_y + change, first_y, share)

        moved = (new_y - first_y).astype(np.float64)
        dual = np.square(moved).sum() - 2 * (links * moved[: nodes - 1] * moved[1:nodes]).sum()
        primal = sum(np.square(block.new_x - block.first_x, dtype=np.float64).sum() for block in blocks)
        if primal > 0 and dual > 0:
            balanced = np.clip(np.sqrt(dual / primal), *self._weights)
            self.weight *= float(balanced / self.weight) ** adapt
        self.x = np.zeros(len(self.x))
        for block in blocks:
            self.x[block.columns] = block.new_x * block.scale
        self._y = new_y * row_scale
        self.rounds += 1

    def _step_sizes(self, columns: Ints) -> tuple[Floats, Floats, Floats]:
        """Pock and Chambolle's diagonal sizes, but for chained waits, which make a tridiagonal block."""
        absolute, chained = abs(self._matrix[:, columns]), self._chained[columns]
        size = 0.05 + np.minimum(self._busy[columns], 10)
        if not self.rounds:
            size = np.maximum(size, np.where(chained, 10, np.where(self._waits[columns], 1, 0.2)))
        rows = self._matrix @ self.x
        slack = (rows > self._low + 0.1) & (rows < self._high - 0.1) & (abs(self._y) < 1)
        urgency = np.where(slack, 0.1, 1)
        pace = size / np.maximum(absolute.T @ urgency, 1e-3)
        inertia = np.maximum(absolute @ (size * ~chained), 1e-2) / urgency
        links = np.zeros(len(self._core.supply) - 1)
        links[self._core.arcs.tail[columns[chained]]] = pace[chained]
        inertia[: len(links)] += links
        inertia[1 : len(links) + 1] += links
        return pace, inertia, links


class _Block:
    """Some columns for one round, scaled so that one step size suits them all."""

    def __init__(self, whole: PrimalDual, columns: Ints, scale: Floats, row_scale: Floats) -> None:
        self.columns, self.scale = columns, scale
        matrix, program = whole._matrix[:, columns], whole._core.program
        factors = matrix.data * np.repeat(scale, np.diff(matrix.indptr)) * row_scale[matrix.indices]
        places = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
        scaled = csc_array((_single(factors), *places), shape=matrix.shape)
        self._by_row, self._by_column = scaled.tocsr(), scaled.T
        self._cost = _single(whole.cost[columns] * scale)
        self._least, self._most = (_single(side[columns] / scale) for side in (program.least, program.most))
        self._x = self.new_x = self.first_x = _single(whole.x[columns] / scale)
        self._step = np.float32(0.998 / whole.weight)

    def step(self, y: Single, share: np.float32) -> Single:
        """Move against the prices, and give these columns' part of each row at the reflected point."""
        x = self._by_column @ y
        x -= self._cost
        x *= self._step
        x += self._x
        self.new_x = np.minimum(np.maximum(x, self._least, out=x), self._most, out=x)
        reflected = x + x - self._x
        rows: Single = self._by_row @ reflected
        self._x = _halpern(reflected, self.first_x, share)
        return rows


def _halpern(point: Single, anchor: Single, share: np.float32) -> Single:
    point -= anchor
    point *= share
    point += anchor
    return point


def _single(values: Floats) -> Single:
    return values.astype(np.float32)
