"""The sheets that hold one table of a plan each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from locoplan.analysis.result import Result
from locoplan.report import looks, notes, verdict
from locoplan.report.layout import NUMBERS, lay_table, time_look, widths_of
from locoplan.report.page import HEADER_ROW, Page, byline
from locoplan.report.placing import Tabs
from locoplan.report.sheets import plan_tables
from locoplan.report.sheets.itineraries import itineraries
from locoplan.report.table import Table, columns
from locoplan.schema import SUPPLY
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.texts import Text, say

NOTES_WIDTH = 24
_NARROWEST_PAGE = 80
_WIDEST_UPRIGHT = 110
_WIDE_DAYS = 14
_DAY_WIDTH = 4.7
_TALL_HEADER = 62
"""Three lines, and a fourth for the filter's button."""


def plan_sheets(result: Result, tabs: Tabs) -> Iterator[Sheet]:
    for make in (_allocation, _moves, _unmet, _stock, _itineraries, _next_supply):
        page, area = make(result, tabs)
        yield page.sheet(
            header_row=HEADER_ROW,
            filter=area if area.bottom > area.top else None,
            landscape=sum(page.widths) > _WIDEST_UPRIGHT,
        )


def _allocation(result: Result, tabs: Tabs) -> tuple[Page, Area]:
    table = plan_tables.allocation(result)
    page, area = _page("allocation", result, tabs, table, verdict.power(result), verdict.look(result))
    _stress(page, area, table.position("hp_missing"))
    return page, area


def _moves(result: Result, tabs: Tabs) -> tuple[Page, Area]:
    table = plan_tables.moves(result)
    lead = verdict.cost(result)
    if towing := verdict.towing(result):
        lead = Text("sheet.two_sentences", first=lead, second=towing)
    page, area = _page("moves", result, tabs, table, lead, looks.STRONG, notes.MOVE)
    page.style(looks.BAD, area.top + 1, area.bottom, table.position("warning"), table.position("warning"))
    return page, area


def _unmet(result: Result, tabs: Tabs) -> tuple[Page, Area]:
    table = plan_tables.unmet_demand(result)
    lead = verdict.power(result) if table.rows else Text("sheet.lead.nothing_unmet")
    page, area = _page("unmet", result, tabs, table, lead, verdict.look(result), notes.SHORTFALL)
    _stress(page, area, table.position("hp_missing"))
    _stress(page, area, table.position("units"))
    return page, area


def _stock(result: Result, tabs: Tabs) -> tuple[Page, Area]:
    table = plan_tables.stock(result)
    lead = Text("sheet.lead.stock" if table.rows else "sheet.lead.no_stock")
    page, area = _page("stock", result, tabs, table, lead, looks.STRONG)
    if len(result.days) > _WIDE_DAYS:
        # With each day's name on three lines, a month still prints at a size that can be read.
        most = max((line.count for line in result.stock), default=0)
        page.widths[2:] = [max(_DAY_WIDTH, len(f"{most:,}") + 1)] * len(result.days)
        days = (re.sub("[ /]", "\n", column.label) for column in table.columns[2:])
        page.rows[area.top] = [*page.rows[area.top][:2], *days]
        page.heights[area.top] = _TALL_HEADER
        page.style(Look(number_format="@"), area.top, left=2)
        page.style(Look(number_format='#,##0;-#,##0;"–"'), area.top + 1, area.bottom, left=2)
    return page, area


def _itineraries(result: Result, tabs: Tabs) -> tuple[Page, Area]:
    used = sum(bool(itinerary.steps) for itinerary in result.itineraries)
    lead = Text("sheet.lead.itineraries", used=used, units=len(result.itineraries))
    if any(unit.labelled for unit in result.situation.units):
        made_up = Text("sheet.lead.made_up", supply=SUPPLY.text, unit=SUPPLY.column("Unit").text)
        lead = Text("sheet.two_sentences", first=lead, second=made_up)
    page, area = _page("itineraries", result, tabs, itineraries(result), lead, looks.STRONG)
    page.style(looks.STRONG, area.top + 1, area.bottom, right=0)
    return page, area


def _next_supply(result: Result, tabs: Tabs) -> tuple[Page, Area]:
    table = plan_tables.next_supply(result)
    lead = Text("sheet.lead.no_next_supply")
    if table.rows:
        cells = Area(HEADER_ROW, 0, HEADER_ROW + len(table.rows), len(table.columns) - 1).address
        lead = Text("sheet.lead.next_supply", cells=cells, supply=SUPPLY.text)
    if gone := len(result.itineraries) - len(table.rows):
        lead = Text("sheet.two_sentences", first=lead, second=Text("sheet.lead.gone", count=gone))
    return _page("next_supply", result, tabs, table, lead, looks.STRONG)


def _page(
    kind: str,
    result: Result,
    tabs: Tabs,
    table: Table,
    lead: Text,
    look: Look,
    identity: notes.Identity | None = None,
) -> tuple[Page, Area]:
    language = result.language
    orphans: list[list[Value]] = []
    if identity:
        table, orphans = _with_notes(table, identity, kind, result, tabs)
    widths = widths_of(replace(table, rows=[*table.rows, *orphans]))
    if identity:
        widths[-1] = NOTES_WIDTH
    # A narrow table is spread out, so that the lines above it have room.
    spare = max(0, _NARROWEST_PAGE - sum(widths)) // len(widths)
    page = Page(kind, tabs.name_for(kind, language), language, [width + spare for width in widths])
    page.open(byline(language, result.scenario, result.made, notes=bool(identity)), lead.say(language), look)
    area = lay_table(page, table, looks.OPENS if kind == "itineraries" else looks.RULE)
    if identity:
        page.style(looks.NOTES, area.top + 1, area.bottom, left=area.right)
    if orphans:
        keep_below(page, table, orphans)
    return page, area


def _with_notes(
    table: Table, identity: notes.Identity, kind: str, result: Result, tabs: Tabs
) -> tuple[Table, list[list[Value]]]:
    carried, gone = notes.carry(tabs.own.get(kind), table, identity, result.language)
    orphans = orphan_rows(gone, [str(column.key) for column in table.columns], identity)
    noted = replace(
        table,
        columns=[*table.columns, *columns(result.language, {"notes": "prose"})],
        rows=[[*row, note] for row, note in zip(table.rows, carried, strict=True)],
    )
    return noted, orphans


def orphan_rows(
    lines: Sequence[notes.Line], keys: Sequence[str], identity: notes.Identity
) -> list[list[Value]]:
    # Counts and costs are left out, so that a sum over their column holds this plan alone.
    kept = {*identity.keys, identity.detail}
    return [[*(line.cells.get(key) if key in kept else None for key in keys), line.note] for line in lines]


def keep_below(page: Page, table: Table, orphans: list[list[Value]]) -> None:
    page.section(say(page.language, "sheet.orphans"))
    top = len(page.rows)
    page.rows.extend(orphans)
    bottom = len(page.rows) - 1
    page.wrap(top, bottom)
    page.style(Look(italic=True, colour=looks.GREY), top, bottom, right=page.last_column - 1)
    page.style(looks.NOTES, top, bottom, left=page.last_column)
    for index, column in enumerate(table.columns):
        if column.holds == "hp":
            page.style(NUMBERS["hp"], top, bottom, index, index)
        # Cell by cell, since old notes may be from before the workbook changed its kind of time.
        for row, orphan in enumerate(orphans, top):
            if isinstance(orphan[index], datetime):
                page.style(time_look(page.language, [orphan[index]]), row, left=index, right=index)
            elif column.holds == "time":
                page.style(looks.LEFT, row, left=index, right=index)


def _stress(page: Page, area: Area, column: int) -> None:
    """A number format, unlike a fill, picks out any number of shortfalls with one area."""
    look = Look(bold=True, number_format='[Red]#,##0_W;-#,##0_W;"–"_W')
    page.style(look, area.top + 1, area.bottom, column, column)
