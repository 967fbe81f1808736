"""Rules 8 to 10 a second time: the events applied and the past replayed, from the Problem alone."""

from collections import Counter, defaultdict
from dataclasses import replace
from heapq import heappop, heappush
from itertools import groupby
from typing import NamedTuple

from locoplan.clock import cents, from_minutes, span_minutes, to_minutes
from locoplan.fleet import named_units
from locoplan.problem import Demand, Leg, Order, Problem, ShopVisit
from locoplan.workings import Section, Workings

_EVER = 1 << 50


class Position(NamedTuple):
    supply: int
    yard: str | None
    """None for a unit that can do nothing more."""
    stands: int
    ready: int
    train: str | None
    held: int
    """It leaves on nothing before this, not even on its own train."""
    visit: ShopVisit | None
    """The one that it has still to make, and `dead` whether it can only be towed until then."""
    dead: bool


class _Line(NamedTuple):
    """A Demand row or a leg after the events."""

    train: str | None
    origin: str
    departs: int
    destination: str | None
    arrives: int


class Ahead:
    """`problem` holds the rows still to come. `whole` is the one that was asked."""

    def __init__(self, whole: Problem) -> None:
        self.whole = self.problem = whole
        self.now = -_EVER if whole.settings.now is None else to_minutes(whole.settings.now)
        self.ordered: dict[tuple[object, ...], set[str]] = defaultdict(set)
        """By ("haul", index), ("leg", index), or a light run's yards and times."""
        self.fixed: list[tuple[Order, tuple[object, ...]]] = []
        """Each fixed order ahead, with its run."""
        self._fixed_on: dict[Section, list[Order]] = defaultdict(list)
        self.stranded: set[int] = set()
        """Legs of trains that never left."""
        self._past: dict[str, list[tuple[_Line, str]]] = defaultdict(list)
        if whole.events or whole.orders or whole.settings.now is not None:
            self._workings = Workings(whole)
            self._lines = {
                s: _Line(train, s.origin, s.departs, s.destination, s.arrives)
                for train, sections in self._workings.sections.items()
                for s in sections
            }
            self._disrupt()
            self._cut_at_now(self._follow_orders())
        self.positions = {unit.name: self._position(unit.name, unit.supply) for unit in named_units(whole)}

    def _disrupt(self) -> None:
        lines, delays = self._lines, Counter[tuple[Section, bool]]()
        for event in sorted(
            (e for e in self.whole.events if e.event != "out of service"), key=lambda e: e.event
        ):
            working = self._workings.on(event.train, event.day)
            there = [s.arrives for s in working if s.destination == event.yard] or [
                s.departs for s in working if s.origin == event.yard
            ]
            since = min(there) if event.yard and there else -_EVER
            for section, line in [(section, lines[section]) for section in working if section in lines]:
                leaves = line.departs > since or (
                    line.departs == since and (line.origin == event.yard or line.arrives > since)
                )
                comes = (
                    leaves
                    or line.arrives > since
                    or (line.arrives == since and line.destination == event.yard)
                )
                if event.event == "late":
                    delays[section, False] += leaves * span_minutes(event.hours or 0)
                    delays[section, True] += comes * span_minutes(event.hours or 0)
                elif leaves:
                    del lines[section]
                elif section.hauls and line.arrives > since and line.destination != event.yard:
                    lines[section] = line._replace(destination=event.yard, arrives=since)
        for s in {section for section, _ in delays}:
            lines[s] = lines[s]._replace(
                departs=lines[s].departs + delays[s, False], arrives=lines[s].arrives + delays[s, True]
            )

    def _follow_orders(self) -> dict[Section, set[str]]:
        """The units on each row of the timetable."""
        on: dict[Section, set[str]] = defaultdict(set)
        taken: set[tuple[Section, bool]] = set()
        for order in (order for order in self.whole.orders if order.units):
            departs = to_minutes(order.departs)
            line = _Line(
                order.train,
                order.origin,
                departs,
                order.destination,
                to_minutes(order.arrives or order.departs),
            )
            over_links = order.kind == "light" and order.train is None
            tied, counted = self._runs_for(order, departs)
            if tied:
                free = [section for section in tied if (section, order.fixed) not in taken] or tied
                chosen = counted[order.sequence - 1 :] if order.sequence else []
                section = (chosen or free)[0]
                taken.add((section, order.fixed))
                if section not in self._lines:
                    continue
                line, names = self._lines[section], set(order.units) - on[section]
                on[section] |= names
                self._fixed_on[section] += [order] * order.fixed
            elif order.kind == "shop":
                line, names = line._replace(train=None, destination=order.origin), set(order.units)
            elif order.destination is None and order.kind != "haul":
                continue
            else:
                names = set(order.units)
                if over_links and (order.arrives is None or departs >= self.now):
                    if (minutes := self._over_links(order, line.arrives - departs)) is None:
                        continue
                    line = line._replace(arrives=departs + minutes)
                if over_links and departs >= self.now:
                    self.ordered[line[1:]] |= names
                    self.fixed += [(order, line[1:])] * order.fixed
            for name in names if line.departs < self.now else ():
                self._past[name].append(
                    (
                        line,
                        order.kind if not tied or section.hauls else self.whole.legs[section.position].kind,
                    )
                )
        return on

    def _runs_for(self, order: Order, departs: int) -> tuple[list[Section], list[Section]]:
        """Those that fit best, and those that Sequence counts through."""
        if order.kind == "shop" or (order.train is None and order.kind != "haul"):
            return [], []
        ranked = defaultdict(list)
        for s in (
            self._workings.sections.get(order.train, ())
            if order.day is None
            else self._workings.on(order.train, order.day)
        ):
            if (s.origin, s.hauls) == (order.origin, order.kind == "haul"):
                now = self._lines.get(s, s)
                near = min(abs(s.departs - departs), abs(now.departs - departs))
                kind = order.kind if s.hauls else self.whole.legs[s.position].kind
                same_end = order.destination in (None, s.destination, now.destination)
                if order.day is not None or near <= 12 * 60:
                    ranked[near, kind != order.kind, not same_end, abs(s.departs - departs)].append(s)
        tied = sorted(ranked[min(ranked)], key=lambda s: s.position) if ranked else []
        as_timetabled = sorted((key[3], key[1], key[2], s.position, s) for key in ranked for s in ranked[key])
        return tied, [line[-1] for line in as_timetabled] if order.train and order.day is not None else tied

    def _over_links(self, order: Order, allowed: int) -> int | None:
        """How long an ordered light run takes: as ordered, or with no arrival, as its cheapest chain does."""
        timed = order.arrives is not None
        queue, seen = [(0, 0, order.origin)], set()
        while queue:
            first, minutes, yard = heappop(queue)
            if yard == order.destination != order.origin:
                return (allowed if minutes <= allowed else None) if timed else minutes
            for link in self.whole.links if yard not in seen else ():
                if yard in (link.origin, link.destination):
                    other, more = (
                        link.origin if yard == link.destination else link.destination,
                        span_minutes(link.hours),
                    )
                    heappush(queue, (first + (more if timed else cents(link.cost)), minutes + more, other))
            seen.add(yard)
        return None

    def _cut_at_now(self, on: dict[Section, set[str]]) -> None:
        whole, demand, legs, leg_number = self.whole, list[Demand](), list[Leg](), {}
        sections = sorted(self._lines, key=lambda section: section.position)
        for s in (section for section in sections if self._lines[section].departs >= self.now):
            line, key = self._lines[s], ("haul", len(demand)) if s.hauls else ("leg", len(legs))
            departs, arrives = (from_minutes(minute, whole.dated) for minute in (line.departs, line.arrives))
            if on.get(s):
                self.ordered[key] = on[s]
                self.fixed += [(order, key) for order in self._fixed_on[s]]
            if s.hauls:
                ends = None if line.destination is None else arrives
                demand.append(
                    replace(
                        whole.demand[s.position], when=departs, destination=line.destination, arrives=ends
                    )
                )
                continue
            leg_number[s.position] = len(legs)
            begun = [
                r
                for r in self._workings.sections[line.train]
                if r.hauls and r in self._lines and self._lines[r].departs <= line.departs
            ]
            owner = max(begun, key=lambda row: self._lines[row].departs, default=None)
            if (
                owner
                and self._lines[owner].departs < self.now
                and whole.demand[owner.position].hp
                and not on.get(owner)
            ):
                self.stranded.add(len(legs))
            legs.append(replace(whole.legs[s.position], departs=departs, arrives=arrives))
        manual = whole.manual and [
            replace(move, leg=leg_number[move.leg]) for move in whole.manual if move.leg in leg_number
        ]
        self.problem = replace(whole, demand=demand, legs=legs, manual=manual)

    def _position(self, name: str, index: int) -> Position:
        supply, turnaround = self.whole.supply[index], span_minutes(self.whole.settings.turnaround_hours)
        spans = [
            (
                min(to_minutes(e.since), self.now) if e.since is not None else self.now,
                _EVER if e.until is None else to_minutes(e.until),
                e.since is None,
            )
            for e in self.whole.events
            if e.event == "out of service" and e.unit == name
        ]
        state: _State = supply.yard, to_minutes(supply.available), to_minutes(supply.available), None
        asked = visit = next((row for row in self.whole.shop if row.unit == name), None)
        past = sorted(self._past.get(name, ()), key=lambda one: (one[0].departs, one[0].arrives))
        for departs, together in groupby(past, lambda one: one[0].departs):
            out = any(since <= departs < until for since, until, _ in spans)
            made, state = _furthest(
                state, [o for o in together if o[1] in ("deadhead", "shop") or not out], turnaround
            )
            for line in (line for line, kind in made if kind == "shop"):
                if (
                    asked
                    and line.origin in asked.yards
                    and (
                        asked.earliest is None
                        or max(line.arrives, line.departs + 1) > to_minutes(asked.earliest)
                    )
                ):
                    visit = None
                    spans = [s for s in spans if s[1] < _EVER or (s[0] >= line.arrives and not s[2])]
        yard, arrived, ready, train = state
        dead = visit is not None and any(until == _EVER for _, until, _ in spans)
        held = max([self.now, *(until for _, until, _ in spans if until < _EVER or not dead)])
        times = max(arrived, self.now), max(ready, held)
        return Position(index, yard if held < _EVER else None, *times, train, held, visit, dead)


_State = tuple[str | None, int, int, str | None]
"""A unit's yard, its arrival there, when it is ready, and the train that it came on."""


_Orders = list[tuple[_Line, str]]


def _furthest(state: _State, orders: _Orders, turnaround: int) -> tuple[_Orders, _State]:
    """The most of one minute's orders that a unit can follow, and where that leaves it."""
    best, tried = (_Orders(), state), set()
    for place, (line, kind) in enumerate(orders):
        way = line.destination, line.arrives
        if (
            line.origin == state[0]
            and state[1] <= line.departs
            and way not in tried
            and len(best[0]) < len(orders)
        ):
            tried.add(way)
            after = line.destination, line.arrives, line.arrives + turnaround * (kind != "shop"), line.train
            made, end = _furthest(after, orders[:place] + orders[place + 1 :], turnaround)
            best = ([(line, kind), *made], end) if len(made) >= len(best[0]) else best
    return best
