"""Where the plan's units stand between their rides, and which of them it can spare."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from locoplan.analysis.reasons.routes import NEVER, Label
from locoplan.analysis.result import Itinerary, Step
from locoplan.clock import to_minutes
from locoplan.situation import Situation
from locoplan.situation.lines import Lines


@dataclass(slots=True, eq=False)
class Stand:
    unit: int
    type: str
    yard: str
    arrived: int
    ready: int
    train: str | None
    """The train that it came in on."""
    work: Step | None
    """What the plan needs it for next: a haul, or a manual move. None for a spare unit."""

    def can_take(self, label: Label) -> bool:
        stays_on = self.train is not None and self.train == label.train
        return self.ready <= -label.time or (stays_on and self.arrived <= -label.time)


class Stands:
    def __init__(self, situation: Situation, itineraries: Sequence[Itinerary], lines: Lines) -> None:
        self._spare: dict[tuple[str, str], list[Stand]] = defaultdict(list)
        self._needed: dict[tuple[str, str], list[Stand]] = defaultdict(list)
        self.consists: dict[int, list[Stand]] = defaultdict(list)
        """For each Demand row its units, each with the work that it has after that row."""
        free: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
        minutes, afterwards = cache(to_minutes), lines.afterwards().units
        for unit, line in enumerate(itineraries):
            rides = [step for step in line.steps if step.activity != "wait"]
            work: list[Step | None] = [None]
            for step in reversed(rides):
                needed = step.activity == "haul" or (situation.manual is not None and step.move is not None)
                work.append(step if needed else work[-1])
            start = situation.units[unit].start
            stand = Stand(unit, line.type, line.yard, start.earliest, start.ready, start.train, work.pop())
            # A named unit is at nobody's disposal until the end of its line.
            for place, step in enumerate(rides, -len(lines.runs.get(line.unit, ()))):
                if stand.work is not None and place >= 0:
                    self._needed[line.type, stand.yard].append(stand)
                if stand.ready < (leaves := minutes(step.starts)) and place >= 0:
                    free[line.type, stand.yard].update({stand.ready: 1, leaves: -1})
                since = NEVER if step.ends is None else minutes(step.ends)
                yard = step.destination or step.origin
                ready = since + situation.turnaround * (step.activity != "shop")
                stand = Stand(unit, line.type, yard, since, ready, step.train, work.pop())
                if step.demand is not None:
                    self.consists[step.demand].append(stand)
            if line.free_yard is not None and not afterwards[unit].absent:
                self._spare[line.type, stand.yard].append(stand)
                free[line.type, stand.yard][stand.ready] += 1

        self.first_spare: dict[str, dict[str, int]] = defaultdict(dict)
        """By type and yard, the first minute at which a spare unit is there."""
        for (loco, yard), stands in self._spare.items():
            stands.sort(key=lambda stand: stand.ready)
            _bring_forward(stands, free[loco, yard])
            self.first_spare[loco][yard] = min(min(stand.arrived, stand.ready) for stand in stands)
        for stands in self._needed.values():
            stands.sort(key=lambda stand: stand.arrived)

    def spare(self, loco: str, label: Label) -> Iterator[Stand]:
        return (stand for stand in self._spare.get((loco, label.yard), ()) if stand.can_take(label))

    def needed(self, loco: str, label: Label) -> Iterator[Stand]:
        """Units that are, or were, at the label's yard in time, and have work ahead. The latest first."""
        stands = self._needed.get((loco, label.yard), [])
        came = bisect_right(stands, -label.time, key=lambda stand: stand.arrived)
        return (stands[index] for index in range(came - 1, -1, -1) if stands[index].can_take(label))


def _bring_forward(spares: list[Stand], changes: Counter[int]) -> None:
    """Units of a type can swap work, so a yard can spare n from when it last had fewer than n free."""
    level = floor = len(spares)
    for minute in sorted(changes, reverse=True):
        level -= changes[minute]
        while floor > level:
            floor -= 1
            spares[floor].ready = minute
