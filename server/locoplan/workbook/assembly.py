"""One scenario's tables, read together into a problem."""

from dataclasses import dataclass

from locoplan.limits import Limits
from locoplan.problem import Problem
from locoplan.schema import (
    DEMAND,
    DESK_TABLES,
    EVENTS,
    LINKS,
    MANUAL,
    ORDERS,
    SETTINGS,
    SUPPLY,
    TABLES,
    TRAINS,
    TYPES,
    YARDS,
)
from locoplan.sheets.issue_record import IssueRecord, find_record
from locoplan.texts import Text
from locoplan.workbook.context.evidence import Verdict
from locoplan.workbook.index import TableIndex, Tabs
from locoplan.workbook.layout.header import clock_of
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Log
from locoplan.workbook.parse.register import Register
from locoplan.workbook.scenario import Source
from locoplan.workbook.tables.demand import read_demand
from locoplan.workbook.tables.desk import check_labels, read_events, read_orders, unit_register
from locoplan.workbook.tables.links import read_links
from locoplan.workbook.tables.lists import read_types, read_yards
from locoplan.workbook.tables.manual import read_manual
from locoplan.workbook.tables.reader import TableReader
from locoplan.workbook.tables.supply import read_supply
from locoplan.workbook.tables.trains import read_legs


@dataclass(frozen=True)
class Assembly:
    problem: Problem
    """With default settings, and without the rows that have faults."""
    log: Log
    sources: dict[str, Source]
    record: IssueRecord | None


def assemble(tables: TableIndex, tabs: Tabs, verdict: Verdict | None, limits: Limits) -> Assembly:
    log = Log()
    found = {table.name: one for table in TABLES if (one := tables.records(table, tabs))}
    for table in TABLES:
        if table.name in found and table is not SETTINGS:
            log.add(found[table.name].log)
        elif table.required:
            names = [column.text for column in table.columns if column.required]
            log.fault(table.label(tables.language), Text("read.no_sheet", name=table.text, names=names))

    def records(name: str) -> Records:
        return found.get(name) or Records("", None)

    values, registers = tables.values(tabs, limits, log), tables.registers(tabs)
    reader = TableReader(values, tables.timeline(tabs, verdict, log), registers)
    types = read_types(found[TYPES.name], values) if TYPES.name in found else []
    supply = read_supply(records(SUPPLY.name), reader)
    legs = read_legs(records(TRAINS.name), reader)
    if TRAINS.name not in found or found[TRAINS.name].log.faults:
        reader.unread_trains.add("")
    demand = read_demand(records(DEMAND.name), types, reader)
    links = read_links(records(LINKS.name), reader)
    manual = read_manual(found[MANUAL.name], legs, reader) if MANUAL.name in found else None
    fleet = Problem((), types, supply, ())
    units = unit_register(fleet) if any(table.name in found for table in DESK_TABLES) else Register("unit")
    events = read_events(records(EVENTS.name), units, reader)
    orders = read_orders(records(ORDERS.name), units, reader)
    reader.finish()
    used = {entry.yard for entry in supply} | {entry.yard for entry in demand}
    used |= {yard for leg in legs for yard in (leg.origin, leg.destination)}
    used |= {yard for link in links for yard in (link.origin, link.destination)}
    used |= {entry.destination for entry in demand if entry.destination}
    yards = read_yards(found[YARDS.name], registers.yards, used, values) if YARDS.name in found else []
    for table in (SUPPLY, DEMAND):
        if (one := found.get(table.name)) and not one.rows and not one.log.faults:
            log.warn(one.tab, Text(f"read.no_rows.{table.key}"))
    problem = Problem(yards, types, supply, demand, legs, links, manual=manual, events=events, orders=orders)
    printed = find_record(tables.sheet(tabs[ORDERS.name]).grid) if ORDERS.name in tabs else None
    if orders:
        check_labels(problem, found[ORDERS.name], printed[0] if printed else None, log)
    return Assembly(
        problem, log, {name: _source(one) for name, one in found.items()}, printed[0] if printed else None
    )


def _source(records: Records) -> Source:
    columns = dict(records.header.columns) if records.header else {}
    if clock_of("Arrives") in columns:
        columns.setdefault("Arrives", columns[clock_of("Arrives")])
    whole = {name: column for name, column in columns.items() if " clock" not in name}
    return Source(records.tab, whole, records.header.last_row if records.header else -1, whole != columns)
