"""The commands as Python functions, with `read` and `write` on either side."""

import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

from locoplan import commands
from locoplan.answers import Check, Comparison, FleetSize, Issue, Solution, Workbook
from locoplan.clock import Time
from locoplan.commands import Call
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.names import BASE
from locoplan.plan import Progress
from locoplan.problem import Problem
from locoplan.texts import Text
from locoplan.workbook.scenario import Reading, Scenario, Scenarios

File = str | os.PathLike[str]


class Notice(UserWarning):
    """Something that saving did which the user should know of."""


class ValuesOnly(Notice):
    """An xls, xlsb or ods was written as an xlsx, without its formulas and formats."""


def read(path: File) -> Workbook:
    """Open an xlsx, xlsm, xlsb, xls or ods file, or a folder or zip of CSV files.

    Faults in its cells come out of `check` and `solve`.
    """
    return Workbook(Path(path))


def solve(
    source: Workbook | Problem | File,
    scenario: str = BASE,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    now: Time | str | None = None,
) -> Solution:
    """Plan one scenario, or raise BadInput with every fault in it.

    `time_limit` is in seconds, and replaces the setting, as `now` does. `progress` hears of each better plan
    or bound, perhaps on another thread. Once `stop` returns true, the best plan so far comes back.
    """
    Limits.from_environment().require_time_limit(time_limit)
    call = Call(scenario, time_limit=time_limit, progress=progress, stop=stop, now=now)
    book, scenarios = _opened({scenario: source} if isinstance(source, Problem) else source)
    return Solution(commands.solve(scenarios, call), book)


def compare(
    source: Workbook | Mapping[str, Problem] | File,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    now: Time | str | None = None,
) -> Comparison:
    """Plan every scenario of a workbook, or problems by name with one called Base.

    The time limit is for each. A scenario with faults does not stop the others.
    """
    Limits.from_environment().require_time_limit(time_limit)
    if isinstance(source, Mapping) and BASE not in source:
        raise BadInput([Fault(Text("api.no_base"))])
    book, scenarios = _opened(source)
    call = Call(time_limit=time_limit, progress=progress, stop=stop, now=now)
    return Comparison(commands.compare(scenarios, call), book)


def issue(
    source: Workbook | Problem | File,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    now: Time | str | None = None,
) -> Issue:
    """Base's plan as the plan in force. `write` then saves it with Orders.

    A plan that the workbook's result sheets show for this input is issued as it is, with no search.
    """
    from locoplan.excel.output import shown_books

    Limits.from_environment().require_time_limit(time_limit)
    book, scenarios = _opened({BASE: source} if isinstance(source, Problem) else source)
    shown = shown_books(book._file) if book else ()
    call = Call(time_limit=time_limit, progress=progress, stop=stop, now=now, shown=shown)
    return Issue(commands.issue(scenarios, call), book)


def size(
    source: Workbook | Problem | File,
    scenario: str = BASE,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    now: Time | str | None = None,
) -> FleetSize:
    """How many locomotives one scenario's timetable needs, and the best plan's figures at several sizes.

    The time limit is for all of it. Once `stop` returns true, the sizes that are done come back.
    """
    Limits.from_environment().require_time_limit(time_limit)
    call = Call(scenario, time_limit=time_limit, progress=progress, stop=stop, now=now)
    book, scenarios = _opened({scenario: source} if isinstance(source, Problem) else source)
    return FleetSize(commands.size(scenarios, call), book)


def check(source: Workbook | File) -> Check:
    """Find every scenario's faults, warnings and assumptions, without solving."""
    book, scenarios = _opened(source)
    return Check(commands.check(scenarios, Call()), book)


def write(answer: Solution | Comparison | FleetSize, path: File | None = None) -> Path:
    """Save a copy of the workbook with the result sheets, by default as BOOK.plan.xlsx, and say where.

    The plan of a problem built in code gets a workbook of its own, and needs a path.
    A file of that name that holds anything but what locoplan wrote is first set aside, with a warning.
    """
    from locoplan.excel import output

    source = answer._source._file if answer._source else None
    if path is None and source is None:
        raise BadInput([Fault(Text("api.no_path"))])
    path = output.default_output(source) if path is None and source else Path(path or "")
    for notice in output.save(answer._outcome, source, path):
        category = ValuesOnly if notice.key == "disk.converted" else Notice
        warnings.warn(notice.say(answer._outcome.language), category, stacklevel=2)
    return path


def _opened(source: Workbook | Mapping[str, Problem] | File) -> tuple[Workbook | None, Scenarios]:
    if isinstance(source, Mapping):
        in_order = sorted(source, key=lambda name: name != BASE)
        return None, Reading("en", {name: Scenario(name, source[name]) for name in in_order})
    book = source if isinstance(source, Workbook) else read(source)
    return book, book._file.reader
