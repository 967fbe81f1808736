"""What is left to plan: named units, where and when each starts, and one list of the runs ahead."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import count, islice

from locoplan.clock import Time, cents, from_minutes, span_minutes, to_minutes
from locoplan.faults import Fault
from locoplan.fleet import named_units
from locoplan.plan import Hire, RunKey
from locoplan.problem import Demand, Leg, ManualMove, Problem
from locoplan.situation.events import NEVER, Disruption
from locoplan.situation.findings import Findings, hint
from locoplan.situation.links import Track
from locoplan.situation.orders import Booking, FixedOrder, Matcher, book
from locoplan.situation.period import period_of
from locoplan.situation.runs import Run
from locoplan.situation.shop import appointments
from locoplan.situation.units import Start, Unit, mark_leads, mark_turns, place_units
from locoplan.texts import Text
from locoplan.workings import Workings

__all__ = ["Run", "Situation", "Start", "Unit"]


class Situation:
    """What the solver plans and a result describes. Only the audit goes back to the problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.settings, self.dated = problem, problem.settings, problem.dated
        self.yards, self.hp, self.penalty = problem.yards, problem.hp, problem.penalty
        self.allowed_types, self.strongest_hp = problem.allowed_types, problem.strongest_hp
        self.links, self.track = problem.links, Track(problem)
        self.turnaround = span_minutes(self.settings.turnaround_hours)
        self.now = -NEVER if self.settings.now is None else to_minutes(self.settings.now)
        self.handling = cents(self.settings.handling_cost)
        self.hire_costs = {t.name: cents(t.hire_cost) for t in problem.types if t.hire_cost is not None}
        self.hirable = {} if self.settings.hire_limit == 0 else self.hire_costs
        """Those of `hire_costs` of which the Hire limit allows any."""
        self.findings = Findings()
        self.period = period_of(problem, self.findings)
        """Under Repeat days, the one that is planned."""
        self.workings = Workings(problem)
        at_desk = problem.events or problem.orders or problem.shop
        names = {unit.name for unit in named_units(problem)} if at_desk else set()
        self.disruption = Disruption(problem, problem.events, self.workings, names, self.findings)

        demand, legs = self.disruption.timetable()
        runs = {(True, index): self._haul(row) for index, row in demand.items()}
        runs |= {(False, index): self._leg_run(leg) for index, leg in legs.items()}
        self.bookings = tuple(book(self, runs)) if problem.orders else ()
        """One for each row of Orders."""
        self._look_ahead(demand, legs, runs)
        if self.period:
            for run in self.runs:
                self.period.fold(run)
        past: dict[str, list[Booking]] = defaultdict(list)
        self.ordered: dict[RunKey, tuple[Run, dict[str, None]]] = {}
        """Each run ahead that has orders, with the names on them."""
        for booking in (booking for booking in self.bookings if not booking.dropped):
            for name in booking.order.units:
                if name not in names:
                    self.findings.warn(
                        booking.order, "Units", "unknown_unit", unit=name, hint=hint(name, names)
                    )
                if booking.past and all(other.run is not booking.run for other in past[name]):
                    past[name].append(booking)
                elif not booking.past and booking.run.kind != "shop":
                    self.ordered.setdefault(booking.run.key, (booking.run, {}))[1][name] = None
        asked = appointments(problem, names, self.findings)
        self._adopt(place_units(problem, self.now, past, self.disruption.outages, asked, self.findings))
        self.fixed = tuple(
            FixedOrder(booking.order, booking.run, known)
            for booking in self.bookings
            if booking.order.fixed and not (booking.past or booking.dropped or booking.run.kind == "shop")
            if (known := tuple(dict.fromkeys(name for name in booking.order.units if name in names)))
        )
        pinned = {name for order in self.fixed for name in order.units}
        if pinned:
            mark_turns((unit for unit in self.units if unit.name in pinned), self.bookings)
            mark_leads((order.run for order in self.fixed), self.leg_runs)
        self.named = {unit.name: unit for unit in self.units if unit.appointment or unit.name in pinned}
        """Rule 10: the units for which no other of their type can stand in."""
        types = {unit.name: unit.start.type for unit in self.units}
        self.ordered_counts = Counter(
            (key, types[n]) for key, (_, on) in self.ordered.items() for n in on if n in types
        )
        self.change_cost = cents(self.settings.change_cost) if problem.orders else 0

    def _adopt(self, units: Iterable[Unit]) -> None:
        self.units = tuple(units)
        at_hand = sorted((unit for unit in self.units if not unit.absent), key=lambda unit: unit.supply)
        self.starts = Counter(unit.start for unit in at_hand)
        """How many units have each start, in the order of Supply."""

    def with_units(self, units: Iterable[Unit]) -> "Situation":
        other = copy(self)
        other._adopt(units)
        return other

    @cached_property
    def ordered_visits(self) -> dict[str, Run]:
        """By unit, the shop visits ahead that Orders has."""
        ahead = (b for b in self.bookings if b.run.kind == "shop" and not b.past and not b.dropped)
        return {name: booking.run for booking in ahead for name in booking.order.units}

    @cached_property
    def begins(self) -> int:
        """The minute from which a hired unit is ready."""
        minutes = [run.departs for run in self.runs] + [to_minutes(s.available) for s in self.problem.supply]
        minutes += [run.departs for run, _ in self.ordered.values()]
        return self.period.start if self.period else max(min(minutes, default=0), self.now)

    def with_hired(self, hired: Sequence[Hire]) -> "Situation":
        """Rule 11. Their labels, such as `B-36 +2`, are none that Supply has."""
        units = [unit for unit in self.units if unit.supply >= 0]
        taken = {unit.name for unit in units}
        for one in hired:
            labels = (f"{one.type} +{n}" for n in count(1) if f"{one.type} +{n}" not in taken)
            start = Start(one.type, one.yard, self.begins)
            units += [
                Unit(name, True, -1, self.time(self.begins), start) for name in islice(labels, one.count)
            ]
            taken = {unit.name for unit in units}
        return self if len(units) == len(self.units) and not hired else self.with_units(units)

    def _look_ahead(
        self, demand: dict[int, Demand], legs: dict[int, Leg], runs: dict[tuple[bool, int], Run]
    ) -> None:
        """Number the runs that start at Now or later. A plan knows no others."""
        problem, places = self.problem, list(demand)
        retimed = (
            replace(problem, demand=list(demand.values()), legs=list(legs.values()))
            if problem.events
            else problem
        )
        self.demand_places = tuple(index for index in demand if runs[True, index].departs >= self.now)
        self.leg_places = tuple(index for index in legs if runs[False, index].departs >= self.now)
        """Indexes into the problem's tables."""
        self.demand = tuple(demand[index] for index in self.demand_places)
        self.legs = tuple(legs[index] for index in self.leg_places)
        self.hauls = tuple(runs[True, index] for index in self.demand_places)
        self.leg_runs = tuple(runs[False, index] for index in self.leg_places)
        self.runs = self.leg_runs + self.hauls
        for number, run in enumerate(self.hauls):
            run.demand = number
        for number, run in enumerate(self.leg_runs):
            run.leg = number
        left = {booking.run for booking in self.bookings if booking.order.units}
        for index, owner in zip(legs, retimed.leg_owners, strict=True):
            if owner is not None:
                haul, leg = runs[True, places[owner]], runs[False, index]
                leg.powered_by = haul.demand
                never_left = haul.demand is None and haul not in left and retimed.demand[owner].hp > 0
                leg.stranded = never_left and self.settings.whole_trains
        self.manual = None if problem.manual is None else tuple(self._manual_ahead(runs))
        if self.demand == () and demand:
            self.findings.warnings.append(Fault(Text("desk.all_past", now=self.settings.now), "Settings"))

    def _manual_ahead(self, runs: dict[tuple[bool, int], Run]) -> Iterator[ManualMove]:
        """A manual move before Now is for Orders to tell of."""
        for move in self.problem.manual or ():
            if (run := runs.get((False, move.leg))) is None:
                message = Text("desk.manual_cancelled", train=self.problem.legs[move.leg].train)
                self.findings.faults.append(Fault(message, "Manual", row=move.row, column="Train"))
            elif run.leg is not None:
                yield replace(move, leg=run.leg)

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.problem, self.workings, self.disruption)

    @cached_property
    def key_at(self) -> dict[tuple[bool, int], RunKey]:
        """For each run ahead, by whether it hauls and by its place in the problem."""
        places = (*self.leg_places, *self.demand_places)
        return {(run.kind == "haul", place): run.key for run, place in zip(self.runs, places, strict=True)}

    def run(self, key: RunKey) -> Run:
        match key:
            case (int(demand), None):
                return self.hauls[demand]
            case (None, int(leg)):
                return self.leg_runs[leg]
            case (str(origin), int(departs), str(destination), int(arrives)):
                return self.light_run(origin, departs, destination, arrives)
        raise KeyError(key)

    def time(self, minute: int) -> Time:
        return from_minutes(minute, self.dated)

    def light_run(self, origin: str, departs: int, destination: str, arrives: int) -> Run:
        return Run("light", None, *self.way(origin, departs, destination, arrives))

    def _leg_run(self, leg: Leg) -> Run:
        return Run(
            leg.kind,
            leg.train,
            *self.way(leg.origin, to_minutes(leg.departs), leg.destination, to_minutes(leg.arrives)),
            fare=cents(self.problem.cost_of(leg)),
            capacity=self.problem.capacity_of(leg),
            banned=leg.kind == "light" and not self.settings.light_moves,
        )

    def _haul(self, row: Demand) -> Run:
        departs = to_minutes(row.when)
        arrives = departs if row.arrives is None else to_minutes(row.arrives)
        return Run("haul", row.train, *self.way(row.yard, departs, row.destination, arrives))

    def way(
        self, origin: str, departs: int, to: str | None, arrives: int
    ) -> tuple[str, int, str | None, int, int]:
        return origin, departs, to, arrives, arrives + self.turnaround
