"""Rule 2's turnaround: the nodes at which runs begin and end, in a yard or aboard a train."""

from dataclasses import fields
from typing import TypeVar

import numpy as np

from locoplan.situation import Start
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.timetable import NONE, Ints, Mask, Timetable, ints

# A node is first named by its place, a yard or a stop of a train, and its minute.
_PLACE = 1 << 34
_EPOCH = 1 << 32

Key = TypeVar("Key", int, Ints)
_Arrivals = dict[tuple[int, int], list[int | Start]]
"""By minute and by the yard's node at which they are ready: runs, and units still aboard from before Now."""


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
        self.tails = node_key(origin, departs)
        self.heads = np.where(destination == NONE, SINK, node_key(destination, ready))
        self.entries = {
            s: int(node_key(timetable.yards[s.yard], s.ready)) for s in timetable.situation.starts
        }
        """The node of each start."""
        if self._turnaround:
            calls: dict[tuple[int, int], tuple[_Arrivals, dict[int, list[int]]]] = {}
            table = np.column_stack([train, origin, departs, destination, arrives, self.heads]).tolist()
            for trip, (name, start, leaves, end, comes, head) in enumerate(table):
                if name != NONE:
                    calls.setdefault((name, start), ({}, {}))[1].setdefault(leaves, []).append(trip)
                    if end != NONE:
                        calls.setdefault((name, end), ({}, {}))[0].setdefault((comes, head), []).append(trip)
            for one, node in self.entries.items():
                if one.train and (
                    call := calls.get((timetable.trains.get(one.train, NONE), timetable.yards[one.yard]))
                ):
                    call[0].setdefault((one.aboard, node), []).append(one)
            for arrivals, departures in calls.values():
                if arrivals and departures:
                    self._stay_aboard(arrivals, departures)

    def _stay_aboard(self, arrivals: _Arrivals, departures: dict[int, list[int]]) -> None:
        pairs = [(a, d) for a in arrivals for d in departures if a[0] <= d < minute_of(a[1])]
        come = {a: self._stop(a[0]) for a, _ in pairs}
        # One arrival and one departure, the usual case, can share a node.
        leave = {d: come[a] if len(pairs) == 1 else self._stop(d) for a, d in pairs}
        self.waits.update((come[a], leave[d]) for a, d in pairs if come[a] != leave[d])
        for arrival, stop in come.items():
            self.waits.add((stop, arrival[1]))
            for one in arrivals[arrival]:
                if isinstance(one, Start):
                    self.entries[one] = stop
                else:
                    self.heads[one] = stop
        for minute, stop in leave.items():
            self.waits.add((int(self.tails[departures[minute][0]]), stop))
            self.tails[departures[minute]] = stop

    def own_nodes(self, minutes: Ints) -> Ints:
        """New nodes, each aboard one run."""
        return ints(map(self._stop, minutes.tolist()))

    def _stop(self, minute: int) -> int:
        self._places += 1
        return self._places * _PLACE + _EPOCH + minute

    def aboard(self, key: Ints) -> Mask:
        """Which nodes are a train's stop, and not a yard."""
        return place_of(key) >= self.yard_count


def node_key(yard: Key, minute: Key) -> Key:
    return (yard + 1) * _PLACE + _EPOCH + minute


def place_of(key: Ints) -> Ints:
    return key // _PLACE - 1


def minute_of(key: Key) -> Key:
    return key % _PLACE - _EPOCH
