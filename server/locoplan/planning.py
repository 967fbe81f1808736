"""From a problem, or a workbook's scenarios, to audited and explained results."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from datetime import datetime
from threading import Event, Lock
from time import perf_counter
from typing import Any

from locoplan import machine, names
from locoplan.analysis import figures
from locoplan.analysis.audit.counts import audit_counts
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.audit.itineraries import audit_itineraries
from locoplan.analysis.compare.difference import difference
from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.manual import impossible_moves, unmade_moves
from locoplan.analysis.precheck import hopeless_rows, size_of
from locoplan.analysis.reasons import explain
from locoplan.analysis.result import Check, Comparison, Itinerary, Result
from locoplan.analysis.units.assignment import assign_units
from locoplan.faults import BadInput, Fault
from locoplan.plan import Plan, Progress, TooLarge, UnmadeMoves
from locoplan.problem import Problem
from locoplan.situation import Situation
from locoplan.texts import Language, Text
from locoplan.validation import validate
from locoplan.workbook.scenario import BASE, Reading, Scenario

OnProgress = Callable[[Progress], None]
Stop = Callable[[], bool]

# A search may overrun its limit by a tenth, and the audit and the reasons follow it.
_OVERRUN = 1.1
_SECONDS_AFTER_SEARCH = 5


def plan_problem(
    problem: Problem,
    *,
    scenario: str = BASE,
    language: Language = "en",
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    stop: Stop | None = None,
    workers: int | None = None,
) -> Result:
    """Solve, audit and explain. Raises BadInput, or AuditFailure for a plan that breaks a rule."""
    named = None if progress is None else lambda state: progress(replace(state, scenario=scenario))
    try:
        situation, plan = find_plan(problem, time_limit, progress=named, stop=stop, workers=workers)
    except BadInput as error:
        raise BadInput(error.faults, language) from None
    return analyse(situation, plan, scenario=scenario, language=language)


def find_plan(problem: Problem, time_limit: float | None = None, **options: Any) -> tuple[Situation, Plan]:
    """Check the input and search, with the `options` of `solver.solve`. The plan is not yet audited."""
    from locoplan.solver import solve

    began = perf_counter()
    validate(problem)
    situation = Situation(problem)
    try:
        return situation, solve(situation, time_limit, began=began, **options)
    except UnmadeMoves as search:
        raise BadInput(unmade_moves(situation, search)) from None
    except TooLarge:
        raise BadInput([Fault(Text("problem.too_large"), "Settings")]) from None


def audited_itineraries(situation: Situation, plan: Plan, language: Language = "en") -> tuple[Itinerary, ...]:
    """How real units carry the plan out. Raises AuditFailure for a plan that breaks a rule."""
    try:
        audit_counts(situation.problem, plan)
        itineraries = assign_units(situation, plan)
        audit_itineraries(situation.problem, plan, itineraries)
    except AuditFailure as failure:
        raise AuditFailure(failure.breaches, language) from None
    return itineraries


def analyse(situation: Situation, plan: Plan, *, scenario: str = BASE, language: Language = "en") -> Result:
    """Audit a plan and work out all that the sheets say about it."""
    itineraries = audited_itineraries(situation, plan, language)
    span = figures.horizon(situation, plan)
    days = figures.days_of(situation, span)
    return Result(
        scenario=scenario,
        language=language,
        made=_now(),
        situation=situation,
        plan=plan,
        fingerprint=fingerprint(situation.problem),
        itineraries=itineraries,
        fleet=figures.fleet_use(situation, itineraries, span[1] if span else 0),
        stock=figures.stock_by_day(situation, plan, days),
        days=days,
        reasons=explain(situation, plan, itineraries),
        on_short_trains=figures.moves_on_short_trains(situation, plan),
        warnings=tuple(hopeless_rows(situation)),
    )


def optimize(
    reading: Reading,
    scenario: str = BASE,
    *,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    stop: Stop | None = None,
    workers: int | None = None,
) -> Result:
    """Plan one scenario of a workbook. Its faults, and no other scenario's, raise BadInput."""
    chosen = _find(reading, scenario)
    if chosen.faults or chosen.problem is None:
        raise BadInput(chosen.faults, reading.language)
    try:
        result = plan_problem(
            chosen.problem,
            scenario=chosen.name,
            language=reading.language,
            time_limit=time_limit,
            progress=progress,
            stop=stop,
            workers=workers,
        )
    except BadInput as error:
        raise BadInput(map(chosen.locate, error.faults), reading.language) from None
    # The reader has warned of all that a problem built in code is warned of, and knows the cells.
    return replace(result, warnings=chosen.warnings, assumptions=chosen.assumptions)


def compare(
    reading: Reading,
    *,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    stop: Stop | None = None,
    workers: int | None = None,
) -> Comparison:
    """Plan every sound scenario, side by side. Each has the whole time limit, from when it starts."""
    outcomes = _side_by_side(reading, time_limit, progress, stop, workers or machine.cores())
    results = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Result)}
    faults = {name: outcome.faults for name, outcome in outcomes.items() if isinstance(outcome, BadInput)}
    base = results.get(next(iter(reading.scenarios)))
    differences = {
        name: difference(base, result)
        for name, result in results.items()
        if base is not None and result is not base
    }
    return Comparison(reading.language, _now(), tuple(outcomes), results, faults, differences)


def check(reading: Reading) -> Check:
    """All that can be told without a search, for every scenario."""
    faults: list[Fault] = []
    warnings: list[Fault] = []
    situations = {}
    for name, scenario in reading.scenarios.items():
        faults += scenario.faults
        warnings += scenario.warnings
        if scenario.problem is not None:
            situations[name] = Situation(scenario.problem)
            faults += map(scenario.locate, impossible_moves(situations[name]))
    return Check(
        language=reading.language,
        names=tuple(reading.scenarios),
        faults=_once(faults),
        warnings=_once(warnings),
        assumptions=_once(note for scenario in reading.scenarios.values() for note in scenario.assumptions),
        sizes={name: size_of(situation) for name, situation in situations.items()},
        fingerprints={name: fingerprint(situation.problem) for name, situation in situations.items()},
    )


def longest_wait(reading: Reading, scenario: str | None) -> float:
    """Seconds that Optimize may take, or Compare for None, even with one core to itself."""
    asked = None if scenario is None else names.find(scenario, reading.scenarios)
    return sum(
        entry.problem.settings.time_limit * _OVERRUN + _SECONDS_AFTER_SEARCH
        for name, entry in reading.scenarios.items()
        if entry.problem is not None and (scenario is None or name == asked)
    )


def _side_by_side(
    reading: Reading, time_limit: float | None, progress: OnProgress | None, stop: Stop | None, cores: int
) -> Mapping[str, Result | BadInput]:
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
                time_limit=time_limit,
                progress=None if progress is None else report,
                stop=lambda: given_up.is_set() or (stop is not None and stop()),
                workers=max(1, cores // at_once),
            )
        except BadInput as error:
            return error

    with ThreadPoolExecutor(at_once, thread_name_prefix="scenario") as pool:
        try:
            running = {name: pool.submit(run, name) for name in reading.scenarios}
            pending = set(running.values())
            while pending:
                # Short waits, because Windows delivers no Ctrl-C during an endless one.
                done, pending = wait(pending, timeout=0.2)
                for future in done:
                    future.result()
        finally:
            given_up.set()
            pool.shutdown(cancel_futures=True)
    return {name: future.result() for name, future in running.items()}


def _find(reading: Reading, name: str) -> Scenario:
    known = name if name in reading.scenarios else names.find(name, reading.scenarios)
    if known is None:
        message = Text("check.no_such_scenario", name=name, known=list(reading.scenarios))
        raise BadInput([Fault(message)], reading.language)
    return reading.scenarios[known]


def _once(findings: Iterable[Fault]) -> tuple[Fault, ...]:
    """Scenarios share most of their tabs, and so most of their findings."""
    first: dict[str, Fault] = {}
    for finding in findings:
        first.setdefault(finding.say(), finding)
    return tuple(first.values())


def _now() -> datetime:
    return datetime.now().replace(microsecond=0)
