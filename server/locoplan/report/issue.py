"""Chooses the plan to issue: the one that the dispatcher looked at, where there is one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.result import Result
from locoplan.clock import Time, to_minutes
from locoplan.faults import BadInput, Fault
from locoplan.names import BASE
from locoplan.planning import Moment, SearchOptions, at_now, of_scenario, optimize
from locoplan.problem import Problem
from locoplan.report import hire, stale
from locoplan.report.placing import Tabs
from locoplan.report.recall import recall
from locoplan.schema import SETTING, SETTINGS, SUPPLY
from locoplan.sheets.grid import Book
from locoplan.sheets.issue_record import find_record
from locoplan.situation import Situation
from locoplan.situation.events import NEVER
from locoplan.texts import Text
from locoplan.workbook.scenario import Reading, Scenario
from locoplan.workbook.tables.desk import recorded_time


class _Shown(NamedTuple):
    """A plan that a result sheet tells of."""

    tabs: Tabs
    kind: str
    now: Time | None
    fresh: bool
    """Whether it is Base's, for this very input."""


def plan_to_issue(
    reading: Reading,
    book: Book | None,
    shown: Sequence[Book],
    now: Moment,
    options: Callable[[], SearchOptions],
) -> Result:
    """`shown` are the workbooks whose result sheets may hold it, `book` among them, the last saved first."""
    scenario, problem = reading.sound(BASE)
    if problem.settings.repeat_days is not None:
        repeat = SETTING["Repeat days"]
        fault = Fault(Text("issue.repeats", repeat=repeat.text), SETTINGS.name, column=repeat.name)
        raise BadInput([scenario.locate(fault)], reading.language)
    result = _shown_or_new(reading, book, shown, now, options)
    if hired := result.plan.hired:
        names = {"supply": SUPPLY.text, "limit": SETTING["Hire limit"].text}
        fault = Fault(Text("issue.hires", units=hire.placed(hired), **names), SUPPLY.name)
        raise BadInput([scenario.locate(fault)], reading.language)
    return result


def _shown_or_new(
    reading: Reading,
    book: Book | None,
    shown: Sequence[Book],
    now: Moment,
    options: Callable[[], SearchOptions],
) -> Result:
    scenario, problem = reading.sound(BASE)
    plans = list(_plans(scenario, problem, shown))
    asked = (
        _now_of(plans, problem, Tabs(book)) if now is None else at_now(scenario, problem, now).settings.now
    )
    for plan in plans:
        if plan.fresh and plan.kind == "summary" and _minute(plan.now) == _minute(asked):
            situation = Situation(replace(problem, settings=replace(problem.settings, now=asked)))
            if not situation.findings.faults and (result := recall(situation, plan.tabs, reading.language)):
                return of_scenario(result, scenario, problem)
    result = optimize(reading, BASE, asked, **options())
    afresh = [Fault(Text("issue.searched", base=BASE))] * bool(plans and now is None)
    return replace(result, assumptions=(*afresh, *result.assumptions))


def _plans(scenario: Scenario, problem: Problem, shown: Sequence[Book]) -> Iterator[_Shown]:
    code = fingerprint(problem)
    for tabs in map(Tabs, shown):
        for kind in (kind for kind in ("summary", "comparison") if kind in tabs.own):
            then = recorded_time(stale.recorded_now(tabs, scenario.typed_now, kind), problem.dated)
            fresh = stale.recorded(tabs, kind).get(BASE) == code
            yield _Shown(tabs, kind, problem.settings.now if then is None else then, fresh)


def _now_of(plans: Sequence[_Shown], problem: Problem, own: Tabs) -> Time | None:
    """The Now that this input was last looked at with."""
    now = problem.settings.now
    if given := [plan for plan in plans if plan.fresh and _minute(plan.now) != _minute(now)]:
        return max((plan.now for plan in given if plan.tabs is given[0].tabs), key=_minute)
    # The input has changed since, but an earlier Now would change orders that have been carried out.
    # That holds for no plan from before the last issue, which may be another week's.
    since = (
        p.now for p in plans if problem.orders and p.kind == "summary" and _issued(p.tabs) >= _issued(own)
    )
    return max([now, *since], key=_minute)


def _issued(tabs: Tabs) -> str:
    found = find_record(tabs.own["orders"]) if "orders" in tabs.own else None
    return found[0].made if found else ""


def _minute(time: Time | None) -> int:
    return -NEVER if time is None else to_minutes(time)
