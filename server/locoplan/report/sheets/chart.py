"""Locomotive chart: a line for each unit, and then the connections with little time to spare."""

from locoplan.analysis.calls import TIGHT, tight_connections
from locoplan.report import looks
from locoplan.report.layout import lay_table
from locoplan.report.page import Page, byline
from locoplan.report.pictures.chart import chart
from locoplan.report.placing import Tabs
from locoplan.report.sheets.plan_sheet import PlanSheet
from locoplan.report.table import Holds, Table, columns
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.situation import Run
from locoplan.texts import Text, say

_COLUMNS: dict[str, Holds] = {
    "unit": "text", "yard": "text", "came_on": "text", "arrives": "time", "goes_on": "text",
    "departs": "time", "spare": "count",
}  # fmt: skip
_WIDTHS = (20, 24, 18, 19, 18, 19, 18)


class ChartSheet(PlanSheet):
    kind, folded = "chart", 4

    def applies(self) -> bool:
        """Where each unit is used once and none is moved, a chart would be a column of dots."""
        return any(
            step.ends and step.activity != "wait" for line in self.result.itineraries for step in line.steps
        )

    def table(self) -> Table:
        def name(run: Run) -> str | None:
            unnamed = run.over_links or run.kind == "shop"
            return say(self.language, f"sheet.activity.{run.kind}") if unnamed else run.train

        time = self.situation.time
        rows: list[list[Value]] = [
            [
                c.unit,
                c.yard,
                name(c.came),
                time(c.since),
                c.goes.train,
                time(c.goes.departs),
                c.spare,
            ]
            for c in tight_connections(self.result.situation, self.result.calls)
            if c.came and c.goes
        ]
        return Table(columns(self.language, _COLUMNS), rows)

    def sheet(self, tabs: Tabs, pictures: bool, notice: Text | None) -> Sheet:
        language, table = self.language, self.table()
        page = Page(self.kind, tabs.name_for(self.kind, language), language, _WIDTHS)
        lead = Text("chart.lead" if self.applies() else "yard.nothing", count=len(table.rows), minutes=TIGHT)
        page.open(byline(self.result), self.headline(lead), looks.STRONG)
        if pictures and self.applies():
            from locoplan.report.pictures.chart_drawing import draw_chart

            for number, drawing in enumerate(draw_chart(chart(self.result), language)):
                page.picture(drawing, new_page=number > 0)
            page.page_breaks += [len(page.rows) + 1] * bool(table.rows)
        if table.rows:
            page.section(say(language, "chart.tight"))
            area = lay_table(page, table)
            page.style(Look(number_format="0_W"), area.top + 1, area.bottom, area.right)
        return page.sheet()
