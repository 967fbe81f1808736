"""How many locomotives a timetable needs, and what each size of fleet gains."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from threading import Event, Lock
from time import perf_counter
from typing import Unpack

from locoplan import machine, planning
from locoplan.analysis.counts import counts_of, plan_of
from locoplan.analysis.figures import weighed_unmet
from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.precheck import hopeless_rows
from locoplan.analysis.result import FleetPoint, Itinerary, Sizing
from locoplan.analysis.units.assignment import Assignment
from locoplan.clock import to_minutes
from locoplan.faults import BadInput, distinct
from locoplan.names import BASE
from locoplan.plan import Counting, Plan, Progress
from locoplan.planning import Moment, SearchOptions
from locoplan.problem import Problem
from locoplan.situation import Situation
from locoplan.texts import Language
from locoplan.workbook.scenario import Reading

_MOST_POINTS = 12
_RUNS_A_SECOND = 1000
"""A point is given at least a second for so many runs, and where time is short there are fewer points."""
_COUNTING = 0.5
"""The share of the time limit for finding how many are needed."""


def size(
    reading: Reading, scenario: str = BASE, now: Moment = None, **options: Unpack[SearchOptions]
) -> Sizing:
    """For one scenario of a workbook. The time limit is for all the searches together."""
    chosen, problem = reading.sound(scenario)
    try:
        sizing = size_problem(
            planning.at_now(chosen, problem, now), scenario=chosen.name, language=reading.language, **options
        )
    except BadInput as error:
        raise BadInput(map(chosen.locate, error.faults), reading.language) from None
    warnings = distinct(
        (*chosen.warnings_at(sizing.situation.settings.now), *map(chosen.locate, sizing.warnings))
    )
    return replace(
        sizing, fingerprint=fingerprint(problem), warnings=warnings, assumptions=chosen.assumptions
    )


def size_problem(
    problem: Problem, *, scenario: str = BASE, language: Language = "en", **options: Unpack[SearchOptions]
) -> Sizing:
    try:
        situation = planning.situation_of(problem)
        search = _Searches(problem, scenario, language, options)
        needed, proven, witness = search.needed()
        curve = search.curve(needed, witness)
    except BadInput as error:
        raise BadInput(error.faults, language) from None
    enough = _as_point(needed, witness)
    if not proven and needed > search.fleet:
        # The count was cut short, and a plan of the curve may have done as well with fewer.
        enough = min([*curve, enough], key=lambda point: (point.weighed, point.fleet))
        curve = tuple(point for point in curve if point.fleet <= enough.fleet)
    enough = next((p for p in curve if p.fleet == enough.fleet and p.weighed <= enough.weighed), enough)
    seconds = perf_counter() - search.began
    figures = search.fleet, enough.fleet, proven, enough.unmet, curve, search.stopped(), seconds, enough
    warnings = (*hopeless_rows(situation), *situation.findings.warnings)
    return Sizing(
        scenario, language, planning.made_now(), situation, fingerprint(problem), *figures, warnings
    )


def sizes_between(fleet: int, needed: int, most: int) -> list[int]:
    """The most telling first: both ends, one unit more than the fleet, and the rest evenly spread."""
    first = list(dict.fromkeys([fleet, needed, *([fleet + 1] if needed > fleet else [])]))
    start, steps = first[-1] if len(first) > 2 else fleet, max(most - len(first), 0) + 1
    return list(dict.fromkeys(first + [start + round((needed - start) * n / steps) for n in range(1, steps)]))


class _Searches:
    def __init__(self, problem: Problem, scenario: str, language: Language, options: SearchOptions) -> None:
        self.began, self._scenario, self._language, self._options = (
            perf_counter(),
            scenario,
            language,
            options,
        )
        self._limit = options.get("time_limit") or problem.settings.time_limit
        self._cores = options.get("workers") or machine.cores()
        self._problem = _hiring(problem, None, None)
        self.fleet = sum(row.count for row in problem.supply)
        self._stop, self._lock, self._done, self._steps = Event(), Lock(), 0, 1 + _MOST_POINTS

    def stopped(self) -> bool:
        return self._stop.is_set()

    def needed(self) -> tuple[int, bool, Assignment]:
        """The count, whether it is proven, and an audited plan that does with so many."""
        counted = _without_costs(self._problem, self.fleet)
        best, proven = self._count(_hiring(counted, 0.01, None), 0, _COUNTING)
        if hired := sum(one.count for one in best.plan.hired):
            return self.fleet + hired, proven, best
        if best.plan.unmet and not proven:
            # More units may yet be of use, so none can be called spare.
            return self.fleet, False, best
        fewest, sure = self._count(counted, 1, _COUNTING)
        best = min(fewest, best, key=lambda one: (weighed_unmet(one.situation, one.plan), _used(one)))
        return _used(best), proven and sure, best

    def _count(self, counted: Problem, use_cost: int, share: float) -> tuple[Assignment, bool]:
        situation, plan = planning.find_plan(
            counted,
            share * self._left(),
            counting=Counting(True, use_cost),
            stop=self._hears_stop,
            workers=self._cores,
            progress=lambda _: self._report(),
        )
        real = Situation(_hiring(self._problem, 0, None))
        as_priced = plan_of(real, counts_of(situation, plan), plan.lines, plan.hired)
        return self._audited(real, as_priced), plan.status == "optimal"

    def curve(self, needed: int, witness: Assignment) -> tuple[FleetPoint, ...]:
        affordable = self._left() * self._cores * _RUNS_A_SECOND / max(len(witness.situation.runs), 1)
        sizes = sizes_between(self.fleet, needed, min(int(affordable), _MOST_POINTS))
        self._done, self._steps, share = 1, 1 + len(sizes), self._left() / len(sizes)
        self._report()
        found = self._points(sizes)
        # Most points are proven long before their share of the time is up.
        if (doubted := [n for n in found if not found[n].proven]) and self._left() > 2 * share * len(doubted):
            self._steps += len(doubted)
            found |= {
                n: point
                for n, point in self._points(doubted).items()
                if point.objective <= found[n].objective
            }
        curve: list[FleetPoint] = []
        for fleet in sorted(found):
            # A search that was cut short may be beaten by a smaller fleet's plan, which holds here too.
            # One that is proven stands, though a rival that releases more fixed orders may be cheaper.
            rivals = [*curve[-1:], *([_as_point(fleet, witness)] if fleet >= needed else [])]
            best = min([found[fleet], *([] if found[fleet].proven else rivals)], key=lambda p: p.objective)
            curve.append(best if best is found[fleet] else replace(best, fleet=fleet, proven=False))
        return tuple(curve)

    def _points(self, sizes: list[int]) -> dict[int, FleetPoint]:
        at_once = min(self._cores, len(sizes))
        with ThreadPoolExecutor(at_once, thread_name_prefix="size") as pool:
            try:
                running = [
                    pool.submit(
                        self._point, fleet, -(-(len(sizes) - place) // at_once), self._cores // at_once
                    )
                    for place, fleet in enumerate(sizes)
                ]
                planning.wait_for(running)
            except BaseException:
                self._stop.set()
                raise
        return {point.fleet: point for future in running if (point := future.result())}

    def _point(self, fleet: int, turns_left: int, workers: int) -> FleetPoint | None:
        if self._hears_stop():
            return None
        search = partial(
            planning.find_plan, time_limit=self._left() / turns_left, stop=self._hears_stop, workers=workers
        )
        if fleet > self.fleet:
            situation, plan = search(_hiring(self._problem, 0, fleet - self.fleet))
        else:
            situation, plan = search(
                self._problem, counting=Counting(most_used=fleet if fleet < self.fleet else None)
            )
        if plan.stopped:
            return None
        point = _as_point(fleet, self._audited(situation, plan))
        self._report(done=1)
        return point

    def _audited(self, situation: Situation, plan: Plan) -> Assignment:
        # Keeping units on their orders, or consists together, could bring idle ones into use.
        return planning.audited(situation, plan, self._language, wanted={})

    def _left(self) -> float:
        return max(self._limit - (perf_counter() - self.began), 0.01)

    def _hears_stop(self) -> bool:
        if (stop := self._options.get("stop")) and stop():
            self._stop.set()
        return self.stopped()

    def _report(self, done: int = 0) -> None:
        with self._lock:
            self._done += done
            if progress := self._options.get("progress"):
                progress(
                    Progress(perf_counter() - self.began, 0, 0, self._scenario, (self._done, self._steps))
                )


def _as_point(fleet: int, assigned: Assignment) -> FleetPoint:
    situation, plan, itineraries = assigned
    idle = [line.type for line in itineraries if not _is_used(line) and not line.hired]
    unused = {loco: idle.count(loco) for loco in situation.hp if loco in idle}
    figures = plan.unmet, weighed_unmet(situation, plan), plan.cost
    return FleetPoint(fleet, *figures, plan.hired, unused, plan.objective, plan.status == "optimal")


def _is_used(line: Itinerary) -> bool:
    return line.line is not None or any(
        step.demand is not None or step.move is not None for step in line.steps
    )


def _used(assigned: Assignment) -> int:
    return sum(map(_is_used, assigned.itineraries))


def _hiring(problem: Problem, cost: float | None, limit: int | None) -> Problem:
    """With every type on the same terms, whatever the workbook says of hire."""
    types = [replace(loco, hire_cost=cost) for loco in problem.types]
    return replace(problem, types=types, settings=replace(problem.settings, hire_limit=limit))


def _without_costs(problem: Problem, fleet: int) -> Problem:
    """Only unmet units cost anything: a cent more than all the units that could be spent to save one."""
    weakest = min((loco.hp for loco in problem.types), default=1)
    consist = max((-(-row.hp // weakest) for row in problem.demand), default=0)
    # Under Repeat days a consist may take several periods to come round, and needs a relief for each.
    laps = 2 * len(problem.yards) + 2 if (days := problem.settings.repeat_days) else 2
    laps *= 1 + int(_longest_days(problem) / days) if days else 1
    penalty = min(max(fleet, consist * laps, 99) + 1, 10**9) / 100
    settings = replace(
        problem.settings, deadhead_cost=0, light_cost=0, handling_cost=0, change_cost=0, unmet_penalty=penalty
    )
    legs, links = (
        [replace(leg, cost=None) for leg in problem.legs],
        [replace(k, cost=0) for k in problem.links],
    )
    return replace(problem, legs=legs, links=links, settings=settings)


def _longest_days(problem: Problem) -> float:
    minutes = [to_minutes(d.arrives or d.when) - to_minutes(d.when) for d in problem.demand]
    minutes += [to_minutes(leg.arrives) - to_minutes(leg.departs) for leg in problem.legs]
    hours = max([max(minutes, default=0) / 60, *(link.hours for link in problem.links)])
    return (hours + problem.settings.turnaround_hours) / 24
