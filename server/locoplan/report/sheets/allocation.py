"""Allocation: each Demand row with its consist, and a column for each type."""

from collections import Counter

from locoplan.clock import time_json
from locoplan.report import verdict
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Column, Holds, Table, columns, new_days
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, say

ALLOCATION: dict[str, Holds] = {
    "train": "text", "yard": "text", "when": "time", "to": "text", "arrives": "time", "consist": "prose",
    "hp_asked": "hp", "hp_given": "hp", "hp_missing": "hp", "locomotives": "prose", "row": "row",
}  # fmt: skip


class AllocationSheet(PlanSheet):
    kind, stressed, folded = "allocation", ("hp_missing",), 2

    def table(self) -> Table:
        hp, demands, whole = self.situation.hp, self.situation.demand, self.situation.settings.whole_trains
        missing = {short.demand: short.hp for short in self.plan.unmet_demand}
        strongest_first = sorted(hp, key=lambda name: -hp[name])
        nothing = say(self.language, "sheet.does_not_run" if whole else "sheet.no_locomotive")
        rows: list[list[Value]] = []
        for index, demand in enumerate(demands):
            units = self.result.consists[0][index]
            count = Counter(unit.type for unit in units)
            consist = " + ".join(f"{count[name]} × {name}" for name in strongest_first if count[name])
            rows.append([
                demand.train, demand.yard, demand.when, demand.destination, demand.arrives,
                consist or (nothing if index in missing else None), demand.hp,
                sum(hp[unit.type] for unit in units), missing.get(index, 0),
                ", ".join(unit.unit for unit in units) or None, demand.row, *(count[name] for name in hp),
            ])  # fmt: skip
        named = columns(self.language, ALLOCATION) + [Column(name, name, "count") for name in hp]
        return Table(
            named, rows, sorted(missing), new_days(demand.when for demand in demands), len(ALLOCATION)
        )

    def lead(self, table: Table) -> tuple[Text, Look]:
        return verdict.power(self.result), verdict.power_look(self.result)

    def as_json(self) -> list[Json]:
        return [
            {
                "row": (demand := self.situation.demand[line.demand]).row, "yard": demand.yard,
                "when": time_json(demand.when), "type": line.type, "count": line.count, "train": demand.train,
                "locomotives": [i.unit for i in self.result.consists[0][line.demand] if i.type == line.type],
            }
            for line in self.plan.allocation
        ]  # fmt: skip
