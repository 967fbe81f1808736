"""The time-space network of each pool: every way a unit can go, and no way that leads nowhere."""

from dataclasses import dataclass, replace

import numpy as np

from locoplan.situation import Start
from locoplan.situation.links import Chain
from locoplan.situation.period import Period
from locoplan.solver.network.arcs import (
    BOARD,
    COUPLE,
    HAUL,
    KEEP,
    LEG,
    LIGHT,
    SINK,
    WAIT,
    Arcs,
    Shrunk,
    shrink,
)
from locoplan.solver.network.chains import light_runs
from locoplan.solver.network.fleet import Fleet
from locoplan.solver.network.shop_runs import shop_yards, with_shop_runs
from locoplan.solver.network.stops import Stops, minute_of, place_of
from locoplan.solver.network.timetable import NONE, Ints, Pool, Timetable, ints


@dataclass(frozen=True)
class PoolNetwork:
    arcs: Arcs
    supply: Ints
    """Units that enter at each node."""
    sources: dict[Start, int]
    """The node of each start."""
    ends: Ints
    """The keys of each arc's tail and head, which name the same place and minute in every pool."""


def pool_network(
    timetable: Timetable,
    stops: Stops,
    fleet: Fleet,
    chains: list[Chain],
    complete: bool,
    pool: Pool,
    least: Ints,
    most: Ints,
    light: Arcs,
) -> PoolNetwork:
    """`least` and `most` limit this pool's units on each leg and then on each haul. No arc has a cost yet.

    `light` are the ordered runs over links. Unless `complete`, the other light runs are to be added later,
    so every node is kept.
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
    starts = fleet.supply(pool)
    entries = ints(key for key, _ in starts.values())
    tails, heads, leg = np.array(stops.couples, np.int64).reshape(-1, 3).T
    couples = Arcs.of(tails, heads, COUPLE, leg, minute_of(tails), 0, 0, pool.size + stops.laps, pool.index)
    arcs = Arcs.join(
        [
            with_stops(trips, ints(stops.entries[start] for start in starts if start.yard), stops, pool),
            couples[np.isin(heads, trips.tail)],
        ]
    )
    arcs = Arcs.join([arcs, fleet.entering(pool, arcs)])
    named = bool(timetable.named(pool))
    if chains and (complete or named):
        freed, wanted = (_in_yards(keys, stops) for keys in (np.append(arcs.head, entries), arcs.tail))
        if stops.period:
            freed, wanted = _round_the_period(freed, wanted, stops.period, chains, timetable)
        chain, tails, heads = (
            with_shop_runs(timetable, pool, chains, freed, wanted, complete)
            if named
            else light_runs(chains, freed, wanted, timetable.situation.turnaround)
        )
        free = Arcs.of(tails, heads, LIGHT, chain, minute_of(tails), 0, 0, pool.size, pool.index)
        arcs = Arcs.join([arcs, without_twins(free, timetable, chains)])
    arcs = Arcs.join([arcs, fleet.wrapping(pool, arcs)])
    arcs, keys = with_yards(_with_keeps(arcs, stops, pool), entries, stops, pool)
    sources = np.searchsorted(keys, entries)
    supply = np.bincount(sources, [count for _, count in starts.values()], len(keys)).astype(np.int64)
    shrunk = (
        shrink(arcs, supply, np.isin(place_of(keys), shop_yards(timetable, pool)) if named else None)
        if complete
        else Shrunk(arcs, supply, np.arange(len(arcs)), np.arange(len(keys)))
    )
    ends = keys[np.column_stack([arcs.tail, arcs.head])[shrunk.kept]]
    return PoolNetwork(
        shrunk.arcs, shrunk.supply, dict(zip(starts, shrunk.node[sources].tolist(), strict=True)), ends
    )


def with_stops(trips: Arcs, entries: Ints, stops: Stops, pool: Pool) -> Arcs:
    """Add the waits by which units board and leave these trips' trains."""
    tails, heads = np.array(sorted(stops.waits), np.int64).reshape(-1, 2).T
    boarding = np.isin(heads, trips.tail) | (
        np.isin(tails, np.append(trips.head, entries)) & ~stops.aboard(heads)
    )
    # Waits then also lead from one stop to the next, or into another period.
    boarding |= bool(stops.couples or stops.period)
    return Arcs.join([trips, _waits(tails[boarding], heads[boarding], stops, pool)])


def with_yards(arcs: Arcs, entries: Ints, stops: Stops, pool: Pool) -> tuple[Arcs, Ints]:
    """Add each yard's waits, and number the nodes. Gives the arcs in order of time, and each node's key."""
    keys = np.unique(np.concatenate([[SINK], arcs.tail, arcs.head, entries]))
    in_yard = keys[1:][~stops.aboard(keys[1:])]
    following = np.append(in_yard[1:], SINK)
    following[place_of(following) != place_of(in_yard)] = SINK
    waiting = ~stops.beyond(in_yard)
    # A unit that is not hired or not used waits where it enters, and no stop is a dead end.
    idle = keys[stops.aboard(keys)]
    idle = idle[~np.isin(idle, arcs.tail) | (np.isin(idle, arcs.tail[arcs.enters]) & np.isin(idle, entries))]
    tails, heads = np.append(in_yard[waiting], idle), np.append(following[waiting], SINK + 0 * idle)
    arcs = Arcs.join([arcs, _waits(tails, heads, stops, pool)])
    arcs = replace(arcs, tail=np.searchsorted(keys, arcs.tail), head=np.searchsorted(keys, arcs.head))
    return arcs[np.argsort(arcs.departs, kind="stable")], keys


def _waits(tails: Ints, heads: Ints, stops: Stops, pool: Pool) -> Arcs:
    kind = np.where(stops.aboard(heads), BOARD, WAIT)
    return Arcs.of(tails, heads, kind, NONE, minute_of(tails), 0, 0, pool.size + stops.laps, pool.index)


def _round_the_period(
    freed: Ints, wanted: Ints, period: Period, chains: list[Chain], timetable: Timetable
) -> tuple[Ints, Ints]:
    """A light run leaves within the period, and may serve a departure in a later one."""
    laps = (max(chain.minutes for chain in chains) + timetable.situation.turnaround) // period.minutes + 3
    freed = freed - (minute_of(freed) - period.start) // period.minutes * period.minutes
    return np.unique(freed), np.unique(wanted[:, None] + period.minutes * np.arange(laps))


def _in_yards(keys: Ints, stops: Stops) -> Ints:
    return np.unique(keys[(keys != SINK) & ~stops.aboard(keys)])


def without_twins(light: Arcs, timetable: Timetable, chains: list[Chain]) -> Arcs:
    """A run with the yards and times of an ordered one is that one."""
    yards = timetable.yards
    ordered = {
        (yards[r.origin], yards[r.destination or ""], r.departs, r.arrives, pool)
        for r, pool, _ in timetable.ordered_light
    }
    kept = ~np.isin(light.departs, [run[2] for run in ordered])
    for arc in np.flatnonzero(~kept):
        chain, departs = chains[light.ref[arc]], int(light.departs[arc])
        run = chain.yards[0], chain.yards[-1], departs, departs + chain.minutes, light.pool[arc]
        kept[arc] = run not in ordered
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
