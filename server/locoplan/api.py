"""Read, solve, compare, check and write. The command line is these five and nothing more."""

import math
import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

from locoplan import planning
from locoplan.answers import Check, Comparison, Solution, Workbook
from locoplan.excel.disk import read_file, replace_file
from locoplan.excel.read.load import file_kind
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.plan import Progress
from locoplan.problem import Problem
from locoplan.texts import Text, say
from locoplan.workbook.scenario import BASE, Reading, Scenario

File = str | os.PathLike[str]


class Notice(UserWarning):
    """Something that saving did which the user should know of."""


class ValuesOnly(Notice):
    """An xls, xlsb or ods was written as an xlsx, without its formulas and formats."""


def read(path: File) -> Workbook:
    """Open an xlsx, xlsm, xlsb, xls or ods file. Faults in its cells come out of `check` and `solve`."""
    path = Path(path)
    return Workbook(path, read_file(path, Limits.from_environment()))


def solve(
    source: Workbook | Problem | File,
    scenario: str = BASE,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """Plan one scenario, or raise BadInput with every fault in it.

    `time_limit` is in seconds, and replaces the setting. `progress` hears of each better plan or bound,
    perhaps on another thread. Once `stop` returns true, the best plan so far comes back.
    """
    _require_sound(time_limit)
    if isinstance(source, Problem):
        result = planning.plan_problem(
            source, scenario=scenario, time_limit=time_limit, progress=progress, stop=stop
        )
        return Solution(result, None)
    book = _opened(source)
    reading = book._reading(scenario)
    return Solution(
        planning.optimize(reading, scenario, time_limit=time_limit, progress=progress, stop=stop), book
    )


def compare(
    source: Workbook | Mapping[str, Problem] | File,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Plan every scenario of a workbook, or problems by name with one called Base.

    The time limit is for each. A scenario with faults does not stop the others.
    """
    _require_sound(time_limit)
    if isinstance(source, Mapping):
        if BASE not in source:
            raise BadInput([Fault(Text("api.no_base"))])
        book = None
        reading = Reading("en", {name: Scenario(name, source[name]) for name in (BASE, *source)})
    else:
        book = _opened(source)
        reading = book._reading()
    return Comparison(planning.compare(reading, time_limit=time_limit, progress=progress, stop=stop), book)


def check(source: Workbook | File) -> Check:
    """Find every scenario's faults, warnings and assumptions, without solving."""
    book = _opened(source)
    return Check(planning.check(book._reading()), book)


def write(answer: Solution | Comparison, path: File | None = None) -> Path:
    """Save a copy of the workbook with the result sheets, by default as BOOK.plan.xlsx, and say where.

    The plan of a problem built in code gets a workbook of its own, and needs a path.
    A file of that name that holds anything but what locoplan wrote is first set aside, with a warning.
    """
    from locoplan.excel import output
    from locoplan.excel.save import CONVERTED, write_update
    from locoplan.report.update import comparison_update, left_alone, plan_update

    source = answer._source
    data, book = (source._data, source._book) if source else (None, None)
    language = answer._result.language if isinstance(answer, Solution) else answer._comparison.language
    if path is not None:
        path = Path(path)
    elif source:
        path = output.default_output(source.path, source._data)
    else:
        raise BadInput([Fault(Text("api.no_path"))])
    output.require_fit(path, data, language)

    limits = Limits.from_environment()
    earlier = None
    if source and path.exists() and source.path.exists() and path.samefile(source.path):
        # The user may have saved the workbook during the search.
        now = Workbook(path, read_file(path, limits))
        data, book = now._data, now._book
    else:
        earlier = output.earlier_output(path, limits)

    noted = output.with_notes_from(earlier, book, language) if earlier else book
    if isinstance(answer, Solution):
        update = plan_update(answer._result, noted)
    else:
        update = comparison_update(answer._comparison, noted)
    if earlier:
        update = output.with_notes_held(update, earlier, book, language)
        spare = earlier.if_spare(book, update)
    else:
        # BOOK lives on whole in what is written, unless it had to be converted.
        spare = data if data and file_kind(data) not in CONVERTED else None
    try:
        macro_enabled = path.suffix.lower() == ".xlsm"
        written = write_update(data, update, macro_enabled=macro_enabled, checksum=earlier is not None)
    except BadInput as refused:
        raise BadInput(refused.faults, language) from None
    if kept := replace_file(path, written, spare, language):
        warnings.warn(say(language, "disk.kept", path=path, kept=kept), Notice, stacklevel=2)
    for notice in left_alone(update, book, language):
        warnings.warn(notice, Notice, stacklevel=2)
    if data is not None and (kind := file_kind(data)) in CONVERTED:
        warnings.warn(say(language, "disk.converted", kind=kind), ValuesOnly, stacklevel=2)
    return path


def _opened(source: Workbook | File) -> Workbook:
    return source if isinstance(source, Workbook) else read(source)


def _require_sound(time_limit: float | None) -> None:
    if time_limit is None:
        return
    if math.isnan(time_limit) or time_limit <= 0:
        raise BadInput([Fault(Text("api.time_limit"))])
    limits = Limits.from_environment()
    if time_limit > limits.time_limit:
        raise BadInput([Fault(limits.refusal("time_limit"))])
