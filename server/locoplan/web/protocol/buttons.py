"""What each of the add-in's buttons does first. None of this reads a table or solves."""

from collections.abc import Sequence

from locoplan.commands import BUTTONS, Command
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.report.placing import wanted_tabs
from locoplan.texts import say
from locoplan.version import __version__
from locoplan.web.protocol.request import Request
from locoplan.web.protocol.script import Script
from locoplan.workbook.tabs import input_tabs, scenario_tab

LINE_BUTTONS = ("event", "try")
"""Those that act on the selected line."""
_QUICK_SECONDS = 30
_AROUND_SEARCH_SECONDS = 300
"""More than the server allows a worker for reading and writing, so that it is the first to give up."""


def first_step(
    script: Script, request: Request, older_version: str | None, limits: Limits, queue_seconds: float
) -> None:
    language = request.language
    match request.command:
        case "connect" if older_version:
            script.alert(
                say(language, "addin.connected_older", version=__version__, addin=older_version[:40])
            )
        case "connect":
            script.alert(say(language, "addin.connected", version=__version__))
        case "template" | "sample":
            from locoplan.excel.template import SAMPLES, sample_bytes, template_bytes

            blank = request.command == "template"
            data = template_bytes(language) if blank else sample_bytes(SAMPLES[0], language)
            script.open_workbook("locoplan.xlsx" if blank else f"locoplan-{SAMPLES[0]}.xlsx", data)
        case name if name in (*BUTTONS, "scenario", "replan", *LINE_BUTTONS) and not input_tabs(
            request.titles
        ):
            script.alert(say(language, "addin.not_ours"), "critical")
        case name if name in BUTTONS:
            send_for_tabs(script, request, BUTTONS[name], limits, queue_seconds)
        case "replan":
            script.ask(say(language, "addin.ask_now"), request.clock)
            send_for_tabs(script, request, BUTTONS["optimize"], limits, queue_seconds)
        case name if name in LINE_BUTTONS:
            send_for_line(script, request, limits, queue_seconds)
        case "scenario":
            _new_scenario(script, request)
        case _:
            script.alert(say(language, "addin.unknown_command"), "critical")


def send_for_tabs(
    script: Script,
    request: Request,
    command: Command,
    limits: Limits,
    queue_seconds: float,
    new: Sequence[str] = (),
) -> None:
    """The workbook's time limit is not known yet, so the wait covers the longest that the server allows."""
    searches = {"none": 0, "one": 1, "several": limits.scenarios}[command.searches]
    seconds = queue_seconds + searches * (1.25 * limits.time_limit + 10) + _AROUND_SEARCH_SECONDS
    status = say(request.language, f"addin.status.{command.button}")
    script.send(
        f"/{command.button}",
        request.command if request.command in ("replan", "try") else command.button,
        seconds,
        status,
        [*wanted_tabs(request.titles), *new],
        limits.cells,
    )


def line_tabs(request: Request) -> list[str]:
    return list(
        dict.fromkeys([*wanted_tabs(request.titles), *([request.active.name] if request.active else [])])
    )


def send_for_line(script: Script, request: Request, limits: Limits, queue_seconds: float) -> None:
    status, seconds = say(request.language, "addin.status.event"), queue_seconds + _AROUND_SEARCH_SECONDS
    script.send(f"/{request.command}", request.command, seconds, status, line_tabs(request), limits.cells)


def _new_scenario(script: Script, request: Request) -> None:
    language = request.language
    if request.active is None or request.active.name not in input_tabs(request.titles):
        script.alert(say(language, "addin.not_an_input"), "critical")
    elif request.protected:
        script.alert(say(language, "addin.protected_structure"), "critical")
    elif not request.answer:
        script.ask(say(language, "addin.ask_scenario", tab=request.active.name))
        script.send("/addin", "scenario", _QUICK_SECONDS, say(language, "addin.status.scenario"))
    else:
        try:
            copy = scenario_tab(request.titles, request.active.name, request.answer, language)
        except BadInput as error:
            script.alert(str(error), "critical")
        else:
            script.copy_sheet(request.active.name, copy)
            script.alert(say(language, "addin.scenario_made", tab=copy))
