"""Stock: one line for each yard and type that ever has a unit parked, and a column for each day."""

import re

from locoplan.clock import Time
from locoplan.report import looks
from locoplan.report.page import Page
from locoplan.report.sheets.plan_sheet import PlanSheet
from locoplan.report.table import Column, Table, changes, columns
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, day_label

_WIDE_DAYS = 14
_DAY_WIDTH = 4.7
_TALL_HEADER = 62
"""Three lines, and a fourth for the filter's button."""


class StockSheet(PlanSheet):
    kind = "stock"

    def table(self) -> Table:
        parked: dict[tuple[str, str], dict[Time, int]] = {}
        for line in self.result.stock:
            parked.setdefault((line.yard, line.type), {})[line.day] = line.count
        days = self.result.days
        rows: list[list[Value]] = [
            [*key, *(counts.get(d, 0) for d in days)] for key, counts in parked.items()
        ]
        named = columns(self.language, {"yard": "text", "type": "text"})
        named += [Column(day, day_label(self.language, day), "count") for day in days]
        return Table(named, rows, groups=changes([row[0] for row in rows]))

    def lead(self, table: Table) -> tuple[Text, Look]:
        return Text("sheet.lead.stock" if table.rows else "sheet.lead.no_stock"), looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        """With each day's name on three lines, a month still prints at a size that can be read."""
        if len(self.result.days) > _WIDE_DAYS:
            most = max((line.count for line in self.result.stock), default=0)
            page.widths[2:] = [max(_DAY_WIDTH, len(f"{most:,}") + 1)] * len(self.result.days)
            days = (re.sub("[ /]", "\n", column.label) for column in table.columns[2:])
            page.rows[area.top] = [*page.rows[area.top][:2], *days]
            page.heights[area.top] = _TALL_HEADER
            page.style(Look(number_format="@"), area.top, left=2)
            page.style(Look(number_format='#,##0;-#,##0;"–"'), area.top + 1, area.bottom, left=2)
