"""Checks a Problem built in code. One read from a workbook has passed stricter checks, cell by cell."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from math import isfinite
from numbers import Real
from typing import Any

from locoplan.clock import to_minutes
from locoplan.faults import BadInput, Fault
from locoplan.problem import Problem
from locoplan.schema import CHOICES, RULE_SETTINGS, SUPPLY, TABLES, TYPES, YARDS, Holds
from locoplan.texts import Text

# The least, the most, and whether it must be whole. All are far beyond any railway, and within the integers.
_RANGES: dict[Holds, tuple[float, int, bool]] = {
    "count": (0, 10**9, True),
    "hp": (0, 10**9, True),
    "priority": (1, 10**5, True),
    "money": (0, 10**9, False),
    "seconds": (0, 10**9, False),
    "hours": (0, 10**6, False),
    "period": (0.01, 10**4, False),
}
_LISTS: dict[Holds, Holds] = {"types": "type", "yards": "yard"}
_LAST_DAY = 10**6


def validate(problem: Problem) -> None:
    if faults := [*_lists(problem), *_cells(problem)] or list(_trips(problem)):
        raise BadInput(faults)


def _fault(key: str, sheet: str, row: int | None, column: str, value: object = None, **more: float) -> Fault:
    return Fault(Text(f"problem.{key}", column=column, value=value, **more), sheet, row=row, column=column)


def _lists(problem: Problem) -> Iterator[Fault]:
    for table, name in ((YARDS, "Yard"), (TYPES, "Type"), (SUPPLY, "Unit")):
        for value, seen in Counter(table.values(problem, table.column(name))).items():
            if seen > 1 and value is not None:
                yield _fault("repeated", table.name, None, name, value)
    if problem.demand and not problem.types:
        yield _fault("no_types", "Types", None, "Type")
    for s in problem.supply:
        if s.unit is not None and _is_number(s.count) and s.count > 1:
            yield _fault("one_unit", "Supply", s.row, "Count", s.unit)
    for visit in problem.shop:
        if not visit.yards or isinstance(visit.yards, str):
            yield _fault("no_shop", "Shop", visit.row, "Yard")
    for move in problem.manual or ():
        if move.leg not in range(len(problem.legs)):
            yield _fault("unknown", "Manual", move.row, "Train", move.leg)


def _cells(problem: Problem) -> Iterator[Fault]:
    known = {"yard": set(problem.yards), "type": set(problem.hp), **CHOICES}

    def check(sheet: str, row: int | None, name: str, holds: Holds, value: Any) -> Iterator[Fault]:
        if holds in _LISTS:
            yield from (fault for one in value or () for fault in check(sheet, row, name, _LISTS[holds], one))
        elif holds in known and holds != "yes_no" and value not in known[holds]:
            yield _fault("unknown", sheet, row, name, value)
        elif holds in ("time", "day") and not _is_time(value, problem.dated):
            yield _fault("time", sheet, row, name, value)
        elif holds in _RANGES:
            least, most, whole = _RANGES[holds]
            least += (sheet, holds) == ("Types", "hp")
            if not (_is_number(value) and least <= value <= most and not (whole and value % 1)):
                yield _fault("whole" if whole else "number", sheet, row, name, value, least=least, most=most)

    for table in TABLES:
        for column in table.columns:
            for number, entry in enumerate(table.entries(problem), 2):
                value = getattr(entry, column.field, None)
                if value is not None or (column.required and hasattr(entry, column.field)):
                    yield from check(
                        table.name, getattr(entry, "row", number), column.name, column.holds, value
                    )
    for setting in RULE_SETTINGS:
        if (value := getattr(problem.settings, setting.key)) is not None:
            yield from check("Settings", None, setting.name, setting.holds, value)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Real) and isfinite(value)


def _is_time(value: Any, dated: bool) -> bool:
    return (
        dated if isinstance(value, datetime) else not dated and _is_number(value) and abs(value) < _LAST_DAY
    )


def _trips(problem: Problem) -> Iterator[Fault]:
    for d in problem.demand:
        if (d.destination is None) != (d.arrives is None):
            yield _fault("both_or_neither", "Demand", d.row, "Arrives")
        elif d.arrives is not None and to_minutes(d.arrives) <= to_minutes(d.when):
            yield _fault("not_later", "Demand", d.row, "Arrives")
    for leg in problem.legs:
        if to_minutes(leg.arrives) < to_minutes(leg.departs):
            yield _fault("earlier", "Trains", leg.row, "Arrives")
