"""From a problem, or a workbook's scenarios, to audited and explained results."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from datetime import datetime
from threading import Event, Lock
from time import perf_counter
from typing import Any, TypedDict, Unpack, cast

from locoplan import machine
from locoplan.analysis import figures
from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.counts import audit_counts
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.audit.itineraries import audit_itineraries
from locoplan.analysis.changes import changed_orders
from locoplan.analysis.compare.difference import difference
from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.manual import impossible_moves, unmade_moves
from locoplan.analysis.precheck import hopeless_rows, size_of
from locoplan.analysis.reasons import explain
from locoplan.analysis.remedies import find_remedies
from locoplan.analysis.result import Check, Comparison, Result, Unfixed
from locoplan.analysis.shop import hopeless_visits, released_orders, visits_of
from locoplan.analysis.units.assignment import Assignment, assign_units
from locoplan.analysis.units.keeping import Wanted
from locoplan.clock import Time
from locoplan.faults import BadInput, Fault, distinct
from locoplan.names import BASE
from locoplan.plan import Plan, Progress, TooLarge, UnmadeMoves
from locoplan.problem import Problem
from locoplan.schema import SETTING
from locoplan.sheets.grid import Book
from locoplan.situation import Situation
from locoplan.texts import Language, Text
from locoplan.validation import validate
from locoplan.workbook.scenario import Reading, Scenario

_REMEDY_SECONDS = 2.0
_OVERRUN = 0.09
"""The share of the time limit by which remedies may pass it."""

Moment = Time | str | None
"""A Now that replaces the setting. Text is read as a cell of the workbook would be."""


class SearchOptions(TypedDict, total=False):
    time_limit: float | None
    progress: Callable[[Progress], None] | None
    stop: Callable[[], bool] | None
    workers: int | None


def plan_problem(
    problem: Problem, *, scenario: str = BASE, language: Language = "en", **options: Unpack[SearchOptions]
) -> Result:
    """Solve, audit and explain. Raises BadInput, or AuditFailure for a plan that breaks a rule."""
    if progress := options.get("progress"):
        options["progress"] = lambda state: progress(replace(state, scenario=scenario))
    try:
        situation, plan = find_plan(problem, **options)
    except BadInput as error:
        raise BadInput(error.faults, language) from None
    limit = options.get("time_limit") or problem.settings.time_limit
    seconds = min(max(_REMEDY_SECONDS, _OVERRUN * limit), (1 + _OVERRUN) * limit - plan.seconds)
    began = perf_counter()
    result = analyse(
        situation, plan, scenario=scenario, language=language, seconds=seconds * (not plan.stopped)
    )
    left = limit - plan.seconds - (perf_counter() - began)
    if len(result.plan.released) < len(situation.fixed) and left > plan.seconds and not plan.stopped:
        return replace(result, unfixed=_unfixed(problem, result.plan, left, options))
    return result


def _unfixed(problem: Problem, plan: Plan, seconds: float, options: SearchOptions) -> Unfixed | None:
    """It is given a few times what the plan took, so that nobody waits long for an aside."""
    free = replace(problem, orders=[replace(order, fixed=False) for order in problem.orders])
    seconds = min(seconds, max(_REMEDY_SECONDS, 3 * plan.seconds))
    situation, other = find_plan(free, seconds, stop=options.get("stop"), workers=options.get("workers"))
    other = audited(situation, other).plan
    if other.status != "optimal" and other.objective >= plan.objective:
        return None
    return Unfixed(other.objective, other.status == "optimal")


def situation_of(problem: Problem) -> Situation:
    validate(problem)
    situation = Situation(problem)
    if situation.findings.faults:
        raise BadInput(situation.findings.faults)
    return situation


def find_plan(problem: Problem, time_limit: float | None = None, **options: Any) -> tuple[Situation, Plan]:
    """Check the input and search, with the `options` of `solver.solve`. The plan is not yet audited."""
    from locoplan.solver import solve

    began = perf_counter()
    situation = situation_of(problem)
    try:
        return situation, solve(situation, time_limit, began=began, **options)
    except UnmadeMoves as search:
        raise BadInput(unmade_moves(situation, search)) from None
    except TooLarge:
        raise BadInput([Fault(Text("problem.too_large"), "Settings")]) from None


def audited(
    situation: Situation, plan: Plan, language: Language = "en", wanted: Wanted | None = None
) -> Assignment:
    """How real units carry the plan out. Raises AuditFailure for a plan that breaks a rule."""
    try:
        audit_counts(ahead := Ahead(situation.problem), plan)
        assigned = assign_units(situation, plan, wanted)
        if assigned.plan is not plan:
            audit_counts(ahead, assigned.plan)
        audit_itineraries(ahead, assigned.plan, assigned.itineraries)
    except AuditFailure as failure:
        raise AuditFailure(failure.breaches, language) from None
    return assigned


def analyse(
    situation: Situation,
    plan: Plan,
    *,
    scenario: str = BASE,
    language: Language = "en",
    wanted: Wanted | None = None,
    seconds: float = _REMEDY_SECONDS,
) -> Result:
    """Audit a plan and work out all that the sheets say about it. `seconds` are for the remedies."""
    situation, plan, itineraries = audited(situation, plan, language, wanted)
    changed = changed_orders(situation, plan, itineraries)
    span = figures.horizon(situation, plan)
    days = figures.days_of(situation, span)
    remedies = find_remedies(situation, plan, itineraries, seconds)
    released = released_orders(situation, plan, itineraries)
    return Result(
        scenario=scenario,
        language=language,
        made=made_now(),
        situation=situation,
        plan=replace(plan, released=tuple(warning.row for warning in released if warning.row)),
        fingerprint=fingerprint(situation.problem),
        itineraries=itineraries,
        fleet=figures.fleet_use(situation, itineraries, span[1] if span else 0),
        stock=figures.stock_by_day(situation, plan, days),
        days=days,
        reasons=explain(situation, plan, itineraries, remedies),
        on_short_trains=figures.moves_on_short_trains(situation, plan),
        warnings=(
            *hopeless_rows(situation),
            *situation.findings.warnings,
            *hopeless_visits(situation),
            *released,
        ),
        visits=tuple(visits_of(situation, plan, itineraries)),
        changed=changed,
        remedies=remedies,
    )


def optimize(
    reading: Reading, scenario: str = BASE, now: Moment = None, **options: Unpack[SearchOptions]
) -> Result:
    """Plan one scenario of a workbook. Its faults, and no other scenario's, raise BadInput."""
    chosen, problem = reading.sound(scenario)
    try:
        result = plan_problem(
            at_now(chosen, problem, now), scenario=chosen.name, language=reading.language, **options
        )
    except BadInput as error:
        raise BadInput(map(chosen.locate, error.faults), reading.language) from None
    return of_scenario(result, chosen, problem)


def at_now(scenario: Scenario, problem: Problem, now: Moment) -> Problem:
    if now is None:
        return problem
    try:
        time = scenario.read_cell("time", now) if scenario.read_cell else now
    except BadInput as error:
        messages = (Text("read.bad_now", now=SETTING["Now"].text, message=f.message) for f in error.faults)
        raise BadInput(map(Fault, messages), error.language) from None
    return replace(problem, settings=replace(problem.settings, now=cast(Time, time)))


def of_scenario(result: Result, scenario: Scenario, problem: Problem) -> Result:
    """With what the reading found. The fingerprint is the workbook's own, whatever Now the plan was given."""
    read = scenario.warnings_at(result.situation.settings.now)
    warnings = distinct((*read, *map(scenario.locate, result.warnings)))
    code = result.fingerprint if problem is result.situation.problem else fingerprint(problem)
    return replace(
        result,
        warnings=warnings,
        assumptions=scenario.assumptions,
        fingerprint=code,
        typed_now=scenario.typed_now,
        remedies={
            row: one and replace(one, edits=tuple(map(scenario.place, one.edits)))
            for row, one in result.remedies.items()
        },
        by_weekday=scenario.by_weekday,
    )


def compare(reading: Reading, now: Moment = None, **options: Unpack[SearchOptions]) -> Comparison:
    """Plan every sound scenario, side by side. Each has the whole time limit, from when it starts."""
    # A Now that cannot be read is one fault, and not one in each scenario.
    if problem := reading.scenarios[BASE].problem:
        at_now(reading.scenarios[BASE], problem, now)
    outcomes = _side_by_side(reading, now, options)
    results = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Result)}
    faults = {name: outcome.faults for name, outcome in outcomes.items() if isinstance(outcome, BadInput)}
    base = results.get(next(iter(reading.scenarios)))
    differences = {
        name: difference(base, result)
        for name, result in results.items()
        if base is not None and result is not base
    }
    return Comparison(reading.language, made_now(), tuple(outcomes), results, faults, differences)


def check(reading: Reading, book: Book | None = None) -> Check:
    """All that can be told without a search, for every scenario."""
    faults: list[Fault] = []
    warnings: list[Fault] = []
    situations = {}
    for name, scenario in reading.scenarios.items():
        faults += scenario.faults
        warnings += scenario.warnings
        if scenario.problem is not None:
            situations[name] = Situation(scenario.problem)
            findings = situations[name].findings
            faults += map(scenario.locate, findings.faults or impossible_moves(situations[name]))
            warnings += map(scenario.locate, (*findings.warnings, *hopeless_visits(situations[name])))
    assumptions = distinct(note for scenario in reading.scenarios.values() for note in scenario.assumptions)
    if book and book.values_only:
        assumptions += (Fault(Text("read.values_only")),)
    sizes = {name: size_of(situation) for name, situation in situations.items()}
    codes = {name: fingerprint(situation.problem) for name, situation in situations.items()}
    found = distinct(faults), distinct(warnings), assumptions
    return Check(reading.language, tuple(reading.scenarios), *found, sizes, codes)


def _side_by_side(reading: Reading, now: Moment, options: SearchOptions) -> Mapping[str, Result | BadInput]:
    progress, stop = options.get("progress"), options.get("stop")
    cores = options.get("workers") or machine.cores()
    sound = sum(scenario.problem is not None for scenario in reading.scenarios.values())
    at_once = max(1, min(cores, sound))
    given_up = Event()
    reporting = Lock()

    def report(state: Progress) -> None:
        if progress is not None:
            with reporting:
                progress(state)

    def run(name: str) -> Result | BadInput:
        try:
            return optimize(
                reading,
                name,
                now,
                time_limit=options.get("time_limit"),
                progress=None if progress is None else report,
                stop=lambda: given_up.is_set() or (stop is not None and stop()),
                workers=max(1, cores // at_once),
            )
        except BadInput as error:
            return error

    with ThreadPoolExecutor(at_once, thread_name_prefix="scenario") as pool:
        try:
            running = {name: pool.submit(run, name) for name in reading.scenarios}
            wait_for(running.values())
        finally:
            given_up.set()
            pool.shutdown(cancel_futures=True)
    return {name: future.result() for name, future in running.items()}


def wait_for(futures: Iterable[Future[Any]]) -> None:
    """Raises the first failure at once."""
    pending = set(futures)
    while pending:
        # Short waits, because Windows delivers no Ctrl-C during an endless one.
        done, pending = wait(pending, timeout=0.2)
        for future in done:
            future.result()


def made_now() -> datetime:
    return datetime.now().replace(microsecond=0)
