"""Shop plan: each shop's visits in order of time, under the units that get none."""

from collections.abc import Iterable, Iterator

from locoplan.analysis.result import Visit
from locoplan.clock import Time, time_json, to_minutes
from locoplan.report import looks, visits
from locoplan.report.page import MOST_AREAS, Page, runs
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.sheets.yard_orders import light_names
from locoplan.report.table import Holds, Table, changes, columns
from locoplan.schema import EVENTS
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, say, sentences

_COLUMNS: dict[str, Holds] = {
    "unit": "text", "type": "text", "shop": "prose", "status": "text", "comes": "prose", "arrives": "time",
    "starts": "time", "ends": "time", "due": "time", "spare_hours": "hours", "details": "prose",
}  # fmt: skip
_SAY_DEAD = ("shop_reason.no_tow", "shop_reason.soonest_towed")
"""The reasons that themselves say that the unit is dead in tow."""


class ShopPlanSheet(PlanSheet):
    kind = "shop_plan"

    def applies(self) -> bool:
        return bool(self.result.visits)

    def table(self) -> Table:
        listed, states = self._in_order(), visits.states(self.result)
        light = {key: name for key, (name, _) in light_names(self.result).items()} if listed else {}
        rows: list[list[Value]] = [
            [
                v.asked.unit, v.type, v.run.origin if v.run else ", ".join(v.asked.yards),
                say(self.language, f"shop.state.{states[v.asked.unit]}"),
                self._comes(v, light.get(v.came.key, "") if v.came else ""), v.arrives,
                *self._span(v), v.asked.due,
                None if v.spare is None else round(v.spare / 60, 2),
                " ".join(text.say(self.language) for text in self._details(v)) or None,
            ]
            for v in listed
        ]  # fmt: skip
        late = [row for row, visit in enumerate(listed) if visit.late]
        shops = changes([visit.run and visit.run.origin for visit in listed])
        return Table(columns(self.language, _COLUMNS), rows, late, shops)

    def _in_order(self) -> list[Visit]:
        place = {yard: index for index, yard in enumerate(self.situation.yards)}
        return sorted(
            self.result.visits,
            key=lambda v: (place[v.run.origin], v.run.departs) if v.run else (-1, to_minutes(v.asked.due)),
        )

    def _span(self, visit: Visit) -> tuple[Time | None, Time | None]:
        run, time = visit.run, self.situation.time
        return (time(run.departs), time(run.arrives)) if run else (None, None)

    def _comes(self, visit: Visit, light_name: str) -> str | None:
        if visit.made or visit.run is None:
            return None
        if (run := visit.came) is None or run.kind == "shop":
            return say(self.language, "shop.comes.there")
        train = run.train or (light_name if run.over_links else Text("shop.comes.no_train"))
        return " ".join(say(self.language, f"shop.comes.{run.kind}", train=train, yard=run.origin).split())

    def _details(self, visit: Visit) -> Iterator[Text]:
        if visit.dead and not (visit.reason and visit.reason.key in _SAY_DEAD):
            yield Text("shop.dead")
        if visit.reason:
            yield visit.reason
        if visit.made and visit.run and visit.run.arrives <= self.situation.now:
            # With a blank Since, a new failure cannot be told from the one that was repaired.
            outages = self.situation.disruption.outages.get(visit.asked.unit, ())
            for event in (o.event for o in outages if o.event.since is None and o.event.until is None):
                yield Text(
                    "shop.repaired", row=event.row, events=EVENTS.text, since=EVENTS.column("Since").text
                )
        if was := visit.ordered:
            yield Text("shop.was_ordered", yard=was.origin, time=self.situation.time(was.departs))

    def lead(self, table: Table) -> tuple[Text, Look]:
        late = Text("shop.tow_only") if table.alarms else None
        return sentences(visits.overview(self.result), late), looks.BAD if late else looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        def mark(look: Look, rows: Iterable[int], left: int, right: int) -> None:
            for first, last in spans if len(spans := runs(rows)) <= MOST_AREAS else ():
                page.style(look, area.top + 1 + first, area.top + 1 + last, left, right)

        page.style(looks.STRONG, area.top + 1, area.bottom, right=0)
        mark(looks.QUIET, (row for row, visit in enumerate(self._in_order()) if visit.made), 0, area.right)
        mark(looks.BAD, table.alarms, status := table.position("status"), status)

    def as_json(self) -> list[Json]:
        def entry(visit: Visit) -> Json:
            starts, ends = map(time_json, self._span(visit))
            yard = visit.run.origin if visit.run else None
            return {
                "unit": visit.asked.unit,
                "yard": yard,
                "starts": starts,
                "ends": ends,
                "late": visit.late,
            }

        return [entry(visit) for visit in self.result.visits if not visit.made]
