"""Which Demand rows and legs make up one day's working of a train whose name comes back on other days."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from locoplan.clock import DAY, Time, to_minutes
from locoplan.problem import Order, Problem

NEAR = 12 * 60
"""Minutes within which two times are taken to be of one working."""


class Section(NamedTuple):
    """A Demand row or a leg as the timetable has it, in minutes."""

    departs: int
    arrives: int
    hauls: bool
    position: int
    """In `Problem.demand` if it hauls, or else in `Problem.legs`."""
    origin: str
    destination: str | None


class _Outset(NamedTuple):
    day: int
    passed: frozenset[str] = frozenset()
    """The yards that it had left before its first row, where those rows have been deleted."""


class Workings:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._days: dict[str | None, dict[int, list[Section]]] = {}
        self._passed: dict[Section, frozenset[str]] = {}

    @cached_property
    def sections(self) -> dict[str | None, list[Section]]:
        """By train."""
        found = defaultdict(list)
        for index, row in enumerate(self._problem.demand):
            times = to_minutes(row.when), to_minutes(row.when if row.arrives is None else row.arrives)
            found[row.train].append(Section(*times, True, index, row.yard, row.destination))
        for index, leg in enumerate(self._problem.legs):
            times = to_minutes(leg.departs), to_minutes(leg.arrives)
            found[leg.train].append(Section(*times, False, index, leg.origin, leg.destination))
        return dict(found)

    def by_day(self, train: str | None) -> dict[int, list[Section]]:
        """By the day on which the train leaves its first yard. Rows with no train each stand alone."""
        if train not in self._days:
            sections = sorted(self.sections.get(train, ()))
            days = self._days[train] = {}
            workings = _chained(sections) if train else [[section] for section in sections]
            for working in workings:
                day = working[0].departs // DAY
                if train and (
                    outset := _as_on_other_days(working, workings) or self._as_ordered(train, working)
                ):
                    # Day numbers begin at 1.
                    day, self._passed[working[0]] = max(outset.day, min(day, 1)), outset.passed
                days.setdefault(day, []).extend(working)
        return self._days[train]

    def on(self, train: str | None, day: Time | None) -> list[Section]:
        """The working that a Day names, if any. One that lacks its first rows also goes by its own day."""
        days = self.by_day(train)
        if day is None:
            return next(iter(days.values())) if len(days) == 1 else []
        number = to_minutes(day) // DAY
        return days.get(number) or next((one for one in days.values() if one[0].departs // DAY == number), [])

    def passed(self, working: list[Section]) -> frozenset[str]:
        return self._passed.get(working[0], frozenset())

    @cached_property
    def orders(self) -> dict[str | None, list[Order]]:
        """By train."""
        found = defaultdict(list)
        for order in self._problem.orders:
            found[order.train].append(order)
        return dict(found)

    def _as_ordered(self, train: str, working: list[Section]) -> _Outset | None:
        """Orders may still tell how the train came to the yard of its first row."""
        listed, outset = {section.origin for section in self.sections[train]}, None
        yard, leaves, passed = working[0].origin, working[0].departs, frozenset[str]()
        while came := [
            (apart, place)
            for place, order in enumerate(self.orders.get(train, ()))
            if order.destination == yard
            and order.origin not in listed | passed
            and (apart := abs(leaves - to_minutes(order.arrives or order.departs))) < DAY
        ]:
            order = self.orders[train][min(came)[1]]
            yard, leaves, passed = order.origin, to_minutes(order.departs), passed | {order.origin}
            outset = _Outset(min(day_of(order), working[0].departs // DAY), passed)
        return outset


def day_of(order: Order) -> int:
    return to_minutes(order.departs if order.day is None else order.day) // DAY


def _as_on_other_days(working: list[Section], workings: list[list[Section]]) -> _Outset | None:
    """People delete old rows, so the earliest workings may begin part-way along the route of a later one."""
    first = working[0]
    left = {s.origin for one in workings if one[0].departs <= first.departs for s in one}
    for other in (one for one in workings if one[0].origin not in left):
        for place, section in enumerate(other):
            if (section.hauls, section.origin) == (first.hauls, first.origin):
                days_between = round((section.departs - first.departs) / DAY)
                day = min(other[0].departs // DAY - days_between, first.departs // DAY)
                return _Outset(day, frozenset(s.origin for s in other[:place]) - {first.origin})
    return None


def _chained(sections: list[Section]) -> list[list[Section]]:
    """A long journey may overlap the next day's, so each section joins the open working that it fits best."""
    repeats = len({(section.hauls, section.origin) for section in sections}) < len(sections)
    found: list[list[Section]] = []
    open_: list[list[Section]] = []
    for section in sections:
        # A train may stand overnight, but one that stands through a whole day has ended its run.
        since = section.departs - DAY + 1 if repeats else (section.departs // DAY - 1) * DAY
        open_ = [one for one in open_ if max(s.arrives for s in one) >= since]
        fits = [(fit, place) for place, one in enumerate(open_) if (fit := _fit(section, one))]
        if fits:
            open_[min(fits)[1]].append(section)
        else:
            found.append([section])
            open_.append(found[-1])
    return found


def _fit(section: Section, working: list[Section]) -> int | None:
    """1 for the same stop on the other sheet, 2 for going on from an arrival, and 3 for merely soon after."""
    if any(s.hauls == section.hauls and s.origin == section.origin for s in working):
        return None
    if any(s.origin == section.origin and section.departs - s.departs <= NEAR for s in working):
        return 1
    soon = section.departs - max(s.arrives for s in working) <= NEAR
    turns_back = any(s.origin == section.destination for s in working)
    if any(s.destination == section.origin and s.arrives <= section.departs for s in working):
        return 2 if soon or not turns_back else None
    return 3 if soon and not turns_back else None
