"""The locomotive chart (Gantt) as plain data, for the pictures in the workbook and for the web page.

Time runs across, in days from the first midnight. `dataclasses.asdict` makes JSON of a Chart.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from locoplan.analysis.calls import TIGHT, Call, tight_connections
from locoplan.analysis.result import Result
from locoplan.clock import DAY
from locoplan.names import in_number_order
from locoplan.report.sheets.yard_orders import light_names
from locoplan.situation import Run, Situation
from locoplan.texts import day_label, say


class Bar(NamedTuple):
    kind: str
    starts: float
    ends: float
    """The same as `starts` for a haul whose units leave the plan."""
    name: str
    origin: str
    destination: str | None
    tight: bool
    """Whether the unit has little time to spare before it."""


@dataclass(frozen=True, slots=True)
class UnitLine:
    unit: str
    type: str
    bars: tuple[Bar, ...]


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    days: tuple[str, ...]
    lines: tuple[UnitLine, ...]
    """The units that have work, by type and name."""
    legend: dict[str, str]
    now: float | None


def chart(result: Result) -> Chart:
    situation, language, light = result.situation, result.language, light_names(result)
    tight = {(call.unit, call.goes) for call in tight_connections(result.situation, result.calls)}
    work = [_work(calls, situation) for calls in result.calls]
    runs = [run for own in work for run in own]
    first = min((run.departs for run in runs), default=0) // DAY
    last = max((max(run.departs + 1, run.arrives) for run in runs), default=1)

    def time(minute: int) -> float:
        return round(minute / DAY - first, 5)

    def name(run: Run) -> str:
        if run.over_links:
            return light[run.key][0] if run.key in light else ""
        return run.origin if run.kind == "shop" else run.train or ""

    lines = []
    for itinerary, own in zip(result.itineraries, work, strict=True):
        bars = (
            Bar(
                run.kind,
                time(run.departs),
                time(run.arrives),
                name(run),
                run.origin,
                run.destination,
                (itinerary.unit, run) in tight,
            )
            for run in own
        )
        if own:
            lines.append(UnitLine(itinerary.unit, itinerary.type, tuple(bars)))
    types = list(situation.hp)
    lines.sort(key=lambda line: (types.index(line.type), in_number_order(line.unit)))
    used = {run.kind for run in runs} | ({"tight"} if tight else set())
    return Chart(
        say(language, "chart.title", scenario=result.scenario),
        tuple(day_label(language, situation.time(day * DAY)) for day in range(first, math.ceil(last / DAY))),
        tuple(lines),
        {
            kind: say(language, f"chart.kind.{kind}", minutes=TIGHT)
            for kind in ("haul", "deadhead", "light", "shop", "tight")
            if kind in used
        },
        time(situation.now) if situation.now >= first * DAY else None,
    )


def _work(calls: Sequence[Call], situation: Situation) -> list[Run]:
    """One unit's runs ahead, after what is left of a shop visit, or of a run of the period before."""
    period = situation.period
    begun = [call.came for call in calls[:1] if call.came and (period or call.came.kind == "shop")]
    now = period.start if period else situation.now
    left = [replace(run, departs=now) for run in begun if run.arrives > now]
    return left + [call.goes for call in calls if call.goes]
