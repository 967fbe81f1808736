"""An integer program as arrays."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, vstack

from locoplan.solver.network.timetable import OPEN, Ints, ints


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ x + offset` with `low <= matrix @ x <= high` and `least <= x <= most`."""

    cost: Ints
    least: Ints
    most: Ints
    matrix: csc_array
    low: Ints
    high: Ints
    offset: int = 0

    def value(self, x: Ints) -> int:
        return int(self.cost @ x) + self.offset

    def holds(self, x: Ints) -> bool:
        rows = self.matrix @ x
        return bool(
            ((self.least <= x) & (x <= self.most)).all() and ((self.low <= rows) & (rows <= self.high)).all()
        )

    def with_cost_at_most(self, value: int) -> "Program":
        matrix = csc_array(vstack([self.matrix, csc_array(self.cost[None])]))
        low, high = np.append(self.low, -OPEN), np.append(self.high, value - self.offset)
        return replace(self, matrix=matrix, low=low, high=high)


class Builder:
    """Collects columns and rows in blocks."""

    def __init__(self) -> None:
        self.width = self.height = 0
        self._columns: list[list[Ints]] = [[ints(())] * 3]
        self._rows: list[list[Ints]] = [[ints(())] * 2]
        self._terms: list[list[Ints]] = [[ints(())] * 3]

    def columns(self, cost: ArrayLike, least: ArrayLike, most: ArrayLike) -> Ints:
        self._columns.append(block := _flat(cost, least, most))
        self.width += len(block[0])
        return np.arange(self.width - len(block[0]), self.width)

    def rows(self, low: ArrayLike, high: ArrayLike) -> Ints:
        self._rows.append(block := _flat(low, high))
        self.height += len(block[0])
        return np.arange(self.height - len(block[0]), self.height)

    def terms(self, rows: ArrayLike, columns: ArrayLike, factors: ArrayLike) -> None:
        self._terms.append(_flat(rows, columns, factors))

    def program(self, offset: int) -> Program:
        cost, least, most = map(np.concatenate, zip(*self._columns, strict=True))
        low, high = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, factors = map(np.concatenate, zip(*self._terms, strict=True))
        matrix = csc_array((factors, (rows, columns)), shape=(self.height, self.width))
        matrix.eliminate_zeros()
        return Program(cost, least, most, matrix, low, high, offset)


def _flat(*arrays: ArrayLike) -> list[Ints]:
    return [np.array(array, np.int64).ravel() for array in np.broadcast_arrays(*arrays)]
