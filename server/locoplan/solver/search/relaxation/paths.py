"""Each node's shortest path to the sink, over listed arcs and over light runs that are not listed."""

import numpy as np

from locoplan.solver.network.arcs import SINK, Arcs
from locoplan.solver.network.timetable import Floats, Ints, Mask
from locoplan.solver.search.compiled import kernel

_MOST_PASSES = 100


@kernel
def settle(
    ways: Ints,
    length: Floats,
    distance: Floats,
    keys: Ints,
    chains: Ints,
    cursor: Ints,
    best: Ints,
    gain: Floats,
) -> bool:
    """Bellman and Ford's method, in few passes as `ways` come latest first. False on a cycle that pays.

    A way is a tail and a head; or a tail, and the range of `chains` that start there, as two negative
    numbers. A chain is its cost, what it adds to a node's key, and the range of nodes in its last yard.
    Where a light run beats every listed arc, `best` gets its chain and `gain` the difference.
    """
    for _ in range(_MOST_PASSES):
        changed = False
        for chain in range(len(chains)):
            cursor[chain] = chains[chain, 3]
        for way in range(len(ways)):
            tail, before = ways[way, 0], distance[ways[way, 0]]
            if ways[way, 1] >= 0:
                distance[tail] = min(before, length[way] + distance[ways[way, 1]])
            for chain in range(~ways[way, 1], ~ways[way, 2] if ways[way, 1] < 0 else -1 << 62):
                head = cursor[chain]
                while head > chains[chain, 2] and keys[head - 1] >= keys[tail] + chains[chain, 1]:
                    head -= 1
                cursor[chain] = head
                if head < chains[chain, 3] and chains[chain, 0] + distance[head] < distance[tail]:
                    distance[tail] = chains[chain, 0] + distance[head]
                    best[tail], gain[tail] = chain, before - distance[tail]
            changed |= distance[tail] < before
        if not changed:
            return True
    return False


def distances(arcs: Arcs, length: Floats, nodes: int) -> Floats | None:
    """Over these arcs alone. None where a cycle pays."""
    order, distance, none = latest_first(arcs.departs, arcs.waits), unreached(nodes), np.zeros(0, np.int64)
    ways = np.column_stack([arcs.tail, arcs.head, arcs.head])[order]
    settled = settle(ways, length[order], distance, none, np.zeros((0, 4), np.int64), none, none, np.zeros(0))
    return distance if settled else None


def latest_first(departs: Ints, waits: Mask) -> Ints:
    """Within a minute the waits come last, and ties in the reverse of their order."""
    return np.lexsort((~waits, departs))[::-1]


def unreached(nodes: int) -> Floats:
    distance = np.full(nodes, np.inf)
    distance[SINK] = 0
    return distance
