"""Checks a Problem built in code. One read from a workbook has passed stricter checks, cell by cell."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from math import isfinite
from numbers import Real

from locoplan.clock import to_minutes
from locoplan.faults import BadInput, Fault
from locoplan.problem import Problem
from locoplan.texts import Text

# The least, the most, and whether it must be whole. All are far beyond any railway, and within the integers.
_RANGES = {
    "whole": (0, 10**9, True),
    "positive": (1, 10**9, True),
    "priority": (1, 10**5, True),
    "amount": (0, 10**9, False),
    "hours": (0, 10**6, False),
}
_LAST_DAY = 10**6


def validate(problem: Problem) -> None:
    faults = [*_names(problem), *_numbers(problem), *_times(problem)]
    if faults := faults or list(_trips(problem)):
        raise BadInput(faults)


def _fault(key: str, sheet: str, row: int | None, column: str, value: object = None) -> Fault:
    return Fault(Text(f"problem.{key}", column=column, value=value), sheet, row=row, column=column)


def _names(problem: Problem) -> Iterator[Fault]:
    units = [s.unit for s in problem.supply if s.unit is not None]
    for sheet, column, names in (
        ("Yards", "Yard", problem.yards),
        ("Types", "Type", [loco.name for loco in problem.types]),
        ("Supply", "Unit", units),
    ):
        yield from (
            _fault("repeated", sheet, None, column, n) for n, seen in Counter(names).items() if seen > 1
        )
    if problem.demand and not problem.types:
        yield _fault("no_types", "Types", None, "Type")
    yards, types = set(problem.yards), set(problem.hp)

    def known(sheet: str, row: int, column: str, name: object, among: set[str] | range) -> Iterator[Fault]:
        if name not in among:
            yield _fault("unknown", sheet, row, column, name)

    for s in problem.supply:
        yield from known("Supply", s.row, "Yard", s.yard, yards)
        yield from known("Supply", s.row, "Type", s.type, types)
    for d in problem.demand:
        yield from known("Demand", d.row, "Yard", d.yard, yards)
        if d.destination is not None:
            yield from known("Demand", d.row, "To", d.destination, yards)
        for name in d.types:
            yield from known("Demand", d.row, "Types", name, types)
    for sheet, tracks in (("Trains", problem.legs), ("Links", problem.links)):
        for track in tracks:
            yield from known(sheet, track.row, "From", track.origin, yards)
            yield from known(sheet, track.row, "To", track.destination, yards)
    for leg in problem.legs:
        yield from known("Trains", leg.row, "Kind", leg.kind, {"deadhead", "light"})
    for move in problem.manual or ():
        yield from known("Manual", move.row, "Type", move.type, types)
        yield from known("Manual", move.row, "Train", move.leg, range(len(problem.legs)))


def _numbers(problem: Problem) -> Iterator[Fault]:
    settings = problem.settings
    # Each entry is a sheet, a column, what it must hold, and its rows with their values.
    columns: list[tuple[str, str, str, list[tuple[int | None, float | None]]]] = [
        ("Types", "HP", "positive", [(row, loco.hp) for row, loco in enumerate(problem.types, 2)]),
        ("Supply", "Count", "whole", [(s.row, s.count) for s in problem.supply]),
        ("Demand", "HP", "whole", [(d.row, d.hp) for d in problem.demand]),
        ("Demand", "Priority", "priority", [(d.row, d.priority) for d in problem.demand]),
        ("Demand", "Max units", "whole", [(d.row, d.max_units) for d in problem.demand]),
        ("Trains", "Capacity", "whole", [(leg.row, leg.capacity) for leg in problem.legs]),
        ("Trains", "Cost", "amount", [(leg.row, leg.cost) for leg in problem.legs]),
        ("Links", "Hours", "hours", [(link.row, link.hours) for link in problem.links]),
        ("Links", "Cost", "amount", [(link.row, link.cost) for link in problem.links]),
        ("Manual", "Count", "whole", [(move.row, move.count) for move in problem.manual or ()]),
        ("Settings", "Capacity", "whole", [(None, settings.capacity)]),
        ("Settings", "Deadhead cost", "amount", [(None, settings.deadhead_cost)]),
        ("Settings", "Light cost", "amount", [(None, settings.light_cost)]),
        ("Settings", "Unmet penalty", "amount", [(None, settings.unmet_penalty)]),
        ("Settings", "Turnaround hours", "hours", [(None, settings.turnaround_hours)]),
        ("Settings", "Time limit", "amount", [(None, settings.time_limit)]),
    ]
    for sheet, column, kind, values in columns:
        least, most, whole = _RANGES[kind]
        for row, value in values:
            if value is not None and not (
                _is_number(value) and least <= value <= most and not (whole and value % 1)
            ):
                text = Text(
                    "problem.whole" if whole else "problem.number",
                    column=column,
                    value=value,
                    least=least,
                    most=most,
                )
                yield Fault(text, sheet, row=row, column=column)
    for s in problem.supply:
        if s.unit is not None and _is_number(s.count) and s.count > 1:
            yield _fault("one_unit", "Supply", s.row, "Count", s.unit)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Real) and isfinite(value)


def _times(problem: Problem) -> Iterator[Fault]:
    times = [("Supply", s.row, "Available", s.available) for s in problem.supply]
    times += [("Demand", d.row, "When", d.when) for d in problem.demand]
    times += [("Demand", d.row, "Arrives", d.arrives) for d in problem.demand if d.arrives is not None]
    times += [("Trains", leg.row, "Departs", leg.departs) for leg in problem.legs]
    times += [("Trains", leg.row, "Arrives", leg.arrives) for leg in problem.legs]
    for sheet, row, column, time in times:
        if not (
            problem.dated
            if isinstance(time, datetime)
            else not problem.dated and _is_number(time) and abs(time) < _LAST_DAY
        ):
            yield _fault("time", sheet, row, column, time)


def _trips(problem: Problem) -> Iterator[Fault]:
    for d in problem.demand:
        if (d.destination is None) != (d.arrives is None):
            yield _fault("both_or_neither", "Demand", d.row, "Arrives")
        elif d.arrives is not None and to_minutes(d.arrives) <= to_minutes(d.when):
            yield _fault("not_later", "Demand", d.row, "Arrives")
    for leg in problem.legs:
        if to_minutes(leg.arrives) < to_minutes(leg.departs):
            yield _fault("earlier", "Trains", leg.row, "Arrives")
