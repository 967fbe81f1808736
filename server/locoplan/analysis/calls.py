"""What each unit does at each yard: the run that brings it, and the run that takes it on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from locoplan.analysis.changes import runs_of
from locoplan.analysis.result import Itinerary
from locoplan.clock import DAY, to_minutes
from locoplan.plan import Plan
from locoplan.situation import Run, Situation
from locoplan.situation.shop import Appointment

TIGHT = 30
"""Minutes to spare, at most, in a connection that is marked as tight."""


class Call(NamedTuple):
    unit: str
    yard: str
    since: int
    came: Run | None
    goes: Run | None
    aim: Run | None
    """The next train that the unit works, or its shop visit if that comes first."""

    @property
    def stays(self) -> bool:
        return bool(self.came and self.goes and self.came.train and self.came.train == self.goes.train)

    @property
    def spare(self) -> int | None:
        """Minutes, in a change of trains. A light run over links, or a visit, has no departure to miss."""
        changes = self.came and self.goes and not self.stays and not self.goes.over_links
        changes = changes and self.goes and self.goes.kind != "shop"
        return self.goes.departs - self.came.ready if changes and self.came and self.goes else None


def calls_of(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> list[list[Call]]:
    """For each unit that is at hand, in order."""
    found = []
    for unit, line in zip(situation.units, itineraries, strict=True):
        runs, calls, aim = list(runs_of(situation, plan, line)), [], None
        # A unit that is on its way at Now arrives like any other.
        last = unit.last if unit.last and unit.last.arrives >= situation.now else None
        for came, goes in reversed(list(zip([last, *runs], [*runs, None], strict=True))):
            aim = goes if goes and goes.kind in ("haul", "shop") else aim
            yard, since = (
                (came.destination, came.arrives) if came else (line.yard, to_minutes(line.available))
            )
            if yard is not None and unit.absent != "gone":
                calls.append(Call(unit.name, yard, since, came, goes, aim))
        found.append(calls[::-1])
    return found


def latest_departures(calls: Sequence[Call], asked: Appointment | None) -> Iterator[tuple[Run, list[int]]]:
    """One unit's light runs over links, each with the minutes by which it must leave for the plan to hold."""
    for place, (_, _, _, came, goes, _) in enumerate(calls):
        if place and came and came.over_links:
            ready = [goes.departs] if goes else []
            if asked and goes and goes.kind == "shop":
                # A visit may slip, as far as Due and the unit's next run allow.
                after = calls[place + 1].goes
                ready = [after.departs - asked.minutes] if after else []
                ready += [] if asked.is_missed(goes) else [asked.due]
            limits = [minute - (came.ready - came.departs) for minute in ready]
            yield came, [*limits, asked.works_until] if asked else limits
        asked = None if goes and goes.kind == "shop" else asked


def tight_connections(situation: Situation, calls: Iterable[Iterable[Call]]) -> list[Call]:
    """The tightest first. Where trains run by whole days, every connection would seem so."""
    if not any(run.departs % DAY or run.arrives % DAY for run in situation.runs):
        return []
    tight = (call for own in calls for call in own if (spare := call.spare) is not None and spare <= TIGHT)
    return sorted(tight, key=lambda call: (call.spare, call.since))
