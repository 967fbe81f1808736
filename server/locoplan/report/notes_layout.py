"""Where notes stand on a sheet: beside their lines, or below the table once their lines are gone."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

from locoplan.report import looks, notes
from locoplan.report.checksum import with_checksum
from locoplan.report.layout import NUMBERS, lay_table, time_look, widths_of
from locoplan.report.page import HEADER_ROW, Page
from locoplan.report.table import Table, columns
from locoplan.sheets.grid import Grid
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.texts import Language, say

NOTES_WIDTH = 24


def with_notes(
    table: Table, kind: str, old: Grid | None, language: Language
) -> tuple[Table, list[list[Value]]]:
    """The table with its Notes column, and the rows for notes that have no line in it."""
    carried, gone = notes.carry(old, table, notes.NOTED[kind][1], language)
    rows = [[*row, note] for row, note in zip(table.rows, carried, strict=True)]
    named = [*table.columns, *columns(language, {"notes": "prose"})]
    return replace(table, columns=named, rows=rows), _orphans(gone, kind, [c.key for c in table.columns])


def notes_sheet(kind: str, tab: str, lines: Sequence[notes.Line], language: Language) -> Sheet:
    """A sheet of notes alone, which holds them through a run that writes no Moves or Unmet demand."""
    orphans = _orphans(lines, kind, notes.NOTED[kind][0])
    table = Table(columns(language, {**notes.NOTED[kind][0], "notes": "prose"}), [])
    page = Page(kind, tab, language, [*widths_of(Table(table.columns, orphans))[:-1], NOTES_WIDTH])
    page.open(
        say(language, "sheet.rewritten_but_notes"), say(language, "sheet.lead.only_notes"), looks.STRONG
    )
    lay_table(page, table)
    keep_below(page, table, orphans)
    return with_checksum(page.sheet(header_row=HEADER_ROW))


def _orphans(lines: Sequence[notes.Line], kind: str, keys: Collection[Value]) -> list[list[Value]]:
    # Counts and costs are left out, so that a sum over their column holds this plan alone.
    identity = notes.NOTED[kind][1]
    kept = {*identity.keys, identity.detail}
    return [
        [*(line.cells.get(str(key)) if key in kept else None for key in keys), line.note] for line in lines
    ]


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
