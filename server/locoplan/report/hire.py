"""Extra units in words: how many of each type, and where."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from locoplan.analysis.result import Result
from locoplan.plan import Hire
from locoplan.texts import Text, some

_MOST_YARDS = 5


def counted(units: Mapping[str, int]) -> str:
    return " + ".join(f"{count} × {name}" for name, count in units.items() if count)


def by_type(hired: Iterable[Hire]) -> str:
    units: Counter[str] = Counter()
    for one in hired:
        units[one.type] += one.count
    return counted(units)


def by_yard(hired: Sequence[Hire]) -> dict[str, str]:
    """The yards that get most come first."""
    yards: dict[str, list[Hire]] = {}
    for one in hired:
        yards.setdefault(one.yard, []).append(one)
    in_order = sorted(yards, key=lambda yard: -sum(one.count for one in yards[yard]))
    return {yard: by_type(yards[yard]) for yard in in_order}


def yards_by_type(hired: Sequence[Hire]) -> str:
    """A line for each type, as `B-36: Itabira (3), Flexal (1)`."""
    yards: dict[str, list[str]] = {one.type: [] for one in hired}
    for one in sorted(hired, key=lambda one: -one.count):
        yards[one.type].append(f"{one.yard} ({one.count})")
    return "\n".join(f"{name}: {', '.join(listed)}" for name, listed in yards.items())


def placed(hired: Sequence[Hire]) -> Text:
    """For a sentence, so many yards are only counted."""
    yards = by_yard(hired)
    if len(yards) > _MOST_YARDS:
        return Text("fleet.at_yards", units=by_type(hired), yards=len(yards))
    return some((Text("fleet.at_yard", units=units, yard=yard) for yard, units in yards.items()), _MOST_YARDS)


def overview(result: Result) -> Text | None:
    """None where nothing can be hired."""
    plan = result.plan
    if not plan.hired:
        return Text("fleet.none_hired") if result.situation.hire_costs else None
    return Text(
        "fleet.hired", count=hired_units(plan.hired), cost=result.breakdown.hire, units=placed(plan.hired)
    )


def hired_units(hired: Iterable[Hire]) -> int:
    return sum(one.count for one in hired)
