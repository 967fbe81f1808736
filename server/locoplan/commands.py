"""Each command once: a workbook's cells go in, and an outcome comes out. Every way in only translates.

The planner is imported when a command runs, so that `--help` and the web process stay quick.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, cast

from locoplan.names import BASE, fold

if TYPE_CHECKING:
    from locoplan.plan import Progress
    from locoplan.planning import Moment, SearchOptions
    from locoplan.report.outcomes import Checked, Compared, Issued, Outcome, Planned, Sized
    from locoplan.sheets.grid import Book
    from locoplan.workbook.scenario import Reading, Scenarios


_SEARCH_OPTIONS = ("time_limit", "progress", "stop", "workers")


@dataclass(frozen=True)
class Call:
    """What a way in asks of a command, and its hold on the search."""

    scenario: str | None = None
    tab: str | None = None
    """The tab in view, whose scenario is meant where none is named."""
    time_limit: float | None = None
    progress: Callable[[Progress], None] | None = None
    stop: Callable[[], bool] | None = None
    workers: int | None = None
    expect: Callable[[float], None] | None = None
    """Told beforehand how many seconds the searches may take in all."""
    now: Moment = None
    shown: tuple[Book, ...] = ()
    """The workbooks that may hold a plan of the source, the last saved first. If none, the source."""

    def chosen(self, source: Scenarios) -> str:
        return self.scenario or source.read("").scenario_of_tab.get(self.tab or "", BASE)

    def search(self, reading: Reading, only: str | None = None) -> SearchOptions:
        if self.expect:
            asked = [s for s in reading.scenarios.values() if only is None or fold(s.name) == fold(only)]
            self.expect(sum(self.time_limit or s.problem.settings.time_limit for s in asked if s.problem))
        return cast("SearchOptions", {name: getattr(self, name) for name in _SEARCH_OPTIONS})


def solve(source: Scenarios, call: Call) -> Planned:
    from locoplan import planning
    from locoplan.report.outcomes import Planned

    reading = source.read(name := call.chosen(source))
    return Planned(planning.optimize(reading, name, call.now, **call.search(reading, name)))


def compare(source: Scenarios, call: Call) -> Compared:
    from locoplan import planning
    from locoplan.report.outcomes import Compared

    reading = source.read()
    return Compared(planning.compare(reading, call.now, **call.search(reading)))


def issue(source: Scenarios, call: Call) -> Issued:
    from locoplan.report.issue import plan_to_issue
    from locoplan.report.outcomes import Issued
    from locoplan.report.sheets.orders import require_marked

    reading = source.read(BASE)
    orders = reading.sound(BASE)[0].sources.get("Orders")
    require_marked(source.book, orders, reading.language)
    shown = call.shown or ([source.book] if source.book else [])
    result = plan_to_issue(reading, source.book, shown, call.now, lambda: call.search(reading, BASE))
    return Issued(result, source.book, orders)


def size(source: Scenarios, call: Call) -> Sized:
    from locoplan import sizing
    from locoplan.report.outcomes import Sized

    reading = source.read(name := call.chosen(source))
    return Sized(sizing.size(reading, name, call.now, **call.search(reading, name)))


def check(source: Scenarios, call: Call) -> Checked:
    from locoplan import planning
    from locoplan.report.outcomes import Checked

    return Checked(planning.check(source.read(), source.book))


@dataclass(frozen=True)
class Command:
    name: str
    """On the command line, and under /api."""
    button: str
    """In the add-in, and as the route for xlwings' clients."""
    run: Callable[[Scenarios, Call], Outcome]
    options: tuple[str, ...] = ()
    """The fields of `Call` that a user may give."""
    searches: Literal["none", "one", "several"] = "none"
    """A command that makes no search only reports: it has no JSON, and saves no file."""


COMMANDS = {
    command.name: command
    for command in (
        Command("solve", "optimize", solve, ("now", "scenario", "time_limit"), "one"),
        Command("compare", "compare", compare, ("now", "time_limit"), "several"),
        Command("issue", "issue", issue, ("now", "time_limit"), "one"),
        Command("size", "size", size, ("now", "scenario", "time_limit"), "one"),
        Command("check", "check", check),
    )
}
BUTTONS = {command.button: command for command in COMMANDS.values()}
SEARCHES = [name for name, command in COMMANDS.items() if command.searches != "none"]
