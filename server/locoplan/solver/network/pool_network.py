"""The time-space network of each pool: every way a unit can go, and no way that leads nowhere."""

from dataclasses import dataclass, fields, replace

import numpy as np

from locoplan.situation import Start
from locoplan.solver.network.arcs import BOARDING, HAUL, LEG, RUN, SINK, WAIT, Arcs, shrink
from locoplan.solver.network.chains import Chain, light_runs
from locoplan.solver.network.timetable import NONE, Ints, Mask, Pool, Timetable, ints

# A node is first named by its place, a yard or a stop of a train, and its minute.
_PLACE = 1 << 34
_EPOCH = 1 << 32


@dataclass(frozen=True)
class Network:
    arcs: Arcs
    supply: Ints
    """Units that enter at each node."""
    sources: dict[Start, int]
    """The node of each start."""


class Stops:
    """Where legs and hauls begin and end.

    A train that leaves a yard within the turnaround of arriving there gets a stop of its own, so that
    units may stay aboard while those set down wait out the turnaround.
    """

    def __init__(self, timetable: Timetable) -> None:
        self.yard_count = len(timetable.yards)
        self._places = self.yard_count
        self._turnaround = timetable.situation.turnaround
        self.laps = sum(move.count for move in timetable.situation.manual or ())
        """Manual moves that take no time can bring a unit through one stop again and again."""
        self.waits: set[tuple[int, int]] = set()
        train, origin, departs, destination, arrives, ready = (
            np.concatenate([getattr(timetable.legs, f.name), getattr(timetable.hauls, f.name)])
            for f in fields(timetable.legs)
        )
        self.tails = _key(origin, departs)
        self.heads = np.where(destination == NONE, SINK, _key(destination, ready))
        if self._turnaround:
            calls: dict[tuple[int, int], tuple[dict[int, list[int]], dict[int, list[int]]]] = {}
            table = np.column_stack([train, origin, departs, destination, arrives]).tolist()
            for trip, (name, start, leaves, end, comes) in enumerate(table):
                if name != NONE:
                    calls.setdefault((name, start), ({}, {}))[1].setdefault(leaves, []).append(trip)
                    if end != NONE:
                        calls.setdefault((name, end), ({}, {}))[0].setdefault(comes, []).append(trip)
            for arrivals, departures in calls.values():
                if arrivals and departures:
                    self._stay_aboard(arrivals, departures)

    def _stay_aboard(self, arrivals: dict[int, list[int]], departures: dict[int, list[int]]) -> None:
        pairs = [(a, d) for a in arrivals for d in departures if a <= d < a + self._turnaround]
        come = {a: self._stop(a) for a, _ in pairs}
        # One arrival and one departure, the usual case, can share a node.
        leave = {d: come[a] if len(pairs) == 1 else self._stop(d) for a, d in pairs}
        self.waits.update((come[a], leave[d]) for a, d in pairs if come[a] != leave[d])
        for minute, stop in come.items():
            self.waits.add((stop, int(self.heads[arrivals[minute][0]])))
            self.heads[arrivals[minute]] = stop
        for minute, stop in leave.items():
            self.waits.add((int(self.tails[departures[minute][0]]), stop))
            self.tails[departures[minute]] = stop

    def _stop(self, minute: int) -> int:
        self._places += 1
        return self._places * _PLACE + _EPOCH + minute


def build_network(
    timetable: Timetable, stops: Stops, chains: list[Chain], pool: Pool, on_leg: Ints, on_haul: Ints
) -> Network:
    """`on_leg` and `on_haul` give the most units of this pool that each can take."""
    most = np.minimum(np.concatenate([on_leg, on_haul]), pool.size)
    legs, hauls = len(on_leg), len(on_haul)
    trips = Arcs.of(
        stops.tails,
        stops.heads,
        np.repeat([LEG, HAUL], [legs, hauls]),
        np.concatenate([np.arange(legs), np.arange(hauls)]),
        np.concatenate([timetable.legs.departs, timetable.hauls.departs]),
        np.concatenate([timetable.leg_cost, np.ones(hauls, np.int64)]),
        most,
        pool.index,
    )[most > 0]
    starts = {start: count for start, count in timetable.situation.starts.items() if start.type in pool.types}
    entries = _key(ints(timetable.yards[s.yard] for s in starts), ints(s.ready for s in starts))
    tails, heads = np.array(sorted(stops.waits), np.int64).reshape(-1, 2).T
    boarding = np.isin(heads, trips.tail) | (np.isin(tails, trips.head) & ~_at_stop(heads, stops))
    arcs = Arcs.join([trips, _waits(tails[boarding], heads[boarding], stops, pool)])
    if chains:
        arcs = Arcs.join([arcs, _runs(arcs, entries, chains, stops, timetable.situation.turnaround, pool)])

    keys = np.unique(np.concatenate([[SINK], arcs.tail, arcs.head, entries]))
    in_yard = keys[1:][~_at_stop(keys[1:], stops)]
    following = np.append(in_yard[1:], SINK)
    following[following // _PLACE != in_yard // _PLACE] = SINK
    arcs = Arcs.join([arcs, _waits(in_yard, following, stops, pool)])
    arcs = replace(arcs, tail=np.searchsorted(keys, arcs.tail), head=np.searchsorted(keys, arcs.head))
    sources = np.searchsorted(keys, entries)
    supply = np.bincount(sources, list(starts.values()), len(keys)).astype(np.int64)
    arcs = arcs[np.argsort(arcs.departs, kind="stable")]
    goals = (HAUL,) if timetable.situation.manual is None else (HAUL, LEG)
    shrunk = shrink(arcs, supply, np.isin(arcs.kind, goals))
    return Network(shrunk.arcs, shrunk.supply, dict(zip(starts, shrunk.node[sources].tolist(), strict=True)))


def _key(yard: Ints, minute: Ints) -> Ints:
    return (yard + 1) * _PLACE + _EPOCH + minute


def _minute(key: Ints) -> Ints:
    return key % _PLACE - _EPOCH


def _at_stop(key: Ints, stops: Stops) -> Mask:
    return key // _PLACE > stops.yard_count


def _waits(tails: Ints, heads: Ints, stops: Stops, pool: Pool) -> Arcs:
    ref = np.where(_at_stop(heads, stops), BOARDING, NONE)
    return Arcs.of(tails, heads, WAIT, ref, _minute(tails), 0, pool.size + stops.laps, pool.index)


def _runs(arcs: Arcs, entries: Ints, chains: list[Chain], stops: Stops, turnaround: int, pool: Pool) -> Arcs:
    def by_yard(keys: Ints) -> dict[int, Ints]:
        keys = np.unique(keys[(keys != SINK) & ~_at_stop(keys, stops)])
        places, starts = np.unique(keys // _PLACE, return_index=True)
        return dict(zip((places - 1).tolist(), np.split(_minute(keys), starts)[1:], strict=True))

    freed, wanted = by_yard(np.concatenate([arcs.head, entries])), by_yard(arcs.tail)
    chain, departs, used = light_runs(chains, freed, wanted, turnaround)
    origin, destination, cost = np.array([(c.yards[0], c.yards[-1], c.cost) for c in chains])[chain].T
    return Arcs.of(
        _key(origin, departs), _key(destination, used), RUN, chain, departs, cost, pool.size, pool.index
    )
