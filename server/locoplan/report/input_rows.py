"""Entries written as rows of an input sheet, in the columns where that sheet has them."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from locoplan import schema
from locoplan.faults import BadInput, Fault
from locoplan.report import looks
from locoplan.report.layout import lay_table, time_look, widths_of
from locoplan.report.page import Page, runs
from locoplan.report.table import Column, Holds, Table
from locoplan.schema import as_entry
from locoplan.sheets.grid import Cell, Grid
from locoplan.sheets.sheet import Look, Sheet, Stamp, Value
from locoplan.texts import Language, Text
from locoplan.workbook.scenario import Source

_DAY_FORMAT = {"en": "yyyy-mm-dd", "pt": "dd/mm/yyyy"}

Row = dict[str, Value]
"""By the columns' English names."""


def as_row(table: schema.Table, entry: object, language: Language) -> Row:
    values = {column: getattr(entry, column.field) for column in table.columns}
    return {
        c.name: None if value is False else as_entry(value, c.holds, language) for c, value in values.items()
    }


def next_row(grid: Grid, source: Source) -> int:
    """From 0, the first below everything in the table's columns."""
    filled = (
        n
        for n, cells in enumerate(grid.rows)
        for c in source.columns.values()
        if c < len(cells) and cells[c] is not None
    )
    return max([source.header_row, *filled]) + 1


def write_rows(
    table: schema.Table, rows: Mapping[int, Row], grid: Grid, source: Source, language: Language
) -> list[Stamp]:
    """Only the cells that differ, so that all else on the sheet stays. A column that is lacking is added."""
    if source.split_times:
        raise BadInput([Fault(Text("issue.split_times"), source.tab)], language)
    stamps, free = [], max(map(len, grid.rows[source.header_row :]), default=0)
    for column in table.columns:
        cells = {number: row[column.name] for number, row in rows.items() if column.name in row}
        if (place := source.columns.get(column.name)) is None:
            if all(value is None for value in cells.values()):
                continue
            place, free = free, free + 1
            stamps.append(Stamp(source.tab, source.header_row, place, [column.label(language)], looks.STRONG))
        differing = sorted(number for number, value in cells.items() if value != _held(grid, number, place))
        look = _look(column.holds, list(cells.values()), language)
        stamps += [
            Stamp(source.tab, top, place, [cells[n] for n in range(top, last + 1)], look)
            for top, last in runs(differing)
        ]
    return stamps


def _held(grid: Grid, row: int, column: int) -> Cell:
    return grid.rows[row][column] if row < len(grid.rows) and column < len(grid.rows[row]) else None


def _look(holds: schema.Holds, values: Sequence[Value], language: Language) -> Look:
    if holds == "day" and any(isinstance(value, datetime) for value in values):
        return Look(number_format=_DAY_FORMAT[language], align="left")
    return time_look(language, values) if holds in ("time", "day") else Look()


def new_table(table: schema.Table, rows: Sequence[Row], language: Language) -> tuple[Table, list[float]]:
    """For a sheet that is still to be made, with widths that leave room for later rows."""
    kinds: dict[schema.Holds, Holds] = {"time": "time", "day": "time", "units": "prose"}
    named = [Column(c.name, c.label(language), kinds.get(c.holds, "text")) for c in table.columns]
    made = Table(named, [list(row.values()) for row in rows])
    least = {"time": 17, "day": 17, "units": 26, "yard": 16, "yards": 26, "event": 16}
    return made, [
        max(width, least.get(c.holds, 11)) for width, c in zip(widths_of(made), table.columns, strict=True)
    ]


def input_sheet(table: schema.Table, tab: str, rows: Sequence[Row], language: Language) -> Sheet:
    made, widths = new_table(table, rows, language)
    page = Page(None, tab, language, widths)
    lay_table(page, made)
    for number, row in enumerate(rows, 1):
        if isinstance(value := row.get("Value"), datetime):
            page.style(time_look(language, [value]), number, number, 1, 1)
    return page.sheet(header_row=0)
