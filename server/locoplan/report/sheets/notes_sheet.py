"""A sheet of notes alone, which holds them through a run that writes no Moves or Unmet demand."""

from collections.abc import Sequence

from locoplan.report import looks, notes
from locoplan.report.checksum import with_checksum
from locoplan.report.layout import lay_table, widths_of
from locoplan.report.page import HEADER_ROW, Page
from locoplan.report.sheets.plan_sheets import NOTES_WIDTH, keep_below, orphan_rows
from locoplan.report.table import Table, columns
from locoplan.sheets.sheet import Sheet
from locoplan.texts import Language, say


def notes_sheet(kind: str, tab: str, lines: Sequence[notes.Line], language: Language) -> Sheet:
    holds, identity = notes.NOTED[kind]
    orphans = orphan_rows(lines, list(holds), identity)
    table = Table(columns(language, {**holds, "notes": "prose"}), [])
    page = Page(kind, tab, language, [*widths_of(Table(table.columns, orphans))[:-1], NOTES_WIDTH])
    page.open(
        say(language, "sheet.rewritten_but_notes"), say(language, "sheet.lead.only_notes"), looks.STRONG
    )
    lay_table(page, table)
    keep_below(page, table, orphans)
    return with_checksum(page.sheet(header_row=HEADER_ROW))
