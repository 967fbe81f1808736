"""The pools' networks laid over one another, so that a change can trade one pool's units for another's."""

from dataclasses import replace

import numpy as np

from locoplan.solver.network.arcs import SINK, Arcs, shrink
from locoplan.solver.network.fleet import OWN
from locoplan.solver.network.flows import with_waits
from locoplan.solver.network.network import Network
from locoplan.solver.network.pool_network import with_stops, with_yards
from locoplan.solver.network.timetable import NONE, Ints, Mask, ints


class Overlay:
    """One arc for each run, whichever pools can take it. A flow here has a column for each pool."""

    def __init__(self, network: Network, keep: Mask) -> None:
        """A move is there if any pool has it in `keep`. An ordered run has no node of its own."""
        self.network = network
        arcs, stops, timetable = network.arcs, network.stops, network.timetable
        ends = network.ends.copy()
        ends[network.keeps.run, 0] = ends[network.keeps.kept, 0]
        trips = np.flatnonzero(arcs.chosen)
        # Each pool's own units go round on the same arcs, though within limits of their own.
        ref = np.where(arcs.counted, arcs.ref.clip(max=OWN), arcs.ref)
        first, run = _distinct(
            arcs.kind[trips], ref[trips], arcs.departs[trips], ends[trips, 0], ends[trips, 1]
        )
        own = np.full((len(first), len(timetable.pools)), NONE)
        own[run, arcs.pool[trips]] = trips
        wanted = np.bincount(run, (keep | arcs.goals | ~arcs.moves)[trips], len(first)) > 0
        own, first = own[wanted], trips[first[wanted]]

        # Until the shrinking is done, `pool` says which row of `own` an arc is, and every run is a goal.
        runs = replace(arcs[first], tail=ends[first, 0], head=ends[first, 1], pool=np.arange(len(first)))
        runs = replace(runs, ordered=np.ones(len(first), np.int64))
        starts = network.entering()
        pool_of = {name: pool.index for pool in timetable.pools for name in pool.types}
        entries = ints(key for _, _, key in starts)
        fleet = replace(timetable.pools[0], index=NONE, own=int(timetable.sizes.sum()))
        joined, keys = with_yards(with_stops(runs, entries, stops, fleet), entries, stops, fleet)
        sources = np.searchsorted(keys, entries)
        # A run that only a named unit can reach must stay, since it bears that unit's power.
        held = joined.tail[np.append(np.append(network.floor, 0)[own].any(axis=1), False)[joined.pool]]
        shrunk = shrink(joined, np.bincount(np.append(sources, held), minlength=len(keys)))

        self.arcs: Arcs = shrunk.arcs
        self.own: Ints = np.vstack([own, np.full(own.shape[1], NONE)])[shrunk.arcs.pool]
        """For each arc and pool, the network's arc. NONE for a wait, and for a run that the pool lacks."""
        self.supply = np.zeros((len(shrunk.supply), own.shape[1]), np.int64)
        pools = ints(pool_of[name] for name, _, _ in starts)
        np.add.at(self.supply, (shrunk.node[sources], pools), ints(starts.values()))
        self.supply[SINK] = 0

    def spread(self, flow: Ints) -> Ints:
        """A flow of the network as one of the overlay, with the waits that it calls for."""
        layers, floor = (np.append(part, 0)[self.own] for part in (flow, self.network.floor))
        for pool in range(layers.shape[1]):
            layers[:, pool] = with_waits(self.arcs, self.supply[:, pool], (layers - floor)[:, pool])
        spread: Ints = layers + floor
        return spread

    def gather(self, layers: Ints) -> Ints:
        flow = np.zeros(len(self.network.arcs) + 1, np.int64)
        flow[self.own] = layers
        return flow[:-1]


def _distinct(*columns: Ints) -> tuple[Ints, Ints]:
    """One index for each distinct row, and each row's number among those."""
    order = np.lexsort(columns)
    new = np.zeros(len(order), np.bool_)
    new[:1] = True
    for column in columns:
        new[1:] |= np.diff(column[order]) != 0
    number = np.zeros(len(order), np.int64)
    number[order] = np.cumsum(new) - 1
    return order[new], number
