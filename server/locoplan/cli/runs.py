"""Runs a command on a workbook file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from locoplan.cli import BAD_INPUT
from locoplan.cli.search import Search
from locoplan.cli.terminal import complain, tell, tell_json, user_language
from locoplan.commands import Call, Command
from locoplan.excel import output
from locoplan.excel.read.load import InputFile
from locoplan.faults import BadInput
from locoplan.texts import Text, say


def report(command: Command, path: Path) -> int:
    """For a command that makes no search. Gives the exit code."""
    reader = _read(path).reader
    outcome = command.run(reader, Call())
    (complain if outcome.failed else tell)(*outcome.lines(reader.book))
    return BAD_INPUT if outcome.failed else 0


def plan(command: Command, path: Path, out: Path | None, as_json: bool, options: dict[str, Any]) -> int:
    try:
        source = _read(path)
        language = source.reader.read("").language
        if out or not as_json:
            # Settled before the search, so that nobody waits for a plan that cannot be saved.
            out = out or output.default_output(source)
            output.require_fit(out, source.data, language)
        source.reader.limits.require_time_limit(options["time_limit"])
        search = Search(language, name_scenarios=command.searches == "several", sizing=command.name == "size")
        call = Call(**options, progress=search.progress, stop=search.stop)
        if command.name == "issue":
            call = replace(call, shown=output.shown_books(source, out))
        outcome = search.run(lambda: command.run(source.reader, call))
        notices = output.save(outcome, source, out) if out and not outcome.failed else []
    except BadInput as refused:
        # A script that asked for JSON gets JSON for bad input too.
        if as_json:
            tell_json(refused.as_json())
        raise
    if command.name == "issue" and out and not out.samefile(path):
        notices.append(Text("issue.carry_on"))
    told = [notice.say(language) for notice in notices]
    if as_json:
        tell_json(outcome.as_json())
        complain(*told)
    elif not outcome.failed:
        tell(*outcome.lines(source.reader.book), say(language, "cli.wrote", path=out), *told)
    complain(*(fault.say(language) for fault in outcome.faults))
    return BAD_INPUT if outcome.faults else 0


def _read(path: Path) -> InputFile:
    try:
        return InputFile(path)
    except BadInput as refused:
        raise BadInput(
            refused.faults, user_language() if refused.language == "en" else refused.language
        ) from None
