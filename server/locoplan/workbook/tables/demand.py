"""Demand: the power that each departure needs."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from locoplan.names import squeeze
from locoplan.problem import Demand, LocoType
from locoplan.schema import DEMAND, RUNNING_TIME
from locoplan.texts import Text
from locoplan.workbook.context.values import Values
from locoplan.workbook.layout.header import Record
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import is_filled, quoted
from locoplan.workbook.tables.lists import warn_if_tiny
from locoplan.workbook.tables.reader import LABELS, TableReader, time_entry
from locoplan.workbook.tables.runs import Run, Runs
from locoplan.workbook.tables.week import lay_out


def read_demand(records: Records, types: list[LocoType], reader: TableReader) -> list[Demand]:
    runs, fields = _read_rows(records, types, reader)
    found = []
    met: dict[object, int] = {}
    time = reader.timeline.time
    for index, shift in lay_out(runs, reader):
        run = runs[index]
        arrives = None if run.arrives is None else time(run.arrives + shift)
        found.append(one := Demand(**fields[index], when=time((run.departs or 0) + shift), arrives=arrives))
        if one.train:
            reader.warn_if_twice(
                met, (one.train, one.yard, one.when, one.hp, one.destination, arrives), run.row, one.row
            )
    return found


def _read_rows(
    records: Records, types: list[LocoType], reader: TableReader
) -> tuple[list[Run], list[dict[str, Any]]]:
    """The sound rows' times, and their other fields."""
    found, fields = [], []
    on_trains = set(reader.trains.values())
    timetable: dict[str, str] = {}
    runs = Runs(records, "When", reader)
    for row, given in reader.rows(records, DEMAND, "When", "Arrives"):
        train = given.get("train")
        run = runs.read(
            row, train, given.get("yard"), given.get("destination"), _works_on(records, row, reader)
        )
        if run.departs is not None and run.arrives is not None and run.arrives <= run.departs:
            later = None if run.days is not None else reader.timeline.time(run.departs)
            reader.ends_too_soon(
                row,
                "When",
                Text("read.no_running_time" if later is None else "read.arrives_not_after", time=later),
            )
        if train and train not in on_trains:
            timetable = timetable or {_likeness(name): name for name in sorted(on_trains)}
            if guess := timetable.get(_likeness(train)):
                reader.log.warn(row["Train"], Text("read.train_nearly", value=quoted(train), guess=guess))
        if "hp" in given:
            check_power(row, given, types, reader.values)
        if run.origin and run.departs is not None and "hp" in given:
            found.append(run)
            fields.append(given)
    return found, fields


def _works_on(records: Records, row: Record, reader: TableReader) -> bool:
    """Whether the row says when its consist arrives. It must then say where, too."""
    end = RUNNING_TIME.name if RUNNING_TIME.name in row else "Arrives"
    to, arrives = row.get("To"), time_entry(row, end)
    timed = is_filled(arrives)
    if timed != is_filled(to) and records.header:
        lacking, filled = ("To", end) if timed else (end, "To")
        names = {"name": LABELS[lacking], "other": LABELS[filled]}
        if blank := to if timed else arrives:
            reader.log.fault(blank, Text("read.both_or_neither", **names))
        else:
            head = records.header.cells.get((to or arrives or row["HP"]).column)
            reader.log.fault(head or records.tab, Text("read.column_needs_other", **names))
    return timed


def check_power(row: Record, given: Mapping[str, Any], types: Sequence[LocoType], values: Values) -> None:
    hp, most, named = given["hp"], given.get("max_units"), given.get("types")
    allowed = [loco.hp for loco in types if not named or loco.name in named]
    if not allowed:
        return
    warn_if_tiny(row["HP"], hp, top := max(allowed), values)
    if math.ceil(hp / min(allowed)) > values.limits.count:
        values.log.fault(row["HP"], values.limits.refusal("count"))
    elif most is not None and most * top < hp:
        message = Text("read.never_met", count=most, most=most * top, hp=hp, needed=math.ceil(hp / top))
        values.log.warn(row["Max units"], message)


def _likeness(train: str) -> str:
    return re.sub(r"(?<!\d)0+", "", squeeze(train))
