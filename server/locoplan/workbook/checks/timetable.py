"""Times that cannot all be meant: runs that last too long or overlap, and sheets that disagree."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from statistics import median_low

from locoplan.clock import DAY, Time, to_minutes
from locoplan.names import fold
from locoplan.problem import Leg, Problem
from locoplan.schema import DAYS, DEMAND, SETTING, SUPPLY, TRAINS, Table
from locoplan.texts import Text
from locoplan.workbook.checks.cells import Cells
from locoplan.workbook.context.timeline import Timeline
from locoplan.workbook.layout.header import Record
from locoplan.workbook.layout.measures import FROM_START
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Log, as_text, quoted
from locoplan.workbook.parse.numbers import figure_in

_LONGEST_RUN = 10 * DAY
_LONG_RUN = 3 * DAY
"""A shorter run is never doubted, and a timetable whose usual run is longer counts hours as days."""
_ODD = 8
_ROWS_LOOKED_AT = 200


def warn_of_timetable(problem: Problem, cells: Cells, has_power: bool) -> None:
    """`has_power` says that Demand came from Trains, so that the two cannot differ."""
    _check_lengths(TRAINS, [(leg.row, leg.departs, leg.arrives) for leg in problem.legs], cells)
    trains: dict[str, list[Leg]] = {}
    for leg in problem.legs:
        trains.setdefault(leg.train, []).append(leg)
    for legs in trains.values():
        if len(legs) > 1:
            _check_overlaps(legs, cells)
    if not has_power:
        _check_lengths(
            DEMAND, [(d.row, d.when, d.arrives) for d in problem.demand if d.arrives is not None], cells
        )
        named = [row for row in problem.demand if row.train in trains]
        departures = [(leg.train, leg.origin, leg.departs, leg.row) for leg in problem.legs]
        _compare(
            [(row.train, row.yard, row.when, row.row) for row in named], departures, "When", "Departs", cells
        )
        if ends := [(d.train, d.destination, d.arrives, d.row) for d in named if d.arrives is not None]:
            arrivals = [(leg.train, leg.destination, leg.arrives, leg.row) for leg in problem.legs]
            _compare(ends, arrivals, "Arrives", "Arrives", cells)


def _check_lengths(table: Table, runs: Sequence[tuple[int, Time, Time]], cells: Cells) -> None:
    minutes = cache(to_minutes)
    lengths = [minutes(end) - minutes(start) for _, start, end in runs]
    if max(lengths, default=0) <= _LONG_RUN:
        return
    usual = median_low(lengths)
    for (row, _, _), length in zip(runs, lengths, strict=True):
        if length > _LONGEST_RUN or (
            length > _LONG_RUN and (0 < _ODD * usual <= length or (usual > _LONG_RUN and len(runs) > 2))
        ):
            cells.warn(table, row, "Arrives", Text("read.long_run", days=length / DAY))


def _check_overlaps(legs: Sequence[Leg], cells: Cells) -> None:
    """One name may run every day, and one run still be under way when the next leaves."""
    doubted = [(a, b) for a, b in pairwise(legs) if b.departs < a.arrives and a.origin != b.origin]  # type: ignore[operator]
    if not doubted:
        return
    leaves = Counter(leg.origin for leg in legs)
    arrivals: dict[str, list[int]] = {}
    for leg in sorted(legs, key=lambda leg: to_minutes(leg.arrives)):
        arrivals.setdefault(leg.destination, []).append(to_minutes(leg.arrives))
    for before, leg in doubted:
        departs, since = to_minutes(leg.departs), to_minutes(before.departs)
        at_once = to_minutes(leg.arrives) > since
        if leg.origin == before.destination:
            times = arrivals[leg.origin]
            came_in = bisect_right(times, departs) > bisect_right(times, departs - DAY)
            odd = not came_in and (at_once or since - departs < DAY)
        else:
            odd = at_once and leaves[leg.origin] == leaves[before.origin] == 1
        if odd:
            other = cells.at(TRAINS, before.row, "Arrives").address
            cells.warn(
                TRAINS,
                leg.row,
                "Departs",
                Text(
                    "read.legs_overlap", train=leg.train, time=leg.departs, until=before.arrives, cell=other
                ),
            )


_Call = tuple[str | None, str | None, Time, int]
"""A train, a yard, its time there and the sheet row."""


def _compare(demand: Sequence[_Call], legs: Sequence[_Call], name: str, other: str, cells: Cells) -> None:
    """A time that only Demand has, at a stop for which only Trains has another, is one run with two times."""
    timetabled = {call[:3] for call in legs}
    lone = [call for call in demand if call[:3] not in timetabled]
    if not lone:
        return
    asked = {call[:3] for call in demand}
    spare: dict[tuple[str | None, str | None], list[tuple[int, int, Time]]] = {}
    for train, yard, time, row in sorted(legs, key=lambda call: to_minutes(call[2])):
        if (train, yard, time) not in asked:
            spare.setdefault((train, yard), []).append((to_minutes(time), row, time))
    for train, yard, time, row in lone:
        if calls := spare.get((train, yard)):
            at = bisect_right(calls, minutes := to_minutes(time), key=lambda call: call[0])
            _, number, theirs = min(calls[max(at - 1, 0) : at + 1], key=lambda call: abs(call[0] - minutes))
            place = cells.at(TRAINS, number, other).place
            cells.warn(
                DEMAND,
                row,
                name,
                Text("read.retimed", train=train, yard=yard, time=time, other=theirs, cell=place),
            )


def warn_of_left_out(found: Mapping[str, Records], log: Log) -> None:
    """Say which rows were left out, and warn where the other sheet still has their train."""
    for name, records in found.items():
        if not records.left_out:
            continue
        status = records.left_out[0][1]
        log.assume(
            status,
            Text(
                "read.left_out",
                count=len({cell.row for _, cell in records.left_out}),
                value=quoted(status.value),
            ),
            records.tab,
        )
        other = found.get({DEMAND.name: TRAINS.name, TRAINS.name: DEMAND.name}.get(name, ""))
        if other:
            running, marked = set(map(_train, other.rows)), {_train(row) for row, _ in other.left_out}
            for row, cell in records.left_out:
                if (train := _train(row)) and train in running and train not in marked:
                    log.warn(
                        cell, Text("read.left_out_once", train=quoted(row["Train"].value), other=other.tab)
                    )


def _train(row: Record) -> str:
    return fold(as_text(row["Train"].value)) if "Train" in row else ""


def warn_of_mixed_times(found: Mapping[str, Records], timeline: Timeline) -> None:
    """Time zones that differ, hours beside day numbers, and First day or Last day with nothing to lay out."""
    log = timeline.log
    zones = [pair for survey in timeline.surveys for pair in survey.zones.items()]
    for zone, entry in zones:
        if zone != zones[0][0]:
            log.warn(
                entry,
                Text(
                    "read.zones_differ",
                    value=quoted(entry.value),
                    other=quoted(zones[0][1].value),
                    cell=zones[0][1].place,
                ),
            )
    firsts = [
        next(
            (
                row[column.name]
                for row in records.rows[:_ROWS_LOOKED_AT]
                if column.name in row and (figure_in(row[column.name].value) or 0) > 1
            ),
            None,
        )
        for table in (SUPPLY, DEMAND, TRAINS)
        if not timeline.dated and (records := found.get(table.name))
        for column in table.columns
        if column.holds == "time"
    ]
    if counted := next((entry for entry in firsts if entry and entry.unit == FROM_START), None):
        for bare in firsts:
            if bare and bare.unit is None:
                log.warn(bare, Text("read.days_among_hours", value=quoted(bare.value), cell=counted.place))
    if not timeline.span_used and not log.faults and (found.get(TRAINS.name) or Records("", None)).rows:
        for name, entry in list(timeline.span.items())[:1]:
            log.warn(entry, Text("read.span_unused", setting=SETTING[name].text, name=DAYS.text))
