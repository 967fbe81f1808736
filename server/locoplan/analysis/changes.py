"""The orders that a plan changes, each with its cause where that is known."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from locoplan.analysis.result import Change, Itinerary
from locoplan.analysis.units.rides import run_of
from locoplan.clock import to_minutes
from locoplan.plan import Plan, RunKey
from locoplan.situation import Situation
from locoplan.situation.events import NEVER
from locoplan.situation.orders import Booking
from locoplan.situation.runs import Run
from locoplan.texts import Text, some


def planned_units(
    situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]
) -> dict[RunKey, tuple[Run, list[str]]]:
    found: dict[RunKey, tuple[Run, list[str]]] = {}
    for line in itineraries:
        for run in runs_of(situation, plan, line):
            found.setdefault(run.key, (run, []))[1].append(line.unit)
    return found


def runs_of(situation: Situation, plan: Plan, line: Itinerary) -> Iterator[Run]:
    for step in line.steps:
        if step.demand is not None:
            yield situation.hauls[step.demand]
        elif step.move is not None:
            yield run_of(situation, plan.moves[step.move])
        elif step.activity == "shop" and step.ends is not None:
            begins, ends = to_minutes(step.starts), to_minutes(step.ends)
            yield Run("shop", None, step.origin, begins, step.origin, ends, ends, visitor=line.unit)


def changed_orders(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> tuple[Change, ...]:
    if not situation.problem.orders:
        return ()
    planned, causes = planned_units(situation, plan, itineraries), _Causes(situation, plan, itineraries)
    hp = {unit.name: situation.hp[unit.start.type] for unit in situation.units}
    changes = []
    for key, (run, _) in ({**situation.ordered} | planned).items():
        now, then = planned.get(key, (run, []))[1], list(situation.ordered.get(key, (run, ()))[1])
        on, off = tuple(n for n in now if n not in then), tuple(n for n in then if n not in now)
        if (on or off) and run.kind != "shop":
            need = 0 if run.demand is None else situation.demand[run.demand].hp
            missing, before = (max(need - sum(hp.get(name, 0) for name in names), 0) for names in (now, then))
            power: Literal["lost", "gained"] | None = (
                None if missing == before else "lost" if missing > before else "gained"
            )
            why = [*(causes.off(name, run) for name in off), *(causes.on(name, run) for name in on)]
            kept = tuple(name for name in now if name in then)
            changes.append(Change(run, on, off, kept, missing, power, _together(why)))
    return tuple(
        sorted(changes, key=lambda change: (change.run.departs, change.run.origin, change.run.kind != "haul"))
    )


_Cause = tuple[str, Text] | None
"""A unit, and a sentence that still lacks it."""


def _together(causes: Iterable[_Cause]) -> tuple[Text, ...]:
    """Units with the same cause share a sentence."""
    units: dict[Text, list[str]] = {}
    for name, text in filter(None, causes):
        units.setdefault(text, []).append(name)
    return tuple(
        Text(text.key, **text.fields, units=some(names, 9), count=len(names)) for text, names in units.items()
    )


class _Causes:
    def __init__(self, situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> None:
        self._situation, self._units = situation, {unit.name: unit for unit in situation.units}
        self._planned = {line.unit: list(runs_of(situation, plan, line)) for line in itineraries}
        self._short = {short.demand for short in plan.unmet_demand}
        self._booked: dict[str, list[Booking]] = defaultdict(list)
        for booking in sorted(situation.bookings, key=lambda one: one.run.departs - self._delay(one)):
            for name in booking.order.units:
                self._booked[name].append(booking)

    def off(self, name: str, run: Run) -> _Cause:
        """The nearest event along the unit's own orders, or else what it does instead."""
        situation, unit = self._situation, self._units.get(name)
        if unit is None or unit.absent == "gone":
            return name, Text("changes.cause.unknown")
        until = max((outage.until for outage in situation.disruption.outages.get(name, ())), default=-NEVER)
        if run.departs < until:
            return name, Text("changes.cause.out") if until == NEVER else Text(
                "changes.cause.out_until", time=situation.time(until)
            )
        made = [one for one in self._planned[name] if one.departs <= run.departs]
        there = made[-1] if made else unit.last
        start = unit.start.after(made[-1]) if made else unit.start
        if there and there.kind == "shop" and there.ready > run.departs:
            return name, Text("changes.cause.in_shop", yard=there.origin, time=situation.time(there.ready))
        asked = None if any(one.kind == "shop" for one in made) else unit.appointment
        if asked and run.kind != "deadhead" and run.departs > asked.works_until:
            return name, Text("changes.cause.out" if asked.dead else "changes.cause.overdue")
        booked = [
            booking
            for booking in self._booked[name]
            if booking.order.units
            and booking.run is not run
            and booking.run.departs < run.departs + self._delay(booking)
        ]
        if not start.can_take(run):
            if (
                booked
                and (section := (before := booked[-1]).section)
                and section in situation.disruption.moved
            ):
                if before.dropped or before.run.destination != section.destination:
                    return name, Text("changes.cause.cancelled", train=before.order.train)
                if section.destination == run.origin and not unit.start.after(before.run).can_take(run):
                    return name, Text(
                        "changes.cause.late", train=before.run.train, time=situation.time(before.run.arrives)
                    )
            if instead := self._stands_in_for(name, made):
                return name, Text(
                    "changes.cause.stands_in", others=some(instead), train=made[-1].train or made[-1].origin
                )
            if there and there.train and there.ready > run.departs:
                return name, Text("changes.cause.with", train=there.train)
            if until > -NEVER and not made:
                return name, Text("changes.cause.was_out", yard=start.yard)
            key = "changes.cause.elsewhere" if start.yard != run.origin else "changes.cause.not_ready"
            return (name, Text(key, yard=start.yard)) if start.yard else None
        if visit := self._next_visit(name, run):
            return name, Text("changes.cause.for_shop", yard=visit.origin)
        if haul := self._next_haul(name, run):
            return name, Text("changes.cause.needed", train=haul.train, yard=haul.origin)
        return name, Text("changes.cause.stays" if self._stays(run) else "changes.cause.spare")

    def on(self, name: str, run: Run) -> _Cause:
        if run.kind != "haul" and (visit := self._next_visit(name, run)):
            return name, Text("changes.cause.for_shop", yard=visit.origin)
        haul = None if run.kind == "haul" else self._next_haul(name, run)
        return (name, Text("changes.cause.to_haul", train=haul.train, yard=haul.origin)) if haul else None

    def _stands_in_for(self, name: str, made: list[Run]) -> list[str]:
        """Those whose order it has on its last run."""
        ordered = self._situation.ordered.get(made[-1].key, (None, {}))[1] if made else {}
        lost = (n for n in ordered if all(run.key != made[-1].key for run in self._planned.get(n, ())))
        return [] if name in ordered else list(lost)

    def _stays(self, run: Run) -> bool:
        """Under Whole trains, a train that lacks any of its power does not run, and nor do its legs."""
        row = run.powered_by if run.demand is None else run.demand
        return run.stranded or (self._situation.settings.whole_trains and row in self._short)

    def _delay(self, booking: Booking) -> int:
        return max(booking.run.departs - to_minutes(booking.order.departs), 0)

    def _next_visit(self, name: str, run: Run) -> Run | None:
        """If it comes before any haul."""
        ahead = (r for r in self._planned[name] if r.kind in ("haul", "shop") and r.departs >= run.departs)
        return first if (first := next(ahead, None)) and first.kind == "shop" else None

    def _next_haul(self, name: str, run: Run) -> Run | None:
        return next(
            (r for r in self._planned[name] if r.kind == "haul" and r.train and r.departs >= run.departs),
            None,
        )
