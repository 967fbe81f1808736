"""Next supply: where and when each locomotive ends up free, in Supply's own columns."""

from locoplan.analysis.result import Itinerary
from locoplan.clock import Time, time_json, to_minutes
from locoplan.report import looks, visits
from locoplan.report.page import HEADER_ROW
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Column, Holds, Table, changes
from locoplan.schema import EVENTS, SHOP, SUPPLY
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, sentences, some

_COLUMNS: dict[str, Holds] = {
    "Yard": "text",
    "Type": "text",
    "Available": "time",
    "Count": "count",
    "Unit": "text",
}


class NextSupplySheet(PlanSheet):
    kind = "next_supply"

    def table(self) -> Table:
        place = {yard: index for index, yard in enumerate(self.situation.yards)}
        free = sorted(self._free(), key=lambda entry: (place[entry[0]], to_minutes(entry[1])))
        rows: list[list[Value]] = [[yard, i.type, at, 1, i.unit] for yard, at, i in free]
        named = [Column(n.lower(), SUPPLY.column(n).label(self.language), h) for n, h in _COLUMNS.items()]
        owing = {visit.asked.unit for visit in visits.unmade(self.result)}
        alarms = [row for row, (_, _, itinerary) in enumerate(free) if itinerary.unit in owing]
        return Table(named, rows, alarms, changes([row[0] for row in rows]))

    def lead(self, table: Table) -> tuple[Text, Look]:
        cells = Area(HEADER_ROW, 0, HEADER_ROW + len(table.rows), len(table.columns) - 1).address
        key = "sheet.lead.next_supply" if table.rows else "sheet.lead.no_next_supply"
        out = [unit.name for unit in self.situation.units if unit.absent == "out"]
        hired = [itinerary.unit for itinerary in self.result.itineraries if itinerary.hired]
        gone = len(self.result.itineraries) - len(table.rows) - len(out) - len(hired)
        lead = Text("roster.next_supply" if self.situation.period else key, cells=cells, supply=SUPPLY.text)
        lead = sentences(lead, Text("fleet.not_supply", units=some(hired, 20)) if hired else None)
        lead = sentences(lead, Text("sheet.lead.out", units=some(out, 20)) if out else None)
        lead = sentences(lead, Text("sheet.lead.gone", count=gone) if gone else None)
        listed = {itinerary.unit for _, _, itinerary in self._free()}
        owing = [visit for visit in visits.unmade(self.result) if visit.asked.unit in listed]
        due, dead = [v.asked.unit for v in owing], [v.asked.unit for v in owing if v.dead]
        return sentences(
            lead,
            Text("shop.still_due", units=some(due, 20), shop=SHOP.text) if due else None,
            Text("shop.still_dead", units=some(dead, 20), events=EVENTS.text) if dead else None,
        ), looks.DOUBTFUL if due else looks.STRONG

    def as_json(self) -> list[Json]:
        return [
            {"yard": yard, "type": i.type, "available": time_json(at), "count": 1, "unit": i.unit}
            for yard, at, i in self._free()
        ]

    def _free(self) -> list[tuple[str, Time, Itinerary]]:
        return [
            (i.free_yard, i.free_at, i)
            for i in self.result.itineraries
            if i.free_yard and i.free_at is not None and not i.hired
        ]
