"""The arcs of a time-space network, and how to shrink one without losing a way through it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from locoplan.solver.network.timetable import Ints, Mask, ints

WAIT, BOARD, LEG, HAUL, LIGHT, KEEP, SHOP, COUPLE, ENTER, WRAP = range(10)
"""For whoever builds arcs. All others ask `Arcs` what each is for."""
SINK = 0
"""The node where units end, once nothing more can use them."""


@dataclass(frozen=True)
class Arcs:
    tail: Ints
    head: Ints
    kind: Ints
    ref: Ints
    """The index of the leg, the Demand row, the chain or the fleet's limit."""
    departs: Ints
    cost: Ints
    least: Ints
    most: Ints
    pool: Ints
    ordered: Ints
    """The units that Orders has on this run."""

    @cached_property
    def waits(self) -> Mask:
        """Units stand still, at no cost. The flow here follows from that on the other arcs."""
        return self.kind <= BOARD

    @cached_property
    def boards(self) -> Mask:
        """The waits that lead into a train's stop."""
        return self._are(BOARD)

    @cached_property
    def in_yard(self) -> Mask:
        """The other waits."""
        return self._are(WAIT)

    @cached_property
    def hauls(self) -> Mask:
        """Units give their HP to the Demand row `ref`."""
        return self._are(HAUL)

    @cached_property
    def rides(self) -> Mask:
        """Units take up room on the leg `ref`, which all pools share."""
        return self._are(LEG)

    @cached_property
    def moves(self) -> Mask:
        """Units change yards without working."""
        return self._are(LEG) | self._are(LIGHT)

    @cached_property
    def trips(self) -> Mask:
        """The runs of a plan."""
        return self.moves | self.hauls

    @cached_property
    def couples(self) -> Mask:
        """Rule 13. Units join the train of the leg `ref` from its yard, where others may stay aboard."""
        return self._are(COUPLE)

    @cached_property
    def enters(self) -> Mask:
        """Units are hired, or taken into use."""
        return self._are(ENTER)

    @cached_property
    def wraps(self) -> Mask:
        """Rule 12. Units pass from the end of the period to its start, and so are counted."""
        return self._are(WRAP)

    @cached_property
    def counted(self) -> Mask:
        """Units count toward one of the fleet's limits."""
        return self.enters | self.wraps

    @cached_property
    def chosen(self) -> Mask:
        """A plan gives the flow on these. That on the others follows."""
        return ~self.waits & ~self.keeps

    @cached_property
    def keeps(self) -> Mask:
        """Rule 9. An ordered run is boarded by one of these, up to the count ordered, or else by a wait.

        That makes the convex cost of changes a matter of the network alone.
        """
        return self._are(KEEP)

    @cached_property
    def fixed(self) -> Mask:
        """Every plan has the same units here."""
        return self.least > 0

    @cached_property
    def goals(self) -> Mask:
        """Worth using for their own sake. Any other arc is worth having only on the way to one of these."""
        return self.hauls | self.fixed | (self.ordered > 0) | self._are(SHOP)

    def _are(self, kind: int) -> Mask:
        chosen: Mask = self.kind == kind
        return chosen

    @classmethod
    def of(cls, *columns: ArrayLike, ordered: ArrayLike = 0) -> "Arcs":
        return cls(*(np.array(column, np.int64) for column in np.broadcast_arrays(*columns, ordered)))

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


def shrink(arcs: Arcs, supply: Ints, shops: Mask | None = None) -> Shrunk:
    """Drop what no unit can reach or that leads to no goal, and aggregate nodes.

    A wait that is the only way out of its tail, or into its head, is contracted. A yard then has one node
    for each series of arrivals followed by departures. Named units need more than that: with `shops`, those
    nodes stay as they are, every other keeps the time of its departures, and no way is dropped as useless.
    """
    size, goals = len(supply), arcs.goals | (shops is not None)
    reached = reachable(arcs.tail, arcs.head, np.flatnonzero(supply), size)[arcs.tail]
    if arcs.wraps.any():
        component = strong_components(arcs, size)
        reached = component[arcs.tail] == component[arcs.head]
        reached &= np.isin(component[arcs.tail], component[arcs.tail[reached & arcs.wraps]])
    useful = reachable(arcs.head[reached], arcs.tail[reached], arcs.tail[goals & reached], size)
    kept = np.flatnonzero(reached & useful[arcs.tail] & (goals | useful[arcs.head] | arcs.waits))
    node = np.where(useful, np.arange(size), SINK)
    arcs = arcs[kept].between(node)
    for forward in (True, False, True, False) if shops is None else (True,):
        near, far = (arcs.tail, arcs.head) if forward else (arcs.head, arcs.tail)
        ways = np.bincount(near if forward else np.append(near, node[supply > 0]), minlength=size)
        gone = arcs.waits & (ways[near] == 1) & (near != SINK)
        gone &= True if shops is None else ~shops[near]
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
    waits = np.flatnonzero(arcs.waits & (arcs.tail != arcs.head))
    waits = waits[np.argsort(arcs.boards[waits], kind="stable")]
    _, first = np.unique(arcs.tail[waits] * size + arcs.head[waits], return_index=True)
    needed: Mask = ~arcs.waits
    needed[waits[first]] = True
    return needed


def strong_components(arcs: Arcs, size: int) -> Ints:
    graph = csr_array((np.ones(len(arcs)), (arcs.tail, arcs.head)), shape=(size, size))
    component: Ints = connected_components(graph, connection="strong")[1]
    return component


def reachable(tails: Ints, heads: Ints, starts: Ints, size: int) -> Mask:
    edges = (np.append(tails, np.full(len(starts), size)), np.append(heads, starts))
    graph = csr_array((np.ones(len(edges[0])), edges), shape=(size + 1, size + 1))
    found = np.zeros(size + 1, np.bool_)
    found[breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]
