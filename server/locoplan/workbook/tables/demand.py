"""Demand: the power that each departure needs."""

import math
import re

from locoplan.names import squeeze
from locoplan.problem import Demand, LocoType
from locoplan.schema import DEMAND
from locoplan.texts import Text
from locoplan.workbook.context.overnight import Overnight
from locoplan.workbook.context.timeline import Numbers, clock_numbers
from locoplan.workbook.context.values import Values, is_filled
from locoplan.workbook.layout.rows import Record, Records
from locoplan.workbook.parse.entry import quoted
from locoplan.workbook.tables.lists import warn_if_tiny
from locoplan.workbook.tables.reader import LABELS, TableReader, time_entry


def read_demand(records: Records, types: list[LocoType], reader: TableReader) -> list[Demand]:
    found = []
    starts, ends = clock_numbers(records.rows, "When"), clock_numbers(records.rows, "Arrives")
    on_trains, timetable = (
        set(reader.trains.values()),
        {_likeness(name): name for name in reader.trains.values()},
    )
    met: dict[object, int] = {}
    overnight, time = Overnight("When", reader.timeline), reader.timeline.time
    power = {loco.name: loco.hp for loco in types}
    for row, given in reader.rows(records, DEMAND, "When", "Arrives"):
        train, yard, destination, hp = map(given.get, ("train", "yard", "destination", "hp"))
        when = reader.time(row, "When", starts)
        if records.header and not records.header.across:
            when = overnight.leaves(row, train, yard, destination, when)
        arrives = _working_on(records, row, ends, when, reader)
        if train and train not in on_trains and (guess := timetable.get(_likeness(train))):
            reader.log.warn(row["Train"], Text("read.train_nearly", value=quoted(train), guess=guess))
        if hp is not None and (
            allowed := [power[name] for name in given.get("types") or power if name in power]
        ):
            _check_power(row, hp, allowed, given.get("max_units"), reader.values)
        if yard and when is not None and hp is not None:
            found.append(Demand(**given, when=time(when), arrives=None if arrives is None else time(arrives)))
            if train:
                reader.warn_if_twice(met, (train, yard, when, hp, destination, arrives), row)
    return found


def _working_on(
    records: Records, row: Record, ends: Numbers, when: int | None, reader: TableReader
) -> int | None:
    """When the consist arrives, if the row says where."""
    given = {"To": row.get("To"), "Arrives": time_entry(row, "Arrives")}
    filled = [name for name, entry in given.items() if is_filled(entry)]
    arrives = reader.time(row, "Arrives", ends, when) if "Arrives" in filled else None
    if len(filled) == 1 and records.header:
        lacking = "To" if filled == ["Arrives"] else "Arrives"
        names = {"name": LABELS[lacking], "other": LABELS[filled[0]]}
        if blank := given[lacking]:
            reader.log.fault(blank, Text("read.both_or_neither", **names))
        else:
            head = records.header.cells.get((given[filled[0]] or row["HP"]).column)
            reader.log.fault(head or records.tab, Text("read.column_needs_other", **names))
    if when is not None and arrives is not None and arrives <= when:
        reader.ends_too_soon(row, "When", Text("read.arrives_not_after", time=reader.timeline.time(when)))
    return arrives


def _check_power(row: Record, hp: int, allowed: list[int], most: int | None, values: Values) -> None:
    warn_if_tiny(row["HP"], hp, top := max(allowed), values)
    if math.ceil(hp / min(allowed)) > values.limits.count:
        values.log.fault(row["HP"], values.limits.refusal("count"))
    elif most is not None and most * top < hp:
        message = Text("read.never_met", count=most, most=most * top, hp=hp, needed=math.ceil(hp / top))
        values.log.warn(row["Max units"], message)


def _likeness(train: str) -> str:
    return re.sub(r"(?<!\d)0+", "", squeeze(train))
