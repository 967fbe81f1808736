"""One scenario's tables, read together into a problem."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from locoplan.clock import to_minutes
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
    SHOP,
    SUPPLY,
    TABLES,
    TRAINS,
    TYPES,
    YARDS,
)
from locoplan.sheets.issue_record import IssueRecord, find_record
from locoplan.texts import Text
from locoplan.workbook.checks.cells import Cells
from locoplan.workbook.checks.columns import warn_of_unread_columns
from locoplan.workbook.checks.figures import warn_of_figures, warn_of_stray_yards
from locoplan.workbook.checks.shop import warn_of_visits
from locoplan.workbook.checks.timetable import warn_of_left_out, warn_of_mixed_times, warn_of_timetable
from locoplan.workbook.context.evidence import Verdict
from locoplan.workbook.index import TableIndex, Tabs
from locoplan.workbook.layout.header import clock_of
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log
from locoplan.workbook.parse.register import Register
from locoplan.workbook.scenario import Source
from locoplan.workbook.tables.demand import read_demand
from locoplan.workbook.tables.desk import check_labels, read_events, read_orders, read_shop, unit_register
from locoplan.workbook.tables.links import read_links
from locoplan.workbook.tables.lists import read_types, read_yards
from locoplan.workbook.tables.manual import read_manual
from locoplan.workbook.tables.reader import TableReader
from locoplan.workbook.tables.sections import read_sections
from locoplan.workbook.tables.supply import read_supply, with_units_due
from locoplan.workbook.tables.trains import read_legs


@dataclass(frozen=True)
class Assembly:
    problem: Problem
    """With default settings, and without the rows that have faults."""
    log: Log
    sources: dict[str, Source]
    record: IssueRecord | None
    by_weekday: bool
    record_cell: Entry | None


def assemble(
    tables: TableIndex, tabs: Tabs, verdict: Verdict | None, span: Mapping[str, Entry], limits: Limits
) -> Assembly:
    """`span` holds the cells of First day and Last day."""
    log = Log()
    found = {table.name: one for table in TABLES if (one := tables.records(table, tabs))}
    timetable = found[TRAINS.name].header if TRAINS.name in found else None
    has_power = timetable is not None and "HP" in timetable.columns
    for table in TABLES:
        if table.name in found and table is not SETTINGS:
            log.add(found[table.name].log)
        elif table.required and table is not YARDS and not (table is DEMAND and has_power):
            names = [column.text for column in table.columns if column.required]
            log.fault(table.label(tables.language), Text("read.no_sheet", name=table.text, names=names))

    def records(name: str) -> Records:
        return found.get(name) or Records("", None)

    values, registers = tables.values(tabs, limits, log), tables.registers(tabs)
    reader = TableReader(values, tables.timeline(tabs, verdict, log, span), registers)
    types = read_types(found[TYPES.name], values) if TYPES.name in found else []
    legs, powered = read_legs(records(TRAINS.name), reader)
    if TRAINS.name not in found or found[TRAINS.name].log.faults:
        reader.unread_trains.add("")
    demand = read_demand(records(DEMAND.name), types, reader) + read_sections(powered, types, reader)
    if records(SUPPLY.name).left_out:
        start = min(
            map(to_minutes, [*(leg.departs for leg in legs), *(row.when for row in demand)]), default=None
        )
        found[SUPPLY.name] = with_units_due(
            found[SUPPLY.name], start, tables.timeline(tabs, verdict, Log(), span), log
        )
    supply = read_supply(records(SUPPLY.name), reader)
    links = read_links(records(LINKS.name), reader)
    manual = read_manual(found[MANUAL.name], legs, reader) if MANUAL.name in found else None
    at_desk = any(table.name in found for table in DESK_TABLES)
    units = unit_register(Problem((), types, supply, ())) if at_desk else Register("unit")
    events = read_events(records(EVENTS.name), units, reader)
    orders = read_orders(records(ORDERS.name), units, reader)
    shop = read_shop(records(SHOP.name), units, reader)
    reader.finish()
    if YARDS.name in found:
        used = {entry.yard for entry in supply} | {entry.yard for entry in demand}
        used |= {yard for leg in legs for yard in (leg.origin, leg.destination)}
        used |= {yard for link in links for yard in (link.origin, link.destination)}
        used |= {entry.destination for entry in demand if entry.destination}
        used |= {yard for visit in shop for yard in visit.yards}
        yards = read_yards(found[YARDS.name], registers.yards, used, values)
    else:
        yards = list(registers.yards.spellings.values())
    for_hire = [loco for loco in types if loco.hire_cost is not None]
    for table, entries in ((SUPPLY, supply or for_hire), (DEMAND, demand)):
        one = found.get(TRAINS.name if table is DEMAND and has_power else table.name)
        if one and not entries and not one.log.faults and not (one.rows and log.faults):
            log.warn(one.tab, Text(f"read.no_rows.{table.key}"))
    problem = Problem(
        yards, types, supply, demand, legs, links, manual=manual, events=events, orders=orders, shop=shop
    )
    # The small print tells of the orders below it, and lapses when they are cleared for a new week.
    printed = find_record(tables.sheet(tabs[ORDERS.name]).grid) if orders else None
    if orders or events or shop:
        check_labels(problem, found, printed[0] if printed else None, log)
    sources = {name: _source(one) for name, one in found.items()}
    if has_power:
        sources[DEMAND.name] = _as_demand(sources[TRAINS.name])
    warn_of_unread_columns(found, problem, reader)
    warn_of_left_out(found, log)
    warn_of_mixed_times(found, reader.timeline)
    # Rows with faults are missing, and the others cannot be judged without them.
    if not log.faults:
        cells = Cells(found, has_power, log)
        warn_of_figures(problem, cells)
        warn_of_timetable(problem, cells, has_power)
        warn_of_visits(problem, cells)
        if YARDS.name not in found:
            warn_of_stray_yards(problem, cells)
    return Assembly(
        problem,
        log,
        sources,
        printed[0] if printed else None,
        reader.timeline.weekly or reader.timeline.by_weekday,
        Entry(None, tabs[ORDERS.name], *printed[1:]) if printed else None,
    )


def _source(records: Records) -> Source:
    columns = dict(records.header.columns) if records.header else {}
    for name in (clock_of("Arrives"), "Running time"):
        if name in columns:
            columns.setdefault("Arrives", columns[name])
    if records.header and records.header.lists_stops:
        columns |= {"From": columns["Yard"], "To": columns["Yard"]}
    whole = {name: column for name, column in columns.items() if " clock" not in name}
    return Source(records.tab, whole, records.header.last_row if records.header else -1, whole != columns)


def _as_demand(trains: Source) -> Source:
    same = {"Yard": "From", "When": "Departs"}
    return replace(
        trains,
        columns={**trains.columns, **{a: trains.columns[b] for a, b in same.items() if b in trains.columns}},
    )
