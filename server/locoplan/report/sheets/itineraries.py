"""The Itineraries table: each locomotive's story, which reads without the other sheets."""

from collections.abc import Iterator
from functools import cache, partial

from locoplan.analysis.result import Itinerary, Result, Step
from locoplan.clock import time_json, to_minutes
from locoplan.names import in_number_order
from locoplan.report import looks
from locoplan.report.page import Page
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Holds, Table, changes, columns
from locoplan.schema import SUPPLY
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Text, say, sentences

ITINERARIES: dict[str, Holds] = {
    "unit": "text", "type": "text", "activity": "text", "train": "text", "from": "text", "starts": "time",
    "to": "text", "ends": "time", "hours": "hours", "details": "prose",
}  # fmt: skip
_MOST_MATES = 8


class ItinerariesSheet(PlanSheet):
    kind, opening = "itineraries", looks.OPENS

    def table(self) -> Table:
        teller = _Teller(self.result)
        rows = [[i.unit, i.type, *line] for i in _in_order(self.result) for line in teller.story(i)]
        firsts = [0, *changes([row[0] for row in rows])] if rows else []
        return Table(columns(self.language, ITINERARIES), rows, groups=firsts)

    def lead(self, table: Table) -> tuple[Text, Look]:
        used = sum(bool(itinerary.steps or itinerary.line) for itinerary in self.result.itineraries)
        lead = Text("sheet.lead.itineraries", used=used, units=len(self.result.itineraries))
        made_up = Text("sheet.lead.made_up", supply=SUPPLY.text, unit=SUPPLY.column("Unit").text)
        return sentences(
            lead,
            made_up if any(unit.labelled and unit.supply >= 0 for unit in self.situation.units) else None,
            Text("fleet.labels") if self.plan.hired else None,
        ), looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        page.style(looks.STRONG, area.top + 1, area.bottom, right=0)

    def as_json(self) -> list[Json]:
        return [
            {"unit": i.unit, "type": i.type, "yard": i.yard, "available": time_json(i.available)}
            | {"steps": list(map(step_json, i.steps))}
            | ({"hired": i.hired} if self.situation.hire_costs else {})
            for i in self.result.itineraries
        ]


def step_json(step: Step) -> Json:
    return {
        "activity": step.activity, "train": step.train, "from": step.origin, "starts": time_json(step.starts),
        "to": step.destination, "ends": time_json(step.ends),
    }  # fmt: skip


def _in_order(result: Result) -> list[Itinerary]:
    """By type and name, with 9 before 10, so that a unit can be found on paper. Hired ones come last."""
    types = list(result.situation.hp)

    def place(itinerary: Itinerary) -> tuple[bool, int, str]:
        return itinerary.hired, types.index(itinerary.type), in_number_order(itinerary.unit)

    return sorted(result.itineraries, key=place)


class _Teller:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.on_demand, self.on_move = result.consists
        self.missing = {short.demand: short.hp for short in result.plan.unmet_demand}
        self.absent = {unit.name: unit.absent for unit in result.situation.units}
        self.visits = {visit.asked.unit: visit for visit in result.visits if not visit.made}
        self.turnaround = result.situation.turnaround
        # A large fleet repeats the same few phrases many thousands of times.
        self.say = cache(partial(say, result.language))

    def story(self, itinerary: Itinerary) -> Iterator[list[Value]]:
        steps, start = itinerary.steps, (itinerary.yard, itinerary.available)
        visit = self.visits.get(itinerary.unit)
        dead = self.say("shop.dead") if visit and visit.dead else None
        owed = self.say("sheet.story.still_due", due=visit.asked.due) if visit and not visit.run else ""
        if not steps and not itinerary.line:
            state = self.absent[itinerary.unit] or ("out" if dead else "unused")
            activity, remark = self.say(f"sheet.activity.{state}"), self.say(f"sheet.story.{state}")
            yield [activity, None, *start, None, None, None, f"{remark} {owed}".strip()]
            return
        about = [
            dead,
            self.say("fleet.story") if itinerary.hired else None,
            self.say("roster.story.line", line=itinerary.line) if itinerary.line else None,
            None if steps else self.say("roster.story.idle"),
        ]
        opening = " ".join(filter(None, about)) or None
        yield [self.say("sheet.activity.start"), None, *start, None, None, None, opening]
        for index, step in enumerate(steps):
            minutes = None if step.ends is None else to_minutes(step.ends) - to_minutes(step.starts)
            if step.activity == "wait":
                train, destination, details = None, None, self._wait(steps, index, minutes)
            elif visit and step.activity == "shop":
                key = "sheet.story.overdue" if visit.late else "sheet.story.due"
                train, destination, details = None, None, self.say(key, due=visit.asked.due)
            else:
                train, destination, details = step.train, step.destination, self._run(itinerary, index)
            yield [
                self.say(f"sheet.activity.{step.activity}"), train, step.origin, step.starts, destination,
                step.ends, None if minutes is None else round(minutes / 60, 2), details,
            ]  # fmt: skip
        if itinerary.free_yard is not None:
            details = self.say("sheet.story.free_after_turnaround" if self.turnaround else "sheet.story.free")
            if itinerary.line:
                details = self.say("roster.story.next", line=itinerary.next_line)
            activity = self.say("sheet.activity.end")
            yield [activity, None, itinerary.free_yard, itinerary.free_at, None, None, None, owed or details]

    def _wait(self, steps: tuple[Step, ...], index: int, minutes: int | None) -> str | None:
        if index + 1 == len(steps):
            return None
        train = steps[index + 1].train
        if train is None:
            if index and minutes == self.turnaround and steps[index - 1].activity != "shop":
                return self.say("sheet.story.turnaround")
            return self.say(
                "sheet.story.for_shop" if steps[index + 1].activity == "shop" else "sheet.story.to_run"
            )
        before = steps[index - 1].train if index else None
        return self.say("sheet.story.stays_on" if before == train else "sheet.story.waits_for", train=train)

    def _run(self, itinerary: Itinerary, index: int) -> str | None:
        step, parts = itinerary.steps[index], []
        if step.demand is not None:
            consist = self.on_demand[step.demand]
        else:
            assert step.move is not None
            consist = self.on_move[step.move]
            aim = next(
                (later for later in itinerary.steps[index:] if later.activity in ("haul", "shop")), None
            )
            if aim and aim.activity == "shop":
                parts.append(self.say("sheet.story.to_shop", yard=aim.origin))
            elif aim and aim.train:
                parts.append(self.say("sheet.story.to_haul", train=aim.train, yard=aim.origin))
            if via := self.result.plan.moves[step.move].via:
                parts.append(self.say("sheet.story.via", yards=via))
        if len(consist) > _MOST_MATES:
            parts.append(self.say("sheet.story.with_many", count=len(consist) - 1))
        elif len(consist) > 1:
            mates = ", ".join(mate.unit for mate in consist if mate is not itinerary)
            parts.append(self.say("sheet.story.with", units=mates))
        if step.demand in self.missing:
            parts.append(self.say("sheet.story.short", hp=self.missing[step.demand]))
        if step.move in self.result.on_short_trains:
            parts.append(self.say("sheet.story.on_short_train"))
        if step.destination is None:
            parts.append(self.say("sheet.story.leaves"))
        return " ".join(parts) or None
