"""Yard orders: each yard's arrivals and departures in order, on a page of its own."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

from locoplan.analysis.calls import Call, latest_departures
from locoplan.analysis.result import Result
from locoplan.clock import DAY
from locoplan.plan import RunKey
from locoplan.report import looks, rosters, visits
from locoplan.report.page import Page
from locoplan.report.sheets.plan_sheet import PlanSheet
from locoplan.report.table import Holds, Table, changes, columns
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.situation import Run
from locoplan.situation.events import NEVER
from locoplan.texts import Text, say, short_time, some

_COLUMNS: dict[str, Holds] = {
    "yard": "text", "time": "time", "movement": "prose", "take_off": "prose", "put_on": "prose",
    "stays_on": "prose", "standing": "prose",
}  # fmt: skip
_MOST_STANDING = 14
"""More than these are counted by type."""
_SUPPLIED, _ARRIVES, _DEPARTS = range(3)


@dataclass
class _Movement:
    run: Run | None
    calls: list[Call] = field(default_factory=list)
    missing: int = 0


class YardOrdersSheet(PlanSheet):
    kind, opening = "yard_orders", looks.OPENS

    def applies(self) -> bool:
        return bool(self.plan.allocation or self.plan.moves) or any(
            v.run and not v.made for v in self.result.visits
        )

    def table(self) -> Table:
        self._say, self._types = (
            cache(partial(say, self.language)),
            {i.unit: i.type for i in self.result.itineraries},
        )
        self._idle = {v.asked.unit: "out" if v.dead else "unvisited" for v in visits.unmade(self.result)}
        self._idle |= {unit.name: "out" for unit in self.situation.units if unit.absent}
        self._light = light_names(self.result)
        rows: list[list[Value]] = []
        days, alarms = [], []
        for yard, movements in self._movements().items():
            standing: dict[str, None] = {}
            for (minute, what, *_), one in sorted(movements.items(), key=lambda entry: entry[0]):
                moved = [call for call in one.calls if not call.stays]
                visit = one.run if one.run and one.run.kind == "shop" else None
                for call in moved:
                    if what != _DEPARTS:
                        standing[call.unit] = None
                    elif not visit or visit.arrives > minute:
                        standing.pop(call.unit, None)
                alarms += [len(rows)] * bool(one.missing)
                days.append((yard, minute // DAY))
                rows.append([
                    yard, self.situation.time(minute), self._movement(what, one),
                    None if what == _DEPARTS else self._taken_off(moved),
                    self._put_on(moved) if what == _DEPARTS and not visit else None,
                    self._put_on([call for call in one.calls if call.stays]), self._standing(standing),
                ])  # fmt: skip
        return Table(columns(self.language, _COLUMNS), rows, alarms, [0, *changes(days)] if rows else [])

    def _movements(self) -> dict[str, dict[tuple[int, int, str], _Movement]]:
        """By yard, for those where anything arrives or leaves. A train's haul and tow are one movement."""
        yards: dict[str, dict[tuple[int, int, str], _Movement]] = {yard: {} for yard in self.situation.yards}

        def at(yard: str, minute: int, what: int, run: Run | None) -> _Movement:
            one = yards[yard].setdefault(
                (minute, what, (run.train or str(run.key)) if run else ""), _Movement(run)
            )
            one.run = run if run and run.kind == "haul" else one.run
            return one

        period, following = self.situation.period, rosters.next_runs(self.result)
        for call in (call for calls in self.result.calls for call in calls):
            if period and call.since < period.start:
                at(call.yard, period.start, _SUPPLIED, None).calls.append(call)
            elif not period or call.since < period.end:
                # What arrives later is shown where it arrives in this period, with the line that follows.
                onward = call._replace(goes=call.goes or following.get(call.unit))
                at(call.yard, call.since, _ARRIVES if call.came else _SUPPLIED, call.came).calls.append(
                    onward
                )
            if call.goes:
                at(call.yard, call.goes.departs, _DEPARTS, call.goes).calls.append(call)
        for short in self.plan.unmet_demand:
            run = self.situation.hauls[short.demand]
            at(run.origin, run.departs, _DEPARTS, run).missing += short.hp
        return {yard: found for yard, found in yards.items() if any(what for _, what, _ in found)}

    def _movement(self, what: int, one: _Movement) -> str:
        if (run := one.run) is None:
            return self._say("roster.yard_begins" if self.situation.period else "yard.supplied")
        if run.kind == "shop":
            until = short_time(self.language, self.situation.time(run.arrives))
            key = "yard.out_of_shop" if what == _ARRIVES else "yard.into_shop"
            return self._say(key, unit=", ".join(call.unit for call in one.calls), time=until)
        if what == _ARRIVES:
            return self._say("yard.arrives", train=self._name(run), yard=run.origin)
        parts = [
            self._say(
                "yard.departs" if run.destination else "yard.leaves",
                train=self._name(run),
                yard=run.destination,
            )
        ]
        if one.missing:
            parts.append(
                self._say(
                    "yard.stays" if self.situation.settings.whole_trains else "yard.short", hp=one.missing
                )
            )
        aims = [call.aim for call in one.calls if call.aim and run.kind == "light"]
        if trains := [aim.train for aim in aims if aim.train]:
            parts.append(say(self.language, "yard.for", trains=some(trains)))
        if shops := [aim.origin for aim in aims if aim.kind == "shop"]:
            parts.append(say(self.language, "yard.for_shop", yards=some(shops)))
        if run.over_links and (latest := self._light[run.key][1]) is not None:
            parts.append(say(self.language, "yard.latest", time=self.situation.time(latest)))
        return " ".join(parts)

    def _name(self, run: Run) -> str:
        if run.kind == "shop":
            return self._say("yard.shop")
        if run.over_links:
            return self._say(
                "yard.light", name=self._light[run.key][0] if run.key in self._light else ""
            ).strip()
        return run.train or self._say("yard.no_train")

    def _taken_off(self, calls: Sequence[Call]) -> str | None:
        """A line for each next train, with the units that go to it."""
        onward: dict[Run | str, list[str]] = {}
        runs: dict[object, Run] = {}
        for call in sorted(calls, key=lambda call: call.goes.departs if call.goes else NEVER):
            goes = call.goes and runs.setdefault(
                (call.goes.train or call.goes.key, call.goes.departs), call.goes
            )
            onward.setdefault(goes or self._idle.get(call.unit, "free"), []).append(call.unit)
        return "\n".join(self._onward(goes, ", ".join(units)) for goes, units in onward.items()) or None

    def _onward(self, goes: Run | str, units: str) -> str:
        """With no run, `goes` is the key of the text that says how the units are left."""
        if isinstance(goes, str):
            return self._say(f"yard.{goes}", units=units)
        time = short_time(self.language, self.situation.time(goes.departs))
        return self._say("yard.next", units=units, train=self._name(goes), time=time)

    def _put_on(self, calls: Sequence[Call]) -> str | None:
        towed = [call.unit for call in calls if call.goes and call.goes.kind == "deadhead"]
        working = ", ".join(call.unit for call in calls if call.unit not in towed)
        in_tow = self._say("yard.towed", units=", ".join(towed)) if towed else ""
        return f"{working}\n{in_tow}".strip() or None

    def _standing(self, units: Collection[str]) -> str:
        if len(units) > _MOST_STANDING:
            return " + ".join(
                f"{count} × {loco}" for loco, count in Counter(map(self._types.get, units)).items()
            )
        return ", ".join(units) or "–"

    def lead(self, table: Table) -> tuple[Text, Look]:
        return Text("yard.lead" if table.rows else "yard.nothing"), looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        page.page_breaks += [area.top + 1 + row for row in changes([row[0] for row in table.rows])]
        page.style(
            looks.STRONG, area.top + 1, area.bottom, table.position("take_off"), table.position("put_on")
        )


def light_names(result: Result) -> dict[RunKey, tuple[str, int | None]]:
    """For each light run over links, a name and the latest minute at which it may leave."""
    limits: dict[RunKey, list[int]] = {}
    for unit, calls in zip(result.situation.units, result.calls, strict=True):
        for run, minutes in latest_departures(calls, unit.appointment):
            limits.setdefault(run.key, []).extend(minutes)
    in_order = sorted(limits, key=lambda key: (key[1], str(key)))
    return {key: (f"L{n}", min(limits[key], default=None)) for n, key in enumerate(in_order, 1)}
