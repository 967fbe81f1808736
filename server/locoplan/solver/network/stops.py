"""Rule 2's turnaround: the nodes at which runs begin and end, in a yard or aboard a train."""

from dataclasses import fields

import numpy as np

from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.timetable import NONE, Ints, Mask, Timetable

# A node is first named by its place, a yard or a stop of a train, and its minute.
_PLACE = 1 << 34
_EPOCH = 1 << 32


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

    def aboard(self, key: Ints) -> Mask:
        """Which nodes are a train's stop, and not a yard."""
        return place_of(key) >= self.yard_count


def node_key(yard: Ints, minute: Ints) -> Ints:
    return (yard + 1) * _PLACE + _EPOCH + minute


def place_of(key: Ints) -> Ints:
    return key // _PLACE - 1


def minute_of(key: Ints) -> Ints:
    return key % _PLACE - _EPOCH
