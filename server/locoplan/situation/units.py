"""Where each unit is at Now: where its past orders left it, or else where Supply puts it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, permutations
from typing import Literal, NamedTuple

from locoplan.clock import Time, from_minutes, to_minutes
from locoplan.fleet import named_units
from locoplan.problem import Problem
from locoplan.situation.events import NEVER, Outage
from locoplan.situation.findings import Findings
from locoplan.situation.orders import Booking
from locoplan.situation.runs import Run
from locoplan.situation.shop import Appointment


class Start(NamedTuple):
    """Where and from which minute a unit can be planned. Units with the same start are interchangeable."""

    type: str
    yard: str
    ready: int
    train: str | None = None
    """The train that it came in on at the minute `aboard`, where staying on it saves time or handling."""
    aboard: int = 0

    @property
    def earliest(self) -> int:
        return self.aboard if self.train else self.ready

    def can_take(self, run: Run) -> bool:
        return run.origin == self.yard and run.departs >= (
            self.earliest if run.train == self.train else self.ready
        )

    def stays_on(self, run: Run) -> bool:
        """Rule 13: whether it came in on the train of this run, and has done nothing since."""
        return self.train is not None and self.train == run.train

    def after(self, run: Run) -> "Start":
        """Its yard is empty where the run takes it out of the plan."""
        return Start(self.type, run.destination or "", run.ready, run.train, run.arrives)


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    labelled: bool
    """Whether the name is made up, for lack of a road number."""
    supply: int
    """An index into `Problem.supply`, or -1 for a hired unit."""
    since: Time
    """From when it stands in its yard, ready or not."""
    start: Start
    absent: Literal["out", "gone"] | None = None
    """It is out of service for good, or has left the plan with a train."""
    last: Run | None = None
    """Its last run in the past."""
    appointment: Appointment | None = None
    """The shop visit that it has still to make."""
    visited: Run | None = None
    """The past order by which it has made its visit."""


def place_units(
    problem: Problem,
    now: int,
    past: Mapping[str, list[Booking]],
    outages: Mapping[str, list[Outage]],
    appointments: Mapping[str, Appointment],
    findings: Findings,
) -> Iterator[Unit]:
    for name, labelled, index in named_units(problem):
        row, out = problem.supply[index], outages.get(name, [])
        yard, since, last = row.yard, to_minutes(row.available), None
        appointment, visited = appointments.get(name), None
        for departs, together in groupby(
            sorted(past.get(name, ()), key=lambda b: (b.run.departs, b.run.arrives)), lambda b: b.run.departs
        ):
            failed = any(outage.since <= departs < outage.until for outage in out)
            bookings = [b for b in together if b.run.kind in ("deadhead", "shop") or not failed]
            trail = _longest_trail(bookings, yard, since)
            if trail:
                last = trail[-1].run
                yard, since = last.destination or "", last.arrives
            for run in (booking.run for booking in trail):
                if appointment and appointment.is_kept_by(run):
                    visited, out = run, [outage for outage in out if not _is_repaired(outage, run)]
            for void in (booking for booking in bookings if booking not in trail):
                where = {"yard": yard, "time": from_minutes(since, problem.dated)}
                key = "gone" if not yard else "on_its_way" if since > void.run.departs else "elsewhere"
                findings.warn(void.order, "Units", key, unit=name, **where)
        if visited:
            appointment = None
            for outage in (outage for outage in out if outage.until == NEVER):
                findings.warn(outage.event, "Since", "failed_again", unit=name)
        elif appointment and any(outage.until == NEVER for outage in out):
            appointment, out = replace(appointment, dead=True), [o for o in out if o.until < NEVER]
        held = max([now, *(outage.until for outage in out)])
        ready, aboard = max(last.ready if last else since, held), max(since, held)
        start = Start(row.type, yard or (last.origin if last else row.yard), ready)
        if last and last.train and (aboard < ready or problem.settings.handling_cost):
            start = start._replace(train=last.train, aboard=aboard)
        stands = (
            row.available if last is None and since >= now else from_minutes(max(since, now), problem.dated)
        )
        yield Unit(
            name,
            labelled,
            index,
            stands,
            start,
            "gone" if not yard else "out" if held == NEVER else None,
            last,
            appointment,
            visited,
        )


def mark_turns(units: Iterable[Unit], bookings: Iterable[Booking]) -> None:
    """Where runs take no time, only a unit's other orders tell which of its fixed ones comes first."""
    ahead: dict[str, dict[Run, Booking]] = defaultdict(dict)
    for booking in (b for b in bookings if not (b.past or b.dropped or b.run.kind == "shop")):
        for name in booking.order.units:
            ahead[name][booking.run] = booking
    for unit in units:
        yard, own = unit.start.yard, sorted(ahead[unit.name].values(), key=lambda b: b.run.departs)
        for departs, together in groupby(own, lambda b: b.run.departs):
            trail = _longest_trail(listed := list(together), yard, departs)
            for booking in listed:
                before = trail[: trail.index(booking)] if booking in trail else trail
                booking.run.follows |= {other.run.key for other in before}
            yard = (trail[-1].run.destination or "") if trail else yard


def mark_leads(fixed: Iterable[Run], runs: Iterable[Run]) -> None:
    """Of two fixed runs that take no time, one comes first if there is no way back to it from the other."""
    ways: dict[int, set[tuple[str, str | None]]] = defaultdict(set)
    for run in (run for run in runs if run.arrives == run.departs):
        ways[run.departs].add((run.origin, run.destination))

    @cache
    def reached(minute: int, yard: str | None) -> set[str | None]:
        found = {yard}
        while more := {to for origin, to in ways[minute] if origin in found} - found:
            found |= more
        return found

    for one, other in permutations({run for run in fixed if run.arrives == run.departs}, 2):
        if (
            one.departs == other.departs
            and other.origin in reached(one.departs, one.destination)
            and one.origin not in reached(one.departs, other.destination)
        ):
            other.follows |= {one.key}


def _is_repaired(outage: Outage, visit: Run) -> bool:
    """A blank Since moves on with Now, and so says nothing of a new failure."""
    return outage.until == NEVER and (outage.event.since is None or outage.since < visit.arrives)


def _longest_trail(bookings: list[Booking], yard: str, since: int) -> list[Booking]:
    """Of orders that leave in one minute. Only those that take no time can follow one another."""
    best: list[Booking] = []
    tried = set()
    for first in bookings:
        way = first.run.destination, first.run.arrives
        if first.run.origin == yard and since <= first.run.departs and way not in tried:
            tried.add(way)
            rest = [booking for booking in bookings if booking is not first]
            best = max(
                best, [first, *_longest_trail(rest, first.run.destination or "", first.run.arrives)], key=len
            )
            if len(best) == len(bookings):
                break
    return best
