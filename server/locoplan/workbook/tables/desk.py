"""Events, Orders and Shop. Whether their trains and units exist is for the situation to say."""

from collections.abc import Mapping
from dataclasses import replace

from locoplan.clock import DAY, Time, from_minutes, to_minutes
from locoplan.fleet import named_units, shifted_types
from locoplan.names import fold
from locoplan.problem import Event, Order, Problem, Settings, ShopVisit
from locoplan.schema import EVENTS, ORDERS, SETTING, SHOP, SUPPLY, Table
from locoplan.sheets.grid import Cell
from locoplan.sheets.issue_record import IssueRecord
from locoplan.texts import Text
from locoplan.workbook.context.timeline import clock_numbers
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log, as_text, is_filled
from locoplan.workbook.parse.register import Register
from locoplan.workbook.parse.times import FIRST_SERIAL
from locoplan.workbook.scenario import going_back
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


def read_shop(records: Records, units: Register, reader: TableReader) -> list[ShopVisit]:
    found = []
    for row, given in reader.rows(records, SHOP):
        if given.keys() >= {column.field for column in SHOP.columns if column.required}:
            given["unit"] = units.one(row["Unit"].value)
            found.append(ShopVisit(**given))
    return found


def is_withdrawn(cell: Cell) -> bool:
    """A dash, alone or before the units that were once ordered."""
    return fold(as_text(cell)).partition(" ")[0] == "-"


def check_labels(
    problem: Problem, found: Mapping[str, Records], record: IssueRecord | None, log: Log
) -> None:
    """A label stands for a place in Supply, so an old order, event or visit could fall on another unit."""
    rows = {unit.name: problem.supply[unit.supply] for unit in named_units(problem) if unit.labelled}
    shifted = shifted_types(problem, record.labels if record else ())
    where = {"supply": SUPPLY.text, "unit": SUPPLY.column("Unit").text}

    def cells(table: Table, column: str) -> dict[int, Entry]:
        listed = found[table.name].rows if table.name in found else ()
        return {sheet_row(row): row[column] for row in listed if column in row}

    first: dict[str, tuple[str, Entry]] = {}
    on_orders, on_events, on_shop = cells(ORDERS, "Units"), cells(EVENTS, "Unit"), cells(SHOP, "Unit")
    for order in problem.orders:
        for name in filter(rows.__contains__, order.units):
            first.setdefault(rows[name].type, (name, on_orders[order.row]))
    for loco, (name, cell) in first.items():
        if record and loco in shifted:
            log.warn(cell, Text("read.labels_shifted", value=name, type=loco, name=loco, **where))
        else:
            log.assume(cell, Text("read.labels_in_orders", value=name, **where))
    named = [
        (e.unit or "", on_events[e.row]) for e in problem.events if e.event == "out of service" and e.unit
    ]
    for name, cell in named + [(visit.unit, on_shop[visit.row]) for visit in problem.shop]:
        if row := rows.get(name):
            # Only an issue can vouch that the label still means what it did.
            tell = log.warn if row.type in shifted else log.assume
            means = Text("read.label_means", value=name, yard=row.yard, time=row.available, **where)
            tell(cell, means)


def recorded_time(minute: int | None, dated: bool) -> Time | None:
    """A Now from small print. One from before the workbook changed its kind of time is of no use."""
    return None if minute is None or (minute > FIRST_SERIAL * DAY) != dated else from_minutes(minute, dated)


def settle_now(settings: Settings, issued: Time, record: IssueRecord, tab: str, log: Log) -> Settings:
    """The Now of the last issue holds until the setting is changed, so that no run plans the past again."""
    typed = None if settings.now is None else to_minutes(settings.now)
    if typed == record.now:
        return settings
    if typed is None or typed == record.setting:
        log.assume(tab, Text("read.now_issued", now=SETTING["Now"].text, time=issued))
        return replace(settings, now=issued)
    if message := going_back(settings.now, issued):
        log.warn(tab, message)
    return settings
