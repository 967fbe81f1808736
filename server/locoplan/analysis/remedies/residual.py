"""What a plan leaves open: where its units stand, and the ways by which one more could travel."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import permutations

from locoplan.analysis.changes import runs_of
from locoplan.analysis.counts import Counts, counts_of
from locoplan.analysis.remedies.spares import NEEDS_EDIT, Label, Place, Stand, Stock, Way, Ways
from locoplan.analysis.result import Itinerary
from locoplan.clock import cents
from locoplan.plan import Plan, RunKey
from locoplan.situation import Run, Situation, Start
from locoplan.situation.events import NEVER
from locoplan.situation.lines import Lines

_LONGEST_TOW = 12


class Residual:
    def __init__(
        self, situation: Situation, plan: Plan, itineraries: Sequence[Itinerary], deadline: float
    ) -> None:
        self._deadline = deadline
        self.situation, self.plan, self.itineraries = situation, plan, itineraries
        self.missing = {short.demand: short.hp for short in plan.unmet_demand}
        self.stands: dict[str | None, list[Stand]] = defaultdict(list)
        """By the train that the unit came on, and by the one that it goes on."""
        self._undone: dict[str, list[Way]] = defaultdict(list)
        steps: dict[Place, Counter[int]] = defaultdict(Counter)
        # A named unit keeps its line, and can be lent only from its end.
        lines = Lines(situation, plan.lines)
        for unit, line in zip(lines.afterwards().units, itineraries, strict=True):
            if not unit.absent:
                runs = list(runs_of(situation, plan, line))
                self._follow(unit.start, runs[len(lines.runs.get(unit.name, ())) :], steps)
        self.stock = Stock(dict(steps), counts_of(situation, plan))
        self.ways = cache(self._ways)
        self.labels = cache(lambda loco: self.search(self.stock, loco))
        self._light = cache(self._light_from)

    def search(self, stock: Stock, loco: str) -> dict[str, list[Label]]:
        return self.ways(loco).search(stock, loco, ((yard, NEVER) for yard in self.situation.yards))

    def load(self, counts: Counts, run: Run) -> int:
        return sum(counts.get((run.key, loco), 0) for loco in self.situation.hp)

    def fits(self, counts: Counts, demand: int, loco: str) -> bool:
        """Rule 5: whether the consist would still hold no spare."""
        hp, row = self.situation.hp, self.situation.demand[demand]
        consist = [hp[name] for name in hp for _ in range(counts.get(((demand, None), name), 0))] + [hp[loco]]
        return row.destination is None or sum(consist) - min(consist) < row.hp

    def _follow(self, start: Start, runs: list[Run], steps: dict[Place, Counter[int]]) -> None:
        came, trip = None, list[Run]()
        for run in (*runs, None):
            until = NEVER if run is None else run.departs
            if start.yard and start.ready <= until:
                stand = Stand((start.yard, start.type), start.ready, until, came, run)
                steps[stand.place][stand.since] += 1
                steps[stand.place][until] -= run is not None
                for train in {one.train for one in (came, run) if one}:
                    self.stands[train].append(stand)
                if trip and all(one.kind != "haul" for one in trip) and self.situation.manual is None:
                    way = start.yard, start.ready, trip[0].origin, trip[0].departs
                    self._undone[start.type].append(Way(*way, 0, tuple(trip), -1))
                trip = []
            elif came is None and run:
                # Still aboard from before Now, so it stood nowhere that it could be left.
                trip.append(replace(run, kind="haul"))
            if run:
                came, start = run, start.after(run)
                trip.append(run)

    def _ways(self, loco: str) -> Ways:
        situation, ways = self.situation, [*self._tows, *self._undone[loco]]
        for demand in () if situation.settings.whole_trains else self.missing:
            run, row = situation.hauls[demand], situation.demand[demand]
            room = row.max_units is None or self.load(self.stock.counts, run) < row.max_units
            if (
                run.destination
                and room
                and loco in situation.allowed_types(row)
                and self.fits(self.stock.counts, demand, loco)
            ):
                ways.append(Way(run.origin, run.departs, run.destination, run.ready, 1, (run,)))
        return Ways(ways, self._light, self._deadline)

    @cached_property
    def _tows(self) -> list[Way]:
        """From each leg to each later stop of its train that comes too soon for a turnaround."""
        situation, ways = self.situation, []
        onward: dict[tuple[str | None, str | None], list[tuple[Run, int]]] = defaultdict(list)
        rows = Counter(leg.row for leg in situation.problem.legs)
        loads = Counter[RunKey]()
        for (key, _), count in self.stock.counts.items():
            loads[key] += count
        for run, leg in (
            zip(situation.leg_runs, situation.legs, strict=True) if situation.manual is None else ()
        ):
            stays = run.stranded or (situation.settings.whole_trains and run.powered_by in self.missing)
            full = loads[run.key] >= run.capacity
            # A row that stands for several days cannot be edited for one.
            if not stays and not (full and rows[leg.row] > 1):
                onward[run.train, run.origin].append((run, run.fare + NEEDS_EDIT * (full + run.banned)))
        for first, fare in (one for runs in onward.values() for one in runs):
            runs: tuple[Run, ...] = (first,)
            last = first
            while len(runs) <= _LONGEST_TOW:
                ways.append(Way(first.origin, first.departs, last.destination or "", last.ready, fare, runs))
                soon = (
                    one
                    for one in onward.get((last.train, last.destination), ())
                    if last.arrives <= one[0].departs < last.ready and one[0] not in runs
                )
                if not (following := next(soon, None)):
                    break
                last, fare, runs = following[0], fare + following[1], (*runs, following[0])
        return ways

    def _light_from(self, yard: str) -> list[Way]:
        """Over links, or else as a new light leg, wherever a train shows that there is track."""
        situation, ways = self.situation, []
        if situation.manual is not None:
            return []
        banned = NEEDS_EDIT * (not situation.settings.light_moves)
        for chain in situation.track.chains_from(situation.yards.index(yard)):
            to = situation.yards[chain.yards[-1]]
            ways.append(Way(yard, 0, to, chain.minutes + situation.turnaround, chain.cost + banned, ()))
        linked = {way.destination for way in ways}
        for to, minutes in self._running[yard].items():
            if to not in linked:
                cost = cents(situation.settings.light_cost) + NEEDS_EDIT + banned + NEEDS_EDIT // 8
                ways.append(Way(yard, 0, to, minutes + situation.turnaround, cost, ()))
        return ways

    @cached_property
    def _running(self) -> dict[str, dict[str, int]]:
        found: dict[str, dict[str, int]] = defaultdict(dict)
        for run in self.situation.runs:
            if run.destination and run.destination != run.origin:
                for here, there in permutations((run.origin, run.destination)):
                    found[here][there] = min(found[here].get(there, NEVER), run.arrives - run.departs)
        return found
