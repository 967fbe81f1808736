"""Simulate the rides in time order, and find those for which no unit is there (rules 1 and 2).

A departure takes the units still aboard its train first, the latest arrival first. That choice is
exact: whatever such a unit could do later, an earlier arrival or a free unit could do as well. The
only real choice is which yard gives a unit to a cycle that takes no time, and that one is searched.
"""

from bisect import insort
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple

from locoplan.analysis.units.cycle_units import CircuitSearch, Stock
from locoplan.analysis.units.cycles import Circuit, components
from locoplan.analysis.units.rides import Ride, Trip
from locoplan.situation import Situation

# The order of things within one minute. Rides that take no time come between these two.
_FIRST, _LAST = -1, 1 << 60


class Event(NamedTuple):
    minute: int
    order: int
    leaves: bool
    trip: Trip


@dataclass(frozen=True, slots=True)
class Shortage:
    ride: Ride
    type: str
    missing: int


class Replay:
    """`inflows` are rides whose units only arrive, as if they came from outside the plan."""

    def __init__(self, situation: Situation, rides: Iterable[Ride], inflows: Iterable[Ride] = ()) -> None:
        self._turnaround = situation.turnaround
        self._supply: dict[Stock, list[tuple[int, int]]] = defaultdict(list)
        inflows = list(inflows)
        for start, count in situation.starts.items():
            if start.train is None:
                self._supply[start.yard, start.type].append((start.ready, count))
            else:
                way = start.yard, start.aboard, start.yard, start.aboard, start.ready
                inflows.append(Ride("deadhead", start.train, *way, units={start.type: count}))
        for entries in self._supply.values():
            entries.sort(reverse=True)

        self.events = [Event(ride.arrives, _FIRST, False, Trip((ride,), ride.units)) for ride in inflows]
        """Every departure and arrival, in an order in which they can happen."""
        self._stuck: list[Shortage] = []
        circuits = self._order(rides)
        self._at_stock = _by_stock(self.events)
        if circuits:
            self.events += self._walk_circuits(circuits)
            self._at_stock = _by_stock(self.events)
        self.events.sort(key=_WHEN)

    def shortages(self) -> list[Shortage]:
        found = [short for stock, events in self._at_stock.items() for short in self._play(stock, events)]
        told = {(short.ride.departs, short.type) for short in found}
        found += [short for short in self._stuck if (short.ride.departs, short.type) not in told]
        return sorted(found, key=lambda short: short.ride.departs)

    def _order(self, rides: Iterable[Ride]) -> list[Circuit]:
        """Add the events of all rides but those in cycles, which are returned."""
        circuits: list[Circuit] = []
        for moment, together in groupby(sorted(rides, key=_DEPARTS), _DEPARTS):
            instant = []
            for ride in together:
                passes_on = ride.destination is not None and (ride.train is not None or ride.ready == moment)
                if passes_on and ride.arrives == moment:
                    instant.append(ride)
                    continue
                trip = Trip((ride,), ride.units)
                self.events.append(Event(moment, _LAST, True, trip))
                if ride.destination is not None:
                    order = _FIRST if ride.arrives > moment else _LAST + 1
                    self.events.append(Event(ride.arrives, order, False, trip))
            if instant:
                for joined in components(instant, self._stands):
                    circuits += self._order_instant(joined)
        return circuits

    def _stands(self, ride: Ride) -> list[tuple[str | None, str | None]]:
        # Under a turnaround, only a unit that stays on its train can go on within the minute.
        train = ride.train if self._turnaround else None
        return [(ride.origin, train), (ride.destination, train)]

    def _order_instant(self, rides: list[Ride]) -> list[Circuit]:
        sorter: TopologicalSorter[str | None] = TopologicalSorter()
        for ride in rides:
            sorter.add(ride.destination, ride.origin)
        try:
            rank = {yard: position for position, yard in enumerate(sorter.static_order())}
        except CycleError:
            return [
                Circuit(joined, loco)
                for loco in dict.fromkeys(loco for ride in rides for loco in ride.units)
                for joined in components((ride for ride in rides if loco in ride.units), self._stands)
            ]
        for ride in rides:
            self.events += _instant_events([Trip((ride,), ride.units)], 2 * rank[ride.origin])
        return []

    def _walk_circuits(self, circuits: list[Circuit]) -> list[Event]:
        def missing(stock: Stock, outlines: Iterable[Trip]) -> int:
            events = self._at_stock[stock] + _by_stock(_instant_events(outlines))[stock]
            return sum(short.missing for short in self._play(stock, events))

        trips, stuck = CircuitSearch(circuits, self._turnaround, missing).run()
        self._stuck = [Shortage(circuit.widest, circuit.loco, 1) for circuit in stuck]
        return _instant_events(trips)

    def _play(self, stock: Stock, events: list[Event]) -> Iterator[Shortage]:
        loco = stock[1]
        supply = list(self._supply.get(stock, ()))
        free = 0
        turning: deque[list[int]] = deque()
        aboard: dict[str, list[list[int]]] = defaultdict(list)
        for minute, _, leaves, trip in sorted(events, key=_WHEN):
            count = trip.units[loco]
            if not leaves:
                insort(turning, arrival := [trip.rides[-1].ready, count], key=_READY)
                if (train := trip.rides[-1].train) is not None:
                    insort(aboard[train], arrival, key=_READY)
                continue
            while supply and supply[-1][0] <= minute:
                free += supply.pop()[1]
            while turning and turning[0][0] <= minute:
                free += turning.popleft()[1]
            ride = trip.rides[0]
            arrivals = aboard.get(ride.train) if ride.train is not None else None
            while count and arrivals and arrivals[-1][0] > minute:
                staying = min(count, arrivals[-1][1])
                count -= staying
                arrivals[-1][1] -= staying
                if not arrivals[-1][1]:
                    arrivals.pop()
            if count > free:
                yield Shortage(ride, loco, count - free)
            free = max(free - count, 0)


_DEPARTS = attrgetter("departs")
_READY = itemgetter(0)
_WHEN = itemgetter(0, 1)


def _instant_events(trips: Iterable[Trip], order: int = 0) -> list[Event]:
    """All of them leave before any arrives, so each is made by units of its own."""
    return [Event(trip.rides[0].departs, order + step, not step, trip) for trip in trips for step in (0, 1)]


def _by_stock(events: Iterable[Event]) -> dict[Stock, list[Event]]:
    """The events at each yard, for each type."""
    by_stock: dict[Stock, list[Event]] = defaultdict(list)
    for event in events:
        trip = event.trip
        yard = trip.rides[0].origin if event.leaves else trip.rides[-1].destination
        for loco in trip.units:
            by_stock[yard, loco].append(event)
    return by_stock
