"""Trains: the legs that can carry units."""

from locoplan.problem import Leg
from locoplan.schema import TRAINS
from locoplan.texts import Text
from locoplan.workbook.context.overnight import Overnight
from locoplan.workbook.context.timeline import clock_numbers
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, quoted
from locoplan.workbook.tables.reader import TableReader

_LONGEST_STRING = 30
"""No train tows more locomotives than this, though 99 or 999 may be typed for no limit."""


def read_legs(records: Records, reader: TableReader) -> list[Leg]:
    found: list[Leg] = []
    starts, ends = clock_numbers(records.rows, "Departs"), clock_numbers(records.rows, "Arrives")
    met: dict[object, int] = {}
    overnight, time = Overnight("Departs", reader.timeline), reader.timeline.time
    large: Entry | None = None
    for row, given in reader.rows(records, TRAINS, "Departs", "Arrives"):
        train, origin, destination, capacity = map(given.get, ("train", "origin", "destination", "capacity"))
        departs = overnight.leaves(row, train, origin, destination, reader.time(row, "Departs", starts))
        arrives = reader.time(row, "Arrives", ends, departs)
        if (
            capacity
            and capacity > _LONGEST_STRING
            and given.get("kind") != "light"
            and str(capacity).strip("9")
        ):
            large = large or row["Capacity"]
        if departs is not None and arrives is not None and arrives < departs:
            reader.ends_too_soon(row, "Departs", Text("read.arrives_before", time=time(departs)))
        if not (train and origin and destination) or departs is None or arrives is None:
            reader.unread_trains.add(train or "")
            continue
        repeats = row["Train"].row < row["From"].row and found and found[-1].train == train
        if repeats and found[-1].destination != origin:
            reader.log.warn(row["Train"]._replace(row=row["From"].row), Text("read.ditto_train", train=train))
        found.append(Leg(**given, departs=time(departs), arrives=time(arrives)))
        reader.warn_if_twice(met, (train, origin, departs, destination, arrives, found[-1].kind), row)
    if large:
        reader.log.warn(large, Text("read.large_capacity", value=quoted(large.value)))
    return found
