"""Column generation for a network whose light runs are too many to list."""

import numpy as np

from locoplan.solver.network.arcs import LIGHT, SINK, Arcs
from locoplan.solver.network.network import Network
from locoplan.solver.network.pool_network import without_twins
from locoplan.solver.network.stops import minute_of, node_key, place_of
from locoplan.solver.network.timetable import NONE, Floats, Ints, ints
from locoplan.solver.search.relaxation.paths import latest_first, settle, unreached

_RUNS_A_ROW = 0.7
"""Added at one time, for each Demand row."""


class LightRuns:
    """Shortest paths over every light run, listed or not, and the runs that would shorten them most."""

    def __init__(self, network: Network) -> None:
        arcs, chains = network.arcs, network.chains[: network.free_chains]
        self._keys, pool = np.zeros((2, len(network.supply)), np.int64)
        self._keys[arcs.tail], pool[arcs.tail] = network.ends[:, 0], arcs.pool
        self._starts = np.searchsorted(pool[1:], np.arange(len(network.pool_hp) + 1)) + 1
        """Each pool's first node. Its nodes are in the order of their keys."""
        freed = np.zeros(len(pool), np.bool_)
        freed[arcs.head[~arcs.waits | network.stops.aboard(network.ends[:, 0])]] = True
        freed |= network.supply > 0
        freed[SINK] = False
        self._freed = np.flatnonzero(freed & ~network.stops.aboard(self._keys))
        self._pool = pool
        self._origin, self._destination = (ints(chain.yards[end] for chain in chains) for end in (0, -1))
        arrives = ints(chain.minutes for chain in chains) + network.timetable.situation.turnaround
        self._shift = node_key(self._destination, arrives) - node_key(self._origin, 0 * arrives)
        self._cost = ints(chain.cost for chain in chains) + network.objective.light_extra
        self._best, self._gain = np.zeros(len(pool), np.int64), np.zeros(len(pool))
        self._added: set[tuple[int, int]] = set()

    def distances(self, network: Network, length: Floats) -> Floats | None:
        """None where a cycle pays."""
        arcs, distance, yards = (
            network.arcs,
            unreached(len(self._keys)),
            np.arange(network.stops.yard_count + 1),
        )
        self._gain[:] = 0
        leaving = ~np.searchsorted(self._origin, yards)
        for pool in range(len(network.pool_hp)):
            own, freed = np.flatnonzero(arcs.pool == pool), self._freed[self._pool[self._freed] == pool]
            place = place_of(self._keys[freed])
            ways = np.vstack(
                [
                    np.column_stack([freed, leaving[place], leaving[place + 1]]),
                    np.column_stack([arcs.tail[own], arcs.head[own], arcs.head[own]]),
                ]
            )
            order = latest_first(
                np.append(minute_of(self._keys[freed]), arcs.departs[own]),
                np.append(freed >= 0, arcs.waits[own]),
            )
            nodes = slice(*self._starts[pool : pool + 2])
            bounds = nodes.start + np.searchsorted(place_of(self._keys[nodes]), yards)
            chains = np.column_stack(
                [self._cost, self._shift, bounds[self._destination], bounds[self._destination + 1]]
            )
            lengths, cursor = np.append(0.0 * freed, length[own])[order], np.zeros(len(chains), np.int64)
            if not settle(ways[order], lengths, distance, self._keys, chains, cursor, self._best, self._gain):
                return None
        return distance

    def widened(self, network: Network, flow: Floats) -> Network:
        """With the runs that gained most in the last `distances`, above all where `flow` has units.

        Every pool gets each run, so that a trade of types can follow it.
        """
        present = np.minimum(np.bincount(network.arcs.tail, flow, len(self._gain)), 1)
        nodes = np.flatnonzero(self._gain > 1e-5 * network.objective.usual_penalty)
        nodes = nodes[np.argsort(-self._gain[nodes] * (present[nodes] + 0.01), kind="stable")]
        found = zip(self._best[nodes].tolist(), minute_of(self._keys[nodes]).tolist(), strict=True)
        runs = [run for run in dict.fromkeys(found) if run not in self._added]
        if not (runs := runs[: 50 + int(_RUNS_A_ROW * len(network.hauls))]):
            return network
        self._added.update(runs)
        chain, departs = np.array(runs).T
        light = Arcs.join([self._arcs(network, pool, chain, departs) for pool in range(len(network.pool_hp))])
        light = without_twins(light, network.timetable, network.chains)
        return network.with_runs(light, self._keys[np.column_stack([light.tail, light.head])])

    def _arcs(self, network: Network, pool: int, chain: Ints, departs: Ints) -> Arcs:
        start, end = self._starts[pool : pool + 2]
        keys, leaves = np.append(self._keys[start:end], NONE), node_key(self._origin[chain], departs)
        tail = np.searchsorted(keys[:-1], leaves, side="right") - 1
        head = np.searchsorted(keys[:-1], leaves + self._shift[chain])
        there = (place_of(keys[tail]) == self._origin[chain]) & (
            place_of(keys[head]) == self._destination[chain]
        )
        size = network.timetable.sizes[pool]
        return Arcs.of(start + tail, start + head, LIGHT, chain, departs, 0, 0, size, pool)[there]
