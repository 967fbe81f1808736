"""Turnaround and handling: the nodes at which runs begin and end, in a yard or aboard a train."""

from dataclasses import fields
from typing import TypeVar

import numpy as np

from locoplan.situation import Start
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.timetable import NONE, OPEN, Ints, Mask, Timetable, ints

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
        self._handling, self.period = timetable.situation.handling, timetable.situation.period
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
        self.couples: list[tuple[int, int, int]] = []
        """Rule 13: a yard's node, the stop that it leads to, and a leg that leaves from there."""
        self._legs = len(timetable.leg_cost)
        if self._turnaround or self._handling:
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
        free = {
            d: [t for t in trips if t >= self._legs or not self._handling] for d, trips in departures.items()
        }
        pairs = [
            (a, d)
            for a in arrivals
            for d in free
            if free[d] and a[0] <= self._next(d, a[0]) < minute_of(a[1])
        ]
        come = {a: self._stop(a[0]) for a, _ in pairs}
        # One arrival and one departure, the usual case, can share a node.
        shared = len(pairs) == 1 and not self._handling and pairs[0][0][0] <= pairs[0][1]
        leave = {d: come[a] if shared else self._stop(d) for a, d in pairs}
        for a, d in () if shared else pairs:
            self._wait(come[a], leave[d] + self._next(d, a[0]) - d)
        if self._handling:
            legs = {
                d: [trip for trip in trips if trip < self._legs] for d, trips in sorted(departures.items())
            }
            self._stay_coupled(arrivals, {d: trips for d, trips in legs.items() if trips}, come)
        for arrival, stop in come.items():
            self._wait(stop, arrival[1])
            for one in arrivals[arrival]:
                if isinstance(one, Start):
                    self.entries[one] = stop
                else:
                    self.heads[one] = stop
        for minute, stop in leave.items():
            self._wait(int(self.tails[free[minute][0]]), stop)
            self.tails[free[minute]] = stop

    def _stay_coupled(
        self, arrivals: _Arrivals, legs: dict[int, list[int]], come: dict[tuple[int, int], int]
    ) -> None:
        """Rule 13. However long it stands, a unit may stay with its train for any later leg."""
        first = min(minute for minute, _ in arrivals)
        chain = {d: self._stop(d) for d in legs if self._next(d, first) >= first}

        def onward(minute: int) -> int | None:
            ahead = [(self._next(d, minute), d) for d in chain if self._next(d, minute) >= minute]
            return chain[min(ahead)[1]] + min(ahead)[0] - min(ahead)[1] if ahead else None

        for arrival in arrivals:
            if stop := onward(arrival[0]):
                come[arrival] = come.get(arrival) or self._stop(arrival[0])
                self._wait(come[arrival], stop)
        for minute, stop in chain.items():
            if len(chain) > 1 and (later := onward(minute + 1)):
                self._wait(stop, later)
            self._wait(stop, leaving := self._stop(minute))
            self.couples.append((int(self.tails[legs[minute][0]]), leaving, legs[minute][0]))
            self.tails[legs[minute]] = leaving

    def _next(self, departs: int, minute: int) -> int:
        """Under Repeat days, the first time from this minute on at which a departure comes again."""
        return minute + (departs - minute) % self.period.minutes if self.period else departs

    def _wait(self, tail: int, head: int) -> None:
        earlier = (
            (minute_of(tail) - self.period.start) // self.period.minutes * self.period.minutes
            if self.period
            else 0
        )
        self.waits.add((tail - earlier, head - earlier))

    def beyond(self, keys: Ints) -> Mask:
        """Which nodes lie in a later period."""
        return minute_of(keys) >= (self.period.end if self.period else OPEN)

    def own_nodes(self, minutes: Ints) -> Ints:
        """New nodes, each in a place of its own."""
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
