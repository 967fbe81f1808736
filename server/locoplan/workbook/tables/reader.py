"""Supply, Demand, Trains and Links, from records to the entries of a problem."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from locoplan.names import fold, squeeze
from locoplan.problem import Demand, Kind, Leg, Link, LocoType, Supply
from locoplan.schema import TABLES
from locoplan.texts import Text
from locoplan.workbook.context.overnight import Overnight
from locoplan.workbook.context.timeline import Numbers, Timeline, clock_numbers
from locoplan.workbook.context.values import Values, is_filled
from locoplan.workbook.layout.header import clock_of
from locoplan.workbook.layout.rows import Record, Records
from locoplan.workbook.parse.entry import Entry, as_text, quoted
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.road_numbers import may_be_several, split_units
from locoplan.workbook.tables.lists import warn_if_tiny

T = TypeVar("T")

_LABELS = {column.name: column.text for table in TABLES for column in table.columns}
_CLOCK_WITH_POINT = re.compile(r"[1-9]\d*[.,](?:[1-4]|[0-5]\d)")
_LONGEST_STRING = 30
"""No train tows more locomotives than this, though 99 or 999 may be typed for no limit."""


class TableReader:
    """Reads the tables of one scenario. A row with a fault is left out, after all its cells are checked."""

    def __init__(self, values: Values, timeline: Timeline, registers: Registers) -> None:
        self.values = values
        self.timeline = timeline
        self.registers = registers
        self.log = values.log
        self.yard = values.listed(registers.yards)
        self.type = values.listed(registers.types)
        self.trains: dict[str, str] = {}
        """Each train's spelling, which is the first one met."""
        self.unread_trains: set[str] = set()
        self.backwards: list[tuple[Entry, Entry, Text]] = []
        self._spelt: dict[str, str] = {}

    def need(self, row: Record, name: str, read: Callable[[Entry], T]) -> T | None:
        return self.values.required(row.get(name), _LABELS[name], read)

    def may(self, row: Record, name: str, read: Callable[[Entry], T]) -> T | None:
        return self.need(row, name, read) if name in row and is_filled(row[name]) else None

    def train(self, entry: Entry) -> str:
        name = entry.value if isinstance(entry.value, str) else self.values.name(entry)
        if name not in self._spelt:
            plain = fold(name) if re.fullmatch(r"\d+[.,]0+", name) else name
            self._spelt[name] = self.trains.setdefault(fold(name), plain)
        return self._spelt[name]

    def time(self, row: Record, name: str, numbers: Numbers, after: int | None = None) -> int | None:
        if (minutes := self.timeline.read_again(row, name)) is not None:
            return minutes
        entry = time_entry(row, name)
        if entry and entry.value is None:
            self.log.fault(entry, Text("read.blank", name=_LABELS[name]))
            return None
        return self.timeline.read(row, name, numbers, after, follows=name == "Arrives")

    def finish(self) -> None:
        """A date with a wrong year is one fault, not also an arrival before its departure."""
        outside = self.timeline.finish(self.values.limits)
        for start, end, message in self.backwards:
            if start not in outside and end not in outside:
                self.log.fault(end, message)

    def supply(self, records: Records) -> list[Supply]:
        found: list[Supply] = []
        numbers = clock_numbers(records.rows, "Available")
        road_numbers: dict[str, Entry] = {}
        total = 0
        for row in records.rows:
            yard, loco = self.need(row, "Yard", self.yard), self.need(row, "Type", self.type)
            available = self.time(row, "Available", numbers)
            units = self._road_numbers(row, road_numbers) if "Unit" in row else []
            count = self._supply_count(row, units)
            if total <= self.values.limits.units < total + (count or 0):
                self.log.fault(row.get("Count") or row["Unit"], self.values.limits.refusal("units"))
            total += count or 0
            if yard and loco and available is not None and count is not None:
                entry = Supply(yard, loco, self.timeline.time(available), count, None, sheet_row(row))
                found += [replace(entry, count=min(count, 1), unit=unit) for unit in units] or [entry]
        return found

    def _road_numbers(self, row: Record, met: dict[str, Entry]) -> list[str]:
        text = self.may(row, "Unit", self.values.name) or ""
        count = as_text(row["Count"].value) if "Count" in row else ""
        units = split_units(text, count)
        if len(units) > 1:
            self.log.assume(row["Unit"], Text("read.unit_list", value=quoted(text), count=len(units)))
        elif not count and may_be_several(text):
            self.log.warn(
                row["Unit"], Text("read.unit_or_several", value=quoted(text), name=_LABELS["Count"])
            )
        for index, unit in enumerate(units):
            first = met.setdefault(fold(unit), row["Unit"])
            if first is not row["Unit"] or unit in units[:index]:
                self.log.fault(
                    row["Unit"], Text("read.unit_repeated", value=quoted(unit), cell=first.address)
                )
        return units

    def _supply_count(self, row: Record, units: list[str]) -> int | None:
        if ("Count" not in row or row["Count"].value is None) and is_filled(row.get("Unit")):
            return len(units) or None
        if "Count" not in row:
            return self.need(row, "Unit", lambda _: 1)
        count = self.need(row, "Count", self.values.count)
        if count and units and count != len(units):
            self.log.fault(row["Count"], Text("read.unit_count", count=len(units), value=count))
        return count

    def legs(self, records: Records) -> list[Leg]:
        found: list[Leg] = []
        starts, ends = clock_numbers(records.rows, "Departs"), clock_numbers(records.rows, "Arrives")
        met: dict[object, int] = {}
        overnight = Overnight("Departs", self.timeline)
        large: Entry | None = None
        for row in records.rows:
            train = self.need(row, "Train", self.train)
            origin, destination = self.need(row, "From", self.yard), self.need(row, "To", self.yard)
            departs = overnight.leaves(row, train, origin, destination, self.time(row, "Departs", starts))
            arrives = self.time(row, "Arrives", ends, departs)
            kind = self.may(row, "Kind", self._kind)
            capacity, cost = (
                self.may(row, "Capacity", self.values.count),
                self.may(row, "Cost", self.values.money),
            )
            if capacity and capacity > _LONGEST_STRING and kind != "light" and str(capacity).strip("9"):
                large = large or row["Capacity"]
            if departs is not None and arrives is not None and arrives < departs:
                self._backwards(row, "Departs", Text("read.arrives_before", time=self.timeline.time(departs)))
            if train and origin and destination and departs is not None and arrives is not None:
                if (
                    row["Train"].row < row["From"].row
                    and found
                    and found[-1].train == train
                    and found[-1].destination != origin
                ):
                    self.log.warn(
                        row["Train"]._replace(row=row["From"].row), Text("read.ditto_train", train=train)
                    )
                leaves, reaches = self.timeline.time(departs), self.timeline.time(arrives)
                mode: Kind = "light" if kind == "light" else "deadhead"
                found.append(
                    Leg(train, origin, leaves, destination, reaches, mode, capacity, cost, sheet_row(row))
                )
                self._warn_if_twice(
                    met, (train, origin, departs, destination, arrives, mode), row, found[-1].row
                )
            else:
                self.unread_trains.add(train or "")
        if large:
            self.log.warn(large, Text("read.large_capacity", value=quoted(large.value)))
        return found

    def _kind(self, entry: Entry) -> str:
        return self.values.choice(entry, "kind")

    def demand(self, records: Records, types: list[LocoType]) -> list[Demand]:
        found = []
        starts, ends = clock_numbers(records.rows, "When"), clock_numbers(records.rows, "Arrives")
        timetable = {_likeness(name): name for name in self.trains.values()}
        on_trains = set(self.trains.values())
        met: dict[object, int] = {}
        overnight = Overnight("When", self.timeline)
        power = {loco.name: loco.hp for loco in types}
        for row in records.rows:
            yard, hp = self.need(row, "Yard", self.yard), self.need(row, "HP", self.values.hp)
            train, destination = self.may(row, "Train", self.train), self.may(row, "To", self.yard)
            when = self.time(row, "When", starts)
            if records.header and not records.header.across:
                when = overnight.leaves(row, train, yard, destination, when)
            arrives = self._working_on(records, row, ends, when)
            allowed = self.may(row, "Types", lambda entry: self.registers.types.several(entry.value))
            priority = self.may(row, "Priority", lambda entry: self.values.count(entry, 1, "priority"))
            most = self.may(row, "Max units", self.values.count)
            if train and train not in on_trains and (guess := timetable.get(_likeness(train))):
                self.log.warn(row["Train"], Text("read.train_nearly", value=quoted(train), guess=guess))
            if hp is not None:
                self._check_power(row, hp, [power[name] for name in allowed or power if name in power], most)
            if yard and when is not None and hp is not None:
                free = None if arrives is None else self.timeline.time(arrives)
                start = self.timeline.time(when)
                found.append(
                    Demand(
                        yard,
                        start,
                        hp,
                        train,
                        destination,
                        free,
                        allowed or (),
                        priority or 1,
                        most,
                        sheet_row(row),
                    )
                )
                if train:
                    self._warn_if_twice(
                        met, (train, yard, when, hp, destination, arrives), row, found[-1].row
                    )
        return found

    def _working_on(self, records: Records, row: Record, ends: Numbers, when: int | None) -> int | None:
        """When the consist arrives, if the row says where."""
        given = {"To": row.get("To"), "Arrives": time_entry(row, "Arrives")}
        filled = [name for name, entry in given.items() if is_filled(entry)]
        arrives = self.time(row, "Arrives", ends, when) if "Arrives" in filled else None
        if len(filled) == 1 and records.header:
            lacking = "To" if filled == ["Arrives"] else "Arrives"
            names = {"name": _LABELS[lacking], "other": _LABELS[filled[0]]}
            if blank := given[lacking]:
                self.log.fault(blank, Text("read.both_or_neither", **names))
            else:
                head = records.header.cells.get((given[filled[0]] or row["HP"]).column)
                self.log.fault(head or records.tab, Text("read.column_needs_other", **names))
        if when is not None and arrives is not None and arrives <= when:
            self._backwards(row, "When", Text("read.arrives_not_after", time=self.timeline.time(when)))
        return arrives

    def _check_power(self, row: Record, hp: int, allowed: list[int], most: int | None) -> None:
        if not allowed:
            return
        warn_if_tiny(row["HP"], hp, max(allowed), self.values)
        if math.ceil(hp / min(allowed)) > self.values.limits.count:
            self.log.fault(row["HP"], self.values.limits.refusal("count"))
        elif most is not None and most * max(allowed) < hp:
            message = Text(
                "read.never_met",
                count=most,
                most=most * max(allowed),
                hp=hp,
                needed=math.ceil(hp / max(allowed)),
            )
            self.log.warn(row["Max units"], message)

    def links(self, records: Records) -> list[Link]:
        found = []
        unit = records.header.units.get("Hours") if records.header else None
        clocks = self.values.are_clocks([row["Hours"].value for row in records.rows if "Hours" in row])
        head = records.header.cells.get(records.header.columns.get("Hours", -1)) if records.header else None
        as_clock = head is not None and re.search(r"h[:.]m", as_text(head.value).lower()) is not None
        met: dict[tuple[str, str], Link] = {}
        for row in records.rows:
            if as_clock and not clocks and _CLOCK_WITH_POINT.fullmatch(as_text(row["Hours"].value)):
                self.log.fault(row["Hours"], Text("read.point_for_colon", value=quoted(row["Hours"].value)))
            origin, destination = self.need(row, "From", self.yard), self.need(row, "To", self.yard)
            hours = self.need(row, "Hours", lambda entry: self.values.hours(entry, unit, clocks))
            cost = self.need(row, "Cost", self.values.money)
            if origin and origin == destination:
                self.log.fault(row["To"], Text("read.link_to_itself"))
            elif origin and destination and hours is not None and cost is not None:
                found.append(Link(origin, destination, hours, cost, sheet_row(row)))
                met[origin, destination] = found[-1]
                back = met.get((destination, origin))
                if back and (back.hours, back.cost) != (hours, cost):
                    self.log.warn(row["To"], Text("read.link_both_ways", row=back.row))
        return found

    def _backwards(self, row: Record, start: str, message: Text) -> None:
        end = row.get("Arrives") or row[clock_of("Arrives")]
        self.backwards.append((row[start], end, message))

    def _warn_if_twice(self, met: dict[object, int], same: object, row: Record, number: int) -> None:
        if (first := met.setdefault(same, number)) != number:
            self.log.warn(row["Train"]._replace(row=number - 1), Text("read.row_twice", row=first))


def time_entry(row: Record, name: str) -> Entry | None:
    """The cell that stands for a time which may be split in two: a filled one, if there is any."""
    entry, clock = row.get(name), row.get(clock_of(name))
    return entry if clock is None or (entry and not (is_filled(clock) and entry.value is None)) else clock


def sheet_row(row: Record) -> int:
    """Cells taken from a header or from a row above lie higher than the record's own."""
    return max([entry.row for entry in row.values()]) + 1


def _likeness(train: str) -> str:
    return re.sub(r"(?<!\d)0+", "", squeeze(train))
