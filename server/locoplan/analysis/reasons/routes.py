"""The ways in which one more unit could travel, and a search over them, forwards or backwards in time."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from operator import itemgetter
from typing import NamedTuple

from locoplan.clock import cents, span_minutes, to_minutes
from locoplan.plan import ALLOCATION_CENTS, Plan
from locoplan.situation import Situation

NEVER = 1 << 60
# A chain of links has one turnaround, at its end, just as if it were one train.
_LINKS = object()


class State:
    """What the plan leaves of a hop, as bits. A search takes a hop only if it accepts each of them."""

    OPEN = 1
    FULL = 2
    SHUT = 4
    """Full in any plan: its capacity is 0."""
    NOT_RUNNING = 8
    POWERED = 16
    """A haul whose consist can take no further unit."""
    BANNED = 32
    NOT_MANUAL = 64
    """A link, which the Manual sheet has no way to use."""


POSSIBLE = State.OPEN | State.FULL | State.SHUT | State.NOT_RUNNING | State.POWERED | State.NOT_MANUAL


@dataclass(slots=True, eq=False)
class Hop:
    """A leg, a haul, or one way over a link, which leaves at 0 and arrives when its time is up."""

    train: str | None
    origin: str
    departs: int
    destination: str
    arrives: int
    cost: int
    state: int
    room: int
    leg: int | None = None
    demand: int | None = None
    types: tuple[str, ...] = ()


class Label(NamedTuple):
    """A unit's arrival at a yard. Backwards, it is the last moment to leave it, negated."""

    rank: int
    time: int
    serial: int
    yard: str
    train: object
    hop: Hop | None
    parent: "Label | None"

    def hops(self) -> list[Hop]:
        """From this yard to where the search began."""
        hops, label = [], self
        while label.hop is not None and label.parent is not None:
            hops.append(label.hop)
            label = label.parent
        return hops


Exit = tuple[int, int, str, Hop]
"""A hop as the search sees it: when it leaves, when it arrives, and where."""


_DEPARTS = itemgetter(0)


class _Exits(NamedTuple):
    links: list[Exit]
    timed: list[Exit]
    alike: list[list[Exit]]
    """The timed hops again, grouped with those that differ only in their times."""


class Routes:
    def __init__(self, situation: Situation, plan: Plan) -> None:
        self.situation = situation
        self.plan = plan
        self.turnaround = situation.turnaround
        self._restrictions = {tuple(row.types) for row in situation.demand if row.destination is not None}
        self._earliest: dict[tuple[object, ...], dict[str, int]] = {}

    @cached_property
    def forwards(self) -> "Search":
        return Search(self._hops, self.turnaround, backwards=False)

    @cached_property
    def backwards(self) -> "Search":
        return Search(self._hops, self.turnaround, backwards=True)

    def families(self, types: Iterable[str]) -> list[tuple[str, ...]]:
        """The types in groups that may haul the same trains, and so can share a search."""
        groups: dict[tuple[bool, ...], list[str]] = defaultdict(list)
        for loco in types:
            groups[tuple(loco in allowed for allowed in self._restrictions)].append(loco)
        return [tuple(group) for group in groups.values()]

    def leading_to(
        self,
        demand: int,
        family: tuple[str, ...],
        states: int,
        sources: tuple[str, Mapping[str, Mapping[str, int]]],
        *,
        by_cost: bool = False,
        closed: Container[Hop] = (),
    ) -> Iterator[Label]:
        """The yards from which a unit could be in time for a Demand row, the row's own first.

        `sources` names a set of units and gives the first minute of each type at each yard. Yards
        that none of them reaches soon enough are passed over, which keeps a hopeless search short.
        """
        name, first = sources
        key, loco = (name, family, states), family[0]
        if key not in self._earliest:
            # As early as if each unit had no turnaround to serve, which one still aboard has not.
            starts = [(yard, time - self.turnaround, None) for k in family for yard, time in first[k].items()]
            earliest = self._earliest.setdefault(key, {})
            for label in self.forwards.labels(starts, loco, states):
                earliest.setdefault(label.yard, label.time)
        row = self.situation.demand[demand]
        start = row.yard, -to_minutes(row.when), row.train
        return self.backwards.labels([start], loco, states, by_cost, closed, self._earliest[key])

    @cached_property
    def _hops(self) -> list[Hop]:
        situation, settings = self.situation, self.situation.settings
        short = {line.demand: line.units for line in self.plan.unmet_demand}
        loads: Counter[int | None] = Counter()
        for move in self.plan.moves:
            loads[move.leg] += move.count
        consists: Counter[int] = Counter()
        for line in self.plan.allocation:
            consists[line.demand] += line.count

        hops = []
        for run in situation.runs:
            if run.demand is None:
                room, cost, types = run.capacity - loads.get(run.leg, 0), run.fare, tuple[str, ...]()
                state = State.OPEN if room else State.FULL if run.capacity else State.SHUT
                state |= State.NOT_RUNNING * (settings.whole_trains and run.powered_by in short)
                state |= State.BANNED * run.banned
                useless = run.stranded or (run.banned and not run.capacity)
            else:
                row = situation.demand[run.demand]
                room = min(short.get(run.demand, 0), (row.max_units or NEVER) - consists[run.demand])
                cost, types, useless = ALLOCATION_CENTS, tuple(row.types), row.max_units == 0
                state = State.OPEN if room else State.POWERED
                state = State.NOT_RUNNING if settings.whole_trains and run.demand in short else state
            if run.destination is not None and not useless:
                ends = run.origin, run.departs, run.destination, run.arrives
                hops.append(Hop(run.train, *ends, cost, state, room, run.leg, run.demand, types))
        state = State.OPEN if situation.manual is None else State.NOT_MANUAL
        state = state if settings.light_moves else State.BANNED
        for link in situation.links:
            for here, there in (link.origin, link.destination), (link.destination, link.origin):
                hops.append(
                    Hop(None, here, 0, there, span_minutes(link.hours), cents(link.cost), state, NEVER)
                )
        return hops


class Search:
    """Label setting. Backwards is forwards with times negated and each hop's ends swapped."""

    def __init__(self, hops: Iterable[Hop], turnaround: int, backwards: bool) -> None:
        self.turnaround = turnaround
        self._backwards = backwards
        self._leaving: dict[str, list[Hop]] = defaultdict(list)
        for hop in hops:
            self._leaving[hop.destination if backwards else hop.origin].append(hop)
        self._exits: dict[str, _Exits] = {}

    def _exits_of(self, yard: str) -> _Exits:
        if yard not in self._exits:
            self._exits[yard] = exits = _Exits([], [], [])
            for hop in self._leaving[yard]:
                there = hop.origin if self._backwards else hop.destination
                if hop.leg is None and hop.demand is None:
                    exits.links.append((0, hop.arrives, there, hop))
                elif self._backwards:
                    exits.timed.append((-hop.arrives, -hop.departs, there, hop))
                else:
                    exits.timed.append((hop.departs, hop.arrives, there, hop))
            exits.timed.sort(key=_DEPARTS)
            alike: dict[object, list[Exit]] = defaultdict(list)
            for run in exits.timed:
                hop = run[3]
                alike[run[2], hop.cost, hop.state, hop.types].append(run)
            exits.alike.extend(alike.values())
        return self._exits[yard]

    def labels(
        self,
        starts: Iterable[tuple[str, int, object]],
        loco: str,
        states: int,
        by_cost: bool = False,
        closed: Container[Hop] = (),
        earliest: Mapping[str, int] | None = None,
    ) -> Iterator[Label]:
        """Each arrival that no earlier one in the list beats, the soonest or the cheapest first."""
        turnaround, refused, serials = self.turnaround, ~states, count()
        queue = sorted(Label(0, time, next(serials), yard, train, None, None) for yard, time, train in starts)
        soonest: dict[str, int] = {}
        aboard: dict[tuple[str, object], int] = {}

        def takes(hop: Hop) -> bool:
            return not hop.state & refused and (not hop.types or loco in hop.types)

        def offer(label: Label, time: int, yard: str, train: object, hop: Hop) -> None:
            useful = earliest is None or earliest.get(yard, NEVER) <= -time
            if useful and time < soonest.get(yard, NEVER) + turnaround:
                rank = label.rank + hop.cost if by_cost else 0
                heappush(queue, Label(rank, time, next(serials), yard, train, hop, label))

        while queue:
            label = heappop(queue)
            _, time, _, yard, train, _, _ = label
            before = soonest.get(yard, NEVER)
            if time >= min(before + turnaround, aboard.get((yard, train), NEVER)):
                continue
            aboard[yard, train] = time
            yield label
            ready = time + turnaround
            links, timed, alike = self._exits_of(yard)
            if turnaround and train is not None:
                too_soon = slice(
                    bisect_left(timed, time, key=_DEPARTS), bisect_left(timed, ready, key=_DEPARTS)
                )
                for _, arrives, there, hop in timed[too_soon]:
                    if hop.train == train and takes(hop) and hop not in closed:
                        offer(label, arrives, there, train, hop)
            for _, minutes, there, hop in links:
                if takes(hop):
                    offer(label, (time if train is _LINKS else ready) + minutes, there, _LINKS, hop)
            if time >= before:
                continue
            soonest[yard] = time
            for runs in alike:
                if runs[-1][0] < ready or not takes(runs[0][3]):
                    continue
                # A later hop of the group matters only while staying aboard it could save a turnaround.
                beaten = soonest.get(runs[0][2], NEVER) + turnaround
                for position in range(bisect_left(runs, ready, key=_DEPARTS), len(runs)):
                    departs, arrives, there, hop = runs[position]
                    if departs >= beaten:
                        break
                    if arrives < beaten and hop not in closed:
                        beaten = min(beaten, arrives + turnaround)
                        offer(label, arrives, there, hop.train, hop)
