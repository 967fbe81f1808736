"""Reasons that hold for every plan: what could get to a row if no other train wanted anything."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate

from locoplan.analysis.reasons.naming import name_route, of_types
from locoplan.analysis.reasons.routes import POSSIBLE, Label, Routes, State
from locoplan.analysis.result import Reason
from locoplan.clock import from_minutes, to_minutes
from locoplan.problem import Demand
from locoplan.situation import Situation
from locoplan.texts import Text, some

Reach = dict[tuple[str, str], int]
"""By type and yard of Supply, how many of its units could be in time."""


def best_power(situation: Situation, row: Demand, counts: Mapping[str, int], *, capped: bool = True) -> int:
    """The HP of these units, or of the strongest of them that Max units allows."""
    slots = row.max_units if capped and row.max_units is not None else sum(counts.values())
    power = 0
    for loco in sorted(counts, key=situation.hp.__getitem__, reverse=True):
        power += min(slots, counts[loco]) * situation.hp[loco]
        slots -= min(slots, counts[loco])
    return power


def over_max_units(situation: Situation, row: Demand) -> tuple[list[Reason], int]:
    """Also gives the most HP that the row can get."""
    strongest = situation.strongest_hp(row)
    most = row.hp if row.max_units is None else min(row.hp, row.max_units * strongest)
    text = Text("reason.max_units", count=row.max_units, most=most, needed=-(-row.hp // strongest))
    return [Reason("max_units", text)] * (most < row.hp), most


class Facts:
    def __init__(self, routes: Routes) -> None:
        self.routes = routes
        self.situation = situation = routes.situation
        self.fleet: Counter[str] = Counter()
        rows: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
        for start, count in situation.starts.items():
            self.fleet[start.type] += count
            rows[start.type, start.yard].append((start.earliest, count))
        self._supply: dict[str, dict[str, tuple[list[int], list[int]]]] = defaultdict(dict)
        """By type and yard, the times at which units come, and how many there are before each."""
        self.first_supply: dict[str, dict[str, int]] = defaultdict(dict)
        for (loco, yard), entries in rows.items():
            entries.sort()
            totals = list(accumulate((count for _, count in entries), initial=0))
            self._supply[loco][yard] = [time for time, _ in entries], totals
            self.first_supply[loco][yard] = entries[0][0]
        self._arrivals: dict[object, tuple[dict[str, Label], Iterator[Label]]] = {}

    def about(self, demand: int) -> tuple[list[Reason], int]:
        """What keeps the row short in any plan, and an upper limit on the HP that it can get."""
        situation, row = self.situation, self.situation.demand[demand]
        parts, most = over_max_units(situation, row)
        reach = self._reach(demand, most, POSSIBLE)
        counts = _by_type(reach)
        power = best_power(situation, row, counts)
        if power >= most:
            return parts, most

        total = best_power(situation, row, counts, capped=False)
        if total < row.hp:
            parts += self._too_few(row, reach, total)
        if power < total and most == row.hp:
            parts.append(Reason("max_units", Text("reason.too_weak", count=row.max_units, most=power)))
        if not situation.settings.light_moves:
            wider = self._reach(demand, most, POSSIBLE | State.BANNED)
            if best_power(situation, row, _by_type(wider)) > power:
                yards = [yard for (loco, yard), count in wider.items() if count > reach.get((loco, yard), 0)]
                parts.append(Reason("light_banned", Text("reason.light_would_reach", yards=some(yards))))
        return parts, power

    def _reach(self, demand: int, enough: int, states: int) -> Reach:
        """Every unit that could be in time, unless enough of them are found first."""
        situation, row = self.situation, self.situation.demand[demand]
        types = sorted(situation.allowed_types(row), key=situation.hp.__getitem__, reverse=True)
        reach: Reach = {}
        counts: Counter[str] = Counter()

        def add(loco: str, yard: str, deadline: int) -> bool:
            if (loco, yard) in reach or yard not in self._supply[loco]:
                return False
            times, totals = self._supply[loco][yard]
            reach[loco, yard] = totals[bisect_right(times, deadline)]
            counts[loco] += reach[loco, yard]
            return reach[loco, yard] > 0 and best_power(situation, row, counts) >= enough

        when = to_minutes(row.when)
        if not enough or any(add(loco, row.yard, when) for loco in types):
            return reach
        for family in self.routes.families(types):
            for label in self.routes.leading_to(demand, family, states, ("supply", self.first_supply)):
                if any(add(loco, label.yard, -label.time) for loco in family):
                    return reach
                if all(counts[k] == self.fleet[k] or counts[k] * situation.hp[k] >= row.hp for k in family):
                    break
        return reach

    def _too_few(self, row: Demand, reach: Reach, power: int) -> Iterator[Reason]:
        types, of = self.situation.allowed_types(row), of_types(self.situation, row)
        fleet = sum(self.fleet[loco] for loco in types)
        fleet_power = sum(self.fleet[loco] * self.situation.hp[loco] for loco in types)
        there = sum(reach.values())
        if not fleet:
            yield Reason("small_fleet", Text("reason.no_fleet", of=of))
            return
        if there < fleet:
            kind = "too_few" if there else "unreachable"
            fields = {"count": there, "hp": power} if there else {}
            yield Reason(kind, Text(f"reason.{kind}", yard=row.yard, when=row.when, of=of, **fields))
            # A unit that is due at the shop may not be free to come.
            if not any(
                unit.appointment and unit.start.type in types for unit in self.situation.named.values()
            ):
                yield self._next_unit(row, reach, kind)
        if fleet_power < row.hp:
            yield Reason("small_fleet", Text("reason.small_fleet", count=fleet, hp=fleet_power, of=of))

    def _next_unit(self, row: Demand, reach: Reach, kind: str) -> Reason:
        """When the first of the units that are not in time could be ready."""
        found = [
            self._first_arrival(family, reach, row.yard)
            for family in self.routes.families(self.situation.allowed_types(row))
        ]
        label = min(filter(None, found), key=lambda label: label.time, default=None)
        which = Text("reason.first" if kind == "unreachable" else "reason.next")
        if label is None:
            return Reason(kind, Text("reason.never" if kind == "unreachable" else "reason.no_more"))
        ready = from_minutes(label.time + self.situation.turnaround, self.situation.dated)
        hops = label.hops()[::-1]
        if not hops:
            return Reason(kind, Text("reason.supplied", which=which, time=ready), first_at=ready)
        route = name_route(self.situation, hops)
        key = "reason.if_it_runs" if any(hop.state & State.NOT_RUNNING for hop in hops) else "reason.comes"
        if key == "reason.comes" and label.time <= to_minutes(row.when):
            key = "reason.comes_turning"
        return Reason(
            kind, Text(key, which=which, time=ready, yard=hops[0].origin, route=route), first_at=ready
        )

    def _first_arrival(self, family: tuple[str, ...], reach: Reach, yard: str) -> Label | None:
        # Rows that the same units can reach share one search, which goes on from where it stopped.
        key = (
            family,
            frozenset((source, count) for source, count in reach.items() if count and source[0] in family),
        )
        if key not in self._arrivals:
            starts = []
            for loco in family:
                for origin, (times, totals) in self._supply[loco].items():
                    later = bisect_right(totals, reach.get((loco, origin), 0)) - 1
                    if later < len(times):
                        starts.append((origin, times[later] - self.situation.turnaround, None))
            self._arrivals[key] = {}, self.routes.forwards.labels(starts, family[0], POSSIBLE & ~State.SHUT)
        known, labels = self._arrivals[key]
        while yard not in known and (label := next(labels, None)):
            known.setdefault(label.yard, label)
        return known.get(yard)


def _by_type(reach: Reach) -> Counter[str]:
    counts: Counter[str] = Counter()
    for (loco, _), count in reach.items():
        counts[loco] += count
    return counts
