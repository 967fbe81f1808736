"""Unmet demand: each Demand row that lacks power, and why."""

from locoplan.analysis.result import Reason
from locoplan.clock import time_json, to_minutes
from locoplan.plan import Shortfall
from locoplan.problem import Demand
from locoplan.report import verdict
from locoplan.report.notes import UNMET
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.sheets.remedies import remedy_json
from locoplan.report.table import Table, columns, new_days
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text


class UnmetSheet(PlanSheet):
    kind, stressed = "unmet", ("hp_missing", "units")

    def table(self) -> Table:
        lines = sorted(self._lines(), key=lambda line: (to_minutes(line[0].when), line[1].demand))
        rows: list[list[Value]] = [
            [
                d.train,
                d.yard,
                d.when,
                d.hp,
                short.hp,
                short.units,
                d.priority,
                d.row,
                why.text.say(self.language),
            ]
            for d, short, why in lines
        ]
        return Table(columns(self.language, UNMET), rows, groups=new_days(line[0].when for line in lines))

    def lead(self, table: Table) -> tuple[Text, Look]:
        lead = verdict.power(self.result) if table.rows else Text("sheet.lead.nothing_unmet")
        return lead, verdict.power_look(self.result)

    def as_json(self) -> list[Json]:
        return [
            {
                "row": demand.row, "yard": demand.yard, "when": time_json(demand.when), "units": short.units,
                "hp": short.hp, "train": demand.train, "priority": demand.priority,
                "reason": reason.text.say(self.language), "reason_kind": reason.kind,
                "remedy": (one := self.result.remedies.get(short.demand)) and remedy_json(one, self.language),
            }
            for demand, short, reason in self._lines()
        ]  # fmt: skip

    def _lines(self) -> list[tuple[Demand, Shortfall, Reason]]:
        pairs = zip(self.plan.unmet_demand, self.result.reasons, strict=True)
        return [(self.situation.demand[short.demand], short, reason) for short, reason in pairs]
