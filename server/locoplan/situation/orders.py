"""Rule 9: the run that each row of Orders belongs to."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from locoplan.clock import from_minutes, to_minutes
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


class FixedOrder(NamedTuple):
    """Rule 10. It is kept if all its units are on the run."""

    order: Order
    run: Run
    units: tuple[str, ...]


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
        if order.sequence is not None and order.sequence <= len(counted := self.counted(order)):
            found = counted[order.sequence - 1]
        if order.units:
            self._taken.add((found, order.fixed))
        return found

    def best(self, order: Order) -> list[Section]:
        """The runs that fit the order best, and equally well, in sheet order."""
        fitting = self._fitting(order)
        least = min(fitting.values(), default=None)
        return [section for section, distance in fitting.items() if distance == least]

    def counted(self, order: Order) -> list[Section]:
        """What Sequence counts through. On a train's Day it goes by the timetable, which no event changes."""
        if order.day is None or order.train is None:
            return self.best(order)
        fitting = self._fitting(order)
        return sorted(fitting, key=lambda section: (fitting[section][-1], *fitting[section][1:-1]))

    def _fitting(self, order: Order) -> dict[Section, tuple[int, bool, bool, int]]:
        """In sheet order, each with how far off it is. The last figure is by the timetable alone."""
        departs, found = to_minutes(order.departs), {}
        working = None if order.day is None else self._workings.on(order.train, order.day)
        for section in self._stops.get((order.train, order.kind == "haul", order.origin), ()):
            new, apart = self._disruption.after(section) or section, abs(section.departs - departs)
            near = min(apart, abs(new.departs - departs))
            if near <= NEAR if working is None else section in working:
                other_kind = not section.hauls and self._problem.legs[section.position].kind != order.kind
                elsewhere = order.destination not in (None, section.destination, new.destination)
                found[section] = near, other_kind, elsewhere, apart
        return found


def book(situation: "Situation", runs: Mapping[tuple[bool, int], Run]) -> Iterator[Booking]:
    """`runs` are those that the events have left, past ones too, by their places in the problem."""
    findings, now = situation.findings, situation.now
    left_at = {(run.kind == "haul", run.origin, run.departs): run.train for run in runs.values()}
    orders = situation.problem.orders
    sections = [situation.matcher.match(order) if _is_timetabled(order) else None for order in orders]
    ordered = {section for order, section in zip(orders, sections, strict=True) if order.units}
    for order, section in zip(orders, sections, strict=True):
        departs = to_minutes(order.departs)
        arrives = departs if order.arrives is None else to_minutes(order.arrives)
        own = Run(order.kind, order.train, *situation.way(order.origin, departs, order.destination, arrives))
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
        elif _is_timetabled(order) and not section and booking.past:
            # People delete old rows, so only a likely slip is pointed out.
            other = left_at.get((order.kind == "haul", order.origin, departs))
            if other and other != order.train:
                findings.warn(order, "Train", "other_train", train=other)
            elif meant := _left_without(order, ordered, situation):
                leaves = departure(order.train, order.origin, situation.time(meant.departs))
                findings.warn(order, _likely_slip(order, situation), "left_without", run=leaves)


def _is_timetabled(order: Order) -> bool:
    return order.kind == "haul" or (order.train is not None and order.kind != "shop")


def _left_without(order: Order, ordered: set[Section | None], situation: "Situation") -> Section | None:
    """The run with no order that a past order, which fits none, was probably meant for."""
    departs = to_minutes(order.departs)

    def is_likely(section: Section) -> bool:
        if abs(section.departs - departs) <= NEAR:
            # Most legs have no order, so a haul is no slip for one.
            return section.hauls or order.kind != "haul"
        if section.hauls != (order.kind == "haul"):
            return False
        # An order for another day's run, whose row is deleted, is as far off at both ends.
        if order.arrives is None:
            return order.train is not None
        return abs(section.arrives - to_minutes(order.arrives)) <= NEAR

    runs = (
        situation.disruption.after(section)
        for section in situation.workings.sections.get(order.train, ())
        if section.origin == order.origin and section not in ordered
    )
    return min((run for run in runs if run and is_likely(run)), default=None)


def _stands_alone(booking: Booking, situation: "Situation", findings: Findings) -> bool:
    """Whether an order that has no row in the timetable holds at its own times."""
    order, run = booking.order, booking.run
    over_links = order.kind == "light" and order.train is None
    asked = order.kind == "shop" and any(visit.unit in order.units for visit in situation.problem.shop)
    if not booking.past and not over_links and not asked:
        column, key = (
            ("Kind", "no_visit") if order.kind == "shop" else (_likely_slip(order, situation), "no_run")
        )
        findings.warn(order, column, key, run=departure(order.train, order.origin, order.departs))
    elif run.arrives < run.departs:
        findings.fault(order, "Arrives", "backwards")
    elif order.kind == "shop":
        run.train, run.destination, run.ready = None, run.origin, run.arrives
        run.visitor = next(iter(order.units), None)
        if booking.past and order.arrives is None:
            findings.warn(order, "Arrives", "no_end")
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
    if situation.matcher.best(replace(order, day=None)):
        return "Day"
    if situation.matcher.best(replace(order, kind="deadhead" if order.kind == "haul" else "haul")):
        return "Kind"
    return "Departs" if order.day is None else "Day"
