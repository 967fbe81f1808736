"""Gives units to a plan's counts so that as many as possible stay on their ordered runs.

A pass in order of time makes a first assignment. That hands a failed unit's trouble down the week, so each
group of units that have taken one another's runs is then assigned anew, as a small multi-commodity flow.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any

from locoplan.analysis.units.replay import Event
from locoplan.analysis.units.rides import Ride, Trip
from locoplan.plan import RunKey
from locoplan.situation import Situation, Start

Wanted = Mapping[RunKey, Iterable[str]]
"""The units that each run should have."""

_GROUP = 14
_GROUP_WORK, _ALL_WORK = 0.15, 2.0
"""By CP-SAT's own clock, so that the same plan always gets the same units."""
_SETTINGS = "num_workers: 1 linearization_level: 2 cp_model_probing_level: 0 catch_sigint_signal: false"


def keep_to_orders(
    situation: Situation, events: Sequence[Event], wanted: Wanted, types: Iterable[str] = ()
) -> list[list[Ride]]:
    """Each unit's rides."""
    numbers = {unit.name: number for number, unit in enumerate(situation.units) if not unit.absent}
    worth: dict[RunKey, dict[int, int]] = {
        key: {numbers[n]: 1 for n in on if n in numbers} for key, on in wanted.items()
    }
    work: list[list[Ride]] = [[] for _ in situation.units]
    budget = _ALL_WORK
    for loco in types or situation.hp:
        starts = {
            n: situation.units[n].start for n in numbers.values() if situation.units[n].start.type == loco
        }
        trips = [trip for _, _, leaves, trip in events if leaves and loco in trip.units]
        fleet = _Fleet(starts, trips, [trip.units[loco] for trip in trips], worth)
        budget -= fleet.improve(budget)
        for number, turns in fleet.lines.items():
            work[number] = [ride for turn in turns for ride in trips[turn].rides]
    return work


class _Fleet:
    """One type's units. A turn is a place in `trips`, and a line is the turns that a unit takes."""

    def __init__(
        self,
        starts: dict[int, Start],
        trips: list[Trip],
        counts: list[int],
        worth: Mapping[RunKey, dict[int, int]],
    ) -> None:
        self.starts, self.trips, self.counts = starts, trips, counts
        self.worth = [Counter[int]() for _ in trips]
        self.ordered: dict[int, list[int]] = {number: [] for number in starts}
        for turn, trip in enumerate(trips):
            for ride in trip.rides if worth else ():
                self.worth[turn].update({n: w for n, w in worth.get(ride.key, {}).items() if n in starts})
            for number in self.worth[turn]:
                self.ordered[number].append(turn)
        self.lines = self._in_time_order(safely=False) or self._in_time_order(safely=True)

    def _in_time_order(self, safely: bool) -> dict[int, list[int]]:
        """Taking the units that are still aboard first can never leave a later trip short."""
        lines: dict[int, list[int]] = {number: [] for number in self.starts}
        yards: dict[str, dict[int, Start]] = defaultdict(dict)
        for number, start in self.starts.items():
            yards[start.yard][number] = start
        for turn, trip in enumerate(self.trips):
            ride, here = trip.rides[0], yards[trip.rides[0].origin]
            ranked = []
            for number, start in here.items():
                if start.can_take(ride):
                    turning, orders = max(start.ready - ride.departs, 0), self.ordered[number]
                    later = bisect_right(orders, turn)
                    needed_here = (
                        later < len(orders) and self.trips[orders[later]].rides[0].origin == ride.origin
                    )
                    stays = ride.train is not None and start.train == ride.train
                    preference = (
                        -self.worth[turn][number],
                        -turning,
                        needed_here,
                        not stays,
                        not lines[number],
                    )
                    ranked.append((-turning * safely, *preference, number))
            if len(ranked) < self.counts[turn]:
                return {}
            for *_, number in sorted(ranked)[: self.counts[turn]]:
                lines[number].append(turn)
                after = here.pop(number).after(trip.rides[-1])
                yards[after.yard][number] = after
        return lines

    def improve(self, budget: float) -> float:
        """Gives the work spent."""
        spent, tried, gained = 0.0, set(), True
        while gained:
            gained, rivals = False, self._rivals()
            for number in sorted(rivals):
                group = self._group(number, rivals)
                if spent < budget and (state := frozenset((n, *self.lines[n]) for n in group)) not in tried:
                    before = self._score(group)
                    spent += self._reassign(group)
                    tried |= {state, frozenset((n, *self.lines[n]) for n in group)}
                    if self._score(group) > before:
                        gained, rivals = True, self._rivals()
        return spent

    def _score(self, group: Iterable[int]) -> int:
        return sum(self.worth[turn][number] for number in group for turn in self.lines[number])

    def _rivals(self) -> dict[int, dict[int, None]]:
        """For each unit, those that have a run ordered for it, or whose run it has."""
        on: dict[int, set[int]] = defaultdict(set)
        for number, turns in self.lines.items():
            for turn in turns:
                on[turn].add(number)
        rivals: dict[int, dict[int, None]] = defaultdict(dict)
        for turn, wanted in enumerate(self.worth):
            for missed, instead in product(
                sorted(wanted.keys() - on[turn]), sorted(on[turn] - wanted.keys())
            ):
                rivals[missed][instead] = rivals[instead][missed] = None
        return rivals

    def _group(self, first: int, rivals: Mapping[int, Iterable[int]]) -> list[int]:
        """Its rivals and theirs, and then units with no orders that stand where these do."""
        # A unit that has lost no order may have to give way, and a small fleet can be taken whole.
        if len(self.starts) <= _GROUP:
            return sorted(self.starts)
        group = [first]
        for number in group:
            group += [other for other in rivals.get(number, ()) if other not in group][: _GROUP - len(group)]
        yards = {self.trips[turn].rides[0].origin for number in group for turn in self.lines[number]}
        idle = (
            n
            for n, start in self.starts.items()
            if not self.lines[n] and start.yard in yards and n not in group
        )
        return sorted([*group, *islice(idle, 2)]) if len(group) > 1 else group

    def _reassign(self, group: list[int]) -> float:
        from ortools.sat.python import cp_model

        model, loads = cp_model.CpModel(), Counter(turn for number in group for turn in self.lines[number])
        takes = {(number, turn): model.new_bool_var("") for number in group for turn in sorted(loads)}
        for turn, load in loads.items():
            model.add(sum(takes[number, turn] for number in group) == load)
        for number in group:
            stock: dict[str, Any] = defaultdict(int)
            stock[self.starts[number].yard] = 1
            # Each arrival that may still be turning round, with whether this unit made it.
            turning: list[tuple[Start, Any]] = [(self.starts[number], 1)]
            for turn in sorted(loads):
                ride, taken = self.trips[turn].rides[0], takes[number, turn]
                model.add_hint(taken, turn in self.lines[number])
                turning = [(start, made) for start, made in turning if start.ready > ride.departs]
                for start, made in turning:
                    if start.yard == ride.origin and not start.can_take(ride):
                        model.add(taken + made <= 1)
                left = model.new_bool_var("")
                model.add(left == stock[ride.origin] - taken)
                stock[ride.origin] = left
                after = self.starts[number].after(self.trips[turn].rides[-1])
                stock[after.yard] = stock[after.yard] + taken
                turning.append((after, taken))
        model.maximize(sum(self.worth[turn][number] * taken for (number, turn), taken in takes.items()))
        solver = cp_model.CpSolver()
        solver.parameters.parse_text_format(_SETTINGS)
        solver.parameters.max_deterministic_time = _GROUP_WORK
        found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        if found and solver.objective_value > self._score(group):
            self.lines |= {n: [turn for turn in sorted(loads) if solver.value(takes[n, turn])] for n in group}
        # Building the model takes time too.
        return float(solver.deterministic_time) + len(takes) / 50_000
