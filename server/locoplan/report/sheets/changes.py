"""Changes: each order that differs from the plan in force. Trains that lose power come first."""

from locoplan.clock import time_json
from locoplan.report import looks
from locoplan.report.changes import by_urgency, cause, differs, overview, sentence
from locoplan.report.page import Page
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Holds, Table, columns, new_days
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, say

_COLUMNS: dict[str, Holds] = {
    "order": "prose", "cause": "prose", "yard": "text", "departs": "time", "train": "text", "kind": "text",
    "to": "text", "on": "prose", "off": "prose", "hp_missing": "hp",
}  # fmt: skip


class ChangesSheet(PlanSheet):
    kind, stressed = "changes", ("hp_missing",)

    def applies(self) -> bool:
        return bool(self.situation.problem.orders)

    def table(self) -> Table:
        changes = by_urgency(self.result)
        rows: list[list[Value]] = [
            [
                sentence(c, self.result), cause(c, self.language) or None, c.run.origin,
                self.situation.time(c.run.departs), c.run.train,
                say(self.language, f"sheet.activity.{c.run.kind}"), c.run.destination,
                ", ".join(c.on) or None, ", ".join(c.off) or None, c.missing,
            ]
            for c in changes
        ]  # fmt: skip
        lost = sum(change.power == "lost" for change in changes)
        days = [
            lost + row for row in (0, *new_days(self.situation.time(c.run.departs) for c in changes[lost:]))
        ]
        return Table(columns(self.language, _COLUMNS), rows, range(lost), days[: len(rows) - lost], 2)

    def lead(self, table: Table) -> tuple[Text | str, Look]:
        settled = not (self.applies() and differs(self.result)) and not self.plan.missed
        return overview(self.result), looks.BAD if table.alarms else looks.GOOD if settled else looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        page.style(looks.STRONG, area.top + 1, area.bottom, right=0)

    def as_json(self) -> list[Json]:
        return [
            {
                "kind": c.run.kind, "train": c.run.train, "from": c.run.origin,
                "departs": time_json(self.situation.time(c.run.departs)), "on": list(c.on),
                "off": list(c.off), "to": c.run.destination, "text": sentence(c, self.result),
                "cause": cause(c, self.language) or None,
            }
            for c in self.result.changed
        ]  # fmt: skip
