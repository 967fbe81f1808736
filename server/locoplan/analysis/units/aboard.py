"""Keeps chosen units on their trains, whichever way the units are then assigned.

Each train gets a track of its own in each yard. A ride is split by whether its units come from that track
and whether they go to the next, and a unit that is there can only leave with that train.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import itemgetter

from locoplan.analysis.units.rides import Ride
from locoplan.situation import Situation, Start, Unit

_Call = tuple[str | None, str | None, str]
"""A train, a yard and a type."""


def on_own_tracks(
    situation: Situation, rides: Sequence[Ride], stays: Mapping[tuple[int, str], int]
) -> tuple[Situation, dict[Ride, Ride]]:
    """The situation, and the parts of rides, each with its whole. `stays` is as in a plan.

    Under Repeat days the parts have no train: every unit that saves its turnaround is on a track.
    """
    claims = _Claims(situation, rides)
    in_turn = sorted(rides, key=lambda ride: ride.departs)
    for ride in (ride for ride in in_turn if ride.leg is not None):
        for loco, count in ride.units.items():
            claims.take(ride, loco, min(count, stays.get((ride.leg or 0, loco), 0)))
    if situation.period:
        claims.save_turnarounds(in_turn, situation.turnaround)

    parts: dict[Ride, Ride] = {}
    for ride in rides:
        units: dict[tuple[bool, bool], dict[str, int]] = defaultdict(dict)
        for loco, count in ride.units.items():
            came, stay = claims.leaving[ride, loco], claims.coming[ride, loco]
            both = min(came, stay)
            shares = both, came - both, stay - both, count - came - stay + both
            for way, share in zip(
                ((True, True), (True, False), (False, True), (False, False)), shares, strict=True
            ):
                units[way] |= {loco: share} if share else {}
        for (came_aboard, stays_aboard), counts in units.items():
            part = replace(ride, units=counts, train=None if situation.period else ride.train)
            if came_aboard:
                part.origin = _track(ride.origin, ride.train)
            if stays_aboard:
                part.destination, part.ready = _track(ride.destination, ride.train), ride.arrives
            parts |= {part: ride} if counts else {}

    def placed(unit: Unit) -> Unit:
        loco, yard, _, train, aboard = unit.start
        on_track = Start(loco, _track(yard, train), aboard)
        return replace(unit, start=on_track) if claims.coming[unit.name, loco] else unit

    return situation.with_units(map(placed, situation.units)), parts


def _track(yard: str | None, train: str | None) -> str:
    return f"{yard}\0{train}"


class _Claims:
    """A departure takes the latest arrivals, since those would be the last to be of use in the yard."""

    def __init__(self, situation: Situation, rides: Sequence[Ride]) -> None:
        self._period = situation.period
        self.leaving, self.coming = Counter[tuple[Ride, str]](), Counter[tuple[Ride | str, str]]()
        self._arrivals: dict[_Call, list[tuple[int, int, Ride | str]]] = defaultdict(list)
        for unit in situation.units:
            if unit.start.train and not unit.absent:
                self._arrivals[unit.start.train, unit.start.yard, unit.start.type].append(
                    (unit.start.aboard, 1, unit.name)
                )
        for ride in (ride for ride in rides if ride.train):
            for loco, count in ride.units.items():
                self._arrivals[ride.train, ride.destination, loco].append((ride.arrives, count, ride))

    def take(self, ride: Ride, loco: str, count: int) -> None:
        for _, came, source in sorted(self._before(ride, loco) if count else (), key=itemgetter(0)):
            count -= self._claim(ride, loco, count, came, source)

    def save_turnarounds(self, rides: Sequence[Ride], turnaround: int) -> None:
        """The shortest stops first, since a period has no first departure that may choose before the rest."""
        stops = [
            (waited, ride, loco, came, source)
            for ride in rides
            for loco in ride.units
            for waited, came, source in self._before(ride, loco)
            if waited < turnaround
        ]
        for _, ride, loco, came, source in sorted(stops, key=itemgetter(0)):
            self._claim(ride, loco, ride.units[loco] - self.leaving[ride, loco], came, source)

    def _before(self, ride: Ride, loco: str) -> Iterator[tuple[int, int, Ride | str]]:
        """Its train's arrivals, each with the minutes since and its count."""
        for minute, came, source in self._arrivals.get((ride.train, ride.origin, loco), ()):
            waited = ride.departs - minute
            if self._period or waited >= 0:
                yield waited % self._period.minutes if self._period else waited, came, source

    def _claim(self, ride: Ride, loco: str, count: int, came: int, source: Ride | str) -> int:
        taken = min(count, came - self.coming[source, loco])
        self.coming[source, loco] += taken
        self.leaving[ride, loco] += taken
        return taken
