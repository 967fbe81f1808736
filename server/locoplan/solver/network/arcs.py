"""The arcs of a time-space network, and how to shrink one without losing a way through it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from locoplan.solver.network.timetable import Ints, Mask, ints

WAIT, LEG, HAUL, RUN = range(4)
SINK = 0
"""The node where units end, once nothing more can use them."""
BOARDING = 1
"""The `ref` of a wait that leads into a train's stop."""


@dataclass(frozen=True)
class Arcs:
    tail: Ints
    head: Ints
    kind: Ints
    ref: Ints
    """The index of the leg, the Demand row or the chain."""
    departs: Ints
    cost: Ints
    most: Ints
    pool: Ints

    @classmethod
    def of(cls, *columns: ArrayLike) -> "Arcs":
        return cls(*(np.array(column, np.int64) for column in np.broadcast_arrays(*columns)))

    @classmethod
    def join(cls, parts: Sequence["Arcs"]) -> "Arcs":
        return cls(*(np.concatenate([ints(()), *(getattr(p, f.name) for p in parts)]) for f in fields(cls)))

    def __getitem__(self, chosen: Mask | Ints) -> "Arcs":
        return Arcs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.tail)

    def between(self, node: Ints) -> "Arcs":
        return replace(self, tail=node[self.tail], head=node[self.head])


@dataclass(frozen=True)
class Shrunk:
    arcs: Arcs
    supply: Ints
    kept: Ints
    """Each arc's index before."""
    node: Ints
    """Where each former node went."""


def shrink(arcs: Arcs, supply: Ints, goals: Mask) -> Shrunk:
    """Drop what no unit can reach or that leads to no goal, and merge nodes that only waiting parts.

    A yard then has one node for each run of arrivals followed by departures.
    """
    size = len(supply)
    reached = _reachable(arcs.tail, arcs.head, np.flatnonzero(supply), size)[arcs.tail]
    useful = _reachable(arcs.head[reached], arcs.tail[reached], arcs.tail[goals & reached], size)
    kept = np.flatnonzero(reached & useful[arcs.tail] & (goals | useful[arcs.head] | (arcs.kind == WAIT)))
    node = np.where(useful, np.arange(size), SINK)
    arcs = arcs[kept].between(node)
    for forward in (True, False, True, False):
        near, far = (arcs.tail, arcs.head) if forward else (arcs.head, arcs.tail)
        ways = np.bincount(near if forward else np.append(near, node[supply > 0]), minlength=size)
        gone = (arcs.kind == WAIT) & (ways[near] == 1) & (near != SINK)
        merged = np.arange(size)
        merged[near[gone]] = far[gone]
        while (merged != (onward := merged[merged])).any():
            merged = onward
        arcs, node = arcs.between(merged), merged[node]
        needed = _needed(arcs, size)
        arcs, kept = arcs[needed], kept[needed]
    # Nodes keep their order, so that most waits still lead from one node to the next.
    used = np.zeros(size, np.bool_)
    used[SINK] = used[arcs.tail] = True
    number = np.where(used, np.cumsum(used) - 1, SINK)
    supply = np.bincount(number[node], supply, used.sum()).astype(np.int64)
    supply[SINK] = 0
    return Shrunk(arcs.between(number), supply, kept, number[node])


def _needed(arcs: Arcs, size: int) -> Mask:
    """All but the waits that go nowhere or repeat another."""
    waits = np.flatnonzero((arcs.kind == WAIT) & (arcs.tail != arcs.head))
    waits = waits[np.argsort(arcs.ref[waits] == BOARDING, kind="stable")]
    _, first = np.unique(arcs.tail[waits] * size + arcs.head[waits], return_index=True)
    needed: Mask = arcs.kind != WAIT
    needed[waits[first]] = True
    return needed


def _reachable(tails: Ints, heads: Ints, starts: Ints, size: int) -> Mask:
    edges = (np.append(tails, np.full(len(starts), size)), np.append(heads, starts))
    graph = csr_array((np.ones(len(edges[0])), edges), shape=(size + 1, size + 1))
    found = np.zeros(size + 1, np.bool_)
    found[breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]
