"""Rosters: a line of one period's work for each locomotive in use, with a column for each day."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

from locoplan.analysis.result import Itinerary, Step
from locoplan.clock import DAY, time_json, to_minutes
from locoplan.report import looks, rosters
from locoplan.report.page import Page
from locoplan.report.sheets.itineraries import step_json
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Column, Holds, Table, columns
from locoplan.schema import SETTING
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, day_label, say, sentences

_COLUMNS: dict[str, Holds] = {
    "line": "row", "next_line": "row", "unit": "text", "type": "text", "begins_at": "prose",
}  # fmt: skip
_MOST_DAY_COLUMNS = 7


class RostersSheet(PlanSheet):
    kind = "rosters"

    def applies(self) -> bool:
        return self.situation.period is not None

    def table(self) -> Table:
        named = columns(self.language, _COLUMNS)
        if (period := self.situation.period) is None:
            return Table(named, [])
        width = DAY * ceil(period.minutes / DAY / _MOST_DAY_COLUMNS)
        starts = range(period.start, period.end, width)
        for day in map(self.situation.time, starts):
            label = day_label(self.language, day)
            named.append(Column(day, label if width == DAY else f"{label} …", "prose"))
        rows: list[list[Value]] = []
        moving = rosters.on_the_way(self.result)
        for line in rosters.lines(self.result):
            cells: list[list[str]] = [[] for _ in starts]
            for step in _joined(line):
                column = (to_minutes(step.starts) - period.start) // width
                cells[column].append(self._duty(step, dated=width > DAY))
            begins = (
                say(self.language, "roster.bound_for", yard=line.yard) if line.unit in moving else line.yard
            )
            work = ("\n".join(cell) or None for cell in cells)
            rows.append([line.line, line.next_line, line.unit, line.type, begins, *work])
        return Table(named, rows, groups=range(1, len(rows)))

    def _duty(self, step: Step, dated: bool) -> str:
        clock = "{:02}:{:02}".format(*divmod(to_minutes(step.starts) % DAY, 60))
        time = f"{day_label(self.language, step.starts)} {clock}" if dated else clock
        fields = {"time": time, "train": step.train or "", "yard": step.destination}
        return " ".join(say(self.language, f"roster.duty.{step.activity}", **fields).split())

    def lead(self, table: Table) -> tuple[Text, Look]:
        if (overview := rosters.overview(self.result)) is None:
            return Text("roster.none", repeat=SETTING["Repeat days"].text), looks.STRONG
        return sentences(overview, Text("roster.lead") if table.rows else None), looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        page.style(replace(looks.STRONG, colour=looks.NAVY), area.top + 1, area.bottom, right=1)
        if table.rows:
            page.section(rosters.heading(self.result).say(self.language))
            for position in rosters.positions(self.result):
                page.paragraph(position.say(self.language))

    def as_json(self) -> list[Json]:
        moving = rosters.on_the_way(self.result)
        return [
            {
                "line": one.line, "next_line": one.next_line, "unit": one.unit, "type": one.type,
                "hired": one.hired, "yard": one.yard, "available": time_json(one.available),
                "on_the_way": one.unit in moving, "steps": list(map(step_json, one.steps)),
            }
            for one in rosters.lines(self.result)
        ]  # fmt: skip


def _joined(line: Itinerary) -> Iterator[Step]:
    """Its runs, with those that go on in the same way with the same train as one."""
    duty = None
    for step in (step for step in line.steps if step.activity != "wait"):
        if duty and step.train and (duty.train, duty.activity) == (step.train, step.activity):
            goes_on = duty.ends is not None and to_minutes(step.starts) - to_minutes(duty.ends) < DAY / 2
            if goes_on and step.destination != duty.origin:
                duty = replace(duty, destination=step.destination, ends=step.ends)
                continue
        if duty:
            yield duty
        duty = step
    if duty:
        yield duty
