"""The time–distance diagram as plain data, for the picture in the workbook and for the web page.

Time runs across, in days from the plan's first midnight. `dataclasses.asdict` makes JSON of a Diagram.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from typing import Literal

from locoplan.analysis.result import Result
from locoplan.clock import DAY, Time, from_minutes, to_minutes
from locoplan.plan import Move
from locoplan.report.pictures.line_order import line_order
from locoplan.texts import Text, day_label, departure, say

Kind = Literal["timetable", "haul", "departure", "deadhead", "light", "shortfall"]
KINDS: tuple[Kind, ...] = ("timetable", "haul", "departure", "deadhead", "light", "shortfall")
"""In drawing order. A `departure` is a haul with no known end: like a `shortfall`, it has one point."""

MOST_YARDS = 40
_MOST_RUNS = 550
_MOST_DAYS = 35


@dataclass(frozen=True, slots=True)
class Yard:
    name: str
    position: float
    """From 0 at the top to 1 at the bottom."""


@dataclass(frozen=True, slots=True)
class Line:
    kind: Kind
    points: tuple[tuple[float, int], ...]
    """Each is a time, and an index into `Diagram.yards`."""
    units: int
    hover: str


@dataclass(frozen=True, slots=True)
class Diagram:
    title: str
    yards: tuple[Yard, ...]
    days: tuple[str, ...]
    """The label of each day. Day `i` runs from time `i` to `i + 1`. A line may run on past the last."""
    lines: tuple[Line, ...]
    """In drawing order."""
    legend: dict[Kind, str]
    """The kinds that occur."""
    caption: str = ""
    """What has been left out, if anything."""
    now: tuple[float, str] | None = None
    """Its time and its label."""


def diagram(result: Result, *, whole: bool = False, hover: bool = True) -> Diagram:
    """Unless `whole`, a plan too large for one page is cut to its busiest yards and its first days."""
    language = result.language
    places = line_order(result.situation)
    tracer = _Tracer(result, places, hover)
    lines, now = list(tracer.work()), result.situation.settings.now
    # A line that ends at midnight opens no new day.
    count = max((max(int(line.points[0][0]) + 1, math.ceil(line.points[-1][0])) for line in lines), default=1)
    days = [from_minutes(tracer.start + day * DAY, result.situation.dated) for day in range(count)]
    if whole or len(places) <= MOST_YARDS:
        lines += tracer.timetable()
    lines.sort(key=lambda line: KINDS.index(line.kind))
    drawn = Diagram(
        title=say(language, "picture.diagram", scenario=result.scenario),
        yards=tuple(Yard(name, round(position, 5)) for name, position in places.items()),
        days=tuple(day_label(language, day) for day in days),
        lines=tuple(lines),
        legend={},
        now=None
        if now is None or tracer.time(now) > count
        else (tracer.time(now), say(language, "picture.now")),
    )
    if not whole:
        drawn = _first_days(_busiest_yards(drawn, result), result)
    if hidden := len(result.plan.unmet_demand) - sum(line.kind == "shortfall" for line in drawn.lines):
        others = say(language, "picture.shortfalls_not_shown", shortfalls=hidden)
        drawn = replace(drawn, caption=f"{drawn.caption} {others}")
    kinds = {line.kind for line in drawn.lines}
    return replace(drawn, legend={k: say(language, f"picture.kind.{k}") for k in KINDS if k in kinds})


class _Tracer:
    def __init__(self, result: Result, places: dict[str, float], hover: bool) -> None:
        self.result = result
        self.places = places
        self.index = {yard: index for index, yard in enumerate(places)}
        self.hover = hover
        situation = result.situation
        times = [d.when for d in situation.demand] + [m.departs for m in result.plan.moves]
        times += [] if situation.settings.now is None or not times else [situation.settings.now]
        self.start = min(map(to_minutes, times), default=DAY) // DAY * DAY

    def work(self) -> Iterator[Line]:
        yield from self._demand()
        together: dict[object, list[Move]] = {}
        for move in self.result.plan.moves:
            key = (move.leg, move.origin, move.departs, move.destination, move.arrives, move.via)
            together.setdefault(key, []).append(move)
        yield from map(self._move, together.values())

    def _demand(self) -> Iterator[Line]:
        situation, plan = self.result.situation, self.result.plan
        for index, lines in groupby(plan.allocation, lambda line: line.demand):
            consist = [(line.count, line.type) for line in lines]
            demand = situation.demand[index]
            points = [self._point(demand.when, demand.yard)]
            what = departure(demand.train, demand.yard, demand.when)
            if demand.destination is not None and demand.arrives is not None:
                points.append(self._point(demand.arrives, demand.destination))
                what = Text("picture.hover.to", departure=what, yard=demand.destination, when=demand.arrives)
            text = Text("picture.hover.haul", run=what, consist=_consist(consist), hp=demand.hp)
            yield self._line("haul" if points[1:] else "departure", points, sum(n for n, _ in consist), text)
        for short, reason in zip(plan.unmet_demand, self.result.reasons, strict=True):
            demand = situation.demand[short.demand]
            what = departure(demand.train, demand.yard, demand.when)
            text = Text("picture.hover.shortfall", departure=what, hp=short.hp, reason=reason.text)
            yield self._line("shortfall", [self._point(demand.when, demand.yard)], short.units, text)

    def _move(self, moves: Sequence[Move]) -> Line:
        move = moves[0]
        run = self._run(move.train, move.origin, move.departs, move.destination, move.arrives)
        if move.via:
            run = Text("picture.hover.via", run=run, yards=move.via)
        kind = Text(f"sheet.activity.{move.kind}")
        consist, cost = _consist([(m.count, m.type) for m in moves]), sum(m.cost for m in moves)
        text = Text("picture.hover.move", kind=kind, run=run, consist=consist, cost=cost)
        # The plan gives no passing times, so the hours are spread over the distance on the axis.
        yards = (move.origin, *move.via, move.destination)
        along = list(
            accumulate((abs(self.places[a] - self.places[b]) for a, b in pairwise(yards)), initial=0.0)
        )
        departs, arrives = self.time(move.departs), self.time(move.arrives)
        shares = [part / along[-1] if along[-1] else float(i > 0) for i, part in enumerate(along)]
        points = [
            (round(departs + (arrives - departs) * share, 5), self.index[yard])
            for share, yard in zip(shares, yards, strict=True)
        ]
        return self._line(move.kind, points, sum(m.count for m in moves), text)

    def timetable(self) -> Iterator[Line]:
        """Trains that could tow, where no haul already shows them."""
        situation = self.result.situation
        last = max((to_minutes(demand.when) for demand in situation.demand), default=0)
        hauled = {demand.train for demand in situation.demand if demand.destination is not None}
        for leg in situation.legs:
            tows = leg.kind == "deadhead" and leg.train not in hauled
            if tows and self.start <= to_minutes(leg.departs) <= last:
                points = [self._point(leg.departs, leg.origin), self._point(leg.arrives, leg.destination)]
                run = self._run(leg.train, leg.origin, leg.departs, leg.destination, leg.arrives)
                yield self._line("timetable", points, 0, run)

    def _run(self, train: str | None, origin: str, departs: Time, destination: str, arrives: Time) -> Text:
        leaves = departure(train, origin, departs)
        return Text("picture.hover.to", departure=leaves, yard=destination, when=arrives)

    def _line(self, kind: Kind, points: Sequence[tuple[float, int]], units: int, text: Text) -> Line:
        return Line(kind, tuple(points), units, text.say(self.result.language) if self.hover else "")

    def _point(self, time: Time, yard: str) -> tuple[float, int]:
        return self.time(time), self.index[yard]

    def time(self, time: Time) -> float:
        return round((to_minutes(time) - self.start) / DAY, 5)


def _consist(counts: Sequence[tuple[int, str]]) -> str:
    return " + ".join(f"{count} × {name}" for count, name in counts)


def _first_days(drawn: Diagram, result: Result) -> Diagram:
    """As many whole days as leave the lines room to be followed."""
    starts = sorted(line.points[0][0] for line in drawn.lines if line.kind in ("haul", "deadhead", "light"))
    days = min(_MOST_DAYS, max(1, int(starts[_MOST_RUNS])) if len(starts) > _MOST_RUNS else _MOST_DAYS)
    if len(drawn.days) <= days:
        return drawn
    caption = say(result.language, "picture.first_days", count=days, days=len(drawn.days))
    return replace(
        drawn,
        days=drawn.days[:days],
        lines=tuple(line for line in drawn.lines if line.points[0][0] < days),
        caption=f"{drawn.caption} {caption}".strip(),
    )


def _busiest_yards(drawn: Diagram, result: Result) -> Diagram:
    if len(drawn.yards) <= MOST_YARDS:
        return drawn
    # Shortfalls and moves are what a dispatcher acts on.
    weights = {"shortfall": 10, "light": 3, "deadhead": 2, "haul": 1, "departure": 1}
    busy: Counter[int] = Counter()
    for line in drawn.lines:
        for _, yard in {line.points[0], line.points[-1]}:
            busy[yard] += weights[line.kind]
    kept = sorted(sorted(range(len(drawn.yards)), key=lambda yard: -busy[yard])[:MOST_YARDS])
    index = {yard: place for place, yard in enumerate(kept)}
    lines = tuple(
        replace(line, points=tuple((time, index[yard]) for time, yard in line.points if yard in index))
        for line in drawn.lines
        if line.points[0][1] in index and line.points[-1][1] in index
    )
    caption = say(result.language, "picture.busiest_yards", shown=len(kept), yards=len(drawn.yards))
    yards = tuple(Yard(drawn.yards[y].name, round(place / (len(kept) - 1), 5)) for y, place in index.items())
    return replace(drawn, yards=yards, lines=lines, caption=caption)
