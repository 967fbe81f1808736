"""The time-space network of each pool: every way a unit can go, and no way that leads nowhere."""

from dataclasses import dataclass, replace

import numpy as np

from locoplan.situation import Start
from locoplan.situation.links import Chain
from locoplan.solver.network.arcs import BOARD, HAUL, KEEP, LEG, LIGHT, SINK, WAIT, Arcs, shrink
from locoplan.solver.network.chains import light_runs
from locoplan.solver.network.stops import Stops, minute_of, node_key, place_of
from locoplan.solver.network.timetable import NONE, Ints, Pool, Timetable, ints


@dataclass(frozen=True)
class PoolNetwork:
    arcs: Arcs
    supply: Ints
    """Units that enter at each node."""
    sources: dict[Start, int]
    """The node of each start."""


def pool_network(
    timetable: Timetable, stops: Stops, chains: list[Chain], pool: Pool, least: Ints, most: Ints, light: Arcs
) -> PoolNetwork:
    """`least` and `most` limit this pool's units on each leg and then on each haul. No arc has a cost yet.

    `light` are the ordered runs over links.
    """
    most, legs, hauls = np.minimum(most, pool.size), len(timetable.leg_cost), len(timetable.need)
    kind, ref = np.repeat([LEG, HAUL], [legs, hauls]), np.append(np.arange(legs), np.arange(hauls))
    departs, least = np.append(timetable.legs.departs, timetable.hauls.departs), np.minimum(least, most)
    trips = Arcs.of(
        stops.tails,
        stops.heads,
        kind,
        ref,
        departs,
        0,
        least,
        most,
        pool.index,
        ordered=timetable.ordered[:, pool.index],
    )
    trips = Arcs.join([trips[most > 0], light])
    starts = {start: count for start, count in timetable.situation.starts.items() if start.type in pool.types}
    entries = ints(stops.entries[start] for start in starts)
    tails, heads = np.array(sorted(stops.waits), np.int64).reshape(-1, 2).T
    boarding = np.isin(heads, trips.tail) | (
        np.isin(tails, np.append(trips.head, entries)) & ~stops.aboard(heads)
    )
    arcs = Arcs.join([trips, _waits(tails[boarding], heads[boarding], stops, pool)])
    if chains:
        free = _light_arcs(arcs, entries, chains, stops, timetable.situation.turnaround, pool)
        arcs = Arcs.join([arcs, _without_twins(free, timetable, chains, pool)])
    arcs = _with_keeps(arcs, stops, pool)

    keys = np.unique(np.concatenate([[SINK], arcs.tail, arcs.head, entries]))
    in_yard = keys[1:][~stops.aboard(keys[1:])]
    following = np.append(in_yard[1:], SINK)
    following[place_of(following) != place_of(in_yard)] = SINK
    arcs = Arcs.join([arcs, _waits(in_yard, following, stops, pool)])
    arcs = replace(arcs, tail=np.searchsorted(keys, arcs.tail), head=np.searchsorted(keys, arcs.head))
    sources = np.searchsorted(keys, entries)
    supply = np.bincount(sources, list(starts.values()), len(keys)).astype(np.int64)
    arcs = arcs[np.argsort(arcs.departs, kind="stable")]
    shrunk = shrink(arcs, supply)
    return PoolNetwork(
        shrunk.arcs, shrunk.supply, dict(zip(starts, shrunk.node[sources].tolist(), strict=True))
    )


def _waits(tails: Ints, heads: Ints, stops: Stops, pool: Pool) -> Arcs:
    kind = np.where(stops.aboard(heads), BOARD, WAIT)
    return Arcs.of(tails, heads, kind, NONE, minute_of(tails), 0, 0, pool.size + stops.laps, pool.index)


def _light_arcs(
    arcs: Arcs, entries: Ints, chains: list[Chain], stops: Stops, turnaround: int, pool: Pool
) -> Arcs:
    def by_yard(keys: Ints) -> dict[int, Ints]:
        keys = np.unique(keys[(keys != SINK) & ~stops.aboard(keys)])
        places, starts = np.unique(place_of(keys), return_index=True)
        return dict(zip(places.tolist(), np.split(minute_of(keys), starts)[1:], strict=True))

    freed, wanted = by_yard(np.concatenate([arcs.head, entries])), by_yard(arcs.tail)
    chain, departs, used = light_runs(chains, freed, wanted, turnaround)
    origin, destination = np.array([(c.yards[0], c.yards[-1]) for c in chains])[chain].T
    tails, heads = node_key(origin, departs), node_key(destination, used)
    return Arcs.of(tails, heads, LIGHT, chain, departs, 0, 0, pool.size, pool.index)


def _without_twins(light: Arcs, timetable: Timetable, chains: list[Chain], pool: Pool) -> Arcs:
    """A run with the yards and times of an ordered one is that one."""
    yards = timetable.yards
    ordered = {
        (yards[r.origin], yards[r.destination or ""], r.departs, r.arrives)
        for r, p, _ in timetable.ordered_light
        if p == pool.index
    }
    kept = ~np.isin(light.departs, [departs for _, _, departs, _ in ordered])
    for arc in np.flatnonzero(~kept):
        chain, departs = chains[light.ref[arc]], int(light.departs[arc])
        kept[arc] = (chain.yards[0], chain.yards[-1], departs, departs + chain.minutes) not in ordered
    return light[kept]


def _with_keeps(arcs: Arcs, stops: Stops, pool: Pool) -> Arcs:
    runs = arcs[arcs.ordered > 0]
    if not len(runs):
        return arcs
    own, most = stops.own_nodes(runs.departs), np.minimum(runs.ordered, runs.most)
    keeps = Arcs.of(runs.tail, own, KEEP, NONE, runs.departs, 0, 0, most, pool.index)
    return Arcs.join(
        [arcs[arcs.ordered == 0], keeps, _waits(runs.tail, own, stops, pool), replace(runs, tail=own)]
    )
