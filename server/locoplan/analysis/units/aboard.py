"""Keeps chosen units on their trains, whichever way the units are then assigned.

Each train gets a track of its own in each yard. A ride is split by whether its units come from that track
and whether they go to the next, and a unit that is there can only leave with that train.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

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
            claims.take(ride, loco, min(count, stays.get((ride.leg or 0, loco), 0)), None)
    for ride in in_turn if situation.period else ():
        for loco, count in ride.units.items():
            claims.take(ride, loco, count - claims.leaving[ride, loco], situation.turnaround)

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

    def take(self, ride: Ride, loco: str, count: int, within: int | None) -> None:
        def waited(arrival: tuple[int, int, Ride | str]) -> int:
            minutes = ride.departs - arrival[0]
            return minutes % self._period.minutes if self._period else minutes

        for arrival in sorted(
            self._arrivals.get((ride.train, ride.origin, loco), ()) if count else (), key=waited
        ):
            if waited(arrival) >= 0 and (within is None or waited(arrival) < within):
                taken = min(count, arrival[1] - self.coming[arrival[2], loco])
                self.coming[arrival[2], loco] += taken
                self.leaving[ride, loco] += taken
                count -= taken
