"""The plan, mended under some edits so that one row gets more power."""

from functools import cached_property, reduce
from typing import Any

from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.counts import audit_counts
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.audit.itineraries import audit_itineraries
from locoplan.analysis.counts import plan_of
from locoplan.analysis.remedies.residual import Residual
from locoplan.analysis.remedies.spares import Label, Way
from locoplan.analysis.units.assignment import reassign_units
from locoplan.analysis.units.pricing import priced
from locoplan.clock import DAY
from locoplan.edits import Edit, edited
from locoplan.plan import Plan, RunKey
from locoplan.problem import Event
from locoplan.situation import Run, Situation
from locoplan.situation.events import Disruption
from locoplan.situation.findings import Findings
from locoplan.texts import Text, some, span

_HOURS = 60


class Trial:
    def __init__(self, residual: Residual, demand: int) -> None:
        self.residual, self.situation, self.demand = residual, residual.situation, demand
        self.run, self.row = self.situation.hauls[demand], self.situation.demand[demand]
        self.stock, self.missing = residual.stock, residual.missing[demand]
        self.held = 0
        self.effort = 0.0
        """How much it asks of the railway. An hour's hold is 1."""
        self._steps: dict[object, tuple[Edit, Text]] = {}
        self._new_legs = 0
        self._types: set[str] = set()
        """Those whose work it changes."""

    @property
    def edits(self) -> tuple[Edit, ...]:
        return tuple(edit for edit, _ in self._steps.values())

    @property
    def text(self) -> Text:
        return reduce(
            lambda first, second: Text("remedy.and", first=first, second=second),
            (text for _, text in self._steps.values()),
        )

    @cached_property
    def name(self) -> Text | str:
        return self.row.train or Text("reason.row", row=self.row.row)

    @cached_property
    def editable(self) -> bool:
        """Of rows that stand for several departures, only one train's on several days takes one edit."""
        alike = [row for row in self.situation.problem.demand if row.row == self.row.row]
        one_train = self.row.train and len({(row.train, row.types, row.max_units) for row in alike}) == 1
        return len(alike) == 1 or bool(one_train)

    def hold(self, minutes: int) -> bool:
        """Whether the units that are on the train anyway still make their next runs."""
        situation, row, run = self.situation, self.row, self.run
        if row.train:
            edit, leaves, comes = self._delay(minutes)
        elif self.editable:
            times = {"When": situation.time(run.departs + minutes)} | (
                {"Arrives": situation.time(run.arrives + minutes)} if run.destination else {}
            )
            edit, leaves, comes = Edit("Demand", row.row, times), {run.key}, {run.key}
        else:
            return False
        self.stock, touched = self.stock.copy(), set()
        for place, since, until, came, goes in self.residual.stands[row.train]:
            for minute, count in ((since, 1),) * bool(came and came.key in comes) + ((until, -1),) * bool(
                goes and goes.key in leaves
            ):
                self.stock.add(place, minute, -count)
                self.stock.add(place, minute + minutes, count)
                touched.add(place)
        self.held = minutes
        self._types |= {loco for (key, loco), count in self.stock.counts.items() if key in comes}
        self._step(
            "hold",
            edit,
            1 + minutes / _HOURS,
            Text("remedy.hold", train=self.name, yard=row.yard, span=span(minutes)),
        )
        return all(map(self.stock.holds, touched))

    def _delay(self, minutes: int) -> tuple[Edit, set[RunKey], set[RunKey]]:
        """The event, and the runs whose departures and arrivals it moves."""
        situation, row = self.situation, self.row
        days, place = situation.workings.by_day(row.train), situation.demand_places[self.demand]
        day, working = next(
            (d, w) for d, w in days.items() if any(s.hauls and s.position == place for s in w)
        )
        values: dict[str, Any] = {"Event": "late", "Train": row.train, "Hours": round(minutes / _HOURS, 4)}
        values |= {"Day": situation.time(day * DAY)} if len(days) > 1 else {}
        values |= {"Yard": row.yard} if working[0].origin != row.yard else {}
        event = Event("late", row.train, values.get("Day"), minutes / _HOURS, values.get("Yard"))
        moved = Disruption(situation.problem, [event], situation.workings, (), Findings()).moved
        keys = {section: situation.key_at.get((section.hauls, section.position), ()) for section in moved}
        leaves = {keys[section] for section, new in moved.items() if new and new.departs != section.departs}
        return Edit("Events", None, values), leaves, set(keys.values())

    def fetch(self, loco: str, label: Label) -> None:
        self.stock, situation = self.stock.copy(), self.situation
        for way in label.ways():
            if not way.runs:
                way = way._replace(runs=(self._light_run(way),))
            for run in way.runs if way.units > 0 else ():
                if run.banned or (run.kind == "light" and not situation.settings.light_moves):
                    self._step(
                        "light",
                        Edit("Settings", None, {"Setting": "Light moves", "Value": True}),
                        3,
                        Text("remedy.light_moves"),
                    )
                if (
                    run.leg is not None
                    and run.leg < len(situation.legs)
                    and (load := self.residual.load(self.stock.counts, run)) >= run.capacity
                ):
                    text = Text(
                        "remedy.capacity",
                        train=run.train,
                        yard=run.origin,
                        time=situation.time(run.departs),
                        count=load + 1,
                    )
                    self._step(
                        run.key, Edit("Trains", situation.legs[run.leg].row, {"Capacity": load + 1}), 3, text
                    )
            self.stock.follow(way, loco)
        self._put_on(loco)

    def _light_run(self, way: Way) -> Run:
        situation = self.situation
        run = situation.light_run(way.origin, way.departs, way.destination, way.ready - situation.turnaround)
        if not situation.track.cheapest(way.origin, way.destination, None):
            run.leg, self._new_legs = len(situation.legs) + self._new_legs, self._new_legs + 1
            departs, name = situation.time(run.departs), f"L{self.row.row}-{self._new_legs}"
            values = {
                "Train": name,
                "From": run.origin,
                "Departs": departs,
                "To": way.destination,
                "Arrives": situation.time(run.arrives),
                "Kind": "light",
            }
            text = Text("remedy.light_run", origin=run.origin, destination=way.destination, time=departs)
            self._step(run.key, Edit("Trains", None, values), 5, text)
        return run

    def add_unit(self, loco: str) -> None:
        situation, time = self.situation, self.situation.time(self.run.departs + self.held)
        count = 1 + (self._steps["add", loco][0].values["Count"] if ("add", loco) in self._steps else 0)
        values = {"Yard": self.row.yard, "Type": loco, "Available": time, "Count": count}
        self.stock = self.stock.copy()
        self.stock.add((self.row.yard, loco), self.run.departs + self.held, 1)
        problem = situation.problem
        if (problem.orders or problem.events or problem.shop) and any(
            unit.labelled for unit in situation.units
        ):
            # One more label would shift those that are in use.
            values |= {"Count": 1, "Unit": f"{loco} +{self.row.row}-{len(self._steps)}"}
        text = Text("remedy.add", count=values["Count"], type=loco, yard=self.row.yard, time=time)
        self._step(values.get("Unit") or ("add", loco), Edit("Supply", None, values), 15, text)
        self._put_on(loco)

    def _put_on(self, loco: str) -> None:
        row, run = self.row, self.run
        if loco not in self.situation.allowed_types(row):
            types = self._steps["types"][0].values["Types"] if "types" in self._steps else row.types
            types = tuple(dict.fromkeys((*types, loco)))
            text = Text("remedy.type", train=self.name, types=some(types[len(row.types) :]))
            self._step("types", Edit("Demand", row.row, {"Types": types}), 3, text)
        if (
            row.max_units is not None
            and (load := self.residual.load(self.stock.counts, run)) >= row.max_units
        ):
            self._step(
                "most",
                Edit("Demand", row.row, {"Max units": load + 1}),
                3,
                Text("remedy.max_units", train=self.name, count=load + 1),
            )
        self.stock.counts[run.key, loco] += 1
        self.stock.add((run.origin, loco), run.departs + self.held, -1)
        if run.destination:
            self.stock.add((run.destination, loco), run.ready + self.held, 1)
        self._types.add(loco)
        self.missing -= self.situation.hp[loco]

    def _step(self, key: object, edit: Edit, effort: float, text: Text) -> None:
        self._steps[key] = edit, text
        self.effort += effort

    def audited(self) -> Plan | None:
        residual, problem = self.residual, edited(self.situation.problem, self.edits)
        situation = Situation(problem).with_hired(residual.plan.hired)
        if situation.findings.faults or len(situation.demand) != len(self.situation.demand):
            return None
        plan = plan_of(situation, self.stock.counts, residual.plan.lines, residual.plan.hired)
        if plan.released != residual.plan.released:
            return None
        try:
            itineraries = reassign_units(situation, plan, self._types, residual.plan, residual.itineraries)
            audit_counts(ahead := Ahead(problem), plan := priced(situation, plan, itineraries))
            audit_itineraries(ahead, plan, itineraries)
        except AuditFailure:
            return None
        return plan
