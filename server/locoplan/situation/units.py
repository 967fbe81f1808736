"""Where each unit is at Now: where its past orders left it, or else where Supply puts it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from locoplan.clock import Time, from_minutes, to_minutes
from locoplan.fleet import named_units
from locoplan.problem import Problem
from locoplan.situation.events import NEVER, Outage
from locoplan.situation.findings import Findings
from locoplan.situation.orders import Booking
from locoplan.situation.runs import Run


class Start(NamedTuple):
    """Where and from which minute a unit can be planned. Units with the same start are interchangeable."""

    type: str
    yard: str
    ready: int
    train: str | None = None
    """The train that it came in on, where staying aboard lets it leave sooner: from the minute `aboard`."""
    aboard: int = 0

    @property
    def earliest(self) -> int:
        return self.aboard if self.train else self.ready

    def can_take(self, run: Run) -> bool:
        return run.origin == self.yard and run.departs >= (
            self.earliest if run.train == self.train else self.ready
        )

    def after(self, run: Run) -> "Start":
        """Its yard is empty where the run takes it out of the plan."""
        return Start(self.type, run.destination or "", run.ready, run.train, run.arrives)


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    labelled: bool
    """Whether the name is made up, for lack of a road number."""
    supply: int
    """An index into `Problem.supply`."""
    since: Time
    """From when it stands in its yard, ready or not."""
    start: Start
    absent: Literal["out", "gone"] | None = None
    """It is out of service for good, or has left the plan with a train."""
    last: Run | None = None
    """Its last run in the past."""


def place_units(
    problem: Problem,
    now: int,
    past: Mapping[str, list[Booking]],
    outages: Mapping[str, list[Outage]],
    findings: Findings,
) -> Iterator[Unit]:
    for name, labelled, index in named_units(problem):
        row, out = problem.supply[index], outages.get(name, ())
        yard, since, last = row.yard, to_minutes(row.available), None
        made = (
            b
            for b in past.get(name, ())
            if b.run.kind in ("deadhead", "shop") or not any(o.since <= b.run.departs < o.until for o in out)
        )
        for _, together in groupby(
            sorted(made, key=lambda b: (b.run.departs, b.run.arrives)), lambda b: b.run.departs
        ):
            bookings = list(together)
            trail = _longest_trail(bookings, yard, since)
            if trail:
                last = trail[-1].run
                yard, since = last.destination or "", last.arrives
            for void in (booking for booking in bookings if booking not in trail):
                where = {"yard": yard, "time": from_minutes(since, problem.dated)}
                key = "gone" if not yard else "on_its_way" if since > void.run.departs else "elsewhere"
                findings.warn(void.order, "Units", key, unit=name, **where)
        held = max([now, *(outage.until for outage in out)])
        ready, aboard = max(last.ready if last else since, held), max(since, held)
        start = Start(row.type, yard or (last.origin if last else row.yard), ready)
        if last and last.train and aboard < ready:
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
        )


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
