"""Chooses the plan to issue: the one that the dispatcher looked at, where there is one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.result import Result
from locoplan.clock import Time, from_minutes, to_minutes
from locoplan.faults import Fault
from locoplan.names import BASE
from locoplan.planning import Moment, SearchOptions, at_now, of_scenario, optimize
from locoplan.report import stale
from locoplan.report.placing import Tabs
from locoplan.report.recall import recall
from locoplan.sheets.grid import Book
from locoplan.situation import Situation
from locoplan.texts import Text
from locoplan.workbook.scenario import Reading


def plan_to_issue(
    reading: Reading, shown: Sequence[Book], now: Moment, options: Callable[[], SearchOptions]
) -> Result:
    """`shown` are the workbooks whose result sheets may hold it, the latest first."""
    scenario, problem = reading.sound(BASE)
    code, asked = fingerprint(problem), at_now(scenario, problem, now).settings.now
    seen = [tabs for tabs in map(Tabs, shown) if "summary" in tabs.own]
    for tabs in seen:
        minute = stale.recorded_now(tabs, scenario.typed_now)
        then = problem.settings.now if minute is None else from_minutes(minute, problem.dated)
        if stale.recorded(tabs, "summary") == {BASE: code} and (
            now is None or _minute(asked) == _minute(then)
        ):
            situation = Situation(replace(problem, settings=replace(problem.settings, now=then)))
            if not situation.findings.faults and (result := recall(situation, tabs, reading.language)):
                return of_scenario(result, scenario, problem)
        # A plan from an earlier Now would change orders that have since been carried out.
        if now is None and minute is not None and minute > (_minute(asked) or -1):
            asked = then
    result = optimize(reading, BASE, asked, **options())
    afresh = [Fault(Text("issue.searched", base=BASE))] * bool(seen and now is None)
    return replace(result, assumptions=(*afresh, *result.assumptions))


def _minute(time: Time | None) -> int | None:
    return None if time is None else to_minutes(time)
