"""Figures that cannot be meant, judged against the rest of the workbook and against railway sense."""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median_low

from locoplan.names import nearest
from locoplan.problem import Problem
from locoplan.schema import DEMAND, LINKS, SUPPLY, TRAINS, TYPES, YARDS, Table
from locoplan.texts import Text
from locoplan.workbook.checks.cells import Cells
from locoplan.workbook.parse.entry import Entry, Log
from locoplan.workbook.tables.sections import are_exceptions

_STRONGEST = 15_000
"""HP. A few electric locomotives of several sections come near it."""
_LEAST_ROAD_NUMBER = 100
_LONGEST_CONSIST = 12
_LONG_LINK = 48
_ODD = 8
"""A figure this many times the usual one has likely gained a digit."""
_FEWEST_TO_JUDGE = 3
_MOST_COMPARED = 300


def warn_of_figures(problem: Problem, cells: Cells) -> None:
    for loco, row in zip(problem.types, cells.found[TYPES.name].rows, strict=True):
        if loco.hp > _STRONGEST:
            cells.log.warn(row["HP"], Text("read.strong_type", hp=loco.hp))
    _check_counts(problem, cells)
    _check_road_numbers(problem, cells)
    _check_demand(problem, cells)
    usual = _usual([link.hours for link in problem.links])
    # A table of distances has some long ones, but if the usual link takes days they are all in minutes.
    longest = max(24, _ODD * usual) if usual and usual <= _LONG_LINK else _LONG_LINK
    for link in problem.links:
        if link.hours > longest:
            cells.warn(LINKS, link.row, "Hours", Text("read.long_link", hours=link.hours))


def _usual(figures: Sequence[float]) -> float | None:
    positive = [figure for figure in figures if figure > 0]
    return median_low(positive) if len(positive) >= _FEWEST_TO_JUDGE else None


def _check_counts(problem: Problem, cells: Cells) -> None:
    """A count is likelier a road number if it dwarfs the other rows, or all that Demand could use."""
    large = [
        units for units in problem.supply if units.count >= _LEAST_ROAD_NUMBER and str(units.count).strip("9")
    ]
    if large and problem.types:
        usual, weakest = _usual([units.count for units in problem.supply]), min(problem.hp.values())
        needed = sum(-(-row.hp // weakest) for row in problem.demand)
        for units in large:
            if units.count > 2 * needed or (usual and units.count >= 3 * _ODD * usual):
                cells.warn(
                    SUPPLY,
                    units.row,
                    "Count",
                    Text("read.large_count", value=units.count, name=SUPPLY.column("Unit").text),
                )


def _check_road_numbers(problem: Problem, cells: Cells) -> None:
    """One number with more or fewer digits than all the others, those of its own type among them."""
    numbered = [(units, len(units.unit)) for units in problem.supply if units.unit and units.unit.isdigit()]
    lengths = Counter(length for _, length in numbered).most_common()
    if len(lengths) == 2 and lengths[0][1] >= _FEWEST_TO_JUDGE and lengths[1][1] == 1:
        odd = next(units for units, length in numbered if length == lengths[1][0])
        fellows = [units.unit or "" for units, _ in numbered if units.type == odd.type and units is not odd]
        # 999 is followed by 1000.
        if (
            fellows
            and len(odd.unit or "") < 20
            and all(len(f) < 20 and abs(int(f) - int(odd.unit or 0)) > 50 for f in fellows)
        ):
            cells.warn(
                SUPPLY,
                odd.row,
                "Unit",
                Text(
                    "read.odd_road_number", value=odd.unit, other=fellows[0], name=SUPPLY.column("Count").text
                ),
            )


def _check_demand(problem: Problem, cells: Cells) -> None:
    if not problem.types:
        return
    strongest, weakest = max(problem.hp.values()), min(problem.hp.values())
    usual = _usual([row.hp for row in problem.demand])
    for row in problem.demand:
        # A row with no train may be the sum of a whole day.
        too_much = row.hp > _LONGEST_CONSIST * strongest and (row.train or (usual and row.hp >= _ODD * usual))
        too_little = usual and 100 <= row.hp <= min(usual / _ODD, weakest / 4)
        if too_much or too_little:
            message = Text(
                "read.much_hp" if too_much else "read.little_hp", hp=row.hp, units=-(-row.hp // strongest)
            )
            cells.warn(DEMAND, row.row, "HP", message)
    blank = {row.row for row in problem.demand if row.destination is None and row.hp}
    if blank and are_exceptions(len(blank), len({row.row for row in problem.demand if row.destination})):
        for number in blank:
            cells.warn(DEMAND, number, "To", Text("read.lone_blank", name=DEMAND.column("To").text))


def warn_of_penalty(problem: Problem, entry: Entry, log: Log) -> None:
    """An Excel set to English turns a typed 1.000 into 1."""
    costs = {link.cost for link in problem.links} | set(map(problem.cost_of, problem.legs))
    top = max((row.priority for row in problem.demand), default=1)
    if costs and problem.penalty * top < min(costs):
        log.warn(entry, Text("read.low_penalty", penalty=problem.penalty, cost=min(costs)))


def warn_of_stray_yards(problem: Problem, cells: Cells) -> None:
    """With no Yards sheet to check them against, a mistyped name would pass for another yard."""
    mentions: list[tuple[str | None, Table, int, str]] = [
        (units.yard, SUPPLY, units.row, "Yard") for units in problem.supply
    ]
    for row in problem.demand:
        mentions += [(row.yard, DEMAND, row.row, "Yard"), (row.destination, DEMAND, row.row, "To")]
    for table, runs in ((TRAINS, problem.legs), (LINKS, problem.links)):
        for run in runs:
            mentions += [(run.origin, table, run.row, "From"), (run.destination, table, run.row, "To")]
    places: dict[str, dict[Entry, str]] = {}
    for yard, table, number, name in mentions:
        if yard:
            places.setdefault(yard, {})[cells.at(table, number, name)] = f"{table.name} {name}"
    cells.log.assume(None, Text("read.yards_gathered", name=YARDS.text, yards=len(problem.yards)))
    for rank, yard in enumerate(sorted(places, key=lambda yard: len(places[yard]))):
        uses, first = places[yard], next(iter(places[yard]))
        # PL006 and PL007 are two yards.
        others = (
            [
                o
                for o in places
                if len(places[o]) >= len(uses) and re.sub(r"\d", "", o) != re.sub(r"\d", "", yard)
            ]
            if rank < _MOST_COMPARED
            else []
        )
        if guess := nearest(yard, others, 0.8):
            cells.log.warn(first, Text("read.yard.nearly", value=yard, guess=guess, name=YARDS.text))
        elif set(uses.values()) in ({"Supply Yard"}, {"Demand Yard"}, {"Demand To"}):
            cells.log.warn(first, Text("read.yard.isolated", value=yard, name=YARDS.text))
