"""Rule 9: the run that each row of Orders belongs to."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from locoplan.clock import DAY, from_minutes, to_minutes
from locoplan.problem import Order, Problem
from locoplan.situation.events import Disruption
from locoplan.situation.findings import Findings
from locoplan.situation.runs import Run
from locoplan.texts import departure
from locoplan.workings import NEAR, Section, Workings

if TYPE_CHECKING:
    from locoplan.situation import Situation


@dataclass(slots=True, eq=False)
class Booking:
    """An order with its run, at the times that it has after the events."""

    order: Order
    run: Run
    past: bool
    section: Section | None = None
    """Its row of the timetable, if it has one."""
    dropped: Literal["cancelled", "unmatched"] | None = None


class Matcher:
    """Orders must be given in sheet order, since those that fit twin runs take them in turn."""

    def __init__(self, problem: Problem, workings: Workings, disruption: Disruption) -> None:
        self._problem, self._workings, self._disruption = problem, workings, disruption
        self._stops: dict[tuple[str | None, bool, str], list[Section]] = defaultdict(list)
        for train, sections in workings.sections.items():
            for section in sections:
                self._stops[train, section.hauls, section.origin].append(section)
        self._taken: set[tuple[Section, bool]] = set()

    def match(self, order: Order) -> Section | None:
        tied = self.best(order)
        if not tied:
            return None
        found = next((section for section in tied if (section, order.fixed) not in self._taken), tied[0])
        if order.sequence is not None and order.sequence <= len(tied):
            found = tied[order.sequence - 1]
        if order.units:
            self._taken.add((found, order.fixed))
        return found

    def best(self, order: Order) -> list[Section]:
        """The runs that fit the order best, and equally well, in sheet order."""
        departs = to_minutes(order.departs)

        def distance(section: Section) -> tuple[int, bool, bool, int]:
            new = self._disruption.after(section) or section
            other_kind = not section.hauls and self._problem.legs[section.position].kind != order.kind
            elsewhere = order.destination not in (None, section.destination, new.destination)
            apart = abs(section.departs - departs)
            return min(apart, abs(new.departs - departs)), other_kind, elsewhere, apart

        fitting = self._stops.get((order.train, order.kind == "haul", order.origin), [])
        if order.day is None:
            fitting = [section for section in fitting if distance(section)[0] <= NEAR]
        else:
            working = self._workings.by_day(order.train).get(to_minutes(order.day) // DAY, ())
            fitting = [section for section in fitting if section in working]
        least = min(map(distance, fitting), default=None)
        return [section for section in fitting if distance(section) == least]

    def day_of(self, train: str | None, section: Section) -> int | None:
        """None where the train runs on one day only."""
        days = self._workings.by_day(train)
        return next(day for day, working in days.items() if section in working) if len(days) > 1 else None


def book(situation: "Situation", runs: Mapping[tuple[bool, int], Run]) -> Iterator[Booking]:
    """`runs` are those that the events have left, past ones too, by their places in the problem."""
    findings, now = situation.findings, situation.now
    left_at = {(run.kind == "haul", run.origin, run.departs): run.train for run in runs.values()}
    for order in situation.problem.orders:
        departs = to_minutes(order.departs)
        arrives = departs if order.arrives is None else to_minutes(order.arrives)
        own = Run(order.kind, order.train, *situation.way(order.origin, departs, order.destination, arrives))
        timetabled = order.kind == "haul" or (order.train is not None and order.kind != "shop")
        section = situation.matcher.match(order) if timetabled else None
        run = runs.get((section.hauls, section.position)) if section else None
        booking = Booking(order, run or own, (run or own).departs < now, section)
        if section and not run:
            booking.dropped = "cancelled"
        elif not section and not _stands_alone(booking, situation, findings if order.units else Findings()):
            booking.dropped = "unmatched"
        yield booking
        if not order.units:
            continue
        if booking.dropped == "cancelled" and booking.past:
            findings.warn(order, "Train", "cancelled_in_past", train=order.train)
        elif departs < now and not booking.past:
            findings.warn(
                order, "Departs", "not_left", time=from_minutes(booking.run.departs, situation.dated)
            )
        elif timetabled and not section and booking.past:
            # People delete old rows, so only a likely slip is pointed out.
            other = left_at.get((order.kind == "haul", order.origin, departs))
            if other and other != order.train:
                findings.warn(order, "Train", "other_train", train=other)


def _stands_alone(booking: Booking, situation: "Situation", findings: Findings) -> bool:
    """Whether an order that has no row in the timetable holds at its own times."""
    order, run = booking.order, booking.run
    over_links = order.kind == "light" and order.train is None
    if not booking.past and not over_links:
        column, key = (
            ("Kind", "no_visit") if order.kind == "shop" else (_likely_slip(order, situation), "no_run")
        )
        findings.warn(order, column, key, run=departure(order.train, order.origin, order.departs))
    elif run.arrives < run.departs:
        findings.fault(order, "Arrives", "backwards")
    elif order.kind == "shop":
        run.destination, run.ready = run.origin, run.arrives
        return True
    elif run.destination is None and order.kind != "haul":
        findings.warn(order, "To", "nowhere")
    elif not over_links or run.destination is None or (booking.past and order.arrives is not None):
        return True
    else:
        minutes = None if order.arrives is None else run.arrives - run.departs
        if chain := situation.track.cheapest(run.origin, run.destination, minutes):
            booking.run = situation.light_run(
                run.origin, run.departs, run.destination, run.departs + chain.minutes
            )
            return True
        findings.warn(order, "Arrives", "no_chain", origin=run.origin, destination=run.destination)
    return False


def _likely_slip(order: Order, situation: "Situation") -> str:
    sections = situation.workings.sections.get(order.train, ())
    if not any(section.origin == order.origin for section in sections):
        return "From" if sections and order.train else "Train"
    return "Departs" if order.day is None else "Day"
