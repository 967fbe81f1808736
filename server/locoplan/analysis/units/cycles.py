"""Rides that take no time and lead back to where they began.

Counting cannot tell whether a real unit makes them, since a cycle feeds itself. So they are joined
into walks, and each walk needs a unit that stands where it starts.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from locoplan.analysis.units.rides import Ride, Trip

T = TypeVar("T")
Walk = tuple[str, list[Ride]]


def components(items: Iterable[T], keys: Callable[[T], Iterable[Hashable]]) -> list[list[T]]:
    """Connected components, by union-find: items with a key in common are together, in order."""
    listed = list(items)
    leader = list(range(len(listed)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = leader[leader[index]]
            index = leader[index]
        return index

    holder: dict[Hashable, int] = {}
    for index, item in enumerate(listed):
        for key in keys(item):
            leader[find(index)] = find(holder.setdefault(key, index))
    groups: dict[int, list[T]] = defaultdict(list)
    for index, item in enumerate(listed):
        groups[find(index)].append(item)
    return list(groups.values())


class Circuit:
    """One type's rides at one moment, joined so that a unit can pass from each to the next."""

    def __init__(self, rides: Sequence[Ride], loco: str) -> None:
        self.loco = loco
        self.moment = rides[0].departs
        self.yards = list(dict.fromkeys(ride.origin for ride in rides))
        self.ends = {ride.destination for ride in rides}
        self._rides = rides
        self.widest = max(rides, key=lambda ride: ride.units[loco])
        self._paths, self._cycles = _decompose(rides, loco)
        self.fewest_drawn = max(self.widest.units[loco] - len(self._paths), 0)
        """The units that its yards must give beside those that pass through: a ride of n needs n."""
        self.most_drawn = len(self._cycles)

    def outline(self, drawn: Mapping[str, int]) -> list[Trip]:
        """Stand-ins that take and return the same units as `trips`, and are quick to make."""
        rounds = [
            Trip((replace(self.widest, origin=yard, destination=yard),), {self.loco: count})
            for yard, count in drawn.items()
        ]
        return rounds + self._as_trips(self._paths)

    def strict_trips(self, drawn: Mapping[str, int], step: Callable[[], None]) -> list[Trip] | None:
        """Trips in which no unit makes a ride twice, if there are any. `step` is told of the work done."""
        step()
        trips = self.trips(drawn)
        if all(len(set(trip.rides)) == len(trip.rides) for trip in trips):
            return trips
        starts = [*Counter(drawn).elements(), *(yard for yard, _ in self._paths)]

        def walks_from(yard: str | None, made: list[Ride], left: dict[Ride, int]) -> Iterator[list[Ride]]:
            step()
            for ride, count in left.items():
                if count and ride.origin == yard and ride not in made:
                    yield from walks_from(ride.destination, [*made, ride], left)
            yield made

        # Unit by unit, one way to reach each state of what is still to be carried.
        states: dict[tuple[int, ...], list[Walk]] = {tuple(r.units[self.loco] for r in self._rides): []}
        for done, start in enumerate(starts, 1):
            earlier, states = states, {}
            for counts, walks in earlier.items():
                left = dict(zip(self._rides, counts, strict=True))
                for walk in walks_from(start, [], left):
                    after = tuple(count - (ride in walk) for ride, count in left.items())
                    if max(after) <= len(starts) - done:
                        states.setdefault(after, [*walks, (start, walk)])
        return next((self._as_trips(walks) for walks in states.values()), None)

    def trips(self, drawn: Mapping[str, int]) -> list[Trip]:
        """Found quickly, but a unit may go round twice where the cycles are intricate."""
        walks: deque[Walk] = deque((yard, []) for yard, count in drawn.items() for _ in range(count))
        walks += ((yard, list(path)) for yard, path in self._paths)
        waiting = self._cycles
        while waiting:
            left = [cycle for cycle in waiting if not _splice(cycle, walks, repeat=False)]
            if len(left) == len(waiting):
                left = [cycle for cycle in waiting if not _splice(cycle, walks, repeat=True)]
            waiting = left
        return self._as_trips(walks)

    def _as_trips(self, walks: Iterable[Walk]) -> list[Trip]:
        alike = Counter(tuple(rides) for _, rides in walks if rides)
        return [Trip(rides, {self.loco: count}) for rides, count in alike.items()]


def _decompose(rides: Sequence[Ride], loco: str) -> tuple[list[Walk], list[list[Ride]]]:
    """Split the rides into paths and cycles of one unit each."""
    leaving: dict[str | None, list[Ride]] = defaultdict(list)
    surplus: Counter[str | None] = Counter()
    for ride in reversed(rides):
        leaving[ride.origin] += [ride] * ride.units[loco]
        surplus[ride.origin] -= ride.units[loco]
        surplus[ride.destination] += ride.units[loco]
    paths: list[Walk] = []
    cycles: list[list[Ride]] = []

    def extend(path: list[Ride], yard: str | None) -> str | None:
        path.append(leaving[yard].pop())
        reached = path[-1].destination
        for position, earlier in enumerate(path):
            if earlier.origin == reached:
                cycles.append(path[position:])
                del path[position:]
                break
        return reached

    yard: str | None
    for ride in rides:
        while surplus[ride.origin] < 0:
            path: list[Ride] = []
            yard = ride.origin
            while surplus[yard] <= 0:
                yard = extend(path, yard)
            surplus[ride.origin] += 1
            surplus[yard] -= 1
            paths.append((ride.origin, path))
    for ride in rides:
        path, yard = [], ride.origin
        while leaving[yard]:
            yard = extend(path, yard)
    return paths, cycles


def _splice(cycle: list[Ride], walks: deque[Walk], repeat: bool) -> bool:
    """Send the first unit that passes the cycle round it. That unit is then the last to be asked."""
    entries: dict[str | None, int] = {ride.origin: position for position, ride in enumerate(cycle)}
    for _ in range(len(walks)):
        start, rides = walks[0]
        walks.rotate(-1)
        if not repeat and any(ride in cycle for ride in rides):
            continue
        for position in range(len(rides), -1, -1):
            yard = rides[position - 1].destination if position else start
            if yard in entries:
                rides[position:position] = cycle[entries[yard] :] + cycle[: entries[yard]]
                return True
    return False
