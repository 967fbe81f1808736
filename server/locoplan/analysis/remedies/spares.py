"""How soon each yard could spare one more unit of a type, with every train keeping the power that it has.

That is a search for augmenting paths in the plan's residual network. A unit may go forward on a run with
room, stand in for one that is being moved, or be lent by a yard for as long as another stands there.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from heapq import heapify, heappop, heappush
from itertools import accumulate, count
from time import perf_counter
from typing import NamedTuple

from locoplan.analysis.counts import Counts
from locoplan.situation import Run
from locoplan.situation.events import NEVER

NEEDS_EDIT = 1 << 40
"""The cost of a way that only an edit opens, so that a path has as few of them as it can."""
Place = tuple[str, str]
"""A yard and a type."""


class OutOfTime(Exception):
    """One search can take seconds where every yard is linked to every other."""


class Stand(NamedTuple):
    """A unit that is ready in a yard, between two runs."""

    place: Place
    since: int
    until: int
    came: Run | None
    goes: Run | None


class Way(NamedTuple):
    """Takes a unit from `origin` at `departs` to `destination` by `ready`."""

    origin: str
    departs: int
    destination: str
    ready: int
    cost: int
    runs: tuple[Run, ...]
    units: int = 1
    """-1 where it takes a unit off these runs, and so goes from their end to their start."""


class Label(NamedTuple):
    cost: int
    time: int
    serial: int
    yard: str
    way: Way | None = None
    parent: "Label | None" = None

    def ways(self) -> list[Way]:
        return [*self.parent.ways(), self.way] if self.parent and self.way else []


class Stock:
    """The plan's ready units in each yard over time, and the counts on its runs."""

    def __init__(self, steps: dict[Place, Counter[int]], counts: Counts) -> None:
        self.steps, self.counts = steps, counts
        self._spans: dict[Place, tuple[list[int], list[int]]] = {}

    def copy(self) -> "Stock":
        other = Stock(dict(self.steps), self.counts.copy())
        other._spans = dict(self._spans)
        return other

    def add(self, place: Place, minute: int, count: int) -> None:
        self.steps[place] = steps = Counter(self.steps.get(place))
        steps[minute] += count
        self._spans.pop(place, None)

    def follow(self, way: Way, loco: str) -> None:
        self.add((way.origin, loco), way.departs, -1)
        self.add((way.destination, loco), way.ready, 1)
        for run in way.runs:
            self.counts[run.key, loco] += way.units

    def holds(self, place: Place) -> bool:
        steps = self.steps[place]
        return min(accumulate(steps[minute] for minute in sorted(steps))) >= 0

    def lends_from(self, place: Place, minute: int) -> int:
        """The first moment from which a unit stands there without a break until this minute."""
        if place not in self._spans:
            starts, ends = self._spans[place] = [], []
            level = 0
            for time, step in sorted(self.steps.get(place, {}).items()):
                if (level > 0) != (level + step > 0):
                    (ends if level > 0 else starts).append(time)
                level += step
            ends.append(NEVER)
        starts, ends = self._spans[place]
        at = bisect_left(starts, minute) - 1
        return starts[at] if at >= 0 and ends[at] >= minute else minute


class Ways:
    """The ways that are open to one more unit of a type."""

    def __init__(self, timed: Iterable[Way], light: Callable[[str], Iterable[Way]], deadline: float) -> None:
        """`light` gives the runs from a yard that may leave at any time, as if they left at minute 0."""
        alike: dict[tuple[str, str, int], list[Way]] = defaultdict(list)
        for way in sorted(timed, key=lambda way: (-way.departs, way.ready)):
            # One that leaves earlier is of use only if it also comes earlier.
            later = alike[way.origin, way.destination, way.cost]
            if not later or way.ready < later[-1].ready:
                later.append(way)
        self._light, self._deadline = light, deadline
        self._from: dict[str, list[tuple[list[int], list[Way]]]] = defaultdict(list)
        for (origin, _, _), ways in alike.items():
            self._from[origin].append(([way.departs for way in reversed(ways)], ways[::-1]))

    def search(
        self,
        stock: Stock,
        loco: str,
        sources: Iterable[tuple[str, int]],
        beaten: Mapping[str, int] | None = None,
    ) -> dict[str, list[Label]]:
        """For each yard the cheapest label first, and each later one sooner. With `beaten`, only sooner
        ones than it has, and none that needs an edit."""
        serials, soonest, found = count(), dict(beaten or {}), defaultdict(list)
        queue = [
            Label(0, stock.lends_from((yard, loco), minute), next(serials), yard) for yard, minute in sources
        ]
        heapify(queue)
        queued: dict[str, list[tuple[int, int]]] = defaultdict(list)

        def offer(label: Label, way: Way, later: int) -> None:
            if beaten is None or way.cost < NEEDS_EDIT:
                time = stock.lends_from((way.destination, loco), way.ready + later)
                if time < soonest.get(way.destination, NEVER) and label.cost + way.cost < 3 * NEEDS_EDIT:
                    cost, rivals = label.cost + way.cost, queued[way.destination]
                    if any(other <= cost and sooner <= time for other, sooner in reversed(rivals)):
                        return
                    rivals.append((cost, time))
                    way = way._replace(departs=later, ready=way.ready + later) if later else way
                    heappush(queue, Label(cost, time, next(serials), way.destination, way, label))

        while queue:
            label = heappop(queue)
            if label.time < soonest.get(label.yard, NEVER):
                if perf_counter() > self._deadline:
                    raise OutOfTime
                soonest[label.yard] = label.time
                found[label.yard].append(label)
                for departures, ways in self._from.get(label.yard, ()):
                    if (at := bisect_left(departures, label.time)) < len(ways):
                        offer(label, ways[at], 0)
                for way in self._light(label.yard):
                    offer(label, way, label.time)
        return found
