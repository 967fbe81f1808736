"""Supply: where and when units become free, counted or by road number."""

import re
from dataclasses import replace

from locoplan.names import fold
from locoplan.problem import Supply
from locoplan.schema import SUPPLY
from locoplan.texts import Text
from locoplan.workbook.context.timeline import Timeline, clock_numbers
from locoplan.workbook.layout.header import Record
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log, as_text, is_filled, quoted
from locoplan.workbook.parse.road_numbers import may_be_several, split_units
from locoplan.workbook.tables.reader import LABELS, TableReader, sheet_row


def read_supply(records: Records, reader: TableReader) -> list[Supply]:
    found: list[Supply] = []
    road_numbers: dict[str, Entry] = {}
    total, limits = 0, reader.values.limits
    for row, given in reader.rows(records, SUPPLY, "Count", "Unit"):
        units = _road_numbers(row, road_numbers, reader) if "Unit" in row else []
        typed = row["Count"].value if "Count" in row and not units else None
        count = typed if type(typed) is int and 0 <= typed <= limits.count else _count(row, units, reader)
        if total <= limits.units < total + (count or 0):
            reader.log.fault(row.get("Count") or row["Unit"], limits.refusal("units"))
        total += count or 0
        if given.keys() >= {"yard", "type", "available"} and count is not None:
            named = [Supply(**given, count=min(count, 1), unit=unit) for unit in units]
            found += named or [Supply(**given, count=count)]
    return found


def with_units_due(records: Records, start: int | None, trial: Timeline, log: Log) -> Records:
    """A unit marked as out of service, but available after the plan's start, may be due back then.

    `start` is the first departure. `trial` keeps no time that it reads: a unit may be out for years.
    """
    rows = [*records.rows, *(row for row, _ in records.left_out)]
    numbers = clock_numbers(rows, "Available")
    times = [trial.read(row, "Available", numbers) for row in rows]
    marked = times[len(records.rows) :]
    start = min((time for time in (start, *times[: len(records.rows)]) if time is not None), default=None)
    kept, left_out = list(records.rows), []
    for (row, status), time in zip(records.left_out, marked, strict=True):
        if time is not None and start is not None and time > start:
            log.warn(status, Text("read.due_back", time=trial.time(time), name=LABELS["Available"]))
            kept.append(row)
        else:
            left_out.append((row, status))
    return replace(records, rows=sorted(kept, key=sheet_row), left_out=left_out)


def _road_numbers(row: Record, met: dict[str, Entry], reader: TableReader) -> list[str]:
    text, cell = reader.may(row, "Unit", reader.values.name) or "", row["Unit"]
    count = as_text(row["Count"].value) if "Count" in row else ""
    # An export may write road number 701 as 701.0.
    units = split_units(re.sub(r"^(\d+)\.0$", r"\1", text), count)
    if len(units) > 1:
        reader.log.assume(cell, Text("read.unit_list", value=quoted(text), count=len(units)))
    elif not count and may_be_several(text):
        reader.log.warn(cell, Text("read.unit_or_several", value=quoted(text), name=LABELS["Count"]))
    for index, unit in enumerate(units):
        first = met.setdefault(fold(unit), cell)
        if first is not cell or unit in units[:index]:
            reader.log.fault(cell, Text("read.unit_repeated", value=quoted(unit), cell=first.address))
    return units


def _count(row: Record, units: list[str], reader: TableReader) -> int | None:
    if ("Count" not in row or row["Count"].value is None) and is_filled(row.get("Unit")):
        return len(units) or None
    if "Count" not in row:
        return reader.need(row, "Unit", lambda _: 1)
    count = reader.need(row, "Count", reader.values.count)
    if count and units and count != len(units):
        reader.log.fault(row["Count"], Text("read.unit_count", count=len(units), value=count))
    return count
