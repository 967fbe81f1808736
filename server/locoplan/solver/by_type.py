"""Splits each pool's flow into its types."""

from collections import Counter
from graphlib import TopologicalSorter
from random import Random

import numpy as np

from locoplan.solver.network.fleet import HIRED
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints, Pool

Counts = Counter[tuple[int, str]]
"""By arc and type."""
_DRAWS = 30


class Unsplittable(Exception):
    """Under Repeat days, a pool's cycles do not divide into its types' counts."""


def by_type(network: Network, flow: Ints) -> Counts:
    """On the chosen arcs, for the units that are on no line. The flow must have its waits."""
    found, flow = Counts(), flow - network.keeps.settle(network.floor)
    for pool in network.timetable.pools:
        used = np.flatnonzero((network.arcs.pool == pool.index) & (flow > 0))
        if len(pool.types) == 1:
            found.update(
                {(int(arc), pool.types[0]): int(flow[arc]) for arc in used[network.arcs.chosen[used]]}
            )
        elif network.stops.period:
            found += _split_cycles(network, flow, used, pool)
        else:
            found += _split(network, flow, used, pool.types)
    return found


def _split(network: Network, flow: Ints, used: Ints, types: tuple[str, ...]) -> Counts:
    """Walk the pool's units through the plan, keeping each on its train and like types together."""
    timetable, arcs = network.timetable, network.arcs[used]
    train = np.full(len(used), NONE)
    for among, runs in ((arcs.rides, timetable.legs), (arcs.hauls, timetable.hauls)):
        train[among] = runs.train[arcs.ref[among]]
    to_come = Counter(train[train != NONE].tolist())

    standing: dict[int, Counter[tuple[str, int]]] = {}
    for (loco, node, _), count in network.entering().items():
        if loco in types:
            standing.setdefault(node, Counter())[loco, NONE] += count
    leaving: dict[int, list[list[int]]] = {}
    order: TopologicalSorter[int] = TopologicalSorter()
    for tail, *way in np.column_stack([arcs.tail, arcs.waits, used, arcs.head, train, flow[used]]).tolist():
        leaving.setdefault(tail, []).append(way)
        order.add(way[2], tail)

    found = Counts()
    for node in order.static_order():
        here = standing.pop(node, Counter())
        for waits, arc, head, name, count in sorted(leaving.get(node, ())):
            to_come[name] -= 1
            there = standing.setdefault(head, Counter())
            for group in sorted(
                here, key=lambda g: (g[1] != name or name == NONE, to_come[g[1]] > 0, -here[g])
            ):
                if taken := min(count, here[group]):
                    count -= taken
                    here[group] -= taken
                    last = group[1] if waits else name
                    there[group[0], last if to_come[last] > 0 else NONE] += taken
                    if not waits:
                        found[arc, group[0]] += taken
    return found


def _split_cycles(network: Network, flow: Ints, used: Ints, pool: Pool) -> Counts:
    """A cycle keeps its type for good, and takes a unit for each period that it lasts."""
    arcs, random = network.arcs, Random(0)
    sizes = Counter(start.type for start in network.timetable.situation.starts.elements())
    sizes[pool.hire or ""] += int(flow[used] @ (arcs.wraps & (arcs.ref == HIRED))[used])
    for _ in range(_DRAWS):
        cycles = [(int(arcs.wraps[cycle].sum()), cycle) for cycle in _cycles(network, flow, used, random)]
        # Short cycles are kept for last, to make up what the long ones leave.
        left, found = sorted(cycles, key=lambda one: -one[0]), Counts()
        for loco in pool.types:
            taken = _fullest([laps for laps, _ in left], sizes[loco])
            found.update((arc, loco) for place in taken for arc in left[place][1] if arcs.chosen[arc])
            left = [cycle for place, cycle in enumerate(left) if place not in taken]
        if not left:
            return found
    raise Unsplittable


def _cycles(network: Network, flow: Ints, used: Ints, random: Random) -> list[list[int]]:
    """A decomposition into cycles that pass no node twice."""
    tails, heads, leaving = network.arcs.tail.tolist(), network.arcs.head.tolist(), dict[int, list[int]]()
    for arc in random.sample(units := np.repeat(used, flow[used]).tolist(), len(units)):
        leaving.setdefault(tails[arc], []).append(arc)
    found = []
    for node in leaving:
        path, place = list[int](), {node: 0}
        while leaving[node]:
            path.append(leaving[node].pop())
            node = heads[path[-1]]
            if node in place:
                found.append(path[place[node] :])
                del path[place[node] :]
                for arc in found[-1][1:]:
                    del place[tails[arc]]
            place[node] = len(path)
    return found


def _fullest(sizes: list[int], room: int) -> set[int]:
    """The subset-sum problem: places in `sizes`, the earliest that will do."""
    sums, within = [1], (2 << room) - 1
    for size in sizes:
        sums.append((sums[-1] | sums[-1] << size) & within)
    total, taken = sums[-1].bit_length() - 1, set()
    for place in reversed(range(len(sizes))):
        if not sizes[place] or not sums[place] >> total & 1:
            taken.add(place)
            total -= sizes[place]
    return taken
