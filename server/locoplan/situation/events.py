"""Rule 8: the timetable after its delays and cancellations, and when units are out of service."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from locoplan.clock import DAY, from_minutes, span_minutes, to_minutes
from locoplan.problem import Demand, Event, Leg, Problem
from locoplan.schema import choice_text
from locoplan.situation.findings import Findings, hint
from locoplan.texts import Text, some
from locoplan.workings import Section, Workings, day_of

NEVER = 1 << 40
_NEEDED = {"late": ("Train", "Hours"), "cancelled": ("Train",), "out of service": ("Unit",)}
_UNUSED = {"late": ("Until",), "cancelled": ("Hours", "Until"), "out of service": ("Hours",)}


class Outage(NamedTuple):
    since: int
    until: int
    event: Event


class Disruption:
    def __init__(
        self,
        problem: Problem,
        events: Iterable[Event],
        workings: Workings,
        units: Collection[str],
        findings: Findings,
    ) -> None:
        self._problem, self._workings, self._findings = problem, workings, findings
        self._now = -NEVER if problem.settings.now is None else to_minutes(problem.settings.now)
        self.moved: dict[Section, Section | None] = {}
        """Each section that an event has touched, as it now is. None where it is dropped."""
        self.outages: dict[str, list[Outage]] = defaultdict(list)
        self._ends: dict[Section, tuple[int, str | None]] = {}
        """Where a cancellation has cut a Demand row short, before any delay."""
        for event in sorted(filter(self._is_whole, events), key=lambda event: event.event == "late"):
            if event.event == "out of service":
                self._withdraw(event, units)
            elif working := self._working(event):
                self._apply(event, working)

    def after(self, section: Section) -> Section | None:
        return self.moved.get(section, section)

    def timetable(self) -> tuple[dict[int, Demand], dict[int, Leg]]:
        """The rows that still run, at their new times, by their places in the problem."""
        demand, legs = dict(enumerate(self._problem.demand)), dict(enumerate(self._problem.legs))
        for (*_, hauls, index, _, _), new in self.moved.items():
            if new is None:
                del (demand if hauls else legs)[index]
                continue
            departs, arrives = (from_minutes(minute, self._problem.dated) for minute in new[:2])
            if hauls:
                ends = None if new.destination is None else arrives
                demand[index] = replace(
                    demand[index], when=departs, destination=new.destination, arrives=ends
                )
            else:
                legs[index] = replace(legs[index], departs=departs, arrives=arrives)
        return demand, legs

    def _is_whole(self, event: Event) -> bool:
        word = choice_text(event.event)
        for column in (c for c in _UNUSED[event.event] if getattr(event, c.lower()) is not None):
            self._findings.warn(event, column, "unused", event=word)
        lacking = [column for column in _NEEDED[event.event] if getattr(event, column.lower()) is None]
        for column in lacking:
            self._findings.fault(event, column, "needed", event=word)
        return not lacking

    def _withdraw(self, event: Event, units: Collection[str]) -> None:
        typed, now = self._problem.settings.now, self._now
        since = now if event.since is None else to_minutes(event.since)
        until = NEVER if event.until is None else to_minutes(event.until)
        if event.unit is None or event.unit not in units:
            self._findings.fault(
                event, "Unit", "no_unit", unit=event.unit, hint=hint(event.unit or "", units)
            )
        elif event.since is not None and until <= since:
            self._findings.fault(event, "Until", "until_too_soon", since=event.since)
        else:
            if since > now:
                self._findings.warn(event, "Since", "since_no_now" if typed is None else "since_after_now")
            self.outages[event.unit].append(Outage(min(since, now), until, event))

    def _working(self, event: Event) -> list[Section]:
        if working := self._workings.on(event.train, event.day):
            return working
        days = self._workings.by_day(event.train)
        listed = some((Text("desk.day", day=from_minutes(day * DAY, self._problem.dated)) for day in days), 7)
        if self._is_over(event, days):
            self._findings.warn(event, "Day" if days else "Train", "run_deleted", train=event.train)
        elif not days:
            known = filter(None, self._workings.sections)
            self._findings.fault(
                event, "Train", "no_train", train=event.train, hint=hint(event.train or "", known)
            )
        else:
            key = "which_day" if event.day is None else "not_that_day"
            self._findings.fault(event, "Day", key, train=event.train, days=listed)
        return []

    def _is_over(self, event: Event, days: Collection[int]) -> bool:
        """Whether it names a run that has gone from the timetable, and that past orders still tell of."""
        orders = self._workings.orders.get(event.train, ())
        ran = {day_of(order) for order in orders if to_minutes(order.departs) < self._now}
        if event.day is None:
            return bool(ran) and not days
        day = to_minutes(event.day) // DAY
        return day in ran and all(day < other for other in days)

    def _apply(self, event: Event, working: list[Section]) -> None:
        """Which times an event touches is judged by the timetable, so their order is of no account."""
        # At its first yard a train has no arrival, and the event holds from its departure.
        calls = [s.arrives for s in working if s.destination == event.yard]
        calls = calls or [s.departs for s in working if s.origin == event.yard]
        if event.yard is not None and not calls and event.yard not in self._workings.passed(working):
            yards = some((yard for s in working for yard in (s.origin, s.destination) if yard), 7)
            self._findings.fault(event, "Yard", "not_there", train=event.train, yard=event.yard, yards=yards)
            return
        pivot = -NEVER if event.yard is None else min(calls, default=-NEVER)
        for section in working:
            if (now := self.after(section)) is None:
                continue
            arrives, destination = self._ends.get(section, (section.arrives, section.destination))
            starts_after = section.departs >= pivot and (
                section.arrives > pivot or section.origin == event.yard
            )
            if event.event == "late":
                if starts_after or arrives > pivot or (arrives, destination) == (pivot, event.yard):
                    delay = span_minutes(event.hours or 0)
                    self.moved[section] = now._replace(
                        departs=now.departs + delay * starts_after, arrives=now.arrives + delay
                    )
            elif starts_after:
                self.moved[section] = None
            elif section.hauls and section.departs < pivot < arrives and destination != event.yard:
                self._ends[section] = pivot, event.yard
                self.moved[section] = now._replace(destination=event.yard, arrives=pivot)
