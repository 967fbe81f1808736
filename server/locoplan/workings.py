"""Which Demand rows and legs make up one day's working of a train whose name comes back on other days."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from locoplan.clock import DAY, to_minutes
from locoplan.problem import Problem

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


class Workings:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._days: dict[str | None, dict[int, list[Section]]] = {}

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
            for working in _chained(sections) if train else ([section] for section in sections):
                days.setdefault(working[0].departs // DAY, []).extend(working)
        return self._days[train]


def _chained(sections: list[Section]) -> list[list[Section]]:
    """A long journey may overlap the next day's, so each section joins the open working that it fits best."""
    repeats = len({(section.hauls, section.origin) for section in sections}) < len(sections)
    found: list[list[Section]] = []
    open_: list[list[Section]] = []
    for section in sections:
        if repeats:
            open_ = [one for one in open_ if section.departs - max(s.arrives for s in one) < DAY]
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
