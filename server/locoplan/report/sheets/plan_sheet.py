"""What each sheet of a plan must say of itself, and how one that holds a table is laid out."""

from dataclasses import replace
from typing import Any

from locoplan.analysis.result import Result
from locoplan.report import looks, notes
from locoplan.report.changes import standing
from locoplan.report.layout import lay_table, show_weekdays, widths_of
from locoplan.report.notes_layout import NOTES_WIDTH, keep_below, with_notes
from locoplan.report.page import HEADER_ROW, Page, byline
from locoplan.report.placing import Tabs
from locoplan.report.table import Table
from locoplan.sheets.grid import Area
from locoplan.sheets.kinds import KINDS
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.texts import Text

_NARROWEST_PAGE = 80
_WIDEST_UPRIGHT = 110

Json = dict[str, Any]


class PlanSheet:
    kind: str
    opening = looks.RULE
    """The look of each group's first row."""
    stressed: tuple[str, ...] = ()
    """Columns whose every figure above 0 must stand out."""
    folded = 0
    """Its place among the page's folded tables, if it is one."""

    def __init__(self, result: Result) -> None:
        self.result, self.situation, self.plan = result, result.situation, result.plan
        self.language = result.language

    def table(self) -> Table:
        raise NotImplementedError

    def lead(self, table: Table) -> tuple[Text | str, Look]:
        raise NotImplementedError

    def as_json(self) -> list[Json] | None:
        return None

    def applies(self) -> bool:
        """A sheet with nothing to say is not made, though one that is there already is refilled."""
        return True

    def finish(self, page: Page, area: Area, table: Table) -> None:
        """Looks of its own."""

    def headline(self, *lines: Text | str | None) -> str:
        """Row 3, which ends in the plan's Now and whether it is in force, where it has either."""
        said = filter(None, (*lines, standing(self.result)))
        return "\n".join(line if isinstance(line, str) else line.say(self.language) for line in said)

    def sheet(self, tabs: Tabs, pictures: bool, notice: Text | None) -> Sheet:
        table, noted, orphans = self.table(), self.kind in notes.NOTED, list[list[Value]]()
        lead, look = self.lead(table)
        if noted:
            table, orphans = with_notes(table, self.kind, tabs.own.get(self.kind), self.language)
        widths = widths_of(replace(table, rows=[*table.rows, *orphans]))
        if noted:
            widths[-1] = NOTES_WIDTH
        # A narrow table is spread out, so that the lines above it have room.
        spare = max(0, _NARROWEST_PAGE - sum(widths)) // len(widths)
        page = Page(
            self.kind, tabs.name_for(self.kind, self.language), self.language, [w + spare for w in widths]
        )
        page.open(byline(self.result, notes=noted), self.headline(lead), look)
        area = lay_table(page, table, self.opening)
        # A sheet that is pasted over the input would keep its weekdays when its times are changed.
        if self.result.by_weekday and not KINDS[self.kind].pasted_over:
            show_weekdays(page, table, area.top + 1)
        if noted:
            page.style(looks.NOTES, area.top + 1, area.bottom, left=area.right)
        if orphans:
            keep_below(page, table, orphans)
        for column in map(table.position, self.stressed):
            page.style(looks.STRESSED, area.top + 1, area.bottom, column, column)
        self.finish(page, area, table)
        wide = sum(page.widths) > _WIDEST_UPRIGHT
        return page.sheet(header_row=HEADER_ROW, filter=area if table.rows else None, landscape=wide)
