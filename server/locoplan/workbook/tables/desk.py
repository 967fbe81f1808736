"""Events and Orders. Whether their trains and units exist is for the situation to say."""

from dataclasses import replace

from locoplan.clock import Time, to_minutes
from locoplan.fleet import label_codes, named_units
from locoplan.names import fold
from locoplan.problem import Event, Order, Problem, Settings
from locoplan.schema import EVENTS, ORDERS, SETTING, SUPPLY
from locoplan.sheets.grid import Cell
from locoplan.sheets.issue_record import IssueRecord
from locoplan.texts import Text
from locoplan.workbook.context.timeline import clock_numbers
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log, as_text, is_filled
from locoplan.workbook.parse.register import Register
from locoplan.workbook.tables.reader import TableReader, sheet_row, time_entry


def unit_register(problem: Problem) -> Register:
    register = Register("unit")
    for unit in named_units(problem):
        register.add(unit.name)
    return register


def read_events(records: Records, units: Register, reader: TableReader) -> list[Event]:
    found = []
    for row, given in reader.rows(records, EVENTS):
        if "unit" in given:
            given["unit"] = units.one(row["Unit"].value)
        if "event" in given:
            found.append(Event(**given))
    return found


def read_orders(records: Records, units: Register, reader: TableReader) -> list[Order]:
    def names(entry: Entry) -> tuple[str, ...]:
        return () if is_withdrawn(entry.value) else units.as_typed(reader.values.name(entry) and entry.value)

    found = []
    ends = clock_numbers(records.rows, "Arrives")
    for row, given in reader.rows(records, ORDERS, "Units", "Arrives"):
        departs = to_minutes(given["departs"]) if "departs" in given else None
        if (
            is_filled(time_entry(row, "Arrives"))
            and (arrives := reader.time(row, "Arrives", ends, departs)) is not None
        ):
            given["arrives"] = reader.timeline.time(arrives)
        if (listed := reader.need(row, "Units", names)) is not None and given.keys() >= {
            "kind",
            "origin",
            "departs",
        }:
            found.append(Order(**given, units=listed))
    return found


def is_withdrawn(cell: Cell) -> bool:
    """A dash, alone or before the units that were once ordered."""
    return fold(as_text(cell)).partition(" ")[0] == "-"


def check_labels(problem: Problem, records: Records, record: IssueRecord | None, log: Log) -> None:
    """A label stands for a place in Supply, so an old order could fall on another unit."""
    types = {unit.name: problem.supply[unit.supply].type for unit in named_units(problem) if unit.labelled}
    cells = {sheet_row(row): row["Units"] for row in records.rows if "Units" in row}
    first: dict[str, tuple[str, Entry]] = {}
    for order in problem.orders:
        for name in filter(types.__contains__, order.units):
            first.setdefault(types[name], (name, cells[order.row]))
    codes, where = label_codes(problem), {"supply": SUPPLY.text, "unit": SUPPLY.column("Unit").text}
    for loco, (name, cell) in first.items():
        if record and set(record.labels).isdisjoint(codes[loco]):
            log.warn(cell, Text("read.labels_shifted", value=name, type=loco, name=loco, **where))
        else:
            log.assume(cell, Text("read.labels_in_orders", value=name, **where))


def settle_now(settings: Settings, issued: Time, record: IssueRecord, tab: str, log: Log) -> Settings:
    """The Now of the last issue holds until the setting is changed, so that no run plans the past again."""
    typed = None if settings.now is None else to_minutes(settings.now)
    if record.now is None or typed == record.now:
        return settings
    if typed is None or typed == record.setting:
        log.assume(tab, Text("read.now_issued", now=SETTING["Now"].text, time=issued))
        return replace(settings, now=issued)
    if typed < record.now:
        log.warn(tab, Text("read.now_before_issue", now=SETTING["Now"].text, time=issued))
    return settings
