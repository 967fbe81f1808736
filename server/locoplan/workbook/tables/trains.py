"""Trains: the legs that can carry units."""

from typing import Any, NamedTuple

from locoplan.problem import Leg
from locoplan.schema import POWER, TRAINS
from locoplan.texts import Text
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, quoted
from locoplan.workbook.tables.reader import TableReader
from locoplan.workbook.tables.runs import Run, Runs
from locoplan.workbook.tables.week import lay_out

_LONGEST_STRING = 30


class Powered(NamedTuple):
    """A leg of a timetable that gives its own HP."""

    leg: Leg
    run: Run
    shift: int
    """The minutes that laying out added to the run's times."""
    power: dict[str, Any]
    """What its row gives of the fields of a Demand row."""


def is_too_many_to_tow(capacity: int) -> bool:
    """99 or 999 may be typed for no limit."""
    return capacity > _LONGEST_STRING and bool(str(capacity).strip("9"))


def read_legs(records: Records, reader: TableReader) -> tuple[list[Leg], list[Powered]]:
    runs, fields = _read_rows(records, reader)
    has_power = records.header is not None and "HP" in records.header.columns
    powers = [
        {c.field: given.pop(c.field) for c in POWER if c.field in given} for given in fields if has_power
    ]
    legs, powered = [], []
    met: dict[object, int] = {}
    time = reader.timeline.time
    for index, shift in lay_out(runs, reader):
        run = runs[index]
        departs, arrives = (run.departs or 0) + shift, (run.arrives or 0) + shift
        legs.append(leg := Leg(**fields[index], departs=time(departs), arrives=time(arrives)))
        reader.warn_if_twice(
            met, (run.train, run.origin, departs, run.destination, arrives, leg.kind), run.row, leg.row
        )
        if has_power:
            powered.append(Powered(leg, run, shift, powers[index]))
    for run in runs:
        if run.days is not None:
            reader.weekly_stops.setdefault((run.train, run.origin, "Departs"), []).append(run.departs or 0)
            reader.weekly_stops.setdefault((run.train, run.destination, "Arrives"), []).append(
                run.arrives or 0
            )
    return legs, powered


def _read_rows(records: Records, reader: TableReader) -> tuple[list[Run], list[dict[str, Any]]]:
    """The sound rows' times, and their other fields."""
    found: list[Run] = []
    fields = []
    runs = Runs(records, "Departs", reader)
    large: Entry | None = None
    for row, given in reader.rows(records, TRAINS, "Departs", "Arrives"):
        train, origin, destination = given.get("train"), given.get("origin"), given.get("destination")
        run = runs.read(row, train, origin, destination)
        if "capacity" in given and given.get("kind") != "light" and is_too_many_to_tow(given["capacity"]):
            large = large or row["Capacity"]
        if run.departs is not None and run.arrives is not None and run.arrives < run.departs:
            reader.ends_too_soon(
                row, "Departs", Text("read.arrives_before", time=reader.timeline.time(run.departs))
            )
        if not (train and origin and destination) or run.departs is None or run.arrives is None:
            reader.unread_trains.add(train or "")
            continue
        repeats = row["Train"].row < row["From"].row and found and found[-1].train == train
        if repeats and found[-1].destination != origin:
            reader.log.warn(row["Train"]._replace(row=row["From"].row), Text("read.ditto_train", train=train))
        found.append(run)
        fields.append(given)
    if large:
        reader.log.warn(large, Text("read.large_capacity", value=quoted(large.value)))
    return found, fields
