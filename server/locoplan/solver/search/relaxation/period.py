"""Shortest paths in a network that may have cycles through the period's end.

Rough prices always leave some such cycle that pays. So the cycles are cut there: a unit is credited with
a potential where it ends the period, and charged with it where it begins. That holds for any potentials.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from locoplan.solver.network.arcs import SINK, Arcs
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Floats, Ints


class Paths(NamedTuple):
    distance: Floats
    length: Floats
    """With the potential that an arc across the cut leads to."""
    reduced_cost: Floats
    value: float
    """Of the best paths for all units."""


def cut(arcs: Arcs) -> Arcs:
    return replace(arcs, head=np.where(arcs.wraps, SINK, arcs.head)) if arcs.wraps.any() else arcs


def best_paths(
    network: Network,
    supply: Ints,
    length: Floats,
    potential: Floats,
    shortest: Callable[[Arcs, Floats], Floats | None],
    sweeps: int = 1,
) -> Paths | None:
    """None where a cycle within one moment pays. Further `sweeps` are value iteration."""
    arcs, acyclic, best = network.arcs, cut(network.arcs), None
    heads, pools = arcs.head[arcs.wraps], arcs.pool[arcs.wraps]
    for _ in range(sweeps if len(heads) else 1):
        across = length + np.where(arcs.wraps, potential[arcs.head], 0)
        if (distance := shortest(acyclic, across)) is None:
            return None
        gains = np.zeros(len(network.pool_hp))
        np.minimum.at(gains, pools, (distance - potential)[heads])
        value = float(distance @ supply + gains @ network.timetable.sizes)
        if best is None or value > best.value:
            best = Paths(distance, across, across + distance[acyclic.head] - distance[arcs.tail], value)
        potential = (potential + distance) / 2
    return best
